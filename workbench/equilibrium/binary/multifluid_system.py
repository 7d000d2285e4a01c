"""The multi-fluid model, as the solver needs it. See `System` for what each method answers.

b is vr/5, so a fixed η is a fixed δ, and the composition and the parameters act only through L = ln τ.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.equilibrium.binary.system import Change, Helmholtz, Packing
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.parameters import STEP, factor_matrices, taken, with_complex_steps
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import boiling_temperature
from workbench.models.equations_of_state.multifluid import (
    DENSEST,
    INTERACTIONS,
    PureEquation,
    Residual,
    reducing,
    rough_liquid,
)
from workbench.models.taylor import Taylor
from workbench.quantities import Array, R

#: Below its Tc, a reference equation has wild loops between these δ, with false roots that look stable.
_THIN, _DENSE = 0.25, 2.0
_ON_THE_WAY = np.linspace(0, 1, 9)[1:, None]


@dataclass(frozen=True)
class MultifluidSystem:
    pure: tuple[PureEquation, PureEquation]
    values: Mapping[str, Any]
    critical_packing = 1 / DENSEST
    trial_liquids = np.array([-8, -5, -3, -2, -1.2, -0.4, 0.4, 1.2, 2, 3, 5, 8])  # few, since each is slow to solve

    @property
    def fluids(self) -> tuple[Fluid, Fluid]:
        return self.pure[0].fluid, self.pure[1].fluid

    def take(self, index: Array | slice) -> "MultifluidSystem":
        return MultifluidSystem(self.pure, taken(self.values, index))

    def _reduced(self, T: Array, x1: Array, x2: Array) -> tuple[Taylor, Taylor]:
        """L and ln b, with their derivatives by x₁."""
        matrices = factor_matrices(INTERACTIONS, self.values)
        temperature, volume = reducing([Taylor(x1, 1), Taylor(x2, -1)], self.pure, *matrices)
        return np.log(temperature / T), np.log(volume / DENSEST)

    def _residuals(self, tau: Array, delta: Array, x1: Array, x2: Array) -> tuple[Residual, Residual]:
        """The mixture's; and the first fluid's less the second's."""
        first, second = (np.array(one.residual(tau, delta)) for one in self.pure)
        return Residual(*(x1 * first + x2 * second)), Residual(*(first - second))

    def helmholtz(self, T: Array, x1: Array, x2: Array, packing: Packing) -> Helmholtz:
        L, ln_b = self._reduced(T, x1, x2)
        mixed, difference = self._residuals(np.exp(L.value), DENSEST * packing.eta, x1, x2)
        a_xL = difference.L + mixed.LL * L.first
        return Helmholtz(
            b=np.exp(ln_b.value),
            c=ln_b.first,
            c_x=ln_b.second,
            level=np.log(packing.eta) + mixed.a + mixed.D,
            a_x=difference.a + mixed.L * L.first,
            a_xx=(difference.L + a_xL) * L.first + mixed.L * L.second,
            Z_residual=mixed.D,
            Z_ln_eta=mixed.DD,
            Z_x=difference.D + mixed.DL * L.first,
            kept=(mixed.L, a_xL, mixed.DL),
        )

    def by_temperature(self, T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        (a_L, a_xL, Z_L), none = kept, np.zeros_like(x1)
        return Change(none, none, -a_L, -a_xL, -Z_L)

    def by_parameters(self, names: Sequence[str], T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        (a_L, a_xL, Z_L), none = kept, np.zeros_like(x1)
        stepped = replace(self, values=with_complex_steps(self.values, names, x1.ndim))
        L = stepped._reduced(T, x1, x2)[0]
        dL, dL_x = L.value.imag / STEP, L.first.imag / STEP
        return Change(none, none, a_L * dL, a_xL * dL + a_L * dL_x, Z_L * dL)

    def rough_liquid(self, T: Array, x1: Array, x2: Array) -> tuple[Array, Array]:
        L, ln_b = self._reduced(T, x1, x2)
        return np.exp(ln_b.value), rough_liquid(np.exp(L.value)) / DENSEST

    def saturation(self, component: int, T: Array) -> tuple[Array, Array, Array]:
        P, liquid, vapour = self.pure[component].saturation(T)
        return P, liquid / DENSEST, vapour / DENSEST

    def boiling_point(self, component: int, P: Array) -> Array:
        levels, position = np.unique(P, return_inverse=True)
        pure = self.pure[component]
        return boiling_temperature(lambda T: pure.saturation(T)[0], pure.fluid, levels)[position]

    @np.errstate(all="ignore")
    def is_genuine(self, T: Array, x1: Array, x2: Array, logit_eta: Array) -> Array:
        """From a real phase, the pressure keeps its slope all the way to a thin gas, or to a dense liquid."""
        delta, tau = DENSEST * fraction(logit_eta), np.exp(self._reduced(T, x1, x2)[0].value)
        is_doubtful, is_false = (delta > _THIN) & (delta < _DENSE) & (tau > 1), np.zeros(delta.shape, bool)
        outer = np.array([[_DENSE], [_THIN]]) + np.zeros_like(delta)
        way = delta[is_doubtful] + _ON_THE_WAY * (outer - delta)[is_doubtful]
        mixed = self._residuals(tau[is_doubtful], way, x1[is_doubtful], x2[is_doubtful])[0]
        is_false[is_doubtful] = (1 + mixed.D + mixed.DD < 0).any(0)
        return ~(is_false[0] | is_false[1])

    @np.errstate(all="ignore")
    def densest_packing(self, T: Array, P: Array, x1: Array, x2: Array) -> Array:
        """By Newton's method from a rough liquid. It gives up below the critical density, where false roots lie."""
        L, ln_b = self._reduced(T, x1, x2)
        tau, ideal = np.exp(L.value), DENSEST * np.exp(ln_b.value) * P / (R * T)  # δ of an ideal gas
        delta = rough_liquid(tau)
        for _ in range(20):
            mixed = self._residuals(tau, delta, x1, x2)[0]
            dP_drho = 1 + mixed.D + mixed.DD
            step = np.where(dP_drho > 0, (ideal - delta * (1 + mixed.D)) / dP_drho, np.nan)
            delta = np.where(delta + step > 1, delta + np.minimum(step, 0.3), np.nan)
            if not (abs(step) > 1e-6).any():  # convergence is quadratic, so this step leaves about 1e-12
                break
        return np.where(abs(step) < 1e-5, delta / DENSEST, np.nan)

    def may_split(self, T: Array) -> bool:
        return True
