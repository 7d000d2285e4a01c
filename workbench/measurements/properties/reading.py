"""The states and fluids of rows of properties."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import has_state, phases_of, places
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.measurements.compositions import FILL_IN, fractions_in
from workbench.measurements.properties.densities import with_densities
from workbench.measurements.properties.inferences import require_no_other_state_in_text
from workbench.phases import LIQUID
from workbench.quantities import AS_DENSITY, ATM, OPTIONAL, PROPERTIES, QUANTITIES, Unit
from workbench.readers.faults import (
    Fault,
    is_too_many,
    keep,
    leave_out,
    refuse,
    refuse_other_scales,
    renamed_column,
    temperature_faults,
)
from workbench.readers.reading import ASSUMED_PRESSURE, ConvertedTable
from workbench.results import Notice


def mixture_states(rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    lacking = Fault(fractions_in(rows, "z").isna().any(axis=1), "the composition is not complete", FILL_IN)
    return pure_states(leave_out(rows, [lacking], table.warnings), table)


def pure_states(rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    """The rows that have a property, each with the T and P that it needs. P alone is a vapour pressure."""
    name, units, warnings = table.name, table.units, table.warnings
    present = [quantity for quantity in (*PROPERTIES, *AS_DENSITY) if quantity in rows]
    is_along_saturation = "latent_heat" in present and set(present) <= {"latent_heat", "surface_tension"}
    if "P" in rows and (not present or (is_along_saturation and rows["P"].nunique() > 1)):
        rows, present = renamed_column(rows, units, "P", "vapour_pressure"), [*present, "vapour_pressure"]
    if not present:
        hint = table.hint_for(*PROPERTIES, *AS_DENSITY)
        raise InputError(f'{name} has no property to fit or compare. Add a column like "cp [J/(mol K)]".{hint}')
    has_value = rows[present].notna().any(axis=1)
    if (is_empty := ~rows["line"].isin(rows["line"][has_value])).any():  # one line may have become several rows
        wanted = " or ".join(quantity.replace("_", " ") for quantity in present)
        message = f"Left out, for want of {wanted}: {places(rows[is_empty])}."
        warnings.append(Notice(code="incomplete-rows", message=message))
    rows = keep(rows, has_value, name)
    refuse_other_scales(rows)

    by_pressure = [quantity for quantity in present if QUANTITIES[quantity].needs_pressure]
    if by_pressure and "P" not in rows:
        rows = _with_assumed_pressure(rows, by_pressure, units, name, warnings)
    require_no_other_state_in_text(rows, table)
    faults = [*temperature_faults(rows), *_pressure_faults(rows, by_pressure), *_property_faults(rows, present)]
    rows = _without_impossible_values(leave_out(rows, faults, warnings), present, warnings)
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


def _pressure_faults(rows: pd.DataFrame, by_pressure: list[str]) -> list[Fault]:
    """A pure fluid's P may be 0, for the dilute gas. Without P, its state needs a density."""
    state = rows.reindex(columns=["P", "density"])
    stateless = ~has_state(rows) & ~(state["density"] > 0) & rows[by_pressure].notna().any(axis=1)
    return [
        Fault(state["P"] < 0, "P is negative", column="P"),
        Fault(stateless, "the pressure is missing", "Fill it in, or delete the row"),
    ]


def _property_faults(rows: pd.DataFrame, properties: list[str]) -> list[Fault]:
    """Rows with no possible value at all."""
    impossible = _impossible(rows, properties)
    has_none = (impossible | rows[properties].isna()).all(axis=1)
    return [Fault(has_none & impossible[name], f"{name} is not positive", column=name) for name in properties]


def _impossible(rows: pd.DataFrame, properties: list[str]) -> pd.DataFrame:
    return pd.DataFrame({quantity: (rows[quantity] <= 0) & QUANTITIES[quantity].positive for quantity in properties})


def _without_impossible_values(rows: pd.DataFrame, properties: list[str], warnings: list[Notice]) -> pd.DataFrame:
    """Empty the cells that cannot be, in rows that have another property too."""
    for quantity, bad in _impossible(rows, properties).items():
        if quantity not in OPTIONAL and is_too_many(bad.sum(), rows[quantity].count()):
            refuse(rows, bad, f"{quantity} is not positive. Correct it, or check its unit", quantity)
        if bad.any():
            message = f"{places(rows[bad])}: {quantity} is not positive, so that value is left out."
            warnings.append(Notice(code="incomplete-rows", message=message))
            rows = rows.assign(**{key: rows[key].mask(bad) for key in (quantity, f"u({quantity})") if key in rows})
    return rows


def pure_fluids(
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
    refuse(rows, names.isna(), "the fluid is missing. Fill it in")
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


def with_names_of(fluids: list[str | Fluid], part: Dataset, units: dict[str, Unit]) -> pd.DataFrame:
    """The rows on the basis of `units`, and with each fluid spelt as in `fluids`."""
    rows = part.on_basis(units).rows
    spelling = {name_of(fluid): name_of(fluids[index_of(fluid, fluids) or 0]) for fluid in part.fluids}
    return rows.assign(fluid=rows["fluid"].replace(spelling))
