"""The state of a binary liquid whose pressure may not be stated, and whether both of its fluids are liquids there."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.fluids import Fluid
from workbench.predictors.saturation import known_saturation
from workbench.quantities import ATM, Array

_JUST_BOILING = 0.95  # of a vapour pressure: a nominal P, such as 0.1 MPa at 100 °C, may be this far below it


class LiquidStates(NamedTuple):
    T: Array
    P: Array
    x1: Array


def states_in(rows: pd.DataFrame | Mapping[str, Array], fluids: Sequence[Fluid]) -> LiquidStates:
    """Where P is not stated, it is 1 atm, or the higher vapour pressure if that is more. A liquid hardly feels it."""
    T, x1 = np.asarray(rows["T"], float), np.asarray(rows["x1"], float)
    P = np.asarray(rows["P"], float) if "P" in rows else np.full(len(T), np.nan)
    if np.isnan(P).any():
        boiling = np.fmax(*(known_saturation(fluid, {"T": T}) for fluid in fluids))
        P = np.where(np.isnan(P), np.fmax(boiling, ATM), P)
    return LiquidStates(T, P, x1)


def are_liquids(fluids: Sequence[Fluid], T: Array, P: Array) -> Array:
    """Whether each pure fluid is below its Tc, and does not boil. A P of NaN is high enough."""
    found = np.ones(len(T), bool)
    for fluid in fluids if len(T) else ():
        found &= (fluid.Tc > T) & ~(_JUST_BOILING * known_saturation(fluid, {"T": T}) > P)
    return found
