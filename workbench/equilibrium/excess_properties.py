"""Activity coefficients and excess properties of a binary liquid, for every mixture model alike.

All follow from the fugacities of the mixture and of the two pure liquids, at the same T and P. Where an equation of
state has no liquid for one of these three, the result is NaN.
"""

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.quantities import Array, R

#: Of T, for a central difference. Both its truncation and its rounding stay below 1e-7 of the derivative.
_STEP = 5e-5
_LONG_STEP = 1e-3  # for a second derivative, with errors near 1e-6


@np.errstate(all="ignore")
def ln_activity_coefficients(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """ln γᵢ = ln(fᵢ/xᵢ) − ln fᵢ(pure liquid), with one row for each fluid.

    A parameter has one value, or a column of them. The mixtures and the pure liquids are solved as one array.
    """
    shape = np.broadcast(T, P, x1).shape
    T, P, x1 = (np.broadcast_to(one, shape).ravel() for one in (T, P, x1))
    _, distinct, position = np.unique(T + 1j * P, return_index=True, return_inverse=True, equal_nan=False)
    every = np.r_[np.arange(len(T)), distinct, distinct]
    ln_f = model.ln_liquid_fugacities(values, T[every], P[every], np.r_[x1, np.repeat([1.0, 0.0], len(distinct))])
    in_mixture, first, second = np.split(ln_f, [len(T), len(T) + len(distinct)], axis=-1)
    ln_gammas = in_mixture - np.array([first[0], second[1]])[..., position]
    return np.asarray(ln_gammas.reshape(*ln_gammas.shape[:-1], *shape))


def excess_gibbs_over_RT(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """gE/RT = x₁ ln γ₁ + x₂ ln γ₂."""
    first, second = ln_activity_coefficients(model, values, T, P, x1)
    return x1 * first + (1 - x1) * second


def excess_enthalpy(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """hE = −RT² ∂(gE/RT)/∂T at constant P and x, in J/mol. This is the Gibbs-Helmholtz equation."""
    colder, warmer = _around(model, values, T, P, x1, [-_STEP, _STEP])
    return R * T * (colder - warmer) / (2 * _STEP)


def excess_heat_capacity(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """cpE = ∂hE/∂T = −R (2T g′ + T² g″), where g = gE/RT. It is in J/(mol K)."""
    colder, own, warmer = _around(model, values, T, P, x1, [-_LONG_STEP, 0, _LONG_STEP])
    return -R * ((warmer - colder) / _LONG_STEP + (warmer - 2 * own + colder) / _LONG_STEP**2)


def _around(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array, steps: list[float]) -> Array:
    """gE/RT at each of these relative steps from T, along a first axis."""
    T, P, x1 = np.broadcast_arrays(T, P, x1)
    found = excess_gibbs_over_RT(model, values, np.multiply.outer(1 + np.array(steps), T), P, x1)
    return np.moveaxis(found, -1 - T.ndim, 0)
