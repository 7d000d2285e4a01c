"""`Blend`: bubble and dew points of any number of fluids, from the parameters of their pairs."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench import models
from workbench.data.rows import evenly
from workbench.equilibrium.interface import WithStability
from workbench.equilibrium.mixture import possible
from workbench.equilibrium.multicomponent import solver, stability
from workbench.equilibrium.multicomponent.conditions import Conditions, OfActivity, OfEquation
from workbench.equilibrium.multicomponent.equations import (
    CubicEquation,
    MultifluidEquation,
    PcSaftEquation,
    ReferenceEquation,
)
from workbench.equilibrium.multicomponent.pairs import Pairs, each_once, matrices_of, require_one_model, shared_fluid
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid, index_of, resolve
from workbench.models.completion import completed
from workbench.models.equations_of_state.multifluid import PureEquation
from workbench.models.equations_of_state.pc_saft.equation import PcSaft
from workbench.models.equations_of_state.pc_saft.properties import with_its_critical_point
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import GRAVE, FitResult, Notice, read_fit, values_of

_TRACE = 1e-15  # stands for a fraction of zero
ROUNDING = 2e-3  # by which fractions may miss a sum of 1
_SAMPLE = 60  # states
_CHUNK = 500  # states at a time


@dataclass(frozen=True)
class BlendState(WithStability):
    """In K and Pa. `x` and `y` have one column for each fluid. Where `ok` is false, what was asked for is NaN."""

    T: Any
    P: Any
    x: Any
    y: Any
    ok: Any


class Blend:
    """Two or more fluids, a model, and its parameters for every pair. `coolprop` and `unifac` need none.

    A pair's parameters are named as for `Mixture`, for the two fluids in the order of its key. Every method takes
    scalars or arrays, in SI, and needs no starting guess.

    >>> pairs = {("R32", "R125"): {"k12": 0.003}, ("R32", "R134a"): {"k12": 0.0}, ("R125", "R134a"): {"k12": 0.0}}
    >>> state = Blend(["R32", "R125", "R134a"], "pr", pairs).bubble_pressure(273.15, [0.38, 0.18, 0.44])
    >>> bool(state.ok and state.y[0] > state.x[0])
    True
    """

    def __init__(self, fluids: Sequence[str | Fluid], model: str, pairs: Pairs | None = None) -> None:
        entry, named = models.named(model), [] if isinstance(fluids, str) else [resolve(fluid) for fluid in fluids]
        if len(named) < 2 or each_once(named) != named:
            raise InputError("A blend takes a list of two or more different fluids.")
        self.fluids, self.model = tuple(completed(entry, fluid) for fluid in named), entry.name
        self.warnings: list[Notice] = []
        self._conditions = _conditions(entry, self.fluids, pairs or {})
        self._recipe = entry.name, self.fluids, {key: dict(values) for key, values in (pairs or {}).items()}

    @classmethod
    def from_fits(
        cls, fits: Iterable[FitResult | str | os.PathLike[str]], fluids: Sequence[str | Fluid] | None = None
    ) -> "Blend":
        """From a fit of each pair. `fluids` chooses and orders them; by default they come as the fits name them."""
        saved = [read_fit(fit) for fit in fits]
        require_one_model(saved)
        names = fluids or each_once([fluid for fit in saved for fluid in fit.fluids])
        used = [fit for fit in saved if all(index_of(fluid, names) is not None for fluid in fit.fluids)]

        shared, warnings = [], []
        for name in names:
            fluid, notices = shared_fluid(name, used or saved[:1])
            shared.append(fluid or name)
            warnings += notices
        pairs: dict[Any, dict[str, float]] = {}
        for fit in used:
            key = tuple(fluid.name for fluid in fit.fluids)
            if key in pairs:
                raise InputError(f"The pair {' + '.join(key)} is given twice. Leave one out.")
            pairs[key] = values_of(fit) | ({"T_ref": fit.options.T_ref} if fit.options.T_ref else {})
            doubts = [notice for notice in fit.warnings if notice.code in GRAVE]
            warnings += [Notice(code=one.code, message=f"Of {fit.name}: {one.message}") for one in doubts]
        blend = cls(shared, saved[0].model, pairs)
        blend.warnings = warnings
        return blend

    def bubble_pressure(self, T: ArrayLike, x: ArrayLike) -> BlendState:
        """P and y at which the liquid boils."""
        return self._state("T", T, x, is_bubble=True)

    def dew_pressure(self, T: ArrayLike, y: ArrayLike) -> BlendState:
        """P and x at which the vapour condenses. Of two solutions, the lower pressure."""
        return self._state("T", T, y, is_bubble=False)

    def bubble_temperature(self, P: ArrayLike, x: ArrayLike) -> BlendState:
        """T and y at which the liquid boils."""
        return self._state("P", P, x, is_bubble=True)

    def dew_temperature(self, P: ArrayLike, y: ArrayLike) -> BlendState:
        """T and x at which the vapour condenses."""
        return self._state("P", P, y, is_bubble=False)

    def _state(self, held: str, level: ArrayLike, fractions: ArrayLike, is_bubble: bool) -> BlendState:
        level, z = possible(held, level), self._checked(fractions)
        shape = np.broadcast_shapes(level.shape, z.shape[:-1])
        level, z = np.broadcast_to(level, shape), np.broadcast_to(z, (*shape, z.shape[-1]))
        T, P, x, y, _ = saturated(self, held, level.ravel(), z.reshape(-1, z.shape[-1]).T, is_bubble)
        other = np.where(z == 0, 0.0, 1.0) * (y if is_bubble else x).T.reshape(z.shape)
        found = {"T": T.reshape(shape), "P": P.reshape(shape), "x": other, "y": other}
        found |= {held: level.copy(), "x" if is_bubble else "y": z.copy()}
        state = BlendState(**{name: one[()] for name, one in found.items()}, ok=np.isfinite(T + P).reshape(shape)[()])
        return state.tested_by(partial(_is_stable, *self._recipe))

    def _checked(self, fractions: ArrayLike) -> Array:
        z = possible("x", fractions)
        if z.shape[-1:] != (len(self.fluids),) or (abs(z.sum(-1) - 1) > ROUNDING).any():
            names = ", ".join(fluid.name for fluid in self.fluids)
            raise InputError(f"Give one mole fraction for each of {names}, in that order. They must add up to 1.")
        return z / z.sum(-1, keepdims=True)


def _conditions(model: Model, fluids: Sequence[Fluid], pairs: Pairs) -> Conditions:
    if model.has_own_pairs:
        if pairs:
            raise InputError(f"{model.name} has its own parameters for each pair. Give none, or take multifluid.")
        return OfEquation(fluids, ReferenceEquation(fluids))
    if not model.is_mixture_model:
        raise NotApplicable(f"The model {model.name} gives no phase equilibrium. See `workbench list models`.")
    matrices = matrices_of(model, fluids, pairs)
    if model.excess:
        return OfActivity(fluids, model.excess, model.vapour, matrices)
    if model.is_pc_saft:
        return OfEquation(list(map(with_its_critical_point, fluids)), PcSaftEquation(PcSaft.of(fluids), matrices))
    if model.cubic:
        return OfEquation(fluids, CubicEquation(model.cubic, model.rule, fluids, matrices))
    return OfEquation(fluids, MultifluidEquation([PureEquation(fluid) for fluid in fluids], matrices(None)))


def _is_stable(model: str, fluids: Sequence[Fluid], pairs: Pairs, state: BlendState) -> Array:
    """It takes plain values, so that a state can be pickled."""
    conditions, x = _conditions(models.named(model), fluids, pairs), np.reshape(state.x, (-1, len(fluids))).T
    splits = stability.liquid_splits(conditions, np.ravel(state.T), np.ravel(state.P), with_traces(x))
    return ~splits.reshape(np.shape(state.T))


def liquid_splits(blend: Blend, T: Array, P: Array, x: Array) -> Array:
    """With one row of x for each fluid. A sample of the states shows whether all need the test."""
    some = evenly(len(T), _SAMPLE)
    if not stability.liquid_splits(blend._conditions, T[some], P[some], with_traces(x[:, some])).any():
        return np.zeros(len(T), bool)
    return stability.liquid_splits(blend._conditions, T, P, with_traces(x))


def with_traces(z: Array) -> Array:
    return np.maximum(z, _TRACE)


def saturated(blend: Blend, held: str, level: Array, z: Array, is_bubble: bool) -> tuple[Array, ...]:
    """T, P, x, y, and both densities if the model has any. Here the fractions have one row for each fluid."""
    kind, z = solver.Saturation(blend._conditions, solver.T if held == "T" else solver.P, is_bubble), with_traces(z)
    parts = [slice(first, first + _CHUNK) for first in range(0, max(len(level), 1), _CHUNK)]
    u = np.hstack([kind.solve(np.log(level[part]), z[:, part]) for part in parts])
    with np.errstate(all="ignore"):
        T, P, x, y, packings = kind.unpacked(u, z)
        conditions = blend._conditions
        return T, P, x, y, conditions.densities(T, x, y, packings) if isinstance(conditions, OfEquation) else packings


def equation_of(blend: Blend) -> Any:
    """Its equation of state, for the properties of one phase."""
    if not isinstance(blend._conditions, OfEquation):
        raise NotApplicable(f"The model {blend.model} gives only phase equilibrium.")
    return blend._conditions.equation


def one_phase(blend: Blend, T: Array, P: Array, z: Array) -> tuple[Array, Array]:
    """Whether each state is stable, and whether it is like a liquid."""
    return stability.one_phase(OfEquation(blend.fluids, equation_of(blend)), T, P, z)
