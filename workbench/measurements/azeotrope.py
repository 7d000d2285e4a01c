"""Azeotropes: T, P and the x1 at which the vapour is as the liquid. Across a gap, that is a heteroazeotrope.

One is fitted as a bubble point with y1 = x1, which a model has even where it has no azeotrope. It is scored by the
model's own azeotrope at its T.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import is_pure, places
from workbench.equilibrium.interface import MixtureModel, ParameterValues, State
from workbench.equilibrium.logits import logit
from workbench.equilibrium.stable_mixture import stable
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.pair_measurement import PairObjective
from workbench.measurements.pair_states import PairStates, Predicted, States
from workbench.measurements.pair_states.reading import complete_rows, without
from workbench.measurements.vle import objectives, vapour_pressures
from workbench.measurements.vle.residuals import EquilibriumObjective
from workbench.models.model import Model
from workbench.predictors.saturation import known_saturation
from workbench.quantities import Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.results import Notice

_MOST_STEPS, _LONGEST_STEP, _SETTLED, _EDGE = 20, 0.15, 1e-9, 1e-4  # of Newton's method, in x₁
_WIDE = 0.25  # in x1: no laboratories differ by so much at one T or P
_SAME = 0.01  # y1 − x1 in a table that gives both
#: Even strong acids with bases boil at more than the first share of the lower vapour pressure, and even two liquids
#: that do not mix boil only at the sum of both.
_LOWEST, _HIGHEST = 0.02, 1.5


class Azeotrope(PairStates):
    name = "azeotrope"
    title = "azeotropes"
    properties, quantities = (name,), ("P", "x1")
    is_equilibrium = True
    usual_scatter, least_scatter = 0.01, 1e-3

    def may_be(self, rows: pd.DataFrame) -> bool:
        """Not if they are a curve through an azeotrope."""
        states = rows.reindex(columns=["T", "P", "x1", "y1"])
        is_curve = any((states.groupby(held)["x1"].agg(np.ptp) > _WIDE).any() for held in ("T", "P"))
        return not is_curve and not ((states["y1"] - states["x1"]).abs() > _SAME).any()

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return with_equal_phases(table, self.title)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        return implausible_pressures(data, self.title)

    def shows_change_with_T(self, rows: pd.DataFrame) -> bool:
        """A few of them are too weak a reason for more parameters."""
        return False

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        if model.is_activity_model:
            vapour_pressures.require_liquids(model, fluids, rows[rows["role"].to_numpy() == "fitted"])
        return fluids

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        objective = EquilibriumObjective("pressure-vapour", mixture, rows.assign(y1=rows["x1"]), held, thorough)
        objective.point_of_residual = np.arange(len(objective.row_of_residual))  # P and x1 are measured apart
        return objective

    def would_split(self, fit: Fit) -> bool:
        return objectives.would_split(fit)

    def warnings_of_fit(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame, ok: Array) -> Iterator[Notice]:
        if not ok.all():
            message = f"The model has no azeotrope at {places(rows[~ok])}. Check those rows, or try another model."
            yield Notice(code="azeotrope", message=message)

    @np.errstate(all="ignore")
    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        mixture, T = stable(mixture), states["T"]
        x1 = _by_newton(mixture, values, T, states["x1"]) if "x1" in states else np.full(len(T), np.nan)
        if (is_lost := np.isnan(x1)).any():
            found = [curve.azeotropes for curve in mixture.trace(values, "T", T[is_lost])]
            x1[is_lost] = nearest(found, states.get("x1", T * 0)[is_lost])[1]
        bubble = mixture.solve(values, {"T": T, "x1": np.nan_to_num(x1, nan=0.5)}, by=["x1", *by])
        changes, along = [bubble.derivatives[name] for name in by], bubble.derivatives["x1"]
        return {
            "P": Predicted(np.where(np.isnan(x1), np.nan, bubble.solved.P), np.array([one.P for one in changes])),
            "x1": Predicted(x1, np.array([one.y1 / (1 - along.y1) for one in changes])),
        }


def implausible_pressures(data: Dataset, title: str) -> Iterator[Notice]:
    rows = data.rows
    boiling = np.array([known_saturation(fluid, {"T": rows["T"].to_numpy()}) for fluid in data.pair()])
    if (is_odd := (rows["P"] < _LOWEST * boiling.min(0)) | (rows["P"] > _HIGHEST * boiling.sum(0))).any():
        message = f"{places(rows[is_odd])}: these fluids have no {title} at that T and P. Check both units."
        yield Notice(code="pressure-unit" if is_odd.mean() > 0.5 else "implausible", message=message)


def with_equal_phases(table: ConvertedTable, title: str) -> pd.DataFrame:
    """Rows of T, P and one composition, which may be headed as either phase's."""
    rows = complete_rows(table, title, all_of=["P"], any_of=["x1", "y1"])
    if "y1" in rows:
        if (differs := (rows["y1"] - rows["x1"]).abs() > _SAME).any():
            raise InputError(f"{places(rows[differs])}: in {title}, y1 must equal x1. Are the rows of something else?")
        rows = without(rows.assign(x1=rows["x1"].fillna(rows["y1"])), "y1")
    return rows


def nearest(found: Sequence[State], x1: Array) -> tuple[Array, Array]:
    """P and x1 of the special point of each curve that is nearest to this x1; NaN where it has none."""
    chosen = np.full((2, len(x1)), np.nan)
    for i, points in enumerate(found):
        if len(points.x1):
            best = np.argmin(abs(points.x1 - x1[i]))
            chosen[:, i] = points.P[best], points.x1[best]
    return chosen[0], chosen[1]


def _by_newton(mixture: MixtureModel, values: ParameterValues, T: Array, x1: Array) -> Array:
    """The x1 at which the relative volatility is 1, from this one; NaN where none is found."""
    x1, bubble = np.where(is_pure(x1), np.nan, x1), None
    for _ in range(_MOST_STEPS):
        bubble = mixture.solve(values, {"T": T, "x1": np.nan_to_num(x1, nan=0.5)}, by=["x1"], start=bubble)
        y1 = bubble.solved.y1
        slope = bubble.derivatives["x1"].y1 / (y1 * (1 - y1)) - 1 / (x1 * (1 - x1))
        step = (logit(x1) - logit(y1)) / slope
        x1 = np.clip(x1 + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), _EDGE, 1 - _EDGE)
        if not (abs(step) > _SETTLED).any():
            break
    return np.where(abs(step) <= _SETTLED, x1, np.nan)
