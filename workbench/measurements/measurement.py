"""The Measurement: how one kind of table is read, checked, compared and drawn. `PairMeasurement` adds fitting."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.figures.chart import Chart, Panel
from workbench.figures.deviations import against_T_or_P
from workbench.figures.display import Display
from workbench.figures.table import Table
from workbench.fluids import Fluid, name_of
from workbench.fluids.blends import Composition
from workbench.predictors.predictor import Predictor
from workbench.predictors.states import Substance
from workbench.quantities import Array, Unit
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import UnreadColumn
from workbench.results import FitResult, Misprint, ModelScore, Notice, Verdict

#: What the rows are of. Tables go together if they have the same subject, and the first two subjects can be fitted.
Subject = Literal["pair", "pure fluid", "multicomponent equilibrium", "mixture properties"]
NamedFluids = Sequence[str | Fluid]


class Inference(NamedTuple):
    """What is taken to be so because a table lacks some column."""

    absent: Collection[str]  # that column's quantities, or the kinds in `readers.unread`
    consequence: str  # as it follows "without it" in a sentence


class Measurement(ABC):
    name: str  # in the column `measurement`
    title: str  # in a sentence
    subject: Subject

    # Reading

    @abstractmethod
    def claims(self, table: ConvertedTable) -> Array | bool:
        """Which rows of a file are its own, as far as their columns tell."""

    def may_be(self, rows: pd.DataFrame) -> bool:
        """Whether a title that mentions it can mean these rows."""
        return True

    @abstractmethod
    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        """Those of its rows that can be used, each with a whole state. Of the others it warns."""

    def inferred_from_absence(
        self, unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable
    ) -> Iterable[Inference]:
        """What it inferred of these rows from columns that they lack. If `unread` may be one, the user is asked."""
        return ()

    @abstractmethod
    def name_fluids(
        self, rows: pd.DataFrame, file: str, fluids: NamedFluids, are_chosen: bool
    ) -> tuple[pd.DataFrame, list[str | Fluid]]:
        """The rows and their fluids. `are_chosen` says that the user named them, and not the file."""

    def finish_with_fluids(self, rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
        """Whatever of the states can be decided only once the fluids are known."""
        return rows

    @abstractmethod
    def join(self, parts: Sequence[Dataset], units: dict[str, Unit]) -> tuple[list[pd.DataFrame], list[str | Fluid]]:
        """The rows of several tables of its subject, for the fluids as the first has them; and all those fluids."""

    def contents_in_words(self, data: Dataset) -> str:
        """What these rows are of, in words."""
        return self.title

    def check_data(self, data: Dataset) -> Iterable[Notice]:
        """What looks wrong in its rows, before any fit."""
        return ()

    def judged_by(self, rows: pd.DataFrame) -> list[str]:
        """The columns of these rows that say how good a fit is; none if that is the one property that was fitted."""
        return []

    # Comparing

    def for_comparison(self, data: Dataset) -> Dataset:
        """Its data as they are compared, if that is not as they were read."""
        return data

    @abstractmethod
    def comparison_groups(
        self, data: Dataset, predictors: list[Predictor], only: str | None
    ) -> tuple[list["Group"], list[Notice]]:
        """The groups of rows on which models are ranked, perhaps of `only` one property; and what was assumed."""

    def suspect_rows(self, data: Dataset, scores: list[ModelScore]) -> tuple[list[Misprint], list[Notice]]:
        """What the models' deviations show to be wrong in its rows."""
        return [], []

    def consistency_of_sets(self, data: Dataset) -> dict[tuple[str, str], Verdict]:
        """By source and measurement, the verdict of any test that needs no model."""
        return {}

    # Figures

    @abstractmethod
    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        """Its rows, with no model."""

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        """The data with the fitted model, and the deviations. `fit` has only its own points."""
        return []

    def all_figures(self, fit: FitResult, shown: Display) -> Sequence[Chart | Table]:
        """Those, and whatever else the report has of it."""
        return self.main_figures(fit, shown)

    def data_tables(self, fit: FitResult, shown: Display) -> list[Table]:
        """Its rows as a paper prints them, with the values that follow from them."""
        return []

    def overlays(self, fits: Mapping[str, FitResult], shown: Display) -> list[Chart]:
        """Its rows with several models that were fitted to them, by label. The first is the chosen one."""
        return []

    def remarks_on_fit(self, fit: FitResult) -> list[str]:
        """Sentences for the head of a fit's summary."""
        return []

    def deviation_panel(self, score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
        """One model's deviations in a comparison."""
        return against_T_or_P(score, miss, ylabel, shown)

    def comparison_figures(self, number: int, scores: list[ModelScore]) -> list[Chart]:
        """Any further figures of one group of a comparison."""
        return []


#: The columns that say where a row came from.
LABELS = ["file", "line", "source", "kind"]


class Evaluated(NamedTuple):
    """One predictor on the rows of a group."""

    points: pd.DataFrame  # the rows' states and labels
    values: Array
    inside: Array  # whether each row is in the model's range
    zero: str | None = None  # the reference state of an enthalpy or entropy


@dataclass(frozen=True)
class Group:
    """Rows on which models are ranked: of one fluid or mixture, one property and one phase."""

    fluids: Sequence[Fluid | str]
    quantity: str
    per_mass: bool
    data: Array
    evaluate: Callable[[Predictor], Evaluated]  # it may raise NotApplicable
    phase: str | None = None
    unit: Unit | None = None  # the table's, for deviations that cannot be in percent
    span: float | None = None  # of the table's values, of which a tolerance is then a percentage
    mixture: Composition | None = None  # for the properties of one
    uncertainty: Array | None = None  # of the data, with NaN where none is stated
    measurement: str = ""  # its name, where the quantity does not say which it is

    @property
    def substance(self) -> Substance | None:
        """What its property is of. A phase equilibrium has no one composition."""
        return self.mixture or (self.fluids[0] if len(self.fluids) == 1 else None)

    @property
    def title(self) -> str:
        return self.mixture.name if self.mixture else " + ".join(map(name_of, self.fluids))
