"""Starting values for any correlation, from the data alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.data.rows import evenly
from workbench.measurements.properties.residuals import NO_VALUE, CorrelationObjective
from workbench.models.correlations.correlation import Correlation
from workbench.quantities import Array
from workbench.regression.steps import descend, least_squares_step, sums_of_squares

_FEW_ROWS, _MANY_ROWS = 40, 2000  # for the wide search, and for the last steps of its best points
_DRAWS, _POLISHED, _BEST = 3000, 80, 3
_STEPS = 40
_ROUNDING = 1e-13  # of a residual

#: A stack of points, one in each row → their residuals and Jacobians.
Stacked = Callable[[Array], tuple[Array, Array]]


@np.errstate(all="ignore")
def starting_values(
    correlation: Correlation, quantity: str, rows: pd.DataFrame, fixed: Mapping[str, float], asked: str | None = None
) -> list[dict[str, float]]:
    """The most promising starts, best first.

    The correlation's own guesses are tried in every combination. Of the other parameters, those in which it or its
    logarithm is linear are solved for, and the rest are drawn, with a fixed seed, over many orders of magnitude. The
    best points are improved, all at once, before they are compared.
    """
    in_order, names, rng = rows.sort_values(["T", quantity]), list(correlation.parameters), np.random.default_rng(0)
    few = in_order.iloc[evenly(len(rows), _FEW_ROWS)]
    guessed = {**_own_guesses(correlation, quantity, few), **fixed}
    is_open = np.array([name not in guessed for name in names])
    is_free = np.array([name not in fixed for name in names])

    kind = "relative" if asked == "logarithmic" else asked  # these have nearly the same minimum
    objective = CorrelationObjective(correlation, quantity, few, kind)
    linear = _most_linear(objective, is_open, rng)
    points = _guesses(names, guessed)
    if (is_drawn := is_open & ~linear.mask).any():
        points = np.resize(points, (_DRAWS, len(names)))
        ends = [
            unit.from_si(end) for name, unit in correlation.inputs.items() for end in (few[name].min(), few[name].max())
        ]
        for i in np.flatnonzero(is_drawn):
            points[:, i] = _draws(ends, rng)
    points = linear.solved(objective, points)
    points = points[np.argsort(sums_of_squares(_plain(objective)(points)[0]), kind="stable")[:_POLISHED]]

    if len(points) > 1:
        points = _polished(objective, linear, points, is_free)[:_BEST]
        if len(rows) > len(few) and linear.mask.any():
            many = CorrelationObjective(correlation, quantity, in_order.iloc[evenly(len(rows), _MANY_ROWS)], kind)
            points = _polished(many, linear, points, is_free)
        points = _unmirrored(objective, points, is_free)
    return [dict(zip(names, map(float, point), strict=True)) for point in points]


def _own_guesses(correlation: Correlation, quantity: str, rows: pd.DataFrame) -> Mapping[str, Any]:
    if correlation.guess is None:
        return {}
    others = {name: rows[name].to_numpy() for name in correlation.inputs if name != "T"}
    return correlation.guess(rows["T"].to_numpy(), rows[quantity].to_numpy(), **others)


def _guesses(names: list[str], guessed: Mapping[str, Any]) -> Array:
    """A point for each combination of the guessed values, with zero for the other parameters."""
    grids = np.meshgrid(*(np.atleast_1d(guessed.get(name, 0.0)) for name in names))
    return np.stack([grid.ravel() for grid in grids], -1).astype(float)


def _draws(ends: list[float], rng: np.random.Generator) -> Array:
    """Values for a parameter of which nothing is known: of any magnitude, like an exponent, or near the rows' ends."""
    wide = rng.choice([-1, 1, 1], _DRAWS) * 10 ** rng.uniform(-6, 6, _DRAWS)
    values = np.where(rng.random(_DRAWS) < 0.4, rng.normal(0.5, 1.5, _DRAWS), wide)
    beside = rng.choice(ends, _DRAWS) * (1 + rng.choice([-1, 1], _DRAWS) * 10 ** rng.uniform(-3, 0, _DRAWS))
    values = np.where(rng.random(_DRAWS) < 0.2, beside, values)  # as Tc in (1 − T/Tc)**n
    values[0] = 1.0
    return values


def _plain(objective: CorrelationObjective) -> Stacked:
    def evaluate(points: Array) -> tuple[Array, Array]:
        residuals, jacobian, _ = objective(dict(zip(objective.parameters, points.T[..., None], strict=True)))
        return residuals, jacobian

    return evaluate


def _logarithmic(objective: CorrelationObjective) -> Stacked:
    """ln(calculated/data), weighted so that it equals the residual where both are small."""
    weight = objective.data / objective.scale

    def evaluate(points: Array) -> tuple[Array, Array]:
        values = dict(zip(objective.parameters, points.T[..., None], strict=True))
        calculated = objective.correlation(objective.states, values)
        slopes = [objective.correlation.by_parameter(objective.states, values, name) / calculated for name in values]
        residuals, jacobian = weight * np.log(calculated / objective.data), weight[:, None] * np.stack(slopes, -1)
        ok = np.isfinite(residuals) & (abs(jacobian) < 1e100).all(-1)
        return np.where(ok, residuals, NO_VALUE), np.where(ok[..., None], jacobian, 0)

    return evaluate


