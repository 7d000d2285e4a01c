"""What a model needs of each pure fluid beyond Tc, Pc and ω, found wherever the user has not given it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.fluid import PC_SAFT, AlphaOrigin, bare_of, require_critical_constants, with_alpha_origins
from workbench.fluids.uniquac_sizes import sizes_of
from workbench.fluids.vapour_pressures import best_curve
from workbench.models.alpha import twu_fault
from workbench.models.equations_of_state import coolprop
from workbench.models.equations_of_state.pc_saft.properties import with_its_critical_point
from workbench.models.equations_of_state.pc_saft.published import published
from workbench.models.equations_of_state.volume_shift import shift_of
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import FitResult, Notice, fitted_rows, values_of

_POINTS = 25
_LOWEST_PRESSURE = 100.0  # Pa: below this, vapour pressures are poorly known, and would spoil the fit above
_HIGHEST_TR = 0.98  # nearer to Tc, a slight difference between the equation's critical point and ours would dominate
_MARGIN = 10.0  # K, around the rows


def completed(model: Model, fluid: Fluid, T: Array | None = None) -> Fluid:
    """The fluid with all that the model needs. `T` are the temperatures that it will serve for, if they are known."""
    if not model.excess:
        require_critical_constants(fluid, model.name)
    if model.alpha and model.alpha.fit:
        fluid = _without_foreign_alpha(model, fluid)
        if getattr(fluid, model.alpha.attribute) is None:
            fluid = _with_alpha(model, fluid, T)
    if model.is_shifted and fluid.volume_shift is not None:
        _require_own_shift(model, fluid)
    if model.is_pc_saft and fluid.pc_saft is None:
        fluid = _with_published_pc_saft(fluid)
    if model.is_multifluid:
        source = coolprop.source_of(fluid)
        fluid = _noted(fluid, f"CoolProp's reference equation ({source}), in which no other constant counts")
    if model.excess and fluid.vapour_pressure is None and fluid.has_critical_constants:
        curve = best_curve(fluid, T)
        fluid = _noted(replace(fluid, vapour_pressure=curve), f"vapour pressure from {curve.source}")
    if model.excess and model.excess.needs_sizes and fluid.r is None:
        fluid = _with_sizes(fluid)
    return fluid


def stated_shift(model: Model, fluid: Fluid) -> Iterator[Notice]:
    """The volume shift that a model takes for a fluid, if it has one."""
    if model.cubic and model.is_shifted:
        words = shift_of(model.cubic, completed(model, fluid))[1]
        yield Notice(code="assumed", message=f"{model.name} takes for {fluid.name} {words}.")


def further_constants(model: Model, fluid: Fluid) -> dict[str, tuple[float, str]]:
    """A completed fluid's volume shift or PC-SAFT parameters, if the model has those. Each is in SI, with its unit."""
    if model.cubic and model.is_shifted:
        return {"volume_shift": (shift_of(model.cubic, fluid)[0], "m3/mol")}
    values = fluid.pc_saft if model.is_pc_saft and fluid.pc_saft else ()
    return {name: (value, PC_SAFT[name][0]) for name, value in zip(PC_SAFT, values, strict=False)}


def _noted(fluid: Fluid, note: str) -> Fluid:
    return fluid if note in fluid.notes else replace(fluid, notes=(*fluid.notes, note))


def _with_origin(model: Model, fluid: Fluid, fitted_to: Any, how: str) -> Fluid:
    """The fluid with a record and a note of how it got this model's α."""
    assert model.alpha
    note = f"{model.alpha.title} for {model.base_name} {how}"
    origin = AlphaOrigin(model.alpha.attribute, model.base_name, fitted_to, note)
    others = [other for other in fluid.origins.alphas if other.attribute != origin.attribute]
    return _noted(with_alpha_origins(fluid, [*others, origin]), note)


def _alpha_origin(model: Model, fluid: Fluid) -> AlphaOrigin | None:
    """Of the α function that the model uses. Parameters that the user typed have none."""
    attribute = model.alpha.attribute if model.alpha else None
    return next((origin for origin in fluid.origins.alphas if origin.attribute == attribute), None)


def _without_foreign_alpha(model: Model, fluid: Fluid) -> Fluid:
    """An α of another cubic is dropped, to be fitted anew. The user's own fit is never dropped, so it is refused."""
    assert model.alpha
    origin = _alpha_origin(model, fluid)
    if origin is None or origin.cubic == model.base_name:
        return fluid
    if origin.fitted_to == "user's rows":
        needed = f"{model.base_name}+{model.alpha.name}"
        raise NotApplicable(
            f"{fluid.name} has {origin.note}, which does not hold for {needed}. "
            f"Fit its vapour pressures with --model {needed}, and give that fit with --constants."
        )
    fluid = with_alpha_origins(fluid, [other for other in fluid.origins.alphas if other != origin])
    notes = tuple(note for note in fluid.notes if note != origin.note)
    return replace(fluid, notes=notes, **{origin.attribute: None})  # type: ignore[arg-type]


def is_found_by_us(model: Model, fluid: Fluid) -> bool:
    """Whether the fluid's α, or for an activity model its vapour pressure, was not the user's own."""
    if model.alpha:
        origin = _alpha_origin(model, fluid)
        return origin is not None and origin.cubic == model.base_name and origin.fitted_to != "user's rows"
    return not (fluid.vapour_pressure and fluid.vapour_pressure.origin == "user")


