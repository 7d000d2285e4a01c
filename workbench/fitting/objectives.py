"""What a fit minimises: residuals, and their derivatives by the parameters.

A parameter may be a column of values. The residuals then have one row for each, which is how the bootstrap and
cross-validation run all their refits at once.
"""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from workbench.equilibrium import newton, solver
from workbench.equilibrium.newton import K12, P, T, X, Y, fraction, logit
from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
from workbench.models.form import Form
from workbench.quantities import QUANTITIES, Array, Values

_PUSH = 2.0  # how hard an unsolved row pushes, for each unit by which the model's curve falls short of it
_K12_STEP = 5e-4


class Evaluation(NamedTuple):
    residuals: Array
    jacobian: Array  # its last axis runs over the parameters
    ok: Array


class Objective(Protocol):
    name: str
    parameters: Mapping[str, str]  # name → unit
    owners: Array  # the row of each residual

    def __call__(self, values: Mapping[str, Values]) -> Evaluation: ...


class CurveObjective:
    """A correlation's deviations: over u where every row has one; else relative, or absolute for B."""

    def __init__(self, form: Form, quantity: str, rows: pd.DataFrame) -> None:
        self.form, self.parameters, self.owners = form, form.parameters, np.arange(len(rows))
        self.states = {name: rows[name].to_numpy() for name in {"T", *form.inputs}}
        self.data = rows[quantity].to_numpy()
        self.scale: Values
        if f"u({quantity})" in rows and (rows[f"u({quantity})"] > 0).all():
            self.name, self.scale = "weighted", rows[f"u({quantity})"].to_numpy()
        elif QUANTITIES[quantity].positive:
            self.name, self.scale = "relative", self.data
        else:
            self.name, self.scale = "absolute", QUANTITIES[quantity].unit(form.unit.per_mass).scale

    @np.errstate(all="ignore")
    def residuals(self, values: Mapping[str, Values]) -> Array:
        return (self.form(self.states, values) - self.data) / self.scale

    @np.errstate(all="ignore")
    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        residuals = self.residuals(values)
        ok = abs(residuals) < 1e50
        columns = [self.form.by_parameter(self.states, values, name) / self.scale for name in self.parameters]
        jacobian = np.where(ok[..., None], np.clip(np.stack(columns, -1), -1e100, 1e100), 0)
        return Evaluation(np.where(ok, residuals, 1e50), jacobian, ok)


