"""The properties of a named blend or another mixture of given composition, in SI and per mole."""

from typing import Any, NamedTuple

import numpy as np

from workbench import models
from workbench.equilibrium.multicomponent import Blend, equation_of, one_phase, saturated, with_traces
from workbench.equilibrium.multicomponent.equations import ReferenceEquation, density_of
from workbench.errors import NotApplicable
from workbench.fluids.blends import Composition
from workbench.models.equations_of_state import coolprop
from workbench.models.equations_of_state.ideal_gas import ideal_enthalpy, ideal_entropy, ideal_gas_cp
from workbench.models.equations_of_state.volume_shift import shift_of
from workbench.phases import LIQUID, SATURATED_LIQUID, VAPOUR, is_saturated, side_of
from workbench.predictors.derived import FOLLOWS_FROM, derive, with_derived
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States
from workbench.quantities import QUANTITIES, Array, R

LINES = ("bubble_pressure", "dew_pressure")
THERMAL = ("density", "cp", "cv", "heat_capacity_ratio", "enthalpy", "entropy", "sound_speed")
TRANSPORT = ("viscosity", "conductivity")
_IN_COOLPROP = {
    "cp": "cpmolar",
    "cv": "cvmolar",
    "enthalpy": "hmolar",
    "entropy": "smolar",
    "sound_speed": "speed_sound",
}
_SLIGHT_SHARE = 0.05  # by mole
_ON_THE_LINE = 1e-9  # of P


class _Phase(NamedTuple):
    """`density` is the equation's own, before any volume shift."""

    T: Array
    P: Array
    density: Array
    z: Array


def require_answerable(
    predictor: Predictor, name: str, mixture: Composition, states: States, phase: str | None
) -> None:
    if name not in (*with_derived(predictor.properties(mixture)), *LINES, "cp0"):
        raise NotApplicable(f"The model {predictor.name} gives no {name} of a mixture. See `workbench list models`.")
    if QUANTITIES[name].needs_pressure and "P" not in states and not is_saturated(phase):
        raise NotApplicable("The state of a mixture needs its pressure. Add a column of P.")


def predict(predictor: Predictor, name: str, mixture: Composition, states: States, phase: str | None) -> Prediction:
    """From the predictor's blend. Between dew and bubble point there is no value."""
    require_answerable(predictor, name, mixture, states, phase)
    T, z = states["T"], mixture.rows_of(states)
    blend, inside = predictor.blend(mixture.fluids), predictor.blend_in_range(mixture.fluids, T)
    if name in LINES:
        return Prediction(line(blend, "T", T, z, name == "bubble_pressure")[1], inside)
    if name == "cp0":
        return Prediction(_ideal(ideal_gas_cp, blend, z, T, T), inside)
    if QUANTITIES[name].has_free_zero and np.ptp(z, axis=1).any():
        raise NotApplicable(f"The zero of {name} differs with the composition. Compare one composition at a time.")
    key = id(predictor), phase, *(values.tobytes() for values in states.values())
    if key not in mixture.solved:
        mixture.solved[key] = _solved(blend, states, with_traces(z), phase)
    return Prediction(_property(name, blend, mixture, mixture.solved[key]), inside)


def line(blend: Blend, held: str, level: Array, z: Array, is_bubble: bool) -> tuple[Array, Array, Array]:
    """T, P, and the density of the phase that has the composition z. Equal states are solved once."""
    distinct, position = np.unique(np.vstack([level, z]), axis=1, return_inverse=True)
    T, P, _, _, densities = saturated(blend, held, distinct[0], distinct[1:], is_bubble)
    density = densities[0 if is_bubble else 1] if len(densities) else np.full_like(T, np.nan)
    return T[position.ravel()], P[position.ravel()], density[position.ravel()]


@np.errstate(all="ignore")
def _solved(blend: Blend, states: States, z: Array, phase: str | None) -> _Phase:
    equation, T = equation_of(blend), states["T"]
    if is_saturated(phase):
        held = "P" if np.isnan(T).all() and "P" in states else "T"
        T, P, density = line(blend, held, states[held], z, phase == SATURATED_LIQUID)
        return _Phase(T, P, density, z)
    P = np.maximum(states["P"], 1e-6)  # zero is the dilute gas
    sides = np.full(len(T), side_of(phase), object) if phase else _sides(blend, T, P, z)
    density = np.full(len(T), np.nan)
    for side in (LIQUID, VAPOUR):
        own = sides == side
        density[own] = density_of(equation, T[own], P[own], z[:, own], is_liquid=side == LIQUID)
    if phase == LIQUID:
        density[density * equation.rough_liquid(T, z)[0] < equation.critical_packing] = np.nan
    return _Phase(T, P, density, z)


