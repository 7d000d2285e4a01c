"""Mixtures of gases. Hada gives no mixing rules, so the extension of his package here is ours.

Mole fractions `z` have one row for each fluid. With one fluid alone, each rule gives that fluid's own value.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.fluids import Fluid
from workbench.fluids.fluid import critical_volume
from workbench.models.correlations.correlation import GasMixtureFunction, PropertyFunction
from workbench.models.equations_of_state.ideal_gas import NEARLY_IDEAL, ideal_gas_cp, ideal_ratio
from workbench.models.estimates import hada, transport
from workbench.models.estimates.hada import PR, Gas
from workbench.models.estimates.thermodynamic import riedel_pressure
from workbench.models.interactions import single_sum
from workbench.models.taylor import Taylor
from workbench.quantities import Array, R


def wilke_weights(z: Array, viscosities: Array, masses: Array) -> Array:
    """zᵢ/Σ zⱼ φᵢⱼ, by which each fluid's value counts in a dilute mixture. Wilke (1950).

    Mason and Saxena (1958) use the same φ in Wassiljewa's equation for the conductivity; their factor is 1 here.
    """
    ratios = (masses[:, None] / masses)[..., None]  # Mᵢ/Mⱼ
    phi = (1 + np.sqrt(viscosities[:, None] / viscosities) / ratios**0.25) ** 2 / np.sqrt(8 * (1 + ratios))
    return np.asarray(z / (phi * z).sum(1))


class _Mixture:
    """Hada's gases under Peng-Robinson with every kᵢⱼ = 0, at its largest root."""

    def __init__(self, fluids: Sequence[Fluid], z: Array, T: Array, P: Array) -> None:
        self.gases, self.z, self.T, self.P = [hada.gas_of(fluid) for fluid in fluids], z, T, P
        by_T: Any = Taylor(T, 1)
        self.b = self.mean([PR.b(gas.fluid) for gas in self.gases])
        root = single_sum([np.sqrt(PR.a(gas.fluid, by_T)) for gas in self.gases], list(z))
        a, bRT = root * root, self.b * R * T
        self.q, self.first, self.second = a.value / bRT, T * a.first / bRT, T * T * a.second / bRT
        self.eta = PR.roots(self.q, self.b * np.maximum(P, 1e-30) / (R * T))[1]

    def mean(self, values: Sequence[Array | float]) -> Array:
        return np.asarray(sum(share * value for share, value in zip(self.z, values, strict=True)))

    def density(self) -> Array:
        return self.eta / self.b

    def cp0(self) -> Array:
        return self.mean([gas.cp0(self.T, self.P) for gas in self.gases])

    def cp(self) -> Array:
        expansion = PR.Z(self.first, self.eta) ** 2 / PR.dP_drho(self.q, self.eta)
        return self.cp0() + R * (self.second * PR.integral(self.eta) + expansion - 1)

    def heat_capacity_ratio(self) -> Array:
        return ideal_ratio(self.cp())

    def _pseudocritical(self) -> transport.Critical:
        """The fluids' mean constants, as Lohrenz, Bray and Clark (1964) take them."""
        return transport.Critical(
            *map(self.mean, zip(*(transport.critical_of(gas.fluid) for gas in self.gases), strict=True))
        )

    def _reduced_density(self) -> Array:
        return self.density() * self.mean([1e-6 * gas.M / gas.rho_c for gas in self.gases])

    def _hydrogen(self) -> Array:
        """Its mole fraction. Hada gives hydrogen dense-gas terms of its own, which count by this."""
        return self.mean([gas.cas == transport.HYDROGEN for gas in self.gases])

    def _dilute(self, values: list[Array]) -> Array:
        viscosities = np.array([transport.dilute_viscosity(gas.fluid, self.T) for gas in self.gases])
        return (wilke_weights(self.z, viscosities, np.array([gas.M for gas in self.gases])) * values).sum(0)

    def viscosity(self) -> Array:
        critical, reduced, share = self._pseudocritical(), self._reduced_density(), self._hydrogen()
        hydrogen, others = (transport.residual_viscosity(critical, reduced, own) for own in (True, False))
        dilute = self._dilute([transport.dilute_viscosity(gas.fluid, self.T) for gas in self.gases])
        return dilute + share * hydrogen + (1 - share) * others

    def conductivity(self) -> Array:
        share, hydrogen = self._hydrogen(), hada.residual_conductivity_of_hydrogen(self.T, self.P)
        others = transport.residual_conductivity(self._pseudocritical(), self._reduced_density())
        dilute = self._dilute([gas.dilute_conductivity(self.T) for gas in self.gases])
        return dilute + share * hydrogen + (1 - share) * others

    def is_in_range(self, name: str) -> Array:
        """Each gas's own range of T; not too dense; and no gas above its vapour pressure."""

        def holds_for(gas: Gas, share: Array) -> Array:
            condenses = riedel_pressure(gas.fluid, self.T, self.P) < share * self.P
            return (share == 0) | (hada.in_range(name, gas.fluid, self.T, 0 * self.P) & ~condenses)

        every = np.all([holds_for(gas, share) for gas, share in zip(self.gases, self.z, strict=True)], axis=0)
        return np.asarray(every & (self._reduced_density() <= transport.DENSEST))


def _of_hadas_gases(name: str) -> GasMixtureFunction:
    return lambda fluids, z, T, P: getattr(_Mixture(fluids, z, T, P), name)()


def hada_range(name: str, fluids: Sequence[Fluid], z: Array, T: Array, P: Array) -> Array:
    return _Mixture(fluids, z, T, P).is_in_range(name)


def _mean_of(own: PropertyFunction) -> GasMixtureFunction:
    return lambda fluids, z, T, P: (z * [own(fluid, T, P) for fluid in fluids]).sum(0)


def ideal_range(name: str, fluids: Sequence[Fluid], z: Array, T: Array, P: Array) -> Array:
    """Up to a tenth of the critical density, and no fluid above its vapour pressure."""
    condenses = [PR.saturation(fluid, T)[0] < share * P for fluid, share in zip(fluids, z, strict=True)]
    reduced = P / (R * T) * (np.array([critical_volume(fluid) for fluid in fluids]) @ z)
    return np.asarray((reduced <= NEARLY_IDEAL) & ~np.any(condenses, axis=0))


HADA = {
    name: _of_hadas_gases(name) for name in ("density", "cp", "cp0", "viscosity", "conductivity", "heat_capacity_ratio")
}
IDEAL: dict[str, GasMixtureFunction] = {
    "density": lambda fluids, z, T, P: P / (R * T),
    "cp": _mean_of(ideal_gas_cp),
    "cp0": _mean_of(ideal_gas_cp),
}
