"""A fitted correlation's coefficients in other units, with their errors. The curve stays the same."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.models.correlations.form import Form
from workbench.predictors.pure import form_of, inputs_of
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.readers.units import parse_unit
from workbench.readers.units.named import FILE
from workbench.regression.propagation import standard_uncertainty, student
from workbench.results import FitResult, Parameter, Restated, estimated, values_of

_STEP = 1e-30


def named_units(text: str, quantity: str, of_file: Mapping[str, Unit]) -> dict[str, Unit]:
    """The units that a text like "mmHg,degC" gives the property, T and P."""
    units = {}
    for word in (word.strip() for word in text.split(",")):
        meanings = {name: parse_unit(word, name) for name in (quantity, "T", "P")}
        name, unit = next(((name, unit) for name, unit in meanings.items() if unit and word), ("", None))
        if unit is None or name in units:
            example = f"{QUANTITIES[quantity].unit(of_file[quantity].per_mass).symbol},degC"
            raise InputError(f'Cannot read --units {text}. Give one for {quantity}, T or each, as in "{example}".')
        if name != "T" and unit.offset:
            raise InputError(f"--units {word}: an equation cannot be restated for gauge pressures. Give absolute ones.")
        if name == quantity and unit.per_mass != of_file[name].per_mass:
            raise InputError(
                f"--units {word}: give it per mass or per mole as the data are, in {of_file[name].symbol}."
            )
        units[name] = unit
    return units


def restated(fit: FitResult, text: str = FILE) -> tuple[Restated | None, str]:
    """None if no coefficient changes. Also, in words, which units that `text` names the equation cannot take."""
    form, asked = form_of(fit), {} if text == FILE else named_units(text, fit.property, fit.units)
    wanted = asked or {name: unit for name, unit in fit.units.items() if name == "T" or not unit.offset}
    other = _with_units(form, fit.property, wanted)
    if not _is_same_curve(fit, form, other):  # as where a coefficient is not proportional to its stated unit
        other = form

    used = {fit.property: other.unit, **other.inputs}
    kept = [name for name, unit in asked.items() if name not in used or not _is_same(used[name], unit)]
    refusal = " and ".join(f"{name} in {asked[name].symbol}" for name in kept)
    refusal = refusal and f"The coefficients of {fit.model} cannot be restated for {refusal}."
    if _is_same(form.unit, other.unit) and all(map(_is_same, form.inputs.values(), other.inputs.values())):
        return None, refusal
    return Restated(equation=other.in_words(fit.property), parameters=_parameters(fit, form, other)), refusal


def _is_same(one: Unit, other: Unit) -> bool:
    return bool(np.allclose([one.scale, one.offset], [other.scale, other.offset], rtol=1e-12, atol=0))


def _with_units(form: Form, quantity: str, wanted: Mapping[str, Unit]) -> Form:
    """The form with those of the units that its coefficients can take up."""
    templates = " ".join(form.templates.values())
    unit = wanted.get(quantity, form.unit) if "{y}" in templates or form.rescaling else form.unit
    inputs = {name: wanted.get(name, own) if f"{{{name}}}" in templates else own for name, own in form.inputs.items()}
    return replace(form, unit=unit, inputs=inputs).with_units(form.templates) if form.templates else form


def _converted(values: Mapping[str, Any], form: Form, other: Form) -> dict[str, Any]:
    factor = form.unit.scale / other.unit.scale
    converted = dict(values)
    for name, template in form.templates.items():
        if "{y}" in template:
            converted[name] = values[name] * factor
        elif "{P}" in template:
            converted[name] = values[name] * form.inputs["P"].scale / other.inputs["P"].scale
    return converted | (form.rescaling(values, factor, other.inputs["T"]) if form.rescaling else {})


def _is_same_curve(fit: FitResult, form: Form, other: Form) -> bool:
    states, values = inputs_of(form, fit.points), values_of(fit)
    before, after = form(states, values), other(states, _converted(values, form, other))
    return bool(np.allclose(after, before, rtol=1e-7, atol=1e-9 * np.nanmax(abs(before)), equal_nan=True))


def _parameters(fit: FitResult, form: Form, other: Form) -> dict[str, Parameter]:
    values = values_of(fit)
    stepped = [_converted(values | {name: value + _STEP * 1j}, form, other) for name, value in values.items()]
    parameters = {}
    for name, value in _converted(values, form, other).items():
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
