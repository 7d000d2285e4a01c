"""Solving for equilibrium with no guess from the user: Newton's method, and continuation where that fails."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.binary.continuation import pure_end
from workbench.equilibrium.binary.guesses import first_guess
from workbench.equilibrium.binary.liquid import liquid_splits
from workbench.equilibrium.binary.newton import SIZE, Linear, P, T, Variable, X, converge, linearise
from workbench.equilibrium.binary.search import search
from workbench.equilibrium.binary.specifications import FLASH, Specification, is_beyond_doubt
from workbench.equilibrium.binary.system import System
from workbench.quantities import Array

_CHUNK = 5000  # states at a time: fewer would spend the time on NumPy's calls, and more on fetching memory


class Solved(NamedTuple):
    """Where `ok` is false, the state is the curve's closest approach to what was asked for, or NaN."""

    u: Array
    ok: Array
    derivatives: Array  # the states' analytic derivatives by each variable that was asked for


@np.errstate(all="ignore")
def solve(
    system: System,
    spec: Specification,
    held: Array,
    target: Array,
    start: Array | None = None,
    near: Array | None = None,
    by: Sequence[Variable] = (),
    thorough: bool = True,
) -> Solved:
    """The states with the given `held` and `target` variables.

    `start` holds earlier states to begin from. `near` is the logit of x₁ that chooses between two flash solutions.
    `by` names the given variables, or the parameters, by which derivatives are wanted.
    Unless `thorough`, no search is made for the states in doubt.
    """
    n = len(held)
    u, ok, derivatives = np.empty((SIZE, n)), np.empty(n, bool), np.empty((len(by), SIZE, n))

    def differentiate(linear: Linear, own: System, where: Array | slice) -> None:
        for all_states, these in zip(derivatives, linear.derivatives(own, by, spec.free), strict=True):
            all_states[:, where] = these

    for first in range(0, n, _CHUNK):
        part = slice(first, first + _CHUNK)
        own, wish = system.take(part), None if near is None else near[part]
        begin = _beginning(own, spec, held[part], target[part], None if start is None else start[:, part], wish)
        u[:, part], linear = converge(own, begin, spec.free)
        ok[part] = is_beyond_doubt(own, spec, begin, u[:, part], linear)
        if spec.target != X and near is None:
            ok[part] &= ~liquid_splits(own, u[:, part])
        differentiate(linear, own, part)

    doubtful = np.flatnonzero(~ok)
    if not thorough:
        u[:, doubtful] = np.nan
        return Solved(u, ok, derivatives)
    for first in range(0, len(doubtful), _CHUNK):
        index = doubtful[first : first + _CHUNK]
        own, wish = system.take(index), None if near is None else near[index]
        u[:, index], ok[index] = search(own, spec, origins(own, spec.held, held[index]), target[index], wish)
        differentiate(linearise(own, u[:, index], spec.free), own, index)
    return Solved(u, ok, derivatives)


def _beginning(
    system: System, spec: Specification, held: Array, target: Array, earlier: Array | None, near: Array | None
) -> Array:
    """The earlier states where there are any, and a first guess elsewhere."""
    if earlier is None:
        begin = first_guess(system, spec, held, target, near)
    elif (lacking := np.isnan(earlier).any(0)).any():
        begin = np.where(lacking, first_guess(system, spec, held, target, near), earlier)
    else:
        begin = earlier.copy()
    begin[spec.held], begin[spec.target] = held, target
    return begin


def origins(system: System, held: int, value: Array) -> list[tuple[Array, Array]]:
    """States on each curve, with headings, from which all of it can be reached: the less volatile fluid's end first."""
    heavy = int(system.fluids[1].Tc > system.fluids[0].Tc)
    found = [pure_end(system, component, held, value) for component in (heavy, 1 - heavy)]
    if held == P:
        heavy_end = found[0][0]
        endless = np.flatnonzero(np.isnan(heavy_end[T]) & np.isfinite(value))
        if endless.size:
            seed, warmer = np.full((SIZE, len(value)), np.nan), np.zeros((SIZE, len(value)))
            seed[:, endless], warmer[T] = _across_isobar(system.take(endless), value[endless]), 1
            found += [(seed, warmer), (seed, -warmer)]
    return found


def _across_isobar(system: System, ln_P: Array) -> Array:
    """A state on each isobar that has no pure end, being above the critical pressure: the hottest of some flashes."""
    low, high = sorted(fluid.Tc for fluid in system.fluids)
    cuts = np.linspace(high, low, 26)[1:-1]
    isobar = np.tile(np.arange(len(ln_P)), len(cuts))
    u, ok, _ = solve(system.take(isobar), FLASH, np.log(cuts).repeat(len(ln_P)), ln_P[isobar])
    first_hit = ok.reshape(len(cuts), -1).argmax(0) * len(ln_P) + np.arange(len(ln_P))
    return np.where(ok[first_hit], u[:, first_hit], np.nan)
