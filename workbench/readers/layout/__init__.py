"""Finding the blocks of data in a grid, in the same way for every format of file.

A table is transposed, or else upright. Upright ones are found by `upright`. Of several, `selection` leaves out those of
other things, `citations` gives each its source, and `subheadings` its phase. Then `blocks` fits their rows to their
headers, and those that are grids or stand side by side come apart.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from workbench.readers.block import Block, stand_in
from workbench.readers.grid import ALIGNED, Grid, Lines, Row
from workbench.readers.layout import numbering, selection, side_by_side, subheadings
from workbench.readers.layout.blocks import blocks_of
from workbench.readers.layout.header_finding import HeaderFinder
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import first_data_row, is_unit_row
from workbench.readers.layout.property_grids import Unstacker
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.layout.tall_headers import folded
from workbench.readers.layout.transposed import transposed_block
from workbench.readers.layout.upright import UprightReader
from workbench.readers.numbers import is_amount, is_missing, is_number
from workbench.readers.text import split_lines

_COMMENTED_LINES = 8  # above the rows, in which to look for a header behind a #


@dataclass
class Layout:
    """What was found in one grid."""

    blocks: list[Block] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # below the rows
    passed_over: dict[int, str] = field(default_factory=dict)  # lines among the rows that the user may take for data
    remarks: list[str] = field(default_factory=list)
    other_heading: str = ""  # says that the blocks are of something that cannot be used


def numbered_columns(meanings: Mapping[str, str]) -> list[int]:
    """The positions, from 0, of the columns that the user names by number and wants read."""
    return sorted(int(key) - 1 for key, meaning in meanings.items() if key.isdecimal() and meaning != "ignore")


def is_rectangle(meanings: Mapping[str, str], lines: Lines | None) -> bool:
    """Whether the user says both where the cells are and what they are. Then nothing else is read."""
    return lines is not None and len(numbered_columns(meanings)) > 1


def layout_of(name: str, grid: Grid, meanings: Mapping[str, str], lines: Lines | None = None) -> Layout:
    """`meanings` are the user's `--column` settings, and `lines` those of `--lines`."""
    if grid.first_number != 1:
        layout = layout_of(name, replace(grid, first_number=1), numbering.from_one(meanings, grid.first_number))
        layout.remarks += numbering.renumber(name, layout.blocks, meanings, grid.first_number)
        return layout
    headers = HeaderReader(meanings)
    if is_rectangle(meanings, lines):
        return _rectangle(name, grid.within(lines), headers)

    if block := transposed_block(name, grid.within(lines), headers):
        layout = Layout([block], block.titles)
    else:
        above = grid.within(lines and Lines(1, lines.last))
        layouts = (_upright(name, above, rows, headers, lines) for rows in _ways_to_head(above, meanings))
        layout = next((layout for layout in layouts if layout.blocks), Layout())
    if not layout.blocks and lines and numbered_columns(meanings):
        return _rectangle(name, grid.within(lines), headers)

    surroundings = [*layout.titles, *layout.notes, *(text for _, text in grid.comments)]
    for block in layout.blocks:
        block.surroundings = surroundings
        numbered = {block.number(i): header for i, header in enumerate(block.headers)}
        block.ignored = frozenset(i for i, header in numbered.items() if headers.setting(header, i) == "ignore")
    return layout


def _rectangle(name: str, grid: Grid, headers: HeaderReader) -> Layout:
    """The user's columns of the user's lines."""
    width = max((len(cells) for _, cells in grid.rows if any(map(is_amount, cells))), default=0)
    names = [stand_in(i) for i in range(width)]
    columns = [headers.column(name, i) if headers.setting(name, i) else None for i, name in enumerate(names, 1)]
    if not any(columns):
        return Layout()
    unnamed = frozenset(i for i, column in enumerate(columns, 1) if not column)
    head = Block(names, columns, separator=grid.separator, ignored=unnamed, is_rectangle=True)
    reader = UprightReader(name, grid, None, head)
    tables = reader.read(list(_with_gaps(grid, width)))
    return _assembled(name, grid, reader, [table for table in tables if table.rows], [])


def _with_gaps(grid: Grid, width: int) -> Iterator[Row]:
    """Between spaces, an empty cell shows only in where the numbers beside it stand."""
    full_line = next(line for line, cells in grid.rows if len(cells) == width and any(map(is_amount, cells)))
    for line, cells in grid.rows:
        if grid.separator in ALIGNED and len(cells) < width and all(map(is_amount, cells)):
            cells = grid.lined_up((line, cells), full_line, width) or cells
        yield line, cells


