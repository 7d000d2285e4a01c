"""A pure fluid's properties from a cubic, in SI and per mole."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state.cubic import Cubic
from workbench.models.equations_of_state.ideal_gas import ideal_enthalpy, ideal_entropy, ideal_gas_cp
from workbench.quantities import Array, R

#: A fluid → c in m³/mol, by which every volume of the cubic is made smaller.
Shift = Callable[[Fluid], float]


def no_shift(fluid: Fluid) -> float:
    return 0.0


@dataclass(frozen=True)
class _Phase:
    """One root of a cubic; the stable one if no phase is named."""

    cubic: Cubic
    shift: Shift
    phase: str | None

    def packing(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return self.cubic.packing_in(self.phase, fluid, T, P)

    def density(self, fluid: Fluid, T: Array, P: Array) -> Array:
        unshifted = self.packing(fluid, T, P) / self.cubic.b(fluid)
        return unshifted / (1 - self.shift(fluid) * unshifted)

    def cp(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return ideal_gas_cp(fluid, T, P) + self.cubic.residual_cp(fluid, T, self.packing(fluid, T, P))

    def cv(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return ideal_gas_cp(fluid, T, P) - R + self.cubic.residual_cv(fluid, T, self.packing(fluid, T, P))

    def ratio(self, fluid: Fluid, T: Array, P: Array) -> Array:
        return self.cp(fluid, T, P) / self.cv(fluid, T, P)

    def enthalpy(self, fluid: Fluid, T: Array, P: Array) -> Array:
        residual = self.cubic.residual_enthalpy(fluid, T, self.packing(fluid, T, P))
        return ideal_enthalpy(fluid, T, P) + residual - self.shift(fluid) * P

    def entropy(self, fluid: Fluid, T: Array, P: Array) -> Array:
        eta = self.packing(fluid, T, P)
        ideal_pressure = np.where(P > 0, eta / self.cubic.b(fluid) * R * T, np.nan)  # at the same density
        return ideal_entropy(fluid, T, ideal_pressure) + self.cubic.residual_entropy(fluid, T, eta)

    def sound_speed(self, fluid: Fluid, T: Array, P: Array) -> Array:
        """w² = −(Cp/Cv) v² (∂P/∂v)/M, in which a shift changes only v."""
        eta = self.packing(fluid, T, P)
        slope = R * T * self.cubic.dP_drho(self.cubic.q(fluid, T), eta)
        unshifted = np.sqrt(self.ratio(fluid, T, P) * slope / constant_of(fluid, "M"))
        return unshifted * (1 - self.shift(fluid) * eta / self.cubic.b(fluid))


def from_cubic(cubic: Cubic, phase: str | None = None, shift: Shift = no_shift) -> dict[str, PropertyFunction]:
    def latent_heat(fluid: Fluid, T: Array, P: Array) -> Array:
        _, liquid, vapour = cubic.saturation(fluid, T)
        return cubic.residual_enthalpy(fluid, T, vapour) - cubic.residual_enthalpy(fluid, T, liquid)

    root = _Phase(cubic, shift, phase)
    return {
        "density": root.density,
        "cp": root.cp,
        "heat_capacity_ratio": root.ratio,
        "vapour_pressure": lambda fluid, T, P: cubic.saturation(fluid, T)[0],
        "B": lambda fluid, T, P: cubic.second_virial(fluid, T) - shift(fluid),
        "enthalpy": root.enthalpy,
        "entropy": root.entropy,
        "latent_heat": latent_heat,
        "cv": root.cv,
        "sound_speed": root.sound_speed,
    }
