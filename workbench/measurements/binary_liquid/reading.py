"""Which rows of a file hold one quantity of a binary liquid, and their states."""

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import ISOTHERM_WIDTH
from workbench.data.rows import column_of, places
from workbench.errors import InputError
from workbench.fluids import constant_of, resolve
from workbench.predictors.saturation import known_saturation
from workbench.quantities import AS_DENSITY, ATM, PROPERTIES, QUANTITIES, Array
from workbench.readers.faults import (
    Fault,
    keep,
    leave_out,
    refuse_other_scales,
    require_temperatures,
    temperature_faults,
)
from workbench.readers.layout.advice import for_unused
from workbench.readers.reading import ConvertedTable
from workbench.results import Notice

_BAROMETER = (0.8 * ATM, 1.06 * ATM)  # Pa: what a laboratory's barometer reads
_DRIFT = 0.03  # of P: how far its readings differ within one table
_COMPRESSED = 3.0  # times the sum of the vapour pressures: no liquid boils at such a P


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
        if _are_bubble_points(rows[with_values if with_values.any() else in_block], table):
            continue
        # The points of a joint fit are one table, in which the equilibrium has rows of its own.
        are_apart = with_values.any() and has_P[in_block].any() and not has_P[with_values].any()
        has_equilibrium = has_y[in_block].any() or are_apart
        is_own |= (with_values & ~has_y) if has_equilibrium else in_block
    return is_own


def _are_bubble_points(rows: pd.DataFrame, table: ConvertedTable) -> bool:
    """Whether P, or T at a given P, changes from row to row with x1. It is then a result, and not a condition."""
    states = rows.reindex(columns=["T", "P", "x1"]).dropna()
    changes = states.nunique() > len(states) / 2
    if len(states) < 3 or not changes["x1"]:
        return False
    T, P = states["T"].to_numpy(), states["P"].to_numpy()
    is_barometer = _BAROMETER[0] < P.min() and P.max() < min(_BAROMETER[1], (1 + _DRIFT) * P.min())
    if not ((changes["P"] and not is_barometer) or (changes["T"] and np.ptp(T) > ISOTHERM_WIDTH)):
        return False
    try:
        boiling = [known_saturation(resolve(fluid, table.constants), {"T": T}) for fluid in table.fluids]
    except InputError:
        return True
    return not (len(boiling) == 2 and (_COMPRESSED * sum(boiling) < P).all())


def liquid_states(quantity: str, table: ConvertedTable) -> pd.DataFrame:
    """The rows that have T, x1 and the quantity, which is brought to a molar basis. P may be left out."""
    rows, symbol = table.rows, QUANTITIES[quantity].symbol
    require_temperatures(rows, table)
    if "x3" in rows or "z3" in rows:
        raise InputError(f"{table.name} has {symbol} of three or more fluids. Only that of two can be used.")
    if "x1" not in rows:
        hint = for_unused(table.unused, ["x1"])
        raise InputError(f'{table.name} has {symbol} but no composition. Add a column "x1".{hint}')
    complete = rows["x1"].notna() & np.isfinite(column_of(rows, quantity))
    if not complete.all():
        message = f"Left out, for want of x1 or {symbol}: {places(rows[~complete])}."
        table.warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, complete, table.name)
    refuse_other_scales(rows)
    pressures = pd.Series(column_of(rows, "P"))
    rows = leave_out(rows, [*temperature_faults(rows), Fault(pressures <= 0, "P is not positive")], table.warnings)
    if others := [name for name in (*PROPERTIES, *AS_DENSITY) if name in rows and rows[name].notna().any()]:
        message = f"{table.name}: the rows are read as {symbol}, so their {' and '.join(others)} is not used."
        table.warnings.append(Notice(code="unused-columns", message=message))
    unused = [column for name in ("y1", *PROPERTIES, *AS_DENSITY) for column in (name, f"u({name})")]
    return _per_mole(quantity, rows.drop(columns=unused, errors="ignore"), table)


def _per_mole(quantity: str, rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    if not table.units[quantity].per_mass:
        if table.units[quantity].scale < 0:  # the header has a minus sign, which the figures should not
            table.units[quantity] = QUANTITIES[quantity].unit()
        return rows
    if len(table.fluids) != 2:
        raise InputError(f"{table.name} has {quantity} per mass. Name the two fluids with --fluids A,B.")
    M1, M2 = (constant_of(resolve(fluid, table.constants), "M") for fluid in table.fluids)
    factor = (rows["x1"] * M1 + (1 - rows["x1"]) * M2) ** -QUANTITIES[quantity].mass_power
    table.units[quantity] = QUANTITIES[quantity].unit()
    return rows.assign(**{name: rows[name] * factor for name in (quantity, f"u({quantity})") if name in rows})
