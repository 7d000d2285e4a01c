"""Reading an upright table from the top: each row is a title, a header, units, a constant, a note or data."""

import re
from dataclasses import dataclass, field, replace

from workbench.errors import InputError
from workbench.readers.block import Block, Constants
from workbench.readers.grid import ALIGNED, Cell, Grid, Row
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS
from workbench.readers.headers.phase_marks import saturated_row
from workbench.readers.layout.fluid_grids import fluids_across, fluids_down
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import (
    CALCULATED,
    as_text,
    first_data_row,
    fluids_in,
    grid_values,
    heads_grid,
    is_note,
    is_summary,
    is_unit_row,
    names_a_share,
    numbers_columns,
    stated_constants,
    stated_side_by_side,
    with_boiling_points,
)
from workbench.readers.numbers import is_missing, is_number

_LONGEST_STATEMENT = 200  # characters in a line that states T or P
_PROSE = 12  # words. Among the rows, a longer line mentions a T or P and does not set it


@dataclass
class UprightReader:
    """One pass over the rows of a grid."""

    name: str
    grid: Grid
    headers: HeaderReader
    blocks: list[Block] = field(default_factory=list)  # the last one takes the next row
    titles: list[str] = field(default_factory=list)
    notes: dict[int, str] = field(default_factory=dict)  # the text since the last row
    passed_over: dict[int, str] = field(default_factory=dict)
    constants: Constants = field(default_factory=dict)
    across: tuple[Constants, ...] = ()  # where a line states several pressures
    bare: list[str] = field(default_factory=list)  # the last header, without its row of units
    used: list[int] = field(default_factory=list)  # its columns of numbers
    blank_headers: int = 0  # those that commas at its end announce
    full_line: int = 0  # the last row with a cell under each header
    data_width: int = 0  # cells in the first row of numbers

    def read(self, rows: list[Row]) -> list[Block]:
        comments = sorted(self.grid.comments, reverse=True)
        if (first := first_data_row(rows)) is not None:
            self.data_width = len(rows[first][1])
        above: Row = (0, [])
        for line, cells in rows:
            while comments and comments[-1][0] < line:
                self._take_comment(*comments.pop())
            self._take(line, cells, above)
            above = line, cells
        blocks = self.blocks
        if any(block.is_sound for block in blocks):  # a title can look like a header, but not like one with units
            blocks = blocks[next(i for i, block in enumerate(blocks) if block.is_sound or len(block.rows) > 1) :]
        return [block for block in blocks if block.rows] or blocks[:1]

    @property
    def _among_rows(self) -> bool:
        return bool(self.blocks and self.blocks[-1].rows)

    def _take(self, line: int, cells: list[Cell], above: Row) -> None:
        if not self.blocks:
            if not self._take_header(line, cells, above[1]):
                self._take_title(line, cells)
            return
        if is_summary(cells) or (not self._among_rows and numbers_columns(cells)):
            self.passed_over[line] = self.grid.text(line, cells)
            return
        numeric = sum(is_number(cells[i]) for i in self.used if i < len(cells))
        if numeric and saturated_row(cells[0]):
            self._take_data(line, cells)
            return
        is_text = numeric < len(self.used) and (
            self._take_units(cells, numeric)
            or self._take_header(line, cells, above[1])
            or self._take_constants(line, cells)
            or self._take_note(line, cells, numeric, above[0])
        )
        if not is_text:
            self._take_data(line, cells)

    def _take_title(self, line: int, cells: list[Cell]) -> None:
        self._take_constants(line, cells)
        self.titles.append(self.grid.text(line, cells) if line else "")

    def _take_comment(self, line: int, comment: str) -> None:
        text = comment.lstrip("# ")
        if self._among_rows and (key := re.match(r"(?i)(source|kind|fluid|phase)s?\s*:", text)):
            raise InputError(
                f'{self.name}, line {line}: "# {key[0]}" holds for the whole file. Use a column "{key[1]}".'
            )
        if self._among_rows and not re.search("[:=]", text) and len(re.findall(r"\d[\d.]*", text)) > 1:
            self.passed_over[line] = f"# {text}"
        if not re.match(r"(?i)(?:note|source)\s*:", text):
            self._state(stated_constants(text, title=not self._among_rows))

    def _state(self, found: Constants, across: tuple[Constants, ...] = ()) -> None:
        """Beside a column of T, a stated T is the boiling point at the stated P, and does not outlast it."""
        if "P" in found and self.blocks and self.blocks[-1].position("T") is not None:
            self.constants = {}
        if found:
            self.constants, self.across = self.constants | found, across

    def _take_header(self, line: int, cells: list[Cell], upper: list[Cell]) -> bool:
        if not (fresh := self._as_header(cells, upper)):
            return False
        over = self.blocks[-1] if self.blocks else None
        if over and not over.rows:
            self.titles.append(" ".join(over.headers))
        fresh.titles = list(self.notes.values()) or (over.titles if over else list(self.titles))
        if self._among_rows and not grid_values(list(fresh.headers)):
            self._pass_over_notes(by_blocks=False)
        self.bare, self.notes = fresh.headers, {}
        if line and self.grid.separator == ",":
            text = self.grid.lines[line - 1].replace(" ", "")
            self.blank_headers = len(text) - len(text.rstrip(","))
        self._begin(fresh)
        return True

    def _as_header(self, cells: list[Cell], upper: list[Cell]) -> Block | None:
        """A new block, if the row is a header. After a sound header, it must be at least as good a one."""
        over = self.blocks[-1] if self.blocks else None
        text = " ".join(map(str, cells))
        if (
            is_number(cells[0])
            or stated_side_by_side(text)
            or (over and (is_unit_row(cells) or stated_constants(text)))
        ):
            return None
        headers = joined(self.grid, cells)
        is_wide_enough = len(headers) >= min(self.data_width, self._last_numbered() + 1)
        by_position = is_wide_enough and not any(block.rows for block in self.blocks)
        by_unit = not (is_unit_row(cells) and len(upper) > 1)  # or else they are the units of names that we don't know
        known = self.headers.known(headers, by_position, by_unit)
        if known == 1:
            headers = self._with_second_axis(headers)
        is_grid = known > 0 and heads_grid(headers)
        is_grid = is_grid or bool(known < 2 and (fluids_down(headers) or fluids_across(headers)))
        needed = max(2, self.headers.known(over.headers, by_position=True)) if over and over.is_sound else 2
        if not is_grid and (known < needed or any(map(is_number, cells))):
            return None
        names = [as_text(header) for header in headers]
        columns = [self.headers.column(name, i) for i, name in enumerate(names, 1)]
        if by_unit:
            columns = self.headers.with_lone_units(names, columns)
        block = Block(names, columns, separator=self.grid.separator)
        if upper and upper[0] == "" and not is_grid and not stated_constants(" ".join(map(str, upper))):
            self.headers.under_headings(block, upper)
        return block

    def _last_numbered(self) -> int:
        """The last column that the user names by number. A row that ends there, short of the data, is a title."""
        return max((int(key) for key in self.headers.meanings if key.isdecimal()), default=0)

    def _with_second_axis(self, headers: list[Cell]) -> list[Cell]:
        """The top row of a grid whose second axis is named a line above, with that name in its corner."""
        above = self.titles[-1].strip(",;\t ") if self.titles else ""
        if all(map(is_number, headers[1:])) and (top := parse_header(above)) and top.key in ("T", "P"):
            return [f"{headers[0]}\\{above}", *headers[1:]]
        return headers

    def _begin(self, block: Block) -> None:
        self.blocks.append(block)
        self.used = [i for i, column in enumerate(block.columns) if column and not column.is_label]
        if not self.used and (down := fluids_down(block.headers)):
            self.used = list(down.settings)

    def _take_units(self, cells: list[Cell], numeric: int) -> bool:
        if numeric or not (is_unit_row(cells) or self._qualifies_fractions(cells)):
            return False
        self._begin(self.headers.with_units(self.blocks[-1], self.bare, joined(self.grid, cells)))
        return True

    def _qualifies_fractions(self, cells: list[Cell]) -> bool:
        """Whether the row goes on with the header, and says of what its fractions are, as "wt% ethanol" does."""
        is_heading = len(cells) == 1  # it stands over the whole table
        if self._among_rows or is_heading or self.grid.separator in ALIGNED:
            return False
        under = zip(self.blocks[-1].columns, map(as_text, cells), strict=False)
        return any(column and column.key in FRACTIONS and names_a_share(text) for column, text in under)

    def _take_constants(self, line: int, cells: list[Cell]) -> bool:
        text = self.grid.text(line, cells) if line else ""
        if is_number(cells[0]) or len(text) >= _LONGEST_STATEMENT:
            return False
        found = stated_constants(text, title=not self.blocks)
        if with_T := with_boiling_points(self.across, text):
            self.across = with_T
            return True
        across = stated_side_by_side(text)
        if across or not (self._among_rows and len(text.split()) > _PROSE):
            self._state(found, across)
        return bool(found)

    def _take_note(self, line: int, cells: list[Cell], numeric: int, line_above: int) -> bool:
        apart = line > line_above + 1 or line - 1 in self.notes
        if not is_note(cells, self.used, numeric, apart):
            return False
        if not all(map(is_missing, cells)):
            self.notes[line] = self.grid.text(line, cells)
        if numeric and not apart:
            self.passed_over[line] = self.grid.text(line, cells)
        return True

    def _take_data(self, line: int, cells: list[Cell]) -> None:
        block = self.blocks[-1]
        if self.notes:
            stated = self.constants.keys() - {column.key for column in block.columns if column}
            self._pass_over_notes(by_blocks=bool(stated))
            self.notes = {}
        if block.rows and self.constants != block.constants:
            block = replace(block, rows=[], lines=[])
            self.blocks.append(block)
        block.constants, block.across = self.constants, self.across
        if len(cells) > len(block.headers):
            cells = self._long_row(block, line, cells)
        elif len(cells) < len(block.headers):
            cells = self._short_row(block, line, cells)
        else:
            self.full_line = line
        block.rows.append(cells)
        block.lines.append(line)

    def _pass_over_notes(self, by_blocks: bool) -> None:
        """Text between rows is refused if it may give those below another T, P, fluid or kind."""
        for line, text in self.notes.items():
            if self._among_rows and (by_blocks or fluids_in(text) or CALCULATED.search(text)):
                raise InputError(
                    f'{self.name}, line {line}: "{text[:50]}" among the rows may start a new block. Write a constant '
                    'like "T = 250 K", give other fluids or kinds a column or file of their own, or put a # before it.'
                )
        self.passed_over |= self.notes

    def _long_row(self, block: Block, line: int, cells: list[Cell]) -> list[Cell]:
        """A row with more cells than headers. They stay only where the separator cannot be part of a number."""
        width, last = len(block.headers), block.columns[-1]
        if self.grid.separator in ALIGNED:
            if (last is None or last.is_label) and not is_number(cells[width - 1]):
                return [*cells[: width - 1], " ".join(map(str, cells[width - 1 :]))]
            if not is_number(cells[width]):
                return cells[:width]
        elif self.grid.separator != "," or not is_number(cells[width]) or self._fills_blank_headers(line, width):
            return cells
        raise InputError(
            f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Give every column a header, "
            "and separate the columns with semicolons if the numbers hold commas or spaces."
        )

    def _fills_blank_headers(self, line: int, width: int) -> bool:
        """Whether the line has as many commas as the header's, and decimal points to show that none is a mark."""
        text = self.grid.lines[line - 1]
        return text.count(",") + 1 == width + self.blank_headers and "." in text

    def _short_row(self, block: Block, line: int, cells: list[Cell]) -> list[Cell]:
        """A row with fewer cells than headers. Between spaces, each cell must line up with one of a full row."""
        grid, width = self.grid, len(block.headers)
        lacks_only_text = all(column is None or column.is_label for column in block.columns[len(cells) :])
        if grid.separator not in ALIGNED or lacks_only_text:
            return cells + [""] * (width - len(cells))
        later = (number for number, row in grid.rows if number > line and len(row) == width)
        model = self.full_line or next(later, 0)
        spans = grid.spans(model) if model and "  " in grid.lines[model - 1].strip() else []
        row: list[Cell] = [""] * width
        for cell, (start, end) in zip(cells, grid.spans(line), strict=True):
            under = [i for i, span in enumerate(spans) if start == span[0] or end == span[1]]
            if len(under) != 1:
                raise InputError(
                    f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Put a dash in each gap."
                )
            row[under[0]] = cell
        return row
