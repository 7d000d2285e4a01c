"""Which separator a text file has."""

import re
from collections.abc import Mapping
from enum import IntEnum

from workbench.errors import InputError
from workbench.readers.grid import ALIGNED, Grid
from workbench.readers.layout.fluid_grids import fluids_down
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import first_data_row, heads_grid
from workbench.readers.numbers import is_amount, is_number
from workbench.readers.text import split_lines

_HEAD = 200  # lines in which to look


class _Merit(IntEnum):
    """What a separator makes of a file, the worst first."""

    NOTHING = 0
    HEADER_ALONE = 1
    OPEN_QUOTE = 2  # with no better separator, the user should hear of the open quotation mark
    ONE_QUANTITY = 3
    TABLE = 4  # a header of two quantities or more, and numbers


def best_separator(lines: list[str], separators: tuple[str, ...], meanings: Mapping[str, str]) -> str:
    """The one that gives the best header, and then the most numbers. Spaces separate only where nothing else does."""
    head, headers = lines[:_HEAD], HeaderReader(meanings)
    merits = {one: _merit(head, one, headers) for one in separators if one not in ALIGNED}
    if merits and max(merits.values())[0] == _Merit.TABLE:
        return max(merits, key=merits.__getitem__)

    aligned = {one: _merit(head, one, headers) for one in separators if one in ALIGNED}
    most_numbers = max(numbers for _, numbers in (merits | aligned).values())
    for separator, (merit, numbers) in merits.items():
        if merit != _Merit.OPEN_QUOTE and numbers == most_numbers and _has_header(split_lines(head, separator, "")):
            return separator
    return max(merits | aligned, key=(merits | aligned).__getitem__)


def separator_of_rows(lines: list[str], separators: tuple[str, ...], columns: list[int]) -> str:
    """The one that puts the most numbers into these columns, whatever the headers are."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            grid = split_lines(lines[:_HEAD], separator, "")
        except InputError:
            return -1, -1
        in_columns = sum(is_amount(cells[i]) for _, cells in grid.rows for i in columns if i < len(cells))
        return in_columns, _count_numbers(grid) if separator == "," or separator in ALIGNED else len(lines) ** 3

    return max(separators, key=merit)


def _merit(lines: list[str], separator: str, reader: HeaderReader) -> tuple[_Merit, int]:
    try:
        grid = split_lines(lines, separator, "")
    except InputError:
        return _Merit.OPEN_QUOTE, 0

    headers = [joined(grid, row) for _, row in grid.rows[:60] if not any(map(is_number, row[:2]))]
    first_column = [row[0] for _, row in grid.rows]
    known = max(reader.known(header) for header in [*headers, first_column])
    if any(heads_grid(header) or fluids_down(header) for header in headers):
        known += 1

    numbers = _count_numbers(grid)
    if known > 1:
        return (_Merit.TABLE if numbers else _Merit.HEADER_ALONE), numbers
    return (_Merit.ONE_QUANTITY if known and numbers else _Merit.NOTHING), numbers


def _has_header(grid: Grid) -> bool:
    """Whether a line just above the numbers has a cell for each of them, whatever it says."""
    first = first_data_row(grid.rows)
    return bool(first) and any(len(cells) == len(grid.rows[first or 0][1]) for _, cells in grid.rows[:first][-2:])


def _count_numbers(grid: Grid) -> int:
    """Each row's numbers, less its cells that have digits and are none, as a wrong separator leaves them."""
    if not any(sum(map(is_amount, row)) > 1 for _, row in grid.rows[-50:]):
        return 0
    count = 0
    for _, row in grid.rows:
        numbers = sum(map(is_amount, row))
        broken = sum(bool(re.search(r"\d", str(cell))) for cell in row) - numbers
        count += max(0, numbers - broken)
    return count
