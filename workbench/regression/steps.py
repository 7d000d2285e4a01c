"""The Gauss-Newton step, which every search here is built on."""

from collections.abc import Callable
from typing import Any

import numpy as np

from workbench.quantities import Array
from workbench.regression.problem import Problem


def least_squares_step(jacobian: Array, residuals: Array, damping: Array | float = 0.0) -> Array:
    """The Gauss-Newton step, for one problem or a stack. Directions that the data do not determine are left alone."""
    norms = np.linalg.norm(jacobian, axis=-2)
    norms = np.where(norms > 0, norms, 1)
    left, singular, right = np.linalg.svd(jacobian / norms[..., None, :], full_matrices=False)
    gain = np.where(singular > 1e-13, singular / (singular**2 + damping + 1e-300), 0)
    return -np.einsum("...kp,...k->...p", right, gain * np.einsum("...nk,...n->...k", left, residuals)) / norms


def bounded_step(problem: Problem, theta: Array, jacobian: Array, residuals: Array, damping: Any = 0.0) -> Array:
    """A Gauss-Newton step in which parameters that press against a bound stay there."""
    gradient = np.einsum("...np,...n->...p", jacobian, residuals)
    pressing = ((theta <= problem.space.lower) & (gradient > 0)) | ((theta >= problem.space.upper) & (gradient < 0))
    return least_squares_step(jacobian * ~pressing[..., None, :], residuals, damping)


def negligible_gain(cost: Any, n: int) -> Any:
    """A gain in the sum of squares that is worth a hundredth of a standard error; or rounding, in a perfect fit."""
    return 1e-4 * cost / n + 1e-22


def descend(
    evaluate: Callable[[Array], tuple[Array, Array]],
    points: Array,
    steps: int,
    damping: float,
    move: Callable[[Array, Array], Array] = np.add,
) -> tuple[Array, Array]:
    """Some Levenberg-Marquardt steps from many points at once: where each ends, and its sum of squares.

    evaluate: from the points, one in each row, to their residuals and Jacobians.
    move: from the points and their steps to the next points to try.
    """
    points, dampings = points.copy(), np.full((len(points), 1), damping)
    residuals, jacobian = evaluate(points)
    for _ in range(steps):
        moved = move(points, least_squares_step(np.nan_to_num(jacobian), residuals, dampings))
        new_residuals, new_jacobian = evaluate(moved)
        better = sums_of_squares(new_residuals) < sums_of_squares(residuals)
        points[better], residuals[better], jacobian[better] = moved[better], new_residuals[better], new_jacobian[better]
        dampings *= np.where(better, 0.1, 10)[:, None]
    return points, sums_of_squares(residuals)


def sums_of_squares(residuals: Array) -> Array:
    return np.nan_to_num((residuals**2).sum(-1), nan=np.inf, posinf=np.inf)
