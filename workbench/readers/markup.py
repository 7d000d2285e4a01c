"""Text that was copied from a web page, a Markdown file or a LaTeX source, as it would look in print."""

import html
import re
import unicodedata
from functools import lru_cache

from workbench.readers.vocabulary import WORDS

_HAS_MARKUP = re.compile(r"[\\$`]|</?[A-Za-z][^<>]*>|&#?\w+;|\*\*|\]\(|[_^]\{|(?<!\w)([*_]).+\1")
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_TAG = r"</?(?:a|abbr|b|big|code|div|em|font|i|math|mi|mn|mo|nobr|p|small|span|strong|td|th|tt|u|var)\b[^<>]*>"
ARGUMENT = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"  # with up to two more levels of braces
_OPTIONS = r"(?:\[[^\]]*\])?"
_LATEX = WORDS["latex"]
_LONGEST = 500  # characters. A longer cell is prose, and is left alone


def as_printed(text: str) -> str:
    r"""A cell without its markup. Raised digits stay raised, so that none can pass for part of a number.

    >>> as_printed("m<SUP>3</SUP>/kg"), as_printed("**T** (K)"), as_printed(r"$\rho$ / \si{\kilo\gram\per\cubic\metre}")
    ('m³/kg', 'T (K)', 'ρ / (kg m⁻³)')
    """
    return _cleaned(text) if len(text) < _LONGEST and _HAS_MARKUP.search(text) else text


@lru_cache(maxsize=4096)
def _cleaned(text: str) -> str:
    cleaned = _without_markdown(_without_html(text))
    if re.search(r"\\[A-Za-z,;%]|\$.*\$|[_^]\{", cleaned):
        cleaned = without_latex(cleaned, is_certain=False)
    return text if cleaned == text else " ".join(cleaned.split())


def _raised(text: str) -> str:
    if re.fullmatch(r"[-+−–]?\d+", text.strip()):
        return text.strip().translate(_RAISED)
    return "°" if text.strip() in ("°", "∘") else f"^{text.strip()}"


def _lowered(text: str) -> str:
    return f"_{text.strip()}"


def _without_html(text: str) -> str:
    text = re.sub(r"(?i)<br\s*/?>", " ", re.sub(f"(?i){_TAG}", "", text))
    text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"(?i)<sup>o</sup>(?=[CF])", "°", text)
    text = re.sub(r"(?i)<sup>(.*?)</sup>", lambda match: _raised(match[1]), text)
    return re.sub(r"(?i)<sub>(.*?)</sub>", lambda match: _lowered(match[1]), text)


def _without_markdown(text: str) -> str:
    text = re.sub(r"\[([^\]]*)\]\((?:https?:|[#/])[^)]*\)", r"\1", text).replace("`", "")
    text = re.sub(r"(?<![\w*)])\*([^\W\d]+)\*(?=[_\d₀-₉])", r"\1", text)  # an italic symbol before its subscript
    return re.sub(r"(?<![\w*)])(\*\*|__|\*|_)(?=[^\s*])(.+?)(?<=\S)\1(?![\w*(])", r"\2", text)


def without_latex(text: str, is_certain: bool = True) -> str:
    r"""LaTeX as it is printed. Unless it `is_certain` to be LaTeX, a \ before an unknown word stays, as in T\P."""
    text = re.sub(rf"\\(?:{'|'.join(_LATEX['dropped'])})\b{_OPTIONS}{ARGUMENT}", "", text)
    text = re.sub(rf"\\(?:SI|qty){_OPTIONS}{ARGUMENT}{ARGUMENT}", lambda m: f"{m[1]} {_siunitx(m[2])}", text)
    text = re.sub(rf"(/(?:\s|\\[,;:]|\$)*)?\\(?:si|unit){_OPTIONS}{ARGUMENT}", _unit_in_header, text)
    text = re.sub(rf"\\[dt]?frac{ARGUMENT}{ARGUMENT}", _fraction, text)
    text = re.sub(r"\\([A-Za-z]+)(?: (?=[A-Za-z]))?", lambda macro: _macro(macro, is_certain), text)
    text = re.sub(r"(?<!\\)\$|\\[!()]", "", text)
    text = re.sub(r"\\[,;: ]|~|\\\\", " ", text)
    text = re.sub(rf"\^(?:{ARGUMENT}|([\d°]))", lambda m: _raised(re.sub("[{}]", "", m[1] or m[2] or "")), text)
    text = re.sub(rf"(?<!\\)_{ARGUMENT}", lambda match: _lowered(re.sub("[{}]", "", match[1])), text)
    text = re.sub(r"(?<!\\)[{}]", "", text)
    return " ".join(re.sub(r"\\([%&#_${}])", r"\1", text).split())


def _macro(macro: re.Match[str], is_certain: bool) -> str:
    name = macro[1]
    if name in _LATEX["signs"]:
        return str(_LATEX["signs"][name])
    if name in _LATEX["styles"]:
        return ""
    letter = re.sub("^(?:text|up|var)(?!silon)", "", name)
    case = "CAPITAL" if letter[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return f"{name} " if is_certain else macro[0]  # as \ln is printed; and no unknown macro may vanish


def _fraction(match: re.Match[str]) -> str:
    above, below = match[1], match[2]
    return f"{above}/({below})" if re.search(r"[ /]|\\[,;]|\\cdot", below) else f"{above}/{below}"


def _unit_in_header(match: re.Match[str]) -> str:
    unit = _siunitx(match[2])
    if match[1]:
        return f"/ ({unit})" if re.search("[ /]", unit) else f"/ {unit}"
    return unit


def _siunitx(source: str) -> str:
    r"""The unit that siunitx prints, from its macros or from letters as in kg.m^{-3}.

    >>> _siunitx(r"\milli\watt\per\metre\per\kelvin"), _siunitx(r"\centi\metre\cubed\per\mole")
    ('mW m⁻¹ K⁻¹', 'cm³ mol⁻¹')
    """
    macros = re.findall(r"\\([A-Za-z]+)", source)
    known = {*_LATEX["prefixes"], *_LATEX["units"], "per", "square", "cubic", "squared", "cubed"}
    if re.sub(r"\\[A-Za-z]+|[\s.]", "", source) or not set(macros) <= known:
        symbols = _LATEX["prefixes"] | _LATEX["units"] | {"per": "/"}
        return re.sub(r"\\([A-Za-z]+) ?", lambda macro: symbols.get(macro[1], macro[0]), source).replace(".", " ")

    terms: list[tuple[str, int]] = []
    prefix, power = "", 1
    for macro in macros:
        if macro in _LATEX["prefixes"]:
            prefix = _LATEX["prefixes"][macro]
        elif macro in _LATEX["units"]:
            terms.append((prefix + _LATEX["units"][macro], power))
            prefix, power = "", 1
        elif macro in ("squared", "cubed") and terms:  # these follow their unit, and the others stand before it
            symbol, last_power = terms.pop()
            terms.append((symbol, last_power * (2 if macro == "squared" else 3)))
        else:
            power *= {"per": -1, "square": 2, "cubic": 3}.get(macro, 1)
    return " ".join(symbol if power == 1 else symbol + _raised(str(power)) for symbol, power in terms)
