"""Viscosity (Pa s) and thermal conductivity (W/(m K)) of gases by corresponding states. Equation numbers are Hada's."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state.cubic import PENG_ROBINSON
from workbench.models.equations_of_state.ideal_gas import ideal_gas_cp
from workbench.quantities import ATM, Array, R

HYDROGEN, CARBON_MONOXIDE, CARBON_DIOXIDE = "1333-74-0", "630-08-0", "124-38-9"
DENSEST = 2.8  # ρ/ρc, up to which both dense-gas terms hold
_NEARLY_DILUTE = 0.02  # ρ/ρc, below which pressure hardly changes a viscosity
_CAL = 418.4  # W/(m K) in one cal/(cm s K)

#: Roy and Thodos's λ*ζ against Tr, in cal/(cm s K): eqs. 2.4.22, 2.4.28 and 2.4.32.
ROY_THODOS: dict[str | None, Callable[[Array], Array]] = {
    HYDROGEN: lambda Tr: 44.08e-5 * (np.exp(0.0102 * Tr) - np.exp(-0.0474 * Tr)),
    CARBON_MONOXIDE: lambda Tr: 34.98e-5 * (1 - np.exp(-0.095 * Tr)),
    CARBON_DIOXIDE: lambda Tr: 6.54e-5 * (np.exp(0.2826 * Tr) - np.exp(-0.3876 * Tr**2)),
}


class Critical(NamedTuple):
    """The constants of the corresponding states, in SI: a fluid's own, or a mixture's means."""

    Tc: Any
    Pc: Any
    M: Any
    Vc: Any


def critical_of(fluid: Fluid) -> Critical:
    return Critical(fluid.Tc, fluid.Pc, constant_of(fluid, "M"), fluid.Vc)


def _xi(critical: Critical) -> Any:
    """ξ = Tc^(1/6) M^(−1/2) Pc^(−2/3), in K, g/mol and atm. ζ is M times this."""
    return critical.Tc ** (1 / 6) / (1000 * critical.M) ** 0.5 / (critical.Pc / ATM) ** (2 / 3)


def _zeta(critical: Critical) -> Any:
    return _xi(critical) * 1000 * critical.M


def dilute_viscosity(fluid: Fluid, T: Array) -> Array:
    """Stiel and Thodos: eqs. 2.3.18 and 2.3.19 for hydrogen, 2.3.22 and 2.3.23 for non-polar gases."""
    if fluid.cas == HYDROGEN:
        return np.where(T <= 50, 0.643e-7 * T**0.94, 9.071e-7 * abs(0.1375 * T - 1.67) ** 0.625)
    Tr = T / fluid.Tc
    return np.where(Tr <= 1.5, 3.40e-7 * Tr**0.94, 1.778e-7 * abs(4.58 * Tr - 1.67) ** 0.625) / _xi(critical_of(fluid))


def residual_viscosity(critical: Critical, reduced_density: Array, is_hydrogen: bool) -> Array:
    """μ − μ* of Jossi, Stiel and Thodos: eq. 2.3.20 for hydrogen, 2.3.24 for non-polar gases."""
    hydrogen = [0.10616, -0.042426, 0.17553, -0.12295, 0.028149]
    others = [0.10230, 0.023364, 0.058533, -0.040758, 0.0093324]
    root = polyval(reduced_density, hydrogen if is_hydrogen else others)
    return (root**4 - 1e-4) * 1e-3 / _xi(critical)


def dense_viscosity(fluid: Fluid, T: Array, reduced_density: Array) -> Array:
    return dilute_viscosity(fluid, T) + residual_viscosity(critical_of(fluid), reduced_density, fluid.cas == HYDROGEN)


def roy_thodos(fluid: Fluid, T: Array) -> Array:
    return _CAL * ROY_THODOS[fluid.cas](T / fluid.Tc) / _zeta(critical_of(fluid))


def residual_conductivity(critical: Critical, reduced_density: Array) -> Array:
    """λ − λ* of Stiel and Thodos: eqs. 2.4.29 to 2.4.31."""
    rho, zc = reduced_density, critical.Pc * critical.Vc / (R * critical.Tc)
    pieces = [14.0 * (np.exp(0.535 * rho) - 1), 13.1 * (np.exp(0.67 * rho) - 1.069)]
    reduced = np.select([rho <= 0.5, rho <= 2], pieces, 2.976 * (np.exp(1.155 * rho) + 2.016))
    return 1e-8 * _CAL * reduced / (_zeta(critical) * zc**5)


def reduced_density(fluid: Fluid, T: Array, P: Array, phase: str | None = None) -> Array:
    """ρ/ρc, with ρ from Peng-Robinson."""
    return PENG_ROBINSON.packing_in(phase, fluid, T, P) / PENG_ROBINSON.b(fluid) * constant_of(fluid, "Vc")


def thodos(phase: str | None) -> dict[str, PropertyFunction]:
    def viscosity(fluid: Fluid, T: Array, P: Array) -> Array:
        return dense_viscosity(fluid, T, reduced_density(fluid, T, P, phase))

    def conductivity(fluid: Fluid, T: Array, P: Array) -> Array:
        """Roy and Thodos where Hada gives their curve, else modified Eucken; plus Stiel and Thodos's dense-gas term."""
        dilute = roy_thodos(fluid, T) if fluid.cas in ROY_THODOS else modified_eucken(fluid, T, P)
        return dilute + residual_conductivity(critical_of(fluid), reduced_density(fluid, T, P, phase))

    return {"viscosity": viscosity, "conductivity": conductivity}


def eucken(fluid: Fluid, T: Array, P: Array) -> Array:
    """λ* = (μ*/M)(9R/4 + Cv°): eq. 2.4.8. It has no term for pressure."""
    return dilute_viscosity(fluid, T) / constant_of(fluid, "M") * (9 / 4 * R + ideal_gas_cp(fluid, T, P) - R)


def modified_eucken(fluid: Fluid, T: Array, P: Array) -> Array:
    """λ* = (μ*/M)(7R/4 + 4Cv°/3): eq. 2.4.10. It has no term for pressure."""
    return dilute_viscosity(fluid, T) / constant_of(fluid, "M") * (7 / 4 * R + 4 / 3 * (ideal_gas_cp(fluid, T, P) - R))


def reichenberg_ratio(Tr: Array, Pr: Array) -> Array:
    """μ/μ* of a non-polar gas (q = 0) above its critical temperature: eqs. 2.3.13 to 2.3.17.

    >>> round(float(reichenberg_ratio(300 / 190.55, 10e6 / (45.45 * ATM))), 4)
    1.2458
    """
    A = 1.9824e-3 / Tr * np.exp(5.2682 * Tr**-0.5767)
    B = A * (1.6552 * Tr - 1.2760)
    C = 0.1319 / Tr * np.exp(3.7035 * Tr**-79.8678)
    D = 2.9496 / Tr * np.exp(2.9190 * Tr**-16.6169)
    return 1 + A * Pr**1.5 / (B * Pr + 1 / (1 + C * Pr**D))


def reichenberg(fluid: Fluid, T: Array, P: Array) -> Array:
    """Below Tc the ratio's exponentials overflow, so there is a value only for the nearly dilute gas."""
    Tr, Pr = T / fluid.Tc, P / fluid.Pc
    below = np.where(reduced_density(fluid, T, P) < _NEARLY_DILUTE, 1.0, np.nan)
    return dilute_viscosity(fluid, T) * np.where(Tr >= 1, reichenberg_ratio(np.maximum(Tr, 1), Pr), below)
