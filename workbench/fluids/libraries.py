"""Constants of the fluids that are not in the bundled table, from chemicals or else CoolProp.

chemicals' first source for a constant may be a typo or an estimate, and its Tc, Pc and ω need not belong together. So
they are tested against the substance's own vapour pressure, and replaced only if they fail.
"""

import math
from contextlib import suppress
from dataclasses import replace
from statistics import median_high
from typing import Any, NamedTuple

import numpy as np

from workbench.errors import InputError
from workbench.fluids.bundled import table_row
from workbench.fluids.coolprop_library import library, ready
from workbench.fluids.fluid import Fluid, Origins, is_registered
from workbench.fluids.names import Substance, search
from workbench.fluids.vapour_pressures import boiling_points, handbook_curves
from workbench.quantities import ATM

_ROOM = 298.15  # K

_ESTIMATES = {
    "WILSON_JASPERSON": "Wilson and Jasperson's method",
    "JOBACK": "Joback's method",
    "FEDORS": "Fedors' method",
}
_REFERENCE_EQUATION, _FROM_BOILING_POINT = "HEOS", "ACENTRIC_DEFINITION"  # chemicals' names for these sources
_SOUND = 0.045  # in ln P, which is 0.02 in ω: constants that miss by less are left as they are
_CLOSE = 0.02  # others take their place only if they miss by less than this
_POLAR_ALLOWANCE = 1.6  # with the right ω, corresponding states still miss a polar fluid's boiling point
_SAME_TC, _SAME_PC = 0.005, 0.05  # relative: sound measurements differ by less
_ORDINARY_OMEGA = -0.1, 2.5


class _Value(NamedTuple):
    number: float
    source: str


def fluid_of(substance: Substance) -> Fluid | None:
    """None if neither library has the critical constants."""
    fluid = _from_chemicals(substance)
    if fluid is None or (substance.is_from_coolprop and not _is_of_reference_equation(fluid)):
        return _from_coolprop(substance) or fluid
    return fluid


def may_be_in_coolprop(fluid: Fluid) -> bool:
    """Judged without CoolProp, which takes seconds to start: chemicals knows who has a reference equation."""
    if row := table_row(fluid):
        return bool(row["coolprop"])
    import chemicals

    return _is_of_reference_equation(fluid) or _REFERENCE_EQUATION in chemicals.Tc_methods(fluid.cas or "")


def density_at_room_temperature(fluid: Fluid) -> float:
    """In kg/m³, from the CRC Handbook's tables in `chemicals`; NaN if they have none of a liquid."""
    from chemicals import miscdata

    for table in (miscdata.CRC_organic_data, miscdata.CRC_inorganic_data):
        if fluid.cas in table.index:
            row = table.loc[fluid.cas]
            return float(row["rho"]) if not (row["Tm"] > _ROOM or row["Tb"] < _ROOM) else math.nan
    return math.nan


def _all_values(name: str, cas: str) -> list[_Value]:
    """What each of chemicals' sources gives for a constant, in the library's order."""
    import chemicals

    methods = getattr(chemicals, f"{name}_methods")(cas)
    values = [_Value(getattr(chemicals, name)(cas, method=method), method) for method in methods]
    return [value for value in values if value.number is not None and math.isfinite(value.number)]


def _from_chemicals(substance: Substance) -> Fluid | None:
    import chemicals

    cas = substance.cas
    if not is_registered(cas) or not (record := search(cas)):
        return None
    Tcs, Pcs, omegas = (_all_values(name, cas) for name in ("Tc", "Pc", "omega"))
    if not Tcs or not Pcs:
        return None
    for Tc, Pc, omega in _candidates(cas, Tcs, Pcs, omegas):
        with suppress(InputError):  # a constant that cannot be
            fluid = Fluid(
                substance.name,
                Tc=Tc.number,
                Pc=Pc.number,
                omega=omega.number,
                M=record.MW / 1000,
                Vc=chemicals.Vc(cas),
                cas=cas,
                source=f"the chemicals library (Tc {_credit(Tc)}, Pc {_credit(Pc)}, ω {_credit(omega)})",
                origins=_origins([Tc, Pc, omega]),
            )
            Tb = _boiling_point(cas, estimated=fluid.origins.critical_constants == "estimate")
            return replace(fluid, Tb=Tb if 1 < Tb < fluid.Tc else None)
    return None


def _origins(constants: list[_Value]) -> Origins:
    if any(value.source in _ESTIMATES for value in constants):
        return Origins("estimate")
    return Origins("reference equation" if any(value.source == _REFERENCE_EQUATION for value in constants) else "given")


def _is_of_reference_equation(fluid: Fluid) -> bool:
    return fluid.origins.critical_constants == "reference equation"


def _credit(value: _Value) -> str:
    if value.source in _ESTIMATES:
        return f"estimated by {_ESTIMATES[value.source]}"
    return "from the boiling point" if value.source == _FROM_BOILING_POINT else f"from {value.source}"


