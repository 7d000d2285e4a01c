"""How many digits a fitted value needs. Correlated values, each rounded to its own error, no longer give the curve."""

import math

import numpy as np

from workbench.results import FitResult, Parameter

ALL_DIGITS = 8
_ROUNDING = 0.5  # of the error that a parameter would have if all others were held: its last digit is smaller


def digits_needed(fit: FitResult) -> dict[str, int]:
    """By parameter: significant digits, or 0 where two digits of its error will do."""
    shares = _shares_of_error(fit)
    return {name: _digits_needed(parameter, shares.get(name, 1.0)) for name, parameter in fit.parameters.items()}


def _shares_of_error(fit: FitResult) -> dict[str, float]:
    """Each parameter's error if all the others were held, over its own. It is 0 where that cannot be told."""
    covariance = np.array(fit.covariance, float)
    if covariance.shape != (len(fit.parameters),) * 2:
        return dict.fromkeys(fit.parameters, 0.0)
    sizes = np.sqrt(np.diag(covariance))
    varies = sizes > 0
    names = [name for name, one in zip(fit.parameters, varies, strict=True) if one]
    correlations = covariance[varies][:, varies] / np.outer(sizes[varies], sizes[varies])
    is_restated = not np.allclose(sizes[varies], [fit.parameters[name].stderr or 0 for name in names], atol=0)
    if not names or is_restated or not np.linalg.cond(correlations) < 1e12:
        return dict.fromkeys(fit.parameters, 0.0 if len(names) > 1 else 1.0)
    return dict(zip(names, np.diag(np.linalg.inv(correlations)) ** -0.5, strict=True))


def _digits_needed(parameter: Parameter, share: float) -> int:
    if not parameter.stderr or not share:
        return ALL_DIGITS
    last = math.floor(math.log10(_ROUNDING * share * parameter.stderr))
    if last >= math.floor(math.log10(parameter.stderr)) - 1:
        return 0
    return math.floor(math.log10(abs(parameter.value) or 1)) - last + 1
