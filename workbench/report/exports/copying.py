"""A model's plain functions and data as source code, so that an export is the very equations that were fitted."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from workbench.fluids import constant_of
from workbench.models.taylor import plain_value

#: Helpers that need the rest of this package, and what does their job outside it.
_STAND_INS: dict[Any, str] = {constant_of: "getattr", plain_value: "np.real"}
_NOT_IN_EQUATIONS = ("origin", "origins")  # fields of a record


class NotExportable(Exception):
    """Why an export cannot hold the whole model. Without a part, its numbers would be wrong."""


def source_of(functions: Iterable[Callable[..., Any]]) -> str:
    """The functions, after all the functions and constants that they use. It needs NumPy as np."""
    copied: dict[str, tuple[Any, str]] = {}
    for function in functions:
        _copy(getattr(function, "__name__", repr(function)), function, copied)
    return "\n\n\n".join(code for _, code in copied.values() if code)


def _copy(name: str, thing: Any, copied: dict[str, tuple[Any, str]]) -> None:
    if name in copied:
        if copied[name][0] is not thing:
            raise NotExportable(f"its code has two things named {name}")
    elif thing is np:
        copied[name] = thing, "" if name == "np" else f"{name} = np"
    elif not inspect.isfunction(thing):
        copied[name] = thing, f"{name} = {_literal(name, thing)}"
    elif thing in _STAND_INS:
        copied[name] = thing, f"{name} = {_STAND_INS[thing]}"
    else:
        definition = _definition(name, thing)
        copied[name] = thing, ast.unparse(definition)
        known = thing.__globals__ | dict(inspect.getclosurevars(thing).nonlocals)
        for used in sorted(_outer_names(definition) & known.keys()):
            _copy(used, known[used], copied)
        copied[name] = copied.pop(name)  # to the end, since its default arguments may use the others


def _literal(name: str, value: Any) -> str:
    try:
        ast.literal_eval(ascii(value))
    except (ValueError, SyntaxError):
        raise NotExportable(f"its code uses {name}, which is no plain function or number") from None
    return ascii(value)


def _definition(name: str, function: Callable[..., Any]) -> ast.FunctionDef:
    """Without its docstring, and the types that its annotations name."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, SyntaxError):
        definition = None
    if not isinstance(definition, ast.FunctionDef) or definition.name != function.__code__.co_name:
        raise NotExportable(f"the source of its function {name} cannot be copied")
    definition.name = name
    if ast.get_docstring(definition):
        del definition.body[0]
    for node in ast.walk(definition):
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.Name("object", ast.Load())
    return definition


def _outer_names(definition: ast.FunctionDef) -> set[str]:
    """The names that a function reads and does not set."""
    nodes = list(ast.walk(definition))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    return {node.id for node in names} - own


def record_of(record: Any) -> str:
    """A fluid or an equation as code that makes a `SimpleNamespace` of the fields that have a value."""
    lines = []
    for name, value in vars(record).items():
        if name in _NOT_IN_EQUATIONS:
            continue
        if is_dataclass(value):
            lines.append(f"{name}={record_of(value)},")
        elif value is not None:
            lines.append(f"{name}={_plain(value)!a},")
    return "\n".join(["SimpleNamespace(", textwrap.indent("\n".join(lines), "    "), ")"])


def _plain(value: Any) -> Any:
    """NumPy's numbers as Python's, which print as numbers."""
    if isinstance(value, tuple | list):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