def with_fitted_values(model: Model, fit: FitResult) -> Fluid:
    """The fluid of a fit of its α, or of its parameters in an equation of state, with those and no others."""
    values, bare = values_of(fit), with_alpha_origins(replace(bare_of(fit.fluids[0]), notes=()), ())
    T, miss = fitted_rows(fit).dropna(subset=fit.property)["T"], fit.statistics.deviations[fit.property].aad_percent
    how = f"taken from the saved fit {fit.name} (AAD {miss:.2f} % at {T.min():.0f} to {T.max():.0f} K)"
    if fit.fitted_constants and model.fluid_parameters:
        fluid = model.fluid_parameters.put_into(bare, values)
    else:
        assert model.alpha
        fluid = replace(bare, **{model.alpha.attribute: tuple(values.values())})  # type: ignore[arg-type]
    if model.is_pc_saft:  # a new fluid gets critical constants, without which no mixture can be named
        return _noted(fluid if fluid.has_critical_constants else with_its_critical_point(fluid), f"{model.title} {how}")
    return _with_origin(model, fluid, "user's rows", how)


def doubts_of_given(model: Model, fluid: Fluid, T: Array) -> Iterator[Notice]:
    """Of what the user gave for a fluid: what is unsound, what this model has no use for, and what falls short of T."""
    if model.alpha and model.alpha.attribute == "twu":
        yield from unsound_twu(fluid)
    in_use = _alpha_origin(model, fluid)
    for origin in fluid.origins.alphas:
        if origin.fitted_to == "user's rows" and origin != in_use:
            yield Notice(code="skipped", message=f"{fluid.name} has {origin.note}, but {model.name} does not use it.")
    curve = fluid.vapour_pressure
    if curve and curve.origin == "user" and not model.excess:
        what = f"The vapour pressure of {fluid.name} from {curve.source}"
        if in_use is None or in_use.fitted_to != "user's equation":
            yield Notice(code="skipped", message=f"{what} is not used: {model.name} fits no α to it here.")
        elif np.isnan(curve(T[fluid.Tc > T])).any():
            span = f"{curve.T_min:.0f} to {curve.T_max:.0f} K"
            yield Notice(code="extrapolated", message=f"{what} covers {span}, and α is extrapolated beyond.")


def unsound_twu(fluid: Fluid) -> Iterator[Notice]:
    if fluid.twu and (fault := twu_fault(*fluid.twu)):
        message = f"Twu's α of {fluid.name} {fault}, so the cubic may behave unphysically. Check L, M and N."
        yield Notice(code="doubtful-constants", message=message)


def _with_alpha(model: Model, fluid: Fluid, served: Array | None) -> Fluid:
    """α fitted to the whole vapour-pressure curve, with more weight around the temperatures that it serves for."""
    cubic, part = model.cubic, model.alpha
    assert cubic and part and part.fit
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
    found = part.fit(T[usable] / fluid.Tc, wanted[usable], (weights * abs(slope))[usable])
    fluid = replace(fluid, **{part.attribute: found})  # type: ignore[arg-type]

    judged = T[-_POINTS:]
    miss = 100 * np.nanmean(abs(cubic.saturation(fluid, judged)[0] / curve(judged) - 1))
    span = f"{judged[0]:.0f} to {judged[-1]:.0f} K"
    how = f"fitted to the vapour pressure from {curve.source} (AAD {miss:.2f} % at {span})"
    return _with_origin(model, fluid, "user's equation" if curve.origin == "user" else "library", how)


def _require_own_shift(model: Model, fluid: Fluid) -> None:
    """One that was fitted together with an α holds only for that cubic."""
    for origin in fluid.origins.alphas:
        if origin.fitted_to == "user's rows" and origin.cubic != model.base_name:
            raise NotApplicable(
                f"The volume shift of {fluid.name} was fitted for {origin.cubic}, and does not hold for {model.name}. "
                f"Fit it again with --model {model.base_name}+twu+volume-shift, or leave it out of --constants."
            )


def has_pc_saft(fluid: Fluid) -> bool:
    return fluid.pc_saft is not None or fluid.cas in published()


def _with_published_pc_saft(fluid: Fluid) -> Fluid:
    if not has_pc_saft(fluid):
        raise NotApplicable(
            f"The PC-SAFT parameters of {fluid.name} are not known. Fit them with `workbench fit vapour-pressure.csv "
            "density.csv --model pc-saft`, or pc-saft+2b if it forms hydrogen bonds. Then give that fit with "
            "--constants."
        )
    parameters, paper = published()[fluid.cas or ""]
    return _noted(replace(fluid, pc_saft=parameters), f"PC-SAFT parameters from {paper}")


def _with_sizes(fluid: Fluid) -> Fluid:
    sizes = sizes_of(fluid.cas) if fluid.cas else None
    if sizes is None:
        raise NotApplicable(
            f"UNIQUAC's r and q of {fluid.name} are not known. Give them with --constants, as uniquac_r and uniquac_q."
        )
    return _noted(replace(fluid, r=sizes.r, q=sizes.q), f"r and q from {sizes.source}")
