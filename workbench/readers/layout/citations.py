"""The citations above the tables of a file, as their sources."""

import re

from workbench.fluids import table_row
from workbench.readers.layout.lines import CALCULATED, fluids_in, stated_constants
from workbench.readers.layout.tables import Caption, Table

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


def add_sources(tables: list[Table], below: list[Caption], kept: list[Table], fluids: set[str]) -> None:
    """Give each kept table its citation as its source, and take out the captions that this makes needless."""
    texts = [table.captions for table in tables]
    has_own_sources = any(table.is_grid or table.head.position("source") is not None for table in kept)
    if not any(map(_citations, texts[1:])) or has_own_sources:
        return
    if _citations(below) and not _citations(texts[0]):  # this file's citations follow their tables
        texts = [*texts[1:], below]

    source, needless = "", set[int]()
    carried: set[str] = set()
    for table, text in zip(tables, texts, strict=True):
        source = _source(text, source)
        if table not in kept:
            continue
        table.source = source
        needless |= {one.line for one in _citations(text) if _says_no_more(one.text, table, fluids, carried)}
        carried |= own_constants(table, below_line=max((one.line for one in _citations(table.captions)), default=0))
    for table in tables:
        table.forget(needless)
    below[:] = [caption for caption in below if caption.line not in needless]


def _citations(captions: list[Caption]) -> list[Caption]:
    return [caption for caption in captions if is_citation(caption.text)]


def _source(text: list[Caption], previous: str) -> str:
    """A table with only a new T or P above it goes on with the source before."""
    if citations := _citations(text):
        return SOURCE_KEY.sub("", citations[-1].text, count=1)
    return previous if all(stated_constants(caption.text) for caption in text) else ""


def _says_no_more(citation: str, table: Table, fluids: set[str], carried: set[str]) -> bool:
    """Whether a citation may be taken out.

    One that gives T, P, a fluid or a kind is judged as any other text. So is one whose table would take a T or P
    that is `carried` over from another source's.
    """
    clauses = [citation, *re.split(r"[,;] ", citation)]
    mentioned = {quantity for clause in clauses for quantity in stated_constants(clause, title=True)}
    if (mentioned | carried) - table.quantities - own_constants(table):
        return False
    if _is_full_citation(citation):
        return not names_other_fluids(citation, fluids, table)
    return not CALCULATED.search(citation) and _named_fluids(citation) <= fluids


def own_constants(table: Table, below_line: int = 0) -> set[str]:
    """Which of T and P the lines above a table state, leaving aside the titles of papers."""
    texts = [caption.text for caption in table.captions if caption.line > below_line]
    return {quantity for text in texts if not is_citation(text) for quantity in stated_constants(text)}


def _named_fluids(text: str) -> set[str]:
    rows = [table_row(name) for name in fluids_in(text)]
    return {row["name"] for row in rows if row}


def fluids_of_file(tables: list[Table], first_kept: Table) -> set[str]:
    """The fluids in the file's titles, or else in the text above its first usable table."""
    titles = " ".join(caption.text for caption in tables[0].captions if not is_citation(caption.text))
    return _named_fluids(titles) or _named_fluids(" ".join(caption.text for caption in first_kept.captions))


def names_other_fluids(text: str, fluids: set[str], table: Table) -> bool:
    """A paper's title may name more fluids than the table has, or fewer, but not others in their place."""
    named = _named_fluids(text)
    if not fluids:  # then nothing shows that the tables above are of these too
        return bool(named)
    components = 2 if table.is_mixture else 1
    return len(named & fluids) < min(len(named), len(fluids), components)
