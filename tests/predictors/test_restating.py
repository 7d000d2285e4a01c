"""Coefficients in the user's units. The reference is a fit made directly in those units, by SciPy or NumPy."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import curve_fit
from support import INPUTS, codes

import workbench as wb

TABLES = INPUTS / "tables"
MMHG = 133.322387415
CELSIUS = np.linspace(10, 90, 12)
NOISE = 1 + 0.002 * np.random.default_rng(0).normal(size=12)
PRESSURES = PropsSI("P", "T", CELSIUS + 273.15, "Q", 0, "ethanol") / MMHG * NOISE
BOILING = pd.DataFrame({"t [°C]": CELSIUS, "P [mmHg]": PRESSURES})


def numbers(parameters):
    return np.array([(one.value, one.stderr) for one in parameters.values()]).T


@pytest.mark.parametrize(
    ("units", "t", "factor"), [(None, CELSIUS, 1), ("psi,degF", 1.8 * CELSIUS + 32, MMHG / 6894.757)]
)
def test_antoines_coefficients_and_errors_are_those_of_a_fit_in_those_units(units, t, factor):
    P = PRESSURES * factor
    values, covariance = curve_fit(lambda t, A, B, C: 10 ** (A - B / (t + C)), t, P, [8, 2000, 300], P, xtol=1e-14)
    found, errors = numbers(wb.fit(BOILING, units=units).restated.parameters)
    assert found == pytest.approx(values, rel=1e-6)
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_a_polynomial_in_celsius_has_the_errors_of_its_own_coefficients():
    cp = (2.2 + 0.008 * CELSIUS) * NOISE
    values, covariance = np.polyfit(CELSIUS, cp, 2, w=1 / cp, cov=True)
    fit = wb.fit(pd.DataFrame({"t [°C]": CELSIUS, "cp [kJ/(kg K)]": cp}), degree=2)
    found, errors = numbers(fit.restated.parameters)
    assert found == pytest.approx(values[::-1], rel=1e-6)
    assert errors == pytest.approx(np.sqrt(np.diag(covariance))[::-1], rel=1e-6)


def test_they_are_printed_and_exported(run, file, tmp_path):
    out = run("fit", TABLES / "liquid-viscosity.csv", "--no-report").out
    assert "The same, for viscosity in mPa*s, T in K." in out
    assert "-4.873" in out

    assert "mmHg, T in °C" in run("fit", file(BOILING.to_csv(index=False)), "--no-report").out
    saved, exported = tmp_path / "fits" / "table.json", {}
    exec(run("export", saved, "--to", "python", "--units", "file").out, exported)
    assert exported["vapour_pressure"](CELSIUS) == pytest.approx(PRESSURES, rel=0.005)
    assert "in Pa, T in K" in run("export", saved, "--to", "csv").out
    assert "in bar, $T$ in K" in run("export", saved, "--to", "latex", "--units", "bar").out
    assert "in kPa, T in K" in wb.export(wb.fit(BOILING, units="kPa"), "csv")


@pytest.mark.parametrize(
    ("name", "model", "units", "state", "in_si", "scale"),
    [
        ("liquid-viscosity.csv", "vogel", "cP,degF", [77.0], {"T": 298.15}, 1e3),
        ("liquid-density-under-pressure.csv", "tait", "g/cm3,bar", [300.0, 250.0], {"T": 300, "P": 25e6}, 1e3),
    ],
)
def test_the_curve_stays_the_same(name, model, units, state, in_si, scale):
    fit, exported = wb.fit(TABLES / name, model), {}
    exec(wb.export(fit, "python", units=units), exported)
    column = wb.table(fit, **in_si).filter(regex=f"^{fit.property}").iloc[0, 0]
    assert scale * exported[fit.property](*state) == pytest.approx(column, rel=1e-9)


def test_a_profile_interval_keeps_its_shape():
    fit = wb.fit(BOILING, uncertainty="profile")
    assert fit.restated.parameters["C"].interval == pytest.approx(np.add(fit.parameters["C"].interval, 273.15))


def test_units_that_a_form_cannot_take_are_never_passed_over():
    fit = wb.fit(TABLES / "liquid-viscosity.csv", units="cP,degC")
    assert "skipped" in codes(fit)
    assert fit.restated.equation.endswith("viscosity in cP, T in K")
    with pytest.raises(wb.InputError, match="cannot be restated for T in degC"):
        wb.export(fit, "csv", units="degC")
    assert wb.fit(BOILING, "wagner", fluids="ethanol").restated is None
    for units, reason in (("barg", "gauge"), ("furlong", "Cannot read"), ("bar,kPa,Pa", "Cannot read")):
        with pytest.raises(wb.InputError, match=reason):
            wb.fit(BOILING, units=units)


def test_a_refit_is_restated_in_its_own_files_units():
    in_bar = pd.DataFrame({"T [K]": CELSIUS + 273.15, "P [bar]": PRESSURES * MMHG / 1e5})
    assert wb.fit(in_bar, like=wb.fit(BOILING)).restated.equation.endswith("in bar, T in K")
