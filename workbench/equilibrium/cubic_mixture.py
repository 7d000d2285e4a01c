"""A cubic with a mixing rule as a mixture model. Here, and only here, T, P, x and y become the solver's states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from workbench.equilibrium import solver, stability
from workbench.equilibrium.curves import march
from workbench.equilibrium.interface import (
    Coordinates,
    Curve,
    MixtureParameter,
    ParameterValues,
    Solution,
    State,
    main_parameters,
)
from workbench.equilibrium.newton import PURE, SIZE, P, T, X, Y, fraction, gap, logit
from workbench.equilibrium.specifications import Specification
from workbench.equilibrium.system import System, slope_name
from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.models.mixing import MixingRule
from workbench.quantities import Array, R

_ROWS = {"T": T, "P": P, "x1": X, "y1": Y}  # where each is in a state
_SPAN = 50.0  # K: a typical range of T, which sets the scale of a slope
_TRACING_PACE = 0.3  # of the longest stride, so that a drawn curve is smooth


@dataclass(frozen=True)
class CubicMixture:
    """See `MixtureModel` for what each method answers."""

    title: str
    cubic: Cubic
    rule: MixingRule
    fluids: tuple[Fluid, Fluid]
    T_ref: float | None

    @cached_property
    def parameters(self) -> dict[str, MixtureParameter]:
        main, slopes = {}, {}
        for interaction in self.rule.interactions:
            for name in interaction.names:
                main[name] = MixtureParameter(interaction.unit, interaction.scale, interaction.usual)
                if interaction.may_follow_T and self.T_ref is not None:
                    unit = f"{interaction.unit or 1}/K"
                    slopes[slope_name(name)] = MixtureParameter(unit, interaction.scale / _SPAN, np.inf, slope_of=name)
        return main | slopes

    @property
    def equation(self) -> str:
        terms = [
            f"{name} + {slope_name(name)} (T - {self.T_ref:g} K)" if slope_name(name) in self.parameters else name
            for name in main_parameters(self)
        ]
        return f"{self.title}, {self.rule.title} with {' and '.join(terms)}"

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
        held, target = sorted(given, key=_ROWS.__getitem__)
        u, ok, changes = solver.solve(
            self._system(values, shape),
            Specification(_ROWS[held], _ROWS[target]),
            _flat(_coded(held, given[held]), shape),
            _flat(_coded(target, given[target]), shape),
            start=None if start is None else _moved(start, values, shape),
            near=None if near_x1 is None else _flat(logit(near_x1), shape),
            by=[_ROWS.get(name, name) for name in by],
            thorough=thorough,
        )
        u, ok, changes = u.reshape(SIZE, *shape), ok.reshape(shape), changes.reshape(len(by), SIZE, *shape)

        nearest = _decoded(u)
        stretch = _stretch(nearest)
        # The memory holds what `_moved` needs: the states, and for each parameter its value and their derivative by it.
        memory, derivatives = {"state": np.where(ok, u, np.nan)}, {}
        for name, change in zip(by, changes, strict=True):
            decoded = stretch * change[: len(_ROWS)]
            if name in _ROWS:
                derivatives[name] = Coordinates(*decoded / stretch[_ROWS[name]])
            else:
                derivatives[name] = Coordinates(*decoded)
                memory[name], memory[f"by {name}"] = values[name] + np.zeros(shape), change
        if start is not None and not ok.all() and start.ok.shape == shape and start.memory.keys() == memory.keys():
            # A row that has lost its solution remembers the last one, so that a step back finds it again.
            memory = {key: np.where(ok, new, start.memory[key]) for key, new in memory.items()}
        return Solution(ok, nearest, derivatives, memory)

    @np.errstate(all="ignore")
    def trace(self, values: ParameterValues, held: Literal["T", "P"], level: float) -> Curve:
        branches = _branches(self._system(values, ()), _ROWS[held], np.log(level))
        separator = np.full(SIZE, np.nan)
        u = np.array([state for branch in branches for state in (*branch, separator)]).reshape(-1, SIZE).T
        return Curve(_state(u), _state(_azeotropes(u)), _state(u[:, gap(u) == 0]))

    def liquid_splits(self, values: ParameterValues, solution: Solution) -> Array:
        shape = solution.ok.shape
        splits = stability.liquid_splits(self._system(values, shape), solution.memory["state"].reshape(SIZE, -1))
        return splits.reshape(shape) & solution.ok

    def saturation_pressure(self, component: int, temperature: Array) -> Array:
        return self.cubic.saturation(self.fluids[component], temperature)[0]

    def attraction(self, values: ParameterValues, temperature: Array, x1: Array) -> Array:
        """The mixture's a, in Pa m⁶/mol²."""
        mixed = System(self.cubic, self.rule, self.fluids, values, self.T_ref).mixed(temperature, x1, 1 - x1)
        return mixed.q * mixed.b * R * temperature

    def _system(self, values: ParameterValues, shape: tuple[int, ...]) -> System:
        flat = {name: _flat(value, shape) if np.ndim(value) else float(value) for name, value in values.items()}
        return System(self.cubic, self.rule, self.fluids, flat, self.T_ref)


def _flat(values: Array | float, shape: tuple[int, ...]) -> Array:
    return (np.zeros(shape) + np.asarray(values)).ravel()


def _coded(name: str, values: Array) -> Array:
    return np.log(values) if name in ("T", "P") else logit(values)


def _decoded(u: Array) -> Coordinates:
    is_second_fluid = u[X] < 1 - PURE
    x1, y1 = np.where(is_second_fluid, 0.0, fraction(u[X : Y + 1]))
    return Coordinates(np.exp(u[T]), np.exp(u[P]), x1, y1)


def _stretch(at: Coordinates) -> Array:
    """The derivatives of T, P, x1 and y1 by their logarithms and logits."""
    return np.array([at.T, at.P, at.x1 * (1 - at.x1), at.y1 * (1 - at.y1)])


def _state(u: Array) -> State:
    return State(*_decoded(u), np.isfinite(u[T]))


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


def _branches(system: System, held: int, level: float) -> list[list[Array]]:
    """The states along each separate piece of an isotherm or isobar."""
    starts, headings = (np.hstack(part) for part in zip(*solver.origins(system, held, np.array([level])), strict=True))
    branches = [[u] for u in starts.T]
    other = P if held == T else T

    def follow(which: Array) -> None:
        for index, _, after in march(system, starts, headings, held, other, which, _TRACING_PACE):
            for i, u in zip(index, after.T, strict=True):
                branches[i].append(u)

    pending = np.ones(len(branches), bool)
    if np.isfinite(starts[:, 0]).all():  # one curve may join both pure ends, so try the first end alone
        follow(np.arange(len(branches)) == 0)
        reached_other_end = abs(branches[0][-1][X]) >= PURE
        pending[0], pending[1] = False, not reached_other_end
    follow(pending)
    return [branch for branch in branches if len(branch) > 1]


def _azeotropes(u: Array) -> Array:
    """Where the volatility changes sign between neighbouring states."""
    volatility = u[Y] - u[X]
    before = np.flatnonzero(volatility[:-1] * volatility[1:] < 0)
    share = volatility[before] / (volatility[before] - volatility[before + 1])
    return u[:, before] + share * (u[:, before + 1] - u[:, before])
