"""Consolute points: the temperatures at which two liquids become one. There the least stability S is zero."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.logits import fraction
from workbench.equilibrium.two_liquids import Liquids, changes_of_stability, gaps_of, steps_for
from workbench.quantities import Array

_ROUNDS = 8  # of the false position
_ZERO = 1e-4  # in S. A change of sign that does not come this near is a jump, as where a liquid ceases to exist


class ConsolutePoint(NamedTuple):
    T: float
    x1: float
    is_upper: bool  # whether the gap is below it
    gradient: Array  # of T, by each parameter that was asked for


@np.errstate(all="ignore")
def consolute_points(liquids_at: Callable[[Array], Liquids], T: Array, by: Sequence[str] = ()) -> list[ConsolutePoint]:
    """Those between these rising temperatures."""
    S = gaps_of(liquids_at(T)).least_stability
    if not (before := np.flatnonzero(S[:-1] * S[1:] < 0)).size:
        return []
    (low, high), (S_low, S_high) = T[[before, before + 1]], S[[before, before + 1]]
    for _ in range(_ROUNDS):
        found = low - S_low * (high - low) / (S_high - S_low)
        liquids = liquids_at(found)
        gaps = gaps_of(liquids)
        is_low = gaps.least_stability * S_low > 0
        low, S_low = np.where(is_low, [found, gaps.least_stability], [low, S_low])
        high, S_high = np.where(is_low, [high, S_high], [found, gaps.least_stability])

    changes = changes_of_stability(liquids, gaps.least_stable, steps_for(liquids.model, ["T", *by]))
    gradient = np.array([-changes[name] / changes["T"] for name in by]).reshape(len(by), len(found))
    return [
        ConsolutePoint(float(found[i]), float(fraction(gaps.least_stable[i])), bool(S[before[i]] < 0), gradient[:, i])
        for i in np.flatnonzero(abs(gaps.least_stability) < _ZERO)
    ]
