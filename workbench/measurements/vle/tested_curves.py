"""The isotherms and isobars that a consistency test can use, and how its result is judged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import group_labels
from workbench.data.rows import column_of, evenly, is_pure
from workbench.equilibrium.interface import Coordinates
from workbench.fluids import Fluid
from workbench.measurements.vle.consistency import HIGHEST_PRESSURE, associates
from workbench.quantities import Array

_MOST_ROWS, _ENOUGH_ROWS = 100, 16  # on all curves together, unless one would have fewer than enough
_FEWEST_LIQUIDS = 6  # different mixtures on a curve: with fewer, any pressures can be fitted
_NARROWEST = 0.5  # range of x₁
_SAME_T, _SAME_LN_P = 0.05, 0.002  # between neighbours on an isotherm, in K, or on an isobar
_PLAIN_FAULT = 3  # times a limit: a test that could overlook this much gives no pass
LONGEST_GAP = 0.25  # in x₁, between rows or to a pure end, over which an area may be carried


@dataclass(frozen=True)
class TestedCurve:
    """One source's isotherm or isobar, in the order of x₁."""

    source: str
    title: str
    is_isotherm: bool
    rows: Coordinates
    positions: Array  # of those, among all the rows


class Finding(NamedTuple):
    verdict: Literal["pass", "fail", "inconclusive"]
    text: str


def curves_to_test(fluids: Sequence[Fluid], rows: pd.DataFrame) -> list[TestedCurve]:
    """Of rows with both x and y, at low pressure, below both critical temperatures."""
    measured = Coordinates(*(column_of(rows, name) for name in Coordinates._fields))
    is_complete = np.isfinite(measured.x1 + measured.y1) | is_pure(measured.x1)
    is_usable = is_complete & np.isin(rows["role"].to_numpy(), ("fitted", "pure", "weight 0"))
    return [
        curve
        for curve in _curves(measured, rows["source"].to_numpy(), is_usable)
        if curve.rows.P.max() <= HIGHEST_PRESSURE and curve.rows.T.max() < min(fluid.Tc for fluid in fluids)
    ]


def sampled(curves: Sequence[TestedCurve]) -> list[TestedCurve]:
    """With only so many rows as a fit of them all can afford."""
    most, samples = max(_MOST_ROWS // len(curves), _ENOUGH_ROWS), []
    for curve in curves:
        some = evenly(len(curve.positions), most)
        samples.append(
            replace(curve, rows=Coordinates(*np.array(curve.rows)[:, some]), positions=curve.positions[some])
        )
    return samples


def _curves(measured: Coordinates, sources: Array, is_usable: Array) -> Iterator[TestedCurve]:
    """The isotherms and isobars that have rows enough. Each source has its own errors, and so its own curves."""
    names = pd.unique(sources[is_usable])
    for source in names:
        is_left = is_usable & (sources == source)
        for is_isotherm, level, gap in ((True, measured.T, _SAME_T), (False, np.log(measured.P), _SAME_LN_P)):
            for own in _runs(level, np.flatnonzero(is_left), gap):
                in_order = own[np.lexsort((measured.P[own], measured.x1[own]))]
                rows = Coordinates(*np.array(measured)[:, in_order])
                liquids = np.unique(rows.x1[~is_pure(rows.x1)])
                if len(liquids) >= _FEWEST_LIQUIDS and np.ptp(liquids) >= _NARROWEST:
                    is_left[own] = False
                    title = f"{rows.T.mean():.2f} K" if is_isotherm else f"{rows.P.mean() / 1e6:.4g} MPa"
                    title += f" of {source}" if len(names) > 1 else ""
                    yield TestedCurve(source, title, is_isotherm, rows, in_order)


def _runs(level: Array, among: Array, gap: float) -> Iterator[Array]:
    """The positions of each group of rows at one level. Rows that only creep from level to level are no group."""
    if len(among) < _FEWEST_LIQUIDS:
        return
    labels = group_labels(level[among], gap)
    for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_LIQUIDS):
        own = among[labels == label]
        if np.ptp(level[own]) <= 10 * gap:
            yield own


def obstacle(fluids: Sequence[Fluid], curves: Sequence[TestedCurve]) -> str | None:
    for fluid in fluids:
        if associates(fluid):
            return f"The vapour of {fluid.name} associates, which the virial equation cannot describe."
    if not curves:
        return f"No isotherm or isobar has {_FEWEST_LIQUIDS} points with y and 0 < x < 1 that span {_NARROWEST} in x."
    return None


def judged(value: float, doubt: float, limit: float, decimals: int = 3) -> Finding:
    """A fail is beyond the limit by two standard errors. A pass needs a test sharp enough to have seen a fault."""
    text = f"{value:.{decimals}f} ± {doubt:.{decimals}f}"
    if abs(value) > limit + 2 * doubt:
        return Finding("fail", text)
    if abs(value) <= limit and 2 * doubt <= _PLAIN_FAULT * limit:
        return Finding("pass", text)
    return Finding("inconclusive", text)
