"""Small questions about rows: a column, their phases, a sample of them, and their places in the files."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.phases import SATURATED_LIQUID, SATURATED_VAPOUR
from workbench.quantities import AS_DENSITY, GAMMAS, MOLE_FRACTIONS, TWO_LIQUIDS, Array


def is_pure(fraction: ArrayLike) -> Array:
    """Whether each mole fraction is that of a pure fluid."""
    return np.equal(fraction, 0) | np.equal(fraction, 1)


def column_of(rows: pd.DataFrame, name: str) -> Array:
    """A column of numbers; all NaN where the table lacks it."""
    return rows[name].to_numpy() if name in rows else np.full(len(rows), np.nan)


def stated_as(name: str, rows: pd.DataFrame) -> str:
    """The column in which the table gave a property: for a density, that may be the volume or Z."""
    others = (other for other in AS_DENSITY if name == "density" and np.isfinite(column_of(rows, other)).all())
    return next(others, name)


def phases_of(rows: pd.DataFrame) -> Array:
    """Each row's phase; "" where none is stated."""
    return rows["phase"].fillna("").to_numpy(object) if "phase" in rows else np.full(len(rows), "", object)


def has_state(rows: pd.DataFrame) -> Array:
    """Whether each row's state is known without its density: by its P, or as saturated."""
    return np.isfinite(column_of(rows, "P")) | np.isin(phases_of(rows), (SATURATED_LIQUID, SATURATED_VAPOUR))


def evenly(n: int, most: int) -> Array:
    """The positions of at most `most` of n items, spread evenly."""
    return np.linspace(0, n - 1, min(n, most)).round().astype(int)


def places(rows: pd.DataFrame, most: int = 5) -> str:
    """Rows by file and line, for a message."""
    rows, parts = rows.drop_duplicates(["file", "line"]), []
    for file, part in rows.head(most).groupby("file", sort=False):
        word = "lines" if len(part) > 1 else "line"
        parts.append(f"{file}, {word} {', '.join(map(str, part['line']))}")
    return "; ".join(parts) + (f" and {len(rows) - most} more" if len(rows) > most else "")


def stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """The rows of several tables below each other. The column `measurement` stays the last."""
    if len(parts) == 1:
        return parts[0]
    rows = pd.concat(parts, ignore_index=True)
    return rows[[*rows.columns.drop("measurement"), "measurement"]]


def for_other_order(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of two fluids, with the second as fluid 1.

    >>> for_other_order({"T": 300, "x1_alpha": 0.25, "u(x1_alpha)": 0.01, "gamma2": 3})
    {'T': 300, 'x1_beta': 0.75, 'u(x1_beta)': 0.01, 'gamma1': 3}
    """
    twins = {one: other for pair in (TWO_LIQUIDS, GAMMAS) for one, other in (pair, pair[::-1])}
    twins |= {f"u({one})": f"u({other})" for one, other in twins.items()}
    return {twins.get(name, name): 1 - one if name in MOLE_FRACTIONS else one for name, one in columns.items()}
