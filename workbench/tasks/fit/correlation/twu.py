"""Fitting Twu's L, M and N so that α stays positive, falling and convex."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.models.alpha import highest_twu_M
from workbench.models.correlations.correlation import Correlation
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit, run_fit
from workbench.regression.problem import Objective
from workbench.regression.space import with_default_bounds
from workbench.regression.uncertainty import linearised
from workbench.spec import Options

_BOUNDS = {"L": (1e-3, 20.0), "M": (0.01, 1.0), "N": (0.01, 20.0)}  # positive, and far wider than any fluid needs
_STEP = 1e-30
#: Makes the objective, after passing each of its correlations through the function that it is given.
ObjectiveBuilder = Callable[[Callable[[Correlation], Correlation]], Objective]


def twu_fit(
    model: Model, objective_of: ObjectiveBuilder, rows: pd.DataFrame, options: Options, starts: list[dict[str, float]]
) -> Fit:
    """The best fit within plain bounds; or, if that passes the limit which N sets to M, the best on that limit."""
    bounds = {name: ends for name, ends in _BOUNDS.items() if name not in options.fix}
    if "N" in bounds and (M := options.fix.get("M", 0)) > highest_twu_M(_BOUNDS["N"][1]):
        grid = np.geomspace(1, _BOUNDS["N"][1], 10_000)[::-1]
        bounds["N"] = (_BOUNDS["N"][0], float(np.interp(M, highest_twu_M(grid), grid)))
    objective = objective_of(lambda correlation: correlation)
    fit = run_fit(model, model.name, with_default_bounds(options, bounds), rows, objective, starts)
    if "M" not in options.fix and fit.values["M"] > highest_twu_M(fit.values["N"]):
        reached = {name: float(value) for name, value in fit.values.items()}
        fit = _on_limit(fit, objective_of, [reached, *starts])
    return replace(fit, options=options)


def _with_M_on_its_limit(correlation: Correlation) -> Correlation:
    def function(M: Any, N: Any, **others: Any) -> Array:
        return correlation.function(M=highest_twu_M(N), N=N, **others)

    return replace(correlation, function=function)


def _on_limit(beyond: Fit, objective_of: ObjectiveBuilder, starts: list[dict[str, float]]) -> Fit:
    """L and N are fitted, and M follows N."""
    objective = objective_of(_with_M_on_its_limit)
    fit = run_fit(beyond.model, beyond.label, beyond.options, beyond.rows, objective, starts, held={"M": 0.0})
    space, N = fit.problem.space, float(fit.values["N"])
    M, slope = float(highest_twu_M(N)), highest_twu_M(N + _STEP * 1j).imag / _STEP
    if (beyond.options.bounds["M"][0] or 0) > M:
        raise InputError("Within these --bounds of M, Twu's α would not be falling and convex. Lower them.")

    # M is tied to N along the limit's tangent, which gives it its value and its error.
    row_M, row_N = space.names.index("M"), space.names.index("N")
    base, matrix = space.base.copy(), space.matrix.copy()
    base[row_M], matrix[row_M] = M + slope * (base[row_N] - N), slope * matrix[row_N]
    problem = replace(fit.problem, space=replace(space, base=base, matrix=matrix, tied="M"))
    return replace(fit, problem=problem, estimate=linearised(problem, fit.theta, not fit.estimate.is_scaled))
