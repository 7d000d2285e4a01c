"""Solving for equilibrium with no guess from the user: a direct iteration, and continuation where that is in doubt."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.curves import march, pure_end, wilson_slope
from workbench.equilibrium.newton import (
    LIQUID,
    PURE,
    VAPOUR,
    Linear,
    P,
    System,
    T,
    X,
    Y,
    converge,
    fraction,
    gap,
    linearise,
    logit,
)
from workbench.equilibrium.stability import liquid_splits
from workbench.quantities import Array, R

_CHUNK = 2500  # states at a time: the temporaries then stay in the processor's cache
_SMALLEST_GAP = 1e-3  # phases closer than this count as identical


@dataclass(frozen=True)
class Problem:
    """Which two variables are given. The first is held along a curve, and the second is looked for on it."""

    held: int
    target: int

    @property
    def free(self) -> tuple[int, ...]:
        return tuple(variable for variable in (T, P, X, Y) if variable not in (self.held, self.target))


BUBBLE_P, DEW_P, BUBBLE_T, DEW_T, FLASH = Problem(T, X), Problem(T, Y), Problem(P, X), Problem(P, Y), Problem(T, P)


class Solution(NamedTuple):
    """Where `ok` is false, the state is the curve's closest approach to what was asked for, or NaN."""

    u: Array
    ok: Array
    slopes: Array  # the states' analytic derivatives by each variable that was asked for

    @property
    def solved(self) -> Array:
        return np.where(self.ok, self.u, np.nan)


@np.errstate(all="ignore")
def solve(
    system: System,
    problem: Problem,
    held: Array,
    target: Array,
    start: Array | None = None,
    near: Array | None = None,
    by: tuple[int, ...] = (),
) -> Solution:
    """The states with the given `held` and `target` variables.

    `start` holds earlier states to begin from. `near` is the logit of x₁ that chooses between two flash solutions.
    `by` names the given variables, or K12, by which derivatives are wanted.
    """
    u, ok, slopes = solution = Solution(
        np.empty((6, len(held))), np.empty(len(held), bool), np.empty((len(by), 6, len(held)))
    )

    def differentiate(linear: Linear, where: Array | slice) -> None:
        for slope, variable in zip(slopes, by, strict=True):
            slope[:, where] = linear.complete(linear.cancel(linear.columns[variable], problem.free) | {variable: 1.0})

    for first in range(0, len(held), _CHUNK):
        part = slice(first, first + _CHUNK)
        begin = None if start is None else start[:, part].copy()
        if begin is None or np.isnan(begin).any():
            cold = _estimate(system.take(part), problem, held[part], target[part], None if near is None else near[part])
            begin = cold if begin is None else np.where(np.isnan(begin).any(0), cold, begin)
        begin[problem.held], begin[problem.target] = held[part], target[part]
        u[:, part], linear = converge(system.take(part), begin, problem.free, by)
        ok[part] = _beyond_doubt(system, problem, begin, u[:, part], linear)
        if problem.target != X and near is None:
            ok[part] &= ~liquid_splits(system.take(part), u[:, part])
        differentiate(linear, part)
    doubtful = np.flatnonzero(~ok)
    for first in range(0, len(doubtful), _CHUNK):
        index = doubtful[first : first + _CHUNK]
        wish = None if near is None else near[index]
        u[:, index], ok[index] = _rescue(system.take(index), problem, held[index], target[index], wish)
        differentiate(linearise(system.take(index), u[:, index], problem.free + by), index)
    return solution


def _estimate(system: System, problem: Problem, held: Array, target: Array, near: Array | None) -> Array:
    """Raoult's law with Wilson's vapour pressures, a liquid at zero pressure and an ideal vapour.

    A flash near a composition starts from that composition's bubble point instead.
    """
    if near is not None:
        guess = _estimate(system, BUBBLE_P, held, np.clip(near, -12, 12), None)
        return converge(system, guess, BUBBLE_P.free)[0]
    u = np.zeros((6, len(held)))
    u[problem.held], u[problem.target] = held, target
    Tc, Pc, steepness = np.array([(fluid.Tc, fluid.Pc, wilson_slope(fluid)) for fluid in system.fluids]).T[:, :, None]

    def vapour_pressures() -> Array:
        return Pc * np.exp(steepness * (1 - Tc * np.exp(-u[T])))

    if problem == FLASH:
        first, second = vapour_pressures()
        u[X] = logit(np.clip((np.exp(u[P]) - second) / (first - second), 0.01, 0.99))
    else:
        power = 1 if problem.target == X else -1
        shares = fraction(np.array([target, -target]))
        if problem.held == P:
            u[T] = np.log((shares * Tc).sum(0))
            for _ in range(6):
                terms = shares * vapour_pressures() ** power
                miss = power * np.log(terms.sum(0)) - u[P]
                u[T] = -np.log(np.exp(-u[T]) + miss * terms.sum(0) / (terms * steepness * Tc).sum(0))
        first, second = pressures = vapour_pressures()
        if problem.held == T:
            u[P] = power * np.log((shares * pressures**power).sum(0))
    if problem.target == Y:
        u[X] = u[Y] - np.log(first / second)
    else:
        u[Y] = u[X] + np.log(first / second)

    cubic, temperature = system.cubic, np.exp(u[T])
    b, _, _, q, _, _ = system.rule(temperature).at(fraction(u[X : Y + 1]), fraction(-u[X : Y + 1]))
    linear, square = q[0] - cubic.delta1 - cubic.delta2, q[0] + cubic.delta1 * cubic.delta2
    liquid = np.fmax((linear + np.sqrt(linear * linear - 4 * square)) / (2 * square), 0.55)
    vapour = np.minimum(b[1] * np.exp(u[P]) / (R * temperature), 0.15)
    u[LIQUID], u[VAPOUR] = logit(liquid), np.log(vapour / (1 - vapour))
    return u


