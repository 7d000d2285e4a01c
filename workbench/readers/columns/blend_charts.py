"""A blend's chart: bubble and dew points side by side, with no column of composition.

The bubble pressure is read as `vapour_pressure`, so that whatever fits or checks one serves for it too.
"""

from dataclasses import replace

import pandas as pd

from workbench.phases import LIQUID, VAPOUR, saturated, side_of
from workbench.quantities import Array, Unit
from workbench.readers.block import Block
from workbench.readers.headers.column import Column


def with_gas_states(block: Block) -> Block:
    """Beside a property, a "gas temperature" or "gas pressure" is its state; unless the liquid has one too."""
    columns = [column for column in block.columns if column]
    dew = [column for column in columns if column.is_dew]
    keys = [column.key for column in columns]
    is_lone_gas = all(column.phase == VAPOUR and keys.count(column.key) == 1 for column in dew)
    if not dew or not is_lone_gas or not any(column.needs_phase for column in columns):
        return block
    return replace(block, columns=[column and replace(column, is_dew=False) for column in block.columns])


def split(block: Block) -> list[Block]:
    """One block if the chart runs by T. If it runs by P, one of bubble points and one of dew points."""
    columns = _with_dew_marked(block.columns)
    dew = {column.key for column in columns if column and column.is_dew}
    if not dew:
        return [block]
    if "T" not in dew:
        return [replace(block, columns=[_as_pressure(column, bool(column and column.is_dew)) for column in columns])]
    block = replace(block, columns=columns)
    of_bubble = [i for i, column in enumerate(columns) if _belongs(column, is_dew=False)]
    of_dew = [i for i, column in enumerate(columns) if _belongs(column, is_dew=True)]
    bubble_points, dew_points = on_one_line(block, is_dew=False).part(of_bubble), on_one_line(block, is_dew=True)
    if bubble_points.position("T") is None:  # the other columns stay, to be named as unused
        return [dew_points.without(set(of_bubble) - set(of_dew))]
    return [bubble_points, dew_points.part(of_dew)]


def on_one_line(block: Block, is_dew: bool) -> Block:
    """The block as one of dew points alone, or of bubble points alone."""
    return replace(block, columns=[_as_pressure(column, is_dew) for column in block.columns], is_dew=is_dew)


def with_stated_pressures(rows: pd.DataFrame, units: dict[str, Unit], is_dew: Array) -> pd.DataFrame:
    """A P that is stated once, above the rows or with --P, is the dew pressure of those that are dew points."""
    if not is_dew.any() or "P" not in rows or "dew_pressure" in rows:
        return rows
    P, unit = rows["P"], units.pop("P")
    for name, own in (("vapour_pressure", ~is_dew), ("dew_pressure", is_dew)):
        if own.any():
            rows, units[name] = rows.assign(**{name: P.where(own)}), unit
    return rows.drop(columns="P")


def _with_dew_marked(columns: list[Column | None]) -> list[Column | None]:
    """Beside a "liquid pressure", a "vapour pressure" is the dew pressure."""
    has_liquid = any(column and column.key == "P" and column.phase and not column.is_dew for column in columns)
    return [
        replace(column, quantity="P", is_dew=True)
        if has_liquid and column and column.key == "vapour_pressure"
        else column
        for column in columns
    ]


def _as_pressure(column: Column | None, is_dew: bool) -> Column | None:
    """Everything in such a chart is saturated."""
    if column is None:
        return None
    if column.quantity in ("P", "vapour_pressure") and not column.uncertainty:
        return replace(column, quantity="dew_pressure" if is_dew else "vapour_pressure", phase="", is_dew=False)
    if column.quantity == "T":
        return replace(column, phase="", is_dew=False)
    return replace(column, phase=saturated(column.phase)) if column.phase else column


def _belongs(column: Column | None, is_dew: bool) -> bool:
    if column and column.key == "T":
        return column.is_dew == is_dew
    if column and column.phase:
        return side_of(column.phase) == (VAPOUR if is_dew else LIQUID)
    return not is_dew or bool(column and (column.quantity in ("P", "vapour_pressure") or column.is_label))
