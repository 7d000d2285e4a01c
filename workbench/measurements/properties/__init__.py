"""Properties of a pure fluid, such as a saturation table's; and those of a mixture of given composition."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.figures.markers import row_markers
from workbench.fluids import Fluid, index_of
from workbench.measurements.compositions import WithAllFractions
from workbench.measurements.measurement import Group, Inference, Measurement, NamedFluids, Subject
from workbench.measurements.properties import checks, comparison, figures, inferences, misprints, phases, reading
from workbench.predictors.predictor import Predictor
from workbench.quantities import Unit
from workbench.readers.columns import blend_charts
from workbench.readers.faults import require_temperatures
from workbench.readers.reading import ASSUMED_PRESSURE, ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.results import FitResult, Misprint, ModelScore, Notice, by_property_and_phase, properties_of

_MOST_PANELS = 6


class _Properties(Measurement):
    title = "properties"

    def _with_phases(self, table: ConvertedTable) -> pd.DataFrame:
        rows = blend_charts.with_stated_pressures(table.rows, table.units, table.is_dew)
        settler = phases.Settler(table.name, table.units, table.warnings, table.fluids, table.constants)
        rows = settler.settle(rows, table.blocks, table.phase)
        require_temperatures(rows, table)
        return rows

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return inferences.of_states(unread, rows, table)

    def finish_with_fluids(self, rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
        if "phase" in rows and table.units.get("P") is ASSUMED_PRESSURE:
            return phases.with_possible_pressures(rows, table.constants)
        return rows

    def contents_in_words(self, data: Dataset) -> str:
        return ", ".join(data.properties)

    def for_comparison(self, data: Dataset) -> Dataset:
        return comparison.with_bubble_pressures(data)

    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list[Group], list[Notice]]:
        return comparison.pure_groups(data, predictors, only)

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        rows = data.rows.assign(role="fitted")
        rows = rows.assign(source=rows["fluid"]) if len(data.fluids) > 1 else rows
        T = shown("T", rows["T"].to_numpy())
        return [
            Panel(shown.axis("T"), shown.axis(name), row_markers(rows, T, shown(name, rows[name].to_numpy())))
            for name in data.properties[:_MOST_PANELS]
        ]


class PureProperties(_Properties):
    """The column `fluid` says whose each row is. A named blend such as R410A is read as one fluid."""

    name = "pure_properties"
    subject: Subject = "pure fluid"

    def claims(self, table: ConvertedTable) -> bool:
        return True

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return reading.pure_states(self._with_phases(table), table)

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        return [*inferences.of_states(unread, rows, table), *inferences.of_purity(unread, table)]

    def name_fluids(
        self, rows: pd.DataFrame, file: str, fluids: NamedFluids, are_chosen: bool
    ) -> tuple[pd.DataFrame, list[str | Fluid]]:
        return reading.pure_fluids(rows, file, fluids, are_chosen)

    def join(self, parts: Sequence[Dataset], units: dict[str, Unit]) -> tuple[list[pd.DataFrame], list[str | Fluid]]:
        fluids = list(parts[0].fluids)
        for part in parts:
            fluids += [fluid for fluid in part.fluids if index_of(fluid, fluids) is None]
        return [reading.with_names_of(fluids, part, units) for part in parts], fluids

    def check_data(self, data: Dataset) -> Iterable[Notice]:
        return checks.findings(data)

    def suspect_rows(self, data: Dataset, scores: list[ModelScore]) -> tuple[list[Misprint], list[Notice]]:
        suspects = misprints.find_misprints(data, scores)
        return suspects, list(misprints.misprint_warnings(suspects))

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        first, *others = by_property_and_phase(fit)
        charts = figures.pure_charts(first, shown)
        for part in others:
            has_namesake = sum(one.property == part.property for one in (first, *others)) > 1
            stem = "-".join(f"{part.property} {part.phase or '' if has_namesake else ''}".replace("_", " ").split())
            charts += [replace(chart, name=f"{stem}-{chart.name}") for chart in figures.pure_charts(part, shown)]
        return charts

    def judged_by(self, rows: pd.DataFrame) -> list[str]:
        return properties_of(rows) if sum(name.endswith("_calculated") for name in rows) > 1 else []


class MixtureProperties(WithAllFractions, _Properties):
    """Each row gives its composition as z1, z2 and so on."""

    name = "mixture_properties"
    subject: Subject = "mixture properties"

    def claims(self, table: ConvertedTable) -> bool:
        return "z1" in table.rows

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return reading.mixture_states(self._with_phases(table), table)
