"""What the measurements of one quantity of a binary liquid share, such as an excess property against T and x1.

Such a measurement is a `BinaryLiquidProperty` with the `name` of its quantity, and a function to `calculate` it.
"""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from workbench.data.columns import Columns, column
from workbench.data.dataset import Dataset
from workbench.data.deviations import summarise
from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.stable_mixture import one_liquid
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.fluids import Fluid
from workbench.measurements.binary_liquid import figures, reading
from workbench.measurements.binary_liquid.residuals import LiquidObjective, with_gradient
from workbench.measurements.binary_liquid.states import are_liquids, frozen_rows, require_liquids, states_in
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.measurement import LABELS, Evaluated, Group
from workbench.measurements.pair_measurement import (
    PairMeasurement,
    PairObjective,
    leading_objective,
    split_in_table,
    split_warning,
    unfitted_in_table,
    unfitted_warnings,
)
from workbench.models.model import Model
from workbench.predictors.pair import Pair, pair_of
from workbench.predictors.predictor import Predictor
from workbench.quantities import QUANTITIES, Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.regression.problem import is_weighted
from workbench.regression.propagation import standard_uncertainty
from workbench.results import Deviations, FitResult, ModelScore, Notice, fitted_rows, is_of_pair

_PURE_TOLERANCE = 0.02  # of the greatest magnitude: how far a pure fluid's excess property may be from zero
_SPLIT_SAMPLE = 60  # rows that are tested for a split liquid


