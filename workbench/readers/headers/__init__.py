"""What a column's header means: its quantity, its unit, and whether it is a value or an uncertainty."""

import re
from dataclasses import replace
from functools import lru_cache

from workbench.phases import VAPOUR, side_of
from workbench.quantities import AS_DENSITY, MOLE_FRACTIONS, OPTIONAL, PROPERTIES, QUANTITIES, Unit, quantities_of_pairs
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.fractions import fraction_named, share_in_a_phase
from workbench.readers.headers.names import LABELS, VAGUE, quantities_named
from workbench.readers.headers.phase_marks import EVAPORATION, Mark, marks_in
from workbench.readers.units import is_unit, parse_unit, plain, take_power_of_ten
from workbench.readers.vocabulary import words_for

_MEASURED = re.compile(
    r"(?i)[_^\s,]*\(?(?:(?<![a-z])|(?<=\b[tpxybk]))(?:exp(?:erimental|tl?)?|meas(?:ured)?|obs)\b\.?\)?"
)
_UNCERTAINTY = rf"(?:{words_for('uncertainty', 'qualifiers')}[ _]?)*{words_for('uncertainty', 'names')}|±|\+/?-"
_UNCERTAINTY_SYMBOL = r"u(?:[_ ]?[cr]\b|_?[cr](?=\())?|σ|s(?=[_(])|δ|delta|d"
_SATURATION_POINT = re.compile(
    rf"(?i)(?:[_(]|\b|(?<=^[tp]))(?:({words_for('phases', 'dew')})|{words_for('phases', 'bubble')})(?:[_)]|(?![^\W_]))"
)
# What may stand between a name, its symbol, its unit and its phase. Between two symbols, a dash is a minus sign.
_PUNCTUATION = re.compile(r"(?<=[^\W\d]{4}) - | - (?=[(\[])|\s*(?:=>|→)\s*")
_LONGEST, _LONGEST_MARKUP = 120, 499  # characters in a header as it is printed, and as it is typed
_COVERAGE = re.compile(r"(?i)[,;]?\s*[(\[]?\bk\s*=\s*(\d(?:\.\d+)?)[)\]]?")


@lru_cache(maxsize=4096)
def parse_header(header: str) -> Column | None:
    """The column's meaning, or None if it is not one that the workbench uses.

    >>> column = parse_header("μ·10^7 (N·s/m²)")
    >>> column.quantity, column.unit.scale
    ('viscosity', 1e-07)
    """
    header = _PUNCTUATION.sub(" ", plain(header[:_LONGEST_MARKUP]))
    if len(header) > _LONGEST:
        return None
    unmarked = share_in_a_phase(header) or _parse(header)
    if unmarked and unmarked.is_sound:
        return unmarked
    if line := _line_of_a_chart(header):
        return line
    marked = [column for column in map(_in_phase, marks_in(header)) if column]
    return next((column for column in marked if column.is_sound), marked[0] if marked else unmarked)


def parse_with_overall(header: str) -> Column | None:
    """As `parse_header`, but a header may also be like z1 or z_H2. A bare Z is the compressibility factor.

    >>> parse_with_overall("z_H2 [wt%]").key, parse_with_overall("Z").key
    ('z1', 'Z')
    """
    column = parse_header(header)
    if column and column.is_sound:
        return column
    overall = as_overall(header)
    return overall if overall and (overall.is_sound or column is None) else column


def as_overall(header: str) -> Column | None:
    """A header that begins with z, read as one that begins with x is."""
    as_x = parse_header(f"x{header[1:]}") if header.startswith(("z", "Z")) else None
    return replace(as_x, quantity=OVERALL) if as_x and as_x.key == "x1" else None


def _line_of_a_chart(header: str) -> Column | None:
    """In "Dew (bar g)" or "Liquid (psig)", the unit says which quantity is meant."""
    match = re.fullmatch(r"(?i)(?:(bubble|dew)(?:[ -]point)?|(liquid|vapou?r))\s*([\[(,/].+)", plain(header).strip())
    if not match:
        return None
    in_full = [f"{letter} {match[1]}" for letter in "PT"] if match[1] else [f"{match[2]} pressure"]
    columns = (parse_header(f"{name} {match[3]}") for name in in_full)
    return next((column for column in columns if column and column.is_sound), None)


