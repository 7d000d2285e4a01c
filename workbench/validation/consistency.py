"""Checks of equilibrium data that need a fitted model."""

from contextlib import suppress

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.models.estimates import reference_vapour_pressure
from workbench.quantities import Array
from workbench.results import Check
from workbench.validation.deviations import percent

_PRESSURE_LIMIT, _Y_LIMIT = 1.0, 0.01  # percent, and mole fraction


def _reference(fluid: Fluid, T: Array) -> Array:
    with suppress(NotApplicable):
        return reference_vapour_pressure(fluid, T)
    return np.full_like(T, np.nan)


def pure_ends(fluids: list[Fluid], T: Array, P: Array, x1: Array) -> Check:
    """The rows of pure fluid against the reference vapour pressures."""
    worst = {}
    for fluid, is_pure in zip(fluids, (x1 == 1, x1 == 0), strict=True):
        if is_pure.any() and np.isfinite(miss := percent(P[is_pure], _reference(fluid, T[is_pure]))).any():
            worst[fluid.name] = miss[np.nanargmax(abs(miss))]
    name = "Pure ends against the vapour pressure"
    if not worst:
        return Check(name=name, verdict="no data", detail="No row of a pure fluid with a known vapour pressure.")
    detail = ", ".join(f"{fluid} {miss:+.2f} %" for fluid, miss in worst.items())
    passed = max(map(abs, worst.values())) <= _PRESSURE_LIMIT
    return Check(name=name, verdict="pass" if passed else "fail", detail=f"At worst {detail}; the limit is 1 %.")


def pressure_and_vapour(P: Array, P_model: Array, y1: Array, y1_model: Array) -> Check:
    """Van Ness's test: a model obeys Gibbs-Duhem, so data that it follows in both P and y do too."""
    name, usable = "Mean deviations in P and y", np.isfinite(y1) & np.isfinite(P_model)
    if not usable.any():
        return Check(name=name, verdict="no data", detail="No vapour compositions.")
    in_P, in_y = abs(percent(P_model, P)[usable]).mean(), abs(y1_model - y1)[usable].mean()
    passed = in_P < _PRESSURE_LIMIT and in_y < _Y_LIMIT
    detail = f"{in_P:.2f} % and {in_y:.4f} at given T and x, against 1 % and 0.01."
    detail += "" if passed else " The model may be at fault as well as the data."
    return Check(name=name, verdict="pass" if passed else "inconclusive", detail=detail)


def vapour_pressure_errors(cubic: Cubic, fluids: list[Fluid], T: Array, pure: tuple[Array, Array, Array]) -> Array:
    """ln(model/true) of each fluid's vapour pressure at T, or 0 where unknown.

    The truth is the reference equation, or failing that the data's own `pure` rows: their T, P, and the x1.
    """
    errors = []
    for fluid, end in zip(fluids, (1, 0), strict=True):
        nodes = np.linspace(T.min(), T.max(), 9)
        truth = _reference(fluid, nodes)
        if np.isnan(truth).all() and (own := pure[2] == end).any():
            order = np.argsort(pure[0][own])
            nodes, truth = pure[0][own][order], pure[1][own][order]
        errors.append(np.interp(T, nodes, np.nan_to_num(np.log(cubic.saturation(fluid, nodes)[0] / truth))))
    return np.array(errors)
