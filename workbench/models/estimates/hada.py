"""Hada's package for H2, CO, CO2 and CH4 (JAERI-M 93-029, 1993), always with the report's own constants."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyint, polyval

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state.cubic import PENG_ROBINSON, VAN_DER_WAALS, Cubic
from workbench.models.equations_of_state.ideal_gas import T_ZERO, ideal_ratio
from workbench.models.estimates import transport
from workbench.models.estimates.thermodynamic import METHANE, riedel_pressure
from workbench.models.estimates.transport import CARBON_DIOXIDE, CARBON_MONOXIDE, HYDROGEN
from workbench.phases import LIQUID, side_of
from workbench.quantities import ATM, Array, R

PR = replace(PENG_ROBINSON, omega_a=0.45724, omega_b=0.07780)  # rounded, as in eqs. 2.1.20 and 2.1.21


def riedel_omega(fluid: Fluid) -> float:
    """ω from Riedel's vapour pressure at Tr = 0.7: eq. 2.1.22."""
    T = np.array(0.7 * fluid.Tc)
    return float(-np.log10(riedel_pressure(fluid, T, T) / fluid.Pc) - 1)


@dataclass(frozen=True)
class Gas:
    """One row of Table 2.1 in its units (g, K, atm, cm³), and the gas's own correlations with their ranges."""

    name: str
    cas: str
    M: float
    Tb: float
    Tc: float
    Pc: float
    rho_c: float
    Vc: float
    cp_range: tuple[float, float, float]  # lowest T, where the two cubics join, highest T
    cp_cubics: tuple[list[float], list[float]]  # Cp° in cal/(g K): eqs. 2.2.30 to 2.2.37
    conductivity_range: tuple[float, float]  # K

    @cached_property
    def fluid(self) -> Fluid:
        """With Riedel's ω, except that the report takes 0 for hydrogen."""
        constants: dict[str, Any] = {
            "Tc": self.Tc,
            "Pc": self.Pc * ATM,
            "M": self.M / 1000,
            "Tb": self.Tb,
            "Vc": self.Vc * 1e-6,
        }
        fluid = Fluid(self.name, omega=0.0, cas=self.cas, source="Hada (1993), Table 2.1", **constants)
        return fluid if self.cas == HYDROGEN else replace(fluid, omega=riedel_omega(fluid))

    def density(self, T: Array, P: Array) -> Array:
        """Eq. 2.1.16, at the largest root as the report prescribes."""
        return PR.packing(self.fluid, T, P, gas=True) / PR.b(self.fluid)

    def reduced_density(self, T: Array, P: Array) -> Array:
        return self.density(T, P) * self.M * 1e-6 / self.rho_c

    def cp0(self, T: Array, P: Array) -> Array:
        cold, hot = (polyval(T, cubic) for cubic in self.cp_cubics)
        return 4.184 * self.M * np.where(self.cp_range[1] >= T, cold, hot)

    def ideal_enthalpy(self, T: Array) -> Array:
        """∫ Cp° dT from 298.15 K: eq. 3.2.2."""
        cold, hot, join = *self.cp_cubics, self.cp_range[1]
        below = polyval(np.minimum(T, join), polyint(cold, lbnd=T_ZERO))
        return 4.184 * self.M * (below + polyval(np.maximum(T, join), polyint(hot, lbnd=join)))

    def viscosity(self, T: Array, P: Array) -> Array:
        return transport.dense_viscosity(self.fluid, T, self.reduced_density(T, P))

    def dilute_conductivity(self, T: Array) -> Array:
        if self.cas == METHANE:  # eq. 2.4.33
            return polyval(T, [-1.869e-3, 8.727e-5, 1.179e-7, -3.614e-11])
        return transport.roy_thodos(self.fluid, T)

    def conductivity(self, T: Array, P: Array) -> Array:
        if self.cas == HYDROGEN:
            return self.dilute_conductivity(T) + residual_conductivity_of_hydrogen(T, P)
        critical = transport.critical_of(self.fluid)
        return self.dilute_conductivity(T) + transport.residual_conductivity(critical, self.reduced_density(T, P))


def residual_conductivity_of_hydrogen(T: Array, P: Array) -> Array:
    """Eqs. 2.4.25 to 2.4.27."""
    slope = polyval(np.sqrt(T), [8.0323, -7.9882e-1, 3.7718e-2, -8.9760e-4, 8.4080e-6])
    return 1.163e-4 * slope * (P / 9.80665e4 - 1.03323)


