"""Fitting each correlation that is tried, and ranking them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from workbench import models
from workbench.data.deviations import summarise_each
from workbench.data.isotherms_and_isobars import count_isotherms
from workbench.data.rows import places
from workbench.errors import FitError, InputError, WorkbenchError
from workbench.hooks import announced
from workbench.measurements.properties.residuals import CorrelationObjective
from workbench.models.correlations.correlation import Correlation
from workbench.models.model import Model
from workbench.predictors.saved_correlation import inputs_of, where_possible
from workbench.quantities import Array
from workbench.regression.fit import Fit, TooFewRows, run_fit
from workbench.regression.ranking import rank, unranked, with_deviations
from workbench.results import Candidate, Deviations, Notice
from workbench.spec import Options
from workbench.tasks.fit.correlation.candidates import Candidates, candidates, degrees_of
from workbench.tasks.fit.correlation.property_rows import PropertyRows
from workbench.tasks.fit.correlation.starts import starting_values
from workbench.tasks.fit.correlation.twu import twu_fit
from workbench.tasks.fit.request import Request


@dataclass
class _Tried:
    """The fits, and by label why others have none."""

    fits: list[Fit] = field(default_factory=list)
    left_out: dict[str, WorkbenchError] = field(default_factory=dict)  # of those that we offered
    short: dict[str, WorkbenchError] = field(default_factory=dict)  # of those that the user named: too few rows


def ranked_fits(
    request: Request, measured: PropertyRows, options: Options
) -> tuple[list[Candidate], Fit, list[Notice]]:
    """The ranking, its best fit, and a warning of any model that the user named and that has too few rows."""
    chosen, tried = candidates(request, measured, options), _Tried()
    for model in announced(chosen.models, lambda one: one.name):
        _try(model, chosen, request, measured, options, tried)
    if chosen.fallback and all(fit.why_too_many for fit in tried.fits):
        spare = _Tried()
        _try(chosen.fallback, chosen, request, measured, options, spare)
        if not tried.fits or not all(fit.why_too_many for fit in spare.fits):
            tried.fits += spare.fits
    if not tried.fits:
        raise next(iter((tried.short | tried.left_out).values()))
    if substitute := _substitute(chosen, tried.fits[0], request, measured, options):
        message = f"{tried.fits[0].label} has no minimum for these rows, so {substitute.label} is fitted instead."
        return [], substitute, [Notice(code="assumed", message=message)]

    flaws = {fit.label: "does not converge" for fit in tried.fits if not fit.converged}
    ranking, best = rank(tried.fits, flaws=flaws if chosen.are_offered or flaws else None)
    if ranking:
        ranking = with_deviations(ranking, tried.fits, lambda fit: _deviations(fit, measured.quantity))
        ranking += unranked({label: _reason(error) for label, error in tried.left_out.items()})
    warning = Notice(code="not-ranked", message=f"Too few rows for {', '.join(tried.short)}.")
    return ranking, best, [warning] if tried.short else []


def _deviations(fit: Fit, quantity: str) -> dict[str, Deviations]:
    objective = fit.problem.objective
    assert isinstance(objective, CorrelationObjective)
    calculated = where_possible(quantity, objective.correlation(inputs_of(objective.correlation, fit.rows), fit.values))
    return summarise_each({quantity: (calculated, fit.rows[quantity].to_numpy())}, np.arange(len(fit.rows)), None)


def _substitute(
    chosen: Candidates, default: Fit, request: Request, measured: PropertyRows, options: Options
) -> Fit | None:
    """The first other form that has a minimum and fits better, if the default's parameters run off without end."""
    if not chosen.substitutes or (default.converged and not default.estimate.is_singular):
        return None
    for model in chosen.substitutes:
        tried = _Tried()
        _try(model, Candidates([model], are_offered=True), request, measured, options, tried)
        for fit in tried.fits:
            if fit.converged and not fit.why_too_many and fit.estimate.variance < default.estimate.variance:
                return fit
    return None


def _reason(error: WorkbenchError) -> str:
    return "too few rows" if isinstance(error, TooFewRows) else error.message.partition(". ")[0]


def _try(
    model: Model, chosen: Candidates, request: Request, measured: PropertyRows, options: Options, tried: _Tried
) -> None:
    """Fit a model at each of its degrees. A failure costs the others only if the user asked for just that."""
    degrees, earlier = degrees_of(model, request, chosen, measured), len(tried.fits)
    are_degrees_ours = bool(degrees) and not request.spec.degree
    for own in _variants(model, degrees, options):
        try:
            tried.fits.append(_attempt_any_degree(model, measured, own))
        except WorkbenchError as error:
            is_short = isinstance(error, TooFewRows)
            if chosen.are_offered or (are_degrees_ours and len(tried.fits) > earlier):
                tried.left_out[_label(model, own) if len(tried.fits) > earlier else model.name] = error
            elif is_short:
                tried.short[_label(model, own).replace(", degree", " of degree")] = error
            else:
                raise
            if is_short and are_degrees_ours:
                break  # a higher degree needs still more rows


