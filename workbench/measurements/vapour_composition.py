"""Vapour-liquid equilibrium of which only x1 and y1 are known, at a given P, as textbooks print it for distillation.

The model is fitted on y1, and gives the temperatures. Until then, the rows' T is an estimate.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.columns import Columns
from workbench.data.dataset import Dataset
from workbench.data.deviations import summarise
from workbench.data.rows import evenly, is_pure, places
from workbench.equilibrium.interface import MixtureModel, Solution
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import row_markers
from workbench.fluids import Fluid, resolve, wilson_slope
from workbench.fluids.vapour_pressures import boiling_temperature
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.check_messages import opposite_order
from workbench.measurements.measurement import LABELS, Evaluated, Group, Inference
from workbench.measurements.pair_measurement import PairMeasurement, PairObjective, split_warning, unfitted_warnings
from workbench.measurements.vle import activity_figures, figures, objectives, vapour_pressures
from workbench.measurements.vle.calculated_rows import doubtful_vapour_pressures
from workbench.measurements.vle.residuals import EquilibriumObjective
from workbench.measurements.vle.sections import sections
from workbench.measurements.vle.table import equilibrium_columns
from workbench.models.model import Model
from workbench.predictors.predictor import Predictor
from workbench.predictors.vle import bubble_or_dew_points
from workbench.quantities import QUANTITIES, Array
from workbench.readers.faults import keep
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.regression.fit import Fit
from workbench.results import Deviations, FitResult, ModelScore, Notice

_CLEARLY_LIGHTER = 1.5  # a ratio of vapour pressures, against which no common mixture enriches the vapour at every x


class VapourComposition(PairMeasurement):
    name = "vapour_composition"
    title = "x-y equilibrium"
    properties = quantities = ("y1",)
    is_equilibrium = True
    usual_scatter, least_scatter = 0.01, 2e-4

    def claims(self, table: ConvertedTable) -> bool:
        rows = table.rows
        return {"x1", "y1", "P"} <= set(rows) and "T" not in rows and "x3" not in rows and _has_isobars(rows)

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        if len(table.fluids) != 2:
            hint = table.hint_for("T")
            raise InputError(f"{table.name} has no temperature. To have it calculated, give --fluids A,B.{hint}")
        rows = table.rows
        if not (is_complete := rows["x1"].notna() & rows["y1"].notna() & (rows["P"] > 0)).all():
            message = f"Left out, for want of P, x1 or y1: {places(rows[~is_complete])}."
            table.warnings.append(Notice(code="incomplete-rows", message=message))
        rows = keep(rows, is_complete, table.name)

        fluids = [resolve(fluid, table.constants) for fluid in table.fluids]
        rows = rows.assign(T=_rough_boiling_points(fluids, rows["P"].to_numpy(), rows["x1"].to_numpy()))
        if rows["T"].isna().any():
            raise InputError(f"{places(rows[rows['T'].isna()])}: these fluids cannot boil at that P. Check its unit.")
        table.units["T"] = QUANTITIES["T"].unit()
        message = f"{table.name} has no temperature, so only y1 is fitted or compared. Every T is calculated."
        table.warnings.append(Notice(code="assumed", message=message))
        return rows

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return [Inference({"T"}, "T would be calculated")]

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        fluids = data.pair()
        for file, rows in data.rows[~is_pure(data.rows["x1"])].groupby("file"):
            first, second = (_rough_vapour_pressure(fluid, rows["T"].mean()) for fluid in fluids)
            is_against = np.sign(rows["y1"] - rows["x1"]) != np.sign(first - second)
            if is_against.all() and abs(np.log(first / second)) > np.log(_CLEARLY_LIGHTER):
                yield opposite_order(file, fluids, "the richer vapour suggests", is_sure=False)

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        if model.is_activity_model:
            vapour_pressures.require_liquids(model, fluids, rows[rows["role"].to_numpy() == "fitted"])
        return fluids

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        return EquilibriumObjective("vapour", mixture, rows, held, thorough)

    def calculate_rows(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
        bubble = _bubble_points(fit, mixture, rows)
        T, y1 = bubble.solved.T, np.where(is_pure(rows["x1"]), np.nan, bubble.solved.y1)
        with_T = rows.assign(T=np.where(bubble.ok, T, rows["T"]))
        compared, extra = {"y1": (y1, rows["y1"].to_numpy())}, {"ok": bubble.ok, "T_calculated": T}
        calculated = CalculatedRows("y1", list(mixture.fluids), mixture.equation, with_T, compared, ["y1"], extra)

        usable = np.flatnonzero((rows["role"].to_numpy() == "fitted") & bubble.ok)
        sample = usable[evenly(len(usable), objectives.SPLIT_SAMPLE)]
        if (split := sample[mixture.liquid_splits(fit.values, *bubble.take(sample).solved[:3])]).size:
            calculated.warnings.append(split_warning(mixture, rows.iloc[split]))
        calculated.warnings += doubtful_vapour_pressures(fit, mixture, T[usable])
        return calculated

    def would_split(self, fit: Fit) -> bool:
        return objectives.would_split(fit)

    def mean_deviations(self, fit: Fit) -> dict[str, Deviations]:
        found = _bubble_points(fit, objectives.objective_of(fit).mixture, fit.rows).solved
        return {"y1": summarise(found.y1, fit.rows["y1"].to_numpy())}

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        fluids, rows = data.pair(), data.rows[~is_pure(data.rows["x1"])]
        if rows.empty:
            raise InputError(f"{data.name} has only pure rows, which say nothing of the mixture.")

        def evaluate(predictor: Predictor) -> Evaluated:
            found, inside = bubble_or_dew_points(
                predictor, fluids, {name: rows[name].to_numpy() for name in ("P", "x1")}
            )
            return Evaluated(rows.reindex(columns=[*LABELS, "T", "P", "x1"]).assign(T=found["T"]), found["y1"], inside)

        return [Group(fluids, "y1", False, rows["y1"].to_numpy(), evaluate)], unfitted_warnings(predictors)

    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        return equilibrium_columns(predictor, fluids, states, warnings)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        rows = data.rows.assign(role="fitted")
        series = [
            Series([0, 1], [0, 1], "y = x", "dotted"),
            *row_markers(rows, rows["x1"].to_numpy(), rows["y1"].to_numpy()),
        ]
        return [Panel("x₁ [mol/mol]", "y₁ [mol/mol]", series, xlim=(0, 1), ylim=(0, 1))]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        if not (drawn := sections(fit, shown, held="P")):
            return []
        caption = "Deviations of y, at the given P and x."
        return [activity_figures.xy_diagrams(fit, drawn), replace(figures.deviation_chart(fit, drawn), caption=caption)]

    def deviation_panel(self, score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
        points = score.points.assign(role="fitted")
        return Panel("x₁ [mol/mol]", ylabel, row_markers(points, points["x1"].to_numpy(), miss), score.model, zero=True)


def _has_isobars(rows: pd.DataFrame) -> bool:
    """Where P changes from row to row, it is T that was held, and the user must give it."""
    return bool(rows["P"].nunique() <= max(len(rows) / 2, 1))


def _bubble_points(fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> Solution:
    return mixture.solve(fit.values, {name: rows[name].to_numpy() for name in ("P", "x1")})


def _rough_vapour_pressure(fluid: Fluid, T: Array) -> Array:
    """Wilson's, which goes on past the critical temperature."""
    return np.asarray(fluid.Pc * np.exp(wilson_slope(fluid) * (1 - fluid.Tc / T)))


def _rough_boiling_points(fluids: list[Fluid], P: Array, x1: Array) -> Array:
    """By Raoult's law. They say only which range of T the fluids' equations must cover."""

    def bubble_pressure(T: Array) -> Array:
        return x1 * _rough_vapour_pressure(fluids[0], T) + (1 - x1) * _rough_vapour_pressure(fluids[1], T)

    return boiling_temperature(bubble_pressure, max(fluids, key=lambda fluid: fluid.Tc), P)
