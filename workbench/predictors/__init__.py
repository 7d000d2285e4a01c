"""Values of a model or of a saved fit at given states, with their uncertainties."""

import os
from pathlib import Path

from workbench import models
from workbench.models.model import Model
from workbench.results import FitResult, read_fit

ModelName = str | os.PathLike[str] | FitResult


def find(model: ModelName) -> Model | FitResult:
    """A model of the registry, or a saved fit."""
    if isinstance(model, str):
        is_path = model.casefold().endswith(".json") or Path(model).parent.name
        if not is_path:
            return models.named(model)
    return read_fit(model)
