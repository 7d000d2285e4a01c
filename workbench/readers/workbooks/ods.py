"""OpenDocument spreadsheets, as LibreOffice writes them.

The XML is read here, since libraries tell nothing of hidden rows, merged cells, superscripts, percentages or errors.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from workbench.readers.grid import Cell
from workbench.readers.workbooks.markup import Position, Run, elements, is_true, joined, root_of
from workbench.readers.workbooks.sheet import MAX_COLUMNS, Merge, Sheet, Tab, Uncalculated, as_percentage, put

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]?|\w+:5\d\d")  # #DIV/0!, #N/A, Err:502
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")


@dataclass
class _Styles:
    """By name, the styles that raise or lower text, and those that hide a sheet."""

    positions: dict[str | None, Position] = field(default_factory=dict)
    hiding: set[str] = field(default_factory=set)

    def add(self, style: Element) -> None:
        name = style.get(_STYLE + "name", "")
        for properties in style:
            if properties.get(_TABLE + "display") == "false":
                self.hiding.add(name)
            if position := properties.get(_STYLE + "text-position"):
                self.positions[name] = _position(position)


def _position(setting: str) -> Position:
    """From "super 58%", "sub", or a height and a size like "-33% 58%"."""
    height = setting.split()[0]
    if height == "sub" or height.startswith("-"):
        return "subscript"
    return "baseline" if re.fullmatch(r"[0.]+%", height) else "superscript"


def tabs(archive: ZipFile) -> list[Tab]:
    """All the sheets are in one part, so they are read at once."""
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for style in root_of(archive, "styles.xml").iter(_STYLE + "style"):
            styles.add(style)

    found = []
    sheet, line, column = Sheet(), 1, 0
    for element in elements(archive, "content.xml"):
        if element.tag == _TABLE + "table-row":
            line += _add_rows(sheet, element, line, styles)
            element.clear()
        elif element.tag == _TABLE + "table-column":
            count = _count(element, "number-columns-repeated")
            if _is_hidden(element):
                sheet.hidden_columns.update(range(column, min(column + count, MAX_COLUMNS)))
            column += count
        elif element.tag == _TABLE + "table":
            found.append(_tab(element, sheet, styles))
            sheet, line, column = Sheet(cell_count=sheet.cell_count), 1, 0  # one limit for them all
        elif element.tag == _STYLE + "style":
            styles.add(element)
    return found


def _tab(table: Element, sheet: Sheet, styles: _Styles) -> Tab:
    return Tab(table.get(_TABLE + "name", ""), table.get(_TABLE + "style-name") in styles.hiding, lambda: sheet)


def _count(element: Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _add_rows(sheet: Sheet, row: Element, line: int, styles: _Styles) -> int:
    """Add a row as often as it is repeated, and return how often that is."""
    cells: list[Cell] = []
    column = 0
    for element in row:
        cell, count = _value(element, styles), _count(element, "number-columns-repeated")
        if cell != "":
            for i in range(column, column + count):
                put(cells, i, cell)
                _note_merge(sheet, element, line, i)
        sheet.has_uncalculated |= isinstance(cell, Uncalculated)
        column += count

    count = _count(row, "number-rows-repeated")
    if cells:
        for repeat in range(line, line + count):
            sheet.add(repeat, list(cells))
            if _is_hidden(row):
                sheet.hidden_rows.add(repeat)
    return count


def _note_merge(sheet: Sheet, element: Element, line: int, column: int) -> None:
    height, width = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
    if height > 1 or width > 1:
        sheet.merges.append(Merge(line, line + height - 1, column, column + width - 1))


def _value(element: Element, styles: _Styles) -> Cell:
    if element.tag != _TABLE + "table-cell":  # what a merged cell covers is not seen
        return ""
    kind, value = element.get(_OFFICE + "value-type"), element.get(_OFFICE + "value")
    shown = element.findtext(_TEXT + "p", "")
    if value and _ERROR.fullmatch(shown):  # some programs store a 0 beside it
        return shown
    if value and kind in ("float", "currency"):
        return float(value)
    if value and kind == "percentage":
        return as_percentage(float(value))
    if kind in ("date", "time"):  # its text may look like a number, as 01.05 does
        return element.get(f"{_OFFICE}{kind}-value", "")
    if kind == "boolean":
        return str(is_true(element.get(_OFFICE + "boolean-value")))
    paragraphs = element.findall(_TEXT + "p")  # not those of a comment, which lie deeper
    is_text = kind == "string" or (kind is None and bool(paragraphs))
    if element.get(_TABLE + "formula") and not is_text:
        return Uncalculated()
    text = "\n".join(joined(_runs(paragraph, "baseline", styles)) for paragraph in paragraphs)
    return text.strip() or element.get(_OFFICE + "string-value", "").strip()


def _runs(element: Element, position: Position, styles: _Styles) -> Iterator[Run]:
    position = styles.positions.get(element.get(_TEXT + "style-name"), position)
    yield " " if element.tag in _SPACES else element.text or "", position
    for child in element:
        if child.tag.startswith(_TEXT):
            yield from _runs(child, position, styles)
        yield child.tail or "", position
