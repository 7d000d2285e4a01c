"""Reference properties from CoolProp."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, table_row
from workbench.fluids.coolprop_library import library, ready
from workbench.models.correlations.correlation import PropertyFunction
from workbench.phases import LIQUID, SATURATED_LIQUID, SATURATED_VAPOUR, VAPOUR
from workbench.quantities import Array

_PAIR_PARAMETERS = ("betaT", "gammaT", "betaV", "gammaV", "Fij")
_OF_AN_EQUATION = ("BibTeX_EOS", "STATES", "alpha0", "alphar", "gas_constant", "molar_mass")
_BALANCED = 0.01  # in ln P
_DILUTE = 1e-6  # mol/m³
_BELOW_TRIPLE_POINT = 0.5  # K: tables start at a rounded triple point, such as 0 °C for water
_STEP, _NEWTON_STEPS = 0.02, 200  # the largest share by which one step changes a density, and how many are taken
_STIFFENING = 1.5  # dP/dρ falls towards a spinodal. Where it has risen again by this factor, that is passed

#: (CoolProp's state, P or a density, T) → nothing, having put the state there. It raises where there is none.
Update = Callable[[Any, float, float], None]


def name_of(fluid: Fluid) -> str:
    """CoolProp's own name for it."""
    try:
        return str(library().get_fluid_param_string((table_row(fluid) or {}).get("coolprop", fluid.cas) or "?", "name"))
    except (ValueError, RuntimeError) as error:
        raise NotApplicable(f"CoolProp has no equation for {fluid.name}.") from error


def _state(*fluids: Fluid) -> Any:
    names = [ready(name_of(fluid)) for fluid in fluids]
    try:
        return library().AbstractState("HEOS", "&".join(names))
    except (ValueError, RuntimeError) as error:
        lacking = [pair for pair in combinations(fluids, 2) if len(fluids) == 2 or not pair_parameters(*pair)]
        raise NotApplicable(
            f"CoolProp lacks the parameters of {'; '.join(f'{one.name} + {other.name}' for one, other in lacking)}. "
            "Fit every pair of the mixture with one model, and give the fits with --pair."
        ) from error


def homogeneous(*fluids: Fluid) -> Any:
    """A state that takes any density and T as one phase, stable or not."""
    state = _state(*fluids)
    state.specify_phase(library().iphase_gas)
    return state


def critical_temperature(fluid: Fluid) -> float:
    return float(_state(fluid).T_critical())


def saturated_densities(fluid: Fluid, T: Array) -> Array:
    """Of liquid and vapour, in mol/m³."""
    phases = SATURATED_LIQUID, SATURATED_VAPOUR
    return np.array([_output(phase, "rhomolar", fluid, T, np.full_like(T, np.nan)) for phase in phases])


def definition_of(fluid: Fluid) -> dict[str, Any]:
    """The fluid's equation of state in CoolProp's JSON, without its transport and saturation curves."""
    (whole,) = json.loads(library().get_fluid_param_string(name_of(fluid), "JSON"))
    equation = {key: whole["EOS"][0][key] for key in _OF_AN_EQUATION}
    return {"INFO": {key: whole["INFO"][key] for key in ("NAME", "CAS", "REFPROP_NAME")}, "EOS": [equation]}


def source_of(fluid: Fluid) -> str:
    """CoolProp's key for the publication of the fluid's equation."""
    return str(library().get_BibTeXKey(name_of(fluid), "EOS"))


def pair_parameters(first: Fluid, second: Fluid) -> tuple[dict[str, float], str] | None:
    """CoolProp's own parameters for the fluids in this order, and the key of their source; None if it has none."""
    try:
        state = _state(first, second)
    except NotApplicable:
        return None
    values = {name: state.get_binary_interaction_double(0, 1, name) for name in _PAIR_PARAMETERS}
    numbers = [library().get_fluid_param_string(name_of(fluid), "CAS") for fluid in (first, second)]
    for order in (numbers, numbers[::-1]):
        with suppress(ValueError, RuntimeError):
            return values, library().get_mixture_binary_pair_data(*order, "BibTeX")
    return values, ""


def _each(state: Any, update: Update, first: Array, T: Array, output: str) -> Array:
    """One output of each state, and NaN where CoolProp fails."""
    values = np.full(len(T), np.nan)
    for i, (given, temperature) in enumerate(zip(first, T, strict=True)):
        with suppress(ValueError, RuntimeError):
            update(state, given, temperature)
            values[i] = getattr(state, output)()
    return values


def _by_density(state: Any, density: float, T: float) -> None:
    """Zero is the dilute gas, even where its vapour pressure is so low that CoolProp would let it condense."""
    if density:
        state.update(library().DmolarT_INPUTS, density, T)
        return
    state.specify_phase(library().iphase_gas)
    try:
        state.update(library().DmolarT_INPUTS, _DILUTE, T)
    finally:
        state.unspecify_phase()


def _stable(state: Any, P: float, T: float) -> None:
    """Zero pressure is the dilute gas."""
    if P:
        state.update(library().PT_INPUTS, P, T)
    else:
        _by_density(state, 0.0, T)


def _saturated(quality: int, state: Any, P: float, T: float) -> None:
    if state.Ttriple() - _BELOW_TRIPLE_POINT > T:
        raise ValueError("The fluid is frozen.")
    state.update(library().QT_INPUTS, quality, T)


