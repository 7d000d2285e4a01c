"""A table's cells as the grid shows them, and a copy of the table with some cells changed. No line ever moves."""

import csv
import io
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import InputError
from workbench.readers import latex, workbooks
from workbench.readers.grid import ALIGNED, Cell, Grid
from workbench.readers.layout.lines import as_text
from workbench.readers.numbers import is_amount
from workbench.readers.sources import Request, grids_of, is_markup, open_table
from workbench.readers.text import decode, has_outer_bars

#: By line, and by column from 0, a cell's new text.
Changes = Mapping[tuple[int, int], str]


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


def edited(cells: Cells, changes: Changes) -> tuple[bytes, str]:
    """The new file's content, and its suffix."""
    if not cells.can_be_edited:
        raise InputError(
            f"{cells.name} is ThermoML, whose cells cannot be edited. Leave its row out of the fit instead."
        )
    by_line: dict[int, dict[int, str]] = {}
    for (line, column), text in changes.items():
        by_line.setdefault(line, {})[column] = " ".join(text.split())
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
    """In columns that are only lined up, an emptied cell leaves its gap, by which the reader knows it."""
    for column in sorted((column for column in own if column < len(spans)), reverse=True):
        start, end = spans[column]
        text = text[:start] + own[column].ljust(end - start) + text[end:]
    added = [own[column] or "-" for column in sorted(own) if column >= len(spans)]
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
