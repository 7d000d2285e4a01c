"""The last step of reading: every row gets a complete state, a fluid, a source and a kind."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import BinaryData, BlendData, MixedData, PureData
from workbench.data.rows import column_of, has_state, is_pure, phases_of, places
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.phases import LIQUID, is_saturated
from workbench.quantities import AS_DENSITY, ATM, KINDS, OPTIONAL, PROPERTIES, QUANTITIES, Array, Unit
from workbench.readers.densities import with_densities
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.layout.advice import Unused, for_unused
from workbench.results import Notice

# The lowest values that T and P can have on the scales that they may be mistaken for: °F, and gauge pressure.
_LOWEST_ON_OTHER_SCALE = {"T": -459.67, "P": -ATM, "vapour_pressure": -ATM}

_FILL_IN = "Fill it in, with 0 for what is absent"

ASSUMED_PRESSURE = Unit("atm", ATM)


class _Fault(NamedTuple):
    """Rows that cannot be used, and why."""

    rows: pd.Series
    problem: str
    cure: str = "Correct it, or check its unit"
    column: str = ""


def require_temperatures(rows: pd.DataFrame, name: str, unused: Unused) -> None:
    if "T" not in rows:
        hint = for_unused(unused, ["T"])
        raise InputError(f'{name} has no temperature. Add a column "T [K]", or give --T for a constant one.{hint}')


def with_temperatures_from_above(rows: pd.DataFrame, name: str, warnings: list[Notice]) -> pd.DataFrame:
    """Journals print an isotherm's T only once. But a saturated row that has a P needs no T."""
    if "T" not in rows or not rows["T"].isna().any():
        return rows
    has_P = np.isfinite(column_of(rows, "P")) | np.isfinite(column_of(rows, "vapour_pressure"))
    on_line = np.array([is_saturated(phase_of_cell(word)) for word in phases_of(rows)])
    blank = rows["T"].isna() & ~(on_line & has_P)
    if blank.mean() > 0.5 and not blank.iloc[0]:
        rows = rows.assign(T=rows["T"].mask(blank, rows["T"].ffill()))
        warnings.append(Notice(code="assumed", message=f"{name}: where T is blank, it is taken from the row above."))
    return rows


def with_dew_points(rows: pd.DataFrame, is_stated: Array) -> pd.DataFrame:
    """Mark the dew points: rows stated to be, or all in a table with y1 alone. Elsewhere a missing x1 is a gap."""
    if "x1" not in rows:
        rows = rows.assign(x1=np.nan)
    y1 = column_of(rows, "y1")
    is_dew = (is_stated | rows["x1"].isna().all()) & np.isfinite(y1)
    return rows.assign(x1=rows["x1"].mask(is_dew & is_pure(y1), y1), is_dew=is_dew)


def _binary_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: Unused, warnings: list[Notice]
) -> pd.DataFrame:
    """The rows that have T, P and x1; and the dew points, whose x1 is NaN."""
    if "P" not in rows and "vapour_pressure" in rows:
        rows = _rename(rows, units, "vapour_pressure", "P")
    if "P" not in rows:
        hint = for_unused(unused, ["P"])
        raise InputError(f'{name} has no pressure. Add a column "P [MPa]", or give --P for a constant one.{hint}')
    complete = rows["P"].notna() & (rows["x1"].notna() | rows["is_dew"])
    rows = rows.drop(columns="is_dew")
    if not complete.all():
        message = f"Left out, for want of P or x1: {places(rows[~complete])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    rows = _keep(rows, complete, name)
    _refuse_other_scales(rows)
    faults = [*_temperature_faults(rows), _Fault(rows["P"] <= 0, "an equilibrium pressure must be positive")]
    return _leave_out(rows, faults, warnings)


