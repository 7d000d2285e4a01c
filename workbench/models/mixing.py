"""Mixing rules: a mixture's a and b from those of its fluids.

A rule is a function (x, pure, one matrix for each of its interactions) → (a, b), for any number of fluids. It is plain
arithmetic, and the solver finds all its derivatives.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from workbench.models.activity.excess_gibbs import NRTL, nrtl
from workbench.models.interactions import Interaction, Matrix, double_sum, single_sum
from workbench.quantities import Array, R


class Pure(NamedTuple):
    """The temperature in K, and each fluid's a and b there, in SI."""

    T: Array
    a: Sequence[Array]
    b: Sequence[float]
    dense_integral: float = 1.0  # the cubic's Λ = ln((1 + δ₁)/(1 + δ₂))/(δ₁ − δ₂)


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


def _q_from_excess(x: Sequence[Any], pure: Pure, excess: Any) -> Any:
    """a/(bRT), such that the mixture has the excess Gibbs energy `excess` × RT at infinite pressure."""
    own = [a / (b * R * pure.T) for a, b in zip(pure.a, pure.b, strict=True)]
    return single_sum(x, own) - excess / pure.dense_integral


def huron_vidal(x: Sequence[Any], pure: Pure, b: Matrix, a: Matrix, alpha: Matrix) -> tuple[Any, Any]:
    """a/(bRT) = Σ xᵢ aᵢ/(bᵢRT) − gE/(ΛRT) with NRTL's gE, and b = Σ xᵢ bᵢ. Huron and Vidal (1979)."""
    covolume = single_sum(x, pure.b)
    return _q_from_excess(x, pure, nrtl(x, pure.T, (), b, a, alpha)) * covolume * (R * pure.T), covolume


def wong_sandler(x: Sequence[Any], pure: Pure, k: Matrix, b: Matrix, a: Matrix, alpha: Matrix) -> tuple[Any, Any]:
    """The same a/(bRT), and the b that keeps the second virial coefficient quadratic. Wong and Sandler (1992)."""
    q = _q_from_excess(x, pure, nrtl(x, pure.T, (), b, a, alpha))
    virial = [own_b - own_a / (R * pure.T) for own_a, own_b in zip(pure.a, pure.b, strict=True)]
    covolume = double_sum(x, lambda i, j: (1 - k[i][j]) * (virial[i] + virial[j]) / 2) / (1 - q)
    return q * covolume * (R * pure.T), covolume


K = Interaction("k", may_follow_T=True)
#: What a cubic has unless a part names another rule.
QUADRATIC = MixingRule("", "quadratic mixing rule", "Takaishi and Oguchi, eqs. 10 and 11", quadratic, [K])
#: Wong and Sandler's k12 is no small correction: it is often 0.3, and near 1 for fluids of very unlike size.
WONG_SANDLER = [Interaction("k", scale=2.0, usual=1.0, starts=(0.0, 0.25, 0.5, 0.8)), *NRTL]
