"""Newton's method on the conditions of equilibrium, for whole arrays of states at once.

A state is a column of six numbers, chosen so that no step can leave the physical range: ln T, ln P, the logits of x₁
and y₁, and the logits of the two phases' packing fractions. Each phase's pressure equation is used to eliminate its
density, which leaves the two fugacity equations in (T, P, X, Y). Fixing any two of these four gives a bubble point, a
dew point or a flash. No density is solved for on its own, so a phase cannot jump from one root to the other.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.binary.system import Change, Packing, System
from workbench.quantities import Array, R, Values

SIZE = 6
T, P, X, Y, LIQUID, VAPOUR = range(SIZE)  # the rows of a state
Variable = int | str  # one of those rows, or the name of a parameter
_LARGEST_STEP = np.array([0.1, 2.0, 3.0, 3.0, 0.5, 2.0])[:, None]


def gap(u: Array) -> Array:
    """How far apart the phases are: zero at a critical point, but not at an azeotrope."""
    return np.hypot(u[X] - u[Y], u[LIQUID] - u[VAPOUR])


def _differences(x1: Array, first: Array, mean: Array) -> Array:
    """Liquid minus vapour in the two equations, from each phase's ln(f₁/f₂) and ln f₂ + x₁ ln(f₁/f₂)."""
    second = mean - x1 * first
    return np.array([first[..., 0, :] - first[..., 1, :], second[..., 0, :] - second[..., 1, :]])


class Phases(NamedTuple):
    """What `linearise` found for both phases, under its names there. It serves derivatives by T and by parameters."""

    temperature: Array
    x1: Array
    x2: Array
    c: Array
    Z_residual: Array
    volume: Array
    eta_by_P: Array
    ratio_by_P: Array

    def response(self, change: Change, heating: float) -> tuple[Array, Array]:
        """The change of the residuals and of the densities, as the equation changes, and ln T by `heating`."""
        dZ = change.Z_residual
        expansion = self.volume * (heating - change.ln_b)
        d_ln_ratio = self.c * dZ + change.c * self.Z_residual + change.a_x
        first = d_ln_ratio - self.ratio_by_P * (dZ + expansion)
        mean = change.a - change.ln_b - expansion
        return _differences(self.x1, first, mean), -self.eta_by_P * (dZ + expansion)


class Linear(NamedTuple):
    """The linearised conditions. Arrays have two rows: the two equations, or the two phases."""

    residual: Array
    drift: Array  # the change of each phase's density that would mend its pressure
    dP_drho: Array  # (∂P/∂ρ)/RT, positive where a phase is mechanically stable
    dlnf_dx: Array  # ∂ln(f₁/f₂)/∂logit x₁ at fixed P, positive where a phase is locally stable
    columns: dict[Variable, Array]  # the residual's derivative by each variable
    follows: dict[Variable, Array]  # how each phase's density follows a variable; under X, its own composition
    phases: Phases
    kept: tuple[Array, ...]  # for the system

    def _arrays(self) -> list[Array]:
        plain = [self.residual, self.drift, self.dP_drho, self.dlnf_dx]
        return [*plain, *self.columns.values(), *self.follows.values(), *self.phases, *self.kept]

    def put(self, index: Array, other: "Linear") -> "Linear":
        """Overwrite some states with newer values."""
        for old, new in zip(self._arrays(), other._arrays(), strict=True):
            old[..., index] = new
        return self

    def add_temperature(self, system: System) -> None:
        """Add the derivatives by ln T."""
        phases = self.phases
        change = system.by_temperature(phases.temperature, phases.x1, phases.x2, self.kept)
        self.columns[T], self.follows[T] = phases.response(change, heating=1.0)

    def add_parameters(self, system: System, names: Sequence[str]) -> None:
        """Add the derivatives by these, all found at once."""
        phases = self.phases
        change = system.by_parameters(names, phases.temperature, phases.x1, phases.x2, self.kept)
        columns, follows = phases.response(change, heating=0.0)
        for i, name in enumerate(names):
            self.columns[name], self.follows[name] = columns[:, i], follows[i]

    def derivatives(self, system: System, by: Sequence[Variable], free: tuple[int, ...]) -> list[Array]:
        """How the whole state moves with each given variable or parameter, while the `free` ones keep equilibrium."""
        if T in by:
            self.add_temperature(system)
        if names := [variable for variable in by if isinstance(variable, str)]:
            self.add_parameters(system, names)
        return [self.complete({**self.cancel(self.columns[variable], free), variable: 1.0}) for variable in by]

    def complete(self, change: Mapping[Variable, Values]) -> Array:
        """A change of some variables as a change of the whole state, the densities following."""
        step = np.zeros((SIZE, self.dP_drho.shape[1]))
        for variable, amount in change.items():
            if variable == X:
                step[LIQUID] += self.follows[X][0] * amount
            elif variable == Y:
                step[VAPOUR] += self.follows[X][1] * amount
            else:
                step[LIQUID:] += self.follows[variable] * amount
            if not isinstance(variable, str):
                step[variable] = amount
        return step

    def cancel(self, right: Array, free: tuple[int, ...]) -> dict[Variable, Array]:
        """The change of the free variables that cancels `right`: the shortest one, if three are free."""
        if len(free) == 2:
            return dict(zip(free, cancelling(right, self.columns[free[0]], self.columns[free[1]]), strict=True))
        first, second, normal = self.frame(free)
        shortest = (right[1] * _cross(first, normal) - right[0] * _cross(second, normal)) / (normal * normal).sum(0)
        return dict(zip(free, shortest, strict=True))

    def frame(self, free: tuple[int, ...]) -> tuple[Array, Array, Array]:
        """Each equation's gradient in three variables, and the direction along which both keep holding."""
        first, second = np.array([self.columns[variable] for variable in free]).swapaxes(0, 1)
        return first, second, _cross(first, second)