def _label(model: Model, options: Options) -> str:
    return model.name if options.degree is None else f"{model.name}, degree {options.degree}"


def _variants(model: Model, degrees: list[int], options: Options) -> list[Options]:
    """The options for each degree of a model, without what is meant for other models."""
    own = options.model_dump()
    if model.name != "formula":
        own["formula"] = None
    if model.name != "polynomial":
        own["powers"] = None
    if not model.degrees:
        own["degree"] = None
    return [Options.model_validate(own | {"degree": degree}) for degree in degrees or [own["degree"]]]


def _attempt_any_degree(model: Model, measured: PropertyRows, options: Options) -> Fit:
    """Fit one model. A series with no degree gets the highest of its defaults that the rows determine."""
    quantity = measured.quantity
    if model.form is None or quantity not in model.fits:
        choices = ", ".join(other.name for other in models.MODELS if quantity in other.fits)
        if quantity == "vapour_pressure":
            choices += ", a cubic with an α function such as pr+twu"
        if quantity == "density":
            choices += ", a cubic with a shift such as pr+volume-shift"
        raise InputError(
            f"The model {model.name} cannot be fitted to {quantity}. Choose from {choices}, or use `compare`."
        )
    if model.degrees is None or options.degree is not None or options.powers:
        return _attempt(model, measured, options)
    fits = []
    for degree in reversed(model.degrees[1:]):
        try:
            fits.append(_attempt(model, measured, options.model_copy(update={"degree": degree})))
        except InputError as error:
            if not fits and (degree == 1 or not isinstance(error, TooFewRows)):
                raise
        if fits and fits[-1].is_significant:
            break
    return fits[-1]


def _attempt(model: Model, measured: PropertyRows, options: Options) -> Fit:
    assert model.form
    quantity, rows = measured.quantity, measured.rows
    correlation = model.form(measured.setting(model, options))
    _require_states(model, correlation, measured, options)

    if options.boyle and quantity == "density" and not correlation.second_virial:
        raise InputError(f"{model.name} has no second virial coefficient for --boyle. Give --model virial.")
    objective = CorrelationObjective(correlation, quantity, rows, options.objective)
    constraint = _boyle_weights(correlation, options.boyle) if options.boyle and not options.boyle_as_point else None
    held = correlation.held(objective.states) if correlation.held else {}
    fixed = held | {name: value for name, value in options.fix.items() if name in correlation.parameters}
    starts = starting_values(correlation, quantity, rows, fixed, options.objective)
    if own := {name: value for name, value in options.start.items() if name in correlation.parameters}:
        starts = starting_values(correlation, quantity, rows, fixed | own, options.objective)[:1] + starts

    if model.alpha and model.alpha.name == "twu" and quantity == "vapour_pressure":

        def objective_of(adapted: Callable[[Correlation], Correlation]) -> CorrelationObjective:
            return CorrelationObjective(adapted(correlation), quantity, rows, options.objective)

        fit = twu_fit(model, objective_of, rows, options, starts)
    else:
        fit = run_fit(model, _label(model, options), options, rows, objective, starts, constraint, held)
    if not (ok := fit.problem.unsoftened(fit.theta).ok).all():
        raise FitError(
            f"{places(rows[~ok])}: {correlation.equation} has no value there. "
            "Give other --start values, or a range of T."
        )
    return fit


def _require_states(model: Model, correlation: Correlation, measured: PropertyRows, options: Options) -> None:
    """Every row must have what the correlation takes, within its range."""
    rows = measured.rows
    if (blank := rows.reindex(columns=list(correlation.inputs)).isna().any(axis=1)).any():
        needs = " and ".join(correlation.inputs)
        raise InputError(f"{places(rows[blank])}: {model.name} needs {needs}. Fill them in, or choose another model.")
    if "Tc" in correlation.constants and (hot := rows["T"] > correlation.constants["Tc"]).any():
        raise InputError(
            f"{places(rows[hot])}: T is above the critical {correlation.constants['Tc']:g} K. "
            "Give --T-max or --constants."
        )
    if "P" in correlation.inputs and options.degree and options.degree >= count_isotherms(rows["T"].to_numpy()):
        raise TooFewRows(
            f"{rows['file'].iloc[0]}: {model.name} of degree {options.degree} needs rows at "
            f"{options.degree + 1} temperatures. Lower --degree."
        )


def _boyle_weights(correlation: Correlation, T: float) -> Array:
    """B(T) as a linear function of the parameters."""
    B = correlation.second_virial or correlation
    state, ones = {"T": np.array([T])}, dict.fromkeys(correlation.parameters, 1.0)
    if B.inputs.keys() == {"T"}:
        weights = np.array([B.by_parameter(state, ones, name)[0] for name in correlation.parameters])
        probe = np.linspace(0.3, 2.1, len(weights))
        at_probe = B(state, dict(zip(ones, probe, strict=True)))[0]
        if np.count_nonzero(weights) == len(B.parameters) and np.isclose(at_probe, weights @ probe, 1e-9, 0):
            return weights
    raise InputError(
        "--boyle holds exactly only for a sum of terms in T, each with its own factor. Add --boyle-as-point."
    )
