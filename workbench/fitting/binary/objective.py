"""What the fit of a mixture model minimises: deviations in x, in pressure, or in everything by its uncertainty.

A row without a solution keeps its place. Its residual is taken to the nearest point of the model's curve (a critical
point, an azeotrope or a pure end) and grows with the distance from there, so the objective has no step at which a row
could drop out.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.datasets.dataset import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues, Solution
from workbench.fitting.problem import Evaluation
from workbench.quantities import Array

_PUSH = 2.0  # how hard an unsolved row pushes, for each unit by which the model's curve falls short of it
_REACH = 0.3  # of a parameter's scale. A longer step would rest on derivatives that no longer hold
_STEP = 5e-4  # of a parameter's scale, for a central difference

Rows = Mapping[str, Array]


class Residuals(NamedTuple):
    """The first axis runs over a row's residuals: one, or two where y has its own."""

    values: Array
    derivatives: Array  # by each parameter, along a last axis; NaN where they are not known analytically
    solution: Solution


def _in_x(
    mixture: MixtureModel, values: ParameterValues, rows: Rows, by: Sequence[str], start: Solution | None
) -> Residuals:
    """x at the measured T and P, as Takaishi and Oguchi compare it."""
    solution = mixture.solve(values, {"T": rows["T"], "P": rows["P"]}, by=by, near_x1=rows["x1"], start=start)
    miss = solution.nearest.x1 - rows["x1"]
    pushed = abs(miss) + _PUSH * abs(np.log(solution.nearest.P / rows["P"]))
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=1))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].x1 for name in by]), solution)


def _in_pressure(
    mixture: MixtureModel, values: ParameterValues, rows: Rows, by: Sequence[str], start: Solution | None
) -> Residuals:
    """P at the measured T and x, relative to the measured P."""
    solution = mixture.solve(values, {"T": rows["T"], "x1": rows["x1"]}, by=by, start=start)
    miss = solution.nearest.P / rows["P"] - 1
    pushed = abs(miss) + _PUSH * abs(solution.nearest.x1 - rows["x1"])
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=1))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].P / rows["P"] for name in by]), solution)


def _likelihood(
    mixture: MixtureModel, values: ParameterValues, rows: Rows, by: Sequence[str], start: Solution | None
) -> Residuals:
    """Errors in variables: those of T and x are carried into P and y, and that pair is then decorrelated."""
    (miss,), _, solution = _in_pressure(mixture, values, rows, [*by, "T", "x1"], start)
    P_variance, y_variance, covariance = (rows["u(P)"] / rows["P"]) ** 2, rows["u(y1)"] ** 2, 0.0
    for name in ("T", "x1"):
        size, derivatives = np.nan_to_num(rows[f"u({name})"]), solution.derivatives[name]
        in_P, in_y = np.where(solution.ok, [size * derivatives.P / rows["P"], size * derivatives.y1], 0)
        P_variance, y_variance, covariance = P_variance + in_P**2, y_variance + in_y**2, covariance + in_P * in_y

    y_miss = solution.nearest.y1 - rows["y1"] - covariance / P_variance * miss
    y_residual = np.nan_to_num(y_miss / np.sqrt(y_variance - covariance**2 / P_variance))
    residuals = np.array([miss / np.sqrt(P_variance), np.where(solution.ok, y_residual, abs(y_residual))])
    # The variances move with the parameters too, so the derivatives are left to differences.
    return Residuals(residuals, np.full((*residuals.shape, len(by)), np.nan), solution)


def _stacked(derivatives: list[Array]) -> Array:
    return np.stack(derivatives, -1)[None] if derivatives else np.empty(0)


_KINDS: dict[str, Callable[..., Residuals]] = {"x": _in_x, "pressure": _in_pressure, "likelihood": _likelihood}


class EquilibriumObjective:
    """One of the kinds above, on a table's rows. It starts each solution from the last."""

    def __init__(self, name: str, mixture: MixtureModel, rows: pd.DataFrame) -> None:
        self.name, self.mixture, self._residuals = name, mixture, _KINDS[name]
        self.parameters: Mapping[str, str] = {key: parameter.unit for key, parameter in mixture.parameters.items()}
        self.reach: Mapping[str, float] = {key: _REACH * one.scale for key, one in mixture.parameters.items()}
        self.limits: Mapping[str, float] = {key: one.scale for key, one in mixture.parameters.items()}
        columns = ["T", "P", "x1", *(["y1", "u(T)", "u(P)", "u(x1)", "u(y1)"] if name == "likelihood" else [])]
        self.rows = {column: column_of(rows, column) for column in columns}
        self._with_y = np.flatnonzero(np.isfinite(self.rows.get("y1", [])))
        self.row_of_residual = np.r_[np.arange(len(rows)), self._with_y]
        self.warm_start: Solution | None = None  # the latest solution, from which the next one starts
        self._latest: tuple[ParameterValues, Evaluation] | None = None

    def __call__(self, values: ParameterValues) -> Evaluation:
        if any(np.ndim(value) for value in values.values()):  # a stack of refits
            return self._evaluate(values)[0]
        if self._latest is None or self._latest[0] != values:
            evaluation, self.warm_start = self._evaluate(values)
            self._latest = dict(values), evaluation
        return self._latest[1]

    @np.errstate(all="ignore")
    def _evaluate(self, values: ParameterValues) -> tuple[Evaluation, Solution]:
        residuals, derivatives, solution = self._residuals(
            self.mixture, values, self.rows, list(self.parameters), self.warm_start
        )
        not_analytic = ~solution.ok | np.isnan(derivatives[0]).any(-1)
        if not_analytic.any():
            derivatives[:, not_analytic] = self._differences(values, solution, not_analytic)

        jacobian = np.concatenate([derivatives[0], derivatives[-1][..., self._with_y, :]], axis=-2)
        return Evaluation(self._in_one_row(residuals), jacobian, self._in_one_row(solution.ok[None])), solution

    @np.errstate(all="ignore")
    def residuals(self, values: ParameterValues) -> Array:
        return self._in_one_row(self._residuals(self.mixture, values, self.rows, [], self.warm_start).values)

    def _in_one_row(self, kinds: Array) -> Array:
        """Every row's first residual, and then the second of the rows that have y."""
        return np.concatenate([kinds[0], kinds[-1][..., self._with_y]], axis=-1)

    def _differences(self, values: ParameterValues, solution: Solution, where: Array) -> Array:
        """Central differences at some rows. All the steps, up and down in each parameter, are solved as one array."""

        def picked(array: Array | float) -> Array:
            return np.broadcast_to(array, where.shape)[where]

        steps = _STEP * np.array([parameter.scale for parameter in self.mixture.parameters.values()])
        shifts = np.vstack([np.diag(steps), -np.diag(steps)])
        shifted = {name: picked(values[name]) + shifts[:, i, None] for i, name in enumerate(self.parameters)}
        rows = {name: picked(column) for name, column in self.rows.items()}
        around = self._residuals(self.mixture, shifted, rows, [], solution.take(where)).values
        # An unsolved row's residual has no sign, so neither may that of a step which solves it.
        above, below = np.split(np.where(solution.ok[where], around, abs(around)), 2, axis=1)
        return (above - below).swapaxes(1, 2) / (2 * steps)
