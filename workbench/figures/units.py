"""A unit as a journal prints it, however the user's table spelt it."""

import math
import re

from workbench.quantities import ATM, QUANTITIES, Unit

_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_PSI, _TORR = 6894.757293168, ATM / 760
#: By SI unit: the usual spellings. Of two that have one size, the first is taken unless the table has the second.
_USUAL = {
    "K": [Unit("K"), Unit("°C", 1, 273.15), Unit("°F", 5 / 9, 459.67 * 5 / 9), Unit("°R", 5 / 9)],
    "Pa": [
        *(Unit("Pa"), Unit("mbar", 1e2), Unit("hPa", 1e2), Unit("kPa", 1e3), Unit("bar", 1e5), Unit("MPa", 1e6)),
        *(Unit("atm", ATM), Unit("mmHg", _TORR), Unit("Torr", _TORR), Unit("psia", _PSI), Unit("psi", _PSI)),
        *(Unit("barg", 1e5, ATM), Unit("psig", _PSI, ATM)),
    ],
    "Pa s": [Unit("Pa s"), Unit("mPa s", 1e-3), Unit("cP", 1e-3), Unit("µPa s", 1e-6)],
    "W/(m K)": [Unit("W/(m K)"), Unit("mW/(m K)", 1e-3)],
    "kg/m3": [Unit("kg/m³"), Unit("g/L"), Unit("g/cm³", 1e3), Unit("g/mL", 1e3), Unit("kg/L", 1e3)],
    "J/(kg K)": [Unit("J/(kg K)"), Unit("kJ/(kg K)", 1e3), Unit("J/(g K)", 1e3)],
    "J/(mol K)": [Unit("J/(mol K)"), Unit("kJ/(kmol K)")],
}


def raised(digits: str) -> str:
    return digits.translate(_RAISED)


def typeset(symbol: str) -> str:
    """
    >>> [typeset(symbol) for symbol in ("m^3/kg", "uPa*s", "cm3 mol-1", "10^-6 m2/s", "degC", "K^-0.5")]
    ['m³/kg', 'µPa s', 'cm³ mol⁻¹', '10⁻⁶ m²/s', '°C', 'K^-0.5']
    """
    symbol = re.sub(r"(?:\^|\*\*|(?<=[A-Za-z]))([-−]?\d+)(?![.\dA-Z])", lambda power: raised(power[1]), symbol)
    symbol = re.sub(r"\bdeg\.? ?([CFR])\b", r"°\1", symbol.replace("*", " "))
    return re.sub(r"\bu(Pa|P|m)\b", r"µ\1", symbol)


def printed(unit: Unit, quantity: str) -> str:
    """
    >>> printed(Unit("deg.C", 1, 273.15), "T"), printed(Unit("KPA", 1e3), "P"), printed(Unit("cp", 1e-3), "viscosity")
    ('°C', 'kPa', 'cP')
    """
    own = typeset(unit.symbol)
    alike = [
        usual.symbol
        for usual in _USUAL.get(QUANTITIES[quantity].si_unit(unit.per_mass).symbol, ())
        if math.isclose(usual.scale, unit.scale, rel_tol=1e-6) and math.isclose(usual.offset, unit.offset, abs_tol=1e-6)
    ]
    return next((symbol for symbol in alike if symbol.casefold() == own.casefold()), alike[0] if alike else own)
