"""Newton's method on the conditions of equilibrium, for whole arrays of states at once.

A state is a column of six numbers, chosen so that no step can leave the physical range: ln T, ln P, the logits of x₁
and y₁, and the logits of the two phases' packing fractions. Each phase's pressure equation is used to eliminate its
density, which leaves the two fugacity equations in (T, P, X, Y). Fixing any two of these four gives a bubble point, a
dew point or a flash. No cubic is solved, so a phase cannot jump from one root to the other.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.models.mixing import QuadraticRule
from workbench.quantities import Array, R, Values

T, P, X, Y, LIQUID, VAPOUR, K12 = range(7)  # the rows of a state; K12 only names a derivative
PURE = 120.0  # the logit that stands for a pure fluid
_LARGEST_STEP = np.array([0.1, 2.0, 3.0, 3.0, 0.5, 2.0])[:, None]


@dataclass(frozen=True)
class System:
    """Two fluids under one cubic. Each state has a k12 of its own: k12 = intercept + slope × T."""

    cubic: Cubic
    fluids: tuple[Fluid, Fluid]
    intercept: Array
    slope: Array

    def take(self, index: Array | slice) -> "System":
        return replace(self, intercept=self.intercept[index], slope=self.slope[index])

    def k12(self, temperature: Array) -> Array:
        return self.intercept + self.slope * temperature

    def rule(self, temperature: Array) -> QuadraticRule:
        return QuadraticRule(self.cubic, self.fluids, temperature, self.k12(temperature))


def logit(fraction: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.clip(np.log(fraction / (1 - fraction)), -PURE, PURE)


def fraction(logits: Array) -> Array:
    return 1 / (1 + np.exp(-logits))


def gap(u: Array) -> Array:
    """How far apart the phases are: zero at a critical point, but not at an azeotrope."""
    return np.hypot(u[X] - u[Y], u[LIQUID] - u[VAPOUR])


class Linear(NamedTuple):
    """The linearised conditions. Arrays have two rows: the two equations, or the two phases."""

    residual: Array
    columns: dict[int, Array]  # the residual's derivative by each variable
    drift: Array  # the change of each phase's density that would mend its pressure
    follows: dict[int, Array]  # how each phase's density follows T, P, k12, and (under X) its own composition
    stiff: Array  # positive where a phase is mechanically stable
    curved: Array  # positive where a phase is stable to small changes of composition

    def put(self, index: Array, other: "Linear") -> "Linear":
        """Overwrite some states with newer values."""
        old: Any
        new: Any
        for old, new in zip(self, other, strict=True):
            for key in old if isinstance(old, dict) else [...]:
                old[key][:, index] = new[key]
        return self

    def complete(self, change: Mapping[int, Values]) -> Array:
        """A change of some variables as a change of the whole state, the densities following."""
        step = np.zeros((6, self.stiff.shape[1]))
        for variable, amount in change.items():
            if variable in (X, Y):
                step[variable + 2] += self.follows[X][variable - X] * amount
            else:
                step[LIQUID:] += self.follows[variable] * amount
            if variable != K12:
                step[variable] = amount
        return step

    def cancel(self, right: Array, free: tuple[int, ...]) -> dict[int, Array]:
        """The change of the free variables that cancels `right`: the shortest one, if three are free."""
        if len(free) == 2:
            a, b = (self.columns[variable] for variable in free)
            det = a[1] * b[0] - a[0] * b[1]
            return {
                free[0]: (right[0] * b[1] - right[1] * b[0]) / det,
                free[1]: (a[0] * right[1] - a[1] * right[0]) / det,
            }
        first, second, normal = self.frame(free)
        shortest = (right[1] * _cross(first, normal) - right[0] * _cross(second, normal)) / (normal * normal).sum(0)
        return dict(zip(free, shortest, strict=True))

    def frame(self, free: tuple[int, ...]) -> tuple[Array, Array, Array]:
        """Each equation's gradient in three variables, and the direction along which both keep holding."""
        first, second = np.array([self.columns[variable] for variable in free]).swapaxes(0, 1)
        return first, second, _cross(first, second)


