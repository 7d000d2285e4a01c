"""Bytes to rows of cells: encodings and separators."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from workbench.errors import InputError

MAX_BYTES, MAX_ROWS = 200_000_000, 1_000_000
SPARE_LINES = 1000  # for titles, headers and notes

Cell = str | float
Row = tuple[int, list[Cell]]  # with its line number

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A|NV\b)")  # but not a spreadsheet's #DIV/0!
WIDE, SPACES = "wide gaps", "spaces"
ALIGNED = (WIDE, SPACES)  # columns that are only lined up, where an empty cell leaves no trace
SEPARATORS = ("\t", ";", "|", ",", *ALIGNED)
_TOKEN = {
    WIDE: re.compile(r"\S+(?:(?: |\s*(?:±|\+/?-)\s*)\S+)*"),
    SPACES: re.compile(r"[^\s±]+(?:\s*(?:±|\+/?-)\s*\S+| %| [×x] ?10\S+)*|±\S*"),
}


@dataclass
class Grid:
    """The non-empty rows of one table, and its `#` lines."""

    rows: list[Row] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    separator: str = ""
    lines: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # what the user should know of how it was read

    def add(self, line: int, cells: list[Cell]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
        if cells and isinstance(cells[0], str) and _COMMENT.match(cells[0]):
            self.comments.append((line, self.text(line, cells)))
        elif cells:
            self.rows.append((line, cells))

    def text(self, line: int, cells: list[Cell]) -> str:
        """A row as the sentence that it was before it was split."""
        if self.lines and not self.lines[line - 1].lstrip().startswith('"'):
            return self.lines[line - 1].strip().strip(",;|\t ")
        return ", ".join(str(cell) for cell in cells if cell != "")

    def spans(self, line: int) -> list[tuple[int, int]]:
        """Where each cell of a space-aligned row starts and ends."""
        return [match.span() for match in _TOKEN[self.separator].finditer(self.lines[line - 1])]


def too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limits of {MAX_BYTES // 10**6} MB and {MAX_ROWS:,} rows. Split or thin it.")


def decode(content: bytes, name: str) -> str:
    """Text in a Unicode encoding, Shift-JIS, cp1251 or cp1252.

    Statistical detectors need more text than a table's few words, so code pages are told apart by their scripts.
    """
    encoding = next((encoding for bom, encoding in _BOMS.items() if content.startswith(bom)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else _from_code_page(content)
    text = text.rstrip("\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{name} is not a text table, a workbook or ThermoML. Save it as CSV or xlsx.")
    return text


def _from_code_page(content: bytes) -> str:
    try:
        text = content.decode("cp932")
        foreign = [letter for letter in text if not letter.isascii()]
        common = [letter for letter in foreign if re.fullmatch(rb"[\x81-\x98].", letter.encode("cp932", "replace"))]
        if 3 * len(common) > 2 * len(foreign):
            return text
    except UnicodeDecodeError:
        pass
    words = re.findall(rb"[A-Za-z]*[\xc0-\xd6\xd8-\xf6\xf8-\xff][A-Za-z\xc0-\xff]*", content)
    cyrillic = sum(not re.search(rb"[A-Za-z]", word) for word in words)
    return content.decode("cp1251" if 2 * cyrillic > len(words) else "cp1252", "replace")


def lines_of(text: str, name: str) -> tuple[list[str], tuple[str, ...]]:
    """The lines, and the separators worth trying: Excel's `sep=` line settles it."""
    lines = re.sub(r"\r*\n|\r", "\n", text).split("\n", 2 * MAX_ROWS + SPARE_LINES)
    if len(lines) > MAX_ROWS and ("\n" in lines[-1] or sum(map(bool, lines)) > MAX_ROWS + SPARE_LINES):
        raise too_large(name)
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        return ["", *lines[1:]], (declared[1],)
    return lines, SEPARATORS


def split(lines: list[str], separator: str, name: str) -> Grid:
    grid = Grid(separator=separator, lines=lines)
    for number, cells in _tokens(lines, separator) if separator in ALIGNED else _fields(lines, separator, name):
        grid.add(number, list(cells))
    return grid


def _tokens(lines: list[str], separator: str) -> Iterator[tuple[int, Iterable[str]]]:
    for number, line in enumerate(lines, 1):
        yield number, _TOKEN[separator].findall(line)


def _fields(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, Iterable[str]]]:
    # A quote inside a # line must not open a field that swallows the rows below.
    source = ("#\n" if _COMMENT.match(line) else line + "\n" for line in lines)
    reader, number = csv.reader(source, delimiter=separator, skipinitialspace=separator != "\t"), 1
    try:
        for cells in reader:
            runs_to_the_end = cells and cells[-1].endswith("\n") and reader.line_num == len(lines)
            inside_quotes = lines[number : reader.line_num - 1]
            swallows_a_row = any(line.count(separator) >= max(1, len(cells) - 1) for line in inside_quotes)
            if runs_to_the_end or swallows_a_row:
                raise csv.Error("a quotation mark is not closed")
            yield number, map(str.strip, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {number}: {error}. Mend it, or write out the value that it stands for."
        ) from error


def as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
