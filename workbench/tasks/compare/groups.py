"""Rows in groups on which models are ranked: one fluid or mixture, one property, one phase."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from workbench.data.dataset import BinaryData
from workbench.data.rows import is_pure
from workbench.errors import InputError
from workbench.fluids import Fluid, name_of
from workbench.fluids.blends import Composition
from workbench.predictors.predictor import Predictor
from workbench.predictors.states import Substance
from workbench.predictors.vle import bubble_or_dew_points
from workbench.quantities import Array, Unit
from workbench.results import EQUILIBRIUM, Notice

LABELS = ["file", "line", "source", "kind"]


class Evaluated(NamedTuple):
    points: pd.DataFrame  # the rows' states and labels
    values: Array
    inside: Array  # whether each row is in the model's range
    zero: str | None = None


@dataclass(frozen=True)
class Group:
    fluids: Sequence[Fluid | str]
    quantity: str
    per_mass: bool
    data: Array
    evaluate: Callable[[Predictor], Evaluated]  # it may raise NotApplicable
    phase: str | None = None
    unit: Unit | None = None  # the table's, for deviations that cannot be in percent
    span: float | None = None  # of the table's values, of which a tolerance is then a percentage
    mixture: Composition | None = None  # for the properties of one

    @property
    def substance(self) -> Substance | None:
        """What its property is of. A phase equilibrium has no one composition."""
        return self.mixture or (self.fluids[0] if len(self.fluids) == 1 else None)

    @property
    def title(self) -> str:
        return self.mixture.name if self.mixture else " + ".join(map(name_of, self.fluids))


def binary_groups(data: BinaryData, only: str | None) -> list[Group]:
    """The bubble pressures and the dew pressures, of the rows that are not pure."""
    fluids, rows = data.pair(), data.rows[~is_pure(data.rows["x1"])]
    if rows.empty:
        raise InputError(f"{data.name} has only pure rows. Compare them as vapour pressures, without x1.")

    is_dew = rows["x1"].isna()
    parts = ((EQUILIBRIUM, rows[~is_dew], "x1", "y1"), ("dew_pressure", rows[is_dew], "y1", "x1"))
    groups = [
        _binary_group(fluids, quantity, own, given, other)
        for quantity, own, given, other in parts
        if len(own) and only in (None, quantity)
    ]
    if not groups:
        raise InputError(f"{data.name} holds binary equilibrium, with no {only} to compare. Leave --property out.")
    return groups


def _binary_group(fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, given: str, other: str) -> Group:
    def evaluate(predictor: Predictor) -> Evaluated:
        found, inside = bubble_or_dew_points(predictor, fluids, {name: rows[name].to_numpy() for name in ("T", given)})
        points = rows.reindex(columns=[*LABELS, "T", "x1", "y1"]).assign(**{f"{other}_calculated": found[other]})
        return Evaluated(points, found["P"], inside)

    return Group(fluids, quantity, False, rows["P"].to_numpy(), evaluate)


def unfitted_warnings(predictors: list[Predictor]) -> list[Notice]:
    """Which parameters are zero because nobody gave them."""
    warnings = []
    if any(predictor.lacks_k12 for predictor in predictors):
        message = "The cubics have k12 = 0. Give --k12, or a saved fit as --model."
        warnings.append(Notice(code="k12-zero", message=message))
    return warnings + [notice for predictor in predictors for notice in predictor.remarks_on_pair()]
