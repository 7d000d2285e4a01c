"""A sheet as its file has it, whatever the format. Lines count from 1 as on the screen, and columns from 0."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.readers import grid as grids
from workbench.readers.grid import Cell

LAST_LINE, MAX_COLUMNS = 1_048_576, 16_384  # the size of a sheet in Excel and LibreOffice
_MAX_CELLS = 50_000_000  # gaps and repeated cells take no room in the file, but they do in memory


class TooLarge(Exception):
    """A workbook is past the limits on size."""


class Uncalculated(float):
    """A formula that has no value yet. It passes for a number until we know whether its cell is used."""


class Merge(NamedTuple):
    """A merged cell. The last line and column are part of it."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Sheet:
    rows: dict[int, list[Cell]] = field(default_factory=dict)  # by line, and only those with something in them
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    has_uncalculated: bool = False
    remarks: list[str] = field(default_factory=list)
    cell_count: int = 0

    def add(self, line: int, cells: list[Cell]) -> None:
        self.rows[line] = cells
        self.cell_count += len(cells)
        if line > LAST_LINE or len(self.rows) > grids.MAX_ROWS + grids.SPARE_LINES or self.cell_count > _MAX_CELLS:
            raise TooLarge


class Tab(NamedTuple):
    """A sheet that need not have been read yet."""

    title: str
    is_hidden: bool
    read: Callable[[], Sheet]


def put(cells: list[Cell], column: int, cell: Cell) -> None:
    """Set a cell in a row that may be too short for it."""
    if column >= MAX_COLUMNS:
        raise TooLarge
    if column >= len(cells):
        cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = cell


def as_percentage(value: float) -> str:
    """A cell formatted as a percentage holds a hundredth of what the user sees."""
    return f"{100 * value:.15e}%"


def as_date(days: float, starts_in_1904: bool) -> str:
    """A date stays text, so that a 1.5 that Excel took for the first of May is refused."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        return str(from_excel(days, MAC_EPOCH if starts_in_1904 else WINDOWS_EPOCH))
    except (OverflowError, ValueError):
        return "#VALUE!"


def is_percent_format(code: str) -> bool:
    without_literals = re.sub(r'"[^"]*"|[\\_].', "", code)
    return "%" in without_literals


def column_letters(column: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(column + 1))


def address(line: int, column: int) -> str:
    return f"{column_letters(column)}{line}"
