"""Where the libraries' values need care."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import FIELD, codes

import workbench as wb


def test_the_dilute_gas_does_not_condense():
    table = wb.table("coolprop", "MethylOleate", T=[273.15, 298.15], P=0, property="enthalpy")
    assert table["enthalpy [J/kg]"].tolist() == pytest.approx([-518.4e3, -482.1e3], abs=100)


def test_a_cas_number_is_not_taken_for_that_of_the_unspecified_isomer():
    assert wb.Fluid.named("1630-78-0").Tc == pytest.approx(348.8, abs=0.05)
    table = wb.table("coolprop", "R474A", T=273.15)
    assert table.loc[0, ["bubble_pressure [MPa]", "dew_pressure [MPa]"]].tolist() == pytest.approx(
        [0.4707, 0.4107], abs=1e-4
    )


def test_below_the_triple_point_a_vapour_pressure_is_given_only_where_it_can_be():
    T = np.arange(140, 221, 10)
    P = wb.table("coolprop", "CO2", T=T, property="vapour_pressure")["vapour_pressure [MPa]"]
    assert P[T <= 170].isna().all()
    assert P[T >= 200].tolist() == pytest.approx(PropsSI("P", "T", T[T >= 200], "Q", 0, "CO2") / 1e6)
    assert P.dropna().is_monotonic_increasing


def test_a_handbooks_equation_ends_at_its_own_highest_temperature():
    assert "extrapolated" in codes(wb.fit(FIELD / "beyond-poling.csv", "nrtl"))


def test_uniquac_takes_the_tabulated_sizes_and_else_those_of_the_groups():
    ethanol, other = wb.Mixture(["ethanol", "1-decanol"], "uniquac", b12=0, b21=0).fluids
    assert (ethanol.r, ethanol.q) == pytest.approx((2.1055, 1.972), abs=0.005)
    assert (other.r, "UNIFAC" in other.notes[-1]) == (pytest.approx(0.9011 + 9 * 0.6744 + 1), True)
