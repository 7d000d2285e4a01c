"""Takaishi and Oguchi: SRK for mixtures of refrigerants, with k12 from the liquid compositions."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

import workbench as wb
from workbench.data.dataset import Dataset
from workbench.data.rows import is_pure
from workbench.equilibrium.interface import Curve
from workbench.figures.baseline import Rival, baseline_panel, scale_of
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.markers import phase_keys, row_markers
from workbench.figures.table import Table
from workbench.fluids import constant_of
from workbench.measurements.vle.figures import envelope
from workbench.readers.constants import read_constants
from workbench.report.page import Page
from workbench.studies.study import Claims, Library, Outcome, values

TITLE = "Takaishi and Oguchi: vapour-liquid equilibria of refrigerant mixtures by SRK"
_CITATION = (
    'Takaishi and Oguchi, "Calculation of Vapor-Liquid Equilibria for the Mixtures of Refrigerants" (in Japanese).'
)
_PRINTED_OMEGA = {"R12": "0.176", "R13": "0.170", "R13B1": "0.172", "R14": "0.177", "R22": "0.217"}
_FOUR = ["R12", "R13", "R13B1", "R14"]


@dataclass
class Isotherm:
    """A row of Table 3 as printed, and our fits of it: the best k12, the printed one, and zero."""

    pair: tuple[str, str]
    T: float
    n: int
    pressures: tuple[float, float]
    k12: str
    dx: str
    dy: str
    fits: list[wb.FitResult] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{' + '.join(self.pair)} at {self.T:g} K"

    def deviation(self, fit: int, quantity: str) -> float:
        scores = self.fits[fit].statistics.deviations.get(quantity) if self.fits else None
        return scores.aad_percent if scores else np.nan

    @property
    def best(self) -> float:
        return self.fits[0].parameters["k12"].value if self.fits else np.nan


def run(library: Library) -> Outcome:
    constants = library.path("takaishi-oguchi-constants")
    fluids, claims = {fluid.name: fluid for fluid in read_constants(constants)}, Claims()
    isotherms = [
        Isotherm(("R13", "R12"), 255, 9, (0.16, 1.21), "0.03", "2.9", "3.1"),
        Isotherm(("R13", "R12"), 290, 8, (0.52, 3.00), "0.03", "5.7", "3.4"),
        Isotherm(("R14", "R13"), 199.8, 10, (0.15, 1.53), "0.02", "4.5", "1.2"),
    ]
    page = Page(TITLE, credits=[_CITATION])
    for name, pair in (("mollerup-1976", ("R13", "R12")), ("proust-1979", ("R14", "R13"))):
        if sources := library.get(name, list(pair)) + library.added(list(pair)):
            data = wb.load(sources, constants=constants)
            page.inputs += data.inputs
            for part in data.isotherms():
                _fit(part, pair, isotherms, page)

    pure = _pure_fluids(fluids, claims)
    correlation = _correlation(fluids, isotherms, claims)
    (printed,) = library.get("takaishi-oguchi-table-4")
    prediction = _prediction(fluids, printed.rows, claims)
    page.inputs += printed.inputs
    page.lead = [
        f"{row.label}: k12 = {row.best:.4f} ± {row.fits[0].parameters['k12'].stderr:.4f}, with Δx = "
        f"{row.deviation(0, 'x1'):.2f} %. The paper prints {row.k12} and {row.dx} %."
        if row.fits
        else f"{row.label}: we lack the measured points, so nothing is fitted. Add them to mollerup-1976.csv, "
        "or give --data."
        for row in isotherms
    ]
    page.lead.append("All values use the paper's constants. For R13 + R12, ChemSep lists an SRK k12 of 0.0311.")
    page.lead += [remark for row in isotherms if (remark := _other_divisor(row))]
    page.body = [*correlation, *prediction, *pure]
    finding = " ".join(line for line, row in zip(page.lead, isotherms, strict=False) if row.fits) or page.lead[0]
    return Outcome(page, claims, finding, "fig-4", [row.fits[0] for row in isotherms if row.fits])


def _other_divisor(row: Isotherm) -> str | None:
    """Our own explanation of deviations that differ from the printed ones. It is no claim of the paper's."""
    if not row.fits or (n := row.fits[0].statistics.n) != row.n:
        return None
    ours, printed = np.array([row.deviation(1, "x1"), row.deviation(1, "y1")]), np.array([row.dx, row.dy], float)
    if np.allclose(ours, printed, atol=0.05) or not np.allclose(ours * n / (n + 1), printed, atol=0.05):
        return None
    return (
        f"{row.label}: at the printed k12, Δx and Δy are {ours[0]:.2f} and {ours[1]:.2f} %. The printed values would "
        f"follow if the same sums were divided by {n + 1}, not by {n}. That is our guess, and so gets no verdict."
    )


