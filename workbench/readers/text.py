"""Text files to rows of cells: their encodings and separators."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator

from workbench.errors import InputError
from workbench.readers import grid as grids
from workbench.readers.grid import (
    ALIGNED,
    COMMENT,
    SEPARATORS,
    SPARE_LINES,
    TOKEN,
    Grid,
    LayoutError,
    too_large,
)

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MARKDOWN_RULE = re.compile(r"\s*(?:\|\s*:?-+:?\s*)+\|?\s*")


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
    lines = re.sub(r"\r*\n|\r", "\n", text).split("\n", 2 * grids.MAX_ROWS + SPARE_LINES)
    if len(lines) > grids.MAX_ROWS and ("\n" in lines[-1] or _count_rows(lines) > grids.MAX_ROWS):
        raise too_large(name)
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        return ["", *lines[1:]], (declared[1],)
    return lines, SEPARATORS


def _count_rows(lines: list[str]) -> int:
    """The lines with something on them, less those at either end that have words and may be no rows."""
    filled = list(filter(None, lines))
    at_the_ends = filled[:SPARE_LINES] + filled[SPARE_LINES:][-SPARE_LINES:]
    has_number = re.compile(r"(?:^|[,;|\t]|\s\s)\W*\d[\d.,]*(?:[eE][-+]?\d+)?\W*(?:$|[,;|\s])")
    return len(filled) - sum(bool(COMMENT.match(line)) or not has_number.search(line) for line in at_the_ends)


def split_lines(lines: list[str], separator: str, name: str) -> Grid:
    """The bar that starts a row of Markdown has no cell before it, and the rule under its header is no row."""
    grid = Grid(separator=separator, lines=lines)
    source = lines
    if has_outer_bars(lines, separator):
        source = ["" if _MARKDOWN_RULE.fullmatch(line) else line.lstrip().removeprefix("|") for line in lines]
    for number, cells in _tokens(source, separator) if separator in ALIGNED else _fields(source, separator, name):
        grid.add(number, list(cells))
    return grid


def has_outer_bars(lines: list[str], separator: str) -> bool:
    """Whether each row that has several bars starts with one."""
    rows = [line.lstrip() for line in lines[-SPARE_LINES:] if line.count("|") > 1] if separator == "|" else []
    return bool(rows) and all(row.startswith(("|", "#")) for row in rows)


def _tokens(lines: list[str], separator: str) -> Iterator[tuple[int, Iterable[str]]]:
    for number, line in enumerate(lines, 1):
        yield number, TOKEN[separator].findall(line)


def _fields(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, Iterable[str]]]:
    # A quote inside a # line must not open a field that swallows the rows below.
    source = ("#\n" if COMMENT.match(line) else line + "\n" for line in lines)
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
        raise LayoutError(
            f"{name}, line {number}: {error}. Mend it, or write out the value that it stands for."
        ) from error