def _blend_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: Unused, warnings: list[Notice]
) -> pd.DataFrame:
    """The same for three or more fluids. Wherever a row has y and no x, it is a dew point."""
    rows = _leave_out(rows, [_Fault(_is_partly_blank(rows, "x"), "x is partly blank", _FILL_IN)], warnings)
    if (is_partial := _is_partly_blank(rows, "y")).any():
        message = f"{places(rows[is_partial])}: y is partly blank, so it is left out. {_FILL_IN}."
        warnings.append(Notice(code="incomplete-rows", message=message))
        rows = rows.assign(**{name: y.mask(is_partial) for name, y in _fractions(rows, "y").items()})
    rows = rows.assign(x1=column_of(rows, "x1"), is_dew=np.isfinite(column_of(rows, "y1")))
    return _binary_states(rows, units, name, unused, warnings)


def _fractions(rows: pd.DataFrame, letter: str) -> pd.DataFrame:
    return rows.filter(regex=rf"^{letter}\d+$")


def _is_partly_blank(rows: pd.DataFrame, letter: str) -> pd.Series:
    is_blank = _fractions(rows, letter).isna()
    return is_blank.any(axis=1) & ~is_blank.all(axis=1)


def _mixed_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: Unused, warnings: list[Notice]
) -> pd.DataFrame:
    lacking = _Fault(_fractions(rows, "z").isna().any(axis=1), "the composition is not complete", _FILL_IN)
    return _pure_states(_leave_out(rows, [lacking], warnings), units, name, unused, warnings)


def _pure_states(
    rows: pd.DataFrame, units: dict[str, Unit], name: str, unused: Unused, warnings: list[Notice]
) -> pd.DataFrame:
    """The rows that have a property, each with the T and P that it needs. P alone is a vapour pressure."""
    present = [quantity for quantity in (*PROPERTIES, *AS_DENSITY) if quantity in rows]
    is_along_saturation = "latent_heat" in present and set(present) <= {"latent_heat", "surface_tension"}
    if "P" in rows and (not present or (is_along_saturation and rows["P"].nunique() > 1)):
        rows, present = _rename(rows, units, "P", "vapour_pressure"), [*present, "vapour_pressure"]
    if not present:
        hint = for_unused(unused, PROPERTIES)
        raise InputError(f'{name} has no property to fit or compare. Add a column like "cp [J/(mol K)]".{hint}')
    has_value = rows[present].notna().any(axis=1)
    if (is_empty := ~rows["line"].isin(rows["line"][has_value])).any():  # one line may have become several rows
        wanted = " or ".join(quantity.replace("_", " ") for quantity in present)
        message = f"Left out, for want of {wanted}: {places(rows[is_empty])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    rows = _keep(rows, has_value, name)
    _refuse_other_scales(rows)

    by_pressure = [quantity for quantity in present if QUANTITIES[quantity].needs_pressure]
    if by_pressure and "P" not in rows:
        rows = _with_assumed_pressure(rows, by_pressure, units, name, warnings)
    faults = [*_temperature_faults(rows), *_pressure_faults(rows, by_pressure), *_property_faults(rows, present)]
    rows = _without_impossible_values(_leave_out(rows, faults, warnings), present, warnings)
    return with_densities(rows, units, name, warnings)


def _with_assumed_pressure(
    rows: pd.DataFrame, by_pressure: list[str], units: dict[str, Unit], name: str, warnings: list[Notice]
) -> pd.DataFrame:
    """Rows need none if they are saturated; or if, as a gas's can, their density gives the state."""
    others = [quantity for quantity in by_pressure if quantity not in ("density", *OPTIONAL)]
    lacks_state = ~has_state(rows) & rows[by_pressure].notna().any(axis=1)
    if not lacks_state.any() or ("density" in rows and others and LIQUID not in phases_of(rows)):
        return rows
    if "vapour_pressure" in rows and rows["vapour_pressure"][lacks_state].notna().all():
        message = f"{name} gives no pressure but the vapour pressure, so that is assumed. Give --P for another."
        P, units["P"] = rows["vapour_pressure"], units["vapour_pressure"]
    else:
        unless = ", or the vapour pressure where the phase needs it" if "phase" in rows else ""
        message = f"{name} gives no pressure, so 1 atm is assumed{unless}. Give --P for another."
        P, units["P"] = ATM, ASSUMED_PRESSURE
    warnings.append(Notice(code="pressure-assumed", message=message))
    return rows.assign(P=np.where(lacks_state, P, np.nan))


