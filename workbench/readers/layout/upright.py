"""Finding the upright tables in a grid, from the top: each row is a header, units, a caption or data."""

import re
from dataclasses import dataclass, field

from workbench.errors import InputError
from workbench.quantities import MOLE_FRACTIONS
from workbench.readers.block import Block, Constants
from workbench.readers.grid import ALIGNED, Cell, Grid, Row
from workbench.readers.headers.phase_marks import saturated_row
from workbench.readers.layout.fluid_grids import fluids_down
from workbench.readers.layout.header_finding import HeaderFinder
from workbench.readers.layout.header_rows import joined
from workbench.readers.layout.lines import (
    as_text,
    is_note,
    is_summary,
    is_unit_row,
    names_a_share,
    numbers_columns,
    stated_as_unknown,
    stated_constants,
    stated_side_by_side,
    with_boiling_points,
)
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.numbers import is_amount, is_missing, is_number
from workbench.readers.units import is_unit
from workbench.readers.vocabulary import whole_words, words_for

_LONGEST_STATEMENT = 200  # characters in a line that states T or P
_TABLE_TITLE = re.compile(rf"(?i){words_for('text', 'table')} ?[A-Z]?[\dIVX]+\b")
_CONTINUED = whole_words(words_for("text", "continued"))
_VAGUE_STATE = {quantity: whole_words(words_for("text", f"vague_{quantity}")) for quantity in ("T", "P")}
_PROSE = 12  # words. Among the rows, a longer line mentions a T or P and does not set it