def _candidates(cas: str, Tcs: list[_Value], Pcs: list[_Value], omegas: list[_Value]) -> list[tuple[_Value, ...]]:
    """Sets of Tc, Pc and ω, the best first."""
    first = Tcs[0], Pcs[0], next(iter(omegas), _Value(math.nan, ""))
    if all(value.source == _REFERENCE_EQUATION for value in first):
        return [first]
    # An ω that chemicals took from the boiling point agrees with any Tc, so it cannot vouch for one.
    own_omegas = [omega for omega in omegas if omega.source != _FROM_BOILING_POINT]
    Tc, Pc = _typical(Tcs, _SAME_TC), _typical(Pcs, _SAME_PC)
    may_stay = (Tc, Pc) == first[:2] or (own_omegas and first[0].source not in _ESTIMATES)
    if may_stay and _agrees(cas, first, _SOUND):
        return [first]
    others = [(Tc, Pc, omega) for omega in (*own_omegas, _omega_from_curve(cas, Tc.number, Pc.number))]
    agreeing = [constants for constants in others if _agrees(cas, constants, _CLOSE)]
    return [*agreeing, (Tc, Pc, _omega_from_boiling_point(cas, Tc.number, Pc.number)), others[-1], first]


def _typical(values: list[_Value], tolerance: float) -> _Value:
    """The first value, unless it is far from the median of the measured ones. Failing those, the best estimate."""
    measured = [value for value in values if value.source not in _ESTIMATES]
    if not measured:
        return min(values, key=lambda value: list(_ESTIMATES).index(value.source))
    median = median_high(measured)
    return measured[0] if abs(measured[0].number / median.number - 1) < tolerance else median


def _boiling_point(cas: str, estimated: bool = False) -> float:
    """The best one, or NaN. An estimate serves only beside other estimates."""
    values = [value.number for value in _all_values("Tb", cas) if estimated or value.source not in _ESTIMATES]
    return next(iter(boiling_points(cas) + values), math.nan)


def _at_reduced_07(cas: str, Tc: float) -> _Value | None:
    """The handbooks' vapour pressure at 0.7 Tc, where ω is defined."""
    values = (_Value(float(curve(np.array(0.7 * Tc))), curve.source) for curve in handbook_curves(cas))
    return next((value for value in values if value.number > 0), None)


def _miss(T: float, P: float, Tc: float, Pc: float, omega: float) -> float:
    """ln(P by corresponding states / P). The form is Ambrose and Walton's."""
    from chemicals.vapor_pressure import Ambrose_Walton

    if not (0 < T < Tc and Pc > 0 and -1 < omega < 3):
        return math.nan
    return math.log(max(Ambrose_Walton(T, Tc, Pc, omega), 1e-99) / P)


def _agrees(cas: str, constants: tuple[_Value, ...], tolerance: float) -> bool:
    """Whether Tc, Pc and ω give the handbooks' vapour pressure and some source's boiling point, as far as known."""
    Tc, Pc, omega = (value.number for value in constants)
    if not (Tc > 1 and Pc > 0 and math.isfinite(omega)):
        return False
    at_boiling = tolerance
    if known := _at_reduced_07(cas, Tc):
        if not abs(_miss(0.7 * Tc, known.number, Tc, Pc, omega)) < tolerance:
            return False
        at_boiling *= _POLAR_ALLOWANCE
    misses = [abs(_miss(Tb, ATM, Tc, Pc, omega)) for Tb in boiling_points(cas)]
    return not misses or any(miss < at_boiling for miss in misses)


def _omega_from_curve(cas: str, Tc: float, Pc: float) -> _Value:
    """By its definition; NaN without an equation."""
    if known := _at_reduced_07(cas, Tc):
        return _Value(round(-1 - math.log10(known.number / Pc), 4), f"the vapour pressure in {known.source}")
    return _Value(math.nan, "")


def _omega_from_boiling_point(cas: str, Tc: float, Pc: float) -> _Value:
    """NaN if it gives none that an ordinary fluid has, as when it was not taken at 1 atm."""
    from scipy.optimize import brentq

    Tb, omega = _boiling_point(cas, estimated=True), math.nan
    if _miss(Tb, ATM, Tc, Pc, _ORDINARY_OMEGA[0]) > 0 > _miss(Tb, ATM, Tc, Pc, _ORDINARY_OMEGA[1]):
        omega = round(brentq(lambda omega: _miss(Tb, ATM, Tc, Pc, omega), *_ORDINARY_OMEGA), 4)
    return _Value(omega, _FROM_BOILING_POINT)


def _from_coolprop(substance: Substance) -> Fluid | None:
    CoolProp = library()
    try:
        name = CoolProp.get_fluid_param_string(substance.cas, "name")
    except (ValueError, RuntimeError):
        return None
    state: Any = CoolProp.AbstractState("HEOS", ready(name))
    Tb = None
    if state.keyed_output(CoolProp.iP_triple) < ATM < state.p_critical():
        Tb = CoolProp.PropsSI("T", "P", ATM, "Q", 0, name)
    return Fluid(
        substance.name,
        Tc=state.T_critical(),
        Pc=state.p_critical(),
        omega=state.acentric_factor(),
        M=state.molar_mass(),
        Tb=Tb,
        Vc=1 / state.rhomolar_critical(),
        cas=substance.cas,
        source=f"CoolProp ({CoolProp.get_fluid_param_string(name, 'BibTeX-EOS')})",
        origins=Origins("reference equation"),
    )
