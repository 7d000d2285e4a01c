"""A model's deviations from tables, against T or P."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import count_isotherms, group_labels
from workbench.data.rows import column_of
from workbench.figures.chart import Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import crosses, rows_of, sources_of
from workbench.phases import is_saturated
from workbench.quantities import Array
from workbench.results import ModelScore

_MOST_PRESSURES = 8
_FEW_ISOTHERMS = 4
_ISOBAR_GAP, _ISOBAR_WIDTH = 0.02, 0.05  # of P: the least between two isobars, and the most within one
_REPEATED = 0.2  # along the axis: a line through rows that are nearer would only show their scatter


class _PressureGroup(NamedTuple):
    label: str
    rows: Array
    is_isobar: bool  # whether a line may join its rows


def _pressure_groups(P: Array, shown: Display) -> list[_PressureGroup]:
    """The isobars; or, for scattered pressures, their four quarters."""
    if np.isnan(P).all():
        return [_PressureGroup("", np.ones(len(P), bool), is_isobar=True)]
    if np.isnan(P).any():
        return [_PressureGroup("", np.ones(len(P), bool), is_isobar=False)]
    labels = group_labels(np.log(np.maximum(P, 1e-9)), _ISOBAR_GAP)
    are_isobars = labels.max() < _MOST_PRESSURES and all(
        np.ptp(P[labels == i]) <= _ISOBAR_WIDTH * P[labels == i].max() for i in set(labels)
    )
    if not are_isobars:
        labels = np.searchsorted(np.quantile(P, [0.25, 0.5, 0.75]), P)
    masks = [labels == label for label in np.unique(labels)]
    return [_PressureGroup(_pressure_label(P[mask], are_isobars, shown), mask, are_isobars) for mask in masks]


def _pressure_label(P: Array, is_isobar: bool, shown: Display) -> str:
    own, symbol = shown("P", P), shown.symbol("P")
    if not P.max():
        return "dilute gas"
    low, middle, high = (f"{float(f'{one:.3g}'):g}" for one in (own.min(), np.median(own), own.max()))
    return f"{middle} {symbol}" if is_isobar or low == high else f"{low} to {high} {symbol}"


def deviation_series(
    points: pd.DataFrame, miss: Array, among: pd.DataFrame | None = None, shown: Display | None = None
) -> list[Series]:
    """Deviations against T: a shape for each source, a curve for each pressure, hollow where out of range.

    Panels that show parts of `among` give each of its sources the same shape.
    """
    shown = shown or Display()
    T, inside = shown("T", points["T"].to_numpy()), points["in_range"].to_numpy()
    pressures = _pressure_groups(column_of(points, "P"), shown)
    shapes = {source: number for number, source, _ in sources_of(points if among is None else among)}
    by_pressure, keys, series = len(pressures) > 1, [], []  # then colours tell pressures apart, and not sources
    for number, source, own in sources_of(points):
        shape = shapes.get(source, number)
        if by_pressure:
            keys.append(Series([], [], source, marker=shape))
        for level, group in enumerate(pressures):
            rows = np.flatnonzero(own & group.rows)
            if not rows.size:
                continue
            rows = rows[np.argsort(T[rows], kind="stable")]
            is_curve = group.is_isobar and len(rows) > 1 and (np.diff(T[rows]) > _REPEATED).all()
            line, colour = "solid" if is_curve else None, level if by_pressure else shape
            label = "" if by_pressure else ", ".join(filter(None, (source, group.label)))
            series.append(Series(T[rows], miss[rows], label, line, shape, colour, rows=rows_of(points, rows)))
            if (outside := rows[~inside[rows]]).size:
                series.append(Series(T[outside], miss[outside], marker=shape, colour=colour, fill="hollow"))
    if by_pressure:
        keys += [Series([], [], group.label, "solid", colour=level) for level, group in enumerate(pressures)]
    if not inside.all():
        keys.append(Series([], [], "outside the model's range", marker=0, fill="hollow"))
    lost = points["calculated"].isna().to_numpy()
    return series + keys + crosses(T[lost], 0 * T[lost], "no value")


def against_T_or_P(score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
    """Against T; or against P, where a few isotherms have many pressures each."""
    points = score.points
    if is_saturated(score.phase):  # P only follows T
        points = points.assign(P=np.nan)
    T, P = points["T"].to_numpy(), column_of(points, "P")
    count = count_isotherms(T)
    if np.isnan(P).any() or count > _FEW_ISOTHERMS or len(set(P)) < (2 if count == 1 else _MOST_PRESSURES):
        return Panel(shown.axis("T"), ylabel, deviation_series(points, miss, shown=shown), score.model, zero=True)
    isotherms, series = group_labels(T, 0.5), list[Series]()
    for colour in np.unique(isotherms):
        own = isotherms == colour
        along_P = deviation_series(points[own].assign(T=shown("P", P[own]), P=np.nan), miss[own], points)
        series += [replace(one, colour=colour, label="") if one.colour is not None else one for one in along_P]
        series.append(Series([], [], shown.amount("T", T[own].mean()), "solid", colour=colour))
    series += [Series([], [], source, marker=shape) for shape, source, _ in sources_of(points)]
    return Panel(shown.axis("P"), ylabel, series, score.model, zero=True)
