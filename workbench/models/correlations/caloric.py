"""The polynomials of thermochemical tables. Each is one for Cp, with its integrals for enthalpy and entropy."""

from dataclasses import replace

from workbench.fluids import constant_of
from workbench.models.correlations.correlation import Correlation, Setting
from workbench.models.correlations.formula import parse
from workbench.quantities import R, Unit

FITS = ("cp0", "cp", "enthalpy", "entropy")

#: In t = T/1000 K. F is in kJ, and takes up the table's zero of enthalpy.
_SHOMATE = {
    "cp": "A + B*t + C*t**2 + D*t**3 + E/t**2",
    "enthalpy": "1000*(A*t + B*t**2/2 + C*t**3/3 + D*t**4/4 - E/t + F)",
    "entropy": "A*ln(t) + B*t + C*t**2/2 + D*t**3/3 - E/(2*t**2) + G",
}
_NASA = {
    "cp": "R*(a1 + a2*T + a3*T**2 + a4*T**3 + a5*T**4)",
    "enthalpy": "R*(a1*T + a2*T**2/2 + a3*T**3/3 + a4*T**4/4 + a5*T**5/5 + a6)",
    "entropy": "R*(a1*ln(T) + a2*T + a3*T**2/2 + a4*T**3/3 + a5*T**4/4 + a7)",
}
_NASA_UNITS = {"a1": "", "a2": "K^-1", "a3": "K^-2", "a4": "K^-3", "a5": "K^-4", "a6": "K", "a7": ""}


def shomate(setting: Setting) -> Correlation:
    """Shomate's equation, as the NIST Chemistry WebBook writes it."""
    text, unit = _SHOMATE[setting.property.removesuffix("0")], setting.unit()
    form = parse(text.replace("t", "(T/1000)"), setting.property, unit, {"T": Unit("K")})
    shown = text.replace("**", "^").replace("*", " ")
    form = replace(form, equation=f"{setting.property} = {shown}, t = T/1000")
    if setting.property == "enthalpy":
        return form.with_units(dict.fromkeys("ABCDE", "{y} K^-1") | {"F": "1000 {y}"})
    return form.with_units(dict.fromkeys(form.parameters, "{y}"))


def nasa7(setting: Setting) -> Correlation:
    """NASA's polynomial of seven terms, for one range of T. Gordon and McBride, NASA SP-273 (1971)."""
    unit = setting.unit()
    form = parse(_NASA[setting.property.removesuffix("0")], setting.property, unit, {"T": Unit("K")})
    gas_constant = R / constant_of(setting.fluid(), "M") if unit.per_mass else R
    parameters = {name: _NASA_UNITS[name] for name in form.parameters if name != "R"}
    return replace(form, parameters=parameters, constants={"R": gas_constant})
