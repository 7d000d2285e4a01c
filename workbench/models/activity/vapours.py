"""The vapour of an activity model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.fluids import Fluid
from workbench.models.interactions import double_sum, single_sum
from workbench.quantities import R


@dataclass(frozen=True)
class Vapour:
    """A part that takes the place of the ideal vapour. Its function gives each ln Φᵢ of yᵢ Φᵢ P = xᵢ γᵢ Psatᵢ."""

    name: str
    title: str
    citation: str
    function: Callable[[Sequence[Any], Any, Any, Sequence[Fluid], Sequence[Any]], list[Any]]
    #: (fluid, T, P, Psat) → ln(f/Psat) of the pure liquid.
    pure_liquid: Callable[[Fluid, Any, Any, Any], Any] = lambda fluid, T, P, boiling: 0.0


def ideal(y: Sequence[Any], T: Any, P: Any, fluids: Sequence[Fluid], boiling: Sequence[Any]) -> list[Any]:
    return [0.0] * len(y)


def second_virial(T: Any, Tc: float, Pc: float, omega: float) -> Any:
    """B of a non-polar gas, without the polar term. Tsonopoulos, AIChE J. 20 (1974) 263."""
    t = Tc / T
    t2 = t * t
    t3, t8 = t2 * t, (t2 * t2) ** 2
    simple = 0.1445 - 0.330 * t - 0.1385 * t2 - 0.0121 * t3 - 0.000607 * t8
    correction = 0.0637 + 0.331 * t2 - 0.423 * t3 - 0.008 * t8
    return R * Tc / Pc * (simple + omega * correction)


def _rackett_Z(omega: float) -> float:
    """Yamada and Gunn's estimate, which also stands for the critical compressibility here."""
    return 0.29056 - 0.08775 * omega


def rackett_volume(fluid: Fluid, T: Any) -> Any:
    """The saturated liquid's volume in m³/mol, estimated from Tc, Pc and ω."""
    return R * fluid.Tc / fluid.Pc * _rackett_Z(fluid.omega) ** (1 + (1 - T / fluid.Tc) ** (2 / 7))


def _cross_virial(T: Any, first: Fluid, second: Fluid) -> Any:
    """B of a pair, from the usual means of their constants. For a fluid with itself, that is its own B."""
    Tc, omega = np.sqrt(first.Tc * second.Tc), (first.omega + second.omega) / 2
    size = sum((_rackett_Z(one.omega) * one.Tc / one.Pc) ** (1 / 3) for one in (first, second)) / 2
    return second_virial(T, Tc, _rackett_Z(omega) * Tc / size**3, omega)


def virial(y: Sequence[Any], T: Any, P: Any, fluids: Sequence[Fluid], boiling: Sequence[Any]) -> list[Any]:
    """ln Φᵢ RT = (2 Σ yⱼ Bᵢⱼ − B) P − Bᵢᵢ Psatᵢ − vᵢ (P − Psatᵢ). The last term is Poynting's, with Rackett's v."""
    B = [[_cross_virial(T, first, second) for second in fluids] for first in fluids]
    mean = double_sum(y, lambda i, j: B[i][j])
    corrections = []
    for i, fluid in enumerate(fluids):
        in_vapour = (2 * single_sum(y, B[i]) - mean) * P - B[i][i] * boiling[i]
        corrections.append((in_vapour - rackett_volume(fluid, T) * (P - boiling[i])) / (R * T))
    return corrections


def virial_pure_liquid(fluid: Fluid, T: Any, P: Any, boiling: Any) -> Any:
    """ln(f/Psat) RT = B Psat + v (P − Psat)."""
    return (_cross_virial(T, fluid, fluid) * boiling + rackett_volume(fluid, T) * (P - boiling)) / (R * T)


IDEAL = Vapour("", "an ideal vapour", "", ideal)
