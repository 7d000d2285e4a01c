"""Which rows lie on one isotherm or isobar."""

from typing import Literal, NamedTuple

import numpy as np

from workbench.quantities import Array

ISOTHERM_GAP, ISOTHERM_WIDTH = 0.5, 1.5  # K
_KELVIN_PER_LN_P = 200  # so that isobars are told apart as finely as isotherms
_SAME_LEVEL = 0.06  # K, or as much on that scale of P: between neighbours on a curve, in a set that has both kinds
_FEWEST_ROWS = 3  # on such a curve
_FEW_STRAYS = 0.1  # of a set's rows: so many may stand alone in a set of one kind

Held = Literal["T", "P"]
_KINDS: tuple[Held, Held] = ("T", "P")


class RowsOnCurve(NamedTuple):
    """The rows of one isotherm or isobar."""

    held: Held
    level: float  # its T or P
    positions: Array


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


def curves_among(T: Array, P: Array) -> list[RowsOnCurve]:
    """The curves of one source, which may have measured both isotherms and isobars.

    >>> T, P = np.array([300, 300, 300, 350, 360, 370.0]), np.array([1, 2, 3, 9, 9, 9.0])
    >>> [(curve.held, curve.level) for curve in curves_among(T, P)]
    [('T', 300.0), ('P', 9.0)]
    """
    if not np.isfinite(T).all():
        return []
    has_pressures = bool((P > 0).all())
    held: Held = "P" if has_pressures and len(T) > 1 and is_isobaric(T, P) else "T"
    labels = isobar_labels(P) if held == "P" else isotherm_labels(T)
    of_one_kind = [] if labels is None else [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
    strays = sum(len(positions) == 1 for positions in of_one_kind)
    if has_pressures and (labels is None or strays > _FEW_STRAYS * len(T)):
        of_both_kinds = _longest_first(T, P)
        if {curve.held for curve in of_both_kinds} - {held} or labels is None:
            return of_both_kinds
    return [_curve(held, positions, T, P) for positions in of_one_kind]


def _longest_first(T: Array, P: Array) -> list[RowsOnCurve]:
    """Each row goes to the longest curve through it, so that no isobar is seen in the rows of a few isotherms."""
    runs = []
    for held in _KINDS:
        heights = _heights(held, T, P)
        labels = group_labels(heights, _SAME_LEVEL)
        for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_ROWS):
            if np.ptp(heights[labels == label]) <= ISOTHERM_GAP:
                runs.append((held, np.flatnonzero(labels == label)))

    is_free, curves = np.ones(len(T), bool), []
    for held, positions in sorted(runs, key=lambda run: -len(run[1])):
        own = positions[is_free[positions]]
        if len(own) >= max(_FEWEST_ROWS, len(positions) / 2):
            is_free[own] = False
            curves.append(_curve(held, own, T, P))
    return curves


def shared(curves: list[RowsOnCurve], T: Array, P: Array) -> list[RowsOnCurve]:
    """Curves of nearly one level as one: the isotherms from the coldest, and then the isobars."""
    merged = []
    for held in _KINDS:
        first, members = -np.inf, list[list[Array]]()
        for curve in sorted((one for one in curves if one.held == held), key=lambda one: one.level):
            height = float(_heights(held, np.array(curve.level), np.array(curve.level)))
            if height - first > ISOTHERM_GAP:
                first = height
                members.append([])
            members[-1].append(curve.positions)
        merged += [_curve(held, np.sort(np.concatenate(parts)), T, P) for parts in members]
    return merged


def _heights(held: Held, T: Array, P: Array) -> Array:
    return T if held == "T" else _KELVIN_PER_LN_P * np.log(P)


def _curve(held: Held, positions: Array, T: Array, P: Array) -> RowsOnCurve:
    return RowsOnCurve(held, float((T if held == "T" else P)[positions].mean()), positions)
