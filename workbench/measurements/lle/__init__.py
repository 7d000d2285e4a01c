"""Liquid-liquid equilibrium: T, x1_alpha and x1_beta, of which either may be empty. A cloud point has only x1."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction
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
from workbench.quantities import TWO_LIQUIDS, Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.results import FitResult, Notice

_FAR_OFF = 1.5  # a factor in a solubility, on average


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
        if far := [f"{factor:.1f} in {name}" for name, factor in factors.items() if factor > _FAR_OFF]:
            message = (
                f"On average, the model misses the solubility by a factor of {' and '.join(far)}. Do not design a "
                "decanter with it. Check the rows, try another model, or fit them alone with --property lle."
            )
            yield Notice(code="solubility-missed", message=message)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [figures.rows_alone(data.rows.assign(role="fitted"), shown)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        return [figures.diagram(fit, shown), deviation_chart(self, fit, shown)]