def _temperature_faults(rows: pd.DataFrame) -> list[_Fault]:
    return [
        _Fault(rows["T"].isna(), "the temperature is missing", "Fill it in, or delete the row"),
        _Fault(rows["T"] <= 0, "T in K is not positive", column="T"),
    ]


def _pressure_faults(rows: pd.DataFrame, by_pressure: list[str]) -> list[_Fault]:
    """A pure fluid's P may be 0, for the dilute gas. Without P, its state needs a density."""
    state = rows.reindex(columns=["P", "density"])
    stateless = ~has_state(rows) & ~(state["density"] > 0) & rows[by_pressure].notna().any(axis=1)
    return [
        _Fault(state["P"] < 0, "P is negative", column="P"),
        _Fault(stateless, "the pressure is missing", "Fill it in, or delete the row"),
    ]


def _property_faults(rows: pd.DataFrame, properties: list[str]) -> list[_Fault]:
    """Rows with no possible value at all."""
    impossible = _impossible(rows, properties)
    has_none = (impossible | rows[properties].isna()).all(axis=1)
    return [_Fault(has_none & impossible[name], f"{name} is not positive", column=name) for name in properties]


def _impossible(rows: pd.DataFrame, properties: list[str]) -> pd.DataFrame:
    return pd.DataFrame({quantity: (rows[quantity] <= 0) & QUANTITIES[quantity].positive for quantity in properties})


def _without_impossible_values(rows: pd.DataFrame, properties: list[str], warnings: list[Notice]) -> pd.DataFrame:
    """Empty the cells that cannot be, in rows that have another property too."""
    for quantity, bad in _impossible(rows, properties).items():
        if quantity not in OPTIONAL and _is_too_many(bad.sum(), rows[quantity].count()):
            _refuse(rows, bad, f"{quantity} is not positive. Correct it, or check its unit", quantity)
        if bad.any():
            message = f"{places(rows[bad])}: {quantity} is not positive, so that value is left out."
            warnings.append(Notice(code="incomplete-rows", message=message))
            rows = rows.assign(**{key: rows[key].mask(bad) for key in (quantity, f"u({quantity})") if key in rows})
    return rows


def _refuse_other_scales(rows: pd.DataFrame) -> None:
    """Negative values that continue the others are no strays: the whole column may be in °C, or gauge pressures."""
    for quantity, lowest in _LOWEST_ON_OTHER_SCALE.items():
        if quantity in rows:
            values = rows[quantity]
            positive = values[values > 0]
            is_near = positive.min() - values <= positive.max() - positive.min()
            other = "in °C or °F" if quantity == "T" else "a gauge pressure"
            problem = f"{quantity} is not positive, so the whole column may be {other}. Check the value and unit"
            _refuse(rows, (values < 0) & (values > lowest) & is_near, problem, quantity)


def _is_too_many(unusable: int, total: int) -> bool:
    """Where half are unusable, the fault is the table's, and the other half cannot be trusted."""
    return 2 * unusable >= total


def _leave_out(rows: pd.DataFrame, faults: list[_Fault], warnings: list[Notice]) -> pd.DataFrame:
    """The usable rows. Each other row is named once, for its first fault."""
    unusable = np.any([fault.rows for fault in faults], axis=0)
    if _is_too_many(unusable.sum(), len(rows)):
        worst = max(faults, key=lambda fault: fault.rows.sum())
        _refuse(rows, worst.rows, f"{worst.problem}. {worst.cure}", worst.column)
    named = pd.Series(False, rows.index)
    for fault in faults:
        if (new := fault.rows & ~named).any():
            message = f"Left out, since {fault.problem}: {places(rows[new])}."
            warnings.append(Notice(code="incomplete-rows", message=message))
        named |= fault.rows
    return rows[~unusable].reset_index(drop=True)


