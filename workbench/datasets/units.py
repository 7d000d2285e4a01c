"""Units as people type them. The spelling is ours to understand; Pint does the dimensions and the arithmetic."""

import re
import unicodedata
from functools import cache
from typing import Any

from workbench.errors import InputError
from workbench.quantities import ATM, QUANTITIES, Unit

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans({**dict.fromkeys("−–—‒‐‑", "-"), **dict.fromkeys("·⋅∙•・×", "*"), **dict.fromkeys("º˚∘", "°")})
_POWER_OF_TEN = re.compile(r"(?:[*x]\s*)?(?:(?<![\d.])10\s*(?:\^|\*\*|(?=-))\s*[({]([-+]?\d\d?)[)}]"
                           r"|(?<![\d.])10\s*(?:\^|\*\*|(?=-))\s*([-+]?\d\d?)|(?<![\w.])1(?:\.0)?[eE]([-+]?\d\d?)"
                           r"|(?<![\w.^])1(0{2,9})(?![\d^]))\s*\*?")  # fmt: skip

# Spelling (in lower case) → Pint's expression. Words that are not listed go to Pint as they are.
_WORDS = {
    spelling: meaning
    for meaning, spellings in {
        "K": "k к kelvin degk",
        "degC": "c с degc degс celsius oc degreec degreesc degreecelsius degreescelsius",
        "degF": "f degf fahrenheit degreef degreesf",
        "degR": "r degr rankine",
        "Pa": "pa па",
        "hPa": "hpa",
        "kPa": "kpa кпа",
        "MPa": "mpa мпа",
        "GPa": "gpa",
        "uPa": "upa мкпа micropa",
        "bar": "bar бар bars",
        "mbar": "mbar мбар",
        "atm": "atm атм",
        "at": "at ат",
        "psi": "psi",
        "torr": "torr торр",
        "mmHg": "mmhg",
        "inHg": "inhg",
        "kgf": "kgf кгс kp",
        "N": "n н",
        "s": "s sec сек",
        "hour": "h hr ч",
        "m": "m м",
        "cm": "cm см",
        "cm**3": "cc",
        "dm": "dm дм",
        "ft": "ft",
        "l": "l л",
        "ml": "ml мл",
        "g": "g г",
        "kg": "kg кг",
        "lb": "lb lbm",
        "mol": "mol mole gmol моль",
        "kmol": "kmol kgmol кмоль",
        "mol*lb/g": "lbmol",
        "J": "j дж",
        "kJ": "kj кдж",
        "cal": "cal кал",
        "kcal": "kcal ккал",
        "Btu_it": "btu",
        "W": "w вт",
        "mW": "mw мвт",
        "poise": "p poise п",
        "centipoise": "cp сп",
        "micropoise": "up мкп micropoise",
    }.items()
    for spelling in spellings.split()
}
_GLUED = re.compile(r"(?i)\b(k?g|k?mol|c?m|lb)(k|degc|degf)\b|\b([umk]?pa|u?n)(s)\b")
_GAUGE = re.compile(r"(?i)(.*?(?:pa|bar|psi|atm|cm\^?2))[\s(\-_,]*(?:(g|gauge|ü|изб)|a|abs|absolute|абс)\.?\)?")
_PERCENT = r"%|percent|pct|prozent"
_BY_MASS = r"kg/kg|g/g|w/w|wt|weight|mass|gew|мас|質量|重量"
_BY_MOLE = r"k?mol/k?mol|моль/моль|mol|мол|モル"


def plain(text: str) -> str:
    """Text with one spelling for each sign: ^ for superscripts, * for products, - for dashes.

    >>> plain("μ·10⁷ (N·s/m²)")
    'μ*10^7 (N*s/m^2)'
    """
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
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
    if factor > 1 and rest and plain(text).startswith(rest):  # after the unit, it may scale the unit or the value
        return None
    unit = _fraction(rest) if QUANTITIES[quantity].si == ("",) else _dimensional(rest, quantity)
    return unit and Unit(symbol, unit.scale * factor, unit.offset, unit.per_mass)


