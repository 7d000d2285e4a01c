"""Cubic equations of state for a pure fluid: one implementation, and each equation as its constants.

    P = RT/(v − b) − a(T)/((v + δ₁b)(v + δ₂b))

Everything follows from three reduced numbers: q = a/(bRT), B = bP/RT and the packing fraction η = b/v.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.fluids import Fluid
from workbench.models.alpha import Alpha, Soave, redlich_kwong, van_der_waals
from workbench.models.taylor import Taylor
from workbench.phases import LIQUID, side_of
from workbench.quantities import Array, R


@dataclass(frozen=True)
class Cubic:
    delta1: float
    delta2: float
    omega_a: float
    omega_b: float
    alpha: Alpha

    @property
    def critical_packing(self) -> float:
        return 3 * self.omega_b / (1 + (1 - self.delta1 - self.delta2) * self.omega_b)

    def b(self, fluid: Fluid) -> float:
        return self.omega_b * R * fluid.Tc / fluid.Pc

    def a(self, fluid: Fluid, T: Array) -> Array:
        return self.omega_a * (R * fluid.Tc) ** 2 / fluid.Pc * self.alpha(T / fluid.Tc, fluid)

    def q(self, fluid: Fluid, T: Array) -> Array:
        return self.a(fluid, T) / (self.b(fluid) * R * T)

    def q_with_slopes(self, fluid: Fluid, T: Array) -> tuple[Array, Array, Array]:
        """a, T a′ and T² a″, each over bRT."""
        Tr = T / fluid.Tc
        alpha = self.alpha(Taylor(Tr, 1), fluid)
        scale = self.omega_a / self.omega_b
        return scale * alpha.value / Tr, scale * alpha.first, scale * alpha.second * Tr

    @cached_property
    def dense_integral(self) -> float:
        """Λ: the integral below at infinite pressure, where η = 1."""
        return float(self.integral(np.array(1.0)))

    def denominator(self, eta: Array) -> Array:
        return (1 + self.delta1 * eta) * (1 + self.delta2 * eta)

    def integral(self, eta: Array) -> Array:
        """∫ dη / denominator: the attractive part of the residual Helmholtz energy is −q RT times this."""
        spread, ratio = self.delta1 - self.delta2, eta / (1 + self.delta2 * eta)
        return np.log1p(spread * ratio) / spread if spread else ratio

    def Z(self, q: Array, eta: Array) -> Array:
        return 1 / (1 - eta) - q * eta / self.denominator(eta)

    def dP_drho(self, q: Array, eta: Array) -> Array:
        """(∂P/∂ρ)/RT, which is positive in a mechanically stable phase."""
        return 1 / (1 - eta) ** 2 - q * eta * (2 + (self.delta1 + self.delta2) * eta) / self.denominator(eta) ** 2

    def ln_phi(self, q: Array, B: Array, eta: Array) -> Array:
        """ln of the fugacity coefficient at a root η."""
        Z = B / eta
        return Z - 1 - np.log(Z - B) - q * self.integral(eta)

    @np.errstate(all="ignore")
    def roots(self, q: Array, B: Array) -> tuple[Array, Array]:
        """η of the densest and of the thinnest root; the same twice where there is only one."""
        s, p = self.delta1 + self.delta2, self.delta1 * self.delta2
        c2, c1, c0 = (s - 1) * B - 1, B * (q - s + (p - s) * B), -B * B * (q + p * (1 + B))
        Q, H = (c2 * c2 - 3 * c1) / 9, (2 * c2**3 - 9 * c2 * c1 + 27 * c0) / 54
        S = -np.copysign(np.cbrt(abs(H) + np.sqrt(H * H - Q**3)), H)
        three = 2 * np.sqrt(Q) * np.cos(np.arccos(np.clip(-H / Q**1.5, -1, 1)) / 3)
        largest = np.where(H * H < Q**3, three, S + Q / S) - c2 / 3
        largest -= (((largest + c2) * largest + c1) * largest + c0) / ((3 * largest + 2 * c2) * largest + c1)
        # The other two by deflation, since Cardano's formula loses a liquid root at low pressure.
        product = -c0 / largest
        total = (c1 - product) / largest
        smallest = 2 * product / (total + np.sqrt(total * total - 4 * product))
        return B / np.where((smallest > B) & (smallest < largest), smallest, largest), B / largest

    def rough_liquid(self, q: Array) -> Array:
        """η of the liquid at zero pressure; or where there is none, an η that is surely a liquid's."""
        linear, square = q - self.delta1 - self.delta2, q + self.delta1 * self.delta2
        return np.fmax((linear + np.sqrt(linear * linear - 4 * square)) / (2 * square), 0.55)

    def stable_root(self, q: Array, B: Array) -> Array:
        liquid, vapour = self.roots(q, B)
        return np.where(self.ln_phi(q, B, liquid) < self.ln_phi(q, B, vapour), liquid, vapour)

    def packing(self, fluid: Fluid, T: Array, P: Array, gas: bool = False) -> Array:
        """η of the stable root, or of the thinnest with `gas`. P = 0 is the dilute-gas limit."""
        q, B = self.q(fluid, T), self.b(fluid) * np.maximum(P, 1e-30) / (R * T)
        return self.roots(q, B)[1] if gas else self.stable_root(q, B)

    def packing_in(self, phase: str | None, fluid: Fluid, T: Array, P: Array) -> Array:
        """η of a phase, stable or not; NaN where the equation has none. Above Tc, any state counts as a vapour."""
        if phase is None:
            return self.packing(fluid, T, P)
        densest, thinnest = self.roots(self.q(fluid, T), self.b(fluid) * np.maximum(P, 1e-30) / (R * T))
        if side_of(phase) == LIQUID:
            return np.where(densest > self.critical_packing, densest, np.nan)
        return np.where((thinnest < self.critical_packing) | (fluid.Tc <= T), thinnest, np.nan)

    def pressure(self, fluid: Fluid, T: Array, density: Array) -> Array:
        """P in Pa at a molar density; NaN where the equation has no stable phase of that density."""
        q, eta = self.q(fluid, T), density * self.b(fluid)
        P = density * R * T * self.Z(q, eta)
        return np.where(np.isclose(self.packing(fluid, T, P), eta, rtol=1e-6, atol=1e-20), P, np.nan)

    def residual_enthalpy(self, fluid: Fluid, T: Array, eta: Array) -> Array:
        """h − h° in J/mol."""
        q, first, _ = self.q_with_slopes(fluid, T)
        return R * T * (self.Z(q, eta) - 1 + (first - q) * self.integral(eta))

    def residual_entropy(self, fluid: Fluid, T: Array, eta: Array) -> Array:
        """s − s° in J/(mol K), against the ideal gas of the same density."""
        return R * (np.log1p(-eta) + self.q_with_slopes(fluid, T)[1] * self.integral(eta))

    def residual_cv(self, fluid: Fluid, T: Array, eta: Array) -> Array:
        """Cv − Cv° in J/(mol K)."""
        return R * self.q_with_slopes(fluid, T)[2] * self.integral(eta)

    def residual_cp(self, fluid: Fluid, T: Array, eta: Array) -> Array:
        """Cp − Cp° in J/(mol K)."""
        q, first, _ = self.q_with_slopes(fluid, T)
        return self.residual_cv(fluid, T, eta) + R * (self.Z(first, eta) ** 2 / self.dP_drho(q, eta) - 1)

    def second_virial(self, fluid: Fluid, T: Array) -> Array:
        """B = b − a/RT in m³/mol."""
        return self.b(fluid) * (1 - self.q(fluid, T))

    @np.errstate(all="ignore")
    def saturation(self, fluid: Fluid, T: Array) -> tuple[Array, Array, Array]:
        """The vapour pressure in Pa, and η of liquid and vapour; NaN from Tc up."""
        B, liquid, vapour = self._saturation_at(np.where((T > 0) & (fluid.Tc > T), self.q(fluid, T), np.nan))
        return B * R * T / self.b(fluid), liquid, vapour

    @np.errstate(all="ignore")
    def alpha_for(self, fluid: Fluid, T: Array, P: Array) -> tuple[Array, Array]:
        """The α at which P is the vapour pressure at T, and dln P/dln α there."""
        critical_q, B = self.omega_a / self.omega_b, self.b(fluid) * P / (R * T)
        q = critical_q * (1 + 0.2 * np.log(self.omega_b / B).clip(1e-3))
        for _ in range(20):
            reached, liquid, vapour = self._saturation_at(q)
            slope = (self.integral(vapour) - self.integral(liquid)) / (self.Z(q, vapour) - self.Z(q, liquid))
            step = np.log(B / reached) / slope
            q = np.maximum(q + step, (q + critical_q) / 2)
            if not (abs(step) > 1e-10).any():
                break
        return np.where(abs(step) < 1e-8, q / critical_q * T / fluid.Tc, np.nan), slope * q

    def _saturation_at(self, q: Array) -> tuple[Array, Array, Array]:
        """B, and η of liquid and vapour."""
        # The pressure on the critical isochore always has three roots, and so has any tiny one where it is negative.
        eta = np.full_like(q, self.critical_packing)
        B = np.maximum(eta * self.Z(q, eta), 1e-10)
        for _ in range(30):
            liquid, vapour = self.roots(q, B)
            step = (self.ln_phi(q, B, liquid) - self.ln_phi(q, B, vapour)) / (B / vapour - B / liquid)
            B = B * np.exp(step)
            if not (abs(step) > 1e-10).any():
                break
        return np.where(abs(step) < 1e-8, B, np.nan), liquid, vapour


_CBRT = 2 ** (1 / 3) - 1
VAN_DER_WAALS = Cubic(0, 0, 27 / 64, 1 / 8, van_der_waals)
REDLICH_KWONG = Cubic(1, 0, 1 / (9 * _CBRT), _CBRT / 3, redlich_kwong)
SRK = Cubic(1, 0, 1 / (9 * _CBRT), _CBRT / 3, Soave(0.480, 1.574, -0.176))
#: The 1976 form at every ω, with unrounded Ωa and Ωb.
PENG_ROBINSON = Cubic(
    1 + 2**0.5, 1 - 2**0.5, 0.4572355289213822, 0.07779607390388846, Soave(0.37464, 1.54226, -0.26992)
)
