"""Equations of state for any number of fluids, with their parameters filled in.

Mole fractions `x` have one row for each fluid, and one column for each state. None is exactly zero.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple, Protocol

import numpy as np

from workbench.fluids import Fluid
from workbench.models.equations_of_state import coolprop
from workbench.models.equations_of_state.cubic import Cubic
from workbench.models.equations_of_state.multifluid import DENSEST, PureEquation, Residual, reducing, rough_liquid
from workbench.models.equations_of_state.pc_saft.equation import PcSaft
from workbench.models.equations_of_state.roots import packing_from, thin_start
from workbench.models.interactions import Matrix
from workbench.models.mixing import MixingRule, Pure
from workbench.models.taylor import Taylor
from workbench.quantities import Array, R

Matrices = Callable[[Any], list[Matrix]]  # T → one matrix for each interaction
_T_STEP = 2e-3  # in ln T: differences over five points are then right to about 1e-9


class Phase(NamedTuple):
    potentials: Array  # each fluid's ln(fᵢ/(xᵢρRT))
    Z: Array
    dP_drho: Array  # (∂P/∂ρ)/RT


class Thermal(NamedTuple):
    """The residual Helmholtz energy over RT, and derivatives by ln T at fixed density."""

    a: Array
    a_T: Array
    a_TT: Array
    Z_T: Array


class Equation(Protocol):
    @property
    def critical_packing(self) -> float: ...

    def rough_liquid(self, T: Array, x: Array) -> tuple[Array, Array]:
        """b, of the packing fraction η = bρ; and an η that is surely a liquid's."""

    def phase(self, T: Array, density: Array, x: Array) -> Phase: ...


def towards_each(x: Array) -> list[Taylor]:
    """The fractions on their way to each pure fluid in turn. Derivatives then have one row for each fluid."""
    return [Taylor(own, (np.arange(len(x)) == i)[:, None] - own) for i, own in enumerate(x)]


@dataclass(frozen=True)
class CubicEquation:
    cubic: Cubic
    rule: MixingRule
    fluids: Sequence[Fluid]
    matrices: Matrices

    @property
    def critical_packing(self) -> float:
        return self.cubic.critical_packing

    def _mixed(self, T: Any, x: Sequence[Any]) -> tuple[Any, Any]:
        """q = a/(bRT), and b."""
        own_a, own_b = [self.cubic.a(one, T) for one in self.fluids], [self.cubic.b(one) for one in self.fluids]
        a, b = self.rule.function(x, Pure(T, own_a, own_b, self.cubic.dense_integral), *self.matrices(T))
        return a / (b * R * T), b

    def rough_liquid(self, T: Array, x: Array) -> tuple[Array, Array]:
        q, b = self._mixed(T, list(x))
        return b, self.cubic.rough_liquid(q)

    def phase(self, T: Array, density: Array, x: Array) -> Phase:
        cubic, (q, b) = self.cubic, self._mixed(T, towards_each(x))
        eta = b.value * density
        Z, integral = cubic.Z(q.value, eta), cubic.integral(eta)
        a = -np.log1p(-eta) - q.value * integral
        return Phase(a + (Z - 1) * (1 + b.first / b.value) - integral * q.first, Z, cubic.dP_drho(q.value, eta))

    def thermal(self, T: Array, density: Array, x: Array) -> Thermal:
        cubic, (q, b) = self.cubic, self._mixed(Taylor(T, T, T), list(x))
        eta, spread = b * density, cubic.delta1 - cubic.delta2
        integral = np.log((1 + cubic.delta1 * eta) / (1 + cubic.delta2 * eta)) / spread if spread else eta
        a = -(q * integral) - np.log(1 - eta)
        Z: Any = cubic.Z(q, eta)
        return Thermal(a.value, a.first, a.second, Z.first)


@dataclass(frozen=True)
class MultifluidEquation:
    pure: Sequence[PureEquation]
    matrices: list[Matrix]
    critical_packing = 1 / DENSEST

    def rough_liquid(self, T: Array, x: Array) -> tuple[Array, Array]:
        temperature, volume = reducing(list(x), self.pure, *self.matrices)
        return volume / DENSEST, rough_liquid(temperature / T) / DENSEST

    def _residuals(self, tau: Array, delta: Array, x: Array) -> tuple[Residual, Array]:
        """The mixture's, and each fluid's α."""
        own = np.array([one.residual(tau, delta) for one in self.pure])
        return Residual(*(x[:, None] * own).sum(0)), own[:, 0]

    def phase(self, T: Array, density: Array, x: Array) -> Phase:
        temperature, volume = reducing(towards_each(x), self.pure, *self.matrices)
        mixed, own = self._residuals(temperature.value / T, volume.value * density, x)
        potentials = own + mixed.D * (1 + volume.first / volume.value) + mixed.L * temperature.first / temperature.value
        return Phase(potentials, 1 + mixed.D, 1 + mixed.D + mixed.DD)

    def thermal(self, T: Array, density: Array, x: Array) -> Thermal:
        temperature, volume = reducing(list(x), self.pure, *self.matrices)
        mixed = self._residuals(temperature / T, volume * density, x)[0]
        return Thermal(mixed.a, -mixed.L, mixed.LL, -mixed.DL)


