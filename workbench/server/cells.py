"""A table's cells as the grid shows them, and a copy of the table with some cells changed. No line ever moves."""

import csv
import io
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from workbench.errors import InputError
from workbench.readers import latex, workbooks
from workbench.readers.grid import ALIGNED, Cell, Grid
from workbench.readers.layout.lines import as_text
from workbench.readers.numbers import decimal_mark, is_amount, presumed_mark
from workbench.readers.sources import Request, grids_of, is_markup, open_table
from workbench.readers.text import decode, has_outer_bars

#: By line, and by column from 0, a cell's new text.
Changes = Mapping[tuple[int, int], str]
_GAP = "-"


@dataclass(frozen=True)
class Cells:
    name: str
    content: bytes
    sheet: str  # "" in a text file
    grid: Grid

    @property
    def can_be_edited(self) -> bool:
        return not is_markup(self.content)

    @property
    def notes(self) -> dict[int, str]:
        """The # lines, each of which is one cell."""
        return dict(self.grid.comments)

    @property
    def rows(self) -> dict[int, list[str]]:
        return {line: list(map(as_text, cells)) for line, cells in self.grid.rows}

    @property
    def last_line(self) -> int:
        return max([0, *self.notes, *(line for line, _ in self.grid.rows[-1:])])


def cells_of(path: Path, sheet: str, meanings: Mapping[str, str], fluids: tuple[str, ...] = ()) -> Cells:
    """Of a workbook, that sheet; or else the first with any cells. Of ThermoML, the rows that the fluids choose."""
    content = path.read_bytes()
    if is_markup(content):
        grid = Grid()
        for block in open_table(path, None, Request(), fluids).blocks:
            grid.rows += [(-len(grid.rows), list(block.headers)), *zip(block.lines, block.rows, strict=True)]
        return Cells(path.name, content, "", grid)
    grids = grids_of(content, path.name, Request(sheet or None, meanings))
    title = next((title for title, grid in grids.items() if grid.rows), next(iter(grids)))
    return Cells(path.name, content, title, grids[title])


def holds_numbers(row: list[str]) -> bool:
    """As a row of data does, and no header or title."""
    return sum(map(is_amount, row)) >= min(2, max(sum(map(bool, row)), 1))


def with_its_decimal_mark(cells: Cells, changes: Changes, chosen: str | None) -> Changes:
    """The changes, with the table's decimal mark in their numbers.

    One 3.6 among 2,448 and 5,323 would otherwise turn those into thousands. `chosen` is the mark that the user stated.
    """
    kept: dict[int, list[str]] = {}
    for line, row in cells.rows.items():
        for column, cell in enumerate(row):
            if (line, column) not in changes and ("." in cell or "," in cell):
                kept.setdefault(column, []).append(cell)
    numbers = {place: text for place, text in changes.items() if ("." in text or "," in text) and is_amount(text)}
    of_file, of_typing = decimal_mark(chain(*kept.values())), decimal_mark(numbers.values())
    marks: dict[int, str | None] = {}
    for column in {column for _, column in numbers}:
        others = list(filter(is_amount, kept.get(column, [])))
        marks[column] = chosen or decimal_mark(others) or of_file
        if others and not marks[column]:
            marks[column] = presumed_mark(others, cells.grid.separator, lambda _: f"{cells.name} was not changed")
    written = dict(changes)
    for (line, column), text in numbers.items():
        own = decimal_mark([text]) or of_typing or ("," if "," in text else ".")
        is_as_its_neighbours = not decimal_mark([text]) and any(own in cell for cell in kept.get(column, []))
        if marks[column] not in (None, own) and not is_as_its_neighbours:
            written[line, column] = text.translate(str.maketrans(".,", ",."))
    return written


def with_dashes_for_gaps(cells: Cells, changes: Changes) -> Changes:
    """In columns that are only lined up, the cells after an empty one would take its place."""
    if cells.grid.separator not in ALIGNED:
        return changes
    rows, notes, filled = cells.rows, cells.notes, dict(changes)
    last_width = next((len(row) for row in reversed(rows.values()) if holds_numbers(row)), 0)
    for line, own in _by_line(changes).items():
        is_new = line not in rows and any(map(is_amount, own.values()))
        row = _with_changes(rows.get(line, [""] * last_width if is_new else []), own)
        if line not in notes and any(cell not in ("", _GAP) for cell in row):
            filled |= {(line, column): _GAP for column, cell in enumerate(row) if not cell}
        else:
            filled |= {(line, column): "" for column, cell in enumerate(row) if cell == _GAP}
    return filled


