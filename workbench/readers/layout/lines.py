"""What one line of a table is: a row of units, a note, the top of a grid, or a statement of T or P."""

import re
from dataclasses import replace
from itertools import pairwise

from workbench.fluids import table_row
from workbench.readers.block import Constants
from workbench.readers.grid import Cell, Row
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, OVERALL, Column
from workbench.readers.numbers import is_missing, is_number
from workbench.readers.units import is_unit, parse_unit, plain, take_power_of_ten
from workbench.readers.vocabulary import whole_words, words_for

_AMOUNT = r"([-+]?\d[\d.,]*\d(?:[eE][-+]?\d+)?|[-+]?\d)\s*(?:±\s*[\d.,]+\s*)?\)?\s*((?:deg\.? ?|° ?)?[^\s,;:)]*)"
_SETTING = re.compile(
    rf"(?:([^\s,;=:(]+(?:\s*/\s*[^\s=]+|\s*[\[(][^\])]+[\])]|, [^\s=]+)?)[\s,]*[=:][\s,;]*\(?){_AMOUNT}"
)
_MENTION = re.compile(rf"(?<![\w.,=-]){_AMOUNT}")
_RANGE = re.compile(r"(?i)\d\s*\S*\s*(?:-|to|and|bis|und)\s*\d|up to|below|above|[±<>]|\bu\(|uncert")
_OF_ANOTHER_STATE = {quantity: whole_words(words_for("text", f"other_{quantity}")) for quantity in ("T", "P")}
_FEW_WORDS = 4  # a line this short is a heading, wherever it stands
_BRACKETED_T = re.compile(r"\(([-+]?\d[\d.,]*) ?(K|° ?[CF])\)")  # of "P = 0.5 MPa (151.83 °C)"
_SUMMARY = re.compile(r"(?i)(?:mean|average|avg|sum|total|min|max|std|rms|aad|mittelwert|summe|平均|合計|итого)\W*")
CALCULATED = re.compile(r"(?i)\b(?:calc\w*|computed|predicted|model|berechnet|расч\w+)|計算")
_SHARES_BY = r"(?:%|per ?cent|fractions?|compositions?)\)?,? (?:(?:are|is|given|expressed) )*by"
BY_MASS = re.compile(
    rf"(?i)\b(?:mass|weight|wt)\.?[ -]?(?:frac|per|%|basis)|{_SHARES_BY} (?:mass|weight|wt)"
    r"|% ?\(?(?:mass|weight|wt|m/m)\b"
    r"|\bw/w\b|\b(?:massen?|gew(?:ichts|\.)?)-? ?(?:%|prozent|anteil|bruch)|[質重]量(?:分率|[%％]|パーセント)"
    r"|массов\w+ (?:дол|проц)|(?:масс?|вес)\.? ?%|% (?:масс?|вес)\b"
)
BY_VOLUME = re.compile(
    rf"(?i)\bvol(?:umen?|\.)?-? ?(?:frac|percent|%|prozent|anteil)|{_SHARES_BY} vol|% ?\(?vol\b|\bv/v\b"
    r"|体積(?:分率|[%％])|объ[её]мн\w+ (?:дол|проц)"
)
_SHARE_WORDS = re.compile(r"(?i)%|\bfrac|\bby (?:mass|weight|vol|mol)|/ ?k?(?:g|mol)\b")
_UNITS = {
    "T": re.compile(r"(?i)[kк]|(?:° ?|deg\.? ?)[cfс]"),
    "P": re.compile(r"(?i)(?:[hkmg]?pa|m?bar|psi)[ag]?|atm|torr|mmhg|[км]?па|бар|атм|kgf/cm\^?2"),
}


def as_text(cell: Cell) -> str:
    return f"{cell:g}" if isinstance(cell, float) else cell


def has_open_bracket(text: str) -> bool:
    return text.count("(") + text.count("[") > text.count(")") + text.count("]")


def is_open(text: str) -> bool:
    return has_open_bracket(text) or text[-1] in ",/="


def with_unit(name: str, unit: str) -> str:
    """One header from a name and the unit that stands below it."""
    if not unit:
        return name
    is_set_off = unit[0] + unit[-1] in ("[]", "()") or unit[0] == "/"
    return f"{name} {unit}" if is_set_off else f"{name} [{unit}]"


def reads_as_one(tokens: list[str]) -> bool:
    text = " ".join(tokens)
    if len(tokens) == 2 and is_number(tokens[0]):
        return bool(stated_constants(text, title=True))
    column, last = parse_header(text), parse_header(tokens[-1])
    if column and not take_power_of_ten(plain(tokens[0]))[0] and len(tokens) == 2:  # "10^3" and "u(B)"
        return True
    is_own_column = last and (
        last.is_label or last.uncertainty or (last.is_sound and last.unit_text + last.component != "")
    )
    return bool(column and column.is_sound and not is_own_column)


