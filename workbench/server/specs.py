"""From the page's work to the spec that it stands for, and from a saved result back."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

import workbench as wb
from workbench import models
from workbench.data.dataset import Dataset
from workbench.equilibrium.multicomponent.pairs import differing_constants
from workbench.errors import InputError
from workbench.flags import flag_of
from workbench.fluids import resolve_as_liquid
from workbench.models.completion import completed
from workbench.predictors.saved_correlation import correlation_of
from workbench.readers import option_texts
from workbench.readers.units.named import with_named_units
from workbench.results import Comparison, FitResult, is_of_pair, read_result
from workbench.server import fields
from workbench.server.work import Step, Work
from workbench.spec import CompareSpec, FitSpec, ReadOptions, Spec

AnySpec = FitSpec | CompareSpec


def reading_of(work: Work) -> Spec:
    """As much of the spec as says how the tables are read. A slip in another field does not stop that."""
    return _checked(Spec, _arguments(work, [*ReadOptions.model_fields, "property"]))


def spec_of(work: Work) -> AnySpec:
    if work.task == "compare":
        with_named_units({}, str(fields.typed_in(work).get("units", "")))  # they are in no spec, but in its command
        return _checked(CompareSpec, _arguments(work, list(CompareSpec.model_fields)))
    arguments = _arguments(work, list(FitSpec.model_fields))
    weights = option_texts.weights([f"{name}={text}" for name, text in work.weights.items()], "--weight")
    arguments |= {"weights": weights} if weights else {}
    arguments |= {"exclude": work.left_out} if work.left_out else {}
    arguments |= {"name": work.name} if work.name and arguments.get("per_isotherm") else {}  # it is in each result
    return _checked(FitSpec, arguments)


def _arguments(work: Work, names: list[str]) -> dict[str, Any]:
    typed = {name: text for name, text in fields.typed_in(work).items() if name in names}
    arguments = {name: _value(fields.field_named(name, work.task), text) for name, text in typed.items()}
    return arguments | {"data": [table.name for table in work.tables_in_use], "columns": work.columns}


def _value(field: fields.Field, text: Any) -> Any:
    try:
        return field.value(text)
    except InputError as error:
        named = error.message if flag_of(field.name) in error.message else f"{flag_of(field.name)}: {error.message}"
        raise InputError(named) from None


def _checked(kind: Any, arguments: dict[str, Any]) -> Any:
    try:
        return kind.model_validate(arguments)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{flag_of(str(fault['loc'][0]))}: {fault['msg'].lower()}. Correct it.") from None


def saved_results_in(spec: Spec) -> list[str]:
    """The saved fits that it names as models, pairs, constants and so on."""
    given = spec.given()
    names = [*spec.model, *spec.constants, spec.baseline or ""]
    paths = [name for name in names if Path(name).name != name or name.casefold().endswith(".json")]
    return [*paths, *given.get("pairs", ()), *filter(None, [given.get("like")])]


def key_of(step: Step, work: Work) -> str:
    """Of the result that the work would give. It changes with anything that the result rests on."""
    spec = spec_of(work)
    paths = [*map(step.folder.saved, saved_results_in(spec)), *map(step.folder.constants, spec.constants)]
    others = [hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "" for path in paths]
    sums = [table.sha256 for table in work.tables_in_use]
    whole = json.dumps([wb.__version__, work.task, spec.given(), sums, others], sort_keys=True)
    return hashlib.sha256(whole.encode()).hexdigest()[:20]


def load(step: Step, work: Work) -> Dataset:
    if not work.tables_in_use:
        raise InputError("No table is switched on. Paste cells, or add a file.")
    spec = reading_of(work)
    reading = {name: value for name, value in spec.given().items() if name in ReadOptions.model_fields}
    reading["constants"] = [step.folder.constants(name) for name in spec.constants]
    return wb.load([step.path_of(table) for table in work.tables_in_use], **reading)


def reopened(step: Step, name: str) -> Work:
    """The work that a saved result was made with. It is the current result only if that work would give it again."""
    result = read_result(step.folder.saved(name))
    work = _as_asked(result)
    files = list(dict.fromkeys(file.partition("#")[0] for file in result.spec.data))
    contents = {file: step.folder.content_of(file) for file in files}
    if missing := [file for file, content in contents.items() if content is None]:
        work.remark = f"{', '.join(missing)} is not in this folder. Add it to go on with this result."
        work.awaited = [one.sha256 for one in result.inputs]
    else:
        work.tables = [step.keep_table(file, content or b"", chosen_as=file) for file, content in contents.items()]
        work.remark = _why_not_repeatable(step, work, result)
    work.earlier_result = (
        hashlib.sha256(result.to_json().encode()).hexdigest()[:20] if work.remark else key_of(step, work)
    )
    step.keep_results(work.earlier_result, [result.to_json()])
    return work


def _as_asked(result: FitResult | Comparison) -> Work:
    """From its spec, and not from what a fit then chose."""
    work, given = Work(task="fit" if isinstance(result, FitResult) else "compare"), result.spec.given()
    for field in fields.fields_of(work.task):
        if (value := given.get(field.name)) not in (None, [], {}) and value is not False:
            work.typed.setdefault(fields.section_of(field, work.task), {})[field.name] = field.typed(value)
    work.columns, work.name = result.spec.columns, result.name
    if isinstance(result, FitResult):
        work.weights = {name: f"{weight:.15g}" for name, weight in result.spec.weights.items()}
        work.excluded[work.selection] = excluded_in(result)
        if result.spec.per_isotherm:
            work.name, work.excluded[work.selection] = result.spec.name or "", result.spec.exclude
    return work


def excluded_in(fit: FitResult) -> list[str]:
    rows = fit.points[fit.points["role"] == "excluded"]
    return list(dict.fromkeys(f"{row.file}:{row.line}" for row in rows.itertuples()))


def _why_not_repeatable(step: Step, work: Work, result: FitResult | Comparison) -> str:
    if {table.sha256 for table in work.tables} != {one.sha256 for one in result.inputs}:
        work.excluded.clear()
        return (
            "Its data have changed since it was saved. Any rows that it left out are in again, as they may have moved."
        )
    if isinstance(result, FitResult) and result.spec.per_isotherm:
        return "It is one of a fit for each isotherm. Fit again to see them all."
    with suppress(InputError):
        key_of(step, work)
        if isinstance(result, Comparison) or _has_its_constants(result, load(step, work)):
            return ""
    return "It was made with other constants or saved fits than this folder now has. A new fit may give other values."


def _has_its_constants(fit: FitResult, data: Dataset) -> bool:
    """A file of constants may have been edited, and fluids that were made in Python are in no file."""
    if fit.liquid_mixture:
        return [fluid.M for fluid in data.ordered_as(fit.fluids).pair(as_liquids=True)] == [one.M for one in fit.fluids]
    if fit.fitted_constants:
        now = resolve_as_liquid(fit.fluids[0].name, data.constants)
        keys = ["M", "Tc", "Pc"] if now.has_critical_constants else ["M"]
        return all(getattr(now, key) == getattr(fit.fluids[0], key) for key in keys)
    model = models.named(fit.model)
    fluids = [completed(model, resolve_as_liquid(fluid.name, data.constants)) for fluid in fit.fluids]
    if is_of_pair(fit):
        return not any(differing_constants(model, *versions) for versions in zip(fit.fluids, fluids, strict=True))
    return correlation_of(fit).constants == correlation_of(fit.model_copy(update={"fluids": fluids})).constants
