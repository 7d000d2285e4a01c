"""A property of a liquid of two fluids against T and x1: its equation, and a saved fit of it as a predictor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from workbench import models
from workbench.equilibrium.multicomponent import Blend
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of
from workbench.fluids.blends import Composition
from workbench.models.liquid_mixtures import LiquidRule, additive, mixture_property, pure_liquid
from workbench.phases import VAPOUR, side_of
from workbench.predictors.pair import Pair
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States
from workbench.predictors.states import Substance, where_possible
from workbench.predictors.validity import what_it_is, within_fitted_rows
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.regression.propagation import standard_uncertainty
from workbench.results import FitResult, LiquidMixture, PureLiquid, fitted_rows, values_of

Values = Mapping[str, Any]

_STEP = 1e-30  # imaginary, so that a derivative is exact to rounding
_X_STEP = 1e-5  # real, since the parameters' step is imaginary
_ONE_ISOTHERM = 1.0  # K: a fit of rows that span less says nothing of other temperatures
COMPRESSED = 5e5  # Pa: so much changes a liquid's density by about 0.05 %
PARTIAL_VOLUMES = ("partial_volume1", "partial_volume2")


def excess_name(quantity: str) -> str:
    """That of the difference from the mole-fraction average."""
    return "excess_volume" if quantity in ("density", "excess_volume") else f"{quantity}_excess"


def excess_unit(quantity: str) -> Unit:
    """Its customary unit, which is per mole."""
    return QUANTITIES["excess_volume" if quantity == "density" else quantity].unit()


@dataclass(frozen=True)
class LiquidEquation:
    """A rule, with all that it needs but the values of its parameters."""

    rule: LiquidRule
    quantity: str
    per_mass: bool
    fluids: Sequence[Fluid]
    mixture: LiquidMixture

    @cached_property
    def known(self) -> dict[str, Any]:
        """As `mixture_property` takes it, in plain values."""

        def plain(ends: list[PureLiquid], is_viscosity: bool) -> list[dict[str, Any]]:
            return [
                {"T": end.T, "values": end.values, "parameter": f"pure{i}", "is_viscosity": is_viscosity}
                for i, end in enumerate(ends, 1)
            ]

        return {
            "T_ref": self.mixture.T_ref,
            "M": [fluid.M for fluid in self.fluids],
            "ends": plain(self.mixture.pure, self.quantity.endswith("viscosity")),
            "per_mass": self.per_mass,
            "is_density": self.quantity == "density",
            "is_additive": self.rule.is_additive,
            "is_kinematic": bool(self.mixture.pure_densities),
            "density_ends": plain(self.mixture.pure_densities, False),
            "excess_volume": self.mixture.excess_volume,
        }

    @np.errstate(all="ignore")
    def __call__(self, values: Values, T: Array, x1: Array) -> Array:
        return np.asarray(mixture_property(x1, T, self.rule.function, values, self.known) + 0 * T)

    def pure(self, values: Values, T: Array) -> list[Array]:
        return [pure_liquid(T, end, values, self.mixture.T_ref) for end in self.known["ends"]]

    def additive(self, y: Array, x1: Array | float) -> Array:
        return np.asarray(additive(y, x1, self.known))

    def excess_of(self, y: Array, values: Values, T: Array, x1: Array) -> Array:
        """Of any values of the property: VE, or the difference from the mole-fraction average."""
        if not (pure := self.pure(values, T)):
            return self.additive(y, x1)
        return self.additive(y, x1) - x1 * self.additive(pure[0], 1.0) - (1 - x1) * self.additive(pure[1], 0.0)

    def calculate(self, name: str, values: Values, T: Array, x1: Array) -> Array:
        """The property, its excess, or a partial molar volume. From VE alone, that is the partial excess volume."""
        if name == self.quantity:
            return self(values, T, x1)
        if name not in PARTIAL_VOLUMES:
            return self.excess_of(self(values, T, x1), values, T, x1)
        below, own, above = (self.additive(self(values, T, x1 + step), x1 + step) for step in (-_X_STEP, 0, _X_STEP))
        towards = 1 - x1 if name == PARTIAL_VOLUMES[0] else -x1
        return np.asarray(own + towards * (above - below) / (2 * _X_STEP))

    def gradient(self, name: str, values: Values, T: Array, x1: Array) -> list[Array]:
        """By each parameter."""
        return [
            self.calculate(name, {**values, key: one + _STEP * 1j}, T, x1).imag / _STEP for key, one in values.items()
        ]

    @property
    def derived(self) -> list[str]:
        """What else it gives."""
        excess = [] if self.quantity == "excess_volume" else [excess_name(self.quantity)]
        return [*excess, *PARTIAL_VOLUMES] if self.quantity == "density" else excess


def equation_of(fit: FitResult) -> LiquidEquation:
    rule = models.named(fit.model).liquid_rule
    assert rule and fit.liquid_mixture
    return LiquidEquation(rule, fit.property, fit.units[fit.property].per_mass, fit.fluids, fit.liquid_mixture)


def with_uncertainty(fit: FitResult, name: str, T: Array, x1: Array) -> tuple[Array, Array]:
    """A fit's values and their standard uncertainties; NaN away from the temperature of a lone isotherm."""
    equation, values, fitted_T = equation_of(fit), values_of(fit), fitted_rows(fit)["T"]
    found = equation.calculate(name, values, T, x1).real
    if np.ptp(fitted_T) < _ONE_ISOTHERM:
        found = np.where(abs(T - fitted_T.mean()) <= _ONE_ISOTHERM, found, np.nan)
    found = where_possible(name, found) if name == fit.property else found
    uncertainty = standard_uncertainty(fit.covariance, equation.gradient(name, values, T, x1))
    return found, np.where(np.isnan(found), np.nan, uncertainty)


