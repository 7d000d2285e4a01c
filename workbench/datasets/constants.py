"""The user's own table of fluid constants."""

import os
import re
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from typing import Any

from workbench.datasets import grid as grids
from workbench.datasets import numbers, workbooks
from workbench.datasets.sources import content_of
from workbench.datasets.units import parse_unit, plain
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.quantities import Unit

Constants = str | os.PathLike[str] | Iterable[Fluid] | None

_COLUMNS = {
    "tc": ("Tc", "T"),
    "tb": ("Tb", "T"),
    "pc": ("Pc", "P"),
    "vc": ("Vc", "B"),
    "m": ("M", ""),
    "omega": ("omega", "x1"),
}
_COLUMNS |= {"ω": _COLUMNS["omega"], "w": _COLUMNS["omega"], "acentric factor": _COLUMNS["omega"]}
_MOLAR_MASS = {"kg/mol": Unit("kg/mol"), "g/mol": Unit("g/mol", 1e-3), "kg/kmol": Unit("kg/kmol", 1e-3)}
_FORM = 'Head the columns "name,Tc [K],Pc [MPa],omega"; "Tb [K]" may replace omega, and "M [g/mol]" may follow.'


def read_constants(constants: Constants) -> tuple[Fluid, ...]:
    """Fluids from a file. What a row leaves out, other than Tc, Pc and ω, comes from the known fluid of that name."""
    if not isinstance(constants, str | os.PathLike):
        return tuple(constants or ())
    name, content = content_of(constants)
    if workbooks.is_workbook(content):
        candidates = list(workbooks.sheets(content, name, None).values())
    else:
        lines, separators = grids.lines_of(grids.decode(content, name), name)
        candidates = [grids.split(lines, separator, name) for separator in separators]
    for grid in candidates:
        for start, (_, headers) in enumerate(grid.rows[:20]):
            parts = [re.fullmatch(r"(.*?)(?:\s*[\[(/,]\s*(.*?)[\])]?)?", plain(str(header))) for header in headers]
            keys = [(re.sub("_", "", part[1]).casefold(), part[2] or "") for part in parts if part]
            if {"tc", "pc"} <= {key for key, _ in keys}:
                rows = [row for row in grid.rows[start + 1 :] if any(map(numbers.is_number, row[1]))]
                return tuple(_fluid(name, line, keys, cells) for line, cells in rows)
    raise InputError(f"{name} has no columns Tc and Pc. {_FORM}")


def _fluid(file: str, line: int, keys: list[tuple[str, str]], cells: list[grids.Cell]) -> Fluid:
    place = f"{file}, line {line}"
    if len(cells) > len(keys):
        raise InputError(
            f"{place}: {len(cells)} cells under {len(keys)} headers. Put quotation marks round a name with commas."
        )
    name = next(
        (str(cell) for (key, _), cell in zip(keys, cells, strict=False) if key in ("name", "fluid")), str(cells[0])
    )
    given: dict[str, Any] = {}
    for (key, unit_text), cell in zip(keys, cells, strict=False):
        if key in _COLUMNS and not numbers.is_missing(cell):
            constant, quantity = _COLUMNS[key]
            unit = parse_unit(unit_text, quantity) if quantity else _MOLAR_MASS.get(unit_text.casefold())
            if unit is None or unit.per_mass:
                raise InputError(f"{file}: column {constant} has no unit, or not one of its own. {_FORM}")
            mark, where = (
                numbers.decimal_mark([cell, *cells]) or ".",
                partial(str.format, "{}, column {}", place, constant),
            )
            given[constant] = float(unit.to_si(numbers.read([cell], mark, where).values[0]))
    if not {"Tc", "Pc"} <= given.keys() or not {"omega", "Tb"} & given.keys():
        raise InputError(f"{place}: {name} needs Tc, Pc, and omega or Tb. {_FORM}")
    try:
        known = {key: value for key, value in asdict(Fluid.named(name)).items() if key in ("M", "Vc", "cas")}
    except InputError:
        known = {}
    try:
        return Fluid(name, **(known | given), source=file)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
