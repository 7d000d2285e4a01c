"""Checks of binary rows: impossible rows, units that are off, and fluids in the wrong order.

Most of the evidence here needs no model: pure rows, and what the pure fluids' vapour pressures allow.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.equilibrium.interface import Coordinates
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.measurements import vapour_pressure_checks
from workbench.measurements.check_messages import opposite_order, pressure_unit
from workbench.measurements.vle.units_and_order_checks import against_a_cubic
from workbench.quantities import PROPERTIES, Array, Unit
from workbench.results import Notice

_SAMPLE = 40  # rows of each file
_NEARLY_IDEAL_VAPOUR = 5e5  # Pa
_EXCESS = 1.3  # times a vapour pressure: more than a real vapour and the error of y can explain
_GROSS = 3.0
_NEARLY_PURE = 0.8
_NEAR_RAOULT, _TRACE = 2.0, 0.02  # the largest γ or 1/γ of such a liquid's main fluid; and a y too small to tell it
# Gas-gas equilibrium: up to this many times the higher Tc; for fluids whose Tc differ by this factor, as those of
# helium and xenon do; and for other fluids, such as water with a hydrocarbon, above this many times the higher Pc.
_GAS_GAS, _UNLIKE, _COMPRESSED = 1.15, 3.0, 3.0


def findings(data: Dataset) -> Iterator[Notice]:
    fluids, rows = data.pair(), data.rows
    yield from _odd_compositions(rows)
    if others := [name for name in PROPERTIES if name in rows]:
        message = (
            f"The rows are taken as phase equilibrium, so their {' and '.join(others)} is not used. If they are "
            "properties of one phase, head their composition z1, not x1 or y1."
        )
        yield Notice(code="unused-columns", message=message)
    for one in data.inputs:
        yield from _in_file(
            one.name, rows[rows["file"] == one.name] if len(data.inputs) > 1 else rows, fluids, data.units["P"]
        )


def _odd_compositions(rows: pd.DataFrame) -> Iterator[Notice]:
    x1, y1 = column_of(rows, "x1"), column_of(rows, "y1")
    if (odd := is_pure(x1) & (abs(y1 - x1) > 0.005)).any():
        yield Notice(code="implausible", message=f"{places(rows[odd])}: the liquid is pure, but its vapour is not.")
    if (odd := (y1 == 0) & (x1 > 0)).any():
        message = f"{places(rows[odd])}: y1 is 0. If it was not measured, empty the cell."
        yield Notice(code="implausible", message=message)


def _in_file(file: str, rows: pd.DataFrame, fluids: Sequence[Fluid], unit: Unit) -> Iterator[Notice]:
    T, P, x1, y1 = (column_of(rows, name) for name in Coordinates._fields)
    impossible = (_hottest(fluids, P) < T) | (0.25 * min(fluid.Tc for fluid in fluids) > T)
    if impossible.any():
        names = " + ".join(fluid.name for fluid in fluids)
        problem = f"{names} cannot boil at {T[impossible][0]:g} K. Check T, its unit and the fluids."
        if np.isnan(y1).all():
            problem += " If the rows are properties of one phase, head their composition z1."
        is_grave = impossible.mean() > 0.5
        yield Notice(
            code="temperature-unit" if is_grave else "implausible", message=f"{places(rows[impossible])}: {problem}"
        )
    in_order = np.lexsort((P, x1, T))
    usable = in_order[~impossible[in_order]]
    chosen = usable[evenly(len(usable), _SAMPLE)]
    sample = Coordinates(T[chosen], P[chosen], x1[chosen], y1[chosen])
    boiling = np.array([known_vapour_pressure(fluid, sample.T) for fluid in fluids])
    ratio = _impossible_ratio(sample, boiling)
    with_liquid = Coordinates(*np.array(sample)[:, np.isfinite(sample.x1)])

    # Each of these would explain what the later ones find, so only the first finding is told.
    if found := against_a_cubic(file, fluids, with_liquid, unit, ratio is not None, _obeys_raoult(sample, boiling)):
        yield found
    elif ratio is not None:
        yield pressure_unit(file, ratio, "the pure fluids' vapour pressures allow", is_sure=True)
    elif (excess := _excess(sample, boiling)).any() and not _excess(sample, boiling[::-1]).any():
        yield opposite_order(file, fluids, "the pure fluids' vapour pressures allow only", is_sure=False)
    elif found_in_ends := list(_pure_rows(file, rows, fluids, unit)):
        yield from found_in_ends
    elif excess.any():
        problem = "a fluid's share of P is above its own vapour pressure, which cannot be"
        message = (
            f"{places(rows.iloc[np.sort(chosen[excess])])}: {problem}. Check these rows, their units and the fluids."
        )
        yield Notice(code="implausible", message=message)


def _hottest(fluids: Sequence[Fluid], P: Array) -> Array:
    """Two phases can outlast both critical temperatures, but only if the fluids are very unlike or P is very high."""
    colder, hotter = sorted(fluid.Tc for fluid in fluids)
    least_P = max(fluid.Pc for fluid in fluids) * (1 if hotter > _UNLIKE * colder else _COMPRESSED)
    return hotter * np.where(least_P < P, _GAS_GAS, 1)


@np.errstate(all="ignore")
def _obeys_raoult(sample: Coordinates, boiling: Array) -> bool:
    """Whether the main fluid of each nearly pure liquid has about its share of its vapour pressure, as it must."""
    x, y = np.array([sample.x1, 1 - sample.x1]), np.array([sample.y1, 1 - sample.y1])
    gamma = (y * sample.P / (x * boiling))[(x >= _NEARLY_PURE) & (y > _TRACE)]
    gamma = gamma[np.isfinite(gamma)]
    return gamma.size > 0 and bool((abs(np.log(gamma)) < np.log(_NEAR_RAOULT)).all())


def _impossible_ratio(sample: Coordinates, boiling: Array) -> float | None:
    """The factor by which most pressures lie outside what any mixture of these fluids can have, if they do.

    No bubble pressure is far above the sum of the pure ones, and that of a nearly pure liquid is not far below both.
    """
    if _is_mostly(_GROSS * boiling.sum(0) < sample.P):
        return float(np.nanmedian(sample.P / boiling.max(0)))
    own = np.where(sample.x1 > 0.5, *boiling)  # of the fluid that most of the liquid is
    is_nearly_pure = (abs(sample.x1 - 0.5) > _NEARLY_PURE - 0.5) & np.isfinite(own)
    is_far_below = np.fmin(*boiling) / _GROSS > sample.P
    if is_nearly_pure.sum() >= 2 and _is_mostly(is_far_below[is_nearly_pure]) and _is_mostly(is_far_below):
        return float(np.median((sample.P / own)[is_nearly_pure]))
    return None


def _is_mostly(mask: Array) -> bool:
    return bool(mask.size and mask.mean() > 0.5)


def _excess(sample: Coordinates, boiling: Array) -> Array:
    """Whether a partial pressure exceeds the pure fluid's. That fluid would then condense as a liquid of its own."""
    margin = 0.01  # in y, which is often no better than this
    partial = sample.P * np.array([sample.y1 - margin, 1 - sample.y1 - margin])
    return (partial > _EXCESS * boiling).any(0) & (sample.P < _NEARLY_IDEAL_VAPOUR)


def _pure_rows(file: str, rows: pd.DataFrame, fluids: Sequence[Fluid], unit: Unit) -> Iterator[Notice]:
    for fluid, end in zip(fluids, (1, 0), strict=True):
        if (is_own := rows["x1"].to_numpy() == end).any():
            own = rows[is_own]
            for notice in vapour_pressure_checks.against_known(file, own, own["P"].to_numpy(), fluid, unit):
                # One mistyped pure row must not cost the file.
                yield notice if notice.code != "pressure-unit" else Notice(code="implausible", message=notice.message)
