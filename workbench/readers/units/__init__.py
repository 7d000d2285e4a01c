"""Units as people type them. The spelling is ours to understand; Pint does the dimensions and the arithmetic."""

import re
import unicodedata
from functools import cache
from typing import Any

from workbench.errors import InputError, WorkbenchError
from workbench.quantities import ATM, QUANTITIES, R, Unit
from workbench.readers.markup import as_printed
from workbench.readers.units.vocabulary import meanings_of

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans({**dict.fromkeys("−–—‒‐‑", "-"), **dict.fromkeys("·⋅∙•・×", "*"), **dict.fromkeys("º˚∘", "°")})
_POWER_OF_TEN = re.compile(r"(?:[*x]\s*)?(?:(?<![\d.])10\s*(?:\^|\*\*|(?=-))\s*[({]([-+]?\d\d?)[)}]"
                           r"|(?<![\d.])10\s*(?:\^|\*\*|(?=-))\s*([-+]?\d\d?)|(?<![\w.])1(?:\.0)?[eE]([-+]?\d\d?)"
                           r"|(?<![\w.^])1(0{2,9})(?![\d^]))\s*\*?")  # fmt: skip

_GLUED = re.compile(r"(?i)\b(k?g|k?mol|c?m|lb)(k|degc|degf)\b|\b([umk]?pa|u?n|c?m)(s)\b")
_GAUGE = re.compile(
    r"(?i)(.*?(?:pa|bar|psi|psf|atm|torr|hg|water|(?:m|in|ft)\^?2))"
    r"[\s(\-_,]*(?:(g|gauge|ü|изб)|a|abs|absolute|абс)\.?\)?"
)
_GAS_CONSTANT = re.compile(r"R(?: ?[(\[][-1][)\]])?")  # of Cp/R, which may be marked as a pure number
# What is typed in a unit of pressure → the words that are meant.
_PRESSURE_SPELLINGS = {
    r"\bмм\.? ?рт\.? ?ст\.?": "mmHg",
    r"\b(mm|cm|in)(?:ch|ches)?\.?[ _]?hg": r"\1Hg",
    r"\b(mm|cm|m|in|ft)(?:ch|ches)?\.?[ _]?h2o": r"\1water",
    r"\bsq\.? ?(in|ft)\b\.?": r"\g<1>2",
    r"^(?:ата|ata)$": "at",
    r"^(?:ати|atü)$": "kgf/cm2 g",
}
# In a unit that needs a force, a mass stands for its weight: lb/in2, kg/cm2, lb s/ft2.
_WEIGHTS = {"lb": "lbf", "kg": "kgf"}
_HAVE_A_FORCE = ("Pa", "Pa s", "N/m")
_TEMPERATURES = ("K", "mK", "degC", "degF", "degR")
_DIFFERENCES = {"degC": "delta_degC", "degF": "delta_degF"}  # in a compound unit, a degree is a step
_PERCENT = r"%|percent|pct|prozent"
_BY_MASS = r"kg/kg|g/g|w/w|wt|weight|mass|gew|мас|質量|重量"
_BY_MOLE = r"k?mol/k?mol|моль/моль|mol|мол|モル"


def plain(text: str) -> str:
    """Text without markup, and with one spelling for each sign: ^ for superscripts, * for products, - for dashes.

    >>> plain("μ·10⁷ (N·s/m²)")
    'μ*10^7 (N*s/m^2)'
    """
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), as_printed(text))
    return " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).translate(_SIGNS).split())


def take_power_of_ten(text: str) -> tuple[str, float]:
    """The text without its factor, and the factor.

    >>> take_power_of_ten("k * 10^3")
    ('k', 1000.0)
    """
    if not (match := _POWER_OF_TEN.search(text)):
        return text, 1.0
    exponent = int(match[1] or match[2] or match[3] or len(match[4]))
    return f"{text[: match.start()]} {text[match.end() :]}".strip(), 10.0**exponent


@cache
def parse_unit(text: str, quantity: str) -> Unit | None:
    """The unit that `text` means for a quantity, or None if it is not one. "" is the unit of pure numbers."""
    symbol = text.strip()
    rest, factor = take_power_of_ten(plain(text))
    if _is_power_unclear(plain(text), factor):
        return None
    unit = _fraction(rest) if QUANTITIES[quantity].si == ("",) else _dimensional(rest, quantity)
    return unit and Unit(symbol, unit.scale * factor, unit.offset, unit.per_mass)


def is_unit(text: str) -> bool:
    """Whether it is the unit of any quantity."""
    return any(parse_unit(text, quantity) for quantity in QUANTITIES)


def _is_power_unclear(text: str, factor: float) -> bool:
    """After the unit, a large factor may scale the unit or the value. Below a slash, as in g/100 ml, none is read."""
    if not (match := _POWER_OF_TEN.search(text)):
        return False
    before, after = text[: match.start()], text[match.end() :]
    follows_unit = any(map(str.isalpha, before)) or "%" in before
    return (follows_unit and factor > 1) or ("/" in before and any(map(str.isalpha, after)))


