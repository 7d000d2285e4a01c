"""What looks wrong in the properties of a liquid mixture."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, is_pure, places
from workbench.fluids import Fluid
from workbench.fluids.libraries import density_at_room_temperature
from workbench.measurements.binary_liquid.states import are_liquids
from workbench.measurements.check_messages import opposite_order
from workbench.predictors.liquid_mixture import COMPRESSED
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
#: In ln y: how far a pure liquid's value may lie from a smooth curve in T.
_ROUGH = {"density": 0.007, "refractive_index": 0.003, "sound_speed": 0.03, "surface_tension": 0.05, "viscosity": 0.2}
_IMPURE, _PER_KELVIN = 0.03, 0.0015  # in ln ρ: how far it may lie from the handbook's at 293 K
_UNLIKE = 0.04  # in ln ρ: two pure liquids that differ by less cannot be told apart


def why_no_liquid(data: Dataset) -> str:
    """If neither fluid is one at any row; else ""."""
    fluids, T, P = (
        data.pair(as_liquids=True) if data.fluids else (),
        data.rows["T"].to_numpy(),
        column_of(data.rows, "P"),
    )
    if not fluids or any(are_liquids([fluid], T, P).any() for fluid in fluids):
        return ""
    return f"{data.name}: both fluids are gases at every row. To compare a gas's rows, head their composition z1."


def findings(data: Dataset) -> Iterator[Notice]:
    if reason := why_no_liquid(data):
        yield Notice(code="implausible", message=reason)
        return
    for file, rows in data.rows.groupby("file", sort=False):
        for name, (low, high) in _PLAUSIBLE.items():
            is_comparable = name in rows and (data.units[name].per_mass or not QUANTITIES[name].mass_power)
            if is_comparable and (is_odd := (rows[name] < low) | (rows[name] > high)).any():
                message = f"{places(rows[is_odd])}: no liquid has such a {name.replace('_', ' ')}. Check its unit."
                yield Notice(code="unit-suspect" if is_odd.mean() > 0.5 else "implausible", message=message)
        if "excess_volume" in rows and rows["excess_volume"].notna().any():
            yield from _of_excess_volumes(file, rows)
        if "density" in rows and data.units["density"].per_mass and data.fluids:
            of_order = list(_of_the_order(file, rows.dropna(subset="density"), data.pair(as_liquids=True)))
            yield from of_order or _of_pure_densities(rows.dropna(subset="density"), data.pair(as_liquids=True))
        yield from _of_rough_ends(rows)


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


def _of_pure_densities(rows: pd.DataFrame, fluids: tuple[Fluid, Fluid]) -> Iterator[Notice]:
    rows = rows[rows["T"].between(*_ROOM) & ~(column_of(rows, "P") > COMPRESSED)]
    for fluid, x1 in zip(fluids, (1, 0), strict=True):
        if len(own := rows[rows["x1"] == x1]):
            known, allowed = density_at_room_temperature(fluid), _IMPURE + _PER_KELVIN * abs(own["T"] - 293)
            if (is_odd := abs(np.log(own["density"] / known)) > allowed).any():
                message = (
                    f"{places(own[is_odd])}: pure {fluid.name} has {own['density'][is_odd].iloc[0]:.0f} kg/m3, but the "
                    f"CRC Handbook has {known:.0f} at room temperature. Check the entry and the fluids: VE rests on it."
                )
                yield Notice(code="implausible", message=message)


def _of_rough_ends(rows: pd.DataFrame) -> Iterator[Notice]:
    """The pure liquids are not fitted, so no residual would show a misprint in them."""
    at_one_P = rows[is_pure(rows["x1"]) & ~(column_of(rows, "P") > COMPRESSED)]
    for name in (name for name in _ROUGH if name in rows):
        for _, own in at_one_P[at_one_P[name] > 0].groupby(["source", "x1"]):
            if (count := own["T"].round().nunique()) < 3:
                continue
            inverse_T, ln_y = own["T"].mean() / own["T"] - 1, np.log(own[name])
            misses = abs(ln_y - np.polyval(np.polyfit(inverse_T, ln_y, min(count - 2, 3)), inverse_T))
            if misses.max() > _ROUGH[name]:
                message = (
                    f"{places(own[misses > 0.6 * misses.max()] if count > 5 else own)}: this pure liquid's "
                    f"{name.replace('_', ' ')} does not change smoothly with T. Check it first: every excess value "
                    "rests on it."
                )
                yield Notice(code="implausible", message=message)
