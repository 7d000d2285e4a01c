"""Several blocks of residuals as one objective. Each block is divided by a scale, its standard deviation."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from workbench.quantities import Array, Values
from workbench.regression.problem import Evaluation, Objective

_FEWEST_SPARE = 1.0  # residuals beyond those that the parameters take up. With fewer, a block's scatter is unknown
_SCATTER_PER_MEDIAN = 1.4826  # for normal errors


class ResidualBlock(NamedTuple):
    objective: Objective
    rows: Array  # their positions among all the fitted rows
    scale: float
    least_scale: float


class Stack:
    """An `Objective`. The first block gives it its name; all have the same parameters."""

    def __init__(self, blocks: Mapping[str, ResidualBlock]) -> None:
        self.blocks = dict(blocks)
        first, *_ = every = list(blocks.values())
        self.name, self.parameters = first.objective.name, first.objective.parameters
        self.reach, self.limits = first.objective.reach, first.objective.limits
        self.row_of_residual = np.concatenate([block.rows[block.objective.row_of_residual] for block in every])
        sizes = [len(block.objective.row_of_residual) for block in every]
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

    def rescaled(self, residuals: Array, leverage: Array, is_robust: bool) -> "Stack":
        """With each block's scale estimated from its own residuals, as in Helmert's estimate of variance components.

        A residual counts as 1 − its leverage, since the parameters have taken up the rest. One without a solution has
        no leverage, and does not count. With `is_robust`, the median stands in for the root mean square.
        """
        blocks = dict(self.blocks)
        for name, block in self.blocks.items():
            own = (self.block_of_residual == name) & np.isfinite(leverage)
            if (spare := (1 - leverage[own]).sum()) >= _FEWEST_SPARE:
                sizes = abs(residuals[own])
                typical = _SCATTER_PER_MEDIAN * np.median(sizes) if is_robust else np.sqrt(np.mean(sizes**2))
                scatter = float(block.scale * typical * np.sqrt(own.sum() / spare))
                blocks[name] = block._replace(scale=max(scatter, block.least_scale))
        return Stack(blocks)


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