def _fit(data: Dataset, pair: tuple[str, str], isotherms: list[Isotherm], page: Page) -> None:
    row = next((row for row in isotherms if row.pair == pair and abs(row.T - data.rows["T"].mean()) < 1), None)
    if row is None:
        page.credits.append(f"{data.title} is not among the paper's isotherms, and is not used.")
        return
    data = data.ordered_as(pair)
    name = f"takaishi-oguchi-{'-'.join(pair)}-{row.T:g}K"
    row.fits = [
        wb.fit(data, "srk", objective="x", name=name, fix=fix) for fix in (None, {"k12": float(row.k12)}, {"k12": 0})
    ]
    page.warnings += row.fits[0].warnings


def _pure_fluids(fluids: dict[str, wb.Fluid], claims: Claims) -> list[Table | Chart]:
    """Tables 1 and 2, and Figs. 1, 2 and 6."""
    for name, printed in _PRINTED_OMEGA.items():
        claims.value(f"Table 2: ω of {name}", printed, fluids[name].omega)
    curves, against_reference = [], {}
    for i, name in enumerate(_FOUR):
        fluid, reference = fluids[name], "wagner-table" if name == "R13B1" else "coolprop"
        T = np.linspace(0.6 * fluid.Tc, fluid.Tc - 1e-3, 80)
        curves.append(
            Series(T, values(wb.table("srk", fluid, T=T, property="vapour_pressure")), name, "solid", colour=i)
        )
        T = np.arange(200, fluid.Tc - 0.5, 0.5)
        srk, true = (values(wb.table(model, fluid, T=T, property="vapour_pressure")) for model in ("srk", reference))
        miss = 100 * (srk / true - 1)
        against_reference[name] = Rival(T, srk, true)
        claims.at_most(
            f"§3: SRK's vapour pressure of {name} from 200 K up, largest deviation in %", "2", np.nanmax(abs(miss))
        )
        below = fluid.Tc - T[np.nanargmax(abs(miss))]
        claims.add(f"§3: for {name}, that lies below Tc by, in K", "20 to 40", f"{below:.0f}", 20 <= round(below) <= 40)
        if name != "R13B1":
            claims.above(f"§3: for {name}, the lowest deviation in % is positive", "0", np.nanmin(miss))

    four = [fluids[name] for name in _FOUR]
    constants = [(one.name, 1000 * constant_of(one, "M"), one.Tb, one.Tc, one.Pc / 1e6) for one in four]
    omegas = [(name, printed, fluids[name].omega) for name, printed in _PRINTED_OMEGA.items()]
    points = [
        Series([1000 * constant_of(one, "M")], [one.omega], one.name, marker=i, colour=i)
        for i, one in enumerate(fluids.values())
    ]
    references = (
        "The paper does not give its reference correlations. Ours are CoolProp, "
        "and for R13B1 the Antoine equation of Poling et al."
    )
    return [
        Table(
            "table-1",
            "Table 1. Constants of the pure fluids.",
            pd.DataFrame(constants, columns=["fluid", "M [g/mol]", "Tb [K]", "Tc [K]", "Pc [MPa]"]),
        ),
        Table(
            "table-2",
            "Table 2. Acentric factors by Lee-Kesler.",
            pd.DataFrame(omegas, columns=["fluid", "printed", "computed"]),
        ),
        Chart(
            "fig-1",
            "Fig. 1. Vapour pressures by SRK, up to the critical points.",
            [Panel("T [K]", "Vapour pressure [MPa]", curves, log=True)],
        ),
        Chart(
            "fig-2",
            f"Fig. 2. SRK's vapour pressures against computed references. {references}",
            [baseline_panel(None, "T [K]", scale_of("P", "SRK's vapour pressure"), "the reference", against_reference)],
        ),
        Chart(
            "fig-6", "Fig. 6. Acentric factors against molar mass.", [Panel("M [g/mol]", "ω", points, ylim=(0.1, 0.25))]
        ),
    ]


