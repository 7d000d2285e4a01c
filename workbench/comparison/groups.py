"""The rows of each kind of table, in groups on which models are ranked: one fluid or mixture, and one property."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from workbench.datasets.dataset import BinaryData, PureData, fluid_of, is_pure
from workbench.errors import InputError
from workbench.evaluation.binary import left_at_zero, predict_pressure, takes_k12
from workbench.evaluation.pure import predict, states_of
from workbench.fluids import Fluid, name_of
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import EQUILIBRIUM, FitResult, Notice

Candidate = Model | FitResult
_LABELS = ["file", "line", "source", "kind"]
_IDLE_K12 = "--k12 is for a cubic on binary rows, and would have no effect here. Leave it out."


@dataclass(frozen=True)
class Group:
    fluids: Sequence[Fluid | str]
    quantity: str
    per_mass: bool
    data: Array
    #: A candidate → the rows' states, its values there, and whether each is in its range. It may raise NotApplicable.
    evaluate: Callable[[Candidate], tuple[pd.DataFrame, Array, Array]]

    @property
    def title(self) -> str:
        return " + ".join(map(name_of, self.fluids))


def _unfitted(candidates: list[Candidate]) -> list[Model]:
    return [one for one in candidates if isinstance(one, Model) and one.fits_mixtures]


def binary_groups(data: BinaryData, candidates: list[Candidate], only: str | None, k12: float | None) -> list[Group]:
    """The bubble pressures and the dew pressures, of the rows that are not pure."""
    if only and only not in data.rows:
        raise InputError(f"{data.name} holds binary equilibrium, and no {only}. Leave --property out.")
    if k12 is not None and not any(map(takes_k12, candidates)):
        raise InputError(_IDLE_K12)
    fluids, rows = data.pair(), data.rows[~is_pure(data.rows["x1"])]
    if rows.empty:
        raise InputError(f"{data.name} has only pure rows. Compare them as vapour pressures, without x1.")

    is_dew = rows["x1"].isna()
    parts = ((EQUILIBRIUM, rows[~is_dew], "x1", "y1"), ("dew_pressure", rows[is_dew], "y1", "x1"))
    return [
        _binary_group(fluids, quantity, own, given, other, k12) for quantity, own, given, other in parts if len(own)
    ]


def _binary_group(
    fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, given: str, other: str, k12: float | None
) -> Group:
    def evaluate(candidate: Candidate) -> tuple[pd.DataFrame, Array, Array]:
        found, inside = predict_pressure(candidate, fluids, {name: rows[name].to_numpy() for name in ("T", given)}, k12)
        points = rows.reindex(columns=[*_LABELS, "T", "x1", "y1"]).assign(**{f"{other}_calculated": found[other]})
        return points, found["P"], inside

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


def pure_groups(data: PureData, candidates: list[Candidate], only: str | None, k12: float | None) -> list[Group]:
    """A group for each fluid and property."""
    if only and only not in data.properties:
        raise InputError(f"{data.name} has no {only}. Give --property one of: {', '.join(data.properties)}.")
    if k12 is not None:
        raise InputError(_IDLE_K12)
    needs_constants = any(isinstance(one, Model) for one in candidates)  # a fitted correlation needs none
    groups = []
    for name, rows in data.rows.groupby("fluid", sort=False):
        fluid = _known_if_needed(data, name, needs_constants)
        for quantity in [only] if only else data.properties:
            present = rows.dropna(subset=[quantity, "P"] if quantity == "density" else [quantity])
            if not present.empty:
                groups.append(_pure_group(data, fluid, quantity, present))
    return groups


def _known_if_needed(data: PureData, name: str, needs_constants: bool) -> Fluid | str:
    try:
        return fluid_of(data, name)
    except InputError as error:
        if name and needs_constants:
            cure = " Or leave it out with --fluids." if len(data.fluids) > 1 else ""
            raise InputError(f"{error}{cure}") from None
        return name


def _pure_group(data: PureData, fluid: Fluid | str, quantity: str, rows: pd.DataFrame) -> Group:
    per_mass, states = data.units[quantity].per_mass, states_of(rows, data.units, fluid)

    def evaluate(candidate: Candidate) -> tuple[pd.DataFrame, Array, Array]:
        values, inside = predict(candidate, quantity, fluid, states, per_mass)
        return rows.reindex(columns=[*_LABELS, "T", "P"]), values, inside

    return Group([fluid], quantity, per_mass, rows[quantity].to_numpy(), evaluate)
