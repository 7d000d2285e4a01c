"""What messages advise about columns.

A flag is printed in full only where the header's words, its unit and the values all allow it, so that following it
gives the true values or a further question. Otherwise the message shows the column, and asks.
"""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from workbench.quantities import AS_DENSITY, GAMMAS, MOLE_FRACTIONS, QUANTITIES
from workbench.readers.block import Block, stand_in
from workbench.readers.grid import Grid, Lines
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.names import words_in_common
from workbench.readers.headers.phase_marks import marks_in
from workbench.readers.headers.unit_texts import unit_in
from workbench.readers.layout.header_remarks import MISLEADING, without_remark
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import as_text, first_data_row, is_unit_row, stated_constants
from workbench.readers.layout.titles import quantities_in
from workbench.readers.messages import listed
from workbench.readers.numbers import is_missing, is_number
from workbench.readers.units import parse_unit, plain, take_power_of_ten
from workbench.readers.unread import UnreadColumn

_NOT_FOR_SHELLS = re.compile(r'["$`!\\\n]|^-')


#: Quantities that a unit can point to. The others are special cases of these, or have no unit.
_BY_UNIT = [
    name
    for name in QUANTITIES
    if name not in (*MOLE_FRACTIONS, *GAMMAS, "vapour_pressure", "bubble_pressure", "dew_pressure")
]
_MOST_SHOWN = 12  # columns in a message


def key_of(block: Block, i: int) -> str:
    """What names a column in a flag: its header where that is plain and its own, or else its number."""
    header = block.headers[i]
    is_own = block.headers.count(header) == 1 and header != stand_in(block.number(i) - 1) and not header.isdigit()
    if block.header_lines or (header and is_own and not _NOT_FOR_SHELLS.search(header)):
        return header
    return str(block.number(i))


def flag(key: str, meaning: str) -> str:
    return f'--column "{key}={meaning}"'


def header_for(column: Column, unit: str) -> str:
    """A header for the same column in another unit. It keeps the power of ten, the phase and whose fraction it is.

    >>> header_for(parse_header("10^2 y2"), "wt%")
    '10^2 y2 [wt%]'
    """
    name = column.quantity
    if name in (*MOLE_FRACTIONS, OVERALL):
        name = name[0] + (column.component if len(column.component) == 1 else f"({column.component})") + name[2:]
    if column.factor != 1:
        name = f"10^{round(math.log10(column.factor))} {name}"
    if column.phase:
        name = f"{name} ({column.phase})"
    elif column.is_dew:
        name = f"{name} (dew)"
    return f"{name} [{unit}]" if unit else name


def fraction_unit(by_mass: bool, in_percent: bool) -> str:
    if in_percent:
        return "wt%" if by_mass else "mol%"
    return "kg/kg" if by_mass else "mol/mol"


def is_in_percent(column: Column) -> bool:
    return column.unit is not None and math.isclose(column.unit.scale * column.factor, 0.01)


def for_basis(block: Block) -> str:
    """How to say whether all of a block's fractions are by mass or by mole."""
    by_mass, by_mole = [], []
    for i, column in enumerate(block.columns):
        if column and column.unit and column.key in (*MOLE_FRACTIONS, OVERALL):
            in_percent = is_in_percent(column)
            by_mass.append(flag(key_of(block, i), header_for(column, fraction_unit(True, in_percent))))
            by_mole.append(fraction_unit(False, in_percent))
    return f'For fractions by mass, give {" ".join(by_mass)}; for fractions by mole, the same with "[{by_mole[0]}]"'


def for_gauge(block: Block, i: int, column: Column) -> str:
    gauge = flag(key_of(block, i), header_for(column, f"{column.unit_text} gauge"))
    return f'For gauge pressures, give {gauge}; for absolute ones, the same with "[{column.unit_text} abs]"'


def for_units(block: Block, faults: dict[int, Column]) -> str:
    """What to do about columns whose unit is missing or not known."""
    flags, advised, unknown = [], set(), []
    for i, column in faults.items():
        if meaning := _stated_meaning(block, i, column):  # of several columns for one quantity, only one can be read
            flags.append(flag(key_of(block, i), "ignore" if column.key in advised else meaning))
            advised.add(column.key)
        elif column.key == "y1" and block.position("x1") is not None:  # bubble points stand without it
            flags.append(flag(key_of(block, i), "ignore"))
        else:
            unknown.append(i)

    text = "A unit is never guessed. Write it in the header"
    if flags:
        text += f", or give {' '.join(flags)}"
    if not unknown:
        return f"{text}."
    forms = " and ".join(f'as "{key_of(block, i)}={header_for(faults[i], "unit")}"' for i in unknown)
    examples = " or ".join(dict.fromkeys(_usual_unit(faults[i]) for i in unknown if _usual_unit(faults[i])))
    if examples and any(faults[i].unit_text for i in unknown):
        text += f". Spell an unknown unit another way, convert to one like {examples}"
    return f'{text}, or give --column {forms}, with the unit that the file has. To leave a column out, give "=ignore".'