def _envelope(curve: Curve, label: str, line: str) -> Series:
    return envelope(curve, curve.states.P / 1e6, label, line)


def _diagram(pair: list[wb.Fluid], T: float, k12: float, origin: str, rows: list[Series], note: str = "") -> Panel:
    lines = [
        _envelope(wb.Mixture(pair, k12=value).isotherm(T), label, line)
        for value, label, line in ((k12, f"k12 {origin}", "solid"), (0.0, "k12 = 0", "dashed"))
    ]
    rows = rows + phase_keys() if rows else []
    return Panel(f"x, y of {pair[0].name} [mol/mol]", "P [MPa]", lines + rows, f"{T:g} K{note}", xlim=(0, 1))


def _markers(points: pd.DataFrame) -> list[Series]:
    P, x1, y1 = (points.reindex(columns=["P", "x1", "y1"]) / [1e6, 1, 1]).to_numpy().T
    return row_markers(points, x1, P) + row_markers(points, y1, P, ~is_pure(x1), vapour=True)


def _correlation(fluids: dict[str, wb.Fluid], isotherms: list[Isotherm], claims: Claims) -> list[Table | Chart]:
    """Table 3, and Figs. 3 to 5."""
    table, panels = [], []
    for row in isotherms:
        pair = [fluids[name] for name in row.pair]
        n = row.fits[0].statistics.n if row.fits else np.nan
        claims.value(f"Table 3, {row.label}: k12", row.k12, row.best, 3)
        for symbol, printed, quantity in (("Δx", row.dx, "x1"), ("Δy", row.dy, "y1")):
            claims.value(
                f"Table 3, {row.label}: {symbol} in % at the printed k12", printed, row.deviation(1, quantity), 3
            )
        claims.above(f"§5, {row.label}: Δx in % with k12 = 0", "10", row.deviation(2, "x1"))
        high, low = np.array(wb.Mixture(pair, k12=0).saturation_pressure(row.T)) / 1e6
        matches = np.allclose(row.pressures, (low, high), rtol=0.02, atol=0.005)
        printed = "{:.2f} to {:.2f}".format(*row.pressures)
        claims.add(
            f"§5, {row.label}: the range in MPa spans SRK's pure pressures (to 2 %)",
            printed,
            f"{low:.3f} to {high:.3f}",
            matches,
        )

        table.append([row.label, "printed", row.n, float(row.k12), None, None, float(row.dx), float(row.dy)])
        for i, (fit, origin) in enumerate(zip(row.fits, ("fitted", "at the printed k12", "at k12 = 0"), strict=False)):
            k12 = fit.parameters["k12"]
            table.append(
                [
                    row.label,
                    origin,
                    n,
                    k12.value,
                    k12.stderr,
                    fit.statistics.sum_of_squares,
                    row.deviation(i, "x1"),
                    row.deviation(i, "y1"),
                ]
            )
        if row.fits:
            panels.append(_diagram(pair, row.T, row.best, f"= {row.best:.4f}, fitted", _markers(row.fits[0].points)))
        else:
            table.append([row.label, "fitted", *["no data"] * 6])
            panels.append(
                _diagram(
                    pair, row.T, float(row.k12), f"= {row.k12}, as printed", [], ": the measured points are missing"
                )
            )
    cold, warm, last = isotherms
    claims.at_most(
        "§7: k12 of R13 + R12 hardly depends on T; its change from 255 to 290 K", "0.00", abs(warm.best - cold.best)
    )
    gains = [last.deviation(2, name) - last.deviation(0, name) for name in ("y1", "x1")]
    claims.add(
        f"§5, {last.label}: k12 improves Δy less than Δx, in % points",
        "much less",
        "{:.1f} against {:.1f}".format(*gains),
        gains[0] < gains[1] / 2 if last.fits else None,
    )

    x, pair, lines = np.linspace(0, 1, 101), [fluids[name] for name in last.pair], []
    for value, line in ((0.02, "solid"), (0.0, "dashed")):
        a = wb.Mixture(pair, k12=value).attraction(last.T, x)
        lines.append(Series(x, 100 * (a / (x * a[-1] + (1 - x) * a[0]) - 1), f"k12 = {value:g}", line))
    frame = pd.DataFrame(table, columns=["system", "values", "n", "k12", "stderr", "D", "Δx [%]", "Δy [%]"])
    missing = "" if cold.fits and warm.fits else " Mollerup and Fredenslund's points are missing: we do not have them."
    return [
        Table(
            "table-3",
            "Table 3. The correlation of the measured equilibria.",
            frame,
            frame.map(lambda cell: f"{cell:.4g}" if isinstance(cell, float) and cell == cell else cell),
        ),
        Chart("fig-3", f"Fig. 3. R13 + R12.{missing}", panels[:2]),
        Chart("fig-4", "Fig. 4. R14 + R13.", panels[2:]),
        Chart(
            "fig-5",
            "Fig. 5. The mixture's a for R14 + R13 at 199.8 K, against a°, its linear mean.",
            [Panel("x of R14 [mol/mol]", "100 (a − a°)/a° [%]", lines, zero=True, xlim=(0, 1))],
        ),
    ]


