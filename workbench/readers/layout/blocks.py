"""The tables that are kept, as blocks with one cell under each header."""

from dataclasses import dataclass, replace
from typing import Any

from workbench.readers.block import Block
from workbench.readers.grid import ALIGNED, Cell, Grid, LayoutError
from workbench.readers.layout.tables import Table
from workbench.readers.numbers import is_number


def blocks_of(name: str, grid: Grid, tables: list[Table], titles: list[str]) -> list[Block]:
    """Neighbours with one header, state and source are one block."""
    blocks: list[Block] = []
    fitter, before = _RowFitter(name, grid), None
    for table in tables:
        if table.has_own_header and before:
            titles = [caption.text for caption in table.above if not caption.sets_state] or titles
        if not (before and table.head is before.head and _settings(table) == _settings(before)):
            blocks.append(replace(table.head, rows=[], lines=[], titles=titles, **_settings(table)))
        blocks[-1].rows += [fitter.fitted(table, line, cells) for line, cells in table.rows]
        blocks[-1].lines += [line for line, _ in table.rows]
        before = table
    return blocks


def _settings(table: Table) -> dict[str, Any]:
    return {name: getattr(table, name) for name in ("constants", "across", "source", "phase", "measurement")}


@dataclass
class _RowFitter:
    name: str
    grid: Grid
    full_line: int = 0  # the last row with a cell under each header

    def fitted(self, table: Table, line: int, cells: list[Cell]) -> list[Cell]:
        if len(cells) > len(table.head.headers):
            return self._long_row(table, line, cells)
        if len(cells) < len(table.head.headers):
            return self._short_row(table, line, cells)
        self.full_line = line
        return cells

    def _long_row(self, table: Table, line: int, cells: list[Cell]) -> list[Cell]:
        """A row with more cells than headers. They stay only where the separator cannot be part of a number."""
        width, last = len(table.head.headers), table.head.columns[-1]
        if self.grid.separator in ALIGNED:
            if (last is None or last.is_label) and not is_number(cells[width - 1]):
                return [*cells[: width - 1], " ".join(map(str, cells[width - 1 :]))]
            if not is_number(cells[width]):
                return [*cells[:width], " ".join(map(str, cells[width:]))]
        elif self.grid.separator != "," or not is_number(cells[width]) or self._fills_blank_headers(table, line):
            return cells
        raise LayoutError(
            f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Give every column a header, "
            "and separate the columns with semicolons if the numbers hold commas or spaces."
        )

    def _fills_blank_headers(self, table: Table, line: int) -> bool:
        """Whether the line has as many commas as the header's, and decimal points to show that none is a mark."""
        text = self.grid.lines[line - 1]
        return text.count(",") + 1 == len(table.head.headers) + table.blank_headers and "." in text

    def _short_row(self, table: Table, line: int, cells: list[Cell]) -> list[Cell]:
        """A row with fewer cells than headers. Between spaces, each cell must line up with one of a full row."""
        width = len(table.head.headers)
        if self.grid.separator in ALIGNED:
            if row := self._lined_up(line, cells, width):
                return row
            if not all(column is None or column.is_label for column in table.head.columns[len(cells) :]):
                raise LayoutError(
                    f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Put a dash in each gap."
                )
        return cells + [""] * (width - len(cells))

    def _lined_up(self, line: int, cells: list[Cell], width: int) -> list[Cell]:
        grid = self.grid
        if not self.full_line:
            self.full_line = next((number for number, row in grid.rows if number > line and len(row) == width), -1)
        if self.full_line < 0:
            return []
        return grid.lined_up((line, cells), self.full_line, width)
