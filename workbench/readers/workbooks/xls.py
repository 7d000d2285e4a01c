"""Excel's old binary format, by way of calamine. It gives values, merged cells and hidden sheets, but no formatting."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from workbench.errors import InputError
from workbench.readers.grid import as_cell
from workbench.readers.workbooks.sheet import Merge, Sheet, Tab

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_UNSEEN = (
    "Only the values of an xls file are read: hidden rows and columns count like the others, 250¹ is 2501, "
    "5% is 0.05, and a cell with an error is empty. If the sheet has any of these, save it as xlsx"
)


def tabs(content: bytes, name: str) -> list[Tab]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        with _panic_as_error():
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        raise InputError(f"{name} is locked with a password. Save a copy without one.") from None
    return [
        Tab(sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(_read, book, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _read(book: "CalamineWorkbook", title: str) -> Sheet:
    with _panic_as_error():
        source = book.get_sheet_by_name(title)
        rows = source.to_python(skip_empty_area=False)
    sheet = Sheet(remarks=[_UNSEEN])
    for line, values in enumerate(rows, 1):
        if any(value != "" for value in values):
            sheet.add(line, [as_cell(value) for value in values])
    for (top, left), (bottom, right) in source.merged_cell_ranges or []:
        sheet.merges.append(Merge(top + 1, bottom + 1, left, right))
    return sheet


@contextmanager
def _panic_as_error() -> Iterator[None]:
    """On some damaged files calamine's Rust code panics, which `except Exception` does not catch."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from error
        raise
