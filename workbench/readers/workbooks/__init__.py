"""Workbooks to rows of cells. Each format is read into a `Sheet`, and every `Sheet` becomes a `Grid` in one way."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from workbench.errors import InputError
from workbench.readers import grid as grids
from workbench.readers.block import Block
from workbench.readers.grid import Grid
from workbench.readers.messages import listed, spans
from workbench.readers.workbooks import formulas, merged, ods, xls, xlsx
from workbench.readers.workbooks.sheet import Sheet, Tab, TooLarge, column_letters

FindBlocks = Callable[[Grid], list[Block]]

_ZIP = b"PK\x03\x04"  # xlsx and ods
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # xls, and xlsx with a password


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def sheets(content: bytes, name: str, wanted: str | None, find_blocks: FindBlocks | None = None) -> dict[str, Grid]:
    """The visible sheets of a workbook, or the one with the `wanted` name or number.

    `find_blocks` tells which cells are needed, if some formula has no value. Without it, all are.
    """
    with _as_input_error(name):
        tabs = _tabs(content, name)
        chosen = _visible(tabs, name) if wanted is None else [_named(tabs, name, wanted)]
        read = {tab.title: tab.read() for tab in chosen}
    found = {title: _as_grid(sheet, title, name, find_blocks) for title, sheet in read.items()}

    hidden = listed([repr(tab.title) for tab in tabs if tab.is_hidden])
    if hidden and wanted is None:
        if not any(grid.rows for grid in found.values()):
            raise InputError(f"{name} has nothing on its visible sheets. To read a hidden one, give --sheet: {hidden}.")
        for grid in found.values():
            grid.remarks.append(f"Hidden sheets are read only with --sheet: {hidden}")
    return found


def titles(content: bytes, name: str) -> list[str]:
    """Of all its sheets, the hidden ones too."""
    with _as_input_error(name):
        return [tab.title for tab in _tabs(content, name)]


@contextmanager
def _as_input_error(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except TooLarge:
        raise grids.too_large(name) from None
    except Exception as error:  # a damaged file can fail anywhere in zipfile, zlib, the XML parser or xlrd
        raise InputError(
            f"{name} is not a readable xlsx, ods or xls workbook. Save it again as xlsx or CSV."
        ) from error


def _tabs(content: bytes, name: str) -> list[Tab]:
    if content.startswith(_COMPOUND_FILE):
        return xls.tabs(content, name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > grids.MAX_BYTES:
        raise TooLarge
    return ods.tabs(archive) if "content.xml" in archive.namelist() else xlsx.tabs(archive)


def _visible(tabs: list[Tab], name: str) -> list[Tab]:
    if not tabs:
        raise InputError(f"{name} has no sheets of cells. Give a workbook with a table in it, or a CSV file.")
    return [tab for tab in tabs if not tab.is_hidden]


def _named(tabs: list[Tab], name: str, wanted: str) -> Tab:
    """A name wins over a number. Numbers count the hidden sheets too."""
    by_name = [tab for tab in tabs if tab.title.casefold() == wanted.casefold()]
    by_number = [tab for position, tab in enumerate(tabs, 1) if str(position) == wanted]
    if not by_name and not by_number:
        titles = ", ".join(f"{tab.title} (hidden)" if tab.is_hidden else tab.title for tab in tabs)
        raise InputError(f"{name} has no sheet {wanted!r}. Give --sheet one of: {titles}.")
    return (by_name or by_number)[0]


def _as_grid(sheet: Sheet, title: str, name: str, find_blocks: FindBlocks | None) -> Grid:
    merged.spread(sheet)
    grid = Grid(remarks=sheet.remarks)
    for line, cells in sheet.rows.items():
        grid.add(line, cells)
    if sheet.has_uncalculated and find_blocks:
        formulas.refuse_or_blank(grid, title, name, find_blocks(grid))
    elif sheet.has_uncalculated:
        formulas.refuse_all(grid, title, name)
    grid.remarks += _hidden_rows(sheet, grid) + _hidden_columns(sheet, grid)
    return grid


def _hidden_rows(sheet: Sheet, grid: Grid) -> list[str]:
    """People hide rows both to reject them and to save space, so the choice is left to them."""
    lines = [line for line, _ in grid.rows if line in sheet.hidden_rows]
    if not lines:
        return []
    return [f"Hidden rows are read like the others: {spans(lines)}. To leave them out, delete them or give --exclude"]


def _hidden_columns(sheet: Sheet, grid: Grid) -> list[str]:
    if not sheet.hidden_columns:
        return []
    filled = {i for _, cells in grid.rows for i, cell in enumerate(cells) if cell != ""}
    columns = sorted(filled & sheet.hidden_columns)
    if not columns:
        return []
    letters = listed([column_letters(i) for i in columns])
    cure = f'To leave out {column_letters(columns[0])}, give --column "{columns[0] + 1}=ignore"'
    return [f"Hidden columns are read like the others: {letters}. {cure}"]
