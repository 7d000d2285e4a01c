"""Choosing among models fitted on one objective, by AICc and cross-validation."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import isotherm_labels
from workbench.quantities import Array
from workbench.regression.fit import Fit, parameters_of
from workbench.regression.optimiser import minimise, refit
from workbench.regression.stack import objectives_in, rows_of_blocks, scales_of
from workbench.regression.steps import least_squares_step
from workbench.results import Candidate, Deviations

_AICC_MARGIN = 4.0
_FOLDS = 10
_PRICE_OF_SOUNDNESS = 9.0  # times the sum of squares: up to three times the deviations are paid to avoid a flaw


def folds(rows: pd.DataFrame, isotherms: Array | None) -> Array:
    """What is left out together: isotherms or sources where there are three or more, else every tenth row along T."""
    real = rows["line"].to_numpy() > 0  # a Boyle point is never left out
    for labels in (isotherms, pd.factorize(rows["source"], sort=True)[0]):
        if labels is not None and len(np.unique(labels[real])) >= 3:
            return np.where(real, labels, -1)
    order = np.lexsort([rows[name].to_numpy() for name in ("x1", "P", "T") if name in rows])
    return np.where(real, np.argsort(order) % _FOLDS, -1)


def _folds_of_each_block(fit: Fit, by_isotherm: bool) -> Array:
    """Each block of a stack has folds of its own, so that no fold leaves a whole measurement out."""
    labels, first_free = np.zeros(len(fit.rows), int), 0
    for positions in rows_of_blocks(fit.problem.objective):
        rows = fit.rows.iloc[positions]
        own = folds(rows, isotherm_labels(rows["T"].to_numpy()) if by_isotherm else None)
        labels[positions] = np.where(own < 0, -1, own + first_free)
        first_free = labels.max() + 1
    return labels


def aicc(fit: Fit) -> float:
    """Akaike's criterion for few rows, with the variance of each block of residuals as one more parameter."""
    residuals, objective = fit.problem(fit.theta).residuals, fit.problem.objective
    n, k = len(residuals), len(fit.theta) + len(objectives_in(objective))
    misfit = n * np.log(max(residuals @ residuals / n, 1e-22)) + 2 * np.log(scales_of(objective)).sum()
    return misfit + 2 * k * n / (n - k - 1) if n > k + 1 else np.nan


def held_out_errors(fit: Fit, labels: Array) -> Array:
    """Each squared residual, from a fit without its fold."""
    row_of_residual, names = fit.problem.objective.row_of_residual, np.unique(labels[labels >= 0])
    errors = fit.problem(fit.theta).residuals ** 2
    if len(fit.theta):
        for weights, thetas, residuals in refit(fit.problem, fit.theta, (labels != name for name in names), len(names)):
            for weight, theta, row in zip(weights[:, row_of_residual], thetas, residuals, strict=True):
                errors = np.where(weight, errors, np.nan if np.isnan(theta).any() else row**2)
    return errors


def _linearised_errors(fit: Fit, labels: Array) -> Array:
    """The same to first order, which needs no further solution of the model."""
    residuals, jacobian, _ = fit.problem(fit.theta)
    fold, errors = labels[fit.problem.objective.row_of_residual], residuals**2
    for name in np.unique(labels[labels >= 0]) if len(fit.theta) else ():
        out = fold == name
        errors[out] = (residuals[out] + jacobian[out] @ least_squares_step(jacobian[~out], residuals[~out])) ** 2
    return errors


def unranked(reasons: Mapping[str, str]) -> list[Candidate]:
    """The entries of a ranking for models that were left out."""
    return [
        Candidate(label=label, n_parameters=0, aicc=np.nan, cross_validation=np.nan, determined=False, remark=reason)
        for label, reason in reasons.items()
    ]


def with_deviations(
    ranking: list[Candidate], fits: list[Fit], deviations_of: Callable[[Fit], dict[str, Deviations]]
) -> list[Candidate]:
    by_label = {fit.label: fit for fit in fits}
    return [one.model_copy(update={"deviations": deviations_of(by_label[one.label])}) for one in ranking]


