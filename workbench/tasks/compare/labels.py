"""What compared models are called. A label also says what to give --model or --pair to repeat the comparison."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from workbench.predictors import ModelName
from workbench.predictors.predictor import Predictor
from workbench.results import FitResult


def labelled(
    asked: ModelName | Iterable[ModelName] | None, find: Callable[[ModelName], Predictor]
) -> dict[str, Predictor]:
    """What is named twice counts once. Saved fits of one name are told apart by their paths."""
    sources = [asked] if isinstance(asked, str | os.PathLike | FitResult) else list(asked or ())
    predictors = [find(source) for source in sources]
    labels = [predictor.label for predictor in predictors]
    by_label = {}
    for number, (source, predictor) in enumerate(zip(sources, predictors, strict=True), 1):
        has_namesake = predictor.fits and labels.count(predictor.label) > 1
        by_label[_path_of(source, number) if has_namesake else predictor.label] = predictor
    return by_label


def _path_of(source: ModelName, number: int) -> str:
    """It always has a folder. For a fit that came from no file, its number stands in."""
    if isinstance(source, FitResult):
        return f"{number}/{source.name}.json"
    path = Path(source)
    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return f"{path.parent.as_posix()}/{path.name}"
