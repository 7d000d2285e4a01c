"""Any mixture model with its true equilibrium: across a gap, three phases take the place of one unstable liquid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from workbench.data.rows import evenly
from workbench.equilibrium.interface import (
    Coordinates,
    Curve,
    MixtureModel,
    MixtureParameter,
    ParameterValues,
    Solution,
    StableCurve,
    State,
    ThreePhaseState,
)
from workbench.equilibrium.logits import fraction, logit
from workbench.equilibrium.parameters import taken
from workbench.equilibrium.stability import is_stable
from workbench.equilibrium.three_phases import ThreePhases, three_phases
from workbench.fluids import Fluid
from workbench.quantities import Array

_TESTED_STATES = 40  # of a curve, to see whether it crosses a gap at all
_MOST_GAPS = 3
_ACROSS_A_GAP = 25  # states on a three-phase line


@dataclass(frozen=True)
class StableMixture:
    """See `MixtureModel`. Here x1 is the overall composition of the liquid, which may be two.

    A solution that is not `thorough` is that of one liquid.
    """

    one_liquid: MixtureModel

    @property
    def fluids(self) -> tuple[Fluid, Fluid]:
        return self.one_liquid.fluids

    @property
    def parameters(self) -> Mapping[str, MixtureParameter]:
        return self.one_liquid.parameters

    @property
    def equation(self) -> str:
        return self.one_liquid.equation

    def ln_liquid_fugacities(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        return self.one_liquid.ln_liquid_fugacities(values, temperature, pressure, x1)

    def ln_fugacity_units(self, temperature: Array, pressure: Array) -> Array:
        return self.one_liquid.ln_fugacity_units(temperature, pressure)

    def liquid_splits(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        """Never, since two liquids are part of its solutions."""
        return np.zeros(np.broadcast(temperature, pressure, x1, *values.values()).shape, bool)

    def saturation_pressure(self, component: int, temperature: Array) -> Array:
        return self.one_liquid.saturation_pressure(component, temperature)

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
        model = self.one_liquid
        solution = model.solve(values, given, by=by, near_x1=near_x1, start=start, thorough=thorough)
        if not thorough or not model.liquid_splits(values, *solution.nearest[:3]).any():
            return solution
        is_unstable = solution.ok & ~is_stable(model, values, *solution.solved[:3])
        if "x1" in given:
            return self._across_gaps(values, given, solution, is_unstable)
        for end in (0.0, 1.0) if "y1" not in given else ():  # a flash may have a stable liquid beside the gap
            other = model.solve(values, given, by=by, near_x1=np.array(end), thorough=thorough)
            is_better = is_unstable & other.ok & is_stable(model, values, *other.solved[:3])
            solution, is_unstable = solution.where(~is_better, other), is_unstable & ~is_better
        return replace(solution, ok=solution.ok & ~is_unstable)

    def _across_gaps(
        self, values: ParameterValues, given: Mapping[str, Array], solution: Solution, is_unstable: Array
    ) -> Solution:
        """Three phases, for each liquid that is unstable or has no bubble point of its own."""
        held, shape = "T" if "T" in given else "P", solution.ok.shape
        is_doubtful = is_unstable | ~solution.ok
        level, x1 = (np.broadcast_to(given[name], shape)[is_doubtful] for name in (held, "x1"))
        own = {name: np.broadcast_to(one, shape)[is_doubtful] if np.ndim(one) else one for name, one in values.items()}
        by = [name for name in solution.derivatives if name != "x1"]
        three = three_phases(self.one_liquid, own, held, level, x1, by)
        is_inside = (three.ends[0] <= logit(x1)) & (logit(x1) <= three.ends[1])

        def with_three(of_one: Coordinates, of_three: Sequence[Array]) -> Coordinates:
            every = np.array(np.broadcast_arrays(*of_one), float)
            every[:, is_doubtful] = np.where(is_inside, of_three, every[:, is_doubtful])
            return Coordinates(*every)

        flat = [0 * x1, 0 * x1, 1 + 0 * x1, 0 * x1]  # nothing else changes with x1
        ok = np.array(solution.ok)
        ok[is_doubtful] = is_inside
        derivatives = {
            name: with_three(one, three.derivatives.get(name, flat)) for name, one in solution.derivatives.items()
        }
        return Solution(
            ok, with_three(solution.nearest, [three.T, three.P, x1, three.y1]), derivatives, solution.memory
        )

    @np.errstate(all="ignore")
    def trace(self, values: ParameterValues, held: Literal["T", "P"], levels: Array) -> list[Curve]:
        curves = self.one_liquid.trace(values, held, levels)
        return [self._stable_curve(curve, taken(values, i), held, levels[i]) for i, curve in enumerate(curves)]

    def _stable_curve(self, curve: Curve, values: ParameterValues, held: str, level: float) -> Curve:
        model, states = self.one_liquid, curve.states
        some = evenly(len(states.x1), _TESTED_STATES)
        if not some.size or not model.liquid_splits(values, states.T[some], states.P[some], states.x1[some]).any():
            return curve

        def stable_ones(own: State) -> Array:
            return is_stable(model, values, own.T, own.P, own.x1)

        unstable_x1, lines = states.x1[states.ok & ~stable_ones(states)], list[ThreePhases]()
        while unstable_x1.size and len(lines) < _MOST_GAPS:
            inner = unstable_x1[[len(unstable_x1) // 2]]
            line = three_phases(model, values, held, np.array([level]), inner)
            is_inside = (line.ends[0] < logit(unstable_x1)) & (logit(unstable_x1) < line.ends[1])
            if not is_inside.any():
                break
            lines.append(line)
            unstable_x1 = unstable_x1[~is_inside]

        rows = np.where(stable_ones(states), _rows(states), np.nan)
        azeotropes = _rows(curve.azeotropes)[:, stable_ones(curve.azeotropes)]
        for line in lines:
            rows = _with_line(rows, line)
            if line.ends[0] < logit(line.y1) < line.ends[1]:  # a heteroazeotrope
                azeotropes = np.c_[azeotropes, [line.T, line.P, line.y1, line.y1]]
        critical_points = _rows(curve.critical_points)[:, stable_ones(curve.critical_points)]
        return StableCurve(_state(rows), _state(azeotropes), _state(critical_points), tuple(map(_as_users_get, lines)))


def stable(model: MixtureModel) -> StableMixture:
    return model if isinstance(model, StableMixture) else StableMixture(model)


def one_liquid(model: MixtureModel) -> MixtureModel:
    return model.one_liquid if isinstance(model, StableMixture) else model


def _as_users_get(line: ThreePhases) -> ThreePhaseState:
    x1_alpha, x1_beta = fraction(line.ends[:, 0])
    return ThreePhaseState(line.T[0], line.P[0], x1_alpha, x1_beta, line.y1[0], True)


def _rows(states: State) -> Array:
    return np.array([states.T, states.P, states.x1, states.y1], float)


def _state(rows: Array) -> State:
    T, P, x1, y1 = rows
    return State(T, P, x1, y1, np.isfinite(T))


def _with_line(rows: Array, line: ThreePhases) -> Array:
    """A curve's stable states, with each side of the gap carried on to the line, and the line between them."""
    ends = np.array([np.repeat(line.T, 2), np.repeat(line.P, 2), fraction(line.ends[:, 0]), np.repeat(line.y1, 2)])
    blank = np.full((len(rows), 1), np.nan)
    rows = np.c_[blank, rows, blank]
    for end, outwards in zip(ends.T, (-1, 1), strict=True):
        is_last = np.isfinite(rows[2]) & np.isnan(np.roll(rows[2], 1) + np.roll(rows[2], -1))  # of a branch
        distance = np.where(is_last & (outwards * (rows[2] - end[2]) >= 0), abs(rows[2] - end[2]), np.inf)
        if np.isfinite(distance.min()):
            last = int(distance.argmin())
            place = last + 1 if np.isnan(rows[2, last + 1]) else last
            rows = np.insert(rows, place, end, axis=1)
    return np.c_[rows, np.linspace(ends[:, 0], ends[:, 1], _ACROSS_A_GAP, axis=1), blank]