def _fraction(text: str) -> Unit | None:
    text = text.casefold()
    words = rf"(?:{_PERCENT}|{_BY_MASS}|{_BY_MOLE}|frac|anteil|дол|分率)\w*|dimensionless|\bby\b"
    if re.sub(rf"{words}|^1$|[-.\s_]|\^?-1", "", text):
        return None
    return Unit(text, 0.01 if re.search(_PERCENT, text) else 1.0, per_mass=bool(re.search(_BY_MASS + "|^k?g ", text)))


def _dimensional(text: str, name: str) -> Unit | None:
    quantity = QUANTITIES[name]
    # Pint takes half a second to start, which the units of most files do not need.
    for unit in (*quantity.customary, quantity.si_unit(), quantity.si_unit(per_mass=True)):
        if text == unit.symbol:
            return unit
    if name in ("cp", "cp0", "cv", "entropy") and _GAS_CONSTANT.fullmatch(text):
        return Unit(text, R)
    if name == "T":
        return _temperature(text)
    return _pressure(text, name) if quantity.si == ("Pa",) else _product(text, name)


def _temperature(text: str) -> Unit | None:
    terms = _terms(text, "T")
    if len(terms) != 1:
        return None
    word, power = terms[0]
    if word not in _TEMPERATURES or power != 1:
        return None
    degree = _pint().Quantity(1.0, _DIFFERENCES.get(word, word)).to("K").magnitude
    zero = _pint().Quantity(0, word).to("K").magnitude
    return Unit(text, degree, zero)


def _pressure(text: str, name: str) -> Unit | None:
    for typed, meant in _PRESSURE_SPELLINGS.items():
        text = re.sub(typed, meant, text, flags=re.IGNORECASE)
    offset = 0.0
    if match := _GAUGE.fullmatch(text):
        text, offset = match[1], ATM if match[2] else 0.0
    if scale := {"bar": 1e5, "kPa": 1e3}.get(text):
        return Unit(text, scale, offset)
    unit = _product(text, name)
    return unit and Unit(text, unit.scale, offset)


def _product(text: str, name: str) -> Unit | None:
    """A unit that is a product of powers, if it has the quantity's dimensions."""
    if not (terms := _terms(text, name)):
        return None
    unit = _in_si(text, terms, name)
    if unit is None and QUANTITIES[name].si[0] in _HAVE_A_FORCE:
        return _in_si(text, [(_WEIGHTS.get(word, word), power) for word, power in terms], name)
    return unit


def _in_si(text: str, terms: list[tuple[str, int]], name: str) -> Unit | None:
    product = _pint().Quantity(1.0)
    for word, power in terms:
        product = product * _pint()(_DIFFERENCES.get(word, word)) ** power
    for si in (QUANTITIES[name].si_unit(), QUANTITIES[name].si_unit(per_mass=True)):
        if product.is_compatible_with(target := re.sub(r"m(\d)", r"m**\1", si.symbol)):
            return Unit(text, float(product.to(target).magnitude), per_mass=si.per_mass)
    return None


def _terms(text: str, name: str) -> list[tuple[str, int]]:
    """The unit's words with their powers. All that follows a slash is below it: J/g*K is J/(g K)."""
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?[.\s_]*|\bgrad\s*)\s*([cfkrс])\b", r" deg\1", text.replace("_", " "))
    text = re.sub(r"(?i)\b(g|kg|lb)-mol", r"\1mol", re.sub("[μΜ]", "u", text))
    text = re.sub(r"(?i)\bper\b", "/", text).replace("**", "^")
    if name != "T":
        text = _GLUED.sub(lambda match: " ".join(filter(None, match.groups())), text)
    words, powers, sign = [], [], 1
    for slash, word, power, other in re.findall(r"(/)|([^\W\d]+)(?:\^?[({]?(-?\d)[)}]?)?|([^-*.()\s])", text):
        if other:
            return []
        if slash:
            sign = -1
        else:
            words.append(word)
            powers.append(sign * int(power or 1))
    return list(zip(meanings_of(words, name), powers, strict=False))


@cache
def _pint() -> Any:
    try:
        import pint

        return pint.UnitRegistry()
    except Exception as error:  # a broken installation can raise anything; Pint 0.24.0 raises TypeError
        raise WorkbenchError(
            f"Units cannot be converted, because the Pint library does not start ({type(error).__name__}: {error}). "
            "Install it again with `pip install --upgrade pint`."
        ) from error


def parse_amount(text: str | float, quantity: str, difference: bool = False) -> float:
    """An option's value in SI: a number, which is in K or Pa, or a number with its unit.

    >>> parse_amount("5 MPa", "P")
    5000000.0
    """
    if not isinstance(text, str):
        return float(text)
    match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", plain(text))
    unit = match and (parse_unit(match[2], quantity) if match[2] else Unit(""))
    example = QUANTITIES[quantity].unit().symbol
    if not match or not unit:
        raise InputError(f"Cannot read {text!r} as a value of {quantity}. Write it like '1.5 {example}'.")
    value = float(match[1])
    if not match[2] and example and quantity != "T" and (quantity != "P" or 0 < value < 1000):
        raise InputError(f"{quantity} = {text} needs its unit, as in '{text} {example}'.")
    return float(f"{value * unit.scale if difference else unit.to_si(value):.14g}")  # −120 °C is 153.15 K exactly
