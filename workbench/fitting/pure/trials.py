"""Fitting each correlation that was asked for."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench import models
from workbench.datasets.dataset import PureData, fluid_of, places
from workbench.errors import FitError, InputError, WorkbenchError
from workbench.fitting.pure.objective import CurveObjective
from workbench.fitting.pure.starts import starting_values
from workbench.fitting.pure.twu import twu_trial
from workbench.fitting.request import Request, checked_options, named_models
from workbench.fitting.trial import TooFewRows, Trial, run_trial
from workbench.fluids import Fluid
from workbench.models.form import Form, Setting
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import Notice, Options


def run_trials(
    request: Request, data: PureData, quantity: str, rows: pd.DataFrame, options: Options
) -> tuple[list[Trial], list[Notice]]:
    """A trial for each model and degree, and a warning of those that have too few rows."""
    trials, short = [], {}
    for model in _chosen_models(request, quantity, options):
        for own in _variants(model, request, options, data):
            try:
                trials.append(_attempt_any_degree(model, data, quantity, rows, own))
            except TooFewRows as error:
                short[model.name if own.degree is None else f"{model.name} of degree {own.degree}"] = error
    if not trials:
        raise next(iter(short.values()))
    if short:
        return trials, [Notice(code="not-ranked", message=f"Too few rows for {', '.join(short)}.")]
    return trials, []


def auto_trials(
    request: Request, data: PureData, quantity: str, rows: pd.DataFrame, options: Options
) -> tuple[list[Trial], dict[str, str]]:
    """A trial for every form that suits the property, with each degree of a series; and why any other has none."""
    suited = [
        model for model in models.MODELS if quantity in model.fits and (model.name != "formula" or options.formula)
    ]
    trials, left_out, errors = [], {}, []
    for model in {one.name: one for one in (*suited, *named_models(request))}.values():
        degrees = request.degrees or ([] if options.powers or not model.degrees else list(model.degrees[1:]))
        for own in _variants(model, replace(request, degrees=degrees), options, data):
            try:
                trials.append(_attempt_any_degree(model, data, quantity, rows, own))
            except WorkbenchError as error:  # one form's failure must not cost the others
                label = model.name if own.degree is None else f"{model.name}, degree {own.degree}"
                left_out[label] = "too few rows" if isinstance(error, TooFewRows) else str(error).partition(". ")[0]
                errors.append(error)
    if not trials:
        raise errors[0]
    return trials, left_out


def _chosen_models(request: Request, quantity: str, options: Options) -> list[Model]:
    """Those named, with the user's formula; or else the property's default."""
    own, polynomial = models.named("formula"), models.named("polynomial")
    chosen = named_models(request)
    if options.formula and own not in chosen:
        chosen.append(own)
    if not chosen:
        default = next(model for model in models.MODELS if quantity in model.fits)
        needs_polynomial = options.powers or (options.degree is not None and not default.degrees)
        chosen = [polynomial if needs_polynomial else default]

    degree_is_idle = options.degree is not None and not any(model.degrees for model in chosen)
    powers_are_idle = options.powers and (polynomial not in chosen or request.degrees)
    if degree_is_idle or powers_are_idle:
        raise InputError("--degree is for virial and polynomial, and --powers for polynomial in place of --degree.")
    return chosen


def _variants(model: Model, request: Request, options: Options, data: PureData) -> list[Options]:
    """The options for each degree of a model, without what is meant for other models."""
    own = options.model_dump()
    if model.name != "formula":
        own["formula"] = None
    if model.name != "polynomial":
        own["powers"] = None
    if not model.degrees:
        own["degree"] = None
    elif request.degrees:
        return [checked_options(own | {"degree": degree}, data.units) for degree in request.degrees]
    return [checked_options(own, data.units)]


def _attempt_any_degree(model: Model, data: PureData, quantity: str, rows: pd.DataFrame, options: Options) -> Trial:
    """Fit one model. A series with no degree gets the highest of its defaults that the rows determine."""
    if model.form is None or quantity not in model.fits:
        choices = ", ".join(other.name for other in models.MODELS if quantity in other.fits)
        if quantity == "vapour_pressure":
            choices += ", a cubic with an α function such as pr+twu"
        raise InputError(
            f"The model {model.name} cannot be fitted to {quantity}. Choose from {choices}, or use `compare`."
        )
    if model.degrees is None or options.degree is not None or options.powers:
        return _attempt(model, data, quantity, rows, options)
    trials = []
    for degree in reversed(model.degrees[1:]):
        try:
            trials.append(_attempt(model, data, quantity, rows, options.model_copy(update={"degree": degree})))
        except InputError as error:
            if not trials and (degree == 1 or not isinstance(error, TooFewRows)):
                raise
        if trials and trials[-1].is_significant:
            break
    return trials[-1]


def _attempt(model: Model, data: PureData, quantity: str, rows: pd.DataFrame, options: Options) -> Trial:
    def fluid() -> Fluid:
        if not data.fluids:
            raise InputError(f"The model {model.name} needs the fluid's constants. Name it with --fluids.")
        return fluid_of(data, data.fluids[0])

    assert model.form
    form = model.form(Setting(quantity, data.units, fluid, options))
    if (blank := rows[list(form.inputs)].isna().any(axis=1)).any():
        raise InputError(f"{places(rows[blank])}: the formula needs {' and '.join(form.inputs)}. Fill them in.")
    if "Tc" in form.constants and (hot := rows["T"] > form.constants["Tc"]).any():
        raise InputError(
            f"{places(rows[hot])}: T is above the critical {form.constants['Tc']:g} K. Give --T-max or --constants."
        )
    constraint = _boyle_weights(form, options.boyle) if options.boyle and not options.boyle_as_point else None
    fixed = {name: value for name, value in options.fix.items() if name in form.parameters}
    starts = starting_values(form, quantity, rows, fixed)
    if own := {name: value for name, value in options.start.items() if name in form.parameters}:
        starts = starting_values(form, quantity, rows, fixed | own)[:1] + starts
    label = model.name if options.degree is None else f"{model.name}, degree {options.degree}"
    if model.alpha and model.alpha.name == "twu":
        trial = twu_trial(model, form, rows, options, starts)
    else:
        trial = run_trial(model, label, options, rows, CurveObjective(form, quantity, rows), starts, constraint)
    if not (ok := trial.problem.unsoftened(trial.theta).ok).all():
        raise FitError(
            f"{places(rows[~ok])}: {form.equation} has no value there. Give other --start values, or a range of T."
        )
    return trial


def _boyle_weights(form: Form, T: float) -> Array:
    """B(T) as a linear function of the parameters."""
    state, ones = {"T": np.array([T])}, dict.fromkeys(form.parameters, 1.0)
    if form.inputs.keys() == {"T"}:
        weights = np.array([form.by_parameter(state, ones, name)[0] for name in form.parameters])
        probe = np.linspace(0.3, 2.1, len(weights))
        if weights.all() and np.isclose(form(state, dict(zip(ones, probe, strict=True)))[0], weights @ probe, 1e-9, 0):
            return weights
    raise InputError(
        "--boyle holds exactly only for a sum of terms in T, each with its own factor. Add --boyle-as-point."
    )
