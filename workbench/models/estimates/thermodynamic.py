"""Thermodynamic properties from a fluid's constants, and published equations for single fluids. SI, per mole."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import bundled_curve
from workbench.models.activity.vapours import second_virial
from workbench.models.correlations.correlation import PropertyFunction, only_for
from workbench.models.equations_of_state.ideal_gas import ideal_gas_cp
from workbench.quantities import ATM, Array, R

METHANE, R125 = "74-82-8", "354-33-6"


def berthelot_virial(fluid: Fluid, T: Array, P: Array) -> Array:
    """B = (9/128) (R Tc/Pc) (1 − 6/Tr²). Hada (1993), eq. 2.2.17."""
    return 9 / 128 * R * fluid.Tc / fluid.Pc * (1 - 6 * (fluid.Tc / T) ** 2)


def berthelot_residual_cp(Tr: Array, Pr: Array) -> Array:
    """Cp − Cp° in J/(mol K) from Berthelot's equation: (81/32) R Pr/Tr³. Hada (1993), eq. 2.2.19.

    >>> round(berthelot_residual_cp(1.5, 0.1), 4)
    0.6236
    """
    return 81 / 32 * R * Pr / Tr**3


BERTHELOT: dict[str, PropertyFunction] = {
    "density": lambda fluid, T, P: P / (R * T + berthelot_virial(fluid, T, P) * P),
    "cp": lambda fluid, T, P: ideal_gas_cp(fluid, T, P) + berthelot_residual_cp(T / fluid.Tc, P / fluid.Pc),
    "B": berthelot_virial,
}


def bwr_pressure(fluid: Fluid, T: Array, density: Array) -> Array:
    """Benedict-Webb-Rubin for methane, with Cooper and Goldfrank's constants. Hada (1993), eq. 2.1.14."""
    only_for(fluid, METHANE, "The BWR constants are for methane")
    a, A0, b, B0, c, C0, alpha, gamma = 4.352e-2, 1.79894, 2.52033e-3, 4.54625e-2, 3587.8, 31838.2, 3.3e-4, 1.05e-2
    rho, RT = density / 1000, 0.0820568 * T  # mol/l and l atm/mol
    series = RT * rho + (B0 * RT - A0 - C0 / T**2) * rho**2 + (b * RT - a) * rho**3 + a * alpha * rho**6
    return ATM * (series + c * rho**3 / T**2 * (1 + gamma * rho**2) * np.exp(-gamma * rho**2))


def bwr_density(fluid: Fluid, T: Array, P: Array) -> Array:
    """The root that Newton's method reaches from the ideal gas."""
    density = P / (R * T)
    for _ in range(100):
        reached = bwr_pressure(fluid, T, density + 1e-20j)
        step = (P - reached.real) / (reached.imag / 1e-20)
        density = density + np.clip(step, -0.5 * density, 2000)
        if not (abs(step) > 1e-12 * density).any():
            break
    return np.where(abs(step) <= 1e-9 * density, density, np.nan)


def riedel_pressure(fluid: Fluid, T: Array, P: Array) -> Array:
    """Riedel's vapour pressure through the normal boiling point, or else through ω. Hada (1993), eqs. 2.1.23 to 26."""

    def psi(Tr: Array | float) -> Array:
        return -35 + 36 / Tr + 42 * np.log(Tr) - Tr**6

    known_Tr, known_Pr = (fluid.Tb / fluid.Tc, ATM / fluid.Pc) if fluid.Tb else (0.7, 10 ** (-1 - fluid.omega))
    alpha = (0.315 * psi(known_Tr) - np.log(known_Pr)) / (0.0838 * psi(known_Tr) - np.log(known_Tr))
    Tr = np.where(fluid.Tc >= T, T / fluid.Tc, np.nan)
    return fluid.Pc * np.exp(0.0838 * (3.758 - alpha) * psi(Tr) + alpha * np.log(Tr))


def reference_vapour_pressure(fluid: Fluid, T: Array, P: Array | None = None) -> Array:
    """The bundled table's Wagner equation, within 0.3 % of the reference that it was fitted to; NaN off its range."""
    curve = bundled_curve(fluid)
    if curve is None:
        raise NotApplicable(f"The table of fluids has no vapour pressure for {fluid.name}.")
    return curve(T)


def tsonopoulos(fluid: Fluid, T: Array, P: Array) -> Array:
    return second_virial(T, fluid.Tc, fluid.Pc, fluid.omega)


def mitropov_kletskii(fluid: Fluid, T: Array, P: Array) -> Array:
    """B of R125 with the printed coefficients. Mitropov and Kletskii, eq. 1."""
    only_for(fluid, R125, "Mitropov and Kletskii's equation is for R125")
    return polyval(100 / T, [-0.1403, 12.934, -119.532, 256.509, -277.39]) * 1e-3 * 0.1200214


def lemmon_jacobsen(fluid: Fluid, T: Array, P: Array) -> Array:
    """B of R125 from Lemmon and Jacobsen's equation of state. Mitropov and Kletskii, eq. 2."""
    only_for(fluid, R125, "Lemmon and Jacobsen's equation is for R125")
    terms = {0.669: 5.28076, 1.05: -8.67658, 2.75: -2.5808753, 2: 4.777189, 0.72: -0.08455389, 0.2: 0.008344962}
    return np.sum([n * (339.173 / T) ** power for power, n in terms.items()], axis=0) / 4779
