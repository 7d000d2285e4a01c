"""The papers' deviation figure: data, and rival models as curves, against one model as the zero line."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import evenly
from workbench.figures.chart import Panel, Series
from workbench.figures.deviations import deviation_series
from workbench.figures.display import Display
from workbench.figures.markers import row_markers
from workbench.quantities import Array

_LINES = ("dashed", "dashdot", "dotted", "solid")
MOST_RIVALS = len(_LINES)
_MOST_CURVES = 9  # of all rivals together
_ROOM = 3.0  # times the rows' largest departure: further out, a rival's curve is cut off


class Scale(NamedTuple):
    """How departures from the baseline are shown: in percent of it, or else in a unit of this size."""

    label: str
    unit: float | None = None

    def __call__(self, differences: Array, baseline: Array) -> Array:
        if self.unit:
            return differences / self.unit
        return 100 * differences / np.where(baseline == 0, np.nan, abs(baseline))


def scale_of(symbol: str, subject: str, unit: tuple[float, str] | None = None, may_be_negative: bool = False) -> Scale:
    """`subject` names the property and fluid, and `unit` is a size with its symbol.

    >>> scale_of("B", "B of methane", may_be_negative=True).label
    'B of methane: 100 (B − B₀)/|B₀| [%]'
    """
    if unit:
        return Scale(f"{subject}: {symbol} − {symbol}₀ [{unit[1]}]", unit[0])
    if may_be_negative:
        return Scale(f"{subject}: 100 ({symbol} − {symbol}₀)/|{symbol}₀| [%]")
    return Scale(f"{subject}: 100 ({symbol}/{symbol}₀ − 1) [%]")


class Rival(NamedTuple):
    """Another model, at its own states. Each of its `branches` is the positions of one curve through them."""

    along: Array
    values: Array
    baseline: Array
    branches: list[Array] | None = None


def baseline_panel(
    points: pd.DataFrame | None,
    xlabel: str,
    scale: Scale,
    baseline: str,
    rivals: Mapping[str, Rival],
    pressures: Display | None = None,
) -> Panel:
    """Besides their labels, `points` have the columns along, data and baseline, and perhaps uncertainty and role.

    With `pressures`, which gives their unit, colours tell the pressures apart, and only shapes the sources.
    """
    most = _MOST_CURVES // max(len(rivals), 1)
    curves = [curve for i, (label, one) in enumerate(rivals.items()) for curve in _curves(label, one, scale, i, most)]
    if points is None:
        return Panel(xlabel, scale.label, curves, f"Zero line: {baseline}", zero=True)

    rows = points if "role" in points else points.assign(role="fitted")
    along, data, zero, stated = rows.reindex(columns=["along", "data", "baseline", "uncertainty"]).to_numpy(float).T
    departures = scale(data - zero, zero)
    if pressures:
        on_axis = rows.assign(T=along, calculated=zero, in_range=rows.get("in_range", True))
        markers = deviation_series(on_axis, departures, shown=Display({"P": pressures.unit("P")}))
    else:
        markers = row_markers(rows, along, departures, bars=scale(stated, zero) if np.isfinite(stated).any() else None)
    reach = _ROOM * np.nanmax(np.r_[0, abs(departures)])
    sizes = [abs(y[np.isfinite(y)]) for y in (np.ravel(curve.y) for curve in curves) if np.isfinite(y).any()]
    if sizes and min(size.min() for size in sizes) > reach:  # the rows lie on the zero line: show the nearest rival
        reach = _ROOM * min(size.max() for size in sizes)
    is_cut = reach > 0 and any((abs(np.nan_to_num(curve.y)) > reach).any() for curve in curves)
    heights = np.clip(np.concatenate([[0], departures, *(np.ravel(curve.y) for curve in curves)]), -reach, reach)
    limits = (np.nanmin(heights) - reach / 20, np.nanmax(heights) + reach / 20) if is_cut else None
    return Panel(xlabel, scale.label, [*curves, *markers], f"Zero line: {baseline}", zero=True, ylim=limits)


def _curves(label: str, rival: Rival, scale: Scale, number: int, most: int) -> Iterator[Series]:
    departures = scale(rival.values - rival.baseline, rival.baseline)
    branches = [np.arange(len(departures))] if rival.branches is None else rival.branches
    long = [branch for branch in branches if len(branch) > 1]
    for branch in (long[i] for i in evenly(len(long), most)):
        own = branch[np.argsort(rival.along[branch], kind="stable")]
        yield Series(rival.along[own], departures[own], label, _LINES[number % len(_LINES)])
    if not long:  # no two rows lie on one curve
        yield Series(rival.along, departures, label, marker="_+x1"[number % len(_LINES)])