def _sides(blend: Blend, T: Array, P: Array, z: Array) -> Array:
    """Liquid above the bubble point, and vapour below the dew point or where there is none; nothing between."""
    sides = np.full(len(T), VAPOUR, object)
    cold = max(fluid.Tc for fluid in blend.fluids) > T
    dew, bubble = (line(blend, "T", T[cold], z[:, cold], is_bubble)[1] for is_bubble in (False, True))
    is_vapour = (P[cold] <= dew * (1 + _ON_THE_LINE)) | (np.isnan(dew) & np.isnan(bubble))
    sides[cold] = np.select([is_vapour, P[cold] >= bubble * (1 - _ON_THE_LINE)], [VAPOUR, LIQUID], "")
    in_doubt = np.flatnonzero(cold)[~is_vapour & np.isnan(bubble)]  # perhaps above a second dew point
    if in_doubt.size:
        is_stable, is_dense = one_phase(blend, T[in_doubt], P[in_doubt], z[:, in_doubt])
        sides[in_doubt] = np.select([is_stable & is_dense, is_stable], [LIQUID, VAPOUR], "")
    return sides


def _defeats_the_rule(blend: Blend, phase: _Phase) -> Array:
    """CoolProp averages the fluids' transport at the mixture's density. A liquid's is often no state of theirs."""
    (T, _, density, z), equation = phase, equation_of(blend)
    limits = np.array([coolprop.saturated_densities(fluid, T) for fluid in blend.fluids])
    is_in_dome = (limits[:, 1] < density) & (density < limits[:, 0])
    is_dense = density * equation.rough_liquid(T, z)[0] > equation.critical_packing
    return np.asarray(is_dense & ((z * is_in_dome).sum(0) > _SLIGHT_SHARE))


def _ideal(function: Any, blend: Blend, z: Array, T: Array, P: Array) -> Array:
    """Of the ideal mixture, in which each fluid has its partial pressure."""
    return np.asarray(sum(share * function(fluid, T, share * P) for fluid, share in zip(blend.fluids, z, strict=True)))


@np.errstate(all="ignore")
def _property(name: str, blend: Blend, mixture: Composition, phase: _Phase) -> Array:
    (T, P, density, z), equation, model = phase, equation_of(blend), models.named(blend.model)
    shift = 0.0
    if model.cubic and model.is_shifted:
        shift = np.array([shift_of(model.cubic, fluid)[0] for fluid in blend.fluids]) @ z
    if name == "density":
        return np.asarray(density / (1 - shift * density))
    if name in FOLLOWS_FROM:
        other, own_density = (_property(one, blend, mixture, phase) for one in (FOLLOWS_FROM[name], "density"))
        return derive(name, other, own_density, T, P, mixture.masses @ z)
    if name == "heat_capacity_ratio":
        return _property("cp", blend, mixture, phase) / _property("cv", blend, mixture, phase)
    if isinstance(equation, ReferenceEquation):
        if name in TRANSPORT and (own := coolprop.transport_of_blend(mixture.name, name, T, density)) is not None:
            return own
        if name in TRANSPORT:
            density = np.where(_defeats_the_rule(blend, phase), np.nan, density)
        return equation.outputs(T, density, z, lambda state: [getattr(state, _IN_COOLPROP.get(name, name))()], 1)[0]

    (_, Z, dP_drho), (a, a_T, a_TT, Z_T) = equation.phase(T, density, z), equation.thermal(T, density, z)
    if name == "enthalpy":
        return _ideal(ideal_enthalpy, blend, z, T, P) + R * T * (Z - 1 - a_T) - shift * P
    if name == "entropy":
        return _ideal(ideal_entropy, blend, z, T, density * R * T) - R * (a + a_T)
    cv = _ideal(ideal_gas_cp, blend, z, T, P) - R * (1 + a_T + a_TT)
    cp = cv + R * (Z + Z_T) ** 2 / dP_drho
    if name == "sound_speed":
        return np.asarray(np.sqrt(cp / cv * R * T * dP_drho / (mixture.masses @ z)) * (1 - shift * density))
    return np.asarray(cp if name == "cp" else cv)
