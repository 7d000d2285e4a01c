"""A pure fluid's properties from PC-SAFT, in SI and per mole."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state.ideal_gas import ideal_enthalpy, ideal_entropy, ideal_gas_cp
from workbench.models.equations_of_state.pc_saft.equation import PcSaft, critical_point, saturation, second_virial
from workbench.phases import LIQUID, side_of
from workbench.quantities import Array, R

_ALONE = [1.0]  # the mole fractions
_DILUTE = 1e-30  # Pa, which stands for the dilute gas's zero


def _parameters(fluid: Fluid) -> tuple[float, ...]:
    assert fluid.pc_saft
    return fluid.pc_saft


@lru_cache(64)
def with_its_critical_point(fluid: Fluid) -> Fluid:
    """The fluid with the Tc, Pc and ω that its parameters give."""
    Tc, Pc, _ = critical_point(_parameters(fluid))
    omega = -1 - float(np.log10(saturation(_parameters(fluid), np.array([0.7 * Tc]))[0, 0] / Pc))
    if np.isnan(omega):
        raise NotApplicable(f"With the parameters of {fluid.name}, PC-SAFT has no critical point. Check them.")
    origins = replace(fluid.origins, critical_constants="estimate")
    return replace(fluid, Tc=Tc, Pc=Pc, omega=omega, Tb=None, source="PC-SAFT's own critical point", origins=origins)


@dataclass(frozen=True)
class _Phase:
    """The liquid or the vapour, stable or not; the stable one if no phase is named."""

    phase: str | None

    @np.errstate(all="ignore")
    def density(self, fluid: Fluid, T: Array, P: Array) -> Array:
        """Above the equation's critical temperature, any state counts as a vapour."""
        equation, P = PcSaft.of([fluid]), np.maximum(P, _DILUTE)
        is_supercritical = critical_point(_parameters(fluid)).T <= T
        if self.phase is None:
            boiling = saturation(_parameters(fluid), T)[0]
            is_liquid, P = boiling < P, np.where(np.isnan(boiling) & ~is_supercritical, np.nan, P)
        else:
            is_liquid = np.full(T.shape, side_of(self.phase) == LIQUID)
        dense = equation.packing(T, np.where(is_liquid, P, np.nan), _ALONE, from_dense=True)
        thin = equation.packing(T, np.where(is_liquid, np.nan, P), _ALONE, from_dense=False)
        exists = np.where(
            is_liquid, dense > equation.critical_packing, (thin < equation.critical_packing) | is_supercritical
        )
        return np.where(exists, np.where(is_liquid, dense, thin), np.nan) / equation.b(_ALONE)

    def _heat_capacities(self, fluid: Fluid, T: Array, P: Array) -> tuple[Array, Array, Array]:
        """cp, cv, and (∂P/∂ρ)/RT."""
        equation, density = PcSaft.of([fluid]), self.density(fluid, T, P)
        Z, dP_drho = equation.compressibility(T, density, _ALONE)
        _, a_T, a_TT, Z_T = equation.thermal(T, density, _ALONE)
        cv = ideal_gas_cp(fluid, T, P) - R * (1 + a_T + a_TT)
        return cv + R * (Z + Z_T) ** 2 / dP_drho, cv, dP_drho

    def cp(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return self._heat_capacities(fluid, T, P)[0]

    def cv(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return self._heat_capacities(fluid, T, P)[1]

    def ratio(self, fluid: Fluid, T: Array, P: Array) -> Array:
        cp, cv, _ = self._heat_capacities(fluid, T, P)
        return cp / cv

    def sound_speed(self, fluid: Fluid, T: Array, P: Array) -> Array:
        cp, cv, dP_drho = self._heat_capacities(fluid, T, P)
        return np.sqrt(cp / cv * R * T * dP_drho / constant_of(fluid, "M"))

    def enthalpy(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return ideal_enthalpy(fluid, T, P) + _residual_enthalpy(fluid, T, self.density(fluid, T, P))

    def entropy(self, fluid: Fluid, T: Array, P: Array) -> Array:
        density = self.density(fluid, T, P)
        a, a_T, _, _ = PcSaft.of([fluid]).thermal(T, density, _ALONE)
        return ideal_entropy(fluid, T, np.where(P > 0, density * R * T, np.nan)) - R * (a + a_T)


def _residual_enthalpy(fluid: Fluid, T: Array, density: Array) -> Array:
    equation = PcSaft.of([fluid])
    return R * T * (equation.compressibility(T, density, _ALONE)[0] - 1 - equation.thermal(T, density, _ALONE)[1])


def _latent_heat(fluid: Fluid, T: Array, P: Array) -> Array:
    _, liquid, vapour = saturation(_parameters(fluid), T)
    return _residual_enthalpy(fluid, T, vapour) - _residual_enthalpy(fluid, T, liquid)


def pressure(fluid: Fluid, T: Array, density: Array) -> Array:
    """P in Pa at a molar density; NaN where the equation has no stable phase of that density."""
    P = density * R * T * PcSaft.of([fluid]).compressibility(T, density, _ALONE)[0]
    return np.where(np.isclose(_Phase(None).density(fluid, T, P), density, rtol=1e-6, atol=0), P, np.nan)


def in_phase(phase: str | None) -> dict[str, PropertyFunction]:
    root = _Phase(phase)
    return {
        "density": root.density,
        "cp": root.cp,
        "heat_capacity_ratio": root.ratio,
        "vapour_pressure": lambda fluid, T, P: saturation(_parameters(fluid), T)[0],
        "B": lambda fluid, T, P: second_virial(_parameters(fluid), T),
        "enthalpy": root.enthalpy,
        "entropy": root.entropy,
        "latent_heat": _latent_heat,
        "cv": root.cv,
        "sound_speed": root.sound_speed,
    }
