"""The known vapour pressure of a fluid, from the bundled table or the handbooks' equations in chemicals."""

import math
from collections.abc import Callable
from functools import cache, partial
from statistics import median_high
from typing import Any

import numpy as np

from workbench.fluids.bundled import table_row
from workbench.fluids.equations import BUNDLED, VapourPressure
from workbench.fluids.fluid import Fluid, is_registered
from workbench.quantities import ATM, Array

_SAME_BOILING_POINT = 3.0  # K
_BISECTIONS = 48
_COLDEST, _HOTTEST = 0.15, 1.05  # T/Tc: every equation's range lies between them
_MID_RANGE = 0.8  # T/Tc. Where an equation has no value, a T above this is past its range, and one below is short of it
_ESTIMATE = "an estimate from Tc, Pc and ω (Ambrose and Walton)"
_AGREEMENT = 0.05  # in ln P: two sound equations differ by less at the normal boiling point


def _numbers(row: Any, *columns: str) -> tuple[float, ...]:
    return tuple(float(row[column]) for column in columns)


def _from_perry(row: Any) -> VapourPressure:
    coefficients = _numbers(row, "C1", "C2", "C3", "C4", "C5")
    return VapourPressure("dippr101", coefficients, float(row["Tmin"]), float(row["Tmax"]), "Perry's Handbook, 8th ed.")


def _from_wagner(source: str, form: Any, row: Any) -> VapourPressure:
    coldest, Tc = float(row.get("Tmin", row.get("Tm"))), float(row["Tc"])
    coefficients = _numbers(row, "A", "B", "C", "D", "Tc", "Pc")
    hottest = min(float(row.get("Tmax", Tc)), Tc)
    return VapourPressure(form, coefficients, coldest if coldest > 0 else 0.45 * Tc, hottest, source)


def _from_antoine(row: Any) -> VapourPressure:
    coefficients = _numbers(row, "A", "B", "C")
    return VapourPressure("antoine", coefficients, float(row["Tmin"]), float(row["Tmax"]), "Poling et al., 5th ed.")


#: chemicals' tables, the most trusted first.
_HANDBOOKS: dict[str, Callable[[Any], VapourPressure]] = {
    "Psat_data_Perrys2_8": _from_perry,
    "Psat_data_WagnerPoling": partial(_from_wagner, "Poling et al., 5th ed.", "wagner"),
    "Psat_data_VDI_PPDS_3": partial(_from_wagner, "VDI Heat Atlas", "wagner"),
    "Psat_data_WagnerMcGarry": partial(_from_wagner, "McGarry (1983)", "wagner-3-6"),
    "Psat_data_AntoinePoling": _from_antoine,
}


def _tables() -> dict[str, Any]:
    from chemicals import vapor_pressure

    return {name: getattr(vapor_pressure, name) for name in _HANDBOOKS}


def in_handbooks() -> set[str]:
    """The CAS numbers of all substances that have an equation."""
    return {cas for table in _tables().values() for cas in table.index}


def boiling_points(cas: str) -> list[float]:
    """Normal boiling points in K, the best first. Left out: estimates, outliers, and sources with other pressures."""
    import chemicals

    sources = [name for name in chemicals.Tb_methods(cas) if name not in ("COMMON_CHEMISTRY", "WIKIDATA", "JOBACK")]
    values = [chemicals.Tb(cas, method=name) for name in sources]
    if len(values) < 3:
        return values
    return [value for value in values if abs(value - median_high(values)) < _SAME_BOILING_POINT]


@cache
def handbook_curves(cas: str) -> list[VapourPressure]:
    """A substance's equations, without any that its boiling point shows to be mistyped."""
    curves = [_HANDBOOKS[name](table.loc[cas]) for name, table in _tables().items() if cas in table.index]
    Tb = np.array(boiling_points(cas), float)
    return [curve for curve in curves if not (Tb.size and (abs(np.log(curve(Tb) / ATM)) > _AGREEMENT).all())]


