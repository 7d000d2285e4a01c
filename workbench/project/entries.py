"""The project file: a list of specs, each a `[[fit]]` or a `[[compare]]`."""

import math
import os
import tomllib
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from workbench.errors import InputError, did_you_mean
from workbench.files import safe_name
from workbench.fluids import join_names
from workbench.report.looks import look_of
from workbench.report.saving import fit_path
from workbench.spec import CompareSpec, FitSpec, Record, first_fault

INDEX = "project"  # the folder in reports/ of the page that shows all results
_SPECS: dict[str, type[FitSpec | CompareSpec]] = {"fit": FitSpec, "compare": CompareSpec}


class Figures(Record):
    """The keys that say how a report is drawn, as the command's flags do."""

    width: str | None = None
    style: str | None = None
    pdf: bool = False


@dataclass(frozen=True)
class Entry:
    name: str
    spec: FitSpec | CompareSpec
    figures: Figures

    @property
    def result_path(self) -> Path:
        is_fit = isinstance(self.spec, FitSpec)
        return fit_path(Path(), self.name) if is_fit else Path("reports", self.name, "result.json")

    @property
    def files(self) -> list[str]:
        """All that it reads: paths, or the names of bundled datasets."""
        spec = self.spec
        saved = [spec.like, spec.baseline] if isinstance(spec, FitSpec) else [*spec.model, *spec.pairs, spec.baseline]
        style = [self.figures.style] if self.figures.style else []
        return [*spec.data, *spec.constants, *style, *(path for path in saved if path and is_saved_fit(path))]


def is_saved_fit(model: str) -> bool:
    return model.casefold().endswith(".json") or bool(Path(model).parent.name)


def read_entries(path: Path) -> dict[str, Entry]:
    """By name, in the order of the file."""
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        cure = "To start a project: workbench export fits/NAME.json --to project >> workbench.toml"
        raise InputError(f"Cannot read {path}: {error.strerror}. {cure}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not in UTF-8. Save it so.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Text needs quotes, and paths need /.") from None

    entries: dict[str, Entry] = {}
    for kind, listed in tables.items():
        if kind not in _SPECS or not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
            hint = "" if kind in _SPECS else did_you_mean(kind, list(_SPECS))
            raise InputError(f"{path}: cannot use {kind!r}.{hint} Begin each entry with [[fit]] or [[compare]].")
        for number, keys in enumerate(listed, 1):
            place = f'{path}, {kind} "{keys["name"]}"' if "name" in keys else f"{path}, {kind} number {number}"
            try:
                entry = _entry(kind, keys)
            except InputError as error:
                raise InputError(f"{place}: {error.message}") from None
            if entry.name.casefold() in (INDEX, *map(str.casefold, entries)):
                raise InputError(f'{place}: the name "{entry.name}" is taken. Give it another, as name = "...".')
            entries[entry.name] = entry
    if not entries:
        raise InputError(f"{path} has no entry. Begin each with [[fit]] or [[compare]].")
    return entries


def _entry(kind: str, keys: dict[str, Any]) -> Entry:
    of_figures = {key: value for key, value in keys.items() if key in Figures.model_fields}
    try:
        figures = Figures(**of_figures)
    except ValidationError as error:
        raise InputError(f"Cannot use the option {first_fault(error)}.") from None
    look_of(figures.width)
    spec = _SPECS[kind].checked(
        {key: _as_in_a_spec(key, value) for key, value in keys.items() if key not in of_figures}
    )
    if not spec.data or "-" in spec.data:
        raise InputError('It needs the key data, with its files, as in data = ["mine.csv"].')
    if isinstance(spec, FitSpec) and spec.per_isotherm:
        raise InputError("An entry has one result. In place of per_isotherm, give each isotherm its T_min and T_max.")
    name = spec.name or Path(spec.data[0]).stem
    while name != safe_name(name):  # or the result would be saved under yet another
        name = safe_name(name)
    return Entry(name, spec, figures)


def _as_in_a_spec(key: str, value: Any) -> Any:
    """A person types lists and numbers where a spec has text. TOML has no None, so an open end is inf."""
    if key == "fluids" and isinstance(value, list):
        return join_names(list(map(str, value)))
    if key in ("T", "P") and isinstance(value, int | float):
        return f"{value} {'K' if key == 'T' else 'Pa'}"
    if key == "u" and isinstance(value, dict):
        return {name: str(size) for name, size in value.items()}
    if key == "bounds" and isinstance(value, dict):
        return {name: _with_open_ends(ends) for name, ends in value.items()}
    return _with_open_ends(value) if key == "lines" else value


def _with_open_ends(ends: Any) -> Any:
    return [None if end in (math.inf, -math.inf) else end for end in ends] if isinstance(ends, list) else ends


def what_each_needs(entries: dict[str, Entry], path: Path) -> dict[str, list[str]]:
    """By name, the entries whose results it reads."""
    makers = {_identity(entry.result_path): name for name, entry in entries.items()}
    needs = {
        name: [makers[file] for file in map(_identity, entry.files) if file in makers]
        for name, entry in entries.items()
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = " → ".join(error.args[1])
        raise InputError(f"{path}: these entries need each other's results: {circle}. Take one link out.") from None
    return needs


def _identity(file: str | Path) -> str:
    return os.path.normcase(os.path.realpath(file))
