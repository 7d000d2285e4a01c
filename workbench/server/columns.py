"""A file's columns as the page lists them. They are found even in a file that cannot be read, to mend it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.phases import phase_named
from workbench.quantities import QUANTITIES
from workbench.readers.block import Block, matches
from workbench.readers.grid import TooManyRows, line_range
from workbench.readers.headers import parse_with_overall
from workbench.readers.headers.names import LABELS
from workbench.readers.layout import advice
from workbench.readers.layout.header_rows import HeaderReader
from workbench.readers.sources import Request, content_of, grids_of, open_table
from workbench.readers.vocabulary import usual_units
from workbench.spec import ReadOptions
from workbench.tasks.load import fluid_list

_MOST_COLUMNS = 60
_FRACTION_UNITS = ["mol/mol", "mol%", "kg/kg", "wt%"]
_FRACTIONS = ("x1", "y1", "x2", "y2", "z1", "z2")
_BEFORE_UNIT = r" *[\[(/,]"
_WITH_UNCERTAINTY = ("T", "P", "density")


def _meanings_of(name: str) -> list[str]:
    if name in _FRACTIONS:
        return [f"{name} [{unit}]" for unit in _FRACTION_UNITS]
    units = usual_units("P" if name.endswith("_pressure") else name)
    return [f"{name} [{unit}]" for unit in units] or [QUANTITIES[name].heading()]


#: The usual meanings of a column, by quantity. Any other can be typed.
MENU = {name: _meanings_of(name) for name in dict.fromkeys(["T", "P", *_FRACTIONS, *QUANTITIES])}
MENU["uncertainties"] = [f"u({name}) [{unit}]" for name in _WITH_UNCERTAINTY for unit in usual_units(name)]
MENU["uncertainties"] += ["u(x1)", "u(y1)"]
MENU["labels"] = list(LABELS)


class Listed(NamedTuple):
    key: str  # what names it in --column
    header: str
    read_as: str
    phase: str | None  # None, if its quantity has none
    meaning: str  # the user's correction, as the menu has it


def with_meaning(before: str, chosen: str) -> str:
    """What a column's header or correction said of its phase, and of a power of ten, outlasts a choice from the menu.

    >>> with_meaning("rho_g", "density [kg/m3]"), with_meaning("10^3 B", "B [cm3/mol]")
    ('rho_g [kg/m3]', '10^3 B [cm3/mol]')
    """
    old, new = parse_with_overall(before), parse_with_overall(chosen)
    if not old or not new or new.uncertainty or old.uncertainty or not any(chosen in own for own in MENU.values()):
        return chosen
    if old.quantity == new.quantity:
        if old.is_f_or_g:  # which beside each other are the saturated phases. Only the header's own symbol says so
            return f"{re.split(_BEFORE_UNIT, before)[0]} [{new.unit_text}]"
        new = replace(new, factor=old.factor, is_dew=old.is_dew)
    new = replace(new, phase=old.phase) if new.needs_phase else new
    return advice.header_for(new, new.unit_text) if new.unit else chosen


def with_phase(before: str, phase: str) -> str:
    column = parse_with_overall(before)
    if not column or not column.needs_phase:
        raise InputError("Choose the column's quantity first, and then its phase.")
    return advice.header_for(replace(column, phase=phase and phase_named(phase)), column.unit_text)


def _as_in_the_menu(meaning: str) -> str:
    column = parse_with_overall(meaning)
    return advice.header_for(replace(column, phase=""), column.unit_text) if column and column.phase else meaning


def columns_of(paths: list[Path], spec: ReadOptions, data: Dataset | None) -> list[Listed]:
    """Columns of one header are listed once, since a correction holds for them all."""
    readings = {header: (key, unit) for _, header, key, unit in data.readings} if data else {}
    found: dict[str, Listed] = {}
    for block in (block for path in paths for block in _blocks(path, spec)):
        for i, (header, column) in enumerate(zip(block.headers, block.columns, strict=True)):
            corrected = (key for key in spec.columns if matches(key, header, block.number(i)))
            key = next(corrected, advice.key_of(block, i))
            is_repeated = block.headers.count(header) > 1
            if header in readings and not is_repeated:
                name, unit = readings[header]
            elif column and (is_repeated or not data):
                name, unit = column.key, column.unit.symbol if column.unit else "" if column.is_sound else "?"
            else:
                name, unit = "not used", ""
            meaning = spec.columns.get(key, "")
            meant = parse_with_overall(meaning) if meaning else column
            phase = meant.phase if meant and meant.needs_phase and not meant.uncertainty else None
            read_as = f"{name} [{unit}]" if unit else name
            found.setdefault(key, Listed(key, header, read_as, phase, _as_in_the_menu(meaning)))
    for key, meaning in spec.columns.items():  # a correction whose header has gone must be there, to be taken back
        found.setdefault(key, Listed(key, key, "not used", None, _as_in_the_menu(meaning)))
    return list(found.values())[:_MOST_COLUMNS]


def _blocks(path: Path, spec: ReadOptions) -> Iterator[Block]:
    try:
        yield from open_table(path, None, _request(spec), fluid_list(spec.fluids)).blocks
    except TooManyRows:
        return
    except InputError:
        with suppress(InputError):
            yield from _with_unknown_headers(path, spec)


def _with_unknown_headers(path: Path, spec: ReadOptions) -> Iterator[Block]:
    """The first rows of numbers, under whatever text stands above them."""
    name, content = content_of(path)
    request = _request(spec)
    for grid in grids_of(content, name, request).values():
        if block := advice.first_numbers(grid, HeaderReader(spec.columns), request.lines):
            yield block


def _request(spec: ReadOptions) -> Request:
    """Of several sheets, the first one's columns are listed."""
    return Request(spec.sheet[0] if spec.sheet else None, spec.columns, line_range(spec.lines))
