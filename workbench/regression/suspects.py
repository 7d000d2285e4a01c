"""Outliers and influential rows. They are named, and never dropped."""

import numpy as np
from scipy.special import stdtrit

from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.stack import Stack
from workbench.regression.steps import least_squares_step
from workbench.results import Suspect

_LEVEL = 0.05  # the chance that a clean table has any row flagged as an outlier
_MOST = 50
_FINEST = 1e-3  # of a block's scale: anything less is rounding


@np.errstate(all="ignore")
def find_suspects(fit: Fit) -> list[Suspect]:
    """Rows whose externally studentised residual passes Bonferroni's limit, or whose Cook's distance passes 1."""
    residuals, jacobian, ok = fit.problem.unsoftened(fit.theta)
    # The formulas below hold at the least-squares optimum of the solved rows. Huber's loss or unsolved rows pull the
    # fit away from that, and so may the optimiser's tolerance where the rows are nearly exact.
    movable = jacobian[:, ~fit.problem.space.on_bound(fit.theta)]
    if movable.size:
        residuals = residuals + movable @ least_squares_step(movable[ok], residuals[ok])
    freedom, leverage = fit.estimate.degrees_of_freedom, fit.estimate.leverage
    if freedom < 3 or not len(fit.theta) or np.sum(residuals[ok] ** 2) < 1e-16 * freedom:
        return []
    residuals = residuals * (widening := _to_their_own_scatter(fit, residuals))
    studentised, cook = _standing_out(fit, residuals, ok)
    cook /= widening**2
    if fit.problem.weights is not None:  # a row does not become an outlier because the user trusts it more
        plain, _ = _standing_out(fit, residuals / np.sqrt(fit.problem.weights), ok)
        studentised = np.where(abs(plain) < abs(studentised), plain, studentised)
    is_outlier = abs(studentised) > stdtrit(freedom - 1, 1 - _LEVEL / 2 / len(residuals))
    flagged = np.flatnonzero((is_outlier | (cook > 1)) & (leverage < 1 - 1e-9))
    suspects: dict[int, Suspect] = {}
    for i in flagged[np.argsort(-abs(studentised[flagged]))][:_MOST]:
        row = fit.rows.iloc[owner := fit.problem.objective.row_of_residual[i]]
        if row["line"] and owner not in suspects:
            suspects[owner] = Suspect(
                file=row["file"],
                line=row["line"],
                reason="outlier" if is_outlier[i] else "influential",
                studentised_residual=studentised[i],
                cooks_distance=cook[i],
            )
    return list(suspects.values())


def _to_their_own_scatter(fit: Fit, residuals: Array) -> Array:
    """Factors for a block whose scale follows another's. Its small residuals would make all others look large."""
    stack, factors = fit.problem.objective, np.ones(len(residuals))
    if isinstance(stack, Stack):
        for own in (stack.block_of_residual == name for name, block in stack.blocks.items() if block.least_share):
            factors[own] = 1 / np.clip(np.sqrt(np.mean(residuals[own] ** 2)), _FINEST, 1)
    return factors


def _standing_out(fit: Fit, residuals: Array, ok: Array) -> tuple[Array, Array]:
    """The externally studentised residuals, and Cook's distances."""
    freedom, leverage, total = fit.estimate.degrees_of_freedom, fit.estimate.leverage, np.sum(residuals[ok] ** 2)
    deleted = residuals**2 / (1 - leverage)
    least = 0.0 if fit.estimate.is_scaled else 1.0  # a row within its stated uncertainty is no outlier
    variance_of_others = np.maximum((total - deleted) / (freedom - 1), least + 1e-12 * total)
    studentised = residuals / np.sqrt(variance_of_others * (1 - leverage))
    return studentised, deleted * leverage / (1 - leverage) / (len(fit.theta) * max(total / freedom, least))
