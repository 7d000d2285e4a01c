"""A file's columns as the page lists them. They are found even in a file that cannot be read, to mend it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.quantities import QUANTITIES, quantities_of_pairs
from workbench.readers.block import Block, matches
from workbench.readers.grid import TooManyRows, line_range
from workbench.readers.layout import advice
from workbench.readers.layout.header_rows import HeaderReader
from workbench.readers.layout.lines import as_text
from workbench.readers.sources import Request, content_of, grids_of, open_table
from workbench.readers.vocabulary import usual_units
from workbench.spec import ReadOptions
from workbench.tasks.load import fluid_list

_SAMPLES, _MOST_COLUMNS = 3, 60
_FRACTION_UNITS = ["mol/mol", "mol%", "kg/kg", "wt%"]
_UNITS = {"T": usual_units("T"), "P": usual_units("P"), **dict.fromkeys(("x1", "y1", "z1"), _FRACTION_UNITS)}
_UNITS |= {quantity: usual_units(quantity) for quantity in QUANTITIES if usual_units(quantity)}
#: The usual meanings of a column, by quantity. Any other can be typed.
MENU = {quantity: [f"{quantity} [{unit}]" for unit in units] for quantity, units in _UNITS.items()}
MENU |= {quantity: [QUANTITIES[quantity].heading()] for quantity in quantities_of_pairs() if quantity not in MENU}


class Listed(NamedTuple):
    key: str  # what names it in --column
    header: str
    samples: list[str]
    read_as: str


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
            samples = [as_text(row[i]) for row in block.rows[:_SAMPLES] if i < len(row)]
            found.setdefault(key, Listed(key, header, samples, f"{name} [{unit}]" if unit else name))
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
