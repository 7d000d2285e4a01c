"""Finding the density of a phase, for an equation of state that has no formula for it."""

from collections.abc import Callable

import numpy as np

from workbench.quantities import Array

#: (η of some states, which states those are) → their Z, and (∂P/∂ρ)/RT.
Isotherms = Callable[[Array, Array], tuple[Array, Array]]


@np.errstate(all="ignore")
def packing_from(start: Array, isotherms: Isotherms, ideal: Array, critical: float) -> Array:
    """The packing fraction η = bρ that is reached from `start`; NaN if that phase ends before the pressure.

    `ideal` is bP/RT. Steps are short, since between liquid and vapour an equation may have roots that mean nothing.
    """
    eta, longest = start + np.zeros_like(ideal), 0.15 * critical
    going = np.isfinite(eta + ideal)
    for _ in range(80):
        if not going.any():
            break
        own = eta[going]
        Z, dP_drho = isotherms(own, going)
        step = np.where(dP_drho > 0, (ideal[going] - own * Z) / dP_drho, np.nan)
        eta[going] = own + np.clip(
            step, -np.minimum(longest, own / 2), np.minimum(longest, np.minimum(own, (1 - own) / 2))
        )
        going[going] = abs(step) > 1e-10 * own
    return np.where(going | np.isnan(ideal), np.nan, eta)


def thin_start(ideal: Array, critical: float) -> Array:
    """An η that is surely a vapour's."""
    return np.minimum(ideal, 0.02 * critical)
