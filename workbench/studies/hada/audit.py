"""The report's tables, worked examples and statements of accuracy, recomputed."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from workbench.figures.table import Table
from workbench.fluids import constant_of
from workbench.models.equations_of_state.ideal_gas import ideal_ratio
from workbench.models.estimates.hada import GASES, riedel_omega
from workbench.quantities import ATM, R
from workbench.studies.hada.figures import FORMS, FORMULAS, points_of
from workbench.studies.study import Claims, values

H2, CO, CO2, CH4 = NAMES = [gas.name for gas in GASES]
_PRINTED_RATIOS = [1.410, 1.395, 1.395, 1.332, 1.296, 1.175, 1.312, 1.185, 1.303, 1.242, 1.667, 1.667]


def constants(claims: Claims) -> Table:
    rows = []
    for gas in GASES:
        zc = gas.fluid.Pc * gas.Vc * 1e-6 / (R * gas.Tc)
        omegas = riedel_omega(gas.fluid), gas.fluid.omega, wb.Fluid.named(gas.name).omega
        rows.append([FORMULAS[gas.name], gas.M, gas.Tb, gas.Tc, gas.Pc, gas.rho_c, gas.Vc, *np.round([zc, *omegas], 4)])
    claims.value("Appendix 1: Riedel's ω of H2", "-0.2224", riedel_omega(GASES[0].fluid))
    claims.value("Appendix 1: Riedel's ω of CH4, to three decimals", "0.008", riedel_omega(GASES[3].fluid), 3)
    columns = [
        "gas",
        "M [g/mol]",
        "Tb [K]",
        "Tc [K]",
        "Pc [atm]",
        "ρc [g/cm3]",
        "Vc [cm3/mol]",
        "zc",
        "ω, Riedel",
        "ω, used",
        "ω, accepted",
    ]
    caption = (
        "Table 2.1 for the four gases, with what follows from it. The Tb of CO2 is a sublimation point, "
        "so its ω is far off."
    )
    return Table("table-2.1", caption, pd.DataFrame(rows, columns=columns))


def _select(
    points: pd.DataFrame,
    fluid: str,
    name: str,
    form: str = "hada",
    T: tuple[float, float] = (300, 1200),
    P: tuple[float, float] = (0, 5),
) -> pd.DataFrame:
    """By default, the reformer's conditions: 300 to 1200 K, and up to 5 MPa."""
    own = points_of(points, fluid, name, form)
    return own[own["T"].between(*T) & (own["P"] / 1e6).between(*P)]


def _worst(rows: pd.DataFrame) -> float:
    return float(rows["deviation_percent"].abs().max())


def heat_capacity(reference: pd.DataFrame) -> Table:
    rows = [[form, *(_worst(_select(reference, name, "cp", form)) for name in NAMES)] for form in reversed(FORMS)]
    # The same Cp°, with Peng-Robinson's departure at the accepted ω.
    carbon_dioxide, states = replace(GASES[2].fluid, omega=0.224), _select(reference, CO2, "cp")
    misses = []
    for P, isobar in states.groupby("P"):
        real, ideal, own = (
            values(wb.table(model, carbon_dioxide, T=isobar["T"], P=pressure, property="cp"))
            for model, pressure in (("pr", P), ("pr", 0), ("hada", 0))
        )
        misses.append(100 * abs((real - ideal + own) / isobar["data"] - 1).max())
    rows.append(["hada-pr, with the accepted ω = 0.224 for CO2", None, None, max(misses), None])
    frame = pd.DataFrame(rows, columns=["form", *FORMULAS.values()])
    caption = "Largest deviation of Cp from CoolProp in %, from 300 to 1200 K in steps of 50 K, at 0.1, 1, 3 and 5 MPa."
    return Table("heat-capacity", caption, frame, frame.round(1))


