"""Tables with one quantity in each row."""

from workbench.readers.block import Block
from workbench.readers.grid import ALIGNED, Cell, Grid, LayoutError, Row
from workbench.readers.layout.header_rows import HeaderReader
from workbench.readers.layout.lines import as_text, is_unit_row, stated_constants, with_unit
from workbench.readers.numbers import is_missing, is_number

_MOST_SERIES = 100  # rows of a transposed table


def transposed_block(name: str, grid: Grid, headers: HeaderReader) -> Block | None:
    """The grid's one block, with the other lines as its titles; None if the table is not of this kind."""
    if len(grid.rows) > _MOST_SERIES or any(key.isdigit() for key in headers.meanings):
        return None

    series: list[Row] = []
    titles = []
    has_units = _has_column_of_units(grid)
    for line, cells in grid.rows:
        row = (
            [with_unit(as_text(cells[0]), as_text(cells[1]).strip("-")), *cells[2:]]
            if has_units and cells[2:]
            else cells
        )
        if row := _as_series(grid.text(line, cells), row, series, headers):
            series.append((line, row))
        elif sum(map(is_number, cells)) > 1 and is_number(cells[0]):
            return None
        else:
            titles.append(grid.text(line, cells))
    names = [str(cells[0]) for _, cells in series]
    if headers.known(names) < 2:
        return None

    width = max(len(cells) for _, cells in series)
    for line, cells in series:
        if len(cells) < width and grid.separator in ALIGNED:
            raise LayoutError(f"{name}, line {line}: a value is missing. Put a dash in its place.")
    rows = [[cells[i] if i < len(cells) else "" for _, cells in series] for i in range(1, width)]
    constants = {name: pair for title in titles for name, pair in stated_constants(title, title=True).items()}
    columns, lines = [headers.column(name, 0) for name in names], [line for line, _ in series]
    return Block(names, columns, rows, list(range(1, width)), constants, lines, grid.separator, titles)


def _has_column_of_units(grid: Grid) -> bool:
    """Whether the second cell of each row of numbers is its unit, or a dash for none."""
    second = [cells[1] for _, cells in grid.rows if len(cells) > 2 and is_number(cells[-1])]
    return grid.separator not in ALIGNED and bool(second) and is_unit_row(second)


def _as_series(text: str, cells: list[Cell], above: list[Row], headers: HeaderReader) -> list[Cell]:
    """A row as a header and its values. An unknown header must have several, or as many as the one above."""
    count = next((i for i, cell in enumerate(cells) if is_number(cell) or (i and is_missing(cell))), 0)
    if not count or stated_constants(text):
        return []
    header, values = " ".join(map(str, cells[:count])), cells[count:]
    is_known = headers.column(header, 0) or headers.setting(header, 0)
    is_alike = above and len(values) + 1 == len(above[-1][1])
    is_series = all(is_number(value) or is_missing(value) for value in values) and any(map(is_number, values))
    return [header, *values] if is_known or (is_series and (is_alike or len(values) > 2)) else []