def is_unit_row(cells: list[Cell]) -> bool:
    """Whether no cell is a number, and at least half are units."""
    texts = [re.sub(r"^/\s*|^[\[(](.*)[\])]$", r"\1", plain(str(cell))) for cell in cells[:40] if cell != ""]
    if not texts or any(is_number(text) and text != "1" for text in texts):
        return False
    if sum(text.casefold() in ("t", "p", "x", "y", "b", "cp") for text in texts) > len(texts) / 2 or len(texts[0]) > 30:
        return False
    if any(len(text) > 1 and (column := parse_header(text)) and column.unit_text and column.unit for text in texts):
        return False
    units = [text for text in texts if is_unit(text)]
    return 2 * len(units) >= len(texts) and any(unit.strip("-") for unit in units)


def unit_as_column(header: str) -> Column | None:
    """The column that a header like "K" or "[kg/m3]" stands for, where only one quantity has such a unit.

    >>> unit_as_column("°C").quantity, unit_as_column("J/(mol K)")
    ('T', None)
    """
    text = re.sub(r"^[\[(](.*)[\])]$", r"\1", plain(header))
    quantities = [quantity for quantity, units in _UNITS.items() if units.fullmatch(text) and text != "k"]
    if re.search(r"[/ *]", text):  # a lone word, like cP, may as well be a symbol
        quantities += ["density", "viscosity", "conductivity"]
    for quantity in quantities:
        if unit := parse_unit(text, quantity):
            return Column(quantity, unit, text, by_unit=True)
    return None


def first_data_row(rows: list[Row]) -> int | None:
    """The position of the first row that has several numbers, and fewer words than numbers."""
    for position, (_, cells) in enumerate(rows):
        numbers = sum(map(is_number, cells))
        words = sum(not is_missing(cell) for cell in cells) - numbers
        if numbers > 1 and words < numbers:
            return position
    return None


def is_summary(cells: list[Cell]) -> bool:
    """Whether a row holds the totals or means of those above."""
    return isinstance(cells[0], str) and cells[0][:1].isalpha() and bool(_SUMMARY.fullmatch(cells[0]))


def numbers_columns(cells: list[Cell]) -> bool:
    """Whether a row is 1, 2, 3, as some tables have under their header."""
    return len(cells) > 1 and list(map(as_text, cells)) == [str(i + 1) for i in range(len(cells))]


def fluids_in(text: str) -> list[str]:
    """The fluids of the bundled table that a text names."""
    words = re.findall(r"[\w-]+", text[:200])
    phrases = [*words, *map(" ".join, pairwise(words))]
    return [phrase for phrase in phrases if phrase not in ("he", "He", "co", "ne", "ar") and table_row(phrase)]


def names_a_share(text: str) -> bool:
    """Whether a short text gives the basis or the fluid of a fraction.

    >>> names_a_share("mol% water"), names_a_share("this work"), names_a_share("ethanol + water")
    (True, False, False)
    """
    if len(text.split()) > _FEW_WORDS or "+" in text:
        return False
    return bool(BY_MASS.search(text) or BY_VOLUME.search(text) or _SHARE_WORDS.search(text) or fluids_in(text))


def under_heading(column: Column, heading: str) -> Column | None:
    """A column as a heading above its header changes it: calculated, by mass, or the fraction of a named fluid."""
    if CALCULATED.search(heading):
        return None
    if column.quantity not in (*FRACTIONS, OVERALL):
        return column
    if column.unit and BY_MASS.search(heading):
        column = replace(column, unit=replace(column.unit, symbol=column.unit.symbol or "kg/kg", per_mass=True))
    if len(named := fluids_in(heading)) == 1:
        column = replace(column, component=named[0])
    return column


def is_note(cells: list[Cell], used: list[int], numeric: int, apart: bool) -> bool:
    """Whether a row is a note and not data. In doubt it is data, so that a mistyped row is refused and not lost.

    `numeric` counts its numbers in the `used` columns, and `apart` says that no row of data is just above it.
    """
    filled = [cells[i] for i in used if i < len(cells) and not is_missing(cells[i])]
    first = str(cells[0])
    is_mostly_text = len(filled) > 2 * numeric
    if is_number(cells[0]) and 0 in used:  # a numbered footnote
        return is_mostly_text and not any(re.search(r"^\W*\d", str(cell)) for cell in filled[1:])
    if re.match(r"(?i)(?:notes?|source)\b", first) and 0 in used:
        return True
    starts_with_word = 0 in used and not is_missing(first) and not re.search(r"\d", first)
    if starts_with_word and (apart or is_mostly_text):
        return True
    return numeric == 0


def grid_values(headers: list[Cell]) -> dict[int, Constants]:
    """The T, P or x1 that heads each column after the first, if the row is the top of a grid."""
    corner = re.split(r"\s*\\\s*", as_text(headers[0]))
    found: dict[int, Constants] = {}
    for i, header in enumerate(headers[1:], 1):
        if found and not re.search(r"\d", as_text(header)) and not parse_header(as_text(header)):
            continue  # remarks beside the grid
        text = f"{corner[-1]} = {as_text(header)}" if len(corner) == 2 and is_number(header) else as_text(header)
        if not (setting := stated_constants(text, title=True) or _stated_fraction(text)) or not re.match(
            r"[\d.+-]|\S+( \S+)? ?=", plain(text)
        ):
            return {}
        found[i] = setting
    return found


