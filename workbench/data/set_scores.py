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
_FAR = 3.0  # times the others' usual deviation
_REACH = 0.25  # of the others' range of T: further beyond it, the model may as well be at fault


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


def times_the_others(misses: Array, sources: Array, T: Array, source: str) -> float:
    """How many times the others' usual RMS deviation a source has, if that is far more. Otherwise 0.

    Only a source whose temperatures the others cover can be said to disagree with them.
    """
    usable = np.isfinite(misses)
    squares = pd.Series(misses[usable] ** 2).groupby(sources[usable])
    rms = np.sqrt(squares.mean())
    if source not in rms or len(rms) <= _FEWEST_OTHERS or squares.size()[source] < _FEWEST_ROWS:
        return 0.0
    of_others = T[usable & (sources != source)]
    reach = _REACH * np.ptp(of_others) + 1
    is_covered = of_others.min() - reach <= np.median(T[sources == source]) <= of_others.max() + reach
    usual = rms.drop(source).median()
    ratio = rms[source] / usual if usual > 1e-9 * max(rms.max(), 1) else 0.0
    return float(ratio) if is_covered and ratio > _FAR else 0.0
