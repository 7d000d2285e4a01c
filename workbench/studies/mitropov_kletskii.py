"""Mitropov and Kletskii: the second virial coefficient of R125, fitted with a Boyle point."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

import workbench as wb
from workbench.data.dataset import Dataset
from workbench.figures.baseline import Rival, baseline_panel, scale_of
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.markers import row_markers
from workbench.figures.table import Table
from workbench.fluids import constant_of
from workbench.measurements.properties import PureProperties
from workbench.quantities import QUANTITIES, Array
from workbench.regression.propagation import student
from workbench.report.page import Page
from workbench.results import Notice
from workbench.studies.study import Claims, Library, Outcome, half_digit, values

TITLE = "Mitropov and Kletskii: the second virial coefficient of R125"
_CITATION = 'Mitropov and Kletskii, "The second virial coefficient of refrigerant R125" (in Russian).'
_NAME, _BOYLE, _METHANE_BOYLE = "mitropov-kletskii", 764.0, 509.0
_PRINTED = {"b0": -0.1403, "b1": 12.934, "b2": -119.532, "b3": 256.509, "b4": -277.39}


def _equation(number: int, T: ArrayLike) -> Array:
    """The paper's eq. 1 or 2, in cm³/g."""
    fluid = wb.Fluid.named("R125")
    return values(wb.table(_NAME if number == 1 else "lemmon-jacobsen", fluid, T=T)) / (1000 * constant_of(fluid, "M"))


def _from_eq1(B: Array, T: ArrayLike) -> Array:
    """The paper's convention: data minus equation."""
    return 100 * (B - _equation(1, T)) / abs(_equation(1, T))


def run(library: Library) -> Outcome:
    claims = Claims()
    sources = [
        *library.get("tsvetkov-1995", ["R125"]),
        *library.get("boyes-1995", ["R125"]),
        *library.added(["R125"], ["B"]),
    ]
    passed_over: list[Notice] = []
    for data in library.added(["R125"], ["density"]):
        sources += _from_densities(data, passed_over) if "B" not in data.rows else []
    (computed,), (methane,) = library.get("mitropov-kletskii-table-2"), library.get("methane-virial", ["methane"])
    measured = wb.load(sources)
    measured = measured.on_basis(computed.units)
    fits = [
        wb.fit(computed, degree=4, boyle=_BOYLE, name=f"{_NAME}-table-2"),
        wb.fit(measured, property="B", boyle=_BOYLE, name=f"{_NAME}-measured"),
        wb.fit(methane, degree=4, name=f"{_NAME}-methane"),
        wb.fit(methane, degree=4, T_max=300, name=f"{_NAME}-methane-to-300K"),
        wb.fit(methane, degree=4, T_max=300, boyle=_METHANE_BOYLE, name=f"{_NAME}-methane-to-300K-boyle"),
    ]
    inputs = measured.inputs + computed.inputs + methane.inputs
    page = Page(TITLE, warnings=fits[1].warnings + passed_over, inputs=inputs, credits=[_CITATION])
    page.body = [
        *_measurements(fits[1].points, claims),
        _table_2(pd.read_csv(library.path("mitropov-kletskii-table-2"), comment="#", dtype=str), claims),
        *_refits(fits[0], fits[1], measured),
        *_methane(fits[2], fits[3], fits[4], claims),
    ]
    n = len(fits[1].points)
    free, tied = (_miss_at_the_hottest(fit) for fit in fits[3:])
    finding = (
        f"A Boyle point helps to extrapolate. Methane's B, fitted up to 300 K, is off by {abs(free):.2f} cm³/mol at "
        f"{fits[3].points['T'].max():.0f} K without it, and by {abs(tied):.2f} with it."
    )
    page.lead = [
        finding,
        f"The paper fits 79 measured points, and we have {n}." + " Add more R125 files with --data." * (n < 79),
        f"They determine a series of degree {fits[1].options.degree} with B({_BOYLE:g} K) = 0; "
        "the paper's is of degree 4.",
    ]
    return Outcome(page, claims, finding, "methane", fits)


def _miss_at_the_hottest(fit: wb.FitResult) -> float:
    hottest = fit.points.loc[fit.points["T"].idxmax()]
    return float(1e6 * (hottest["B_calculated"] - hottest["B"]))


