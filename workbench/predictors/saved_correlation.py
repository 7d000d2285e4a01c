"""A saved fit of one fluid's property, as a predictor."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench import models
from workbench.equilibrium.multicomponent import Blend
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of, name_of
from workbench.fluids.blends import Composition
from workbench.models.correlations.correlation import Correlation, Setting
from workbench.models.correlations.poles import beyond_poles
from workbench.models.equations_of_state.fluid_parameters import as_correlation
from workbench.phases import LIQUID, VAPOUR, is_saturated, side_of
from workbench.predictors.pair import Pair
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States, known_saturation, sides
from workbench.predictors.states import Substance, molar_mass, where_possible
from workbench.predictors.validity import what_it_is, within_fitted_rows
from workbench.quantities import QUANTITIES, Array
from workbench.regression.propagation import standard_uncertainty
from workbench.results import FitResult, fitted_rows, values_of

_LOW_PRESSURE = 2e5  # Pa: up to here, pressure hardly changes a property
_ALIKE = 1.02  # a ratio of pressures


class SavedCorrelation(Predictor):
    def __init__(self, fit: FitResult) -> None:
        self.fit, self.fits, self.phase = fit, (fit,), fit.phase
        self.name, self.label = fit.name, f"{fit.name}.json"
        self.source, self.range_label = f"fit {fit.name} ({fit.model})", "the fitted data"

    def properties(self, substance: Substance) -> list[str]:
        return [self.fit.property]

    @np.errstate(all="ignore")
    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        phase = phase if QUANTITIES[name].needs_pressure else None
        if isinstance(substance, Composition):  # it was fitted as if it were one fluid
            substance, name = substance.name, "vapour_pressure" if name == "bubble_pressure" else name
        states = _states_for(self.fit, substance, states, phase)
        values, inside = curve(self.fit, states, name)[0], _within_data(self.fit, name, states)
        if phase is None:
            values = np.where(_is_other_phase(self.fit, name, states), np.nan, values)
        return Prediction(where_possible(name, values * self._to_basis(name, substance, per_mass)), inside)

    @np.errstate(all="ignore")
    def uncertainty(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Array | None:
        if isinstance(substance, Composition):
            return None
        own = curve(self.fit, _states_for(self.fit, substance, states, phase), name)[1]
        return own * self._to_basis(name, substance, per_mass)

    def derivative_by_T(self, name: str, states: States) -> Array:
        return correlation_for(self.fit, name).by_temperature(states, values_of(self.fit))

    def is_per_mass(self, name: str) -> bool:
        return name == self.fit.property and self.fit.units[name].per_mass

    def _to_basis(self, name: str, fluid: Fluid | str, per_mass: bool) -> float:
        """The factor from the fit's own values to those per mass or per mole."""
        power = QUANTITIES[name].mass_power
        if per_mass == self.is_per_mass(name) or not power:
            return 1.0
        return float(molar_mass(fluid) ** (power if per_mass else -power))

    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        raise NotApplicable(what_it_is(self.fit))

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        raise NotApplicable(f"{what_it_is(self.fit)} Give a fit of each pair of the fluids.")


def correlation_of(fit: FitResult) -> Correlation:
    model = models.named(fit.model)
    if fit.fitted_constants and model.fluid_parameters and model.in_phase:
        unit = QUANTITIES[fit.property].si_unit(fit.units[fit.property].per_mass)
        return as_correlation(model.fluid_parameters, model.in_phase, fit.fluids[0], fit.property, fit.phase, unit)
    assert model.form
    return model.form(Setting(fit.property, fit.units, lambda: fit.fluids[0], fit.options, fit.phase))


def inputs_of(correlation: Correlation, rows: pd.DataFrame) -> dict[str, Array]:
    """The rows' T, and whatever else the correlation takes."""
    return {name: rows[name].to_numpy() for name in {"T", *correlation.inputs}}


def correlation_for(fit: FitResult, name: str) -> Correlation:
    """The fit's equation for a property. A virial equation of the density has one for B too."""
    correlation = correlation_of(fit)
    if name == "B" and correlation.second_virial:
        return correlation.second_virial
    if name != fit.property:
        raise NotApplicable(f"{fit.name} is a fit of {fit.property}, and gives no {name}.")
    return correlation


def curve(fit: FitResult, states: States, name: str | None = None) -> tuple[Array, Array]:
    """A fitted correlation and its standard uncertainty; NaN where it is impossible, or beyond a pole."""
    name = name or fit.property
    correlation, values = correlation_for(fit, name), values_of(fit)
    if missing := correlation.inputs.keys() - states.keys():
        raise NotApplicable(f"The formula of {fit.name} needs {missing.pop()}, which is not given.")
    gradient = [correlation.by_parameter(states, values, parameter) for parameter in values]
    calculated = where_possible(name, correlation(states, values))
    if not fit.fitted_constants:  # an equation of state has none
        calculated[beyond_poles(correlation, values, fitted_rows(fit)["T"].to_numpy(), states["T"])] = np.nan
    return calculated, np.where(np.isnan(calculated), np.nan, standard_uncertainty(fit.covariance, gradient))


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
    inputs = ["T", *correlation_for(fit, name).inputs]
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
