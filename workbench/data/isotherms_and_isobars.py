"""Which rows lie on one isotherm or isobar."""

import numpy as np

from workbench.quantities import Array

ISOTHERM_GAP, ISOTHERM_WIDTH = 0.5, 1.5  # K
_KELVIN_PER_LN_P = 200  # so that isobars are told apart as finely as isotherms


def group_labels(values: Array, gap: float) -> Array:
    """Number the runs of values that lie within `gap` of their neighbours, lowest first.

    >>> group_labels(np.array([275.01, 255.0, 274.99, 255.01]), 0.5).tolist()
    [1, 0, 1, 0]
    """
    order, labels = np.argsort(values), np.zeros(len(values), int)
    labels[order[1:]] = np.cumsum(np.diff(values[order]) > gap)
    return labels


def isotherm_labels(T: Array) -> Array | None:
    """Each row's isotherm, or None if the rows do not lie on isotherms."""
    labels = group_labels(T, ISOTHERM_GAP)
    ordered = np.sort(T)
    edges = np.cumsum(np.bincount(labels))
    widths = ordered[edges - 1] - ordered[np.r_[0, edges[:-1]]]
    return labels if widths.max() <= ISOTHERM_WIDTH and 2 * len(edges) <= max(len(T), 2) else None


def count_isotherms(T: Array) -> int:
    """How many temperatures can be told apart.

    >>> count_isotherms(np.array([275.01, 255.0, 274.99, 255.01]))
    2
    """
    labels = group_labels(T, ISOTHERM_GAP)
    return sum(1 + int(np.ptp(T[labels == label]) // ISOTHERM_WIDTH) for label in np.unique(labels))


def isobar_labels(P: Array) -> Array | None:
    """Each row's isobar, to within about 0.5 %, or None if the rows do not lie on isobars."""
    return isotherm_labels(_KELVIN_PER_LN_P * np.log(P))


def is_isobaric(T: Array, P: Array) -> bool:
    """Near an azeotrope, rows may seem to lie on both. The fewer curves win, and then the narrower ones."""
    isotherms, isobars = isotherm_labels(T), isobar_labels(P)
    if isotherms is None or isobars is None:
        return isobars is not None
    if isotherms.max() != isobars.max():
        return bool(isobars.max() < isotherms.max())
    return _scatter(_KELVIN_PER_LN_P * np.log(P), isobars) < _scatter(T, isotherms)


def _scatter(values: Array, labels: Array) -> float:
    """The widest range within one group."""
    return max(float(np.ptp(values[labels == label])) for label in np.unique(labels))