def cancelling(right: Array, a: Array, b: Array) -> tuple[Array, Array]:
    """The changes of two variables that cancel `right` in two equations, whose derivatives by them are a and b."""
    determinant = a[1] * b[0] - a[0] * b[1]
    return (right[0] * b[1] - right[1] * b[0]) / determinant, (a[0] * right[1] - a[1] * right[0]) / determinant


def _cross(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def linearise(system: System, u: Array, free: tuple[int, ...], exp_u: Array | None = None) -> Linear:
    """Residuals and analytic derivatives; those by T only if it is `free`. `exp_u` is given if it is at hand.

    In the terms of `system.py`, the textbook ln φᵢ takes this form:

        ln(f₁/f₂) = logit x₁ + ln_ratio,                 ln_ratio = ln(φ₁/φ₂) = c (Z − 1) + a_x
        ln(f₂/RT) = ln(x₂/b) + level − x₁ ln_ratio

    By Gibbs-Duhem, the derivatives of the second follow from those of the first. A phase's η is not yet the one that
    gives the state's P. That `miss` is mended to first order inside each residual, which eliminates η.
    """
    exp_u = np.exp(u) if exp_u is None else exp_u
    temperature, pressure = exp_u[T], exp_u[P]
    odds = exp_u[X:]  # each fraction over its complement: of x₁, y₁ and the two η
    complement = 1 / (1 + odds)
    share = odds * complement
    x1, x2, eta, void = share[:2], complement[:2], share[2:], complement[2:]
    packing = Packing(eta, odds[2:], u[LIQUID:])
    b, c, c_x, level, a_x, a_xx, Z_residual, Z_ln_eta, Z_x, kept = system.helmholtz(temperature, x1, x2, packing)
    Z, ln_ratio = Z_residual + 1, c * Z_residual + a_x

    volume = b * (pressure / (R * temperature)) / eta  # Pv/RT, which is Z once the pressure is right
    miss = volume - Z
    dP_drho = Z + Z_ln_eta  # (∂P/∂ρ)/RT
    eta_by_P = 1 / (void * dP_drho)  # how the logit of η responds to a pressure, in units of ρRT
    ratio_by_P = (c * Z_ln_eta + Z_x) / dP_drho  # and how ln(φ₁/φ₂) does
    x1_x2 = x1 * x2  # dx₁ by its logit
    by_composition = x1_x2 * (Z_x - c * Z)  # the pressure's change with that logit
    dlnf_dx = 1 + x1_x2 * (c_x * Z_residual + c * Z_x + a_xx) - ratio_by_P * by_composition

    residual = _differences(x1, ln_ratio + ratio_by_P * miss, np.log(x2 / b) + level + miss)
    residual[0] += u[X] - u[Y]
    columns: dict[Variable, Array] = {
        P: _differences(x1, ratio_by_P * volume, volume),
        X: np.array([dlnf_dx[0], -x1[0] * dlnf_dx[0]]),
        Y: np.array([-dlnf_dx[1], x1[1] * dlnf_dx[1]]),
    }
    follows: dict[Variable, Array] = {P: eta_by_P * volume, X: -eta_by_P * by_composition}
    phases = Phases(temperature, x1, x2, c, Z_residual, volume, eta_by_P, ratio_by_P)
    linear = Linear(residual, eta_by_P * miss, dP_drho, dlnf_dx, columns, follows, phases, kept)
    if T in free:
        linear.add_temperature(system)
    return linear


@np.errstate(all="ignore")
def converge(system: System, start: Array, free: tuple[int, ...], iterations: int = 25) -> tuple[Array, Linear]:
    """The states that Newton's method reaches from `start` by changing `free` and the densities, or else NaN.

    With them comes the last linearisation.
    """
    solved, last = np.full_like(start, np.nan), None
    index, u, exp_u = np.arange(start.shape[1]), start, np.exp(start)
    for left in reversed(range(iterations)):
        linear = linearise(system, u, free, exp_u)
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
            index, u, exp_u, system = index[going], u[:, going], exp_u[:, going], system.take(going)
        for row in (*free, LIQUID, VAPOUR):  # exponentials are a third of all the work, so those of held rows are kept
            np.exp(u[row], out=exp_u[row])
    assert last
    return solved, last
