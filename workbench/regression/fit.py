"""One model fitted to the rows, before it is ranked or described."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from workbench.errors import FitError, InputError
from workbench.fluids import Fluid
from workbench.models.model import Model
from workbench.quantities import Array, Values
from workbench.regression.optimiser import minimise, robustly
from workbench.regression.problem import Objective, Problem
from workbench.regression.space import make_space
from workbench.regression.uncertainty import Estimate, linearised
from workbench.results import Check, Notice, Parameter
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

    @property
    def why_too_many(self) -> str | None:
        """Why the rows cannot carry this many parameters, if they cannot."""
        free = len(self.theta)
        solved = len(np.unique(self.problem.objective.row_of_residual[self.problem.unsoftened(self.theta).ok]))
        if free and solved < free + 2:
            return f"{solved} rows are too few for {free} free {'parameters' if free > 1 else 'parameter'}"
        return "some combination of the parameters has no effect on these rows" if self.estimate.is_singular else None

    @property
    def is_significant(self) -> bool:
        """Whether the rows carry this many parameters, and at least one of them can be told from zero."""
        space = self.problem.space
        stderr = self.estimate.stderr[[space.names.index(name) for name in space.free]]
        return not self.why_too_many and not (space.free and (stderr > abs(self.theta)).all())


@dataclass
class Description:
    """What a kind of fit adds to its result."""

    property: str
    fluids: list[Fluid]
    equation: str
    rows: pd.DataFrame  # all of them, fitted or not
    compared: dict[str, tuple[Array, Array]]  # quantity → calculated values and data
    extra: dict[str, Array] = field(default_factory=dict)  # further columns for the points
    warnings: list[Notice] = field(default_factory=list)
    derived: dict[str, Parameter] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    spread: float = 0.0  # the largest standard uncertainty of the calculated values, as a share of their size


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
    if len(rows) < needed:
        raise TooFewRows(
            f"{rows['file'].iloc[0]}: too few rows. There {'is' if len(rows) == 1 else 'are'} {len(rows)} to fit, and "
            f"{model.name} needs at least {needed} here. Add rows, or hold parameters with --fix."
        )
    problem = Problem(objective, space)
    own = [starts[0] | options.start] if options.start else []
    theta, converged = minimise(problem, [space.point(start) for start in (*own, *starts)])
    if options.loss == "huber":
        problem, theta, converged = robustly(problem, theta)
    if not problem.unsoftened(theta).ok.any():
        raise FitError(
            f"{model.name} has no value at any row of {rows['file'].iloc[0]}. Check the units, fluids, "
            "--fix and --start."
        )
    is_weighted = objective.name in ("weighted", "likelihood") and options.uncertainty != "bootstrap"
    return Fit(model, label, options, rows, problem, theta, converged, linearised(problem, theta, is_weighted))
