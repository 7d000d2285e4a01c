"""The states of vapour-liquid equilibrium rows: bubble points, and dew points."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, is_pure, places
from workbench.errors import InputError
from workbench.quantities import Array
from workbench.readers.faults import Fault, keep, leave_out, refuse_other_scales, renamed_column, temperature_faults
from workbench.readers.layout.advice import for_unused
from workbench.readers.reading import ConvertedTable
from workbench.results import Notice


def with_dew_points(rows: pd.DataFrame, is_stated: Array) -> pd.DataFrame:
    """Mark the dew points: rows stated to be, or all in a table with y1 alone. Elsewhere a missing x1 is a gap."""
    if "x1" not in rows:
        rows = rows.assign(x1=np.nan)
    y1 = column_of(rows, "y1")
    is_dew = (is_stated | rows["x1"].isna().all()) & np.isfinite(y1)
    return rows.assign(x1=rows["x1"].mask(is_dew & is_pure(y1), y1), is_dew=is_dew)


def equilibrium_states(rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    """The rows that have T, P and x1; and the dew points, whose x1 is NaN."""
    name, units, unused, warnings = table.name, table.units, table.unused, table.warnings
    if "P" not in rows and "vapour_pressure" in rows:
        rows = renamed_column(rows, units, "vapour_pressure", "P")
    if "P" not in rows:
        hint = for_unused(unused, ["P"])
        raise InputError(f'{name} has no pressure. Add a column "P [MPa]", or give --P for a constant one.{hint}')
    complete = rows["P"].notna() & (rows["x1"].notna() | rows["is_dew"])
    rows = rows.drop(columns="is_dew")
    if not complete.all():
        message = f"Left out, for want of P or x1: {places(rows[~complete])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, complete, name)
    refuse_other_scales(rows)
    faults = [*temperature_faults(rows), Fault(rows["P"] <= 0, "an equilibrium pressure must be positive")]
    return leave_out(rows, faults, warnings)
