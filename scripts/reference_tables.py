"""Write the computed tables that stand in for the handbooks that Hada used. Run by `make tables`."""

from pathlib import Path

import chemicals
import CoolProp
import numpy as np
import pandas as pd

import workbench as wb

DATA = Path(__file__).parents[1] / "data"
T = np.arange(200, 1201, 50.0)
P = np.array([0.1, 1, 3, 5, 10]) * 1e6


def write(name, header, frame):
    (DATA / name).write_text(header + frame.to_csv(index=False, float_format="%.7g", lineterminator="\n"), "utf-8")


def gas_states(name):
    table = wb.table("coolprop", name, T=T, P=P).drop(columns="heat_capacity_ratio")
    boiling = np.array([wb.table("coolprop", name, T=t, property="vapour_pressure").iloc[0, 1] for t in table["T [K]"]])
    melts = (name == "carbon dioxide") & (table["T [K]"] < 216.6)
    is_gas = ~(table["P [MPa]"] > boiling) & ~(melts & (table["P [MPa]"] > 0.1)) & table["density [kg/m3]"].notna()
    past = table.pop("range") == "outside" if "range" in table else np.zeros(len(table), bool)
    table.insert(0, "fluid", name)
    return table.assign(source=np.where(past, "CoolProp past its limits", "CoolProp"))[is_gas]


gases = pd.concat(map(gas_states, ["hydrogen", "carbon monoxide", "carbon dioxide", "methane"]))
write(
    "coolprop-gases.csv",
    f"""\
# title: Four reformer gases from 200 to 1200 K and 0.1 to 10 MPa, computed with CoolProp
# kind: computed
# source: CoolProp {CoolProp.__version__} (Bell, Wronski, Quoilin and Lemort, Ind. Eng. Chem. Res. 53 (2014) 2498)
# note: Gas and supercritical states only. CoolProp has no viscosity or conductivity for carbon monoxide.
# note: The source column marks rows past an equation's stated limit: 1000 K for H2, 500 K for CO, 625 K for CH4.
""",
    gases,
)

coefficients = ["C1", "C2", "C3", "C4"]
viscosity = chemicals.viscosity.mu_data_Perrys_8E_2_312.loc["630-08-0", coefficients]
conductivity = chemicals.thermal_conductivity.k_data_Perrys_8E_2_314.loc["630-08-0", coefficients]
write(
    "perry-carbon-monoxide.csv",
    f"""\
# title: Viscosity and conductivity of carbon monoxide at low pressure, computed from Perry's coefficients
# fluids: carbon monoxide
# kind: computed
# source: Perry's Chemical Engineers' Handbook, 8th ed., tables 2-312 and 2-314 (DIPPR equation 102)
# note: The coefficients are as given in the chemicals library {chemicals.__version__}.
""",
    pd.DataFrame(
        {
            "T [K]": T,
            "P [MPa]": 0.1,
            "viscosity [uPa s]": [1e6 * chemicals.EQ102(t, *viscosity) for t in T],
            "conductivity [mW/(m K)]": [1e3 * chemicals.EQ102(t, *conductivity) for t in T],
            "source": "Perry",
        }
    ),
)
