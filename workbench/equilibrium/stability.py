"""Whether a liquid would split in two."""

import numpy as np

from workbench.equilibrium.newton import P, T, X, fraction
from workbench.equilibrium.system import System
from workbench.quantities import Array, R

_TRIALS = np.linspace(-12, 12, 61)[:, None]  # logits of the second liquid
_SAFE_CURVATURE = 0.4  # a liquid splits at about 1, so below this the test is not worth its time


@np.errstate(all="ignore")
def liquid_splits(system: System, u: Array) -> Array:
    """Whether a second liquid would lower the Gibbs energy of each state's liquid: a tangent-plane test on a grid."""
    cubic, splits = system.cubic, np.zeros(u.shape[1], bool)
    # At a fixed packing, the excess Gibbs energy comes from q and b. Few mixtures curve it nearly enough.
    x1 = np.array([[0.2], [0.5], [0.8]])
    mixed = system.mixed(np.exp(u[T]), x1, 1 - x1)
    b_xx_over_b = mixed.c_x + mixed.c**2  # zero where b is linear in x
    curvature = x1 * (1 - x1) * (cubic.integral(np.array(0.8)) * mixed.q_xx + 2 * abs(b_xx_over_b))
    index = np.flatnonzero((curvature.max(0) > _SAFE_CURVATURE) & (abs(u[X]) < 20))
    if not index.size:
        return splits
    temperature, pressure = np.exp(u[[T, P]][:, index])
    logits = np.vstack([u[X, index] + np.array([[-1e-3], [1e-3]]), _TRIALS + np.zeros(index.size)])
    x1, x2 = fraction(logits), fraction(-logits)
    b, _, _, q, _, _ = system.take(index).mixed(temperature, x1, x2)
    B = b * pressure / (R * temperature)
    eta = cubic.roots(q, B)[0]
    g = x1 * np.log(x1) + x2 * np.log(x2) + cubic.ln_phi(q, B, eta)
    tangent = g[0] + (g[1] - g[0]) / (x1[1] - x1[0]) * (x1 - x1[0])
    splits[index] = ((g - tangent < -1e-4) & (eta > cubic.critical_packing)).any(0)
    return splits
