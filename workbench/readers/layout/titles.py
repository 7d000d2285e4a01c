"""The property that a title names, for a grid whose headers do not."""

import re

from workbench.phases import PHASES
from workbench.quantities import AS_DENSITY, PROPERTIES, QUANTITIES
from workbench.readers.headers.names import NAMES
from workbench.readers.headers.phase_marks import marks_in
from workbench.readers.units import parse_unit, plain


def quantities_in(title: str) -> list[str]:
    """The properties that a title names in words."""
    found = {one: _mention(names, plain(title)) for one, names in NAMES.items() if one in (*PROPERTIES, *AS_DENSITY)}
    return [quantity for quantity, mention in found.items() if mention and len(mention[0]) > 1]


def _mention(names: str, text: str) -> re.Match[str] | None:
    return re.search(rf"(?i)(?<![a-z])(?:{names})(?![a-z])(\s*[*x]\s*10\S+)?", re.split(r"[\[(]", text)[0])


def property_in_title(title: str) -> str | None:
    """The header that a title like "Density of methane [kg/m3]" amounts to."""
    text = plain(title)
    units = re.findall(r"\[([^\]]+)\]", text) + re.findall(r"\(((?:[^()]|\([^()]*\))+)\)", text)
    units += [part for separator in (",", " in ", " / ") for part in text.split(separator)[-1:]]
    for quantity, names in NAMES.items():
        found = _mention(names, text)
        if found and quantity not in ("T", "P"):
            name = f"{_phase_in(text, quantity)} {quantity}{found[1] or ''}".strip()
            for unit in units:
                if parse_unit(unit.strip(" ."), quantity):
                    return f"{name} [{unit.strip(' .')}]"
            if quantity in ("Z", "refractive_index"):
                return name
    return None


def _phase_in(title: str, quantity: str) -> str:
    """The one phase that a title names in words. "Gas" may be no more than a word for the fluid."""
    words = re.findall(r"(?i)\b(?:sat\w*\.? )?(?:liquid|vapou?r)(?=s?\b)", title)
    phases = {mark.phase for word in words for mark in marks_in(word) if mark.phase in PHASES}
    return phases.pop() if len(phases) == 1 and QUANTITIES[quantity].needs_pressure else ""
