"""Which parameters are free, fixed, bounded or tied by a constraint."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import InputError, did_you_mean
from workbench.quantities import Array, Values
from workbench.spec import Options


@dataclass(frozen=True)
class Space:
    """All parameters = base + matrix @ the free ones."""

    names: list[str]
    free: list[str]
    base: Array
    matrix: Array
    lower: Array
    upper: Array
    tied: str | None = None

    def expand(self, theta: Array) -> Array:
        return self.base + theta @ self.matrix.T

    def values(self, theta: Array) -> dict[str, Values]:
        """The parameters by name; columns of them, for a stack of points."""
        every = self.expand(theta)
        return {name: float(every[i]) if every.ndim == 1 else every[:, i, None] for i, name in enumerate(self.names)}

    def point(self, values: Mapping[str, float]) -> Array:
        return np.clip([values[name] for name in self.free], self.lower, self.upper)

    def clip(self, theta: Array) -> Array:
        return np.clip(theta, self.lower, self.upper)

    def on_bound(self, theta: Array) -> Array:
        return (theta <= self.lower) | (theta >= self.upper)

    def fixing(self, i: int, value: float) -> "Space":
        """The space with its i-th free parameter held."""
        keep = np.arange(len(self.free)) != i
        return replace(
            self,
            free=self.free[:i] + self.free[i + 1 :],
            base=self.base + self.matrix[:, i] * value,
            matrix=self.matrix[:, keep],
            lower=self.lower[keep],
            upper=self.upper[keep],
        )


def require_known(names: list[str], options: Options) -> None:
    """Every parameter that the options name must be one of these."""
    for flag in ("fix", "start", "bounds", "vary"):
        given = getattr(options, flag)
        for name in given:
            if name not in names:
                is_slope = any(name == f"d{other}_dT" for other in names)
                hint = " It needs --temperature-dependent." if is_slope else did_you_mean(name, names)
                raise InputError(f"--{flag} {name}: no such parameter.{hint} The parameters are: {', '.join(names)}.")


def with_default_bounds(options: Options, defaults: Mapping[str, tuple[float, float]]) -> Options:
    """With these bounds wherever the user's leave an end open.

    A start of such a parameter is dropped, since it may lie outside them. Pass it among the fit's starts instead.
    """
    bounds = dict(options.bounds)
    for name, (low, high) in defaults.items():
        if name not in options.fix:
            own_low, own_high = bounds.get(name, (None, None))
            bounds[name] = (low if own_low is None else own_low, high if own_high is None else own_high)
    start = {name: value for name, value in options.start.items() if name not in defaults}
    return options.model_copy(update={"bounds": bounds, "start": start})


def make_space(names: list[str], options: Options, constraint: Array | None, held: Mapping[str, float]) -> Space:
    """The space that the options ask for, with constraint @ parameters = 0 if there is one."""
    require_known(names, options)
    limits = {
        name: (-np.inf if low is None else low, np.inf if high is None else high)
        for name, (low, high) in options.bounds.items()
    }
    for name, (low, high) in limits.items():
        if not low < high or not all(low <= given.get(name, low) <= high for given in (options.fix, options.start)):
            raise InputError(f"--bounds {name}: give two ends with LOW below HIGH, around any --start or --fix value.")
    fixed = {**held, **options.fix}
    free, tied = [name for name in names if name not in fixed], None
    if constraint is not None:
        can_be_tied = (name for name in free if name not in limits and constraint[names.index(name)])
        if not (tied := next(can_be_tied, None)):
            raise InputError(
                "--boyle needs one parameter that is neither fixed nor bounded. Free one, or raise --degree."
            )
        free.remove(tied)
    base = np.array([fixed.get(name, 0.0) for name in names])
    matrix = np.eye(len(names))[:, [names.index(name) for name in free]]
    if constraint is not None and tied:
        row = names.index(tied)
        base[row], matrix[row] = -constraint @ base / constraint[row], -constraint @ matrix / constraint[row]
    lower, upper = np.array([limits.get(name, (-np.inf, np.inf)) for name in free]).reshape(-1, 2).T
    return Space(names, free, base, matrix, lower, upper, tied)
