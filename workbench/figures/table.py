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
