"""The Grid: the rows of cells that a text file, a sheet or a DataFrame becomes."""

import re
from dataclasses import dataclass, field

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


@dataclass
class Grid:
    """The non-empty rows of one table, and its `#` lines."""

    rows: list[Row] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    separator: str = ""
    lines: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # what the user should know of how it was read

    def add(self, line: int, cells: list[Cell]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
        if cells and isinstance(cells[0], str) and COMMENT.match(cells[0]):
            self.comments.append((line, self.text(line, cells)))
        elif cells:
            self.rows.append((line, cells))

    def text(self, line: int, cells: list[Cell]) -> str:
        """A row as the sentence that it was before it was split."""
        if self.lines and not self.lines[line - 1].lstrip().startswith('"'):
            return self.lines[line - 1].strip().strip(",;|\t ")
        return ", ".join(str(cell) for cell in cells if cell != "")

    def spans(self, line: int) -> list[tuple[int, int]]:
        """Where each cell of a space-aligned row starts and ends."""
        return [match.span() for match in TOKEN[self.separator].finditer(self.lines[line - 1])]


def too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limits of {MAX_BYTES // 10**6} MB and {MAX_ROWS:,} rows. Split or thin it.")


def as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
