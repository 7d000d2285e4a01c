"""The residuals of vapour-liquid equilibrium: deviations in x, P or T, in P and y, or in all by their uncertainties.

A row without a solution keeps its place. Its residual is taken to the nearest point of the model's curve (a critical
point, an azeotrope or a pure end) and grows with the distance from there, so the objective has no step at which a row
could drop out.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.equilibrium.bubble_and_dew import saturation_points
from workbench.equilibrium.interface import MixtureModel, ParameterValues, Solution
from workbench.measurements.pair_measurement import PairObjective
from workbench.quantities import Array
from workbench.regression.problem import Evaluation

_PUSH = 2.0  # how hard an unsolved row pushes, for each unit by which the model's curve falls short of it
_STEP = 5e-4  # of a parameter's scale, for a central difference
_KELVIN_PER_LN_P = 30.0  # about what a boiling point rises by
#: The objectives whose solutions are the rows' bubble or dew pressures.
AT_T_AND_X = ("pressure", "pressure-vapour", "likelihood")

Rows = Mapping[str, Array]


class Residuals(NamedTuple):
    """The first axis runs over a row's residuals: one, or two where y has its own."""

    values: Array
    derivatives: Array  # by each parameter, along a last axis; NaN where they are not known analytically
    solution: Solution


class Solver(NamedTuple):
    """The model at some values of its parameters, with an earlier solution to start from."""

    mixture: MixtureModel
    values: ParameterValues
    start: Solution | None
    thorough: bool


def _in_x(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """x at the measured T and P, as Takaishi and Oguchi compare it."""
    mixture, values, start, thorough = solver
    given = {"T": rows["T"], "P": rows["P"]}
    solution = mixture.solve(values, given, by=by, near_x1=rows["x1"], start=start, thorough=thorough)
    miss = solution.nearest.x1 - rows["x1"]
    pushed = abs(miss) + _PUSH * abs(np.log(solution.nearest.P / rows["P"]))
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=1))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].x1 for name in by]), solution)


def _in_pressure(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """P at the measured T and x, or T and y for a dew point, relative to the measured P."""
    mixture, values, start, thorough = solver
    solution = saturation_points(mixture, values, {"T": rows["T"]}, rows["x1"], rows["y1"], by, start, thorough)
    miss = solution.nearest.P / rows["P"] - 1
    shortfall = np.where(np.isnan(rows["x1"]), solution.nearest.y1 - rows["y1"], solution.nearest.x1 - rows["x1"])
    pushed = abs(miss) + _PUSH * abs(shortfall)
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=1))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].P / rows["P"] for name in by]), solution)


def _in_pressure_and_vapour(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """That, and y at the measured T and x."""
    (in_P,), P_derivatives, solution = _in_pressure(solver, rows, by)
    miss = np.nan_to_num(solution.nearest.y1 - rows["y1"])
    residuals = np.array([in_P, np.where(solution.ok, miss, abs(miss))])
    y_derivatives = _stacked([solution.derivatives[name].y1 for name in by])
    return Residuals(residuals, np.concatenate([P_derivatives, y_derivatives]), solution)


def _in_temperature(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """T at the measured P and x, or P and y for a dew point, in K."""
    mixture, values, start, thorough = solver
    solution = saturation_points(mixture, values, {"P": rows["P"]}, rows["x1"], rows["y1"], by, start, thorough)
    miss = solution.nearest.T - rows["T"]
    shortfall = np.where(np.isnan(rows["x1"]), solution.nearest.y1 - rows["y1"], solution.nearest.x1 - rows["x1"])
    pushed = abs(miss) + _PUSH * _KELVIN_PER_LN_P * abs(shortfall)
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=_KELVIN_PER_LN_P))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].T for name in by]), solution)


