"""Deviations of calculated values from data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.quantities import QUANTITIES, TWO_LIQUIDS, Array
from workbench.results import Deviations, FitResult


def percent(calculated: Array, data: Array) -> Array:
    """100 (calculated − data)/|data|, and NaN where the datum is zero.

    >>> percent(np.array([-99.0, 1.0]), np.array([-100.0, 0.0])).tolist()
    [1.0, nan]
    """
    return 100 * (calculated - data) / np.where(data == 0, np.nan, abs(data))


def summarise(calculated: Array, data: Array, tolerance: float | None = None) -> Deviations:
    """Statistics over the rows that have a datum. Those that the model could not calculate count as failed."""
    calculated, data = calculated[np.isfinite(data)], data[np.isfinite(data)]
    relative = percent(calculated, data)
    measures: dict[str, float] = {}
    for suffix, values in (("_percent", relative), ("", calculated - data)):
        values = values[np.isfinite(values)]
        values = values if values.size else np.array([np.nan])
        size = abs(values)
        found = {"aad": size.mean(), "bias": values.mean(), "rms": np.sqrt((size * size).mean()), "max": size.max()}
        measures |= {name + suffix: float(value) for name, value in found.items()}
    within = None if tolerance is None else int((abs(relative) <= tolerance).sum())
    return Deviations(n=len(data), n_failed=int((~np.isfinite(calculated)).sum()), n_within=within, **measures)


def without_percentages(calculated: Array, data: Array, tolerance: float | None, span: float) -> Deviations:
    """For values whose zero is arbitrary. A tolerance is then a percentage of their range, `span`."""
    blank: dict[str, float | None] = {f"{name}_percent": np.nan for name in ("aad", "bias", "rms", "max")}
    within = None if tolerance is None else int((abs(calculated - data) <= tolerance / 100 * span).sum())
    return summarise(calculated, data).model_copy(update=blank | {"n_within": within})


def summarise_each(
    compared: Mapping[str, tuple[Array, Array]], rows: Array, tolerance: float | None
) -> dict[str, Deviations]:
    """Over some rows, from the calculated values and the data of each quantity."""
    scores = {}
    for name, (calculated, data) in compared.items():
        if name in QUANTITIES and QUANTITIES[name].has_free_zero:
            span = np.nanmax(data) - np.nanmin(data)
            scores[name] = without_percentages(calculated[rows], data[rows], tolerance, span)
        else:
            scores[name] = summarise(calculated[rows], data[rows], tolerance)
    return scores


def is_absolute(name: str, data: Array) -> bool:
    """Whether a property's deviations are shown in its unit."""
    if name == "B":
        return comes_near_zero(data)
    return name in QUANTITIES and (QUANTITIES[name].has_free_zero or is_zero_when_pure(name))


def is_zero_when_pure(name: str) -> bool:
    """As an excess property is."""
    return QUANTITIES[name].of_pair and not QUANTITIES[name].positive


def comes_near_zero(data: Array) -> bool:
    """Whether percentages would mislead, as for B around the Boyle temperature."""
    return bool(np.nanmin(data) * np.nanmax(data) <= 0 or np.nanmin(abs(data)) < 0.05 * np.nanmax(abs(data)))


def is_absolute_in(fit: FitResult, name: str) -> bool:
    """The same for one quantity of a fit."""
    return is_absolute(name, fit.points[name].to_numpy())


def mean_percent(name: str, scores: Deviations, data: pd.Series) -> float:
    """A quantity's mean deviation in percent. Where it can be zero, that is of its range or of its mean magnitude."""
    if QUANTITIES[name].has_free_zero:
        return float(100 * scores.aad / (data.max() - data.min() or np.nan))
    if name in TWO_LIQUIDS:  # or the least solubilities, which have the fewest digits, would decide
        return 100 * scores.aad
    if not QUANTITIES[name].positive:
        return float(100 * scores.aad / (data.abs().mean() or np.nan))
    return scores.aad_percent
