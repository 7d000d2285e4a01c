"""The `--column` flags that messages propose. Each works as printed, and has the unit that the file gives, if any."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from workbench.quantities import PROPERTIES, QUANTITIES
from workbench.readers.block import Block, stand_in
from workbench.readers.grid import Grid
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, OVERALL, Column
from workbench.readers.layout.header_remarks import BRACKETED, without_remark
from workbench.readers.layout.header_rows import HeaderReader, joined
from workbench.readers.layout.lines import as_text, first_data_row, is_unit_row
from workbench.readers.layout.titles import quantities_in
from workbench.readers.numbers import is_number
from workbench.readers.units import parse_unit, plain, take_power_of_ten

Unused = dict[str, str]  # a header → what names it in a flag

_NOT_FOR_SHELLS = re.compile(r'["$`!\\\n]|^-')
# Where a unit suits several quantities, the likelier one comes first.
_WITH_UNITS = ["T", "P", "density", "cp", "viscosity", "conductivity", "B", "sound_speed"]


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
    if name in (*FRACTIONS, OVERALL):
        name = name[0] + (column.component if len(column.component) == 1 else f"({column.component})")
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
        if column and column.unit and column.key in (*FRACTIONS, OVERALL):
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
        if not (meaning := _likely_meaning(block, i, column)):
            unknown.append(i)
        else:  # of several columns for one quantity, only one can be read
            flags.append(flag(key_of(block, i), "ignore" if column.key in advised else meaning))
            advised.add(column.key)
    text = "A unit is never guessed. Write it in the header"
    if flags:
        text += f", or give {' '.join(flags)}, or the like with the unit that the file has"
    if not unknown:
        return f'{text}. To leave a column out, give "=ignore".'
    examples = " or ".join(dict.fromkeys(QUANTITIES[faults[i].quantity].unit().symbol or "mol%" for i in unknown))
    ignored = " ".join(flag(key_of(block, i), "ignore") for i in unknown)
    return f"{text}. Spell an unknown unit another way, convert to one like {examples}, or leave it out with {ignored}."


def _likely_meaning(block: Block, i: int, column: Column) -> str | None:
    """None where the header has a unit that we cannot read, since any other would contradict it."""
    if not column.unit_text:
        is_below_zero = any(plain(as_text(cell)).startswith("-") for cell in block.cells(i))
        usual = "°C" if column.key == "T" and is_below_zero else QUANTITIES[column.quantity].unit().symbol
        return header_for(column, _unit_in(block.surroundings, column.quantity) or usual)
    if found := without_remark(block.headers[i], column):
        return header_for(found[0], found[0].unit_text)
    text, factor = take_power_of_ten(plain(block.headers[i]))  # "η (Pa s) × 10⁶" is mostly meant as "10⁶ η (Pa s)"
    if factor > 1 and (rest := parse_header(re.sub(r"[(\[]\s*[)\]]", "", text))) and rest.unit and rest.factor == 1:
        return header_for(replace(rest, factor=factor), rest.unit_text)
    return None


def _unit_texts(text: str) -> list[str]:
    """The parts of a header or sentence that may be a unit."""
    text = plain(text[:300])
    parts = [match[0][1:-1] for match in BRACKETED.finditer(text)]
    parts += re.findall(r"(?:\bin |[:=] ?)(.+?)(?= and |[,;]|\.?$)", text)
    parts += [text[cut.end() :] for cut in re.finditer(r"^|[/,_ ]", text)]
    return [part.strip() for part in parts if len(part.strip()) > 1 or part.strip() in ("K", "%")]


def _unit_in(texts: Iterable[str], quantity: str) -> str | None:
    """The first unit of a quantity in some texts. A compound unit's last word, like the K of "W/m K", is none."""
    for text in texts:
        parts = _unit_texts(text)
        units = [part for part in parts if any(parse_unit(part, other) for other in (*_WITH_UNITS, "x1"))]
        for unit in units:
            is_tail = any(other != unit and other.endswith(unit) and re.search("[/ ]", other) for other in units)
            if not is_tail and parse_unit(unit, quantity):
                return unit
    return None


