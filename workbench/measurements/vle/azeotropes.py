"""The azeotropes that the rows show, beside the model's."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import RowsOnCurve
from workbench.data.rows import column_of, is_pure
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.stable_mixture import stable
from workbench.measurements.vle.flat_rows import across_a_gap
from workbench.quantities import Array
from workbench.results import Notice

_CLEAR = 0.002  # y − x that a careful analysis can tell from zero
_NEAR, _FEWEST = 0.06, 4  # in x₁, and in rows: those around the crossing through which a line is laid
_DIFFERENT = 0.02  # in x₁, beyond twice the error of the rows' own


class Seen(NamedTuple):
    curve: RowsOnCurve
    x1: float
    error: float  # its standard error


def compared(
    mixture: MixtureModel, values: ParameterValues, rows: pd.DataFrame, curves: list[RowsOnCurve]
) -> tuple[list[Notice], list[Notice]]:
    """A remark on the curve with most rows; or else a warning, if the model differs on the curves that have most."""
    x1, y1 = column_of(rows, "x1"), column_of(rows, "y1")
    is_usable = np.isfinite(x1 + y1) & ~is_pure(x1) & (rows["role"].to_numpy() == "fitted")
    seen, is_flat = [], across_a_gap(rows)
    for curve in (curve for curve in curves if not is_flat[curve.positions].any()):  # there, y − x is no smooth line
        own = curve.positions[is_usable[curve.positions]]
        if found := crossing(x1[own], y1[own]):
            seen.append(Seen(curve._replace(positions=own), *found))
    if not seen:
        return [], []

    of_model = _of_the_model(mixture, values, seen)
    misses = np.nan_to_num(abs(of_model - [one.x1 for one in seen]), nan=1)
    differs = misses > _DIFFERENT + 2 * np.array([one.error for one in seen])
    counts = np.array([len(one.curve.positions) for one in seen])
    is_wrong = bool(2 * counts[differs].sum() >= counts.sum())
    shown = int(np.argmax(counts * differs if is_wrong else counts))
    detail = _in_words(seen[shown], of_model[shown])
    if len(seen) > 1:
        detail += f" They agree on {(~differs).sum()} of the {len(seen)} curves that show one."
    if not is_wrong:
        return [Notice(code="azeotrope", message=f"Azeotrope: {detail}")], []
    message = f"The model misplaces the azeotrope: {detail} Do not design a distillation with it; try another model."
    return [], [Notice(code="azeotrope", message=message)]


def crossing(x1: Array, y1: Array) -> tuple[float, float] | None:
    """Where y − x changes sign, and the standard error of that; None if it does not clearly do so.

    >>> x1 = np.linspace(0.1, 0.9, 9)
    >>> round(crossing(x1, x1 + 0.2 * x1 * (1 - x1) * (0.63 - x1))[0], 3), crossing(x1, x1 + 0.01)
    (0.63, None)
    """
    if len(x1) < _FEWEST:
        return None
    order = np.argsort(x1, kind="stable")
    x1, enrichment = x1[order], (y1 - x1)[order]
    to_the_left = np.cumsum(enrichment)[:-1]
    cut = int(np.argmax(abs(2 * to_the_left - enrichment.sum()))) + 1  # which best parts the signs
    left, right = (np.sign(to_the_left[cut - 1]) * part for part in (enrichment[:cut], -enrichment[cut:]))
    if min(left.max(), right.max()) <= _CLEAR or min(left.mean(), right.mean()) <= 0:
        return None

    between = (x1[cut - 1] + x1[cut]) / 2
    distances = abs(x1 - between)
    near = distances <= max(_NEAR, np.sort(distances)[_FEWEST - 1])
    reduced = enrichment[near] / (x1[near] * (1 - x1[near]))  # nearly ln α, which is straight where y − x is not
    (slope, at_between), covariance = _line(x1[near] - between, reduced)
    shift = -at_between / slope
    error = np.sqrt(np.array([shift, 1]) @ covariance @ np.array([shift, 1])) / abs(slope)
    return (float(between + shift), float(error)) if x1[0] < between + shift < x1[-1] else None


def _line(x: Array, y: Array) -> tuple[Array, Array]:
    design = np.column_stack([x, np.ones(len(x))])
    inverse = np.linalg.pinv(design.T @ design)
    coefficients = inverse @ design.T @ y
    return coefficients, inverse * ((y - design @ coefficients) ** 2).sum() / (len(x) - 2)


def _of_the_model(mixture: MixtureModel, values: ParameterValues, seen: list[Seen]) -> Array:
    """The nearest on each curve; NaN where it has none."""
    found = np.full(len(seen), np.nan)
    for held in dict.fromkeys(one.curve.held for one in seen):
        own = [i for i, one in enumerate(seen) if one.curve.held == held]
        traced = stable(mixture).trace(values, held, np.array([seen[i].curve.level for i in own]))
        for i, curve in zip(own, traced, strict=True):
            if len(x1 := curve.azeotropes.x1):
                found[i] = x1[np.argmin(abs(x1 - seen[i].x1))]
    return found


def _in_words(seen: Seen, of_model: float) -> str:
    held, level, _ = seen.curve
    where = f"{level:.2f} K" if held == "T" else f"{level / 1e6:.4g} MPa"
    model = "none" if np.isnan(of_model) else f"{of_model:.3f}"
    return f"at {where} the rows have x1 = {seen.x1:.3f} ± {max(seen.error, 0.001):.3f}, and the model has {model}."
