"""Finding the table in a grid: titles, headers, unit rows, blocks, notes, transposed tables and handbook grids."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from workbench.datasets import grid as grids
from workbench.datasets.grid import SPACES, WIDE, Cell, Grid, Row
from workbench.datasets.headers import Column, parse_header, property_in_title
from workbench.datasets.lines import (
    CALCULATED,
    as_text,
    fluids_in,
    grid_values,
    is_note,
    is_open,
    is_summary,
    is_unit_row,
    numbers_columns,
    reads_as_one,
    stated_constants,
    under_heading,
)
from workbench.datasets.numbers import is_missing, is_number
from workbench.errors import InputError

_HEAD = 200  # lines in which to look for the separator


@dataclass
class Block:
    """Rows under one header. In a transposed table, `lines` number the points and `header_lines` the file's lines."""

    headers: list[str]
    columns: list[Column | None]
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    constants: dict[str, tuple[str, str]] = field(default_factory=dict)  # T or P → its header and its cell
    header_lines: list[int] | None = None
    separator: str = ""
    titles: list[str] = field(default_factory=list)  # the text above its header


@dataclass
class Layout:
    """Reads one grid. `meanings` are the user's `--column` settings."""

    name: str
    meanings: Mapping[str, str]
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # below the rows
    passed_over: dict[int, str] = field(default_factory=dict)  # lines among the rows that the user may take for data

    def column(self, header: Cell, position: int) -> Column | None:
        text = as_text(header)
        for key, meaning in self.meanings.items():
            if matches(key, text, position):
                return parse_header(meaning)
        return parse_header(text) if text else None

    def split(self, lines: list[str], separators: tuple[str, ...]) -> Grid:
        """The grid under the separator that gives the best header and the most numbers."""

        def merit(separator: str) -> tuple[float, int]:
            try:
                grid = grids.split(lines[:_HEAD], separator, self.name)
            except InputError:
                return 0.5, 0
            with_digits = ([cell for cell in row if re.search(r"\d", str(cell))] for _, row in grid.rows)
            numbers = sum(max(0, sum(1 if is_number(cell) else -1 for cell in row)) for row in with_digits)
            if not any(sum(map(is_number, row)) > 1 for _, row in grid.rows[-50:]):
                numbers = 0
            headers = [self._header(grid, row) for _, row in grid.rows[:60] if not any(map(is_number, row[:2]))]
            best = max((self._known(header) for header in [*headers, [row[0] for _, row in grid.rows]]), default=0)
            best += any(len(grid_values(header)) > 1 for header in headers)
            return min(best, 2) * (numbers > 0) + 0.4 * (best > 1), numbers

        merits = {separator: merit(separator) for separator in separators if separator not in (WIDE, SPACES)}
        if max(merits.values())[0] < 2:  # spaces separate only where nothing else does
            merits |= {separator: merit(separator) for separator in separators if separator not in merits}
        return grids.split(lines, max(merits, key=merits.__getitem__), self.name)

    def blocks(self, grid: Grid) -> list[Block]:
        blocks = self._transposed(grid) or self._upright(grid, grid.rows)
        if not blocks and grid.comments and grid.rows:  # a header behind a #, as NumPy writes it
            line, text = max(comment for comment in [(0, ""), *grid.comments] if comment[0] < grid.rows[0][0])
            cells = grids.split([text.lstrip("# ")], grid.separator or ",", self.name).rows
            blocks = self._upright(grid, [(line, cells[0][1]), *grid.rows]) if cells else []
        if not blocks and grid.rows and self.meanings and all(key.isdigit() for key in self.meanings):
            width = max(len(cells) for _, cells in grid.rows)
            blocks = self._upright(grid, [(0, [f"column {i + 1}" for i in range(width)]), *grid.rows])
        return blocks

    def _known(self, headers: list[Cell], by_position: bool = True) -> int:
        """How many different quantities a row names."""
        columns = [self.column(cell, i * by_position) for i, cell in enumerate(headers[:100], 1) if not is_number(cell)]
        return len({column.key for column in columns if column and not column.is_label and column.quantity})

    def _header(self, grid: Grid, cells: list[Cell]) -> list[Cell]:
        """In a row split at every space, join each name with its unit again."""
        if grid.separator != SPACES or len(cells) > 60:
            return cells
        tokens: list[str] = []
        for cell in map(str, cells):
            if tokens and (cell[0] in "[(/" or is_open(tokens[-1])) and not is_unit_row(cells):
                tokens[-1] += " " + cell
            else:
                tokens.append(cell)
        headers: list[Cell] = []
        while tokens:
            spans = (n for n in range(min(4, len(tokens)), 1, -1) if reads_as_one(tokens[:n]))
            count = next(spans, 1)
            headers.append(" ".join(tokens[:count]))
            del tokens[:count]
        return headers

    def _transposed(self, grid: Grid) -> list[Block]:
        if len(grid.rows) > 100 or any(key.isdigit() for key in self.meanings):
            return []
        series: list[Row] = []
        titles = []
        for line, cells in grid.rows:
            count = next((i for i, cell in enumerate(cells) if is_number(cell) or (i and is_missing(cell))), 0)
            header = " ".join(map(str, cells[:count]))
            column = self.column(header, 0) if count and not stated_constants(grid.text(line, cells)) else None
            if column:
                series.append((line, [header, *cells[count:]]))
            elif sum(map(is_number, cells)) > 1 and is_number(cells[0]):
                return []
            else:
                titles.append(grid.text(line, cells))
        if self._known([cells[0] for _, cells in series]) < 2:
            return []
        self.titles += titles
        headers = [str(cells[0]) for _, cells in series]
        width = max(len(cells) for _, cells in series)
        for line, cells in series:
            if len(cells) < width and grid.separator in (WIDE, SPACES):
                raise InputError(f"{self.name}, line {line}: a value is missing. Put a dash in its place.")
        rows = [[cells[i] if i < len(cells) else "" for _, cells in series] for i in range(1, width)]
        constants = {name: pair for title in titles for name, pair in stated_constants(title, title=True).items()}
        columns, lines = [self.column(header, 0) for header in headers], [line for line, _ in series]
        return [Block(headers, columns, rows, list(range(1, width)), constants, lines, grid.separator)]

    def _upright(self, grid: Grid, rows: list[Row]) -> list[Block]:
        blocks: list[Block] = []
        constants: dict[str, tuple[str, str]] = {}
        comments = sorted(grid.comments, reverse=True)
        block, bare, used, complete = None, [""], [0], 0
        notes: dict[int, str] = {}  # the text since the last row
        for position, (line, cells) in enumerate(rows):
            while comments and comments[-1][0] < line:
                number, text = comments.pop()
                constants = constants | self._comment(number, text.lstrip("# "), among_rows=bool(block and block.rows))
            if block and (is_summary(cells) or (not block.rows and numbers_columns(cells))):
                self.passed_over[line] = grid.text(line, cells)
                continue
            numeric = sum(is_number(cells[i]) for i in used if i < len(cells)) if block else 0
            if block is None or numeric < len(used):
                text = grid.text(line, cells) if line else ""
                if fresh := self._start(grid, cells, rows[position - 1][1] if position else [], over=block):
                    fresh.titles = list(notes.values()) or (block.titles if block else list(self.titles))
                    if block and block.rows and not grid_values(list(fresh.headers)):
                        self._pass_over(notes, by_blocks=False)
                    block, bare, notes = fresh, fresh.headers, {}
                elif block and not numeric and is_unit_row(cells):
                    block = self._with_units(replace(block, headers=bare), self._header(grid, cells))
                elif not is_number(cells[0]) and len(text) < 200 and (found := stated_constants(text, title=not block)):
                    is_prose = block and block.rows and len(text.split()) > 12
                    constants = constants if is_prose else constants | found
                    self.titles += [text] * (block is None)
                    continue
                elif block is None:
                    self.titles.append(text)
                    continue
                elif is_note(cells, used, numeric, apart := line > rows[position - 1][0] + 1 or line - 1 in notes):
                    notes |= {line: text} if any(not is_missing(cell) for cell in cells) else {}
                    self.passed_over |= {line: text} if numeric and not apart else {}
                    continue
                if not blocks or block is not blocks[-1]:
                    used = [i for i, column in enumerate(block.columns) if column and not column.is_label]
                    blocks.append(block)
                    continue
            if notes:
                stated = constants.keys() - {column.key for column in block.columns if column}
                self._pass_over(notes, by_blocks=bool(stated and block.rows), after_rows=bool(block.rows))
                notes = {}
            if block.rows and constants != block.constants:
                blocks.append(block := replace(block, rows=[], lines=[]))
            block.constants = constants
            if len(cells) != len(block.headers):
                cells = self._fit_to_header(grid, block, line, cells, complete)
            else:
                complete = line
            block.rows.append(cells)
            block.lines.append(line)
        self.notes = list(notes.values())
        if any(map(_is_sound, blocks)):  # a title can look like a header, but not like one with units
            blocks = blocks[next(i for i, one in enumerate(blocks) if _is_sound(one) or len(one.rows) > 1) :]
        blocks = [block for block in blocks if block.rows] or blocks[:1]
        return [part for block in blocks for part in self._unstack(block, grid)]

    def _comment(self, line: int, text: str, among_rows: bool) -> dict[str, tuple[str, str]]:
        """The constants that a # line states."""
        if among_rows and (key := re.match(r"(?i)(source|kind|fluid)s?\s*:", text)):
            raise InputError(
                f'{self.name}, line {line}: "# {key[0]}" holds for the whole file. Use a column "{key[1]}".'
            )
        if among_rows and not re.search("[:=]", text) and len(re.findall(r"\d[\d.]*", text)) > 1:
            self.passed_over[line] = f"# {text}"
        return {} if re.match(r"(?i)(?:note|source)\s*:", text) else stated_constants(text, title=not among_rows)

    def _pass_over(self, notes: dict[int, str], by_blocks: bool, after_rows: bool = True) -> None:
        """Text with rows below it is refused if it may give them another T, P, fluid or kind."""
        for line, text in notes.items():
            if by_blocks or (after_rows and (fluids_in(text) or CALCULATED.search(text))):
                raise InputError(
                    f'{self.name}, line {line}: "{text[:50]}" among the rows may start a new block. '
                    "Write a constant like "
                    '"T = 250 K", give other fluids or kinds a column or file of their own, or put a # before it.'
                )
        self.passed_over |= notes

    def _start(self, grid: Grid, cells: list[Cell], upper: list[Cell], over: Block | None) -> Block | None:
        """A new block, if the row is a header. Under a header with no rows yet, it must be at least as good a one."""
        if is_number(cells[0]):
            return None
        headers = self._header(grid, cells)
        if over and (is_unit_row(cells) or stated_constants(" ".join(map(str, cells)))):
            return None
        known = self._known(headers, by_position=over is None)
        above = self.titles[-1].strip(",;\t ") if self.titles else ""
        if known == 1 and all(map(is_number, headers[1:])) and (top := parse_header(above)) and top.key in ("T", "P"):
            headers = [f"{headers[0]}\\{above}", *headers[1:]]  # a grid whose second axis is named a line above
        is_grid = known and len(grid_values(headers)) > 1
        if not is_grid and (
            known < (max(2, self._known(list(over.headers))) if over and _is_sound(over) else 2)
            or any(map(is_number, cells))
        ):
            return None
        if over and not over.rows:
            self.titles.append(" ".join(over.headers))
        names = [as_text(header) for header in headers]
        columns = [self.column(name, i) for i, name in enumerate(names, 1)]
        if upper and upper[0] == "" and not is_grid:  # a row of headings, each over its column and the next blank ones
            heading = ""
            for i, column in enumerate(columns):
                heading = as_text(upper[i]) or heading if i < len(upper) else heading
                if column and not any(matches(key, names[i], i + 1) for key in self.meanings):
                    columns[i] = under_heading(column, heading)
        return Block(names, columns, separator=grid.separator)

    def _with_units(self, block: Block, units: list[Cell]) -> Block:
        """A new block under the same bare headers."""
        headers, columns = list(block.headers), [self.column(header, i) for i, header in enumerate(block.headers, 1)]
        takers = list(range(len(headers)))
        if block.separator in (WIDE, SPACES) and len(units) < len(takers):  # pure numbers have no unit to show
            takers = [i for i in takers if (column := columns[i]) and not column.is_sound]
        columns = list(block.columns)
        for i, unit in zip(takers, map(as_text, units), strict=False):
            if unit and not any(matches(key, headers[i], 0) for key in self.meanings):
                headers[i] += f" {unit}" if unit[0] in "[(/" and unit[-1] != "s" else f" [{unit}]"
                columns[i] = self.column(headers[i], i + 1)
        return replace(block, headers=headers, columns=columns, rows=[], lines=[])

    def _fit_to_header(self, grid: Grid, block: Block, line: int, cells: list[Cell], complete: int) -> list[Cell]:
        """A row with more or fewer cells than its header, as far as it is clear which cell is which."""
        width, aligned = len(block.headers), grid.separator in (WIDE, SPACES)
        last = block.columns[-1]
        if len(cells) > width:
            extra = cells[width:]
            if aligned and (last is None or last.is_label) and not is_number(cells[width - 1]):
                return [*cells[: width - 1], " ".join(map(str, cells[width - 1 :]))]
            if not is_number(extra[0]) or grid.separator not in (",", WIDE, SPACES):
                return cells[:width]
            raise InputError(
                f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Give every column a header, "
                "and separate the columns with semicolons if the numbers hold commas or spaces."
            )
        if not aligned or all(column is None or column.is_label for column in block.columns[len(cells) :]):
            return cells + [""] * (width - len(cells))
        others = (number for number, row in grid.rows if number > line and len(row) == width)
        model = complete or next(others, 0)
        row: list[Cell] = [""] * width
        for cell, (start, end) in zip(cells, grid.spans(line), strict=True):
            under = [
                i for i, span in enumerate(grid.spans(model) if model else []) if start == span[0] or end == span[1]
            ]
            if len(under) != 1 or "  " not in grid.lines[model - 1].strip():
                raise InputError(
                    f"{self.name}, line {line}: {len(cells)} cells under {width} headers. Put a dash in each gap."
                )
            row[under[0]] = cell
        return row

    def _unstack(self, block: Block, grid: Grid) -> list[Block]:
        """A grid with T down and P across, or the reverse, as one block for each of its columns."""
        across = grid_values(list(block.headers))
        if len(across) < 2:
            return [block]
        titles = [*reversed(block.titles), *(text for _, text in grid.comments)]
        header = self.meanings.get("values") or next(filter(None, map(property_in_title, titles)), None)
        if header is None:
            raise InputError(
                f"{self.name} is a grid, but no title names its property and unit. "
                'Add one like "Density [kg/m3]", or give --column "values=density [kg/m3]".'
            )
        down = re.split(r"\s*\\\s*", block.headers[0])[0]
        columns = [self.column(down, 1), parse_header(header)]
        return [
            Block(
                [down, header],
                columns,
                [[row[0], row[i]] for row in block.rows],
                block.lines,
                block.constants | setting,
            )
            for i, setting in across.items()
        ]


def _is_sound(block: Block) -> bool:
    return all(column.is_sound for column in block.columns if column)


def matches(key: str, header: str, position: int) -> bool:
    """Whether the key of a `--column` setting names a column: by its header, or by its number."""
    return key == str(position) or " ".join(key.split()) == " ".join(header.split())
