"""Which rows of a file hold one quantity of a binary liquid, and their states."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, places
from workbench.errors import InputError
from workbench.fluids import constant_of, resolve_as_liquid
from workbench.measurements.bubble_points import are_bubble_points
from workbench.quantities import AS_DENSITY, OF_LIQUID_MIXTURES, PROPERTIES, QUANTITIES, Array
from workbench.readers.faults import (
    Fault,
    keep,
    leave_out,
    refuse_other_scales,
    require_temperatures,
    temperature_faults,
)
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import COMPOSITION
from workbench.results import Notice


def claimed(quantity: str, table: ConvertedTable) -> Array | bool:
    """The tables that have the quantity, unless it stands beside something else that they are mainly of."""
    rows = table.rows
    if "x1" not in rows and (quantity not in rows or any(name in rows for name in ("y1", *PROPERTIES))):
        return False
    is_own = np.zeros(len(rows), bool)
    has_value, has_y, has_P = (np.isfinite(column_of(rows, name)) for name in (quantity, "y1", "P"))
    for number in (number for number, block in enumerate(table.blocks) if block.position(quantity) is not None):
        in_block = table.block_numbers == number
        with_values = in_block & has_value
        if are_bubble_points(rows[with_values if with_values.any() else in_block], table):
            continue
        # The points of a joint fit are one table, in which the equilibrium has rows of its own.
        are_apart = with_values.any() and has_P[in_block].any() and not has_P[with_values].any()
        has_equilibrium = has_y[in_block].any() or are_apart
        is_own |= (with_values & ~has_y) if has_equilibrium else in_block
    return is_own


def liquid_states(quantity: str, table: ConvertedTable) -> pd.DataFrame:
    """The rows that have T, x1 and the quantity, which is brought to a molar basis. P may be left out."""
    rows, symbol = table.rows, QUANTITIES[quantity].symbol
    require_temperatures(rows, table)
    if "x3" in rows or "z3" in rows:
        raise InputError(f"{table.name} has {symbol} of three or more fluids. Only that of two can be used.")
    if "x1" not in rows:
        hint = table.hint_for(COMPOSITION)
        raise InputError(f'{table.name} has {symbol} but no composition. Add a column "x1".{hint}')
    complete = rows["x1"].notna() & np.isfinite(column_of(rows, quantity))
    if not complete.all():
        message = f"Left out, for want of x1 or {symbol}: {places(rows[~complete])}."
        table.warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, complete, table.name)
    refuse_other_scales(rows)
    pressures = pd.Series(column_of(rows, "P"))
    rows = leave_out(rows, [*temperature_faults(rows), Fault(pressures <= 0, "P is not positive")], table.warnings)
    foreign = [name for name in (*PROPERTIES, *AS_DENSITY) if name not in OF_LIQUID_MIXTURES]  # which --property takes
    if others := [name for name in foreign if name in rows and rows[name].notna().any()]:
        message = f"{table.name}: the rows are read as {symbol}, so their {' and '.join(others)} is not used."
        table.warnings.append(Notice(code="unused-columns", message=message))
    unused = [column for name in ("y1", *foreign) for column in (name, f"u({name})")]
    return _per_mole(quantity, rows.drop(columns=unused, errors="ignore"), table)


def _per_mole(quantity: str, rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    if not table.units[quantity].per_mass:
        if table.units[quantity].scale < 0:  # the header has a minus sign, which the figures should not
            table.units[quantity] = QUANTITIES[quantity].unit()
        return rows
    if len(table.fluids) != 2:
        raise InputError(f"{table.name} has {quantity} per mass. Name the two fluids with --fluids A,B.")
    M1, M2 = (constant_of(resolve_as_liquid(fluid, table.constants), "M") for fluid in table.fluids)
    factor = (rows["x1"] * M1 + (1 - rows["x1"]) * M2) ** -QUANTITIES[quantity].mass_power
    table.units[quantity] = QUANTITIES[quantity].unit()
    return rows.assign(**{name: rows[name] * factor for name in (quantity, f"u({quantity})") if name in rows})
