"""What every mixture model answers. Fits, checks, figures and tables know nothing else of one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol, Self

import numpy as np

from workbench.fluids import Fluid
from workbench.quantities import Array, Values

ParameterValues = Mapping[str, Values]


@dataclass(frozen=True)
class MixtureParameter:
    unit: str
    scale: float  # the order of the largest values that make sense; it sets searches and numerical steps
    usual: float  # a larger magnitude is suspect
    slope_of: str | None = None  # the parameter whose change with T this is
    default: float = 0.0  # which means no correction
    fitted: Literal["always", "with T", "on request"] = "always"
    starts: tuple[float, ...] = ()  # values to search from, if the objective may have several minima
    scanned: tuple[float, ...] = ()  # values to try where the default is far off, if not the usual ones for its scale
    centre: float = 0.0  # from where `scale` and `usual` count
    is_optional: bool = False  # whether the model has it only because it was named


class WithStability:
    """Gives a frozen record `stable`, which is worked out only when it is asked for."""

    ok: Any
    _stability_test: Callable[..., Array]

    @cached_property
    def stable(self) -> Any:
        """Whether the liquid is stable. It is false where a second liquid would separate from it, or `ok` is false."""
        return np.asarray(self.ok & self._stability_test(self))[()]

    def tested_by(self, test: Callable[..., Array]) -> Self:
        object.__setattr__(self, "_stability_test", test)
        return self


@dataclass(frozen=True)
class State(WithStability):
    """Equilibrium states in K, Pa and mole fractions. Where `ok` is false, what was asked for is NaN."""

    T: Any
    P: Any
    x1: Any
    y1: Any
    ok: Any


@dataclass(frozen=True)
class TwoLiquidState:
    """x₁ of the liquid that is poorer in fluid 1, and of the richer one. Where `ok` is false, there is one liquid."""

    T: Any
    P: Any
    x1_alpha: Any
    x1_beta: Any
    ok: Any


@dataclass(frozen=True)
class ThreePhaseState:
    """Two liquids and their vapour. Where `ok` is false, what was asked for is NaN."""

    T: Any
    P: Any
    x1_alpha: Any
    x1_beta: Any
    y1: Any
    ok: Any


@dataclass(frozen=True)
class Curve:
    """An isotherm or isobar: its states in order, NaN between branches, and its special points."""

    states: State
    azeotropes: State
    critical_points: State


@dataclass(frozen=True)
class StableCurve(Curve):
    """One without its unstable liquids. Its states cross each gap on one of these lines."""

    three_phases: tuple[ThreePhaseState, ...] = ()


class Coordinates(NamedTuple):
    """T, P and both mole fractions; or their derivatives."""

    T: Array
    P: Array
    x1: Array
    y1: Array


@dataclass(frozen=True)
class Solution:
    """A model's answer for each row."""

    ok: Array
    #: The solution; or where there is none, the closest point of the model's curve, which may be NaN.
    nearest: Coordinates
    #: The derivatives of the solution, by the names that were asked for.
    derivatives: Mapping[str, Coordinates]
    #: The model's own record of each row, from which it can start again. Only that model can read it.
    memory: Mapping[str, Array]

    @property
    def solved(self) -> Coordinates:
        """The solution, and NaN where there is none."""
        return Coordinates(*np.where(self.ok, self.nearest, np.nan))

    def take(self, rows: Array) -> "Solution":
        """The rows that a mask or their positions name."""
        return self._changed(lambda values: values[..., rows])

    def placed(self, mask: Array) -> "Solution":
        """These rows among more: they go where `mask` is true, and the others are unsolved."""

        def place(values: Array) -> Array:
            shape = (*values.shape[:-1], len(mask))
            wider = np.zeros(shape, bool) if values.dtype == bool else np.full(shape, np.nan)
            wider[..., mask] = values
            return wider

        return self._changed(place)

    def where(self, mask: Array, other: "Solution") -> "Solution":
        """This solution where `mask` is true, and elsewhere the other one of the same rows."""

        def both(first: Coordinates, second: Coordinates) -> Coordinates:
            return Coordinates(*np.where(mask, first, second))

        return Solution(
            np.where(mask, self.ok, other.ok),
            both(self.nearest, other.nearest),
            {name: both(one, other.derivatives[name]) for name, one in self.derivatives.items()},
            {key: np.where(mask, one, other.memory[key]) for key, one in self.memory.items()},
        )

    def _changed(self, change: Callable[[Array], Array]) -> "Solution":
        return Solution(
            change(self.ok),
            Coordinates(*map(change, self.nearest)),
            {name: Coordinates(*map(change, derivatives)) for name, derivatives in self.derivatives.items()},
            {key: change(values) for key, values in self.memory.items()},
        )


class MixtureModel(Protocol):
    """Two fluids under one model, with named parameters. It holds no values for them: every call brings its own."""

    @property
    def fluids(self) -> tuple[Fluid, Fluid]: ...

    @property
    def parameters(self) -> Mapping[str, MixtureParameter]:
        """The one that matters most comes first. With all at their defaults, the model has no correction."""

    @property
    def equation(self) -> str:
        """The model in words."""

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
        """From T and P, or from one of them and x1 or y1: the other two. x1 and y1 alone are not enough.

        The parameters' values broadcast against the rows, so a column of values solves all rows once for each.
        by: the parameters, or given quantities, by which derivatives are wanted.
        near_x1: at given T and P, it chooses between two solutions.
        start: an earlier solution of the same rows, at any values of the parameters. It saves time.
        thorough: if false, rows that would need a slow search are left unsolved.
        """

    def trace(self, values: ParameterValues, held: Literal["T", "P"], levels: Array) -> list[Curve]:
        """The whole isotherm or isobar at each level. A parameter may have one value for each."""

    def ln_liquid_fugacities(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        """ln(fᵢ/xᵢ) of the liquid, stable or not, with one row for each fluid; NaN where the model has no liquid.

        Only differences at one T and P are used, so a model may choose its own unit of fᵢ at each.
        """

    def ln_fugacity_units(self, temperature: Array, pressure: Array) -> Array:
        """ln of those units in Pa, with one row for each fluid."""

    def liquid_splits(self, values: ParameterValues, temperature: Array, pressure: Array, x1: Array) -> Array:
        """Whether each liquid would clearly split in two. It is `stability`'s test, at its quickest."""

    def saturation_pressure(self, component: int, temperature: Array) -> Array:
        """The vapour pressure of one pure fluid, 0 or 1; NaN where it has none."""


def main_parameters(model: MixtureModel) -> list[str]:
    """Those that every fit frees."""
    return [name for name, parameter in model.parameters.items() if parameter.fitted == "always"]


def uncorrected(model: MixtureModel) -> dict[str, float]:
    return {name: parameter.default for name, parameter in model.parameters.items()}


def has_several_minima(model: MixtureModel) -> bool:
    return any(parameter.starts for parameter in model.parameters.values())


def following_T(model: MixtureModel) -> list[str]:
    """The parameters that have a slope in T."""
    return list(dict.fromkeys(parameter.slope_of for parameter in model.parameters.values() if parameter.slope_of))
