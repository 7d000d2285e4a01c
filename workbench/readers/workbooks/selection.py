"""Sheets with several tables: those of other things are taken out, and named in a remark."""

import re

from workbench.quantities import OPTIONAL, PROPERTIES, quantities_of_pairs
from workbench.readers.block import setting_for
from workbench.readers.grid import Grid
from workbench.readers.headers import parse_header
from workbench.readers.layout.lines import stated_constants
from workbench.readers.messages import listed
from workbench.readers.workbooks import citations
from workbench.readers.workbooks.cutting import Meanings, SheetTable, cut, text_of

# Headings over tables whose columns could pass for vapour-liquid equilibria, or for vapour pressures.
_OTHER_PHASES = re.compile(
    r"(?i)\bcritical (?:points?|loc(?:us|i)|lines?|curves?|data|end ?points?)|kritische\w* (?:punkt|kurve|linie)|臨界点"
    r"|критическ\w+ (?:точ|крив|лини)|(?:liquid|solid)\W+liquid|\b(?:V?LLE|SLE)\b|three\W+phase"
)
_NO_VAPOUR = re.compile(r"(?i)(?:cloud|melting|freezing) (?:point|curve|line)|eutectic|of mixing|\bexcess\b")
_EQUILIBRIUM = re.compile(
    r"(?i)\bVLE\b|(?<!liquid\W)(?:vapou?r\W+liquid(?!\W+liquid)|liquid\W+vapou?r)|\b(?:bubble|dew|boiling)\b"
    r"|vapou?r pressure"
)
_MERELY_NEAR = re.compile(r"(?i)\b(?:near|close to|above|below|up to|around)\b")
_WITH_UNIT = re.compile(r"\S\s*(?:[\[(]|/)\s*[^\W\d]|\S\s*/\s*\(")
_DEVIATION = re.compile(r"(?i)^(?:10\S*\s*)?[Δδd]\s*[TPxy]|cal|model|pred|fit|dev|diff|resid|^time|^date")
_ONE_PHASE = {*PROPERTIES, "volume"} - {"vapour_pressure", "heat_capacity_ratio"}  # γ may be an activity coefficient


def keep_usable_tables(grid: Grid, meanings: Meanings) -> None:
    """Change a grid so that the layout finds in it only tables that it can use, each row with its source."""
    tables, below = cut(grid, meanings)
    if sum(table.header is not None for table in tables) < 2:
        return
    headings = _other_headings(tables)
    reasons = _reasons_to_skip(tables, headings, meanings)
    kept = [table for table, reason in zip(tables, reasons, strict=True) if table.header and not reason]
    if not kept:  # the layout reads what it can, or says what is missing
        if heading := next(filter(None, reversed(headings)), None):
            grid.remarks.append(f'The rows under "{heading[:50]}" may not be vapour-liquid equilibria. Check them')
        return

    fluids = citations.fluids_of_sheet(tables, kept[0])
    dropped = citations.add_sources(tables, below, kept, fluids, meanings)
    for i, table in enumerate(tables):
        if reasons[i]:
            dropped |= _lines_to_drop(table, tables[i - 1] if i else None, fluids)
    grid.rows = [row for row in grid.rows if row[0] not in dropped]
    if any(reasons):
        grid.remarks.append(f"Tables of other data are left out: {_describe(tables, reasons)}")
        grid.remarks += _borrowed_constants(tables, reasons)


def _reasons_to_skip(tables: list[SheetTable], headings: list[str], meanings: Meanings) -> list[str]:
    """For each table, the heading or header that shows it to be of something else, or "" if it is usable."""
    reasons = []
    for table, heading in zip(tables, headings, strict=True):
        is_usable = table.header is None or _has_usable_columns(table, meanings)
        reasons.append(heading or ("" if is_usable else text_of(table.headers)))
    if any(table.is_mixture and not reason for table, reason in zip(tables, reasons, strict=True)):
        for i, table in enumerate(tables):
            if not table.is_mixture:  # one file holds a mixture or pure fluids, and not both
                reasons[i] = reasons[i] or text_of(table.headers)
    return reasons


def _other_headings(tables: list[SheetTable]) -> list[str]:
    """For each table, the heading that puts it among other data, or "". One holds for the like tables that follow."""
    headings, heading, quantities = [], "", None
    for table in tables:
        if table.quantities != quantities:
            heading, quantities = "", table.quantities
        for text in _headings(table):
            if _is_other_data(text, table):
                heading = text
            elif _EQUILIBRIUM.search(text) or "equilibri" in text.casefold():
                heading = ""
        headings.append(heading)
    return headings


