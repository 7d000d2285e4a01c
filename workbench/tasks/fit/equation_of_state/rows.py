"""The rows that an equation of state is fitted to: one property each, in a known phase."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, phases_of, places
from workbench.errors import InputError
from workbench.fluids import Fluid, name_of, resolve_as_liquid
from workbench.models.equations_of_state.fluid_parameters import PROPERTIES
from workbench.phases import LIQUID, SATURATED_VAPOUR, VAPOUR, is_saturated, side_of
from workbench.predictors.saturation import sides
from workbench.quantities import QUANTITIES, Array, property_read_as
from workbench.results import Notice
from workbench.spec import Options
from workbench.tasks.fit.correlation.property_rows import phase_of
from workbench.tasks.fit.request import Request

_CRITICAL = 0.9999  # times Tc: a handbook's last row has the critical point, where the two phases are one


class Block(NamedTuple):
    """The rows of one property in one phase."""

    name: str
    quantity: str
    phase: str | None
    positions: Array

    @property
    def is_main(self) -> bool:
        """Whether it has vapour pressures or liquid densities, which such a fit needs."""
        return self.quantity == "vapour_pressure" or (
            self.quantity == "density" and side_of(self.phase or "") != VAPOUR
        )


@dataclass(frozen=True)
class FluidRows:
    data: Dataset
    fluid: Fluid
    rows: pd.DataFrame

    @property
    def properties(self) -> list[str]:
        return [name for name in PROPERTIES if np.isfinite(column_of(self.rows, name)).any()]

    def blocks(self) -> Iterator[Block]:
        phases = self.rows["phase"].to_numpy()
        for name in self.properties:
            has_it = np.isfinite(column_of(self.rows, name))
            for phase in (own := list(dict.fromkeys(phases[has_it]))):
                label = f"{name} ({phase or 'fluid'})" if own[1:] else name
                yield Block(label, name, phase or None, np.flatnonzero(has_it & (phases == phase)))


def the_fluid(data: Dataset) -> Fluid:
    """It need not be a known one."""
    if len(data.fluids) != 1:
        holds = f"several fluids: {', '.join(map(name_of, data.fluids))}" if data.fluids else "no fluid's name"
        raise InputError(f"{data.name} holds {holds}. Name one with --fluids.")
    return resolve_as_liquid(data.fluids[0], data.constants)


def one_property_each(
    rows: pd.DataFrame, data: Dataset, fluid: Fluid, request: Request
) -> tuple[pd.DataFrame, list[Notice]]:
    """A line with several properties gives a row for each. With them comes a notice of the properties left out."""
    asked = [property_read_as(request.spec.property)] if request.spec.property else PROPERTIES
    present = [name for name in data.properties if rows[name].notna().any()]
    if not (usable := [name for name in PROPERTIES if name in present and name in asked]):
        raise InputError(
            f"{request.model_names[0]} is fitted to any of {', '.join(PROPERTIES)}. {data.name} holds "
            f"{', '.join(present)}. Add such rows{', or leave --property out' if request.spec.property else ''}."
        )
    parts = [_rows_of(name, rows[rows[name].notna()], data, fluid) for name in usable]
    others = [name for name in present if name not in usable and not request.spec.property]
    message = f"The fit takes {', '.join(usable)}, and not {', '.join(others)}. `workbench compare` scores it on all."
    return pd.concat(parts, ignore_index=True), [Notice(code="skipped", message=message)] if others else []


def _rows_of(name: str, rows: pd.DataFrame, data: Dataset, fluid: Fluid) -> pd.DataFrame:
    columns = ["file", "line", "source", "kind", "fluid", "measurement", "T", name, f"u({name})"]
    own = rows[[column for column in columns if column in rows]]
    if not QUANTITIES[name].needs_pressure:
        return own.assign(phase="")
    phases, P = _phases(name, rows, data, fluid), column_of(rows, "P")
    on_the_line = np.array(list(map(is_saturated, phases)))
    if (lacking := np.isnan(P) & ~on_the_line).any():
        raise InputError(
            f'{places(rows[lacking])}: {name} needs its pressure. Give --P, or --phase "saturated liquid" for the file.'
        )
    return (
        own.assign(phase=phases) if on_the_line.all() else own.assign(P=np.where(on_the_line, np.nan, P), phase=phases)
    )


def _phases(name: str, rows: pd.DataFrame, data: Dataset, fluid: Fluid) -> Array:
    """As stated, or else as in the real fluid: the model's boiling point must not take a row to the other side."""
    phases = np.array(phases_of(rows), object)
    if (unstated := phases == "").any():
        own = rows[unstated]
        phases[unstated] = phase_of(data, name, own, Options())[0] or ""
        if fluid.has_critical_constants and not phases[unstated][0]:
            found = sides(fluid, {"T": own["T"].to_numpy(), "P": column_of(own, "P")})
            phases[unstated] = np.where(np.isin(found, (LIQUID, VAPOUR)), found, "")
    is_supercritical = (rows["T"] >= fluid.Tc).to_numpy() & np.isin(phases, (LIQUID, VAPOUR))
    return np.where(is_supercritical, "", phases)


def own_roles(rows: pd.DataFrame, fluid: Fluid) -> Array:
    """A saturated vapour only repeats the vapour pressure, or else shows that the model's critical point is off."""
    is_critical = np.isnan(column_of(rows, "P")) & (rows["T"] > _CRITICAL * fluid.Tc).to_numpy()
    return np.select([is_critical, rows["phase"] == SATURATED_VAPOUR], ["at Tc", "of saturated vapour"], "")
