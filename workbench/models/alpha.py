"""α functions: how a cubic's attraction falls with temperature. Each is (Tr, fluid) → α, in plain arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.fluids import Fluid
from workbench.models.taylor import plain_value
from workbench.quantities import Array

Alpha = Callable[[Any, Fluid], Any]
#: (Tr, the α that is wanted there, the weight of each ln α) → the parameters.
AlphaFit = Callable[[Array, Array, Array], tuple[float, ...]]
#: The ranges of a fitted L, δ and γ, and the largest share of its limit that γ may take. See `fit_twu`.
_TWU_L, _TWU_DELTA, _TWU_GAMMA, _TWU_SHARE = (1e-3, 10.0), (-3.0, -1e-4), (0.02, 13.9), 0.999
_INSIDE = 0.9999  # a fitted M stays this far within its limit, so that rounding it does not carry it over


@dataclass(frozen=True)
class AlphaFunction:
    """A part that takes the place of a cubic's own α."""

    name: str
    title: str
    citation: str
    function: Alpha
    #: If each fluid has parameters of its own: their names, the attribute of `Fluid` that holds them, and their fit.
    parameters: tuple[str, ...] = ()
    attribute: str = ""
    fit: AlphaFit | None = None
    equation: str = ""  # α below Tc, as NumPy's arithmetic in Tr and the parameters


@dataclass(frozen=True)
class Soave:
    """α = (1 + m (1 − √Tr))², with m = m0 + m1 ω + m2 ω². Soave, Chem. Eng. Sci. 27 (1972) 1197."""

    m0: float
    m1: float
    m2: float

    def m(self, omega: float) -> float:
        return self.m0 + self.m1 * omega + self.m2 * omega**2

    def __call__(self, Tr: Any, fluid: Fluid) -> Any:
        m = self.m(fluid.omega)
        root = 1 + m - m * np.sqrt(Tr)
        return root * root


def redlich_kwong(Tr: Any, fluid: Fluid) -> Any:
    """α = 1/√Tr. Redlich and Kwong, Chem. Rev. 44 (1949) 233."""
    return Tr**-0.5


def van_der_waals(Tr: Any, fluid: Fluid) -> Any:
    """α = 1."""
    return Tr**0


def twu(Tr: Any, fluid: Fluid) -> Any:
    """α = Tr^(N(M − 1)) exp(L (1 − Tr^(NM))). Twu et al. (1991)."""
    assert fluid.twu
    L, M, N = fluid.twu
    return Tr ** (N * (M - 1)) * np.exp(L * (1 - Tr ** (N * M)))


def highest_twu_M(N: Any) -> Any:
    """The limit that `fit_twu` states, solved for M. With L, M and N positive, α is falling and convex up to it."""
    inverse = 1 / np.where(np.real(N) > 1, N, 1)
    return _INSIDE * (2 + inverse + 2 * np.sqrt(1 + inverse - inverse**2)) / 5


@np.errstate(all="ignore")
def twu_fault(L: float, M: float, N: float) -> str | None:
    """Where Twu's α first fails to be falling and convex, if it does. It is positive with any parameters."""
    Tr = np.geomspace(0.1, 100, 1000)
    term = L * N * M * Tr ** (N * M)
    slope = N * (M - 1) - term  # Tr α′/α
    curvature = slope**2 - slope - N * M * term  # Tr² α″/α
    for fault, is_there in (("does not fall", slope >= 0), ("is not convex", curvature < 0)):
        if is_there.any():
            return f"{fault} at T/Tc = {Tr[is_there][0]:.2g}"
    return None


def fit_twu(Tr: Array, alpha: Array, weights: Array) -> tuple[float, ...]:
    """L, M and N, among those for which α is positive, falling and convex at every temperature.

    With δ = N(M − 1) and γ = NM, that holds if L > 0, δ < 0 and 0 < γ ≤ 1 − 2δ + 2√(δ(δ − 1)). At a given γ,
    ln α = δ ln Tr + L (1 − Tr^γ) is linear in δ and L. So only γ is searched for, on finer and finer grids.
    """
    low, high = _TWU_GAMMA
    for _ in range(5):
        gamma = np.geomspace(low, high, 81)
        L, delta, squares = _twu_at(gamma, Tr, alpha, weights)
        best = int(squares.argmin())
        low, high = gamma[max(best - 1, 0)], gamma[min(best + 1, len(gamma) - 1)]
    N = gamma[best] - delta[best]
    return float(L[best]), float(gamma[best] / N), float(N)


def _twu_at(gamma: Array, Tr: Array, alpha: Array, weights: Array) -> tuple[Array, Array, Array]:
    """For each γ: the best L and δ within their ranges, and the sum of squares."""
    wanted, by_delta, by_L = weights * np.log(alpha), weights * np.log(Tr), weights * (1 - Tr ** gamma[:, None])
    limit = np.maximum(gamma / _TWU_SHARE, 1)
    deltas = _TWU_DELTA[0], np.minimum(_TWU_DELTA[1], -((limit - 1) ** 2) / (4 * limit))  # γ's limit, solved for δ

    def best_factor(term: Array, target: Array) -> Array:
        return (term * target).sum(-1) / (term * term).sum(-1)

    # The free optimum of δ comes from the part of its term that L's cannot imitate. Then each takes its turn in range.
    own_part = by_delta - best_factor(by_L, by_delta)[:, None] * by_L
    delta = np.clip(best_factor(own_part, wanted), *deltas)
    L = np.clip(best_factor(by_L, wanted - delta[:, None] * by_delta), *_TWU_L)
    delta = np.clip(best_factor(by_delta, wanted - L[:, None] * by_L), *deltas)
    return L, delta, ((delta[:, None] * by_delta + L[:, None] * by_L - wanted) ** 2).sum(1)


def mathias_copeman(Tr: Any, fluid: Fluid) -> Any:
    """α = (1 + c1 s + c2 s² + c3 s³)², s = 1 − √Tr. Above Tc only c1 counts. Mathias and Copeman (1983)."""
    assert fluid.mathias_copeman
    c1, c2, c3 = fluid.mathias_copeman
    s = 1 - np.sqrt(Tr)
    root = 1 + c1 * s + (c2 + c3 * s) * s * s * (plain_value(Tr) < 1)
    return root * root


def fit_mathias_copeman(Tr: Array, alpha: Array, weights: Array) -> tuple[float, ...]:
    """√α is linear in c1, c2 and c3."""
    s, weights = 1 - np.sqrt(Tr), weights / np.sqrt(alpha)
    terms = np.column_stack([s, s**2, s**3]) * weights[:, None]
    return tuple(np.linalg.lstsq(terms, (np.sqrt(alpha) - 1) * weights)[0].tolist())
