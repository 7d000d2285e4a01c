"""One model fitted to the rows, before it is ranked or described."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from workbench.errors import FitError, InputError
from workbench.models.model import Model
from workbench.quantities import Array, Values
from workbench.regression.optimiser import minimise, robustly
from workbench.regression.problem import (
    Objective,
    Problem,
    first_residuals,
    is_weighted,
    points_of_residuals,
    weights_of,
)
from workbench.regression.sources import jackknifed, source_numbers
from workbench.regression.space import make_space
from workbench.regression.stack import Stack
from workbench.regression.uncertainty import Estimate, linearised
from workbench.regression.weights import most_likely
from workbench.results import Parameter, estimated
from workbench.spec import Options


class TooFewRows(InputError):
    """Fewer rows than parameters."""


@dataclass(frozen=True)
class Fit:
    model: Model  # in the registry
    label: str  # its name in a ranking
    options: Options  # with every default that depends on the data filled in
    rows: pd.DataFrame  # those that were fitted
    problem: Problem
    theta: Array  # the free parameters at the optimum
    converged: bool
    estimate: Estimate

    @property
    def values(self) -> dict[str, Values]:
        return self.problem.space.values(self.theta)

    @cached_property
    def reported(self) -> Estimate:
        """The estimate whose covariance is handed on. Tests of single rows need the one from their own scatter."""
        if self.options.uncertainty != "sources":
            return self.estimate
        return jackknifed(self.problem, self.theta, self.estimate, source_numbers(self.rows))

    @property
    def is_solved(self) -> Array:
        """Whether the model has a solution for each row."""
        return self.problem.unsoftened(self.theta).ok[first_residuals(self.problem.objective)]

    @property
    def why_too_many(self) -> str | None:
        """Why the rows cannot carry this many parameters, if they cannot."""
        free = len(self.theta)
        solved = len(np.unique(points_of_residuals(self.problem.objective)[self.problem.unsoftened(self.theta).ok]))
        if free and solved < free + 2:
            points = "rows" if solved <= len(self.rows) else "values"
            return f"{solved} {points} are too few for {free} free {'parameters' if free > 1 else 'parameter'}"
        return "some combination of the parameters has no effect on these rows" if self.estimate.is_singular else None

    @property
    def is_significant(self) -> bool:
        """Whether the rows carry this many parameters, and at least one of them can be told from zero."""
        space = self.problem.space
        stderr = self.estimate.stderr[[space.names.index(name) for name in space.free]]
        return not self.why_too_many and not (space.free and (stderr > abs(self.theta)).all())


def run_fit(
    model: Model,
    label: str,
    options: Options,
    rows: pd.DataFrame,
    objective: Objective,
    starts: Sequence[dict[str, float]],
    constraint: Array | None = None,
    held: Mapping[str, float] | None = None,
) -> Fit:
    """Fit from the user's start and from those that the data suggest, and keep the best.

    With `constraint`, the parameters are tied so that constraint @ parameters = 0. `held` are those that the model
    holds by default, which the options do not record.
    """
    space = make_space(list(objective.parameters), options, constraint, held or {})
    needed = max(len(space.free), 2) if space.free else 1
    if len(np.unique(points_of_residuals(objective))) < needed:
        raise TooFewRows(
            f"{rows['file'].iloc[0]}: too few rows. There {'is' if len(rows) == 1 else 'are'} {len(rows)} to fit, and "
            f"{model.name} needs at least {needed} here. Add rows, or hold parameters with --fix."
        )
    problem = Problem(objective, space, weights=weights_of(objective, rows))
    own = [starts[0] | options.start] if options.start else []
    points = [space.point(start) for start in (*own, *starts)]
    if isinstance(objective, Stack):
        problem, theta, converged = most_likely(problem, points, is_robust=options.loss == "huber")
    else:
        theta, converged = minimise(problem, points)
    if options.loss == "huber":
        problem, theta, converged = robustly(problem, theta)
    if not problem.unsoftened(theta).ok.any():
        raise FitError(
            f"{model.name} has no value at any row of {rows['file'].iloc[0]}. Check the units, fluids, "
            "--fix and --start."
        )
    return Fit(model, label, options, rows, problem, theta, converged, _estimate(problem, theta, options))


def _estimate(problem: Problem, theta: Array, options: Options) -> Estimate:
    objective, trusts_uncertainties = problem.objective, options.uncertainty != "bootstrap"
    if not isinstance(objective, Stack):
        return linearised(problem, theta, is_weighted(objective) and trusts_uncertainties)
    # The scales are standard deviations already. A block that lies within its least scale must not shrink the others'.
    are_as_stated = all(is_weighted(block.objective) and block.scale == 1 for block in objective.blocks.values())
    estimate = linearised(problem, theta, is_weighted=True)
    return replace(estimate, is_scaled=not (are_as_stated and trusts_uncertainties))


def part_of(fit: Fit, name: str) -> Fit:
    """A fit of a stack as one block sees it: with its own rows, and its residuals unscaled."""
    stack = fit.problem.objective
    if not isinstance(stack, Stack) or name not in stack.blocks:
        return fit
    block = stack.blocks[name]
    return replace(fit, rows=fit.rows.iloc[block.rows], problem=Problem(block.objective, fit.problem.space))


def optimum(fit: Fit) -> dict[str, float]:
    return {name: float(value) for name, value in fit.values.items()}


def parameters_of(fit: Fit, estimate: Estimate) -> dict[str, Parameter]:
    space, units = fit.problem.space, fit.problem.objective.parameters
    parameters = {}
    for i, (name, value) in enumerate(fit.values.items()):
        held = "constrained" if name == space.tied else "fixed"
        status = "free" if name in space.free else held
        parameters[name] = estimated(float(value), estimate.stderr[i], estimate.intervals[i], units[name], status)
    return parameters
