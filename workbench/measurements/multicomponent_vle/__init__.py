"""Vapour-liquid equilibrium of three or more fluids: T, P, and x1, x2, … or y1, y2, … or both."""

from collections.abc import Iterable

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.measurements.compositions import WithAllFractions
from workbench.measurements.measurement import Group, Inference, Subject
from workbench.measurements.multicomponent_vle import comparison, reading, triangles
from workbench.measurements.vle.figures import rows_alone
from workbench.measurements.vle.reading import inferences
from workbench.predictors.predictor import Predictor
from workbench.readers.faults import require_temperatures
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.results import Misprint, ModelScore, Notice


class MulticomponentVLE(WithAllFractions):
    name = "multicomponent_vle"
    title = "equilibrium"
    subject: Subject = "multicomponent equilibrium"

    def claims(self, table: ConvertedTable) -> bool:
        return "x3" in table.rows or "y3" in table.rows

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        require_temperatures(table.rows, table)
        return reading.blend_states(table.rows, table)

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return inferences(unread, rows, table)

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        return comparison.blend_groups(data, only), []

    def suspect_rows(self, data: Dataset, scores: list[ModelScore]) -> tuple[list[Misprint], list[Notice]]:
        return [], list(comparison.stray_rows(scores))

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return [rows_alone(data, shown)]

    def comparison_figures(self, number: int, scores: list[ModelScore]) -> list[Chart]:
        return [] if "x4" in scores[0].points else [triangles.triangles(number, scores)]
