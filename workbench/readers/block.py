"""The Block: rows of cells under one header, and how a `--column` setting names one of its columns."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.quantities import Array
from workbench.readers.grid import Cell
from workbench.readers.headers.column import Column

Constants = dict[str, tuple[str, str]]  # T or P → its header and its cell


@dataclass
class Block:
    """Rows under one header. In a transposed table, `lines` number the points and `header_lines` the file's lines."""

    headers: list[str]
    columns: list[Column | None]
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    constants: Constants = field(default_factory=dict)
    header_lines: list[int] | None = None
    separator: str = ""
    titles: list[str] = field(default_factory=list)  # the text above its header
    surroundings: list[str] = field(default_factory=list)  # all of the file's titles, notes and # lines
    is_dew: bool = False  # its rows are stated to be dew points
    numbers: list[int] | None = None  # of its columns in the file, if it is a part of a block
    phase: str = ""  # of its rows, unless a column says
    measurement: str = ""  # of its rows, if its title names one
    across: tuple[Constants, ...] = ()  # of each group of columns, where blocks stand side by side
    source: str = ""  # the citation above its rows, in a file that has several
    ignored: frozenset[int] = frozenset()  # the numbers of the columns that the user leaves out
    is_rectangle: bool = False  # the user has named its lines, and its columns by number

    @property
    def is_sound(self) -> bool:
        return all(column.is_sound for column in self.columns if column)

    def cells(self, i: int) -> list[Cell]:
        return [row[i] for row in self.rows]

    def position(self, *keys: str) -> int | None:
        """Of the first column that has one of these keys."""
        return next((i for i, column in enumerate(self.columns) if column and column.key in keys), None)

    def without(self, positions: Collection[int]) -> "Block":
        """With these columns unused."""
        return replace(self, columns=[None if i in positions else column for i, column in enumerate(self.columns)])

    def part(self, columns: Sequence[int], rows: Sequence[int] | None = None) -> "Block":
        """These columns alone; and these rows, or all."""
        rows = range(len(self.rows)) if rows is None else rows
        return replace(
            self,
            headers=[self.headers[i] for i in columns],
            columns=[self.columns[i] for i in columns],
            rows=[[self.rows[row][i] for i in columns] for row in rows],
            lines=[self.lines[row] for row in rows],
            header_lines=self.header_lines and [self.header_lines[i] for i in columns],
            numbers=[self.number(i) for i in columns],
        )

    def number(self, i: int) -> int:
        """By which `--column` knows a column."""
        return self.numbers[i] if self.numbers else i + 1


def for_each_row(blocks: Sequence[Block], test: Callable[[Block], bool]) -> Array:
    """Whether each row's block passes a test."""
    return np.repeat([test(block) for block in blocks], [len(block.rows) for block in blocks])


def stand_in(i: int) -> str:
    """What a column without a header is called."""
    return f"column {i + 1}"


def matches(key: str, header: str, position: int) -> bool:
    """Whether the key of a `--column` setting names a column: by its header, or by its number."""
    return key == str(position) or " ".join(key.split()) == " ".join(header.split())


def setting_for(header: str, position: int, meanings: Mapping[str, str]) -> str | None:
    """What `--column` says of a column, by its number or its header."""
    return next((meaning for key, meaning in meanings.items() if matches(key, header, position)), None)
