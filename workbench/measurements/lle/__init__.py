"""Liquid-liquid equilibrium: T, x1_alpha and x1_beta, of which either may be empty. A cloud point has only x1."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.stable_mixture import stable
from workbench.equilibrium.two_liquids import Liquids
from workbench.errors import NotApplicable
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.fluids import Fluid
from workbench.measurements.binary_liquid.states import frozen_rows, pressures_in, require_liquids
from workbench.measurements.lle import figures, reading
from workbench.measurements.lle.residuals import COMPOSITIONS, TwoLiquidObjective, branches, measured_logits
from workbench.measurements.pair_measurement import PairObjective
from workbench.measurements.pair_states import PairStates, Predicted, States
from workbench.measurements.pair_states.figures import deviation_chart
from workbench.measurements.pair_states.reading import complete_rows, without
from workbench.models.model import Model
from workbench.predictors.pair import Pair
from workbench.quantities import TWO_LIQUIDS, Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.results import FitResult, Notice

_FAR_OFF = 1.5  # a factor in a solubility, on average
_ALONE = "; or fit them alone, with --property lle"


class LLE(PairStates):
    name = "lle"
    title = "two liquids"
    properties: tuple[str, ...] = (name, *TWO_LIQUIDS)
    quantities: tuple[str, ...] = COMPOSITIONS
    given: tuple[str, ...] = ("T", "P")
    default_model, may_lead = "nrtl", True
    usual_scatter, least_scatter = 0.05, 2e-3  # in ln(x₁/x₂)

    def claims(self, table: ConvertedTable) -> Array | bool:
        return reading.of_such_tables(table)

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        reading.require_clear_marks(table)
        rows = complete_rows(replace(table, rows=reading.without_pure_liquids(table)), self.title, any_of=COMPOSITIONS)
        overall = reading.with_a_liquid(rows)  # beside a liquid's own, x1 is that of both together
        return reading.in_order(without(rows.assign(x1=rows["x1"].mask(overall)), "y1"), table)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        return frozen_rows(data)

    def shows_two_liquids(self, rows: pd.DataFrame) -> Array:
        return np.ones(len(rows), bool)

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        if not model.can_split and (rows["role"] == "fitted").any():
            raise NotApplicable(f"{model.title} cannot split a liquid. For {rows['file'].iloc[0]}, give --model nrtl.")
        if model.is_activity_model:  # a fluid may boil, since a table may give no more than the room's pressure
            require_liquids(fluids, rows.assign(P=np.nan), f"{model.name} is a model of two liquids")
        return fluids

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        return TwoLiquidObjective(mixture, rows, held)

    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        liquids = Liquids(mixture, values, states["T"], pressures_in(states, mixture.fluids))
        logits, gradient, _ = branches(liquids, measured_logits(states), by)
        x1 = fraction(logits)
        found = {name: Predicted(x1[i], gradient[i] * x1[i] * (1 - x1[i])) for i, name in enumerate(COMPOSITIONS)}
        return {name: one for name, one in found.items() if name != "x1" or np.isfinite(states.get(name, np.nan)).any()}

    def warnings_of_fit(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame, ok: Array) -> Iterator[Notice]:
        """A small solubility can be far off although its deviation in x is slight."""
        found, factors = LLE.predict(self, mixture, fit.values, self.states_of(rows)) if ok.any() else {}, {}
        for name, (calculated, _) in found.items():
            measured = column_of(rows, name)
            ratios = np.where(measured < 0.5, calculated / measured, (1 - calculated) / (1 - measured))
            if (sizes := abs(np.log(ratios[np.isfinite(ratios)]))).size:
                factors[name] = np.exp(sizes.mean())
        is_alone = (fit.rows["measurement"] == self.name).all()
        if far := [f"{factor:.1f} in {name}" for name, factor in factors.items() if factor > _FAR_OFF]:
            message = (
                f"On average, the model misses the solubility by a factor of {' and '.join(far)}. Do not design a "
                f"decanter with it. Check the rows, or try another model{'' if is_alone else _ALONE}."
            )
            yield Notice(code="solubility-missed", message=message)
        if is_alone and found and (unseen := _unmeasured_liquid(found, rows)):
            message = (
                f"Every row is of one liquid, and that does not fix the other. The model's {unseen} is a guess, and "
                "may be far off. Add rows of the other liquid."
            )
            yield Notice(code="one-branch", message=message)

    def doubts_of_table(self, pair: Pair, states: States, found: dict[str, Predicted]) -> Iterator[str]:
        if "P" in states and all(fluid.has_critical_constants for fluid in pair.mixture.fluids):
            overall = np.mean([found[name].values for name in TWO_LIQUIDS], axis=0)
            boiling = stable(pair.mixture).solve(pair.values, {"T": states["T"], "x1": overall}).solved
            if count := (states["P"] < boiling[1]).sum():
                yield f"In {count} rows P is below the pressure at which the model's two liquids boil."

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [figures.rows_alone(data.rows.assign(role="fitted"), shown)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        return [figures.diagram(fit, shown), deviation_chart(self, fit, shown)]


def _unmeasured_liquid(found: dict[str, Predicted], rows: pd.DataFrame) -> str:
    """The branch that no row is on, or ""."""
    for name in TWO_LIQUIDS:
        has_cloud_points = "x1" in found and (found["x1"].values == found[name].values)[rows["x1"].notna()].any()
        if np.isnan(column_of(rows, name)).all() and not has_cloud_points:
            return name
    return ""
