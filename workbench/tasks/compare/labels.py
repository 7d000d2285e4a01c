"""What compared models are called. A label also says what to give --model or --pair to repeat the comparison."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from workbench.models.model import Model
from workbench.predictors import ModelName
from workbench.results import FitResult

Found = TypeVar("Found", bound=Model | FitResult)


def labelled(asked: ModelName | Iterable[ModelName] | None, find: Callable[[ModelName], Found]) -> dict[str, Found]:
    """What is named twice counts once. Saved fits of one name are told apart by their paths."""
    sources = [asked] if isinstance(asked, str | os.PathLike | FitResult) else list(asked or ())
    found = [find(source) for source in sources]
    names = [f"{one.name}.json" if isinstance(one, FitResult) else one.name for one in found]
    by_label = {}
    for number, (source, one, name) in enumerate(zip(sources, found, names, strict=True), 1):
        has_namesake = isinstance(one, FitResult) and names.count(name) > 1
        by_label[_path_of(source, number) if has_namesake else name] = one
    return by_label


def _path_of(source: ModelName, number: int) -> str:
    """It always has a folder. For a fit that came from no file, its number stands in."""
    if isinstance(source, FitResult):
        return f"{number}/{source.name}.json"
    path = Path(source)
    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return f"{path.parent.as_posix()}/{path.name}"
