"""Which rows share a panel of a phase diagram, and the model's curves through them. No row is left out."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import Held, RowsOnCurve, isobar_labels
from workbench.data.rows import evenly
from workbench.data.sets import curves_of
from workbench.equilibrium.interface import (
    Coordinates,
    Curve,
    StableCurve,
    State,
    ThreePhaseState,
    has_several_minima,
    uncorrected,
)
from workbench.equilibrium.stable_mixture import stable
from workbench.figures.display import Display
from workbench.predictors.pair import mixture_of
from workbench.quantities import Array
from workbench.results import FitResult, values_of

_MOST_PANELS, _MOST_CURVES = 12, 5  # the second, of the model in one panel
_FEW_ROWS = 3  # of mixture: a curve with fewer gets no panel of its own, if others have more


@dataclass
class Section:
    """One panel: an isotherm or isobar, several neighbouring ones, or the rows that lie on none."""

    held: Held
    levels: list[float]  # at which the model is drawn
    rows: Array
    curve: Curve
    contrast: Curve | None  # of the uncorrected model
    shown: Display

    @property
    def is_isobar(self) -> bool:
        return self.held == "P"

    @property
    def title(self) -> str:
        low, high = (self.shown.amount(self.held, level) for level in (self.levels[0], self.levels[-1]))
        return low if low == high else f"{low.split()[0]} to {high}"

    @property
    def upright(self) -> str:
        """What the vertical axis of its diagram shows."""
        return "T" if self.is_isobar else "P"

    def height(self, states: State | Coordinates | pd.DataFrame) -> Array:
        values = states[self.upright].to_numpy() if isinstance(states, pd.DataFrame) else getattr(states, self.upright)
        return self.shown(self.upright, values)


def sections(fit: FitResult, shown: Display, held: Held | None = None, with_contrast: bool = True) -> list[Section]:
    """The isotherms and then the isobars. With `held`, all rows are taken to lie on curves of that kind."""
    points, mixture = fit.points, stable(mixture_of(fit))
    if (points["role"] == "pure").all():
        return []
    panels = _panels(points, _isobars(points) if held == "P" else curves_of(points))
    # Without its k12, a cubic still predicts. An excess Gibbs energy without its parameters is only Raoult's law.
    has_contrast = with_contrast and not has_several_minima(mixture)

    found = []
    for kind in dict.fromkeys(panel[0].held for panel in panels):
        own = [panel for panel in panels if panel[0].held == kind]
        levels = [[panel[i].level for i in evenly(len(panel), _MOST_CURVES)] for panel in own]
        every = np.concatenate(levels)
        versions = [values_of(fit), uncorrected(mixture)] if has_contrast else [values_of(fit)]
        values = {name: np.repeat([one[name] for one in versions], len(every)) for name in versions[0]}
        curves, first = mixture.trace(values, kind, np.tile(every, len(versions))), 0
        for panel, its_levels in zip(own, levels, strict=True):
            rows = np.isin(np.arange(len(points)), np.concatenate([curve.positions for curve in panel]))
            contrast = curves[len(every) + first] if has_contrast and len(its_levels) == 1 else None
            curve = _joined(curves[first : first + len(its_levels)])
            found.append(Section(kind, its_levels, rows, curve, contrast, shown))
            first += len(its_levels)
    return found


def _isobars(points: pd.DataFrame) -> list[RowsOnCurve]:
    P = points["P"].to_numpy()
    labels = isobar_labels(P)
    labels = np.unique(P, return_inverse=True)[1] if labels is None else labels
    return [RowsOnCurve("P", float(P[labels == i].mean()), np.flatnonzero(labels == i)) for i in np.unique(labels)]


def _panels(points: pd.DataFrame, curves: list[RowsOnCurve]) -> list[list[RowsOnCurve]]:
    """Where there are too many curves, neighbours share a panel. Scattered rows have the last."""
    is_mixed = points["role"].to_numpy() != "pure"
    is_rich = [is_mixed[curve.positions].sum() >= _FEW_ROWS for curve in curves]
    kept = [curve for curve, rich in zip(curves, is_rich, strict=True) if rich]
    kept = kept or [curve for curve in curves if is_mixed[curve.positions].any()]
    strays = np.setdiff1d(np.arange(len(points)), np.concatenate([[-1], *(curve.positions for curve in kept)]))

    kinds = [[curve for curve in kept if curve.held == held] for held in ("T", "P")]
    room, each = _MOST_PANELS - bool(strays.size), 1
    while sum(-(-len(own) // each) for own in kinds) > room:
        each += 1
    panels = [own[first : first + each] for own in kinds for first in range(0, len(own), each)]
    if strays.size:
        T = np.unique(np.quantile(points["T"].to_numpy()[strays], [0, 0.5, 1], method="nearest"))
        panels.append([RowsOnCurve("T", float(level), strays) for level in T])
    return panels


def three_phase_lines(curve: Curve) -> tuple[ThreePhaseState, ...]:
    return curve.three_phases if isinstance(curve, StableCurve) else ()


def _joined(curves: list[Curve]) -> Curve:
    """As the branches of one, with a gap after each."""

    def one_after_another(states: list[State], gap: list[float]) -> State:
        columns = ([np.r_[getattr(one, field.name), gap] for one in states] for field in fields(State))
        return State(*map(np.concatenate, columns))

    if len(curves) == 1:
        return curves[0]
    return StableCurve(
        one_after_another([curve.states for curve in curves], [np.nan]),
        one_after_another([curve.azeotropes for curve in curves], []),
        one_after_another([curve.critical_points for curve in curves], []),
        tuple(line for curve in curves for line in three_phase_lines(curve)),
    )
