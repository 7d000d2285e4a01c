"""Michelsen's tangent-plane test: whether a blend's liquid would split, and whether it is one phase at all."""

from collections.abc import Callable

import numpy as np

from workbench.equilibrium.binary.guesses import Raoult
from workbench.equilibrium.multicomponent.conditions import Conditions, OfEquation
from workbench.equilibrium.multicomponent.equations import Equation, density_of
from workbench.quantities import Array

_MOST_STEPS, _SETTLED, _BELOW_THE_PLANE = 200, 1e-4, 1e-8
_CLEARLY_BELOW = 1e-6  # at a bubble point, a dense vapour lies on the plane only as closely as it was solved
_IMPURITY = 1e-3


@np.errstate(all="ignore")
def one_phase(conditions: OfEquation, T: Array, P: Array, z: Array) -> tuple[Array, Array]:
    """Whether it is stable, and whether its density is the one that is reached from the liquid's side."""

    def ln_phi(T: Array, P: Array, trial: Array) -> Array:
        return _ln_fugacity_coefficients(conditions.equation, T, P, trial)[0]

    own, is_dense = _ln_fugacity_coefficients(conditions.equation, T, P, z)
    plane, is_stable = np.log(z) + own, np.isfinite(own.sum(0))
    ln_K = np.log(Raoult(conditions.fluids).vapour_pressures(np.log(T)) / P)
    for ln_amounts in (np.log(z) - ln_K, np.log(z) + ln_K):  # a trial liquid, and a trial vapour
        is_stable &= _least_distance(ln_phi, T, P, plane, ln_amounts, is_stable) > -_BELOW_THE_PLANE
    return is_stable, is_dense


@np.errstate(all="ignore")
def liquid_splits(conditions: Conditions, T: Array, P: Array, x: Array) -> Array:
    """Whether a second liquid would separate. Each fluid, nearly pure, is a trial."""
    plane = np.log(x) + conditions.ln_liquid_fugacities(T, P, x)
    splits, is_liquid = np.zeros(len(T), bool), np.isfinite(plane.sum(0))
    for pure in np.eye(len(x)):
        ln_amounts = np.log(pure[:, None] + _IMPURITY * x)
        distance = _least_distance(conditions.ln_liquid_fugacities, T, P, plane, ln_amounts, is_liquid & ~splits)
        splits |= distance < -_CLEARLY_BELOW
    return splits


def _least_distance(
    ln_phi: Callable[[Array, Array, Array], Array], T: Array, P: Array, plane: Array, ln_amounts: Array, where: Array
) -> Array:
    """That of a trial phase above the tangent plane, in RT, by successive substitution until it is clearly negative."""
    going, distance = where.copy(), np.zeros(len(T))
    for _ in range(_MOST_STEPS):
        if not going.any():
            break
        amounts = np.exp(ln_amounts[:, going])
        trial = amounts / amounts.sum(0)
        improved = plane[:, going] - ln_phi(T[going], P[going], trial)
        distance[going] = (trial * (np.log(trial) - improved)).sum(0)
        has_moved = abs(improved - ln_amounts[:, going]).max(0) > _SETTLED
        ln_amounts[:, going] = improved
        going[going] = has_moved & (distance[going] > -_CLEARLY_BELOW)
    return distance


def _ln_fugacity_coefficients(equation: Equation, T: Array, P: Array, x: Array) -> tuple[Array, Array]:
    """At the density with the lower Gibbs energy, and whether that is the liquid's."""
    found = []
    for is_liquid in (True, False):
        phase = equation.phase(T, density_of(equation, T, P, x, is_liquid), x)
        found.append(phase.potentials - np.log(phase.Z))
    liquid, vapour = (np.nan_to_num((x * one).sum(0), nan=np.inf) for one in found)
    return np.where(liquid < vapour, *found), liquid < vapour
