"""Between T, P, x1 and y1 and the first four rows of a solver's state: their logarithms and logits."""

from collections.abc import Sequence

import numpy as np

from workbench.equilibrium.binary.newton import P, T, X, Y
from workbench.equilibrium.interface import Coordinates, State
from workbench.equilibrium.logits import PURE, fraction, logit
from workbench.quantities import Array

ROWS = {"T": T, "P": P, "x1": X, "y1": Y}  # where each is in a state


def flat(values: Array | float, shape: tuple[int, ...]) -> Array:
    return (np.zeros(shape) + np.asarray(values)).ravel()


def coded(name: str, values: Array) -> Array:
    return np.log(values) if name in ("T", "P") else logit(values)


def decoded(u: Array) -> Coordinates:
    is_second_fluid = u[X] < 1 - PURE
    x1, y1 = np.where(is_second_fluid, 0.0, fraction(u[X : Y + 1]))
    return Coordinates(np.exp(u[T]), np.exp(u[P]), x1, y1)


def derivatives_of(at: Coordinates, by: Sequence[str], changes: Array) -> dict[str, Coordinates]:
    """The derivatives of T, P, x1 and y1, from those of the states by parameters, logarithms or logits."""
    stretch = np.array([at.T, at.P, at.x1 * (1 - at.x1), at.y1 * (1 - at.y1)])
    return {
        name: Coordinates(*stretch * change[: len(ROWS)] / (stretch[ROWS[name]] if name in ROWS else 1))
        for name, change in zip(by, changes, strict=True)
    }


def state_of(u: Array) -> State:
    return State(*decoded(u), np.isfinite(u[T]))


def azeotropes_of(u: Array) -> Array:
    """Where the volatility changes sign between neighbouring states."""
    volatility = u[Y] - u[X]
    before = np.flatnonzero(volatility[:-1] * volatility[1:] < 0)
    share = volatility[before] / (volatility[before] - volatility[before + 1])
    return u[:, before] + share * (u[:, before + 1] - u[:, before])
