"""A volume or a compressibility factor as the density that it states. The column itself stays, to name its cells."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.quantities import AS_DENSITY, QUANTITIES, Array, R, Unit
from workbench.results import Notice


@np.errstate(all="ignore")
def with_densities(rows: pd.DataFrame, units: dict[str, Unit], name: str, warnings: list[Notice]) -> pd.DataFrame:
    for quantity in AS_DENSITY:
        if quantity not in rows:
            continue
        per_mass = units[quantity].per_mass
        if units.setdefault("density", QUANTITIES["density"].unit(per_mass)).per_mass != per_mass:
            message = f"{name}: {quantity} is not used, since of it and the density one is per mass and one per mole."
            warnings.append(Notice(code="skipped", message=message))
            rows = rows.drop(columns=quantity)
            continue
        stated = rows[quantity].to_numpy()
        density = 1 / stated if quantity == "volume" else _pressure(rows) / (stated * R * rows["T"].to_numpy())
        is_own = density > 0  # at P = 0, Z says nothing
        rows = rows.assign(density=np.where(is_own, density, column_of(rows, "density")))
        if f"u({quantity})" in rows:
            spread = rows[f"u({quantity})"] * density / stated
            rows["u(density)"] = np.where(is_own, spread, column_of(rows, "u(density)"))
    return rows


def _pressure(rows: pd.DataFrame) -> Array:
    """A saturated row's is the vapour pressure of its line."""
    P = column_of(rows, "P")
    if "vapour_pressure" not in rows:
        return P
    return np.where(np.isnan(P), rows.groupby(["line", "T"])["vapour_pressure"].transform("first"), P)
