"""A mixture model's parameters, from any measurements of one pair of fluids."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.equilibrium.interface import following_T
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.joint import pair_measurements, with_two_liquids
from workbench.measurements.pair_measurement import PairMeasurement, leading_objective
from workbench.models.completion import doubts_of_given
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit, part_of
from workbench.regression.ranking import rank, unranked
from workbench.results import Candidate, Deviations, FitResult, Notice, is_of_pair
from workbench.spec import EQUILIBRIUM_OBJECTIVES, Options
from workbench.tasks.check import screen
from workbench.tasks.fit import like, selection
from workbench.tasks.fit.outcome import conclude
from workbench.tasks.fit.pair import extrapolation, gaps
from workbench.tasks.fit.pair.alone import deviations_alone
from workbench.tasks.fit.pair.auto import auto_fits, with_alpha_for_gaps
from workbench.tasks.fit.pair.calculated_rows import calculate_rows
from workbench.tasks.fit.pair.candidates import candidates_for
from workbench.tasks.fit.pair.change_with_T import why_no_change_with_T
from workbench.tasks.fit.pair.fitting import fit_candidates
from workbench.tasks.fit.request import Request, is_auto, named_models, refuse_options, require_objective

_FOR_PURE_FLUIDS = ("formula", "powers", "boyle", "boyle_as_point")
_WORTH_TRYING_OTHERS = 3.0  # percent in P, on average


def fit_pair(data: Dataset, request: Request) -> FitResult:
    earlier = request.earlier
    if earlier:
        if not is_of_pair(earlier):
            raise like.of_another_kind(data, earlier)
        data = like.with_its_fluids(data, earlier, most=2)
        if not all(one.is_symmetric and not one.power for one in models.named(earlier.model).interactions):
            data = data.ordered_as(earlier.fluids)
    options = request.options.model_copy()
    refuse_options(options, _FOR_PURE_FLUIDS, "a pure fluid", data.name)
    require_objective(options, EQUILIBRIUM_OBJECTIVES, "a pure fluid", data.name)
    warnings = screen(data, options.force)

    if earlier and "exclude" not in request.spec.given():
        keys = ["T", "x1", *(name for one in pair_measurements(data.rows) for name in one.judged_by(data.rows))]
        options.exclude, not_found = like.same_exclusions(data.ordered_as(earlier.fluids).rows, earlier, keys)
        warnings += not_found
    rows = selection.with_uncertainties(data.rows, data, options)
    rows = selection.with_roles(rows, data, options, _own_roles(rows))

    fluids = data.pair(as_liquids=not any(measurement.is_equilibrium for measurement in pair_measurements(rows)))
    degrees = _degrees(request, data)
    if is_auto(request):
        choice = _chosen_automatically(named_models(request), fluids, rows, options, degrees)
    elif request.model_names:
        choice = _best_of(named_models(request), fluids, rows, options, degrees, request.preferred_objective)
    else:
        choice = _by_default(fluids, rows, options)
    ranking, best, own_warnings, remarks = choice
    calculated_rows = calculate_rows(best, rows)
    calculated_rows.remarks += remarks
    gaps.describe(best, calculated_rows)
    for fluid in calculated_rows.fluids:
        warnings += doubts_of_given(best.model, fluid, best.rows["T"].to_numpy())
    warnings += _without_equilibrium(best.rows)
    if not request.model_names and "P" in calculated_rows.compared:
        warnings += _suggest_auto(calculated_rows)
    result = conclude(best, calculated_rows, data, request, ranking, own_warnings + warnings)
    return result.model_copy(update={"alone": deviations_alone(best)})


class Choice(NamedTuple):
    ranking: list[Candidate]
    best: Fit
    warnings: list[Notice]
    remarks: list[Notice]


def _own_roles(rows: pd.DataFrame) -> Array:
    roles = np.full(len(rows), "", object)
    for measurement, positions in pair_measurements(rows).items():
        of_mixture = "" if measurement.is_fitted else "scored only"
        roles[positions] = np.where(measurement.are_pure(rows.iloc[positions]), "pure", of_mixture)
    return roles


def _by_default(fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options) -> Choice:
    """srk; or the activity model that some measurement prefers, which follows T if the rows show that it must."""
    fitted, usual = selection.fitted(rows), PairMeasurement.default_model
    preferred = [one.default_model for one in pair_measurements(fitted) if one.default_model != usual]
    if preferred and not options.fix.keys() & set(models.named(usual).main_parameters):
        follows_T = options.temperature_dependent or not why_no_change_with_T(fitted)
        own = options.model_copy(update={"temperature_dependent": follows_T})
        own = with_alpha_for_gaps(own) if with_two_liquids(fitted).any() else own
        with suppress(NotApplicable):
            return _best_of([models.named(preferred[0])], fluids, rows, own, [], None, options.temperature_dependent)
    return _best_of([models.named(usual)], fluids, rows, options, [], None)


def _degrees(request: Request, data: Dataset) -> list[int]:
    """Those of a series that were asked for, or that an earlier fit had."""
    if request.options.degree is None:
        return []
    if not any(model.is_series for model in named_models(request)):
        raise InputError(f"For a mixture such as {data.name}, --degree needs --model redlich-kister.")
    return request.spec.degree or [request.options.degree]


def _best_of(
    chosen: list[Model],
    fluids: Sequence[Fluid],
    rows: pd.DataFrame,
    options: Options,
    degrees: list[int],
    preferred: str | None,
    insists: bool = True,
) -> Choice:
    """If it `insists`, one model that is asked to follow T does so, although its constant form would do."""
    candidates = [candidate for model in chosen for candidate in candidates_for(model, fluids, rows, options, degrees)]
    # Of a series at many degrees, some may have too many terms for the rows.
    has_many_forms = len(candidates) > 2 * len(chosen) or len(degrees) > 1
    left_out = dict[str, str]() if has_many_forms else None
    fits, warnings = fit_candidates(candidates, selection.fitted(rows), options, preferred, left_out)
    ranking, best = rank(fits, True, _flaws(fits) if has_many_forms else None, linearised=has_many_forms)
    following = [fit for fit in fits if fit.options.temperature_dependent]
    is_asked = insists and len(chosen) == 1 and options.temperature_dependent
    if is_asked and following and not best.options.temperature_dependent:
        best = rank(following, by_isotherm=True, linearised=True)[1]
        warnings.insert(0, Notice(code="simpler-model", message=_simpler(best)))
    return Choice(_with_deviations(ranking, fits), best, warnings, [])


def _chosen_automatically(
    also: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options, degrees: list[int]
) -> Choice:
    fits, left_out, warnings = auto_fits(also, fluids, rows, options, degrees)
    ranking, best = rank(fits, by_isotherm=True, flaws=_flaws(fits), linearised=True)
    equals = extrapolation.nearly_equal(ranking, fits, best)
    ranking, best = extrapolation.safest(ranking, equals, best)
    remarks, of_spread = extrapolation.spread_beyond_rows(equals, best)
    return Choice(_with_deviations(ranking, fits) + unranked(left_out), best, warnings + of_spread, remarks)


def _flaws(fits: list[Fit]) -> dict[str, str]:
    return {fit.label: flaw for fit in fits if (flaw := _flaw(fit))}


def _flaw(fit: Fit) -> str | None:
    """Why a fit should win only if every other has a flaw too."""
    limits = fit.problem.objective.limits
    if not fit.converged:
        return "does not converge"
    if not all(limits[name][0] <= fit.values[name] <= limits[name][1] for name in fit.problem.space.free):
        return "absurd parameters"
    if flaw := gaps.flaw(fit):
        return flaw
    splits = (measurement.would_split(part_of(fit, measurement.name)) for measurement in pair_measurements(fit.rows))
    return "would split the liquid" if any(splits) else None


def _with_deviations(ranking: list[Candidate], fits: list[Fit]) -> list[Candidate]:
    by_label = {fit.label: fit for fit in fits}
    return [candidate.model_copy(update=_mean_deviations(by_label[candidate.label])) for candidate in ranking]


def _mean_deviations(fit: Fit) -> dict[str, Any]:
    """As fields of a `Candidate`."""
    found: dict[str, Deviations] = {}
    for measurement in pair_measurements(fit.rows):
        found = measurement.mean_deviations(part_of(fit, measurement.name)) | found
    fields: dict[str, Any] = {"fluids": list(leading_objective(fit.problem.objective).mixture.fluids)}
    fields["deviations"] = {name: deviations for name, deviations in found.items() if deviations.n}
    fields |= {"aad_P_percent": found["P"].aad_percent} if "P" in found else {}
    fields |= {"aad_y": found["y1"].aad} if "y1" in found else {}
    return fields | {"aad": {name: one.aad for name, one in found.items() if name not in ("T", "P", "y1")}}


def _simpler(fit: Fit) -> str:
    if names := following_T(leading_objective(fit.problem.objective).mixture):
        sloped = " and ".join(f"{name}(T)" for name in names)
        return f"A constant {' and '.join(names)} is not measurably worse than {sloped} here."
    return "The model is not measurably worse here without --temperature-dependent."


def _without_equilibrium(fitted: pd.DataFrame) -> list[Notice]:
    """Very different parameters can give one heat of mixing, so nothing says that these give the right equilibrium."""
    if any(measurement.order_in_T == 0 for measurement in pair_measurements(fitted)):
        return []
    message = "No phase equilibrium was fitted, so these parameters may give a wrong one. For that, add rows of VLE."
    return [Notice(code="no-equilibrium", message=message)]


def _suggest_auto(calculated_rows: CalculatedRows) -> list[Notice]:
    calculated, measured = calculated_rows.compared["P"]
    is_fitted = (calculated_rows.rows["role"].to_numpy() == "fitted") & np.isfinite(calculated)
    if not is_fitted.any() or (miss := 100 * abs(calculated / measured - 1)[is_fitted].mean()) < _WORTH_TRYING_OTHERS:
        return []
    return [
        Notice(code="try-auto", message=f"This model misses P by {miss:.1f} %. --model auto may find a better one.")
    ]