def examples(claims: Claims) -> Table:
    def at(fluid: str, T: float, P: float, name: str) -> float:
        return float(values(wb.table("hada", fluid, T=T, P=P, property=name))[0]) / 1000

    def Z(gas: int, T: float) -> float:
        return 5e6 * GASES[gas].M / (1e6 * at(NAMES[gas], T, 5e6, "density") * R * T)

    cases = [
        ("1: ρ of H2 at 500 K and 1 atm, in g/cm³", "4.9112e-5", at(H2, 500, ATM, "density")),
        ("2: Z of H2 at 400 K and 5 MPa", "1.0149", Z(0, 400)),
        ("2: ρ of H2 at 400 K and 5 MPa, in g/cm³", "2.9862e-3", at(H2, 400, 5e6, "density")),
        ("3: Z of CH4 at 600 K and 5 MPa", "1.00421", Z(3, 600)),
        ("3: ρ of CH4 at 600 K and 5 MPa, in g/cm³", "0.016012", at(CH4, 600, 5e6, "density")),
        ("4: λ* of CH4 at 600 K, in W/(m K)", "8.513e-2", at(CH4, 600, 0, "conductivity")),
        ("4: λ of CH4 at 600 K and 5 MPa, in W/(m K)", "8.726e-2", at(CH4, 600, 5e6, "conductivity")),
    ]
    for case, printed, computed in cases:
        claims.add(
            f"Appendix 1, case {case} (to 0.02 %)",
            printed,
            f"{computed:.6g}",
            abs(computed / float(printed) - 1) < 2e-4,
        )
    caption = (
        "Appendix 1, the four worked examples. Case 2 has a slip in solving the cubic, and lists 4.9346 MPa where its "
        "working uses 5 MPa. In case 4 the report rounds zc to 0.288."
    )
    return Table("examples", caption, pd.DataFrame(cases, columns=["case", "printed", "computed"]))


def ratios(quoted: pd.DataFrame, claims: Claims) -> Table:
    rows = []
    for row, printed in zip(quoted.dropna(subset="heat_capacity_ratio").itertuples(), _PRINTED_RATIOS, strict=False):
        state = {"T": row.T, "P": row.P}
        M = constant_of(wb.Fluid.named(row.fluid), "M")
        cp = values(wb.table("coolprop", row.fluid, property="cp", **state))[0] * M
        own = (
            values(wb.table("hada-pr", row.fluid, property="heat_capacity_ratio", **state))[0]
            if row.fluid in NAMES
            else None
        )
        ratio, handbook = ideal_ratio(cp), row.heat_capacity_ratio
        rows.append([row.fluid, row.T, row.P / 1e6, handbook, printed, ratio, 100 * (ratio / handbook - 1), own])
    columns = [
        "fluid",
        "T [K]",
        "P [MPa]",
        "JSTP handbook",
        "printed estimate",
        "computed estimate",
        "its deviation [%]",
        "hada-pr",
    ]
    frame = pd.DataFrame(rows, columns=columns)
    claims.at_most(
        "Appendix 4: Cp/(Cp − R) against the handbook's ratio, in %", "2", frame["its deviation [%]"].abs().max()
    )
    caption = (
        "Table A4.1. The heat-capacity ratio as Cp/(Cp − R), with CoolProp's Cp in place of the handbook's, "
        "which we lack."
    )
    return Table("table-a4.1", caption, frame, frame.round(3))


