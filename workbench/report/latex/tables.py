"""A report's table as a LaTeX float, with booktabs' rules and its notes beneath it."""

import re
from collections.abc import Iterable
from itertools import pairwise

from workbench import models
from workbench.figures.table import Table, as_text
from workbench.report.latex import symbols
from workbench.report.latex.escaping import escaped

_LINES_ON_A_PAGE = 42
#: In letters: a longer cell is wrapped; a wider table spans both columns of a page, and one wider yet is shrunk.
_LONG_CELL, _ONE_COLUMN, _ONE_PAGE = 45, 53, 95
_OF_THE_USER = ("source", "file", "fluid", "name")  # columns whose cells are only ever text
_NUMBERS = re.compile(r"(?:[-+]?[\d.]+(?:e[-+]?\d+)?|±|to|of|unbounded|\(fixed\)| )*")
#: So that it also compiles without the package.
_PREAMBLE = "% For the rules, load the package booktabs.\n" + "".join(
    rf"\providecommand{{\{rule}}}{{\hline}}" for rule in ("toprule", "midrule", "bottomrule")
)


def as_latex(tables: Iterable[Table], users_words: Iterable[str] = ()) -> str:
    """A table that is longer than a page is continued in further floats."""
    own = list(users_words)
    return "\n".join([_PREAMBLE, *(line for table in tables for line in _floats(table, own)), ""])


def _floats(table: Table, users_words: list[str]) -> list[str]:
    frame = table.frame if table.shown is None else table.shown
    texts = [[as_text(value) for value in row] for row in frame.itertuples(index=False)]
    headers, columns = list(frame.columns), list(zip(*texts, strict=True))
    rows = [" & ".join(_cell(*one, users_words) for one in zip(headers, row, strict=True)) for row in texts]
    widths = [max(map(_letters_wide, [header, *column])) for header, column in zip(headers, columns, strict=False)]
    width = sum(min(one, _LONG_CELL) + 1.5 for one in widths)
    kind = "table*" if width > _ONE_COLUMN else "table"
    caption, notes = (symbols.sentence(part, users_words) for part in _caption_and_notes(table.caption, users_words))

    lines = []
    for first, end in pairwise(_page_breaks(texts)):
        is_last = end == len(rows)
        lines += [rf"\begin{{{kind}}}[htbp]", r"\centering"]
        if first:
            lines.append(r"\tablename~\thetable{} (continued)\par\medskip")
        else:
            lines.append(rf"\caption{{{caption}}}\smallskip")
        lines.append(r"\small\setlength{\tabcolsep}{4pt}")
        if width > _ONE_PAGE:  # it is shrunk if the package graphicx is loaded
            lines.append(r"\providecommand{\resizebox}[3]{#3}\resizebox{\linewidth}{!}{%")
        lines += [rf"\begin{{tabular}}{{{''.join(map(_alignment, columns))}}}", r"\toprule"]
        lines += [
            " & ".join(symbols.heading(header, is_parameter=table.name == "summary") for header in headers) + r" \\",
            r"\midrule",
        ]
        # A row that began with [ or * would be read as an argument of the line break before it.
        lines += [re.sub(r"^(?=[\[*])", "{}", row) + r" \\" for row in rows[first:end]]
        lines += [r"\bottomrule", r"\end{tabular}"]
        if width > _ONE_PAGE:
            lines.append("}")
        if notes and is_last:
            lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}")
        lines += [rf"\end{{{kind}}}"] if is_last else [rf"\end{{{kind}}}", r"\clearpage"]
    return lines


def _letters_wide(text: str) -> float:
    return len(text) + sum(map(str.isupper, text)) / 2


def _page_breaks(rows: list[list[str]]) -> list[int]:
    """The row with which each float begins, and the number of all."""
    starts, used = list[int](), _LINES_ON_A_PAGE
    for i, row in enumerate(rows):
        height = max(map(len, row)) // _LONG_CELL + 1
        if used + height > _LINES_ON_A_PAGE:
            starts, used = [*starts, i], 0
        used += height
    return [*starts, len(rows)]


def _caption_and_notes(text: str, users_words: list[str]) -> tuple[str, str]:
    """The first sentence, and the others."""
    masked = text
    for words in users_words:
        masked = masked.replace(words, "x" * len(words))
    end = re.search(r"(?<! al)(?<! ed)\. ", masked)
    return (text[: end.start() + 1], text[end.end() :]) if end else (text, "")


def _alignment(column: tuple[str, ...]) -> str:
    if max(map(len, column)) > _LONG_CELL:
        return r"p{0.5\linewidth}"
    return "r" if all(map(_NUMBERS.fullmatch, column)) else "l"


def _cell(header: str, text: str, users_words: list[str]) -> str:
    if header in _OF_THE_USER:
        return escaped(text)
    if header in ("model", "best model"):
        return symbols.sentence(models.in_print(text), users_words) if text else ""
    if header in ("unit", "in"):
        return symbols.unit(text)
    if header in ("parameter", "constant", "correlation of"):
        return symbols.heading(text, is_parameter=True)
    return symbols.heading(text) if header == "deviation" else symbols.sentence(text, users_words)