def _headings(table: SheetTable) -> list[str]:
    """The lines above a header that are one cell each. Text among the rows of a table is no heading."""
    if not table.header or not table.has_own_header:
        return []
    rows = [cells for line, cells in table.captions if line < table.header[0]]
    texts = [text_of(cells) for cells in rows if sum(cell != "" for cell in cells) == 1]
    return [text for text in texts if not citations.is_citation(text)]


def _is_other_data(text: str, table: SheetTable) -> bool:
    if _EQUILIBRIUM.search(text) or _MERELY_NEAR.search(text):
        return False
    if not table.is_mixture and (table.is_grid or table.quantities & _ONE_PHASE):
        return False  # a viscosity is one, wherever it was measured
    return bool(_OTHER_PHASES.search(text) or (_NO_VAPOUR.search(text) and "y1" not in table.quantities))


def _has_usable_columns(table: SheetTable, meanings: Meanings) -> bool:
    if table.is_grid:
        return True
    if "x1" in table.quantities and "y1" not in table.quantities:
        # Beside another property, x1 is the composition of one phase, and not of a boiling liquid.
        headers = enumerate(table.headers_with_units, 1)
        has_other = any(_is_other_property(header, i, meanings) for i, header in headers)
        if has_other or table.quantities & _ONE_PHASE - set(OPTIONAL):  # a bare h or s may be anything
            return False
    return len(table.quantities) > 1


def _is_other_property(text: str, position: int, meanings: Meanings) -> bool:
    """Whether a header has a unit, but is none of our quantities, nor a model's value or deviation, nor ignored."""
    if setting_for(text, position, meanings) or _DEVIATION.search(text) or not _WITH_UNIT.search(text):
        return False
    column = parse_header(text)
    if column is None:
        return True
    # "σ [S/m]" begins like an uncertainty, and "w [J/g]" like a mass fraction.
    has_foreign_unit = "/" in column.component or (bool(column.unit_text) and not column.is_sound)
    return column.key in (*_ONE_PHASE, *quantities_of_pairs()) or (column.quantity in ("", "x1") and has_foreign_unit)


def _describe(tables: list[SheetTable], reasons: list[str]) -> str:
    """Neighbours that are left out for one reason are named together."""
    groups: list[tuple[str, int, int]] = []
    for table, reason in zip(tables, reasons, strict=True):
        first, last = table.rows[0][0], table.rows[-1][0]
        if groups and groups[-1][0] == reason:
            first = groups.pop()[1]
        groups.append((reason, first, last))
    return listed([f'"{reason[:50]}" (lines {first}-{last})' for reason, first, last in groups if reason])


def _lines_to_drop(table: SheetTable, before: SheetTable | None, fluids: set[str]) -> set[int]:
    """A table that is left out, with its text, except what may bear on the other tables."""
    dropped = {line for line, _ in table.above + table.rows}
    footnotes = _footnotes(table, before)
    for line, cells in table.captions:
        text = text_of(cells)
        is_key = before is None and citations.SOURCE_KEY.match(text)  # it credits the whole file
        if citations.is_citation(text) and not is_key:
            continue
        is_title = before is None and not _is_other_data(text, table)
        bears_on_others = stated_constants(text) or citations.names_other_fluids(text, fluids, table)
        if is_title or line in footnotes or bears_on_others:
            dropped.remove(line)
    return dropped


def _footnotes(table: SheetTable, before: SheetTable | None) -> set[int]:
    """The lines above a table that adjoin the table before, and are parted from this one by an empty line."""
    if before is None:
        return set()
    lines = {line for line, _ in table.above}
    first = end = before.rows[-1][0] + 1
    while end in lines:
        end += 1
    return set(range(first, end)) if end < max(lines) else set()


def _borrowed_constants(tables: list[SheetTable], reasons: list[str]) -> list[str]:
    """A line like "P = 1 bar" holds until the next one, though it may be meant only for a table that is left out."""
    remarks = []
    borrowed: set[str] = set()
    for table, reason in zip(tables, reasons, strict=True):
        own = citations.own_constants(table)
        if reason:
            borrowed |= own
            continue
        borrowed -= own
        for quantity in sorted(borrowed - table.quantities):
            remarks.append(
                f"From line {table.rows[0][0]} on, {quantity} is the one stated above a table that is left out. "
                "If these rows have another, state it above them"
            )
            borrowed.remove(quantity)
    return remarks
