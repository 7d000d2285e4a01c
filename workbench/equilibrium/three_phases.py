"""Two liquids and their vapour, for every mixture model. At a given T or P there is at most one such state for a gap.

The liquids are found at a guess of the other variable, and the bubble point of one of them gives a better guess.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.interface import Coordinates, MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction, logit
from workbench.equilibrium.parameters import taken
from workbench.equilibrium.two_liquids import Liquids, changes_of_ends, gaps_of, steps_for
from workbench.quantities import Array

_MOST_STEPS, _SETTLED = 25, 1e-9  # and the last relative change of T or P
_LONGEST_STEP = {"T": 0.1, "P": 3.0}  # in their logarithms
_DISTINCT = 1e-5  # in the logit: a dense gas counts as a liquid, and is then no third phase
_GUESSED_LIQUIDS = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])[:, None]


class ThreePhases(NamedTuple):
    """NaN where there are none."""

    T: Array
    P: Array
    ends: Array  # the logits of the poorer and the richer liquid, along a first axis
    y1: Array
    derivatives: dict[str, Coordinates]  # of T, P and y1. That of x1 is zero

    @property
    def ok(self) -> Array:
        return np.isfinite(self.y1)


@np.errstate(all="ignore")
def three_phases(
    model: MixtureModel,
    values: ParameterValues,
    held: str,
    level: Array,
    near_x1: Array | None = None,
    by: Sequence[str] = (),
) -> ThreePhases:
    """`level` is the held T or P, as one row. Each parameter has one value, or one for each state.

    near_x1: chooses among several gaps. by: the parameters, or the held variable, by which derivatives are wanted.
    """
    near = np.full(len(level), np.nan) if near_x1 is None else logit(near_x1)
    free = "P" if held == "T" else "T"
    states = {held: level, free: np.full(len(level), np.nan)}
    ends, y1 = np.full((2, len(level)), np.nan), np.full(len(level), np.nan)
    derivatives = np.full((len(by), len(Coordinates._fields), len(level)), np.nan)

    for guess in _guesses(model, values, held, level):
        going = np.flatnonzero(np.isnan(y1) & np.isfinite(guess))
        states[free][going] = guess[going]
        for _ in range(_MOST_STEPS):
            if not going.size:
                break
            liquids = Liquids(model, taken(values, going), states["T"][going], states["P"][going])
            own_ends = gaps_of(liquids).one(near[going])
            has_gap = np.isfinite(own_ends[0])
            going, own_ends = going[has_gap], own_ends[:, has_gap]
            if not going.size:
                break
            step, vapour, changes = _better_guess(liquids.take(has_gap), own_ends, held, by)
            is_found = (abs(step) < _SETTLED) & (abs(logit(vapour) - own_ends) > _DISTINCT).all(0)
            found = going[is_found]
            ends[:, found], y1[found], derivatives[..., found] = (
                one[..., is_found] for one in (own_ends, vapour, changes)
            )
            states[free][going] *= np.exp(np.clip(step, -_LONGEST_STEP[free], _LONGEST_STEP[free]))
            going = going[abs(step) >= _SETTLED]
    states[free] = np.where(np.isnan(y1), np.nan, states[free])
    return ThreePhases(
        states["T"], states["P"], ends, y1, dict(zip(by, map(Coordinates._make, derivatives), strict=True))
    )


def _guesses(model: MixtureModel, values: ParameterValues, held: str, level: Array) -> list[Array]:
    """Of the other variable, to be tried in turn."""
    if held == "T":  # two liquids that do not mix at all boil at the sum of their vapour pressures
        first, second = (np.nan_to_num(model.saturation_pressure(i, level), nan=model.fluids[i].Pc) for i in (0, 1))
        return [first + second]
    boiling = model.solve(values, {"P": level, "x1": _GUESSED_LIQUIDS}, thorough=False).solved.T
    coldest_critical = np.full(len(level), 0.97 * min(fluid.Tc for fluid in model.fluids))
    return [np.fmin.reduce(boiling), boiling[len(boiling) // 2], np.fmax.reduce(boiling), coldest_critical]


def _better_guess(liquids: Liquids, ends: Array, held: str, by: Sequence[str]) -> tuple[Array, Array, Array]:
    """Newton's step in the logarithm of the free variable; the vapour's y1; and the derivatives by the parameters.

    It takes the liquid that is less pure, since the mole fraction of the other may round to 1.
    """
    free, states = "P" if held == "T" else "T", np.arange(ends.shape[1])
    chosen = abs(ends).argmin(0)
    x1, guess = fraction(ends[chosen, states]), getattr(liquids, free)
    bubble = liquids.model.solve(liquids.values, {held: getattr(liquids, held), "x1": x1}, by=["x1", *by])
    by_x1, boiling = bubble.derivatives["x1"], getattr(bubble.solved, free)

    of_ends = changes_of_ends(liquids, ends, steps_for(liquids.model, [free, *by]))
    of_x1 = {name: change[chosen, states] * x1 * (1 - x1) for name, change in of_ends.items()}
    feedback = getattr(by_x1, free) * of_x1[free] * guess / boiling  # of the guess on the bubble point, in logarithms

    derivatives = np.zeros((len(by), len(Coordinates._fields), len(states)))
    for derivative, name in zip(derivatives, by, strict=True):
        direct = bubble.derivatives[name]
        of_free = (getattr(direct, free) + getattr(by_x1, free) * of_x1[name]) / (1 - feedback)
        derivative[Coordinates._fields.index(free)] = of_free
        derivative[Coordinates._fields.index(held)] = name == held
        derivative[Coordinates._fields.index("y1")] = direct.y1 + by_x1.y1 * (of_x1[name] + of_x1[free] * of_free)
    return np.log(boiling / guess) / np.clip(1 - feedback, 0.05, 20), bubble.solved.y1, derivatives
