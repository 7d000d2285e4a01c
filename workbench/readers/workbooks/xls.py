"""Excel's old binary format, by way of xlrd, which keeps only the cells that are there."""

import io
from functools import partial
from typing import Any

from workbench.errors import InputError
from workbench.readers.grid import Cell
from workbench.readers.workbooks.markup import Position, joined
from workbench.readers.workbooks.sheet import Merge, Sheet, Tab, as_date, as_percentage, is_percent_format

_UNSEEN = "Only the values of an xls file are read, so a formula that was never calculated counts as empty or as 0"
_POSITIONS: dict[int, Position] = {1: "superscript", 2: "subscript"}


def tabs(content: bytes, name: str) -> list[Tab]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{name} is locked with a password. Save a copy without one.") from None
        raise
    return [Tab(source.name, bool(source.visibility), partial(_read, source)) for source in book.sheets()]


def _read(source: Any) -> Sheet:
    sheet = Sheet(remarks=[_UNSEEN])
    for row in range(source.nrows):
        cells = [_value(source, row, column) for column in range(source.row_len(row))]
        if any(cell != "" for cell in cells):
            sheet.add(row + 1, cells)
    sheet.merges = [Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in source.merged_cells]
    sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {column for column, info in source.colinfo_map.items() if info.hidden}
    return sheet


def _value(source: Any, row: int, column: int) -> Cell:
    import xlrd

    book, kind, value = source.book, source.cell_type(row, column), source.cell_value(row, column)
    if kind == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[source.cell_xf_index(row, column)].format_key)
        return as_percentage(value) if number_format and is_percent_format(number_format.format_str or "") else value
    if kind == xlrd.XL_CELL_DATE:
        return as_date(value, starts_in_1904=bool(book.datemode))
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value))
    return _text(value, source.rich_text_runlist_map.get((row, column), []), book.font_list)


def _text(text: str, changes_of_font: list[tuple[int, int]], fonts: list[Any]) -> str:
    """`changes_of_font` are where each run starts, and the number of its font."""
    starts = [0, *(start for start, _ in changes_of_font)]
    positions: list[Position] = ["baseline"]
    positions += [_POSITIONS.get(fonts[font].escapement, "baseline") for _, font in changes_of_font]
    parts = (text[start:end] for start, end in zip(starts, [*starts[1:], len(text)], strict=True))
    return joined(zip(parts, positions, strict=True))
