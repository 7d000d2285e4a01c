"""The state of a binary liquid whose pressure may not be stated, and whether both of its fluids are liquids there."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, places
from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.predictors.saturation import known_saturation
from workbench.quantities import ATM, Array
from workbench.results import Notice

_FROZEN = 0.2  # of Tc: even propane and 1-butene are solid below it
_USUAL_TC = 600.0  # K, for fluids whose own is not known
_JUST_BOILING = 0.95  # of a vapour pressure: a nominal P, such as 0.1 MPa at 100 °C, may be this far below it


class LiquidStates(NamedTuple):
    T: Array
    P: Array
    x1: Array


def states_in(rows: pd.DataFrame | Mapping[str, Array], fluids: Sequence[Fluid]) -> LiquidStates:
    return LiquidStates(np.asarray(rows["T"], float), pressures_in(rows, fluids), np.asarray(rows["x1"], float))


def pressures_in(rows: pd.DataFrame | Mapping[str, Array], fluids: Sequence[Fluid]) -> Array:
    """Where a row has none, 1 atm; or the higher vapour pressure, if a fluid would boil at that."""
    T = np.asarray(rows["T"], float)
    P = np.asarray(rows["P"], float) if "P" in rows else np.full(len(T), np.nan)
    if np.isnan(P).any():
        boiling = [known_saturation(fluid, {"T": T}) for fluid in fluids if fluid.has_critical_constants]
        P = np.where(np.isnan(P), np.fmax.reduce([np.full(len(T), ATM), *boiling]), P)
    return P


def are_liquids(fluids: Sequence[Fluid], T: Array, P: Array) -> Array:
    """Whether each pure fluid is below its Tc, and does not boil. An unknown P or Tc is high enough."""
    found = np.ones(len(T), bool)
    for fluid in fluids if len(T) else ():
        if fluid.has_critical_constants:
            found &= (fluid.Tc > T) & ~(_JUST_BOILING * known_saturation(fluid, {"T": T}) > P)
    return found


def require_liquids(fluids: Sequence[Fluid], rows: pd.DataFrame, why: str) -> None:
    """At the fitted rows."""
    fitted = rows[rows["role"].to_numpy() == "fitted"]
    for fluid in fluids:
        if (is_gas := ~are_liquids([fluid], fitted["T"].to_numpy(), column_of(fitted, "P"))).any():
            raise NotApplicable(
                f"{places(fitted[is_gas])}: pure {fluid.name} is no liquid there, and {why}. "
                "Check T, P and their units, or leave the rows out with --exclude or --T-max."
            )


def frozen_rows(data: Dataset) -> Iterator[Notice]:
    rows, known = data.rows, [fluid.Tc for fluid in data.pair(as_liquids=True) if fluid.has_critical_constants]
    if (is_frozen := rows["T"] < _FROZEN * min(known, default=_USUAL_TC)).any():
        message = (
            f"{places(rows[is_frozen])}: neither fluid is a liquid at {rows['T'].min():g} K. Check T and its unit."
        )
        yield Notice(code="temperature-unit" if is_frozen.mean() > 0.5 else "implausible", message=message)
