"""Whole rows as headers: whether a row is one, and what its columns mean, given the user's `--column` settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from workbench.readers.block import Block, setting_for
from workbench.readers.grid import ALIGNED, SPACES, Cell, Grid
from workbench.readers.headers import parse_header, parse_with_overall
from workbench.readers.headers.column import Column
from workbench.readers.layout.lines import (
    as_text,
    is_open,
    is_unit_row,
    reads_as_one,
    under_heading,
    unit_as_column,
    with_unit,
)
from workbench.readers.numbers import is_number

_MOST_HEADERS = 100  # that are looked at to judge a row
_MOST_WORDS = 60  # a longer row is prose
_WORDS_IN_HEADER = 4


def joined(grid: Grid, cells: list[Cell]) -> list[Cell]:
    """In a row split at every space, join each name with its unit again."""
    if grid.separator != SPACES or len(cells) > _MOST_WORDS:
        return cells
    tokens: list[str] = []
    for cell in map(str, cells):
        if tokens and (cell[0] in "[(/" or is_open(tokens[-1])) and not is_unit_row(cells):
            tokens[-1] += " " + cell
        else:
            tokens.append(cell)
    headers: list[Cell] = []
    while tokens:
        spans = (n for n in range(min(_WORDS_IN_HEADER, len(tokens)), 1, -1) if reads_as_one(tokens[:n]))
        count = next(spans, 1)
        headers.append(" ".join(tokens[:count]))
        del tokens[:count]
    return headers


@dataclass
class HeaderReader:
    """`meanings` are the user's `--column` settings. Positions count from 1, and 0 is none."""

    meanings: Mapping[str, str]

    def setting(self, header: str, position: int) -> str | None:
        return setting_for(header, position, self.meanings)

    def column(self, header: Cell, position: int) -> Column | None:
        text = self.setting(as_text(header), position) or as_text(header)
        return parse_with_overall(text) if text else None

    def known(self, headers: Sequence[Cell], by_position: bool = False, by_unit: bool = False) -> int:
        """How many different quantities a row names. One that the user ignores still shows that the row is a header."""
        names = ["" if is_number(cell) else as_text(cell) for cell in headers[:_MOST_HEADERS]]
        columns = []
        for i, name in enumerate(names, 1):
            position = i if by_position and not is_number(headers[i - 1]) else 0
            columns.append(self.column(name, position) or parse_header(name))
        if by_unit:
            columns = self.with_lone_units(names, columns)
        return len({column.key for column in columns if column and not column.is_label and column.quantity})

    def with_lone_units(self, names: list[str], columns: list[Column | None]) -> list[Column | None]:
        """The columns, where a header that is only a unit stands for a quantity that no other header names."""
        named = {column.key for column in columns if column}
        found = {}
        for i, (name, column) in enumerate(zip(names, columns, strict=True)):
            is_free = not (column and column.is_sound) and not self.setting(name, i + 1)
            if is_free and (lone := unit_as_column(name)) and lone.key not in named:
                found[i] = lone
        if not any(lone.key == "T" for lone in found.values()):  # then the table names what it means to be read
            found = {i: lone for i, lone in found.items() if lone.key == "P"}
        completed = [found.get(i, column) for i, column in enumerate(columns)]
        is_sentence = 2 * completed.count(None) > len(completed)
        return columns if is_sentence else completed

    def under_headings(self, block: Block, headings: list[Cell]) -> None:
        """Apply a row of headings, each of which stands over its column and the next blank ones."""
        heading = ""
        for i, column in enumerate(block.columns):
            if i < len(headings):
                heading = as_text(headings[i]) or heading
            if column and not self.setting(block.headers[i], i + 1):
                block.columns[i] = under_heading(column, heading)

    def with_units(self, block: Block, bare: list[str], units: list[Cell]) -> Block:
        """A new block, with a row of units put to the `bare` headers."""
        takers = list(range(len(bare)))
        if block.separator in ALIGNED and len(units) < len(takers):  # pure numbers have no unit to show
            takers = [i for i in takers if (column := self.column(bare[i], i + 1)) and not column.is_sound]
        headers, columns = list(bare), list(block.columns)
        for i, unit in zip(takers, map(as_text, units), strict=False):
            if unit and not self.setting(headers[i], 0):
                headers[i] = with_unit(headers[i], unit)
                columns[i] = self.column(headers[i], i + 1)
        return replace(block, headers=headers, columns=columns, rows=[], lines=[])
