"""The quantities that a name or symbol may mean."""

import re
from functools import lru_cache

from workbench.quantities import MOLE_FRACTIONS, QUANTITIES, quantities_of_pairs
from workbench.readers.vocabulary import WORDS, any_of

_ENTRIES = WORDS["quantities"]
_QUALIFIERS = rf"(?:{any_of(WORDS['qualifiers'])}[ _]?)*"

#: By quantity, a pattern for what a title may call it.
NAMES = {
    quantity: f"{_QUALIFIERS}{any_of(entry['names'])}|{any_of(entry.get('symbols', ()))}"
    for quantity, entry in _ENTRIES.items()
}
_IN_HEADERS = {
    quantity: re.compile(f"(?i){NAMES[quantity]}|{any_of([*entry.get('letters', ()), *entry.get('vague', ())])}")
    for quantity, entry in _ENTRIES.items()
}
_EXACT = {symbol: quantity for quantity, entry in _ENTRIES.items() for symbol in entry.get("exact", ())}
#: Symbols that mean a quantity only with its unit.
VAGUE = re.compile("(?i)" + any_of(symbol for entry in _ENTRIES.values() for symbol in entry.get("vague", ())))
LABELS = {label: re.compile("(?i)" + any_of(names)) for label, names in WORDS["labels"].items()}


@lru_cache(maxsize=4096)
def quantities_named(name: str) -> tuple[str, ...]:
    """The quantities that a name may mean. It may be in words, a symbol, or both.

    >>> quantities_named("Temperature T"), quantities_named("pv saturation pressure"), quantities_named("γ")
    (('T',), ('vapour_pressure',), ('heat_capacity_ratio', 'surface_tension'))
    """
    if found := _meanings(name) or _meanings(re.sub(r"(?i)^(.{4,}?),? +(?:[tpkbλμηρ]|c_?p|rho)$", r"\1", name)):
        return found
    words = name.replace(",", " ").split()
    for symbol, rest in ((words[:1], words[1:]), (words[-1:], words[:-1])):
        if both := tuple(one for one in _meanings(" ".join(rest)) if one in _meanings(" ".join(symbol))):
            return both
    return ()


def _meanings(name: str) -> tuple[str, ...]:
    spelt = re.sub(r"(?i)^delta[ _]?", "Δ", name).replace("′", "'")
    if spelt in _EXACT:
        return (_EXACT[spelt],)
    found = tuple(quantity for quantity, pattern in _IN_HEADERS.items() if pattern.fullmatch(spelt))
    # A quantity of a pair needs no entry in the vocabulary to be known by its own name and symbol.
    own = (one for one in quantities_of_pairs() if one not in MOLE_FRACTIONS)
    return found or tuple(one for one in own if name in (one, QUANTITIES[one].symbol))


def words_in_common(text: str, quantity: str) -> int:
    """The most words that a text shares with one of a quantity's names.

    >>> words_in_common("heat of the sample", "cp"), words_in_common("heat of the sample", "entropy")
    (1, 0)
    """
    words = set(re.findall(r"[^\W\d_]{4,}", text.casefold())) - set(WORDS["qualifiers"])
    return max(
        len(words & set(name.replace("?", "").split())) for name in _ENTRIES.get(quantity, {}).get("names", [""])
    )
