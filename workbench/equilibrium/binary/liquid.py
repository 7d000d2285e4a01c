"""The liquid of an equation of state at a given T, P and composition: its fugacities, and whether it would split."""

import numpy as np

from workbench.equilibrium.binary.newton import P, T, X
from workbench.equilibrium.binary.system import Packing, System
from workbench.equilibrium.logits import shares
from workbench.equilibrium.stability import furthest_below_tangent
from workbench.quantities import Array, R

_NEARLY_PURE = 20.0  # a logit of x₁, beyond which a liquid is not tested


@np.errstate(all="ignore")
def densest_phase(system: System, temperature: Array, pressure: Array, x1: Array, x2: Array) -> tuple[Array, Array]:
    """ln(fᵢ/xᵢ) of both fluids, with f in Pa; and whether that phase is a liquid. `newton.linearise` has the terms."""
    eta = system.densest_packing(temperature, pressure, x1, x2)
    odds = eta / (1 - eta)
    phase = system.helmholtz(temperature, x1, x2, Packing(eta, odds, np.log(odds)))
    ln_ratio = phase.c * phase.Z_residual + phase.a_x
    miss = phase.b * pressure / (R * temperature * eta) - 1 - phase.Z_residual  # cancels the rounding of η
    second = np.log(R * temperature / phase.b) + phase.level + miss - x1 * ln_ratio
    return np.array([second + ln_ratio, second]), eta > system.critical_packing


@np.errstate(all="ignore")
def liquid_splits(system: System, u: Array) -> Array:
    """Whether the liquid of each of the solver's states would split in two."""
    splits = np.zeros(u.shape[1], bool)
    tested = np.flatnonzero(system.may_split(np.exp(u[T])) & (abs(u[X]) < _NEARLY_PURE))
    if not tested.size:
        return splits
    logits = np.vstack([u[X, tested], system.trial_liquids[:, None] + np.zeros(tested.size)])
    x = shares(logits)
    ln_f_over_x, is_liquid = densest_phase(system.take(tested), np.exp(u[T, tested]), np.exp(u[P, tested]), *x)
    ln_f = ln_f_over_x + np.log(x)
    splits[tested] = np.isfinite(
        furthest_below_tangent(ln_f[:, 0], logits[1:], np.where(is_liquid, ln_f, np.nan)[:, 1:])
    )
    return splits
