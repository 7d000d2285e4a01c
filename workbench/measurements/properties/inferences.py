"""What is inferred of a table of properties from the columns that it lacks."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.data.rows import phases_of
from workbench.errors import InputError
from workbench.fluids import resolve
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.measurements.measurement import Inference
from workbench.phases import is_saturated, side_of
from workbench.quantities import AS_DENSITY, ATM, QUANTITIES
from workbench.readers.headers import parse_header
from workbench.readers.layout.lines import stated_composition, stated_constants
from workbench.readers.reading import ASSUMED_PRESSURE, ConvertedTable, is_one_blend
from workbench.readers.unread import ANY_PROPERTY, COMPOSITION, LABEL, UnreadColumn

_ON_THE_LINE = 0.05  # of P: within this of the known vapour pressure, rows show by themselves what their P is
_AMBIENT = 0.05  # of 1 atm: a stated P that is this near to it is the same
_OF_A_PHASE = {name for name, quantity in QUANTITIES.items() if quantity.needs_pressure}


def of_states(unread: UnreadColumn, rows: pd.DataFrame, table: ConvertedTable) -> Iterator[Inference]:
    """`rows` are those of the column's block, with only the columns that they fill."""
    columns = [column for column in unread.block.columns if column and column.is_sound]
    headed = {column.key for column in columns} | {*unread.block.constants, *table.converter.fixed}
    are_saturated = all(map(is_saturated, phases_of(rows)))
    has_dew_column = any(column.is_dew for column in columns) or "dew_pressure" in rows

    is_taken_as_vapour_pressure = "vapour_pressure" in rows and "vapour_pressure" not in headed
    if is_taken_as_vapour_pressure and not (are_saturated or has_dew_column or _are_on_the_line(rows, table)):
        yield Inference({*ANY_PROPERTY, LABEL}, "P would be taken as the vapour pressure")

    if table.may_be_a_blend and "vapour_pressure" in rows and not has_dew_column:
        labels = [LABEL] if table.fluids else []
        yield Inference({"T", "P", "vapour_pressure", *labels}, "the rows of a blend would be taken as bubble points")

    sides = {side_of(column.phase) for column in columns if column.phase}
    is_saturated_by_lack_of_P = len(sides) == 1 and not any(is_saturated(column.phase) for column in columns)
    if "T" not in headed:
        yield Inference({"T"}, "T would be taken from the known vapour pressure")
    if "P" not in headed and (not are_saturated or is_saturated_by_lack_of_P) and _OF_A_PHASE.intersection(rows):
        densities = () if "density" in rows else ("density", *AS_DENSITY)
        yield Inference({"P", "vapour_pressure", *densities, LABEL}, "the pressure would have to be assumed")

    if len(sides) == 1 and not are_saturated and ("P" not in rows or rows["P"].nunique() > 1):
        of_the_other_phase = {*_OF_A_PHASE, "latent_heat", *(("T", "P") if table.may_be_a_blend else ())}
        yield Inference(of_the_other_phase, f"the {sides.pop()} would not be taken as saturated")


def of_purity(unread: UnreadColumn, table: ConvertedTable) -> Iterator[Inference]:
    """If one fluid is named, only a header that speaks of a concentration casts doubt on it."""
    is_named = bool(table.fluids) or unread.block.position("fluid") is not None
    is_in_doubt = unread.names_a_concentration and unread.values.any() if is_named else unread.varies
    if is_in_doubt:
        yield Inference({COMPOSITION}, "the rows would be taken as those of one pure fluid")


def _are_on_the_line(rows: pd.DataFrame, table: ConvertedTable) -> bool:
    if len(table.fluids) != 1 or table.may_be_a_blend:
        return False
    try:
        known = known_vapour_pressure(resolve(table.fluids[0], table.constants), rows["T"].to_numpy())
    except InputError:
        return False
    return bool(np.mean(abs(rows["vapour_pressure"].to_numpy() / known - 1) < _ON_THE_LINE) > 0.5)


def require_no_other_state_in_text(rows: pd.DataFrame, table: ConvertedTable) -> None:
    """1 atm and a pure fluid are assumed only where no header, title or note gives another P or a composition."""
    is_taken_as_pure = "z1" not in rows and not is_one_blend(table.fluids, table.constants)
    for block in table.blocks:
        read = [header for header, column in zip(block.headers, block.columns, strict=True) if column]
        for text in (*read, *(text for text in block.surroundings if not text.startswith("#"))):
            if table.units.get("P") is ASSUMED_PRESSURE and (stated := _pressure_other_than_ambient(text)):
                raise InputError(
                    f'{table.name} has no column of P, but says "{text[:80]}". If the rows are at that pressure, give '
                    f'--P "{stated}". Otherwise give their own, as --P 1atm.'
                )
            if is_taken_as_pure and (stated := stated_composition(text)):
                raise InputError(
                    f'{table.name} says "{stated}", but has no column of composition. Add one like "z1", and give '
                    "--fluids A,B. If the rows are of one pure fluid, put a # before that line."
                )


def _pressure_other_than_ambient(text: str) -> str:
    header, amount = stated_constants(text, title=True).get("P", ("", ""))
    if not (column := parse_header(header)) or not column.unit:
        return ""
    with suppress(ValueError):
        if abs(column.unit.to_si(float(amount.replace(",", "."))) / ATM - 1) < _AMBIENT:
            return ""
    return f"{amount} {column.unit_text}"
