"""Where the fit of a model with one minimum starts, for vapour-liquid equilibrium."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, evenly
from workbench.equilibrium.bubble_and_dew import saturation_points
from workbench.equilibrium.interface import MixtureModel, main_parameters, uncorrected
from workbench.measurements.pair_measurement import PairObjective
from workbench.measurements.vle.residuals import EquilibriumObjective
from workbench.quantities import Array

_WIDE, _USUAL = np.arange(-2.5, 0.95, 0.05), np.arange(-0.2, 0.41, 0.04)  # in units of a parameter's scale
_SCAN_ROWS, _SLOW_SCAN_ROWS = 50, 24
_UNSOLVED_IN_SCAN = 5.0  # counts as a miss of this much in ln P


def first_start(objective: PairObjective, rows: pd.DataFrame) -> dict[str, float]:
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
    some = in_order.iloc[evenly(len(rows), _SLOW_SCAN_ROWS if parameter.scanned else _SCAN_ROWS)]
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
