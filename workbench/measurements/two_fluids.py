"""What all measurements of two fluids share: x1 is the first one's, and tables in either order go together."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from workbench.data.dataset import Dataset, both_files
from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, index_of, resolve_as_liquid
from workbench.measurements.measurement import Measurement, NamedFluids, Subject
from workbench.quantities import QUANTITIES, Unit


class OfTwoFluids(Measurement):
    subject: Subject = "pair"
    quantities: tuple[str, ...]  # the columns by which a fit of it is judged

    def name_fluids(
        self, rows: pd.DataFrame, file: str, fluids: NamedFluids, are_chosen: bool
    ) -> tuple[pd.DataFrame, list[str | Fluid]]:
        if fluids and (len(fluids) != 2 or index_of(fluids[1], fluids) == 0):
            raise InputError(
                f"{file} has a column x1, so it needs two different fluids. Give --fluids A,B, where x1 is A's."
            )
        return rows.drop(columns="fluid", errors="ignore"), list(fluids)

    def join(self, parts: Sequence[Dataset], units: dict[str, Unit]) -> tuple[list[pd.DataFrame], list[str | Fluid]]:
        first, frames = parts[0], []
        for part in parts:
            fluids = first.fluids
            if any(index_of(fluid, fluids) is None for fluid in part.fluids):  # one file may give CAS numbers
                fluids = tuple(resolve_as_liquid(fluid, first.constants) for fluid in fluids)
            if any(index_of(fluid, fluids) is None for fluid in part.fluids):
                raise InputError(f"{both_files(first, part)} hold different mixtures. Fit each on its own with --each.")
            frames.append(on_basis(part, units).ordered_as(fluids).rows)
        return frames, list(first.fluids)


def on_basis(data: Dataset, units: dict[str, Unit]) -> Dataset:
    """The same data per mass or per mole, as `units` are."""
    rows = data.rows
    for name, unit in data.units.items():
        if name in rows and name in units and units[name].per_mass != unit.per_mass:
            M1, M2 = (constant_of(fluid, "M") for fluid in data.pair(as_liquids=True))
            power = QUANTITIES[name].mass_power * (-1 if unit.per_mass else 1)
            factor = (rows["x1"] * M1 + (1 - rows["x1"]) * M2) ** power
            rows = rows.assign(**{key: rows[key] * factor for key in (name, f"u({name})") if key in rows})
    return replace(data, rows=rows, units={name: units.get(name, unit) for name, unit in data.units.items()})
