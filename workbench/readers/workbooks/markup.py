"""What xlsx and ods have in common: XML in a zip archive, and text with superscripts and subscripts."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

Position = Literal["baseline", "superscript", "subscript"]
Run = tuple[str, Position]  # a stretch of text in one style

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


def elements(archive: ZipFile, part: str) -> Iterator[Element]:
    """Each element of a part as it ends, the root last. Clear those that are done with, to save memory."""
    import defusedxml.ElementTree

    # Entities are declared before the root. So the careful parser need read no further, and the fast one does the rest.
    with archive.open(part) as file:
        next(defusedxml.ElementTree.iterparse(file, events=["start"]))
    with archive.open(part) as file:
        for _, element in ElementTree.iterparse(file):
            yield element


def root_of(archive: ZipFile, part: str) -> Element:
    *_, root = elements(archive, part)
    return root


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def joined(runs: Iterable[Run]) -> str:
    """Formatted text as plain text, in which no raised or lowered digit can pass for part of a number.

    >>> joined([("η×10", "baseline"), ("6", "superscript")]), joined([("x", "baseline"), ("1", "subscript")])
    ('η×10⁶', 'x1')
    """
    text = ""
    for part, position in runs:
        if position == "superscript":
            part = part.translate(_RAISED)
            part = "°" if part == "o" and not text[-1:].isalpha() else part  # a home-made degree sign
        elif position == "subscript" and re.fullmatch(r"\W*\d+", text):
            part = f"_{part}"  # after a decimal mark it is an uncertain digit, but here it would multiply by ten
        text += part
    return re.sub(r"(?<![\w⁻])⁰(?=[CF]\b)", "°", text).strip()
