"""Merged cells. One holds for all its rows of numbers; across columns, it belongs to the first."""

from bisect import bisect_left, bisect_right
from collections import defaultdict

from workbench.readers.grid import Cell
from workbench.readers.headers import parse_header
from workbench.readers.layout.lines import heads_grid, is_unit_row
from workbench.readers.numbers import is_number
from workbench.readers.workbooks.sheet import Merge, Sheet, put


def spread(sheet: Sheet) -> None:
    """Give the rows of a sheet what their merged cells say."""
    if not sheet.merges:
        return
    lines = sorted(sheet.rows)
    covered = {
        merge: lines[bisect_left(lines, merge.top) : bisect_right(lines, merge.bottom)] for merge in sheet.merges
    }
    for merge, own_lines in covered.items():
        _clear_covered(sheet, merge, own_lines)
    # A row with no number of its own is a header, a note, or the lower half of a tall row.
    with_numbers = {line for line, cells in sheet.rows.items() if any(map(is_number, cells))}

    headers: dict[tuple[int, int], list[int]] = defaultdict(list)  # top and bottom lines → columns
    for merge, own_lines in covered.items():
        cell = _first_cell(sheet, merge)
        below = [line for line in own_lines if line > merge.top]
        if cell == "" or not below:
            continue
        if merge.top not in with_numbers and len(with_numbers.intersection(below)) <= 1:
            headers[merge.top, below[-1]].append(merge.left)
            continue
        for line in with_numbers.intersection(below):
            put(sheet.rows[line], merge.left, cell)
    for (top, bottom), columns in headers.items():
        _lower_headers(sheet.rows[top], sheet.rows[bottom], columns)


def _first_cell(sheet: Sheet, merge: Merge) -> Cell:
    cells = sheet.rows.get(merge.top, [])
    return cells[merge.left] if merge.left < len(cells) else ""


def _clear_covered(sheet: Sheet, merge: Merge, lines: list[int]) -> None:
    """The cells under a merged one may keep old values, which nobody sees."""
    for line in lines:
        cells = sheet.rows[line]
        for column in range(merge.left, min(merge.right + 1, len(cells))):
            if (line, column) != (merge.top, merge.left):
                cells[column] = ""


def _lower_headers(upper: list[Cell], lower: list[Cell], columns: list[int]) -> None:
    """In a header of two rows, move the tall cells to the lower row if that names the other columns.

    So "T/K" comes to stand beside the "x1" and "y1" that are under "Mole fractions".
    """
    moved = list(lower)
    for column in columns:
        put(moved, column, upper[column])
    if any(map(is_number, lower)):
        is_header = _quantities(moved) == 1  # the top of a grid, with its second axis named above
    else:
        names_as_much = _quantities(moved) >= _quantities(upper) and not is_unit_row(lower)
        is_header = names_as_much or heads_grid(moved)
    if is_header:
        lower[:] = moved
        for column in columns:
            upper[column] = ""


def _quantities(cells: list[Cell]) -> int:
    columns = [parse_header(cell) for cell in cells if isinstance(cell, str) and cell]
    return len({column.key for column in columns if column})
