"""The measurements of a pair as one objective. `regression.weights` then weighs them against each other."""

from collections.abc import Collection, Mapping
from typing import cast

import numpy as np
import pandas as pd

from workbench.data.dataset import part_of_rows
from workbench.equilibrium.interface import MixtureModel
from workbench.measurements import positions_of_each
from workbench.measurements.pair_measurement import PairMeasurement
from workbench.quantities import Array
from workbench.regression.problem import Objective, is_weighted
from workbench.regression.stack import ResidualBlock, Stack
from workbench.spec import Options


def pair_measurements(rows: pd.DataFrame) -> dict[PairMeasurement, Array]:
    """Where each one's rows are. The first leads a fit: it has the objective that the options name."""
    return cast(dict[PairMeasurement, Array], positions_of_each(rows))


def joint_objective(
    name: str | None,
    mixture: MixtureModel,
    rows: pd.DataFrame,
    held: Collection[str] = (),
    thorough: bool = True,
    scales: Mapping[str, float] | None = None,
) -> Objective:
    """One measurement's own objective; or a stack of several, each with its given scale, or else its usual one."""
    blocks: dict[str, ResidualBlock] = {}
    for measurement, positions in pair_measurements(rows).items():
        objective = measurement.objective(name, mixture, part_of_rows(rows, positions), held, thorough)
        if len(positions) == len(rows):
            return objective
        usual, least = (1.0, 1.0) if is_weighted(objective) else (measurement.usual_scatter, measurement.least_scatter)
        scale = (scales or {}).get(measurement.name, usual)
        blocks[measurement.name] = ResidualBlock(objective, positions, scale, least, measurement.may_lead or not blocks)
    return Stack(blocks)


def with_two_liquids(rows: pd.DataFrame) -> Array:
    """The rows that show a gap."""
    found = np.zeros(len(rows), bool)
    for measurement, positions in pair_measurements(rows).items():
        found[positions] = measurement.shows_two_liquids(part_of_rows(rows, positions))
    return found


def splits_as_fitted(rows: pd.DataFrame, options: Options) -> bool:
    """Whether a fit of these rows takes the true equilibrium. If not, it takes one liquid, and warns if that splits."""
    return not options.one_liquid and bool(with_two_liquids(rows).any())
