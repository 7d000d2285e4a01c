"""Checks of a pure fluid's vapour pressures: against each other, and each against the known curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.rows import places
from workbench.fluids import Fluid, wilson_slope
from workbench.fluids.vapour_pressures import known_vapour_pressure, nearest_known
from workbench.measurements.check_messages import gauge_pressures, pressure_unit
from workbench.models.equations_of_state.cubic import SRK
from workbench.quantities import ATM, Array, Unit
from workbench.results import Notice

_RISING = 0.7  # the rank correlation with T below which P is no vapour pressure
_NEAR_T, _FAR_T = 1.0, 5.0  # K: within the first any fall may be scatter, and beyond the second none can
_FALL = 0.03  # in ln P, between those
_WRONG_UNIT = np.log(4)  # no error of measurement is this large
_WELL_KNOWN = 100.0  # Pa: below this, handbooks and estimates may be off by a factor
_FAR_TOO_COLD = np.log(1e5)  # the error of a rough estimate, however low the pressure


def course(file: str, rows: pd.DataFrame) -> Iterator[Notice]:
    """A vapour pressure rises with T, whatever the fluid."""
    rows = rows.sort_values("T")
    T, P = rows["T"].to_numpy(), rows["vapour_pressure"].to_numpy()
    warming, change = np.diff(T), np.diff(np.log(P))
    falls = ((warming > _NEAR_T) & (change < -_FALL)) | ((warming > _FAR_T) & (change < 0))
    if np.ptp(T) < _NEAR_T:  # repeats at one temperature
        return
    if len(np.unique(T)) > 3:
        ranks = rows[["T", "vapour_pressure"]].rank()
        does_not_rise = np.ptp(P) == 0 or ranks.corr().iloc[0, 1] < _RISING
    else:
        does_not_rise = falls.all()
    if does_not_rise:
        message = f"{file}: with no other property, P is read as a vapour pressure, but it does not rise with T."
        yield Notice(code="not-vapour-pressure", message=f"{message} Name the property's column with --column.")
    elif falls.any():
        either_end = np.r_[falls, False] | np.r_[False, falls]
        message = f"{places(rows[either_end])}: the vapour pressure falls as T rises. Check these rows."
        yield Notice(code="implausible", message=message)


def tolerance(P: Array) -> Array:
    """In ln P: by how much a sound measurement and a sound handbook may differ. It grows below 10 kPa."""
    return np.where(P < _WELL_KNOWN, _WRONG_UNIT, 0.05 * np.maximum(1, np.log10(1e5 / P)))


def against_known(file: str, rows: pd.DataFrame, P: Array, fluid: Fluid, unit: Unit) -> Iterator[Notice]:
    """Rows of one fluid against its known vapour pressure: a gauge, a wrong unit, or single rows that are off."""
    known = nearest_known(fluid, rows["T"].to_numpy(), P)
    usable = np.isfinite(known)
    rows, P, known = rows[usable], P[usable], known[usable]
    miss = np.log(P / known)
    is_off = abs(miss) > tolerance(known)
    if not is_off.any():
        return
    if shifted := of_gauge(file, P, known, unit):
        yield shifted
    elif abs(typical := float(np.median(miss))) > _WRONG_UNIT:
        is_sure = bool(np.median(known) > _WELL_KNOWN or abs(typical) > 3 * _WRONG_UNIT)
        yield pressure_unit(file, _rounded(np.exp(typical)), f"{fluid.name} has as its vapour pressure", is_sure)
    else:
        worst = miss[abs(miss).argmax()]
        message = (
            f"{places(rows[is_off])}: up to {100 * np.expm1(worst):+.0f} % off the known vapour pressure of "
            f"{fluid.name}. Check these rows, their units and the fluid."
        )
        yield Notice(code="implausible", message=message)


def against_estimate(file: str, rows: pd.DataFrame, fluid: Fluid) -> Iterator[Notice]:
    """For rows with no known curve. A cubic may be far off, so only a power of ten is sure to be the unit."""
    T, P = rows["T"].to_numpy(), rows["vapour_pressure"].to_numpy()
    if (hot := 1.02 * fluid.Tc < T).any():
        problem = f"{fluid.name} has no vapour pressure above its critical {fluid.Tc:g} K"
        yield Notice(code="implausible", message=f"{places(rows[hot])}: {problem}. Check T, its unit and the fluid.")
    if np.isfinite(known_vapour_pressure(fluid, T)).any():
        return
    ln_rough = np.log(fluid.Pc) + wilson_slope(fluid) * (1 - fluid.Tc / T)
    estimate = SRK.saturation(fluid, T)[0]
    if np.median(np.log(P) - ln_rough) > _FAR_TOO_COLD and np.median(ln_rough) < 0:
        problem = f"{fluid.name} cannot have such vapour pressures at {T.min():g} to {T.max():g} K"
        yield Notice(code="temperature-unit", message=f"{file}: {problem}. Check T, its unit and the fluid.")
    elif (usable := estimate > _WELL_KNOWN).any():
        ratio = float(np.median(P[usable] / estimate[usable]))
        if abs(np.log(ratio)) > _WRONG_UNIT:
            decades = np.log10(ratio)
            is_sure = abs(decades - round(decades)) < 0.2
            yield pressure_unit(file, _rounded(ratio), f"{fluid.name} has as its vapour pressure", is_sure)


def of_gauge(file: str, P: Array, known: Array, unit: Unit) -> Notice | None:
    """A warning, if the pressures are one atmosphere off the known ones."""
    if _are_shifted(P, known, ATM):
        return gauge_pressures(file, unit, is_low=True)
    return gauge_pressures(file, unit, is_low=False) if unit.offset and _are_shifted(P, known, -ATM) else None


def _are_shifted(P: Array, known: Array, shift: float) -> bool:
    """Whether adding `shift` mends the rows that are off, and spoils none. A local atmosphere may be a tenth lower."""
    is_off = abs(np.log(P / known)) > tolerance(known)
    left = abs(P + shift - known)
    is_right = left < 0.1 * ATM + tolerance(known) * known
    is_mended = is_right & (left < abs(P - known) / 2)
    return bool(is_off.sum() > 1 and is_mended[is_off].mean() > 0.7 and is_right.mean() > 0.8)


def _rounded(ratio: float) -> float:
    """To a power of ten, if it is near one. 7.5 is not: that is mmHg for kPa."""
    decades = np.log10(ratio)
    return 10.0 ** round(decades) if abs(decades - round(decades)) < 0.08 else ratio
