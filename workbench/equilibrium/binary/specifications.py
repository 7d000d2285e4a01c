"""The five ways to specify an equilibrium, and which answers are accepted."""

from dataclasses import dataclass

from workbench.equilibrium.binary.newton import LIQUID, VAPOUR, Linear, P, T, X, Y, gap
from workbench.equilibrium.binary.system import System
from workbench.equilibrium.logits import fraction
from workbench.quantities import Array

_SMALLEST_GAP = 1e-3  # phases closer than this count as identical


@dataclass(frozen=True)
class Specification:
    """Which two variables are given. The first is held along a curve, and the second is looked for on it."""

    held: int
    target: int

    @property
    def free(self) -> tuple[int, ...]:
        return tuple(variable for variable in (T, P, X, Y) if variable not in (self.held, self.target))


BUBBLE_P, DEW_P, DEW_T, FLASH = Specification(T, X), Specification(T, Y), Specification(P, Y), Specification(T, P)


def is_equilibrium(spec: Specification, u: Array, linear: Linear) -> Array:
    """Distinct, locally stable phases. A liquid of given composition may be one that would split: fits warn of that."""
    liquid = (linear.dlnf_dx[0] > 0) | (spec.target == X)
    return (gap(u) > _SMALLEST_GAP) & (linear.dP_drho > 0).all(0) & (linear.dlnf_dx[1] > 0) & liquid


def is_beyond_doubt(system: System, spec: Specification, start: Array, u: Array, linear: Linear) -> Array:
    """Whether a direct solution is the wanted one, and not a swapped, retrograde or liquid-liquid one."""
    thin = fraction(u[VAPOUR]) < system.critical_packing
    sure = is_equilibrium(spec, u, linear) & (u[LIQUID] > u[VAPOUR]) & (thin | (abs(u - start).max(0) < 0.3))
    if spec == FLASH:  # across an azeotrope from the start, there may be a nearer solution
        sure &= (u[Y] - u[X]) * (start[Y] - start[X]) > 0
    else:  # normally, expanding or heating favours the vapour
        unknown, incipient = spec.free
        column = linear.columns[unknown]
        favours_vapour = column[1] + fraction(u[incipient]) * column[0]
        sure &= favours_vapour < 0 if unknown == P else favours_vapour > 0
    phases = linear.phases
    return sure & system.is_genuine(phases.temperature, phases.x1, phases.x2, u[LIQUID:])
