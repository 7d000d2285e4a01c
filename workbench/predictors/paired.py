"""Models of several fluids: a model with its parameters for each pair, as `--pair` or `--k12` gives them."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from workbench.equilibrium.multicomponent import Blend
from workbench.equilibrium.multicomponent.pairs import require_one_model
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of
from workbench.models.equations_of_state import coolprop
from workbench.models.model import Model
from workbench.predictors.trust import within_fitted_rows
from workbench.quantities import Array
from workbench.results import FitResult, Notice, read_fit

Saved = FitResult | str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Paired:
    name: str
    build: Callable[[Sequence[Fluid]], Blend]
    fits: tuple[FitResult, ...] = ()
    _built: dict[tuple[Fluid, ...], Blend] = field(default_factory=dict)

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        if (key := tuple(fluids)) not in self._built:
            self._built[key] = self.build(fluids)
        return self._built[key]

    @property
    def warnings(self) -> list[Notice]:
        """Of the blends that have been made."""
        return [notice for blend in self._built.values() for notice in blend.warnings]

    def covers(self, fluids: Sequence[Fluid], T: Array) -> Array:
        """Whether each T lies within the rows of every pair of these fluids."""
        used = [fit for fit in self.fits if all(index_of(fluid, fluids) is not None for fluid in fit.fluids)]
        return np.all([np.ones(len(T), bool), *(within_fitted_rows(fit, {"T": T}, ["T"]) for fit in used)], axis=0)


def from_fits(pairs: Saved | Iterable[Saved]) -> Paired:
    fits = tuple(map(read_fit, [pairs] if isinstance(pairs, str | os.PathLike | FitResult) else pairs))
    require_one_model(fits)
    return Paired(f"{fits[0].model} with your pairs", lambda fluids: Blend.from_fits(fits, fluids), fits)


def with_k12(model: Model, k12: float) -> Paired:
    def build(fluids: Sequence[Fluid]) -> Blend:
        if len(fluids) != 2:
            raise InputError("--k12 is for two fluids. For more, give a saved fit of each pair with --pair.")
        return Blend(fluids, model.name, {(fluids[0], fluids[1]): {"k12": k12}})

    return Paired(model.name, build)


def blend_for(model: Model | Paired, fluids: Sequence[Fluid]) -> Blend:
    """A model without pairs gives one only if it has parameters of its own."""
    return model.blend(fluids) if isinstance(model, Paired) else Blend(fluids, model.name)


def is_covered(model: Model | Paired, fluids: Sequence[Fluid], T: Array) -> Array:
    """Without fits, the range is that in which the equation of at least one fluid holds."""
    if isinstance(model, Paired):
        return model.covers(fluids, T)
    return np.any([coolprop.in_range("density", fluid, T, np.zeros_like(T)) for fluid in fluids], axis=0)
