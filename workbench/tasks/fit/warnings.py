"""What needs the user's attention in a fit of any kind. Each function looks for one thing."""

from collections.abc import Iterator

import numpy as np

from workbench.data.deviations import mean_percent
from workbench.data.rows import places
from workbench.measurements import title_of_block
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.quantities import QUANTITIES, TWO_LIQUIDS
from workbench.regression.fit import Fit
from workbench.regression.problem import is_weighted
from workbench.regression.propagation import student
from workbench.regression.stack import Stack
from workbench.regression.steps import least_squares_step
from workbench.results import Candidate, Notice, Statistics, Suspect

_POOR_FIT, _HOPELESS = 10.0, 20.0  # mean deviations in percent
_UNDETERMINED = 20.0  # percent: half the 95 % band of the calculated values
_EXCESS_SCATTER = 2.0  # times the stated uncertainties
_MOST_LISTED = 5
_FAR_BETTER = 3.0  # times smaller an error in cross-validation
_IN_WORDS = {3: "three", 4: "four", 5: "five", 6: "six"}


def general_warnings(
    fit: Fit, calculated_rows: CalculatedRows, statistics: Statistics, suspects: list[Suspect]
) -> list[Notice]:
    return [
        *_not_determined(fit, calculated_rows),
        *_on_bounds(fit),
        *_unsolved_rows(fit),
        *_poor_fit(fit, calculated_rows, statistics),
        *_suspect_rows(fit, suspects),
        *_excess_scatter(fit),
    ]


def why_undetermined(fit: Fit, calculated_rows: CalculatedRows) -> str | None:
    """A parameter near zero is no reason: what counts is how well the calculated values are known."""
    if reason := fit.why_too_many:
        return reason
    percent = 100 * student(fit.estimate.degrees_of_freedom) * calculated_rows.uncertainty
    return f"the calculated values are uncertain by up to ±{percent:.0f} %" if percent > _UNDETERMINED else None


def why_unrepresented(fit: Fit, calculated_rows: CalculatedRows, statistics: Statistics) -> str | None:
    """Why no values of this model's parameters describe the rows, if none do."""
    name = calculated_rows.judged_by[0]
    percent = mean_percent(name, statistics.deviations[name], fit.rows[name])
    if not fit.problem.space.free:
        return None
    if 2 * statistics.n_failed > statistics.n:
        return f"it has no solution for {statistics.n_failed} of {statistics.n}"
    if fit.problem.objective.name == "x":  # where the bubble line is steep, x can be right although P is far off
        percent = percent if statistics.deviations["x1"].aad_percent > _HOPELESS else 0.0
    if percent > _HOPELESS:
        return f"it misses {name} by {percent:.0f} {_percent_of(name)} on average"
    for name, (low, high) in fit.problem.objective.limits.items():
        if name in fit.problem.space.free and not low <= (value := float(fit.values[name])) <= high:
            where = f"beyond ±{high:g}" if low == -high else f"outside {low:g} to {high:g}"
            return f"it would need {name} = {value:.2f}, and {where} that has no physical meaning"
    return None


def _percent_of(name: str) -> str:
    return "mol%" if name in TWO_LIQUIDS else "%"


def _not_determined(fit: Fit, calculated_rows: CalculatedRows) -> Iterator[Notice]:
    if doubt := why_undetermined(fit, calculated_rows):
        cure = " Add rows, or fit fewer parameters." if len(fit.theta) > 1 or len(fit.rows) < 3 else ""
        yield Notice(code="not-determined", message=f"The data do not determine the parameters: {doubt}.{cure}")


def _on_bounds(fit: Fit) -> Iterator[Notice]:
    space = fit.problem.space
    for i in np.flatnonzero(space.on_bound(fit.theta)):
        message = f"{space.free[i]} is on its bound, {fit.theta[i]:g}, so it has no standard error."
        yield Notice(code="on-bound", message=f"{message} Widen --bounds, or fix it.")


