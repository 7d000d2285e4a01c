"""Activity coefficients: T, x1, and gamma1 or gamma2. Where a fluid's fraction is 0, that is at infinite dilution."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, group_labels
from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.equilibrium.excess_properties import ln_activity_coefficients
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.stable_mixture import one_liquid
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import MOST_CURVES, by_curve
from workbench.fluids import Fluid
from workbench.measurements.binary_liquid.reading import claimed
from workbench.measurements.binary_liquid.residuals import with_gradient
from workbench.measurements.binary_liquid.states import frozen_rows, require_liquids, states_in
from workbench.measurements.pair_measurement import PairObjective, leading_objective, split_in_table, split_warning
from workbench.measurements.pair_states import PairStates, Predicted, States, figures
from workbench.measurements.pair_states.reading import complete_rows, without
from workbench.models.model import Model
from workbench.predictors.pair import Pair, pair_of
from workbench.quantities import GAMMAS, QUANTITIES, Array
from workbench.readers.faults import refuse
from workbench.readers.reading import ConvertedTable
from workbench.regression.fit import Fit
from workbench.regression.problem import Evaluation
from workbench.results import FitResult, Notice

_DILUTE = re.compile(r"(?i)∞|inf")
_NO_LIQUID = 10.0  # in ln γ: what a row counts as where the model has no liquid
_NOT_ONE = 0.02  # how far a pure fluid's γ may be from 1
_X1 = np.linspace(0, 1, 101)


class ActivityCoefficient(PairStates):
    name = "activity_coefficient"
    title = "activity coefficients"
    properties, quantities, given = (name, *GAMMAS), GAMMAS, ("T", "P", "x1")
    default_model = "nrtl"
    usual_scatter, least_scatter = 0.03, 2e-3  # in ln γ

    def claims(self, table: ConvertedTable) -> Array | bool:
        return claimed("gamma1", table) | claimed("gamma2", table)

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        rows = complete_rows(replace(table, rows=_with_dilutions(table)), self.title, all_of=["x1"], any_of=GAMMAS)
        for name, x1_when_pure in zip(GAMMAS, (1, 0), strict=True):
            if name in rows:
                refuse(rows, rows[name] <= 0, "γ is not positive. If the column holds ln γ, convert it", name)
                is_wrong = (rows["x1"] == x1_when_pure) & ((rows[name] - 1).abs() > _NOT_ONE)
                refuse(rows, is_wrong, "the γ of a pure fluid is 1. Check which fluid x1 and γ are of", name)
                # Beside the other's at infinite dilution, that 1 is no measurement.
                has_both = rows.reindex(columns=GAMMAS).notna().all(axis=1)
                rows[name] = rows[name].mask((rows["x1"] == x1_when_pure) & has_both)
        return without(rows, "y1")

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        return frozen_rows(data)

    def are_pure(self, rows: pd.DataFrame) -> Array:
        x1, (first, second) = rows["x1"].to_numpy(), (np.isnan(column_of(rows, name)) for name in GAMMAS)
        return ((x1 == 0) & first) | ((x1 == 1) & second)

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        """A solute may be above its boiling point, as it often is in a chromatograph."""
        require_liquids(fluids, rows.assign(P=np.nan), "γ is relative to the pure liquid")
        return fluids

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        return _Objective(mixture, rows, held)

    def would_split(self, fit: Fit) -> bool:
        return bool(_splits(leading_objective(fit.problem.objective).mixture, fit.values, fit.rows).any())

    def warnings_of_fit(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame, ok: Array) -> Iterator[Notice]:
        if len(rows) and (splits := _splits(mixture, fit.values, rows)).any():
            yield split_warning(mixture, rows[splits])

    def doubts_of_table(self, pair: Pair, states: States, found: dict[str, Predicted]) -> Iterator[str]:
        if count := _splits(pair.mixture, pair.values, pd.DataFrame(states)).sum():
            yield split_in_table(count)

    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        ln_gammas, gradient = with_gradient(_ln_gammas, mixture, values, states_in(states, mixture.fluids), by)
        gammas, changes = np.split(np.exp(ln_gammas), 2), np.split(gradient * np.exp(ln_gammas), 2, axis=-1)
        return {name: Predicted(gammas[i], changes[i]) for i, name in enumerate(GAMMAS)}

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return self._panels(data.rows.assign(role="fitted"), shown, None)

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        chart = figures.rows_and_curves(self, fit, self._panels(fit.points, shown, fit))
        return [
            replace(chart, name="gammas"),
            replace(figures.deviation_chart(self, fit, shown), name="gamma-deviations"),
        ]

    def _panels(self, points: pd.DataFrame, shown: Display, fit: FitResult | None) -> list[Panel]:
        """Against T at infinite dilution, and else against x1."""
        panels = []
        for name in self.judged_by(points):
            has_value, dilute_x1 = points[name].notna(), float(GAMMAS.index(name))
            if len(dilute := points[has_value & (points["x1"] == dilute_x1)]):
                T = np.linspace(dilute["T"].min() - 5, dilute["T"].max() + 5, 50)
                curve = (T, self._curve(fit, name, T, dilute_x1), models.in_print(fit.model)) if fit else None
                panel = figures.against_T(name, dilute, shown, curve)
                panels.append(replace(panel, ylabel=f"{panel.ylabel} at infinite dilution"))
            if (has_value & ~is_pure(points["x1"])).any():
                panels.append(self._against_x1(name, points[has_value], shown, fit))
        return panels

    def _against_x1(self, name: str, points: pd.DataFrame, shown: Display, fit: FitResult | None) -> Panel:
        T, labels = points["T"].to_numpy(), group_labels(points["T"].to_numpy(), ISOTHERM_GAP)
        masks = [labels == label for label in evenly(labels.max() + 1, MOST_CURVES)]
        isotherms = [(shown.amount("T", T[mask].mean()), mask) for mask in masks]
        series = by_curve(points, points["x1"].to_numpy(), points[name].to_numpy(), isotherms)
        for colour, mask in enumerate(masks):
            if fit:
                series.insert(0, Series(_X1, self._curve(fit, name, T[mask].mean(), _X1), line="solid", colour=colour))
        return Panel("x₁ [mol/mol]", QUANTITIES[name].label, series, xlim=(0, 1))

    def _curve(self, fit: FitResult, name: str, T: Array | float, x1: Array | float) -> Array:
        pair, states = pair_of(fit), dict(zip(("T", "x1"), np.broadcast_arrays(T, x1), strict=True))
        return self.predict(pair.mixture, pair.values, states)[name].values


def _with_dilutions(table: ConvertedTable) -> pd.DataFrame:
    """A header like γ₁∞ stands for a composition. A row that has one for each fluid becomes two."""
    rows = table.rows
    headers = {name: table.converter.headers.get((name, ""), ("",))[0] for name in GAMMAS if name in rows}
    if not headers or not all(map(_DILUTE.search, headers.values())):
        return rows
    parts = []
    for name, header in headers.items():
        own, x1 = without(rows[rows[name].notna()], *(set(GAMMAS) - {name})), float(GAMMAS.index(name))
        if "x1" in own and (differs := own["x1"].fillna(x1) != x1).any() and len(headers) == 1:
            raise InputError(f'{places(own[differs])}: "{header}" is at infinite dilution, but x1 is not {x1:g}.')
        parts.append(own.assign(x1=x1))
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def _splits(mixture: MixtureModel, values: ParameterValues, rows: pd.DataFrame) -> Array:
    return one_liquid(mixture).liquid_splits(values, *states_in(rows, mixture.fluids)) & ~is_pure(rows["x1"].to_numpy())


def _ln_gammas(mixture: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """Those of fluid 1 at every state, and then those of fluid 2."""
    return np.concatenate(list(ln_activity_coefficients(mixture, values, T, P, x1)), axis=-1)


class _Objective(PairObjective):
    """Each deviation in ln γ; over its uncertainty, if every value has one."""

    is_logarithmic = True

    def __init__(self, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str]) -> None:
        gammas, stated = (np.concatenate([column_of(rows, form % name) for name in GAMMAS]) for form in ("%s", "u(%s)"))
        self.measured = np.flatnonzero(np.isfinite(gammas))
        uncertainties = (stated / gammas)[self.measured]
        has_uncertainties = bool((uncertainties > 0).all())
        super().__init__("weighted" if has_uncertainties else "logarithmic", mixture, held)
        self.data, self.divisor = np.log(gammas[self.measured]), uncertainties if has_uncertainties else 1.0
        self.states = states_in(rows, mixture.fluids)
        self.row_of_residual, self.point_of_residual = self.measured % len(rows), np.arange(len(self.measured))

    def __call__(self, values: ParameterValues) -> Evaluation:
        calculated, gradient = with_gradient(_ln_gammas, self.mixture, values, self.states, self.varied)
        jacobian = self.jacobian_of(gradient[..., self.measured] / self.divisor)
        return Evaluation(self._residuals(calculated), jacobian, np.isfinite(calculated[..., self.measured]))

    def residuals(self, values: ParameterValues) -> Array:
        return self._residuals(_ln_gammas(self.mixture, values, *self.states))

    def _residuals(self, calculated: Array) -> Array:
        misses = calculated[..., self.measured] - self.data
        return np.where(np.isfinite(misses), misses, _NO_LIQUID) / self.divisor
