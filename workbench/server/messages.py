"""Errors and warnings as the page shows them: in its own words, at the field or the cell that they concern."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from workbench.flags import flags_in, with_labels
from workbench.server.fields import labels_by_flag

_COMMANDS = {
    "`workbench compare`": "“Compare models with the table”",
    "`workbench list models`": "“Models”",
    "`workbench list datasets`": "“Add a dataset”",
}


class Place(NamedTuple):
    file: str
    line: int
    header: str  # of the column, if the message names one
    message: str


def in_pages_words(message: str) -> str:
    """
    >>> print(in_pages_words('Give --column "p=P [bar]", or --fluids A,B.'))
    Give “Meaning” = "P [bar]" for the column "p", or “Fluids” = A,B.
    """
    for command, words in _COMMANDS.items():
        message = message.replace(command, words)
    reworded = with_labels(message, labels_by_flag())
    if "--column" not in message:
        return reworded
    return re.sub(r'(?<!\S)"([^"]+)=([^"=]+)"', r'"\2" for the column "\1"', reworded.replace('"=ignore"', '"ignore"'))


def field_to_mend(message: str, shown: Collection[str]) -> str:
    """The flag of the first of the `shown` fields that an error names. A column that could be mended comes first."""
    flags = sorted(flags_in(message), key=lambda flag: flag != "--column")
    return next((flag for flag in flags if flag in shown), "")


def places_in(message: str, files: Collection[str]) -> Iterator[Place]:
    """
    >>> [place[:3] for place in places_in('a.csv, line 2, column P [bar]: "abc" is not a number.', ["a.csv"])]
    [('a.csv', 2, 'P [bar]')]
    """
    for file in files:
        pattern = rf"(?<![\w.-]){re.escape(file)}, lines? (\d+(?:, \d+\b)*)(?:, column ([^:]+):)?"
        for match in re.finditer(pattern, message):
            for line in match[1].split(", "):
                yield Place(file, int(line), match[2] or "", message)
