"""How far values can be trusted: their uncertainty, the range of the rows behind them, and the fluids' constants."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from workbench.fluids import Fluid, caveats, name_of
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.models.equations_of_state.cubic import SRK
from workbench.quantities import ATM, Array
from workbench.results import FitResult, Notice, fitted_rows

_CONTRADICTION = 0.2  # in ln P: with sound constants, a cubic misses even a polar fluid by less
_T_SLACK = 0.5  # K: rows of one isotherm differ by up to this


def within_fitted_rows(
    fit: FitResult, states: Mapping[str, Array], names: Iterable[str], measurement: str = "vle"
) -> Array:
    """Whether each state lies in the range that the fitted rows have in these quantities.

    Of a joint fit, the rows of this measurement count, if it has any.
    """
    fitted = fitted_rows(fit)
    if "measurement" in fitted and (is_own := fitted["measurement"] == measurement).any():
        fitted = fitted[is_own]
    if "x1_calculated" in fitted:  # a dew point's liquid is known only as calculated
        fitted = fitted.assign(x1=fitted["x1"].fillna(fitted["x1_calculated"]))
    inside = np.ones(len(states["T"]), bool)
    for name in names:
        slack = _T_SLACK if name == "T" else 1e-9 * fitted[name].max()
        inside &= (states[name] >= fitted[name].min() - slack) & (states[name] <= fitted[name].max() + slack)
    return inside


def doubts_about(name: str | Fluid, fluid: Fluid) -> list[Notice]:
    """Warnings about the fluid that a name led to."""
    notices = [Notice(code=code, message=message) for code, message in caveats(name, fluid).items()]
    if fluid.has_critical_constants and (contradiction := _contradiction(fluid)):
        message = f"The constants of {fluid.name} contradict {contradiction}. Give better ones with --constants."
        notices.append(Notice(code="doubtful-constants", message=message))
    return notices


@cache
def _contradiction(fluid: Fluid) -> str | None:
    """Tc, Pc and ω against the known vapour pressure where ω is defined; or failing that, the boiling point."""
    T, what = 0.7 * fluid.Tc, "known vapour pressure"
    P = float(known_vapour_pressure(fluid, np.array(T)))
    if np.isnan(P) and fluid.Tb:
        T, P, what = fluid.Tb, ATM, "boiling point"
    calculated = float(SRK.saturation(fluid, np.array(T))[0])
    if abs(np.log(calculated / P)) > _CONTRADICTION:
        return f"its {what}: at {T:.1f} K they give {calculated / 1e3:.3g} kPa for {P / 1e3:.4g} kPa"
    return None


def what_it_is(fit: FitResult) -> str:
    """Why a fit does not apply."""
    return f"{fit.name} is a fit of {fit.property} for {' + '.join(map(name_of, fit.fluids))}."
