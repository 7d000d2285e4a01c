"""Whether a mixture is one phase, by Michelsen's tangent-plane test. It serves where there is no bubble point."""

import numpy as np

from workbench.equilibrium.binary.guesses import Raoult
from workbench.equilibrium.multicomponent.conditions import OfEquation
from workbench.equilibrium.multicomponent.equations import Equation, density_of
from workbench.quantities import Array

_MOST_STEPS, _SETTLED, _BELOW_THE_PLANE = 200, 1e-4, 1e-8


@np.errstate(all="ignore")
def one_phase(conditions: OfEquation, T: Array, P: Array, z: Array) -> tuple[Array, Array]:
    """Whether it is stable, and whether its density is the one that is reached from the liquid's side."""
    own, is_dense = _ln_fugacity_coefficients(conditions.equation, T, P, z)
    plane, is_stable = np.log(z) + own, np.isfinite(own.sum(0))
    ln_K = np.log(Raoult(conditions.fluids).vapour_pressures(np.log(T)) / P)
    for ln_amounts in (np.log(z) - ln_K, np.log(z) + ln_K):  # a trial liquid, and a trial vapour
        going = is_stable.copy()
        for _ in range(_MOST_STEPS):
            if not going.any():
                break
            amounts = np.exp(ln_amounts[:, going])
            trial = amounts / amounts.sum(0)
            improved = plane[:, going] - _ln_fugacity_coefficients(conditions.equation, T[going], P[going], trial)[0]
            is_stable[going] = (trial * (np.log(trial) - improved)).sum(0) > -_BELOW_THE_PLANE
            has_moved = abs(improved - ln_amounts[:, going]).max(0) > _SETTLED
            ln_amounts[:, going] = improved
            going[going] = has_moved & is_stable[going]
    return is_stable, is_dense


def _ln_fugacity_coefficients(equation: Equation, T: Array, P: Array, x: Array) -> tuple[Array, Array]:
    """At the density with the lower Gibbs energy, and whether that is the liquid's."""
    found = []
    for is_liquid in (True, False):
        phase = equation.phase(T, density_of(equation, T, P, x, is_liquid), x)
        found.append(phase.potentials - np.log(phase.Z))
    liquid, vapour = (np.nan_to_num((x * one).sum(0), nan=np.inf) for one in found)
    return np.where(liquid < vapour, *found), liquid < vapour