def _in_vapour(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """y at the given P and x, for rows whose T was not measured."""
    mixture, values, start, thorough = solver
    solution = mixture.solve(values, {"P": rows["P"], "x1": rows["x1"]}, by=by, start=start, thorough=thorough)
    miss = solution.nearest.y1 - rows["y1"]
    pushed = abs(miss) + _PUSH * abs(solution.nearest.x1 - rows["x1"])
    residuals = np.where(solution.ok, miss, np.nan_to_num(pushed, nan=1))
    return Residuals(residuals[None], _stacked([solution.derivatives[name].y1 for name in by]), solution)


def _likelihood(solver: Solver, rows: Rows, by: Sequence[str]) -> Residuals:
    """Errors in variables: those of T and x are carried into P and y, and that pair is then decorrelated."""
    (miss,), _, solution = _in_pressure(solver, rows, [*by, "T", "x1"])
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


#: Each objective's residuals, and the columns that it needs besides T, P, x1 and y1.
_KINDS: dict[str, tuple[Callable[[Solver, Rows, Sequence[str]], Residuals], list[str]]] = {
    "x": (_in_x, []),
    "pressure": (_in_pressure, []),
    "pressure-vapour": (_in_pressure_and_vapour, []),
    "temperature": (_in_temperature, []),
    "vapour": (_in_vapour, []),
    "likelihood": (_likelihood, ["u(T)", "u(P)", "u(x1)", "u(y1)"]),
}


class EquilibriumObjective(PairObjective):
    """One of the kinds above, on a table's rows. It starts each solution from the last.

    Unless it is `thorough`, hard rows stay unsolved.
    """

    def __init__(
        self, name: str, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str] = (), thorough: bool = True
    ) -> None:
        super().__init__(name, mixture, held)
        self.thorough = thorough
        self._residuals, columns = _KINDS[name]
        self.rows = {column: column_of(rows, column) for column in ("T", "P", "x1", "y1", *columns)}
        has_both = np.isfinite(self.rows["x1"] + self.rows["y1"])
        self._with_y = np.flatnonzero(has_both & (name in ("pressure-vapour", "likelihood")))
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
    def residuals(self, values: ParameterValues) -> Array:
        return self._in_one_row(self._residuals(self._solver(values, self.warm_start), self.rows, []).values)

    def _solver(self, values: ParameterValues, start: Solution | None) -> Solver:
        return Solver(self.mixture, values, start, self.thorough)

    @np.errstate(all="ignore")
    def _evaluate(self, values: ParameterValues) -> tuple[Evaluation, Solution]:
        residuals, by_varied, solution = self._residuals(self._solver(values, self.warm_start), self.rows, self.varied)
        derivatives = np.zeros((*residuals.shape, len(self.parameters)))
        if self.varied:
            not_analytic = ~solution.ok | np.isnan(by_varied[0]).any(-1)
            if not_analytic.any():
                by_varied[:, not_analytic] = self._differences(values, solution, not_analytic) if self.thorough else 0
            derivatives[..., [name in self.varied for name in self.parameters]] = by_varied
        jacobian = np.concatenate([derivatives[0], derivatives[-1][..., self._with_y, :]], axis=-2)
        return Evaluation(self._in_one_row(residuals), jacobian, self._in_one_row(solution.ok[None])), solution

    def _in_one_row(self, kinds: Array) -> Array:
        """Every row's first residual, and then the second of the rows that have y."""
        return np.concatenate([kinds[0], kinds[-1][..., self._with_y]], axis=-1)

    def _differences(self, values: ParameterValues, solution: Solution, where: Array) -> Array:
        """Central differences at some rows. All the steps, up and down in each parameter, are solved as one array."""

        def picked(array: Array | float) -> Array:
            return np.broadcast_to(array, where.shape)[where]

        steps = _STEP * np.array([self.mixture.parameters[name].scale for name in self.varied])
        shifts = np.vstack([np.diag(steps), -np.diag(steps)])
        shifted = {name: picked(value) for name, value in values.items()}
        for i, name in enumerate(self.varied):
            shifted[name] = shifted[name] + shifts[:, i, None]
        rows = {name: picked(column) for name, column in self.rows.items()}
        around = self._residuals(self._solver(shifted, solution.take(where)), rows, []).values
        # An unsolved row's residual has no sign, so neither may that of a step which solves it.
        above, below = np.split(np.where(solution.ok[where], around, abs(around)), 2, axis=1)
        return (above - below).swapaxes(1, 2) / (2 * steps)
