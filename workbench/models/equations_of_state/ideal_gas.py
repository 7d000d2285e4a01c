"""The ideal gas, in SI and per mole. Its enthalpy and entropy are zero at 298.15 K and 1 atm."""

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state import coolprop
from workbench.quantities import ATM, Array, R

T_ZERO = 298.15  # K
NEARLY_IDEAL = 0.1  # ρ/ρc, up to which a gas is taken to be in range
_NODES = 400  # of the spline through Cp°, which then integrates to about nine digits


def ideal_gas_cp(fluid: Fluid, T: Array, P: Array) -> Array:
    """Cp° from CoolProp, or for fluids that it lacks from the TRC equations in chemicals."""
    try:
        return coolprop.PREDICTS["cp0"](fluid, T, P)
    except NotApplicable:
        from chemicals import heat_capacity

        if fluid.cas not in heat_capacity.TRC_gas_data.index:
            raise NotApplicable(f"The ideal-gas heat capacity of {fluid.name} is not known.") from None
        row = heat_capacity.TRC_gas_data.loc[fluid.cas]
        values = np.vectorize(heat_capacity.TRCCp, otypes=[float])(T, *(row[f"a{i}"] for i in range(8)))
        return np.where((row["Tmin"] <= T) & (row["Tmax"] >= T), values, np.nan)


def ideal_ratio(cp: Array) -> Array:
    """Cp/Cv = Cp/(Cp − R). Hada (1993), appendix 4.

    >>> round(ideal_ratio(3.5 * R), 6)
    1.4
    """
    return cp / (cp - R)


def _integral(fluid: Fluid, T: Array, power: int) -> Array:
    """∫ Cp° T^power dln T from the zero; NaN where Cp° is not known."""
    from scipy.interpolate import CubicSpline

    has_cp = np.isfinite(ideal_gas_cp(fluid, T, T))
    ends = [T_ZERO, T_ZERO + 1, *T[has_cp]]
    nodes = np.geomspace(min(ends), max(ends), _NODES)
    values = ideal_gas_cp(fluid, nodes, nodes) * nodes**power
    known = np.isfinite(values)
    if known.sum() < 2:
        return np.full(len(T), np.nan)
    integral = CubicSpline(np.log(nodes[known]), values[known]).antiderivative()
    return np.where(has_cp, integral(np.log(T)) - integral(np.log(T_ZERO)), np.nan)


def ideal_enthalpy(fluid: Fluid, T: Array, P: Array) -> Array:
    return _integral(fluid, T, 1)


def ideal_entropy(fluid: Fluid, T: Array, P: Array) -> Array:
    return _integral(fluid, T, 0) - R * np.log(P / ATM)


def _sound_speed(fluid: Fluid, T: Array, P: Array) -> Array:
    return np.sqrt(ideal_ratio(ideal_gas_cp(fluid, T, P)) * R * T / constant_of(fluid, "M"))


IDEAL_GAS: dict[str, PropertyFunction] = {
    "density": lambda fluid, T, P: P / (R * T),
    "cp": ideal_gas_cp,
    "cp0": ideal_gas_cp,
    "heat_capacity_ratio": lambda fluid, T, P: ideal_ratio(ideal_gas_cp(fluid, T, P)),
    "enthalpy": ideal_enthalpy,
    "entropy": ideal_entropy,
    "cv": lambda fluid, T, P: ideal_gas_cp(fluid, T, P) - R,
    "sound_speed": _sound_speed,
}