def _at_threshold(fit: Fit, threshold: float) -> Fit:
    """Huber's losses can be compared only at one threshold."""
    if threshold == fit.problem.threshold:
        return fit
    problem = replace(fit.problem, threshold=threshold)
    return replace(fit, problem=problem, theta=minimise(problem, [fit.theta])[0])


@np.errstate(all="ignore")
def rank(
    fits: list[Fit],
    by_isotherm: bool = False,
    flaws: Mapping[str, str] | None = None,
    linearised: bool = False,
) -> tuple[list[Candidate], Fit]:
    """The candidates by AICc, and the simplest that is not measurably worse.

    Measurably worse means more than 4 above the lowest AICc, and also more than one standard error above the lowest
    cross-validation error. If the best by cross-validation has too few rows for an AICc, that alone decides.
    With `by_isotherm`, cross-validation leaves the rows of an isotherm out together. A fit whose label is in `flaws`
    wins only if no other comes near it. With `linearised`, each fold is refitted by one Gauss-Newton step.
    """
    if len(fits) == 1 and flaws is None:
        return [], fits[0]
    flaws = flaws or {}
    labels = _folds_of_each_block(fits[0], by_isotherm)
    threshold = min(fit.problem.threshold for fit in fits)
    scored = [_at_threshold(fit, threshold) for fit in fits]
    criteria = np.array([aicc(fit) for fit in scored])
    errors = np.array([(_linearised_errors if linearised else held_out_errors)(fit, labels) for fit in scored])
    determined = np.array([fit.why_too_many is None for fit in fits])
    # Each fit of a stack has scales of its own. Their residuals are compared on the least scales that any reached.
    scales = np.array([scales_of(fit.problem.objective) for fit in fits])
    weights = (scales / scales.min(0)) ** 2
    errors = errors * weights
    sums = (np.array([fit.problem(fit.theta).residuals for fit in scored]) ** 2 * weights).sum(1)
    is_sound = np.array([fit.label not in flaws for fit in fits]) & determined
    lowest = sums[determined].min(initial=np.inf)
    preferred = is_sound if flaws and (sums[is_sound] < _PRICE_OF_SOUNDNESS * lowest).any() else determined
    best = _recommended([len(fit.theta) for fit in fits], criteria, errors, preferred)
    candidates = [
        Candidate(
            label=fit.label,
            n_parameters=len(fit.theta),
            aicc=criteria[i],
            cross_validation=np.sqrt(errors[i].mean()),
            determined=determined[i],
            recommended=i == best,
            remark=flaws.get(fit.label, ""),
            model=fit.model.name,
            parameters=parameters_of(fit, fit.estimate),
            T_ref=fit.options.T_ref,
            covariance=fit.estimate.covariance.tolist(),
            covariance_order=list(fit.values),
        )
        for i, fit in enumerate(fits)
    ]
    return [candidates[i] for i in np.argsort(criteria, kind="stable")], fits[best]


def _recommended(sizes: list[int], criteria: Array, errors: Array, determined: Array) -> int:
    """The position of the best fit, from each one's number of parameters, AICc and held-out errors."""
    eligible = determined if determined.any() else np.ones_like(determined)
    scores = np.where(eligible & np.isfinite(criteria), criteria, np.inf)
    means = np.where(eligible & np.isfinite(errors.mean(1)), errors.mean(1), np.inf)
    best_predictor = means.argmin()

    excess = errors - errors[best_predictor]
    predicts_as_well = excess.mean(1) <= excess.std(1) / np.sqrt(excess.shape[1])
    fits_as_well = (scores <= scores.min() + _AICC_MARGIN) & np.isfinite(scores[best_predictor])
    none_predicts = np.isinf(means).all()
    acceptable = eligible & (fits_as_well | predicts_as_well | none_predicts)
    return int(min(np.flatnonzero(acceptable), key=lambda i: (sizes[i], scores[i])))
