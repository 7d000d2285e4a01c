"""Three phases: two liquids as in `lle`, with the pressure at which they boil, and perhaps the vapour's y1."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.columns import Columns, column
from workbench.data.dataset import Dataset
from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.stable_mixture import one_liquid
from workbench.equilibrium.three_phases import three_phases
from workbench.equilibrium.two_liquids import Liquids
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.fluids import Fluid
from workbench.measurements.azeotrope import implausible_pressures
from workbench.measurements.lle import LLE, reading
from workbench.measurements.lle.residuals import TwoLiquidObjective
from workbench.measurements.pair_measurement import PairObjective
from workbench.measurements.pair_states import PairStates, Predicted, States
from workbench.measurements.pair_states.reading import complete_rows
from workbench.predictors.predictor import Predictor
from workbench.quantities import TWO_LIQUIDS, Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.problem import Evaluation
from workbench.results import FitResult, Notice

_OF_LIQUIDS = 0.2  # what a deviation in ln(x₁/x₂) counts beside one in ln P or y, which scatter five times less
_UNSOLVED = 1.0  # what P or y counts as where the model has no three phases. The liquids' residuals lead towards them


class VLLE(LLE):
    name = "vlle"
    title = "three phases"
    properties, quantities, given = (name,), ("P", *TWO_LIQUIDS, "y1"), ("T",)
    is_equilibrium = True
    usual_scatter, least_scatter = 0.01, 4e-4

    def claims(self, table: ConvertedTable) -> Array | bool:
        rows = table.rows
        has_both = reading.with_a_liquid(rows) & np.isfinite(column_of(rows, "P"))
        if not has_both.any() or "T" not in rows:
            return False
        return has_both if reading.are_boiling(table) else has_both & np.isfinite(column_of(rows, "y1"))

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        reading.require_clear_marks(table)
        rows = complete_rows(replace(table, rows=reading.without_pure_liquids(table)), self.title, ["P"], TWO_LIQUIDS)
        if "measurement" not in rows and "y1" not in rows:
            message = (
                f"{table.name}: P follows the sum of the vapour pressures, so it is taken as that of three phases."
            )
            table.warnings.append(Notice(code="assumed", message=f'{message} If not, add "# measurement: lle".'))
        return reading.in_order(rows.assign(x1=np.nan), table, may_lack_a_branch=False)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        return implausible_pressures(data, self.title)

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        return _Objective(mixture, rows, held)

    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        found = three_phases(one_liquid(mixture), values, "T", states["T"], _near_x1(states), by)
        liquids = super().predict(mixture, values, {**states, "P": found.P}, by)
        P, y1 = (np.array([getattr(one, name) for one in found.derivatives.values()]) for name in ("P", "y1"))
        ends = {
            name: Predicted(x1, liquids[name].gradient)
            for name, x1 in zip(TWO_LIQUIDS, fraction(found.ends), strict=True)
        }
        return {"P": Predicted(found.P, P), **ends, "y1": Predicted(found.y1, y1)}

    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        if list(states) == ["P"]:
            pair = predictor.pair(fluids)
            T = three_phases(pair.mixture, pair.values, "P", states["P"]).T
            columns, inside = super().table_columns(predictor, fluids, {"T": T}, warnings)
            return columns | column("P", states["P"]), inside | np.isnan(T)
        return super().table_columns(predictor, fluids, states, warnings)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return PairStates.data_panels(self, data, shown)

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        return PairStates.main_figures(self, fit, shown)


@np.errstate(all="ignore")
def _near_x1(states: States) -> Array:
    """Between the measured liquids; NaN without any."""
    both = np.array([states.get(name, np.nan * states["T"]) for name in TWO_LIQUIDS])
    return np.asarray(np.nansum(both, 0) / np.isfinite(both).sum(0))


class _Objective(PairObjective):
    """P and y at the measured T, and then the liquids at the measured T and P."""

    is_logarithmic = True

    def __init__(self, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str]) -> None:
        super().__init__("three-phases", mixture, held)
        self.liquids = TwoLiquidObjective(mixture, rows, held, may_weigh=False)
        self.rows = {name: column_of(rows, name) for name in ("T", "P", "y1", *TWO_LIQUIDS)}
        self.with_y = np.flatnonzero(np.isfinite(self.rows["y1"]))
        self.row_of_residual = np.r_[np.arange(len(rows)), self.with_y, self.liquids.row_of_residual]
        self.point_of_residual = np.arange(len(self.row_of_residual))

    def __call__(self, values: ParameterValues) -> Evaluation:
        residuals, gradient, ok = self._of_vapour(values, self.varied)
        of_liquids = self.liquids(values)
        return Evaluation(
            np.concatenate([residuals, _OF_LIQUIDS * of_liquids.residuals], -1),
            np.concatenate([self.jacobian_of(gradient), _OF_LIQUIDS * of_liquids.jacobian], -2),
            np.concatenate([ok, of_liquids.ok], -1),
        )

    def residuals(self, values: ParameterValues) -> Array:
        return np.concatenate([self._of_vapour(values, [])[0], _OF_LIQUIDS * self.liquids.residuals(values)], -1)

    def _of_vapour(self, values: ParameterValues, by: Sequence[str]) -> tuple[Array, Array, Array]:
        shape = np.broadcast(self.rows["T"], *values.values()).shape
        flat = Liquids.at(one_liquid(self.mixture), values, self.rows["T"], self.rows["P"], shape)
        near_x1 = np.broadcast_to(_near_x1(self.rows), shape).ravel()
        found = three_phases(flat.model, flat.values, "T", flat.T, near_x1, by)

        def in_one_row(of_P: Array, of_y: Array) -> Array:
            return np.concatenate([of_P.reshape(shape), of_y.reshape(shape)[..., self.with_y]], -1)

        misses = in_one_row(np.log(found.P / flat.P), found.y1.reshape(shape) - self.rows["y1"])
        gradient = np.array([in_one_row(one.P / found.P, one.y1) for one in found.derivatives.values()])
        return np.nan_to_num(misses, nan=_UNSOLVED), gradient.reshape(len(by), *misses.shape), np.isfinite(misses)
