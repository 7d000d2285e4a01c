"""The states of vapour-liquid equilibrium rows: bubble points, and dew points."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, is_pure, places
from workbench.errors import InputError
from workbench.measurements.bubble_points import are_bubble_points
from workbench.measurements.measurement import Inference
from workbench.quantities import Array
from workbench.readers.faults import Fault, keep, leave_out, refuse_other_scales, renamed_column, temperature_faults
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import ANY_PROPERTY, COMPOSITION, LABEL, UnreadColumn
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
    name, units, warnings = table.name, table.units, table.warnings
    if "P" not in rows and "vapour_pressure" in rows:
        rows = renamed_column(rows, units, "vapour_pressure", "P")
    if "P" not in rows:
        hint = table.hint_for("P")
        is_isotherm = rows["T"].nunique() == 1 and rows["x1"].nunique() > 2 and "x3" not in rows
        cure = ": at one T, it changes with the composition" if is_isotherm else ", or give --P for a constant one"
        if table.unread and not hint and not {"y1", "x3"} & set(rows):
            hint = (
                f' If the table is of "{table.unread[0].name}", that is no quantity that can be fitted. In place '
                "of a difference such as Δη, give the property itself."
            )
        elif not is_isotherm and not {"y1", "x3"} & set(rows):
            hint += ' If the rows are cloud points, add a line "# measurement: lle".'
        raise InputError(f'{name} has no pressure. Add a column "P [MPa]"{cure}.{hint}')
    complete = rows["P"].notna() & (rows["x1"].notna() | rows["is_dew"])
    rows = rows.drop(columns="is_dew")
    if not complete.all():
        message = f"Left out, for want of P or x1: {places(rows[~complete])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, complete, name)
    refuse_other_scales(rows)
    faults = [*temperature_faults(rows), Fault(rows["P"] <= 0, "an equilibrium pressure must be positive")]
    return leave_out(rows, faults, warnings)


def inferences(unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable) -> Iterator[Inference]:
    """With one composition, only the lack of other columns says that it is the liquid's or the vapour's."""
    block = unread.block
    if {"x1", "y1"} <= set(rows) and block.position("x1") is not None and block.position("y1") is not None:
        if unread.is_group and unread.varies and block.columns[unread.position]:
            yield Inference({LABEL}, "all rows would be taken as vapour-liquid equilibria")
        return
    if table.is_dew[table.rows["line"].isin(block.lines)].any():  # the table says which rows are dew points
        return

    absent = {LABEL} if unread.column else {LABEL, COMPOSITION}  # a feed's composition changes nothing
    if block.position("x1") is None and "y1" in rows:
        yield Inference(absent, "the rows would be taken as dew points")
        return
    if "x3" in rows or not are_bubble_points(rows, table):
        absent |= ANY_PROPERTY
    elif unread.unit_text or block.position("vapour_pressure") is not None:
        absent |= {"T", "P", "vapour_pressure"}  # those of the other kind of point
    yield Inference(absent, "the rows would be taken as bubble points")
