"""LaTeX tables to rows of cells. Only the tabulars and their captions are read."""

import re
from collections.abc import Iterator

from workbench.readers.grid import Cell, Grid
from workbench.readers.markup import ARGUMENT, without_latex
from workbench.readers.numbers import is_number

_TABULAR = r"(?:tabular[x*y]?|longtable|array|tblr)"
_BODY = re.compile(
    rf"\\begin\{{{_TABULAR}\}}(?:\s*\[[^\]]*\]|[ \t]*{ARGUMENT})*(?P<body>.*?)\\end\{{{_TABULAR}\}}", re.S
)
_FLOAT = re.compile(r"\\begin\{table\*?\}.*?\\end\{table\*?\}", re.S)
_CAPTION = re.compile(rf"\\caption\*?(?:\[[^\]]*\])?{ARGUMENT}")
_RULES = re.compile(
    r"\\(?:(?:top|mid|bottom)rule|hline|addlinespace|end(?:first)?head|end(?:last)?foot)\b(?:\[[^\]]*\])?"
    rf"|\\(?:cline|cmidrule|noalign)(?:\[[^\]]*\])?(?:\([a-z]*\))?{ARGUMENT}"
)
_END_OF_ROW = r"(?:\\\\\*?|\\tabularnewline)(?:\[[-\d.]+ ?[a-z]{2}\])?"
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,2}})\}}{ARGUMENT}{ARGUMENT}")
_MULTIROW = re.compile(rf"\\multirow\s*(?:\[[a-z]\])?\{{(\d{{1,3}})\}}(?:\*|{ARGUMENT}){ARGUMENT}")
_LINES_OF_A_CELL = re.compile(r"\\begin\{tabular\}\[[tcb]\]\{@\{\}[lcr]@\{\}\}([^&]*?)\\end\{tabular\}")
_COMMENT = re.compile(r"(?<!\\)%.*")
_KEY = re.compile(r"(?i)\s*%+\s*((?:title|fluid|kind|source|note|phase)s?\s*:.*)")


def is_latex(text: str) -> bool:
    """Whether a text has a tabular, or is rows that were copied out of one."""
    if "\\" not in text:
        return False
    return bool(re.search(rf"\\begin\{{{_TABULAR}\}}", text)) or len(re.findall(r"&.*\\\\", text[:100_000])) > 1


def grid_of(lines: list[str]) -> Grid:
    """A line like "% fluids: A, B" counts as one that starts with #."""
    grid = Grid()
    grid.comments = [(number, f"# {key[1]}") for number, line in enumerate(lines, 1) if (key := _KEY.match(line))]
    text = "\n".join(_COMMENT.sub("", line) for line in lines)
    text = _LINES_OF_A_CELL.sub(r"{\1}", text)
    bodies = [match.span("body") for match in _BODY.finditer(text)] or [(0, len(text))]
    for start, end in bodies:
        first_line = text.count("\n", 0, start) + 1
        if caption := _caption(text, start):
            grid.add(first_line, [caption])
        for line, cells in _rows(text[start:end], first_line):
            grid.add(line, cells)
    return grid


def _caption(text: str, position: int) -> str:
    """That of the table around this position, whether it stands above or below."""
    around = next((table[0] for table in _FLOAT.finditer(text) if table.start() < position < table.end()), "")
    caption = _CAPTION.search(around)
    return without_latex(caption[1]) if caption else ""


def _rows(body: str, line: int) -> Iterator[tuple[int, list[Cell]]]:
    body = _RULES.sub(lambda rule: "\n" * rule[0].count("\n"), body)
    spanning: dict[int, tuple[str, int]] = {}  # by column: the text of a tall cell, and the rows that it still covers
    for row in _split(body, _END_OF_ROW):
        cells: list[Cell] = []
        for source in _split(_CAPTION.sub(r"\1", row), r"(?<!\\)&"):
            cells += _cells(source.strip(), len(cells), spanning)
        yield line + row[: len(row) - len(row.lstrip())].count("\n"), cells
        line += row.count("\n")


def _split(text: str, separator: str) -> list[str]:
    """At each separator that stands in no braces."""
    parts, depth, start = [], 0, 0
    for match in re.finditer(rf"(?P<cut>{separator})|\\.|[{{}}]", text):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if match["cut"] and depth <= 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _cells(source: str, column: int, spanning: dict[int, tuple[str, int]]) -> list[str]:
    """A wide cell counts in its first column. A tall one counts in each of its rows, if it is a number."""
    width = 1
    if wide := _MULTICOLUMN.fullmatch(source):
        width, source = int(wide[1]), wide[3]
    tall = _MULTIROW.fullmatch(source)
    text = without_latex(tall[3] if tall else source)
    if tall and is_number(text):
        spanning[column] = text, int(tall[1]) - 1
    elif not text and spanning.get(column, ("", 0))[1]:
        text, rows_left = spanning[column]
        spanning[column] = text, rows_left - 1
    return [text, *[""] * (width - 1)]