# fmt: off
GASES = [
    Gas("hydrogen", HYDROGEN, 2.0158, 20.39, 33.2, 12.80, 0.0310, 65.0, (100, 400, 1500),
        ([1.46910, 1.60057e-2, -4.44048e-5, 4.21220e-8], [3.56903, -4.89590e-4, 6.22549e-7, -1.19686e-10]),
        (200, 1250)),
    Gas("carbon monoxide", CARBON_MONOXIDE, 28.0104, 81.7, 132.91, 34.54, 0.301, 93.1, (250, 615, 1500),
        ([0.256859, -6.46329e-5, 1.31865e-7, -2.65440e-11], [0.210345, 9.44224e-5, -1.94071e-8, -2.35385e-12]),
        (0.5 * 132.91, 10 * 132.91)),
    Gas("carbon dioxide", CARBON_DIOXIDE, 44.0098, 194.7, 304.2, 72.85, 0.468, 94.0, (200, 590, 1500),
        ([0.105914, 4.03552e-4, -3.03235e-7, 8.29431e-11], [0.135069, 2.89483e-4, -1.64998e-7, 3.53157e-11]),
        (0.4 * 304.2, 5 * 304.2)),
    Gas("methane", METHANE, 16.043, 111.7, 190.55, 45.45, 0.162, 99.0, (270, 790, 1500),
        ([0.458066, -2.61341e-4, 2.07904e-6, -1.25017e-9], [0.0258866, 1.60802e-3, -6.67069e-7, 1.06432e-10]),
        (273, 1270)),
]
# fmt: on


def gas_of(fluid: Fluid) -> Gas:
    for gas in GASES:
        if gas.cas == fluid.cas:
            return gas
    raise NotApplicable(f"Hada's package covers H2, CO, CO2 and CH4, not {fluid.name}.")


def van_der_waals(gas: Gas) -> tuple[Cubic, Fluid]:
    """a = 3 Pc Vc² and b = Vc/3 (eqs. 2.2.41 and 2.2.42), which is the usual equation with Tc = 8 Pc Vc/(3R)."""
    fluid = gas.fluid
    return VAN_DER_WAALS, replace(fluid, Tc=8 * fluid.Pc * constant_of(fluid, "Vc") / (3 * R), Tb=None)


def peng_robinson(gas: Gas) -> tuple[Cubic, Fluid]:
    return PR, gas.fluid


def package(equation: Callable[[Gas], tuple[Cubic, Fluid]], sign: int = 1) -> dict[str, PropertyFunction]:
    """The package with Cp − Cp° from `equation`. Eq. 2.2.40 as printed has `sign` −1."""

    def residual(function: Callable[[Cubic, Fluid, Array, Array], Array], gas: Gas, T: Array, P: Array) -> Array:
        cubic, fluid = equation(gas)
        return sign * function(cubic, fluid, T, cubic.packing(fluid, T, P, gas=True))

    def cp(gas: Gas, T: Array, P: Array) -> Array:
        return gas.cp0(T, P) + residual(Cubic.residual_cp, gas, T, P)

    def predictor(function: Callable[[Gas, Array, Array], Array]) -> PropertyFunction:
        return lambda fluid, T, P: function(gas_of(fluid), T, P)

    return {
        "density": predictor(Gas.density),
        "cp": predictor(cp),
        "cp0": predictor(Gas.cp0),
        "viscosity": predictor(Gas.viscosity),
        "conductivity": predictor(Gas.conductivity),
        "heat_capacity_ratio": predictor(lambda gas, T, P: ideal_ratio(cp(gas, T, P))),
        "enthalpy": predictor(lambda gas, T, P: gas.ideal_enthalpy(T) + residual(Cubic.residual_enthalpy, gas, T, P)),
    }


def in_phase(predicts: dict[str, PropertyFunction], phase: str) -> dict[str, PropertyFunction]:
    """The package is for gases. Where its equation has no vapour, its largest root is a liquid's, and is no value."""

    def of_vapour(predictor: PropertyFunction) -> PropertyFunction:
        def values(fluid: Fluid, T: Array, P: Array) -> Array:
            has_vapour = np.isfinite(PR.packing_in(phase, gas_of(fluid).fluid, T, P))
            return np.where(has_vapour, predictor(fluid, T, P), np.nan)

        return values

    return {} if side_of(phase) == LIQUID else {name: of_vapour(predictor) for name, predictor in predicts.items()}


def pressure(fluid: Fluid, T: Array, density: Array) -> Array:
    return PR.pressure(gas_of(fluid).fluid, T, density)


def in_range(name: str, fluid: Fluid, T: Array, P: Array) -> Array:
    """The ranges of chapter 2, for the gas phase. The report itself extends the dense-gas terms to zero density."""
    gas = gas_of(fluid)
    low, high, densest = {
        "density": (0, np.inf, np.inf),
        "viscosity": (0, 1000 if gas.cas == HYDROGEN else 30 * gas.Tc, 3.0),
        "conductivity": (*gas.conductivity_range, transport.DENSEST),
    }.get(name, (gas.cp_range[0], gas.cp_range[2], np.inf))
    if name == "cp0":
        P = 0 * T
    liquid = riedel_pressure(fluid, T, P) < P
    return (low <= T) & (high >= T) & ~liquid & (gas.reduced_density(T, P) <= densest)