def _is_equilibrium(problem: Problem, u: Array, linear: Linear) -> Array:
    """Distinct, locally stable phases. A liquid of given composition may be one that would split: fits warn of that."""
    liquid = (linear.curved[0] > 0) | (problem.target == X)
    return (gap(u) > _SMALLEST_GAP) & (linear.stiff > 0).all(0) & (linear.curved[1] > 0) & liquid


def _beyond_doubt(system: System, problem: Problem, start: Array, u: Array, linear: Linear) -> Array:
    """Whether a direct solution is the wanted one, and not a swapped, retrograde or liquid-liquid one."""
    thin = fraction(u[VAPOUR]) < system.cubic.critical_packing
    sure = _is_equilibrium(problem, u, linear) & (u[LIQUID] > u[VAPOUR]) & (thin | (abs(u - start).max(0) < 0.3))
    if problem == FLASH:  # across an azeotrope from the start, there may be a nearer solution
        sure &= (u[Y] - u[X]) * (start[Y] - start[X]) > 0
    else:  # normally, expanding or heating favours the vapour
        unknown, incipient = problem.free
        column = linear.columns[unknown]
        favours_vapour = column[1] + fraction(u[incipient]) * column[0]
        sure &= favours_vapour < 0 if unknown == P else favours_vapour > 0
    return sure


def origins(system: System, held: int, value: Array) -> list[tuple[Array, Array]]:
    """States on each curve, with headings, from which all of it can be reached: the less volatile fluid's end first."""
    heavy = int(system.fluids[1].Tc > system.fluids[0].Tc)
    found = [pure_end(system, component, held, value) for component in (heavy, 1 - heavy)]
    inner = np.flatnonzero(np.isnan(found[0][0][T]) & np.isfinite(value)) if held == P else np.array([], int)
    if inner.size:  # an isobar above the critical pressure has no pure end, so cut across it on isotherms
        cuts = np.linspace(system.fluids[heavy].Tc, system.fluids[1 - heavy].Tc, 26)[1:-1]
        index = np.tile(inner, len(cuts))
        u, ok, _ = solve(system.take(index), FLASH, np.log(cuts).repeat(inner.size), value[index])
        hit = ok.reshape(len(cuts), -1).argmax(0) * inner.size + np.arange(inner.size)
        seed, warmer = np.full((6, len(value)), np.nan), np.zeros((6, len(value)))
        seed[:, inner], warmer[T] = np.where(ok[hit], u[:, hit], np.nan), 1
        found += [(seed, warmer), (seed, -warmer)]
    return found


def _rescue(system: System, problem: Problem, held: Array, target: Array, near: Array | None) -> tuple[Array, Array]:
    """Follow each state's curve from every origin to where it meets the target: first, or closest to `near`."""
    starts, headings = zip(*origins(system, problem.held, held), strict=True)
    owner = np.tile(np.arange(len(held)), len(starts))
    system, goal, watched = system.take(owner), target[owner], problem.target
    best, wish = np.hstack(starts), None if near is None else fraction(near[owner])

    def distance(u: Array, index: Array | slice) -> Array:
        return abs(u[P] - goal[index]) if watched == P else abs(fraction(u[watched]) - fraction(goal[index]))

    miss = distance(best, slice(None))
    found = miss < 1e-9 if watched == P else (abs(goal) >= PURE) & (goal == best[X]) & np.isfinite(best).all(0)
    alive = ~found
    for index, before, after in march(system, best, np.hstack(headings), problem.held, watched, alive):
        closer = (distance(after, index) < miss[index]) & ~found[index]
        best[:, index[closer]], miss[index[closer]] = after[:, closer], distance(after, index)[closer]
        share = (goal[index] - before[watched]) / (after[watched] - before[watched])
        crossed = (share >= 0) & (share <= 1)
        if crossed.any():
            index, chord = index[crossed], (after - before)[:, crossed]
            between = before[:, crossed] + share[crossed] * chord
            # Near a critical point, even the chord is too far off the curve for a start. So close in along the curve.
            for _ in range(3 if (gap(between) < 0.5).any() else 0):
                landed = converge(system.take(index), between, (watched, *problem.free))[0]
                between = np.where(
                    np.isnan(landed), between, landed + chord * (goal[index] - landed[watched]) / chord[watched]
                )
            u, linear = converge(system.take(index), between, problem.free)
            good = _is_equilibrium(problem, u, linear)
            good &= gap(u - between) < 0.5 * gap(between)
            if wish is not None:
                good &= ~found[index] | (
                    abs(fraction(u[X]) - wish[index]) < abs(fraction(best[X, index]) - wish[index])
                )
            elif watched != X:
                good &= ~liquid_splits(system.take(index), u)
            best[:, index[good]], found[index[good]], alive[index[good]] = u[:, good], True, wish is not None

    lowest = (best[P] if problem == DEW_P else -best[T] if problem == DEW_T else 0 * goal) / 100
    cost = np.where(
        found, lowest if wish is None else abs(fraction(best[X]) - wish), 2 + np.nan_to_num(miss, nan=np.inf)
    )
    chosen = cost.reshape(len(starts), -1).argmin(0) * len(held) + np.arange(len(held))
    return best[:, chosen], found[chosen]
