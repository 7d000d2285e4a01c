"""Fitting each mixture model that was asked for, all on one objective."""

import pandas as pd

from workbench.data.dataset import part_of_rows
from workbench.equilibrium.interface import has_several_minima, main_parameters
from workbench.errors import InputError, WorkbenchError
from workbench.hooks import announced
from workbench.measurements.joint import joint_objective, pair_measurements, with_two_liquids
from workbench.measurements.pair_measurement import PairMeasurement, leading_objective
from workbench.regression.fit import Fit, TooFewRows, optimum, run_fit
from workbench.regression.problem import Objective
from workbench.regression.space import require_known
from workbench.results import Notice
from workbench.spec import Options
from workbench.tasks.fit.pair.candidates import PairCandidate
from workbench.tasks.fit.pair.starts import best_minima


def fit_candidates(
    candidates: list[PairCandidate],
    rows: pd.DataFrame,
    options: Options,
    preferred: str | None = None,
    left_out: dict[str, str] | None = None,
) -> tuple[list[Fit], list[Notice]]:
    """The fits, and any warning of their objective. `preferred` is the objective that an earlier fit chose.

    With `left_out`, one model's failure does not cost the others. Its reason goes there, under its label.
    """
    require_known(list(dict.fromkeys(name for one in candidates for name in one.mixture.parameters)), options)
    (lead, positions), *others = pair_measurements(rows).items()
    if options.objective and not lead.objective_names:
        raise InputError(f"--objective is for phase equilibrium, and the rows to fit are {lead.title}. Leave it out.")
    own_rows, chosen = part_of_rows(rows, positions), [candidate.model for candidate in candidates]
    objective = options.objective or lead.default_objective(chosen, own_rows, not others, preferred)

    def fit_all(name: str | None, earlier: list[Fit] | None) -> list[Fit]:
        before = {fit.label: fit for fit in earlier or ()}
        fits, errors = list[Fit](), list[WorkbenchError]()
        labels = [one.label for one in candidates]
        simplest_first = sorted(candidates, key=lambda one: len(one.mixture.parameters) if one.model.is_series else 0)
        to_fit = [one for one in simplest_first if not before or one.label in before]
        for candidate in announced(to_fit, lambda one: one.label):
            try:
                if before:
                    fits.append(_refit(candidate, name, before[candidate.label]))
                else:
                    fits.append(_first_fit(candidate, name, rows, lead, own_rows, fits))
            except WorkbenchError as error:
                if left_out is None:
                    raise
                left_out[candidate.label] = "too few rows" if isinstance(error, TooFewRows) else "it has no solution"
                errors.append(error)
        if not fits:
            raise errors[0]
        return sorted(fits, key=lambda fit: labels.index(fit.label))

    return lead.run_fits(objective, bool(options.objective), own_rows, fit_all)


def _first_fit(
    candidate: PairCandidate,
    name: str | None,
    rows: pd.DataFrame,
    lead: PairMeasurement,
    lead_rows: pd.DataFrame,
    others: list[Fit],
) -> Fit:
    objective = joint_objective(name, candidate.mixture, rows, candidate.held)
    if has_several_minima(candidate.mixture):
        starts = best_minima(candidate, name, rows)
        if len(lead_rows) < len(rows):  # the best compromise may lie near the leading measurement's own optimum
            starts += best_minima(candidate, name, lead_rows)[:1]
        if candidate.model.is_series and with_two_liquids(rows).any():  # a further gap walls in many minima
            starts += _from_shorter_series(candidate, others)
        return _fit(candidate, name, objective, rows, starts)
    starts = [lead.first_start(leading_objective(objective), lead_rows)]
    further = main_parameters(candidate.mixture)[1:]
    if further:  # the best fit without them is a start too, so that they cannot make it worse
        held = {key: candidate.mixture.parameters[key].default for key in further} | candidate.options.fix
        options = Options(fix=held, temperature_dependent=candidate.options.temperature_dependent)
        starts.insert(0, optimum(_fit(candidate._replace(options=options), name, objective, rows, starts)))
    return _fit(candidate, name, objective, rows, starts)


def _from_shorter_series(candidate: PairCandidate, others: list[Fit]) -> list[dict[str, float]]:
    """The optimum of the longest one that it contains, so that more terms cannot make a fit worse."""
    zeros = dict.fromkeys(candidate.mixture.parameters, 0.0)
    shorter = [optimum(fit) for fit in others if fit.model is candidate.model and fit.values.keys() < zeros.keys()]
    return [zeros | start for start in shorter[-1:]]


def _refit(candidate: PairCandidate, name: str | None, earlier: Fit) -> Fit:
    objective = joint_objective(name, candidate.mixture, earlier.rows, candidate.held)
    return _fit(candidate, name, objective, earlier.rows, [optimum(earlier)])


def _fit(
    candidate: PairCandidate, name: str | None, objective: Objective, rows: pd.DataFrame, starts: list[dict[str, float]]
) -> Fit:
    options = candidate.options.model_copy(update={"objective": name})
    return run_fit(candidate.model, candidate.label, options, rows, objective, starts, held=candidate.held)