def _upright(name: str, grid: Grid, rows: list[Row], headers: HeaderReader, lines: Lines | None) -> Layout:
    finder = HeaderFinder.of(grid, headers, rows)
    reader = UprightReader(name, grid, finder)
    tables = _without_false_headers(reader.read(rows))
    if not finder.has_found_one:
        return Layout()
    if not any(table.rows for table in tables):
        return Layout([tables[0].head])

    if not tables[-1].rows:
        reader.captions[:0] = tables.pop().captions
    subheadings.take_phases(tables)
    chosen = selection.on_lines(tables, lines) if lines else selection.usable(tables, reader.captions, headers)
    if not chosen.tables:
        return Layout()

    layout = _assembled(name, grid, reader, chosen.tables, chosen.titles)
    layout.remarks, layout.other_heading = chosen.remarks, chosen.other_heading
    unstack = Unstacker(name, headers, [text for _, text in grid.comments])
    whole = [subheadings.with_phase_column(_all_headed(block, headers)) for block in layout.blocks]
    apart = (part for block in whole for part in side_by_side.split(name, block))
    layout.blocks = [part for block in apart for part in unstack(block)]
    return layout


def _assembled(name: str, grid: Grid, reader: UprightReader, tables: list[Table], titles: list[Caption]) -> Layout:
    if tables and tables[0].has_own_header:
        titles = [*titles, *tables[0].above]
    texts = [caption.text for caption in titles]
    among_rows = {caption.line: caption.text for caption in subheadings.text_among_rows(name, tables)}
    notes = [caption.text for caption in reader.captions if caption.text]
    return Layout(blocks_of(name, grid, tables, texts), texts, notes, reader.passed_over | among_rows)


def _without_false_headers(tables: list[Table]) -> list[Table]:
    """A title can look like a header with one row under it, but not like one with units."""
    if not any(table.head.is_sound and table.quantities for table in tables):
        return tables
    first = next(i for i, table in enumerate(tables) if table.head.is_sound or len(table.rows) > 1)
    tables[first].above[:0] = [caption for table in tables[:first] for caption in table.captions]
    return tables[first:]


def _ways_to_head(grid: Grid, meanings: Mapping[str, str]) -> Iterator[list[Row]]:
    """The rows as they are; under a header behind a #, as NumPy writes it; and under the user's numbers."""
    yield folded(grid, meanings)

    if grid.rows and (header := _commented_header(grid, HeaderReader(meanings))):
        yield [*header, *grid.rows]

    first = first_data_row(grid.rows)
    if first is not None and meanings and all(key.isdigit() for key in meanings):
        width = max(len(cells) for _, cells in grid.rows[first:] if any(map(is_number, cells)))
        yield [*grid.rows[:first], (0, [stand_in(i) for i in range(width)]), *grid.rows[first:]]


def _commented_header(grid: Grid, headers: HeaderReader) -> list[Row]:
    """The last # line above the rows that is a header, with any row of units that follows it."""
    above: list[Row] = []
    for line, text in [comment for comment in grid.comments if comment[0] < grid.rows[0][0]][-_COMMENTED_LINES:]:
        rows = split_lines(
            [text.lstrip("# ").replace('"', "''" if text.count('"') % 2 else '"')], grid.separator or ",", ""
        ).rows
        if rows and len(rows[0][1]) > 1 and not all(map(is_missing, rows[0][1])) and not re.match(r"#\s*\w+\s*:", text):
            above.append((line, rows[0][1]))

    for position in reversed(range(len(above))):
        cells = above[position][1]
        if not is_unit_row(cells) and not any(map(is_number, cells)) and headers.known(joined(grid, cells), True) > 1:
            return [above[position], *(row for row in above[position + 1 : position + 2] if is_unit_row(row[1]))]
    return above[-1:]


def _all_headed(block: Block, reader: HeaderReader) -> Block:
    """The block with a name for each filled column that lacks one, so that none is lost unannounced."""
    given = len(block.headers)
    beyond = (i for row in block.rows for i in range(given, len(row)) if not is_missing(row[i]))
    width = max(beyond, default=given - 1) + 1
    headers, columns = block.headers + [""] * (width - given), block.columns + [None] * (width - given)
    for i in range(width):
        if not headers[i]:
            headers[i] = stand_in(i)
            columns[i] = columns[i] or reader.column(headers[i], i + 1)
    rows = [row if len(row) == width else (row + [""] * width)[:width] for row in block.rows]
    return replace(block, headers=headers, columns=columns, rows=rows)
