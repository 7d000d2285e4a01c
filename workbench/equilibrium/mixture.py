"""A binary mixture under a cubic equation of state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench import models
from workbench.equilibrium import newton, solver
from workbench.equilibrium.curves import march
from workbench.equilibrium.newton import PURE, System, fraction, gap, logit
from workbench.errors import InputError
from workbench.fluids import Fluid, resolve
from workbench.models.mixing import QuadraticRule
from workbench.quantities import Array, R


@dataclass(frozen=True)
class State:
    """Equilibrium states in K, Pa and mole fractions. Where `ok` is false, what was asked for is NaN."""

    T: Any
    P: Any
    x1: Any
    y1: Any
    ok: Any


@dataclass(frozen=True)
class Curve:
    """An isotherm or isobar: its states in order, NaN between branches, and its special points."""

    states: State
    azeotropes: State
    critical_points: State


def _state(u: Array, ok: Array) -> State:
    u = np.where(ok, u, np.nan)
    x1, y1 = np.where(u[newton.X] < 1 - PURE, 0.0, fraction(u[newton.X : newton.Y + 1]))
    return State(np.exp(u[newton.T]), np.exp(u[newton.P]), x1, y1, ok)


class Mixture:
    """Two fluids, a cubic (`srk`, `pr`, `rk` or `vdw`) and k12 + dk12_dT (T − T_ref) in the quadratic mixing rule.

    Every method takes scalars or arrays, in SI, and needs no starting guess.

    >>> state = Mixture(["R13", "R12"], model="srk", k12=0.03).bubble_pressure(255.0, 0.5)
    >>> bool(state.ok and state.y1 > state.x1)
    True
    """

    def __init__(
        self,
        fluids: Sequence[str | Fluid],
        model: str = "srk",
        *,
        k12: float,
        dk12_dT: float = 0.0,
        T_ref: float | None = None,
    ) -> None:
        if isinstance(fluids, str) or len(fluids) != 2:
            raise InputError("A mixture takes a list of two fluids, as in Mixture(['R32', 'R125'], k12=0.0).")
        if dk12_dT and T_ref is None:
            raise InputError("With dk12_dT, give T_ref: the temperature at which k12 holds.")
        self.fluids = resolve(fluids[0]), resolve(fluids[1])
        self.model, self.k12, self.dk12_dT, self.T_ref = model, k12, dk12_dT, T_ref
        self._cubic = models.cubic_named(model)

    def saturation_pressure(self, T: ArrayLike) -> tuple[Any, Any]:
        """The vapour pressures of the two pure fluids; NaN from a fluid's Tc up."""
        first, second = (self._cubic.saturation(fluid, np.asarray(T, float))[0][()] for fluid in self.fluids)
        return first, second

    def attraction(self, T: ArrayLike, x1: ArrayLike) -> Any:
        """The mixture's attraction parameter a, in Pa m⁶/mol²."""
        temperature, x = np.asarray(T, float), np.asarray(x1, float)
        k12 = self.k12 + self.dk12_dT * (temperature - (self.T_ref or 0.0))
        mixed = QuadraticRule(self._cubic, self.fluids, temperature, k12).at(x, 1 - x)
        return mixed.q * mixed.b * R * temperature

    def bubble_pressure(self, T: ArrayLike, x1: ArrayLike) -> State:
        """P and y1 at which the liquid boils. Of two solutions, the lower pressure."""
        return self._solve(solver.BUBBLE_P, {"T": T, "x1": x1})

    def dew_pressure(self, T: ArrayLike, y1: ArrayLike) -> State:
        """P and x1 at which the vapour condenses. Of two solutions, the lower pressure."""
        return self._solve(solver.DEW_P, {"T": T, "y1": y1})

    def bubble_temperature(self, P: ArrayLike, x1: ArrayLike) -> State:
        """T and y1 at which the liquid boils."""
        return self._solve(solver.BUBBLE_T, {"P": P, "x1": x1})

    def dew_temperature(self, P: ArrayLike, y1: ArrayLike) -> State:
        """T and x1 at which the vapour condenses."""
        return self._solve(solver.DEW_T, {"P": P, "y1": y1})

    def flash(self, T: ArrayLike, P: ArrayLike, near_x1: ArrayLike | None = None) -> State:
        """x1 and y1 of the coexisting phases. An azeotrope has a solution on each side, and `near_x1` chooses."""
        return self._solve(solver.FLASH, {"T": T, "P": P} | ({} if near_x1 is None else {"near_x1": near_x1}))

    def isotherm(self, T: float) -> Curve:
        """The P-x-y diagram at T, closed at its critical points."""
        return self._curve(newton.T, T)

    def isobar(self, P: float) -> Curve:
        """The T-x-y diagram at P, closed at its critical points."""
        return self._curve(newton.P, P)

    def _system(self, n: int) -> System:
        intercept = self.k12 - self.dk12_dT * (self.T_ref or 0.0)
        return System(self._cubic, self.fluids, np.full(n, intercept), np.full(n, float(self.dk12_dT)))

    def _solve(self, problem: solver.Problem, given: dict[str, ArrayLike]) -> State:
        arrays = np.broadcast_arrays(*(np.asarray(values, float) for values in given.values()))
        coded = []
        for name, values in zip(given, arrays, strict=True):
            positive = name in ("T", "P")
            if (bad := values <= 0 if positive else (values < 0) | (values > 1)).any():
                rule = "above 0, in K and Pa" if positive else "a mole fraction from 0 to 1"
                raise InputError(f"{name} = {values[bad].flat[0]:g} is not possible: it must be {rule}.")
            coded.append(np.log(values.ravel()) if positive else logit(values.ravel()))
        held, target, *near = coded
        u, ok, _ = solver.solve(self._system(len(held)), problem, held, target, near=near[0] if near else None)
        fields = {name: values.reshape(arrays[0].shape) for name, values in vars(_state(u, ok)).items()}
        for name, values in list(zip(given, arrays, strict=True))[:2]:
            fields[name] = values.copy()
            if name in ("x1", "y1"):
                other = "y1" if name == "x1" else "x1"
                fields[other] = np.where(fields["ok"] & (values % 1 == 0), values, fields[other])
        return State(**{name: values[()] for name, values in fields.items()})

    @np.errstate(all="ignore")
    def _curve(self, held: int, value: float) -> Curve:
        starts, headings = zip(*solver.origins(self._system(1), held, np.log([value])), strict=True)
        start, alive = np.hstack(starts), np.ones(len(starts), bool)
        paths, other = [[u] for u in start.T], newton.P if held == newton.T else newton.T
        if np.isfinite(start[:, 0]).all():  # one curve may join both ends, so try the first end alone
            self._follow(paths, start, np.hstack(headings), held, other, alive & (np.arange(len(alive)) == 0))
            alive[0], alive[1] = False, abs(paths[0][-1][newton.X]) < PURE
        self._follow(paths, start, np.hstack(headings), held, other, alive)
        branches = [column for path in paths if len(path) > 1 for column in (*path, np.full(6, np.nan))]
        u = np.array(branches).reshape(-1, 6).T
        volatility = u[newton.Y] - u[newton.X]
        crossing = np.flatnonzero(volatility[:-1] * volatility[1:] < 0)
        share = volatility[crossing] / (volatility[crossing] - volatility[crossing + 1])
        azeotropes = u[:, crossing] + share * (u[:, crossing + 1] - u[:, crossing])
        return Curve(*(_state(points, np.isfinite(points[0])) for points in (u, azeotropes, u[:, gap(u) == 0])))

    def _follow(
        self, paths: list[list[Array]], start: Array, heading: Array, held: int, other: int, alive: Array
    ) -> None:
        for index, _, after in march(self._system(len(paths)), start, heading, held, other, alive, pace=0.3):
            for path, u in zip(index, after.T, strict=True):
                paths[path].append(u)
