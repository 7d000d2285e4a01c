"""Properties of a liquid of two fluids: T, x1, perhaps P, and density, viscosity or the like."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of
from workbench.errors import InputError, NotApplicable
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.figures.table import Table
from workbench.fluids.blends import Composition
from workbench.measurements.binary_liquid import figures as against_x1
from workbench.measurements.binary_liquid.states import frozen_rows
from workbench.measurements.liquid_mixture import checks, figures, reading
from workbench.measurements.measurement import LABELS, Evaluated, Group, Inference
from workbench.measurements.two_fluids import OfTwoFluids
from workbench.predictors.predictor import Predictor
from workbench.quantities import ATM, OF_LIQUID_MIXTURES, Array
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.results import FitResult, ModelScore, Notice


class LiquidMixtureProperties(OfTwoFluids):
    name = "liquid_mixture"
    title = "properties of a liquid mixture"
    quantities = OF_LIQUID_MIXTURES

    def claims(self, table: ConvertedTable) -> Array | bool:
        return reading.claimed(table)

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return reading.liquid_states(table)

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return (
            [Inference({"P"}, "all rows would be taken at one pressure")]
            if unread.unit_text and "P" not in rows
            else []
        )

    def contents_in_words(self, data: Dataset) -> str:
        return ", ".join(properties_in(data.rows))

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        yield from frozen_rows(data)
        yield from checks.findings(data)

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        fluids, groups = data.pair(as_liquids=True), []
        mixture = Composition(" + ".join(fluid.name for fluid in fluids), fluids)
        for name in [only] if only else properties_in(data.rows):
            rows, per_mass = data.rows[data.rows[name].notna()], data.units[name].per_mass
            evaluate, stated = partial(_evaluated, mixture, rows, name, per_mass), column_of(rows, f"u({name})")
            group = Group(fluids, name, per_mass, rows[name].to_numpy(), evaluate, mixture=mixture, uncertainty=stated)
            groups.append(replace(group, measurement=self.name))
        return groups, []

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [against_x1.rows_alone(name, data, shown) for name in properties_in(data.rows)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        return figures.charts(fit, shown)

    def all_figures(self, fit: FitResult, shown: Display) -> Sequence[Chart | Table]:
        return [*figures.charts(fit, shown), *figures.partial_volumes(fit, shown), *self.data_tables(fit, shown)]

    def data_tables(self, fit: FitResult, shown: Display) -> list[Table]:
        return [figures.derived_table(fit, shown)]

    def deviation_panel(self, score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
        return against_x1.comparison_panel(score, miss, ylabel, shown)


def properties_in(rows: pd.DataFrame) -> list[str]:
    return [name for name in OF_LIQUID_MIXTURES if np.isfinite(column_of(rows, name)).any()]


def _evaluated(mixture: Composition, rows: pd.DataFrame, name: str, per_mass: bool, predictor: Predictor) -> Evaluated:
    """Where the table gives no pressure, it is 1 atm."""
    x1, P = rows["x1"].to_numpy(), np.nan_to_num(column_of(rows, "P"), nan=ATM)
    if predictor.is_for_gases:
        raise NotApplicable(f"The model {predictor.name} is for gases.")
    try:
        found = predictor.predict(name, mixture, {"T": rows["T"].to_numpy(), "P": P, "z1": x1, "z2": 1 - x1}, per_mass)
    except InputError as error:  # as where a fluid has no critical constants
        raise NotApplicable(error.message) from None
    return Evaluated(rows[[*LABELS, *(state for state in ("T", "P", "x1") if state in rows)]], *found)