def _fraction(text: str) -> Unit | None:
    text = text.casefold()
    if re.sub(
        rf"(?:{_PERCENT}|{_BY_MASS}|{_BY_MOLE}|frac|anteil|дол|分率)\w*|dimensionless|^1$|[-.\s_]|\^?-1", "", text
    ):
        return None
    return Unit(text, 0.01 if re.search(_PERCENT, text) else 1.0, per_mass=bool(re.search(_BY_MASS + "|^k?g ", text)))


def _dimensional(text: str, name: str) -> Unit | None:
    quantity = QUANTITIES[name]
    # Pint takes half a second to start, which the units of most files do not need.
    for unit in (*quantity.customary, quantity.si_unit(), quantity.si_unit(per_mass=True)):
        if text == unit.symbol:
            return unit
    gauge = None
    if quantity.si == ("Pa",):
        text = re.sub(r"(?i)\bмм\.? ?рт\.? ?ст\.?|mm hg", "mmHg", re.sub(r"(?i)\b(?:kg|кг)(?=/[cс][mм])", "kgf", text))
        text = {"ата": "at", "ata": "at", "ати": "kgf/cm2 g", "atü": "kgf/cm2 g"}.get(text.casefold(), text)
        if match := _GAUGE.fullmatch(text):
            text, gauge = match[1], match[2]
        if scale := {"bar": 1e5, "kPa": 1e3}.get(text):
            return Unit(text, scale, ATM if gauge else 0.0)
    if not (terms := _terms(text, name)):
        return None
    try:
        if name == "T":
            ((word, power),) = terms
            zero, one = (_pint().Quantity(value, word).to("K").magnitude for value in (0, 1))
            return Unit(text, round(one - zero, 12), zero) if power == 1 else None
        product = _pint().Quantity(1.0)
        for word, power in terms:
            product = product * _pint()(word.replace("deg", "delta_deg").replace("delta_degR", "degR")) ** power
        for si in (quantity.si_unit(), quantity.si_unit(per_mass=True)):
            if product.is_compatible_with(target := si.symbol.replace("m3", "m**3")):
                return Unit(text, float(product.to(target).magnitude), ATM if gauge else 0.0, si.per_mass)
    except Exception:  # Pint raises errors of many kinds for words that are no units
        return None
    return None


def _terms(text: str, name: str) -> list[tuple[str, int]]:
    """The unit's words with their powers. All that follows a slash is below it: J/g*K is J/(g K)."""
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?[.\s_]*|\bgrad\s*)\s*([cfkrс])\b", r" deg\1", text.replace("_", " "))
    text = re.sub(r"(?i)\b(g|kg|lb)-mol", r"\1mol", re.sub("[μΜ]", "u", text))
    text = re.sub(r"(?i)\bper\b", "/", text).replace("**", "^")
    if name != "T":
        text = _GLUED.sub(lambda match: " ".join(filter(None, match.groups())), text)
    terms, sign = [], 1
    for slash, word, power, other in re.findall(r"(/)|([^\W\d]+)(?:\^?[({]?(-?\d)[)}]?)?|([^-*.()\s])", text):
        if other:
            return []
        if slash:
            sign = -1
        else:
            terms.append((_meaning(word, name), sign * int(power or 1)))
    return terms


def _meaning(word: str, name: str) -> str:
    key = word.casefold()
    if name == "viscosity" and key in ("mpa", "мпа", "с"):  # whatever the case, no one has a viscosity in MPa s
        return "s" if key == "с" else "mPa"
    if word in ("mPa", "мПа") or (name == "T" and key == "mk"):
        return "mK" if name == "T" else "mPa"
    return _WORDS.get(key, word)


@cache
def _pint() -> Any:
    import pint

    return pint.UnitRegistry()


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
