"""From the covariance of parameters to the uncertainty of what is calculated with them."""

from collections.abc import Iterable

import numpy as np
from scipy.special import stdtrit

from workbench.quantities import Array


def student(degrees_of_freedom: int) -> float:
    """The factor from a standard error to half a 95 % interval."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def standard_uncertainty(covariance: Iterable[Iterable[float]], gradient: list[Array]) -> Array:
    """The standard uncertainty of values with this gradient in the parameters, to first order."""
    rows = np.array(gradient)
    return np.sqrt(np.maximum((rows * (np.array(covariance) @ rows)).sum(0), 0))
