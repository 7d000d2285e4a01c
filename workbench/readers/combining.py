"""Several datasets as one."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from workbench.data.dataset import AnyData, BinaryData, BlendData, Dataset, MixedData, PureData
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.quantities import Unit


def combine(parts: Sequence[AnyData]) -> AnyData:
    """All rows in one dataset, with the first one's order of fluids and its basis."""
    first = parts[0]
    if len(parts) == 1:
        return first
    _require_compatible(parts)
    units = {name: unit for part in reversed(parts) for name, unit in part.units.items()}
    fluids, frames = list(first.fluids), []
    for part in parts:
        if isinstance(part, BinaryData):
            frames.append(_in_order_of(first, part))
        elif isinstance(part, BlendData | MixedData):
            frames.append(_in_columns_of(first, part, units))
        else:
            fluids += [fluid for fluid in part.fluids if index_of(fluid, fluids) is None]
            frames.append(_with_names_of(fluids, part, units))
    return replace(
        first,
        title=f"{first.title} and {len(parts) - 1} more",
        fluids=tuple(fluids),
        rows=pd.concat(frames, ignore_index=True),
        units=units,
        inputs=[one for part in parts for one in part.inputs],
        warnings=[warning for part in parts for warning in part.warnings],
        unusable=frozenset().union(*(part.unusable for part in parts)),
        headers={key: header for part in parts for key, header in part.headers.items()},
        incidental=frozenset().union(*(part.incidental for part in parts)),
        readings=[reading for part in parts for reading in part.readings],
    )


def _both(first: Dataset, other: Dataset) -> str:
    return f"{first.inputs[0].name} and {other.inputs[0].name}"


def _require_compatible(parts: Sequence[Dataset]) -> None:
    first = parts[0]
    seen: dict[str, str] = {}
    for part in parts:
        if type(part) is not type(first):
            unlike = "hold a mixture and a pure fluid, or other unlike rows"
            raise InputError(f"{_both(first, part)} {unlike}. Give them in separate runs.")
        if bool(part.fluids) != bool(first.fluids):
            raise InputError(f"Of {_both(first, part)}, only one names its fluids. Name them for both with --fluids.")
        for one in part.inputs:
            table = one.sha256 + one.name.partition("#")[2]  # a workbook's sheets follow a #
            if table in seen:
                raise InputError(f"{seen[table]} and {one.name} are the same table. Give it once.")
            seen[table] = one.name


def _in_order_of(first: Dataset, part: BinaryData) -> pd.DataFrame:
    if any(index_of(fluid, first.fluids) is None for fluid in part.fluids):
        raise InputError(f"{_both(first, part)} hold different mixtures. Fit each on its own with --each.")
    return part.ordered_as(first.fluids).rows


def _in_columns_of(first: Dataset, part: BlendData | MixedData, units: dict[str, Unit]) -> pd.DataFrame:
    """The rows with their fractions numbered as the first table's."""
    places = [index_of(fluid, first.fluids) for fluid in part.fluids]
    if None in places or len(places) != len(first.fluids):
        raise InputError(f"{_both(first, part)} hold different mixtures. Give them in separate runs.")
    if any(unit.per_mass != units[name].per_mass for name, unit in part.units.items()):
        raise InputError(f"Of {_both(first, part)}, one is per mass and one per mole. Give them in separate runs.")
    numbers = {f"{letter}{old}": f"{letter}{(new or 0) + 1}" for letter in "xyz" for old, new in enumerate(places, 1)}
    return part.rows.rename(columns=numbers).assign(fluid=first.rows["fluid"].iloc[0])


def _with_names_of(fluids: list[str | Fluid], part: PureData, units: dict[str, Unit]) -> pd.DataFrame:
    """The rows on the basis of `units`, and with each fluid spelt as in `fluids`."""
    rows = part.on_basis(units).rows
    spelling = {name_of(fluid): name_of(fluids[index_of(fluid, fluids) or 0]) for fluid in part.fluids}
    return rows.assign(fluid=rows["fluid"].replace(spelling))
