"""Following an isotherm or isobar from a known state, through azeotropes and folds, to its critical point."""

from collections.abc import Iterator

import numpy as np

from workbench.equilibrium.binary.newton import LIQUID, VAPOUR, P, T, X, Y, converge, gap, linearise
from workbench.equilibrium.binary.system import System
from workbench.equilibrium.logits import PURE, logit
from workbench.quantities import Array

_CRITICAL_GAP = 0.02  # from here the critical point is extrapolated: rounding errors soon swamp Newton's steps
_HIGHEST_PRESSURE = np.log(2e9)
_STRIDE = np.array([0.04, 0.5, 0.4, 0.4, 0.3, 0.5])[:, None]


@np.errstate(all="ignore")
def pure_end(system: System, component: int, held: int, value: Array) -> tuple[Array, Array]:
    """The saturated state of one pure fluid at the held ln T or ln P, and the direction into the mixture."""
    sign = 1 - 2 * component
    temperature = np.exp(value) if held == T else system.boiling_point(component, np.exp(value))
    pressure, liquid, vapour = system.saturation(component, temperature)
    end = np.full_like(value, sign * PURE)
    u = np.array([np.log(temperature), np.log(pressure), end, end, logit(liquid), np.log(vapour / (1 - vapour))])
    u[held] = value
    u[Y] += linearise(system, u, ()).residual[0]  # ln K at infinite dilution
    inward = np.zeros_like(u)
    inward[X] = -sign
    return u, inward


def _tangent(system: System, u: Array, free: tuple[int, ...], heading: Array) -> tuple[Array, Array]:
    """One full stride along the curve, onward from `heading`; and whether both phases are mechanically stable."""
    linear = linearise(system, u, free)
    tangent = linear.complete(dict(zip(free, linear.frame(free)[2], strict=True)))
    stride = _STRIDE * np.ones_like(u)
    stride[X : Y + 1] *= np.maximum(1, abs(u[X : Y + 1]))
    # Over a trace of gas in a heavy liquid, the vapour is ideal and all is linear: strides can be long.
    dilution = np.maximum(1, np.minimum(abs(u[X]), -u[VAPOUR]) / 2)
    stride[[P, VAPOUR]] *= dilution
    stride[Y] = np.maximum(stride[Y], _STRIDE[Y] * dilution)
    # No stride may more than halve the gap, so the curve is never left for the trivial solution.
    size = np.maximum((abs(tangent) / stride).max(0), 2 * gap(tangent) / gap(u))
    return tangent * np.sign((tangent * heading).sum(0)) / size, np.minimum(*linear.dP_drho) > 0


def march(
    system: System, start: Array, heading: Array, held: int, watched: int, alive: Array, pace: float = 1.0
) -> Iterator[tuple[Array, Array, Array]]:
    """Step along many curves at once, and yield (which curves moved, from, to). Clear `alive` to stop a curve.

    Steps shorten around a maximum or minimum of the `watched` variable, so that between two yielded states it is
    monotonic. A curve that reaches a critical point ends on it, with a gap of zero. Call it with NumPy's
    floating-point warnings off.
    """
    free = (P if held == T else T, X, Y)
    coldest = np.log(0.1 * min(fluid.Tc for fluid in system.fluids))
    u, length = start.copy(), np.full(start.shape[1], pace)
    tangent, _ = _tangent(system, u, free, heading)
    alive &= np.isfinite(tangent).all(0)
    for _ in range(int(300 / pace)):
        index = np.flatnonzero(alive)
        if not index.size:
            return
        here, part, stride = u[:, index], system.take(index), tangent[:, index] * length[index]
        there, _ = converge(part, here + stride, free, iterations=6)
        onward, stable = _tangent(part, there, free, stride)
        correction = there - here - stride
        on_curve = (abs(correction).max(0) < 0.4 * abs(stride).max(0)) & (gap(correction) < 0.2 * gap(here))
        overshot = (onward[watched] * stride[watched] < 0) & (abs(stride[watched]) > 1e-9)
        good = stable & on_curve & ~overshot
        length[index] = np.where(good, np.minimum(1.5 * length[index], pace), 0.3 * length[index])
        moved = index[good]
        u[:, moved], tangent[:, moved] = there[:, good], onward[:, good]
        if moved.size:
            yield moved, here[:, good], there[:, good]
        critical = good & (gap(there) < np.minimum(_CRITICAL_GAP, gap(here)))
        if (last := critical & alive[index]).any():
            end = there + onward * gap(there) / gap(onward)
            end[Y], end[VAPOUR] = end[X], end[LIQUID]
            yield index[last], there[:, last], end[:, last]
        left = (abs(there[X]) > PURE) | (there[P] > _HIGHEST_PRESSURE) | (there[T] < coldest)
        alive[index] &= ~critical & ~(good & left) & (length[index] > 1e-7)
