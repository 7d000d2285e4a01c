"""Excel's xlsx format (ECMA-376).

The XML is read here, in one pass. openpyxl tells of hidden and merged cells only if it holds the whole workbook in
memory, and gives either a formula or its value, but not both.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cache, partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from workbench.readers import grid
from workbench.readers.grid import Cell
from workbench.readers.workbooks import formulas
from workbench.readers.workbooks.markup import Position, Run, elements, is_true, joined, root_of
from workbench.readers.workbooks.sheet import (
    LAST_LINE,
    MAX_COLUMNS,
    Merge,
    Sheet,
    Tab,
    TooLarge,
    Uncalculated,
    as_date,
    as_percentage,
    is_percent_format,
    put,
)

#: Built-in formats that have no code, since it depends on the language: East Asian and Thai dates and times.
_DATES_OF_A_LOCALE = {str(number) for number in (*range(27, 37), *range(50, 59), *range(71, 82))}
_POSITIONS: dict[str | None, Position] = {"superscript": "superscript", "subscript": "subscript"}
_CHUNK = 1 << 24  # bytes


@dataclass
class _Book:
    """What the sheets of one workbook share."""

    archive: ZipFile
    namespace: str  # in braces, as it stands before every tag
    strings: list[str]
    percent_styles: set[str]
    date_styles: set[str]
    starts_in_1904: bool
    awaits_calculation: bool  # its writer asks for every formula to be calculated when it is opened


def tabs(archive: ZipFile) -> list[Tab]:
    (main,) = _linked(archive, "", "officeDocument").values()
    root = root_of(archive, main)
    book = _Book(
        archive,
        namespace=root.tag.removesuffix("workbook"),
        strings=_shared_strings(archive, main),
        percent_styles=set(),
        date_styles=set(),
        starts_in_1904=is_true(_attribute(root, "{*}workbookPr", "date1904")),
        awaits_calculation=is_true(_attribute(root, "{*}calcPr", "fullCalcOnLoad")),
    )
    for part in _linked(archive, main, "styles").values():
        _sort_styles(root_of(archive, part), book)

    parts, found = _linked(archive, main, "worksheet"), []
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link in parts:  # a chart has a tab too
            is_hidden = sheet.get("state", "visible") != "visible"
            found.append(Tab(sheet.get("name", ""), is_hidden, partial(_read, book, parts[link])))
    return found


def _attribute(parent: Element, path: str, name: str) -> str | None:
    element = parent.find(path)
    return None if element is None else element.get(name)


def _linked(archive: ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of one kind that a part refers to, by the id of the link."""
    folder, file = posixpath.split(part)
    members = {member.casefold(): member for member in archive.namelist()}
    found = {}
    for link in root_of(archive, posixpath.join(folder, "_rels", f"{file}.rels")):
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").casefold()
        if link.get("Type", "").endswith(f"/{kind}") and target in members:
            found[link.get("Id", "")] = members[target]
    return found


def _shared_strings(archive: ZipFile, main: str) -> list[str]:
    strings = []
    for part in _linked(archive, main, "sharedStrings").values():
        for element in elements(archive, part):
            if element.tag.endswith("}si"):
                strings.append(_text(element))
                element.clear()
    return strings


def _text(string: Element) -> str:
    """A string's own text and its formatted runs, without the phonetic readings that Japanese text carries."""
    runs: list[Run] = []
    for child in string:
        if child.tag.endswith("}t"):
            runs.append((_unescaped(child.text or ""), "baseline"))
        elif child.tag.endswith("}r"):
            position = _POSITIONS.get(_attribute(child, "{*}rPr/{*}vertAlign", "val"), "baseline")
            runs.append((_unescaped(child.findtext("{*}t", "")), position))
    return joined(runs)


def _unescaped(text: str) -> str:
    """Excel writes a control character, such as a carriage return, as _x000D_."""
    return re.sub("_x00[01][0-9A-F]_", " ", text).replace("_x005F_", "_")


