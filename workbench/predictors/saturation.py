"""Saturated states, and the side of the saturation line that other states lie on."""

from collections.abc import Mapping

import numpy as np

from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import best_curve, boiling_temperature, known_vapour_pressure
from workbench.models.model import Model
from workbench.phases import LIQUID, VAPOUR
from workbench.quantities import Array

#: T, and P or a molar density, in SI. A saturated state is given by its P if it has one, and else by its T.
States = Mapping[str, Array]

TOO_NEAR = "too near"
_NEAR = 0.02  # in ln P, which is about half a kelvin: rounding and impurities carry a row this far
_NEAR_AN_ESTIMATE = 0.05


def saturation(model: Model, fluid: Fluid, states: States) -> tuple[Array, Array]:
    """T and P on the model's own saturation line; on the known one, if it has none."""
    if "vapour_pressure" not in model.predicts:
        return states["T"], known_saturation(fluid, states)

    def vapour_pressure(T: Array) -> Array:
        return model.predicts["vapour_pressure"](fluid, T, np.zeros_like(T))

    T = states["T"].copy()
    if "P" in states and (by_P := np.isfinite(states["P"])).any():
        T[by_P] = boiling_temperature(vapour_pressure, fluid, states["P"][by_P])
    return T, vapour_pressure(T)


def known_saturation(fluid: Fluid, states: States) -> Array:
    """The pressure of saturated states: their own, or else the known vapour pressure."""
    T = states["T"]
    known = np.exp(best_curve(fluid, T).ln_P(np.where(fluid.Tc >= T, T, np.nan)))
    return np.where(np.isfinite(states["P"]), states["P"], known) if "P" in states else known


@np.errstate(all="ignore")
def sides(fluid: Fluid, states: States) -> Array:
    """Each state's phase by the known vapour pressure: liquid, vapour, TOO_NEAR, or "" where that cannot tell."""
    T = states["T"]
    P, known = states.get("P", np.full(len(T), np.nan)), known_vapour_pressure(fluid, T)
    above = np.log(P / known)
    is_near = abs(above) <= _NEAR
    if (is_unknown := np.isnan(known) & np.isfinite(P) & (fluid.Tc > T)).any():
        is_near |= is_unknown & (abs(np.log(P / known_saturation(fluid, {"T": T}))) <= _NEAR_AN_ESTIMATE)
    return np.select([is_near, above > 0, above < 0], [TOO_NEAR, LIQUID, VAPOUR], "")
