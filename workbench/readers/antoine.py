"""Antoine's constants as a user types them into a table of constants: log P = A − B/(T + C), in any units."""

import math
from collections.abc import Mapping

import numpy as np

from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.fluids.equations import VapourPressure
from workbench.fluids.vapour_pressures import best_curve
from workbench.quantities import Unit
from workbench.readers import numbers
from workbench.readers.grid import Cell
from workbench.readers.units import parse_unit

_NEEDED = ("antoine_A", "antoine_B", "antoine_C", "antoine_log", "antoine_P", "antoine_T")
COLUMNS = (*_NEEDED, "antoine_T_min", "antoine_T_max")
_BASES = {"log10": 10.0, "lg": 10.0, "10": 10.0, "10.0": 10.0, "ln": math.e, "e": math.e}
_USUAL_RANGE = (1e3, 2e5)  # Pa: where Antoine's constants are commonly fitted
#: The factor by which they may miss a handbook's vapour pressure, or an estimate, before we blame their units.
_OF_HANDBOOK, _OF_ESTIMATE = 2.0, 4.0
_CURE = "Check the logarithm, the units and the sign of C."
_FORM = (
    "For log P = A - B/(T + C), give antoine_A, antoine_B and antoine_C; antoine_log as log10 or ln; and the units "
    "as antoine_P and antoine_T, such as mmHg and degC."
)


def typed_curve(cells: Mapping[str, Cell], mark: str, file: str, place: str) -> VapourPressure:
    """From the filled cells of one row, by column. No unit and no logarithm is ever assumed."""
    if missing := [column for column in _NEEDED if column not in cells]:
        raise InputError(f"{place} lacks {', '.join(missing)}. {_FORM}")
    base = _BASES.get(str(cells["antoine_log"]).strip().casefold())
    if base is None:
        raise InputError(f"{place}: antoine_log is {cells['antoine_log']!r}. Give log10 or ln.")
    P_unit, T_unit = _unit(cells, "P", place), _unit(cells, "T", place)
    if P_unit.offset:
        raise InputError(f"{place}: antoine_P is a gauge pressure, and Antoine's equation has an absolute one. {_FORM}")

    def number(column: str) -> float:
        return numbers.read_one(cells[column], mark, f"{place}, column {column}")

    if not number("antoine_B") > 0:
        raise InputError(f"{place}: antoine_B must be positive. If your source has A + B/(T + C), change its sign.")
    A = number("antoine_A") * math.log10(base) + math.log10(P_unit.scale)
    B = number("antoine_B") * math.log10(base) * T_unit.scale
    C = number("antoine_C") * T_unit.scale - T_unit.offset

    T_min, T_max = (
        T_unit.to_si(number(column)) if column in cells else B / (A - math.log10(P) or math.nan) - C
        for column, P in zip(("antoine_T_min", "antoine_T_max"), _USUAL_RANGE, strict=True)
    )
    if not max(0, -C) < T_min < T_max:
        raise InputError(f"{place}: these Antoine constants give no range of T. {_CURE}")
    return VapourPressure("antoine", (A, B, C), T_min, T_max, f"the Antoine constants in {file}", origin="user")


def _unit(cells: Mapping[str, Cell], quantity: str, place: str) -> Unit:
    text = str(cells[f"antoine_{quantity}"])
    if unit := parse_unit(text, quantity):
        return unit
    raise InputError(f"{place}: antoine_{quantity} is {text!r}, which is no unit of {quantity}. {_FORM}")


@np.errstate(all="ignore")
def require_plausible(curve: VapourPressure, fluid: Fluid, place: str) -> None:
    """Books differ in the logarithm, the units and the sign of C, and each slip is a large factor."""
    if not fluid.has_critical_constants:
        return
    T = np.linspace(curve.T_min, curve.T_max, 9)
    other = best_curve(fluid, T)
    ln_ratios = (curve.ln_P(T) - other.ln_P(T))[np.isfinite(other(T))]
    if not ln_ratios.size:
        problem = f"hold at {curve.T_min:.0f} to {curve.T_max:.0f} K, where {fluid.name} is not known as a liquid"
    elif abs(np.median(ln_ratios)) > math.log(_OF_ESTIMATE if other.origin == "estimate" else _OF_HANDBOOK):
        problem = (
            f"give {np.exp(np.median(ln_ratios)):.3g} times the vapour pressure of {fluid.name} from {other.source}"
        )
    else:
        return
    raise InputError(f"{place}: the Antoine constants {problem}. {_CURE}")
