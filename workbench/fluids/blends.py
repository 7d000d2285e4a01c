"""Several fluids as one substance: a named blend such as R410A or air, or a mixture of the user's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from workbench.fluids import Fluid, constant_of, resolve, same_fluid
from workbench.fluids.bundled import key_of, rows_in
from workbench.quantities import Array

_OTHER_NAMES = {"dryair": "air", "r729": "air", "r507": "r507a", "luft": "air", "空気": "air", "воздух": "air"}


@dataclass(frozen=True, eq=False)
class Composition:
    name: str
    fluids: tuple[Fluid, ...]
    fractions: tuple[float, ...] | None = None  # by mole; None where each row has its own, as z1, z2 and so on
    #: States that have been solved for it. Each property would otherwise solve them again.
    solved: dict[Any, Any] = field(default_factory=dict, repr=False)

    def rows_of(self, states: Any) -> Array:
        """The mole fractions at these states, one row for each fluid."""
        if self.fractions is None:
            return np.array([states[name] for name in columns_of("z", len(self.fluids))])
        return np.outer(self.fractions, np.ones(len(next(iter(states.values())))))

    @property
    def masses(self) -> Array:
        return np.array([constant_of(fluid, "M") for fluid in self.fluids])

    @property
    def Tc(self) -> float:
        """The fluids' mean, as a scale of temperature."""
        return float(np.average([fluid.Tc for fluid in self.fluids], weights=self.fractions))


def columns_of(letter: str, count: int) -> list[str]:
    return [f"{letter}{i}" for i in range(1, count + 1)]


def by_mole(by_mass: Array, fluids: Sequence[Fluid]) -> Array:
    """Fractions along the last axis."""
    amounts = by_mass / [constant_of(fluid, "M") for fluid in fluids]
    return np.asarray(amounts / amounts.sum(-1, keepdims=True))


@cache
def _table() -> dict[str, dict[str, str]]:
    return {key_of(row["name"]): row for row in rows_in("blends.csv")}


def blend_names() -> list[str]:
    return [row["name"] for row in _table().values()]


def needs_pairs(name: str) -> bool:
    """Whether CoolProp lacks the parameters of a pair in a blend of `blend_names`. To ask it would take seconds."""
    return int(_table()[key_of(name)]["lacking pairs"]) > 0


def named_blend(name: str | Fluid, constants: Iterable[Fluid] = ()) -> Composition | None:
    """None if it is no known blend, or if the user's own constants make it a fluid."""
    if not isinstance(name, str):
        return None
    key, constants = key_of(name), list(constants)
    row = _table().get(_OTHER_NAMES.get(key, key))
    if not row or any(same_fluid(own, name) for own in constants):
        return None
    fractions = np.array(row["z"].split(), float)
    fluids = tuple(resolve(one, constants) for one in row["fluids"].split(";"))
    return Composition(row["name"], fluids, tuple(fractions / fractions.sum()))