def _in_phase(mark: Mark) -> Column | None:
    """The column of a header without its mark, if it is of a pure fluid's property."""
    column = _parse(mark.rest)
    if not (column and column.is_sound):  # "Sat. liquid vf" marks its phase twice
        again = (_parse(one.rest) for one in marks_in(mark.rest) if one.phase == side_of(mark.phase))
        column = next((one for one in again if one and one.is_sound), column)
    if column and column.key in ("T", "P") and column.is_sound and mark.phase != EVAPORATION:  # as for a blend
        return replace(column, phase=mark.phase, is_dew=side_of(mark.phase) == VAPOUR)
    if column is None or column.quantity not in (*PROPERTIES, *AS_DENSITY):
        return None
    if mark.phase == EVAPORATION:
        return replace(column, quantity="latent_heat") if column.quantity in ("enthalpy", "latent_heat") else None
    if not QUANTITIES[column.quantity].needs_pressure:
        return column if column.quantity == "surface_tension" else None
    return replace(column, phase=mark.phase, is_f_or_g=mark.is_f_or_g)


def _parse(header: str) -> Column | None:
    text = plain(header).strip()
    text = text.strip("\"' ") if text[:1] in "\"'" else text  # at the end alone, they are primes
    text = _MEASURED.sub("", text).strip()
    text = re.sub(r"(?i)^(?:gauge (.*?)|(.*?) ?\(gauge\))\s*[\[(/,]\s*(\w+)[\])]?$", r"\1\2 [\3 g]", text)
    positive = parse_header(text[1:]) if text.startswith("-") else None
    if (
        positive
        and positive.key in ("B", *quantities_of_pairs())
        and positive.unit
        and not QUANTITIES[positive.key].positive
    ):
        return replace(positive, unit=replace(positive.unit, scale=-positive.unit.scale))
    for label, names in LABELS.items():
        if names.fullmatch(text):
            return Column(label)
    if point := _SATURATION_POINT.search(text):
        column = _value(" ".join(f"{text[: point.start()]} {text[point.end() :]}".split()))
        if column and column.key in ("T", "P", "vapour_pressure"):
            return replace(column, quantity="T" if column.key == "T" else "P", is_dew=bool(point[1]))
    value = _value(text)
    if value and value.is_sound:
        return value
    is_energy_of_a_phase = re.match(r"(?i)u[_ ]?l\b", text)  # and not the uncertainty of a latent heat l
    return None if is_energy_of_a_phase else _uncertainty(text) or value


def _splits(text: str) -> list[tuple[str, str]]:
    """Every way to cut a header into a name and a unit, the longest name first."""
    cuts = []
    for cut in reversed(list(re.finditer(r"\s*(?:[\[(,/_]|\bin\b|(?=[°%]))\s*|\s", text))):
        unit = text[cut.start() :].strip(" ,/_").removeprefix("in ").strip()
        if match := re.fullmatch(r"\[(.*)\]|\(((?:[^()]|\([^()]*\))*)\)", unit):
            unit = match[1] or match[2] or ""
        cuts.append((text[: cut.start()].strip(" ,"), unit.strip()))
    return [(text, ""), *cuts]


def _value(text: str) -> Column | None:
    faulty = None
    for name, unit_text in _splits(text):
        after_name = text[len(name) :]
        name, factor = take_power_of_ten(name)
        name = name.removeprefix("(").removesuffix(")") if name.startswith("(") else name
        for column, by_mass in _named(name.strip()):
            if unit := parse_unit(unit_text, column.unit_of):
                symbol = unit.symbol if factor == 1 else f"{1 / factor:g} {unit.symbol}".strip()
                unit = Unit(symbol, unit.scale / factor, unit.offset, unit.per_mass or by_mass)
                return replace(column, unit=unit, unit_text=unit_text, factor=factor)
            # "P [furlong]" is a fault to report, but "P calculated" is another column.
            is_vague = column.quantity in (*OPTIONAL, *quantities_of_pairs()) and VAGUE.fullmatch(name.strip())
            if faulty is None and not is_vague and (not unit_text or re.match(r"\s*[\[(,/]", after_name)):
                faulty = replace(column, unit_text=unit_text, factor=factor)
    return faulty


