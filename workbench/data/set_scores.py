"""Each data set's deviations, and the source that disagrees with the others."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.data.deviations import summarise_each
from workbench.data.rows import column_of
from workbench.data.sets import data_sets
from workbench.quantities import Array
from workbench.results import SetScore, Verdict

_FEWEST_OTHERS, _FEWEST_ROWS = 2, 3
FAR = 3.0  # times the others' usual deviation: a source that has more disagrees with them
_REACH = 5.0  # K beyond the others' range
_ROUNDING = 1e-7  # of deviations in percent, or as the objective has them


def scored_sets(
    rows: pd.DataFrame,
    compared: Mapping[str, tuple[Array, Array]],
    tolerance: float | None,
    verdicts: Mapping[tuple[str, str], Verdict],
) -> list[SetScore]:
    """`compared` has the calculated values and the data by quantity, and `verdicts` go by source and measurement."""
    role = rows["role"].to_numpy() if "role" in rows else np.full(len(rows), "fitted")
    weight = np.where(role == "fitted", np.nan_to_num(column_of(rows, "weight"), nan=1), 0)
    states = {name: column_of(rows, name) for name in ("T", "P", "x1")}
    scores = []
    for data_set in data_sets(rows):
        every = data_set.positions
        own = next(part for part in (every[weight[every] > 0], every[role[every] != "pure"], every) if part.size)
        measured = {name: pair for name, pair in compared.items() if np.isfinite(pair[1][own]).any()}
        known = {name: values[own][np.isfinite(values[own])] for name, values in states.items()}
        score = SetScore(
            source=data_set.source,
            measurement=data_set.measurement,
            n=len(own),
            weight=float(f"{weight[own].mean():.12g}"),
            deviations=summarise_each(measured, own, tolerance),
            ranges={name: (values.min(), values.max()) for name, values in known.items() if values.size},
            consistency=verdicts.get((data_set.source, data_set.measurement), "no data"),
        )
        scores.append(score)
    return scores


def times_the_others(misses: Array, sources: Array, T: Array, source: str, least: float = 0.0) -> float:
    """How many times the others' usual RMS deviation a source has. `least` is a deviation that is usual in any case.

    Only its rows within the others' range of T count, since beyond that the model may as well be at fault.
    """
    is_own, is_other = np.isfinite(misses) & (sources == source), np.isfinite(misses) & (sources != source)
    of_others = np.sqrt(pd.Series(misses[is_other] ** 2).groupby(sources[is_other]).mean())
    if len(of_others) < _FEWEST_OTHERS:
        return 0.0
    is_own &= (T[is_other].min() - _REACH <= T) & (T[is_other].max() + _REACH >= T)
    if is_own.sum() < _FEWEST_ROWS:
        return 0.0
    return float(np.sqrt(np.mean(misses[is_own] ** 2)) / max(of_others.median(), least, _ROUNDING))
