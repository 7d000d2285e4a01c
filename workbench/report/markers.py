"""Data rows as series: a shape and colour for each source, hollow where a row was left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.quantities import Array
from workbench.report.charts import Series, source_label

_MOST_SOURCES = 30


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
    left_out = points["role"].isin(["out of range", "excluded"]).to_numpy()
    series = []
    for number, label, own in sources_of(points):
        shown = own & where & np.isfinite(x) & np.isfinite(y)
        base = Series([], [], "" if vapour else label, marker=number, colour=number, fill="pale" if vapour else "full")
        for mask, style in (
            (shown & ~left_out, base),
            (shown & left_out, replace(base, fill="hollow", label=base.label and f"{label}, not fitted")),
        ):
            if mask.any():
                series.append(replace(style, x=x[mask], y=y[mask], bars=None if bars is None else bars[mask]))
    return series


def crosses(x: Array, y: Array, label: str) -> list[Series]:
    return [Series(x, y, label, marker="x")] if len(x) else []
