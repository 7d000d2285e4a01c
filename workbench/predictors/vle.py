"""The vapour-liquid equilibrium of two fluids, from any predictor. Across a gap, it is that of three phases."""

from collections.abc import Sequence

import numpy as np

from workbench.data.rows import is_pure
from workbench.equilibrium.mixture import as_given
from workbench.equilibrium.multicomponent import saturated
from workbench.equilibrium.stable_mixture import stable
from workbench.fluids import Fluid
from workbench.predictors.predictor import Predictor
from workbench.quantities import Array


def bubble_or_dew_points(
    predictor: Predictor, fluids: Sequence[Fluid], given: dict[str, Array]
) -> tuple[dict[str, Array], Array]:
    """At a given T or P, and x1 or y1: all four; and whether each state is in the predictor's range."""
    if not predictor.is_binary_model:
        return _from_blend(predictor, fluids, given)
    pair = predictor.pair(fluids)
    own = pair.reordered(given)
    found = as_given(stable(pair.mixture).solve(pair.values, own), own)
    return pair.reordered(found), pair.covers(found)


def _from_blend(
    predictor: Predictor, fluids: Sequence[Fluid], given: dict[str, Array]
) -> tuple[dict[str, Array], Array]:
    held, is_bubble = "T" if "T" in given else "P", "x1" in given
    first = given["x1" if is_bubble else "y1"]
    T, P, x, y, _ = saturated(predictor.blend(fluids), held, given[held], np.array([first, 1 - first]), is_bubble)
    other = np.where(is_pure(first) & np.isfinite(T), first, (y if is_bubble else x)[0])
    found = {"T": T, "P": P, "x1": other, "y1": other} | given
    return found, predictor.blend_in_range(fluids, found["T"]) | np.isnan(found["T"])
