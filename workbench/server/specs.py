"""The spec that the user edits on the page. The browser sends it whole, and its files are the folder's."""

import hashlib
from typing import Any

import workbench as wb
from workbench import models
from workbench.data.dataset import Dataset
from workbench.equilibrium.multicomponent.pairs import differing_constants
from workbench.errors import InputError
from workbench.fluids import resolve_as_liquid
from workbench.models.completion import completed
from workbench.predictors.saved_correlation import correlation_of
from workbench.readers.sources import content_of
from workbench.regression.uncertainty import Progress
from workbench.results import Comparison, FitResult, is_of_pair
from workbench.server.folder import Folder
from workbench.spec import CompareSpec, FitSpec, ReadOptions, Spec

AnySpec = FitSpec | CompareSpec


def spec_from(sent: Any) -> AnySpec:
    """The browser sends the fields of a spec, and `task`. It keeps a fit's options while the task is to compare."""
    fields = dict(sent) if isinstance(sent, dict) else {}
    if fields.pop("task", "fit") == "compare":
        only_of_fits = FitSpec.model_fields.keys() - CompareSpec.model_fields.keys() | {"tolerance"}
        return CompareSpec.model_validate({name: value for name, value in fields.items() if name not in only_of_fits})
    return _for_the_page(FitSpec.model_validate({name: value for name, value in fields.items() if name != "pairs"}))


def _for_the_page(spec: FitSpec) -> FitSpec:
    if flags := spec.flags(["like", "per_isotherm"]):
        raise InputError(f"The page cannot repeat its {flags[0].partition('=')[0]}. Use its command.")
    return spec


def load(spec: Spec, folder: Folder) -> Dataset:
    reading = {name: value for name, value in spec.given().items() if name in ReadOptions.model_fields}
    reading["constants"] = [folder.constants(name) for name in spec.constants]
    return wb.load([folder.table(name) for name in spec.data], **reading)


def run(spec: AnySpec, folder: Folder, progress: Progress) -> FitResult | Comparison:
    data = load(spec, folder)
    others = {name: value for name, value in spec.given().items() if name not in (*ReadOptions.model_fields, "data")}
    if spec.baseline:
        others["baseline"] = models.named(spec.baseline).name  # and so no file outside the folder
    if isinstance(spec, FitSpec):
        others.pop("per_isotherm", None)
        return wb.fit(data, progress=progress, **others)
    others["model"] = [folder.fit(name) if name.endswith(".json") else models.named(name).name for name in spec.model]
    others["pairs"] = [folder.fit(name) for name in spec.pairs]
    return wb.compare(data, **others)


def spec_to_repeat(fit: FitResult, folder: Folder) -> FitSpec:
    """That which gives a saved fit again. It is an error if the files or the fluids' constants are not the same."""
    files = list(dict.fromkeys(name.partition("#")[0] for name in fit.spec.data))
    hashes = {hashlib.sha256(content_of(folder.table(name))[1]).hexdigest() for name in files}
    if hashes != {one.sha256 for one in fit.inputs}:
        raise InputError(f"{', '.join(files)} has changed since. Choose it as new data.")
    spec = _for_the_page(fit.spec.changed(data=files, name=fit.name))
    if not _has_its_constants(fit, load(spec, folder)):
        raise InputError("It was made with other constants than its files now give. Choose them as new data.")
    return spec


def _has_its_constants(fit: FitResult, data: Dataset) -> bool:
    """A file of constants may have been edited, and fluids that were made in Python are in no file."""
    if fit.liquid_mixture:
        return [fluid.M for fluid in data.ordered_as(fit.fluids).pair(as_liquids=True)] == [one.M for one in fit.fluids]
    model = models.named(fit.model)
    now = [completed(model, resolve_as_liquid(fluid.name, data.constants)) for fluid in fit.fluids]
    if is_of_pair(fit):
        return not any(differing_constants(model, *versions) for versions in zip(fit.fluids, now, strict=True))
    return correlation_of(fit).constants == correlation_of(fit.model_copy(update={"fluids": now})).constants
