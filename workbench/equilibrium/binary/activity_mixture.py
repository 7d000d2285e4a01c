"""An activity model as a mixture model: yᵢ Φᵢ P = xᵢ γᵢ Psatᵢ, below both critical temperatures.

A state is ln T, ln P and the logits of x₁ and y₁. Newton's method solves the two equations, with derivatives from a
complex step. The liquid's composition is the only hard unknown, and a grid finds a start for it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workbench.equilibrium.binary.coding import ROWS, azeotropes_of, coded, decoded, derivatives_of, flat, state_of
from workbench.equilibrium.binary.newton import P, T, X, Y, cancelling
from workbench.equilibrium.interface import Curve, MixtureParameter, ParameterValues, Solution
from workbench.equilibrium.logits import PURE, fraction, logit, shares
from workbench.equilibrium.parameters import STEP, in_words, matrices_at, with_complex_steps
from workbench.equilibrium.stability import second_liquid
from workbench.fluids import Fluid
from workbench.fluids.fluid import vapour_pressure_of
from workbench.models.activity.excess_gibbs import ExcessGibbs
from workbench.models.activity.vapours import Vapour
from workbench.models.taylor import Taylor
from workbench.quantities import Array

_LARGEST_STEP = {T: 0.1, P: 2.0, X: 1.0, Y: 3.0}
_GRID = np.r_[np.arange(-24, -6, 1.5), np.linspace(-6, 6, 61), np.arange(7.5, 25, 1.5)][:, None]  # logits of x₁
_CHUNK = 2500  # states at a time


@dataclass(frozen=True)
class ActivityMixture:
    """See `MixtureModel` for what each method answers."""

    title: str
    excess: ExcessGibbs
    vapour: Vapour
    fluids: tuple[Fluid, Fluid]
    parameters: Mapping[str, MixtureParameter]
    T_ref: float | None

    @property
    def equation(self) -> str:
        if not self.parameters:
            return f"{self.title}, with {self.vapour.title}"
        return f"{self.title} with {in_words(self.parameters, self.T_ref)}, and {self.vapour.title}"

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
        """No solution is slow here, so `start` and `thorough` change nothing."""
        shape = np.broadcast(*given.values(), *values.values(), 0 if near_x1 is None else near_x1).shape
        u, own = np.zeros((len(ROWS), int(np.prod(shape)))), {name: flat(one, shape) for name, one in values.items()}
        for name, numbers in given.items():
            u[ROWS[name]] = flat(coded(name, numbers), shape)
        free = [row for name, row in ROWS.items() if name not in given]
        near = None if near_x1 is None else flat(logit(near_x1), shape)

        ok, changes = np.zeros(u.shape[1], bool), np.zeros((len(by), *u.shape))
        for first in range(0, u.shape[1], _CHUNK):
            part = slice(first, first + _CHUNK)
            equations = _Equations(self, {name: one[part] for name, one in own.items()})
            u[:, part], ok[part] = equations.solve(u[:, part], free, None if near is None else near[part])
            changes[..., part] = equations.changes(u[:, part], free, by)
        nearest = decoded(u.reshape(len(ROWS), *shape))
        return Solution(
            ok.reshape(shape), nearest, derivatives_of(nearest, by, changes.reshape(len(by), len(ROWS), *shape)), {}
        )

    @np.errstate(all="ignore")
    def trace(self, values: ParameterValues, held: Literal["T", "P"], levels: Array) -> list[Curve]:
        columns = {name: flat(one, levels.shape) for name, one in values.items()}
        return [
            self._curve({name: column[i] for name, column in columns.items()}, held, level)
            for i, level in enumerate(levels)
        ]

    def _curve(self, values: ParameterValues, held: str, level: float) -> Curve:
        x1 = np.unique(np.r_[np.linspace(0, 1, 201), fraction(np.linspace(-20, 20, 161))])
        found = self.solve(values, {held: np.full(len(x1), level), "x1": x1}).solved
        u = np.array([coded(name, numbers) for name, numbers in zip(ROWS, found, strict=True)])
        closed = np.c_[u, np.full(len(u), np.nan)]  # as every branch is
        return Curve(state_of(closed), state_of(azeotropes_of(u[:, 1:-1])), state_of(u[:, :0]))

    def liquid_splits(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        return np.isfinite(second_liquid(self, values, temperature, pressure, x1, is_exact=False))

    def ln_liquid_fugacities(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        """In units of each pure liquid's fugacity, so that no vapour pressure is needed."""
        zeros = np.zeros(np.broadcast(temperature, pressure, x1).shape)
        return np.array([one + zeros for one in self.ln_gammas(values, temperature, x1, 1 - x1)])

    def ln_fugacity_units(self, temperature: Array, pressure: Array) -> Array:
        boiling = [self.saturation_pressure(i, temperature) for i in (0, 1)]
        pure = zip(self.fluids, boiling, strict=True)
        return np.array(
            [np.log(own) + self.vapour.pure_liquid(fluid, temperature, pressure, own) for fluid, own in pure]
        )

    def saturation_pressure(self, component: int, temperature: Array) -> Array:
        return np.where(
            temperature < self.fluids[component].Tc, np.exp(self.ln_boiling(temperature)[component]), np.nan
        )

    def ln_boiling(self, temperature: Array) -> Array:
        """ln of both vapour pressures."""
        return np.array([vapour_pressure_of(fluid).ln_P(temperature) for fluid in self.fluids])

    def ln_gammas(self, values: Mapping[str, Any], temperature: Array, x1: Array, x2: Array) -> Array:
        matrices = matrices_at(temperature, self.excess.interactions, values, self.T_ref)
        excess = self.excess.function([Taylor(x1, 1), Taylor(x2, -1)], temperature, self.fluids, *matrices)
        return np.array([excess.value + x2 * excess.first, excess.value - x1 * excess.first])