def _curves_of(fluid: Fluid) -> list[VapourPressure]:
    """The handbooks' equations, which only a real CAS number leads to."""
    return handbook_curves(fluid.cas) if fluid.cas and is_registered(fluid.cas) else []


def bundled_curve(fluid: Fluid) -> VapourPressure | None:
    """The bundled table's Wagner equation, within 0.3 % of the reference that it was fitted to."""
    if not (row := table_row(fluid)):
        return None
    T_min, T_max, *coefficients, ln_P = map(float, row["wagner"].split())
    return VapourPressure("wagner", (*coefficients, T_max, math.exp(ln_P)), T_min, T_max, BUNDLED)


def known_vapour_pressure(fluid: Fluid, T: Array) -> Array:
    """In Pa, from the best equation that covers each T; NaN where none does. No constant of the fluid enters."""
    if curve := bundled_curve(fluid):
        return curve(T)
    P = np.full(np.shape(T), np.nan)
    for curve in _curves_of(fluid):
        P = np.where(np.isnan(P), curve(T), P)
    return P


@np.errstate(all="ignore")
def boiling_temperature(vapour_pressure: Callable[[Array], Array], fluid: Fluid, P: Array) -> Array:
    """The T at which an equation gives P; NaN where it gives none. Bisection copes with the ends of its range."""
    low, high = np.full(len(P), _COLDEST * fluid.Tc), np.full(len(P), _HOTTEST * fluid.Tc)
    for _ in range(_BISECTIONS):
        T = (low + high) / 2
        reached = vapour_pressure(T)
        is_too_hot = np.where(np.isnan(reached), _MID_RANGE * fluid.Tc < T, reached > P)
        low, high = np.where(is_too_hot, low, T), np.where(is_too_hot, T, high)
    return np.where(abs(vapour_pressure(low) / P - 1) < 1e-6, low, np.nan)


def nearest_known(fluid: Fluid, T: Array, P: Array) -> Array:
    """Of the handbooks' vapour pressures at each T, the one nearest to P: a row that any of them bears out is sound."""
    if table_row(fluid) or not _curves_of(fluid):
        return known_vapour_pressure(fluid, T)
    every = np.array([curve(T) for curve in _curves_of(fluid)])
    nearest = np.nan_to_num(abs(np.log(every / P)), nan=np.inf).argmin(0)
    return every[nearest, np.arange(len(T))]


def best_curve(fluid: Fluid, T: Array | None = None) -> VapourPressure:
    """The user's own equation; else the most trusted one that covers most of T; else an estimate."""
    if fluid.vapour_pressure:
        return fluid.vapour_pressure
    bundled = bundled_curve(fluid)
    if bundled and (T is None or np.isfinite(bundled(T[fluid.Tc > T])).all()):
        return bundled  # with no need to start chemicals
    curves = [bundled, *_curves_of(fluid)] if bundled else _curves_of(fluid)
    if not curves:
        return _corresponding_states(fluid)
    return curves[0] if T is None else max(curves, key=lambda curve: np.isfinite(curve(T)).sum())


def _corresponding_states(fluid: Fluid) -> VapourPressure:
    """Ambrose and Walton's estimate has Wagner's form, so four points of it give the coefficients."""
    from chemicals.vapor_pressure import Ambrose_Walton

    Tr = np.array([0.45, 0.6, 0.75, 0.9])
    ln_Pr = np.log([Ambrose_Walton(one * fluid.Tc, fluid.Tc, fluid.Pc, fluid.omega) / fluid.Pc for one in Tr])
    factors = np.linalg.solve((1 - Tr[:, None]) ** [1, 1.5, 2.5, 5], ln_Pr * Tr).tolist()
    return VapourPressure(
        "wagner", (*factors, fluid.Tc, fluid.Pc), 0.35 * fluid.Tc, fluid.Tc, _ESTIMATE, origin="estimate"
    )
