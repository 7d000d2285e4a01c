"""A fitted correlation's values at the rows, its equation, and its own warnings."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from workbench.datasets.dataset import places
from workbench.evaluation.trust import spread, student
from workbench.fitting.pure.objective import CurveObjective
from workbench.fitting.trial import Description, Trial
from workbench.fluids import Fluid
from workbench.models.form import Form
from workbench.quantities import QUANTITIES
from workbench.results import Notice, Parameter, estimated


def describe(trial: Trial, quantity: str, fluids: list[Fluid], rows: pd.DataFrame) -> Description:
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
    description = Description(quantity, fluids, f"{equation}; {', '.join(stated)}", rows, compared)
    description.spread = _spread(trial, form, quantity)
    description.warnings += _unweighted(trial, quantity, rows)
    description.warnings += _pressure_ignored(trial, form, quantity)
    description.warnings += _on_twu_limit(trial)
    if quantity == "B":
        description.extra["dB_dT"] = form.by_temperature(states, values)
        description.derived = _boyle_temperature(trial, form, description.warnings)
    return description


@np.errstate(all="ignore")
def _spread(trial: Trial, form: Form, quantity: str) -> float:
    """The largest relative uncertainty of the curve: between the rows too, if it depends on T alone."""
    states = {name: trial.rows[name].to_numpy() for name in {"T", *form.inputs}}
    if states.keys() == {"T"}:
        states = {"T": np.linspace(states["T"].min(), states["T"].max(), 50)}
    gradient = [form.by_parameter(states, trial.values, name) for name in form.parameters]
    size = abs(form(states, trial.values))
    if not QUANTITIES[quantity].positive:  # it may pass through zero
        size = size.max()
    return float(np.nan_to_num(spread(trial.estimate.covariance, gradient) / size).max())


def _unweighted(trial: Trial, quantity: str, rows: pd.DataFrame) -> Iterator[Notice]:
    if trial.problem.objective.name != "weighted" and f"u({quantity})" in rows:
        lacking = places(trial.rows[~(trial.rows[f"u({quantity})"] > 0)])
        message = f"The fit is not weighted, since some rows have no uncertainty ({lacking}). Give them one with --u."
        yield Notice(code="not-weighted", message=message)


def _on_twu_limit(trial: Trial) -> Iterator[Notice]:
    if trial.entry.alpha and trial.problem.space.tied:
        message = "M is on the limit beyond which Twu's α would not be falling and convex, so it follows from N."
        yield Notice(code="on-bound", message=f"{message} The errors take that limit as given.")


def _pressure_ignored(trial: Trial, form: Form, quantity: str) -> Iterator[Notice]:
    if QUANTITIES[quantity].needs_pressure and "P" in trial.rows and form.inputs.keys() == {"T"}:
        low, high = trial.rows["P"].min(), trial.rows["P"].max()
        if high > 1.05 * low and (high > 5e5 or quantity == "density"):
            message = (
                f"P runs from {low / 1e6:g} to {high / 1e6:g} MPa, but the model depends on T alone. "
                "Try --formula with P."
            )
            yield Notice(code="pressure-ignored", message=message)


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
