"""What needs the user's attention in a fit of any kind. Each function looks for one thing."""

from collections.abc import Iterator

import numpy as np

from workbench.datasets.dataset import places
from workbench.fitting.optimiser import least_squares_step
from workbench.fitting.trial import Trial
from workbench.results import Notice, Statistics, Suspect

_POOR_FIT = 10.0  # percent, on average
_EXCESS_SCATTER = 2.0  # times the stated uncertainties
_MOST_LISTED = 5


def general_warnings(trial: Trial, statistics: Statistics, suspects: list[Suspect]) -> list[Notice]:
    return [
        *_not_determined(trial),
        *_on_bounds(trial),
        *_unsolved_rows(trial),
        *_poor_fit(trial, statistics),
        *_suspect_rows(trial, suspects),
        *_excess_scatter(trial),
    ]


def _not_determined(trial: Trial) -> Iterator[Notice]:
    if doubt := trial.why_undetermined:
        cure = " Add rows, or fit fewer parameters." if len(trial.theta) > 1 or len(trial.rows) < 3 else ""
        yield Notice(code="not-determined", message=f"The data do not determine the parameters: {doubt}.{cure}")


def _on_bounds(trial: Trial) -> Iterator[Notice]:
    space = trial.problem.space
    for i in np.flatnonzero(space.on_bound(trial.theta)):
        message = f"{space.free[i]} is on its bound, {trial.theta[i]:g}, so it has no standard error."
        yield Notice(code="on-bound", message=f"{message} Widen --bounds, or fix it.")


def _unsolved_rows(trial: Trial) -> Iterator[Notice]:
    residuals, jacobian, ok = trial.problem.unsoftened(trial.theta)
    unsolved = trial.rows[~ok[: len(trial.rows)]]
    if unsolved.empty:
        return
    message = f"The model has no solution for {len(unsolved)} of {len(trial.rows)} rows: {places(unsolved, most=20)}."
    message += " They count in the objective, but not in the deviations or the standard error."
    if free := trial.problem.space.free:
        without = trial.theta + least_squares_step(jacobian[ok], residuals[ok])
        message += f" Without them, {free[0]} would be about {without[0]:.3g}."
    yield Notice(code="unsolved-rows", message=message)


def _poor_fit(trial: Trial, statistics: Statistics) -> Iterator[Notice]:
    name = "P" if "P" in statistics.deviations else next(iter(statistics.deviations))
    scores = statistics.deviations[name]
    # B passes through zero, where a percentage means nothing.
    percent = 100 * scores.aad / trial.rows["B"].abs().mean() if name == "B" else scores.aad_percent
    if percent > _POOR_FIT:
        message = f"The model misses {name} by over {_POOR_FIT:g} % on average. Try another."
        yield Notice(code="poor-fit", message=message)


def _suspect_rows(trial: Trial, suspects: list[Suspect]) -> Iterator[Notice]:
    if outliers := [suspect for suspect in suspects if suspect.reason == "outlier"]:
        message = f"Far from the other rows: {_listed(outliers)}."
        if trial.options.loss != "huber":
            worst = f"{outliers[0].file}:{outliers[0].line}"
            message += f" Check the entry; --exclude {worst} or --loss huber are the remedies."
        yield Notice(code="outlier", message=message)
    if influential := [suspect for suspect in suspects if suspect.reason == "influential"]:
        yield Notice(code="influential", message=f"The result rests heavily on: {_listed(influential)}.")


def _listed(suspects: list[Suspect]) -> str:
    first, more = suspects[:_MOST_LISTED], len(suspects) - _MOST_LISTED
    listing = "; ".join(f"{one.file}, line {one.line} ({one.studentised_residual:+.1f} σ)" for one in first)
    return f"{listing} and {more} more" if more > 0 else listing


def _excess_scatter(trial: Trial) -> Iterator[Notice]:
    scatter = np.sqrt(trial.estimate.variance)
    if trial.problem.objective.name in ("weighted", "likelihood") and scatter > _EXCESS_SCATTER:
        message = f"The rows scatter {scatter:.1f} times as much as their uncertainties say."
        yield Notice(code="excess-scatter", message=f"{message} The standard errors are widened to match.")
