"""CoolProp's correlations for liquids in water, after Melinder (2010). Pressure does not count in them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from workbench.fluids import Fluid
from workbench.fluids.coolprop_library import library
from workbench.quantities import ATM, Array

_WATER = "7732-18-5"
_SOLUTES = {"107-21-1": "MEG", "57-55-6": "MPG", "64-17-5": "MEA", "67-56-1": "MMA", "56-81-5": "MGL"}
#: What they give, in SI and per mass.
OUTPUTS = {"density": "D", "cp": "C", "viscosity": "V", "conductivity": "L"}


def solution_of(fluids: Sequence[Fluid]) -> tuple[str, int] | None:
    """CoolProp's name for it, and which of the fluids is the solute."""
    numbers = [fluid.cas for fluid in fluids]
    if len(numbers) != 2 or _WATER not in numbers:
        return None
    solute = 1 - numbers.index(_WATER)
    return (name, solute) if (name := _SOLUTES.get(numbers[solute] or "")) else None


def of_solution(name: str, quantity: str, T: Array, mass_fractions: Array) -> Array:
    """NaN beyond the correlation's range, which ends at 60 % of solute and at the freezing point."""
    values = np.full(len(T), np.nan)
    for i, share in enumerate(mass_fractions.round(12)):
        with suppress(ValueError):
            values[i] = library().PropsSI(OUTPUTS[quantity], "T", T[i], "P", 10 * ATM, f"INCOMP::{name}[{share:.12f}]")
    return values
