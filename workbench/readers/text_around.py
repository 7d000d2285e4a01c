"""What a file's titles, notes and # lines say of its rows."""

import re

from workbench.errors import InputError
from workbench.quantities import MOLE_FRACTIONS
from workbench.readers.columns import dew_points
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.layout import advice
from workbench.readers.layout.lines import BY_MASS, BY_VOLUME
from workbench.readers.raw_table import RawTable

_GAUGE = re.compile(r"(?i)\bgauge pressure|\b(?:are|is|as) gauge|\(gauge\)|überdruck|ゲージ圧|избыточн")
_PURITY = re.compile(r"(?i)purit|(?<![\d.,])(?:9\d|0[.,]9)")
_NEAR = 20  # letters


def keys_in(comments: list[str], titles: list[str]) -> dict[str, list[str]]:
    """What lines like "# source: …" say. If none gives the title, it is the first line that sets nothing."""
    keys: dict[str, list[str]] = {}
    for text in comments + titles:
        if match := re.match(r"(?is)[#\s]*(title|fluid|kind|source|note|phase|measurement)s?\s*:[\s,;]*(.*)", text):
            keys.setdefault(match[1].casefold(), []).append(match[2].strip())
    plain_titles = [title for title in titles if not re.search(r":|^\w ?=", title)]
    keys.setdefault("title", plain_titles[:1])
    return keys


def heed(table: RawTable, titles: list[str], notes: list[str]) -> None:
    """Text that speaks of mass, volume or gauge where the headers do not. In a title, it is refused."""
    block = dew_points.with_bare_z(table.blocks[0])
    columns = {i: column for i, column in enumerate(block.columns) if column}
    doubts = []
    if fractions := [i for i, column in columns.items() if _may_be_by_mass(column)]:
        doubts.append((fractions[0], BY_MASS, advice.for_basis(block)))  # one cure serves them all
        doubts.append(
            (fractions[0], BY_VOLUME, "Convert fractions by volume to ones by mass or by mole, and head them so")
        )
    for i, column in columns.items():
        if _may_be_gauge(column):
            doubts.append((i, _GAUGE, advice.for_gauge(block, i, column)))
    for i, pattern, cure in doubts:
        for text in titles + notes:
            if all(_is_of_a_purity(text, mention) for mention in pattern.finditer(text)):
                continue
            message = f'"{text[:80]}" may bear on the column "{block.headers[i]}". {cure}'
            if text in titles and "purit" not in text.casefold():
                raise InputError(f"{table.name}: {message}.")
            table.remarks.append(message)


def _is_of_a_purity(text: str, mention: re.Match[str]) -> bool:
    """As in "purity 99.8 wt%", which says nothing of the rows."""
    around = text[max(mention.start() - _NEAR, 0) : mention.end() + _NEAR]
    return "pur" in text.casefold() and bool(_PURITY.search(around))


def _may_be_by_mass(column: Column) -> bool:
    if column.key not in (*MOLE_FRACTIONS, OVERALL) or column.unit is None:
        return False
    return not column.unit.per_mass and "mol" not in column.unit_text


def _may_be_gauge(column: Column) -> bool:
    if column.key not in ("P", "vapour_pressure") or column.unit is None:
        return False
    says_absolute = re.search("(?i)(bar|psi|pa) ?a|abs", column.unit_text)
    return not column.unit.offset and not says_absolute
