"""Checks of a pure fluid's vapour pressures: against each other, and each against the known curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.checks.wording import gauge_pressures, pressure_unit
from workbench.datasets.dataset import places
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.models.cubic import SRK
from workbench.quantities import ATM, Array, Unit
from workbench.results import Notice

_RISING = 0.7  # the rank correlation with T below which P is no vapour pressure
_FALL_IN_T, _FALL_IN_LN_P = 1.0, 0.03  # a fall within 1 K or 3 % may be scatter
_WRONG_UNIT = np.log(4)  # no error of measurement is this large
_LOWEST_KNOWN = 100.0  # Pa: below this, the handbooks disagree among themselves


def course(file: str, rows: pd.DataFrame) -> Iterator[Notice]:
    """A vapour pressure rises with T, whatever the fluid."""
    rows = rows.sort_values("T")
    T, P = rows["T"].to_numpy(), rows["vapour_pressure"].to_numpy()
    falls = (np.diff(np.log(P)) < -_FALL_IN_LN_P) & (np.diff(T) > _FALL_IN_T)
    if len(np.unique(T)) > 3:
        ranks = rows[["T", "vapour_pressure"]].rank()
        does_not_rise = np.ptp(P) == 0 or ranks.corr().iloc[0, 1] < _RISING
    else:
        does_not_rise = falls.size > 0 and falls.all()
    if does_not_rise:
        message = f"{file}: with no other property, P is read as a vapour pressure, but it does not rise with T."
        yield Notice(code="not-vapour-pressure", message=f"{message} Name the property's column with --column.")
    elif falls.any():
        either_end = np.r_[falls, False] | np.r_[False, falls]
        message = f"{places(rows[either_end])}: the vapour pressure falls as T rises. Check these rows."
        yield Notice(code="implausible", message=message)


def tolerance(P: Array) -> Array:
    """In ln P: by how much a sound measurement and a sound handbook may differ. It grows below 10 kPa."""
    return 0.05 * np.maximum(1, np.log10(1e5 / P))


def against_known(file: str, rows: pd.DataFrame, P: Array, fluid: Fluid, unit: Unit) -> Iterator[Notice]:
    """Rows of one fluid against its known vapour pressure: a gauge, a wrong unit, or single rows that are off."""
    known = known_vapour_pressure(fluid, rows["T"].to_numpy())
    usable = known > _LOWEST_KNOWN
    rows, P, known = rows[usable], P[usable], known[usable]
    miss = np.log(P / known)
    is_off = abs(miss) > tolerance(known)
    if not is_off.any():
        return
    if _are_shifted(P, known, ATM):
        yield gauge_pressures(file, unit, is_low=True)
    elif unit.offset and _are_shifted(P, known, -ATM):
        yield gauge_pressures(file, unit, is_low=False)
    elif abs(typical := float(np.median(miss))) > _WRONG_UNIT:
        yield pressure_unit(file, _rounded(np.exp(typical)), f"{fluid.name} has as its vapour pressure", is_sure=True)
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
    estimate = SRK.saturation(fluid, T)[0]
    if (known_vapour_pressure(fluid, T) > _LOWEST_KNOWN).any() or not (estimate > _LOWEST_KNOWN).any():
        return
    typical = float(np.median(np.log(P / estimate)[estimate > _LOWEST_KNOWN]))
    if abs(typical) > _WRONG_UNIT:
        ratio = _rounded(np.exp(typical))
        yield pressure_unit(file, ratio, f"{fluid.name} has as its vapour pressure", is_sure=ratio != np.exp(typical))


def _are_shifted(P: Array, known: Array, shift: float) -> bool:
    """Whether adding `shift` mends most rows. A local atmosphere may be a tenth below the standard one."""
    left = abs(P + shift - known)
    is_mended = left < np.minimum(0.1 * ATM + tolerance(known) * known, abs(P - known) / 2)
    return bool(is_mended[abs(np.log(P / known)) > tolerance(known)].mean() > 0.7)


def _rounded(ratio: float) -> float:
    """To a power of ten, if it is near one."""
    decades = np.log10(ratio)
    return 10.0 ** round(decades) if abs(decades - round(decades)) < 0.2 else ratio