class EquilibriumObjective:
    """Deviations of a cubic from binary rows: `x`, `pressure` or `likelihood`.

    A row without a solution keeps its place. Its residual is taken to the nearest point of the model's curve (a
    critical point, an azeotrope or a pure end) and grows with the distance from there, so the objective has no step at
    which a row could drop out.
    """

    def __init__(self, name: str, cubic: Cubic, fluids: list[Fluid], rows: pd.DataFrame, T_ref: float | None) -> None:
        self.name, self.cubic, self.fluids, self.T_ref = name, cubic, (fluids[0], fluids[1]), T_ref
        self.parameters: Mapping[str, str] = {"k12": ""} | ({} if T_ref is None else {"dk12_dT": "1/K"})
        columns = ["T", "P", "x1", *(["y1", "u(T)", "u(P)", "u(x1)", "u(y1)"] if name == "likelihood" else [])]
        self.data = np.array([rows[column] if column in rows else np.full(len(rows), np.nan) for column in columns])
        self.has_y = np.flatnonzero(np.isfinite(self.data[3])) if name == "likelihood" else np.array([], int)
        self.owners = np.r_[np.arange(len(rows)), self.has_y]
        self._last: tuple[Array, solver.Solution] | None = None  # each row's k12 and solution, to start the next from

    def expected(self, k12: Array) -> Array | None:
        """The last states, moved along their derivatives to another k12 for each row, or each copy of a row."""
        if self._last is None:
            return None
        before, solution = self._last
        change = (k12.reshape(-1, len(before)) - before) * solution.slopes[0][:, None]
        return (solution.solved[:, None] + np.where(abs(change).max(0) < 1, change, 0)).reshape(6, -1)

    def is_near(self, values: Mapping[str, Values]) -> bool:
        """Whether most rows have a bubble pressure, within a factor of three, at these parameters."""
        system = self.system(values, self.data[0].shape)
        solution = solver.solve(system, solver.BUBBLE_P, np.log(self.data[0]), logit(self.data[2]), by=(K12,))
        self._last = system.k12(self.data[0]), solution
        return bool((abs(solution.solved[P] - np.log(self.data[1])) < np.log(3)).mean() > 0.8)

    def system(self, values: Mapping[str, Values], shape: tuple[int, ...]) -> newton.System:
        slope = values.get("dk12_dT", 0.0)
        intercept = values["k12"] - slope * (self.T_ref or 0.0)
        return newton.System(
            self.cubic, self.fluids, *((part + np.zeros(shape)).ravel() for part in (intercept, slope))
        )

    @np.errstate(all="ignore")
    def __call__(self, values: Mapping[str, Values]) -> Evaluation:
        n = self.data.shape[1]
        shape = (*np.shape(values["k12"])[:-1], n)
        copies = int(np.prod(shape)) // n
        system, data = self.system(values, shape), np.tile(self.data, copies)
        k12 = system.k12(data[0])
        residuals, slopes, solution = self._residuals(system, data, self.expected(k12))
        u, ok = solution.solved, solution.ok
        if len(shape) == 1:
            self._last = k12, solution
        if (rough := np.flatnonzero(np.isnan(slopes[0]) | ~ok)).size:  # no analytic derivative: a central difference
            twice = np.tile(rough, 2)
            shifted = system.take(twice)
            shifted.intercept[:] += np.repeat([_K12_STEP, -_K12_STEP], rough.size)
            around = self._residuals(shifted, data[:, twice], u[:, twice])[0]
            above, below = np.split(np.where(ok[twice], around, abs(around)), 2, axis=1)
            slopes[:, rough] = (above - below) / (2 * _K12_STEP)

        def arrange(parts: Array) -> Array:
            parts = parts.reshape(-1, *shape)
            return np.concatenate([parts[0], parts[-1][..., self.has_y]], axis=-1)

        by_k12 = arrange(slopes)
        columns = [by_k12, by_k12 * (self.data[0, self.owners] - (self.T_ref or 0.0))][: len(self.parameters)]
        return Evaluation(arrange(residuals), np.stack(columns, -1), arrange(ok))

    def _residuals(
        self, system: newton.System, data: Array, start: Array | None
    ) -> tuple[Array, Array, solver.Solution]:
        """Residuals, their derivatives by k12 (NaN if not analytic), and the states."""
        temperature, pressure, x1 = data[:3]
        ln_T = np.log(temperature)
        if self.name == "x":
            u, ok, slopes = solution = solver.solve(
                system, solver.FLASH, ln_T, np.log(pressure), start, logit(x1), (K12,)
            )
            x = fraction(u[X])
            short = abs(x - x1) + _PUSH * abs(u[P] - np.log(pressure))
            return np.where(ok, x - x1, np.nan_to_num(short, nan=1))[None], slopes[:, X] * x * (1 - x), solution
        by = (K12,) if self.name == "pressure" else (K12, T, X)
        u, ok, slopes = solution = solver.solve(system, solver.BUBBLE_P, ln_T, logit(x1), start, by=by)
        ratio = np.exp(u[P]) / pressure
        short = abs(ratio - 1) + _PUSH * abs(fraction(u[X]) - x1)
        miss = np.where(ok, ratio - 1, np.where(np.isnan(short), 1, short))
        if self.name == "pressure":
            return miss[None], slopes[:, P] * ratio, solution

        # Errors in variables: the errors of T and x are carried into P and y, and the pair is then decorrelated.
        y1, u_T, u_P, u_x, u_y = data[3:]
        y = fraction(u[Y])
        sizes = np.nan_to_num([u_T / temperature, u_x / (x1 * (1 - x1))])
        in_P, in_y = np.where(ok, [slopes[1:, P] * ratio * sizes, slopes[1:, Y] * y * (1 - y) * sizes], 0)
        var_P, var_y, cov = (u_P / pressure) ** 2 + (in_P**2).sum(0), u_y**2 + (in_y**2).sum(0), (in_P * in_y).sum(0)
        second = np.nan_to_num((y - y1 - cov / var_P * miss) / np.sqrt(var_y - cov**2 / var_P))
        residuals = np.array([miss / np.sqrt(var_P), np.where(ok, second, abs(second))])
        return residuals, np.full_like(residuals, np.nan), solution
