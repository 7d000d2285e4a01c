"""Cutting a sheet into its tables, which stand one below another."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.readers.block import setting_for
from workbench.readers.grid import Cell, Grid, Row
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, Column
from workbench.readers.layout.lines import as_text, heads_grid, is_unit_row
from workbench.readers.numbers import is_missing, is_number

Meanings = Mapping[str, str]  # the user's --column settings


@dataclass
class SheetTable:
    """A run of rows of numbers, with the text since the run before."""

    above: list[Row]
    rows: list[Row] = field(default_factory=list)
    header: Row | None = None  # one of `above`, or the header of the table before if this has none
    quantities: frozenset[str] = frozenset()  # that the header names

    @property
    def has_own_header(self) -> bool:
        return self.header in self.above

    @property
    def headers(self) -> list[Cell]:
        return self.header[1] if self.header else []

    @property
    def headers_with_units(self) -> list[str]:
        """The headers, each with what a row of units below it adds."""
        names = [as_text(header) for header in self.headers]
        if self.header and self.header in self.above[:-1]:
            _, units = self.above[self.above.index(self.header) + 1]
            for i, unit in enumerate(units[: len(names)] if is_unit_row(units) else []):
                if not is_missing(unit):
                    names[i] += f" [{as_text(unit).strip('[]')}]"
        return names

    @property
    def is_grid(self) -> bool:
        return bool(self.headers) and heads_grid(self.headers)

    @property
    def is_mixture(self) -> bool:
        return not self.quantities.isdisjoint(FRACTIONS)

    @property
    def captions(self) -> list[Row]:
        """The text above the rows, other than the header, its units, and lines of dashes."""
        rows = [row for row in self.above if row != self.header and not all(map(is_missing, row[1]))]
        return [row for row in rows if len(_filled(row[1])) == 1 or not is_unit_row(row[1])]


def cut(grid: Grid, meanings: Meanings) -> tuple[list[SheetTable], list[Row]]:
    """The tables of a sheet, and the text below the last."""
    tables: list[SheetTable] = []
    text: list[Row] = []
    for row in grid.rows:
        if not _holds_numbers(row[1]):
            text.append(row)
            continue
        if text or not tables:
            tables.append(SheetTable(text))
            text = []
        tables[-1].rows.append(row)

    before = SheetTable([])
    for table in tables:
        table.header = _header(table, before, meanings) or before.header
        if table.headers == before.headers:
            table.quantities = before.quantities
        else:  # --column by number speaks of the first table
            table.quantities = _quantities(table.headers, meanings, by_position=before.header is None)
        before = table
    return tables, text


def column_of(header: Cell, position: int, meanings: Meanings) -> Column | None:
    text = setting_for(as_text(header), position, meanings) or as_text(header)
    return parse_header(text) if text else None


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _holds_numbers(cells: list[Cell]) -> bool:
    """Whether a row is one of a table's rows, and not text with a number in it like "T / K =", 300."""
    if isinstance(cells[0], float):
        return True
    filled = _filled(cells)
    if is_number(filled[0]):
        return True
    is_setting = any(isinstance(cell, str) and cell.endswith(("=", ":")) for cell in filled)
    return sum(map(is_number, filled)) > 1 and not is_setting


def _quantities(headers: list[Cell], meanings: Meanings, by_position: bool) -> frozenset[str]:
    columns = [
        column_of(header, i if by_position else 0, meanings) for i, header in enumerate(headers, 1) if header != ""
    ]
    return frozenset(column.key for column in columns if column and column.quantity and not column.is_label)


def _header(table: SheetTable, before: SheetTable, meanings: Meanings) -> Row | None:
    """The row above a table that names the most quantities. If none names two, one that heads all its numbers."""
    candidates = [row for row in reversed(table.above) if _may_be_header(row[1])]
    if not candidates:
        return None
    best = max(candidates, key=lambda row: len(_quantities(row[1], meanings, by_position=False)))
    known = _quantities(best[1], meanings, by_position=False)
    if len(known) > 1:
        return best
    follows_gap = not before.rows or table.above[0][0] > before.rows[-1][0] + 1
    for line, cells in candidates:
        # Otherwise it may be a remark among the rows of one table.
        stands_out = follows_gap or bool(known) or any(re.search(r"[\[(/]", str(cell)) for cell in cells)
        if stands_out and _heads_all_numbers(cells, table.rows[0][1]):
            return line, cells
    return None


def _may_be_header(cells: list[Cell]) -> bool:
    names = [cell for cell in cells if not is_missing(cell)]
    if len(names) < 2 or any(map(is_number, names)):
        return False
    is_mistyped_data = all(re.match(r"\W?\d", str(name)) for name in names)
    is_setting = "=" in str(names[0]) or str(names[0]).endswith(":")
    return not (is_mistyped_data or is_setting or is_unit_row(cells))


def _heads_all_numbers(headers: list[Cell], cells: list[Cell]) -> bool:
    columns = [i for i, cell in enumerate(cells) if is_number(cell)]
    return all(i < len(headers) and headers[i] != "" for i in columns)


def text_of(cells: list[Cell]) -> str:
    return ", ".join(as_text(cell) for cell in _filled(cells))
