"""The last step of reading: every row gets a complete state, a fluid, a source and a kind."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.datasets.dataset import BinaryData, PureData, places
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.quantities import ATM, KINDS, PROPERTIES, QUANTITIES, Unit
from workbench.results import Notice


def with_temperatures(rows: pd.DataFrame, name: str, unused: str, warnings: list[Notice]) -> pd.DataFrame:
    if "T" not in rows:
        raise InputError(f'{name} has no temperature. Add a column "T [K]", or give --T for a constant one.{unused}')
    blank = rows["T"].isna()
    if blank.mean() > 0.5 and not blank.iloc[0]:  # journals print an isotherm's T only once
        rows = rows.assign(T=rows["T"].ffill())
        warnings.append(Notice(code="assumed", message=f"{name}: where T is blank, it is taken from the row above."))
    return rows


def _binary_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: str, warnings: list[Notice]
) -> pd.DataFrame:
    """The rows that have T, P and x1."""
    if "P" not in rows and "vapour_pressure" in rows:
        rows = _rename(rows, units, "vapour_pressure", "P")
    if "P" not in rows:
        raise InputError(f'{name} has no pressure. Add a column "P [MPa]", or give --P for a constant one.{unused}')
    _refuse(rows, rows["P"] <= 0, "an equilibrium pressure must be positive. Correct it, or check its unit")
    usable = rows["P"].notna() & rows["x1"].notna()
    if not usable.all():
        message = f"Left out, for want of P or x1: {places(rows[~usable])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    return _keep(rows, usable, name)


def _pure_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: str, warnings: list[Notice]
) -> pd.DataFrame:
    """The rows that have a property, each with the T and P that it needs. P alone is a vapour pressure."""
    if "y1" in rows:
        raise InputError(f'{name} has y1 but no x1. Dew points alone cannot be fitted: add a column "x1".{unused}')
    if "P" in rows and not any(quantity in rows for quantity in PROPERTIES):
        _refuse(rows, rows["P"] <= 0, "a vapour pressure must be positive. Correct it, or check its unit")
        rows = _rename(rows, units, "P", "vapour_pressure")
    properties = [quantity for quantity in PROPERTIES if quantity in rows]
    if not properties:
        raise InputError(
            f'{name} has no property to fit or compare. Name one with --column "HEADER=cp [J/(mol K)]".{unused}'
        )
    rows = _keep(rows, rows[properties].notna().any(axis=1), name)

    by_pressure = [quantity for quantity in properties if QUANTITIES[quantity].needs_pressure]
    if by_pressure and "P" not in rows and ("density" not in rows or by_pressure == ["density"]):
        rows, units["P"] = rows.assign(P=ATM), Unit("atm", ATM)
        message = f"{name} gives no pressure, so 1 atm is assumed. Give --P for another."
        warnings.append(Notice(code="pressure-assumed", message=message))
    elif by_pressure:
        stateless = rows.reindex(columns=["P", "density"]).isna().all(axis=1) & rows[by_pressure].notna().any(axis=1)
        _refuse(rows, stateless, "the pressure is missing. Fill it in, or delete the row")
    return rows


def _keep(rows: pd.DataFrame, usable: pd.Series, name: str) -> pd.DataFrame:
    _refuse(rows, usable & rows["T"].isna(), "the temperature is missing. Fill it in, or delete the row")
    if not usable.any():
        raise InputError(f"{name} has no complete row. Fill in its values.")
    return rows[usable].reset_index(drop=True)


def label(rows: pd.DataFrame, name: str, source: str, kind: str) -> pd.DataFrame:
    """Fill in the file's own source and kind where a row has none."""
    labels = {}
    for column, default in (("source", source), ("kind", kind)):
        labels[column] = rows[column].fillna("").replace("", default) if column in rows else default
    rows = rows.assign(**labels)
    rows["kind"] = rows["kind"].str.casefold()
    if unknown := set(rows["kind"].unique()) - {*KINDS, "unstated"}:
        raise InputError(f"{name}: {unknown.pop()!r} is not a kind. Write one of {', '.join(KINDS)}.")
    return rows


def _binary_fluids(
    rows: pd.DataFrame, name: str, fluids: Sequence[str | Fluid], chosen: bool
) -> tuple[pd.DataFrame, list[str | Fluid]]:
    if fluids and (len(fluids) != 2 or index_of(fluids[1], fluids) == 0):
        raise InputError(
            f"{name} has a column x1, so it needs two different fluids. Give --fluids A,B, where x1 is A's."
        )
    return rows.drop(columns="fluid", errors="ignore"), list(fluids)


def _pure_fluids(
    rows: pd.DataFrame, name: str, fluids: Sequence[str | Fluid], chosen: bool
) -> tuple[pd.DataFrame, list[str | Fluid]]:
    """The rows and their fluids. In a table with a column of fluids, fluids `chosen` by the user select rows."""
    if "fluid" not in rows:
        if len(fluids) > 1:
            raise InputError(
                f'{name} has no column "x1" or "fluid", so it needs one fluid. Give --fluids A, or add the column.'
            )
        return rows.assign(fluid=name_of(fluids[0]) if fluids else ""), list(fluids)
    names = rows["fluid"].replace("", np.nan).ffill()
    _refuse(rows, names.isna(), "the fluid is missing. Fill it in")
    present: list[str | Fluid] = list(fluids) if chosen else []
    for fluid in [] if chosen else names.unique():
        if index_of(fluid, present) is None:
            present.append(fluid)
    spelling = {fluid: name_of(present[i]) for fluid in names.unique() if (i := index_of(fluid, present)) is not None}
    if absent := [name_of(fluid) for fluid in present if name_of(fluid) not in spelling.values()]:
        if len(absent) == len(present):
            raise InputError(f"{name} has no rows of {absent[0]}. Give --fluids one of: {', '.join(names.unique())}.")
        present = [fluid for fluid in present if name_of(fluid) not in absent]
    return rows.assign(fluid=names.map(spelling)).dropna(subset="fluid").reset_index(drop=True), present


def _rename(rows: pd.DataFrame, units: dict[str, Unit], old: str, new: str) -> pd.DataFrame:
    units[new] = units.pop(old)
    return rows.rename(columns={old: new, f"u({old})": f"u({new})"})


def _refuse(rows: pd.DataFrame, bad: pd.Series, problem: str) -> None:
    if bad.any():
        raise InputError(f"{places(rows[bad])}: {problem}.")


class Steps(NamedTuple):
    """How one kind of table is finished."""

    complete_states: Callable[[pd.DataFrame, dict[str, Unit], str, str, list[Notice]], pd.DataFrame]
    name_fluids: Callable[[pd.DataFrame, str, Sequence[str | Fluid], bool], tuple[pd.DataFrame, list[str | Fluid]]]


STEPS = {BinaryData: Steps(_binary_states, _binary_fluids), PureData: Steps(_pure_states, _pure_fluids)}
