"""All that the user has chosen on the page. The browser holds it, and sends it whole with each request."""

import hashlib
from typing import Any, Literal

from pydantic import BaseModel

import workbench as wb
from workbench import models
from workbench.data.dataset import AnyData, fluid_of
from workbench.equilibrium.multicomponent.pairs import differing_constants
from workbench.errors import InputError
from workbench.models.completion import completed
from workbench.predictors.pure import form_of
from workbench.readers.sources import content_of
from workbench.regression.uncertainty import Progress
from workbench.results import EQUILIBRIUM, Comparison, FitResult, Options
from workbench.server.folder import Folder

_READING_FLAGS = ("fluids", "constants", "T", "P", "sheet", "decimal", "phase")  # besides --column


class Recipe(BaseModel, extra="forbid"):
    """The names are those of the command's flags."""

    files: list[str]
    columns: dict[str, str] = {}
    fluids: str | None = None
    constants: str | None = None
    T: str | None = None
    P: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    phase: str | None = None
    task: Literal["fit", "compare"] = "fit"
    property: str | None = None
    models: list[str] = []
    pairs: list[str] = []
    options: Options = Options()
    name: str | None = None

    def load(self, folder: Folder) -> AnyData:
        reading = self.model_dump(include={"columns", *_READING_FLAGS})
        reading["constants"] = folder.table(self.constants) if self.constants else None
        return wb.load([folder.table(name) for name in self.files], **reading)

    def run(self, folder: Folder, progress: Progress) -> FitResult | Comparison:
        data, common = self.load(folder), self.model_dump(include={"property", "name"})
        if self.task == "fit":
            options = self.options.model_dump(exclude_defaults=True)
            return wb.fit(data, self.models, progress=progress, **common, **options)
        named = [folder.fit(name) if name.endswith(".json") else models.named(name).name for name in self.models]
        return wb.compare(data, named, pairs=list(map(folder.fit, self.pairs)), force=self.options.force, **common)


def recipe_of(fit: FitResult, folder: Folder) -> Recipe:
    """That which gives a saved fit again. It is an error if the files or the fluids' constants are not the same."""
    files = list(dict.fromkeys(one.name.partition("#")[0] for one in fit.inputs))
    hashes = {hashlib.sha256(content_of(folder.table(name))[1]).hexdigest() for name in files}
    if hashes != {one.sha256 for one in fit.inputs}:
        raise InputError(f"{', '.join(files)} has changed since. Choose it as new data.")
    quantity = None if fit.property == EQUILIBRIUM else fit.property
    reading = _reading_of(fit)
    recipe = Recipe(files=files, models=[fit.model], property=quantity, options=fit.options, name=fit.name, **reading)
    if not _has_its_constants(fit, recipe.load(folder)):
        raise InputError("It was made with other constants than its files now give. Choose them as new data.")
    return recipe


def _reading_of(fit: FitResult) -> dict[str, Any]:
    """The fields of a recipe that say how the fit's files were read."""
    if fit.previous:  # it has that fit's constants and units
        raise InputError("The page cannot repeat its --like. Use its command.")
    reading: dict[str, Any] = {"columns": {}}
    for flag, _, value in (text.removeprefix("--").partition("=") for text in fit.read_with):
        if flag == "column":
            header, _, meaning = value.rpartition("=")
            reading["columns"][header] = meaning
        elif flag in _READING_FLAGS and flag not in reading:
            reading[flag] = value
        else:
            raise InputError(f"The page cannot repeat its --{flag}. Use its command.")
    return reading


def _has_its_constants(fit: FitResult, data: AnyData) -> bool:
    """A file of constants may have been edited, and fluids that were made in Python are in no file."""
    model = models.named(fit.model)
    now = [completed(model, fluid_of(data, fluid.name)) for fluid in fit.fluids]
    if fit.property == EQUILIBRIUM:
        return not any(differing_constants(model, *versions) for versions in zip(fit.fluids, now, strict=True))
    return form_of(fit).constants == form_of(fit.model_copy(update={"fluids": now})).constants
