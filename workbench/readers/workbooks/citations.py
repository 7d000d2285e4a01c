"""The citations above the tables of a sheet, as a `source` column."""

import re

from workbench.fluids import table_row
from workbench.readers.grid import Row
from workbench.readers.layout.lines import CALCULATED, fluids_in, stated_constants
from workbench.readers.workbooks.cutting import Meanings, SheetTable, column_of, text_of
from workbench.readers.workbooks.sheet import put

_YEAR = re.compile(r"(?<![\d.=/-])(?:18|19|20)\d\d(?![.,/-]?\d)(?!\s*(?:K|°|[kMh]?Pa|m?bar|psi\w?|atm|[Tt]orr|rpm)\b)")
_AUTHORS = re.compile(r"\bet al\b|\b[A-Z]\.[ ,]|[^\W\d]{2},? \(\d{4}\)|^[A-Z]\w+ (?:and|&) [A-Z]\w+,? \d{4}")
_NAME_AND_YEAR = re.compile(r"(?!Run|Series|Set|Table|Test|Sample)[A-Z][^\W\d]+,? \d{4}[a-z]?")
_VOLUME_AND_PAGE = re.compile(r"\d+,? \(\d{4}\),? \d+|\d{4}[,;] ?\d+(?: ?\(\d+\))?[,:] ?\d+|\d+, \d+\S* \(\d{4}\)")
_DOI = re.compile(r"\b10\.\d{4,}/\S")
SOURCE_KEY = re.compile(r"(?i)(?:source|reference|ref\.?|quelle|出典|источник)\s*:[\s,]*")


def is_citation(text: str) -> bool:
    """Whether a line credits a source: it says so, or has a DOI, or a year with authors or with a volume and page.

    >>> [is_citation(text) for text in ("Kay, J. Phys. Chem. 68 (1964) 827", "Roe 1972", "Run 2010", "At 2000 kPa")]
    [True, True, False, False]
    """
    if SOURCE_KEY.match(text) or _DOI.search(text) or _VOLUME_AND_PAGE.search(text):
        return True
    return bool(_YEAR.search(text) and (_AUTHORS.search(text) or _NAME_AND_YEAR.fullmatch(text)))


def _is_full_citation(text: str) -> bool:
    """Whether a citation names its journal's pages or a DOI, so that its other words are likely the paper's title."""
    return bool(_DOI.search(text) or _VOLUME_AND_PAGE.search(text))


def add_sources(
    tables: list[SheetTable], below: list[Row], kept: list[SheetTable], fluids: set[str], meanings: Meanings
) -> set[int]:
    """Give each row its table's citation in a new last column. Returns the lines that this makes needless."""
    texts = [table.captions for table in tables]
    if not any(map(_citations, texts[1:])) or any(table.is_grid or _has_source(table, meanings) for table in kept):
        return set()
    if _citations(below) and not _citations(texts[0]):  # this sheet's citations follow their tables
        texts = [*texts[1:], below]

    column = max(len(cells) for table in kept for _, cells in [*table.rows, (0, table.headers)])
    kept_lines = {table.rows[0][0] for table in kept}
    source, needless = "", set()
    carried: set[str] = set()
    for table, text in zip(tables, texts, strict=True):
        source = _source(text, source)
        if table.rows[0][0] not in kept_lines:
            continue
        put(table.headers, column, "source")
        for _, cells in table.rows:
            put(cells, column, source)
        for line, cells in _citations(text):
            if _says_no_more(text_of(cells), table, fluids, carried):
                needless.add(line)
        carried |= own_constants(table, below_line=max((line for line, _ in _citations(table.captions)), default=0))
    return needless


def _citations(rows: list[Row]) -> list[Row]:
    return [row for row in rows if is_citation(text_of(row[1]))]


def _has_source(table: SheetTable, meanings: Meanings) -> bool:
    columns = [column_of(header, i, meanings) for i, header in enumerate(table.headers, 1)]
    return any(column and column.key == "source" for column in columns)


def _source(text: list[Row], previous: str) -> str:
    """A table with only a new T or P above it goes on with the source before."""
    if citations := _citations(text):
        return SOURCE_KEY.sub("", text_of(citations[-1][1]), count=1)
    return previous if all(stated_constants(text_of(cells)) for _, cells in text) else ""


def _says_no_more(citation: str, table: SheetTable, fluids: set[str], carried: set[str]) -> bool:
    """Whether a citation may be taken out.

    One that gives T, P, a fluid or a kind is left for the layout to judge. So is one whose table would take a T or P
    that is `carried` over from another source's.
    """
    clauses = [citation, *re.split(r"[,;] ", citation)]
    mentioned = {quantity for clause in clauses for quantity in stated_constants(clause, title=True)}
    if (mentioned | carried) - table.quantities - own_constants(table):
        return False
    if _is_full_citation(citation):
        return not names_other_fluids(citation, fluids, table)
    return not CALCULATED.search(citation) and _named_fluids(citation) <= fluids


def own_constants(table: SheetTable, below_line: int = 0) -> set[str]:
    """Which of T and P the lines above a table state, leaving aside the titles of papers."""
    texts = [text_of(cells) for line, cells in table.captions if line > below_line]
    return {quantity for text in texts if not is_citation(text) for quantity in stated_constants(text)}


def _named_fluids(text: str) -> set[str]:
    rows = [table_row(name) for name in fluids_in(text)]
    return {row["name"] for row in rows if row}


def fluids_of_sheet(tables: list[SheetTable], first_kept: SheetTable) -> set[str]:
    """The fluids in the sheet's titles, or else in the text above its first usable table."""
    texts = [text_of(cells) for _, cells in tables[0].captions]
    titles = " ".join(text for text in texts if not is_citation(text))
    return _named_fluids(titles) or _named_fluids(" ".join(text_of(cells) for _, cells in first_kept.captions))


def names_other_fluids(text: str, fluids: set[str], table: SheetTable) -> bool:
    """A paper's title may name more fluids than the table has, or fewer, but not others in their place."""
    named = _named_fluids(text)
    if not fluids:  # then nothing shows that the tables above are of these too
        return bool(named)
    components = 2 if table.is_mixture else 1
    return len(named & fluids) < min(len(named), len(fluids), components)