def _prediction(fluids: dict[str, wb.Fluid], printed: pd.DataFrame, claims: Claims) -> list[Table | Chart]:
    """Table 4 and Fig. 7."""
    pair = [fluids["R13B1"], fluids["R12"]]
    mixture, pure = wb.Mixture(pair, k12=0.03), is_pure(printed["x1"])
    flash, ends = mixture.flash(printed["T"], printed["P"]), mixture.bubble_pressure(printed["T"], printed["x1"])
    frame = pd.DataFrame({"T [K]": printed["T"]})
    for name, heading, scale in (("P", "P [MPa]", 1e6), ("x1", "x", 1), ("y1", "y", 1)):
        frame[f"{heading} printed"] = printed[name] / scale
        frame[f"{heading} computed"] = computed = np.where(pure, getattr(ends, name), getattr(flash, name)) / scale
        miss = abs(computed - printed[name] / scale).to_numpy().max()
        claims.add(
            f"Table 4: every {heading}, largest difference", "within 0.001, its last digit", f"{miss:.5f}", miss < 1e-3
        )
    panels = [
        _diagram(pair, T, 0.03, "= 0.03", _markers(rows.assign(role="fitted", source="Table 4")))
        for T, rows in printed.groupby("T")
    ]
    return [
        Table(
            "table-4",
            "Table 4. R13B1 + R12 with k12 = 0.03: the fractions of R13B1. None of it is measured.",
            frame,
            frame.round(4),
        ),
        Chart("fig-7", "Fig. 7. The prediction for R13B1 + R12.", panels, 3),
    ]
