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
_TWU_STARTS = [0.3, -0.3, 0.6], [0.9, -0.05, 0.6]  # L, δ and γ's share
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

    With δ = N(M − 1) and γ = NM, that holds if L > 0, δ < 0 and 0 < γ ≤ 1 − 2δ + 2√(δ(δ − 1)). So δ, and γ's share of
    its limit, are fitted within plain bounds.
    """
    from scipy.optimize import least_squares

    def exponents(delta: float, share: float) -> tuple[float, float]:
        return delta, share * (1 - 2 * delta + 2 * np.sqrt(delta * (delta - 1)))

    def misses(point: Array) -> Array:
        delta, gamma = exponents(*point[1:])
        return weights * (delta * np.log(Tr) + point[0] * (1 - Tr**gamma) - np.log(alpha))

    bounds = [1e-3, -3, 0.02], [10, -1e-4, 0.999]
    best = min((least_squares(misses, start, bounds=bounds) for start in _TWU_STARTS), key=lambda found: found.cost)
    delta, gamma = exponents(*best.x[1:])
    return float(best.x[0]), float(gamma / (gamma - delta)), float(gamma - delta)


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
