"""What a property is asked for: a substance, and its states."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.fluids.blends import Composition, columns_of
from workbench.predictors.saturation import States
from workbench.quantities import QUANTITIES, Array, Unit

Substance = Fluid | Composition | str  # a name alone, if nothing is known of it


def states_of(rows: pd.DataFrame, units: Mapping[str, Unit], fluid: Substance) -> dict[str, Array]:
    """The rows' states, as `predict` takes them."""
    states = {name: rows[name].to_numpy() for name in ("T", "P") if name in rows}
    if isinstance(fluid, Composition):
        return states | {name: rows[name].to_numpy() for name in columns_of("z", len(fluid.fluids)) if name in rows}
    if "density" in rows:
        with suppress(NotApplicable):
            states["density"] = rows["density"].to_numpy() / (molar_mass(fluid) if units["density"].per_mass else 1)
    return states


def molar_mass(fluid: Substance) -> float:
    if isinstance(fluid, Composition) and fluid.fractions:
        return float(fluid.masses @ fluid.fractions)
    if not isinstance(fluid, Fluid):
        raise NotApplicable("To convert between mass and mole, name a known fluid with --fluids.")
    return constant_of(fluid, "M")


def where_possible(name: str, values: Array) -> Array:
    """A negative viscosity, say, is no value. Even reference equations give them, far outside their data."""
    is_possible = np.isfinite(values) & ((values >= 0) | (not QUANTITIES[name].positive))
    return np.where(is_possible, values, np.nan)


def from_molar(name: str, values: Array, substance: Substance, states: States, per_mass: bool) -> Array:
    """Values per mole on the basis that is asked for, without any that are impossible."""
    power = QUANTITIES[name].mass_power
    if per_mass and power:
        mass = (
            substance.masses @ substance.rows_of(states)
            if isinstance(substance, Composition)
            else molar_mass(substance)
        )
        values = values * mass**power
    return where_possible(name, values)
