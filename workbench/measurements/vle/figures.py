"""Figures of a fit to vapour-liquid equilibrium: phase diagrams and deviations."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, is_pure
from workbench.data.sets import is_mostly_isobaric
from workbench.equilibrium.interface import Curve, following_T, has_several_minima, main_parameters
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.figures.chart import Chart, Panel, Series, in_a_grid
from workbench.figures.display import Display
from workbench.figures.markers import MOST_CURVES, by_curve, crosses, phase_keys, row_markers, sources_of
from workbench.figures.names import symbol_of
from workbench.figures.numbers import with_error
from workbench.measurements.vle.sections import Section, sections, three_phase_lines
from workbench.predictors.pair import equilibrium_uncertainties, mixture_of
from workbench.quantities import Array
from workbench.regression.propagation import student
from workbench.results import FitResult, values_of

_BEYOND_THREE_PHASES = 0.25  # of the height of a diagram: how far the two liquids are drawn
_OF_MODELS = [("solid", None), ("dashed", 1), ("dashdot", 2), ("dotted", 3)]  # lines and colours
_WIDE = 10  # the highest P of several isotherms over the lowest, which calls for a logarithmic axis


def envelope(curve: Curve, height: Array, label: str, line: str = "solid", colour: int | None = None) -> Series:
    """The bubble and dew lines of a curve, as one series."""
    return Series(np.r_[curve.states.x1, curve.states.y1], np.r_[height, height], label, line, colour=colour)


def _fitted_label(fit: FitResult) -> str:
    mixture = mixture_of(fit)
    if has_several_minima(mixture):  # too many digits for a legend, and entangled
        return models.in_print(fit.model)
    words = [models.in_print(fit.model)]
    for name in main_parameters(mixture):
        value = "(T)" if name in following_T(mixture) else f" = {with_error(fit.parameters[name])[0]}"
        words.append(symbol_of(name) + value.replace("-", "−"))
    return ", ".join(words)


def _uncorrected_label(fit: FitResult) -> str:
    mixture = mixture_of(fit)
    names = main_parameters(mixture)
    return f"{' = '.join(map(symbol_of, names))} = {mixture.parameters[names[0]].default:g}"


def _band(fit: FitResult, section: Section) -> list[Series]:
    """The 95 % band of the bubble line, if the fit has errors."""
    states, line = section.curve.states, section.height(section.curve.states)
    if len(section.levels) > 1 or not len(line) or not any(parameter.interval for parameter in fit.parameters.values()):
        return []
    drawn = abs(states.x1 - states.y1) + abs(np.gradient(line)) > 0  # every state but the gaps between branches
    given = {section.held: np.full(drawn.sum(), section.levels[0]), "x1": states.x1[drawn]}
    uncertainty = np.full(len(line), np.nan)
    uncertainty[drawn] = getattr(equilibrium_uncertainties(fit, given), section.upright)
    is_unbounded = uncertainty > getattr(states, section.upright)  # at a critical point, the line turns back
    uncertainty[is_unbounded] = np.nan
    band = student(fit.statistics.degrees_of_freedom) * uncertainty / section.shown.unit(section.upright).scale
    return [Series(states.x1, line, "95 % band", band=band)]


def _special_markers(section: Section) -> list[Series]:
    kinds = (
        (section.curve.azeotropes, "model's azeotrope", "|"),
        (section.curve.critical_points, "model's critical point", "*"),
    )
    return [
        Series(states.x1, section.height(states), label, marker=marker)
        for states, label, marker in kinds
        if len(states.x1)
    ]


def _gaps(fit: FitResult, section: Section) -> list[Series]:
    """Each three-phase line; and the two liquids on its other side, which is the colder one or that of higher P."""
    series, upright = [], getattr(section.curve.states, section.upright)
    for line in three_phase_lines(section.curve):
        level, x1 = getattr(line, section.upright), np.sort([line.x1_alpha, line.x1_beta, line.y1])
        series.append(Series(x1, section.shown(section.upright, np.full(3, level)), "three phases", "dotted", "|"))
        if len(section.levels) == 1:
            reach = _BEYOND_THREE_PHASES * (np.nanmax(upright) - np.nanmin(upright))
            beyond = level + np.linspace(0, -reach if section.is_isobar else reach, 12)
            T, P = (beyond, line.P) if section.is_isobar else (line.T, beyond)
            ends = gaps_of(Liquids.at(mixture_of(fit), values_of(fit), T, P, beyond.shape)).one()
            height = section.shown(section.upright, beyond)
            series += [Series(fraction(end), height, "two liquids", "dashdot") for end in ends]
    return series


def _data_markers(points: pd.DataFrame, height: Array, shown: Array) -> list[Series]:
    x1 = points["x1"].to_numpy()
    mixed = shown & ~is_pure(x1)
    series = row_markers(points, x1, height, shown)
    if "y1" in points:
        series += row_markers(points, points["y1"].to_numpy(), height, mixed, vapour=True)
        for number, label, own in sources_of(points):  # a source of dew points alone needs its key too
            if (own & shown).any() and np.isnan(x1[own & shown]).all():
                series.append(Series([], [], label, marker=number, colour=number))
        series += phase_keys()
    unsolved = mixed & ~points["ok"].to_numpy()
    return series + crosses(_composition(points)[unsolved], height[unsolved], "no solution")


def _composition(points: pd.DataFrame) -> Array:
    """x1; or y1, for a dew point."""
    x1 = points["x1"].to_numpy()
    return np.where(np.isnan(x1), column_of(points, "y1"), x1)


def _vertical_limits(section: Section, curves: list[Series], data: Array) -> tuple[float, float] | None:
    """Limits around the data, where the model's curves run so far beyond them that they would be lost."""
    low, high = data.min(), data.max()
    if section.is_isobar:
        line = section.height(section.curve.states)
        is_far = len(line) and np.nanmax(line) - np.nanmin(line) > 5 * (high - low) + 30
        return (low - 15, high + 15) if is_far else None
    unit = section.shown.unit("P")
    low, high = unit.to_si(low), unit.to_si(high)
    is_far = any(np.nanmax(np.r_[0, unit.to_si(np.asarray(curve.y))]) > 3 * high for curve in curves)
    return (unit.from_si(0 if len(section.levels) == 1 else low / 1.5), unit.from_si(1.5 * high)) if is_far else None


