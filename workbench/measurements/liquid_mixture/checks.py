"""What looks wrong in the properties of a liquid mixture."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import is_pure, places
from workbench.fluids import Fluid
from workbench.fluids.libraries import density_at_room_temperature
from workbench.measurements.check_messages import opposite_order
from workbench.quantities import QUANTITIES
from workbench.results import Notice

#: In SI, and per mass where that is possible: from liquid hydrogen to mercury, and to a syrup.
_PLAUSIBLE = {
    "density": (50, 15_000),
    "viscosity": (1e-6, 1e4),
    "sound_speed": (100, 4000),
    "refractive_index": (1.1, 2.0),
    "surface_tension": (1e-4, 0.8),
}
_LARGEST_VE, _SMALLEST_VE = 5e-5, 1e-10  # m3/mol, of the greatest magnitude in a file
_NEARLY_PURE = 0.1  # in x1
_ROOM = (270.0, 340.0)  # K
_UNLIKE = 0.04  # in ln ρ: two pure liquids that differ by less cannot be told apart


def findings(data: Dataset) -> Iterator[Notice]:
    for file, rows in data.rows.groupby("file", sort=False):
        for name, (low, high) in _PLAUSIBLE.items():
            is_comparable = name in rows and (data.units[name].per_mass or not QUANTITIES[name].mass_power)
            if is_comparable and (is_odd := (rows[name] < low) | (rows[name] > high)).any():
                message = f"{places(rows[is_odd])}: no liquid has such a {name.replace('_', ' ')}. Check its unit."
                yield Notice(code="unit-suspect" if is_odd.mean() > 0.5 else "implausible", message=message)
        if "excess_volume" in rows and rows["excess_volume"].notna().any():
            yield from _of_excess_volumes(file, rows)
        if "density" in rows and data.units["density"].per_mass and data.fluids:
            yield from _of_the_order(file, rows.dropna(subset="density"), data.pair(as_liquids=True))


def _of_excess_volumes(file: str, rows: pd.DataFrame) -> Iterator[Notice]:
    sizes = rows["excess_volume"].abs()
    if not _SMALLEST_VE < sizes.max() < _LARGEST_VE:
        yield Notice(
            code="unit-suspect", message=f"{file}: VE reaches {1e6 * sizes.max():.3g} cm3/mol. Check its unit."
        )
    if (is_odd := is_pure(rows["x1"]) & (sizes > 0.02 * sizes.max())).any():
        yield Notice(code="implausible", message=f"{places(rows[is_odd])}: the liquid is pure, but its VE is not zero.")


def _of_the_order(file: str, rows: pd.DataFrame, fluids: tuple[Fluid, Fluid]) -> Iterator[Notice]:
    """With the fluids exchanged, every density is still met, but the excess volumes are wrong by far."""
    rows = rows[rows["T"].between(*_ROOM)]
    if rows.empty or rows["x1"].min() > _NEARLY_PURE or rows["x1"].max() < 1 - _NEARLY_PURE:
        return
    ends = rows.loc[[rows["x1"].idxmax(), rows["x1"].idxmin()]]
    known = [density_at_room_temperature(fluid) for fluid in fluids]
    measured, expected = np.log(ends["density"].iloc[0] / ends["density"].iloc[1]), np.log(known[0] / known[1])
    if abs(expected) > _UNLIKE and abs(measured + expected) < abs(expected) / 2:
        yield opposite_order(file, fluids, "the densities of the pure liquids show", is_sure=True)