def _by_line(changes: Changes) -> dict[int, dict[int, str]]:
    by_line: dict[int, dict[int, str]] = {}
    for (line, column), text in changes.items():
        by_line.setdefault(line, {})[column] = " ".join(text.split())
    return by_line


def edited(cells: Cells, changes: Changes) -> tuple[bytes, str]:
    """The new file's content, and its suffix."""
    if not cells.can_be_edited:
        raise InputError(
            f"{cells.name} is ThermoML, whose cells cannot be edited. Leave its row out of the fit instead."
        )
    by_line = _by_line(changes)
    if workbooks.is_workbook(cells.content):
        return _edited_workbook(cells, by_line), ".xlsx"
    text = decode(cells.content, cells.name)
    if latex.is_latex(text):  # its cells are kept, and its markup is not
        plain = {line: "\t".join(row) for line, row in cells.rows.items()} | cells.notes
        return _edited_text([plain.get(line + 1, "") for line in range(cells.last_line)], cells, "\t", by_line), ".tsv"
    lines = re.sub(r"\r*\n|\r", "\n", text).removesuffix("\n").split("\n")
    return _edited_text(lines, cells, cells.grid.separator, by_line), Path(cells.name).suffix


def _edited_text(lines: list[str], cells: Cells, separator: str, by_line: dict[int, dict[int, str]]) -> bytes:
    rows, notes, opening = cells.rows, cells.notes, "|" if has_outer_bars(lines, separator) else ""
    lines = lines + [""] * (max(by_line) - len(lines))
    for line, own in by_line.items():
        if line in notes:
            lines[line - 1] = own.get(0, notes[line])
        elif separator in ALIGNED:
            lines[line - 1] = _in_place(lines[line - 1], cells.grid.spans(line) if line in rows else [], own)
        else:
            row = rows.get(line, [])
            for further in range(sum(cell.count("\n") for cell in row)):  # a quoted cell may run over several lines
                lines[line + further] = ""
            row = [" ".join(cell.split("\n")) for cell in _with_changes(row, own)]
            csv.writer(written := io.StringIO(), delimiter=separator, lineterminator="").writerow(row)
            lines[line - 1] = opening + written.getvalue() if any(row) else ""
    return "\n".join([*lines, ""]).encode()


def _with_changes(row: list[str], own: Mapping[int, str]) -> list[str]:
    padded = row + [""] * (max(own) + 1 - len(row))
    return [own.get(column, cell) for column, cell in enumerate(padded)]


def _in_place(text: str, spans: list[tuple[int, int]], own: Mapping[int, str]) -> str:
    """The other cells stay where they are."""
    for column in sorted((column for column in own if column < len(spans)), reverse=True):
        start, end = spans[column]
        text = text[:start] + own[column].ljust(end - start) + text[end:]
    added = [own[column] for column in sorted(own) if column >= len(spans)]
    return "  ".join(filter(None, [text.rstrip(), *added]))


def _edited_workbook(cells: Cells, by_line: dict[int, dict[int, str]]) -> bytes:
    """With the values of its visible sheets, and no formula or format."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    book.remove(book.active)
    for title, grid in (grids_of(cells.content, cells.name, Request()) | {cells.sheet: cells.grid}).items():
        values: dict[tuple[int, int], Cell] = {(line, 0): text for line, text in grid.comments}
        values |= {(line, column): cell for line, row in grid.rows for column, cell in enumerate(row)}
        for line, own in by_line.items() if title == cells.sheet else ():
            values |= {(line, column): _number_or_text(text) for column, text in own.items()}
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title))
        for (line, column), value in values.items():
            if isinstance(value, float):
                sheet.cell(line, column + 1, value)
            elif value:
                sheet.cell(line, column + 1, ILLEGAL_CHARACTERS_RE.sub(" ", value)).data_type = "s"  # never a formula
    book.save(content := io.BytesIO())
    return content.getvalue()


def _number_or_text(text: str) -> Cell:
    with suppress(ValueError):
        if re.fullmatch(r"[-+\d.eE]+", text):
            return float(text)
    return text
