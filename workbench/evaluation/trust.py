"""How far a fit's values can be trusted: their uncertainty, and the range of the rows behind them."""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import stdtrit

from workbench.quantities import Array
from workbench.results import FitResult

_T_SLACK = 0.5  # K: rows of one isotherm differ by up to this


def student(degrees_of_freedom: int) -> float:
    """The factor from a standard error to half a 95 % interval."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def spread(covariance: Iterable[Iterable[float]], gradient: list[Array]) -> Array:
    """The standard uncertainty of values with this gradient in the parameters, to first order."""
    rows = np.array(gradient)
    return np.sqrt(np.maximum((rows * (np.array(covariance) @ rows)).sum(0), 0))


def within_fitted_rows(fit: FitResult, states: Mapping[str, Array], names: Iterable[str]) -> Array:
    """Whether each state lies in the range that the fitted rows have in these quantities."""
    fitted = fit.points[fit.points["role"] == "fitted"]
    inside = np.ones(len(states["T"]), bool)
    for name in names:
        slack = _T_SLACK if name == "T" else 1e-9 * fitted[name].max()
        inside &= (states[name] >= fitted[name].min() - slack) & (states[name] <= fitted[name].max() + slack)
    return inside