def _usual_unit(column: Column) -> str:
    return "mol%" if column.quantity in (*MOLE_FRACTIONS, OVERALL) else QUANTITIES[column.unit_of].unit().symbol


def _stated_meaning(block: Block, i: int, column: Column) -> str | None:
    """A faulty column's header with the unit that the file gives: around the table, or beside a remark."""
    if not column.unit_text:
        unit = unit_in(block.surroundings, column.unit_of)
        return header_for(column, unit) if unit and _is_plausible(block, i, column.unit_of, unit) else None
    if stated_constants(block.headers[i], title=True):
        return None
    if found := without_remark(block.headers[i], column):
        return None if MISLEADING.search(found[1]) else header_for(found[0], found[0].unit_text)

    text, factor = take_power_of_ten(plain(block.headers[i]))  # "η (Pa s) × 10⁶" is mostly meant as "10⁶ η (Pa s)"
    if factor > 1 and (rest := parse_header(re.sub(r"[(\[]\s*[)\]]", "", text))) and rest.unit and rest.factor == 1:
        return header_for(replace(rest, factor=factor), rest.unit_text)
    return None


def _is_plausible(block: Block, i: int, quantity: str, unit_text: str) -> bool:
    unit = parse_unit(unit_text, quantity)
    return unit is not None and UnreadColumn(block, i, {}).is_plausible(quantity, unit)


def described(unread: UnreadColumn) -> str:
    """A column by its number, its header and its first values."""
    header = f' "{unread.header[:60]}"' if unread.header != stand_in(unread.number - 1) else ""
    shown = [as_text(cell)[:20] for cell in unread.block.cells(unread.position)[:50] if cell != ""]
    place = "row" if unread.block.header_lines else f"column {unread.number}"
    return f"{place}{header} ({', '.join(shown[:3])}{', …' if shown[3:] else ''})"


def why_unread(unread: UnreadColumn) -> str:
    column = unread.column
    if unread.block.is_rectangle:
        return "is not named"
    if column and not column.is_sound:
        return "has no unit"
    return "cannot be used here" if column and not unread.is_text else "is not understood"


def proposal(unread: UnreadColumn, may_be_a_blend: bool) -> str | None:
    """The one meaning that a column's words, unit and values allow, if there is one."""
    block = unread.block
    if unread.is_text:
        return "fluid" if unread.holds_fluids else "phase" if unread.holds_phases else None
    if unread.column or not unread.unit_text or unread.names_a_concentration:
        return None
    if stated_constants(unread.name, title=True):  # the 100 bar of "Density at 100 bar" is no unit, and no factor
        return None
    if MISLEADING.search(unread.name) or any(marks_in(unread.name.replace(unread.unit_text, ""))):
        return None

    known = [column for column in block.columns if column and column.is_sound]
    shared = {name: words_in_common(unread.name, name) for name in _BY_UNIT}
    allowed = [name for name in _BY_UNIT if name in unread.may_hold]
    if most := max(shared.values()):
        allowed = [name for name in allowed if shared[name] == most]
        allowed = ["cp"] if "cp" in allowed else allowed  # the others would say what is special about them
    if len(allowed) != 1 or not set(_same_kind(allowed[0])).isdisjoint(column.key for column in known):
        return None
    may_need_a_phase = QUANTITIES[allowed[0]].needs_pressure or (allowed[0] in ("T", "P") and may_be_a_blend)
    if may_need_a_phase and any(column.phase or column.is_dew for column in known):
        return None
    return header_for(Column(allowed[0], factor=unread.factor), unread.unit_text)


def _same_kind(quantity: str) -> tuple[str, ...]:
    return next(
        (kind for kind in (("P", "vapour_pressure"), ("density", *AS_DENSITY)) if quantity in kind), (quantity,)
    )


def for_unread(unread: UnreadColumn, may_be_a_blend: bool) -> str:
    """How to say what a column is, or that it does not matter."""
    key, column = key_of(unread.block, unread.position), unread.column
    if meaning := proposal(unread, may_be_a_blend):
        return f'If that is what it holds, give {flag(key, meaning)}. If it does not matter, give "=ignore" instead.'
    if column and column.key == OVERALL:
        return _for_one_composition(key, column)
    if column and column.is_sound and not unread.is_text:
        return f'If it does not matter, give --column as "{key}=ignore".'
    if unread.is_text:
        form = f'as "{key}=source", "=fluid" or "=phase", or write "bubble" or "dew" in its cells'
    else:
        form = f'as "{key}={header_for(column, "unit") if column else "quantity [unit]"}"'
    return f'Say what it is with --column {form}. If it does not matter, give "=ignore".'


