"""Units in a text whose other words are not understood: an unknown header, a title or a note."""

import re
from collections.abc import Iterable

from workbench.readers.units import is_unit, parse_unit, plain

#: Text in brackets, which may hold one more pair.
BRACKETED = re.compile(r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)")


def unit_in(texts: Iterable[str], quantity: str) -> str | None:
    """The first unit of a quantity in some texts. A compound unit's last word, like the K of "W/m K", is none.

    >>> unit_in(["bath_degC"], "T"), unit_in(["probe [W/m K]"], "T"), unit_in(["slope [1/K]"], "T")
    ('degC', None, None)
    """
    for text in texts:
        units = [part for part in _parts(text) if is_unit(part) and not part.startswith("in ")]
        for unit in units:
            is_tail = any(other != unit and other.endswith(unit) and re.search("[/ ]", other) for other in units)
            if not is_tail and parse_unit(unit, quantity):
                return unit
    return None


def _parts(text: str) -> list[str]:
    """The parts of a header or sentence that may be a unit. What is in brackets is one only as a whole."""
    text = plain(text[:300])
    parts = [match[0][1:-1] for match in BRACKETED.finditer(text)]
    parts += re.findall(r"(?:\bin |[:=] ?)(.+?)(?= and |[,;]|\.?$)", text)
    cuts = re.finditer(r"^|[/,_]|(?<!\d) ", text)  # a unit after a number is that number's alone
    parts += [text[cut.end() :] for cut in cuts if "/" not in text[: cut.start()]]
    return [part.strip() for part in parts if len(part.strip()) > 1 or part.strip() in ("K", "%")]


def shows_a_unit(header: str) -> bool:
    """Whether a header has what looks like a unit, known or not. A remark in brackets does not."""
    return bool(re.search(r"\[[^\]]*[^\W\d][^\]]*\]|/|%|°|\([^()]*[\d^*][^()]*\)", re.sub(r"\(\d\)", "", header)))
