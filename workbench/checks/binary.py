"""Checks of binary rows: impossible rows, units that are off, and fluids in the wrong order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench import models
from workbench.checks.wording import pressure_unit
from workbench.datasets.dataset import BinaryData, column_of, evenly, is_pure, places
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates
from workbench.fluids import Fluid, wilson_slope
from workbench.quantities import PROPERTIES
from workbench.results import Notice

_WATER = "7732-18-5"
_SAMPLE = 40  # rows of each file
_UNIT_RATIOS = np.array([10, 100, 1e3, 1e4, 1e5, 1e6, 6.895, 7.501, 14.50, 51.71, 133.3, 145.0, 750.1, 6895, 7501])
_BELIEVABLE_K12 = -0.3, 0.4
_CLOSE = 0.02  # a misfit this small leaves no room for a wrong unit or order


def findings(data: BinaryData) -> Iterator[Notice]:
    fluids, rows = data.pair(), data.rows
    yield from _odd_compositions(rows)
    if others := [name for name in PROPERTIES if name in rows]:
        message = f"A mixture's {others[0]} is not supported. The rows are taken as bubble points."
        yield Notice(code="unused-columns", message=message)
    for one in data.inputs:
        yield from _in_file(one.name, rows[rows["file"] == one.name] if len(data.inputs) > 1 else rows, fluids)


def _odd_compositions(rows: pd.DataFrame) -> Iterator[Notice]:
    x1, y1 = column_of(rows, "x1"), column_of(rows, "y1")
    if (odd := is_pure(x1) & (abs(y1 - x1) > 0.005)).any():
        yield Notice(code="implausible", message=f"{places(rows[odd])}: the liquid is pure, but its vapour is not.")
    if (odd := (y1 == 0) & (x1 > 0)).any():
        message = f"{places(rows[odd])}: y1 is 0. If it was not measured, empty the cell."
        yield Notice(code="implausible", message=message)


def _in_file(file: str, rows: pd.DataFrame, fluids: Sequence[Fluid]) -> Iterator[Notice]:
    T, P, x1, y1 = (column_of(rows, name) for name in Coordinates._fields)
    impossible = (max(fluid.Tc for fluid in fluids) < T) | (0.25 * min(fluid.Tc for fluid in fluids) > T)
    if impossible.any():
        names = " + ".join(fluid.name for fluid in fluids)
        problem = f"{names} cannot boil at {T[impossible][0]:g} K. Check T, its unit and the fluids."
        is_grave = impossible.mean() > 0.5
        yield Notice(
            code="temperature-unit" if is_grave else "implausible", message=f"{places(rows[impossible])}: {problem}"
        )
    in_order = np.lexsort((P, x1, T))
    usable = in_order[~impossible[in_order]]
    if len(usable) >= 2:
        chosen = usable[evenly(len(usable), _SAMPLE)]
        yield from _against_a_cubic(file, fluids, Coordinates(T[chosen], P[chosen], x1[chosen], y1[chosen]))


class _Misfit(NamedTuple):
    size: float  # how far SRK stays from the rows with any believable k12, in ln P and y: the 60th percentile
    offset: float  # ln(P/P_SRK) at k12 = 0: the median


def _misfit(fluids: Sequence[Fluid], sample: Coordinates) -> _Misfit:
    """A few Gauss-Newton steps in k12, from 0."""
    srk, (lowest, highest) = mixture_model(models.named("srk"), fluids), _BELIEVABLE_K12
    k12, best, offset, solution = 0.0, np.inf, np.nan, None
    for attempt in range(4):
        solution = srk.solve({"k12": k12}, {"T": sample.T, "x1": sample.x1}, by=["k12"], start=solution)
        ok, found = solution.ok, solution.solved
        if not ok.any():
            break
        miss, slope = np.log(sample.P / found.P), solution.derivatives["k12"].P / found.P
        if attempt == 0:
            offset = float(np.median(miss[ok]))
        step = np.clip(miss[ok] @ slope[ok] / (slope[ok] @ slope[ok] + 1e-9), lowest - k12, highest - k12)
        if abs(step) < 0.05:  # a short step need not be solved again
            miss -= slope * step
        size = np.hypot(miss, np.nan_to_num(sample.y1 - found.y1))
        best = min(best, np.sort(np.where(ok, size, 10))[int(0.6 * len(ok))])
        if best < _CLOSE or abs(step) < 0.005:
            break
        k12 += float(np.clip(step, -0.15, 0.15))
    return _Misfit(best, offset)


def _against_a_cubic(file: str, fluids: Sequence[Fluid], sample: Coordinates) -> Iterator[Notice]:
    """Why SRK misses the rows, if it does. Where SRK's own error could be the reason, it is only a warning."""
    given, offset = _misfit(fluids, sample)
    if given < _CLOSE:
        return
    first, second = (fluid.name for fluid in fluids)
    swapped = _misfit(fluids[::-1], sample).size if len(sample.T) > 2 else np.inf
    if swapped < min(given / 3, 0.15):
        wilson = [np.log(one.Pc) + wilson_slope(one) * (1 - one.Tc / sample.T.mean()) for one in fluids]
        is_sure = abs(wilson[0] - wilson[1]) > 0.55 or swapped < min(given / 5, 0.012)
        yield Notice(
            code="fluids-swapped" if is_sure else "implausible",
            message=f"{file}: the data fit the opposite order of fluids{'' if is_sure else ' better'}. If x1 is the "
            f'fraction of {second}, not of {first}, give --fluids "{second},{first}", or correct the file.',
        )
    elif given > 0.1 and abs(offset) > 1:
        ratios = _UNIT_RATIOS ** np.sign(offset)
        ratios = ratios[np.argsort(abs(np.log(ratios) - offset))[:3]]
        misfits = [_misfit(fluids, sample._replace(P=sample.P / ratio)).size for ratio in ratios]
        notice = pressure_unit(
            file, ratios[np.argmin(misfits)] if min(misfits) < 0.1 else np.exp(offset), f"{first} + {second} allow"
        )
        # A gas in water can be off by any factor, which only an outsize k12 makes up for.
        is_sure = min(misfits) < given / 3 and _WATER not in (fluid.cas for fluid in fluids)
        yield notice if is_sure else Notice(code="implausible", message=notice.message)
