"""How tables write a phase: in words, as (l) and (v), as f and g, or with primes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from workbench.phases import LIQUID, SATURATED, SATURATED_LIQUID, SATURATED_VAPOUR, VAPOUR, saturated
from workbench.readers.units import plain
from workbench.readers.vocabulary import words_for

EVAPORATION = "evaporation"  # the column between those of liquid and vapour, which holds their difference

_SATURATED = words_for("phases", "saturated")
_WORDS = {side: words_for("phases", side) for side in (LIQUID, VAPOUR, EVAPORATION)}
_LETTERS = {"l": LIQUID, "f": LIQUID, "v": VAPOUR, "g": VAPOUR}
_IN_WORDS = {
    side: re.compile(
        rf"(?i)(?:\bof (?:the )?)?(?<![a-z])(?:({_SATURATED})[ _]?)?(?:{words})"
        rf"(?:[ _]phase)?(?:[ _,]+({_SATURATED}))?(?![a-z])"
    )
    for side, words in _WORDS.items()
}
_PRIMES = re.compile(r"(?<=[^\W\d])(′′|''|’’|[\"”])|(?<=[^\W\d])(['′’])")
_BRACKETED_LETTER = re.compile(r"(?i)\(([lvg])(?:\)|, ?)")
# A letter after the symbol that a header starts with. Further on it is part of a unit, as the g of kg is.
_SUFFIX = re.compile(
    r"(?i)^((?:(?:1|c_?p) ?/)?[^/(\[,]*?"
    r"(?<![a-z])(?:ρ|rho|c_?[pv]|μ|mu|η|eta|λ|lambda|[dvhskwcaizσuν]))[_ ,^]?([lfvg])(?![a-z/])"
)
_PRESSURE_OF_LIQUID = re.compile(r"(?i)^p(?=liq)")
_SATURATED_ROW = re.compile(rf"(?i)\(?(?:{_SATURATED})\)?")
_ONE_PHASE = re.compile(r"(?i)(?:supercritical|fluid|sc|-+)(?: ?fluid)?|")


class Mark(NamedTuple):
    """A text without its mark of a phase, and that phase."""

    rest: str
    phase: str
    is_f_or_g: bool = False  # as steam tables write the saturated phases, though others mean any liquid and gas


def marks_in(header: str) -> Iterator[Mark]:
    """Each way in which a header may name a phase.

    >>> next(marks_in("Density (l, kg/m3)"))
    Mark(rest='Density (kg/m3)', phase='liquid', is_f_or_g=False)
    """
    text = _PRESSURE_OF_LIQUID.sub("P ", plain(header))
    for side, pattern in _IN_WORDS.items():
        if match := pattern.search(text):
            is_saturated = (match[1] or match[2]) and side != EVAPORATION
            yield Mark(_without(text, match), saturated(side) if is_saturated else side)
    if match := _PRIMES.search(text):
        yield Mark(_without(text, match, ""), SATURATED_VAPOUR if match[1] else SATURATED_LIQUID)
    if match := _BRACKETED_LETTER.search(text):
        yield Mark(_without(text, match, " " if match[0].endswith(")") else " ("), _LETTERS[match[1].casefold()])
    if match := _SUFFIX.search(text):
        letter = match[2].casefold()
        yield Mark(_without(text, match, match[1]), _LETTERS[letter], letter in "fg")


def _without(text: str, match: re.Match[str], instead: str = " ") -> str:
    """The text with the match taken out, and the brackets and commas that this leaves empty."""
    rest = text[: match.start()].rstrip("_") + instead + text[match.end() :]
    rest = re.sub(r"\(\s*\)|\[\s*\]|(?<=[(\[])\s*,|,\s*(?=[)\](\[,]|$)", " ", rest)
    return re.sub(r"(?<=[(\[]) | (?=[)\],])", "", " ".join(rest.split())).strip(" ,_-")


def phase_of_cell(cell: str) -> str | None:
    """The phase that a whole cell names; "" for one that need not be told from another, and None for any other text.

    >>> phase_of_cell("Sat. vapor,"), phase_of_cell("L"), phase_of_cell("supercritical"), phase_of_cell("solid")
    ('saturated vapour', 'liquid', '', None)
    """
    text = plain(cell[:60]).strip("()[], ")
    if _ONE_PHASE.fullmatch(text) or text.casefold().startswith("supercritical"):
        return ""
    if text.casefold() in "lvg" and len(text) == 1:
        return _LETTERS[text.casefold()]
    if _SATURATED_ROW.fullmatch(text):
        return SATURATED
    return next((mark.phase for mark in marks_in(text) if not mark.rest), None)


def saturated_row(cell: object) -> tuple[str, str] | None:
    """The phase and the temperature, if any, that a cell like "Sat." or "Sat. (151.83)" gives in place of a T.

    >>> saturated_row("Sat."), saturated_row("151.83 (sat. liq.)"), saturated_row("200")
    (('saturated', ''), ('saturated liquid', '151.83'), None)
    """
    if not isinstance(cell, str) or not _SATURATED_ROW.search(cell[:40]):
        return None
    number = re.search(r"[-+]?\d[\d.,]*", text := plain(cell))
    phase = phase_of_cell(_without(text, number) if number else text)
    return (phase, number[0] if number else "") if phase and phase.startswith(SATURATED) else None