@dataclass(frozen=True)
class _Linear:
    """Those to solve for: the correlation or its logarithm is linear in them, or in their logarithms."""

    residuals_of: Callable[[CorrelationObjective], Stacked]
    mask: Array
    by_logarithm: Array

    def evaluate(self, objective: CorrelationObjective, points: Array) -> tuple[Array, Array]:
        residuals, jacobian = self.residuals_of(objective)(points)
        return residuals, jacobian * np.where(self.by_logarithm, points, 1)[:, None]

    def solved(self, objective: CorrelationObjective, points: Array) -> Array:
        """The points with the best values of these parameters, given the others."""
        if not self.mask.any():
            return points
        points = np.where(self.mask, np.where(self.by_logarithm, 1.0, 0.0), points)
        residuals, jacobian = self.evaluate(objective, points)
        best = least_squares_step(jacobian[..., self.mask], residuals)
        points[:, self.mask] = np.where(self.by_logarithm[self.mask], np.exp(best), best)
        return points


def _most_linear(objective: CorrelationObjective, is_open: Array, rng: np.random.Generator) -> _Linear:
    """The correlation or its logarithm, whichever is linear in more of the open parameters."""
    plain = _linear_parameters(objective, _plain, is_open, rng)
    if (plain.mask == is_open).all() or not (objective.data > 0).all():
        return plain
    in_logarithm = _linear_parameters(objective, _logarithmic, is_open, np.random.default_rng(1))
    return in_logarithm if in_logarithm.mask.sum() > plain.mask.sum() else plain


def _polished(objective: CorrelationObjective, linear: _Linear, points: Array, is_free: Array) -> Array:
    """The points after some Levenberg-Marquardt steps, best first.

    The linear parameters are solved for again after each step. That keeps to the floor of a narrow, curved valley.
    """

    def evaluate(points: Array) -> tuple[Array, Array]:
        residuals, jacobian = _plain(objective)(points)
        return residuals, jacobian * is_free

    def move(points: Array, step: Array) -> Array:
        return linear.solved(objective, points + step)

    points, sums = descend(evaluate, linear.solved(objective, points), _STEPS, damping=1e-4, move=move)
    return points[np.argsort(sums, kind="stable")]


def _unmirrored(objective: CorrelationObjective, points: Array, is_free: Array) -> Array:
    """Where a parameter's sign makes no difference, as for one that is only squared, handbooks give it positive."""
    evaluate = _plain(objective)
    residuals, _ = evaluate(points)
    for i in np.flatnonzero(is_free & (points < 0).any(0)):
        mirrored = points.copy()
        mirrored[:, i] = abs(points[:, i])
        is_same = abs(evaluate(mirrored)[0] - residuals).max(1) < _ROUNDING
        points = np.where(is_same[:, None], mirrored, points)
    return points


def _linear_parameters(
    objective: CorrelationObjective,
    residuals_of: Callable[[CorrelationObjective], Stacked],
    is_open: Array,
    rng: np.random.Generator,
) -> _Linear:
    """A set of parameters in which the residuals are jointly linear: their slopes by them do not depend on them."""
    # The correlation must have a value at some of these points, so they are of all sizes. One of each may be above T.
    count = len(is_open)
    magnitudes = np.vstack(
        [10.0 ** np.array([[0], [-3], [2], [-1], [1], [-6]]) + np.zeros(count), 1 + 1e4 * np.eye(count)]
    )
    probe = rng.uniform(0.5, 1.5, magnitudes.shape) * magnitudes
    found = _Linear(residuals_of, np.zeros(count, bool), np.zeros(count, bool))
    for i in np.flatnonzero(is_open):
        this = np.arange(count) == i
        for by_logarithm in (False, True) if residuals_of is _logarithmic else (False,):
            wider = _Linear(residuals_of, found.mask | this, found.by_logarithm | (this & by_logarithm))
            if _is_linear(objective, wider, probe, np.where(wider.mask, probe * rng.uniform(1.3, 2, count), probe)):
                found = wider
                break
    return found


def _is_linear(objective: CorrelationObjective, linear: _Linear, here: Array, there: Array) -> bool:
    (residuals, jacobian), (new_residuals, new_jacobian) = (
        linear.evaluate(objective, points) for points in (here, there)
    )
    usable = (abs(np.array([residuals, new_residuals])) < NO_VALUE).all((0, 2))
    before, after = jacobian[usable][..., linear.mask], new_jacobian[usable][..., linear.mask]
    return bool(usable.any() and np.allclose(before, after, rtol=1e-9, atol=0))
