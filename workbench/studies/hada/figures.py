"""The report's 33 figures."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import workbench as wb
from workbench.figures.baseline import baseline_panel, scale_of
from workbench.figures.chart import Chart, Panel, Series, source_label
from workbench.figures.deviations import deviation_series
from workbench.figures.display import Display
from workbench.models.estimates.hada import GASES
from workbench.quantities import QUANTITIES
from workbench.studies.hada import pressure
from workbench.studies.hada.pressure import LOW_PRESSURE
from workbench.studies.study import values

FORMS = {
    "hada-pr": "Peng-Robinson",
    "hada": "van der Waals, sign corrected",
    "hada-as-printed": "van der Waals, as printed",
}
FORMULAS = dict(zip((gas.name for gas in GASES), ("H2", "CO", "CO2", "CH4"), strict=True))
_AXIS = "100 (package − ref.)/ref. [%]"
_SPLIT = 500  # K, between the cold and hot panels
_LINES = ("solid", "dashed", "dotted", "dashdot")


def points_of(points: pd.DataFrame, fluid: str, name: str, form: str = "hada") -> pd.DataFrame:
    return points[(points["fluid"] == fluid) & (points["property"] == name) & (points["model"] == form)]


def _on_isobars(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~rows["is_swept"]]


def _subject(name: str, fluid: str) -> str:
    return f"{QUANTITIES[name].label} of {FORMULAS[fluid]}"


def _references(rows: pd.DataFrame) -> str:
    labels = [source_label(*pair) for pair in rows[["source", "kind"]].drop_duplicates().to_numpy()]
    return f"Reference: {'; '.join(labels)}."


def _panel(rows: pd.DataFrame, title: str, among: pd.DataFrame | None = None) -> Panel:
    if rows.empty:
        return Panel("T [K]", _AXIS, [], title, note="No reference is available for these states.")
    return Panel("T [K]", _AXIS, deviation_series(rows, rows["deviation_percent"].to_numpy(), among), title, zero=True)


def _heat_capacity(points: pd.DataFrame, fluid: str) -> tuple[list[Panel], pd.DataFrame]:
    ideal, real = points_of(points, fluid, "cp0").assign(P=np.nan), points_of(points, fluid, "cp")
    both = pd.concat([real, ideal])
    first = Panel("T [K]", _AXIS, [], "(a) 0.1 MPa, and the ideal gas", zero=True)
    for (form, label), line in zip(FORMS.items(), _LINES, strict=False):
        low = points_of(points, fluid, "cp", form).query("P < @LOW_PRESSURE").sort_values("T")
        for _, rows in low.groupby("file", sort=False):
            first.series.append(Series(rows["T"], rows["deviation_percent"], f"(a) {label}", line))
    marks = deviation_series(ideal, ideal["deviation_percent"].to_numpy(), both)
    first.series += [
        replace(
            one,
            line=None,
            colour=None,
            label=one.label if one.fill == "hollow" else one.label and f"(a) Cp°: {one.label}",
        )
        for one in marks
    ]
    return [
        first,
        *(_panel(points_of(points, fluid, "cp", form), f"(b) {label}", both) for form, label in FORMS.items()),
    ], both


def comparisons(points: pd.DataFrame) -> Iterator[Chart]:
    """Figs. 3.1 to 3.16."""
    for number, (name, fluid) in enumerate(product(("density", "cp", "viscosity", "conductivity"), FORMULAS), 1):
        rows, columns = points_of(points, fluid, name), 1
        if name == "density":
            panels = [_panel(_on_isobars(rows), "", rows)]
        elif name == "cp":
            (panels, rows), columns = _heat_capacity(points, fluid), 2
        else:
            low = rows[~(rows["P"] > LOW_PRESSURE)].assign(P=np.nan)
            dense = _on_isobars(rows[rows["file"].isin(rows["file"][rows["P"] > LOW_PRESSURE])])
            panels = [
                _panel(low[low["T"] <= _SPLIT], "(a)-1 Low pressure, low temperatures", rows),
                _panel(low[low["T"] >= _SPLIT], "(a)-2 Low pressure, high temperatures", rows),
                _panel(dense, "(b) The effect of pressure", rows),
            ]
        if name != "cp" and rows["is_swept"].any():
            panels.append(pressure.panel(rows[rows["is_swept"]], "The effect of pressure, on isotherms", _AXIS, rows))
        caption = f"Fig. 3.{number}. {QUANTITIES[name].label} of {fluid}: the package's deviations. {_references(rows)}"
        panels[0].title = ": ".join(filter(None, (_subject(name, fluid), panels[0].title)))
        yield Chart(f"fig-3.{number}", caption, panels, columns)


def diagrams() -> Iterator[Chart]:
    """Figs. 4.1 to 4.12."""
    T, P = np.linspace(300, 1200, 181), np.linspace(0.1, 10, 60)
    for number, (name, fluid) in enumerate(product(("density", "viscosity", "conductivity"), FORMULAS), 1):
        quantity = QUANTITIES[name]
        isobars = [
            Series(
                T,
                values(wb.table("hada", fluid, T=T, P=P_MPa * 1e6, property=name)),
                f"{P_MPa:g} MPa",
                _LINES[i],
                colour=i,
            )
            for i, P_MPa in enumerate((0.1, 1, 3, 5))
        ]
        panels = [
            Panel(
                "T [K]",
                quantity.axis(per_mass=True),
                isobars,
                _subject(name, fluid),
                log=name == "density",
                xlim=(300, 1200),
            )
        ]
        if name != "density":
            isotherms = [
                Series(
                    P,
                    values(wb.table("hada", fluid, T=temperature, P=P * 1e6, property=name)),
                    f"{temperature} K",
                    _LINES[i],
                )
                for i, temperature in enumerate((1100, 400))
            ]
            panels.append(Panel("P [MPa]", quantity.axis(), isotherms, xlim=(0, 10)))
        caption = f"Fig. 4.{number}. {quantity.label} of {fluid}, computed with the package. No reference is drawn."
        yield Chart(f"fig-4.{number}", caption, panels)


def saturation() -> Chart:
    series = []
    for i, (gas, triple) in enumerate(zip(GASES[1:], (68.2, 216.6, 90.7), strict=True)):
        T, marks = np.linspace(triple, gas.Tc, 80), np.linspace(triple, gas.Tc - 0.5, 9)
        formula = FORMULAS[gas.name]
        series += [
            Series(
                T, values(wb.table("riedel", gas.fluid, T=T)), f"{formula}, Riedel with Table 2.1", "solid", colour=i
            ),
            Series(
                marks,
                values(wb.table("coolprop", gas.name, T=marks, property="vapour_pressure")),
                f"{formula}, CoolProp (computed)",
                marker=i,
                colour=i,
            ),
        ]
        if formula == "CO2":
            accepted = replace(gas.fluid, omega=0.224, Tb=None)
            series.append(
                Series(T, values(wb.table("riedel", accepted, T=T)), "CO2, Riedel with ω = 0.224", "dashed", colour=i)
            )
    caption = "Fig. A2.1. Saturation lines from the triple to the critical point. Reference: CoolProp (computed)."
    return Chart("fig-a2.1", caption, [Panel("T [K]", "Vapour pressure [MPa]", series, log=True)])


def appendix_3(points: pd.DataFrame) -> Iterator[Chart]:
    """Figs. A3.1 to A3.4, which take the package as the base."""
    subjects = [
        ("density", "methane"),
        ("viscosity", "hydrogen"),
        ("viscosity", "carbon dioxide"),
        ("conductivity", "carbon dioxide"),
    ]
    for number, (name, fluid) in enumerate(subjects, 1):
        rows = _on_isobars(points_of(points, fluid, name))
        drawn = rows.assign(along=rows["T"], baseline=rows["calculated"])
        panel = baseline_panel(drawn, "T [K]", scale_of("X", _subject(name, fluid)), "the package", {}, Display())
        caption = (
            f"Fig. A3.{number}. {QUANTITIES[name].label} of {fluid}, with the package as the base. "
            "The report uses Vargaftik's handbook here."
        )
        yield Chart(
            f"fig-a3.{number}",
            f"{caption} {_references(rows)}",
            [replace(panel, title=_subject(name, fluid), ylabel="100 (ref. − package)/package [%]")],
        )
