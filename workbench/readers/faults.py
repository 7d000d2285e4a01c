"""Rows that cannot be used. A few are left out with a warning; where there are many, the table is refused."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import places
from workbench.errors import InputError
from workbench.quantities import ATM, Unit
from workbench.readers.reading import ConvertedTable
from workbench.results import Notice

# The lowest values that T and P can have on the scales that they may be mistaken for: °F, and gauge pressure.
_LOWEST_ON_OTHER_SCALE = {"T": -459.67, "P": -ATM, "vapour_pressure": -ATM}


class Fault(NamedTuple):
    """Rows that cannot be used, and why."""

    rows: pd.Series
    problem: str
    cure: str = "Correct it, or check its unit"
    column: str = ""


def require_temperatures(rows: pd.DataFrame, table: ConvertedTable) -> None:
    if "T" not in rows:
        hint = table.hint_for("T")
        cure = 'Add a column "T [K]", or give --T for a constant one.'
        if {"x1", "y1"} <= set(rows) and "P" not in rows and "x3" not in rows:
            cure = 'Add a column "T [K]"; or, for x and y of an isobar, give --P, and T is calculated.'
        raise InputError(f"{table.name} has no temperature. {cure}{hint}")


def temperature_faults(rows: pd.DataFrame) -> list[Fault]:
    return [
        Fault(rows["T"].isna(), "the temperature is missing", "Fill it in, or delete the row"),
        Fault(rows["T"] <= 0, "T in K is not positive", column="T"),
    ]


def refuse_other_scales(rows: pd.DataFrame) -> None:
    """Negative values that continue the others are no strays: the whole column may be in °C, or gauge pressures."""
    for quantity, lowest in _LOWEST_ON_OTHER_SCALE.items():
        if quantity in rows:
            values = rows[quantity]
            positive = values[values > 0]
            is_near = positive.min() - values <= positive.max() - positive.min()
            other = "in °C or °F" if quantity == "T" else "a gauge pressure"
            problem = f"{quantity} is not positive, so the whole column may be {other}. Check the value and unit"
            refuse(rows, (values < 0) & (values > lowest) & is_near, problem, quantity)


def is_too_many(unusable: int, total: int) -> bool:
    """Where half are unusable, the fault is the table's, and the other half cannot be trusted."""
    return 2 * unusable >= total


def leave_out(rows: pd.DataFrame, faults: list[Fault], warnings: list[Notice]) -> pd.DataFrame:
    """The usable rows. Each other row is named once, for its first fault."""
    unusable = np.any([fault.rows for fault in faults], axis=0)
    if is_too_many(unusable.sum(), len(rows)):
        worst = max(faults, key=lambda fault: fault.rows.sum())
        refuse(rows, worst.rows, f"{worst.problem}. {worst.cure}", worst.column)
    named = pd.Series(False, rows.index)
    for fault in faults:
        if (new := fault.rows & ~named).any():
            message = f"Left out, since {fault.problem}: {places(rows[new])}."
            warnings.append(Notice(code="incomplete-rows", message=message))
        named |= fault.rows
    return rows[~unusable].reset_index(drop=True)


def keep(rows: pd.DataFrame, complete: pd.Series, name: str) -> pd.DataFrame:
    if not complete.any():
        raise InputError(f"{name} has no complete row. Fill in its values.")
    return rows[complete].reset_index(drop=True)


def renamed_column(rows: pd.DataFrame, units: dict[str, Unit], old: str, new: str) -> pd.DataFrame:
    units[new] = units.pop(old)
    return rows.rename(columns={old: new, f"u({old})": f"u({new})"})


def refuse(rows: pd.DataFrame, bad: pd.Series, problem: str, column: str = "") -> None:
    if bad.any():
        place = f"{places(rows[bad])}, column {column}" if column else places(rows[bad])
        raise InputError(f"{place}: {problem}.")