def covers(fit: FitResult, states: States) -> Array:
    """Whether each state is within the rows. The pure ends count as rows, unless they were fitted."""
    assert fit.liquid_mixture
    x1, points = states["x1"], fitted_rows(fit)
    is_known = [bool(end.T) for end in fit.liquid_mixture.pure] or [True, True]
    inside = (is_known[0] | (x1 <= points["x1"].max() + 1e-9)) & (is_known[1] | (x1 >= points["x1"].min() - 1e-9))
    usual_P = np.nan_to_num(points["P"].median(), nan=1e5) if "P" in points else 1e5
    inside &= ~(abs(states.get("P", np.nan * x1) - usual_P) > COMPRESSED)
    return np.asarray(inside & within_fitted_rows(fit, states, ["T"]))


class SavedLiquidMixture(Predictor):
    def __init__(self, fit: FitResult) -> None:
        self.fit, self.fits = fit, (fit,)
        self.name, self.label = fit.name, f"{fit.name}.json"
        self.source, self.range_label = f"fit {fit.name} ({fit.model})", "the fitted data"

    def properties(self, substance: Substance) -> list[str]:
        return [self.fit.property, *(["excess_volume"] if self.fit.property == "density" else [])]

    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        x1 = self._x1_of(substance, states)
        if name not in self.properties(substance) or side_of(phase or "") == VAPOUR:
            raise NotApplicable(what_it_is(self.fit))
        values = with_uncertainty(self.fit, name, states["T"], x1)[0]
        if per_mass != (name == self.fit.property and self.fit.units[name].per_mass):
            mass = Composition("", tuple(self.fit.fluids)).masses @ np.array([x1, 1 - x1])
            values = values * mass ** (QUANTITIES[name].mass_power * (1 if per_mass else -1))
        return Prediction(values, covers(self.fit, {**states, "x1": x1}))

    def _x1_of(self, substance: Substance, states: States) -> Array:
        """In the fit's order of the fluids."""
        fluids = substance.fluids if isinstance(substance, Composition) else [substance]
        places = [index_of(fluid, self.fit.fluids) for fluid in fluids]
        if None in places:
            raise NotApplicable(what_it_is(self.fit))
        if not isinstance(substance, Composition):
            return np.full(len(states["T"]), float(places == [0]))
        return np.asarray(substance.rows_of(states)[places.index(0)])

    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        raise NotApplicable(what_it_is(self.fit))

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        raise NotApplicable(what_it_is(self.fit))
