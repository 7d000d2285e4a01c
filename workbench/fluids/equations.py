"""A vapour-pressure equation as plain data, so that a saved result can hold it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workbench.quantities import Array

#: The note of a fluid whose equation has `factors`.
OWN_PURE_ROWS = "on each isotherm that has a pure row, the vapour pressure is that row's"

BUNDLED = "the bundled table"  # as a source

_WAGNER = {"a": "", "b": "", "c": "", "d": "", "Tc": "K", "Pc": "Pa"}
#: Each form in words, and its coefficients with their units.
FORMS = {
    "antoine": ("log10 P = A - B/(T + C)", {"A": "", "B": "K", "C": "K"}),
    "dippr101": ("ln P = A + B/T + C ln T + D T^E", {"A": "", "B": "K", "C": "", "D": "K^-E", "E": ""}),
    "wagner": ("ln(P/Pc) = (a t + b t^1.5 + c t^2.5 + d t^5) Tc/T, t = 1 - T/Tc", _WAGNER),
    "wagner-3-6": ("ln(P/Pc) = (a t + b t^1.5 + c t^3 + d t^6) Tc/T, t = 1 - T/Tc", _WAGNER),
}
_WAGNER_POWERS = {"wagner": (1, 1.5, 2.5, 5), "wagner-3-6": (1, 1.5, 3, 6)}


@dataclass(frozen=True)
class VapourPressure:
    """In K and Pa, in one of the `FORMS`.

    `factors` are pairs (T, factor) that bring it onto measured values. They are interpolated in T.
    """

    form: Literal["antoine", "dippr101", "wagner", "wagner-3-6"]
    coefficients: tuple[float, ...]
    T_min: float
    T_max: float
    source: str
    factors: tuple[tuple[float, float], ...] = ()
    origin: Literal["library", "estimate", "user"] = "library"  # for programs, as `source` is for people

    def __call__(self, T: Array) -> Array:
        """P, and NaN outside the equation's range."""
        return np.exp(self.ln_P(np.where((self.T_min <= T) & (self.T_max >= T), T, np.nan)))

    def ln_P(self, T: Any) -> Any:
        """At any T, which may be complex."""
        if self.form == "antoine":
            A, B, C = self.coefficients
            plain = np.log(10) * (A - B / (T + C))
        elif self.form == "dippr101":
            A, B, C, D, E = self.coefficients
            plain = A + B / T + C * np.log(T) + D * T**E
        else:
            *factors, Tc, Pc = self.coefficients
            tau = np.where(np.real(T) >= Tc, 0, 1 - T / Tc)
            terms = (factor * tau**power for factor, power in zip(factors, _WAGNER_POWERS[self.form], strict=True))
            plain = np.log(Pc) + sum(terms) * Tc / T
        if not self.factors:
            return plain
        nodes, scales = np.array(self.factors).T
        return plain + np.log(np.interp(np.real(T), nodes, scales))


def for_readers(source: str) -> str:
    """Words on a vapour pressure's source, for a reader who does not have the workbench."""
    return source.replace(BUNDLED, "a Wagner equation fitted to reference values")
