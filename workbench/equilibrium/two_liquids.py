"""Two liquids in equilibrium, for every mixture model and with no starting guess.

Compositions are logits, u = ln(x₁/x₂), so a solubility of 1e-12 is as easy as one of 0.1. On a grid of them, the convex
hull of the Gibbs energy shows each gap. Newton's method then makes both fugacities equal. So every tie line is a common
tangent that no other liquid lies below, and not merely a pair of equal activities.

A liquid's stability is S = ∂ ln(f₁/f₂)/∂u. It is 1 in an ideal liquid, and negative where the liquid splits by itself.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction, shares
from workbench.equilibrium.parameters import taken
from workbench.quantities import Array

_TAIL = np.r_[np.arange(4.4, 8, 0.4), 8:12, 12:20:2, 20, 30, 45, 70]
_GRID = np.r_[-_TAIL[::-1], np.linspace(-4, 4, 51), _TAIL]
_MIDDLES = (_GRID[1:] + _GRID[:-1]) / 2  # of its cells
_MOST_GAPS = 3
_NEARLY_CRITICAL = 0.03  # where the least |S| is smaller, the gap may be too narrow for the grid
_SLOPE_STEP, _CURVATURE_STEP = 1e-4, 0.02  # in u
_MOST_STEPS, _SETTLED, _DISTINCT = 40, 1e-11, 2e-4  # Newton's steps; their last change of ln f; and the least gap in u
_CHUNK = 2000  # states at a time


@dataclass(frozen=True)
class Liquids:
    """A model's liquids at some states. The states are the last axis of every array."""

    model: MixtureModel
    values: ParameterValues
    T: Array
    P: Array

    @classmethod
    def at(cls, model: MixtureModel, values: ParameterValues, T: Array, P: Array, shape: tuple[int, ...]) -> "Liquids":
        """With the states of an array of this shape in one row."""

        def flat(numbers: Array | float) -> Array:
            return np.broadcast_to(numbers, shape).astype(float).ravel()

        return cls(model, {name: flat(one) if np.ndim(one) else one for name, one in values.items()}, flat(T), flat(P))

    def take(self, index: Array | slice) -> "Liquids":
        return Liquids(self.model, taken(self.values, index), self.T[index], self.P[index])

    def ln_fugacities(self, u: Array) -> Array:
        """Of both fluids, along a new first axis."""
        ln_f_over_x = self.model.ln_liquid_fugacities(self.values, self.T, self.P, fraction(u))
        return np.array([ln_f_over_x[0] - np.logaddexp(0, -u), ln_f_over_x[1] - np.logaddexp(0, u)])

    def stability(self, u: Array) -> Array:
        below, above = self.ln_fugacities(u - _SLOPE_STEP), self.ln_fugacities(u + _SLOPE_STEP)
        return ((above[0] - above[1]) - (below[0] - below[1])) / (2 * _SLOPE_STEP)

    def newton_step(self, ends: Array, stabilities: Array) -> Array:
        """The change of both logits that makes the fugacities equal, to first order.

        By the Gibbs-Duhem equation, ∂ ln f₁/∂u = x₂ S and ∂ ln f₂/∂u = −x₁ S.
        """
        miss = self.ln_fugacities(ends[0]) - self.ln_fugacities(ends[1])
        (x1_alpha, x1_beta), (x2_alpha, x2_beta) = shares(ends)
        width = x1_beta * x2_alpha - x1_alpha * x2_beta
        of_alpha, of_beta = x1_beta * miss[0] + x2_beta * miss[1], x1_alpha * miss[0] + x2_alpha * miss[1]
        return np.array([-of_alpha / (width * stabilities[0]), -of_beta / (width * stabilities[1])])


class Gaps(NamedTuple):
    """What was found at each state."""

    ends: Array  # logits, by (poorer and richer liquid, gap, state); NaN where there is no such gap
    least_stable: Array  # the logit of the liquid that is nearest to splitting, or deepest in a gap
    least_stability: Array  # its S

    @property
    def number(self) -> Array:
        return np.isfinite(self.ends[0]).sum(0)

    def one(self, near: Array | None = None) -> Array:
        """The ends of the gap that holds the logit `near`, or is nearest to it. By default, those of the widest."""
        alpha, beta = self.ends
        distance = fraction(alpha) - fraction(beta)
        if near is not None:
            distance = np.where(np.isnan(near), distance, np.maximum(alpha - near, near - beta))
        chosen = np.nan_to_num(distance, nan=np.inf).argmin(0)
        return self.ends[:, chosen, np.arange(len(chosen))]


@np.errstate(all="ignore")
def gaps_of(liquids: Liquids) -> Gaps:
    parts = [_gaps(liquids.take(slice(first, first + _CHUNK))) for first in range(0, len(liquids.T) or 1, _CHUNK)]
    return Gaps(*(np.concatenate(fields, axis=-1) for fields in zip(*parts, strict=True)))


