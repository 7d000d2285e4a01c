"""What a fit minimises: residuals, and their derivatives by the parameters.

A parameter may be a column of values. The residuals then have one row for each, which is how the bootstrap and
cross-validation run all their refits at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from workbench.quantities import Array, Values
from workbench.regression.space import Space


class Evaluation(NamedTuple):
    residuals: Array
    jacobian: Array  # its last axis runs over the parameters
    ok: Array


class Objective(Protocol):
    name: str
    parameters: Mapping[str, str]  # name → unit
    row_of_residual: Array  # a row may have two residuals, as for P and y

    #: How far each parameter may move in one step. It is empty unless the objective is slow, and may have kinks.
    reach: Mapping[str, float]
    #: The ranges outside which parameters have no physical meaning, where there are such.
    limits: Mapping[str, tuple[float, float]]

    def __call__(self, values: Mapping[str, Values]) -> Evaluation: ...

    def residuals(self, values: Mapping[str, Values]) -> Array:
        """Without the cost of their derivatives."""


@dataclass(frozen=True)
class Problem:
    """An objective over the free parameters. Residuals beyond `threshold` count linearly, as in Huber's loss."""

    objective: Objective
    space: Space
    threshold: float = np.inf
    weights: Array | None = None  # the user's, of each residual's square
    _last: dict[object, Evaluation] = field(default_factory=dict, init=False)

    def unsoftened(self, theta: Array) -> Evaluation:
        """Before Huber's loss. The last answer is kept, since residuals and Jacobian are asked for in turn."""
        key = theta.shape, theta.tobytes()
        if key not in self._last:
            residuals, jacobian, ok = with_weights(self.objective(self.space.values(theta)), self.weights)
            self._last.clear()
            self._last[key] = Evaluation(residuals, jacobian @ self.space.matrix, ok)
        return self._last[key]

    def __call__(self, theta: Array) -> Evaluation:
        residuals, jacobian, ok = plain = self.unsoftened(theta)
        if self.threshold == np.inf:
            return plain
        size = np.maximum(abs(residuals), self.threshold)
        softened = np.sqrt(self.threshold * (2 * size - self.threshold))
        jacobian = jacobian * (self.threshold / softened)[..., None]
        return Evaluation(np.where(size > self.threshold, np.sign(residuals) * softened, residuals), jacobian, ok)

    def cost(self, theta: Array) -> float:
        residuals = self(theta).residuals
        return float(residuals @ residuals)

    def costs(self, thetas: Array) -> Array:
        """The cost at each of a stack of points, all solved as one array."""
        size = abs(self.objective.residuals(self.space.values(thetas)))
        if self.weights is not None:
            size = size * np.sqrt(self.weights)
        capped = np.minimum(size, self.threshold)
        return np.nan_to_num((capped * (2 * size - capped)).sum(-1), nan=np.inf)


def weights_of(objective: Objective, rows: pd.DataFrame) -> Array | None:
    """Those of each residual, if the rows have any."""
    return rows["weight"].to_numpy()[objective.row_of_residual] if "weight" in rows else None


def with_weights(evaluation: Evaluation, weights: Array | None) -> Evaluation:
    if weights is None:
        return evaluation
    roots = np.sqrt(weights)
    return Evaluation(evaluation.residuals * roots, evaluation.jacobian * roots[:, None], evaluation.ok)


def is_weighted(objective: Objective) -> bool:
    """Whether its residuals are over the data's stated uncertainties."""
    return objective.name in ("weighted", "likelihood")


def first_residuals(objective: Objective) -> Array:
    """The position of each row's first residual."""
    return np.unique(objective.row_of_residual, return_index=True)[1]


def points_of_residuals(objective: Objective) -> Array:
    """Which measured point each residual is of. That is its row, unless the objective says otherwise."""
    return np.asarray(getattr(objective, "point_of_residual", objective.row_of_residual))
