"""Several blocks of residuals as one objective. Each is divided by a scale, which `weights` estimates."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from workbench.quantities import Array, Values
from workbench.regression.problem import Evaluation, Objective, points_of_residuals


class ResidualBlock(NamedTuple):
    objective: Objective
    rows: Array  # their positions among all the fitted rows
    scale: float
    least_scale: float
    may_lead: bool = False  # whether it determines the parameters by itself
    #: Its scale is at least this share of the largest among the main blocks.
    least_share: float = 0.0
    is_main: bool = False


class Stack:
    """An `Objective`. The first block gives it its name; all have the same parameters."""

    def __init__(self, blocks: Mapping[str, ResidualBlock]) -> None:
        self.blocks = dict(blocks)
        first, *_ = every = list(blocks.values())
        self.name, self.parameters = first.objective.name, first.objective.parameters
        self.reach, self.limits = first.objective.reach, first.objective.limits
        self.row_of_residual = np.concatenate([block.rows[block.objective.row_of_residual] for block in every])
        sizes = [len(block.objective.row_of_residual) for block in every]
        firsts = np.cumsum([0, *sizes[:-1]])
        points = (first + points_of_residuals(block.objective) for first, block in zip(firsts, every, strict=True))
        self.point_of_residual = np.concatenate(list(points))
        self.block_of_residual = np.repeat(list(blocks), sizes)
        self.scales = np.repeat([block.scale for block in every], sizes)  # of each residual

    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        residuals, jacobians, ok = zip(*(block.objective(values) for block in self.blocks.values()), strict=True)
        return Evaluation(
            np.concatenate(residuals, -1) / self.scales,
            np.concatenate(jacobians, -2) / self.scales[:, None],
            np.concatenate(ok, -1),
        )

    def residuals(self, values: Mapping[str, Values]) -> Array:
        return np.concatenate([block.objective.residuals(values) for block in self.blocks.values()], -1) / self.scales


def scales_of(objective: Objective) -> Array:
    """What each residual has been divided by, if the fit chose that."""
    return objective.scales if isinstance(objective, Stack) else np.ones(len(objective.row_of_residual))


def objectives_in(objective: Objective) -> list[Objective]:
    return [block.objective for block in objective.blocks.values()] if isinstance(objective, Stack) else [objective]


def rows_of_blocks(objective: Objective) -> list[Array]:
    """The positions of each block's rows. Any other objective is one block."""
    if isinstance(objective, Stack):
        return [block.rows for block in objective.blocks.values()]
    return [np.unique(objective.row_of_residual)]
