"""Correlations for liquids and along the saturation line, in SI, and their starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.models.correlations.correlation import Correlation, Setting
from workbench.models.correlations.formula import parse
from workbench.quantities import QUANTITIES, Array, Unit

_USUAL_Z = 0.26  # Rackett's B is near the critical compressibility factor
_USUAL_C = 0.0894  # Tait's C is near this for most liquids
_VOLATILE = 2e6  # Pa: where the hottest rows start above this, B + 0.1 MPa may well be negative there


def andrade(T: Array, A: float, B: float) -> Array:
    """Viscosity of a liquid in Pa s: ln μ = A + B/T. Andrade, Nature 125 (1930) 309.

    >>> float(andrade(300.0, -4.0, 1200.0))
    1.0
    """
    return np.exp(A + B / T)


def vogel(T: Array, A: float, B: float, T0: float) -> Array:
    """Viscosity of a liquid in Pa s: ln μ = A + B/(T − T₀). Vogel (1921).

    >>> float(vogel(300.0, -4.0, 600.0, 150.0))
    1.0
    """
    return np.exp(A + B / (T - T0))


def vogel_guess(T: Array, viscosity: Array) -> dict[str, Any]:
    return {"T0": T.min() * np.linspace(-1, 0.9, 20)}


def rackett(T: Array, A: float, B: float, Tc: float) -> Array:
    """Density of a saturated liquid: DIPPR 105 with the fluid's Tc and the power 2/7. Rackett (1970).

    >>> rackett(500.0, 2.0, 0.25, Tc=500.0)
    8.0
    """
    return A / B ** (1 + (1 - T / Tc) ** (2 / 7))


def rackett_guess(T: Array, density: Array) -> dict[str, Any]:
    return {"B": _USUAL_Z}


def dippr105(T: Array, A: float, B: float, C: float, D: float) -> Array:
    """Density of a saturated liquid: A/B^(1 + (1 − T/C)^D). DIPPR equation 105.

    >>> dippr105(375.0, 2.0, 0.25, 500.0, 0.5)
    16.0
    """
    return A / B ** (1 + (1 - T / C) ** D)


def dippr105_guess(T: Array, density: Array) -> dict[str, Any]:
    return {"B": _USUAL_Z, "C": T.max() * (1 + np.geomspace(1e-4, 2, 12)), "D": [0.15, 2 / 7, 0.4]}


def dippr106(setting: Setting) -> Correlation:
    """A (1 − Tr)^(B + C Tr + D Tr² + E Tr³), up to the degree that is asked for. DIPPR equation 106."""
    names = "BCDEFGHIJKLMN"[: (setting.options.degree or 0) + 1]
    exponent = _series(names, "(T/Tc)")
    form = parse(f"A*(1 - T/Tc)**({exponent})", setting.property, setting.unit(), {"T": Unit("K")})
    guesses = dict.fromkeys(names, 0.0) | {"B": [0.38, 1.25]}  # as for latent heat, and for surface tension
    form = replace(form, constants={"Tc": setting.fluid().Tc}, guess=lambda T, values: guesses)
    return form.with_units({"A": "{y}", **dict.fromkeys(names, "")})


def tait(setting: Setting) -> Correlation:
    """ρ = ρ₀/(1 − C ln((B + P)/(B + P_ref))), with ρ₀ and B as series in T/100 K. Dymond and Malhotra (1988)."""
    powers = range((setting.options.degree or 0) + 1)
    a, b = [f"a{n}" for n in powers], [f"b{n}" for n in powers]
    reference, B = _series(a, "(T/100)"), _series(b, "(T/100)")
    inputs = {"T": Unit("K"), "P": QUANTITIES["P"].unit()}
    form = parse(f"({reference})/(1 - C*ln(({B} + P)/({B} + P_ref)))", "density", setting.unit(), inputs)

    def guess(T: Array, density: Array, P: Array) -> dict[str, Any]:
        return dict.fromkeys(b, 0.0) | {"b0": np.geomspace(1, 1000, 13), "C": _USUAL_C}

    equation = f"density = rho0/(1 - C ln((B + P)/(B + P_ref))), rho0 = {reference}, B = {B}".replace("**", "^")
    form = replace(form, equation=equation.replace("*", " "), guess=guess, held=_reference_pressure)
    return form.with_units(dict.fromkeys(a, "{y}") | dict.fromkeys(b, "{P}") | {"C": "", "P_ref": "{P}"})


def _reference_pressure(states: Mapping[str, Array]) -> dict[str, float]:
    """0.1 MPa as is usual; but for a volatile liquid, the lowest pressure of its hottest rows."""
    T, P = states["T"], states["P"]
    lowest = P[T.max() - 0.1 * np.ptp(T) <= T].min()
    return {"P_ref": float(f"{lowest / 1e6:.3g}") if lowest > _VOLATILE else 0.1}


def _series(names: Sequence[str], x: str) -> str:
    """
    >>> _series("abc", "t")
    'a + b*t + c*t**2'
    """
    factors = ["", f"*{x}", *(f"*{x}**{n}" for n in range(2, len(names)))]
    return " + ".join(name + factor for name, factor in zip(names, factors, strict=False))
