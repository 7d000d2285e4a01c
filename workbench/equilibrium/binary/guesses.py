"""A first guess of a state: Raoult's law with Wilson's vapour pressures, a rough liquid, an ideal vapour."""

from collections.abc import Sequence

import numpy as np

from workbench.equilibrium.binary.newton import LIQUID, SIZE, VAPOUR, P, T, X, Y, converge
from workbench.equilibrium.binary.specifications import BUBBLE_P, FLASH, Specification
from workbench.equilibrium.binary.system import System
from workbench.equilibrium.logits import logit, shares
from workbench.fluids import Fluid, wilson_slope
from workbench.quantities import Array, R

_THICKEST, _OF_CRITICAL = 0.15, 0.75  # η of a guessed vapour, which must be well below the critical one


class Raoult:
    """Arrays have one row for each fluid."""

    def __init__(self, fluids: Sequence[Fluid]) -> None:
        constants = np.array([(fluid.Tc, fluid.Pc, wilson_slope(fluid)) for fluid in fluids])
        self.Tc, self.Pc, self.steepness = constants.T[:, :, None]

    def vapour_pressures(self, ln_T: Array) -> Array:
        return self.Pc * np.exp(self.steepness * (1 - self.Tc * np.exp(-ln_T)))

    def ln_P(self, vapour_pressures: Array, z: Array, power: int) -> Array:
        """The bubble pressure of a liquid z, with a power of 1; or the dew pressure of a vapour z, with −1."""
        return power * np.log((z * vapour_pressures**power).sum(0))

    def ln_T(self, ln_P: Array, z: Array, power: int) -> Array:
        """The temperature at which that is the pressure, by Newton's method in 1/T."""
        ln_T = np.log((z * self.Tc).sum(0))
        for _ in range(6):
            terms = z * self.vapour_pressures(ln_T) ** power
            miss = power * np.log(terms.sum(0)) - ln_P
            slope = (terms * self.steepness * self.Tc).sum(0) / terms.sum(0)
            ln_T = -np.log(np.exp(-ln_T) + miss / slope)
        return ln_T


def first_guess(system: System, spec: Specification, held: Array, target: Array, near: Array | None) -> Array:
    """A state to start Newton's method from. A flash `near` a composition starts from its bubble point."""
    if near is not None:
        guess = first_guess(system, BUBBLE_P, held, np.clip(near, -12, 12), None)
        return converge(system, guess, BUBBLE_P.free)[0]
    u, raoult = np.zeros((SIZE, len(held))), Raoult(system.fluids)
    u[spec.held], u[spec.target] = held, target
    power = 1 if spec.target == X else -1
    if spec.held == P:
        u[T] = raoult.ln_T(u[P], shares(target), power)
    first, second = boiling = raoult.vapour_pressures(u[T])
    if spec.held == T and spec != FLASH:
        u[P] = raoult.ln_P(boiling, shares(target), power)

    if spec == FLASH:
        u[X] = logit(np.clip((np.exp(u[P]) - second) / (first - second), 0.01, 0.99))
    if spec.target == Y:
        u[X] = u[Y] - np.log(first / second)
    else:
        u[Y] = u[X] + np.log(first / second)
    u[LIQUID], u[VAPOUR] = _packings(system, u)
    return u


def _packings(system: System, u: Array) -> tuple[Array, Array]:
    """The logits of both packing fractions, held well apart so that the phases start out distinct."""
    temperature = np.exp(u[T])
    b, liquid = system.rough_liquid(temperature, *shares(u[X : Y + 1]))
    vapour = np.minimum(b[1] * np.exp(u[P]) / (R * temperature), min(_THICKEST, _OF_CRITICAL * system.critical_packing))
    return logit(liquid[0]), np.log(vapour / (1 - vapour))
