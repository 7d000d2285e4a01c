"""What the measurements share whose row is one state of a pair, with several quantities: a tie line or an azeotrope.

Such a measurement reads its rows, has an objective, and can `predict` its quantities. The rest follows from that.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.columns import Columns, column
from workbench.data.dataset import Dataset
from workbench.data.deviations import summarise
from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues, main_parameters, uncorrected
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.fluids import Fluid
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.measurement import LABELS, Evaluated, Group
from workbench.measurements.pair_measurement import (
    PairMeasurement,
    PairObjective,
    leading_objective,
    unfitted_in_table,
    unfitted_warnings,
)
from workbench.measurements.pair_states import figures
from workbench.predictors.pair import Pair, pair_of
from workbench.predictors.predictor import Predictor
from workbench.predictors.validity import within_fitted_rows
from workbench.quantities import MOLE_FRACTIONS, Array
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.regression.propagation import standard_uncertainty
from workbench.results import Deviations, FitResult, ModelScore, Notice

States = Mapping[str, Array]

_SCAN = np.arange(-0.4, 0.61, 0.02)  # in units of a parameter's scale, from its default
_SEVERAL_T, _SPAN = 3, 5.0  # temperatures and K, which show a change with T
_DRAWN = 30  # states on a curve


class Predicted(NamedTuple):
    values: Array  # NaN where the model has no such state
    gradient: Array  # by each parameter that was asked for, along a first axis; NaN if that is not known


class PairStates(PairMeasurement):
    given: tuple[str, ...] = ("T",)  # the columns that its table may be asked at

    @abstractmethod
    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        """Its quantities, at each T. Any measured ones among the `states` only choose between several solutions."""

    def claims(self, table: ConvertedTable) -> Array | bool:
        """Its columns are those of other measurements too, so only a name gives it rows."""
        return False

    def needs_x1(self, has_T_and_P: bool) -> bool:
        return "x1" in self.given

    def shows_change_with_T(self, rows: pd.DataFrame) -> bool:
        return bool(rows["T"].round().nunique() >= _SEVERAL_T and np.ptp(rows["T"]) >= _SPAN)

    def first_start(self, objective: PairObjective, rows: pd.DataFrame) -> dict[str, float]:
        """The first parameter's best value on a grid."""
        start, name = uncorrected(objective.mixture), main_parameters(objective.mixture)[0]
        grid = start[name] + objective.mixture.parameters[name].scale * _SCAN
        sums = np.nan_to_num((objective.residuals({**start, name: grid[:, None]}) ** 2).sum(1), nan=np.inf)
        return start | {name: float(grid[sums.argmin()])}

    def states_of(self, rows: pd.DataFrame) -> dict[str, Array]:
        return {name: rows[name].to_numpy() for name in ("T", *self.given, *self.quantities) if name in rows}

    def calculate_rows(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
        found = self.predict(mixture, fit.values, self.states_of(rows), list(mixture.parameters))
        names, is_fitted = self.judged_by(rows), rows["role"].to_numpy() == "fitted"
        compared = {name: (found[name].values, rows[name].to_numpy()) for name in names}
        calculated = CalculatedRows(self.properties[0], list(mixture.fluids), mixture.equation, rows, compared, names)
        calculated.extra["ok"] = np.any([np.isfinite(found[name].values) for name in names], axis=0)
        for name in names:
            size = 1.0 if name in MOLE_FRACTIONS else found[name].values
            relative = standard_uncertainty(fit.estimate.covariance, list(found[name].gradient)) / size
            # The median, since at a consolute point a composition has no bounded error.
            if (known := relative[is_fitted & np.isfinite(relative + rows[name].to_numpy())]).size:
                calculated.uncertainty = max(calculated.uncertainty, float(np.median(known)))
        calculated.warnings += self.warnings_of_fit(fit, mixture, rows[is_fitted], calculated.extra["ok"][is_fitted])
        return calculated

    def warnings_of_fit(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame, ok: Array) -> Iterator[Notice]:
        """`rows` are the fitted ones, and `ok` says for which the model has such a state."""
        yield from ()

    def would_split(self, fit: Fit) -> bool:
        return False

    def mean_deviations(self, fit: Fit) -> dict[str, Deviations]:
        found = self.predict(leading_objective(fit.problem.objective).mixture, fit.values, self.states_of(fit.rows))
        return {name: summarise(found[name].values, fit.rows[name].to_numpy()) for name in self.judged_by(fit.rows)}

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        fluids, groups = data.pair(as_liquids=not self.is_equilibrium), []
        for name in self.judged_by(data.rows):
            if only not in self.quantities or only == name:
                rows = data.rows[data.rows[name].notna()]
                evaluate, stated = partial(self._evaluated, fluids, rows, name), column_of(rows, f"u({name})")
                measured = rows[name].to_numpy()
                groups.append(Group(fluids, name, False, measured, evaluate, uncertainty=stated, measurement=self.name))
        return groups, unfitted_warnings(predictors)

    def _evaluated(self, fluids: Sequence[Fluid], rows: pd.DataFrame, name: str, predictor: Predictor) -> Evaluated:
        pair = predictor.pair(fluids)
        found = self.predict(pair.mixture, pair.values, pair.reordered(self.states_of(rows)))
        calculated = pair.reordered({key: one.values for key, one in found.items()})[name]
        states = [key for key in ("T", "P", "x1") if np.isfinite(column_of(rows, key)).any()]
        return Evaluated(rows[[*LABELS, *states]], calculated, self._covers(pair, rows["T"].to_numpy()))

    def _covers(self, pair: Pair, T: Array) -> Array:
        return within_fitted_rows(pair.fit, {"T": T}, ["T"], self.name) if pair.fit else np.ones(len(T), bool)

    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        if "T" not in states or states.keys() - set(self.given):
            flags = " and ".join(f"--{name}" for name in self.given)
            raise InputError(f"A table of {self.title} needs --T, as in --T 280:320:10, and takes only {flags}.")
        pair = predictor.pair(fluids)
        found = self.predict(pair.mixture, pair.values, states, list(pair.values) if pair.fit else [])
        columns: Columns = {}
        for state in (state for state in self.given if state in states):
            columns |= column(state, states[state])
        for name, (values, _) in found.items():
            columns |= column(name, values)
        for name, (values, gradient) in found.items():
            if pair.fit and np.isfinite(gradient).any():
                uncertainty = standard_uncertainty(pair.fit.covariance, list(gradient))
                columns |= column(name, np.where(np.isnan(values), np.nan, uncertainty), heading=f"u({name})")
        warnings += [*unfitted_in_table(predictor), *self.doubts_of_table(pair, states, found)]
        columns["measurement"] = np.full(len(states["T"]), self.name)  # so that the table reads back
        return columns, self._covers(pair, states["T"])

    def doubts_of_table(self, pair: Pair, states: States, found: dict[str, Predicted]) -> Iterator[str]:
        """Where the model's phases are not those that a table is of."""
        yield from ()

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        rows = data.rows.assign(role="fitted")
        return [figures.against_T(name, rows, shown) for name in self.judged_by(rows)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        pair, points = pair_of(fit), fit.points.sort_values("T")
        T = np.linspace(points["T"].min() - _SPAN, points["T"].max() + _SPAN, _DRAWN)
        near = {"x1": np.interp(T, points["T"], points["x1"])} if points["x1"].notna().all() else {}
        curves = self.predict(pair.mixture, pair.values, {"T": T, **near})
        names = self.judged_by(points)
        panels = [
            figures.against_T(name, fit.points, shown, (T, curves[name].values, models.in_print(fit.model)))
            for name in names
        ]
        return [figures.rows_and_curves(self, fit, panels), figures.deviation_chart(self, fit, shown)]

    def deviation_panel(self, score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
        return figures.misses_against_T(score.points.assign(role="fitted"), miss, ylabel, shown, score.model)
