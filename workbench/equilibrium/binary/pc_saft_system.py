"""PC-SAFT, as the solver needs it. See `System` for what each method answers.

b is linear in x₁, and depends on neither T nor k12. FeOs gives its derivatives at fixed density, and at fixed η the
density changes with x₁ as 1/b does.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.equilibrium.binary.system import Change, Helmholtz, Packing
from workbench.equilibrium.parameters import STEP, matrices_at, taken, with_complex_steps
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import boiling_temperature
from workbench.models.equations_of_state.pc_saft.equation import PcSaft, covolume, saturation
from workbench.models.equations_of_state.pc_saft.properties import with_its_critical_point
from workbench.models.mixing import K
from workbench.quantities import Array

_T_STEP = 1e-5  # in ln T, for a central difference
_K_STEP = 1e-2  # the equation is quadratic in k12, so a central difference is exact


@dataclass(frozen=True)
class PcSaftSystem:
    equation: PcSaft
    fluids: tuple[Fluid, Fluid]  # with the equation's own Tc, Pc and ω, from which the solver guesses
    T_ref: float | None
    values: Mapping[str, Any]
    trial_liquids = np.array([-8, -5, -3, -2, -1.2, -0.4, 0.4, 1.2, 2, 3, 5, 8])  # few, since each is slow to solve

    @classmethod
    def of(cls, fluids: tuple[Fluid, Fluid], T_ref: float | None, values: Mapping[str, Any]) -> "PcSaftSystem":
        first, second = map(with_its_critical_point, fluids)
        return cls(PcSaft.of(fluids), (first, second), T_ref, values)

    @property
    def critical_packing(self) -> float:
        return self.equation.critical_packing

    def take(self, index: Array | slice) -> "PcSaftSystem":
        return replace(self, values=taken(self.values, index))

    def _k12(self, T: Array) -> Array:
        return np.asarray(matrices_at(T, [K], self.values, self.T_ref)[0][0][1])

    def _covolume(self, x1: Array, x2: Array) -> tuple[Array, Array]:
        """b, and c = dln b/dx₁."""
        first, second = map(covolume, self.equation.pure)
        b = self.equation.b([x1, x2])
        return b, (first - second) / b

    def helmholtz(self, T: Array, x1: Array, x2: Array, packing: Packing) -> Helmholtz:
        b, c = self._covolume(x1, x2)
        density = packing.eta / b
        mu, Z_residual, slopes = self.equation.potentials_and_slopes(T, density, [x1, x2], [self._k12(T)])
        by_first, by_second = x1 * slopes[0] + x2 * slopes[1]  # the residual pressure's, over ρRT
        Z_ln_eta = x1 * by_first + x2 * by_second - Z_residual
        Z_x = by_first - by_second - c * Z_ln_eta
        at_fixed_density = slopes[0, 0] - 2 * slopes[0, 1] + slopes[1, 1]
        return Helmholtz(
            b=b,
            c=c,
            c_x=-c * c,
            level=np.log(packing.eta) + x1 * mu[0] + x2 * mu[1],
            a_x=mu[0] - mu[1] - c * Z_residual,
            a_xx=at_fixed_density - c * (by_first - by_second + Z_x - c * Z_residual),
            Z_residual=Z_residual,
            Z_ln_eta=Z_ln_eta,
            Z_x=Z_x,
            kept=(density,),
        )

    def _terms(self, T: Array, k12: Array, x1: Array, x2: Array, density: Array) -> Array:
        """a, a_x and Z − 1."""
        mu, Z_residual = self.equation.potentials(T, density, [x1, x2], [k12])
        a_x = mu[0] - mu[1] - self._covolume(x1, x2)[1] * Z_residual
        return np.array([x1 * mu[0] + x2 * mu[1] - Z_residual, a_x, Z_residual])

    def by_temperature(self, T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        warmer, colder = (
            self._terms(one, self._k12(one), x1, x2, *kept) for one in np.exp([[_T_STEP], [-_T_STEP]]) * T
        )
        return Change(np.zeros_like(x1), np.zeros_like(x1), *(warmer - colder) / (2 * _T_STEP))

    def by_parameters(self, names: Sequence[str], T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        above, below = (self._terms(T, self._k12(T) + step, x1, x2, *kept) for step in (_K_STEP, -_K_STEP))
        dk12 = replace(self, values=with_complex_steps(self.values, names, x1.ndim))._k12(T).imag / STEP
        return Change(np.zeros_like(x1), np.zeros_like(x1), *(dk12 * one for one in (above - below) / (2 * _K_STEP)))

    def rough_liquid(self, T: Array, x1: Array, x2: Array) -> tuple[Array, Array]:
        return self.equation.b([x1, x2]), self.equation.rough_liquid(T, [x1, x2])

    def saturation(self, component: int, T: Array) -> tuple[Array, Array, Array]:
        parameters = self.equation.pure[component]
        P, liquid, vapour = saturation(parameters, T)
        return P, liquid * covolume(parameters), vapour * covolume(parameters)

    def boiling_point(self, component: int, P: Array) -> Array:
        levels, position = np.unique(P, return_inverse=True)
        return boiling_temperature(lambda T: self.saturation(component, T)[0], self.fluids[component], levels)[position]

    def is_genuine(self, T: Array, x1: Array, x2: Array, logit_eta: Array) -> bool:
        return True  # the equation has no value where its false liquids are

    def densest_packing(self, T: Array, P: Array, x1: Array, x2: Array) -> Array:
        return self.equation.packing(T, P, [x1, x2], [self._k12(T)], from_dense=True)

    def may_split(self, T: Array) -> bool:
        return True
