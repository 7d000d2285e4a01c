"""Which rows of a file hold properties of a liquid mixture, and their states."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, phases_of, places
from workbench.errors import InputError
from workbench.measurements.bubble_points import are_bubble_points
from workbench.measurements.pair_states.reading import without
from workbench.measurements.properties.densities import with_densities
from workbench.phases import VAPOUR, side_of
from workbench.quantities import OF_LIQUID_MIXTURES, PROPERTIES, QUANTITIES, Array
from workbench.readers.faults import (
    Fault,
    is_too_many,
    keep,
    leave_out,
    refuse,
    refuse_other_scales,
    require_temperatures,
    temperature_faults,
)
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import COMPOSITION
from workbench.results import Notice

_COLUMNS = (*OF_LIQUID_MIXTURES, "volume")


def claimed(table: ConvertedTable) -> Array | bool:
    """The tables that have x1 and such a property, unless they have a vapour's composition or bubble pressures."""
    rows = table.rows
    if "x3" in rows or ("x1" not in rows and "excess_volume" not in rows):
        return False
    is_own, has_y = np.zeros(len(rows), bool), np.isfinite(column_of(rows, "y1"))
    for number, block in enumerate(table.blocks):
        in_block = table.block_numbers == number
        has_property = block.position(*_COLUMNS) is not None and block.position("vapour_pressure") is None
        if (
            has_property
            and not has_y[in_block].any()
            and not are_bubble_points(rows[in_block], table, x1_may_repeat=True)
        ):
            is_own |= in_block
    return is_own


def liquid_states(table: ConvertedTable) -> pd.DataFrame:
    """The rows that have T, x1 and a possible value of some property. P may be left out."""
    rows, name = table.rows, table.name
    require_temperatures(rows, table)
    if "x1" not in rows:
        raise InputError(f'{name} has no composition. Add a column "x1".{table.hint_for(COMPOSITION)}')
    rows = with_densities(without(rows, "Z"), table.units, name, table.warnings)
    if not (present := [one for one in OF_LIQUID_MIXTURES if one in rows]):
        raise InputError(f'{name} has no property of a liquid. Add a column like "density [kg/m3]".')
    if others := [one for one in PROPERTIES if one not in present and np.isfinite(column_of(rows, one)).any()]:
        message = f"{name}: a liquid mixture's {' and '.join(others)} cannot be used, and is left out."
        table.warnings.append(Notice(code="unused-columns", message=message))
    is_liquid = np.array([side_of(phase_of_cell(phase) or "") != VAPOUR for phase in phases_of(rows)], bool)
    if not is_liquid.any():
        raise InputError(f"{name} is of a gas. Head its composition z1, and use `workbench compare`.")
    rows = without(rows[is_liquid], *others, "volume", "y1", "phase")

    is_complete = rows["x1"].notna() & rows[present].notna().any(axis=1)
    if (is_empty := ~rows["line"].isin(rows["line"][is_complete])).any():  # a line of a grid is several rows
        message = f"Left out, for want of x1 or {' or '.join(present)}: {places(rows[is_empty])}."
        table.warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, is_complete, name)
    refuse_other_scales(rows)
    no_pressure = Fault(pd.Series(column_of(rows, "P")) <= 0, "P is not positive")
    rows = leave_out(rows, [*temperature_faults(rows), no_pressure], table.warnings)
    for one in (one for one in present if QUANTITIES[one].positive and (rows[one] <= 0).any()):
        is_bad = rows[one] <= 0
        if is_too_many(is_bad.sum(), rows[one].count()):
            refuse(rows, is_bad, f"{one} is not positive. If the column is an excess quantity, leave it out", one)
        message = f"{places(rows[is_bad])}: {one} is not positive, so that value is left out."
        table.warnings.append(Notice(code="incomplete-rows", message=message))
        rows = rows.assign(**{one: rows[one].mask(is_bad)})
    return rows
