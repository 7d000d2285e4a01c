"""Data rows as series: a shape and colour for each source, hollow where a row was left out."""

from collections.abc import Iterator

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
        for mask, fill in ((shown & ~left_out, "pale" if vapour else "full"), (shown & left_out, "hollow")):
            if mask.any():
                spread = None if bars is None else bars[mask]
                series.append(Series(x[mask], y[mask], "" if vapour else label, None, number, number, fill, spread))
    if (left_out & where).any():
        series.append(Series([], [], "hollow: not fitted", marker=0, fill="hollow"))
    return series


def crosses(x: Array, y: Array, label: str) -> list[Series]:
    return [Series(x, y, label, marker="x")] if len(x) else []
