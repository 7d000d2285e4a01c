"""How the name of a fraction says which of two liquids it is of: x1′ and x1″, α and β, I and II, or in words."""

import re
from typing import NamedTuple

from workbench.quantities import TWO_LIQUIDS
from workbench.readers.vocabulary import words_for

_SECOND, _FIRST = (words_for("liquids", which) for which in ("second", "first"))
_PRIMES = r"""(?P<two>[′']{2}|["″])|[′']"""
_SIGN = rf"(?:phase )?(?:(?P<second>{_SECOND})|{_FIRST})(?: phase)?(?![^\W\d_]|-)"
_SYMBOL = r"[xw][ _]?[12]?"
#: Each finds a mark. A fluid's own name, such as CF3I or α-pinene, must not pass for one.
_MARKS = [
    re.compile(rf"(?i)(?P<before>.+?)\^?(?P<mark>{_PRIMES})(?P<after>)"),
    re.compile(rf"(?i)(?P<before>{_SYMBOL})\^?(?P<mark>{_PRIMES})(?P<after>.+)"),
    re.compile(rf"(?i)(?P<before>{_SYMBOL})[ _^,(]*(?P<mark>{_SIGN})\)?(?P<after>.*)"),
    re.compile(rf"(?i)(?P<before>.+?)[ _^,(]+(?P<mark>{_SIGN})\)?(?P<after>)"),
    re.compile(rf"(?i)(?P<before>)(?P<mark>(?=.*phase){_SIGN})[ ,:]*(?P<after>.+)"),
]
_NAMED = words_for("liquids", "aqueous", "organic", "named")
_IN_WORDS = re.compile(rf"(?i)(?<![^\W_])(?:{_NAMED}|[^\s(),^_]+[- ]rich)(?: phase| layer)?(?!\w)")
_IN_FULL = re.compile(r"(?i)x_?1_(?:alpha|beta)")


class LiquidMark(NamedTuple):
    quantity: str
    mark: str  # as it is written; or "", if the name is the column's own
    rest: str  # the name without it


def liquid_mark(name: str) -> LiquidMark | None:
    """A liquid that is named in words counts as the first, until the table's other columns are seen.

    >>> [liquid_mark(name)[::2] for name in ("x_1^II", "w′(water)", "x1 (aqueous phase)")], liquid_mark("x(CF3I)")
    ([('x1_beta', 'x_1'), ('x1_alpha', 'w(water)'), ('x1_alpha', 'x1')], None)
    """
    for pattern in _MARKS:
        if found := pattern.fullmatch(name):
            is_second = bool(found.groupdict().get("two") or found.groupdict().get("second"))
            mark = "" if _IN_FULL.fullmatch(name) else found["mark"]
            return LiquidMark(TWO_LIQUIDS[is_second], mark, found["before"] + found["after"])
    if found := _IN_WORDS.search(name):
        rest = re.sub(r"\(\s*\)|,\s*(?=\))", "", name[: found.start()] + name[found.end() :])
        return LiquidMark(TWO_LIQUIDS[0], found[0].casefold(), rest.strip(" ,_^:"))
    return None
