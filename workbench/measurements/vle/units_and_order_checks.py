"""Whether SRK would fit binary rows much better in another unit, or with the fluids in the opposite order.

SRK is poor for many mixtures, so a misfit alone proves nothing. A refusal needs a good fit after the correction, to
rows so varied that it cannot be chance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench import models
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates
from workbench.fluids import Fluid, wilson_slope
from workbench.measurements.check_messages import gauge_pressures, opposite_order, pressure_unit
from workbench.quantities import ATM, Array, Unit
from workbench.results import Notice

_WATER = "7732-18-5"
_BELIEVABLE_K12 = np.arange(-0.28, 0.41, 0.07)
_LINEAR = 0.05  # in k12: over this, ln P is a straight line
#: Between the units that people mix up: powers of ten, and those of psi, mmHg, bar and kPa to each other.
_UNIT_RATIOS = np.array([10, 100, 1e3, 1e4, 1e5, 1e6, 6.895, 7.501, 14.50, 51.71, 133.3, 145.0, 750.1, 6895, 7501])
# Misfits, in ln P and y together:
_EXCELLENT, _CLOSE, _FAIR, _ROUGH = 0.012, 0.02, 0.1, 0.15
_UNSOLVED = 10.0
_BETTER = 3  # times, for a correction to count
_LEAST_GAUGE = 2000.0  # Pa: any lower pressure would pass for the gauge pressure of an isobar at 1 atm
_WIDE_SPAN = 0.25  # in x1
_DISTINCT_VOLATILITY = 0.55  # in ln P: fluids that boil more alike can be confused by the model's own error


class _Calculated(NamedTuple):
    """SRK's bubble points, with one row of each array for each k12."""

    ln_P: Array
    by_k12: Array  # the derivative of ln P
    y1: Array

    def misfit(self, P: Array, y1: Array) -> float:
        """How near the best k12 comes to the rows: the 60th percentile, so that a few wild rows do not count."""
        miss, slope = np.log(P) - self.ln_P, np.nan_to_num(self.by_k12)
        step = (np.nan_to_num(miss) * slope).sum(1) / ((slope * slope).sum(1) + 1e-9)
        miss = miss - slope * np.clip(step, -_LINEAR, _LINEAR)[:, None]
        size = np.nan_to_num(np.hypot(miss, np.nan_to_num(y1 - self.y1)), nan=_UNSOLVED)
        return float(np.sort(size)[:, int(0.6 * len(P))].min())


def _calculate(fluids: Sequence[Fluid], sample: Coordinates, k12: Array) -> _Calculated:
    srk, given = mixture_model(models.named("srk"), fluids), {"T": sample.T, "x1": sample.x1}
    solution = srk.solve({"k12": k12[:, None]}, given, by=["k12"], thorough=False)
    found = solution.solved
    return _Calculated(np.log(found.P), solution.derivatives["k12"].P / found.P, found.y1)


def against_a_cubic(
    file: str, fluids: Sequence[Fluid], sample: Coordinates, unit: Unit, is_wrong: bool, is_right: bool
) -> Notice | None:
    """With `is_wrong`, only the factor of the unit is sought. With `is_right`, the rows bear that unit out."""
    if len(sample.P) < 2 or _calculate(fluids, sample, np.zeros(1)).misfit(sample.P, sample.y1) < _CLOSE:
        return None
    calculated = _calculate(fluids, sample, _BELIEVABLE_K12)
    as_given = calculated.misfit(sample.P, sample.y1)
    if as_given < _CLOSE:
        return None
    return (
        _gauge(file, sample, calculated, as_given, unit)
        or _order(file, fluids, sample, as_given)
        or (None if is_right else _unit(file, fluids, sample, calculated, as_given, is_wrong))
    )


def _is_varied(sample: Coordinates) -> bool:
    """Whether the rows tell more than one number, which any factor in P or any order could match by chance."""
    return bool(np.ptp(sample.x1) > _WIDE_SPAN or (abs(sample.y1 - 0.5) < 0.48).any())


def _gauge(file: str, sample: Coordinates, calculated: _Calculated, as_given: float, unit: Unit) -> Notice | None:
    if unit.offset or np.median(sample.P) < _LEAST_GAUGE or not _is_varied(sample):
        return None
    is_better = calculated.misfit(sample.P + ATM, sample.y1) < min(as_given / _BETTER, _CLOSE)
    return gauge_pressures(file, unit, is_low=True) if is_better else None


def _order(file: str, fluids: Sequence[Fluid], sample: Coordinates, as_given: float) -> Notice | None:
    if len(sample.P) < 3:
        return None
    swapped = _calculate(fluids[::-1], sample, _BELIEVABLE_K12).misfit(sample.P, sample.y1)
    if swapped >= min(as_given / _BETTER, _ROUGH):
        return None
    first, second = (np.log(one.Pc) + wilson_slope(one) * (1 - one.Tc / sample.T.mean()) for one in fluids)
    is_distinct = abs(first - second) > _DISTINCT_VOLATILITY or swapped < min(as_given / 5, _EXCELLENT)
    is_sure = is_distinct and _is_varied(sample)
    return opposite_order(file, fluids, "the data fit" if is_sure else "the data may better fit", is_sure)


def _unit(
    file: str, fluids: Sequence[Fluid], sample: Coordinates, calculated: _Calculated, as_given: float, is_wrong: bool
) -> Notice | None:
    ln_ratios = np.log(sample.P) - calculated.ln_P[abs(_BELIEVABLE_K12).argmin()]
    if as_given < _FAIR or np.isnan(ln_ratios).all() or abs(offset := float(np.nanmedian(ln_ratios))) < 1:
        return None
    ratios = _UNIT_RATIOS ** np.sign(offset)
    ratios = ratios[np.argsort(abs(np.log(ratios) - offset))[:3]]
    misfits = [calculated.misfit(sample.P / ratio, sample.y1) for ratio in ratios]
    fits_then = min(misfits) < min(as_given / _BETTER, _FAIR)
    # A gas in water can be off by any factor, which only an outsize k12 makes up for.
    has_water = _WATER in (fluid.cas for fluid in fluids)
    is_sure = is_wrong or (fits_then and _is_varied(sample) and not has_water)
    ratio = ratios[np.argmin(misfits)] if fits_then else np.exp(offset)
    names = " + ".join(fluid.name for fluid in fluids)
    return pressure_unit(file, ratio, f"{names} allow" if is_sure else f"a cubic equation gives for {names}", is_sure)