def _meaning_by_unit(header: str, quantities: Sequence[str]) -> str | None:
    """A header for the first of `quantities` that the unit in an unknown header suits."""
    name = BRACKETED.sub("", plain(header))
    for quantity in quantities:
        if unit := _unit_in([header], quantity):
            factor = take_power_of_ten(name.replace(unit, ""))[1]
            return header_for(Column(quantity, factor=factor), unit)
    return None


def _is_bare(header: str) -> bool:
    """Whether a header shows no unit, so that an example cannot contradict it."""
    return not re.search(r"[\[(/,%°]|\bin\b", header) and not _meaning_by_unit(header, _WITH_UNITS)


def for_unused(unused: Unused, wanted: Sequence[str]) -> str:
    """A sentence on the unused column that may hold one of the `wanted` quantities, or nothing."""
    likeliest = sorted(wanted, key=lambda quantity: quantity not in _WITH_UNITS)
    for header, key in unused.items():
        if meaning := _meaning_by_unit(header, likeliest):
            return f' If "{header}" is it, give {flag(key, meaning)}.'
    for header, key in unused.items():
        if _is_bare(header):
            return f' If "{header}" is it, give {flag(key, _example(wanted[0]))}, or the like with its own unit.'
    return ""


def _example(quantity: str) -> str:
    return QUANTITIES[quantity].heading(per_mass=quantity == "density")


def for_grid(titles: list[str]) -> str:
    """How to name the property of a grid, as far as its titles tell."""
    named = [quantity for title in titles for quantity in quantities_in(title)]
    by_unit = (_meaning_by_unit(title, named or [one for one in _WITH_UNITS if one in PROPERTIES]) for title in titles)
    meaning = next(filter(None, by_unit), None)
    if meaning is None and any(BRACKETED.search(title) for title in titles):
        return 'Add one like "Density [kg/m3]", with a unit that is known.'
    meaning = meaning or _example(named[0] if named else "density")
    return f'Add one like "{meaning}", or give {flag("values", meaning)} if that is what it holds.'


def for_headers(grid: Grid, meanings: Mapping[str, str]) -> str:
    """A sentence with flags that give a table two known quantities, or nothing."""
    if (first := first_data_row(grid.rows)) is None:
        return ""
    headers, cells = headers_above(grid, first), grid.rows[first][1]
    reader = HeaderReader(meanings)
    columns = [reader.column(header, i) for i, header in enumerate(headers, 1)]
    named = {column.key for column in columns if column and not column.is_label}
    free = [i for i, cell in enumerate(cells) if is_number(cell) and not columns[i]]
    free = [i for i in free if not reader.setting(headers[i], i + 1)]
    proposed: dict[int, str] = {}
    for i in free:
        if meaning := _meaning_by_unit(headers[i], [one for one in _WITH_UNITS if one not in named]):
            proposed[i] = meaning
            named |= {column.key for column in [parse_header(meaning)] if column}
    for i in free:
        if i not in proposed and len(named) < 2 and _is_bare(headers[i]):
            quantity = "P" if "T" in named else "T"
            proposed[i] = _example(quantity)
            named.add(quantity)
    if len(named) < 2 or not proposed:
        return ""
    flags = " ".join(flag(str(i + 1), proposed[i]) for i in sorted(proposed))
    return f" Give {flags} if that is what they hold."


def headers_above(grid: Grid, first: int) -> list[str]:
    """The text over each cell of the first row of numbers, with its unit if a row of units is between."""
    width = len(grid.rows[first][1])
    above = [joined(grid, cells) for _, cells in grid.rows[max(0, first - 2) : first]]
    above = [cells for cells in above if len(cells) == width]
    if len(above) == 2 and is_unit_row(above[1]):
        return [f"{name} [{unit}]" if unit else as_text(name) for name, unit in zip(*above, strict=True)]
    return list(map(as_text, above[-1])) if above else [stand_in(i) for i in range(width)]
