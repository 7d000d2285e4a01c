"""The figure of three fluids: each row's composition in a triangle, marked by how far the model misses its pressure."""

from typing import Any

import numpy as np

from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.markers import rows_of
from workbench.figures.table import rounded
from workbench.quantities import Array
from workbench.results import ModelScore

_CORNERS = np.array([[0.5, np.sqrt(0.75)], [0.0, 0.0], [1.0, 0.0]])  # of the first fluid, the second and the third
_ROUND_LIMITS = np.array([0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50])  # percent


def triangles(number: int, scores: list[ModelScore]) -> Chart:
    """A panel for each model."""
    given, other = ("x", "y") if scores[0].property == "bubble_pressure" else ("y", "x")
    typical = np.nan_to_num(scores[0].statistics.aad_percent, nan=1.0)
    limit = float(_ROUND_LIMITS[abs(np.log(_ROUND_LIMITS / max(typical, 1e-9))).argmin()])
    phases = {"x": "liquid", "y": "vapour"}
    panels = [_panel(score, given, other, phases[other], limit) for score in scores]
    caption = f"{scores[0].fluid}: each row's {phases[given]} by mole, marked by the deviation of its pressure."
    misses = {score.model: _mean_miss(score, other) for score in scores}
    if known := [f"{rounded(miss)} for {model}" for model, miss in misses.items() if np.isfinite(miss)]:
        caption += f" The mean |Δ{other}| is {', and '.join(known)}."
    return Chart(f"{number}-triangle", caption, panels, min(len(panels), 2))


def _fractions(score: ModelScore, letter: str, suffix: str = "") -> Array:
    return np.asarray(score.points[[f"{letter}{i}{suffix}" for i in (1, 2, 3)]], float)


def _mean_miss(score: ModelScore, letter: str) -> float:
    misses = abs(_fractions(score, letter, "_calculated") - _fractions(score, letter))
    return float(misses[np.isfinite(misses)].mean()) if np.isfinite(misses).any() else np.nan


def _panel(score: ModelScore, given: str, other: str, other_phase: str, limit: float) -> Panel:
    own, miss = _fractions(score, given) @ _CORNERS, score.points["deviation_percent"].to_numpy()
    series = [_series(_CORNERS[[0, 1, 2, 0]], line="solid"), _series(_grid(), line="faint")]
    if np.isfinite(measured := _fractions(score, other) @ _CORNERS).any():
        series.append(_series(_segments(own, measured), f"to the measured {other_phase}", line="solid", colour=4))
    classes = [
        (miss > limit, f"over {limit:g} % high", 2, 1),
        (abs(miss) <= limit, f"within {limit:g} %", 0, 2),
        (miss < -limit, f"over {limit:g} % low", 4, 0),
    ]
    series += [
        _series(own[mask], label, marker=shape, colour=colour, rows=rows_of(score.points, mask))
        for mask, label, shape, colour in classes
    ]
    if np.isnan(miss).any():
        series.append(_series(own[np.isnan(miss)], "no solution", marker="x"))
    names = score.fluid.split(" + ")
    labels = [(x, y + (0.06 if y else -0.07), name) for (x, y), name in zip(_CORNERS, names, strict=False)]
    return Panel("", "", series, score.model, xlim=(-0.15, 1.15), ylim=(-0.12, 0.98), labels=labels)


def _series(places: Array, label: str = "", **style: Any) -> Series:
    return Series(places[:, 0], places[:, 1], label, **style)


def _segments(starts: Array, ends: Array) -> Array:
    """As one line with gaps."""
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1).reshape(-1, 2)


def _grid() -> Array:
    """Lines of each fluid's fraction, every 0.2."""
    shares = np.arange(0.2, 0.9, 0.2)[:, None]
    ends = [
        (shares * a + (1 - shares) * b, shares * a + (1 - shares) * c)
        for a, b, c in (np.roll(_CORNERS, i, 0) for i in range(3))
    ]
    return np.vstack([_segments(*pair) for pair in ends])
