"""Checks of equilibrium data that need a fitted model."""

from collections.abc import Sequence

import numpy as np

from workbench.data.deviations import percent
from workbench.equilibrium.interface import Coordinates, MixtureModel
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.quantities import Array
from workbench.results import Check

_PRESSURE_LIMIT, _Y_LIMIT = 1.0, 0.01  # percent, and mole fraction
HIGHEST_PRESSURE = 1.05e6  # Pa, just above 10 atm: up to here, a second virial coefficient describes a vapour
_ASSOCIATING = {"7664-39-3", "10102-44-0", "10544-72-6", "64-18-6", "64-19-7", "79-09-4"}  # HF, NO₂, N₂O₄, C₁-C₃ acids


def associates(fluid: Fluid) -> bool:
    """Whether its vapour forms dimers or chains, and so is far from ideal even at low pressure."""
    return fluid.cas in _ASSOCIATING or fluid.name.lower().endswith(" acid")


def pure_ends(fluids: Sequence[Fluid], measured: Coordinates) -> Check:
    """The rows of pure fluid against the reference vapour pressures."""
    T, P, x1, _ = measured
    worst = {}
    for fluid, is_pure in zip(fluids, (x1 == 1, x1 == 0), strict=True):
        if is_pure.any() and np.isfinite(miss := percent(P[is_pure], known_vapour_pressure(fluid, T[is_pure]))).any():
            worst[fluid.name] = miss[np.nanargmax(abs(miss))]
    name = "Pure ends against the vapour pressure"
    if not worst:
        return Check(name=name, verdict="no data", detail="No row of a pure fluid with a known vapour pressure.")
    detail = ", ".join(f"{fluid} {miss:+.2f} %" for fluid, miss in worst.items())
    passed = max(map(abs, worst.values())) <= _PRESSURE_LIMIT
    return Check(name=name, verdict="pass" if passed else "fail", detail=f"At worst {detail}; the limit is 1 %.")


def pressure_and_vapour(measured: Coordinates, bubble: Coordinates, is_fitted: Array) -> Check:
    """A model obeys Gibbs-Duhem, so data that it follows in both P and y do too."""
    name, usable = "Mean deviations in P and y", is_fitted & np.isfinite(measured.y1) & np.isfinite(bubble.P)
    if not usable.any():
        return Check(name=name, verdict="no data", detail="No vapour compositions.")
    in_P, in_y = abs(percent(bubble.P, measured.P)[usable]).mean(), abs(bubble.y1 - measured.y1)[usable].mean()
    passed = in_P < _PRESSURE_LIMIT and in_y < _Y_LIMIT
    detail = f"{in_P:.2f} % and {in_y:.4f} at given T and x, against 1 % and 0.01."
    detail += "" if passed else " The model may be at fault as well as the data."
    return Check(name=name, verdict="pass" if passed else "inconclusive", detail=detail)


def vapour_pressure_errors(model: MixtureModel, T: Array, measured: Coordinates) -> Array:
    """ln(model/true) of each fluid's vapour pressure at T, or 0 where unknown.

    The truth is the reference equation, or failing that the pure rows among those `measured`.
    """
    errors = []
    for i, (fluid, end) in enumerate(zip(model.fluids, (1, 0), strict=True)):
        nodes = np.linspace(T.min(), T.max(), 9)
        truth = known_vapour_pressure(fluid, nodes)
        if np.isnan(truth).all() and (own := measured.x1 == end).any():
            order = np.argsort(measured.T[own])
            nodes, truth = measured.T[own][order], measured.P[own][order]
        errors.append(np.interp(T, nodes, np.nan_to_num(np.log(model.saturation_pressure(i, nodes) / truth))))
    return np.array(errors)