def _from_densities(data: Dataset, passed_over: list[Notice]) -> list[Dataset]:
    """A table of gas densities as one of B, with a row for each isotherm that determines it. None, if none does."""
    rows = []
    try:
        isotherms = data.isotherms()
    except wb.InputError:
        isotherms = []
        passed_over.append(Notice(code="skipped", message=f"{data.name} gives no B: its rows lie on no isotherms."))
    for isotherm in isotherms:
        try:
            rows.append(_row_of_B(wb.fit(isotherm, "virial", property="density", degree=0)))
        except wb.WorkbenchError as fault:
            passed_over.append(Notice(code="skipped", message=f"{isotherm.name} gives no B. {fault.message}"))
    units = {"T": data.units["T"], "B": QUANTITIES["B"].unit()}
    return [replace(data, rows=pd.DataFrame(rows).assign(measurement=PureProperties.name), units=units)] if rows else []


def _row_of_B(fit: wb.FitResult) -> dict[str, Any]:
    for notice in fit.warnings:
        if notice.code in ("not-determined", "out-of-range", "poor-fit", "two-phases"):
            raise wb.FitError(notice.message)
    B, first = fit.parameters["B"], fit.points.iloc[0]
    row = {key: first[key] for key in ("file", "line", "fluid", "kind")}
    row["source"] = f"B from the densities of {first['source']}"
    return row | {"T": fit.points["T"].mean(), "B": 1e-6 * B.value, "u(B)": 1e-6 * (B.stderr or np.nan)}


def _measurements(points: pd.DataFrame, claims: Claims) -> list[Table | Chart]:
    """Table 1 and the figure."""
    T, B, u = (points.reindex(columns=["T", "B", "u(B)"]) * [1, 1000, 1000]).to_numpy().T
    miss = _from_eq1(B, T)
    measured = points["kind"].to_numpy() != "computed"
    within, n = int((abs(miss[measured]) < 0.5).sum()), int(measured.sum())
    claims.add(
        "Points within 0.5 % of eq. 1",
        "62 of 79",
        f"{within} of the {n} that we have",
        within / n >= 62 / 79 if n >= 79 else None,
    )
    own = abs(miss[points["file"].str.startswith("tsvetkov-1995")])
    claims.at_most("Table 1 lies within its uncertainty of eq. 1, in %", "2", own.max() if own.size else np.nan)
    zeros = [brentq(lambda t, number=number: _equation(number, t)[0], 700, 850) for number in (1, 2)]
    claims.value(
        f"B = 0 at the Boyle temperature, in K: a point of the fit, not a constraint (eq. 2: {zeros[1]:.2f} K)",
        "764",
        zeros[0],
        5,
    )

    grid = np.arange(200, 460.0)
    practical, warm = np.linspace(213.15, 403.15, 191), np.linspace(293.15, 353.15, 61)
    claims.at_most(
        "Eqs. 1 and 2 agree from −60 to +130 °C, in %", "0.7", abs(_from_eq1(_equation(2, practical), practical)).max()
    )
    claims.above(
        "From 20 to 80 °C eq. 2 lies above eq. 1; least excess in %", "0", _from_eq1(_equation(2, warm), warm).min()
    )
    rivals = {"eq. 2, Lemmon and Jacobsen": Rival(grid, _equation(2, grid), _equation(1, grid))}
    drawn = points.assign(along=T, data=B, baseline=_equation(1, T), uncertainty=u)
    panel = baseline_panel(drawn, "T [K]", scale_of("B", "B of R125", may_be_negative=True), "eq. 1", rivals)
    frame = pd.DataFrame({"T [K]": T, "B [cm3/g]": B, "u(B) [cm3/g]": u, "from eq. 1 [%]": miss.round(2) + 0.0})
    frame[["source", "kind"]] = points[["source", "kind"]]
    caption = (
        f"The paper's figure: deviations from eq. 1, for {len(T)} points against its 79. "
        "Bars are the stated uncertainties."
    )
    return [
        Table("table-1", "Table 1, with the other points that we have. The deviation is 100 (B − B₁)/|B₁|.", frame),
        Chart("fig-1", caption, [replace(panel, ylim=None)]),
    ]


def _table_2(printed: pd.DataFrame, claims: Claims) -> Table:
    T = printed.iloc[:, 0].astype(float).to_numpy()
    frame = pd.DataFrame({"T [K]": T})
    slope = (_equation(1, T + 0.01) - _equation(1, T - 0.01)) / 0.02
    for heading, computed in zip(printed.columns[1:], (_equation(1, T), slope), strict=True):
        frame[f"{heading} printed"], frame[f"{heading} computed"] = printed[heading], computed
        matches = abs(computed - printed[heading].astype(float)) <= printed[heading].map(half_digit)
        claims.add(
            f"Table 2: {heading.split()[0]} follows from eq. 1",
            f"{len(T)} entries",
            f"{matches.sum()} to the last digit",
            matches.all(),
        )
    return Table("table-2", "Table 2. B and its slope by eq. 1. None of it is measured.", frame)


