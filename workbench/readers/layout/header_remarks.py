"""Headers that hold a remark beside their name and unit, like "lambda (lab A) (W/m/K)"."""

import re

from workbench.readers.headers import parse_header
from workbench.readers.headers.column import Column
from workbench.readers.headers.unit_texts import BRACKETED
from workbench.readers.layout.lines import CALCULATED
from workbench.readers.units import is_unit, plain, take_power_of_ten
from workbench.readers.vocabulary import words_for

_UNBRACKETED = re.compile(r",[^,(\[]+|(?<=[)\]])[^()\[\]]+$")
# A remark of the first kind may change what the numbers are worth, and one of the second what they are values of.
_ON_SCALE = re.compile(
    r"(?i)gauge|guage|gage|\bü|изб|ゲージ|over|above|\beff|vac|\brel|reduc|norm|ratio|scal"
    r"|times|thousand|hundred|milli|micro|kilo|mega"
    r"|\b(?:log\w*|lg|ln|per|inv\w*|neg\w*|minus|[xe] ?-?\d+)\b|[%/*^]|mass|weight|\bwt|\bmol"
)
_NOT_MEASURED = re.compile(r"(?i)fit|theor|\best|\bcorr|\bsim|smooth|eos|refprop|coolprop|\bref")
#: Words that make a column something else than its name or unit suggests.
MISLEADING = re.compile(rf"(?i)(?<![a-z]){words_for('unread', 'misleading')}(?![a-z])|[δσ±]")


def without_remark(header: str, column: Column) -> tuple[Column, str] | None:
    """The column that a faulty header is without one remark, and that remark. None if it may bear on the unit.

    >>> header = "lambda (lab A) (W/m/K)"
    >>> column, remark = without_remark(header, parse_header(header))
    >>> column.unit_text, remark
    ('W/m/K', 'lab A')
    """
    text = plain(header)
    for match in [*BRACKETED.finditer(text), *_UNBRACKETED.finditer(text)]:
        remark = match[0].strip("()[], ")
        rest = parse_header(f"{text[: match.start()]} {text[match.end() :]}")
        if rest and rest.unit and rest.uncertainty == column.uncertainty and not _bears_on_unit(remark):
            return rest, remark
    return None


def _bears_on_unit(remark: str) -> bool:
    if _ON_SCALE.search(remark) or not re.search(r"[^\W\d]", remark) or take_power_of_ten(remark)[1] != 1:
        return True
    return remark.casefold() == "g" or is_unit(remark)


def is_harmless(remark: str) -> bool:
    """Whether a remark leaves a column the measured value that its name says."""
    return not any(words.search(remark) for words in (CALCULATED, _NOT_MEASURED, MISLEADING))
