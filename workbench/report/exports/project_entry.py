"""A result as the entry of a project file that makes it again."""

import math
from typing import Any

import tomli_w

from workbench.results import Comparison, FitResult, fitted_rows


def project_entry(result: FitResult | Comparison) -> str:
    keys: dict[str, Any] = (
        {"name": result.name, "data": result.spec.data} | result.spec.without_defaults().given() | {"name": result.name}
    )
    if isinstance(result, FitResult) and keys.pop("per_isotherm", False):
        T = fitted_rows(result)["T"]
        keys |= {"T_min": float(T.min()), "T_max": float(T.max())}
        keys |= {"objective": result.options.objective} if result.options.objective else {}
    if "lines" in keys:
        keys["lines"] = _with_infinities(keys["lines"])
    if "bounds" in keys:
        keys["bounds"] = {name: _with_infinities(ends) for name, ends in keys["bounds"].items()}
    lines = [f"{key} = {_inline(value)}" for key, value in keys.items()]
    return "\n".join(["", "[[fit]]" if isinstance(result, FitResult) else "[[compare]]", *lines, ""])


def _with_infinities(ends: tuple[float | None, float | None]) -> list[float]:
    """TOML has no None."""
    return [-math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]]


def _inline(value: Any) -> str:
    """On one line, so that an entry stays one block.

    >>> _inline({"Vu, 2006": 0.0, "b": ["x"]})
    '{ "Vu, 2006" = 0.0, "b" = ["x"] }'
    """
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(key)} = {_inline(one)}" for key, one in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()
