"""Saved fits of pairs of fluids, as a predictor: one fit, or one for each pair of a blend."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.equilibrium.multicomponent import Blend
from workbench.equilibrium.multicomponent.pairs import require_one_model
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of, name_of
from workbench.fluids.blends import Composition
from workbench.predictors import blend_properties
from workbench.predictors.pair import Pair, pair_of
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States
from workbench.predictors.states import Substance, from_molar
from workbench.predictors.validity import what_it_is, within_fitted_rows
from workbench.quantities import QUANTITIES, Array
from workbench.results import FitResult, Notice


class SavedPairs(Predictor):
    """As `--pair` gives them."""

    def __init__(self, fits: Sequence[FitResult]) -> None:
        require_one_model(fits)
        self.fits = tuple(fits)
        self.name = self.label = f"{fits[0].model} with your pairs"
        self.source = f"{fits[0].model}, with the fits {', '.join(fit.name for fit in fits)}"
        self.range_label = "a pair's fitted data"
        self._blends: dict[tuple[Fluid, ...], Blend] = {}

    def remarks(self, name: str, substance: Substance | None) -> list[Notice]:
        """Of the blends that have been made."""
        return [notice for blend in self._blends.values() for notice in blend.warnings]

    def properties(self, substance: Substance) -> list[str]:
        return list(blend_properties.THERMAL)

    @np.errstate(all="ignore")
    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        if not isinstance(substance, Composition):
            raise NotApplicable(self._not_for_one_fluid(name_of(substance)))
        phase = phase if QUANTITIES[name].needs_pressure else None
        molar = blend_properties.predict(self, name, substance, states, phase)
        return Prediction(from_molar(name, molar.values, substance, states, per_mass), molar.in_range)

    def _not_for_one_fluid(self, fluid: str) -> str:
        return f"--pair is for mixtures, and {fluid} is none. Leave it out."

    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        for fit in self._fits_of(fluids):
            return replace(pair_of(fit), is_reversed=index_of(fluids[0], fit.fluids) == 1)
        raise NotApplicable(" ".join(map(what_it_is, self.fits)))

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        if (key := tuple(fluids)) not in self._blends:
            self._blends[key] = Blend.from_fits(self.fits, fluids)
        return self._blends[key]

    def blend_in_range(self, fluids: Sequence[Fluid], T: Array) -> Array:
        """Whether each T lies within the rows of every pair of these fluids."""
        within_each = [within_fitted_rows(fit, {"T": T}, ["T"]) for fit in self._fits_of(fluids)]
        return np.all([np.ones(len(T), bool), *within_each], axis=0)

    def _fits_of(self, fluids: Sequence[Fluid]) -> list[FitResult]:
        return [fit for fit in self.fits if all(index_of(fluid, fluids) is not None for fluid in fit.fluids)]


class SavedPair(SavedPairs):
    """One fit, as `--model` gives it. Its equilibrium comes from the solver that fitted it."""

    is_binary_model = True

    def __init__(self, fit: FitResult) -> None:
        super().__init__([fit])
        self.name, self.label = fit.name, f"{fit.name}.json"
        self.source, self.range_label = f"fit {fit.name} ({fit.model})", "the fitted data"

    def _not_for_one_fluid(self, fluid: str) -> str:
        return what_it_is(self.fits[0])
