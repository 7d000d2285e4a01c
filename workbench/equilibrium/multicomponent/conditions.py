"""The conditions of equilibrium between a liquid and a vapour of any number of fluids, under each kind of model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from workbench.equilibrium.logits import fraction
from workbench.equilibrium.multicomponent.equations import Equation, Matrices, density_of, towards_each
from workbench.fluids import Fluid
from workbench.fluids.fluid import vapour_pressure_of
from workbench.models.activity.excess_gibbs import ExcessGibbs
from workbench.models.activity.vapours import Vapour
from workbench.quantities import Array, R

_ABSENT = 1e-13  # a smaller mole fraction stands for zero


class Conditions(Protocol):
    """`packings` are the logits of the liquid's and the vapour's η; or no rows, for a model without densities."""

    @property
    def fluids(self) -> Sequence[Fluid]: ...

    def packings(self, T: Array, P: Array, x: Array, y: Array) -> Array:
        """To start from."""

    def balance(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> tuple[Array, Array, Array]:
        """The ln K that these phases call for; the miss of each phase's pressure; and whether both can exist."""

    def are_plain(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> Array:
        """Whether they are beyond doubt a liquid and a vapour."""

    def ln_liquid_fugacities(self, T: Array, P: Array, x: Array) -> Array:
        """ln(fᵢ/xᵢ) but for a constant of each fluid at T and P; NaN where there is no such liquid."""


@dataclass(frozen=True)
class OfEquation:
    fluids: Sequence[Fluid]
    equation: Equation

    def densities(self, T: Array, x: Array, y: Array, packings: Array) -> Array:
        return fraction(packings) / [self.equation.rough_liquid(T, one)[0] for one in (x, y)]

    def packings(self, T: Array, P: Array, x: Array, y: Array) -> Array:
        (liquid_b, rough), vapour_b = self.equation.rough_liquid(T, x), self.equation.rough_liquid(T, y)[0]
        critical = self.equation.critical_packing
        liquid = liquid_b * density_of(self.equation, T, P, x, is_liquid=True)
        eta = np.array([np.where(liquid > critical, liquid, rough), np.minimum(vapour_b * P / (R * T), 0.5 * critical)])
        return np.log(eta / (1 - eta))

    def balance(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> tuple[Array, Array, Array]:
        densities = self.densities(T, x, y, packings)
        liquid, vapour = self.equation.phase(T, densities[0], x), self.equation.phase(T, densities[1], y)
        ln_K = np.log(densities[0] / densities[1]) + liquid.potentials - vapour.potentials
        return ln_K, [liquid.Z, vapour.Z] - P / (densities * R * T), (liquid.dP_drho > 0) & (vapour.dP_drho > 0)

    def are_plain(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> Array:
        (liquid, vapour), critical = fraction(packings), self.equation.critical_packing
        outer = [
            density_of(self.equation, T, P, x, is_liquid=True),
            density_of(self.equation, T, P, y, is_liquid=False),
        ]
        are_outer = np.isclose(self.densities(T, x, y, packings), outer, rtol=1e-6, atol=0)
        return (liquid > critical) & (vapour < critical) & are_outer[0] & are_outer[1]

    def ln_liquid_fugacities(self, T: Array, P: Array, x: Array) -> Array:
        phase = self.equation.phase(T, density_of(self.equation, T, P, x, is_liquid=True), x)
        return phase.potentials - np.log(phase.Z)


@dataclass(frozen=True)
class OfActivity:
    """yᵢ Φᵢ P = xᵢ γᵢ Psatᵢ, below the critical temperature of every fluid that is there."""

    fluids: Sequence[Fluid]
    excess: ExcessGibbs
    vapour: Vapour
    matrices: Matrices

    def packings(self, T: Array, P: Array, x: Array, y: Array) -> Array:
        return np.empty((0, len(T)))

    def balance(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> tuple[Array, Array, Array]:
        boiling = np.array([vapour_pressure_of(fluid).ln_P(T) for fluid in self.fluids])
        ln_phis = [
            one + np.zeros_like(T) for one in self.vapour.function(list(y), T, P, self.fluids, list(np.exp(boiling)))
        ]
        is_absent = np.minimum(x, y) < _ABSENT
        is_liquid = np.where(is_absent, np.inf, [[fluid.Tc] for fluid in self.fluids]).min(0) > T
        return self.ln_liquid_fugacities(T, P, x) + boiling - ln_phis - np.log(P), packings, is_liquid

    def are_plain(self, T: Array, P: Array, x: Array, y: Array, packings: Array) -> Array:
        return np.ones(len(T), bool)

    def ln_liquid_fugacities(self, T: Array, P: Array, x: Array) -> Array:
        excess = self.excess.function(towards_each(x), T, self.fluids, *self.matrices(T))
        return np.asarray(excess.value + excess.first)
