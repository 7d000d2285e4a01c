"""A saved fit of a pure fluid's parameters in an equation of state, as a predictor. It gives every property."""

from collections.abc import Sequence

import numpy as np

from workbench import models
from workbench.equilibrium.multicomponent import Blend
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of, name_of
from workbench.fluids.blends import Composition
from workbench.predictors.named_model import NamedModel
from workbench.predictors.pair import Pair
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States
from workbench.predictors.states import Substance
from workbench.predictors.validity import within_fitted_rows
from workbench.quantities import Array
from workbench.regression.propagation import standard_uncertainty
from workbench.results import FitResult, values_of


class SavedEquation(Predictor):
    def __init__(self, fit: FitResult) -> None:
        self.fit, self.fits = fit, (fit,)
        self.name, self.label = fit.name, f"{fit.name}.json"
        self.source, self.range_label = f"fit {fit.name} ({fit.model})", "the fitted data"
        self._named = NamedModel(models.named(fit.model))
        assert self._named.model.fluid_parameters
        self._parameters = self._named.model.fluid_parameters

    def _own(self, substance: Substance) -> Fluid:
        """Its fluid, if that is the one that is asked for."""
        fluid = self.fit.fluids[0]
        if isinstance(substance, Composition) or (name_of(substance) and index_of(substance, [fluid]) is None):
            raise self._only_for_its_fluid()
        return self._parameters.put_into(fluid, values_of(self.fit))

    def _only_for_its_fluid(self) -> NotApplicable:
        return NotApplicable(
            f"{self.name} is a fit of pure {self.fit.fluids[0].name}. For a mixture, give it with --constants, and "
            f"name --model {self.fit.model}."
        )

    def properties(self, substance: Substance) -> list[str]:
        return self._named.properties(self.fit.fluids[0])

    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        values = self._named.predict(name, self._own(substance), states, per_mass, phase).values
        return Prediction(values, within_fitted_rows(self.fit, states, ["T"]))

    def uncertainty(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Array | None:
        """Only of a property that was fitted. Of any other, the model's own error is far larger, and is not known."""
        if name not in self.fit.statistics.deviations:
            return None

        def values(fluid: Fluid) -> Array:
            return self._named.predict(name, fluid, states, per_mass, phase).values

        gradient = self._parameters.gradient(values, self._own(substance), values_of(self.fit))
        return np.asarray(standard_uncertainty(self.fit.covariance, gradient))

    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        raise self._only_for_its_fluid()

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        raise self._only_for_its_fluid()
