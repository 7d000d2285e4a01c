"""The weights between the blocks of a joint fit. Each block is divided by its own scatter, which the fit estimates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.quantities import Array
from workbench.regression.optimiser import MEDIAN_PER_SCATTER, minimise
from workbench.regression.problem import Problem
from workbench.regression.stack import Stack, scales_of
from workbench.regression.uncertainty import linearised

_MOST_RESCALINGS, _SETTLED = 30, 2e-3  # rounds; and the change of a scale, relative to itself, that ends them
_WIDENING = 30.0  # of a block's usual scale, so that it hardly counts
_FEWEST_SPARE = 1.0  # residuals beyond those that the parameters take up. With fewer, a block's scatter is unknown


def most_likely(problem: Problem, starts: Sequence[Array], is_robust: bool) -> tuple[Problem, Array, bool]:
    """The parameters and scales with the highest likelihood; and whether the fit converged.

    Where a model cannot meet all blocks, the scales can settle in several ways, each in favour of another block. So
    they start as they usually are, and also with each block that may lead as the only one that counts.
    """
    stack = problem.objective
    assert isinstance(stack, Stack)
    widened = {name: block._replace(scale=_WIDENING * block.scale) for name, block in stack.blocks.items()}
    leading = [name for name, block in stack.blocks.items() if block.may_lead]
    problems = [problem, *(replace(problem, objective=Stack(widened | {one: stack.blocks[one]})) for one in leading)]
    return min((_settled(one, starts, is_robust) for one in problems), key=_minus_two_ln_likelihood)


def _minus_two_ln_likelihood(outcome: tuple[Problem, Array, bool]) -> tuple[bool, float]:
    """But for a constant, so that the lowest is the best. A fit that did not converge comes after any that did."""
    problem, theta, converged = outcome
    normalising = 2 * _block_weights(problem) * np.log(scales_of(problem.objective))
    return not converged, problem.cost(theta) + float(normalising.sum())


def _block_weights(problem: Problem) -> Array:
    """For each residual, the mean of the user's weights in its block. A block's scale must not undo it."""
    stack, found = problem.objective, np.ones(len(problem.objective.row_of_residual))
    assert isinstance(stack, Stack)
    for name in stack.blocks if problem.weights is not None else ():
        own = stack.block_of_residual == name
        found[own] = np.mean(np.asarray(problem.weights)[own])
    return found


def _settled(problem: Problem, starts: Sequence[Array], is_robust: bool) -> tuple[Problem, Array, bool]:
    """Fit, scale each block by its own residuals, and repeat until the scales no longer change."""
    theta, converged = minimise(problem, starts)
    for _ in range(_MOST_RESCALINGS):
        stack, evaluation = problem.objective, problem(theta)
        assert isinstance(stack, Stack)
        if not evaluation.ok.any():
            break
        leverage = linearised(problem, theta, is_weighted=False).leverage
        rescaled = _rescaled(stack, evaluation.residuals / np.sqrt(_block_weights(problem)), leverage, is_robust)
        if converged and np.allclose(rescaled.scales, stack.scales, rtol=_SETTLED, atol=0):
            break
        problem = replace(problem, objective=rescaled)
        theta, converged = minimise(problem, [theta])
    return problem, theta, converged


def _rescaled(stack: Stack, residuals: Array, leverage: Array, is_robust: bool) -> Stack:
    """With each block's scale estimated from its own residuals, as in Helmert's estimate of variance components.

    A residual counts as 1 − its leverage, since the parameters have taken up the rest. One without a solution has
    no leverage, and does not count. With `is_robust`, the median stands in for the root mean square.
    """
    blocks = dict(stack.blocks)
    for name, block in stack.blocks.items():
        own = (stack.block_of_residual == name) & np.isfinite(leverage)
        if (spare := (1 - leverage[own]).sum()) >= _FEWEST_SPARE:
            sizes = abs(residuals[own])
            typical = np.median(sizes) / MEDIAN_PER_SCATTER if is_robust else np.sqrt(np.mean(sizes**2))
            scatter = float(block.scale * typical * np.sqrt(own.sum() / spare))
            blocks[name] = block._replace(scale=max(scatter, block.least_scale))
    largest = max((block.scale for block in blocks.values() if block.is_main), default=0.0)
    return Stack({name: one._replace(scale=max(one.scale, one.least_share * largest)) for name, one in blocks.items()})
