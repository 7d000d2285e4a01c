"""Finding states that Newton's method missed, by following their isotherms or isobars from known states."""

import numpy as np

from workbench.equilibrium.binary.continuation import march
from workbench.equilibrium.binary.liquid import liquid_splits
from workbench.equilibrium.binary.newton import P, T, X, converge, gap
from workbench.equilibrium.binary.specifications import DEW_P, DEW_T, Specification, is_equilibrium
from workbench.equilibrium.binary.system import System
from workbench.equilibrium.logits import PURE, fraction
from workbench.quantities import Array

_NEAR_CRITICAL = 0.5  # a gap between the phases below which a chord is too far off the curve to start from


def search(
    system: System, spec: Specification, origins: list[tuple[Array, Array]], target: Array, near: Array | None
) -> tuple[Array, Array]:
    """Follow each row's curve from every origin to where it meets the target: first, or closest to `near`.

    Returns the states, and whether each was found. Where not, the state is the curve's closest approach.
    """
    starts, headings = zip(*origins, strict=True)
    row = np.tile(np.arange(len(target)), len(origins))  # whose each path is
    wish = None if near is None else fraction(near[row])
    paths = _Paths(system.take(row), spec, np.hstack(starts), target[row], wish)
    for index, before, after in march(
        paths.system, paths.best, np.hstack(headings), spec.held, spec.target, paths.alive
    ):
        paths.note_approach(index, after)
        paths.solve_crossings(index, before, after)
    best_origin = paths.preference().reshape(len(origins), -1).argmin(0)
    chosen = best_origin * len(target) + np.arange(len(target))
    return paths.best[:, chosen], paths.found[chosen]


class _Paths:
    """The best state so far along each path: a solution if one is `found`, and else the closest approach."""

    def __init__(self, system: System, spec: Specification, start: Array, goal: Array, wish: Array | None) -> None:
        self.system, self.spec, self.goal, self.wish = system, spec, goal, wish
        self.best = start
        self.miss = self._distance(start, goal)
        if spec.target == P:
            self.found = self.miss < 1e-9
        else:  # a pure fluid is its own origin
            self.found = (abs(goal) >= PURE) & (goal == start[X]) & np.isfinite(start).all(0)
        self.alive = ~self.found

    def _distance(self, u: Array, goal: Array) -> Array:
        """In ln P, or in mole fraction."""
        if self.spec.target == P:
            return abs(u[P] - goal)
        return abs(fraction(u[self.spec.target]) - fraction(goal))

    def note_approach(self, index: Array, u: Array) -> None:
        distance = self._distance(u, self.goal[index])
        closer = (distance < self.miss[index]) & ~self.found[index]
        self.best[:, index[closer]], self.miss[index[closer]] = u[:, closer], distance[closer]

    def solve_crossings(self, index: Array, before: Array, after: Array) -> None:
        """Where a step has passed its goal, solve for it from the point between."""
        watched = self.spec.target
        share = (self.goal[index] - before[watched]) / (after[watched] - before[watched])
        crossed = (share >= 0) & (share <= 1)
        if not crossed.any():
            return
        index, chord = index[crossed], (after - before)[:, crossed]
        system, between = self.system.take(index), before[:, crossed] + share[crossed] * chord
        if (gap(between) < _NEAR_CRITICAL).any():
            between = self._close_in(system, between, chord, self.goal[index])

        u, linear = converge(system, between, self.spec.free)
        stayed_on_curve = gap(u - between) < 0.5 * gap(between)
        good = is_equilibrium(self.spec, u, linear) & stayed_on_curve
        if self.wish is not None:
            is_nearer = abs(fraction(u[X]) - self.wish[index]) < abs(fraction(self.best[X, index]) - self.wish[index])
            good &= is_nearer | ~self.found[index]
        elif watched != X:
            good &= ~liquid_splits(system, u)
        self.best[:, index[good]], self.found[index[good]] = u[:, good], True
        if self.wish is None:  # otherwise a nearer solution may lie ahead
            self.alive[index[good]] = False

    def _close_in(self, system: System, u: Array, chord: Array, goal: Array) -> Array:
        """Land on the curve, slide along the chord back to the goal, and repeat."""
        watched = self.spec.target
        for _ in range(3):
            landed = converge(system, u, (watched, *self.spec.free))[0]
            slid = landed + chord * (goal - landed[watched]) / chord[watched]
            u = np.where(np.isnan(landed), u, slid)
        return u

    def preference(self) -> Array:
        """Lowest for the path to take: any solution (all below 2) before the closest approach."""
        if self.wish is not None:
            of_solution = abs(fraction(self.best[X]) - self.wish)
        elif self.spec == DEW_P:  # the first dew that forms: at the lowest pressure, or the highest temperature
            of_solution = self.best[P] / 100
        elif self.spec == DEW_T:
            of_solution = -self.best[T] / 100
        else:
            of_solution = np.zeros(len(self.goal))
        return np.where(self.found, of_solution, 2 + np.nan_to_num(self.miss, nan=np.inf))
