"""The tables that are kept, as blocks: one cell under each header, and no text that changes their meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbench.readers.block import Block
from workbench.readers.grid import ALIGNED, Cell, Grid, LayoutError
from workbench.readers.layout.lines import CALCULATED, fluids_in
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.numbers import is_number


def text_among_rows(name: str, tables: list[Table]) -> Iterator[Caption]:
    """Text that is passed over. It is refused if it may give the rows below it another T, P, fluid or kind."""
    for number, table in enumerate(tables):
        is_title = table.has_own_header and (number == 0 or table.is_grid)
        takes_state_from_text = not table.has_own_header and table.constants.keys() - table.quantities
        for caption in () if is_title else table.above:
            if caption.sets_state or not caption.line:
                continue
            names_others = number > 0 and (fluids_in(caption.text) or CALCULATED.search(caption.text))
            if takes_state_from_text or names_others:
                raise LayoutError(
                    f'{name}, line {caption.line}: "{caption.text[:50]}" among the rows may start a new block. Write a '
                    'constant like "T = 250 K", give other fluids or kinds a column or file of their own, or put a # '
                    "before it."
                )
            yield caption
        yield from (caption for caption in table.under_header if not caption.sets_state)


def blocks_of(name: str, grid: Grid, tables: list[Table], titles: list[str]) -> list[Block]:
    """Neighbours with one header, state and source are one block."""
    blocks: list[Block] = []
    fitter, before = _RowFitter(name, grid), None
    for table in tables:
        if table.has_own_header and before:
            titles = [caption.text for caption in table.above if not caption.sets_state] or titles
        if not (before and table.head is before.head and _settings(table) == _settings(before)):
            settings = {"constants": table.constants, "across": table.across, "source": table.source}
            blocks.append(replace(table.head, rows=[], lines=[], titles=titles, **settings))  # type: ignore[arg-type]
        blocks[-1].rows += [fitter.fitted(table, line, cells) for line, cells in table.rows]
        blocks[-1].lines += [line for line, _ in table.rows]
        before = table
    return blocks


def _settings(table: Table) -> object:
    return table.constants, table.across, table.source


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
        """The cells, each under the one of a full row that starts or ends where it does; or nothing."""
        grid = self.grid
        if not self.full_line:
            self.full_line = next((number for number, row in grid.rows if number > line and len(row) == width), -1)
        if self.full_line < 0 or "  " not in grid.lines[self.full_line - 1].strip():
            return []
        spans = grid.spans(self.full_line)
        row: list[Cell] = [""] * width
        for cell, (start, end) in zip(cells, grid.spans(line), strict=True):
            under = [i for i, span in enumerate(spans[:width]) if start == span[0] or end == span[1]]
            if len(under) != 1:
                return []
            row[under[0]] = cell
        return row
