"""Measurements of two fluids, to which a mixture model is fitted. One fit may take any number of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from typing import cast

import numpy as np
import pandas as pd

from workbench.data.columns import Columns
from workbench.data.rows import column_of, is_pure, places
from workbench.equilibrium.interface import MixtureModel, ParameterValues, main_parameters, uncorrected
from workbench.equilibrium.stable_mixture import StableMixture
from workbench.fluids import Fluid
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.two_fluids import OfTwoFluids
from workbench.models.model import Model
from workbench.predictors.predictor import Predictor
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.problem import Evaluation, Objective
from workbench.regression.stack import objectives_in
from workbench.results import Deviations, Notice

_REACH = 0.3  # of a parameter's scale. A longer step would rest on derivatives that no longer hold

#: Times a parameter's scale. Mutual solubilities change so fast with T that a and b are large, and nearly cancel.
_WITH_GAP = 4.0

#: Fits every candidate on the named objective. Given earlier fits, it starts from those.
FitAll = Callable[[str | None, list[Fit] | None], list[Fit]]


class PairObjective(ABC):
    """One measurement's residuals under a mixture model, as `regression.problem.Objective` describes them.

    Derivatives are taken only by the parameters that are not `held`.
    """

    row_of_residual: Array
    point_of_residual: Array  # only if a row holds several values that were measured apart
    is_logarithmic = False  # whether its residuals are. If not, −1 is the lowest that a relative one can be

    def __init__(self, name: str, mixture: MixtureModel, held: Collection[str]) -> None:
        self.name, self.mixture = name, mixture
        self.parameters: Mapping[str, str] = {key: one.unit for key, one in mixture.parameters.items()}
        self.reach: Mapping[str, float] = {key: _REACH * one.scale for key, one in mixture.parameters.items()}
        self.limits: Mapping[str, tuple[float, float]] = {
            key: (one.centre - one.scale, one.centre + one.scale) for key, one in mixture.parameters.items()
        }
        self.varied = [key for key in self.parameters if key not in held]
        if isinstance(mixture, StableMixture) and any(
            mixture.parameters[key].fitted == "with T" for key in self.varied
        ):
            self.limits = {key: (_WITH_GAP * low, _WITH_GAP * high) for key, (low, high) in self.limits.items()}

    def jacobian_of(self, gradient: Array) -> Array:
        """From the derivatives by the varied parameters, along a first axis, to those by all, along the last."""
        jacobian = np.zeros((*gradient.shape[1:], len(self.parameters)))
        is_varied = [name in self.varied for name in self.parameters]
        jacobian[..., is_varied] = np.moveaxis(np.nan_to_num(gradient, posinf=0, neginf=0), 0, -1)
        return jacobian

    @abstractmethod
    def __call__(self, values: ParameterValues) -> Evaluation: ...

    @abstractmethod
    def residuals(self, values: ParameterValues) -> Array: ...


class PairMeasurement(OfTwoFluids):
    properties: tuple[str, ...]  # the names by which --property asks for it. A fit that it leads has the first
    objective_names: tuple[str, ...] = ()  # those that --objective may name
    is_equilibrium = False  # whether its rows have a vapour
    may_lead = False  # whether a joint fit is also tried in favour of it, as it is of its first measurement
    is_fitted = True  # if not, its rows are only scored
    order_in_T = 0  # which derivative of the Gibbs energy by T it measures
    default_model = "srk"  # of a fit that it leads
    #: A joint fit divides this measurement's residuals by their standard deviation, which it estimates from them.
    usual_scatter: float  # the first guess of it
    least_scatter: float  # the best that any apparatus reaches. Without this floor, a few rows could take the fit over

    def judged_by(self, rows: pd.DataFrame) -> list[str]:
        return [name for name in self.quantities if np.isfinite(column_of(rows, name)).any()]

    def are_pure(self, rows: pd.DataFrame) -> Array:
        """The rows that say nothing of the mixture."""
        return is_pure(rows["x1"])

    def needs_x1(self, has_T_and_P: bool) -> bool:
        """Whether its table is one of many compositions."""
        return not has_T_and_P

    def shows_two_liquids(self, rows: pd.DataFrame) -> Array:
        """The rows at which there are two."""
        return np.zeros(len(rows), bool)

    def shows_change_with_T(self, rows: pd.DataFrame) -> bool:
        """Whether even a few such rows say how the parameters change with T."""
        return self.order_in_T > 0

    def prepare_and_check_fluids(self, model: Model, fluids: list[Fluid], rows: pd.DataFrame) -> list[Fluid]:
        """The fluids as the model should take them for these rows. It raises `NotApplicable` if the model cannot."""
        return fluids

    @abstractmethod
    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        """`name` is one of `objective_names`, if it has any. Unless `thorough`, hard rows stay unsolved."""

    def default_objective(
        self, models: list[Model], rows: pd.DataFrame, is_alone: bool, preferred: str | None
    ) -> str | None:
        """`preferred` is the one that an earlier fit chose."""
        return None

    def first_start(self, objective: PairObjective, rows: pd.DataFrame) -> dict[str, float]:
        """Where a model with only one minimum starts."""
        return uncorrected(objective.mixture)

    def run_fits(
        self, objective: str | None, is_asked: bool, rows: pd.DataFrame, fit_all: FitAll
    ) -> tuple[list[Fit], list[Notice]]:
        """The candidates' fits, if it leads them; and any warning of the objective."""
        return fit_all(objective, None), []

    # In these three, `fit` is as `part_of` gives it: with only this measurement's rows and residuals.

    @abstractmethod
    def calculate_rows(self, fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
        """`rows` are all of its rows, fitted or not."""

    @abstractmethod
    def would_split(self, fit: Fit) -> bool:
        """Whether the model would split the liquid of some fitted row."""

    @abstractmethod
    def mean_deviations(self, fit: Fit) -> dict[str, Deviations]:
        """By quantity, for a ranking."""

    @abstractmethod
    def table_columns(
        self, predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
    ) -> tuple[Columns, Array]:
        """The columns of `table`, and whether each row is in the predictor's range."""


def unfitted_warnings(predictors: list[Predictor]) -> list[Notice]:
    """Which parameters are zero because nobody gave them."""
    warnings = []
    if any(predictor.k12_not_given for predictor in predictors):
        message = "The cubics have k12 = 0. Give --k12, or a saved fit as --model."
        warnings.append(Notice(code="k12-zero", message=message))
    return warnings + [notice for predictor in predictors for notice in predictor.remarks_on_pair()]


def unfitted_in_table(predictor: Predictor) -> list[str]:
    """The same for a table."""
    of_k12 = ["No k12 was given, so it is 0. Give --k12, or a saved fit as --model."] if predictor.k12_not_given else []
    return of_k12 + [notice.message for notice in predictor.remarks_on_pair()]


def split_warning(mixture: MixtureModel, rows: pd.DataFrame) -> Notice:
    message = (
        f"With this {' and '.join(main_parameters(mixture))} the model would split the liquid in two at "
        f"{places(rows)}. A simulator that tests stability will give other results there."
    )
    return Notice(code="liquid-split", message=message)


def split_in_table(count: int) -> str:
    return f"In {count} rows the model would split the liquid in two. Their values are of one liquid."


def leading_objective(objective: Objective) -> PairObjective:
    return cast(PairObjective, objectives_in(objective)[0])
