"""The known vapour pressure of a fluid, from the bundled table or the handbooks' equations in chemicals."""

from collections.abc import Callable
from functools import cache, partial
from statistics import median_high
from typing import Any, NamedTuple

import numpy as np

from workbench.fluids.bundled import table_row
from workbench.fluids.fluid import Fluid, is_registered
from workbench.quantities import ATM, Array

_SAME_BOILING_POINT = 3.0  # K
_AGREEMENT = 0.05  # in ln P: two sound equations differ by less at the normal boiling point


class Curve(NamedTuple):
    source: str
    T_min: float
    T_max: float
    function: Callable[[Array], Array]

    def __call__(self, T: Array) -> Array:
        """In Pa; NaN outside its range."""
        return self.function(np.where((self.T_min <= T) & (self.T_max >= T), T, np.nan))


def _wagner(powers: tuple[float, ...], coefficients: Any, Tc: float, Pc: float, T: Array) -> Array:
    tau = np.maximum(1 - T / Tc, 0)
    return Pc * np.exp(sum(c * tau**n for c, n in zip(coefficients, powers, strict=True)) * Tc / T)


def _dippr101(A: float, B: float, C: float, D: float, E: float, T: Array) -> Array:
    return np.exp(A + B / T + C * np.log(T) + D * T**E)


def _antoine(A: float, B: float, C: float, T: Array) -> Array:
    return 10 ** (A - B / (T + C))


def _from_perry(row: Any) -> Curve:
    function = partial(_dippr101, *row[["C1", "C2", "C3", "C4", "C5"]])
    return Curve("Perry's Handbook, 8th ed.", row["Tmin"], row["Tmax"], function)


def _from_wagner(source: str, powers: tuple[float, ...], row: Any) -> Curve:
    coldest = row.get("Tmin", row.get("Tm"))
    function = partial(_wagner, powers, list(row[["A", "B", "C", "D"]]), row["Tc"], row["Pc"])
    return Curve(source, coldest if coldest > 0 else 0.45 * row["Tc"], row["Tc"], function)


def _from_antoine(row: Any) -> Curve:
    return Curve("Poling et al., 5th ed.", row["Tmin"], row["Tmax"], partial(_antoine, *row[["A", "B", "C"]]))


#: chemicals' tables, the most trusted first.
_HANDBOOKS: dict[str, Callable[[Any], Curve]] = {
    "Psat_data_Perrys2_8": _from_perry,
    "Psat_data_WagnerPoling": partial(_from_wagner, "Poling et al., 5th ed.", (1, 1.5, 2.5, 5)),
    "Psat_data_VDI_PPDS_3": partial(_from_wagner, "VDI Heat Atlas", (1, 1.5, 2.5, 5)),
    "Psat_data_WagnerMcGarry": partial(_from_wagner, "McGarry (1983)", (1, 1.5, 3, 6)),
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
def handbook_curves(cas: str) -> list[Curve]:
    """A substance's equations, without any that its boiling point shows to be mistyped."""
    curves = [_HANDBOOKS[name](table.loc[cas]) for name, table in _tables().items() if cas in table.index]
    Tb = np.array(boiling_points(cas), float)
    return [curve for curve in curves if not (Tb.size and (abs(np.log(curve(Tb) / ATM)) > _AGREEMENT).all())]


def bundled_curve(fluid: Fluid) -> Curve | None:
    """The bundled table's Wagner equation, within 0.3 % of the reference that it was fitted to."""
    if not (row := table_row(fluid)):
        return None
    T_min, T_max, *coefficients, ln_P = map(float, row["wagner"].split())
    return Curve(row["source"], T_min, T_max, partial(_wagner, (1, 1.5, 2.5, 5), coefficients, T_max, np.exp(ln_P)))


def known_vapour_pressure(fluid: Fluid, T: Array) -> Array:
    """In Pa, from the best equation that covers each T; NaN where none does. No constant of the fluid enters."""
    if curve := bundled_curve(fluid):
        return curve(T)
    P = np.full(np.shape(T), np.nan)
    for curve in handbook_curves(fluid.cas) if fluid.cas and is_registered(fluid.cas) else ():
        P = np.where(np.isnan(P), curve(T), P)
    return P


def nearest_known(fluid: Fluid, T: Array, P: Array) -> Array:
    """Of the handbooks' vapour pressures at each T, the one nearest to P: a row that any of them bears out is sound."""
    if table_row(fluid) or not (fluid.cas and is_registered(fluid.cas)) or not handbook_curves(fluid.cas):
        return known_vapour_pressure(fluid, T)
    every = np.array([curve(T) for curve in handbook_curves(fluid.cas)])
    nearest = np.nan_to_num(abs(np.log(every / P)), nan=np.inf).argmin(0)
    return every[nearest, np.arange(len(T))]
