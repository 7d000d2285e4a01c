"""A fitted correlation's coefficients in other units, with their errors. The curve stays the same."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.models.correlations.correlation import Correlation
from workbench.predictors.saved_correlation import correlation_of, inputs_of
from workbench.quantities import Array, Unit
from workbench.readers.units.named import FILE, meanings_of_words
from workbench.regression.propagation import standard_uncertainty, student
from workbench.results import FitResult, Parameter, Restated, estimated, values_of

_STEP = 1e-30


def coefficient_units(text: str, quantity: str, of_file: Mapping[str, Unit]) -> dict[str, Unit]:
    """The units that a text like "mmHg,degC" gives the property, T and P. Each word is for one of these."""
    units: dict[str, Unit] = {}
    for meanings in meanings_of_words(text, (quantity, "T", "P"), of_file):
        name, unit = next(iter(meanings.items()))
        if name in units:
            raise InputError(f"Cannot read --units {text}: it has two units for {name}. Leave one out.")
        if name != "T" and unit.offset:
            raise InputError(f"--units {text}: an equation cannot be restated for gauge pressures. Give absolute ones.")
        units[name] = unit
    return units


def restated(fit: FitResult, text: str = FILE) -> tuple[Restated | None, str]:
    """None if no coefficient changes. Also, in words, which units that `text` names the equation cannot take."""
    correlation, asked = correlation_of(fit), {} if text == FILE else coefficient_units(text, fit.property, fit.units)
    wanted = asked or {name: unit for name, unit in fit.units.items() if name == "T" or not unit.offset}
    other = _with_units(correlation, fit.property, wanted)
    if not _is_same_curve(fit, correlation, other):  # as where a coefficient is not proportional to its stated unit
        other = correlation

    used = {fit.property: other.unit, **other.inputs}
    kept = [name for name, unit in asked.items() if name not in used or not _is_same(used[name], unit)]
    refusal = " and ".join(f"{name} in {asked[name].symbol}" for name in kept)
    refusal = refusal and f"The coefficients of {fit.model} cannot be restated for {refusal}."
    if _is_same(correlation.unit, other.unit) and all(
        map(_is_same, correlation.inputs.values(), other.inputs.values())
    ):
        return None, refusal
    equation, stated_for = other.in_words(fit.property), other.stated_for(fit.property)
    return Restated(equation=equation, parameters=_parameters(fit, correlation, other), stated_for=stated_for), refusal


def _is_same(one: Unit, other: Unit) -> bool:
    return bool(np.allclose([one.scale, one.offset], [other.scale, other.offset], rtol=1e-12, atol=0))


def _with_units(correlation: Correlation, quantity: str, wanted: Mapping[str, Unit]) -> Correlation:
    """The correlation with those of the units that its coefficients can take up."""
    templates = " ".join(correlation.templates.values())
    unit = wanted.get(quantity, correlation.unit) if "{y}" in templates or correlation.rescaling else correlation.unit
    inputs = {
        name: wanted.get(name, own) if f"{{{name}}}" in templates else own for name, own in correlation.inputs.items()
    }
    return (
        replace(correlation, unit=unit, inputs=inputs).with_units(correlation.templates)
        if correlation.templates
        else correlation
    )


def _converted(values: Mapping[str, Any], correlation: Correlation, other: Correlation) -> dict[str, Any]:
    factor = correlation.unit.scale / other.unit.scale
    converted = dict(values)
    for name, template in correlation.templates.items():
        if "{y}" in template:
            converted[name] = values[name] * factor
        elif "{P}" in template:
            converted[name] = values[name] * correlation.inputs["P"].scale / other.inputs["P"].scale
    return converted | (correlation.rescaling(values, factor, other.inputs["T"]) if correlation.rescaling else {})


def _is_same_curve(fit: FitResult, correlation: Correlation, other: Correlation) -> bool:
    states, values = inputs_of(correlation, fit.points), values_of(fit)
    before, after = correlation(states, values), other(states, _converted(values, correlation, other))
    return bool(np.allclose(after, before, rtol=1e-7, atol=1e-9 * np.nanmax(abs(before)), equal_nan=True))


def _parameters(fit: FitResult, correlation: Correlation, other: Correlation) -> dict[str, Parameter]:
    values = values_of(fit)
    stepped = [_converted(values | {name: value + _STEP * 1j}, correlation, other) for name, value in values.items()]
    parameters = {}
    for name, value in _converted(values, correlation, other).items():
        slopes = np.array([np.imag(one[name]) / _STEP for one in stepped])  # by each of the old ones
        parameters[name] = _parameter(fit, name, float(value), slopes, other.parameters[name])
    return parameters


def _parameter(fit: FitResult, name: str, value: float, slopes: Array, unit: str) -> Parameter:
    """One that is only shifted and scaled keeps its kind of interval. A sum of several has that of the covariance."""
    old = fit.parameters[name]
    if np.count_nonzero(slopes) == 1:
        ends = np.array(old.interval or (None, None), float)
        stderr = np.nan if old.stderr is None else slopes.sum() * old.stderr
        return estimated(value, stderr, value + slopes.sum() * (ends - old.value), unit, old.status)
    stderr = float(standard_uncertainty(fit.covariance, list(slopes[:, None]))[0]) or np.nan
    half = student(fit.statistics.degrees_of_freedom) * stderr
    status = "constrained" if old.status == "fixed" and stderr > 0 else old.status
    return estimated(value, stderr, (value - half, value + half), unit, status)
