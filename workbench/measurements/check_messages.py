"""Messages of wrong units and swapped fluids, which the checks of several measurements share."""

from collections.abc import Sequence

from workbench.flags import quoted
from workbench.fluids import Fluid, join_names
from workbench.quantities import ATM, Unit
from workbench.results import Notice


def times(ratio: float) -> str:
    size = max(ratio, 1 / ratio)
    shown = f"{size:.1f}" if size < 9.5 else f"{size:,.0f}"
    return f"about {shown} times" if ratio > 1 else f"about 1/{shown} of"


def pressure_unit(file: str, ratio: float, what: str, is_sure: bool) -> Notice:
    """A refusal if it is sure, and else a warning."""
    message = f"{file}: the pressures are {times(ratio)} what {what}. Check their unit, and any --constants."
    return Notice(code="pressure-unit", message=message) if is_sure else Notice(code="implausible", message=message)


def gauge_pressures(file: str, unit: Unit, is_low: bool) -> Notice:
    """For pressures that are one atmosphere low; or high, having been read as gauge pressures."""
    amount = f"{ATM / unit.scale:.3g} {unit.symbol}"
    if is_low:
        finding = f"gauge pressures: each is about {amount} low. If so, add a g to their unit, as in psig or barg"
    else:
        finding = f"absolute pressures, not gauge ones: each is about {amount} high. If so, correct their unit"
    return Notice(code="unit-suspect", message=f"{file}: these look like {finding}.")


def opposite_order(file: str, fluids: Sequence[Fluid], evidence: str, is_sure: bool) -> Notice:
    first, second = (fluid.name for fluid in fluids)
    message = (
        f"{file}: {evidence} the opposite order of fluids. If x1 is the fraction of {second}, not of {first}, "
        f"give --fluids {quoted(join_names([second, first]))}, or correct the file."
    )
    return Notice(code="fluids-swapped", message=message) if is_sure else Notice(code="implausible", message=message)
