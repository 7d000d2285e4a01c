"""A finished trial as a result: parameters, statistics, and what needs the user's attention."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from workbench.datasets.dataset import places
from workbench.errors import FitError
from workbench.fitting import uncertainty
from workbench.fitting.starts import least_squares_step
from workbench.fitting.suspects import find_suspects
from workbench.fitting.trial import Description, Trial
from workbench.quantities import Array
from workbench.results import Deviations, FitResult, Notice, Statistics, Suspect, estimated
from workbench.validation import deviations

_FIRST = ("not-determined", "objective-changed", "objective-ill-defined")
_POOR_FIT = 10.0  # percent, on average


def conclude(
    trial: Trial, description: Description, warnings: list[Notice], progress: uncertainty.Progress | None, **fields: Any
) -> FitResult:
    problem, space, options, estimate = trial.problem, trial.problem.space, trial.options, trial.estimate
    if not trial.confirmed and not trial.doubt:
        raise FitError(
            f"The fit of {trial.label} does not converge. Give --start or --bounds, or fix a parameter with --fix."
        )
    suspects, statistics = find_suspects(trial), _statistics(trial, description)
    if space.free and estimate.degrees_of_freedom > 0 and not estimate.is_singular:
        if options.uncertainty == "profile":
            estimate = uncertainty.profiled(problem, trial.theta, estimate)
        elif options.uncertainty == "bootstrap":
            estimate = uncertainty.bootstrapped(problem, trial.theta, estimate, options, progress)
    parameters = {
        name: estimated(
            float(value),
            estimate.stderr[i],
            estimate.intervals[i],
            problem.objective.parameters[name],
            "free" if name in space.free else "constrained" if name == space.tied else "fixed",
        )
        for i, (name, value) in enumerate(trial.values.items())
    }
    given = {name: column.array for name, column in description.rows.items()}
    columns: dict[str, Array] = {}
    for name, (calculated, data) in description.compared.items():
        columns |= {f"{name}_calculated": calculated, f"{name}_deviation_percent": deviations.percent(calculated, data)}
    warnings = [*_warnings(trial, statistics, suspects), *description.warnings, *warnings]
    return FitResult(
        model=trial.model.name,
        objective=problem.objective.name,
        equation=description.equation,
        parameters=parameters,
        derived=description.derived,
        errors="scaled by the residuals" if estimate.is_scaled else "from the given uncertainties",
        covariance=estimate.covariance.tolist(),
        statistics=statistics,
        options=options,
        suspects=suspects,
        checks=description.checks,
        points=pd.DataFrame(given | columns | description.extra, copy=True),
        warnings=sorted(warnings, key=lambda notice: notice.code not in _FIRST),
        **fields,
    )


def _statistics(trial: Trial, description: Description) -> Statistics:
    points, pairs, tolerance = description.rows, description.compared, trial.options.tolerance

    def over(mask: Array) -> dict[str, Deviations]:
        return {
            name: deviations.summarise(calculated[mask], data[mask], tolerance)
            for name, (calculated, data) in pairs.items()
        }

    role = points["role"].to_numpy()
    fitted, left_out = role == "fitted", (role != "fitted") & (role != "pure")
    codes, sources = pd.factorize(points["source"])
    overall = over(fitted)
    present = np.unique(codes[fitted])
    residuals, _, ok = trial.problem.plain(trial.theta)
    return Statistics(
        n=len(trial.rows),
        n_failed=int((~ok[: len(trial.rows)]).sum()),
        sum_of_squares=float(residuals @ residuals),
        degrees_of_freedom=trial.estimate.degrees_of_freedom,
        deviations=overall,
        by_source={sources[code]: over(fitted & (codes == code)) if len(present) > 1 else overall for code in present},
        left_out=over(left_out) if left_out.any() else {},
    )


def _warnings(trial: Trial, statistics: Statistics, suspects: list[Suspect]) -> Iterator[Notice]:
    space, estimate = trial.problem.space, trial.estimate
    if doubt := trial.doubt:
        cure = " Add rows, or fit fewer parameters." if len(space.free) > 1 or statistics.n < 3 else ""
        yield Notice(code="not-determined", message=f"The data do not determine the parameters: {doubt}.{cure}")
    for i in np.flatnonzero(space.on_bound(trial.theta)):
        message = (
            f"{space.free[i]} is on its bound, {trial.theta[i]:g}, so it has no standard error. "
            "Widen --bounds, or fix it."
        )
        yield Notice(code="on-bound", message=message)
    if statistics.n_failed:
        unsolved = places(trial.rows[~trial.problem.plain(trial.theta).ok[: statistics.n]], most=20)
        message = f"The model has no solution for {statistics.n_failed} of {statistics.n} rows: {unsolved}."
        residuals, jacobian, ok = trial.problem.plain(trial.theta)
        message += " They count in the objective, but not in the deviations or the standard error."
        if space.free:
            without = trial.theta + least_squares_step(jacobian[ok], residuals[ok])
            message += f" Without them, {space.free[0]} would be about {without[0]:.3g}."
        yield Notice(code="unsolved-rows", message=message)
    name = "P" if "P" in statistics.deviations else next(iter(statistics.deviations))
    scores = statistics.deviations[name]
    if (scores.aad_percent if name != "B" else 100 * scores.aad / trial.rows["B"].abs().mean()) > _POOR_FIT:
        yield Notice(
            code="poor-fit", message=f"The model misses {name} by over {_POOR_FIT:g} % on average. Try another."
        )
    for reason, what in (("outlier", "Far from the other rows"), ("influential", "The result rests heavily on")):
        if found := [suspect for suspect in suspects if suspect.reason == reason]:
            listing = "; ".join(f"{one.file}, line {one.line} ({one.studentised_residual:+.1f} σ)" for one in found[:5])
            more = f" and {len(found) - 5} more" * (len(found) > 5)
            cure = f" Check the entry; --exclude {found[0].file}:{found[0].line} or --loss huber are the remedies."
            yield Notice(
                code=reason,
                message=f"{what}: {listing}{more}.{cure * (reason == 'outlier' and trial.options.loss != 'huber')}",
            )
    if trial.problem.objective.name in ("weighted", "likelihood") and estimate.variance > 4:
        message = f"The rows scatter {np.sqrt(estimate.variance):.1f} times as much as their uncertainties say."
        yield Notice(code="excess-scatter", message=f"{message} The standard errors are widened to match.")
