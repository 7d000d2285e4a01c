"""What the fit of a correlation minimises."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.fitting.problem import Evaluation
from workbench.models.form import Form
from workbench.quantities import QUANTITIES, Array, Values

NO_VALUE = 1e50  # the residual where a form has none, or overflows


class CurveObjective:
    """A correlation's deviations: over u where every row has one; else relative, or absolute for B."""

    def __init__(self, form: Form, quantity: str, rows: pd.DataFrame) -> None:
        self.form, self.parameters, self.row_of_residual = form, form.parameters, np.arange(len(rows))
        self.reach: Mapping[str, float] = {}
        self.limits: Mapping[str, float] = {}
        self.states = {name: rows[name].to_numpy() for name in {"T", *form.inputs}}
        self.data = rows[quantity].to_numpy()
        self.scale: Values
        if f"u({quantity})" in rows and (rows[f"u({quantity})"] > 0).all():
            self.name, self.scale = "weighted", rows[f"u({quantity})"].to_numpy()
        elif QUANTITIES[quantity].positive:
            self.name, self.scale = "relative", self.data
        else:
            self.name, self.scale = "absolute", QUANTITIES[quantity].unit(form.unit.per_mass).scale

    @np.errstate(all="ignore")
    def residuals(self, values: Mapping[str, Values]) -> Array:
        return (self.form(self.states, values) - self.data) / self.scale

    @np.errstate(all="ignore")
    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        residuals = self.residuals(values)
        ok = abs(residuals) < NO_VALUE
        columns = [self.form.by_parameter(self.states, values, name) / self.scale for name in self.parameters]
        jacobian = np.where(ok[..., None], np.clip(np.stack(columns, -1), -1e100, 1e100), 0)
        return Evaluation(np.where(ok, residuals, NO_VALUE), jacobian, ok)
