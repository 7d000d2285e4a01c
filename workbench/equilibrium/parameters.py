"""From a model's interactions to its named parameters, and from their values back to matrices."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from workbench.equilibrium.interface import MixtureParameter
from workbench.models.interactions import Interaction, Matrix

STEP = 1e-20  # imaginary, so that a derivative is exact to rounding
_SPAN = 50.0  # K: a typical range of T, which sets the scale of a slope


def _slope_name(name: str) -> str:
    return f"d{name}_dT"


def parameters_of(interactions: Sequence[Interaction], T_ref: float | None) -> dict[str, MixtureParameter]:
    """With `T_ref`, the slopes in T follow the others."""
    main, slopes = {}, {}
    for one in interactions:
        for name in one.names:
            search = one.starts, one.scanned, float(one.is_factor)
            main[name] = MixtureParameter(one.unit, one.scale, one.usual, None, one.default, one.fitted, *search)
            if one.may_follow_T and T_ref is not None:
                unit = f"{one.unit or 1}/K"
                slopes[_slope_name(name)] = MixtureParameter(unit, one.scale / _SPAN, np.inf, name, fitted="with T")
    return main | slopes


def in_words(parameters: Mapping[str, MixtureParameter], T_ref: float | None) -> str:
    *others, last = (
        f"{name} + {_slope_name(name)} (T - {T_ref:g} K)" if _slope_name(name) in parameters else name
        for name, parameter in parameters.items()
        if not parameter.slope_of
    )
    return f"{', '.join(others)} and {last}" if others else last


def matrices_at(
    T: Any, interactions: Sequence[Interaction], values: Mapping[str, Any], T_ref: float | None
) -> list[Matrix]:
    def value(name: str, interaction: Interaction) -> Any:
        if T_ref is None or not interaction.may_follow_T:
            return values[name]
        return values[name] + values[_slope_name(name)] * (T - T_ref)

    matrices: list[Matrix] = []
    for one in interactions:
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
