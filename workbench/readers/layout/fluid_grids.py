"""Grids of one property, with a fluid in each row or in each column."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from workbench.errors import InputError
from workbench.fluids import resolve, table_row
from workbench.readers.block import Constants
from workbench.readers.grid import Cell
from workbench.readers.headers import parse_header
from workbench.readers.layout.lines import as_text, grid_values
from workbench.readers.numbers import is_number
from workbench.readers.units import is_unit

_MOST_LEADING = 3  # columns before the values, such as a formula, a name and a CAS number


class Down(NamedTuple):
    names: int  # the position of the column of fluids
    settings: dict[int, Constants]  # the T or P of each column of values


class Named(NamedTuple):
    fluid: str
    unit: str


def fluids_down(headers: Sequence[Cell]) -> Down | None:
    """For a header like "Gas, 200 K, 300 K"."""
    for count in range(1, min(_MOST_LEADING + 1, len(headers) - 1)):
        leading = [as_text(header) for header in headers[:count]]
        settings = grid_values([leading[-1], *headers[count:]])
        if len(settings) > 1 and max(ranks := [_rank_as_names(header) for header in leading]):
            return Down(ranks.index(max(ranks)), {i + count - 1: setting for i, setting in settings.items()})
    return None


def _rank_as_names(header: str) -> int:
    """How surely a header is that of the fluids. A formula may have isomers, so names come first."""
    name = header.partition("\\")[0].strip().casefold()
    column = parse_header(name)
    if name in ("name", "liquid", "vapour", "vapor", "material") or (column and column.key == "fluid"):
        return 2
    return int(name in ("formula", ""))


def fluids_across(headers: Sequence[Cell]) -> dict[int, Named]:
    """The fluid of each column, for a header like "T [K], Nitrogen, Argon"."""
    first = parse_header(as_text(headers[0]))
    if not first or first.key not in ("T", "P") or any(map(is_number, headers)):
        return {}
    named = {i: _named(as_text(header)) for i, header in enumerate(headers) if i and header != ""}
    named = {i: one for i, one in named.items() if table_row(one.fluid) or not parse_header(one.fluid)}
    names = [one.fluid for one in named.values()]
    return named if len(names) > 1 and (any(map(table_row, names)) or all(map(_is_fluid, names))) else {}


def _named(header: str) -> Named:
    match = re.fullmatch(r"(.+?) *[\[(](.+)[\])]", header)
    return Named(match[1], match[2]) if match and is_unit(match[2]) else Named(header, "")


def _is_fluid(name: str) -> bool:
    if len(name) < 3 or not name[0].isupper():  # too many symbols are formulas too
        return False
    try:
        resolve(name)
    except InputError:
        return False
    return True