def _diagram(fit: FitResult, section: Section) -> Panel:
    contrast = section.contrast
    curves = [envelope(section.curve, section.height(section.curve.states), _fitted_label(fit))]
    if contrast:
        curves.append(envelope(contrast, section.height(contrast.states), _uncorrected_label(fit), "dashed"))
    return _with_rows(fit, section, curves, [*_band(fit, section), *_gaps(fit, section), *_special_markers(section)])


def _with_rows(fit: FitResult, section: Section, curves: list[Series], further: list[Series]) -> Panel:
    points = fit.points
    height = section.height(points)
    P = points["P"].to_numpy()[section.rows]
    is_wide = P.max() > _WIDE * P.min() and section.shown.counts_from_zero("P")
    richest = np.nanmax(points.reindex(columns=["x1", "y1"]).to_numpy()[section.rows])
    return Panel(
        f"x, y of {fit.fluids[0].name} [mol/mol]",
        section.shown.axis(section.upright),
        [*curves, *further, *_data_markers(points, height, section.rows)],
        section.title,
        log=len(section.levels) > 1 and not section.is_isobar and is_wide,
        xlim=(0, 1 if richest > 0.1 else 1.5 * richest),
        ylim=_vertical_limits(section, curves, height[section.rows]),
    )


def phase_diagrams(fit: FitResult, drawn: list[Section]) -> Chart:
    kinds = " and ".join(dict.fromkeys("T-x-y" if section.is_isobar else "P-x-y" for section in drawn))
    caption = f"{kinds} diagram of {' + '.join(fluid.name for fluid in fit.fluids)}: the fit"
    caption += f", and {_uncorrected_label(fit)} for contrast." if any(one.contrast for one in drawn) else "."
    if any(len(section.levels) > 1 for section in drawn):
        caption += " A panel with a range has several curves, of which the first and last are at its ends."
    return in_a_grid("phase-diagram", caption, [_diagram(fit, section) for section in drawn])