def _one_side(quality: int, state: Any, P: float, T: float) -> None:
    """The liquid (0) or the vapour (1), stable or not. Above Tc, any state counts as a vapour."""
    with suppress(ValueError, RuntimeError):
        _stable(state, P, T)
        is_dense = state.rhomolar() > state.rhomolar_critical()
        is_vapour = not is_dense or state.T_critical() <= T
        if is_vapour if quality else is_dense:
            return
    _metastable(quality, state, P, T)


def _metastable(quality: int, state: Any, P: float, T: float) -> None:
    """Follow the isotherm from saturation. Past its spinodal, a reference equation has roots that mean nothing."""
    _saturated(quality, state, P, T)
    density = state.rhomolar()
    state.specify_phase(library().iphase_gas if quality else library().iphase_liquid)
    try:
        softest = np.inf
        for _ in range(_NEWTON_STEPS):
            _by_density(state, density, T)
            slope = state.first_partial_deriv(library().iP, library().iDmolar, library().iT)
            step = (P - state.p()) / slope
            if not 0 < slope < _STIFFENING * softest:
                break
            if abs(step) < 1e-11 * density:
                return
            density += np.clip(step, -_STEP * density, _STEP * density)
            softest = min(slope, softest)
        raise ValueError("The phase does not reach this pressure.")
    finally:
        state.unspecify_phase()


_UPDATES: dict[str | None, Update] = {
    None: _stable,
    LIQUID: partial(_one_side, 0),
    VAPOUR: partial(_one_side, 1),
    SATURATED_LIQUID: partial(_saturated, 0),
    SATURATED_VAPOUR: partial(_saturated, 1),
}


def _output(phase: str | None, output: str, fluid: Fluid, T: Array, P: Array) -> Array:
    values = _each(_state(fluid), _UPDATES[phase], P, T, output)
    if output in ("viscosity", "conductivity") and phase is None and np.isnan(values).all():
        raise NotApplicable(f"CoolProp gives no {output} for {fluid.name} at these states.")
    return values


def _of_dilute_gas(output: str, fluid: Fluid, T: Array, P: Array) -> Array:
    return _output(None, output, fluid, T, np.zeros(len(T)))


def _vapour_pressure(fluid: Fluid, T: Array, P: Array) -> Array:
    """Below the triple point too, where it is the supercooled liquid's, for as long as it solves the equation."""
    one_phase = homogeneous(fluid)

    def saturate(state: Any, _: float, T: float) -> None:
        state.update(library().QT_INPUTS, 0, T)
        if state.Ttriple() > T and not abs(_imbalance(state, one_phase, T)) < _BALANCED:
            raise ValueError("CoolProp's saturation curve has left its equation of state.")

    return _each(_state(fluid), saturate, T, T, "p")


def _imbalance(saturated: Any, one_phase: Any, T: float) -> float:
    """ln(f/f) of the saturated liquid and vapour, each brought to the saturation pressure. It is its error in ln P."""
    P, RT, iD = saturated.p(), saturated.gas_constant() * T, library().iDmolar
    one_phase.update(library().DmolarT_INPUTS, saturated.saturated_liquid_keyed_output(iD), T)
    of_liquid = one_phase.gibbsmolar() + (P - one_phase.p()) / one_phase.rhomolar()
    one_phase.update(library().DmolarT_INPUTS, saturated.saturated_vapor_keyed_output(iD), T)
    if not P * one_phase.p() > 0:
        return np.nan
    return float((of_liquid - one_phase.gibbsmolar()) / RT - np.log(P / one_phase.p()))


def _latent_heat(fluid: Fluid, T: Array, P: Array) -> Array:
    return _output(SATURATED_VAPOUR, "hmolar", fluid, T, P) - _output(SATURATED_LIQUID, "hmolar", fluid, T, P)


def in_phase(phase: str | None) -> dict[str, PropertyFunction]:
    output = partial(_output, phase)
    return {
        "density": partial(output, "rhomolar"),
        "cp": partial(output, "cpmolar"),
        "cp0": partial(_of_dilute_gas, "cp0molar"),
        "viscosity": partial(output, "viscosity"),
        "conductivity": partial(output, "conductivity"),
        "heat_capacity_ratio": lambda *state: output("cpmolar", *state) / output("cvmolar", *state),
        "vapour_pressure": _vapour_pressure,
        "B": partial(_of_dilute_gas, "Bvirial"),
        "enthalpy": partial(output, "hmolar"),
        "entropy": lambda fluid, T, P: np.where(P == 0, np.nan, output("smolar", fluid, T, P)),
        "latent_heat": _latent_heat,
        "cv": partial(output, "cvmolar"),
        "sound_speed": partial(output, "speed_sound"),
        "surface_tension": partial(_output, SATURATED_LIQUID, "surface_tension"),
    }


PREDICTS = in_phase(None)


def pressure(fluid: Fluid, T: Array, density: Array) -> Array:
    return _each(_state(fluid), _by_density, density, T, "p")


def in_range(name: str, fluid: Fluid, T: Array, P: Array) -> Array:
    """The limits of the equation of state, past which CoolProp extrapolates silently."""
    state = _state(fluid)
    return (state.Tmin() <= T + 1e-9) & (state.Tmax() >= T) & ~(state.pmax() < P)


def transport_of_blend(blend: str, name: str, T: Array, density: Array) -> Array | None:
    """From CoolProp's correlation for that very blend, as it has for air and R410A; None if it has none."""
    try:
        state = library().AbstractState("HEOS", "Air" if blend == "air" else blend)
    except (ValueError, RuntimeError):
        return None
    state.specify_phase(library().iphase_gas)
    return _each(state, _by_density, density, T, name)
