"""Finding the table in a grid: titles, headers, unit rows, blocks, notes, transposed tables and handbook grids."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.datasets import grid as grids
from workbench.datasets.grid import SPACES, WIDE, Cell, Grid, Row
from workbench.datasets.headers import Column, parse_header, property_in_title
from workbench.datasets.lines import (
    as_text,
    grid_values,
    is_note,
    is_open,
    is_summary,
    is_unit_row,
    reads_as_one,
    stated_constants,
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


@dataclass
class Layout:
    """Reads one grid. `meanings` are the user's `--column` settings."""

    name: str
    meanings: Mapping[str, str]
    titles: list[str] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)  # lines among the rows that the user may take for data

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
            cells = [cell for _, row in grid.rows for cell in row if re.search(r"\d", str(cell))]
            numbers = sum(1 if is_number(cell) else -1 for cell in cells)
            if not any(sum(map(is_number, row)) > 1 for _, row in grid.rows[-50:]):
                numbers = min(numbers, 0)
            headers = [self._header(grid, row) for _, row in grid.rows[:60] if not any(map(is_number, row[:2]))]
            best = max((self._known(header) for header in [*headers, [row[0] for _, row in grid.rows]]), default=0)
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
        block, used, complete = None, [0], 0
        notes: list[int] = []
        for position, (line, cells) in enumerate(rows):
            while comments and comments[-1][0] < line:
                number, text = comments.pop()
                text = text.lstrip("# ")
                if (
                    block
                    and number > rows[0][0]
                    and not re.search("[:=]", text)
                    and len(re.findall(r"\d[\d.]*", text)) > 1
                ):
                    self.passed_over.append(number)
                if not re.match(r"(?i)(?:note|source)\s*:", text):
                    constants = constants | stated_constants(text, title=not blocks)
            if block and is_summary(cells):
                self.passed_over.append(line)
                continue
            numeric = sum(is_number(cells[i]) for i in used if i < len(cells)) if block else 0
            if block is None or numeric < len(used):
                text = grid.text(line, cells) if line else ""
                if fresh := self._start(grid, cells, first=block is None or not block.rows, over=block):
                    block = fresh
                    used = [i for i, column in enumerate(block.columns) if column and not column.is_label]
                    blocks.append(block)
                    continue
                if (
                    not is_number(cells[0])
                    and (found := stated_constants(text, title=block is None))
                    and len(text) < 200
                ):
                    is_prose = block and block.rows and len(text.split()) > 12
                    constants = constants if is_prose else constants | found
                    self.titles += [text] * (block is None)
                    continue
                if block is None:
                    self.titles.append(text)
                    continue
                if not block.rows and not numeric and is_unit_row(cells):
                    self._add_units(block, self._header(grid, cells) if grid.separator != WIDE else cells)
                    used = [i for i, column in enumerate(block.columns) if column and not column.is_label]
                    continue
                apart = line > rows[position - 1][0] + 1 or notes[-1:] == [rows[position - 1][0]]
                if is_note(cells, used, numeric, apart):
                    notes += [line] * any(not is_missing(cell) for cell in cells)
                    self.passed_over += [line] * (numeric > 0 and not apart)
                    continue
            if notes and constants.keys() - {column.key for column in block.columns if column} and blocks[0].rows:
                raise InputError(
                    f"{self.name}, line {notes[0]}: this text among the rows may start a new block. "
                    'Write it like "T = 250 K", or put a # before it.'
                )
            if notes:
                self.passed_over, notes = self.passed_over + notes, []
            if block.rows and constants != block.constants:
                blocks.append(block := Block(block.headers, block.columns, separator=grid.separator))
            block.constants = constants
            if len(cells) != len(block.headers):
                cells = self._fit_to_header(grid, block, line, cells, complete)
            else:
                complete = line
            block.rows.append(cells)
            block.lines.append(line)
        if any(map(_is_sound, blocks)):  # a title can look like a header, but not like one with units
            blocks = blocks[next(i for i, one in enumerate(blocks) if _is_sound(one) or len(one.rows) > 1) :]
        blocks = [block for block in blocks if block.rows] or blocks[:1]
        return [part for block in blocks for part in self._unstack(block, grid)]

    def _start(self, grid: Grid, cells: list[Cell], first: bool, over: Block | None) -> Block | None:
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
        if over and first:
            self.titles.append(" ".join(over.headers))
        names = [as_text(header) for header in headers]
        columns = [self.column(name, i) for i, name in enumerate(names, 1)]
        return Block(names, columns, separator=grid.separator)

    def _add_units(self, block: Block, units: list[Cell]) -> None:
        takers = list(range(len(block.headers)))
        if block.separator in (WIDE, SPACES) and len(units) < len(takers):  # pure numbers have no unit to show
            takers = [i for i in takers if (column := block.columns[i]) and not column.is_sound]
        for i, unit in zip(takers, map(as_text, units), strict=False):
            if unit:
                bare = block.headers[i]
                block.headers[i] = f"{bare} {unit}" if unit[0] in "[(/" and unit[-1] != "s" else f"{bare} [{unit}]"
                settled = any(matches(key, bare, 0) for key in self.meanings)
                block.columns[i] = self.column(bare if settled else block.headers[i], i + 1)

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
        titles = [*reversed(self.titles), *(text for _, text in grid.comments)]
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
