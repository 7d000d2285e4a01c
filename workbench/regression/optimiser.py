"""Minimising an objective: the one place that calls lmfit, and many weighted refits at once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.quantities import Array
from workbench.regression.problem import Problem
from workbench.regression.rough import Rough, Watch, search_along_steps
from workbench.regression.steps import bounded_step, descend, negligible_gain

MEDIAN_PER_SCATTER = 0.6745  # the median size of normal errors, in standard deviations
_HUBER = 1.345  # in standard deviations: 95 % efficient for normal errors
_ROUNDS = 8  # of lmfit and a step of ours, before a fit counts as not converging
_DOWN_A_VALLEY = 120  # steps
_CORRECTIONS = 6
_BATCH = 50_000  # residuals at a time


def minimise(problem: Problem, starts: Sequence[Array]) -> tuple[Array, bool]:
    """The best minimum from any start (the first, of equals), and whether it is converged."""
    best, lowest = (starts[0], True), np.inf
    for start in starts if problem.space.free else ():
        found = _descend(problem, start)
        if (cost := problem.cost(found[0])) < lowest * (1 - 1e-7) - 1e-24:
            best, lowest = found, cost
    return best


def robustly(problem: Problem, theta: Array) -> tuple[Problem, Array, bool]:
    """Huber's estimate, with the scale taken from the median residual until the two agree."""
    converged = True
    for _ in range(30):
        # A fit can drive as many residuals to zero as it has parameters, so those do not count (Hill and Holland).
        sizes = np.sort(abs(problem.unsoftened(theta).residuals))
        median = float(np.median(sizes[min(len(theta), len(sizes) - 1) :]))
        threshold = _HUBER * max(median / MEDIAN_PER_SCATTER, 1e-12)
        if abs(threshold / problem.threshold - 1) < 1e-4:
            break
        problem = replace(problem, threshold=threshold)
        theta, converged = minimise(problem, [theta])
    return problem, theta, converged


def _descend(problem: Problem, theta: Array) -> tuple[Array, bool]:
    """lmfit can report success without having moved, so its answer stands only if no step of ours improves on it."""
    for _ in range(_ROUNDS):
        try:
            theta = _onto_bounds(problem, _lmfit(problem, theta))
        except Rough as rough:
            theta, converged = search_along_steps(problem, rough.best)
            if converged or not _is_merely_slow(problem, theta):
                return theta, converged
            return search_along_steps(problem, by_damped_steps(problem, theta, _DOWN_A_VALLEY))
        better = _improved(problem, theta)
        if better is None:
            return theta, True
        theta = better
    return theta, False


def _is_merely_slow(problem: Problem, theta: Array) -> bool:
    """Whether every row is solved, and no parameter has run off. The ground is then a curved valley, and not rough."""
    values, limits = problem.space.values(theta), problem.objective.limits
    return bool(problem(theta).ok.all()) and all(low <= values[name] <= high for name, (low, high) in limits.items())


@np.errstate(all="ignore")
def by_damped_steps(problem: Problem, theta: Array, steps: int) -> Array:
    """Levenberg-Marquardt steps within the objective's reach. They need not determine all parameters."""
    reach = np.array([problem.objective.reach[name] for name in problem.space.free])

    def evaluate(points: Array) -> tuple[Array, Array]:
        residuals, jacobian, _ = problem(points[0])
        return residuals[None].copy(), jacobian[None].copy()

    def move(points: Array, step: Array) -> Array:
        return problem.space.clip(points + step / max(1, abs(step / reach).max()))

    return np.asarray(descend(evaluate, theta[None], steps, damping=1e-4, move=move)[0][0])


def _onto_bounds(problem: Problem, theta: Array) -> Array:
    """The bounded method stays strictly inside, so it only approaches a minimum on a bound."""
    space, (residuals, jacobian, _) = problem.space, problem(theta)
    nearest = np.where(theta - space.lower < space.upper - theta, space.lower, space.upper)
    effect = np.linalg.norm(jacobian, axis=0)
    harmless = np.sqrt(negligible_gain(residuals @ residuals, len(residuals))) / np.where(effect > 0, effect, np.inf)
    return np.where(abs(theta - nearest) < harmless, nearest, theta)


