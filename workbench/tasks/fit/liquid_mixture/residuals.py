"""What the fit of a liquid mixture's property minimises."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, group_labels
from workbench.data.rows import column_of, places
from workbench.errors import InputError
from workbench.measurements.properties.residuals import NO_VALUE
from workbench.predictors.liquid_mixture import LiquidEquation, excess_unit
from workbench.quantities import QUANTITIES, Array, Values
from workbench.regression.problem import Evaluation

_STEP = 1e-30


class RuleObjective:
    """`excess` is the journals' own: the deviations of VE, or of the property per mole, with equal weights.

    A viscosity changes too much with T for that, so each of its isotherms is divided by its mean over that of all.
    """

    def __init__(
        self, name: str, equation: LiquidEquation, parameters: Mapping[str, str], rows: pd.DataFrame, terms_in_T: int
    ) -> None:
        self.name = "weighted" if name == "likelihood" else name
        self.equation, self.terms_in_T = equation, terms_in_T
        self.parameters, self.row_of_residual = parameters, np.arange(len(rows))
        self.reach: Mapping[str, float] = {}
        self.limits: Mapping[str, tuple[float, float]] = {}
        self.T, self.x1, self.data = (rows[column].to_numpy() for column in ("T", "x1", equation.quantity))
        self.scale = self._scale(rows)

    def _scale(self, rows: pd.DataFrame) -> Values:
        quantity = QUANTITIES[self.equation.quantity]
        if self.name == "weighted":
            if (is_lacking := ~((stated := column_of(rows, f"u({quantity.name})")) > 0)).any():
                raise InputError(
                    f"{places(rows[is_lacking])}: --objective likelihood needs the uncertainty of {quantity.name}. "
                    f"Give it with --u {quantity.name}=0.1%."
                )
            return stated
        if self.name == "absolute":
            return quantity.unit(self.equation.per_mass).scale
        if self.name != "excess":
            if not quantity.positive:
                raise InputError(f"{quantity.symbol} is zero at both ends. Leave --objective {self.name} out.")
            return self.data
        if not quantity.name.endswith("viscosity"):
            return excess_unit(quantity.name).scale
        means = pd.Series(self.data).groupby(group_labels(self.T, ISOTHERM_GAP)).transform("mean").to_numpy()
        return np.asarray(quantity.unit().scale * means / self.data.mean())

    def start(self) -> dict[str, float]:
        """No correction; and for what has the unit of the property, its nearest row."""
        start = dict.fromkeys(self.parameters, 0.0)
        distance = abs(self.T - self.equation.mixture.T_ref) / 100
        for name, x1 in (("pure1", 1), ("pure2", 0), ("nu12", 2 / 3), ("nu21", 1 / 3)):
            if name in start:
                nearest = float(self.data[np.argmin(abs(self.x1 - x1) + distance)])
                start[name] = (
                    nearest / 1000 if name.startswith("nu") and self.equation.mixture.pure_densities else nearest
                )
        return start

    @np.errstate(all="ignore")
    def _residuals(self, values: Mapping[str, Values | complex]) -> Array:
        calculated = self.equation(values, self.T, self.x1)
        if self.name == "logarithmic":
            return np.asarray(np.log(calculated / self.data))
        if self.name == "excess":
            return np.asarray(
                (self.equation.additive(calculated, self.x1) - self.equation.additive(self.data, self.x1)) / self.scale
            )
        return np.asarray((calculated - self.data) / self.scale)

    def residuals(self, values: Mapping[str, Values]) -> Array:
        return self._residuals(values)

    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        residuals = self._residuals(values)
        ok = abs(residuals) < NO_VALUE
        columns = [
            self._residuals({**values, name: values[name] + _STEP * 1j}).imag / _STEP for name in self.parameters
        ]
        jacobian = np.where(ok[..., None], np.nan_to_num(np.stack(np.broadcast_arrays(*columns), -1)), 0)
        return Evaluation(np.where(ok, residuals, NO_VALUE), jacobian, ok)
