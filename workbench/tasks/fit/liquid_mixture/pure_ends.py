"""The pure liquids at both ends of a mixture's property. An excess quantity is very sensitive to them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP
from workbench.data.rows import column_of
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of
from workbench.fluids.libraries import may_be_in_coolprop
from workbench.phases import LIQUID
from workbench.predictors import find, of_fit
from workbench.predictors.predictor import Predictor
from workbench.quantities import ATM, Array
from workbench.results import PureLiquid

OWN, FITTED = "the table's own", "fitted"


def pure_liquids(data: Dataset, fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame) -> list[PureLiquid]:
    """The table's own rows; where those do not reach, a saved fit or else CoolProp; or else one that is to be fitted.

    No other library is asked, since its densities are off by more than most excess volumes.
    """
    if quantity == "excess_volume":
        return []
    fitted, per_mass = rows[rows["role"] == "fitted"], data.units[quantity].per_mass
    needed_T, P = np.unique(fitted["T"].round(2)), np.nan_to_num(pd.Series(column_of(fitted, "P")).median(), nan=ATM)
    ends = []
    for fluid, x1 in zip(fluids, (1, 0), strict=True):
        own = rows[(rows["role"] == "pure") & (rows["x1"] == x1)]
        known = own.groupby(own["T"].round(2))[quantity].mean()
        lacking = needed_T[
            ~((needed_T >= known.index.min() - ISOTHERM_GAP) & (needed_T <= known.index.max() + ISOTHERM_GAP))
        ]
        origins = [OWN] if len(known) else []
        for origin, predictor in _other_sources(data, fluid, quantity) if lacking.size else ():
            values = _values_of(predictor, fluid, quantity, lacking, P, per_mass)
            if (is_found := np.isfinite(values)).any():
                known = pd.concat([known, pd.Series(values[is_found], lacking[is_found])]).sort_index()
                origins, lacking = [*origins, origin], lacking[~is_found]
        if lacking.size:
            ends.append(PureLiquid(origin=FITTED))
        else:
            ends.append(PureLiquid(origin=", and elsewhere ".join(origins), T=list(known.index), values=list(known)))
    return ends


def _other_sources(data: Dataset, fluid: Fluid, quantity: str) -> list[tuple[str, Predictor]]:
    saved = [
        (f"from the saved fit {fit.name}", of_fit(fit))
        for fit in data.pure_fits
        if fit.property == quantity and index_of(fluid, [*fit.fluids] or [fit.points["fluid"].iloc[0]]) == 0
    ]
    is_in_library = fluid.has_critical_constants and may_be_in_coolprop(fluid)
    return [*saved, ("from CoolProp", find("coolprop"))] if is_in_library else saved


def _values_of(predictor: Predictor, fluid: Fluid, quantity: str, T: Array, P: float, per_mass: bool) -> Array:
    """NaN where it has none, or only by extrapolation."""
    with suppress(NotApplicable):
        values, is_inside = predictor.predict(quantity, fluid, {"T": T, "P": np.full(len(T), P)}, per_mass, LIQUID)
        return np.where(is_inside, values, np.nan)
    return np.full(len(T), np.nan)
