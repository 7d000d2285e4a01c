"""The objective of a mixture model's fit against each of its parameters."""

import numpy as np

from workbench.equilibrium.interface import main_parameters
from workbench.equilibrium.stable_mixture import stable
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.names import symbol_of
from workbench.figures.numbers import with_unit
from workbench.measurements import points_of
from workbench.measurements.joint import joint_objective, splits_as_fitted
from workbench.measurements.pair_measurement import leading_objective
from workbench.predictors.pair import mixture_of
from workbench.quantities import Array
from workbench.regression.problem import Objective, weights_of, with_weights
from workbench.regression.steps import least_squares_step
from workbench.report.wording import objective_in_words
from workbench.results import FitResult, fitted_rows, values_of


def objective_chart(fit: FitResult) -> Chart:
    mixture, points = mixture_of(fit), points_of(fit)
    rows = points[points["role"] == "fitted"]
    mixture = stable(mixture) if splits_as_fitted(rows, fit.options) else mixture
    fixed = [name for name, parameter in fit.parameters.items() if parameter.status == "fixed"]
    objective = joint_objective(fit.options.objective, mixture, rows, fixed, scales=fit.scales)
    names = main_parameters(mixture)
    objective(values_of(fit))  # so that the solutions below start from the fit's own
    caption = f"The objective against {' and '.join(names)}"
    caption += ", each with the other free parameters refitted." if len(fit.parameters) - len(fixed) > 1 else "."
    if fit.options.loss == "huber":
        caption += " The fit minimised Huber's loss, not this sum."
    return Chart(
        "objective", caption, [_objective_panel(fit, objective, name) for name in names], 2 if len(names) < 3 else 3
    )


def _objective_panel(fit: FitResult, objective: Objective, name: str) -> Panel:
    parameter = fit.parameters[name]
    reach = max(5 * (parameter.stderr or 0.004 * leading_objective(objective).mixture.parameters[name].scale), 1e-5)
    grid = parameter.value + reach * np.linspace(-1, 1, 31 if fit.statistics.n < 2000 else 7)
    sums = _lowest_sums(fit, objective, name, grid)
    series = [
        Series(grid, sums, "objective", "solid"),
        Series([parameter.value], [fit.statistics.sum_of_squares], "result", marker=0, colour=0),
    ]
    for end in parameter.interval or ():
        if end is not None:
            series.append(Series([end, end], [sums.min(), sums.max()], "95 % interval", "dashed", colour=0))
    label = "Σ(ΔP/P)² + ΣΔy²" if fit.objective == "pressure-vapour" and not fit.scales else objective_in_words(fit)
    return Panel(with_unit(symbol_of(name), parameter), label.replace("_", " "), series)


def _lowest_sums(fit: FitResult, objective: Objective, name: str, grid: Array) -> Array:
    """The objective with one parameter on a grid, after a few Gauss-Newton steps in the others that have errors.

    The others start twice, since either start can go astray: from their fitted values, and along the valley's floor.
    """
    names, fitted = list(fit.parameters), np.array(list(values_of(fit).values()))
    held = names.index(name)
    follows = np.array([other != name and fit.parameters[other].stderr is not None for other in names])

    alone = np.eye(len(names))[held]
    directions = [alone]
    if follows.any():
        _, jacobian, _ = objective(values_of(fit))
        directions.append(alone + least_squares_step(jacobian * follows, jacobian[:, held]))
    values = np.concatenate([fitted + np.outer(grid - fitted[held], direction) for direction in directions])

    lowest = np.full(len(values), np.inf)
    for _ in range(4 if follows.any() else 1):  # undamped, since in a curved valley a step uphill often leads lower
        columns = {other: values[:, i, None] for i, other in enumerate(names)}
        residuals, jacobian, _ = with_weights(objective(columns), weights_of(objective, fitted_rows(fit)))
        lowest = np.fmin(lowest, (residuals**2).sum(1))
        values = values + least_squares_step(jacobian * follows, residuals)
    return lowest.reshape(len(directions), len(grid)).min(axis=0)
