"""The residuals of one quantity of a binary liquid."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.measurements.binary_liquid.states import LiquidStates, states_in
from workbench.measurements.pair_measurement import PairObjective
from workbench.quantities import Array
from workbench.regression.problem import Evaluation

#: (mixture, its parameters' values, T, P, x1) → the quantity.
Calculation = Callable[[MixtureModel, ParameterValues, Array, Array, Array], Array]

_STEP = 2e-5  # of a parameter's scale, for a central difference
_NO_LIQUID = 10.0  # times the mean magnitude: what a row counts as where the model has no liquid


class LiquidObjective(PairObjective):
    """Each deviation over its uncertainty, if every row has one. Else over the mean magnitude of all the rows.

    It is not taken relative to the row's own value, since an excess property is zero at both ends.
    """

    def __init__(
        self, quantity: str, calculate: Calculation, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str]
    ) -> None:
        self.data, uncertainties = rows[quantity].to_numpy(), column_of(rows, f"u({quantity})")
        has_uncertainties = bool((uncertainties > 0).all())
        super().__init__("weighted" if has_uncertainties else "scaled", mixture, held)
        self.calculate, self.states = calculate, states_in(rows, mixture.fluids)
        self.magnitude = float(abs(self.data).mean()) or 1.0
        self.divisor = uncertainties if has_uncertainties else np.full(len(rows), self.magnitude)
        self.row_of_residual = np.arange(len(rows))

    def __call__(self, values: ParameterValues) -> Evaluation:
        calculated, gradient = with_gradient(self.calculate, self.mixture, values, self.states, self.varied)
        return Evaluation(
            self._residuals(calculated), self.jacobian_of(gradient / self.divisor), np.isfinite(calculated)
        )

    def residuals(self, values: ParameterValues) -> Array:
        return self._residuals(self.calculate(self.mixture, values, *self.states))

    def _residuals(self, calculated: Array) -> Array:
        return np.where(np.isfinite(calculated), calculated - self.data, _NO_LIQUID * self.magnitude) / self.divisor


@np.errstate(all="ignore")
def with_gradient(
    calculate: Calculation, mixture: MixtureModel, values: ParameterValues, states: LiquidStates, by: Sequence[str]
) -> tuple[Array, Array]:
    """The quantity, and its derivative by each of some parameters along a first axis. All steps are one array."""
    if not by:
        calculated = calculate(mixture, values, *states)
        return calculated, np.empty((0, *calculated.shape))
    steps = _STEP * np.array([mixture.parameters[name].scale for name in by])
    to_first_axis = (-1, *[1] * np.broadcast(states.T, *values.values()).ndim)
    shifts, shifted = np.vstack([0 * steps, np.diag(steps), -np.diag(steps)]), dict(values)
    for name, shift in zip(by, shifts.T, strict=True):
        shifted[name] = values[name] + shift.reshape(to_first_axis)
    (calculated,), above, below = np.split(calculate(mixture, shifted, *states), [1, 1 + len(by)])
    return calculated, (above - below) / (2 * steps.reshape(to_first_axis))
