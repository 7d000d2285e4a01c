"""Which rows of a file are of two liquids, and which liquid each column is."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, is_pure, places
from workbench.errors import InputError
from workbench.fluids import resolve_as_liquid
from workbench.measurements.pair_states.reading import without
from workbench.predictors.saturation import known_saturation
from workbench.quantities import TWO_LIQUIDS, Array
from workbench.readers.headers.column import Column
from workbench.readers.reading import ConvertedTable
from workbench.results import Notice

_BOILING = (0.6, 1.25)  # times the sum of the vapour pressures: where two liquids boil
_DILUTE = 0.2  # a fraction that is a solute's
_CHANGES = 1.15  # the highest P over the lowest, which no barometer shows


def with_a_liquid(rows: pd.DataFrame) -> Array:
    return np.any([np.isfinite(column_of(rows, name)) for name in TWO_LIQUIDS], axis=0)


def of_such_tables(table: ConvertedTable) -> Array:
    """Every row of a table that has a column of either liquid, but for those that are plainly of something else."""
    has_column = np.array([block.position(*TWO_LIQUIDS) is not None for block in table.blocks])[table.block_numbers]
    return with_a_liquid(table.rows) | (has_column & np.isnan(column_of(table.rows, "x1")))


def are_boiling(table: ConvertedTable) -> bool:
    """Whether P changes with T as that of three phases does. It is then a result, and not a condition."""
    states = table.rows[with_a_liquid(table.rows)].reindex(columns=["T", "P"]).dropna()
    if len(table.fluids) != 2 or not states["P"].max() > _CHANGES * states["P"].min():
        return False
    fluids = [resolve_as_liquid(fluid, table.constants) for fluid in table.fluids]
    if not all(fluid.has_critical_constants for fluid in fluids):
        return False
    both = sum(known_saturation(fluid, {"T": states["T"].to_numpy()}) for fluid in fluids)
    return bool((states["P"] / both).between(*_BOILING).all())


def _columns(table: ConvertedTable) -> dict[str, Column]:
    """Those of either liquid, by header."""
    every = (pair for block in table.blocks for pair in zip(block.headers, block.columns, strict=True))
    return {header: column for header, column in every if column and column.key in TWO_LIQUIDS}


def _has_mere_marks(table: ConvertedTable) -> bool:
    """Whether its headers say only that there are two phases, as primes do."""
    return any(column.mark for column in _columns(table).values())


def _require_one_fluids_fractions(rows: pd.DataFrame, table: ConvertedTable) -> None:
    """Handbooks give in each liquid the fraction of what is dissolved in it, which is another fluid for each."""
    columns, (alpha, beta) = _columns(table), (rows[name] for name in TWO_LIQUIDS)
    is_reversed = all(column.says_which for column in columns.values()) and (alpha > beta).mean() > 0.5
    are_dilute = all(column.names_no_fluid for column in columns.values()) and max(alpha.max(), beta.max()) < _DILUTE
    if len(columns) > 1 and (is_reversed or are_dilute):
        poorer, *_, richer = sorted(columns, key=lambda header: columns[header].key)
        raise InputError(
            f'{table.name}: "{poorer}" and "{richer}" do not look like one fluid\'s fractions in two liquids. Say of '
            "each column which fluid's fraction it is, x1 or x2, and in which liquid: alpha is the poorer in fluid 1. "
            f'For mutual solubilities, that may be --column "{poorer}=x1_alpha" --column "{richer}=x2_beta".'
        )


def require_clear_marks(table: ConvertedTable) -> None:
    """Many books write x′ for the liquid and x″ for the vapour."""
    rows = table.rows
    if not _has_mere_marks(table) or "measurement" in rows or "P" not in rows or "T" not in rows:
        return
    has_both = set(TWO_LIQUIDS) <= set(rows)
    has_y = np.isfinite(column_of(rows, "y1")).any()
    if has_both and has_y:
        return
    is_isotherm = rows["P"].nunique() > max(rows["T"].nunique(), 2)
    if is_isotherm or has_y or _boils_throughout(table):
        header = next(header for (name, _), (header, _) in table.converter.headers.items() if name in TWO_LIQUIDS)
        raise InputError(
            f'{table.name}: "{header}" may be one of two liquids, or a phase of a vapour-liquid equilibrium. For two '
            'liquids, add a line "# measurement: lle", or "vlle" if they boil. Else head the liquid x1 and the vapour '
            f'y1, as in --column "{header}=x1".'
        )


def _boils_throughout(table: ConvertedTable) -> bool:
    """Whether some fluid boils below most rows' T, as on an isobar. Two liquids would then have boiled away."""
    fluids = [resolve_as_liquid(fluid, table.constants) for fluid in table.fluids]
    T, P = table.rows["T"].to_numpy(), table.rows["P"].to_numpy()
    boiling = [known_saturation(fluid, {"T": T}) for fluid in fluids if fluid.has_critical_constants]
    return any((~(own < P)).mean() > 0.5 for own in boiling)


def in_order(rows: pd.DataFrame, table: ConvertedTable, may_lack_a_branch: bool = True) -> pd.DataFrame:
    """With the poorer liquid as x1_alpha, whichever a paper names first.

    A mere mark on a lone liquid names no branch. If it seems to be on the other, its column becomes x1.
    """
    present = [name for name in TWO_LIQUIDS if np.isfinite(column_of(rows, name)).any()]
    names_no_branch = any(column.mark and not column.says_which for column in _columns(table).values())
    if len(present) == 1 and may_lack_a_branch and names_no_branch and rows["x1"].isna().all():
        (name,) = present
        if "measurement" not in rows:
            message = f"{table.name} has one liquid's composition. It is taken as that beside a second liquid."
            table.warnings.append(Notice(code="assumed", message=message))
        if (rows[name] > 0.5 if name == TWO_LIQUIDS[0] else rows[name] < 0.5).any():
            return without(rows, "x1").rename(columns={name: "x1", f"u({name})": "u(x1)"})
    if len(present) < 2:
        return rows

    _require_one_fluids_fractions(rows, table)
    alpha, beta = (rows[name] for name in TWO_LIQUIDS)
    is_swapped = (alpha > beta).where(alpha.notna() & beta.notna(), alpha.median() > beta.median()).astype(bool)
    if is_swapped.any() and not is_swapped.all() and not _has_mere_marks(table):
        message = f"The two liquids are in the other order at {places(rows[is_swapped])}, and are exchanged."
        table.warnings.append(Notice(code="assumed", message=message))
    for first, second in (TWO_LIQUIDS, [f"u({name})" for name in TWO_LIQUIDS]):
        if first in rows or second in rows:
            one, other = column_of(rows, first), column_of(rows, second)
            rows = rows.assign(**{first: np.where(is_swapped, other, one), second: np.where(is_swapped, one, other)})
    return rows


def without_pure_liquids(table: ConvertedTable) -> pd.DataFrame:
    """A solubility that is printed as 0 is merely below what could be measured."""
    rows = table.rows
    for name in (name for name in (*TWO_LIQUIDS, "x1") if name in rows):
        if (is_zero := is_pure(rows[name])).any():
            message = f"A solubility of 0 is not used: {name} of {places(rows[is_zero])}."
            table.warnings.append(Notice(code="incomplete-rows", message=message))
            rows = rows.assign(**{name: rows[name].mask(is_zero)})
    return rows
