"""Outliers and influential rows. They are named, and never dropped."""

import numpy as np
from scipy.special import stdtrit

from workbench.regression.fit import Fit
from workbench.regression.steps import least_squares_step
from workbench.results import Suspect

_LEVEL = 0.05  # the chance that a clean table has any row flagged as an outlier
_MOST = 50


@np.errstate(all="ignore")
def find_suspects(fit: Fit) -> list[Suspect]:
    """Rows whose externally studentised residual passes Bonferroni's limit, or whose Cook's distance passes 1."""
    residuals, jacobian, ok = fit.problem.unsoftened(fit.theta)
    # The formulas below hold at the least-squares optimum of the solved rows. Huber's loss or unsolved rows pull the
    # fit away from that, and so may the optimiser's tolerance where the rows are nearly exact.
    movable = jacobian[:, ~fit.problem.space.on_bound(fit.theta)]
    if movable.size:
        residuals = residuals + movable @ least_squares_step(movable[ok], residuals[ok])
    freedom, leverage, total = fit.estimate.degrees_of_freedom, fit.estimate.leverage, np.sum(residuals[ok] ** 2)
    if freedom < 3 or not len(fit.theta) or total < 1e-16 * freedom:
        return []
    deleted = residuals**2 / (1 - leverage)
    least = 0.0 if fit.estimate.is_scaled else 1.0  # a row within its stated uncertainty is no outlier
    studentised = residuals / np.sqrt(
        np.maximum((total - deleted) / (freedom - 1), least + 1e-12 * total) * (1 - leverage)
    )
    cook = deleted * leverage / (1 - leverage) / (len(fit.theta) * max(total / freedom, least))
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
