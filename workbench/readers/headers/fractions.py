"""Names of mole and mass fractions: in which phase, of which fluid, and on which basis."""

import re
from dataclasses import replace
from typing import NamedTuple

from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.liquid_marks import liquid_mark
from workbench.readers.units import parse_unit, plain
from workbench.readers.vocabulary import whole_words, words_for

_PHASES = {"x1": whole_words(words_for("fractions", "liquid")), "y1": whole_words(words_for("fractions", "vapour"))}
_FILLER = re.compile(rf"(?i)(?<![\w-]){words_for('fractions', 'filler')}(?![\w-])")
_FRACTION = re.compile("(?i)" + words_for("fractions", "by_mole", "by_mass"))
_BY_MASS = re.compile(rf"(?i){words_for('fractions', 'by_mass')}|mass|weight|/ ?k?g\b")
# A letter, and whose fraction it is: x1, x R13, x carbon dioxide, x(propane), xR13 or xA. Two letters are Cyrillic.
_SYMBOL = re.compile(
    r"(?i:([xyхуw]))(?:[\s,]*\(?([12])\)?"
    r"|[12]?[\s,]+(\w[\w,-]*(?:\(\w\))?(?: [^\W\d]{3,}| \d){0,2})"
    r"|[12]?\s*[(\[]((?:[^()\[\]]|\([^()]*\)|\[\w*\])+)[)\]]"
    r"|([A-Z]\w*\d\w*|[\dABCDEab]))?"
)
_SYMBOL_AFTER_FLUID = re.compile(r"(.+?)[\s,]+\(?([xywXYW])[\s_]?[12]?\)?")
_NOT_A_FLUID = re.compile(r"(?i)cal|fit|model|pred|dev|diff|err|unc|std|ideal|srk|eos|\bpr\b|sigma|[-+*/=]\s*[xy]")
_CALCULATED = whole_words(words_for("unread", "calculated"))
_WHERE = r"(?P<where>liquid|vapou?r|x|y)(?: phase| composition)*"
_SHARE = r"(?P<unit>(?:mole?|mass|weight|wt)\.?[ -]?(?:%|percent))(?: (?:of )?(?P<fluid>\w[\w,-]*(?: \w{3,})??))??"


class NamedFraction(NamedTuple):
    column: Column  # still without its unit
    by_mass: bool


def fraction_named(name: str) -> NamedFraction | None:
    """The fraction that a name means, by its symbol or in words. With no phase and no x or y, it is the overall one.

    >>> [fraction_named(name).column.key for name in ("x_carbon_dioxide", "VAPOR MOLEFRAC", "Mass fraction ethanol")]
    ['x1', 'y1', 'z1']
    """
    marked = liquid_mark(name)
    if marked and (found := _unmarked(marked.rest)) and found.column.quantity != "y1":
        return found._replace(column=replace(found.column, quantity=marked.quantity, mark=marked.mark))
    return _unmarked(name)


def _unmarked(name: str) -> NamedFraction | None:
    if (last := re.search(r"[(\[]([^()\[\]]+)[)\]]$", name)) and last[1] != "1" and parse_unit(last[1], "x1"):
        return None  # that is its unit, and no part of its name
    rest, is_in_words = _FRACTION.subn(" ", name.replace("_", " "))
    phases = [quantity for quantity, words in _PHASES.items() if words.search(rest)]
    for words in (*_PHASES.values(), _FILLER):
        rest = words.sub(" ", rest)
    rest = _unbracketed(" ".join(re.sub(r"\(\s*\)", "", rest).split()).strip(" ,-"))
    if is_in_words and (turned := _SYMBOL_AFTER_FLUID.fullmatch(rest)):
        rest = f"{turned[2]}({turned[1]})"

    by_mass = bool(_BY_MASS.search(name))
    if is_in_words and not phases and (symbol := _SYMBOL.fullmatch(re.sub("^[zZ]", "x", rest))) and rest[0] in "zZ":
        quantity, component = OVERALL, _component(symbol)
    elif symbol := _SYMBOL.fullmatch(rest):
        letter, component = symbol[1].casefold(), _component(symbol)
        by_letter = "y1" if letter in "yу" else "x1"
        quantity, by_mass = phases[0] if phases else by_letter, by_mass or letter == "w"
    elif is_in_words and len(phases) < 2:
        quantity, component = phases[0] if phases else OVERALL, rest or "1"
    else:
        return None
    return NamedFraction(Column(quantity, component=component), by_mass) if _may_be_a_fluid(component) else None


def _component(symbol: re.Match[str]) -> str:
    return (symbol[2] or symbol[3] or symbol[4] or symbol[5] or "").strip() or "1"


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if re.fullmatch(r"\(.*\)|\[.*\]", text) else text


def _may_be_a_fluid(component: str) -> bool:
    if component in ("1", "2"):
        return True
    is_length_or_speed = re.fullmatch(r"[cm]?m|in|(?:k?m|ft)(?: ?/ ?s|[ *]?s\^?-1)", component)
    is_by_volume = re.search(r"(?i)\bvol(?:ume)?\b|\bv/v\b", component)
    has_unit = "%" in component or any(parse_unit(word.strip("[]()"), "x1") for word in component.split())
    is_calculated = _NOT_A_FLUID.search(component) or _CALCULATED.fullmatch(component)
    return not (is_length_or_speed or is_by_volume or has_unit or is_calculated)


def share_in_a_phase(header: str) -> Column | None:
    """As in "Liquid (wt% ethanol)", "y, mol % R32" or "mol% water in vapour", where the fluid follows the unit."""
    text = plain(header).strip()
    match = re.fullmatch(rf"(?i){_WHERE}\s*[(\[,]\s*{_SHARE}\s*[)\]]?", text)
    match = match or re.fullmatch(rf"(?i){_SHARE},? in (?:the )?{_WHERE}", text)
    if not match or _NOT_A_FLUID.search(match["fluid"] or "") or not (unit := parse_unit(match["unit"], "x1")):
        return None
    quantity = "x1" if match["where"].casefold() in ("x", "liquid") else "y1"
    return Column(quantity, unit, match["unit"], component=match["fluid"] or "1")
