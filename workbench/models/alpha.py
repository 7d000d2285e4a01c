"""α functions: how a cubic's attraction falls with temperature. Each is (Tr, fluid) → α, in plain arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.fluids import Fluid

Alpha = Callable[[Any, Fluid], Any]


@dataclass(frozen=True)
class AlphaFunction:
    """A part that takes the place of a cubic's own α."""

    name: str
    title: str
    citation: str
    function: Alpha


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
