"""Files with several tables: those of other things are left out, and named in a remark."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from workbench.quantities import OPTIONAL, PROPERTIES, TWO_LIQUIDS, quantities_of_pairs
from workbench.readers.grid import Lines
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.layout import citations
from workbench.readers.layout.fluid_grids import fluids_across, fluids_down
from workbench.readers.layout.header_rows import HeaderReader
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.measurement_names import measurement_in_title
from workbench.readers.messages import listed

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
#: A γ may be an activity coefficient, and is left out.
_ONE_PHASE = {*PROPERTIES, "volume", "excess_volume"} - {"vapour_pressure", "heat_capacity_ratio"}


@dataclass
class Selection:
    tables: list[Table]
    titles: list[Caption] = field(default_factory=list)  # of the file, from above a table that is left out
    remarks: list[str] = field(default_factory=list)
    other_heading: str = ""  # if no table is of use, the heading that says what they are of


def on_lines(tables: list[Table], lines: Lines) -> Selection:
    """The rows on the user's lines, whatever else they are of. The file's titles still hold."""
    for table in tables:
        table.rows = [row for row in table.rows if lines.has(row[0])]
    kept = [table for table in tables if table.rows and _is_known(table)]
    _take_measurements(tables)
    return Selection(kept, tables[0].above if kept and kept[0] is not tables[0] else [])


def usable(tables: list[Table], below: list[Caption], headers: HeaderReader) -> Selection:
    """The tables that can be used, each with its source. `below` is the text under the last one."""
    _take_measurements(tables)
    headings = _other_headings(tables)
    others = [table for table, heading in zip(tables, headings, strict=True) if not heading and _is_known(table)]
    if not others or any(table.is_mixture for table in others):  # or else the file is not of a pair
        headings = ["" if table.measurement else heading for table, heading in zip(tables, headings, strict=True)]
    reasons = _reasons_to_skip(tables, headings, headers)
    unknown = ["" if _is_known(table) else table.header_text for table in tables]
    other_heading = ""
    if all(reasons):  # with no equilibrium to prefer, a mixture's properties are kept
        reasons = [heading or header for heading, header in zip(headings, unknown, strict=True)]
    if all(reasons):  # the rows can still be shown, but a check refuses them
        reasons = unknown
        other_heading = next((one for one, reason in zip(headings, reasons, strict=True) if one and not reason), "")
    kept = [table for table, reason in zip(tables, reasons, strict=True) if not reason]
    if len(tables) == 1 or not kept:
        return Selection(kept, other_heading=other_heading)

    remarks = _borrowed_constants(tables, reasons)
    if any(reasons):
        remarks.insert(0, f"Tables of other data are left out: {_describe(tables, reasons)}")
    fluids = citations.fluids_of_file(tables, kept[0])
    citations.add_sources(tables, below, kept, fluids)

    carried: list[Caption] = []
    for number, (table, reason) in enumerate(zip(tables, reasons, strict=True)):
        if reason:
            carried += _of_the_other_tables(table, tables[number - 1] if number else None, fluids)
        else:
            table.above, carried = [*carried, *table.above], []
    below[:0] = carried
    return Selection(kept, [], remarks, other_heading)


def _is_known(table: Table) -> bool:
    names = table.head.headers
    return len(table.quantities) > 1 or table.is_grid or bool(fluids_down(names) or fluids_across(names))


def _reasons_to_skip(tables: list[Table], headings: list[str], headers: HeaderReader) -> list[str]:
    """For each table, the heading or header that shows it to be of something else, or "" if it is usable."""
    reasons = []
    for table, heading in zip(tables, headings, strict=True):
        is_usable = _is_known(table) and not _is_of_one_phase(table, headers)
        reasons.append(heading or ("" if is_usable else table.header_text))

    if any(table.is_mixture and not reason for table, reason in zip(tables, reasons, strict=True)):
        for i, table in enumerate(tables):
            if not table.is_mixture and OVERALL not in table.quantities:  # one file holds a mixture or pure fluids
                reasons[i] = reasons[i] or table.header_text
    return reasons


def _take_measurements(tables: list[Table]) -> None:
    """Give each table the measurement that its title names. One holds for the like tables that follow."""
    named, quantities = "", None
    for table in tables:
        if table.quantities != quantities:
            named, quantities = "", table.quantities
        for text in (caption.text for caption in table.above if not citations.is_citation(caption.text)):
            is_title = _EQUILIBRIUM.search(text) or _is_other_data(text, table) or "equilibri" in text.casefold()
            if is_title or measurement_in_title(text):
                named = measurement_under(text, table.quantities)
        table.measurement = named


def measurement_under(title: str, quantities: frozenset[str]) -> str:
    """The one that a title names, if a table with these columns can be of it; or ""."""
    named, has_two_liquids = measurement_in_title(title), not quantities.isdisjoint(TWO_LIQUIDS)
    if named == "vlle":
        return named if has_two_liquids else ""
    if _EQUILIBRIUM.search(title) or _MERELY_NEAR.search(title):
        return ""
    has_others = not quantities.isdisjoint({*_ONE_PHASE, *quantities_of_pairs()} - set(TWO_LIQUIDS))
    if named == "lle":
        suits = "y1" not in quantities and (has_two_liquids or ("x1" in quantities and not has_others))
    else:
        suits = not quantities.isdisjoint(("x1", "y1")) and not has_two_liquids and not has_others
    return named if suits else ""


def _other_headings(tables: list[Table]) -> list[str]:
    """For each table, the heading that puts it among other data, or "". One holds for the like tables that follow."""
    headings, heading, quantities = [], "", None
    for table in tables:
        if table.quantities != quantities:
            heading, quantities = "", table.quantities
        for caption in table.above:
            if citations.is_citation(caption.text):
                continue
            if _is_other_data(caption.text, table):
                heading = caption.text
            elif _EQUILIBRIUM.search(caption.text) or "equilibri" in caption.text.casefold():
                heading = ""
        headings.append(heading)
    return headings


def _is_other_data(text: str, table: Table) -> bool:
    if _EQUILIBRIUM.search(text) or _MERELY_NEAR.search(text) or table.quantities.intersection(quantities_of_pairs()):
        return False
    if not table.is_mixture and (table.is_grid or table.quantities & _ONE_PHASE):
        return False  # a viscosity is one, wherever it was measured
    return bool(_OTHER_PHASES.search(text) or (_NO_VAPOUR.search(text) and "y1" not in table.quantities))


def _is_of_one_phase(table: Table, headers: HeaderReader) -> bool:
    """Beside another property, x1 is the composition of one phase, and not of a boiling liquid."""
    if "x1" not in table.quantities or not table.quantities.isdisjoint({"y1", *quantities_of_pairs()} - _ONE_PHASE):
        return False
    if (
        table.quantities & _ONE_PHASE - set(OPTIONAL) or "refractive_index" in table.quantities
    ):  # a bare h or s may be anything
        return True
    columns = enumerate(zip(table.head.headers, table.head.columns, strict=True), 1)
    return any(_is_other_property(text, column) for i, (text, column) in columns if not headers.setting(text, i))


def _is_other_property(header: str, column: Column | None) -> bool:
    """Whether a header has a unit, but is none of an equilibrium's quantities, nor a model's value or deviation."""
    if _DEVIATION.search(header) or not _WITH_UNIT.search(header):
        return False
    if column is None:
        return True
    # "σ [S/m]" begins like an uncertainty, and "w [J/g]" like a mass fraction.
    has_foreign_unit = "/" in column.component or (bool(column.unit_text) and not column.is_sound)
    return column.key in _ONE_PHASE or (column.quantity in ("", "x1") and has_foreign_unit)


def _describe(tables: list[Table], reasons: list[str]) -> str:
    """Neighbours that are left out for one reason are named together."""
    groups: list[tuple[str, int, int]] = []
    for table, reason in zip(tables, reasons, strict=True):
        first, last = table.rows[0][0], table.rows[-1][0]
        if groups and groups[-1][0] == reason:
            first = groups.pop()[1]
        groups.append((reason, first, last))
    return listed([f'"{reason[:50]}" (lines {first}-{last})' for reason, first, last in groups if reason])


def _of_the_other_tables(table: Table, before: Table | None, fluids: set[str]) -> Iterator[Caption]:
    """Of the text above a table that is left out, what may bear on the others."""
    footnotes = _footnotes(table, before)
    for caption in table.captions:
        is_key = before is None and citations.SOURCE_KEY.match(caption.text)  # it credits the whole file
        if citations.is_citation(caption.text) and not is_key:
            continue
        is_title = before is None and not _is_other_data(caption.text, table)
        if is_title or caption.line in footnotes or citations.names_other_fluids(caption.text, fluids, table):
            yield caption


def _footnotes(table: Table, before: Table | None) -> set[int]:
    """The lines above a table that adjoin the table before, and are parted from this one by an empty line."""
    if before is None:
        return set()
    lines = {caption.line for caption in table.above}
    first = end = before.rows[-1][0] + 1
    while end in lines:
        end += 1
    has_gap = end < max(lines, default=0) or end + 1 < table.rows[0][0] - len(table.under_header)
    return set(range(first, end)) if has_gap else set()


def _borrowed_constants(tables: list[Table], reasons: list[str]) -> list[str]:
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
