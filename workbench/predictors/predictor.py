"""The Predictor: a model with values for its parameters, and perhaps their covariance and a range.

A model by its name, a saved fit and a set of fitted pairs are all one. `compare` and `table` know nothing else of them.
Whatever a predictor cannot give, it refuses with `NotApplicable`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from workbench.equilibrium.multicomponent import Blend
from workbench.fluids import Fluid
from workbench.predictors.pair import Pair
from workbench.predictors.saturation import States, known_saturation
from workbench.predictors.states import Substance
from workbench.quantities import Array
from workbench.results import FitResult, Notice


class Prediction(NamedTuple):
    values: Array
    in_range: Array


class Predictor(ABC):
    name: str  # in messages
    label: str  # in a ranking
    source: str  # in the head of a table of its values
    range_label: str  # completes "outside the range of"
    fits: tuple[FitResult, ...] = ()  # those that it rests on
    phase: str | None = None  # if it is of one phase only
    is_for_gases = False  # whether it takes any mixture for a gas
    is_binary_model = False  # whether its equilibrium of two fluids comes from `pair`, and not from `blend`
    k12_not_given = False  # whether it has a k12 that nobody gave

    @property
    def fluids(self) -> list[Fluid]:
        """The fluids of its fits, with the constants that its parameters hold for."""
        return [fluid for fit in self.fits for fluid in fit.fluids]

    def with_k12(self, k12: float) -> "Predictor":
        """With this k12, if it lacks one. Else as it is."""
        return self

    def remarks(self, name: str, substance: Substance | None) -> Iterable[Notice]:
        """What a user must know of its values of this property."""
        return ()

    def remarks_on_pair(self) -> Iterable[Notice]:
        """The same for what `pair` gives."""
        return ()

    # A property of one fluid, or of a mixture of one composition

    @abstractmethod
    def properties(self, substance: Substance) -> list[str]:
        """The properties that `predict` gives."""

    @abstractmethod
    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        """A property in SI. A phase that does not exist has NaN."""

    def uncertainty(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Array | None:
        """The standard uncertainty of those values, if it is known."""
        return None

    def derivative_by_T(self, name: str, states: States) -> Array | None:
        """A property's derivative by T, if it is known."""
        return None

    def is_per_mass(self, name: str) -> bool | None:
        """Whether it was fitted per mass; None if it gives values per mass and per mole alike."""
        return None

    def vapour_pressure(self, fluid: Fluid) -> Callable[[Array], Array]:
        """T → the pressure of its saturated phases: its own vapour pressure, or else the known one."""
        if "vapour_pressure" in self.properties(fluid):
            return lambda T: self.predict("vapour_pressure", fluid, {"T": T}, per_mass=False).values
        return lambda T: known_saturation(fluid, {"T": T})

    # Phase equilibrium

    @abstractmethod
    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        """Its model of these two fluids."""

    @abstractmethod
    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        """Its model of any number of fluids."""

    def blend_in_range(self, fluids: Sequence[Fluid], T: Array) -> Array:
        """Whether each T is in the range of that blend."""
        return np.ones(len(T), bool)
