"""The pure liquids at both ends of a mixture's property. An excess quantity is very sensitive to them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, group_labels
from workbench.data.rows import column_of
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of
from workbench.fluids.libraries import may_be_in_coolprop
from workbench.phases import LIQUID
from workbench.predictors import find, of_fit
from workbench.predictors.liquid_mixture import COMPRESSED
from workbench.predictors.predictor import Predictor
from workbench.quantities import ATM, Array
from workbench.results import FitResult, Notice, PureLiquid

OWN, SAVED, FITTED = "the table's own", "from the saved fit", "fitted"
_SAME_T = 0.2  # K


def usual_pressure(rows: pd.DataFrame) -> float:
    """That of the fitted rows; or 1 atm."""
    return float(np.nan_to_num(pd.Series(column_of(rows[rows["role"] == "fitted"], "P")).median(), nan=ATM))


def is_at_another_pressure(rows: pd.DataFrame) -> Array:
    return np.asarray(abs(column_of(rows, "P") - usual_pressure(rows)) > COMPRESSED)


def pure_liquids(
    data: Dataset, fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, earlier: FitResult | None = None
) -> list[PureLiquid]:
    """The table's own rows; where those do not reach, a saved fit or else CoolProp; or else one that is to be fitted.

    No other library is asked, since its densities are off by more than most excess volumes.
    """
    if quantity == "excess_volume":
        return []
    fitted, per_mass = rows[rows["role"] == "fitted"], data.units[quantity].per_mass
    needed_T, P = np.unique(fitted["T"].round(2)), usual_pressure(rows)
    ends = []
    for fluid, x1 in zip(fluids, (1, 0), strict=True):
        known = _means(_own_rows(rows, quantity, x1), quantity)
        lacking = needed_T[
            ~((needed_T >= known.index.min() - ISOTHERM_GAP) & (needed_T <= known.index.max() + ISOTHERM_GAP))
        ]
        origins = [OWN] if len(known) else []
        for origin, predictor in _other_sources(data, fluid, quantity, earlier) if lacking.size else ():
            values = _values_of(predictor, fluid, quantity, lacking, P, per_mass)
            if (is_found := np.isfinite(values)).any():
                known = pd.concat([known, pd.Series(values[is_found], lacking[is_found])]).sort_index()
                origins, lacking = [*origins, origin], lacking[~is_found]
        if lacking.size:
            ends.append(PureLiquid(origin=FITTED))
        else:
            ends.append(PureLiquid(origin=", and elsewhere ".join(origins), T=list(known.index), values=list(known)))
    return ends


def _own_rows(rows: pd.DataFrame, quantity: str, x1: float) -> pd.DataFrame:
    """With the number of each one's temperature."""
    own = rows[(rows["role"] == "pure") & (rows["x1"] == x1) & rows[quantity].notna() & ~is_at_another_pressure(rows)]
    return own.assign(level=group_labels(own["T"].to_numpy(), _SAME_T))


def _means(own: pd.DataFrame, quantity: str) -> pd.Series:
    """By T. Several sources count by their weights."""
    weights = pd.Series(np.nan_to_num(column_of(own, "weight"), nan=1.0), own.index)
    means = own[["T", quantity]].mul(weights, axis=0).groupby(own["level"]).sum()
    means = means.div(weights.groupby(own["level"]).sum(), axis=0)
    return pd.Series(means[quantity].to_numpy(float), means["T"].round(2).to_numpy(float))


def disagreements(fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, scatter: float) -> Iterator[Notice]:
    """Where two sources differ on a pure liquid by more than the rows' `scatter`, in percent."""
    for fluid, x1 in zip(fluids, (1, 0), strict=True):
        by_source = _own_rows(rows, quantity, x1).groupby(["level", "source"])[quantity].mean().groupby("level")
        if (spread := 100 * (by_source.max() / by_source.min() - 1).max()) > scatter:
            message = (
                f"The sources differ by up to {spread:.2g} % on pure {fluid.name}. All excess values are taken from "
                "their weighted mean, and so are not each source's own. For those, fit each source alone."
            )
            yield Notice(code="pure-liquid", message=message)


def _other_sources(
    data: Dataset, fluid: Fluid, quantity: str, earlier: FitResult | None
) -> list[tuple[str, Predictor]]:
    """An `earlier` fit of the mixture passes on what it had from a saved fit."""
    saved = [
        (f"{SAVED} {fit.name}", of_fit(fit))
        for fit in data.pure_fits
        if fit.property == quantity and index_of(fluid, [*fit.fluids] or [fit.points["fluid"].iloc[0]]) == 0
    ]
    if earlier and earlier.liquid_mixture and earlier.property == quantity:
        ends = zip(earlier.fluids, earlier.liquid_mixture.pure, strict=True)
        if any(SAVED in end.origin and index_of(fluid, [its_fluid]) == 0 for its_fluid, end in ends):
            saved.append((f"{SAVED} {earlier.name}", of_fit(earlier)))
    is_in_library = fluid.has_critical_constants and may_be_in_coolprop(fluid)
    return [*saved, ("from CoolProp", find("coolprop"))] if is_in_library else saved


def _values_of(predictor: Predictor, fluid: Fluid, quantity: str, T: Array, P: float, per_mass: bool) -> Array:
    """NaN where it has none, or only by extrapolation."""
    with suppress(NotApplicable):
        values, is_inside = predictor.predict(quantity, fluid, {"T": T, "P": np.full(len(T), P)}, per_mass, LIQUID)
        return np.where(is_inside, values, np.nan)
    return np.full(len(T), np.nan)
