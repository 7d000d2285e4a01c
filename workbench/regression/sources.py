"""Rows of one source share its bias. So errors are also judged by what leaving out a whole source does."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.errors import FitError, InputError
from workbench.quantities import Array
from workbench.regression.optimiser import refit
from workbench.regression.problem import Problem
from workbench.regression.propagation import student
from workbench.regression.steps import least_squares_step
from workbench.regression.uncertainty import Estimate

_FEWEST_SOURCES = 3


def source_numbers(rows: pd.DataFrame) -> Array:
    """Each row's source, counted from 0. A Boyle point has −1, and is never left out."""
    is_real = rows["line"].to_numpy() > 0
    return pd.factorize(rows["source"].where(is_real), sort=True)[0]


def jackknifed(problem: Problem, theta: Array, estimate: Estimate, sources: Array) -> Estimate:
    """The errors from refits that each leave out one source, with Student's t for one less than their number."""
    count = sources.max() + 1
    if count < _FEWEST_SOURCES:
        raise InputError(
            f"--uncertainty sources needs rows from at least {_FEWEST_SOURCES} sources, and there "
            f'{"is" if count == 1 else "are"} {count}. Add files or a column "source", or leave --uncertainty out.'
        )
    if not len(theta) or estimate.is_singular:
        return estimate
    if np.isnan(steps_without_each(problem, theta, sources)).any():
        raise FitError(
            "Without one of the sources, the others do not determine the parameters, so --uncertainty sources has no "
            "answer. Fit fewer parameters, or leave --uncertainty out."
        )
    others = (sources != source for source in range(count))
    thetas = np.vstack([thetas for _, thetas, _ in refit(problem, theta, others, count)])
    covariance = jackknife_covariance(problem.space.expand(thetas))
    stderr = np.where(np.isnan(estimate.stderr), np.nan, np.sqrt(np.diag(covariance)))
    half = student(count - 1) * stderr
    intervals = problem.space.expand(theta)[:, None] + np.c_[-half, half]
    return replace(estimate, covariance=covariance, stderr=stderr, intervals=intervals, degrees_of_freedom=count - 1)


def jackknife_covariance(refits: Array) -> Array:
    """Of the parameters, from a row of them for each source that was left out.

    >>> jackknife_covariance(np.array([[2.5], [2.0], [1.5]])).round(4).tolist()  # the means of 1, 2 and 3, less one
    [[0.3333]]
    """
    departures = refits - refits.mean(0)
    return (len(refits) - 1) / len(refits) * departures.T @ departures


def steps_without_each(problem: Problem, theta: Array, sources: Array) -> Array:
    """To first order, how the free parameters move without each source; NaN where the others do not determine them."""
    residuals, jacobian, ok = problem(theta)
    owners, steps = sources[problem.objective.row_of_residual], []
    sizes = np.linalg.norm(jacobian, axis=0)
    for source in range(sources.max() + 1):
        kept = ok & (owners != source)
        is_determined = kept.sum() >= len(theta) and (
            np.linalg.matrix_rank(jacobian[kept] / np.where(sizes > 0, sizes, 1)) == len(theta)
        )
        steps.append(least_squares_step(jacobian[kept], residuals[kept]) if is_determined else np.nan * theta)
    return np.array(steps)


def errors_without_bias(problem: Problem, theta: Array, sources: Array, variance: float) -> Array:
    """The jackknife's standard errors of the free parameters, as they would be if all rows were independent.

    They exceed the covariance's where one source alone covers part of the range.
    """
    _, jacobian, ok = problem(theta)
    owners, count = sources[problem.objective.row_of_residual], sources.max() + 1
    sizes = np.linalg.norm(jacobian, axis=0)

    def variances(kept: Array) -> Array:
        return variance * (np.linalg.pinv(jacobian[kept] / sizes, rcond=1e-13) ** 2).sum(1) / sizes**2

    gains = sum(variances(ok & (owners != source)) for source in range(count)) - count * variances(ok)
    return np.sqrt((count - 1) / count * np.maximum(gains, 0))
