"""What the fit of a pure fluid's PC-SAFT parameters needs: where to start, and quick derivatives."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from workbench.fluids.fluid import ANGSTROM, PC_SAFT, Fluid
from workbench.models.equations_of_state.fluid_parameters import Anchors, FluidParameters
from workbench.models.equations_of_state.pc_saft.equation import (
    DENSEST,
    Parameters,
    covolume,
    critical_point,
    library,
    saturation,
)
from workbench.phases import LIQUID, SATURATED_LIQUID
from workbench.quantities import Array, R, Values

_SIGMA, _EPSILON = 3.6 * ANGSTROM, 250.0  # of a typical fluid, which is then scaled to the rows
_SEGMENTS = (0.6, 1.0, 1.5, 2.2, 3.2, 4.5, 6.5, 10.0, 16.0)
_SITES = ((0.03, 3000.0), (0.003, 2600.0), (0.3, 2000.0), (0.03, 1200.0))  # κ_AB and ε_AB/k, from alcohols to amines
_OF_SITES = {"kappa_ab": (1e-6, 10.0), "epsilon_k_ab": (100.0, 1e4)}  # bounds, far wider than any fluid needs
_REDUCED_T = np.linspace(0.25, 0.99, 16)
_SURELY_VAPOUR, _SURELY_LIQUID = 0.05, 0.2  # η
#: The properties and phases that FeOs differentiates by the parameters, with the factor from its units to SI.
_IN_FEOS = {
    ("vapour_pressure", None): ("vapor_pressure_derivatives", 1.0),
    ("density", LIQUID): ("liquid_density_derivatives", 1e3),
    ("density", SATURATED_LIQUID): ("equilibrium_liquid_density_derivatives", 1e3),
    ("latent_heat", None): ("enthalpy_of_vaporization_derivatives", 1.0),
}


@dataclass(frozen=True)
class Association:
    """The part that gives a fitted fluid its sites."""

    name: str
    title: str
    citation: str


def fluid_parameters(associates: bool) -> FluidParameters:
    units = {name: unit for name, (unit, _, _) in list(PC_SAFT.items())[: 5 if associates else 3]}

    def as_attributes(values: Mapping[str, float]) -> dict[str, Any]:
        return {"pc_saft": tuple(values[name] for name in units)}

    starts = partial(_starts, _SITES if associates else ((),))
    bounds = _OF_SITES if associates else {}
    return FluidParameters(units, as_attributes, starts, True, bounds, _with_slopes, _critical_point)


def _critical_point(fluid: Fluid) -> tuple[float, float]:
    return critical_point(fluid.pc_saft)[:2]


def _starts(sites: Sequence[Parameters], fluid: Fluid, anchors: Anchors) -> list[list[dict[str, float]]]:
    """Typical fluids of several lengths, each scaled to pass through the middle of the vapour pressures."""
    T, P = 1 / np.median(1 / anchors.T), np.exp(np.median(np.log(anchors.P)))
    return [
        [dict(zip(PC_SAFT, _scaled((m, _SIGMA, _EPSILON, *own), T, P, anchors), strict=False)) for m in _SEGMENTS]
        for own in sites
    ]


@cache
def _saturation_line(parameters: Parameters) -> tuple[Array, Array, Array]:
    T = _REDUCED_T * critical_point(parameters).T
    P, liquid, _ = saturation(parameters, T)
    return T[P > 0], P[P > 0], liquid[P > 0]


def _scaled(typical: Parameters, T: float, P: float, anchors: Anchors) -> Parameters:
    """All temperatures go with the energies, and all volumes with σ³. So P/(ρRT) of the liquid says how hot it is."""
    (own_T, own_P, own_density), density = _saturation_line(typical), anchors.liquid_density
    wanted, own = (P / (density * R * T), own_P / (own_density * R * own_T)) if density else (P / T, own_P / own_T)
    alike_T = 1 / np.interp(np.log(wanted), np.log(own), 1 / own_T)
    hotter = float(max(T / alike_T, anchors.T.max() / own_T[-1]))  # so that every row is below its critical point
    larger = float(np.interp(alike_T, own_T, own_density) / density) ** (1 / 3) if density else 1.0
    return tuple(value * factor for value, factor in zip(typical, (1, larger, hotter, 1, hotter), strict=False))


@cache
def _owner_of_the_threads() -> int:
    return os.getpid()


def _with_slopes(
    name: str, phase: str | None, states: Mapping[str, Array], values: Mapping[str, Values]
) -> tuple[Array, Array] | None:
    """None if FeOs does not have them, or if it is in doubt whether some liquid is the real one.

    It calculates them on threads, for which a process that was forked after their start would wait for ever.
    """
    if (name, phase) not in _IN_FEOS or _owner_of_the_threads() != os.getpid():
        return None
    inputs, names = [states[one] for one in ("T", "P") if one in states], list(PC_SAFT)[: len(values)]
    every = np.array(np.broadcast_arrays(*inputs, *(values[one] for one in names)), float)
    at, parameters = np.split(every.reshape(len(every), -1), [len(inputs)])
    low, high = np.array([PC_SAFT[one][1:] for one in names]).T[..., None]
    if not (np.isfinite(at).all() and (low < parameters).all() and (parameters < high).all()):
        return None

    feos, (function, to_si) = library().feos, _IN_FEOS[name, phase]
    (m, sigma, epsilon_k, *association), one = parameters, np.ones(parameters.shape[1])
    kind = feos.EquationOfStateAD.PcSaftFull if association else feos.EquationOfStateAD.PcSaftNonAssoc
    columns = [m, sigma / ANGSTROM, epsilon_k, 0 * one, *([*association, one, one] if association else [])]  # no dipole
    found, slopes, ok = getattr(feos.Property, function)(kind, names, np.column_stack(columns), at.T.copy())
    if name == "density":  # where there is no liquid, FeOs gives the vapour
        eta = to_si * found * covolume(tuple(parameters))
        ok &= eta > _SURELY_VAPOUR
        if (ok & ((eta < _SURELY_LIQUID) | (eta > DENSEST))).any():
            return None
    found[~ok], slopes[~ok] = np.nan, 0
    slopes[:, names.index("sigma")] /= ANGSTROM
    return to_si * found.reshape(every.shape[1:]), to_si * slopes.reshape(*every.shape[1:], len(names))
