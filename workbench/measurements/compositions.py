"""Tables with a column for the fraction of each fluid: x1, x2, … or z1, z2, and so on."""

import re
from collections.abc import Sequence

import pandas as pd

from workbench.data.dataset import Dataset, both_files
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.measurements.measurement import Measurement, NamedFluids
from workbench.quantities import Unit

FILL_IN = "Fill it in, with 0 for what is absent"


def fractions_in(rows: pd.DataFrame, letter: str) -> pd.DataFrame:
    return rows.filter(regex=rf"^{letter}\d+$")


class WithAllFractions(Measurement):
    """The fluids of a measurement that has such columns."""

    def name_fluids(
        self, rows: pd.DataFrame, file: str, fluids: NamedFluids, are_chosen: bool
    ) -> tuple[pd.DataFrame, list[str | Fluid]]:
        count = len({column[1:] for column in rows if re.fullmatch(r"[xyz]\d+", column)})
        if len(fluids) != count or any(index_of(fluid, fluids) != i for i, fluid in enumerate(fluids)):
            raise InputError(f"{file} has fractions of {count} different fluids. Name them in order with --fluids.")
        return rows.assign(fluid=" + ".join(map(name_of, fluids))), list(fluids)

    def join(self, parts: Sequence[Dataset], units: dict[str, Unit]) -> tuple[list[pd.DataFrame], list[str | Fluid]]:
        return [_in_columns_of(parts[0], part, units) for part in parts], list(parts[0].fluids)


def _in_columns_of(first: Dataset, part: Dataset, units: dict[str, Unit]) -> pd.DataFrame:
    """The rows with their fractions numbered as the first table's."""
    places = [index_of(fluid, first.fluids) for fluid in part.fluids]
    if None in places or len(places) != len(first.fluids):
        raise InputError(f"{both_files(first, part)} hold different mixtures. Give them in separate runs.")
    if any(unit.per_mass != units[name].per_mass for name, unit in part.units.items()):
        raise InputError(f"Of {both_files(first, part)}, one is per mass and one per mole. Give them in separate runs.")
    numbers = {f"{letter}{old}": f"{letter}{(new or 0) + 1}" for letter in "xyz" for old, new in enumerate(places, 1)}
    return part.rows.rename(columns=numbers).assign(fluid=first.rows["fluid"].iloc[0])
