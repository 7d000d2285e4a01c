"""A fitted correlation's values at the rows, its equation, and its own warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from workbench.data.rows import column_of, places
from workbench.fluids import Fluid
from workbench.fluids.fluid import critical_volume
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.properties.residuals import CorrelationObjective
from workbench.models.completion import completed
from workbench.models.correlations.correlation import Correlation
from workbench.models.correlations.poles import poles
from workbench.phases import LIQUID, VAPOUR, is_saturated, side_of
from workbench.predictors.saved_correlation import inputs_of
from workbench.predictors.states import states_of, where_possible
from workbench.quantities import QUANTITIES, VANISHING
from workbench.regression.fit import Fit
from workbench.regression.propagation import standard_uncertainty, student
from workbench.results import Notice, Parameter, estimated
from workbench.tasks.fit.correlation.candidates import is_compressed
from workbench.tasks.fit.correlation.property_rows import PropertyRows, known_fluid

_NEAR = 0.15  # a pole within this share of the rows' T is near them
_DENSEST_FOR_VIRIAL = 0.5  # times the critical density
_JUST_ABOVE = 1.02  # times the hottest row's T: a Boyle temperature up to here counts as among the rows
_VARYING = 1.05  # the highest P over the lowest, beyond which rows are no isobar
_DILUTE = 5e5  # Pa: up to here, only a gas's density depends much on P


def calculate_rows(fit: Fit, measured: PropertyRows, rows: pd.DataFrame) -> CalculatedRows:
    objective, quantity = fit.problem.objective, measured.quantity
    assert isinstance(objective, CorrelationObjective)
    correlation, values = objective.correlation, fit.values
    states = inputs_of(correlation, rows)
    compared = {quantity: (where_possible(quantity, correlation(states, values)), rows[quantity].to_numpy())}
    fluid = known_fluid(measured.data)
    if fluid and fit.model.is_shifted and quantity == "density":
        fluid = completed(fit.model, fluid)  # so that the result holds its α
    calculated_rows = CalculatedRows(
        quantity, [fluid] if fluid else [], correlation.in_words(quantity), rows, compared, [quantity]
    )
    calculated_rows.uncertainty = _largest_uncertainty(fit, correlation, quantity)
    calculated_rows.warnings += _poles(fit, correlation)
    calculated_rows.warnings += _impossible_values(fit, correlation, quantity)
    calculated_rows.warnings += _other_phase(fit, measured)
    calculated_rows.warnings += _unweighted(fit, quantity, rows)
    calculated_rows.warnings += _pressure_ignored(fit, correlation, measured)
    calculated_rows.warnings += on_twu_limit(fit)
    if quantity == "B":
        calculated_rows.extra["dB_dT"] = correlation.by_temperature(states, values)
        calculated_rows.derived = _boyle_temperature(fit, correlation, calculated_rows.warnings)
    elif correlation.second_virial:
        calculated_rows.warnings += _too_dense(fit, measured, fluid)
        B = correlation.second_virial({"T": fit.rows["T"].to_numpy()}, values)
        if fit.options.boyle or B.min() < 0 < B.max():
            calculated_rows.derived = _boyle_temperature(fit, correlation.second_virial, calculated_rows.warnings)
    return calculated_rows


@np.errstate(all="ignore")
def _largest_uncertainty(fit: Fit, correlation: Correlation, quantity: str) -> float:
    """The largest relative uncertainty of the curve: between the rows too, if it depends on T alone."""
    states = inputs_of(correlation, fit.rows)
    if states.keys() == {"T"}:
        states = {"T": np.linspace(states["T"].min(), states["T"].max(), 50)}
    gradient = [correlation.by_parameter(states, fit.values, name) for name in correlation.parameters]
    size = abs(correlation(states, fit.values))
    if QUANTITIES[quantity].has_free_zero:
        size = np.ptp(fit.rows[quantity])
    elif not QUANTITIES[quantity].positive or quantity in VANISHING:  # it may reach zero
        size = size.max()
    return float(np.nan_to_num(standard_uncertainty(fit.estimate.covariance, gradient) / size).max())


def _poles(fit: Fit, correlation: Correlation) -> Iterator[Notice]:
    T = fit.rows["T"].to_numpy()
    found = poles(correlation, fit.values, T, (1 - _NEAR) * T.min(), (1 + _NEAR) * T.max())
    if found.size:
        nearest = found[np.argmin(abs(found - np.clip(found, T.min(), T.max())))]
        where = "among" if T.min() <= nearest <= T.max() else "near"
        message = (
            f"The equation passes through infinity at {nearest:.1f} K, {where} the rows. "
            "Its values around there mean nothing. Try another model."
        )
        yield Notice(code="pole", message=message)


def _impossible_values(fit: Fit, correlation: Correlation, quantity: str) -> Iterator[Notice]:
    calculated = correlation(inputs_of(correlation, fit.rows), fit.values)
    if (is_impossible := np.isnan(where_possible(quantity, calculated))).any():
        message = f"The equation gives a negative {quantity} for {places(fit.rows[is_impossible])}"
        yield Notice(code="poor-fit", message=f"{message}, which the deviations leave out. Try another model.")


def _other_phase(fit: Fit, measured: PropertyRows) -> Iterator[Notice]:
    meant, phase = fit.model.phase, measured.phase
    if meant and phase and meant != side_of(phase):
        what = "gases" if meant == VAPOUR else "liquids"
        message = f"{fit.model.name} is a form for {what}, and these rows are of the {phase}. Leave --model out."
        yield Notice(code="other-phase", message=message)


def _unweighted(fit: Fit, quantity: str, rows: pd.DataFrame) -> Iterator[Notice]:
    if fit.options.objective and f"u({quantity})" in rows:
        message = f"The uncertainties of {quantity} are not used. Leave --objective out to weight by them."
        yield Notice(code="not-weighted", message=message)
    elif fit.problem.objective.name != "weighted" and f"u({quantity})" in rows:
        lacking = places(fit.rows[~(fit.rows[f"u({quantity})"] > 0)])
        message = f"The fit is not weighted, since some rows have no uncertainty ({lacking}). Give them one with --u."
        yield Notice(code="not-weighted", message=message)


def _too_dense(fit: Fit, measured: PropertyRows, fluid: Fluid | None) -> Iterator[Notice]:
    if fluid is None:
        return
    reduced = states_of(fit.rows, measured.data.units, fluid)["density"] * critical_volume(fluid)
    if (is_dense := reduced > _DENSEST_FOR_VIRIAL).any():
        message = (
            f"{places(fit.rows[is_dense])}: up to {reduced.max():.2f} times the critical density. Beyond "
            f"{_DENSEST_FOR_VIRIAL:g}, B and C take up the series' further terms, and may be off by far more than "
            "their errors. Leave those rows out with --exclude."
        )
        yield Notice(code="out-of-range", message=message)


def on_twu_limit(fit: Fit) -> Iterator[Notice]:
    if fit.model.alpha and fit.problem.space.tied:
        message = "M is on the limit beyond which Twu's α would not be falling and convex, so it follows from N."
        yield Notice(code="on-bound", message=f"{message} The errors take that limit as given.")


def _pressure_ignored(fit: Fit, correlation: Correlation, measured: PropertyRows) -> Iterator[Notice]:
    quantity, is_liquid = measured.quantity, measured.phase == LIQUID
    if not QUANTITIES[quantity].needs_pressure or correlation.inputs.keys() != {"T"} or is_saturated(measured.phase):
        return
    P = pd.Series(column_of(fit.rows, "P"))
    low, high = P.min(), P.max()
    if is_liquid:
        matters = is_compressed(fit.rows)
    else:
        matters = high > _VARYING * low and (high > _DILUTE or quantity == "density")
    if matters:
        cure = "--formula with P"
        if quantity == "density":
            cure = f"--model {'tait' if is_liquid else 'virial'}, or {cure}"
        message = f"P runs from {low / 1e6:g} to {high / 1e6:g} MPa, but the model depends on T alone. Try {cure}."
        yield Notice(code="pressure-ignored", message=message)


def _boyle_temperature(fit: Fit, correlation: Correlation, warnings: list[Notice]) -> dict[str, Parameter]:
    """With its error, if B is a function of T alone and has such a zero."""
    root = _rising_zero(fit, correlation) if correlation.inputs.keys() <= {"T"} else None
    if root is None:
        return {}
    if fit.problem.space.tied:
        return {"T_Boyle": Parameter(value=root, unit="K", status="constrained")}
    if not fit.rows["T"].min() <= root <= _JUST_ABOVE * fit.rows["T"].max():
        message = (
            f"The Boyle temperature, {root:.0f} K, lies outside the fitted rows: its error takes the model as true."
        )
        warnings.append(Notice(code="extrapolated", message=message))

    state = {"T": np.array([root])}
    gradient = np.array([correlation.by_parameter(state, fit.values, name)[0] for name in fit.values])
    error_of_B = np.sqrt(abs(gradient @ fit.reported.covariance @ gradient))
    stderr = error_of_B / abs(correlation.by_temperature(state, fit.values)[0])
    half = student(fit.reported.degrees_of_freedom) * stderr
    return {"T_Boyle": estimated(root, stderr, (root - half, root + half), "K", "derived")}


def _rising_zero(fit: Fit, correlation: Correlation) -> float | None:
    """Where B rises through zero, from a little below the rows to well above them.

    Of several such temperatures, that nearest to the user's Boyle temperature, or else to the hottest row.
    """
    coldest, hottest, given = fit.rows["T"].min(), fit.rows["T"].max(), fit.options.boyle
    T = np.geomspace(0.7 * coldest, max(4 * hottest, 1.1 * (given or 0)), 400)
    B = correlation({"T": T}, fit.values)
    rising = np.flatnonzero((B[:-1] < 0) & (B[1:] >= 0))
    if not rising.size:
        return None
    i = rising[np.argmin(abs(T[rising] - (given or hottest)))]
    return float(brentq(lambda t: correlation({"T": np.array([t])}, fit.values)[0], T[i], T[i + 1], xtol=1e-11))