def _keep(rows: pd.DataFrame, complete: pd.Series, name: str) -> pd.DataFrame:
    if not complete.any():
        raise InputError(f"{name} has no complete row. Fill in its values.")
    return rows[complete].reset_index(drop=True)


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


def _several_fluids(
    rows: pd.DataFrame, name: str, fluids: Sequence[str | Fluid], chosen: bool
) -> tuple[pd.DataFrame, list[str | Fluid]]:
    count = len({column[1:] for column in rows if re.fullmatch(r"[xyz]\d+", column)})
    if len(fluids) != count or any(index_of(fluid, fluids) != i for i, fluid in enumerate(fluids)):
        raise InputError(f"{name} has fractions of {count} different fluids. Name them in order with --fluids.")
    return rows.assign(fluid=" + ".join(map(name_of, fluids))), list(fluids)


def _pure_fluids(
    rows: pd.DataFrame, name: str, fluids: Sequence[str | Fluid], chosen: bool
) -> tuple[pd.DataFrame, list[str | Fluid]]:
    """The rows and their fluids. In a table with a column of fluids, fluids `chosen` by the user select rows."""
    if "fluid" not in rows:
        if len(fluids) > 1:
            raise InputError(
                f'{name} has no column "x1", "z1" or "fluid", so it needs one fluid. Give --fluids A, or add one.'
            )
        return rows.assign(fluid=name_of(fluids[0]) if fluids else ""), list(fluids)
    names = rows["fluid"].replace("", np.nan).ffill()
    _refuse(rows, names.isna(), "the fluid is missing. Fill it in")
    wanted = list(fluids) if chosen else _distinct(names.unique())
    positions = {typed: index_of(typed, wanted) for typed in names.unique()}
    spelling = {typed: name_of(wanted[i]) for typed, i in positions.items() if i is not None}
    present = [fluid for fluid in wanted if name_of(fluid) in spelling.values()]
    if wanted and not present:
        choices = ", ".join(names.unique())
        raise InputError(f"{name} has no rows of {name_of(wanted[0])}. Give --fluids one of: {choices}.")
    return rows.assign(fluid=names.map(spelling)).dropna(subset="fluid").reset_index(drop=True), present


def _distinct(names: Iterable[str]) -> list[str | Fluid]:
    """Each fluid once, as it is first spelt."""
    distinct: list[str | Fluid] = []
    for name in names:
        if index_of(name, distinct) is None:
            distinct.append(name)
    return distinct


def _rename(rows: pd.DataFrame, units: dict[str, Unit], old: str, new: str) -> pd.DataFrame:
    units[new] = units.pop(old)
    return rows.rename(columns={old: new, f"u({old})": f"u({new})"})


def _refuse(rows: pd.DataFrame, bad: pd.Series, problem: str, column: str = "") -> None:
    if bad.any():
        place = f"{places(rows[bad])}, column {column}" if column else places(rows[bad])
        raise InputError(f"{place}: {problem}.")


class Steps(NamedTuple):
    """How one kind of table is finished."""

    complete_states: Callable[[pd.DataFrame, dict[str, Unit], str, Unused, list[Notice]], pd.DataFrame]
    name_fluids: Callable[[pd.DataFrame, str, Sequence[str | Fluid], bool], tuple[pd.DataFrame, list[str | Fluid]]]


STEPS = {
    BlendData: Steps(_blend_states, _several_fluids),
    MixedData: Steps(_mixed_states, _several_fluids),
    BinaryData: Steps(_binary_states, _binary_fluids),
    PureData: Steps(_pure_states, _pure_fluids),
}
