"""The multi-fluid model of REFPROP and CoolProp, with βT and γT as its only parameters.

Every fluid keeps its own reference equation αᵢ(τ, δ), which CoolProp evaluates. The mixture's residual Helmholtz energy
over RT is Σ xᵢ αᵢ, at τ = Tr(x)/T and δ = ρ vr(x). βV = γV = 1, and there is no departure function.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from workbench.fluids import Fluid
from workbench.models.equations_of_state import coolprop
from workbench.models.interactions import Interaction, Matrix, double_sum
from workbench.quantities import Array, R

#: δ at η = 1. No liquid is so dense, so the solver's packing fraction can be η = δ/5.
DENSEST = 5.0
_USUAL_Z = 0.26  # a low critical compressibility, so that Rackett's liquid is dense enough

_GAMMA_GRID = (0.5, 0.6, 0.7, 0.76, 0.82, 0.87, 0.92, 0.96, 1.0, 1.05, 1.1, 1.17, 1.25, 1.4, 1.6)
INTERACTIONS = [
    Interaction("gammaT", default=1.0, usual=0.5, is_factor=True, scanned=_GAMMA_GRID),
    Interaction("betaT", default=1.0, usual=0.3, scale=0.6, is_factor=True, is_symmetric=False),
]


class Residual(NamedTuple):
    """α and its derivatives by L = ln τ and D = ln δ."""

    a: Array
    L: Array
    LL: Array
    D: Array
    DD: Array
    DL: Array


class PureEquation:
    """One fluid's reference equation. `T` and `v` are its reducing temperature and molar volume."""

    def __init__(self, fluid: Fluid) -> None:
        self.fluid, self._state = fluid, coolprop.homogeneous(fluid)
        self.T, self.v = self._state.T_reducing(), 1 / self._state.rhomolar_reducing()

    def residual(self, tau: Array, delta: Array) -> Residual:
        tau, delta = np.broadcast_arrays(tau, delta)
        state, found = self._state, np.full((tau.size, 6), np.nan)
        by_density, is_possible = coolprop.library().DmolarT_INPUTS, (tau > 0) & (delta > 0)
        densities, temperatures = (delta / self.v).ravel().tolist(), (self.T / tau).ravel().tolist()
        for i in np.flatnonzero(is_possible):
            with suppress(ValueError, RuntimeError):
                state.update(by_density, densities[i], temperatures[i])
                found[i] = (
                    state.alphar(),
                    state.dalphar_dTau(),
                    state.d2alphar_dTau2(),
                    state.dalphar_dDelta(),
                    state.d2alphar_dDelta2(),
                    state.d2alphar_dDelta_dTau(),
                )
        a, t, tt, d, dd, dt = found.T.reshape(6, *tau.shape)
        return Residual(a, tau * t, tau * (t + tau * tt), delta * d, delta * (d + delta * dd), delta * tau * dt)

    @np.errstate(all="ignore")
    def saturation(self, T: Array) -> tuple[Array, Array, Array]:
        """The vapour pressure, and δ of liquid and vapour. Below the triple point, those of the supercooled liquid."""
        tau = np.where(coolprop.critical_temperature(self.fluid) > T, self.T / T, np.nan)
        liquid, vapour = coolprop.saturated_densities(self.fluid, np.ravel(T)).reshape(2, *np.shape(T)) * self.v
        if (np.isnan(liquid) & (tau > 0)).any():
            liquid, vapour = np.where(np.isnan(liquid), self._supercooled(tau), [liquid, vapour])
        return vapour / self.v * R * T * (1 + self.residual(tau, vapour).D), liquid, vapour

    def _supercooled(self, tau: Array) -> Array:
        """Both δ by substitution, which converges fast because the vapour is thin."""
        liquid, vapour = rough_liquid(tau), np.full_like(tau, 1e-9)
        for _ in range(30):
            dense, thin = self.residual(tau, liquid), self.residual(tau, vapour)
            step = (vapour * (1 + thin.D) - liquid * (1 + dense.D)) / (1 + dense.D + dense.DD)
            vapour, last = liquid * np.exp(dense.a + dense.D - thin.a - thin.D), vapour
            liquid, vapour = liquid + step, np.minimum(vapour, 0.1)
        return np.where(abs(np.log(vapour / last)) < 1e-9, [liquid, vapour], np.nan)


def reducing(x: Sequence[Any], pure: Sequence[PureEquation], gamma: Matrix, beta: Matrix) -> tuple[Any, Any]:
    """Tr and vr of GERG-2008, with βⱼᵢ = 1/βᵢⱼ. Kunz and Wagner, J. Chem. Eng. Data 57 (2012) 3032."""

    def temperature(i: int, j: int) -> Any:
        if i == j:
            return pure[i].T
        asymmetry = beta[i][j] * (x[i] + x[j]) / (beta[i][j] ** 2 * x[i] + x[j])
        return gamma[i][j] * asymmetry * np.sqrt(pure[i].T * pure[j].T)

    def volume(i: int, j: int) -> float:
        return float((np.cbrt(pure[i].v) + np.cbrt(pure[j].v)) ** 3 / 8)

    return double_sum(x, temperature), double_sum(x, volume)


def rough_liquid(tau: Array) -> Array:
    """A δ that is surely a liquid's: Rackett's, but never near the critical density."""
    return np.fmax(_USUAL_Z ** -((1 - 1 / np.fmax(tau, 1)) ** (2 / 7)), 2.0)