def _unsolved_rows(fit: Fit) -> Iterator[Notice]:
    residuals, jacobian, ok = fit.problem.unsoftened(fit.theta)
    if ok.all():
        return
    unsolved = fit.rows[~fit.is_solved]
    message = f"The model has no solution for {len(unsolved)} of {len(fit.rows)} rows: {places(unsolved, most=20)}."
    message += " They count in the objective, but not in the deviations or the standard error."
    if free := fit.problem.space.free:
        without = fit.theta + least_squares_step(jacobian[ok], residuals[ok])
        message += f" Without them, {free[0]} would be about {without[0]:.3g}."
    yield Notice(code="unsolved-rows", message=message)


def _poor_fit(fit: Fit, calculated_rows: CalculatedRows, statistics: Statistics) -> Iterator[Notice]:
    if reason := why_unrepresented(fit, calculated_rows, statistics):
        message = f"The model {fit.model.name} cannot represent these rows: {reason}. Do not use this result."
        yield Notice(code="poor-fit", message=f"{message} Check the fluids and units, or try another model.")
        return
    for name in calculated_rows.judged_by:
        if (percent := mean_percent(name, statistics.deviations[name], fit.rows[name])) > _POOR_FIT:
            how_much = f"{percent:.0f} % of its mean magnitude" if QUANTITIES[name].of_pair else f"over {_POOR_FIT:g} %"
            how_much = f"{percent:.0f} {_percent_of(name)}" if name in TWO_LIQUIDS else how_much
            message = f"The model misses {QUANTITIES[name].symbol} by {how_much} on average. Try another."
            yield Notice(code="poor-fit", message=message)


def _suspect_rows(fit: Fit, suspects: list[Suspect]) -> Iterator[Notice]:
    if outliers := [suspect for suspect in suspects if suspect.reason == "outlier"]:
        message = f"Far from the other rows: {_listed(outliers)}."
        if fit.options.loss != "huber":
            worst = f"{outliers[0].file}:{outliers[0].line}"
            message += f" Check the entry; --exclude {worst} or --loss huber are the remedies."
        yield Notice(code="outlier", message=message)
    if influential := [suspect for suspect in suspects if suspect.reason == "influential"]:
        message = f"The result rests heavily on: {_listed(influential)}. It need not be wrong, but check the entry."
        yield Notice(code="influential", message=message)


def _listed(suspects: list[Suspect]) -> str:
    first, more = suspects[:_MOST_LISTED], len(suspects) - _MOST_LISTED
    listing = "; ".join(f"{one.file}, line {one.line} ({one.studentised_residual:+.1f} σ)" for one in first)
    return f"{listing} and {more} more" if more > 0 else listing


def _excess_scatter(fit: Fit) -> Iterator[Notice]:
    objective = fit.problem.objective
    scatters = {"The rows": (objective, np.sqrt(fit.estimate.variance))}
    if isinstance(objective, Stack):
        scatters = {
            f"The rows of {title_of_block(name)}": (block.objective, block.scale)
            for name, block in objective.blocks.items()
        }
    for rows, (own, scatter) in scatters.items():
        if is_weighted(own) and scatter > _EXCESS_SCATTER:
            message = f"{rows} scatter {scatter:.1f} times as much as their uncertainties say."
            yield Notice(code="excess-scatter", message=f"{message} The standard errors are widened to match.")


def too_few_to_choose(best: Fit, ranking: list[Candidate]) -> list[Notice]:
    """If a model that predicts far better was passed over, only since it has too many parameters for these few rows."""
    count = len(best.rows)
    own = next((one.cross_validation for one in ranking if one.recommended), np.nan)
    better = [one for one in ranking if one.n_parameters + 2 > count and _FAR_BETTER * one.cross_validation < own]
    if not better or best.why_too_many:
        return []
    rows = _IN_WORDS.get(count, str(count))
    message = (
        f"{best.label} is saved for want of rows: {rows} rows cannot choose a model. {better[0].label} is much closer, "
        "but has too many parameters to be tested on them. Add rows, or name a model with --model."
    )
    return [Notice(code="not-determined", message=message)]
