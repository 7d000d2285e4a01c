"""Activity coefficients and excess properties of a binary liquid, for every mixture model alike.

All follow from the fugacities of the mixture and of the two pure liquids, at the same T and P. Where an equation of
state has no liquid for one of these three, the result is NaN.
"""

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.quantities import Array, R

#: Of T, for a central difference. Both its truncation and its rounding stay below 1e-7 of the derivative.
_STEP = 5e-5


@np.errstate(all="ignore")
def ln_activity_coefficients(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """ln γᵢ = ln(fᵢ/xᵢ) − ln fᵢ(pure liquid), with one row for each fluid."""
    in_mixture = model.ln_liquid_fugacities(values, T, P, x1)
    pure_first = model.ln_liquid_fugacities(values, T, P, np.ones_like(x1))[0]
    pure_second = model.ln_liquid_fugacities(values, T, P, np.zeros_like(x1))[1]
    return np.array([in_mixture[0] - pure_first, in_mixture[1] - pure_second])


def excess_gibbs_over_RT(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """gE/RT = x₁ ln γ₁ + x₂ ln γ₂."""
    first, second = ln_activity_coefficients(model, values, T, P, x1)
    return x1 * first + (1 - x1) * second


def excess_enthalpy(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """hE = −RT² ∂(gE/RT)/∂T at constant P and x, in J/mol. This is the Gibbs-Helmholtz equation."""
    colder = excess_gibbs_over_RT(model, values, T * (1 - _STEP), P, x1)
    warmer = excess_gibbs_over_RT(model, values, T * (1 + _STEP), P, x1)
    return R * T * (colder - warmer) / (2 * _STEP)