def _stated_fraction(text: str) -> Constants:
    """
    >>> _stated_fraction("w1 = 0.25"), _stated_fraction("20 wt%"), _stated_fraction("x1 [mol%] = 5")
    ({'x1': ('w1', '0.25')}, {'x1': ('x1 [wt%]', '20')}, {'x1': ('x1 [mol%]', '5')})
    """
    if not (match := re.fullmatch(r"(?:(.+?) ?= ?)?(\d[\d.,]*) ?([^\d=]*%)?", plain(text[:100]).strip())):
        return {}
    name, number, unit = match.groups()
    header = f"{name or 'x1'} [{unit}]" if unit else name
    if header and not name and unit == "%":
        return {"x1": ("%", number)}  # of what, only the title can say
    column = parse_header(header) if header else None
    return {"x1": (header, number)} if column and column.key in ("x1", OVERALL) and column.is_sound else {}


def heads_grid(headers: list[Cell]) -> bool:
    return len(grid_values(headers)) > 1


def stated_constants(text: str, title: bool = False) -> Constants:
    """The constant T or P that a line states, as in "T = 199.80 K". In a title, "at 5 MPa" counts too."""
    text, found = plain(text[:300]), {}
    for name, amount, unit in _SETTING.findall(text):
        last_word = name.rpartition(", ")[2]  # "T, K" is a header, but in "Jones, T" only the T is
        for header in (f"{name} [{unit.rstrip('.')}]", name, f"{last_word} [{unit.rstrip('.')}]"):
            if (column := parse_header(header)) and column.key in ("T", "P") and column.is_sound:
                found[column.key] = header, amount
                break
    if "P" in found and "T" not in found and (boiling := _BRACKETED_T.search(text)):
        found["T"] = f"T [{boiling[2]}]", boiling[1]
    if title or len(text.split()) <= _FEW_WORDS:
        found |= {quantity: pair for quantity, pair in _mentioned(text).items() if quantity not in found}
    is_boiling_at_P = "P" in found and "boiling" in text.casefold()
    return {
        quantity: (header, amount)
        for quantity, (header, amount) in found.items()
        if not _OF_ANOTHER_STATE[quantity].search(text[: text.rfind(amount)]) or (quantity == "T" and is_boiling_at_P)
    }


def stated_as_unknown(text: str) -> set[str]:
    """T or P, where a line says that it is not known.

    >>> stated_as_unknown("P / bar =, UNKNOWN (1.0132)")
    {'P'}
    """
    match = re.fullmatch(rf"(?i)(.+?)[\s,]*[=:][\s,;]*{words_for('text', 'unknown')}(?:[\s,;(].*)?", plain(text[:300]))
    column = parse_header(match[1]) if match else None
    return {column.key} & {"T", "P"} if column else set()


def stated_composition(text: str) -> str:
    """The words in which a line gives a mixture's composition, or "". That of a nearly pure fluid is its purity.

    >>> stated_composition("Methane, x1 = 0.30 in ethane"), stated_composition("x = 0.999")
    ('x1 = 0.30', '')
    """
    match = re.search(r"(?<!\w)(?:x|[xwz](?:_?\d|_\w+| ?\(\w[^()]*\))) ?= ?0[.,](?!9[89]|0+\b)\d+", plain(text[:300]))
    return match[0] if match else ""


def _mentioned(text: str) -> Constants:
    """The T or P that only its unit shows, as in "at 5 MPa". Of several values or a range, none is a constant."""
    if "=" in text or _RANGE.search(text):
        return {}
    amounts = [(amount, unit.rstrip(".")) for amount, unit in _MENTION.findall(text)]
    found = {}
    for quantity, units in _UNITS.items():
        own = [(f"{quantity} [{unit}]", amount) for amount, unit in amounts if units.fullmatch(unit)]
        if len(own) == 1:
            found[quantity] = own[0]
    return found


def stated_side_by_side(text: str) -> tuple[Constants, ...]:
    """The constants of each block, in a line like "P = 1 bar   P = 2 bar"; nothing if it states each quantity once."""
    for quantity, letters in (("P", "pP"), ("T", "tT")):
        parts = re.split(rf"(?=(?<![\w/(])[{letters}](?: ?/ ?\S+| ?[\[(]\S+[\])])?\s*=)", plain(text[:1000]))[1:]
        stated = [stated_constants(part) for part in parts]
        if len(stated) > 1 and all(quantity in one for one in stated):
            return tuple(stated)
    return ()


def with_boiling_points(across: tuple[Constants, ...], text: str) -> tuple[Constants, ...]:
    """Those constants, with a line like "(Tsat = 99.6 °C)  (Tsat = 120.2 °C)" added; nothing if it is no such line."""
    stated = [stated_constants(part.strip("() \t,;")) for part in re.split(r"(?=\b[tT]_?\w{0,3}\s*=)", text)[1:]]
    is_under_pressures = all("P" in one for one in across)
    if not is_under_pressures or len(stated) != len(across) or not all(one.keys() == {"T"} for one in stated):
        return ()
    return tuple(old | new for old, new in zip(across, stated, strict=True))
