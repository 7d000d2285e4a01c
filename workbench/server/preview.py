"""How the tables are read, as far as they can be; and what can be done with them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import workbench as wb
from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.rows import evenly
from workbench.errors import InputError, WorkbenchError
from workbench.figures.display import Display
from workbench.fluids import index_of
from workbench.measurements import is_liquid_mixture, named, properties_in, subject_of
from workbench.models.mixing import QUADRATIC
from workbench.models.model import Model
from workbench.readers import thermoml, workbooks
from workbench.readers.sources import is_markup
from workbench.report.data_page import holds, known_fluids
from workbench.report.wording import fluid_line
from workbench.results import FitResult, is_of_pair, read_fit
from workbench.server import specs
from workbench.server.columns import Listed, columns_of
from workbench.server.folder import Folder
from workbench.server.work import Step, Work
from workbench.spec import EQUILIBRIUM_OBJECTIVES, PURE_FLUID_OBJECTIVES, Spec
from workbench.tasks.fit.offers import models_to_fit

_TRIAL_ROWS = 12  # of each fluid, to see which models give values
_MOST_SETS = 200


class DataSet(NamedTuple):
    name: str  # by which it is weighed: a source, or a measurement
    holds: str


@dataclass
class Preview:
    holds: str = ""
    columns: list[Listed] = field(default_factory=list)
    fluids: list[str] = field(default_factory=list)
    systems: list[str] = field(default_factory=list)  # of ThermoML files
    sets: list[DataSet] = field(default_factory=list)
    kinds: set[str] = field(default_factory=set)  # of data, by which fields are common
    choices: dict[str, dict[str, str]] = field(default_factory=dict)  # by field: each value, with its title
    units_of_formula: str = ""
    warnings: list[str] = field(default_factory=list)
    error: str = ""


def preview_of(step: Step, work: Work) -> Preview:
    """It is worked out again only if something that it rests on has changed."""
    reading = Work(tables=work.tables_in_use, task=work.task, columns=work.columns)
    reading.typed = {"reading": work.typed.get("reading", {})}
    files = [step.folder.root / name for name in (*step.folder.fits(), *step.folder.tables())]
    first_step = Step(step.folder, f"{step.at.partition('-')[0]}-0")
    return _preview(first_step, reading.model_dump_json(), tuple((path, path.stat().st_mtime_ns) for path in files))


@lru_cache(8)
def _preview(step: Step, as_json: str, files: tuple[tuple[Path, int], ...]) -> Preview:
    work, found, spec, data = Work.model_validate_json(as_json), Preview(), Spec(), None
    paths = [step.path_of(table) for table in work.tables]
    found.kinds.add(work.task)
    others = [name for name in step.folder.tables() if name not in [table.name for table in work.tables]]
    found.choices["constants"] = dict.fromkeys([*others, *step.folder.fits()], "")
    found.choices["like"] = dict.fromkeys(step.folder.fits(), "")
    try:
        _list_sheets_and_systems(found, paths)
        spec = specs.reading_of(work)
        data = specs.load(step, work)
        _describe(found, data)
        _offer_to_compare(found, data, step.folder, spec)
        if work.task == "fit":
            found.choices["model"] = {}
            offered = {model.name: _title(model) for model in models_to_fit(data, spec.property)}
            found.choices["model"] = {"auto": "try all, and keep the simplest that fits"} | offered
    except WorkbenchError as error:
        found.error = error.message
    found.columns = columns_of(paths, spec, data)
    return found


def _list_sheets_and_systems(found: Preview, paths: list[Path]) -> None:
    sheets: list[str] = []
    for path in paths:
        if workbooks.is_workbook(content := path.read_bytes()):
            sheets += workbooks.titles(content, path.name)
        elif is_markup(content):
            found.systems += thermoml.systems(content, path.name)
    found.choices["sheet"] = dict.fromkeys(sheets, "")
    found.kinds |= {"several sheets"} if len(found.choices["sheet"]) > 1 else set()


def _describe(found: Preview, data: Dataset) -> None:
    subject = "liquid mixture" if is_liquid_mixture(data) else subject_of(data)
    measurements = [named(name) for name in data.rows["measurement"].unique()]
    if subject in ("pure fluid", "mixture properties"):
        properties = data.properties
    else:
        properties = properties_in(data.rows)
        properties += [name for one in measurements if subject == "pair" for name in getattr(one, "properties", ())[:1]]
    found.choices["property"] = dict.fromkeys(properties, "")
    objectives = EQUILIBRIUM_OBJECTIVES if subject == "pair" else PURE_FLUID_OBJECTIVES
    found.choices["objective"] = dict.fromkeys(
        [*objectives, *(["likelihood"] if subject == "liquid mixture" else [])], ""
    )
    found.kinds |= {subject, *properties, *(["several properties"] if len(properties) > 1 else [])}

    found.holds, found.sets = f"{holds(data)}.", list(_sets(data))[:_MOST_SETS]
    shown, inputs = Display(data.units), [name for name in ("T", "P", *properties) if name in data.units]
    found.units_of_formula = ", ".join(f"{name} in {shown.symbol(name)}" for name in inputs if shown.symbol(name))
    found.fluids = list(map(fluid_line, known_fluids(data)))
    found.warnings = [notice.message for notice in wb.check(data)]


def _sets(data: Dataset) -> Iterator[DataSet]:
    """Each source; and each measurement, if there are several."""
    for source, rows in data.rows.groupby("source", sort=False):
        titles = " and ".join(named(name).title for name in rows["measurement"].unique())
        yield DataSet(source, f"{len(rows)} of {titles}")
    if data.rows["measurement"].nunique() > 1:
        for name, rows in data.rows.groupby("measurement", sort=False):
            yield DataSet(name, f"all {len(rows)} of {named(name).title}")


def _title(model: Model) -> str:
    if model.is_activity_model and not model.liquid_rule:
        return f"{model.title}, with {model.vapour.title}"
    return model.title if model.rule is QUADRATIC else f"{model.title}, {model.rule.title}"


def _offer_to_compare(found: Preview, data: Dataset, folder: Folder, spec: Spec) -> None:
    """The saved fits of these fluids, and the models that give values for some of the rows. Any can be a baseline."""
    rivals, pairs = {}, {}
    for name, fit in _fits_of_these_fluids(data, folder):
        if is_of_pair(fit) and subject_of(data) != "pair":
            pairs[name] = f"your fit of {fit.model}"
        elif is_of_pair(fit) == ("pair" in found.kinds) and (is_of_pair(fit) or fit.property in found.kinds):
            rivals[name] = f"your fit of {fit.model}"
    found.kinds |= {"blend"} if pairs else set()
    found.choices |= {"pairs": pairs, "model": rivals, "baseline": rivals}
    if "fit" in found.kinds:  # a trial would start CoolProp, which takes seconds and which a fit may never need
        rivals |= {model.name: model.title for model in models.MODELS if _may_predict(model, found.kinds)}
        return

    parts = data.rows.groupby("fluid").indices.values() if "fluid" in data.rows else [data.rows.index.to_numpy()]
    some = data.rows.iloc[sorted(i for part in parts for i in part[evenly(len(part), _TRIAL_ROWS)])]
    try:
        trial = wb.compare(replace(data, rows=some.reset_index(drop=True)), property=spec.property, force=True)
    except InputError:
        if not rivals and not pairs:
            raise
    else:
        rivals |= {score.model: models.named(score.model).title for score in trial.comparisons}


def _may_predict(model: Model, kinds: set[str]) -> bool:
    if "pair" in kinds:
        return model.predicts_mixtures or (model.is_mixture_model and bool(model.predicts))
    return not kinds.isdisjoint(model.predicts)


def _fits_of_these_fluids(data: Dataset, folder: Folder) -> Iterator[tuple[str, FitResult]]:
    for name in folder.fits():
        with suppress(InputError):
            fit = read_fit(folder.saved(name))
            if not data.fluids or all(index_of(fluid, data.fluids) is not None for fluid in fit.fluids):
                yield name, fit
