"""Minimising an objective where it is rough.

Where a mixture model loses a row's solution, the objective has a kink and each value takes a slow search. lmfit would
ask for dozens of them, one by one. But a whole line of points costs hardly more than one, so here lines are searched.
"""

import numpy as np

from workbench.quantities import Array
from workbench.regression.problem import Evaluation, Problem
from workbench.regression.steps import bounded_step, negligible_gain

_ROUNDS = 12
_HOPELESS = 1  # lines, after which a model that still solves no row is given up
_POINTS, _ZOOMS = 10, 3  # points on a line at a time, and how often to close in on the best
_COARSER = 10  # than the usual negligible gain: a kink has no finer minimum to find


class Rough(Exception):
    """lmfit has met rough ground. `best` is the lowest point that it found."""

    def __init__(self, best: Array) -> None:
        self.best = best


class Watch:
    """The problem, as lmfit sees it. For an objective that may be rough, it raises `Rough` at the first sign."""

    def __init__(self, problem: Problem, start: Array) -> None:
        self.problem, self.best, self.lowest = problem, start, np.inf
        self.tries_left = 8 + 6 * len(start)  # a smooth problem needs half of these

    def __call__(self, theta: Array) -> Evaluation:
        if not self.problem.objective.reach:
            return self.problem(theta)
        self.tries_left -= 1
        if self.tries_left < 0 or (abs(theta - self.best) > _reach(self.problem)).any():
            raise Rough(self.best)
        evaluation = self.problem(theta)
        if (cost := float(evaluation.residuals @ evaluation.residuals)) < self.lowest:
            self.best, self.lowest = theta, cost
        if not evaluation.ok.all():
            raise Rough(self.best)
        return evaluation


def _reach(problem: Problem) -> Array:
    return np.array([problem.objective.reach[name] for name in problem.space.free])


def search_along_steps(problem: Problem, theta: Array) -> tuple[Array, bool]:
    """The best point along each Gauss-Newton step in turn, and whether that ended at a minimum."""
    for lines_searched in range(_ROUNDS):
        residuals, jacobian, ok = problem(theta)
        if lines_searched >= _HOPELESS and not ok.any():
            return theta, False
        cost, step = float(residuals @ residuals), bounded_step(problem, theta, jacobian, residuals)
        negligible = negligible_gain(residuals[ok] @ residuals[ok], len(residuals)) * (1 if ok.all() else _COARSER)
        promised = float(np.sum((jacobian @ step) ** 2))
        if promised < negligible:
            return theta, True
        line = 2 * step / max(1, 2 * (abs(step) / _reach(problem)).max())
        known = {0.0: cost} | _costs_at(problem, theta, line, np.linspace(0, 1, _POINTS + 1)[1:])
        share = min(known, key=known.__getitem__)
        is_smooth = share == 0.5 and abs(cost - known[share] - promised) < 0.1 * promised  # the step kept its promise
        if share < 1 and not is_smooth:
            share = _closed_in(problem, theta, line, known, negligible)
        if known[share] > cost - negligible:
            return theta, True
        theta = problem.space.clip(theta + share * line)
        if len(theta) == 1 and share < 1 and not is_smooth:  # with one parameter, the line's minimum is the minimum
            return theta, True
    return theta, False


def _costs_at(problem: Problem, theta: Array, line: Array, shares: Array) -> dict[float, float]:
    costs = problem.costs(problem.space.clip(theta + shares[:, None] * line))
    return dict(zip(shares.tolist(), costs.tolist(), strict=True))


def _closed_in(problem: Problem, theta: Array, line: Array, known: dict[float, float], negligible: float) -> float:
    """The share of `line` with the lowest cost. Each round adds points to `known` around the best so far."""
    for _ in range(_ZOOMS):
        shares = sorted(known)
        best = shares.index(min(known, key=known.__getitem__))
        left, right = shares[max(best - 1, 0)], shares[min(best + 1, len(shares) - 1)]
        # Between its neighbours, a parabola can dip below the best point by at most an eighth of their rise.
        if max(known[left], known[right]) - known[shares[best]] < 8 * negligible:
            break
        known |= _costs_at(problem, theta, line, np.linspace(left, right, _POINTS + 2)[1:-1])
    return min(known, key=known.__getitem__)
