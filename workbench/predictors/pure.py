"""A pure fluid's properties, from a model or a saved fit."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of, index_of, name_of
from workbench.fluids.blends import Composition, columns_of
from workbench.models.completion import completed
from workbench.models.correlations.form import Form, PropertyFunction, Setting
from workbench.models.correlations.poles import beyond_poles
from workbench.models.model import Model
from workbench.phases import LIQUID, VAPOUR, is_saturated, side_of
from workbench.predictors import mixed
from workbench.predictors.paired import Paired
from workbench.predictors.saturation import States, known_saturation, saturation, sides
from workbench.predictors.trust import within_fitted_rows
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.regression.propagation import standard_uncertainty
from workbench.results import FitResult, fitted_rows, values_of

Substance = Fluid | Composition | str  # a name alone, if nothing is known of it
Candidate = Model | FitResult | Paired

_LOW_PRESSURE = 2e5  # Pa: up to here, pressure hardly changes a property
_ALIKE = 1.02  # a ratio of pressures


def states_of(rows: pd.DataFrame, units: Mapping[str, Unit], fluid: Substance) -> dict[str, Array]:
    """The rows' states, as `predict` takes them."""
    states = {name: rows[name].to_numpy() for name in ("T", "P") if name in rows}
    if isinstance(fluid, Composition):
        return states | {name: rows[name].to_numpy() for name in columns_of("z", len(fluid.fluids)) if name in rows}
    if "density" in rows:
        with suppress(NotApplicable):
            states["density"] = rows["density"].to_numpy() / (molar_mass(fluid) if units["density"].per_mass else 1)
    return states


def molar_mass(fluid: Substance) -> float:
    if isinstance(fluid, Composition) and fluid.fractions:
        return float(fluid.masses @ fluid.fractions)
    if not isinstance(fluid, Fluid):
        raise NotApplicable("To convert between mass and mole, name a known fluid with --fluids.")
    return constant_of(fluid, "M")


def form_of(fit: FitResult) -> Form:
    build = models.named(fit.model).form
    assert build
    return build(Setting(fit.property, fit.units, lambda: fit.fluids[0], fit.options, fit.phase))


def inputs_of(form: Form, rows: pd.DataFrame) -> dict[str, Array]:
    """The rows' T, and whatever else the form takes."""
    return {name: rows[name].to_numpy() for name in {"T", *form.inputs}}


def form_for(fit: FitResult, name: str) -> Form:
    """The fit's equation for a property. A virial equation of the density has one for B too."""
    form = form_of(fit)
    if name == "B" and form.second_virial:
        return form.second_virial
    if name != fit.property:
        raise NotApplicable(f"{fit.name} is a fit of {fit.property}, and gives no {name}.")
    return form


def curve(fit: FitResult, states: States, name: str | None = None) -> tuple[Array, Array]:
    """A fitted correlation and its standard uncertainty; NaN where it is impossible, or beyond a pole."""
    name = name or fit.property
    form, values = form_for(fit, name), values_of(fit)
    if missing := form.inputs.keys() - states.keys():
        raise NotApplicable(f"The formula of {fit.name} needs {missing.pop()}, which is not given.")
    gradient = [form.by_parameter(states, values, parameter) for parameter in values]
    calculated = possible(name, form(states, values))
    calculated[beyond_poles(form, values, fitted_rows(fit)["T"].to_numpy(), states["T"])] = np.nan
    return calculated, np.where(np.isnan(calculated), np.nan, standard_uncertainty(fit.covariance, gradient))


@np.errstate(all="ignore")
def predict(
    model: Candidate, name: str, fluid: Substance, states: States, per_mass: bool, phase: str | None = None
) -> tuple[Array, Array]:
    """A property in SI, and whether each state is in the model's range. A phase that does not exist has NaN."""
    phase = phase if QUANTITIES[name].needs_pressure else None
    if isinstance(fluid, Composition):
        if not isinstance(model, FitResult):
            values, inside = mixed.predict(model, name, fluid, states, phase)
            masses = fluid.masses @ fluid.rows_of(states) if per_mass else 1.0
            return possible(name, values * masses ** QUANTITIES[name].mass_power), inside
        fluid, name = fluid.name, "vapour_pressure" if name == "bubble_pressure" else name  # as it was fitted
    if isinstance(model, Paired):
        raise NotApplicable(f"--pair is for mixtures, and {name_of(fluid)} is none. Leave it out.")
    if isinstance(model, FitResult):
        states = _states_for(model, fluid, states, phase)
        values, inside = curve(model, states, name)[0], _within_data(model, name, states)
        if phase is None:
            values = np.where(_is_other_phase(model, name, states), np.nan, values)
    else:
        values, inside = _from_model(model, name, fluid, states, phase)
    return possible(name, values * _to_basis(model, name, fluid, per_mass)), inside


