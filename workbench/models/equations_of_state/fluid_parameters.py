"""An equation of state's parameters of one fluid, which are fitted to several of its properties at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of
from workbench.models.correlations.correlation import Correlation, PropertyFunction
from workbench.phases import is_saturated
from workbench.quantities import QUANTITIES, Array, Unit, Values

#: What such a fit takes. The first that the rows have is the result's `property`.
PROPERTIES = ("vapour_pressure", "density", "sound_speed", "latent_heat")
_STEP = 1e-5  # of a parameter, for a central difference


class Anchors(NamedTuple):
    """What starting values are found from: vapour pressures, and the molar density of a liquid if one is known."""

    T: Array
    P: Array
    liquid_density: float | None


#: (property, phase, states, values) → the property per mole, and its derivative by each parameter; or None.
Shortcut = Callable[[str, str | None, Mapping[str, Array], Mapping[str, Values]], tuple[Array, Array] | None]


@dataclass(frozen=True)
class FluidParameters:
    units: Mapping[str, str]  # by name
    #: Their values → the attributes of a `Fluid` that hold them.
    as_attributes: Callable[[Mapping[str, float]], dict[str, Any]]
    #: Families of starting values. Each may lead to a minimum of its own, so the nearest of each is tried.
    starts: Callable[[Fluid, Anchors], list[list[dict[str, float]]]]
    are_positive: bool = False  # if not, they are of the order of 1
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of those that may run off
    shortcut: Shortcut | None = None  # for a library that has derivatives of its own
    critical_point: Callable[[Fluid], tuple[float, float]] | None = None  # Tc and Pc, if they are not the fluid's own

    def put_into(self, fluid: Fluid, values: Mapping[str, float]) -> Fluid:
        return replace(fluid, **self.as_attributes(values))

    def step(self, value: Values) -> Values:
        return _STEP * np.maximum(np.abs(value), 0 if self.are_positive else 1)

    @np.errstate(all="ignore")
    def gradient(self, of_fluid: Callable[[Fluid], Any], fluid: Fluid, values: Mapping[str, float]) -> list[Array]:
        """The derivatives of anything by each parameter. One that is on its limit has none."""

        def at(name: str, value: float) -> Array:
            try:
                stepped = self.put_into(fluid, {**values, name: value})
            except InputError:
                stepped = self.put_into(fluid, values)
            return np.asarray(of_fluid(stepped))

        steps = {name: float(self.step(value)) for name, value in values.items()}
        changes = [at(name, values[name] + step) - at(name, values[name] - step) for name, step in steps.items()]
        return [change / (2 * step or 1) for change, step in zip(changes, steps.values(), strict=True)]


@dataclass(frozen=True)
class _OfEquation(Correlation):
    """Its function takes no complex numbers, so it has its derivatives from a library, or by differences."""

    step: Callable[[Values], Values] = np.abs
    with_slopes: Callable[[Mapping[str, Array], Mapping[str, Values]], tuple[Array, Array] | None] | None = None
    _last: dict[bytes, tuple[Array, Array] | None] = field(default_factory=dict, init=False)

    def _quickly(self, state: Mapping[str, Array], values: Mapping[str, Values]) -> tuple[Array, Array] | None:
        """The last answer is kept, since the value and each derivative are asked for in turn."""
        if self.with_slopes is None:
            return None
        key = b"".join(np.asarray(one).tobytes() for one in (*state.values(), *values.values()))
        if key not in self._last:
            self._last.clear()
            self._last[key] = self.with_slopes(state, values)
        return self._last[key]

    def __call__(self, state: Mapping[str, Array], values: Mapping[str, Any]) -> Array:
        found = self._quickly(state, values)
        return super().__call__(state, values) if found is None else found[0]

    @np.errstate(all="ignore")
    def by_parameter(self, state: Mapping[str, Array], values: Mapping[str, Values], name: str) -> Array:
        if (found := self._quickly(state, values)) is not None:
            return found[1][..., list(self.parameters).index(name)]
        step, plainly = self.step(values[name]), super().__call__
        above, below = (plainly(state, {**values, name: values[name] + change}) for change in (step, -step))
        return np.nan_to_num((above - below) / (2 * step), posinf=0, neginf=0)


def as_correlation(
    parameters: FluidParameters,
    in_phase: Callable[[str], Mapping[str, PropertyFunction]],
    fluid: Fluid,
    name: str,
    phase: str | None,
    unit: Unit,
) -> Correlation:
    """One property in one phase, against the parameters. `in_phase` is the model's."""
    functions = in_phase(phase)  # type: ignore[arg-type]
    to_unit = constant_of(fluid, "M") ** QUANTITIES[name].mass_power if unit.per_mass else 1.0

    def for_one_set(values: Mapping[str, float], T: Array, P: Array | None) -> Array:
        try:
            own = parameters.put_into(fluid, values)
        except InputError:  # a step of the optimiser has left their range
            return np.full(T.shape, np.nan)
        if P is None:
            P = functions["vapour_pressure"](own, T, 0 * T) if is_saturated(phase) else 0 * T
        return to_unit * np.where(np.isnan(P), np.nan, functions[name](own, T, P))

    def function(T: Array, P: Array | None = None, **values: Values) -> Array:
        """A parameter may be a column of values."""
        columns = np.array(np.broadcast_arrays(*values.values()))
        sets = columns.reshape(len(values), -1).T.tolist()
        found = [for_one_set(dict(zip(values, one, strict=True)), T, P) for one in sets]
        return np.reshape(found, (*columns.shape[1:-1], len(T)))

    def with_slopes(state: Mapping[str, Array], values: Mapping[str, Values]) -> tuple[Array, Array] | None:
        found = parameters.shortcut(name, phase, state, values) if parameters.shortcut else None
        return found and (to_unit * found[0], to_unit * found[1])

    inputs = {"T": Unit("K")}
    if QUANTITIES[name].needs_pressure and not is_saturated(phase):
        inputs["P"] = Unit("Pa")
    return _OfEquation(
        function, None, "", unit, parameters.units, inputs, step=parameters.step, with_slopes=with_slopes
    )
