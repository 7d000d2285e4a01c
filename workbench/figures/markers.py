"""Data rows as series: a shape and colour for each source, hollow where a row was left out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.figures.chart import Row, Series, source_label
from workbench.quantities import Array

_MOST_SOURCES, _MOST_NAMED = 30, 3000
MOST_CURVES = 9  # as many as there are colours


def bars_explained(bars: Array) -> str:
    """What a caption ends with if any row has an uncertainty."""
    return " Bars are the data's standard uncertainties." if np.isfinite(bars).any() else ""


def sources_of(points: pd.DataFrame) -> Iterator[tuple[int, str, Array]]:
    """Each source's number, label and rows. Past 30 sources, a legend would be useless, and kinds stand for them."""
    keys = ["source", "kind"] if points["source"].nunique() <= _MOST_SOURCES else ["kind"]
    for number, (key, index) in enumerate(points.groupby(keys, sort=False).indices.items()):
        mask = np.zeros(len(points), bool)
        mask[index] = True
        yield number, source_label(*key) if isinstance(key, tuple) else source_label("many sources", key), mask


def row_markers(
    points: pd.DataFrame,
    x: Array,
    y: Array,
    where: Array | bool = True,
    bars: Array | None = None,
    vapour: bool = False,
) -> list[Series]:
    """Markers for a fit's rows."""
    left_out = ~points["role"].isin(["fitted", "pure"]).to_numpy()
    series = []
    for number, label, own in sources_of(points):
        shown = own & where & np.isfinite(x) & np.isfinite(y)
        for mask, fill in ((shown & ~left_out, "pale" if vapour else "full"), (shown & left_out, "hollow")):
            if mask.any():
                uncertainty = None if bars is None else bars[mask]
                markers = Series(x[mask], y[mask], "" if vapour else label, None, number, number, fill, uncertainty)
                series.append(replace(markers, rows=rows_of(points, mask)))
    if (left_out & where).any():
        series.append(Series([], [], "not fitted", marker=0, fill="hollow"))
    return series


def rows_of(points: pd.DataFrame, chosen: Array) -> list[Row]:
    """The names of these rows, for whoever points at their markers."""
    own = points.iloc[chosen] if len(points) <= _MOST_NAMED else points.iloc[:0]
    roles = own["role"] if "role" in own else ["fitted"] * len(own)
    return [
        Row(file, line, f"{file}, line {line}" + ("" if role == "fitted" else f" ({role})"))
        for file, line, role in zip(own["file"], own["line"].tolist(), roles, strict=True)
    ]


def by_curve(
    points: pd.DataFrame, x: Array, y: Array, curves: Sequence[tuple[str, Array]], bars: Array | None = None
) -> list[Series]:
    """A fit's rows with a colour for each of these isotherms or isobars, and a shape for each source."""
    elsewhere = ~np.any([own for _, own in curves], axis=0)  # drawn first, so that they hide no others
    series = [replace(one, label="", colour=None) for one in row_markers(points, x, y, elsewhere, bars)]
    for colour, (label, own) in enumerate(curves):
        series += [replace(one, label="", colour=colour) for one in row_markers(points, x, y, own, bars)]
        series.append(Series([], [], label, "solid", colour=colour))
    return series + [replace(one, x=[], y=[], colour=None, rows=()) for one in row_markers(points, x, y)]


def phase_keys() -> list[Series]:
    return [Series([], [], "liquid, x", marker=0), Series([], [], "vapour, y", marker=0, fill="pale")]


def crosses(x: Array, y: Array, label: str) -> list[Series]:
    return [Series(x, y, label, marker="x")] if len(x) else []
