"""The Grid: the rows of cells that a text file, a sheet or a DataFrame becomes."""

import re
import sys
from dataclasses import dataclass, field, replace
from operator import index
from typing import Any, NamedTuple

from workbench.errors import InputError

MAX_BYTES, MAX_ROWS = 200_000_000, 1_000_000
SPARE_LINES = 1000  # for titles, headers and notes

Cell = str | float
Row = tuple[int, list[Cell]]  # with its line number

COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A|NV\b)")  # but not a spreadsheet's #DIV/0!
WIDE, SPACES = "wide gaps", "spaces"
ALIGNED = (WIDE, SPACES)  # columns that are only lined up, where an empty cell leaves no trace
SEPARATORS = ("\t", ";", "|", ",", *ALIGNED)
TOKEN = {
    WIDE: re.compile(r"\S+(?:(?: |\s*(?:±|\+/?-)\s*)\S+)*"),
    SPACES: re.compile(r"[^\s±]+(?:\s*(?:±|\+/?-)\s*\S+| %| [×x] ?10\S+)*|±\S*"),
}


class Lines(NamedTuple):
    """The lines that `--lines` names. Both ends are part of them."""

    first: int
    last: int

    def has(self, line: int) -> bool:
        return self.first <= line <= self.last


class LayoutError(InputError):
    """The place or the shape of a table is not understood. Its message ends with the way round every such fault."""

    def __init__(self, message: str) -> None:
        way_out = "To read any rectangle of cells, give --lines FIRST:LAST, and --column by number for its columns."
        super().__init__(message if way_out in message else f"{message} {way_out}")


@dataclass
class Grid:
    """The non-empty rows of one table, and its `#` lines."""

    rows: list[Row] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    separator: str = ""
    lines: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # what the user should know of how it was read
    first_number: int = 1  # by which --column knows the first column

    def add(self, line: int, cells: list[Cell]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
        if cells and isinstance(cells[0], str) and COMMENT.match(cells[0]):
            self.comments.append((line, self.text(line, cells)))
        elif cells:
            self.rows.append((line, cells))

    def within(self, lines: Lines | None) -> "Grid":
        """Only these lines, or all."""
        if lines is None:
            return self
        rows = [row for row in self.rows if lines.has(row[0])]
        return replace(self, rows=rows, comments=[comment for comment in self.comments if lines.has(comment[0])])

    def text(self, line: int, cells: list[Cell]) -> str:
        """A row as the sentence that it was before it was split."""
        if self.lines and not self.lines[line - 1].lstrip().startswith('"'):
            return self.lines[line - 1].strip().strip(",;|\t ")
        return ", ".join(f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells if cell != "")

    def spans(self, line: int) -> list[tuple[int, int]]:
        """Where each cell of a space-aligned row starts and ends."""
        return [match.span() for match in TOKEN[self.separator].finditer(self.lines[line - 1])]

    def lined_up(self, short: Row, full_line: int, width: int) -> list[Cell]:
        """A row's cells, each under the one of a full row that starts or ends where it does; or nothing."""
        if "  " not in self.lines[full_line - 1].strip():
            return []
        line, cells = short
        spans = self.spans(full_line)[:width]
        row: list[Cell] = [""] * width
        for cell, (start, end) in zip(cells, self.spans(line), strict=True):
            under = [i for i, span in enumerate(spans) if start == span[0] or end == span[1]]
            if len(under) != 1:
                return []
            row[under[0]] = cell
        return row


class TooManyRows(InputError):
    """A file is past the limits on size."""


def too_large(name: str) -> InputError:
    return TooManyRows(f"{name} is past the limits of {MAX_BYTES // 10**6} MB and {MAX_ROWS:,} rows. Split or thin it.")


def line_range(ends: Any) -> Lines | None:
    """The value of `--lines`. An end that is None is that of the file."""
    if ends is None:
        return None
    try:
        first, last = (
            default if end is None else index(end) for end, default in zip(ends, (1, sys.maxsize), strict=True)
        )
    except (TypeError, ValueError):
        first, last = 0, 0
    if not 1 <= first <= last:
        raise InputError("Give --lines FIRST:LAST, as two line numbers that count from 1, with the lower one first.")
    return Lines(first, last)


def as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
