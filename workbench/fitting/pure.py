"""Fitting a correlation to one property of a pure fluid."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from workbench import models
from workbench.datasets.dataset import Dataset, fluid_of, places
from workbench.errors import FitError, InputError
from workbench.fitting.objectives import CurveObjective
from workbench.fitting.starts import starting_values
from workbench.fitting.trial import Description, TooFewRows, Trial, run_trial
from workbench.fluids import Fluid
from workbench.models.form import Form, Setting
from workbench.models.model import Model
from workbench.quantities import QUANTITIES, Array
from workbench.results import Notice, Options, Parameter, estimated
from workbench.validation.predictions import student

BOYLE_ROW = "--boyle-as-point"


def default_model(quantity: str) -> Model:
    return next(model for model in models.MODELS if quantity in model.fits)


def with_boyle_row(rows: pd.DataFrame, options: Options) -> pd.DataFrame:
    """B = 0 at the Boyle temperature as one more row, as uncertain as the median row."""
    row = {"file": BOYLE_ROW, "line": 0, "T": options.boyle, "B": 0.0, "source": "Boyle point", "kind": "computed"}
    row |= {"fluid": rows["fluid"].iloc[0], "role": "fitted"} | (
        {"u(B)": rows["u(B)"].median()} if "u(B)" in rows else {}
    )
    return pd.concat([rows, pd.DataFrame([row])], ignore_index=True)


def attempt(model: Model, data: Dataset, quantity: str, rows: pd.DataFrame, options: Options) -> Trial:
    """Fit one model. A series with no degree gets the highest of its defaults that the rows determine."""
    if model.form is None or quantity not in model.fits:
        choices = ", ".join(other.name for other in models.MODELS if quantity in other.fits)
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
        if trials and not trials[-1].doubt:
            break
    return trials[-1]


def _attempt(model: Model, data: Dataset, quantity: str, rows: pd.DataFrame, options: Options) -> Trial:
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
    zero = _boyle_weights(form, options.boyle) if options.boyle and not options.boyle_as_point else None
    fixed = {name: value for name, value in options.fix.items() if name in form.parameters}
    starts = starting_values(form, quantity, rows, fixed)
    if own := {name: value for name, value in options.start.items() if name in form.parameters}:
        starts = starting_values(form, quantity, rows, fixed | own)[:1] + starts
    trial = run_trial(model, options, rows, CurveObjective(form, quantity, rows), starts, zero)
    if not (ok := trial.problem.plain(trial.theta).ok).all():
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


def describe(trial: Trial, quantity: str, rows: pd.DataFrame) -> Description:
    objective = trial.problem.objective
    assert isinstance(objective, CurveObjective)
    form, values = objective.form, trial.values
    states = {name: rows[name].to_numpy() for name in {"T", *form.inputs}}
    calculated = form(states, values)
    compared = {quantity: (np.where(np.isfinite(calculated), calculated, np.nan), rows[quantity].to_numpy())}
    units = {quantity: form.unit, **form.inputs}
    stated = [f"{name} in {unit.symbol}" for name, unit in units.items() if unit.symbol]
    stated += [f"{name} = {value:.8g} (SI)" for name, value in form.constants.items()]
    equation = form.equation.replace("value =", f"{quantity} =")
    description = Description(f"{equation}; {', '.join(stated)}", rows, compared)

    if objective.name != "weighted" and f"u({quantity})" in rows:
        lacking = places(trial.rows[~(trial.rows[f"u({quantity})"] > 0)])
        message = f"The fit is not weighted, since some rows have no uncertainty ({lacking}). Give them one with --u."
        description.warnings.append(Notice(code="not-weighted", message=message))
    if QUANTITIES[quantity].needs_pressure and "P" in rows and form.inputs.keys() == {"T"}:
        low, high = trial.rows["P"].min(), trial.rows["P"].max()
        if high > 1.05 * low and (high > 5e5 or quantity == "density"):
            message = (
                f"P runs from {low / 1e6:g} to {high / 1e6:g} MPa, but the model depends on T alone. "
                "Try --formula with P."
            )
            description.warnings.append(Notice(code="pressure-ignored", message=message))
    if quantity == "B":
        description.extra["dB_dT"] = form.by_temperature(states, values)
        description.derived = _boyle_temperature(trial, form, description.warnings)
    return description


def _boyle_temperature(trial: Trial, form: Form, warnings: list[Notice]) -> dict[str, Parameter]:
    """Where B first rises through zero, from a little below the data to well above them."""
    coldest, hottest = trial.rows["T"].min(), trial.rows["T"].max()
    T = np.geomspace(0.7 * coldest, max(4 * hottest, 1.1 * (trial.options.boyle or 0)), 400)
    with suppress(KeyError, IndexError):
        B = form({"T": T}, trial.values)
        rising = np.flatnonzero((B[:-1] < 0) & (B[1:] >= 0))
        i = rising[np.argmin(abs(T[rising] - (trial.options.boyle or hottest)))] if rising.size else rising[0]
        root = brentq(lambda t: form({"T": np.array([t])}, trial.values)[0], T[i], T[i + 1], xtol=1e-11)
        if trial.problem.space.tied:
            return {"T_Boyle": Parameter(value=root, unit="K", status="constrained")}
        state = {"T": np.array([root])}
        gradient = np.array([form.by_parameter(state, trial.values, name)[0] for name in form.parameters])
        stderr = np.sqrt(abs(gradient @ trial.estimate.covariance @ gradient)) / abs(
            form.by_temperature(state, trial.values)[0]
        )
        if not coldest <= root <= 1.02 * hottest:
            message = (
                f"The Boyle temperature, {root:.0f} K, lies outside the fitted rows: its error takes the model as true."
            )
            warnings.append(Notice(code="extrapolated", message=message))
        half = student(trial.estimate.degrees_of_freedom) * stderr
        return {"T_Boyle": estimated(root, stderr, (root - half, root + half), "K", "derived")}
    return {}