@dataclass
class UprightReader:
    """One pass over the rows of a grid. Without a `finder`, all rows stand under the `head` that it is given."""

    name: str
    grid: Grid
    finder: HeaderFinder | None
    head: Block | None = None  # the last header, with its units
    tables: list[Table] = field(
        default_factory=list
    )  # the last one takes the next row, if it has no rows or no text follows
    captions: list[Caption] = field(default_factory=list)  # since the last row or header
    passed_over: dict[int, str] = field(default_factory=dict)  # lines that the user may take for data
    constants: Constants = field(default_factory=dict)
    across: tuple[Constants, ...] = ()
    of_all_tables: Constants | None = None  # those that are stated above the first title like "Table 1"
    bare: list[str] = field(default_factory=list)  # the last header, without its row of units
    used: list[int] = field(default_factory=list)  # its columns of numbers

    def read(self, rows: list[Row]) -> list[Table]:
        """The text below the last table stays in `captions`."""
        if self.head:
            self._begin(self.head, has_own_header=True)
        comments = sorted(self.grid.comments, reverse=True)
        for position, (line, cells) in enumerate(rows):
            while comments and comments[-1][0] < line:
                self._take_comment(*comments.pop())
            self._take(rows, position, line, cells)
        return self.tables

    @property
    def _among_rows(self) -> bool:
        return bool(self.tables and self.tables[-1].rows)

    @property
    def _is_in_a_known_table(self) -> bool:
        return self.head is not None and (not self.finder or self.finder.has_found_one)

    def _take(self, rows: list[Row], position: int, line: int, cells: list[Cell]) -> None:
        if not self.head:
            if not self._take_header(rows, position):
                self._take_title(line, cells)
            return
        if is_summary(cells) or (self.finder and not self._among_rows and numbers_columns(cells)):
            self.passed_over[line] = self.grid.text(line, cells)
            return

        numeric = sum(is_amount(cells[i]) for i in self.used if i < len(cells))
        is_text = (
            numeric < len(self.used)
            and not (numeric and saturated_row(cells[0]))
            and (
                self._take_units(cells, numeric)
                or self._take_header(rows, position)
                or self._take_constants(line, cells)
                or self._take_note(line, cells, numeric, rows[position - 1][0])
            )
        )
        if not is_text:
            self._take_data(line, cells)

    def _take_title(self, line: int, cells: list[Cell]) -> None:
        if not self._take_constants(line, cells):
            self.captions.append(Caption(line, self.grid.text(line, cells) if line else ""))

    def _take_comment(self, line: int, comment: str) -> None:
        text = comment.lstrip("# ")
        if self._among_rows and (key := re.match(r"(?i)(source|kind|fluid|phase|measurement)s?\s*:", text)):
            raise InputError(
                f'{self.name}, line {line}: "# {key[0]}" holds for the whole file. Use a column "{key[1]}".'
            )
        if self._among_rows and not re.search("[:=]", text) and len(re.findall(r"\d[\d.]*", text)) > 1:
            self.passed_over[line] = f"# {text}"
        if not re.match(r"(?i)(?:note|source)\s*:", text):
            self._state(stated_constants(text, title=not self._among_rows), stated_side_by_side(text))

    def _state(self, found: Constants, across: tuple[Constants, ...]) -> None:
        """Beside a column of T, a stated T is the boiling point at the stated P, and does not outlast it."""
        if "P" in found and self.head and self.head.position("T") is not None:
            self.constants = {}
        if found or across:
            self.constants, self.across = self.constants | found, across

    def _take_header(self, rows: list[Row], position: int) -> bool:
        over = self.tables[-1] if self.tables else None
        if not self.finder or not (head := self.finder.header_at(rows, position, over, self.captions)):
            return False
        if over and not over.rows:  # what looked like a header was a title
            self.tables.pop()
            self.captions = [*over.captions, Caption(0, " ".join(over.head.headers)), *self.captions]
        if over and over.rows:
            self._end_earlier_state()
        self.bare = head.headers
        self._begin(head, has_own_header=True, numbers=self.finder.numbers_below(rows, position))
        if (line := rows[position][0]) and self.grid.separator == ",":
            text = self.grid.lines[line - 1].replace(" ", "")
            self.tables[-1].blank_headers = len(text) - len(text.rstrip(","))
        return True

    def _end_earlier_state(self) -> None:
        """Under "at atmospheric pressure", the P of the table before no longer holds."""
        stated = {quantity for one in self.captions for quantity in stated_constants(one.text, title=True)}
        for quantity, words in _VAGUE_STATE.items():
            if quantity not in stated and any(words.search(caption.text) for caption in self.captions):
                self.constants = {other: pair for other, pair in self.constants.items() if other != quantity}

    def _begin(self, head: Block, has_own_header: bool, numbers: list[int] | None = None) -> None:
        """`numbers` are the columns that have numbers in the first row. They count where no header is known."""
        blank_headers = self.tables[-1].blank_headers if self.tables and not has_own_header else 0
        self.tables.append(Table(head, has_own_header, self.captions, blank_headers=blank_headers))
        self.captions = []
        if head is not self.head or not self.used:
            self._use(head, numbers or [])

    def _use(self, head: Block, numbers: list[int]) -> None:
        self.head = head
        self.used = [i for i, column in enumerate(head.columns) if column and not column.is_label]
        if not self.used:
            self.used = list(down.settings) if (down := fluids_down(head.headers)) else numbers

    def _take_units(self, cells: list[Cell], numeric: int) -> bool:
        if not self.finder or numeric or not (is_unit_row(cells) or self._qualifies_fractions(cells)):
            return False
        assert self.head
        head = self.finder.headers.with_units(self.head, self.bare, joined(self.grid, cells))
        if self._among_rows:
            self._begin(head, has_own_header=False, numbers=self.used)
        else:
            self.tables[-1].head = head
            self._use(head, self.used)
        return True

    def _qualifies_fractions(self, cells: list[Cell]) -> bool:
        """Whether the row goes on with the header, and says of what its fractions are, as "wt% ethanol" does."""
        is_heading = len(cells) == 1  # it stands over the whole table
        if self._among_rows or is_heading or self.grid.separator in ALIGNED or not self.head:
            return False
        under = zip(self.head.columns, map(as_text, cells), strict=False)
        return any(column and column.key in MOLE_FRACTIONS and names_a_share(text) for column, text in under)

    def _take_constants(self, line: int, cells: list[Cell]) -> bool:
        text = self.grid.text(line, cells) if line else ""
        if len(cells) == 3 and is_number(cells[1]) and is_unit(as_text(cells[2])) and "=" not in text:
            text = " ".join(map(as_text, cells))  # a name, a value and a unit, each in its cell
        if is_number(cells[0]) or len(text) >= _LONGEST_STATEMENT:
            return False

        is_title = self._take_table_title(text) or not self._is_in_a_known_table
        found, across = stated_constants(text, is_title), stated_side_by_side(text)
        if with_T := with_boiling_points(self.across, text):
            self.across = with_T
        elif across or is_title or not (self._among_rows and len(text.split()) > _PROSE):
            self._state(found, across)
        if unknown := stated_as_unknown(text):
            self.constants = {quantity: pair for quantity, pair in self.constants.items() if quantity not in unknown}
        if sets_state := bool(found or across or with_T or unknown):
            self.captions.append(Caption(line, text, sets_state))
        return sets_state

    def _take_table_title(self, text: str) -> bool:
        """What is stated under one numbered title ends at the next, unless the titles stand below their tables."""
        if not _TABLE_TITLE.match(text) or _CONTINUED.search(text):
            return False
        if self.of_all_tables is None and not any(table.rows for table in self.tables):
            self.of_all_tables = self.constants
        if self.of_all_tables is None:
            return False
        self.constants = self.of_all_tables
        return True

    def _take_note(self, line: int, cells: list[Cell], numeric: int, line_above: int) -> bool:
        follows_a_note = any(caption.line == line - 1 and not caption.sets_state for caption in self.captions[-1:])
        apart = line > line_above + 1 or follows_a_note
        if not is_note(cells, self.used, numeric, apart):
            return False
        if not all(map(is_missing, cells)):
            self.captions.append(Caption(line, self.grid.text(line, cells)))
        if numeric and not apart:
            self.passed_over[line] = self.grid.text(line, cells)
        return True

    def _take_data(self, line: int, cells: list[Cell]) -> None:
        table = self.tables[-1]
        if not table.rows:
            table.under_header, self.captions = self.captions, []
        elif self.captions or self.constants != table.constants:
            self._begin(table.head, has_own_header=False)
            table = self.tables[-1]
        table.constants, table.across = self.constants, self.across
        table.rows.append((line, cells))
