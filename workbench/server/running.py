"""Carrying out the page's work through the API, as its command would."""

import json
from typing import Any

import workbench as wb
from workbench.data.dataset import Dataset
from workbench.files import safe_name
from workbench.hooks import ON_MODEL
from workbench.readers.units.named import with_named_units
from workbench.results import FitResult, read_fit
from workbench.server import fields, specs
from workbench.server.work import Step, Work
from workbench.spec import FitSpec, ReadOptions
from workbench.tasks.fit import weighing
from workbench.tasks.fit.like import inherit
from workbench.tasks.fit.per_isotherm import fit_each_isotherm
from workbench.tasks.fit.request import request_of


def run(step: Step, work: Work) -> list[str]:
    """The JSON of its result; or of each isotherm's, or of why that has none."""
    spec, data = specs.spec_of(work), specs.load(step, work)
    with_named_units(data.units, str(fields.typed_in(work).get("units", "")))  # a slip shows before the work is done
    for name in specs.saved_results_in(spec):
        step.folder.saved(name)  # which refuses any that is outside the folder
    options = {name: value for name, value in spec.given().items() if name not in (*ReadOptions.model_fields, "data")}
    if not isinstance(spec, FitSpec):
        return [wb.compare(data, **options).to_json()]

    # What concerns a table that is switched off, or a row that was deleted, waits for its return.
    places = {f"{file}:{line}" for file, line in data.rows[["file", "line"]].to_numpy()}
    options["exclude"] = [place for place in spec.exclude if place in places] or None
    options["weights"] = weighing.those_that_apply(spec.weights, data.rows) or None
    if options.pop("per_isotherm", False):
        return _of_each_isotherm(data, options)
    own_name = f"{data.name}-refit" if spec.like == f"fits/{safe_name(data.name)}.json" else None
    return [wb.fit(data, name=own_name, progress=_of_bootstrap, **options).to_json()]


def _of_bootstrap(done: int, total: int) -> None:
    ON_MODEL.get()("bootstrap", done, total)


def _of_each_isotherm(data: Dataset, options: dict[str, Any]) -> list[str]:
    if options.get("like"):
        request = inherit(request_of(options | {"like": None}, data.units), read_fit(options["like"]), data)
    else:
        request = request_of(options, data.units)
    name = safe_name(options.get("name") or data.name)
    outcomes, _ = fit_each_isotherm(request, data, lambda ending: safe_name(name + ending))
    return [
        one.to_json() if isinstance(one, FitResult) else json.dumps({"name": name, "error": one.message})
        for name, one in outcomes.items()
    ]