def _gaps(liquids: Liquids) -> Gaps:
    ln_f = liquids.ln_fugacities(_GRID[:, None])
    gibbs = np.nan_to_num((shares(_GRID[:, None]) * ln_f).sum(0), nan=np.inf)
    stabilities = np.nan_to_num(np.diff(ln_f[0] - ln_f[1], axis=0) / np.diff(_GRID)[:, None], nan=np.inf)
    middle, least, curvature = _least_stable(liquids, stabilities)

    ends = np.full((2, _MOST_GAPS, len(middle)), np.nan)
    is_narrow = abs(least) < _NEARLY_CRITICAL
    for number in range(_MOST_GAPS):
        start = np.where(stabilities.min(0) < 0, _hull_edge(gibbs, stabilities.argmin(0)), np.nan)
        if number == 0:  # near a consolute point, S is a parabola, and the gap is √3 times as wide as its zeros
            half = np.sqrt(-6 * least / curvature)
            is_narrow &= ~(start[1] - start[0] > 4 * half + 1)  # unless that is a mere dent in a wide gap
            start = np.where(is_narrow, [middle - half, middle + half], start)
        if not (has_one := np.isfinite(start[0])).any():
            break
        ends[:, number, has_one] = _equal_fugacities(liquids.take(has_one), start[:, has_one])
        low, high = np.fmin(start[0], ends[0, number]), np.fmax(start[1], ends[1, number])
        stabilities[(_GRID[1:, None] > low) & (_GRID[:-1, None] < high)] = np.inf
    return Gaps(ends, middle, least)


def _least_stable(liquids: Liquids, stabilities: Array) -> tuple[Array, Array, Array]:
    """Its logit, its S, and the second derivative of S there."""
    u = _MIDDLES[(stabilities + 1e-9 * abs(_MIDDLES[:, None])).argmin(0)]  # of an ideal liquid, the middle
    for _ in range(3):
        left, centre, right = liquids.stability(u + _CURVATURE_STEP * np.array([[-1], [0], [1]]))
        slope, curvature = (right - left) / (2 * _CURVATURE_STEP), (left - 2 * centre + right) / _CURVATURE_STEP**2
        step = np.where(curvature > 1e-3, np.clip(-slope / curvature, -0.2, 0.2), 0)
        u = u + step
    return u, centre + slope * step + curvature * step**2 / 2, curvature


def _hull_edge(gibbs: Array, cell: Array) -> Array:
    """The ends of the convex hull's edge over one cell: the line through the lowest point on either side, repeated."""
    x1, states = fraction(_GRID), np.arange(gibbs.shape[1])
    is_left = np.arange(len(_GRID))[:, None] <= cell
    left, right = cell, cell + 1
    for _ in range(12):
        slope = (gibbs[right, states] - gibbs[left, states]) / (x1[right] - x1[left])
        height = np.nan_to_num(gibbs - slope * x1[:, None], nan=np.inf)
        lowest = np.where(is_left, height, np.inf).argmin(0), np.where(is_left, np.inf, height).argmin(0)
        if np.array_equal(lowest, (left, right)):
            break
        left, right = lowest
    return _GRID[np.array([left, right])]


def _equal_fugacities(liquids: Liquids, ends: Array) -> Array:
    """Newton's method. NaN where it finds no two distinct liquids that are each stable by themselves."""
    ends, going = ends.copy(), np.ones(ends.shape[1], bool)
    for _ in range(_MOST_STEPS):
        own, now = liquids.take(going), ends[:, going]
        stabilities, width = own.stability(now), now[1] - now[0]
        step = np.where(stabilities <= 0, [-0.1 * width, 0.1 * width], own.newton_step(now, stabilities))
        ends[:, going] = now + np.clip(step, -0.3 * width, 0.3 * width)
        is_settled = (abs(step * stabilities) * np.minimum(width, 1) < _SETTLED).all(0) & (stabilities > 0).all(0)
        going[going] = ~is_settled & np.isfinite(step).all(0)
        if not going.any():
            break
    return np.where(going | ~(ends[1] - ends[0] > _DISTINCT), np.nan, ends)


@np.errstate(all="ignore")
def changes_of_ends(liquids: Liquids, ends: Array, steps: Mapping[str, float]) -> dict[str, Array]:
    """The derivatives of both logits by parameters, "T" or "P", from central differences with these steps.

    The steps in T and P are relative.
    """
    stabilities = liquids.stability(ends)
    return _differences(liquids, steps, lambda moved: moved.newton_step(ends[:, None], stabilities))


@np.errstate(all="ignore")
def changes_of_stability(liquids: Liquids, u: Array, steps: Mapping[str, float]) -> dict[str, Array]:
    """The same of S."""
    return _differences(liquids, steps, lambda moved: moved.stability(u[None]))


def _differences(
    liquids: Liquids, steps: Mapping[str, float], function: Callable[[Liquids], Array]
) -> dict[str, Array]:
    """All steps are one array, along the axis before the states."""
    if not steps:
        return {}
    signs = np.vstack([np.eye(len(steps)), -np.eye(len(steps))])
    moved = {**liquids.values, "T": liquids.T, "P": liquids.P}
    sizes = {name: step * (moved[name] if name in ("T", "P") else 1) for name, step in steps.items()}
    for name, sign in zip(steps, signs.T, strict=True):
        moved[name] = moved[name] + sign[:, None] * sizes[name]
    T, P = (moved.pop(name) + np.zeros((len(signs), 1)) for name in ("T", "P"))
    above, below = np.split(function(Liquids(liquids.model, moved, T, P)), 2, axis=-2)
    return {name: (above[..., i, :] - below[..., i, :]) / (2 * sizes[name]) for i, name in enumerate(steps)}


def steps_for(model: MixtureModel, names: Sequence[str]) -> dict[str, float]:
    """Those that suit `changes_of_ends`."""
    return {name: 2e-6 * (model.parameters[name].scale if name in model.parameters else 10) for name in names}
