"""From a model's interactions to its named parameters, and from their values back to matrices."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.equilibrium.interface import MixtureParameter
from workbench.models.activity.excess_gibbs import LN_T
from workbench.models.interactions import Interaction, Matrix

STEP = 1e-20  # imaginary, so that a derivative is exact to rounding
_SPAN = 50.0  # K: a typical range of T, which sets the scale of a slope
#: The units and scales of a series' terms in T. At T_ref, R Bₖ give the heat of mixing, and −R Cₖ its slope.
_OF_A_SERIES = {"B": ("K", 2e4), "C": ("", 200.0)}
#: Beside e ln T, a and b must make up for most of that term. So these many times their usual values make sense.
_BESIDE_LN_T = {"a": 40, "b": 6}


def _slope_name(name: str) -> str:
    return f"d{name}_dT"


def parameters_of(
    interactions: Sequence[Interaction], T_ref: float | None, named: Collection[str] = ()
) -> dict[str, MixtureParameter]:
    """With `T_ref`, the terms in T follow the others. Of the optional parameters, it has those that are `named`."""
    main, in_T = {}, {}
    for one in interactions:
        for name in one.names:
            search = one.starts, one.scanned, float(one.is_factor)
            if not one.is_optional or name in named:
                main[name] = MixtureParameter(
                    one.unit, one.scale, one.usual, None, one.default, one.fitted, *search, is_optional=one.is_optional
                )
            if one.may_follow_T and T_ref is not None:
                unit = f"{one.unit or 1}/K"
                in_T[_slope_name(name)] = MixtureParameter(unit, one.scale / _SPAN, np.inf, name, fitted="with T")
            for letter, (unit, scale) in _OF_A_SERIES.items() if one.power is not None and T_ref is not None else ():
                if (term := f"{letter}{one.power}") in named:
                    in_T[term] = MixtureParameter(unit, scale, np.inf, name, fitted="with T", is_optional=True)
    if main.keys() & LN_T.names:
        for name in main:
            main[name] = replace(main[name], scale=main[name].scale * _BESIDE_LN_T.get(name[:-2], 1))
    return main | dict(sorted(in_T.items()))


def series_terms(degree: int, terms_in_T: int) -> list[str]:
    """The parameters of a series.

    >>> series_terms(1, 1)
    ['A0', 'A1', 'B0', 'B1']
    """
    return [f"{letter}{power}" for letter in ("A", *_OF_A_SERIES)[: 1 + terms_in_T] for power in range(degree + 1)]


def in_words(parameters: Mapping[str, MixtureParameter], T_ref: float | None) -> str:
    *others, last = (
        f"{name} + {_slope_name(name)} (T - {T_ref:g} K)" if _slope_name(name) in parameters else name
        for name, parameter in parameters.items()
        if not parameter.slope_of
    )
    words = f"{', '.join(others)} and {last}" if others else last
    if letters := [
        letter for letter in _OF_A_SERIES if any(re.fullmatch(rf"{letter}\d+", name) for name in parameters)
    ]:
        terms = {"B": f"Bk (1/T - 1/{T_ref:g} K)", "C": f"Ck (ln(T/{T_ref:g} K) + {T_ref:g} K/T - 1)"}
        words += f", each as {' + '.join(['Ak', *(terms[letter] for letter in letters)])}"
    return words


def matrices_at(
    T: Any, interactions: Sequence[Interaction], values: Mapping[str, Any], T_ref: float | None
) -> list[Matrix]:
    """An optional parameter that `values` lack is zero."""

    def value(name: str, interaction: Interaction) -> Any:
        if T_ref is None or not interaction.may_follow_T:
            return values.get(name, 0.0)
        return values[name] + values[_slope_name(name)] * (T - T_ref)

    def term_of_series(power: int) -> Any:
        term = values.get(f"A{power}", 0.0)
        if f"B{power}" in values:
            term = term + values[f"B{power}"] * (1 / T - 1 / (T_ref or np.nan))
        if f"C{power}" in values:
            term = term + values[f"C{power}"] * (np.log(T / T_ref) + T_ref / T - 1)
        return term

    matrices: list[Matrix] = []
    for one in interactions:
        if one.power is not None:
            forward = term_of_series(one.power)
            backward = (-1) ** one.power * forward
        else:
            forward = value(f"{one.symbol}12", one)
            backward = forward if one.is_symmetric else value(f"{one.symbol}21", one)
        matrices.append([[0.0, forward], [backward, 0.0]])
    return matrices


def factor_matrices(interactions: Sequence[Interaction], values: Mapping[str, Any]) -> list[Matrix]:
    """The same for interactions that multiply."""
    matrices: list[Matrix] = []
    for one in interactions:
        forward = values[one.symbol]
        matrices.append([[1.0, forward], [forward if one.is_symmetric else 1 / forward, 1.0]])
    return matrices


def taken(values: Mapping[str, Any], index: Any) -> dict[str, Any]:
    """The values for some of the states, where a parameter has one for each."""
    return {name: value[index] if isinstance(value, np.ndarray) else value for name, value in values.items()}


def with_complex_steps(values: Mapping[Any, Any], names: Sequence[Any], axes: int = 1) -> dict[Any, Any]:
    """The values with a new first axis, along which each of `names` in turn takes an imaginary step.

    One calculation with them then holds every derivative: its imaginary part over `STEP`. `axes` is the number of
    axes of the arrays in that calculation.
    """
    steps = (STEP * 1j * np.eye(len(names))).reshape(len(names), len(names), *[1] * axes)
    return {**values, **{name: values[name] + step for name, step in zip(names, steps, strict=True)}}
