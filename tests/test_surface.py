"""What is promised to programs: names may be added to surface.json, but none may go or change its place."""

import inspect
import json

import pytest
import typer
from pydantic import BaseModel
from support import ROOT

import workbench as wb
from workbench import models, results
from workbench.cli.commands import app
from workbench.quantities import PROPERTIES
from workbench.report.exports import TARGETS

SAVED = sorted((ROOT / "tests" / "saved").glob("*.json"))


def is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def surface():
    found = {"names": wb.__all__, "models": [model.name for model in models.MODELS]}
    found["parts"] = [part.name for part in models.PARTS]
    found["exports"], found["properties"] = list(TARGETS), list(PROPERTIES)
    for name, command in typer.main.get_command(app).commands.items():
        found[f"workbench {name}"] = [flag for parameter in command.params for flag in parameter.opts]
    for name in wb.__all__:
        thing = getattr(wb, name)
        if inspect.isfunction(thing) or name in ("Blend", "Fluid", "Mixture"):
            found[name] = list(inspect.signature(thing).parameters)
        for method, function in inspect.getmembers(thing, is_method) if inspect.isclass(thing) else ():
            if not method.startswith("_") and not hasattr(BaseModel, method):
                found[f"{name}.{method}"] = list(inspect.signature(function).parameters)
    for name, record in inspect.getmembers(results, inspect.isclass):
        if issubclass(record, results.Record):
            found[f"keys of {name}"] = list(record.model_fields)
    return found


def test_the_public_surface_is_as_pinned():
    assert surface() == json.loads((ROOT / "tests" / "surface.json").read_text("utf-8"))


def contains(whole, part):
    if isinstance(part, dict):
        return all(key in whole and contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_result_saved_by_an_earlier_release_opens_whole(path):
    result = wb.read_result(path)
    assert contains(json.loads(result.to_json()), json.loads(path.read_bytes()))
    assert wb.plot(result).axes[0].lines
    if isinstance(result, wb.FitResult):
        assert next(iter(result.parameters)) in wb.export(result, "teqp" if result.model == "multifluid" else "python")


def test_a_later_format_is_refused_with_the_cure(file):
    with pytest.raises(wb.InputError, match="Upgrade"):
        wb.read_result(file('{"format": 2}'))
