"""A fitted rule at the rows, and what follows from it: excess quantities, partial volumes and compressibilities."""

from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.liquid_mixture.figures import COMPRESSIBILITY
from workbench.predictors.liquid_mixture import PARTIAL_VOLUMES, LiquidEquation, excess_name
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.regression.fit import Fit
from workbench.regression.propagation import standard_uncertainty, student
from workbench.results import FitResult, Notice, Parameter, Restated, estimated
from workbench.tasks.fit.liquid_mixture.pure_ends import FITTED, OWN, SAVED
from workbench.tasks.fit.liquid_mixture.residuals import RuleObjective

_ROUNDING = 1e-12  # of a value: what arithmetic leaves of a pure liquid's excess
_NEAR_AN_END = 0.8  # a mole fraction
_BETWEEN = np.linspace(0.02, 0.98, 25)  # compositions at which the curve is looked at


def calculate_rows(fit: Fit, rows: pd.DataFrame, whole: pd.DataFrame, units: Mapping[str, Unit]) -> CalculatedRows:
    """`whole` are the same rows, with the table's other properties."""
    objective = cast(RuleObjective, fit.problem.objective)
    equation, quantity = objective.equation, objective.equation.quantity
    T, x1, data = (rows[name].to_numpy() for name in ("T", "x1", quantity))
    compared = {quantity: (equation(fit.values, T, x1), data)}
    found = CalculatedRows(quantity, list(equation.fluids), _in_words(objective), rows, compared, [quantity])

    if equation.mixture.pure:
        name = excess_name(quantity)
        excess = equation.excess_of(data, fit.values, T, x1)
        found.extra[name] = np.where(abs(excess) < _ROUNDING * equation.additive(data, x1), 0.0, excess)
        found.extra[f"u({name})"] = _uncertainty_of_excess(fit, equation, rows)
        found.extra[f"{name}_calculated"] = equation.calculate(name, fit.values, T, x1)
    for name in PARTIAL_VOLUMES if quantity == "density" else ():
        found.extra[name], found.extra[f"u({name})"] = _with_uncertainty(fit, equation, name, T, x1)
    found.extra |= _compressibility(fit, equation, whole, units) if quantity in ("density", "sound_speed") else {}

    found.derived = _at_infinite_dilution(fit, equation) | _standard_deviation(fit, equation)
    inner = _BETWEEN[(fit.rows["x1"].min() <= _BETWEEN) & (fit.rows["x1"].max() >= _BETWEEN)]
    _, uncertainty = _with_uncertainty(fit, equation, quantity, equation.mixture.T_ref + 0 * inner, inner)
    found.uncertainty = float(np.nan_to_num(uncertainty).max(initial=0) / abs(fit.rows[quantity]).max())
    for notice in _of_the_ends(equation, fit.rows["x1"].to_numpy()):
        (found.remarks if notice.code == "pure-liquids" else found.warnings).append(notice)
    if objective.name != "weighted" and f"u({quantity})" in rows:
        message = "The rows have equal weights. --objective likelihood weights them by their uncertainties."
        found.remarks.append(Notice(code="equal-weights", message=message))
    return found


def _in_words(objective: RuleObjective) -> str:
    equation, rule = objective.equation, objective.equation.rule
    text = rule.equation.format(y="V" if rule.is_additive and equation.quantity == "density" else equation.quantity)
    if not equation.mixture.pure:
        text = f"{equation.quantity} = {text.rpartition(' + ')[2]}"
    elif rule.is_additive and QUANTITIES[equation.quantity].mass_power:
        text += ", with V the molar volume" if equation.quantity == "density" else ", per mole"
    if objective.terms_in_T:
        text += f"; each as {rule.in_T[objective.terms_in_T - 1]}"
    if any(name.endswith("_slope") for name in objective.parameters):
        text += "; a fitted end is pure exp(slope (T - T_ref) + curvature (T - T_ref)^2)"
    return f"{text}; x1 of {equation.fluids[0].name}, T_ref = {equation.mixture.T_ref:g} K, in SI"


