"""Properties that follow from two others of any model. `table` prints them only if they are asked for."""

from collections.abc import Collection

import numpy as np

from workbench.quantities import Array, R

#: What each follows from, besides the density.
FOLLOWS_FROM = {"internal_energy": "enthalpy", "kinematic_viscosity": "viscosity"}


def with_derived(names: Collection[str]) -> list[str]:
    """The properties that a model gives, if it gives these."""
    return [*names, *(name for name, other in FOLLOWS_FROM.items() if {other, "density"} <= set(names))]


def derive(name: str, other: Array, density: Array, T: Array, P: Array, molar_mass: Array | float) -> Array:
    """In SI and per mole, from the property that it follows from and the molar density. P = 0 is the dilute gas."""
    if name == "internal_energy":
        return other - np.where(P == 0, R * T, P / density)
    return np.where(P == 0, np.nan, other / (density * molar_mass))
