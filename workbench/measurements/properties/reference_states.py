"""The zero of enthalpy and entropy, which each table and each model chooses for itself."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.blends import Composition
from workbench.phases import SATURATED_LIQUID
from workbench.predictors.predictor import Predictor
from workbench.predictors.states import Substance, molar_mass
from workbench.quantities import ATM, Array, R

OWN, CONSTANT = "own", "constant"
# Of R Tc for h, and of R for s. An older table of the same zero is this near to a modern one.
_ALIKE = 0.05
_SAME = 0.001  # two zeros this near are one


class Convention(NamedTuple):
    """The saturated liquid at T, or else at P, has these values per kilogram."""

    T: float
    P: float
    enthalpy: float
    entropy: float
    words: str


CONVENTIONS = {
    "IIR": Convention(273.15, np.nan, 200e3, 1e3, "IIR's: the saturated liquid has 200 kJ/kg and 1 kJ/(kg K) at 0 °C"),
    "ASHRAE": Convention(233.15, np.nan, 0, 0, "ASHRAE's: the saturated liquid at −40 °C"),
    "NBP": Convention(np.nan, ATM, 0, 0, "the saturated liquid at the normal boiling point"),
}


class ReferenceState(NamedTuple):
    name: str  # a key of CONVENTIONS, OWN or CONSTANT
    offset: float  # to add to the model's values


class ReferenceStates:
    """For one file's enthalpies or entropies of one fluid. `differences` gives a model's data − calculated."""

    def __init__(
        self, quantity: str, fluid: Substance, per_mass: bool, differences: Callable[[Predictor], Array]
    ) -> None:
        self.quantity, self.fluid, self.per_mass, self.differences = quantity, fluid, per_mass, differences

    def of(self, model: Predictor, referee: Predictor) -> ReferenceState:
        """The table's convention is judged by the referee, since a rough model may miss by more than two differ."""
        typical = self._typical(model)
        is_named = isinstance(self.fluid, Fluid) or (isinstance(self.fluid, Composition) and self.fluid.fractions)
        if model.fits or not is_named:
            return ReferenceState(OWN, 0.0) if abs(typical) <= self._tolerance() else self._constant(model)
        judge = referee if np.isfinite(self._typical(referee)) else model
        convention = self._nearest_convention(judge)
        offset = self._offset(model, convention) if convention else np.nan
        is_own = abs(typical) <= self._tolerance()
        if is_own and not abs(typical - offset) < abs(typical):
            is_same = abs(offset) <= _SAME / _ALIKE * self._tolerance()
            return ReferenceState(convention if convention and is_same else OWN, 0.0)
        return ReferenceState(convention, offset) if convention and np.isfinite(offset) else self._constant(model)

    def _typical(self, model: Predictor) -> float:
        """The median of data − calculated, which one misprint does not move."""
        differences = self.differences(model)
        known = differences[np.isfinite(differences)]
        return float(np.median(known)) if known.size else np.nan

    def _constant(self, model: Predictor) -> ReferenceState:
        """One value alone would always be met, so it gets no value."""
        return ReferenceState(
            CONSTANT, self._typical(model) if np.isfinite(self.differences(model)).sum() > 1 else np.nan
        )

    def _nearest_convention(self, judge: Predictor) -> str | None:
        typical = self._typical(judge)
        misses = {name: abs(typical - self._offset(judge, name)) for name in CONVENTIONS}
        # The judge's own zero may be the table's, and only by chance near a convention.
        limit = min(self._tolerance(), abs(typical) + _SAME / _ALIKE * self._tolerance())
        return min((name for name, miss in misses.items() if miss <= limit), key=misses.__getitem__, default=None)

    def _offset(self, model: Predictor, name: str) -> float:
        """What brings a model to a convention; NaN if it has no saturated liquid there."""
        convention = CONVENTIONS[name]
        defined = "entropy" if self.quantity == "entropy" else "enthalpy"  # the internal energy moves with h
        state = {"T": np.array([convention.T]), "P": np.array([convention.P])}
        with suppress(NotApplicable):
            wanted = getattr(convention, defined) * (1 if self.per_mass else molar_mass(self.fluid))
            return float(wanted - model.predict(defined, self.fluid, state, self.per_mass, SATURATED_LIQUID)[0][0])
        return np.nan

    def _tolerance(self) -> float:
        if isinstance(self.fluid, str):
            return np.inf  # only a saved fit applies, and nothing says that its zero is another
        if isinstance(self.fluid, Composition) and not self.fluid.fractions:
            return 0.0  # no convention names a mixture's zero
        molar = _ALIKE * R * (1 if self.quantity == "entropy" else self.fluid.Tc)
        return molar / molar_mass(self.fluid) if self.per_mass else molar


def in_words(name: str) -> str:
    if name == CONSTANT:
        return "none that the model knows, so one constant is removed for the whole table"
    return "the model's own" if name == OWN else CONVENTIONS[name].words