def _with_uncertainty(fit: Fit, equation: LiquidEquation, name: str, T: Array, x1: Array) -> tuple[Array, Array]:
    gradient = equation.gradient(name, fit.values, T, x1)
    return equation.calculate(name, fit.values, T, x1), standard_uncertainty(fit.reported.covariance, gradient)


def _of_one_value(fit: Fit, equation: LiquidEquation, rows: pd.DataFrame) -> Array:
    """The standard uncertainty of each row's value: as stated, or else the rows' relative scatter about the fit."""
    T, x1, data = (fit.rows[name].to_numpy() for name in ("T", "x1", equation.quantity))
    spare = fit.estimate.degrees_of_freedom or np.nan
    scatter = np.sqrt(np.nansum((equation(fit.values, T, x1) / data - 1) ** 2) / spare)
    stated = column_of(rows, f"u({equation.quantity})")
    return np.where(stated > 0, stated, scatter * rows[equation.quantity].to_numpy())


def _uncertainty_of_excess(fit: Fit, equation: LiquidEquation, rows: pd.DataFrame) -> Array:
    """From the row's own value, and from both pure liquids', each of which is taken to be relatively as uncertain."""
    T, x1, data = (rows[name].to_numpy() for name in ("T", "x1", equation.quantity))
    first, second = equation.pure(fit.values, T)
    terms = [equation.additive(data, x1), x1 * equation.additive(first, 1.0), (1 - x1) * equation.additive(second, 0.0)]
    uncertainty = _of_one_value(fit, equation, rows) / data * np.sqrt(np.sum(np.square(terms), axis=0))
    return np.where(rows["role"] == "pure", 0.0, uncertainty)


def _compressibility(
    fit: Fit, equation: LiquidEquation, whole: pd.DataFrame, units: Mapping[str, Unit]
) -> dict[str, Array]:
    """κS = 1/(ρu²). The other property's uncertainty counts only if it is stated."""
    density, speed = column_of(whole, "density"), column_of(whole, "sound_speed")
    masses = [fluid.M or np.nan for fluid in equation.fluids]
    if not np.isfinite(density + speed).any():
        return {}
    mass = 1.0 if units["density"].per_mass else whole["x1"].to_numpy() * (masses[0] - masses[1]) + masses[1]
    stated = {name: np.nan_to_num(column_of(whole, f"u({name})")) for name in ("density", "sound_speed")}
    stated[equation.quantity] = _of_one_value(fit, equation, whole)
    values = 1 / (density * mass * speed**2)
    relative = np.hypot(stated["density"] / density, 2 * stated["sound_speed"] / speed)
    return {COMPRESSIBILITY: values, f"u({COMPRESSIBILITY})": values * relative}


def _at_infinite_dilution(fit: Fit, equation: LiquidEquation) -> dict[str, Parameter]:
    """Each fluid's partial molar volume there, at T_ref; or from VE alone, its excess.

    It is the slope at the very end of the series, so its error includes how far the last term moves it.
    """
    if equation.quantity not in ("density", "excess_volume"):
        return {}
    found, symbol, T = {}, "V" if equation.mixture.pure else "VE", np.array([equation.mixture.T_ref])
    shorter = _without_last_term(fit)
    for i, name in enumerate(PARTIAL_VOLUMES):
        (value,), (error,) = _with_uncertainty(fit, equation, name, T, np.array([float(i)]))
        error = np.hypot(error, equation.calculate(name, shorter, T, np.array([float(i)]))[0] - value)
        half = student(fit.reported.degrees_of_freedom) * error
        interval = value - half, value + half
        found[f"{symbol}{i + 1}_infinity"] = estimated(float(value), error, interval, "m3/mol", "derived")
    return found


