"""Write data/fluids.csv from the chemicals library and CoolProp. Run by `make tables`."""

from pathlib import Path

import chemicals
import CoolProp
import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI, get_fluid_param_string

# name | CoolProp's name, if it differs | formulas | other names
FLUIDS = """
R11||CCl3F;CFCl3|trichlorofluoromethane
R12||CCl2F2;CF2Cl2|dichlorodifluoromethane
R13||CClF3;CF3Cl|chlorotrifluoromethane
R13I1||CF3I|trifluoroiodomethane
R14||CF4|tetrafluoromethane;carbon tetrafluoride
R21||CHCl2F|dichlorofluoromethane
R22||CHClF2;CHF2Cl|chlorodifluoromethane
R23||CHF3|trifluoromethane;fluoroform
R32||CH2F2|difluoromethane
R40||CH3Cl|chloromethane;methyl chloride
R41||CH3F|fluoromethane
R113||C2Cl3F3|1,1,2-trichloro-1,2,2-trifluoroethane
R114||C2Cl2F4|1,2-dichloro-1,1,2,2-tetrafluoroethane
R115||C2ClF5|chloropentafluoroethane
R116||C2F6|hexafluoroethane
R123||C2HCl2F3;CHCl2CF3|2,2-dichloro-1,1,1-trifluoroethane;1,1-dichloro-2,2,2-trifluoroethane
R124||C2HClF4;CHClFCF3|2-chloro-1,1,1,2-tetrafluoroethane;1-chloro-1,2,2,2-tetrafluoroethane
R125||C2HF5;CHF2CF3|pentafluoroethane
R134a||C2H2F4;CH2FCF3;CF3CH2F|1,1,1,2-tetrafluoroethane
R141b||C2H3Cl2F;CH3CCl2F|1,1-dichloro-1-fluoroethane
R142b||C2H3ClF2;CH3CClF2|1-chloro-1,1-difluoroethane
R143a||C2H3F3;CH3CF3|1,1,1-trifluoroethane
R152a|R152A|C2H4F2;CH3CHF2|1,1-difluoroethane
R161||C2H5F|fluoroethane
R218||C3F8|octafluoropropane
R227ea|R227EA|C3HF7|1,1,1,2,3,3,3-heptafluoropropane
R236ea|R236EA|C3H2F6|1,1,1,2,3,3-hexafluoropropane
R236fa|R236FA|C3H2F6|1,1,1,3,3,3-hexafluoropropane
R245ca||C3H3F5|1,1,2,2,3-pentafluoropropane
R245fa||C3H3F5|1,1,1,3,3-pentafluoropropane
RC318||C4F8|octafluorocyclobutane;R318
R365mfc|R365MFC|C4H5F5|1,1,1,3,3-pentafluorobutane
R1123||C2HF3|trifluoroethylene;trifluoroethene
R1233zd(E)||C3H2ClF3|trans-1-chloro-3,3,3-trifluoropropene;R1233zd
R1234yf||C3H2F4|2,3,3,3-tetrafluoropropene;2,3,3,3-tetrafluoroprop-1-ene
R1234ze(E)||C3H2F4|trans-1,3,3,3-tetrafluoropropene;R1234ze
R1234ze(Z)||C3H2F4|cis-1,3,3,3-tetrafluoropropene
R1243zf||C3H3F3|3,3,3-trifluoropropene
R1336mzz(Z)||C4H2F6|cis-1,1,1,4,4,4-hexafluoro-2-butene
methane|Methane|CH4|R50
ethane|Ethane|C2H6|R170
propane|n-Propane|C3H8|R290;n-propane
butane|n-Butane|C4H10;n-C4H10|R600;n-butane
isobutane|IsoButane|C4H10;i-C4H10|R600a;2-methylpropane;i-butane
pentane|n-Pentane|C5H12|R601;n-pentane
isopentane|Isopentane|C5H12|R601a;2-methylbutane
ethylene|Ethylene|C2H4|R1150;ethene
propylene|Propylene|C3H6|R1270;propene
dimethyl ether|DimethylEther|CH3OCH3|RE170;DME
hydrogen|Hydrogen|H2|R702;normal hydrogen
helium|Helium|He|R704;helium-4
neon|Neon|Ne|R720
argon|Argon|Ar|R740
krypton|Krypton|Kr|R784
xenon|Xenon|Xe|
nitrogen|Nitrogen|N2|R728
oxygen|Oxygen|O2|R732
carbon monoxide|CarbonMonoxide|CO|
carbon dioxide|CarbonDioxide|CO2|R744
nitrous oxide|NitrousOxide|N2O|R744a
ammonia|Ammonia|NH3|R717
water|Water|H2O|R718;steam
hydrogen sulfide|HydrogenSulfide|H2S|hydrogen sulphide
sulfur dioxide|SulfurDioxide|SO2|R764;sulphur dioxide
sulfur hexafluoride|SulfurHexafluoride|SF6|sulphur hexafluoride
"""