def _improved(problem: Problem, theta: Array) -> Array | None:
    """A better point along the Gauss-Newton step, if there is one.

    In a curved valley every straight step climbs the wall, so each is also followed by steps back down to the floor.
    """
    residuals, jacobian, _ = problem(theta)
    cost, step = float(residuals @ residuals), bounded_step(problem, theta, jacobian, residuals)
    negligible = negligible_gain(cost, len(residuals))
    if np.sum((jacobian @ step) ** 2) < negligible:
        return None
    for share in (1, 0.1, 0.01):
        point = problem.space.clip(theta + share * step)
        for _ in range(1 if problem.objective.reach else _CORRECTIONS):
            residuals, jacobian, _ = problem(point)
            if residuals @ residuals < cost - negligible:
                return point
            point = problem.space.clip(point + bounded_step(problem, point, jacobian, residuals))
    return None


def _lmfit(problem: Problem, theta: Array) -> Array:
    import lmfit

    space, watch = problem.space, Watch(problem, theta)
    is_bounded = np.isfinite([space.lower, space.upper]).any()
    unit = _units(problem, theta) if is_bounded else np.ones(len(theta))
    keys = [f"p{i}" for i in range(len(theta))]  # a formula's own names may mean something else to lmfit
    parameters = lmfit.Parameters()
    for key, value, low, high in zip(keys, theta / unit, space.lower / unit, space.upper / unit, strict=True):
        parameters.add(key, float(value), min=float(low), max=float(high))
    if space.tied:
        row = space.names.index(space.tied)
        terms = [f"({float(weight)!r})*{key}" for weight, key in zip(space.matrix[row] * unit, keys, strict=True)]
        parameters.add("tied", expr=" + ".join([repr(float(space.base[row])), *terms]))

    def point(values: Any) -> Array:
        return space.clip(np.array([values[key].value for key in keys]) * unit)

    minimiser = lmfit.Minimizer(lambda values: watch(point(values)).residuals, parameters, max_nfev=150 * len(keys))
    settings = {"Dfun": lambda values: problem(point(values)).jacobian * unit, "xtol": 1e-11}
    settings["ftol"] = 1e-7 / len(problem.objective.row_of_residual)  # the last step is then far below a standard error
    with np.errstate(all="ignore"):
        if is_bounded:
            result = minimiser.least_squares(x_scale="jac", gtol=None, **settings)
        else:
            result = minimiser.leastsq(gtol=1e-6 * (len(keys) == 1), **settings)
    return point(result.params)


def _units(problem: Problem, theta: Array) -> Array:
    """A natural size for each parameter. lmfit takes bounds within 1e-13 for equal, however small the parameter is."""
    effect = np.linalg.norm(problem(theta).jacobian, axis=0)
    natural = np.minimum(1 / np.where(effect > 0, effect, 1), problem.space.upper - problem.space.lower)
    return 2.0 ** np.round(np.log2(natural))  # a power of two changes no digit


def refit(problem: Problem, theta: Array, weights: Iterator[Array], count: int) -> Iterator[tuple[Array, Array, Array]]:
    """Refit from `theta` once for each of `count` sets of weights on the rows, a batch at a time.

    Yields the weights, the parameters (NaN where the rows do not determine them) and all rows' residuals there.
    """
    space, row_of_residual = problem.space, problem.objective.row_of_residual
    first = problem(theta)
    size = max(1, min(500, _BATCH // len(row_of_residual)))
    for done in range(0, count, size):
        weight = np.array([next(weights) for _ in range(min(size, count - done))])
        root = np.sqrt(weight[:, row_of_residual])
        thetas = np.tile(theta, (len(root), 1))
        residuals, jacobian = (np.repeat(part[None], len(root), 0) for part in first[:2])
        damping, index = np.zeros((len(root), 1)), np.arange(len(root))
        for _ in range(200):
            r, J = residuals[index] * root[index], jacobian[index] * root[index, :, None]
            step = bounded_step(problem, thetas[index], J, r, damping[index])
            cost, gain = (r * r).sum(1), (np.einsum("snp,sp->sn", J, step) ** 2).sum(1)
            going = gain > negligible_gain(cost, len(row_of_residual))
            index, cost = index[going], cost[going]
            if not index.size:
                break
            tried = np.clip(thetas[index] + step[going], space.lower, space.upper)
            there = problem(tried)
            better = ((there.residuals * root[index]) ** 2).sum(1) < cost
            moved = index[better]
            thetas[moved], residuals[moved], jacobian[moved] = (
                tried[better],
                there.residuals[better],
                there.jacobian[better],
            )
            damping[index, 0] = np.where(better, damping[index, 0] / 5, damping[index, 0] * 10 + 1e-9)
        thetas[(root > 0).sum(1) < len(theta)] = np.nan
        yield weight, thetas, residuals
