"""One model fitted to the rows, before it is ranked or described."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from workbench.errors import FitError, InputError
from workbench.fitting.objectives import Objective
from workbench.fitting.optimiser import Problem, minimise, robustly
from workbench.fitting.space import make_space
from workbench.fitting.uncertainty import Estimate, linearised
from workbench.fluids import Fluid
from workbench.models.model import Model
from workbench.quantities import Array, Values
from workbench.results import Check, Notice, Options, Parameter


class TooFewRows(InputError):
    """Fewer rows than parameters."""


@dataclass(frozen=True)
class Trial:
    model: Model
    label: str  # its name in a ranking
    options: Options  # with every default that depends on the data filled in
    rows: pd.DataFrame  # those that were fitted
    problem: Problem
    theta: Array
    confirmed: bool
    estimate: Estimate

    @property
    def values(self) -> dict[str, Values]:
        return self.problem.space.values(self.theta)

    @property
    def shortfall(self) -> str | None:
        """Why the rows cannot carry this many parameters, if they cannot."""
        free = len(self.theta)
        solved = len(np.unique(self.problem.objective.owners[self.problem.plain(self.theta).ok]))
        if free and solved < free + 2:
            return f"{solved} rows are too few for {free} free {'parameters' if free > 1 else 'parameter'}"
        return "some combination of the parameters has no effect on these rows" if self.estimate.is_singular else None

    @property
    def doubt(self) -> str | None:
        """Why the data do not determine the parameters, if they do not."""
        space = self.problem.space
        stderr = self.estimate.stderr[[space.names.index(name) for name in space.free]]
        if not (reason := self.shortfall) and space.free and (stderr > abs(self.theta)).all():
            return "every free parameter's standard error exceeds its value, so none can be told from zero"
        return reason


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


def run_trial(
    model: Model,
    label: str,
    options: Options,
    rows: pd.DataFrame,
    objective: Objective,
    starts: Sequence[dict[str, float]],
    zero: Array | None = None,
) -> Trial:
    """Fit from the user's start and from those that the data suggest, and keep the best."""
    space = make_space(list(objective.parameters), options, zero)
    needed = max(len(space.free), 2) if space.free else 1
    if len(rows) < needed:
        raise TooFewRows(
            f"{rows['file'].iloc[0]}: too few rows. There {'is' if len(rows) == 1 else 'are'} {len(rows)} to fit, and "
            f"{model.name} needs at least {needed} here. Add rows, or hold parameters with --fix."
        )
    problem = Problem(objective, space)
    own = [starts[0] | options.start] if options.start else []
    theta, confirmed = minimise(problem, [space.point(start) for start in (*own, *starts)])
    if options.loss == "huber":
        problem, theta, confirmed = robustly(problem, theta)
    if not problem.plain(theta).ok.any():
        raise FitError(
            f"{model.name} has no value at any row of {rows['file'].iloc[0]}. Check the units, fluids and --start."
        )
    is_weighted = objective.name in ("weighted", "likelihood") and options.uncertainty != "bootstrap"
    return Trial(model, label, options, rows, problem, theta, confirmed, linearised(problem, theta, is_weighted))