def _for_one_composition(key: str, column: Column) -> str:
    assert column.unit
    unit = fraction_unit(column.unit.per_mass, is_in_percent(column))
    of_liquid = flag(key, header_for(replace(column, quantity="x1"), unit))
    return f"If it is the liquid's, at bubble points, give {of_liquid}; if the vapour's, the same with y for x."


def for_missing(unread: Sequence[UnreadColumn], wanted: Collection[str], may_be_a_blend: bool = False) -> str:
    """A sentence on the unread column that may hold one of the `wanted` quantities, or nothing."""
    possible = [one for one in unread if not one.may_hold.isdisjoint(wanted)]
    for one in sorted(possible, key=lambda one: not (one.unit_text or one.column)):
        return f" It may be {described(one)}. {for_unread(one, may_be_a_blend)}"
    return ""


def for_grid(titles: list[str]) -> str:
    """How to name the property of a grid, as far as its titles tell."""
    named = [quantity for title in titles for quantity in quantities_in(title)]
    units = {name: unit for name in named or _BY_UNIT if name not in ("T", "P") and (unit := unit_in(titles, name))}
    if len(units) == 1:
        meaning = header_for(Column(next(iter(units))), next(iter(units.values())))
        return f'Add one like "{meaning}", or give {flag("values", meaning)} if that is what it holds.'
    return f'Add one like "Density [kg/m3]", or give --column as "values={named[0] if named else "quantity"} [unit]".'


def for_headers(grid: Grid, meanings: Mapping[str, str], lines: Lines | None) -> str:
    """Sentences that show the columns of the first table of numbers, with any flags that their headers bear out."""
    block = first_numbers(grid, HeaderReader(meanings), lines)
    if block is None:
        return f" Line {grid.rows[0][0] or 1} has {grid.text(*grid.rows[0])[:80]!r}."
    columns = [UnreadColumn(block, i, meanings) for i in range(len(block.headers))]
    columns = [one for one in columns if one.cells]
    shown = f" Lines {block.lines[0]} to {block.lines[-1]} have {listed(list(map(described, columns)), _MOST_SHOWN)}."
    if grid.first_number != 1:
        return f"{shown} To name them by these numbers, also give --lines {block.lines[0]}:{block.lines[-1]}."

    free = [one for one in columns if not block.columns[one.position] and not one.setting and not one.is_text]
    proposed = {one: meaning for one in free if (meaning := proposal(one, may_be_a_blend=False))}
    kinds = [meaning.rpartition("[")[0].split()[-1] for meaning in proposed.values()]
    named = {column.key for column in block.columns if column and not column.is_label}
    if not proposed or len(set(kinds)) < len(kinds) or len(named) + len(kinds) < 2 or lines:
        return shown
    flags = " ".join(flag(str(one.number), meaning) for one, meaning in proposed.items())
    return f"{shown} Give {flags} if that is what they hold."


def first_numbers(grid: Grid, reader: HeaderReader, lines: Lines | None) -> Block | None:
    """The first run of rows of numbers, under whatever text stands above it."""
    skipped = sum(line < lines.first for line, _ in grid.rows) if lines else 0
    rows = grid.rows[skipped:]
    first = first_data_row(rows)
    if first is None:
        return None
    headers = _headers_above(grid, skipped + first)
    run = list(takewhile(lambda row: any(map(is_number, row[1])), rows[first:]))
    cells = [[*row, *[""] * len(headers)][: len(headers)] for _, row in run]
    columns = [reader.column(header, i) for i, header in enumerate(headers, 1)]
    return Block(headers, columns, cells, [line for line, _ in run])


def _headers_above(grid: Grid, first: int) -> list[str]:
    """The text over each cell of the first row of numbers, with its unit if a row of units is between."""
    width = len(grid.rows[first][1])
    above = [
        joined(grid, cells) for _, cells in grid.rows[max(0, first - 3) : first] if not all(map(is_missing, cells))
    ]
    above = above[-2:]
    above = [cells for cells in above if len(cells) == width]
    if len(above) == 2 and is_unit_row(above[1]):
        return [f"{name} [{unit}]" if unit else as_text(name) for name, unit in zip(*above, strict=True)]
    return list(map(as_text, above[-1])) if above else [stand_in(i) for i in range(width)]
