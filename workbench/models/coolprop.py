"""Reference properties from CoolProp, which is imported only when needed: that takes seconds."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, table_row
from workbench.models.model import Predictor
from workbench.quantities import Array

_DILUTE = 1e-6  # mol/m³


@cache
def _library() -> Any:
    from CoolProp import CoolProp

    return CoolProp


def _state(*fluids: Fluid) -> Any:
    names = [(table_row(fluid) or {}).get("coolprop", fluid.cas) or "?" for fluid in fluids]
    try:
        names = [_library().get_fluid_param_string(name, "name") for name in names]
        return _library().AbstractState("HEOS", "&".join(names))
    except (ValueError, RuntimeError) as error:
        raise NotApplicable(f"CoolProp has no equation for {' + '.join(fluid.name for fluid in fluids)}.") from error


def _each(state: Any, pair: str, first: Array, T: Array, output: str) -> Array:
    """One output of each state, and NaN where CoolProp fails. Zero pressure or density is the dilute gas."""
    values, library = np.full(len(T), np.nan), _library()
    for i, (given, temperature) in enumerate(zip(first, T, strict=True)):
        with suppress(ValueError, RuntimeError):
            if given or pair == "QT":
                state.update(getattr(library, f"{pair}_INPUTS"), given, temperature)
            else:
                state.update(library.DmolarT_INPUTS, _DILUTE, temperature)
            values[i] = getattr(state, output)()
    return values


def _at_pressure(output: str, fluid: Fluid, T: Array, P: Array) -> Array:
    values = _each(_state(fluid), "PT", P, T, output)
    if output in ("viscosity", "conductivity") and np.isnan(values).all():
        raise NotApplicable(f"CoolProp gives no {output} for {fluid.name} at these states.")
    return values


PREDICTS: dict[str, Predictor] = {
    "density": partial(_at_pressure, "rhomolar"),
    "cp": partial(_at_pressure, "cpmolar"),
    "cp0": lambda fluid, T, P: _at_pressure("cp0molar", fluid, T, 0 * T),
    "viscosity": partial(_at_pressure, "viscosity"),
    "conductivity": partial(_at_pressure, "conductivity"),
    "heat_capacity_ratio": lambda *state: _at_pressure("cpmolar", *state) / _at_pressure("cvmolar", *state),
    "vapour_pressure": lambda fluid, T, P: _each(_state(fluid), "QT", 0 * T, T, "p"),
    "B": lambda fluid, T, P: _at_pressure("Bvirial", fluid, T, 0 * T),
}


def pressure(fluid: Fluid, T: Array, density: Array) -> Array:
    return _each(_state(fluid), "DmolarT", density, T, "p")


def in_range(name: str, fluid: Fluid, T: Array, P: Array) -> Array:
    """The limits of the equation of state, past which CoolProp extrapolates silently."""
    state = _state(fluid)
    return (state.Tmin() <= T) & (state.Tmax() >= T) & ~(state.pmax() < P)


def bubble(fluids: Sequence[Fluid], T: Array, x1: Array) -> tuple[Array, Array]:
    """Bubble pressure and y1 from CoolProp's mixture model, with its own parameters."""
    state, (P, y1) = _state(*fluids), np.full((2, len(T)), np.nan)
    for i, (temperature, x) in enumerate(zip(T, x1, strict=True)):
        with suppress(ValueError, RuntimeError):
            state.set_mole_fractions([x, 1 - x])
            state.update(_library().QT_INPUTS, 0, temperature)
            liquid, vapour = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
            if liquid(_library().iDmass) > 1.05 * vapour(_library().iDmass):  # it can stop on like phases
                P[i], y1[i] = state.p(), state.mole_fractions_vapor()[0]
    return P, y1