@dataclass(frozen=True)
class _Equations:
    """The model with a value of each parameter for each state."""

    model: ActivityMixture
    values: Mapping[str, Array]

    def ln_activities(self, temperature: Array, logits: Array) -> Array:
        x = shares(logits)
        return np.log(x) + self.model.ln_gammas(self.values, temperature, *x)

    def ln_partials(self, temperature: Array, logits: Array) -> Array:
        """ln(xᵢ γᵢ Psatᵢ): the partial pressures, if the vapour is ideal. `logits` may be a column of trials."""
        activities, boiling = self.ln_activities(temperature, logits), self.model.ln_boiling(temperature)
        return np.array([activities[0] + boiling[0], activities[1] + boiling[1]])

    def _in_liquid(self, u: Sequence[Array]) -> Array:
        """ln of both fugacities, as the liquid has them; and below, as the vapour has."""
        return self.ln_partials(np.exp(u[T]), u[X])

    def _in_vapour(self, u: Sequence[Array]) -> Array:
        temperature, y = np.exp(u[T]), shares(u[Y])
        boiling = np.exp(self.model.ln_boiling(temperature))
        first, second = self.model.vapour.function(list(y), temperature, np.exp(u[P]), self.model.fluids, list(boiling))
        ideal = np.log(y) + u[P]
        return np.array([ideal[0] + first, ideal[1] + second])

    def _linearised(self, u: Array, rows: Sequence[int], liquid: Array | None = None) -> tuple[Array, Array]:
        """Liquid − vapour, and its derivative by each of some rows of the state. `liquid` is given if it is known."""
        stepped = list(with_complex_steps(dict(enumerate(u[:, None])), rows).values())
        difference = (self._in_liquid(stepped) if liquid is None else liquid[:, None]) - self._in_vapour(stepped)
        return difference[:, 0].real, difference.imag.swapaxes(0, 1) / STEP

    def _by_parameters(self, u: Array, names: Sequence[str]) -> Array:
        """The derivative of liquid − vapour by each. They act on the liquid alone."""
        stepped = _Equations(self.model, with_complex_steps(self.values, names))
        return stepped.ln_activities(np.exp(u[T]), u[X][None]).imag.swapaxes(0, 1) / STEP

    def changes(self, u: Array, free: list[int], by: Sequence[str]) -> Array:
        """How the states move with each given quantity or parameter."""
        changes = np.zeros((len(by), *u.shape))
        if not by:
            return changes
        rows = free + [ROWS[name] for name in by if name in ROWS]
        by_row = dict(zip(rows, self._linearised(u, rows)[1], strict=True))
        parameters = [name for name in by if name not in ROWS]
        by_parameter = dict(zip(parameters, self._by_parameters(u, parameters), strict=False))
        for change, name in zip(changes, by, strict=True):
            column = by_row[ROWS[name]] if name in ROWS else by_parameter[name]
            change[free] = cancelling(column, by_row[free[0]], by_row[free[1]])
            if name in ROWS:
                change[ROWS[name]] = 1
        return changes

    def solve(self, u: Array, free: list[int], near: Array | None) -> tuple[Array, Array]:
        """The solutions and whether each was found. A flash without one gets its isotherm's closest point."""
        start = self._start(u, free, near)
        u, ok = self._converged(start, free)
        if free != [X, Y]:
            return np.where(ok, u, np.nan), ok
        if near is not None:  # close to an azeotrope, the grid may show neither solution, or only the far one
            beside = start.copy()
            beside[X] = np.clip(near, _GRID.min(), _GRID.max())
            beside[Y] = self._bubble(beside)[1]
            other, is_found = self._converged(beside, free)
            is_nearer = abs(fraction(other[X]) - fraction(near)) < abs(fraction(u[X]) - fraction(near))
            u, ok = np.where(is_found & (is_nearer | ~ok), other, u), ok | is_found
        start[P] = self._bubble(start)[0]
        return np.where(ok, u, start), ok

    def _converged(self, start: Array, free: list[int]) -> tuple[Array, Array]:
        """Newton's method."""
        u, ok = start.copy(), np.zeros(start.shape[1], bool)
        given_liquid = None if T in free or X in free else self._in_liquid(list(u))
        for _ in range(40):
            residuals, columns = self._linearised(u, free, given_liquid)
            ok = abs(residuals).max(0) < 1e-11
            if (ok | np.isnan(residuals).any(0)).all():
                break
            step = np.array(cancelling(residuals, *columns))
            size = np.maximum(*(abs(one) / _LARGEST_STEP[row] for one, row in zip(step, free, strict=True)))
            u[free] += np.where(ok, 0, step / np.maximum(size, 1))
        return u, ok & (np.exp(u[T]) < min(fluid.Tc for fluid in self.model.fluids))

    def _start(self, u: Array, free: list[int], near: Array | None) -> Array:
        """The solution for an ideal vapour, or nearly."""
        u = u.copy()
        if free == [X, Y]:
            return self._flash_start(u, near)
        if T in free:
            u[T] = np.log(0.7 * min(fluid.Tc for fluid in self.model.fluids))
        for _ in range(5 if T in free else 1):
            ln_P, other = self._dew(u) if X in free else self._bubble(u)
            u[X if X in free else Y] = other
            if T in free:
                u[T] = self._nearer_T(u, ln_P)
            else:
                u[P] = ln_P
        return u

    def _bubble(self, u: Array) -> tuple[Array, Array]:
        """ln P and the logit of y₁."""
        first, second = self.ln_partials(np.exp(u[T]), u[X])
        return np.logaddexp(first, second), first - second

    def _dew(self, u: Array) -> tuple[Array, Array]:
        """ln P and the logit of x₁: of all liquids, the one that can condense at the lowest pressure."""
        temperature, ln_y = np.exp(u[T]), np.log(shares(u[Y]))
        needed = self.ln_partials(temperature, _GRID) - ln_y[:, None]
        ln_P = (shares(_GRID) * needed).sum(0)
        best = _GRID[np.nan_to_num(ln_P, nan=np.inf).argmin(0), 0]
        is_pure = abs(u[Y]) >= PURE  # beyond the grid, the logits of x₁ and y₁ differ by a constant
        first, second = self.ln_partials(temperature, np.where(is_pure, u[Y], best)) - ln_y
        best = np.where(is_pure, u[Y] - (first - second), best)
        return np.where(is_pure, np.where(u[Y] > 0, first, second), np.nanmin(ln_P, 0, initial=np.inf)), best

    def _nearer_T(self, u: Array, ln_P: Array) -> Array:
        """One step in 1/T towards the given pressure, along the vapour pressures' mean slope."""
        slopes = self.model.ln_boiling(np.exp(u[T] + STEP * 1j)).imag / STEP
        slope = (shares(u[Y]) * slopes).sum(0)
        hottest = np.log(min(fluid.Tc for fluid in self.model.fluids))
        return np.minimum(u[T] - np.log(np.maximum(1 + (ln_P - u[P]) / slope, 0.7)), hottest - 1e-4)

    def _flash_start(self, u: Array, near: Array | None) -> Array:
        """Where the bubble line crosses the given pressure, nearest to `near`; or where it comes closest."""
        first, second = self.ln_partials(np.exp(u[T]), _GRID)
        miss, every = np.logaddexp(first, second) - u[P], np.arange(u.shape[1])
        crosses = miss[:-1] * miss[1:] <= 0
        between = _GRID[:-1] + np.diff(_GRID, axis=0) * miss[:-1] / (miss[:-1] - miss[1:])
        distance = abs(fraction(between) - (0 if near is None else fraction(near)))
        crossing = between[np.where(crosses, distance, np.inf).argmin(0), every]
        u[X] = np.where(crosses.any(0), crossing, _GRID[np.nan_to_num(abs(miss), nan=np.inf).argmin(0), 0])
        u[Y] = self._bubble(u)[1]
        return u
