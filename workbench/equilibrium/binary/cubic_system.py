"""A cubic with any mixing rule, as the solver needs it. See `System` for what each method answers.

With q = a/(bRT), the cubic's denominator D(η) and I = ∫ dη/D, the residual Helmholtz energy over RT is −ln(1 − η) − qI,
and Z = 1/(1 − η) − qη/D.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.equilibrium.binary.system import Change, Helmholtz, Packing
from workbench.equilibrium.parameters import STEP, matrices_at, taken, with_complex_steps
from workbench.fluids import Fluid, wilson_slope
from workbench.models.equations_of_state.cubic import Cubic
from workbench.models.mixing import MixingRule, Pure
from workbench.models.taylor import Taylor
from workbench.quantities import Array, R

_SAFE_CURVATURE = 0.4  # a liquid splits at about 1, so below this the test is not worth its time


class Mixed(NamedTuple):
    """b, c = dln b/dx₁ and q. A suffix _x is one derivative by x₁."""

    b: Array
    c: Array
    c_x: Array
    q: Array
    q_x: Array
    q_xx: Array


@dataclass(frozen=True)
class CubicSystem:
    cubic: Cubic
    rule: MixingRule
    fluids: tuple[Fluid, Fluid]
    T_ref: float | None
    values: Mapping[str, Any]
    trial_liquids = np.linspace(-12, 12, 61)

    @property
    def critical_packing(self) -> float:
        return self.cubic.critical_packing

    def take(self, index: Array | slice) -> "CubicSystem":
        return CubicSystem(self.cubic, self.rule, self.fluids, self.T_ref, taken(self.values, index))

    def mixed(self, T: Array, x1: Array, x2: Array) -> Mixed:
        own_a, own_b = [self.cubic.a(one, T) for one in self.fluids], [self.cubic.b(one) for one in self.fluids]
        pure = Pure(T, own_a, own_b, self.cubic.dense_integral)
        matrices = matrices_at(T, self.rule.interactions, self.values, self.T_ref)
        a, b = self.rule.function([Taylor(x1, 1), Taylor(x2, -1)], pure, *matrices)
        c, b_xx_over_b, per_bRT = b.first / b.value, b.second / b.value, 1 / (b.value * (R * T))
        q = a.value * per_bRT  # and its derivatives, by the quotient rule
        q_x = a.first * per_bRT - c * q
        q_xx = a.second * per_bRT - 2 * c * q_x - b_xx_over_b * q
        return Mixed(b.value, c, b_xx_over_b - c * c, q, q_x, q_xx)

    def helmholtz(self, T: Array, x1: Array, x2: Array, packing: Packing) -> Helmholtz:
        cubic, (eta, odds, logit) = self.cubic, packing
        b, c, c_x, q, q_x, q_xx = self.mixed(T, x1, x2)
        inverse, minus_I = 1 / cubic.denominator(eta), -cubic.integral(eta)
        pull, push = -eta * inverse, 1 + odds  # Z = push + q pull: repulsion and attraction
        Z_residual = odds + q * pull
        Z_eta = push * push - q * (inverse * inverse - cubic.delta1 * cubic.delta2 * pull * pull)
        level = logit + Z_residual + minus_I * q
        return Helmholtz(
            b, c, c_x, level, minus_I * q_x, minus_I * q_xx, Z_residual, eta * Z_eta, q_x * pull, kept=(pull, minus_I)
        )

    def by_temperature(self, T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        return _change(self.mixed(T * (1 + STEP * 1j), x1, x2), kept)

    def by_parameters(self, names: Sequence[str], T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        stepped = replace(self, values=with_complex_steps(self.values, names, x1.ndim))
        return _change(stepped.mixed(T, x1[None], x2[None]), kept)

    def rough_liquid(self, T: Array, x1: Array, x2: Array) -> tuple[Array, Array]:
        mixed = self.mixed(T, x1, x2)
        return mixed.b, self.cubic.rough_liquid(mixed.q)

    def saturation(self, component: int, T: Array) -> tuple[Array, Array, Array]:
        return self.cubic.saturation(self.fluids[component], T)

    def boiling_point(self, component: int, P: Array) -> Array:
        """By Newton's method on ln P against 1/T."""
        cubic, fluid = self.cubic, self.fluids[component]
        T = np.where(fluid.Pc > P, fluid.Tc / (1 - np.log(P / fluid.Pc) / wilson_slope(fluid)), np.nan)
        for _ in range(20):
            reached, liquid, vapour = cubic.saturation(fluid, T)
            q, first, _ = cubic.q_with_slopes(fluid, T)
            latent = (cubic.integral(liquid) - cubic.integral(vapour)) / (cubic.Z(q, vapour) - cubic.Z(q, liquid))
            step = np.log(reached / P) / (1 + (q - first) * latent)
            T = np.minimum(T / (1 + step), (T + fluid.Tc) / 2)
            if not (abs(step) > 1e-11).any():
                break
        return T

    def is_genuine(self, T: Array, x1: Array, x2: Array, logit_eta: Array) -> bool:
        return True  # a cubic has no stable root between its liquid and vapour

    def densest_packing(self, T: Array, P: Array, x1: Array, x2: Array) -> Array:
        mixed = self.mixed(T, x1, x2)
        return self.cubic.roots(mixed.q, mixed.b * P / (R * T))[0]

    def may_split(self, T: Array) -> Array:
        """At a fixed packing, the excess Gibbs energy comes from q and b. Few mixtures curve it nearly enough."""
        x1 = np.array([[0.2], [0.5], [0.8]])
        mixed = self.mixed(T, x1, 1 - x1)
        b_xx_over_b = mixed.c_x + mixed.c**2  # zero where b is linear in x
        curvature = x1 * (1 - x1) * (self.cubic.integral(np.array(0.8)) * mixed.q_xx + 2 * abs(b_xx_over_b))
        return curvature.max(0) > _SAFE_CURVATURE


def _change(stepped: Mixed, kept: tuple[Array, ...]) -> Change:
    """The derivatives that a complex step has left in the imaginary parts."""
    (pull, minus_I), q = kept, stepped.q.imag / STEP
    ln_b, c, q_x = stepped.b.imag / stepped.b.real / STEP, stepped.c.imag / STEP, stepped.q_x.imag / STEP
    return Change(ln_b, c, minus_I * q, minus_I * q_x, pull * q)
