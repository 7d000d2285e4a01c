"""A table of a model's vapour-liquid equilibrium."""

import numpy as np

from workbench.data.columns import Columns, column
from workbench.data.rows import is_pure
from workbench.equilibrium.mixture import as_given, possible
from workbench.equilibrium.stability import is_stable
from workbench.equilibrium.stable_mixture import stable
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.pair_measurement import unfitted_in_table
from workbench.predictors.pair import Pair, equilibrium_uncertainties
from workbench.predictors.predictor import Predictor
from workbench.predictors.vle import bubble_or_dew_points
from workbench.quantities import Array

_ANOTHER_LIQUID = 1e-4  # in x1: two solutions that are nearer are one


def equilibrium_columns(
    predictor: Predictor, fluids: list[Fluid], states: dict[str, Array], warnings: list[str]
) -> tuple[Columns, Array]:
    if len(states) != 2:
        raise InputError("A mixture's table takes two of --T, --P and --x1.")
    if not predictor.is_binary_model and "x1" in states:
        found, inside = bubble_or_dew_points(predictor, fluids, states)
        return _columns(found), inside

    pair = predictor.pair(fluids)
    given = {name: possible(name, numbers) for name, numbers in states.items()}
    mixture = stable(pair.mixture)
    found = as_given(mixture.solve(pair.values, given), given)
    columns = _columns(found)
    if pair.fit:
        for name, size in equilibrium_uncertainties(pair.fit, given)._asdict().items():
            if name not in given:
                columns |= column(name, np.where(is_pure(found["x1"]), 0 * size, size), heading=f"u({name})")
    warnings += unfitted_in_table(predictor)

    if "x1" in given:
        columns |= _number_of_liquids(pair, found, warnings)
    else:
        lean, rich = (mixture.solve(pair.values, given, near_x1=np.array(end)).solved.x1 for end in (0.0, 1.0))
        if count := (abs(lean - rich) > _ANOTHER_LIQUID).sum():
            warnings.append(
                f"{count} rows have a second solution, across an azeotrope. Give --x1 instead of --P to see all."
            )
    return columns, pair.covers(found) | np.isnan(found["P"] + found["y1"])


def _number_of_liquids(pair: Pair, states: dict[str, Array], warnings: list[str]) -> Columns:
    """A column and a warning, if any row has two."""
    liquids = pair.mixture, pair.values, states["T"], states["P"], states["x1"]
    if not pair.mixture.liquid_splits(*liquids[1:]).any():
        return {}
    has_two = ~is_stable(*liquids)
    warnings.append(
        f"In {has_two.sum()} rows the model splits the liquid in two. They have the three-phase state, and x1 is that "
        "of both liquids together. --property lle gives each liquid's own."
    )
    return {"liquids": 1 + has_two}


def _columns(states: dict[str, Array]) -> Columns:
    return {heading: values for name in states for heading, values in column(name, states[name]).items()}