HEADER = f"""\
# title: Constants of refrigerants and light gases
# source: Tc, Pc, M, Tb and Vc: the chemicals library {chemicals.__version__} (Bell and contributors, MIT licence); \
vapour pressures: CoolProp {CoolProp.__version__} (Bell et al., Ind. Eng. Chem. Res. 53 (2014) 2498)
# note: omega follows by its definition from the vapour pressure at 0.7 Tc, so that the three constants belong together.
# note: wagner holds T_min, T_max, a, b, c, d, e of ln(P/Pa) = e + (a t + b t^1.5 + c t^2.5 + d t^5) T_max/T, with \
t = 1 - T/T_max. It is computed: a fit to CoolProp, and for R13B1 to the Antoine equation in chemicals.
"""


def wagner(T, P, T_max):
    t = 1 - T / T_max
    terms = np.column_stack([*(t**power * T_max / T for power in (1, 1.5, 2.5, 5)), np.ones_like(T)])
    coefficients = np.linalg.lstsq(terms, np.log(P))[0]
    assert abs(terms @ coefficients - np.log(P)).max() < 3e-3
    return " ".join(f"{number:.7g}" for number in (T[0], T_max, *coefficients))


def from_libraries(name, coolprop, formulas, aliases):
    coolprop = coolprop or name
    cas = get_fluid_param_string(coolprop, "CAS")
    T_max, T_triple = PropsSI("Tcrit", coolprop), PropsSI("Ttriple", coolprop)
    Tc, Pc = chemicals.Tc(cas) or T_max, chemicals.Pc(cas) or PropsSI("pcrit", coolprop)
    T = np.linspace(max(T_triple, 0.45 * T_max), 0.999 * T_max, 60)
    boils = PropsSI("ptriple", coolprop) < 101325
    omega = -np.log10(PropsSI("P", "T", 0.7 * Tc, "Q", 0, coolprop) / Pc) - 1 if T_triple < 0.7 * Tc else None
    return {
        "name": name,
        "cas": cas,
        "Tc [K]": Tc,
        "Pc [Pa]": Pc,
        "omega": round(chemicals.omega(cas) if omega is None else omega, 5),
        "M [kg/mol]": PropsSI("M", coolprop),
        "Tb [K]": round(PropsSI("T", "P", 101325, "Q", 0, coolprop), 3) if boils else None,
        "Vc [m3/mol]": chemicals.Vc(cas) or 1 / PropsSI("rhomolar_critical", coolprop),
        "formulas": formulas,
        "aliases": aliases,
        "coolprop": coolprop,
        "wagner": wagner(T, PropsSI("P", "T", T, "Q", 0, coolprop), T_max),
        "source": f"chemicals and CoolProp ({get_fluid_param_string(coolprop, 'BibTeX-EOS')})",
    }


def r13b1():
    """CoolProp lacks it: the constants are Takaishi and Oguchi's, the vapour pressure that of Poling et al."""
    cas, Tc, Pc = "75-63-8", 340.2, 3.9846e6
    antoine = chemicals.vapor_pressure.Psat_data_AntoineExtended.loc[cas]

    def pressure(T):
        return chemicals.TRC_Antoine_extended(T, *antoine[["Tc", "to", "A", "B", "C", "n", "E", "F"]])

    T = np.linspace(170, antoine["Tmax"], 60)
    return {
        "name": "R13B1",
        "cas": cas,
        "Tc [K]": Tc,
        "Pc [Pa]": Pc,
        "omega": round(-np.log10(pressure(0.7 * Tc) / Pc) - 1, 5),
        "M [kg/mol]": 0.14891,
        "Tb [K]": 215.422,
        "Vc [m3/mol]": chemicals.Vc(cas),
        "formulas": "CBrF3;CF3Br",
        "aliases": "bromotrifluoromethane;Halon 1301",
        "wagner": wagner(T, [pressure(t) for t in T], T[-1]),
        "source": "Takaishi and Oguchi, Table 1, and chemicals",
    }


if __name__ == "__main__":
    rows = [from_libraries(*line.split("|")) for line in FLUIDS.strip().splitlines()]
    rows.insert(3, r13b1())
    table = pd.DataFrame(rows).to_csv(index=False, float_format="%.8g", lineterminator="\n")
    (Path(__file__).parents[1] / "data" / "fluids.csv").write_text(HEADER + table, "utf-8")
