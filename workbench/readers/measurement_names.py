"""Where a file names the measurement that its columns cannot tell: in a # line, a column or a title."""

import re
from dataclasses import replace

from workbench.errors import InputError
from workbench.quantities import quantities_of_pairs
from workbench.readers.block import Block
from workbench.readers.vocabulary import WORDS, any_of, whole_words, words_for

_ENTRIES = WORDS["measurements"]
_IN_CELLS = {
    name: re.compile("(?i)" + any_of([name.replace("_", " ") + "*", *entry.get("titles", ()), *entry.get("names", ())]))
    for name, entry in _ENTRIES.items()
}
_IN_TITLES = {name: whole_words(any_of(entry.get("titles", ()))) for name, entry in _ENTRIES.items()}
_OF_SOMETHING_ELSE = whole_words(words_for("text", "other_phases"))
NAMES = list(_ENTRIES)


def measurement_named(text: str) -> str | None:
    """
    >>> [measurement_named(text) for text in ("LLE", "Cloud points", "azeotropes", "static cell")]
    ['lle', 'lle', 'azeotrope', None]
    """
    text = re.sub("[–—]", "-", text.strip(" ."))
    known = next((name for name, pattern in _IN_CELLS.items() if pattern.fullmatch(text)), None)
    return known or (text if text in quantities_of_pairs() else None)


def measurement_in_title(text: str) -> str:
    """The one that it names; or "", if it names none or several. Three phases are liquid-liquid too."""
    text = re.sub("[–—+]", "-", text)
    found = [name for name, pattern in _IN_TITLES.items() if pattern.search(text)]
    if "vlle" in found and "lle" in found:
        found.remove("lle")
    return found[0] if len(found) == 1 and not _OF_SOMETHING_ELSE.search(text) else ""


def take_measurements(file: str, block: Block) -> tuple[Block, list[str]]:
    """The block without its column of measurements, and their names. Under that header, other text is a mere label."""
    for i in (i for i, header in enumerate(block.headers) if header.strip().casefold() == "measurement"):
        cells = [str(cell) for cell in block.cells(i)]
        names = {cell: measurement_named(cell) for cell in set(cells)}
        if block.number(i) in block.ignored or not any(names.values()):
            continue
        for cell, line in zip(cells, block.lines, strict=True):
            if cell and not names[cell]:
                raise InputError(
                    f'{file}, line {line}: "{cell[:40]}" is no measurement. Write one of {", ".join(NAMES)}.'
                )
        rows = [[*row[:i], "", *row[i + 1 :]] for row in block.rows]
        return replace(block, rows=rows), [names[cell] or "" for cell in cells]
    return block, []
