"""What the fit of a correlation minimises."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.data.rows import places
from workbench.errors import InputError
from workbench.models.correlations.correlation import Correlation
from workbench.predictors.saved_correlation import inputs_of
from workbench.quantities import QUANTITIES, Array, Values
from workbench.regression.problem import Evaluation

NO_VALUE = 1e50  # the residual where a correlation has none, or overflows


class CorrelationObjective:
    """A correlation's deviations, of the kind that is asked for.

    By default they are over u where every row has one; else relative; or absolute, for values that can be zero.
    """

    def __init__(self, correlation: Correlation, quantity: str, rows: pd.DataFrame, asked: str | None = None) -> None:
        self.correlation, self.parameters, self.row_of_residual = (
            correlation,
            correlation.parameters,
            np.arange(len(rows)),
        )
        self.reach: Mapping[str, float] = {}
        self.limits: Mapping[str, tuple[float, float]] = {}
        self.states = inputs_of(correlation, rows)
        self.data = rows[quantity].to_numpy()
        self.name = asked or _default(quantity, rows)
        self.scale = _scale(self.name, quantity, rows, correlation.unit.per_mass)

    @np.errstate(all="ignore")
    def residuals(self, values: Mapping[str, Values]) -> Array:
        calculated = self.correlation(self.states, values)
        if self.name == "logarithmic":
            return np.log(calculated / self.data)
        return (calculated - self.data) / self.scale

    @np.errstate(all="ignore")
    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        residuals = self.residuals(values)
        ok = abs(residuals) < NO_VALUE
        divisor = self.data * np.exp(residuals) if self.name == "logarithmic" else self.scale
        columns = [self.correlation.by_parameter(self.states, values, name) / divisor for name in self.parameters]
        jacobian = np.where(ok[..., None], np.clip(np.stack(columns, -1), -1e100, 1e100), 0)
        return Evaluation(np.where(ok, residuals, NO_VALUE), jacobian, ok)


def _default(quantity: str, rows: pd.DataFrame) -> str:
    if f"u({quantity})" in rows and (rows[f"u({quantity})"] > 0).all():
        return "weighted"
    return "relative" if QUANTITIES[quantity].positive else "absolute"


def _scale(name: str, quantity: str, rows: pd.DataFrame, per_mass: bool) -> Values:
    """What each deviation is divided by. A small logarithmic one is a relative one."""
    if name == "weighted":
        return rows[f"u({quantity})"].to_numpy()
    if name == "absolute":
        return QUANTITIES[quantity].unit(per_mass).scale
    cure = "Give --objective absolute."
    if QUANTITIES[quantity].has_free_zero:
        raise InputError(f"The zero of {quantity} is arbitrary, so {name} deviations mean nothing. {cure}")
    if (is_zero := rows[quantity] == 0).any():
        raise InputError(f"{places(rows[is_zero])}: {quantity} is zero, and has no {name} deviation. {cure}")
    return rows[quantity].abs().to_numpy()
