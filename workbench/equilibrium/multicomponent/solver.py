"""Bubble and dew points of any number of fluids.

A state is a column: ln T, ln P, each fluid's ln K, and the packings. Newton's method starts from Raoult's law. If it
fails, or may have found the wrong solution, we use continuation from a pure fluid or from 1 bar.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workbench.equilibrium.binary.guesses import Raoult
from workbench.equilibrium.multicomponent.conditions import Conditions
from workbench.quantities import Array

T, P = 0, 1  # the first rows of a state
_DIFFERENCE = 1e-7  # for the Jacobian. It needs no more digits: the residuals alone decide where Newton's method ends
_SETTLED = 1e-8  # of the largest step that is allowed
_SMALLEST_GAP = 0.02  # phases that are closer are too near a critical point to be solved
_LOW_PRESSURE = np.log(1e5)
_HIGHEST_PRESSURE = np.log(1e9)  # a cubic has solutions far above it, which mean nothing
_MOST_STEPS, _SHORTEST_STEP = 120, 2e-4  # along a path of length 1

#: (how far along, which rows) → the held ln T or ln P, and the given composition.
Path = Callable[[Array, Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Saturation:
    """One kind of point: a bubble or a dew point, at a `held` T or P. `z` is the given phase's composition."""

    conditions: Conditions
    held: int
    is_bubble: bool

    @property
    def _count(self) -> int:
        return len(self.conditions.fluids)

    def unpacked(self, u: Array, z: Array) -> tuple[Array, Array, Array, Array, Array]:
        """T, P, x, y and the packings."""
        other = self._incipient(u, z)
        x, y = (z, other / other.sum(0)) if self.is_bubble else (other / other.sum(0), z)
        return np.exp(u[T]), np.exp(u[P]), x, y, u[2 + self._count :]

    def _incipient(self, u: Array, z: Array) -> Array:
        ln_K = u[2 : 2 + self._count]
        return z * np.exp(ln_K if self.is_bubble else -ln_K)

    def _gap(self, u: Array, z: Array) -> Array:
        """How far apart the phases are. Those of a model without densities always are."""
        _, _, x, y, packings = self.unpacked(u, z)
        return np.hypot(4 * abs(x - y).max(0), packings[0] - packings[1]) if len(packings) else np.ones(u.shape[1])

    @np.errstate(all="ignore")
    def solve(self, level: Array, z: Array) -> Array:
        """The states at these ln T or ln P, and NaN where none is found."""
        u = self._direct(level, z)
        for way in self._ways():
            if (lacking := np.isnan(u[T]) & np.isfinite(level + z.sum(0))).any():
                u[:, lacking] = way(level[lacking], z[:, lacking])
        return np.where(u[P] < _HIGHEST_PRESSURE, u, np.nan)

    def _ways(self) -> list[Callable[[Array, Array], Array]]:
        """To a state that Newton's method leaves in doubt, in the order in which they are tried."""
        if not self.is_bubble:
            return [self._from_low_pressure, self._from_a_pure_fluid]
        if self.held == T:
            return [self._from_a_pure_fluid, self._from_low_pressure]
        return [self._from_a_pure_fluid, self._from_low_pressure, self._from_an_isotherm]

    def _direct(self, level: Array, z: Array) -> Array:
        """A vapour may condense into several liquids, so each fluid gives a start too. The first dew is taken."""
        starts = 1 if self.is_bubble else 1 + self._count
        level, z = np.tile(level, starts), np.tile(z, starts)
        u, rises = self._converged(self._guess(level, z, starts), z, 40)
        found = np.isfinite(u[T])
        is_plain = found & (rises | (self.is_bubble and self.held == T))  # or else it may be a retrograde one
        is_plain[is_plain] = self.conditions.are_plain(*self.unpacked(u[:, is_plain], z[:, is_plain]))
        u = np.where(is_plain, u, np.nan).reshape(len(u), starts, -1)
        first = np.nan_to_num(u[P] - u[T], nan=np.inf).argmin(0)
        return u[:, first, np.arange(len(first))]

    def _guess(self, level: Array, z: Array, starts: int) -> Array:
        raoult, power = Raoult(self.conditions.fluids), 1 if self.is_bubble else -1
        ln_T = level if self.held == T else raoult.ln_T(level, z, power)
        boiling = raoult.vapour_pressures(ln_T)
        ln_P = raoult.ln_P(boiling, z, power) if self.held == T else level
        ln_K = np.log(boiling) - ln_P
        rich_in = np.arange(starts).repeat(len(level) // starts) - 1
        if starts > 1:
            liquid = self._nearly_pure(rich_in, np.exp(ln_T), np.exp(ln_P), z)
            ln_K = np.where(rich_in < 0, ln_K, np.log(z / liquid))
        u = np.vstack([ln_T, ln_P, ln_K])
        return np.vstack([u, self.conditions.packings(*self.unpacked(u, z)[:4])])

    def _nearly_pure(self, rich_in: Array, T: Array, P: Array, y: Array) -> Array:
        """A liquid of one fluid with a little of the others; but no more than it dissolves, which may be a trace."""
        is_main = np.arange(self._count)[:, None] == rich_in
        pure = np.where(is_main, 1, 1e-12 * y)
        ln_K = self.conditions.balance(T, P, pure, y, self.conditions.packings(T, P, pure, y))[0]
        liquid = np.where(is_main, 1, y * np.fmin(0.02, np.exp(-ln_K)))
        return np.asarray(liquid / liquid.sum(0))

    def _residuals(self, u: Array, z: Array) -> tuple[Array, Array]:
        ln_K, misses, can_exist = self.conditions.balance(*self.unpacked(u, z))
        return np.vstack([np.log(self._incipient(u, z).sum(0)), u[2 : 2 + self._count] - ln_K, misses]), can_exist

    def _converged(self, start: Array, z: Array, iterations: int) -> tuple[Array, Array]:
        """Newton's method: the states or NaN, and whether P rises with T along the line through each."""
        size, u = len(start), start.copy()
        free = np.arange(size) != self.held
        largest = np.r_[0.1, 2.0, np.full(self._count, 3.0), 0.5, 2.0][:size, None]  # steps in each row of a state
        going, ok, rises = np.isfinite(u.sum(0)), np.zeros(u.shape[1], bool), np.zeros(u.shape[1], bool)
        for _ in range(iterations):
            index = np.flatnonzero(going)
            if not index.size:
                break
            around = u[:, None, index] + _DIFFERENCE * np.eye(size, size + 1)[..., None]  # the last one is u itself
            found, can_exist = self._residuals(around.reshape(size, -1), np.tile(z[:, index], size + 1))
            found = found.reshape(size - 1, size + 1, -1)
            jacobian = ((found[:, :-1] - found[:, -1:]) / _DIFFERENCE).transpose(2, 0, 1)
            step, slope = _solved(jacobian[..., free], -np.stack([found[:, -1].T, jacobian[..., self.held]], -1)).T
            length = (abs(step) / largest[free]).max(0)
            u[np.ix_(free, index)] += step / np.maximum(length, 1)
            is_apart = self._gap(u[:, index], z[:, index]) > _SMALLEST_GAP
            ok[index], rises[index] = (length < _SETTLED) & is_apart & can_exist[-len(index) :], slope[0] > 0
            going[index] = (length >= _SETTLED) & is_apart
        return np.where(ok, u, np.nan), rises

    def _from_low_pressure(self, level: Array, z: Array) -> Array:
        """Along the bubble or dew line of the same composition."""
        start = replace(self, held=P)._direct(np.full(len(level), _LOW_PRESSURE), z)
        return self._along_the_line(start, level, z)

    def _from_an_isotherm(self, level: Array, z: Array) -> Array:
        """Along the bubble line of a liquid that holds a gas such as hydrogen: that line never comes down to 1 bar."""
        Tc = np.array([fluid.Tc for fluid in self.conditions.fluids])
        start = replace(self, held=T).solve(np.log(0.8 * Tc @ z), z)
        return self._along_the_line(start, level, z)

    def _along_the_line(self, start: Array, level: Array, z: Array) -> Array:
        """From other states of the same composition."""
        origin = start[self.held].copy()
        return self._follow(start, lambda s, rows: (origin[rows] + s * (level - origin)[rows], z[:, rows]))

    def _from_a_pure_fluid(self, level: Array, z: Array) -> Array:
        """At the same T or P, from the least volatile of the main fluids."""
        Tc = np.array([fluid.Tc for fluid in self.conditions.fluids])[:, None]
        pure = np.where(np.arange(self._count)[:, None] == (Tc * (z > 0.01)).argmax(0), 1.0, 1e-12 * z)
        u = self._direct(level, pure)
        if (lacking := np.isnan(u[T])).any():
            u[:, lacking] = self._from_low_pressure(level[lacking], pure[:, lacking])
        return self._follow(u, lambda s, rows: (level[rows], s * z[:, rows] + (1 - s) * pure[:, rows]))

    def _follow(self, u: Array, path: Path) -> Array:
        """The states at the end of each row's path. No step may halve the gap, so none lands on like phases."""
        done, length, trend = np.zeros(u.shape[1]), np.full(u.shape[1], 0.1), np.zeros_like(u)
        for _ in range(_MOST_STEPS):
            rows = np.flatnonzero(np.isfinite(u[T]) & (done < 1) & (length > _SHORTEST_STEP))
            if not rows.size:
                break
            reach = np.minimum(done[rows] + length[rows], 1)
            level, z = path(reach, rows)
            guess = u[:, rows] + trend[:, rows] * (reach - done[rows])
            guess[self.held] = level
            found, gap = self._converged(guess, z, 8)[0], self._gap(u[:, rows], path(done[rows], rows)[1])
            packings = slice(2 + self._count, None)
            is_near = (abs(found - guess)[packings] < 0.3 * gap).all(0)
            good = is_near & (self._gap(found, z) > 0.5 * gap) & np.isfinite(found[T])
            moved = rows[good]
            trend[:, moved] = (found[:, good] - u[:, moved]) / (reach[good] - done[moved])
            u[:, moved], done[moved] = found[:, good], reach[good]
            length[rows] = np.where(good, np.minimum(1.5 * length[rows], 0.25), 0.3 * length[rows])
        return np.where(done == 1, u, np.nan)


def _solved(matrices: Array, right: Array) -> Array:
    """Each linear system's solutions; NaN for one that is singular."""
    is_finite = np.isfinite(matrices).all((1, 2)) & np.isfinite(right).all((1, 2))
    is_regular = is_finite & (np.linalg.slogdet(np.nan_to_num(matrices))[0] != 0)
    solutions = np.full(right.shape, np.nan)
    solutions[is_regular] = np.linalg.solve(matrices[is_regular], right[is_regular])
    return solutions
