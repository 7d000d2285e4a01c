"""Finding the table in a grid: its separator, and whether it is upright, transposed or a handbook's grid."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from workbench.errors import InputError
from workbench.readers.block import Block, stand_in
from workbench.readers.grid import ALIGNED, Cell, Grid, Row
from workbench.readers.layout.fluid_grids import fluids_down
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import first_data_row, heads_grid, is_unit_row, stated_constants
from workbench.readers.layout.property_grids import Unstacker
from workbench.readers.layout.tall_headers import folded
from workbench.readers.layout.upright import UprightReader
from workbench.readers.numbers import is_missing, is_number
from workbench.readers.text import split_lines

_HEAD = 200  # lines in which to look for the separator
_MOST_SERIES = 100  # rows of a transposed table


class _Merit(IntEnum):
    """What a separator makes of a file, the worst first."""

    NOTHING = 0
    HEADER_ALONE = 1
    OPEN_QUOTE = 2  # with no better separator, the user should hear of the open quotation mark
    ONE_QUANTITY = 3
    TABLE = 4  # a header of two quantities or more, and numbers


@dataclass
class Layout:
    """Reads one grid. `meanings` are the user's `--column` settings."""

    name: str
    meanings: Mapping[str, str]
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # below the rows
    passed_over: dict[int, str] = field(default_factory=dict)  # lines among the rows that the user may take for data

    @property
    def _headers(self) -> HeaderReader:
        return HeaderReader(self.meanings)

    def split(self, lines: list[str], separators: tuple[str, ...]) -> Grid:
        """The grid under the separator that gives the best header and the most numbers."""
        merits = {one: self._merit(lines, one) for one in separators if one not in ALIGNED}
        if max(merits.values())[0] < _Merit.TABLE:  # spaces separate only where nothing else does
            merits |= {one: self._merit(lines, one) for one in separators if one not in merits}
        return split_lines(lines, max(merits, key=merits.__getitem__), self.name)

    def _merit(self, lines: list[str], separator: str) -> tuple[_Merit, int]:
        """Between separators of equal merit, the count of numbers decides."""
        try:
            grid = split_lines(lines[:_HEAD], separator, self.name)
        except InputError:
            return _Merit.OPEN_QUOTE, 0
        headers = [joined(grid, row) for _, row in grid.rows[:60] if not any(map(is_number, row[:2]))]
        first_column = [row[0] for _, row in grid.rows]
        known = max(self._headers.known(header) for header in [*headers, first_column])
        if any(heads_grid(header) or fluids_down(header) for header in headers):
            known += 1
        numbers = _count_numbers(grid)
        if known > 1:
            return (_Merit.TABLE if numbers else _Merit.HEADER_ALONE), numbers
        return (_Merit.ONE_QUANTITY if known and numbers else _Merit.NOTHING), numbers

    def blocks(self, grid: Grid) -> list[Block]:
        blocks = self._transposed(grid) or self._upright(grid)
        surroundings = [*self.titles, *self.notes, *(text for _, text in grid.comments)]
        for block in blocks:
            block.surroundings = surroundings
        return blocks

    def _upright(self, grid: Grid) -> list[Block]:
        for rows in self._ways_to_head(grid):
            reader = UprightReader(self.name, grid, self._headers)
            if blocks := reader.read(rows):
                self.titles, self.passed_over = reader.titles, reader.passed_over
                self.notes = list(reader.notes.values())
                unstack = Unstacker(self.name, self._headers, [text for _, text in grid.comments])
                return [part for block in map(self._all_headed, blocks) for part in unstack(block)]
        return []

    def _ways_to_head(self, grid: Grid) -> Iterator[list[Row]]:
        """The rows as they are; under a header behind a #, as NumPy writes it; and under the user's numbers."""
        yield folded(grid, self.meanings)
        if grid.rows and (header := self._commented_header(grid)):
            yield [*header, *grid.rows]
        first = first_data_row(grid.rows)
        if first is not None and self.meanings and all(key.isdigit() for key in self.meanings):
            width = max(len(cells) for _, cells in grid.rows[first:] if any(map(is_number, cells)))
            yield [*grid.rows[:first], (0, [stand_in(i) for i in range(width)]), *grid.rows[first:]]

    def _commented_header(self, grid: Grid) -> list[Row]:
        """The last # line above the rows, with the one before if it has only units."""
        above = [(line, text) for line, text in grid.comments if line < grid.rows[0][0] and re.search(r"\w", text)]
        header: list[Row] = []
        for line, text in reversed(above[-2:]):
            rows = split_lines([text.lstrip("# ")], grid.separator or ",", self.name).rows
            cells = rows[0][1] if rows else []
            if len(cells) < 2:
                break
            header.insert(0, (line, cells))
            if not is_unit_row(cells):
                break
        return header

    def _all_headed(self, block: Block) -> Block:
        """The block with a name for each column of numbers that lacks one, so that none is lost unannounced."""
        given = len(block.headers)
        beyond = (i for row in block.rows for i in range(given, len(row)) if is_number(row[i]))
        width = max(beyond, default=given - 1) + 1
        headers, columns = block.headers + [""] * (width - given), block.columns + [None] * (width - given)
        for i in range(width):
            if not headers[i]:
                headers[i] = stand_in(i)
                columns[i] = columns[i] or self._headers.column(headers[i], i + 1)
        rows = [row if len(row) == width else (row + [""] * width)[:width] for row in block.rows]
        return replace(block, headers=headers, columns=columns, rows=rows)

    def _transposed(self, grid: Grid) -> list[Block]:
        """One quantity in each row, if the table is of that kind."""
        if len(grid.rows) > _MOST_SERIES or any(key.isdigit() for key in self.meanings):
            return []
        series: list[Row] = []
        titles = []
        for line, cells in grid.rows:
            if row := self._as_series(grid.text(line, cells), cells, series):
                series.append((line, row))
            elif sum(map(is_number, cells)) > 1 and is_number(cells[0]):
                return []
            else:
                titles.append(grid.text(line, cells))
        headers = [str(cells[0]) for _, cells in series]
        if self._headers.known(headers) < 2:
            return []
        self.titles += titles
        width = max(len(cells) for _, cells in series)
        for line, cells in series:
            if len(cells) < width and grid.separator in ALIGNED:
                raise InputError(f"{self.name}, line {line}: a value is missing. Put a dash in its place.")
        rows = [[cells[i] if i < len(cells) else "" for _, cells in series] for i in range(1, width)]
        constants = {name: pair for title in titles for name, pair in stated_constants(title, title=True).items()}
        columns, lines = [self._headers.column(header, 0) for header in headers], [line for line, _ in series]
        return [Block(headers, columns, rows, list(range(1, width)), constants, lines, grid.separator)]

    def _as_series(self, text: str, cells: list[Cell], above: list[Row]) -> list[Cell]:
        """A row as a header and its values. One with an unknown header must be as long as the series above it."""
        count = next((i for i, cell in enumerate(cells) if is_number(cell) or (i and is_missing(cell))), 0)
        if not count or stated_constants(text):
            return []
        header, values = " ".join(map(str, cells[:count])), cells[count:]
        is_known = self._headers.column(header, 0) or self._headers.setting(header, 0)
        is_alike = above and len(values) + 1 == len(above[-1][1]) and all(map(is_number, values))
        return [header, *values] if is_known or is_alike else []


def _count_numbers(grid: Grid) -> int:
    """Each row's numbers, less its cells that have digits and are none, as a wrong separator leaves them."""
    if not any(sum(map(is_number, row)) > 1 for _, row in grid.rows[-50:]):
        return 0
    count = 0
    for _, row in grid.rows:
        numbers = sum(map(is_number, row))
        broken = sum(bool(re.search(r"\d", str(cell))) for cell in row) - numbers
        count += max(0, numbers - broken)
    return count