def several_models(fits: Mapping[str, FitResult], shown: Display) -> list[Chart]:
    chosen, panels = next(iter(fits.values())), []
    for of_each in zip(*(sections(fit, shown, with_contrast=False) for fit in fits.values()), strict=True):
        curves = [
            envelope(section.curve, section.height(section.curve.states), models.in_print(label), *look)
            for label, section, look in zip(fits, of_each, _OF_MODELS, strict=False)
        ]
        panels.append(_with_rows(chosen, of_each[0], curves, []))
    caption = f"The diagram of {' + '.join(fluid.name for fluid in chosen.fluids)}, with the leading models."
    return [in_a_grid("models", caption, panels)] if panels else []


def deviation_chart(fit: FitResult, drawn: list[Section]) -> Chart:
    points, panels = fit.points, []
    curves = [(section.title, section.rows) for section in drawn] if 1 < len(drawn) <= MOST_CURVES else []
    x1, is_dew = _composition(points), points["x1"].isna().to_numpy()
    letter = "x, or a dew point's y," if is_dew.any() else "x"
    labels = {
        "P": "100 (P(fit) − P)/P [%]",
        "T": "T(fit) − T [K]",
        "x1": "x(fit) − x [mol/mol]",
        "y1": "y(fit) − y [mol/mol]",
    }
    if is_mostly_isobaric(points):
        labels = {"T": labels["T"]} | labels
    for name in [name for name in labels if name in fit.statistics.deviations]:
        miss = points["P_deviation_percent"] if name == "P" else points[f"{name}_calculated"] - points[name]
        lost = (miss.isna() & points[name].notna()).to_numpy() & ~is_pure(x1)
        lost &= ~is_dew | (name in ("P", "T"))
        series = by_curve(points, x1, miss.to_numpy(), curves) if curves else row_markers(points, x1, miss.to_numpy())
        series += crosses(x1[lost], 0 * x1[lost], "no solution")
        panels.append(Panel(f"{letter} of {fit.fluids[0].name} [mol/mol]", labels[name], series, zero=True))
    given = "T and P" if fit.objective == "x" else "T and x"
    caption = f"Deviations. P is calculated at the measured T and x, and x at the measured T and P; y at {given}."
    return in_a_grid("deviations", caption, panels)


def special_points(drawn: list[Section], shown: Display) -> pd.DataFrame:
    rows = [
        {"point": name, shown.axis("T"): shown("T", T), shown.axis("P"): shown("P", P), "x1": round(x1, 4)}
        for section in drawn
        for name, states in (("azeotrope", section.curve.azeotropes), ("critical point", section.curve.critical_points))
        for T, P, x1 in zip(states.T, states.P, states.x1, strict=True)
    ]
    for line in (line for section in drawn for line in three_phase_lines(section.curve)):
        state = {"point": "three phases", shown.axis("T"): shown("T", line.T), shown.axis("P"): shown("P", line.P)}
        rows.append(state | {"x1_alpha": line.x1_alpha, "x1_beta": line.x1_beta, "y1": round(line.y1, 4)})
    return pd.DataFrame(rows).round({shown.axis("P"): 12})  # or a gauge pressure of 0 would show its rounding


def rows_alone(data: Dataset, shown: Display) -> Panel:
    """The phase diagram of rows that have not been fitted."""
    rows = data.rows.assign(role="fitted")
    upright = "T" if is_mostly_isobaric(rows) else "P"
    height, (x1, y1) = shown(upright, rows[upright].to_numpy()), rows.reindex(columns=["x1", "y1"]).to_numpy().T
    series = row_markers(rows, x1, height) + row_markers(rows, y1, height, vapour=True)
    keys = phase_keys() if np.isfinite(y1).any() else []
    return Panel("x₁, y₁ [mol/mol]", shown.axis(upright), series + keys, xlim=(0, 1))