@dataclass(frozen=True)
class PcSaftEquation:
    equation: PcSaft
    matrices: Matrices

    @property
    def critical_packing(self) -> float:
        return self.equation.critical_packing

    def _kijs(self, T: Array) -> list[Any]:
        (k,) = self.matrices(T)
        return [k[i][j] for i, j in combinations(range(len(k)), 2)]

    def rough_liquid(self, T: Array, x: Array) -> tuple[Array, Array]:
        return self.equation.b(x), self.equation.rough_liquid(T, x)

    def phase(self, T: Array, density: Array, x: Array) -> Phase:
        potentials, Z_residual, slopes = self.equation.potentials_and_slopes(T, density, x, self._kijs(T))
        return Phase(potentials, 1 + Z_residual, 1 + (x[:, None] * x * slopes).sum((0, 1)))

    def thermal(self, T: Array, density: Array, x: Array) -> Thermal:
        """By differences, since FeOs does not know that a kᵢⱼ may follow T."""
        steps = np.exp(_T_STEP * np.arange(-2, 3))[:, None] * T
        potentials, Z_residual = self.equation.potentials(steps, density, x, self._kijs(steps))
        a = (x[:, None] * potentials).sum(0) - Z_residual
        first, second = (
            np.array([1, -8, 0, 8, -1]) / (12 * _T_STEP),
            np.array([-1, 16, -30, 16, -1]) / (12 * _T_STEP**2),
        )
        return Thermal(a[2], first @ a, second @ a, first @ Z_residual)


class ReferenceEquation:
    """CoolProp's whole mixture model, with its own parameters for every pair."""

    critical_packing = 1 / DENSEST

    def __init__(self, fluids: Sequence[Fluid]) -> None:
        self._state, ones = coolprop.homogeneous(*fluids), np.ones((len(fluids), len(fluids))).tolist()
        self._uncorrected = MultifluidEquation([PureEquation(fluid) for fluid in fluids], [ones, ones])

    def rough_liquid(self, T: Array, x: Array) -> tuple[Array, Array]:
        return self._uncorrected.rough_liquid(T, x)

    def outputs(self, T: Array, density: Array, x: Array, read: Callable[[Any], list[float]], count: int) -> Array:
        """What `read` takes from CoolProp's state, one row for each number; NaN where CoolProp fails."""
        state, found = self._state, np.full((len(T), count), np.nan)
        for i in np.flatnonzero(np.isfinite(T + density + x.sum(0))):
            with suppress(ValueError, RuntimeError):
                state.set_mole_fractions(x[:, i].tolist())
                state.update(coolprop.library().DmolarT_INPUTS, density[i], T[i])
                found[i] = read(state)
        return found.T

    def phase(self, T: Array, density: Array, x: Array) -> Phase:
        def read(state: Any) -> list[float]:
            delta = state.delta()
            first, second = delta * state.dalphar_dDelta(), delta * delta * state.d2alphar_dDelta2()
            return [*map(state.fugacity, range(len(x))), 1 + first, 1 + 2 * first + second]

        found = self.outputs(T, density, x, read, len(x) + 2)
        return Phase(np.log(found[:-2] / (x * density * R * T)), found[-2], found[-1])


@np.errstate(all="ignore")
def density_of(equation: Equation, T: Array, P: Array, x: Array, is_liquid: bool) -> Array:
    """The density that is reached from the dense or from the thin side; NaN if that phase ends before P."""
    b, dense = equation.rough_liquid(T, x)
    b, ideal, critical = b + np.zeros_like(T), b * P / (R * T), equation.critical_packing

    def isotherms(eta: Array, which: Array) -> tuple[Array, Array]:
        return equation.phase(T[which], eta / b[which], x[:, which])[1:]

    return packing_from(dense if is_liquid else thin_start(ideal, critical), isotherms, ideal, critical) / b
