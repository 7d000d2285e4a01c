"""Standard errors and 95 % intervals: from the covariance, the profile of the objective, or the bootstrap."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from workbench.quantities import Array
from workbench.regression.optimiser import minimise, refit
from workbench.regression.problem import Problem, first_residuals
from workbench.regression.propagation import student
from workbench.regression.stack import rows_of_blocks
from workbench.spec import Options

#: Called with the work done and the work in all.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Estimate:
    """Over all parameters, free or not. NaN marks what cannot be estimated."""

    covariance: Array
    stderr: Array
    intervals: Array
    degrees_of_freedom: int
    variance: float  # of one residual
    is_scaled: bool  # by the residuals, and not taken from the given uncertainties
    is_singular: bool
    leverage: Array


def linearised(problem: Problem, theta: Array, is_weighted: bool) -> Estimate:
    """The covariance from the solved rows. Given uncertainties are trusted unless the rows scatter more."""
    space = problem.space
    residuals, jacobian, ok = problem.unsoftened(theta)
    inside = ~space.on_bound(theta)
    residuals, jacobian = residuals[ok], jacobian[ok][:, inside]
    freedom = len(residuals) - len(theta)
    # Huber (1981), section 7.6. With no threshold this is the usual Σr²/(n − p).
    share = np.mean(abs(residuals) <= problem.threshold)
    factor = (1 + len(theta) / len(residuals) * (1 - share) / share) / share
    scatter = (
        factor**2 * np.sum(np.minimum(abs(residuals), problem.threshold) ** 2) / freedom if freedom > 0 else np.nan
    )
    is_scaled = not is_weighted or scatter > 1
    variance = scatter if is_scaled else 1.0

    norms = np.linalg.norm(jacobian, axis=0)
    norms[norms == 0] = 1
    left, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
    is_singular = len(singular) < inside.sum() or bool((singular < 1e-11).any())
    root = space.matrix[:, inside] @ (right.T / np.where(is_singular, np.nan, singular) / norms[:, None])
    covariance = variance * root @ root.T
    stderr = np.sqrt(np.diag(covariance))
    stderr[~space.matrix[:, inside].any(1)] = np.nan
    half = student(freedom) * stderr
    leverage = np.full(len(ok), np.nan)
    leverage[ok] = (left * left).sum(1)
    intervals = space.expand(theta)[:, None] + np.c_[-half, half]
    return Estimate(covariance, stderr, intervals, freedom, float(variance), bool(is_scaled), is_singular, leverage)


def profiled(problem: Problem, theta: Array, estimate: Estimate) -> Estimate:
    """Where the objective, minimised over the other parameters, has risen by t² s². An end never reached is NaN."""
    space, intervals = problem.space, estimate.intervals.copy()
    rise, lowest = student(estimate.degrees_of_freedom) ** 2 * estimate.variance, problem.cost(theta)
    rise *= np.mean(abs(problem.unsoftened(theta).residuals) <= problem.threshold)
    rows = [space.names.index(name) for name in space.free]
    for i, row in enumerate(rows):
        if not estimate.stderr[row] > 1e-10 * abs(theta[i]):
            continue
        trend = estimate.covariance[rows, row] / estimate.covariance[row, row]

        def excess(value: float, i: int = i, trend: Array = trend) -> float:
            held = replace(problem, space=space.fixing(i, value))
            starts = (np.clip(start, space.lower, space.upper) for start in (theta + trend * (value - theta[i]), theta))
            return held.cost(minimise(held, [np.delete(start, i) for start in starts])[0]) - lowest - rise

        for side, bound in enumerate((space.lower[i], space.upper[i])):
            inner, reach, intervals[row, side] = theta[i], estimate.intervals[row, side] - theta[i], np.nan
            for stretch in (1.2, 2, 4, 10, 30):
                outer = float(np.clip(theta[i] + stretch * reach, space.lower[i], space.upper[i]))
                if excess(outer) > 0:
                    intervals[row, side] = brentq(excess, inner, outer, xtol=1e-4 * abs(reach))
                    break
                if (inner := outer) == bound:
                    intervals[row, side] = bound
                    break
    return replace(estimate, intervals=intervals)


def bootstrapped(
    problem: Problem, theta: Array, estimate: Estimate, options: Options, progress: Progress | None
) -> Estimate:
    """Refits of rows drawn with replacement. Each block of a stack keeps its number of rows.

    Plain percentiles are too narrow for few rows, so they are widened as by Hesterberg, Am. Stat. 69 (2015) 371.
    """
    n, draws = len(first_residuals(problem.objective)), _draws(problem, theta, options)
    batches = []
    for _, thetas, _ in refit(problem, theta, draws, options.samples):
        batches.append(problem.space.expand(thetas))
        if progress:
            progress(sum(map(len, batches)), options.samples)
    samples, freedom = np.vstack(batches), max(n - len(theta), 1)
    tail = ndtr(-np.sqrt(n / freedom) * student(freedom))
    known = np.where(np.isnan(estimate.stderr), np.nan, 1)
    intervals = np.nanquantile(samples, [tail, 1 - tail], axis=0).T * known[:, None]
    return replace(estimate, stderr=np.nanstd(samples, axis=0, ddof=1) * known, intervals=intervals)


def _draws(problem: Problem, theta: Array, options: Options) -> Iterator[Array]:
    """For each sample, how often each row is drawn."""
    objective, rng = problem.objective, np.random.default_rng(options.seed)
    sizes = abs(problem(theta).residuals[first_residuals(objective)])
    # They are sorted by their residuals, so that the order of the rows does not matter.
    blocks = [rows[np.argsort(sizes[rows])] for rows in rows_of_blocks(objective)]
    for _ in range(options.samples):
        counts = np.zeros(len(sizes), int)
        for rows in blocks:
            counts[rows] = np.bincount(rng.integers(len(rows), size=len(rows)), minlength=len(rows))
        yield counts
