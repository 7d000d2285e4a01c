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
from workbench.models.model import Model
from workbench.predictors.binary import left_at_zero, predict_pressure, takes_k12
from workbench.predictors.pure import Candidate
from workbench.quantities import Array, Unit
from workbench.results import EQUILIBRIUM, Notice

LABELS = ["file", "line", "source", "kind"]
IDLE_K12 = "--k12 is for a cubic on binary rows, and would have no effect here. Leave it out."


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
    evaluate: Callable[[Candidate], Evaluated]  # it may raise NotApplicable
    phase: str | None = None
    unit: Unit | None = None  # the table's, for deviations that cannot be in percent
    span: float | None = None  # of the table's values, of which a tolerance is then a percentage
    mixture: Composition | None = None  # for the properties of one

    @property
    def title(self) -> str:
        return self.mixture.name if self.mixture else " + ".join(map(name_of, self.fluids))


def _unfitted(candidates: list[Candidate]) -> list[Model]:
    return [one for one in candidates if isinstance(one, Model) and one.fits_mixtures]


def binary_groups(data: BinaryData, candidates: list[Candidate], only: str | None, k12: float | None) -> list[Group]:
    """The bubble pressures and the dew pressures, of the rows that are not pure."""
    if k12 is not None and not any(map(takes_k12, candidates)):
        raise InputError(IDLE_K12)
    fluids, rows = data.pair(), data.rows[~is_pure(data.rows["x1"])]
    if rows.empty:
        raise InputError(f"{data.name} has only pure rows. Compare them as vapour pressures, without x1.")

    is_dew = rows["x1"].isna()
    parts = ((EQUILIBRIUM, rows[~is_dew], "x1", "y1"), ("dew_pressure", rows[is_dew], "y1", "x1"))
    groups = [
        _binary_group(fluids, quantity, own, given, other, k12)
        for quantity, own, given, other in parts
        if len(own) and only in (None, quantity)
    ]
    if not groups:
        raise InputError(f"{data.name} holds binary equilibrium, with no {only} to compare. Leave --property out.")
    return groups


def _binary_group(
    fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, given: str, other: str, k12: float | None
) -> Group:
    def evaluate(candidate: Candidate) -> Evaluated:
        found, inside = predict_pressure(candidate, fluids, {name: rows[name].to_numpy() for name in ("T", given)}, k12)
        points = rows.reindex(columns=[*LABELS, "T", "x1", "y1"]).assign(**{f"{other}_calculated": found[other]})
        return Evaluated(points, found["P"], inside)

    return Group(fluids, quantity, False, rows["P"].to_numpy(), evaluate)


def unfitted_warnings(candidates: list[Candidate], k12: float | None) -> list[Notice]:
    """Which parameters are zero because nobody gave them."""
    warnings = []
    if k12 is None and any(map(takes_k12, candidates)):
        message = "The cubics have k12 = 0. Give --k12, or a saved fit as --model."
        warnings.append(Notice(code="k12-zero", message=message))
    for model in _unfitted(candidates):
        if warning := left_at_zero(model):
            warnings.append(Notice(code="assumed", message=warning))
    return warnings
