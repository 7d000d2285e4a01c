"""What a model needs of each pure fluid beyond Tc, Pc and ω, found wherever the user has not given it."""

from dataclasses import replace

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import best_curve
from workbench.models.alpha import AlphaFunction
from workbench.models.cubic import Cubic
from workbench.models.model import Model
from workbench.quantities import Array

_POINTS = 25
_LOWEST_PRESSURE = 100.0  # Pa: below this, vapour pressures are poorly known, and would spoil the fit above
_HIGHEST_TR = 0.98  # nearer to Tc, a slight difference between the equation's critical point and ours would dominate
_MARGIN = 10.0  # K, around the rows


def completed(model: Model, fluid: Fluid, T: Array | None = None) -> Fluid:
    """The fluid with all that the model needs. `T` are the temperatures that it will serve for, if they are known."""
    if model.cubic and model.alpha and model.alpha.fit and getattr(fluid, model.alpha.attribute) is None:
        fluid = _with_alpha(model.cubic, model.alpha, fluid, T)
    if model.excess and fluid.vapour_pressure is None:
        curve = best_curve(fluid, T)
        fluid = _noted(replace(fluid, vapour_pressure=curve), f"vapour pressure from {curve.source}")
    if model.excess and model.excess.needs_sizes and fluid.r is None:
        fluid = _with_sizes(fluid)
    return fluid


def _noted(fluid: Fluid, note: str) -> Fluid:
    return replace(fluid, notes=(*fluid.notes, note))


def _with_alpha(cubic: Cubic, part: AlphaFunction, fluid: Fluid, served: Array | None) -> Fluid:
    """α fitted to the whole vapour-pressure curve, with more weight around the temperatures that it serves for."""
    curve = best_curve(fluid, served)
    hottest = min(curve.T_max, _HIGHEST_TR * fluid.Tc)
    fine = np.linspace(curve.T_min, hottest, 200)
    T = np.linspace(fine[np.argmax(curve(fine) > _LOWEST_PRESSURE)], hottest, _POINTS)
    weights = np.ones(_POINTS)
    if served is not None and served.min() < hottest:
        low, high = np.clip([served.min() - _MARGIN, served.max() + _MARGIN], curve.T_min, hottest)
        T, weights = np.r_[T, np.linspace(low, high, _POINTS)], np.r_[0.1 * weights, weights]

    wanted, slope = cubic.alpha_for(fluid, T, curve(T))
    usable = np.isfinite(wanted)
    if usable.sum() < _POINTS / 2:
        raise NotApplicable(f"The vapour pressure of {fluid.name} does not suit its Tc and Pc. Check --constants.")
    assert part.fit
    found = part.fit(T[usable] / fluid.Tc, wanted[usable], (weights * abs(slope))[usable])
    fluid = replace(fluid, **{part.attribute: found})  # type: ignore[arg-type]

    judged = T[-_POINTS:]
    miss = 100 * np.nanmean(abs(cubic.saturation(fluid, judged)[0] / curve(judged) - 1))
    span = f"{judged[0]:.0f} to {judged[-1]:.0f} K"
    return _noted(fluid, f"{part.title} fitted to the vapour pressure from {curve.source} (AAD {miss:.2f} % at {span})")


def _with_sizes(fluid: Fluid) -> Fluid:
    from thermo import unifac

    groups = unifac.UNIFAC_group_assignment_DDBST(fluid.cas, "UNIFAC") if fluid.cas else None
    if not groups:
        raise NotApplicable(
            f"UNIQUAC's r and q of {fluid.name} are not known. Give them with --constants, as uniquac_r and uniquac_q."
        )
    r, q = unifac.UNIFAC_RQ(groups)
    return _noted(replace(fluid, r=r, q=q), "r and q from its UNIFAC groups, as the thermo library has them")