def _refits(on_table: wb.FitResult, on_points: wb.FitResult, measured: Dataset) -> list[Table | Chart]:
    coefficients = pd.DataFrame({"coefficient [cm3/g]": list(_PRINTED), "printed": list(_PRINTED.values())})
    for heading, fit in (("on Table 2 (computed)", on_table), ("on the measured points", on_points)):
        coefficients[heading] = [getattr(fit.parameters.get(name), "value", None) for name in _PRINTED]
    coefficients["its standard error"] = [getattr(on_points.parameters.get(name), "stderr", None) for name in _PRINTED]

    degrees = [["eq. 1", _equation(1, 200)[0], None, ""]]
    for degree in (2, 3, 4):
        fit = wb.fit(measured, property="B", degree=degree, boyle=_BOYLE)
        cold = wb.table(fit, T=200).iloc[0]
        doubt = "not determined" * any(notice.code == "not-determined" for notice in fit.warnings)
        degrees.append([f"degree {degree}", cold["B [cm3/g]"], cold["u(B) [cm3/g]"], doubt])
    T = np.linspace(180, 800, 200)
    curve = wb.table(on_points, T=T)
    band = student(on_points.statistics.degrees_of_freedom) * curve["u(B) [cm3/g]"].to_numpy()
    points = on_points.points
    series = [
        Series(T, _equation(1, T), "eq. 1", "dashed"),
        Series(T, curve["B [cm3/g]"], f"refit, degree {on_points.options.degree}", "solid"),
        Series(T, curve["B [cm3/g]"], "its 95 % band", band=band),
        *row_markers(points, points["T"].to_numpy(), 1000 * points["B"].to_numpy()),
    ]
    worst = on_table.statistics.deviations["B"].max_percent
    columns = ["fit of the measured points", "B(200 K) [cm3/g]", "standard error", "remark"]
    return [
        Table(
            "refits",
            f"Refits with B({_BOYLE:g} K) = 0 exactly. The one on Table 2 is within {worst:.2f} % of that table.",
            coefficients,
        ),
        Table(
            "degrees",
            "How far the measured points reach: B at 200 K, by the degree.",
            pd.DataFrame(degrees, columns=columns),
        ),
        Chart(
            "refit",
            "The refit of the measured points, beside eq. 1.",
            [Panel("T [K]", "B [cm³/g]", series, zero=True, ylim=(-14, 1.5))],
        ),
    ]


def _methane(every: wb.FitResult, free: wb.FitResult, tied: wb.FitResult, claims: Claims) -> list[Table | Chart]:
    """What the constraint buys, on a gas whose B has been measured past its Boyle temperature."""
    table: list[list[Any]] = []
    panels = []
    labels = ("all rows", "up to 300 K", f"up to 300 K, with B({_METHANE_BOYLE:g} K) = 0")
    for label, fit in zip(labels, (every, free, tied), strict=True):
        points, held_out = fit.points, fit.statistics.left_out.get("B")
        T, miss = points["T"].to_numpy(), 1e6 * (points["B_calculated"] - points["B"]).to_numpy()
        boyle = getattr(fit.derived.get("T_Boyle"), "value", None)
        table.append(
            [
                label,
                fit.statistics.n,
                fit.statistics.sum_of_squares,
                boyle,
                held_out and 1e6 * held_out.rms,
                _miss_at_the_hottest(fit),
            ]
        )
        grid = np.linspace(T.min(), T.max(), 200)
        band = student(fit.statistics.degrees_of_freedom) * wb.table(fit, T=grid)["u(B) [cm3/mol]"].to_numpy()
        series = [*row_markers(points, T, miss), Series(grid, 0 * grid, "95 % band", band=band)]
        panels.append(Panel("T [K]", "B(fit) − B(data) [cm³/mol]", series, f"Fitted {label}", zero=True, ylim=(-6, 6)))
    without, with_point = table[1][-1], table[2][-1]
    claim = (
        f"A Boyle point makes extrapolation sound. For methane fitted to 300 K, the miss at {T.max():g} K in cm³/mol"
    )
    claims.add(
        claim, "smaller with it", f"{with_point:.2f} with it, {without:.2f} without", abs(with_point) < abs(without)
    )
    columns = [
        "fit",
        "n",
        "χ²",
        "Boyle temperature [K]",
        "RMS miss of hotter rows [cm3/mol]",
        "miss at the hottest [cm3/mol]",
    ]
    return [
        Table(
            "methane",
            "Methane, degree 4, weighted by 1/u: with and without the constraint.",
            pd.DataFrame(table, columns=columns),
        ),
        Chart("methane", "Methane fitted up to 300 K, and scored on the hotter rows.", panels[1:], 2),
    ]
