"""Cells whose deviation stands out from those of their neighbours. They are named, and never dropped.

A model's own error changes smoothly with the state, and a misprint does not. So even a rough model shows one.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.isotherms_and_isobars import is_isobaric, isobar_labels, isotherm_labels
from workbench.data.rows import phases_of
from workbench.phases import side_of
from workbench.quantities import AS_DENSITY, QUANTITIES, Array
from workbench.results import Misprint, ModelScore, Notice

_NEIGHBOURS = 4
_STANDS_OUT = 6.0  # times the scatter. With normal errors, under one row in a thousand does
_AT_AN_END = 15.0  # where a trend cannot be told from a jump as surely
_DIGITS = 2.0  # units of the last printed digit, which rounding explains
_SLIGHT = 2e-4  # of the value, or of the range of h or s: sound sources differ by this much
_MOST, _MOST_LISTED, _MOST_ROWS = 50, 5, 3000


def find_misprints(data: Dataset, scores: list[ModelScore]) -> list[Misprint]:
    """In the deviations of each group's best model, the clearest first."""
    found = [
        suspect
        for score in scores
        if score.rank == 1
        for _, points in score.points.dropna(subset="calculated").groupby(["file", "source"], sort=False)
        if _NEIGHBOURS < len(points) <= _MOST_ROWS
        for suspect in _in_one_table(data, score, points)
    ]
    return sorted(found, key=lambda one: -one.times_the_scatter)[:_MOST]


def _in_one_table(data: Dataset, score: ModelScore, points: pd.DataFrame) -> Iterator[Misprint]:
    file, values = points["file"].iloc[0], points["data"].to_numpy()
    is_relative = QUANTITIES[score.property].positive
    size = values if is_relative else np.full(len(values), np.ptp(values))
    miss = (values - points["calculated"].to_numpy()) / (points["calculated"].to_numpy() if is_relative else size)
    nearest, is_at_end = _neighbours(points)

    around = np.sort(miss[nearest], axis=1)
    excess = miss - np.median(around, axis=1)
    # One of the neighbours may be a misprint too, so their spread is that of the closer three.
    spread = np.minimum(around[:, -2] - around[:, 0], around[:, -1] - around[:, 1])
    spread = np.where(is_at_end, np.ptp(around, axis=1), spread)
    scatter = np.maximum(spread, np.median(abs(excess)))
    limit = np.maximum(np.where(is_at_end, _AT_AN_END, _STANDS_OUT) * scatter, _SLIGHT)

    if not (standing_out := np.flatnonzero(abs(excess) > limit)).size:
        return
    name, stated = _as_stated(data, score, points)
    plain = data.headers.get((file, name, ""), (name, data.units[name]))
    header, unit = data.headers.get((file, name, side_of(score.phase or "")), plain)
    cells = unit.from_si(stated)
    for i in standing_out:
        expected = values[i] - excess[i] * (points["calculated"].iloc[i] if is_relative else size[i])
        # A volume or Z is too high where its density is too low.
        error = cells[i] * (1 - values[i] / expected) if name in AS_DENSITY else (values[i] - expected) / unit.scale
        if abs(error) > _DIGITS * _last_digit(cells[i], cells[nearest[i]]):
            yield Misprint(
                file=file,
                line=points["line"].iloc[i],
                column=header,
                fluid=score.fluid,
                property=score.property,
                phase=score.phase,
                T=points["T"].iloc[i],
                value=cells[i],
                too_high_by=error,
                unit=unit.symbol,
                times_the_scatter=abs(excess[i]) / max(scatter[i], _SLIGHT / _STANDS_OUT),
            )


def _neighbours(points: pd.DataFrame) -> tuple[Array, Array]:
    """Each row's nearest rows, on its own isotherm or isobar if that is long enough; and whether it is at an end."""
    T, P = points["T"].to_numpy(), np.nan_to_num(points["P"].to_numpy(), nan=1.0).clip(1.0)
    place = np.array([_evenly_spaced(T), _evenly_spaced(P)]).T
    along = 0
    if np.ptp(P) > 0:
        along = 0 if is_isobaric(T, P) else 1
        labels = isobar_labels(P) if along == 0 else isotherm_labels(T)
        if labels is None:
            along = 0
        elif np.median(np.bincount(labels)) > _NEIGHBOURS:
            place[:, 1 - along] = 10.0 * labels
    distances = np.linalg.norm(place[:, None] - place[None], axis=2)
    np.fill_diagonal(distances, np.inf)
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :_NEIGHBOURS]
    steps = place[nearest] - place[:, None]
    is_on_own_curve = abs(steps[..., 1 - along]) < 1
    sides = np.where(is_on_own_curve, np.sign(steps[..., along]), 0)
    is_between = (sides.max(axis=1) > 0) & (sides.min(axis=1) < 0)
    return nearest, ~is_between


def _evenly_spaced(values: Array) -> Array:
    """Each value's place among the different ones, from 0 to just under 1."""
    different, places = np.unique(values, return_inverse=True)
    return places / len(different)


def _as_stated(data: Dataset, score: ModelScore, points: pd.DataFrame) -> tuple[str, Array]:
    """The quantity that the file gives for these points, and its values in SI."""
    rows = data.rows[(data.rows["file"] == points["file"].iloc[0]) & data.rows[score.property].isin(points["data"])]
    if score.phase:
        rows = rows[phases_of(rows) == score.phase]
    stated = [name for name in AS_DENSITY if score.property == "density" and name in rows and rows[name].notna().all()]
    name = stated[0] if stated else score.property
    keys = ["line", "T", score.property]
    by_point = rows.drop_duplicates(keys).set_index(keys, drop=False)[name]
    values = by_point.reindex(pd.MultiIndex.from_frame(points[["line", "T", "data"]])).to_numpy()
    return name, values


def _last_digit(cell: float, others: Array) -> float:
    """One unit of a cell's last digit. Its zeros are lost, so the neighbours have a say."""

    def unit_of(value: float) -> float:
        digits, exponent = f"{value:.9e}".split("e")
        return 10.0 ** (int(exponent) - len(digits.partition(".")[2].rstrip("0")))

    return min(unit_of(cell), float(np.median([unit_of(other) for other in others])))


def misprint_warnings(suspects: list[Misprint]) -> Iterator[Notice]:
    if suspects:
        listing = "; ".join(map(_in_words, suspects[:_MOST_LISTED]))
        more = f" and {len(suspects) - _MOST_LISTED} more" if len(suspects) > _MOST_LISTED else ""
        yield Notice(code="outlier", message=f"Far from their neighbours: {listing}{more}. Check these cells.")


def _in_words(one: Misprint) -> str:
    size = f"{float(f'{abs(one.too_high_by):.2g}'):g} {one.unit}".strip()
    direction = "high" if one.too_high_by > 0 else "low"
    return f'{one.file}, line {one.line}, "{one.column}" = {one.value:.8g}, about {size} too {direction}'
