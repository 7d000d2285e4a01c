"""An option as the user types it, after a flag or into a field of the page, as a Python value."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from workbench.errors import InputError
from workbench.readers.units import parse_amount

Value = TypeVar("Value")
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def meanings(texts: list[str], flag: str = "--column") -> dict[str, str]:
    """HEADER=MEANING settings."""
    found = {}
    for text in texts:
        header, equals, meaning = text.rpartition("=")
        if not equals:
            raise InputError(f'Cannot read {flag} {text!r}. Write it like "p_cell=P [bar]".')
        found[header] = meaning.strip()
    return found


def weights(texts: list[str], flag: str) -> dict[str, float]:
    """NAME=W settings, one to a flag, since a source's name may hold commas.

    >>> weights(["Vu, 2006=0"], "--weight")
    {'Vu, 2006': 0.0}
    """
    found: dict[str, float] = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        if not name.strip() or not re.fullmatch(NUMBER, number.strip()):
            raise InputError(f'Cannot read {flag} {text!r}. Write it like "Smith 1990=0.5".')
        if float(number) < 0:
            raise InputError(f"{flag} {text!r}: a weight cannot be negative. Give 0 to leave the rows out of the fit.")
        if found.setdefault(name.strip(), float(number)) != float(number):
            raise InputError(f"{flag} has two values for {name.strip()!r}. Give one.")
    return found


def temperature(text: str | None) -> float | None:
    return None if text is None else parse_amount(text, "T")


def pairs(texts: list[str] | None, flag: str, convert: Callable[[str], Value]) -> dict[str, Value] | None:
    """NAME=VALUE settings, given one to a flag or with commas between them."""
    found = {}
    for text in re.split(r",(?=[^=,]+=)", ",".join(texts)) if texts else ():
        try:
            name, value = text.split("=")
            found[name.strip()] = convert(value.strip())
        except ValueError:
            form = "NAME=LOW:HIGH" if convert is limits else "NAME=VALUE"
            raise InputError(f"Cannot read {flag} {text!r}. Write it as {form}.") from None
    return found or None


def limits(text: str) -> tuple[float | None, float | None]:
    """
    >>> limits("0:"), limits("-inf:0.2")
    ((0.0, None), (None, 0.2))
    """
    low, high = (float(end) if end.strip() and np.isfinite(float(end)) else None for end in text.split(":"))
    return low, high


def first_and_last(text: str, flag: str) -> tuple[int | None, int | None]:
    """
    >>> first_and_last("5:12", "--lines"), first_and_last("5:", "--lines")
    ((5, 12), (5, None))
    """
    if not (ends := re.fullmatch(r"\s*(\d{1,9})?\s*[:-]\s*(\d{1,9})?\s*", text)):
        raise InputError(f"Cannot read {flag} {text!r}. Give the first and the last line, as in 5:12.")
    return int(ends[1]) if ends[1] else None, int(ends[2]) if ends[2] else None


def places(texts: list[str] | None) -> list[str] | None:
    """
    >>> places(["a.csv:7,9", "12"])
    ['a.csv:7', 'a.csv:9', '12']
    """
    parts = (text.rpartition(":") for text in texts or ())
    return [file + colon + line for file, colon, lines in parts for line in lines.split(",")] or None


def whole_numbers(text: str | None, flag: str) -> list[int] | None:
    """
    >>> whole_numbers("2-4", "--degree"), whole_numbers("0,1,-2", "--powers")
    ([2, 3, 4], [0, 1, -2])
    """
    if text is None:
        return None
    if (span := re.fullmatch(r"(\d\d?)-(\d\d?)", text)) and int(span[1]) <= int(span[2]):
        return list(range(int(span[1]), int(span[2]) + 1))
    if not re.fullmatch(r"-?\d\d?(,\s*-?\d\d?)*", text):
        raise InputError(f"Cannot read {flag} {text!r}. Give whole numbers, as in 3, 2-6 or 0,1,-2.")
    return [int(number) for number in text.split(",")]


#: How a text is read, by the form that its flag's help shows. Any other text is passed on as it is.
READERS: dict[str, Callable[[Any, str], Any]] = {
    "T": lambda text, _: temperature(text),
    "N|N-M": whole_numbers,
    "N,N,...": whole_numbers,
    "NAME,...": lambda texts, _: [name.strip() for text in texts for name in text.split(",")],
    "NAME=VALUE": partial(pairs, convert=float),
    "NAME=LOW:HIGH": partial(pairs, convert=limits),
    "COLUMN=SIZE": partial(pairs, convert=str),
    "NAME=W": weights,
    "HEADER=MEANING": meanings,
    "FIRST:LAST": first_and_last,
    "[FILE:]LINE": lambda texts, _: places(texts),
}
