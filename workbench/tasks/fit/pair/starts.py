"""Where the fit of a mixture model with several minima starts."""

import itertools
from typing import cast

import numpy as np
import pandas as pd

from workbench.data.rows import evenly, stacked
from workbench.measurements.joint import joint_objective, pair_measurements
from workbench.measurements.pair_measurement import PairObjective
from workbench.quantities import Array
from workbench.regression.problem import Objective
from workbench.regression.stack import objectives_in, scales_of
from workbench.regression.steps import descend
from workbench.tasks.fit.pair.candidates import PairCandidate

_UNSOLVED = 5.0  # counts as this square of a miss in ln P
_SEARCH_ROWS, _DESCENDED, _STEPS = 24, 10, 14  # of a search for several minima
_LONGEST_STEP = 0.15  # of a parameter's scale
_RIVAL = 1.5  # times the best sum on the sample: such a minimum may yet be the best on all rows


@np.errstate(all="ignore")
def best_minima(candidate: PairCandidate, objective: str | None, rows: pd.DataFrame) -> list[dict[str, float]]:
    """The lowest one or two minima on a sample of the rows, from a grid of starts that descend all at once.

    The grid is the same for both orders of the fluids, and the sample for any order of the rows.
    """
    mixture, fixed = candidate.mixture, candidate.held | candidate.options.fix
    quick = joint_objective(objective, mixture, _sample(rows), fixed, thorough=False)
    choices = [
        [fixed[name]] if name in fixed else parameter.starts or [parameter.default]
        for name, parameter in mixture.parameters.items()
    ]
    points = np.array(list(itertools.product(*choices)), float)
    scales = np.array([parameter.scale for parameter in mixture.parameters.values()])

    def values_at(points: Array) -> dict[str, Array]:
        return dict(zip(mixture.parameters, points.T[..., None], strict=True))

    def evaluate(points: Array) -> tuple[Array, Array]:
        residuals, jacobian, _ = quick(values_at(points))
        return residuals, jacobian

    def move(points: Array, step: Array) -> Array:
        """A short step, or none where it would leave the range that makes sense."""
        moved = points + step / np.maximum(1, abs(step / scales).max(1, keepdims=True) / _LONGEST_STEP)
        return np.where((abs(moved) < scales).all(1, keepdims=True), moved, points)

    relative = quick.residuals(values_at(points)) * scales_of(quick)
    points = points[np.argsort(_in_logarithms(relative, quick), kind="stable")[:_DESCENDED]]
    points, sums = descend(evaluate, points, _STEPS, damping=1e-3, move=move)
    best, *others = np.argsort(sums, kind="stable")
    is_elsewhere = (abs(points - points[best]) / scales).max(1) > 0.05
    rivals = [i for i in others if is_elsewhere[i] and sums[i] < _RIVAL * sums[best]]
    return [dict(zip(mixture.parameters, points[i].tolist(), strict=True)) for i in (best, *rivals[:1])]


def _sample(rows: pd.DataFrame) -> pd.DataFrame:
    """A few rows of each measurement."""
    samples = []
    for measurement, positions in pair_measurements(rows).items():
        own = rows.iloc[positions]
        in_order = own.sort_values(["T", *measurement.judged_by(own)], kind="stable")
        samples.append(in_order.iloc[evenly(len(own), _SEARCH_ROWS)])
    return stacked(samples)


def _in_logarithms(residuals: Array, objective: Objective) -> Array:
    """A sum of squares in which a pressure ten times too low is as bad as one ten times too high."""
    is_unsolved = residuals == 1  # which is what a row without a nearest point counts as
    squares = np.where(is_unsolved, _UNSOLVED, np.log1p(np.maximum(residuals, -0.999)) ** 2)
    blocks = cast(list[PairObjective], objectives_in(objective))
    are_already = np.concatenate([np.full(len(block.row_of_residual), block.is_logarithmic) for block in blocks])
    return np.where(are_already, residuals**2, squares).sum(1)
