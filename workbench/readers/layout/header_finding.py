"""Whether a row of a grid is a header: by the quantities that it names, or by the numbers that stand under it."""

import re
from dataclasses import dataclass

from workbench.readers.block import Block
from workbench.readers.grid import ALIGNED, Cell, Grid, Row
from workbench.readers.headers import parse_header
from workbench.readers.layout.citations import is_citation
from workbench.readers.layout.fluid_grids import fluids_across, fluids_down
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import (
    as_text,
    first_data_row,
    heads_grid,
    is_unit_row,
    stated_constants,
    stated_side_by_side,
)
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.numbers import is_missing, is_number

_BETWEEN = 3  # rows of units or dashes that may part a header from its numbers


@dataclass
class HeaderFinder:
    grid: Grid
    headers: HeaderReader
    data_width: int  # cells in the first row of numbers
    has_found_one: bool = False  # a header of known quantities

    @classmethod
    def of(cls, grid: Grid, headers: HeaderReader, rows: list[Row]) -> "HeaderFinder":
        first = first_data_row(rows)
        return cls(grid, headers, 0 if first is None else len(rows[first][1]))

    def header_at(self, rows: list[Row], position: int, over: Table | None, captions: list[Caption]) -> Block | None:
        """The row as the head of a new table, or None. `over` is the table before, and `captions` the text since."""
        cells, upper = rows[position][1], rows[position - 1][1] if position else []
        text = " ".join(map(str, cells))
        if is_number(cells[0]) or stated_side_by_side(text):
            return None
        if self.has_found_one and (is_unit_row(cells) or stated_constants(text)):
            return None
        if head := self._of_known_quantities(cells, upper, over, captions):
            self.has_found_one = True
            return head
        return self._of_other_things(rows, position, over)

    def _of_known_quantities(
        self, cells: list[Cell], upper: list[Cell], over: Table | None, captions: list[Caption]
    ) -> Block | None:
        """After a sound header, another one must name as many quantities. Prose may name a few."""
        headers = joined(self.grid, cells)
        is_wide_enough = len(headers) >= min(self.data_width, self._last_numbered() + 1)
        by_position = is_wide_enough and not (over and (over.rows or not over.has_own_header) and self.has_found_one)
        by_unit = not (is_unit_row(cells) and len(upper) > 1)  # or else they are the units of names that we don't know
        known = self.headers.known(headers, by_position, by_unit)
        if known == 1 and captions:
            headers = _with_second_axis(headers, captions[-1].text)
        is_grid = known > 0 and heads_grid(headers)
        is_grid = is_grid or bool(known < 2 and (fluids_down(headers) or fluids_across(headers)))
        is_after_a_sound_one = over and over.head.is_sound
        needed = max(2, self.headers.known(over.head.headers, by_position=True)) if over and is_after_a_sound_one else 2
        if not is_grid and (known < needed or any(map(is_number, cells))):
            return None

        names = [as_text(header) for header in headers]
        columns = [self.headers.column(name, i) for i, name in enumerate(names, 1)]
        if by_unit:
            columns = self.headers.with_lone_units(names, columns)
        block = Block(names, columns, separator=self.grid.separator)
        if upper and upper[0] == "" and not is_grid and not stated_constants(" ".join(map(str, upper))):
            self.headers.under_headings(block, upper)
        return block

    def _last_numbered(self) -> int:
        """The last column that the user names by number. A row that ends there, short of the data, is a title."""
        return max((int(key) for key in self.headers.meanings if key.isdecimal()), default=0)

    def _of_other_things(self, rows: list[Row], position: int, over: Table | None) -> Block | None:
        """A row that heads all the numbers below it, and that stands out from a remark among the rows of one table."""
        line, cells = rows[position]
        headers, below = joined(self.grid, cells), _first_row_below(rows, position)
        if not below or not _may_be_header(headers) or is_citation(self.grid.text(line, cells)):
            return None
        names = [as_text(header) for header in headers]
        known = self.headers.known(headers)
        heads_all = all(i < len(names) and names[i] for i, cell in enumerate(below) if is_number(cell))
        if self.grid.separator in ALIGNED:  # where any sentence has a word for each number
            heads_all = len(names) == len(below) and (known > 0 or any(re.search(r"[\[(/]", name) for name in names))
        elif known > 1:
            heads_all = True
        if not heads_all or (over and not over.rows):
            return None

        follows_gap = over is None or line > over.rows[-1][0] + 1
        is_of_another_width = over is not None and len(over.head.headers) != len(names) == len(below)
        if not (follows_gap or is_of_another_width or known or any(re.search(r"[\[(/]", name) for name in names)):
            return None
        numbered = known > 1  # --column by number speaks of tables that can be read
        columns = [self.headers.column(name, i if numbered else 0) for i, name in enumerate(names, 1)]
        return Block(names, columns, separator=self.grid.separator)

    def numbers_below(self, rows: list[Row], position: int) -> list[int]:
        """The columns that have numbers in the first row under a header."""
        return [i for i, cell in enumerate(_first_row_below(rows, position)) if is_number(cell)]


def _with_second_axis(headers: list[Cell], above: str) -> list[Cell]:
    """The top row of a grid whose second axis is named a line above, with that name in its corner."""
    above = above.strip(",;\t ")
    if all(map(is_number, headers[1:])) and (top := parse_header(above)) and top.key in ("T", "P", "x1", "z1"):
        return [f"{headers[0]}\\{above}", *headers[1:]]
    return headers


def _first_row_below(rows: list[Row], position: int) -> list[Cell]:
    """The row of numbers under a header, or nothing if other text comes first."""
    for _, cells in rows[position + 1 : position + 2 + _BETWEEN]:
        if _holds_numbers(cells):
            return cells
        if not (is_unit_row(cells) or all(map(is_missing, cells)) or stated_constants(" ".join(map(as_text, cells)))):
            break
    return []


def _holds_numbers(cells: list[Cell]) -> bool:
    """Whether a row is one of a table's rows, and not text with a number in it like "T / K =", 300."""
    filled = [cell for cell in cells if cell != ""]
    is_setting = any(isinstance(cell, str) and cell.endswith(("=", ":")) for cell in filled)
    return is_number(filled[0]) or (sum(map(is_number, filled)) > 1 and not is_setting)


def _may_be_header(cells: list[Cell]) -> bool:
    names = [cell for cell in cells if not is_missing(cell)]
    if len(names) < 2 or any(map(is_number, names)):
        return False
    is_mistyped_data = all(re.match(r"\W?\d", str(name)) for name in names)
    is_setting = any("=" in str(name) for name in names) or str(names[0]).endswith(":")
    return not (is_mistyped_data or is_setting or is_unit_row(cells))
