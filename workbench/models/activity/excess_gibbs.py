"""Excess Gibbs energies of a liquid.

Each is a function (x, T, fluids, one matrix for each of its interactions) → gE/RT, for any number of fluids. It is
plain arithmetic, and the activity coefficients follow as its derivatives.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.fluids import Fluid, constant_of
from workbench.models.interactions import Interaction, Matrix, single_sum

_COORDINATION = 10  # UNIQUAC's z


@dataclass(frozen=True)
class ExcessGibbs:
    function: Callable[..., Any]
    interactions: Sequence[Interaction]
    needs_sizes: bool = False  # each fluid's r and q
    energy: str = ""  # what aᵢⱼ + bᵢⱼ/T stands for, which books and programs define in different ways
    can_split: bool = True  # whether any values of its parameters give two liquids


def _energies(T: Any, b: Matrix, a: Matrix, e: Matrix | None) -> list[list[Any]]:
    """aᵢⱼ + bᵢⱼ/T + eᵢⱼ ln T."""

    def energy(i: int, j: int) -> Any:
        plain = a[i][j] + b[i][j] / T
        return plain + e[i][j] * np.log(T) if e and np.any(e[i][j]) else plain

    return [[0.0 if i == j else energy(i, j) for j in range(len(b))] for i in range(len(b))]


def nrtl(
    x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix, alpha: Matrix, e: Matrix | None = None
) -> Any:
    """Σ xᵢ (Σ xⱼ τⱼᵢ Gⱼᵢ)/(Σ xⱼ Gⱼᵢ), with τᵢⱼ = aᵢⱼ + bᵢⱼ/T and Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ). Renon and Prausnitz (1968)."""
    tau, every = _energies(T, b, a, e), range(len(x))
    local = []
    for i in every:
        G = [np.exp(-alpha[j][i] * tau[j][i]) for j in every]
        local.append(single_sum(x, [tau[j][i] * G[j] for j in every]) / single_sum(x, G))
    return single_sum(x, local)


def wilson(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix, e: Matrix | None = None) -> Any:
    """−Σ xᵢ ln Σ xⱼ Λᵢⱼ, with ln Λᵢⱼ = aᵢⱼ + bᵢⱼ/T. Wilson (1964)."""
    return -single_sum(x, [np.log(single_sum(x, [np.exp(one) for one in row])) for row in _energies(T, b, a, e)])


def uniquac(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix, e: Matrix | None = None) -> Any:
    """Σ xᵢ (ln(φᵢ/xᵢ) + 5 qᵢ ln(θᵢ/φᵢ) − qᵢ ln Σ θⱼ τⱼᵢ), with ln τᵢⱼ = aᵢⱼ + bᵢⱼ/T. Abrams and Prausnitz (1975)."""
    r, q = ([constant_of(fluid, name) for fluid in fluids] for name in "rq")
    volume, area, ln_tau, every = single_sum(x, r), single_sum(x, q), _energies(T, b, a, e), range(len(x))
    terms = []
    for i in every:
        combinatorial = np.log(r[i] / volume) + _COORDINATION / 2 * q[i] * np.log(q[i] * volume / (r[i] * area))
        residual = -q[i] * np.log(single_sum(x, [q[j] * np.exp(ln_tau[j][i]) for j in every]) / area)
        terms.append(combinatorial + residual)
    return single_sum(x, terms)


def _pairs(x: Sequence[Any]) -> list[tuple[int, int]]:
    return [(i, j) for j in range(len(x)) for i in range(j)]


def redlich_kister(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], *A: Matrix) -> Any:
    """x₁ x₂ Σ Aₖ (x₁ − x₂)ᵏ, summed over the pairs. Redlich and Kister (1948).

    >>> round(redlich_kister([0.75, 0.25], 300, (), [[0, 1.0], [1.0, 0]], [[0, 0.4], [-0.4, 0]]), 9)
    0.225
    """
    total = 0.0
    for i, j in _pairs(x):
        terms = [matrix[i][j] for matrix in A]
        while len(terms) > 1 and isinstance(terms[-1], float) and terms[-1] == 0:
            terms.pop()
        series = terms.pop()
        for term in reversed(terms):
            series = (x[i] - x[j]) * series + term
        total = x[i] * x[j] * series + total
    return total


def margules(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], A: Matrix) -> Any:
    """x₁ x₂ (A₂₁ x₁ + A₁₂ x₂), where A₁₂ is ln γ₁ at infinite dilution. It is Redlich and Kister's with two terms."""
    every = range(len(x))
    mean = [[(A[j][i] + A[i][j]) / 2 for j in every] for i in every]
    half_difference = [[(A[j][i] - A[i][j]) / 2 for j in every] for i in every]
    return redlich_kister(x, T, fluids, mean, half_difference)


def van_laar(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], A: Matrix) -> Any:
    """A₁₂ A₂₁ x₁ x₂/(A₁₂ x₁ + A₂₁ x₂), summed over the pairs as Kohler does.

    With unlike signs it has a pole, and is NaN.
    """
    total = 0.0
    for i, j in _pairs(x):
        product = np.where(np.real(A[i][j] * A[j][i]) < 0, np.nan, A[i][j] * A[j][i])
        total = x[i] * x[j] * (x[i] + x[j]) * product / (x[i] * A[i][j] + x[j] * A[j][i] + 1e-100) + total
    return total


def _b(*starts: float) -> Interaction:
    return Interaction("b", "K", is_symmetric=False, scale=5000.0, usual=np.inf, starts=starts)


_A = Interaction("a", is_symmetric=False, scale=15.0, usual=np.inf, fitted="with T")
NRTL = [_b(-350, 0, 350, 800, 1500), _A, Interaction("alpha", usual=1.0, default=0.3, fitted="on request")]
LN_T = Interaction("e", is_symmetric=False, scale=80.0, usual=np.inf, fitted="on request", is_optional=True)
WILSON = [_b(-1000, -400, 0, 300), _A, LN_T]
UNIQUAC = [_b(-600, -200, 0, 200), _A, LN_T]
AT_INFINITE_DILUTION = [
    Interaction("A", is_symmetric=False, may_follow_T=True, scale=30.0, usual=np.inf, starts=(-1, 0.3, 1.5, 3, 6))
]
REDLICH_KISTER = [
    Interaction("A", scale=20.0, usual=np.inf, starts=(0, 1.5, 2.5, 5), power=0),
    *(Interaction("A", scale=20.0, usual=np.inf, is_optional=True, power=power) for power in range(1, 13)),
]
