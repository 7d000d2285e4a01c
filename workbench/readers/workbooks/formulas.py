"""Formulas without values. A program that writes a workbook cannot calculate it, and stores nothing or a zero."""

from dataclasses import dataclass, field

from workbench.errors import InputError
from workbench.readers.block import Block
from workbench.readers.grid import Cell, Grid
from workbench.readers.layout.lines import stated_constants
from workbench.readers.messages import listed
from workbench.readers.workbooks.sheet import Sheet, Uncalculated, address

# LibreOffice keeps a stored zero unless it is told to recalculate.
_CURE = "Open and save the workbook in Excel, or in LibreOffice after recalculating with Ctrl+Shift+F9"


@dataclass
class StoredValues:
    """What the formulas of one sheet have for values."""

    has_missing: bool = False
    has_results: bool = False
    zeros: list[tuple[int, int]] = field(default_factory=list)  # lines and columns, in a book that awaits calculation

    def mark(self, sheet: Sheet) -> None:
        """The zeros are placeholders, unless other formulas have results. Then they may be true."""
        sheet.has_uncalculated = self.has_missing
        if self.zeros and self.has_results:
            cells = listed([address(line, column) for line, column in self.zeros])
            sheet.remarks.append(f"The 0 in {cells} may stand for a formula that was never calculated. {_CURE}")
            return
        for line, column in self.zeros:
            sheet.rows[line][column] = Uncalculated()
            sheet.has_uncalculated = True


def refuse_all(grid: Grid, title: str, name: str) -> None:
    needed = [address(line, i) for line, cells in grid.rows for i in _uncalculated(cells)]
    if needed:
        raise _refusal(name, title, needed)


def refuse_or_blank(grid: Grid, title: str, name: str, blocks: list[Block]) -> None:
    """Refuse formulas without values where the table needs them. The others are emptied, and named in a remark."""
    used = _in_used_columns(blocks)
    needed, others = [], []
    for line, cells in grid.rows:
        columns = _uncalculated(cells)
        states_constant = bool(blocks and columns and _states_constant(grid, line, cells))
        for i in columns:
            if states_constant or id(cells[i]) in used:
                needed.append(address(line, i))
            else:
                others.append(address(line, i))
            cells[i] = ""
    if needed:
        raise _refusal(name, title, needed)
    if others:
        grid.remarks.append(f"No value is stored for the formula in {listed(others)}, so it is taken as empty. {_CURE}")

    rows, grid.rows = grid.rows, []
    for line, cells in rows:
        grid.add(line, cells)


def _uncalculated(cells: list[Cell]) -> list[int]:
    return [i for i, cell in enumerate(cells) if isinstance(cell, Uncalculated)]


def _refusal(name: str, title: str, cells: list[str]) -> InputError:
    return InputError(f"{name}, sheet {title!r}: no value is stored for the formula in {listed(cells)}. {_CURE}.")


def _in_used_columns(blocks: list[Block]) -> set[int]:
    """The formulas that would be read. They are known by `id`, since a transposed table or a grid moves its cells."""
    return {
        id(cell)
        for block in blocks
        for row in block.rows
        for cell, column in zip(row, block.columns, strict=False)
        if column and isinstance(cell, Uncalculated)
    }


def _states_constant(grid: Grid, line: int, cells: list[Cell]) -> bool:
    has_text = any(isinstance(cell, str) and cell for cell in cells)
    return has_text and bool(stated_constants(grid.text(line, cells)))