def _sort_styles(styles: Element, book: _Book) -> None:
    """Note the styles that show a number as a percentage, or as a date or time."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[own.get("numFmtId", "")] = own.get("formatCode", "")
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = formats.get(style.get("numFmtId", "0"), "")
        if is_date_format(code) or (not code and style.get("numFmtId") in _DATES_OF_A_LOCALE):
            book.date_styles.add(str(number))
        elif is_percent_format(code):
            book.percent_styles.add(str(number))


def _read(book: _Book, part: str) -> Sheet:
    row_tag, column_tag, merge_tag = (book.namespace + tag for tag in ("row", "col", "mergeCell"))
    _refuse_too_many_rows(book.archive, part)
    sheet, line = Sheet(), 0
    stored = formulas.StoredValues()
    for element in elements(book.archive, part):
        if element.tag == row_tag:
            line = int(float(element.get("r", line + 1)))
            if cells := _cells(element, line, book, stored):
                sheet.add(line, cells)
            if is_true(element.get("hidden")) or _is_zero(element.get("ht")):
                sheet.hidden_rows.add(line)
            element.clear()
        elif element.tag == column_tag and (is_true(element.get("hidden")) or _is_zero(element.get("width"))):
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            sheet.hidden_columns.update(range(first - 1, min(last, MAX_COLUMNS)))
        elif element.tag == merge_tag:
            sheet.merges.append(_merge(element.attrib["ref"]))
    stored.mark(sheet)
    return sheet


def _refuse_too_many_rows(archive: ZipFile, part: str) -> None:
    """By counting the ends of rows in the bytes, which is many times as fast as reading them."""
    if archive.getinfo(part).file_size < grid.MAX_ROWS * len("<row><c><v>1</v></c></row>"):
        return
    filled, ending_in_text, rest = 0, 0, b""
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK):
            whole_rows, end, rest = (rest + chunk).rpartition(b"</row>")
            filled += (whole_rows + end).count(b"</v></c></row>")
            ending_in_text += len(re.findall(rb't="s(?:tr)?"[^>]*><v>[^<]*</v></c></row>', whole_rows + end))
    if filled - min(ending_in_text, grid.SPARE_LINES) > grid.MAX_ROWS:
        raise TooLarge


def _is_zero(size: str | None) -> bool:
    return size is not None and float(size) == 0


def _cells(row: Element, line: int, book: _Book, stored: formulas.StoredValues) -> list[Cell]:
    cells: list[Cell] = []
    column = -1
    for element in row.findall(book.namespace + "c"):
        reference = element.get("r")
        column = _column(reference.rstrip("0123456789")) if reference else column + 1
        cell = _value(element, book)
        if element.find(book.namespace + "f") is not None:
            value = element.findtext(book.namespace + "v")
            is_empty_text = value == "" and element.get("t") == "str"  # as from =IF(A1>0, A1, "")
            if cell == "" and not is_empty_text:
                cell, stored.has_missing = Uncalculated(), True
            elif book.awaits_calculation and value in ("0", "0.0"):
                stored.zeros.append((line, column))
            elif value:
                stored.has_results = True
        if cell != "":
            put(cells, column, cell)
    return cells


def _value(element: Element, book: _Book) -> Cell:
    kind = element.get("t", "n")
    if kind == "inlineStr":
        string = element.find(book.namespace + "is")
        return "" if string is None else _text(string)
    value = element.findtext(book.namespace + "v")
    if not value:
        return ""
    if kind == "n":
        return _number(float(value), element.get("s", "0"), book)
    if kind == "s":
        return book.strings[int(value)]
    if kind == "b":
        return str(is_true(value))
    return _unescaped(value).strip()  # a formula's text, an error like #DIV/0!, or a date


def _number(value: float, style: str, book: _Book) -> Cell:
    if style in book.percent_styles:
        return as_percentage(value)
    if style in book.date_styles:
        return as_date(value, book.starts_in_1904)
    return value


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters.strip("$"))) - 1


def _merge(reference: str) -> Merge:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Merge(top or 1, bottom or LAST_LINE, (left or 1) - 1, (right or MAX_COLUMNS) - 1)  # whole columns are A:B
