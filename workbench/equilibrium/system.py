"""A binary mixture's b and q = a/(bRT) from any mixing rule, with the derivatives that Newton's method needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.equilibrium.parameters import matrices_at
from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.models.mixing import MixingRule, Pure
from workbench.models.taylor import Taylor
from workbench.quantities import Array, R

_STEP = 1e-20  # imaginary, so that a derivative is exact to rounding


class Mixed(NamedTuple):
    """b, c = dln b/dx₁ and q. A suffix _x is one derivative by x₁."""

    b: Array
    c: Array
    c_x: Array
    q: Array
    q_x: Array
    q_xx: Array


class Change(NamedTuple):
    """The derivatives of some of those, by ln T or by a parameter."""

    ln_b: Array
    c: Array
    q: Array
    q_x: Array


@dataclass(frozen=True)
class System:
    """Two fluids under a cubic and a mixing rule. A parameter has one value, or one for each state."""

    cubic: Cubic
    rule: MixingRule
    fluids: tuple[Fluid, Fluid]
    values: Mapping[str, Any]
    T_ref: float | None

    def take(self, index: Array | slice) -> "System":
        values = {name: value[index] if isinstance(value, np.ndarray) else value for name, value in self.values.items()}
        return System(self.cubic, self.rule, self.fluids, values, self.T_ref)

    def mixed(self, T: Array, x1: Array, x2: Array) -> Mixed:
        """x₂ is given too, since 1 − x₁ would lose a trace of the second fluid to rounding."""
        own_a, own_b = [self.cubic.a(one, T) for one in self.fluids], [self.cubic.b(one) for one in self.fluids]
        pure = Pure(T, own_a, own_b, self.cubic.dense_integral)
        matrices = matrices_at(T, self.rule.interactions, self.values, self.T_ref)
        a, b = self.rule.function([Taylor(x1, 1), Taylor(x2, -1)], pure, *matrices)
        c, b_xx_over_b, per_bRT = b.first / b.value, b.second / b.value, 1 / (b.value * (R * T))
        q = a.value * per_bRT  # and its derivatives, by the quotient rule
        q_x = a.first * per_bRT - c * q
        q_xx = a.second * per_bRT - 2 * c * q_x - b_xx_over_b * q
        return Mixed(b.value, c, b_xx_over_b - c * c, q, q_x, q_xx)

    def by_ln_T(self, T: Array, x1: Array, x2: Array) -> Change:
        return _imaginary_part(self.mixed(T * (1 + _STEP * 1j), x1, x2))

    def by_parameter(self, name: str, T: Array, x1: Array, x2: Array) -> Change:
        stepped = replace(self, values={**self.values, name: self.values[name] + _STEP * 1j})
        return _imaginary_part(stepped.mixed(T, x1, x2))


def _imaginary_part(mixed: Mixed) -> Change:
    return Change(
        mixed.b.imag / mixed.b.real / _STEP, mixed.c.imag / _STEP, mixed.q.imag / _STEP, mixed.q_x.imag / _STEP
    )
