"""Forms written as text: the user's own formula, and power series of any length. Arithmetic only."""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.models.correlations import rescaling
from workbench.models.correlations.correlation import Correlation, Setting
from workbench.quantities import Unit

_FUNCTIONS = {name: name for name in ("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
_FUNCTIONS |= {"ln": "log", "arctan": "arctan", "atan": "arctan"}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_LONGEST = 500


def _compile(node: ast.expr, names: list[str]) -> Callable[[Mapping[str, Any]], Any]:
    """Turn a node into a function of the variables, and collect their names. The tree becomes NumPy code on the way."""
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool) and abs(number) < 1e300:
            return lambda _: np.float64(number)
        case ast.Name(id="pi"):
            node.id = "np.pi"
            return lambda _: np.float64(np.pi)
        case ast.Name(id=name) if name not in (*_FUNCTIONS, "np") and not name.startswith("_"):
            names.append(name)
            return lambda variables: variables[name]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [operand]
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [left, right]
        case ast.Call(ast.Name() as callee, [argument], []) if callee.id in _FUNCTIONS:
            function, arguments = getattr(np, _FUNCTIONS[callee.id]), [argument]
            callee.id = f"np.{_FUNCTIONS[callee.id]}"
        case _:
            raise InputError(
                f"The formula may hold only arithmetic, and {ast.unparse(node)!r} is not. "
                f"Use numbers, names, + - * / **, brackets and {', '.join(_FUNCTIONS)}."
            )
    parts = [_compile(argument, names) for argument in arguments]
    return lambda variables: function(*(part(variables) for part in parts))


def parse(text: str, name: str, unit: Unit, columns: Mapping[str, Unit]) -> Correlation:
    """The form of `text`. Names that are not among `columns` are its parameters."""
    if len(text) > _LONGEST:
        raise InputError(f"The formula is longer than {_LONGEST} characters. Shorten it.")
    names: list[str] = []
    try:
        tree = ast.parse(text.strip().replace("^", "**").replace("−", "-"), mode="eval").body
        shown = ast.unparse(tree).replace(" ** ", "^").replace(" / ", "/").replace(" * ", "*")
        evaluate = _compile(tree, names)
    except InputError:
        raise
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        example = "a*T**b/(1 + c/T)"
        raise InputError(f"Cannot read the formula {text!r}. Give its right-hand side, as in {example!r}.") from error
    inputs = {column: columns[column] for column in columns if column in names}
    parameters = {parameter: "" for parameter in names if parameter not in inputs}
    code = f"return {ast.unparse(tree)}"
    return Correlation(lambda **given: evaluate(given), lambda: code, f"{name} = {shown}", unit, parameters, inputs)


def users_formula(setting: Setting) -> Correlation:
    """The user's formula, in the units of the file's columns."""
    if not (text := setting.options.formula):
        raise InputError('The model "formula" needs --formula, as in --formula "a*T**b".')
    columns = {name: setting.units[name] for name in ("T", "P", "density") if name in setting.units}
    columns.pop(setting.property, None)
    form = parse(text, setting.property, setting.units[setting.property], columns)
    if not form.inputs or not form.parameters:
        raise InputError(f"The formula {text!r} needs a column ({', '.join(columns)}) and a parameter of another name.")
    if absent := {"P", "density"} & form.parameters.keys():
        raise InputError(f"The formula uses {absent.pop()}, which is no input of these data. Rename it, or give --P.")
    return form


def polynomial(setting: Setting) -> Correlation:
    """Σ cₙ Tⁿ in SI, over any whole powers; cm2 is the coefficient of T⁻². Hada (1993), eq. 2.2.29."""
    options, unit = setting.options, setting.unit()
    powers = {f"c{n}".replace("-", "m"): n for n in options.powers or range((options.degree or 0) + 1)}
    terms = [f"{name}*T**{n}" if n else name for name, n in powers.items()]
    form = parse(" + ".join(terms), setting.property, unit, {"T": Unit("K")})
    is_whole = list(powers.values()) == list(range(len(powers)))  # only such a series stays one in °C
    degree = "{T}" if is_whole else "K"
    form = replace(form, rescaling=rescaling.polynomial if is_whole else None)
    return form.with_units({name: f"{{y}} {degree}^{-n}" if n else "{y}" for name, n in powers.items()})
