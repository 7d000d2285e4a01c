"""Where the fit of a mixture model starts."""

import itertools

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, evenly
from workbench.equilibrium.bubble_and_dew import saturation_points
from workbench.equilibrium.interface import MixtureModel, main_parameters, uncorrected
from workbench.quantities import Array
from workbench.regression.steps import least_squares_step
from workbench.tasks.fit.pair.candidates import PairCandidate
from workbench.tasks.fit.pair.objective import EquilibriumObjective

_WIDE, _USUAL = np.arange(-2.5, 0.95, 0.05), np.arange(-0.2, 0.41, 0.04)  # in units of a parameter's scale
_SCAN_ROWS = 50
_UNSOLVED_IN_SCAN = 5.0  # counts as a miss of this much in ln P
_SEARCH_ROWS, _DESCENDED, _STEPS = 24, 10, 14  # of a search for several minima
_RIVAL = 1.5  # times the best sum on the sample: such a minimum may yet be the best on all rows


def first_start(objective: EquilibriumObjective, rows: pd.DataFrame) -> dict[str, float]:
    """No correction, if every row then has a bubble pressure, and most within a factor of three. Else a scan's best."""
    start = uncorrected(objective.mixture)
    misses, _, ok = objective(start)
    is_near = (misses > 1 / 3 - 1) & (misses < 3 - 1)
    if ok.all() and is_near.mean() > 0.8:
        return start
    return start | _scan(objective.mixture, rows)


def _scan(mixture: MixtureModel, rows: pd.DataFrame) -> dict[str, float]:
    """The first parameter's best value on a grid, which has the usual values and a few that are far from them.

    A gas in water needs a k12 far from zero, past false minima. Those are found in ln P, on a few rows.
    """
    name = main_parameters(mixture)[0]
    parameter, in_order = mixture.parameters[name], rows.sort_values(["T", "x1", "P"])
    grid = np.array(parameter.scanned)
    if not parameter.scanned:
        grid = np.r_[_least_wild(mixture, name, in_order), parameter.scale * _USUAL]
    some = in_order.iloc[evenly(len(rows), _SEARCH_ROWS if parameter.scanned else _SCAN_ROWS)]
    sample = EquilibriumObjective("pressure", mixture, some, thorough=not parameter.scanned)
    sums = (sample.residuals({**uncorrected(mixture), name: grid[:, None]}) ** 2).sum(1)
    return {name: float(grid[sums.argmin()])}


def _least_wild(mixture: MixtureModel, name: str, rows: pd.DataFrame) -> Array:
    """The three best values of a wide grid."""
    wide = mixture.parameters[name].scale * _WIDE
    T, P, x1, y1 = (column_of(rows, column)[evenly(len(rows), 4)] for column in ("T", "P", "x1", "y1"))
    solution = saturation_points(mixture, {**uncorrected(mixture), name: wide[:, None]}, {"T": T}, x1, y1)
    misses = np.nan_to_num(abs(np.log(solution.solved.P / P)), nan=_UNSOLVED_IN_SCAN).sum(1)
    return wide[np.argsort(misses, kind="stable")[:3]]


def has_several_minima(mixture: MixtureModel) -> bool:
    return any(parameter.starts for parameter in mixture.parameters.values())


@np.errstate(all="ignore")
def best_minima(candidate: PairCandidate, objective: str, rows: pd.DataFrame) -> list[dict[str, float]]:
    """The lowest one or two minima on a sample of the rows, from a grid of starts that descend all at once.

    The grid is the same for both orders of the fluids, and the sample for any order of the rows.
    """
    mixture, fixed = candidate.mixture, candidate.held | candidate.options.fix
    sample = rows.sort_values(["T", "P"], kind="stable").iloc[evenly(len(rows), _SEARCH_ROWS)]
    quick = EquilibriumObjective(objective, mixture, sample, fixed, thorough=False)
    choices = [
        [fixed[name]] if name in fixed else parameter.starts or [parameter.default]
        for name, parameter in mixture.parameters.items()
    ]
    points = np.array(list(itertools.product(*choices)), float)
    scales = np.array([parameter.scale for parameter in mixture.parameters.values()])

    def values_at(points: Array) -> dict[str, Array]:
        return dict(zip(mixture.parameters, points.T[..., None], strict=True))

    points = points[np.argsort(_in_logarithms(quick.residuals(values_at(points))), kind="stable")[:_DESCENDED]]
    residuals, jacobian, _ = quick(values_at(points))
    damping = np.full((len(points), 1), 1e-3)
    for _ in range(_STEPS):
        step = least_squares_step(np.nan_to_num(jacobian), residuals, damping)
        moved = points + step / np.maximum(1, abs(step / scales).max(1, keepdims=True) / 0.15)
        new_residuals, new_jacobian, _ = quick(values_at(moved))
        better = ((new_residuals**2).sum(1) < (residuals**2).sum(1)) & (abs(moved) < scales).all(1)
        points[better], residuals[better], jacobian[better] = moved[better], new_residuals[better], new_jacobian[better]
        damping *= np.where(better, 0.1, 10)[:, None]

    sums = (residuals**2).sum(1)
    best, *others = np.argsort(sums, kind="stable")
    is_elsewhere = (abs(points - points[best]) / scales).max(1) > 0.05
    rivals = [i for i in others if is_elsewhere[i] and sums[i] < _RIVAL * sums[best]]
    return [dict(zip(mixture.parameters, points[i].tolist(), strict=True)) for i in (best, *rivals[:1])]


def _in_logarithms(residuals: Array) -> Array:
    """A sum of squares in which a pressure ten times too low is as bad as one ten times too high."""
    is_unsolved = residuals == 1  # which is what a row without a nearest point counts as
    return np.where(is_unsolved, _UNSOLVED_IN_SCAN, np.log1p(np.maximum(residuals, -0.999)) ** 2).sum(1)
