"""Rows of vapour-liquid equilibrium that show a gap. Across it, T, P and y do not change with x."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, evenly, is_pure
from workbench.data.sets import data_sets
from workbench.equilibrium.logits import logit
from workbench.quantities import Array

#: Under an ideal vapour, Δ ln(y₁/y₂) over Δ ln(x₁/x₂) is the liquid's mean stability S: 1 if it is ideal, and 0 if it
#: splits. These are the S that counts as 0, and the least range of ln(x₁/x₂) over which it must.
_FLAT, _WIDE = 0.015, 1.5
_LEVEL = 0.04  # in ln P: how far the ends of a gap may differ
#: Without y, only a far more level P tells a gap from an azeotrope, on a curve that is not level elsewhere.
_LEVEL_WITHOUT_Y, _WIDE_WITHOUT_Y, _RISE = 0.002, 2.5, 0.1
_KELVIN_PER_LN_P = 30.0
_MOST_ROWS = 150  # of a curve, that are looked at


def across_a_gap(rows: pd.DataFrame) -> Array:
    found, x1, y1 = np.zeros(len(rows), bool), column_of(rows, "x1"), column_of(rows, "y1")
    height = np.log(rows["P"].to_numpy()) - rows["T"].to_numpy() / _KELVIN_PER_LN_P
    for data_set in data_sets(rows):
        for curve in data_set.curves:
            own = data_set.positions[curve.positions]
            own = own[np.isfinite(x1[own]) & ~is_pure(x1[own])]
            own = own[np.argsort(x1[own], kind="stable")][evenly(len(own), _MOST_ROWS)]
            found[own] = _flat(logit(x1[own]), logit(y1[own]), height[own])
    return found


def _flat(liquid: Array, vapour: Array, height: Array) -> Array:
    """The rows that lie in some flat run. They are in the order of `liquid`, which like `vapour` is a logit."""
    found = np.zeros(len(liquid), bool)
    for first in range(len(liquid) - 1):
        width, level = liquid[first:] - liquid[first], _ranges(height[first:])
        with_y = (width >= _WIDE) & (_ranges(vapour[first:]) < _FLAT * width) & (level < _LEVEL)
        without_y = (width >= _WIDE_WITHOUT_Y) & (level < _LEVEL_WITHOUT_Y) & (np.arange(len(width)) > 1)
        is_end = with_y | (without_y & np.isnan(vapour[first]) & (np.ptp(height) > _RISE))
        if is_end.any():
            found[first : first + np.flatnonzero(is_end)[-1] + 1] = True
    return found


def _ranges(values: Array) -> Array:
    """The range of the values up to each."""
    return np.maximum.accumulate(values) - np.minimum.accumulate(values)
