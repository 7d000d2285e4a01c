"""Workbooks to rows of cells."""

import io
import re
import zipfile

from workbench.datasets.grid import MAX_BYTES, MAX_ROWS, SPARE_LINES, Cell, Grid, as_cell, too_large
from workbench.errors import InputError


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def sheets(content: bytes, name: str, wanted: str | None) -> dict[str, Grid]:
    """The sheets of a workbook, or the one with the `wanted` name or number."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise too_large(name)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        grids = {}
        for position, sheet in enumerate(book.worksheets, 1):
            by_number = wanted == str(position) and wanted not in book.sheetnames
            if wanted is None or by_number or wanted.casefold() == sheet.title.casefold():
                grids[sheet.title] = grid = Grid()
                sheet.reset_dimensions()
                for line, row in enumerate(sheet.iter_rows(), 1):
                    if line > 1_048_576 or len(grid.rows) > MAX_ROWS + SPARE_LINES:
                        raise too_large(name)
                    grid.add(line, [_shown(cell.value, cell.number_format or "") for cell in row])
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, zlib, the XML parser or openpyxl
        raise InputError(f"{name} is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if not grids:
        raise InputError(f"{name} has no sheet {wanted!r}. Give --sheet one of: {', '.join(book.sheetnames)}.")
    return grids


def _shown(value: object, number_format: str) -> Cell:
    """A cell formatted as a percentage holds a hundredth of what the user sees."""
    cell = as_cell(value)
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    return f"{100 * cell:.15e}%" if is_percent and isinstance(cell, float) else cell
