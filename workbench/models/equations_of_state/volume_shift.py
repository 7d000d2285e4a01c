"""Péneloux's volume shift: every volume of a cubic is made smaller by one constant c. No equilibrium changes."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.models.activity.vapours import rackett_volume
from workbench.models.alpha import AlphaFunction
from workbench.models.correlations.correlation import Correlation, Setting
from workbench.models.correlations.liquids import dippr105
from workbench.models.equations_of_state import coolprop
from workbench.models.equations_of_state.alpha_fit import rough_alpha
from workbench.models.equations_of_state.cubic import Cubic
from workbench.models.equations_of_state.fluid_parameters import Anchors, FluidParameters
from workbench.phases import LIQUID, SATURATED_LIQUID, is_saturated, side_of
from workbench.quantities import QUANTITIES, Array, Unit

_REDUCED_T = np.array([0.7, 0.75, 0.8, 0.85])  # the first is Péneloux's; the others are for a fluid that is solid there
_CM3 = 1e-6  # m³


@dataclass(frozen=True)
class VolumeShift:
    name: str
    title: str
    citation: str


def _known_volumes(fluid: Fluid, T: Array) -> Iterator[tuple[Array, str]]:
    """The saturated liquid's, in m³/mol, from each source in turn; NaN outside its range."""
    with suppress(NotApplicable):
        yield 1 / coolprop.in_phase(SATURATED_LIQUID)["density"](fluid, T, np.full_like(T, np.nan)), "CoolProp"
    from chemicals.volume import rho_data_Perry_8E_105_l as perry

    if fluid.cas in perry.index:
        row = perry.loc[fluid.cas]
        inside = np.where((row["Tmin"] <= T) & (row["Tmax"] > T), T, np.nan)
        yield 1 / dippr105(inside, row["C1"], row["C2"], row["C3"], row["C4"]), "Perry's Handbook, 8th ed."
    yield rackett_volume(fluid, T), "Rackett's equation, an estimate from Tc, Pc and ω"


def shift_of(cubic: Cubic, fluid: Fluid) -> tuple[float, str]:
    """c in m³/mol, and where it is from."""
    if fluid.volume_shift is None:
        return _matched_shift(cubic, fluid)
    return fluid.volume_shift, f"c = {fluid.volume_shift / _CM3:.4g} cm³/mol, as it was given"


@cache
def _matched_shift(cubic: Cubic, fluid: Fluid) -> tuple[float, str]:
    """The c that gives the known density of the saturated liquid at 0.7 Tc."""
    T = _REDUCED_T * fluid.Tc
    unshifted = cubic.b(fluid) / cubic.saturation(fluid, T)[1]
    for known, source in _known_volumes(fluid, T):
        for temperature, c in zip(T, unshifted - known, strict=True):
            if np.isfinite(c):
                return float(c), f"c = {c / _CM3:.4g} cm³/mol, from the liquid at {temperature:.1f} K by {source}"
    raise NotApplicable(f"The cubic has no saturated liquid for {fluid.name}. Check --constants.")


def shift_correlation(title: str, cubic: Cubic, complete: Callable[[Fluid], Fluid], setting: Setting) -> Correlation:
    """The density, with c as its one parameter. `complete` gives a fluid what the cubic's α needs."""
    fluid, unit, phase = complete(setting.fluid()), setting.unit(), setting.phase
    mass = constant_of(fluid, "M") if unit.per_mass else 1.0

    def density(T: Array, c: float, P: Array | None = None) -> Array:
        if P is None:
            packing = cubic.saturation(fluid, T.real)[1 if side_of(phase or "") == LIQUID else 2]
        else:
            packing = cubic.packing_in(phase, fluid, T.real, 1e6 * P)
        return mass / (cubic.b(fluid) / packing - _CM3 * c)

    inputs = {"T": Unit("K")} if is_saturated(phase) else {"T": Unit("K"), "P": QUANTITIES["P"].unit()}
    constants = f"Tc = {fluid.Tc:.8g} K, Pc = {fluid.Pc / 1e6:.8g} MPa and omega = {fluid.omega:.6g}"
    equation = f"molar volume = v - c, with v of {title} at {constants}"
    return Correlation(density, None, equation, unit, {"c": "cm3/mol"}, inputs, guess=lambda *_, **__: {"c": 0.0})


def alpha_and_shift(cubic: Cubic, part: AlphaFunction) -> FluidParameters:
    """For a fit of both at once."""

    def as_attributes(values: Mapping[str, float]) -> dict[str, Any]:
        return {part.attribute: tuple(values[name] for name in part.parameters), "volume_shift": _CM3 * values["c"]}

    def starts(fluid: Fluid, anchors: Anchors) -> list[list[dict[str, float]]]:
        return [[rough_alpha(cubic, part, fluid, anchors.T, anchors.P) | {"c": 0.0}]]

    return FluidParameters(dict.fromkeys(part.parameters, "") | {"c": "cm3/mol"}, as_attributes, starts)
