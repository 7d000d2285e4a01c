"""An equation of state as a mixture model. Here, and only here, T, P, x and y become the solver's states."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workbench.equilibrium.binary import solver
from workbench.equilibrium.binary.coding import ROWS, azeotropes_of, coded, decoded, derivatives_of, flat, state_of
from workbench.equilibrium.binary.continuation import march
from workbench.equilibrium.binary.liquid import densest_phase, liquid_splits
from workbench.equilibrium.binary.newton import SIZE, P, T, X, gap
from workbench.equilibrium.binary.specifications import Specification
from workbench.equilibrium.binary.system import System
from workbench.equilibrium.interface import (
    Curve,
    MixtureParameter,
    ParameterValues,
    Solution,
)
from workbench.equilibrium.logits import PURE, logit
from workbench.fluids import Fluid
from workbench.quantities import Array

_TRACING_PACE = 0.3  # of the longest stride, so that a drawn curve is smooth


@dataclass(frozen=True)
class EquationMixture:
    """See `MixtureModel` for what each method answers."""

    equation: str
    fluids: tuple[Fluid, Fluid]
    parameters: Mapping[str, MixtureParameter]
    system: Callable[[Mapping[str, Any]], System]  # at the parameters' values

    @np.errstate(all="ignore")
    def solve(
        self,
        values: ParameterValues,
        given: Mapping[str, Array],
        *,
        by: Sequence[str] = (),
        near_x1: Array | None = None,
        start: Solution | None = None,
        thorough: bool = True,
    ) -> Solution:
        shape = np.broadcast(*given.values(), *values.values(), 0 if near_x1 is None else near_x1).shape
        held, target = sorted(given, key=ROWS.__getitem__)
        u, ok, changes = solver.solve(
            self._system(values, shape),
            Specification(ROWS[held], ROWS[target]),
            flat(coded(held, given[held]), shape),
            flat(coded(target, given[target]), shape),
            start=None if start is None else _moved(start, values, shape),
            near=None if near_x1 is None else flat(logit(near_x1), shape),
            by=[ROWS.get(name, name) for name in by],
            thorough=thorough,
        )
        u, ok, changes = u.reshape(SIZE, *shape), ok.reshape(shape), changes.reshape(len(by), SIZE, *shape)

        nearest = decoded(u)
        # The memory holds what `_moved` needs: the states, and for each parameter its value and their derivative by it.
        memory = {"state": np.where(ok, u, np.nan)}
        for name, change in zip(by, changes, strict=True):
            if name not in ROWS:
                memory[name], memory[f"by {name}"] = values[name] + np.zeros(shape), change
        if start is not None and not ok.all() and start.ok.shape == shape and start.memory.keys() == memory.keys():
            # A row that has lost its solution remembers the last one, so that a step back finds it again.
            memory = {key: np.where(ok, new, start.memory[key]) for key, new in memory.items()}
        return Solution(ok, nearest, derivatives_of(nearest, by, changes), memory)

    @np.errstate(all="ignore")
    def trace(self, values: ParameterValues, held: Literal["T", "P"], levels: Array) -> list[Curve]:
        curves, separator = [], np.full(SIZE, np.nan)
        for branches in _branches(self._system(values, levels.shape), ROWS[held], np.log(levels)):
            u = np.array([state for branch in branches for state in (*branch, separator)]).reshape(-1, SIZE).T
            curves.append(Curve(state_of(u), state_of(azeotropes_of(u)), state_of(u[:, gap(u) == 0])))
        return curves

    def ln_liquid_fugacities(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        temperature, pressure, x1 = np.broadcast_arrays(temperature, pressure, x1)
        ln_f, is_liquid = densest_phase(self.system(values), temperature, pressure, x1, 1 - x1)
        return np.where(is_liquid, ln_f, np.nan)

    def ln_fugacity_units(self, temperature: Array, pressure: Array) -> Array:
        return np.zeros((2, *np.broadcast(temperature, pressure).shape))

    @np.errstate(all="ignore")
    def liquid_splits(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        shape = np.broadcast(temperature, pressure, x1, *values.values()).shape
        u = np.zeros((SIZE, int(np.prod(shape))))
        for name, numbers in (("T", temperature), ("P", pressure), ("x1", x1)):
            u[ROWS[name]] = flat(coded(name, numbers), shape)
        return liquid_splits(self._system(values, shape), u).reshape(shape)

    def saturation_pressure(self, component: int, temperature: Array) -> Array:
        return self.system({}).saturation(component, temperature)[0]

    def _system(self, values: ParameterValues, shape: tuple[int, ...]) -> System:
        own = {name: flat(value, shape) if np.ndim(value) else float(value) for name, value in values.items()}
        return self.system(own)


def _moved(earlier: Solution, values: ParameterValues, shape: tuple[int, ...]) -> Array:
    """Earlier states, moved along their derivatives to new values of the parameters, unless that is far."""
    memory = earlier.memory
    layout = (SIZE, *[1] * (len(shape) - earlier.ok.ndim), *earlier.ok.shape)
    change = np.zeros((SIZE, *shape))
    for name in values:
        if name in memory:
            change += (values[name] - memory[name]) * memory[f"by {name}"].reshape(layout)
    is_short = abs(change).max(0) < 1
    return (memory["state"].reshape(layout) + np.where(is_short, change, 0)).reshape(SIZE, -1)


def _branches(system: System, held: int, levels: Array) -> list[list[list[Array]]]:
    """For each isotherm or isobar, the states along each of its separate pieces. All are followed at once."""
    starts, headings = (np.hstack(part) for part in zip(*solver.origins(system, held, levels), strict=True))
    origin, curve = np.divmod(np.arange(starts.shape[1]), len(levels))
    branches = [[u] for u in starts.T]
    other = P if held == T else T

    def follow(which: Array) -> None:
        for index, _, after in march(system.take(curve), starts, headings, held, other, which, _TRACING_PACE):
            for i, u in zip(index, after.T, strict=True):
                branches[i].append(u)

    follow(origin == 0)  # one piece may join both pure ends, so the first end goes alone
    is_joined = np.array([len(branch) > 1 and abs(branch[-1][X]) >= PURE for branch in branches[: len(levels)]])
    follow((origin > 1) | ((origin == 1) & ~is_joined[curve]))
    return [[branch for branch in branches[i :: len(levels)] if len(branch) > 1] for i in range(len(levels))]