def accuracy(reference: pd.DataFrame, claims: Claims) -> None:
    """Each claim is a largest deviation in %, at the reformer's conditions unless it says otherwise."""
    low: dict[str, Any]
    cold: dict[str, Any]
    low, high, hot, cold = {"P": (0, 0.11)}, {"P": (0.5, 5)}, {"T": (801, 1200)}, {"T": (200, 1200), "P": (5, 5)}
    limits: list[tuple[str, str, list[str], str, str, dict]] = [
        ("§3.2.1, ch. 5", "density", [H2], "", "0.1", {}),
        ("§3.2.1, ch. 5", "density", [CO, CO2, CH4], "", "2", {}),
        ("§3.2.1", "density", [CO, CO2, CH4], " above 800 K", "0.5", hot),
        ("§3.2.1", "density", [CO, CO2, CH4], " up to 1 MPa", "0.2", {"P": (0, 1)}),
        ("§3.2.2, ch. 5", "cp", NAMES, " at 0.1 MPa", "0.2", low),
        ("§3.2.2, ch. 5", "cp", [H2], "", "1.0", {}),
        ("§3.2.2, ch. 5", "cp", [CO, CO2, CH4], " above 800 K", "2.0", hot),
        ("§3.2.3, ch. 5", "viscosity", [CO, CO2, CH4], " at 0.1 MPa", "5", low),
        ("§3.2.3", "viscosity", [H2], " at 0.1 MPa up to 1000 K", "6", low | {"T": (300, 1000)}),
        ("§3.2.3, ch. 5", "viscosity", [H2], " at 0.1 MPa", "7", low),
        ("§3.2.3, ch. 5", "viscosity", [H2, CO, CO2], " at 1 to 5 MPa", "5", high),
        ("§3.2.3", "viscosity", [CH4], " at 1 to 5 MPa up to 800 K", "5", high | {"T": (300, 800)}),
        ("§3.2.3, ch. 5", "viscosity", [CH4], " at 1 to 5 MPa", "10", high),
        ("§3.2.4, ch. 5", "conductivity", NAMES, " at 0.1 MPa", "5", low),
        ("§3.2.4", "conductivity", NAMES, " at 1 to 5 MPa up to 600 K", "5", high | {"T": (300, 600)}),
        ("Appendix 3", "viscosity", [CO2], " below 1200 K", "5", {"T": (300, 1199)}),
        ("Appendix 3", "conductivity", [CO2], " below 1200 K", "5", {"T": (300, 1199)}),
        ("Appendix 3", "viscosity", [CO2], " at 1200 K", "10", {"T": (1200, 1200)}),
        ("Appendix 3", "conductivity", [CO2], " at 1200 K", "10", {"T": (1200, 1200)}),
    ]
    # The text does not show which sign the report's program used, so Cp is judged with both.
    signs = {"hada-as-printed": ", sign as printed", "hada": ", sign corrected"}
    for where, name, fluids, states, printed, ranges in limits:
        for fluid in fluids:
            for form, sign in signs.items() if name == "cp" else [("hada", "")]:
                worst = _worst(_select(reference, fluid, name, form, **ranges))
                claims.at_most(f"{where}: {name} of {FORMULAS[fluid]}{states}{sign}, deviation in %", printed, worst)
    for fluid in (CO, CO2, CH4):
        for form, sign in signs.items():
            worst = _worst(_select(reference, fluid, "cp", form, **cold))
            claims.above(
                f"§3.2.2, ch. 5: cp of {FORMULAS[fluid]} at 5 MPa from 200 K{sign}, deviation in %", "10", worst
            )
    claims.value(
        "§3.2.2: cp of CO at 200 K and 0.1 MPa, deviation in %",
        "20",
        _worst(_select(reference, CO, "cp", T=(200, 200), **low)),
        3,
    )
    worst = _worst(_select(reference, CH4, "cp", T=(200, 200), **low))
    claims.value("§3.2.2: the same for CH4, whose Cp° has the 270 K limit that the text names", "20", worst, 3)
    for fluid in NAMES:
        bias = _select(reference, fluid, "viscosity", **low)["deviation_percent"].mean()
        claim = f"§3.2.3: viscosity of {FORMULAS[fluid]} at 0.1 MPa, mean deviation in %"
        claims.add(claim, "positive" if fluid == CO2 else "negative", f"{bias:.2f}", (bias > 0) == (fluid == CO2))
    below, beyond = (_worst(_select(reference, CH4, "density", T=span)) for span in ((300, 600), (601, 1200)))
    claims.add(
        "Appendix 3: density of CH4 stays as good above 600 K, deviation in %",
        "no worse",
        f"{beyond:.2f} against {below:.2f}",
        beyond <= below,
    )
    claims.add(
        "§3.2.3, §3.2.4: the handbooks differ from each other, in %",
        "1 to 3 in viscosity, up to 40 in conductivity",
        "",
        None,
    )
    claims.add("Appendix 3: Vargaftik's handbook is as reliable as the others", "yes", "", None)
