"""Headers as web pages, papers and simulators write them."""

import pytest

from workbench.readers.headers import parse_with_overall
from workbench.readers.numbers import read_one

POUND_FORCE, FOOT = 0.45359237 * 9.80665, 0.3048


@pytest.mark.parametrize(
    ("header", "key", "scale"),
    [
        (r"$p \,/\, \si{\bar}$", "P", 1e5),
        (r"{$p$ (\unit{\mega\pascal})}", "P", 1e6),
        (r"$\rho$ / \si{\gram\per\centi\metre\cubed}", "density", 1e3),
        (r"$\rho$/\si{kg.m^{-3}}", "density", 1),
        (r"$\eta/(\mathrm{mPa\cdot s})$", "viscosity", 1e-3),
        (r"$10^{6}\,\eta$ [\si{\pascal\second}]", "viscosity", 1e-6),
        (r"$\lambda$ / \si{\milli\watt\per\metre\per\kelvin}", "conductivity", 1e-3),
        (r"$\frac{c_p}{\mathrm{kJ\,kg^{-1}\,K^{-1}}}$", "cp", 1e3),
        (r"$H_\mathrm{m}^\mathrm{E}$ / (J mol$^{-1}$)", "excess_enthalpy", 1),
        (r"$t$/$^\circ$C", "T", 1),
        (r"\textbf{Temperature} (K)", "T", 1),
        ("Specific volume, m<SUP>3</SUP>/kg", "volume", 1),
        ("<i>C<sub>p</sub></i> (kJ kg<sup>&minus;1</sup> K<sup>-1</sup>)", "cp", 1e3),
        ("Viscosity,<br>mPa&middot;s", "viscosity", 1e-3),
        ("**Pressure** (kPa)", "P", 1e3),
        ("*p*/MPa", "P", 1e6),
        ("[Density](https://example.org/density) (g/cm3)", "density", 1e3),
        ("Dynamic Viscosity - µ - (mPa s)", "viscosity", 1e-3),
        ("Dyn. visc. (lb s/ft2)", "viscosity", POUND_FORCE / FOOT**2),
        ("Dyn. visc. (lb/(ft s))", "viscosity", 0.45359237 / FOOT),
        ("Specific density, kg/m3", "density", 1),
        ("PRES [bar]", "P", 1e5),
        ("TOTAL TEMP [K]", "T", 1),
        ("VaporPressure (kPa)", "vapour_pressure", 1e3),
        ("Liquid mole fraction [%]", "x1", 0.01),
    ],
)
def test_a_header_has_its_quantity_and_unit(header, key, scale):
    column = parse_with_overall(header)
    assert (column.key, column.unit.scale, column.phase) == (key, pytest.approx(scale), "")


@pytest.mark.parametrize(
    ("header", "key", "component", "by_mass"),
    [
        ("x_carbon_dioxide", "x1", "carbon dioxide", False),
        ("y carbon dioxide [mol%]", "y1", "carbon dioxide", False),
        ("w_acetic_acid", "x1", "acetic acid", True),
        (r"$x_{\mathrm{CO_2}}$", "x1", "CO 2", False),
        ("y<sub>2</sub>", "y1", "2", False),
        ("VAPOR MOLEFRAC BENZENE", "y1", "BENZENE", False),
        ("LIQUID MASSFRAC WATER", "x1", "WATER", True),
        ("Mass fraction ETHANOL", "z1", "ETHANOL", True),
        ("Mole fraction R13 x", "x1", "R13", False),
        ("Mole Fraction Vapour (y)", "y1", "1", False),
    ],
)
def test_a_fraction_has_its_phase_fluid_and_basis(header, key, component, by_mass):
    column = parse_with_overall(header)
    assert (column.key, column.component, column.unit.per_mass) == (key, component, by_mass)


@pytest.mark.parametrize(
    "header",
    ["T - Tb [K]", "x - y", r"$\ln p$", r"$p_\mathrm{calc}$/MPa", r"$\dot{V}$ / \si{\litre}", "Volume fraction"],
)
def test_a_header_of_something_else_is_not_read(header):
    column = parse_with_overall(header)
    assert not (column and column.is_sound)


@pytest.mark.parametrize(
    ("cell", "value"),
    [("**1.5**", 1.5), ("$-65.4$", -65.4), (r"\num{1.2e-3}", 1.2e-3), ("1.2&times;10<sup>-5</sup>", 1.2e-5)],
)
def test_a_number_may_have_markup(cell, value):
    assert read_one(cell, ".", "") == pytest.approx(value)


@pytest.mark.parametrize("cell", ["250<sup>1</sup>", "250$^{1}$", "250<sub>1</sub>", "250$^a$"])
def test_a_footnote_mark_in_markup_is_no_digit(cell):
    with pytest.raises(ValueError, match="not a number"):
        read_one(cell, ".", "")
