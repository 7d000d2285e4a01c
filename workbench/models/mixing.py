"""Mixing rules: a mixture's a and b from those of its fluids.

A rule is a function (x, pure, one matrix for each of its interactions) → (a, b), for any number of fluids. It is plain
arithmetic, and the solver finds all its derivatives.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from workbench.quantities import Array

Matrix = Sequence[Sequence[Any]]


class Pure(NamedTuple):
    """The temperature in K, and each fluid's a and b there, in SI."""

    T: Array
    a: Sequence[Array]
    b: Sequence[float]


@dataclass(frozen=True)
class Interaction:
    """A number for each pair of fluids, such as k. Its parameter is k12, and also k21 unless it is symmetric.

    Zero must mean no correction: fits start there, and figures show it for contrast.
    """

    symbol: str
    unit: str = ""
    is_symmetric: bool = True
    may_follow_T: bool = False  # whether --temperature-dependent gives it a slope
    scale: float = 1.0  # the order of the largest values that make sense
    usual: float = 0.3  # a fit warns of a larger magnitude

    @property
    def names(self) -> list[str]:
        """Its parameters, for two fluids."""
        return [f"{self.symbol}12"] if self.is_symmetric else [f"{self.symbol}12", f"{self.symbol}21"]


@dataclass(frozen=True)
class MixingRule:
    """A part that takes the place of the quadratic rule."""

    name: str
    title: str
    citation: str
    function: Callable[..., tuple[Any, Any]]
    interactions: Sequence[Interaction]

    def __post_init__(self) -> None:
        if not self.interactions:
            raise ValueError(f"The mixing rule {self.name} needs an interaction, or a fit has nothing to vary.")


def single_sum(x: Sequence[Any], values: Sequence[Any]) -> Any:
    """Σ xᵢ valueᵢ."""
    total = x[0] * values[0]
    for i in range(1, len(x)):
        total = total + x[i] * values[i]
    return total


def double_sum(x: Sequence[Any], term: Callable[[int, int], Any]) -> Any:
    """ΣΣ xᵢ xⱼ term(i, j)."""
    fluids = range(len(x))
    return single_sum(x, [single_sum(x, [term(i, j) for j in fluids]) for i in fluids])


def quadratic(x: Sequence[Any], pure: Pure, k: Matrix) -> tuple[Any, Any]:
    """a = ΣΣ xᵢ xⱼ (1 − kᵢⱼ) √(aᵢ aⱼ) and b = Σ xᵢ bᵢ. Takaishi and Oguchi, eqs. 10 and 11.

    >>> a, b = quadratic([0.5, 0.5], Pure(300, a=[1, 4], b=[1, 3]), k=[[0, 0.1], [0.1, 0]])
    >>> float(a), b
    (2.15, 2.0)
    """

    def cross(i: int, j: int) -> Any:
        return pure.a[i] if i == j else (1 - k[i][j]) * np.sqrt(pure.a[i] * pure.a[j])

    return double_sum(x, cross), single_sum(x, pure.b)


def quadratic_in_both(x: Sequence[Any], pure: Pure, k: Matrix, l: Matrix) -> tuple[Any, Any]:  # noqa: E741
    """The same a, and b = ΣΣ xᵢ xⱼ (1 − lᵢⱼ)(bᵢ + bⱼ)/2."""
    a, _ = quadratic(x, pure, k)
    return a, double_sum(x, lambda i, j: (1 - l[i][j]) * (pure.b[i] + pure.b[j]) / 2)


K = Interaction("k", may_follow_T=True)
#: What a cubic has unless a part names another rule.
QUADRATIC = MixingRule("", "quadratic mixing rule", "Takaishi and Oguchi, eqs. 10 and 11", quadratic, [K])