def _without_last_term(fit: Fit) -> dict[str, float]:
    """The parameters that a fit of the next lower degree would have, to first order."""
    names, values = list(fit.values), np.array(list(fit.values.values()), float)
    covariance, degree = np.array(fit.reported.covariance), fit.options.degree
    last = [i for i, name in enumerate(names) if degree and name[1:] == str(degree) and covariance[i, i] > 0]
    if last and np.isfinite(covariance).all():
        errors = np.sqrt(covariance[last, last])
        correlations = covariance[np.ix_(last, last)] / np.outer(errors, errors)
        values -= covariance[:, last] / errors @ np.linalg.pinv(correlations) @ (values[last] / errors)
    return dict(zip(names, values, strict=True))


def in_customary_units(fit: FitResult) -> Restated | None:
    """The coefficients of a series as journals print them, if that is not in SI."""
    name = "excess_volume" if fit.property == "density" else fit.property
    own = fit.units.get(name)
    unit, si = own if own and not own.per_mass and own.scale > 0 else QUANTITIES[name].unit(), QUANTITIES[name].si[0]
    if fit.model != "redlich-kister" or unit.scale == 1:
        return None

    def converted(one: Parameter) -> Parameter:
        interval = one.interval and tuple(None if end is None else end / unit.scale for end in one.interval)
        numbers = {"value": one.value / unit.scale, "stderr": one.stderr and one.stderr / unit.scale}
        return one.model_copy(update={**numbers, "interval": interval, "unit": one.unit.replace(si, unit.symbol)})

    every = fit.parameters | fit.derived
    stated_for = f"{excess_name(fit.property).replace('_', ' ')} in {unit.symbol}"
    parameters = {key: converted(one) for key, one in every.items() if not key.startswith("pure")}
    return Restated(
        equation=f"{fit.equation.removesuffix(', in SI')}; {stated_for}", parameters=parameters, stated_for=stated_for
    )


def _standard_deviation(fit: Fit, equation: LiquidEquation) -> dict[str, Parameter]:
    """σ of the excess quantity, as journals print it beside the coefficients."""
    T, x1, data = (fit.rows[name].to_numpy() for name in ("T", "x1", equation.quantity))
    misses = equation.additive(equation(fit.values, T, x1), x1) - equation.additive(data, x1)
    if (spare := len(misses) - len(fit.theta)) < 1:
        return {}
    unit = QUANTITIES["excess_volume" if equation.quantity == "density" else equation.quantity].si[0]
    return {"sigma": Parameter(value=float(np.sqrt(misses @ misses / spare)), unit=unit, status="derived")}


def _of_the_ends(equation: LiquidEquation, x1: Array) -> Iterator[Notice]:
    mixture, excess = equation.mixture, "VE" if equation.quantity == "density" else "The excess quantity"
    if mixture.pure and all(end.origin == OWN for end in mixture.pure):
        yield Notice(code="pure-liquids", message="The values of both pure liquids are the table's own.")
    for fluid, end, nearest in zip(equation.fluids, mixture.pure, (x1.max(), 1 - x1.min()), strict=False):
        if end.origin != OWN:
            how = "fitted, since nothing gives it at every T" if end.origin == FITTED else end.origin
            danger = f"{excess} is very sensitive to it."
            if not end.T and nearest < _NEAR_AN_END:
                danger = (
                    f"No row has more than {100 * nearest:.0f} mol% of it, so that value and all derived ones may be "
                    "far off, beyond their errors: use only the property itself, within the rows."
                )
            cure = "" if SAVED in end.origin else " Add rows of the pure liquid, or give a fit of it with --constants."
            message = f"The {equation.quantity.replace('_', ' ')} of pure {fluid.name} is {how}. {danger}{cure}"
            yield Notice(code="pure-liquid", message=message)
    if mixture.pure_densities and not mixture.excess_volume:
        message = "The table has no densities of the mixture, so the kinematic viscosity takes VE as zero."
        yield Notice(code="assumed", message=message)
