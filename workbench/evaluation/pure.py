"""A pure fluid's properties, from a model or a saved fit."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.errors import NotApplicable
from workbench.evaluation.trust import spread, within_fitted_rows
from workbench.fluids import Fluid, constant_of, index_of, name_of
from workbench.models.completion import completed
from workbench.models.form import Form, Setting
from workbench.models.model import Model
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.results import FitResult, values_of

States = Mapping[str, Array]  # T, and P or a molar density, in SI
_LOW_PRESSURE = 2e5  # Pa: up to here, pressure hardly changes a property


def states_of(rows: pd.DataFrame, units: Mapping[str, Unit], fluid: Fluid | str) -> dict[str, Array]:
    """The rows' states, as `predict` takes them."""
    states = {name: rows[name].to_numpy() for name in ("T", "P") if name in rows}
    if "density" in rows:
        with suppress(NotApplicable):
            states["density"] = rows["density"].to_numpy() / (molar_mass(fluid) if units["density"].per_mass else 1)
    return states


def molar_mass(fluid: Fluid | str) -> float:
    if isinstance(fluid, str):
        raise NotApplicable("To convert between mass and mole, name a known fluid with --fluids.")
    return constant_of(fluid, "M")


def form_of(fit: FitResult) -> Form:
    build = models.named(fit.model).form
    assert build
    return build(Setting(fit.property, fit.units, lambda: fit.fluids[0], fit.options))


def curve(fit: FitResult, states: States) -> tuple[Array, Array]:
    """A fitted correlation and its standard uncertainty."""
    form, values = form_of(fit), values_of(fit)
    if missing := form.inputs.keys() - states.keys():
        raise NotApplicable(f"The formula of {fit.name} needs {missing.pop()}, which is not given.")
    gradient = [form.by_parameter(states, values, name) for name in values]
    return form(states, values), spread(fit.covariance, gradient)


@np.errstate(all="ignore")
def predict(
    model: Model | FitResult, name: str, fluid: Fluid | str, states: States, per_mass: bool
) -> tuple[Array, Array]:
    """A property in SI, and whether each state is in the model's range."""
    if isinstance(model, FitResult):
        values, inside = _from_fit(model, name, fluid, states)
        is_per_mass = model.units[name].per_mass
    else:
        values, inside = _from_model(model, name, fluid, states)
        is_per_mass = False
    if per_mass != is_per_mass and (power := QUANTITIES[name].mass_power):
        values = values * molar_mass(fluid) ** (power if per_mass else -power)
    # A negative viscosity, say, is no value. Even reference equations give them, far outside their data.
    is_possible = np.isfinite(values) & ((values >= 0) | (not QUANTITIES[name].positive))
    return np.where(is_possible, values, np.nan), inside


def _from_fit(fit: FitResult, name: str, fluid: Fluid | str, states: States) -> tuple[Array, Array]:
    own = fit.fluids[0] if fit.fluids else fit.points["fluid"].iloc[0]
    is_other_fluid = name_of(own) and name_of(fluid) and index_of(fluid, [own]) is None
    if name != fit.property or is_other_fluid:
        raise NotApplicable(f"{fit.name} is a fit of {fit.property} for {name_of(own) or 'one fluid'}.")
    if "density" in states and "density" in fit.units and fit.units["density"].per_mass:
        states = {**states, "density": states["density"] * molar_mass(fluid)}
    return curve(fit, states)[0], _within_data(fit, states)


def _within_data(fit: FitResult, states: States) -> Array:
    """A formula without P is held only to pressures not far above those of its rows."""
    inputs = ["T", *form_of(fit).inputs]
    inside = within_fitted_rows(fit, states, inputs)
    if QUANTITIES[fit.property].needs_pressure and "P" in states and "P" not in inputs:
        fitted = fit.points[fit.points["role"] == "fitted"]
        highest = fitted["P"].max() if "P" in fitted else 0.0
        inside &= ~(states["P"] > max(1.5 * highest, _LOW_PRESSURE))
    return inside


def _from_model(model: Model, name: str, fluid: Fluid | str, states: States) -> tuple[Array, Array]:
    if name not in model.predicts:
        cure = "Fit it first, and name the saved fit." if name in model.fits else "See `workbench list models`."
        raise NotApplicable(f"The model {model.name} gives no {name}. {cure}")
    if isinstance(fluid, str):
        raise NotApplicable(f"The model {model.name} needs a known fluid. Name it with --fluids.")
    T = states["T"]
    fluid = completed(model, fluid)
    P = states.get("P", np.full_like(T, np.nan)) if QUANTITIES[name].needs_pressure else np.zeros_like(T)
    if (by_density := np.isnan(P)).any():
        P = P.copy()
        P[by_density] = model.pressure(fluid, T[by_density], states["density"][by_density])
    inside = model.in_range(name, fluid, T, P) if model.in_range else np.ones(len(T), bool)
    return model.predicts[name](fluid, T, P), inside
