"""The mixing rule: a binary mixture's b and q = a/(bRT), with the derivatives that the solvers need."""

from typing import NamedTuple

import numpy as np

from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.quantities import Array, Values


class Mixed(NamedTuple):
    """b, c = dln b/dx₁ and q. A suffix _x is one derivative by x₁."""

    b: Array
    c: Array
    c_x: Array
    q: Array
    q_x: Array
    q_xx: Array


class QuadraticRule:
    """a = ΣΣ xᵢ xⱼ (1 − kᵢⱼ) √(aᵢ aⱼ) and b = Σ xᵢ bᵢ, at temperature T. Takaishi and Oguchi, eqs. 10 and 11."""

    def __init__(self, cubic: Cubic, fluids: tuple[Fluid, Fluid], T: Array, k12: Values) -> None:
        self.b1, self.b2 = (cubic.b(fluid) for fluid in fluids)
        self.pure = [cubic.q_with_slopes(fluid, T) for fluid in fluids]
        self.A1, self.A2 = self.b1 * self.pure[0][0], self.b2 * self.pure[1][0]  # a/RT
        self.mean = np.sqrt(self.A1 * self.A2)
        self.A12 = (1 - k12) * self.mean

    def at(self, x1: Array, x2: Array) -> Mixed:
        b = x1 * self.b1 + x2 * self.b2
        c = (self.b1 - self.b2) / b
        q, q_x = _over_b(self.A1, self.A12, self.A2, x1, x2, b, c)
        return Mixed(b, c, -c * c, q, q_x, 2 * ((self.A1 - 2 * self.A12 + self.A2) / b - c * q_x))

    def by_k12(self, x1: Array, x2: Array, mixed: Mixed) -> tuple[Array, Array]:
        """The derivatives of q and q_x by k12."""
        return _over_b(0.0, -self.mean, 0.0, x1, x2, mixed.b, mixed.c)

    def by_ln_T(self, x1: Array, x2: Array, mixed: Mixed, k12_slope: Values) -> tuple[Array, Array]:
        """The derivatives of q and q_x by ln T, where k12 changes with ln T by `k12_slope`."""
        s1, s2 = (first / q - 1 for q, first, _ in self.pure)
        cross = self.A12 * (s1 + s2) / 2 - self.mean * k12_slope
        return _over_b(self.A1 * s1, cross, self.A2 * s2, x1, x2, mixed.b, mixed.c)


def _over_b(A1: Values, A12: Values, A2: Values, x1: Array, x2: Array, b: Array, c: Array) -> tuple[Array, Array]:
    first, second = x1 * A1 + x2 * A12, x1 * A12 + x2 * A2
    q = (x1 * first + x2 * second) / b
    return q, 2 * (first - second) / b - c * q
