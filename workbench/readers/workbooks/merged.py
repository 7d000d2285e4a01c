"""Merged cells. One holds for all its rows of numbers; across columns, it belongs to the first."""

from bisect import bisect_left, bisect_right

from workbench.readers.grid import Cell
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

    for merge, own_lines in covered.items():
        cell = _first_cell(sheet, merge)
        below = [line for line in own_lines if line > merge.top]
        is_header = merge.top not in with_numbers and len(with_numbers.intersection(below)) <= 1
        if cell == "" or is_header:
            continue
        for line in with_numbers.intersection(below):
            put(sheet.rows[line], merge.left, cell)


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
