"""The words in `vocabulary.toml`, as regular expressions. The head of that file says how an entry is matched."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

WORDS: dict[str, Any] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))

_BETWEEN_WORDS = "[ _^,-]{0,2}"


def any_of(entries: Iterable[str]) -> str:
    """A pattern for these entries, to be matched without regard to case. The longest is tried first.

    >>> bool(re.fullmatch(any_of(["vapour pressure"]), "Vap. Press.", re.IGNORECASE))
    True
    """
    phrases = [_phrase(entry.split()) for entry in sorted(entries, key=len, reverse=True)]
    return f"(?:{'|'.join(phrases) or '(?!)'})"


def _phrase(words: list[str]) -> str:
    pattern, has_begun = "", False
    for word in words:
        own = _word(word.removesuffix("?"))
        if word.endswith("?"):
            pattern += f"(?:{_BETWEEN_WORDS}{own})?" if has_begun else f"(?:{own}{_BETWEEN_WORDS})?"
        else:
            pattern += _BETWEEN_WORDS + own if has_begun else own
            has_begun = True
    return pattern


def _word(word: str) -> str:
    stem = word.removesuffix("*")
    in_full = re.sub("[A-Z]+", lambda capitals: f"(?-i:{capitals[0]})", re.escape(stem))
    if word.endswith("*"):
        in_full += r"\w*"
    if spellings := WORDS["spellings"].get(stem):
        longest_first = sorted([in_full, *map(re.escape, spellings)], key=len, reverse=True)
        return rf"(?:{'|'.join(longest_first)})\.?"
    return in_full


def words_for(section: str, *lists: str) -> str:
    """A pattern for the entries of some lists of one section."""
    return any_of(entry for name in lists for entry in WORDS[section][name])


def whole_words(pattern: str) -> re.Pattern[str]:
    """A pattern to search for in a text, with no Latin letter on either side of it."""
    return re.compile(rf"(?i)(?<![a-z]){pattern}(?![a-z])")


def usual_units(quantity: str) -> list[str]:
    return list(WORDS["quantities"].get(quantity, {}).get("units", ()))
