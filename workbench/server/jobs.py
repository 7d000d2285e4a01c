"""What the worker does for the page. Each job returns plain data or a result, and writes nothing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import workbench as wb
from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.rows import evenly
from workbench.errors import InputError, WorkbenchError
from workbench.figures.chart import Chart
from workbench.fluids import index_of
from workbench.measurements import is_liquid_mixture, properties_in, subject_of
from workbench.models.mixing import QUADRATIC
from workbench.models.model import Model
from workbench.regression.uncertainty import Progress
from workbench.report import drawn, main_charts
from workbench.report.data_page import holds, known_fluids
from workbench.report.drawing import Look, Spot
from workbench.report.inline import embedded
from workbench.report.saving import Report
from workbench.report.wording import fluid_line
from workbench.results import Comparison, FitResult, is_of_pair, read_fit
from workbench.server import specs
from workbench.server.columns import Listed, columns_of
from workbench.server.folder import Folder
from workbench.server.specs import AnySpec
from workbench.spec import FitSpec
from workbench.tasks.fit.offers import models_to_fit

_TRIAL_ROWS = 12  # of each fluid, to see which models give values
_MOST_PICTURES = 6
_NARROWEST_FIGURE, _PIXELS_PER_INCH, _WIDE_SCREEN = 3.6, 96, 760

Picture = tuple[Chart, str, list[Spot]]


@dataclass
class Preview:
    """How the files were read, as far as they could be; and what can be done with them."""

    holds: str = ""
    columns: list[Listed] = field(default_factory=list)
    fluids: list[str] = field(default_factory=list)
    properties: list[str] = field(default_factory=list)
    is_binary: bool = False
    warnings: list[str] = field(default_factory=list)
    models: dict[str, str] = field(default_factory=dict)  # name → title
    pairs: list[str] = field(default_factory=list)
    error: str = ""


def read(folder: Folder, spec: AnySpec, _: Progress) -> Preview:
    paths, found = [folder.table(name) for name in spec.data], Preview()
    data = None
    try:
        data = specs.load(spec, folder)
        found.holds, found.is_binary = f"{holds(data)}.", subject_of(data) == "pair"
        found.properties = data.properties if subject_of(data) in ("pure fluid", "mixture properties") else []
        if is_liquid_mixture(data):
            found.properties, found.is_binary = properties_in(data.rows), False
        found.fluids = list(map(fluid_line, known_fluids(data)))
        found.warnings = [notice.message for notice in wb.check(data)]
        if isinstance(spec, FitSpec):
            found.models = {model.name: _title(model) for model in models_to_fit(data, spec.property)}
        else:
            _offer_to_compare(found, data, folder, spec)
    except WorkbenchError as error:
        found.error = error.message
    found.columns = columns_of(paths, spec, data)
    return found


def _title(model: Model) -> str:
    if model.is_activity_model:
        return f"{model.title}, with {model.vapour.title}"
    return model.title if model.rule is QUADRATIC else f"{model.title}, {model.rule.title}"


def _offer_to_compare(found: Preview, data: Dataset, folder: Folder, spec: AnySpec) -> None:
    """The models that give values for some of the rows, and the saved fits of these fluids."""
    for name, fit in _fits_of_these_fluids(data, folder):
        if is_of_pair(fit) and subject_of(data) == "multicomponent equilibrium":
            found.pairs.append(name)
        elif (is_of_pair(fit)) == found.is_binary and (found.is_binary or fit.property in found.properties):
            found.models[name] = f"your fit of {fit.model}"
    parts = data.rows.groupby("fluid").indices.values() if "fluid" in data.rows else [data.rows.index.to_numpy()]
    some = data.rows.iloc[sorted(i for part in parts for i in part[evenly(len(part), _TRIAL_ROWS)])]
    try:
        trial = wb.compare(replace(data, rows=some.reset_index(drop=True)), property=spec.property, force=True)
    except InputError:
        if not found.models and not found.pairs:
            raise
    else:
        found.models |= {score.model: models.named(score.model).title for score in trial.comparisons}


def _fits_of_these_fluids(data: Dataset, folder: Folder) -> Iterator[tuple[str, FitResult]]:
    for name in folder.fits():
        with suppress(InputError):
            fit = read_fit(folder.fit(name))
            if not data.fluids or all(index_of(fluid, data.fluids) is not None for fluid in fit.fluids):
                yield name, fit


def reopen(folder: Folder, fit: FitResult, _: Progress) -> FitSpec:
    return specs.spec_to_repeat(fit, folder)


def run(folder: Folder, spec: AnySpec, pixels: int, progress: Progress) -> tuple[FitResult | Comparison, list[Picture]]:
    result = specs.run(spec, folder, progress)
    return result, pictures(result, pixels, progress)


def pictures(result: FitResult | Comparison, pixels: int, _: Progress) -> list[Picture]:
    """The main figures, for a page that is so many pixels wide."""
    width = None if pixels >= _WIDE_SCREEN else max(pixels / _PIXELS_PER_INCH, _NARROWEST_FIGURE)
    found = []
    for chart in main_charts(result)[:_MOST_PICTURES]:
        address, image = embedded(chart, width)
        found.append((replace(chart, panels=[]), address, image.spots))
    return found


def report(result: FitResult | Comparison, _: Progress) -> Report:
    return drawn(result, Look())
