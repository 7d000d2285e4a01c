"""The usable rows of a table of a pair's states."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, places
from workbench.errors import InputError
from workbench.quantities import AS_DENSITY, PROPERTIES
from workbench.readers.faults import (
    Fault,
    keep,
    leave_out,
    refuse_other_scales,
    renamed_column,
    require_temperatures,
    temperature_faults,
)
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import COMPOSITION
from workbench.results import Notice


def complete_rows(
    table: ConvertedTable, title: str, all_of: Sequence[str] = (), any_of: Sequence[str] = ()
) -> pd.DataFrame:
    """Those with T and these columns, without any other phase's or property's. They always have a column x1."""
    rows = table.rows
    require_temperatures(rows, table)
    if "x3" in rows or "z3" in rows:
        raise InputError(f"{table.name} has {title} of three or more fluids. Only those of two can be used.")
    if "P" not in rows and "vapour_pressure" in rows:
        rows = renamed_column(rows, table.units, "vapour_pressure", "P")

    is_complete = pd.Series(True, rows.index)
    for names in [*([name] for name in all_of), *([any_of] if any_of else [])]:
        has_one = rows.reindex(columns=names).notna().any(axis=1)
        if not has_one.any():
            header, hint = ("P [MPa]", "P") if names == ["P"] else (names[0], COMPOSITION)
            raise InputError(f'{table.name} holds {title}, which need a column "{header}".{table.hint_for(hint)}')
        is_complete &= has_one
    if not is_complete.all():
        message = f"Left out, for want of {' or '.join([*all_of, *any_of])}: {places(rows[~is_complete])}."
        table.warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, is_complete, table.name)
    refuse_other_scales(rows)
    no_pressure = Fault(pd.Series(column_of(rows, "P")) <= 0, "P is not positive")
    rows = leave_out(rows, [*temperature_faults(rows), no_pressure], table.warnings)

    if others := [name for name in (*PROPERTIES, *AS_DENSITY) if name in rows and rows[name].notna().any()]:
        message = f"{table.name}: the rows are read as {title}, so their {' and '.join(others)} is not used."
        table.warnings.append(Notice(code="unused-columns", message=message))
    rows = without(rows, *PROPERTIES, *AS_DENSITY)
    return rows if "x1" in rows else rows.assign(x1=np.nan)


def without(rows: pd.DataFrame, *names: str) -> pd.DataFrame:
    return rows.drop(columns=[column for name in names for column in (name, f"u({name})")], errors="ignore")
