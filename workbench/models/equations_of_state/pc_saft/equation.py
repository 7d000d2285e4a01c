"""PC-SAFT for any number of fluids, at given T, density and composition. In SI, on arrays, and NaN for no value.

Mole fractions `x` have one row for each fluid. The packing fraction η is taken with σ in place of the segments'
diameter, so that b does not depend on T.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import combinations
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy.constants import Avogadro

from workbench.fluids.fluid import ANGSTROM, Fluid
from workbench.models.equations_of_state.roots import packing_from, thin_start
from workbench.quantities import Array, R

Parameters = tuple[float, ...]  # of one fluid, as `Fluid.pc_saft` has them

#: Below about 0.25 Tc, the equation has a false liquid beyond this η (Privat, Gani and Jaubert, 2010). It has no value
#: there for us. No isotherm has any other root between its liquid and its vapour that is mechanically stable.
DENSEST = 0.69


@cache
def library() -> Any:
    """FeOs, with the units that it wants. It is imported only when it is needed."""
    import feos
    import si_units as si

    units = {"K": si.KELVIN, "PA": si.PASCAL, "PER_M3": si.MOL / si.METER**3, "J": si.JOULE / si.MOL}
    return SimpleNamespace(feos=feos, RESIDUAL=feos.Contributions.Residual, J_PER_K=si.RGAS / R, **units)


def as_record(parameters: Parameters) -> dict[str, Any]:
    """As FeOs names them. An associating fluid has one donor and one acceptor site."""
    m, sigma, epsilon_k, *association = parameters
    record: dict[str, Any] = {"m": m, "sigma": sigma / ANGSTROM, "epsilon_k": epsilon_k}
    if association:
        kappa_ab, epsilon_k_ab = association
        record["association_sites"] = [{"na": 1.0, "nb": 1.0, "kappa_ab": kappa_ab, "epsilon_k_ab": epsilon_k_ab}]
    return record


@lru_cache(256)
def _in_feos(pure: tuple[Parameters, ...], kijs: tuple[float, ...] = ()) -> Any:
    """`kijs` are those above the diagonal, row by row. No value that we ask for depends on the molar mass."""
    feos = library().feos
    names = [feos.Identifier(name=str(i)) for i in range(len(pure))]
    records = [feos.PureRecord(name, 1.0, **as_record(own)) for name, own in zip(names, pure, strict=True)]
    pairs = [feos.BinaryRecord(*both, k_ij=k) for both, k in zip(combinations(names, 2), kijs, strict=True)]
    return feos.EquationOfState.pcsaft(feos.Parameters.from_records(records, pairs, feos.IdentifierOption.Name))


class CriticalPoint(NamedTuple):
    T: float
    P: float
    density: float


@lru_cache(256)
def critical_point(parameters: Parameters) -> CriticalPoint:
    lib = library()
    try:
        state = lib.feos.State.critical_point(_in_feos((parameters,)))
    except RuntimeError:
        return CriticalPoint(np.nan, np.nan, np.nan)
    return CriticalPoint(state.temperature / lib.K, state.pressure() / lib.PA, state.density / lib.PER_M3)


def covolume(parameters: Parameters) -> float:
    """b, the volume of a mole of its segments."""
    m, sigma, *_ = parameters
    return np.pi / 6 * Avogadro * m * sigma**3


def saturation(parameters: Parameters, T: Array) -> Array:
    """The vapour pressure, and the densities of the liquid and of the vapour."""
    lib, equation = library(), _in_feos((parameters,))
    distinct, position = np.unique(T, return_inverse=True)
    found = np.full((len(distinct), 3), np.nan)
    for i in np.flatnonzero((distinct > 0) & (distinct < critical_point(parameters).T)):
        with suppress(RuntimeError):
            both = lib.feos.PhaseEquilibrium.pure(equation, float(distinct[i]) * lib.K)
            liquid, vapour = both.liquid, both.vapor
            found[i] = vapour.pressure() / lib.PA, liquid.density / lib.PER_M3, vapour.density / lib.PER_M3
    P, liquid, vapour = found.T
    is_real = (P > 0) & (vapour < critical_point(parameters).density) & (critical_point(parameters).density < liquid)
    is_real &= liquid * covolume(parameters) < DENSEST
    return np.where(is_real, found.T, np.nan)[:, position.reshape(np.shape(T))]


@dataclass(frozen=True)
class PcSaft:
    pure: tuple[Parameters, ...]

    @classmethod
    def of(cls, fluids: Sequence[Fluid]) -> "PcSaft":
        """For fluids that have been completed."""
        return cls(tuple(fluid.pc_saft or () for fluid in fluids))

    @cached_property
    def critical_packing(self) -> float:
        return float(np.mean([covolume(one) * critical_point(one).density for one in self.pure]))

    def b(self, x: Any) -> Array:
        return np.asarray(sum(share * covolume(one) for share, one in zip(x, self.pure, strict=True)))

    def rough_liquid(self, T: Array, x: Any) -> Array:
        """An η that is surely a liquid's."""
        Tc = sum(share * critical_point(one).T for share, one in zip(x, self.pure, strict=True))
        return np.clip(0.56 - 0.22 * T / Tc, 0.3, 0.5)

    def read(
        self, reader: Callable[[Any, Any], Sequence[float]], count: int, T: Array, density: Array, x: Any, kijs: Any
    ) -> Array:
        """What `reader` takes from each state of FeOs, given that and the library: one row for each of `count` numbers.

        FeOs solves one state at a time, and takes lists far more quickly than arrays.
        """
        lib, n = library(), len(self.pure)
        every = np.array(np.broadcast_arrays(T, density, *x, *kijs), float)
        states = every.reshape(len(every), -1)
        eta = states[1] * self.b(states[2 : 2 + n])
        usable = np.flatnonzero(np.isfinite(states).all(0) & (states[0] > 0) & (eta > 0) & (eta < DENSEST))
        found, State = np.full((states.shape[1], count), np.nan), lib.feos.State
        for i, (kelvin, moles, *others) in zip(usable, states[:, usable].T.tolist(), strict=True):
            equation = _in_feos(self.pure, tuple(others[n:]))
            state = State(equation, temperature=kelvin * lib.K, density=moles * lib.PER_M3, composition=others[:n])
            found[i] = reader(state, lib)
        return found.T.reshape(count, *every.shape[1:])

    def compressibility(self, T: Array, density: Array, x: Any, kijs: Any = ()) -> tuple[Array, Array]:
        """Z, and (∂P/∂ρ)/RT."""
        Z, dP_drho = self.read(_isotherm, 2, T, density, x, kijs)
        return Z, dP_drho / (R * T)

    def potentials(self, T: Array, density: Array, x: Any, kijs: Any = ()) -> tuple[Array, Array]:
        """Each fluid's residual chemical potential over RT, at this T and density; and Z − 1."""
        found = self.read(_potentials, len(self.pure) + 1, T, density, x, kijs)
        return found[:-1] / (R * T), found[-1]

    def potentials_and_slopes(self, T: Array, density: Array, x: Any, kijs: Any) -> tuple[Array, Array, Array]:
        """The same; and the matrix of n ∂(μᵢ/RT)/∂nⱼ at fixed T and volume."""
        n = len(self.pure)
        found = self.read(_potentials_and_slopes, n + 1 + n * n, T, density, x, kijs)
        return found[:n] / (R * T), found[n], found[n + 1 :].reshape(n, n, *found.shape[1:]) / (R * T)

    def thermal(self, T: Array, density: Array, x: Any, kijs: Any = ()) -> Array:
        """The residual Helmholtz energy over RT, its first two derivatives by ln T, and that of Z. All at fixed kᵢⱼ."""
        helmholtz, entropy, cv, Z, dP_dT = self.read(_thermal, 5, T, density, x, kijs)
        a = helmholtz / (R * T)
        a_T = -entropy / R - a
        return np.array([a, a_T, -cv / R - a_T, dP_dT / (density * R) - Z])

    @np.errstate(all="ignore")
    def packing(self, T: Array, P: Array, x: Any, kijs: Any = (), *, from_dense: bool) -> Array:
        """η as it is reached from the dense side, or from the thin side; NaN if that phase ends before P."""
        T, P, *others = np.broadcast_arrays(T, P, *x, *kijs)
        x, kijs, critical = others[: len(self.pure)], others[len(self.pure) :], self.critical_packing
        b = self.b(x)
        ideal = b * P / (R * T)

        def isotherms(eta: Array, which: Array) -> tuple[Array, Array]:
            return self.compressibility(T[which], eta / b[which], [one[which] for one in x], [k[which] for k in kijs])

        start = self.rough_liquid(T, x) if from_dense else thin_start(ideal, critical)
        return packing_from(start, isotherms, ideal, critical)


def _isotherm(state: Any, lib: Any) -> list[float]:
    return [state.compressibility(), state.dp_drho() / lib.J]


def _potentials(state: Any, lib: Any) -> list[float]:
    return [*(state.chemical_potential(lib.RESIDUAL) / lib.J).tolist(), state.compressibility(lib.RESIDUAL)]


def _potentials_and_slopes(state: Any, lib: Any) -> list[float]:
    return [*_potentials(state, lib), *(state.n_dmu_dni(lib.RESIDUAL) / lib.J).ravel().tolist()]


def _thermal(state: Any, lib: Any) -> list[float]:
    return [
        state.molar_helmholtz_energy(lib.RESIDUAL) / lib.J,
        state.molar_entropy(lib.RESIDUAL) / lib.J_PER_K,
        state.molar_isochoric_heat_capacity(lib.RESIDUAL) / lib.J_PER_K,
        state.compressibility(),
        state.dp_dt() * lib.K / lib.PA,
    ]


def second_virial(parameters: Parameters, T: Array) -> Array:
    lib, equation = library(), _in_feos((parameters,))
    found = [equation.second_virial_coefficient(one * lib.K) * lib.PER_M3 if one > 0 else np.nan for one in T.tolist()]
    return np.array(found)
