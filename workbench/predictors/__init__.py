"""Values of a model or of a saved fit at given states. `predictor` has the interface, and `find` gives one."""

import os
from collections.abc import Iterable
from pathlib import Path

from workbench import models
from workbench.predictors.liquid_mixture import SavedLiquidMixture
from workbench.predictors.named_model import NamedModel
from workbench.predictors.predictor import Predictor
from workbench.predictors.saved_correlation import SavedCorrelation
from workbench.predictors.saved_equation import SavedEquation
from workbench.predictors.saved_pairs import SavedPair, SavedPairs
from workbench.results import FitResult, is_of_pair, read_fit

Saved = FitResult | str | os.PathLike[str]
#: A model's name, a fit, or the path of a saved one.
ModelName = Saved


def find(model: ModelName) -> Predictor:
    is_name = isinstance(model, str) and not model.casefold().endswith(".json") and not Path(model).parent.name
    return NamedModel(models.named(str(model))) if is_name else of_fit(model)


def of_fit(saved: Saved) -> Predictor:
    fit = read_fit(saved)
    if fit.liquid_mixture:
        return SavedLiquidMixture(fit)
    if fit.fitted_constants:
        return SavedEquation(fit)
    return SavedPair(fit) if is_of_pair(fit) else SavedCorrelation(fit)


def of_pairs(pairs: Saved | Iterable[Saved]) -> Predictor:
    return SavedPairs(
        [read_fit(saved) for saved in ([pairs] if isinstance(pairs, str | os.PathLike | FitResult) else pairs)]
    )