@np.errstate(all="ignore")
def uncertainty(
    fit: FitResult, name: str, fluid: Fluid | str, states: States, per_mass: bool, phase: str | None = None
) -> Array:
    """The standard uncertainty of what `predict` gives for a saved fit."""
    return curve(fit, _states_for(fit, fluid, states, phase), name)[1] * _to_basis(fit, name, fluid, per_mass)


def _to_basis(model: Model | FitResult, name: str, fluid: Fluid | str, per_mass: bool) -> float:
    """The factor from a model's own values to those per mass or per mole."""
    is_per_mass = isinstance(model, FitResult) and name == model.property and model.units[name].per_mass
    power = QUANTITIES[name].mass_power
    if per_mass == is_per_mass or not power:
        return 1.0
    return float(molar_mass(fluid) ** (power if per_mass else -power))


def possible(name: str, values: Array) -> Array:
    """A negative viscosity, say, is no value. Even reference equations give them, far outside their data."""
    is_possible = np.isfinite(values) & ((values >= 0) | (not QUANTITIES[name].positive))
    return np.where(is_possible, values, np.nan)


def _states_for(fit: FitResult, fluid: Fluid | str, states: States, phase: str | None) -> States:
    """The states as a fit's equation takes them, if it is a fit of this fluid and phase."""
    own = fit.fluids[0] if fit.fluids else fit.points["fluid"].iloc[0]
    if name_of(own) and name_of(fluid) and index_of(fluid, [own]) is None:
        raise NotApplicable(f"{fit.name} is a fit of {fit.property} for {name_of(own)}.")
    if phase and fit.phase and side_of(phase) != side_of(fit.phase):
        raise NotApplicable(f"{fit.name} is a fit of the {fit.phase}, and not of the {phase}.")
    if "density" in states and "density" in fit.units and fit.units["density"].per_mass:
        states = {**states, "density": states["density"] * molar_mass(fluid)}
    if is_saturated(phase) and isinstance(fluid, Fluid):
        states = {**states, "P": known_saturation(fluid, states)}
    return states


def _is_other_phase(fit: FitResult, name: str, states: States) -> Array:
    """Whether the real fluid is a vapour where the fit is of the liquid, or the reverse."""
    if not (fit.phase and fit.fluids and QUANTITIES[name].needs_pressure):
        return np.zeros(len(states["T"]), bool)
    return np.asarray(sides(fit.fluids[0], states) == (VAPOUR if side_of(fit.phase) == LIQUID else LIQUID))


def _within_data(fit: FitResult, name: str, states: States) -> Array:
    """A formula without P is held only to pressures not far from those of its rows."""
    inputs = ["T", *form_for(fit, name).inputs]
    inside = within_fitted_rows(fit, states, inputs)
    if not QUANTITIES[name].needs_pressure or "P" not in states or "P" in inputs:
        return inside
    fitted = fitted_rows(fit)
    lowest, highest = (fitted["P"].min(), fitted["P"].max()) if "P" in fitted else (0.0, 0.0)
    if is_saturated(fit.phase) and fit.fluids:
        lowest = highest = np.fmax(known_saturation(fit.fluids[0], {"T": states["T"]}), 0)
    is_liquid = side_of(fit.phase or "") == LIQUID
    if not is_liquid and (name == "density" or is_saturated(fit.phase)):  # these follow P closely
        return inside & ~(states["P"] > _ALIKE * highest) & ~(states["P"] < lowest / _ALIKE)
    return inside & ~(states["P"] > np.maximum(1.5 * highest, _LOW_PRESSURE))


def _from_model(model: Model, name: str, fluid: Fluid | str, states: States, phase: str | None) -> tuple[Array, Array]:
    if name not in model.predicts:
        cure = "Fit it first, and name the saved fit." if name in model.fits else "See `workbench list models`."
        raise NotApplicable(f"The model {model.name} gives no {name}. {cure}")
    if isinstance(fluid, str):
        raise NotApplicable(f"The model {model.name} needs a known fluid. Name it with --fluids.")
    predictor = _predictor(model, name, phase)
    fluid = completed(model, fluid)
    T = states["T"]
    if not QUANTITIES[name].needs_pressure:
        P = np.zeros_like(T)
    elif is_saturated(phase):
        T, P = saturation(model, fluid, states)
    else:
        P = states.get("P", np.full_like(T, np.nan)).copy()
        if (by_density := np.isnan(P)).any():
            P[by_density] = model.pressure(fluid, T[by_density], states["density"][by_density])
    inside = model.in_range(name, fluid, T, P) if model.in_range else np.ones(len(T), bool)
    return np.where(np.isnan(P), np.nan, predictor(fluid, T, P)), inside  # an ideal gas would need no P


def _predictor(model: Model, name: str, phase: str | None) -> PropertyFunction:
    if phase is None:
        return model.predicts[name]
    if model.in_phase:
        offered = model.in_phase(phase)
    elif side_of(phase) == VAPOUR:
        offered = model.predicts
    else:
        offered = {}
    if name not in offered:
        raise NotApplicable(f"The model {model.name} is for gases, and gives no {phase}.")
    return offered[name]
