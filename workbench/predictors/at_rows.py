"""A model's values for the rows of a table, each in its own phase."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import phases_of
from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.predictors.predictor import Predictor
from workbench.predictors.saturation import TOO_NEAR, States, sides
from workbench.predictors.states import Substance
from workbench.quantities import QUANTITIES, Array


class Calculated(NamedTuple):
    values: Array
    inside: Array  # whether each row is in the model's range
    refusals: dict[str, NotApplicable]  # by stated phase, "" for none: why the model gives none of those rows


def stated_phases(rows: pd.DataFrame, name: str) -> Array:
    """Each row's phase, as `at_rows` takes it: "" if none is stated, or if the property has none."""
    return phases_of(rows) if QUANTITIES[name].needs_pressure else np.full(len(rows), "", object)


def at_rows(model: Predictor, name: str, fluid: Substance, states: States, stated: Array, per_mass: bool) -> Calculated:
    """Where no phase is stated, a model is asked for the one that the real fluid has, whatever its own boiling point.

    A row too near saturation to tell gets no value. A saved fit needs no phase: it has only one.
    """
    asked = stated.copy()
    if QUANTITIES[name].needs_pressure and not model.fits and isinstance(fluid, Fluid):
        asked = np.where(stated == "", sides(fluid, states), stated)
    values, inside = np.full(len(asked), np.nan), np.ones(len(asked), bool)
    refusals: dict[str, NotApplicable] = {}
    is_refused = np.zeros(len(asked), bool)
    for phase in dict.fromkeys(asked):
        own = asked == phase
        part = {key: column[own] for key, column in states.items()}
        try:
            found = model.predict(name, fluid, part, per_mass, None if phase in ("", TOO_NEAR) else phase)
        except NotApplicable as refusal:
            is_refused |= own
            refusals |= dict.fromkeys(stated[own], refusal)
        else:
            if phase != TOO_NEAR:
                values[own], inside[own] = found
    return Calculated(values, inside, {one: why for one, why in refusals.items() if is_refused[stated == one].all()})