class BinaryLiquidProperty(PairMeasurement):
    usual_scatter, least_scatter = 0.05, 0.002  # of the quantity's mean magnitude

    def __init__(self) -> None:
        self.quantities = self.properties = (self.name,)

    def needs_x1(self, has_T_and_P: bool) -> bool:
        return True

    @abstractmethod
    def calculate(self, mixture: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
        """The quantity in SI, per mole; NaN where the model has no liquid."""

    def claims(self, table: ConvertedTable) -> Array | bool:
        return reading.claimed(self.name, table)

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return reading.liquid_states(self.name, table)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        yield from frozen_rows(data)

    def doubts_of_size(self, data: Dataset, smallest: float, largest: float) -> Iterator[Notice]:
        """For an excess property, whose greatest magnitude in a file should lie between these."""
        symbol, unit = QUANTITIES[self.name].symbol, QUANTITIES[self.name].si[0]
        for file, rows in data.rows.groupby("file", sort=False):
            greatest = rows[self.name].abs().max()
            if not smallest <= greatest <= largest:
                size = "small" if greatest < smallest else "large"
                message = f"{file}: {symbol} reaches {greatest:.3g} {unit}, which is unusually {size}. Check its unit."
                yield Notice(code="unit-suspect", message=message)
            if (odd := is_pure(rows["x1"]) & (rows[self.name].abs() > _PURE_TOLERANCE * greatest)).any():
                message = f"{places(rows[odd])}: the liquid is pure, but its {symbol} is not zero."
                yield Notice(code="implausible", message=f"{message} Check x1 and {symbol}.")

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        require_liquids(fluids, rows, f"the {self.title} is known only for two liquids")
        return fluids

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        return LiquidObjective(self.name, self.calculate, mixture, rows, held)

    def calculate_rows(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
        states, is_fitted = states_in(rows, mixture.fluids), rows["role"].to_numpy() == "fitted"
        calculated, gradient = with_gradient(self.calculate, mixture, fit.values, states, list(mixture.parameters))
        calculated = np.where(are_liquids(mixture.fluids, *states[:2]), calculated, np.nan)
        compared = {self.name: (calculated, rows[self.name].to_numpy())}
        calculated_rows = CalculatedRows(self.name, list(mixture.fluids), mixture.equation, rows, compared, [self.name])
        calculated_rows.extra["ok"] = np.isfinite(calculated)
        if is_fitted.any():
            uncertainty = standard_uncertainty(fit.estimate.covariance, list(gradient[:, is_fitted]))
            calculated_rows.uncertainty = float(
                np.nan_to_num(uncertainty).max() / rows[self.name][is_fitted].abs().max()
            )
            calculated_rows.warnings += self._warnings(fit, mixture, rows[is_fitted])
        return calculated_rows

    def _warnings(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> Iterator[Notice]:
        if len(splitting := _splitting(fit, mixture, rows)):
            yield split_warning(mixture, splitting)
        if f"u({self.name})" in rows and not is_weighted(fit.problem.objective):
            lacking = places(rows[~(rows[f"u({self.name})"] > 0)])
            message = f"The uncertainties of the {self.title} are not used, since some rows have none ({lacking})."
            yield Notice(code="not-weighted", message=f"{message} Give them one with --u.")

    def would_split(self, fit: Fit) -> bool:
        return len(_splitting(fit, leading_objective(fit.problem.objective).mixture, fit.rows)) > 0

    def mean_deviations(self, fit: Fit) -> dict[str, Deviations]:
        mixture = leading_objective(fit.problem.objective).mixture
        calculated = self.calculate(mixture, fit.values, *states_in(fit.rows, mixture.fluids))
        return {self.name: summarise(calculated, fit.rows[self.name].to_numpy())}

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        fluids, rows = data.pair(as_liquids=True), data.rows[~is_pure(data.rows["x1"])]
        if rows.empty:
            raise InputError(f"{data.inputs[0].name} has only pure rows, which say nothing of the {self.title}.")

        def evaluate(predictor: Predictor) -> Evaluated:
            states = {name: rows[name].to_numpy() for name in ("T", "P", "x1") if name in rows}
            calculated, _, inside = self._predicted(predictor.pair(fluids), states)
            return Evaluated(rows.reindex(columns=[*LABELS, *states]), calculated, inside)

        stated = column_of(rows, f"u({self.name})")
        group = Group(fluids, self.name, False, rows[self.name].to_numpy(), evaluate, uncertainty=stated)
        return [group], unfitted_warnings(predictors) + [one for model in predictors for one in self._doubts(model)]

    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        if "T" not in states:
            raise InputError(f"A table of the {self.title} needs --T, as in --T 280:320:10.")
        pair = predictor.pair(fluids)
        calculated, uncertainty, inside = self._predicted(pair, states)
        columns: Columns = {}
        for name in ("T", "P", "x1"):
            columns |= column(name, states[name]) if name in states else {}
        columns |= column(self.name, calculated)
        if uncertainty is not None:
            columns |= column(self.name, uncertainty, heading=f"u({self.name})")
        warnings += unfitted_in_table(predictor) + [notice.message for notice in self._doubts(predictor)]
        if count := pair.mixture.liquid_splits(pair.values, *states_in(pair.reordered(states), fluids)).sum():
            warnings.append(split_in_table(count))
        return columns, inside

    def _predicted(self, pair: Pair, states: Mapping[str, Array]) -> tuple[Array, Array | None, Array]:
        """The values; their standard uncertainties, if they are a fit's; and whether each is in range."""
        own = pair.reordered(states)
        liquid = states_in(own, pair.mixture.fluids)
        by = list(pair.values) if pair.fit else []
        calculated, gradient = with_gradient(self.calculate, pair.mixture, pair.values, liquid, by)
        calculated = np.where(are_liquids(pair.mixture.fluids, *liquid[:2]), calculated + 0.0, np.nan)
        if pair.fit is None:
            return calculated, None, pair.covers(own, self.name)
        uncertainty = standard_uncertainty(pair.fit.covariance, list(gradient))
        return calculated, np.where(np.isnan(calculated), np.nan, uncertainty), pair.covers(own, self.name)

    def _doubts(self, predictor: Predictor) -> Iterator[Notice]:
        for fit in predictor.fits:
            if is_of_pair(fit) and not np.isfinite(column_of(fitted_rows(fit), self.name)).any():
                message = f"{fit.name} was not fitted to the {self.title}, so its values of that may be far off."
                yield Notice(code="extrapolated", message=message)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [figures.rows_alone(self.name, data, shown)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        pair = pair_of(fit)
        return figures.fit_charts(self.name, self.title, fit, lambda states: self._predicted(pair, states)[:2], shown)

    def deviation_panel(self, score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
        return figures.comparison_panel(score, miss, ylabel, shown)


def _splitting(fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> pd.DataFrame:
    """Of a sample of the rows, those whose liquid the model would split."""
    sample = rows.iloc[evenly(len(rows), _SPLIT_SAMPLE)]
    return sample[one_liquid(mixture).liquid_splits(fit.values, *states_in(sample, mixture.fluids))]
