"""Vapour-liquid equilibrium of two fluids: T, P, x1 and perhaps y1. A dew point has y1, and NaN for x1."""

from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from workbench.data.columns import Columns
from workbench.data.dataset import Dataset
from workbench.equilibrium.interface import MixtureModel
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.figures.table import Table
from workbench.fluids import Fluid
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.measurement import Group, Inference
from workbench.measurements.pair_measurement import FitAll, PairMeasurement, PairObjective, unfitted_warnings
from workbench.measurements.vle import (
    activity_figures,
    calculated_rows,
    checks,
    comparison,
    figures,
    flat_rows,
    gibbs_duhem,
    objectives,
    reading,
    start,
    table,
    vapour_pressures,
)
from workbench.measurements.vle.data_table import data_table
from workbench.measurements.vle.residual_figure import van_ness_residuals
from workbench.measurements.vle.residuals import EquilibriumObjective
from workbench.measurements.vle.sections import sections
from workbench.models.model import Model
from workbench.predictors.predictor import Predictor
from workbench.quantities import Array
from workbench.readers.faults import require_temperatures
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.regression.fit import Fit
from workbench.results import EQUILIBRIUM, Deviations, FitResult, Notice, Verdict
from workbench.spec import EQUILIBRIUM_OBJECTIVES


class VLE(PairMeasurement):
    name = "vle"
    title = "binary equilibrium"
    properties = (EQUILIBRIUM, "dew_pressure", "vapour_pressure")  # its P is any of these
    quantities = ("P",)
    is_equilibrium = True
    objective_names = EQUILIBRIUM_OBJECTIVES
    usual_scatter, least_scatter = 0.01, 2e-4  # of P relative to itself, and of x and y

    def claims(self, table: ConvertedTable) -> bool:
        return "x1" in table.rows or "y1" in table.rows

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        require_temperatures(table.rows, table)
        return reading.equilibrium_states(reading.with_dew_points(table.rows, table.is_dew), table)

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return reading.inferences(unread, rows, table)

    def check_data(self, data: Dataset) -> Iterable[Notice]:
        return checks.findings(data)

    def shows_two_liquids(self, rows: pd.DataFrame) -> Array:
        return flat_rows.across_a_gap(rows)

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        if not model.is_activity_model:
            return fluids
        vapour_pressures.require_liquids(model, fluids, rows[rows["role"].to_numpy() == "fitted"])
        return [vapour_pressures.on_own_pure_rows(fluid, rows, end) for fluid, end in zip(fluids, (1, 0), strict=True)]

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        assert name
        return EquilibriumObjective(name, mixture, rows, held, thorough)

    def default_objective(self, models: list[Model], rows: pd.DataFrame, is_alone: bool, preferred: str | None) -> str:
        return objectives.default_objective(models, rows, is_alone, preferred)

    def first_start(self, objective: PairObjective, rows: pd.DataFrame) -> dict[str, float]:
        return start.first_start(objective, rows)

    def run_fits(
        self, objective: str | None, is_asked: bool, rows: pd.DataFrame, fit_all: FitAll
    ) -> tuple[list[Fit], list[Notice]]:
        assert objective
        return objectives.fits_on(objective, is_asked, rows, fit_all)

    def calculate_rows(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
        return calculated_rows.calculate_rows(fit, mixture, rows)

    def would_split(self, fit: Fit) -> bool:
        return objectives.would_split(fit)

    def mean_deviations(self, fit: Fit) -> dict[str, Deviations]:
        return calculated_rows.mean_deviations(fit)

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        return comparison.binary_groups(data, only), unfitted_warnings(predictors)

    def consistency_of_sets(self, data: Dataset) -> dict[tuple[str, str], Verdict]:
        return gibbs_duhem.consistency(data.pair(), data.rows.assign(role="fitted")).verdicts

    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        return table.equilibrium_columns(predictor, fluids, states, warnings)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [figures.rows_alone(data, shown)]

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        if not (drawn := sections(fit, shown)):
            return []
        return [figures.phase_diagrams(fit, drawn), figures.deviation_chart(fit, drawn)]

    def all_figures(self, fit: FitResult, shown: Display) -> list[Chart | Table]:
        if not (drawn := sections(fit, shown)):
            return []
        parts: list[Chart | Table] = [
            figures.phase_diagrams(fit, drawn),
            activity_figures.xy_diagrams(fit, drawn),
            *activity_figures.activity_coefficients(fit, drawn),
            figures.deviation_chart(fit, drawn),
            *van_ness_residuals(fit, shown),
        ]
        if not (special := figures.special_points(drawn, shown)).empty:
            parts.append(Table("special-points", "The model's azeotropes, critical points and three phases.", special))
        return [*parts, *self.data_tables(fit, shown)]

    def data_tables(self, fit: FitResult, shown: Display) -> list[Table]:
        return data_table(fit, shown)

    def overlays(self, fits: Mapping[str, FitResult], shown: Display) -> list[Chart]:
        return figures.several_models(fits, shown)

    def remarks_on_fit(self, fit: FitResult) -> list[str]:
        has_uncertainties = fit.points.filter(regex=r"^u\(").notna().any(axis=None)
        if fit.objective != "likelihood" and not fit.options.u and has_uncertainties:
            return ["The data's uncertainties are not used. --objective likelihood weights the rows by them."]
        return []
