"""A table of a model's vapour-liquid equilibrium."""

import numpy as np

from workbench.data.columns import Columns, column
from workbench.data.rows import is_pure
from workbench.equilibrium.mixture import as_given, possible
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.pair_measurement import unfitted_in_table
from workbench.predictors.pair import equilibrium_uncertainties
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
    found = as_given(pair.mixture.solve(pair.values, given), given)
    columns = _columns(found)
    if pair.fit:
        for name, size in equilibrium_uncertainties(pair.fit, given)._asdict().items():
            if name not in given:
                columns |= column(name, np.where(is_pure(found["x1"]), 0 * size, size), heading=f"u({name})")
    warnings += unfitted_in_table(predictor)

    if "x1" not in given:
        lean, rich = (pair.mixture.solve(pair.values, given, near_x1=np.array(end)).solved.x1 for end in (0.0, 1.0))
        if count := (abs(lean - rich) > _ANOTHER_LIQUID).sum():
            warnings.append(
                f"{count} rows have a second solution, across an azeotrope. Give --x1 instead of --P to see all."
            )
    return columns, pair.covers(found) | np.isnan(found["P"] + found["y1"])


def _columns(states: dict[str, Array]) -> Columns:
    return {heading: values for name in states for heading, values in column(name, states[name]).items()}
