"""The T-x diagram of two liquids, with the vapour where they boil."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, group_labels
from workbench.data.rows import column_of, evenly
from workbench.equilibrium.consolute import consolute_points
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.stable_mixture import stable
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.figures.chart import Chart, Panel, Series, in_a_grid
from workbench.figures.display import Display
from workbench.figures.markers import row_markers
from workbench.measurements.binary_liquid.states import pressures_in
from workbench.measurements.lle.residuals import COMPOSITIONS
from workbench.measurements.vle.figures import envelope
from workbench.measurements.vle.sections import three_phase_lines
from workbench.predictors.pair import Pair, pair_of
from workbench.quantities import ATM, Array
from workbench.results import FitResult

_MARGIN, _REACH = 10.0, 60.0  # K beyond the rows: that are always drawn; and up to a consolute point or a boiling point
_STATES, _MOST_CURVES = 80, 5
_SMALL = 0.03  # a solubility that needs a logarithmic axis
_COMPRESSED = 1e6  # Pa: a range of P that may change the liquids


def _upright(points: pd.DataFrame) -> str:
    """P only where that is what was varied."""
    P = pd.Series(column_of(points, "P"))
    return "P" if P.max() - P.min() > _COMPRESSED and P.nunique() > points["T"].round().nunique() else "T"


def rows_alone(points: pd.DataFrame, shown: Display) -> Panel:
    upright = _upright(points)
    height = shown(upright, points[upright].to_numpy())
    markers = [one for name in COMPOSITIONS for one in row_markers(points, column_of(points, name), height)]
    return Panel("x₁ [mol/mol]", shown.axis(upright), markers, xlim=(0, 1))


def diagram(fit: FitResult, shown: Display) -> Chart:
    pair, points, names = pair_of(fit), fit.points, [fluid.name for fluid in fit.fluids]
    panel = replace(rows_alone(points, shown), xlabel=f"x of {names[0]} [mol/mol]")
    caption = f"The two liquids of {' + '.join(names)}: the rows, and the fitted {models.in_print(fit.model)} as lines."
    if _upright(points) == "P":
        lines, further = _at_each_T(pair, points, shown), list[Series]()
    else:
        lines, further, P = _against_T(pair, points, shown)
        caption += f" The vapour is the model's, at {shown.amount('P', P)}." if len(further) > 1 else ""
    panels = [replace(panel, series=[*lines, *further, *panel.series])]

    measured = points.reindex(columns=COMPOSITIONS).to_numpy()
    for name, is_first in zip(names, (True, False), strict=True):
        if np.nanmin(solubilities := measured if is_first else 1 - measured) < _SMALL:
            series = [replace(one, x=np.asarray(one.x) if is_first else 1 - np.asarray(one.x)) for one in lines]
            series += [replace(one, x=np.asarray(one.x) if is_first else 1 - np.asarray(one.x)) for one in panel.series]
            limits = np.nanmin(solubilities) / 3, min(3 * np.nanmax(solubilities[solubilities < 10 * _SMALL]), 1)
            panels.append(Panel(f"solubility of {name} [mol/mol]", panel.ylabel, series, xlim=limits, xlog=True))
    return in_a_grid("two-liquids", caption, panels)


def _binodal(liquids: Liquids, height: Array, label: str, colour: int | None = None) -> list[Series]:
    """Both ends of every gap, so that a further one shows. A line is broken where one gap becomes two."""
    gaps = gaps_of(liquids)
    in_order = np.take_along_axis(gaps.ends, np.argsort(gaps.ends[:1], axis=1), axis=1).reshape(-1, len(height))
    breaks = np.flatnonzero(np.diff(gaps.number)) + 1
    lines, height = np.insert(fraction(in_order), breaks, np.nan, axis=1), np.insert(height, breaks, np.nan)
    return [Series(x1, height, label, "solid", colour=colour) for x1 in lines if np.isfinite(x1).any()]


def _at_each_T(pair: Pair, points: pd.DataFrame, shown: Display) -> list[Series]:
    labels, P = (
        group_labels(points["T"].to_numpy(), ISOTHERM_GAP),
        np.linspace(points["P"].min(), points["P"].max(), _STATES),
    )
    series = []
    for colour, label in enumerate(evenly(labels.max() + 1, _MOST_CURVES)):
        T = points["T"][labels == label].mean()
        liquids = Liquids.at(pair.mixture, pair.values, T, P, P.shape)
        series += _binodal(liquids, shown("P", P), shown.amount("T", T), colour)
    return series


def _against_T(pair: Pair, points: pd.DataFrame, shown: Display) -> tuple[list[Series], list[Series], float]:
    """The liquids' lines; those of the consolute points and the vapour; and the P that they are at."""
    mixture, values, low, high = pair.mixture, pair.values, points["T"].min(), points["T"].max()
    P = float(points.reindex(columns=["P"])["P"].fillna(ATM).median())

    def liquids(T: Array) -> Liquids:
        return Liquids(mixture, values, T, np.fmax(P, pressures_in({"T": T}, mixture.fluids)))

    consolute = consolute_points(liquids, np.linspace(max(low - _REACH, low / 2), high + _REACH, _STATES))
    top, further = max([high + _MARGIN, *(point.T for point in consolute if point.is_upper)]), []
    bottom = min([low - _MARGIN, *(point.T for point in consolute if not point.is_upper)])
    if all(fluid.has_critical_constants for fluid in mixture.fluids):
        (isobar,) = stable(mixture).trace(values, "P", np.array([P]))
        for line in three_phase_lines(isobar)[:1]:
            if high - _MARGIN < line.T < high + _REACH:
                top, x1 = max(line.T, high), np.sort([line.x1_alpha, line.x1_beta, line.y1])
                further.append(envelope(isobar, shown("T", isobar.states.T), "boiling", "dashed"))
                further.append(Series(x1, shown("T", np.full(3, line.T)), "three phases", "dotted", "|"))
    if drawn := [point for point in consolute if top >= point.T]:
        x1, T = np.array([(point.x1, point.T) for point in drawn]).T
        further.append(Series(x1, shown("T", T), "model's consolute point", marker="*"))

    shares = (1 - np.cos(np.linspace(0, np.pi, _STATES))) / 2  # close together at the ends, where a gap may close
    T = bottom + (top - bottom) * np.clip(shares, 1e-6, 1 - 1e-6)
    return _binodal(liquids(T), shown("T", T), "two liquids"), further, P
