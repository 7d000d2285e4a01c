"""How coefficients change with the units of their equation.

Each function takes the coefficients, the factor by which the property's numbers grow, and the new unit of T, in which
T/K = scale × t + offset. It returns those that change.
"""

from collections.abc import Mapping
from math import comb
from typing import Any

import numpy as np

from workbench.quantities import Unit

Coefficients = Mapping[str, Any]


def logarithmic(old: Coefficients, factor: float, T: Unit) -> dict[str, Any]:
    """For ln y = A + …, with T in K."""
    return {"A": old["A"] + np.log(factor)}


def antoine(old: Coefficients, factor: float, T: Unit) -> dict[str, Any]:
    return {"A": old["A"] + np.log10(factor), "B": old["B"] / T.scale, "C": (old["C"] + T.offset) / T.scale}


def vogel(old: Coefficients, factor: float, T: Unit) -> dict[str, Any]:
    return {"A": old["A"] + np.log(factor), "B": old["B"] / T.scale, "T0": T.from_si(old["T0"])}


def polynomial(old: Coefficients, factor: float, T: Unit) -> dict[str, Any]:
    """By the binomial theorem.

    >>> polynomial({"c0": 1.0, "c1": 2.0}, 10.0, Unit("°C", 1.0, 273.0))
    {'c0': 5470.0, 'c1': 20.0}
    """
    new = {}
    for k in range(len(old)):
        terms = (old[f"c{n}"] * comb(n, k) * T.offset ** (n - k) for n in range(k, len(old)))
        new[f"c{k}"] = factor * T.scale**k * sum(terms)
    return new