def _named(name: str) -> list[tuple[Column, bool]]:
    """The quantities that a name may mean, and whether it says "by mass"."""
    fraction = fraction_named(name)
    return [(Column(quantity), False) for quantity in quantities_named(name)] + ([fraction] if fraction else [])


def _uncertainty(text: str) -> Column | None:
    text, coverage = _take_coverage(text)
    is_relative = bool(re.search(r"(?i)\brel|^(?:10\S*\s*)?u[_ ]?r\b|^u_?r[(_]", text))
    faulty = None
    for name, unit_text in _splits(text):
        name, factor = take_power_of_ten(name)
        if (subject := _subject(name)) is None:
            continue
        maybe_deviation = bool(re.match("(?i)δ|d", name)) and subject != name
        owners = [column for column, _ in _named(subject)] if subject else [Column("")]
        if not owners and not unit_text and (whole := _value(subject)) and whole.unit and whole.factor == 1:
            owners, unit_text = [Column(whole.quantity, component=whole.component)], whole.unit_text  # u(Cp/R)
        for owner in owners:
            column = replace(owner, uncertainty=True, coverage=coverage, maybe_deviation=maybe_deviation, factor=factor)
            if share := _share(column.quantity, subject, unit_text, is_relative):
                return replace(column, relative=share / factor)
            if not column.quantity:  # its unit is read once the column before is known
                if not unit_text or is_unit(unit_text):
                    faulty = faulty or replace(column, unit_text=unit_text)
            elif not unit_text and factor == 1:
                return column
            elif unit := parse_unit(unit_text, column.unit_of):
                return replace(column, unit=replace(unit, scale=unit.scale / factor), unit_text=unit_text)
            else:
                faulty = faulty or replace(column, unit_text=unit_text)
    return faulty


def _take_coverage(text: str) -> tuple[str, float]:
    """An uncertainty's header without "k = 2" or "95 %", and its coverage factor."""
    stated = _COVERAGE.search(text)
    text, at_95 = re.subn(r"(?<=\bU)_?95|\s*\(?95 ?%\)?", "", _COVERAGE.sub("", text).strip())
    if stated:
        return text, float(stated[1]) or 1.0
    is_capital = re.match(r"U(?![A-Za-z]{2})", take_power_of_ten(text)[0])
    return text, 2.0 if at_95 or is_capital or "expanded" in text.casefold() else 1.0


def _subject(name: str) -> str | None:
    """What a name is the uncertainty of: "B" for "u(B)", "" for "±", and None if it is no uncertainty."""
    match = (
        re.fullmatch(rf"(?i)(?:{_UNCERTAINTY})(?:[\s_]+(?:of|in))?[\s_]*(.*)", name)
        or re.fullmatch(rf"(?i)(?:{_UNCERTAINTY_SYMBOL})[\s_]*(.*)", name)
        or re.fullmatch(rf"(?i)(.+?)[\s_,の]*(?:{_UNCERTAINTY}|(?<=_)u)", name)
    )
    if not match or name.casefold() == "d":
        return None
    return re.sub(r"^\((.*)\)$", r"\1", match[1].strip())


def _share(quantity: str, subject: str, unit_text: str, is_relative: bool) -> float:
    """The share of the value that an uncertainty of 1 stands for, or 0 if the uncertainty is not relative."""
    if unit_text.casefold() in ("%", "percent", "pct", "rel. %", "rel %"):
        return 0.01 if is_relative or quantity not in MOLE_FRACTIONS else 0.0
    is_ratio = bool(subject) and unit_text.casefold() == subject.casefold()  # u(P)/P
    return 1.0 if is_ratio or (is_relative and not unit_text) else 0.0
