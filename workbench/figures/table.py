"""A report's table as plain data."""

import math
import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

SHOWN_ROWS = 300
NUMBER = re.compile(r"[-+]?[\d.]+(?:e[-+]?\d+)?(?: ?%)?")


@dataclass
class Table:
    """`frame` goes to NAME.csv in full. People see `shown`, if there is one."""

    name: str
    caption: str
    frame: pd.DataFrame
    shown: pd.DataFrame | None = None

    @property
    def headers(self) -> list[str]:
        return list((self.frame if self.shown is None else self.shown).columns)

    @property
    def cells(self) -> list[list[str]]:
        frame = (self.frame if self.shown is None else self.shown).head(SHOWN_ROWS)
        return [[as_text(value) for value in row] for row in frame.itertuples(index=False)]

    @property
    def is_cut_short(self) -> bool:
        return len(self.frame if self.shown is None else self.shown) > SHOWN_ROWS and "The first " not in self.caption

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold only numbers, to be set flush right."""
        columns = zip(*self.cells, strict=True)
        return [all(not cell or NUMBER.fullmatch(cell) for cell in column) for column in columns]


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}" if math.isfinite(value) else ""
    return "" if value is None else str(value)


def rounded(value: float, digits: int = 3) -> str:
    """Significant digits, with no exponent for ordinary sizes.

    >>> rounded(0.012345), rounded(1234.5), rounded(4.0)
    ('0.0123', '1234', '4.00')
    """
    if not math.isfinite(value) or not 1e-5 <= abs(value) < 1e7:
        return as_text(float(f"{value:.{digits}g}"))
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def in_one_column(values: pd.Series, digits: int = 7) -> pd.Series:
    """With as many decimals each as any of them has, up to so many digits of the largest.

    >>> in_one_column(pd.Series([360.5, 357.27, math.nan])).tolist(), in_one_column(pd.Series([1 / 3, 2.0]), 3).tolist()
    (['360.50', '357.27', ''], ['0.33', '2.00'])
    """
    numbers = values.astype(float)
    largest = numbers.abs().max()
    if not 1e-4 <= largest < 1e9:
        return numbers.map(lambda value: as_text(float(f"{value:.{digits}g}")))
    most = max(digits - 1 - math.floor(math.log10(largest)), 0)
    decimals = next(
        n for n in range(most + 1) if n == most or not ((numbers.round(n) - numbers).abs() > 1e-10 * largest).any()
    )
    return numbers.map(lambda value: f"{round(value, decimals) + 0.0:.{decimals}f}" if math.isfinite(value) else "")
