"""A mixture model at measured rows, of which some may be dew points."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues, Solution
from workbench.quantities import Array


def saturation_points(
    mixture: MixtureModel,
    values: ParameterValues,
    held: dict[str, Array],
    x1: Array,
    y1: Array,
    by: Sequence[str] = (),
    start: Solution | None = None,
    thorough: bool = True,
) -> Solution:
    """At the `held` T or P: the bubble point of each row that has x1, and the dew point of each that has only y1."""
    is_dew = np.isnan(x1)
    if not is_dew.any() or is_dew.all():
        composition = {"y1": y1} if is_dew.any() else {"x1": x1}
        return mixture.solve(values, held | composition, by=by, start=start, thorough=thorough)

    def solve(mask: Array) -> Solution:
        def own(numbers: Any) -> Any:
            return numbers[..., mask] if np.shape(numbers)[-1:] == mask.shape else numbers

        own_values, own_held = ({name: own(one) for name, one in given.items()} for given in (values, held))
        own_start = None if start is None else start.take(mask)
        return saturation_points(mixture, own_values, own_held, x1[mask], y1[mask], by, own_start, thorough).placed(
            mask
        )

    return solve(is_dew).where(is_dew, solve(~is_dew))