def _cross(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def linearise(system: System, u: Array, wanted: tuple[int, ...]) -> Linear:
    """Residuals and analytic derivatives; those by T and k12 only if `wanted`.

    In each phase, ln(f₁/f₂) = logit x₁ + H and ln(f₂/RT) = ln x₂ + G − x₁H. By Gibbs-Duhem, the derivatives of the
    second follow from those of the first.
    """
    cubic, temperature = system.cubic, np.exp(u[T])
    odds = np.exp(u[X:])
    rest = 1 / (1 + odds)
    share = odds * rest
    x1, x2, eta, void = share[:2], rest[:2], share[2:], rest[2:]
    rule = system.rule(temperature)
    mixed = b, c, c_x, q, q_x, q_xx = rule.at(x1, x2)

    inverse, integral = 1 / cubic.denominator(eta), cubic.integral(eta)
    pull, push = eta * inverse, 1 + odds[2:]
    excess = odds[2:] - q * pull  # Z − 1
    Z_eta = push * push - q * (inverse * inverse - cubic.delta1 * cubic.delta2 * pull * pull)
    Z, Z_x = excess + 1, -q_x * pull
    H = c * excess - integral * q_x
    G = u[LIQUID:] + excess - integral * q

    volume = b * (np.exp(u[P]) / (R * temperature)) / eta  # Pv/RT, which is Z once the pressure is right
    stiff = Z + eta * Z_eta
    yields = 1 / (void * stiff)  # how the logit of η responds to a pressure, in units of ρRT
    H_yields = eta * (c * Z_eta - q_x * inverse) / stiff
    miss, both = volume - Z, x1 * x2
    by_composition = both * (Z_x - c * Z)
    curved = 1 + both * (c_x * excess + c * Z_x - integral * q_xx) - H_yields * by_composition

    def difference(first: Array, mean: Array) -> Array:
        second = mean - x1 * first
        return np.array([first[0] - first[1], second[0] - second[1]])

    residual = difference(H + H_yields * miss, np.log(x2 / b) + G + miss)
    residual[0] += u[X] - u[Y]
    columns = {
        P: difference(H_yields * volume, volume),
        X: np.array([curved[0], -x1[0] * curved[0]]),
        Y: np.array([-curved[1], x1[1] * curved[1]]),
    }
    follows = {P: yields * volume, X: -yields * by_composition}
    for variable in {T, K12}.intersection(wanted):
        heats = variable == T
        dq, dq_x = rule.by_ln_T(x1, x2, mixed, system.slope * temperature) if heats else rule.by_k12(x1, x2, mixed)
        dZ = -pull * dq
        expansion = volume if heats else 0.0
        first = c * dZ - integral * dq_x - H_yields * (dZ + expansion)
        columns[variable] = difference(first, -integral * dq - expansion)
        follows[variable] = -yields * (dZ + expansion)
    return Linear(residual, columns, yields * miss, follows, stiff, curved)


@np.errstate(all="ignore")
def converge(
    system: System, start: Array, free: tuple[int, ...], by: tuple[int, ...] = (), iterations: int = 25
) -> tuple[Array, Linear]:
    """The states that Newton's method reaches from `start` by changing `free` and the densities, or else NaN.

    With them comes the last linearisation, which also has the derivatives `by` further variables.
    """
    solved, last = np.full_like(start, np.nan), None
    index, u = np.arange(start.shape[1]), start
    for left in reversed(range(iterations)):
        linear = linearise(system, u, free + by)
        step = linear.complete(linear.cancel(linear.residual, free))
        step[LIQUID:] += linear.drift
        size = (abs(step) / _LARGEST_STEP).max(0)
        u = u + step / np.maximum(size, 1)
        going = size > 3e-7  # convergence is quadratic, so the last step leaves about the square of this
        count = np.count_nonzero(going)
        if 2 * count <= len(index) or not left:
            solved[:, index] = np.where(going, np.nan, u)
            last = linear if last is None else last.put(index, linear)
            if not count:
                break
            index, u, system = index[going], u[:, going], system.take(going)
    assert last
    return solved, last
