"""Cells to numbers: decimal marks, thousands separators, missing values and uncertainties inside a cell."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from workbench.errors import InputError
from workbench.quantities import Array
from workbench.readers.grid import Cell
from workbench.readers.units import is_unit, plain

_DIGITS = r"(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)(?:(?<=[.,]\d{3}) \d{1,3})?"
_EXPONENT = r"(?:[eEdD]([-+]?\d{1,3})|\s*[*x]\s*10\^?\(?([-+]?\d{1,3})\)?)?"
_NUMBER = re.compile(
    rf"(?:±|\+/?-)?\s*([-+]?)\s?({_DIGITS})(?:\s?\((\d+(?:[.,]\d+)?)\))?{_EXPONENT}\s*(%?)"
    rf"(?:\s*(?:±|\+/?-)\s*({_DIGITS}){_EXPONENT}\s*(%?))?",
    re.ASCII,
)
_MISSING = re.compile(r"(?i)-*|:?-+:?|={3,}|\.+|n/?a|n\.a\.|n\.?d\.?|nan|null|none|#n/a|undefined|\?")
_SIMPLE = re.compile(r"-?\d+(?:\.\d*)?(?:[eE][-+]?\d\d?)?", re.ASCII)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?(?: ?± ?[\d.,]+)?)(?: |(?=°))(°.+|[^\W\d].*)")
_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 80  # characters. No number is so long


class Numbers(NamedTuple):
    values: Array
    uncertainties: Array  # typed into the cells
    is_percent: Array


def _tidy(cell: str) -> str:
    return plain(cell).lstrip("'").strip('"= ')


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float):
        return cell == cell
    return bool(_SIMPLE.fullmatch(cell) or (len(cell) < _LONGEST and _NUMBER.fullmatch(_tidy(cell))))


def number_and_unit(cell: Cell) -> tuple[Cell, str]:
    """A cell without its unit, and that unit. Any other cell is left as it is.

    >>> number_and_unit("0.806 mPa·s"), number_and_unit("25°C"), number_and_unit("5.3Z3")
    (('0.806', 'mPa*s'), ('25', '°C'), ('5.3Z3', ''))
    """
    match = _WITH_UNIT.fullmatch(_tidy(cell)) if isinstance(cell, str) and len(cell) < _LONGEST else None
    if match and is_number(match[1]) and is_unit(match[2]):
        return match[1], match[2]
    return cell, ""


def is_amount(cell: Cell) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return is_number(cell) or bool(number_and_unit(cell)[1])


def is_missing(cell: Cell) -> bool:
    return cell != cell if isinstance(cell, float) else bool(_MISSING.fullmatch(_tidy(cell)))


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and (match := _number_in(cell)):
            has_exponent = bool(match[4] or match[5])
            for digits in filter(None, (match[2], match[7])):  # of the value, and of its uncertainty
                if mark := _certain_mark(digits, has_exponent):
                    return mark
    return None


def _number_in(cell: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(_tidy(cell)) or _NUMBER.fullmatch(str(number_and_unit(cell)[0]))


def _certain_mark(digits: str, has_exponent: bool) -> str | None:
    marks: list[str] = re.findall("[.,]", digits)
    if len(marks) > 1 and len(set(marks)) == 1:  # one that repeats separates thousands, as in 1,234,567
        other = _OTHER_MARK[marks[0]]
        return other if _GROUPED[other].fullmatch(digits) else None
    if not marks or (_AMBIGUOUS.fullmatch(digits) and not has_exponent):
        return None
    return marks[-1]


def presumed_mark(cells: Sequence[Cell], separator: str, place: Callable[[int], str]) -> str:
    """The decimal mark of a column where nothing in the file tells 1,544 from 1544."""
    texts = [_tidy(cell).lstrip("-") if isinstance(cell, str) else "" for cell in cells]
    row = next((row for row, text in enumerate(texts) if _AMBIGUOUS.match(text)), None)
    if row is None:
        return "."
    mark = "," if "," in texts[row] else "."
    beside_hundreds = any(re.fullmatch(r"\d{2,3}", text) for text in texts)
    if (mark == "," and separator != ";") or (beside_hundreds and separator == ";"):
        raise InputError(
            f'{place(row)}: "{cells[row]}" may have a decimal mark or a thousands separator. '
            "Say which with --decimal point or --decimal comma."
        )
    return mark


def _float(digits: str, mark: str) -> float:
    other = _OTHER_MARK[mark]
    if _GROUPED[mark].fullmatch(digits):
        digits = digits.replace(other, "")
    elif other in digits:
        raise ValueError(other)
    return float(re.sub("[ '’]", "", digits).replace(",", "."))


def read(cells: Sequence[Cell], mark: str, place: Callable[[int], str]) -> Numbers:
    """One column's numbers, NaN where a cell is empty or a dash.

    >>> numbers = read(["−65.40(25)", "—", "1,204.5 ± 0.3"], ".", str)
    >>> numbers.values.tolist(), numbers.uncertainties.tolist()
    ([-65.4, nan, 1204.5], [0.25, nan, 0.3])
    """
    numbers = Numbers(np.full(len(cells), np.nan), np.full(len(cells), np.nan), np.zeros(len(cells), bool))
    if mark == "." and not any(isinstance(cell, str) and "_" in cell for cell in cells):
        with suppress(ValueError):
            if not np.isinf(values := np.array(cells, float)).any():
                return numbers._replace(values=values)
    for row, cell in enumerate(cells):
        if is_missing(cell):
            continue
        try:
            parsed = (cell, np.nan, False) if isinstance(cell, float) else _parse(cell, mark)
            if np.isinf(parsed[0]):
                raise ValueError(cell)
        except (ValueError, OverflowError):
            other = is_number(cell) and decimal_mark([cell]) not in (None, mark)
            cure = (
                f'The other cells have "{mark}" as their decimal mark.' if other else "Correct it, or empty the cell."
            )
            raise InputError(f'{place(row)}: "{str(cell)[:60]}" is not a number. {cure}') from None
        numbers.values[row], numbers.uncertainties[row], numbers.is_percent[row] = parsed
    return numbers


def read_one(cell: Cell, mark: str, place: str) -> float:
    return float(read([cell], mark, lambda _: place).values[0])


def read_uncertainties(cells: Sequence[Cell], mark: str) -> tuple[Numbers, list[int]]:
    """A column of uncertainties, and the rows whose cells are not one plain number. Those are NaN.

    >>> numbers, unusable = read_uncertainties(["±0.02", "0-1%", "0+-2", ""], ".")
    >>> numbers.values.tolist(), unusable
    ([0.02, nan, nan, nan], [1, 2])
    """
    with suppress(InputError):
        numbers = read(cells, mark, str)
        if np.isnan(numbers.uncertainties).all():
            return numbers, []
    unusable = {cell for cell in set(cells) if not is_missing(cell) and not _is_one_size(cell, mark)}
    numbers = read(["" if cell in unusable else cell for cell in cells], mark, str)
    return numbers, [row for row, cell in enumerate(cells) if cell in unusable]


def _is_one_size(cell: Cell, mark: str) -> bool:
    try:
        numbers = read([cell], mark, str)
    except InputError:
        return False
    return not numbers.uncertainties[0] >= abs(numbers.values[0])  # "0+-2" is no uncertainty of 0


def _parse(cell: str, mark: str) -> tuple[float, float, bool]:
    if len(cell) >= _LONGEST or not (match := _NUMBER.fullmatch(_tidy(cell))):
        raise ValueError(cell)
    sign, digits, concise, e, ten, percent, spread, spread_e, spread_ten, spread_percent = match.groups()
    if e and "e" in cell.casefold():  # a mantissa has no thousands, so its mark is a decimal one
        mark = "," if "," in digits else "."
    if spread_ten and not (e or ten):  # in "1.2 ± 0.1 × 10⁻⁵" the power may belong to both numbers or to one
        raise ValueError(cell)
    scale = 10.0 ** int(e or ten or 0)
    value, uncertainty = (-1 if sign == "-" else 1) * _float(digits, mark) * scale, np.nan
    if concise:
        decimals = 0 if mark in concise else len(digits.replace(" ", "").partition(mark)[2])
        uncertainty = _float(concise, mark) * scale / 10**decimals
    elif spread:
        uncertainty = _float(spread, mark) * 10.0 ** int(spread_e or spread_ten or 0)
        uncertainty *= abs(value) / 100 if spread_percent and not percent else 1
    return value, uncertainty, bool(percent)
