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


def _energies(T: Any, b: Matrix, a: Matrix) -> list[list[Any]]:
    """aᵢⱼ + bᵢⱼ/T."""
    return [[0.0 if i == j else a[i][j] + b[i][j] / T for j in range(len(b))] for i in range(len(b))]


def nrtl(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix, alpha: Matrix) -> Any:
    """Σ xᵢ (Σ xⱼ τⱼᵢ Gⱼᵢ)/(Σ xⱼ Gⱼᵢ), with τᵢⱼ = aᵢⱼ + bᵢⱼ/T and Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ). Renon and Prausnitz (1968)."""
    tau, every = _energies(T, b, a), range(len(x))
    local = []
    for i in every:
        G = [np.exp(-alpha[j][i] * tau[j][i]) for j in every]
        local.append(single_sum(x, [tau[j][i] * G[j] for j in every]) / single_sum(x, G))
    return single_sum(x, local)


def wilson(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix) -> Any:
    """−Σ xᵢ ln Σ xⱼ Λᵢⱼ, with ln Λᵢⱼ = aᵢⱼ + bᵢⱼ/T. Wilson (1964)."""
    return -single_sum(x, [np.log(single_sum(x, [np.exp(one) for one in row])) for row in _energies(T, b, a)])


def uniquac(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], b: Matrix, a: Matrix) -> Any:
    """Σ xᵢ (ln(φᵢ/xᵢ) + 5 qᵢ ln(θᵢ/φᵢ) − qᵢ ln Σ θⱼ τⱼᵢ), with ln τᵢⱼ = aᵢⱼ + bᵢⱼ/T. Abrams and Prausnitz (1975)."""
    r, q = ([constant_of(fluid, name) for fluid in fluids] for name in "rq")
    volume, area, ln_tau, every = single_sum(x, r), single_sum(x, q), _energies(T, b, a), range(len(x))
    terms = []
    for i in every:
        combinatorial = np.log(r[i] / volume) + _COORDINATION / 2 * q[i] * np.log(q[i] * volume / (r[i] * area))
        residual = -q[i] * np.log(single_sum(x, [q[j] * np.exp(ln_tau[j][i]) for j in every]) / area)
        terms.append(combinatorial + residual)
    return single_sum(x, terms)


def _b(*starts: float) -> Interaction:
    return Interaction("b", "K", is_symmetric=False, scale=5000.0, usual=np.inf, starts=starts)


_A = Interaction("a", is_symmetric=False, scale=15.0, usual=np.inf, fitted="with T")
NRTL = [_b(-350, 0, 350, 800, 1500), _A, Interaction("alpha", usual=1.0, default=0.3, fitted="on request")]
WILSON = [_b(-1000, -400, 0, 300), _A]
UNIQUAC = [_b(-600, -200, 0, 200), _A]
