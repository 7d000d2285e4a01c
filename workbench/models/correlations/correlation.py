"""Equations with free parameters, ready to be fitted, evaluated and exported."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of
from workbench.quantities import QUANTITIES, Array, Unit, Values
from workbench.spec import Options

#: (fluid, T, P) → a property in SI, per mole. It raises NotApplicable for a fluid that it does not cover.
PropertyFunction = Callable[[Fluid, Array, Array], Array]
#: (fluids, their mole fractions with a row for each, T, P) → a property of their mixture in SI, per mole.
GasMixtureFunction = Callable[[Sequence[Fluid], Array, Array, Array], Array]
#: (T, values of the property, any other inputs by name) → for some parameters, the values worth trying as a start.
Guess = Callable[..., Mapping[str, Any]]
#: (coefficients, the factor on the property's numbers, the new unit of T) → the coefficients that change.
Rescaling = Callable[[Mapping[str, Any], float, Unit], dict[str, Any]]
_STEP = 1e-30


@dataclass(frozen=True)
class Setting:
    """What a correlation is to be fitted to."""

    property: str
    units: Mapping[str, Unit]  # of the file's columns
    fluid: Callable[[], Fluid]  # called only by correlations that need constants, so that others fit any substance
    options: Options
    phase: str | None = None

    def unit(self) -> Unit:
        """SI, per mole or per mass as the data are."""
        return QUANTITIES[self.property].si_unit(self.units[self.property].per_mass)


@dataclass(frozen=True)
class Correlation:
    """`function(**inputs, **parameters, **constants)` in `unit`. It must take complex numbers, for the derivatives."""

    function: Callable[..., Array]
    body: Callable[[], str] | None  # the function's statements, which may use NumPy as np; if they stand alone
    equation: str
    unit: Unit
    parameters: Mapping[str, str]  # name → unit
    inputs: Mapping[str, Unit] = field(default_factory=lambda: {"T": Unit("K")})
    constants: Mapping[str, float] = field(default_factory=dict)
    guess: Guess | None = None
    second_virial: "Correlation | None" = None  # B(T) with the same parameters, in an equation of the density
    held: Callable[[Mapping[str, Array]], dict[str, float]] | None = None  # the rows' states → what is not fitted
    templates: Mapping[str, str] = field(default_factory=dict)  # see `with_units`
    rescaling: Rescaling | None = None  # for coefficients that are not simply proportional to their units

    @np.errstate(all="ignore")
    def __call__(self, state: Mapping[str, Array], values: Mapping[str, Any]) -> Array:
        """The property in SI at a state in SI."""
        inputs = {name: unit.from_si(state[name]) for name, unit in self.inputs.items()}
        return self.unit.to_si(self.function(**inputs, **values, **self.constants)) + np.zeros_like(state["T"])

    def with_units(self, templates: Mapping[str, str]) -> "Correlation":
        """With these parameters. In their units, {y} stands for that of the property, and {T} and {P} for theirs."""
        symbols = {name: unit.symbol for name, unit in {"y": self.unit, **self.inputs}.items()}
        parameters = {name: template.format(**symbols).strip() for name, template in templates.items()}
        return replace(self, parameters=parameters, templates=templates)

    def in_words(self, quantity: str) -> str:
        """The equation with its units and constants."""
        return f"{self.equation.replace('value =', f'{quantity} =')}; {self.stated_for(quantity)}"

    def stated_for(self, quantity: str) -> str:
        """The units and constants with which the coefficients hold."""
        units = {quantity: self.unit, **self.inputs}
        stated = [f"{name} in {unit.symbol}" for name, unit in units.items() if unit.symbol]
        stated += [f"{name} = {value:.8g} (SI)" for name, value in self.constants.items()]
        return ", ".join(stated)

    def by_parameter(self, state: Mapping[str, Array], values: Mapping[str, Values], name: str) -> Array:
        """The derivative by one parameter. A complex step makes it exact to rounding."""
        return np.nan_to_num(self(state, {**values, name: values[name] + _STEP * 1j}).imag / _STEP)

    def by_temperature(self, state: Mapping[str, Array], values: Mapping[str, Values]) -> Array:
        return self({**state, "T": state["T"] + _STEP * 1j}, values).imag / _STEP


CorrelationBuilder = Callable[[Setting], Correlation]


def statements_of(function: Callable[..., Any]) -> str:
    """A function's body, without its docstring."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    assert isinstance(definition, ast.FunctionDef)
    statements = definition.body[1:] if ast.get_docstring(definition) else definition.body
    return "\n".join(map(ast.unparse, statements))


def correlation(
    function: Callable[..., Array],
    equation: str,
    units: Mapping[str, str],
    guess: Guess | None = None,
    rescaling: Rescaling | None = None,
) -> CorrelationBuilder:
    """From a plain SI function of T, its parameters and any of a fluid's constants (Tc, Pc, omega, M, Tb, Vc).

    `units` names the parameters. In a unit, `{y}` stands for the unit of the property.
    """

    def build(setting: Setting) -> Correlation:
        unit = setting.unit()
        needed = [name for name in inspect.signature(function).parameters if name != "T" and name not in units]
        constants = {name: constant_of(setting.fluid(), name) for name in needed}
        form = Correlation(
            function,
            partial(statements_of, function),
            equation,
            unit,
            {},
            constants=constants,
            guess=guess,
            rescaling=rescaling,
        )
        return form.with_units(units)

    return build


def only_for(fluid: Fluid, cas: str, what: str) -> None:
    if fluid.cas != cas:
        raise NotApplicable(f"{what}, not for {fluid.name}.")
