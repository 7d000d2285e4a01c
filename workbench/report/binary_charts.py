"""Figures of a binary fit: phase diagrams, deviations, and the objective against k12."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.datasets.dataset import evenly, isobar_labels, isotherm_labels
from workbench.equilibrium import newton, solver
from workbench.equilibrium.mixture import Curve, Mixture
from workbench.fitting.binary import is_isobaric
from workbench.fitting.objectives import EquilibriumObjective
from workbench.quantities import Array
from workbench.report.charts import Chart, Panel, Series
from workbench.report.markers import crosses, row_markers
from workbench.report.wording import with_error
from workbench.results import FitResult, values_of
from workbench.validation.predictions import equilibrium_spread, mixture_of, student

_MOST_PANELS = 12
OBJECTIVES = {
    "x": "D = Σ(x_cal − x_exp)²",
    "pressure": "Σ(P_cal/P_exp − 1)²",
    "likelihood": "χ² of T, P, x and y",
}


@dataclass
class Section:
    """One isotherm or isobar of a fit."""

    is_isobar: bool
    value: float
    rows: Array
    curve: Curve

    @property
    def title(self) -> str:
        return f"{self.value / 1e6:.4g} MPa" if self.is_isobar else f"{self.value:.2f} K"


def sections(fit: FitResult) -> list[Section]:
    """The isotherms or isobars to draw. Scattered rows are drawn around a few isotherms that cross them."""
    points, mixture, is_isobar = fit.points, mixture_of(fit), is_isobaric(*fit.points[["T", "P"]].to_numpy().T)
    held = points["P" if is_isobar else "T"].to_numpy()
    labels = isobar_labels(held) if is_isobar else isotherm_labels(held)
    if labels is None:
        masks = [abs(held - T) < 0.25 for T in np.unique(np.quantile(held, [0.1, 0.5, 0.9], method="nearest"))]
    else:
        names = np.unique(labels[points["role"].to_numpy() != "pure"])
        masks = [labels == name for name in names[evenly(len(names), _MOST_PANELS)]]
    trace = mixture.isobar if is_isobar else mixture.isotherm
    return [Section(is_isobar, value, mask, trace(value)) for mask in masks for value in [float(held[mask].mean())]]


def envelope(curve: Curve, is_isobar: bool, label: str, line: str = "solid", colour: int | None = None) -> Series:
    """The bubble and dew lines of a curve, as one series."""
    states = curve.states
    height = states.T if is_isobar else states.P / 1e6
    return Series(np.r_[states.x1, states.y1], np.r_[height, height], label, line, colour=colour)


def _diagram(fit: FitResult, section: Section) -> Panel:
    points, is_isobar, states = fit.points, section.is_isobar, section.curve.states
    unit, variable = (1, newton.T) if is_isobar else (1e6, newton.P)
    height, x1 = points["T" if is_isobar else "P"].to_numpy() / unit, points["x1"].to_numpy()
    plain = Mixture(fit.fluids, fit.model, k12=0.0)
    label = "k12(T), fitted" if fit.options.T_ref else f"k12 = {with_error(fit.parameters['k12'])[0]}"
    series = [
        envelope(section.curve, is_isobar, label),
        envelope((plain.isobar if is_isobar else plain.isotherm)(section.value), is_isobar, "k12 = 0", "dashed"),
    ]
    line = (states.T if is_isobar else states.P) / unit
    if fit.parameters["k12"].interval and len(line):
        problem, held = solver.BUBBLE_T if is_isobar else solver.BUBBLE_P, np.full(len(line), section.value)
        drawn = abs(states.x1 - states.y1) + abs(np.gradient(line)) > 0  # every state but the gaps between branches
        spread = np.full(len(line), np.nan)
        spread[drawn] = equilibrium_spread(fit, problem, held[drawn], states.x1[drawn])[variable]
        series.append(
            Series(states.x1, line, "95 % band", band=student(fit.statistics.degrees_of_freedom) * spread * line)
        )
    for special, name, marker in (
        (section.curve.azeotropes, "model's azeotrope", "|"),
        (section.curve.critical_points, "model's critical point", "*"),
    ):
        series += [Series(special.x1, (special.T if is_isobar else special.P) / unit, name, marker=marker)] * bool(
            len(special.x1)
        )
    series += row_markers(points, x1, height, section.rows)
    richest = x1[section.rows].max()
    if "y1" in points:
        y1 = points["y1"].to_numpy()
        series += row_markers(points, y1, height, section.rows & (x1 % 1 != 0), vapour=True)
        series += [Series([], [], "pale: vapour", marker=0, fill="pale")]
        richest = np.nanmax([richest, *y1[section.rows]])
    unsolved = section.rows & ~points["ok"].to_numpy() & (x1 % 1 != 0)
    series += crosses(x1[unsolved], height[unsolved], "no solution")

    low, high = height[section.rows].min(), height[section.rows].max()
    limits = None
    if is_isobar and len(line) and np.nanmax(line) - np.nanmin(line) > 5 * (high - low) + 30:
        limits = low - 15, high + 15
    elif not is_isobar and any(np.nanmax(np.r_[0, one.y]) > 3 * high for one in series[:2]):
        limits = 0, 1.5 * high
    xlabel = f"x, y of {fit.fluids[0].name} [mol/mol]"
    return Panel(
        xlabel,
        "T [K]" if is_isobar else "P [MPa]",
        series,
        section.title,
        xlim=(0, 1 if richest > 0.1 else 1.5 * richest),
        ylim=limits,
    )


def phase_diagrams(fit: FitResult, drawn: list[Section]) -> Chart:
    kind = "T-x-y" if drawn[0].is_isobar else "P-x-y"
    caption = f"{kind} diagram of {' + '.join(fluid.name for fluid in fit.fluids)}: the fit, and k12 = 0 for contrast."
    if missing := int((~np.any([section.rows for section in drawn], axis=0)).sum()):
        caption += f" {missing} rows lie elsewhere, and are not drawn here."
    return Chart(
        "phase-diagram", caption, [_diagram(fit, section) for section in drawn], 2 if len(drawn) in (2, 4) else 3
    )


def deviation_chart(fit: FitResult) -> Chart:
    points, panels = fit.points, []
    x1 = points["x1"].to_numpy()
    labels = {
        "P": "100 (P(fit) − P)/P [%]",
        "T": "T(fit) − T [K]",
        "x1": "x(fit) − x [mol/mol]",
        "y1": "y(fit) − y [mol/mol]",
    }
    for name in [name for name in labels if name in fit.statistics.deviations]:
        miss = points["P_deviation_percent"] if name == "P" else points[f"{name}_calculated"] - points[name]
        lost = (miss.isna() & points[name].notna()).to_numpy() & (x1 % 1 != 0)
        series = row_markers(points, x1, miss.to_numpy()) + crosses(x1[lost], 0 * x1[lost], "no solution")
        panels.append(Panel(f"x of {fit.fluids[0].name} [mol/mol]", labels[name], series, zero=True))
    given = "T and P" if fit.objective == "x" else "T and x"
    caption = f"Deviations. P is calculated at the measured T and x, and x at the measured T and P; y at {given}."
    return Chart("deviations", caption, panels, 2 if len(panels) in (2, 4) else 3)


def objective_chart(fit: FitResult) -> Chart:
    rows, k12 = fit.points[fit.points["role"] == "fitted"], fit.parameters["k12"]
    objective = EquilibriumObjective(fit.objective, mixture_of(fit)._cubic, fit.fluids, rows, fit.options.T_ref)
    trials = k12.value + max(5 * (k12.stderr or 0.004), 1e-5) * np.linspace(-1, 1, 31 if len(rows) < 2000 else 7)
    objective(values_of(fit))
    sums = (objective(values_of(fit) | {"k12": trials[:, None]}).residuals ** 2).sum(1)
    series = [
        Series(trials, sums, "objective", "solid"),
        Series([k12.value], [fit.statistics.sum_of_squares], "result", marker=0, colour=0),
    ]
    for end in (end for end in k12.interval or () if end is not None):
        series.append(Series([end, end], [sums.min(), sums.max()], "95 % interval", "dashed", colour=0))
    caption = "The objective against k12" + ", with its slope in T held" * bool(fit.options.T_ref) + "."
    caption += " The fit minimised Huber's loss, not this sum." * (fit.options.loss == "huber")
    return Chart("objective", caption, [Panel("k12", OBJECTIVES[fit.objective].replace("_", " "), series)])


def special_points(drawn: list[Section]) -> pd.DataFrame:
    rows = [
        {"point": name, "T [K]": T, "P [MPa]": P / 1e6, "x1": round(x1, 4)}
        for section in drawn
        for name, states in (("azeotrope", section.curve.azeotropes), ("critical point", section.curve.critical_points))
        for T, P, x1 in zip(states.T, states.P, states.x1, strict=True)
    ]
    return pd.DataFrame(rows)
