"""Equations with free parameters, ready to be fitted, evaluated and exported."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.quantities import QUANTITIES, Array, Unit, Values
from workbench.results import Options

#: (T, values of the property) → for some parameters, the values worth trying as a start.
Guess = Callable[[Array, Array], Mapping[str, Any]]
_STEP = 1e-30


@dataclass(frozen=True)
class Setting:
    """What a form is to be fitted to."""

    property: str
    units: Mapping[str, Unit]  # of the file's columns
    fluid: Callable[[], Fluid]  # called only by forms that need constants, so that others fit any substance
    options: Options
    phase: str | None = None

    def unit(self) -> Unit:
        """SI, per mole or per mass as the data are."""
        return QUANTITIES[self.property].si_unit(self.units[self.property].per_mass)


@dataclass(frozen=True)
class Form:
    """`function(**inputs, **parameters, **constants)` in `unit`. It must take complex numbers, for the derivatives."""

    function: Callable[..., Array]
    body: Callable[[], str]  # the function's statements, which may use NumPy as np
    equation: str
    unit: Unit
    parameters: Mapping[str, str]  # name → unit
    inputs: Mapping[str, Unit] = field(default_factory=lambda: {"T": Unit("K")})
    constants: Mapping[str, float] = field(default_factory=dict)
    guess: Guess | None = None
    second_virial: "Form | None" = None  # B(T) with the same parameters, in an equation of the density

    @np.errstate(all="ignore")
    def __call__(self, state: Mapping[str, Array], values: Mapping[str, Any]) -> Array:
        """The property in SI at a state in SI."""
        inputs = {name: unit.from_si(state[name]) for name, unit in self.inputs.items()}
        return self.unit.to_si(self.function(**inputs, **values, **self.constants)) + np.zeros_like(state["T"])

    def by_parameter(self, state: Mapping[str, Array], values: Mapping[str, Values], name: str) -> Array:
        """The derivative by one parameter. A complex step makes it exact to rounding."""
        return np.nan_to_num(self(state, {**values, name: values[name] + _STEP * 1j}).imag / _STEP)

    def by_temperature(self, state: Mapping[str, Array], values: Mapping[str, Values]) -> Array:
        return self({**state, "T": state["T"] + _STEP * 1j}, values).imag / _STEP


FormBuilder = Callable[[Setting], Form]


def correlation(
    function: Callable[..., Array], equation: str, units: Mapping[str, str], guess: Guess | None = None
) -> FormBuilder:
    """The form of a plain SI function of T, its parameters and any of a fluid's constants (Tc, Pc, omega, M, Tb, Vc).

    `units` names the parameters. In a unit, `{y}` stands for the unit of the property.
    """

    def body() -> str:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
        assert isinstance(definition, ast.FunctionDef)
        return "\n".join(map(ast.unparse, definition.body[bool(ast.get_docstring(definition)) :]))

    def build(setting: Setting) -> Form:
        unit = setting.unit()
        needed = [name for name in inspect.signature(function).parameters if name != "T" and name not in units]
        constants = {name: constant_of(setting.fluid(), name) for name in needed}
        parameters = {name: symbol.format(y=unit.symbol) for name, symbol in units.items()}
        return Form(function, body, equation, unit, parameters, constants=constants, guess=guess)

    return build


def only_for(fluid: Fluid, cas: str, what: str) -> None:
    if fluid.cas != cas:
        raise NotApplicable(f"{what}, not for {fluid.name}.")
