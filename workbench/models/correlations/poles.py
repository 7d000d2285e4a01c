"""Where an equation in T passes through infinity. Beyond such a pole its values mean nothing, however they look."""

from collections.abc import Mapping

import numpy as np

from workbench.models.correlations.correlation import Correlation
from workbench.quantities import Array, Values

_POINTS = 4001
_SPIKE = 100.0  # times the largest value over the data: no property has so high a peak


@np.errstate(all="ignore")
def poles(form: Correlation, values: Mapping[str, Values], data_T: Array, low: float, high: float) -> Array:
    """The poles between two temperatures, to a step of the search. `data_T` are those of the fitted rows."""
    if form.inputs.keys() != {"T"}:
        return np.array([])
    T = np.geomspace(low, high, _POINTS)
    curve, slope = form({"T": T}, values), form.by_temperature({"T": T}, values)
    size, rise = abs(curve), np.diff(curve)
    is_large = size > _SPIKE * np.nanmax(abs(form({"T": data_T}, values)))

    # Across most poles, the curve jumps against its slope on both sides. At the others it has a spike.
    jumps = (rise * slope[:-1] < 0) & (rise * slope[1:] < 0) & (abs(rise) > 1e-6 * size[:-1])
    spikes = is_large[:-1] & (size[:-1] >= size[1:]) & (size[:-1] > np.r_[np.inf, size[:-2]])
    overflows = np.isinf(curve[1:]) != np.isinf(curve[:-1])
    return T[:-1][jumps | spikes | overflows]


def beyond_poles(form: Correlation, values: Mapping[str, Values], data_T: Array, T: Array) -> Array:
    """Whether a pole lies between each T and the data."""
    coldest, hottest = data_T.min(), data_T.max()
    is_beyond = np.zeros(len(T), bool)
    if (coldest > T).any() and (below := poles(form, values, data_T, np.nanmin(T), coldest)).size:
        is_beyond |= below.max() >= T
    if (hottest < T).any() and (above := poles(form, values, data_T, hottest, np.nanmax(T))).size:
        is_beyond |= above.min() < T
    return is_beyond
