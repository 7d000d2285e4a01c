"""What the solver needs of an equation of state for two fluids.

A phase is given by T, x₁ and its packing fraction η = bρ, where b depends on x₁ and perhaps on T. `a` is its residual
Helmholtz energy over RT. A suffix _x is one derivative by x₁, at fixed η.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from workbench.fluids import Fluid
from workbench.quantities import Array


class Packing(NamedTuple):
    """η in the three forms that the solver has at hand."""

    eta: Array
    odds: Array  # η/(1 − η)
    logit: Array


class Helmholtz(NamedTuple):
    b: Array
    c: Array  # dln b/dx₁
    c_x: Array
    level: Array  # ln η + a + (Z − 1)
    a_x: Array
    a_xx: Array
    Z_residual: Array  # Z − 1
    Z_ln_eta: Array  # η ∂Z/∂η
    Z_x: Array
    kept: tuple[Array, ...]  # whatever spares the derivatives some work


class Change(NamedTuple):
    """The derivatives of some of those at fixed η, by ln T or by a parameter."""

    ln_b: Array
    c: Array
    a: Array
    a_x: Array
    Z_residual: Array


class System(Protocol):
    """Two fluids under one equation. A parameter has one value, or one for each state."""

    @property
    def fluids(self) -> tuple[Fluid, Fluid]: ...

    @property
    def critical_packing(self) -> float:
        """A pure fluid's η at its critical point."""

    def take(self, index: Array | slice) -> "System":
        """The same for some of the states."""

    def helmholtz(self, T: Array, x1: Array, x2: Array, packing: Packing) -> Helmholtz:
        """x₂ is given too, since 1 − x₁ would lose a trace of the second fluid to rounding."""

    def by_temperature(self, T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        """The derivatives by ln T."""

    def by_parameters(self, names: Sequence[str], T: Array, x1: Array, x2: Array, kept: tuple[Array, ...]) -> Change:
        """Those by each parameter, along a new first axis."""

    def rough_liquid(self, T: Array, x1: Array, x2: Array) -> tuple[Array, Array]:
        """b, and an η that is surely a liquid's."""

    def saturation(self, component: int, T: Array) -> tuple[Array, Array, Array]:
        """A pure fluid's vapour pressure, and η of its liquid and vapour; NaN where it has none."""

    def boiling_point(self, component: int, P: Array) -> Array: ...

    def is_genuine(self, T: Array, x1: Array, x2: Array, logit_eta: Array) -> Array | bool:
        """Whether both phases of each state are real ones, and no artefact of the equation between the two."""

    def densest_packing(self, T: Array, P: Array, x1: Array, x2: Array) -> Array:
        """η of the densest phase that has this pressure; NaN if none is found."""

    def may_split(self, T: Array) -> Array | bool:
        """False where a quick look shows that no liquid splits, so that the stability test can be spared."""

    @property
    def trial_liquids(self) -> Array:
        """The logits of x₁ at which that test looks for a second liquid."""
