"""Checks must refuse only what is surely wrong, and must not pass what is."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import FAULTS, generated

import workbench as wb
from workbench.tasks.check import REFUSALS


def found(*data):
    return {notice.code: notice.message for notice in wb.check(*data)}


def boiling(fluid, T):
    return pd.DataFrame({"T [K]": T, "P [Pa]": PropsSI("P", "T", np.array(T, float), "Q", 0, fluid)})


def test_gauge_pressures_are_named_in_the_files_unit():
    assert "gauge pressures: each is about 14.7 psi low" in found(FAULTS / "gauge-as-psi.csv", "R134a")["unit-suspect"]


def test_so_are_those_of_a_fluid_outside_the_bundled_table_and_of_a_mixture():
    rows = boiling("toluene", [400, 420, 450, 480])
    assert found(rows, "toluene") == {}
    rows["P [Pa]"] -= 98_000
    assert "gauge" in found(rows, "toluene")["unit-suspect"]
    rows = generated([240])
    rows["P [Pa]"] -= 101_325
    assert "gauge" in found(rows)["unit-suspect"]


def test_absolute_pressures_read_as_gauge_are_named():
    rows = boiling("R134a", [260, 280, 300])
    rows = pd.DataFrame({"T [K]": rows["T [K]"], "P [barg]": rows["P [Pa]"] / 1e5})
    assert "not gauge" in found(rows, "R134a")["unit-suspect"]


def test_one_row_off_the_known_curve_is_named():
    rows = boiling("n-Hexane", [300, 320, 340, 360, 380])
    rows.loc[2, "P [Pa]"] *= 1.2
    assert "line 4: up to +2" in found(rows, "hexane")["implausible"]


def test_a_vapour_pressure_that_falls_is_named_for_any_fluid():
    rows = pd.DataFrame({"T [K]": [300, 310, 320, 330, 340, 350], "P [kPa]": [10, 15, 22, 18, 45, 62]})
    assert "lines 4, 5: the vapour pressure falls" in found(rows)["implausible"]
    assert "not-vapour-pressure" in found(pd.DataFrame({"T [K]": [300, 320, 340], "P [kPa]": [30, 20, 10]}))


def test_a_wrong_unit_is_refused_on_the_evidence_of_the_vapour_pressures_even_with_water():
    data = wb.load(FAULTS / "unit-only-header.txt", P="10 bar")
    assert "pressure-unit" in found(data)
    assert found(replace(data, rows=data.rows.assign(P=1e5))).keys().isdisjoint(REFUSALS)


@pytest.mark.parametrize("name", ["kdb-1389", "kdb-1034"])
def test_valid_rows_that_a_cubic_misses_are_not_refused(trial, name):
    assert found(trial / "hard" / f"{name}.csv").keys().isdisjoint(REFUSALS)


def test_an_order_that_the_vapour_pressures_forbid_gets_a_hint(trial):
    assert any("opposite order" in notice.message for notice in wb.fit(trial / "hard" / "kdb-2713.csv").warnings)


def test_a_row_that_reading_left_out_may_be_excluded_too():
    data = wb.load(FAULTS / "zero-kelvin-row.txt", columns={"Cp": "cp0 [J/(mol K)]"})
    assert wb.fit(data, exclude=3).statistics.n == 6
    with pytest.raises(wb.InputError, match="names no row"):
        wb.fit(data, exclude=30)


def test_one_typo_of_about_an_atmosphere_is_no_gauge_pressure():
    rows = boiling("R134a", [260, 270, 280, 290, 300, 310])
    rows.loc[2, "P [Pa]"] -= 1e5
    notices = found(rows, "R134a")
    assert ("unit-suspect" in notices, "line 4" in notices["implausible"]) == (False, True)


def test_gross_errors_are_found_at_low_pressure_too():
    rows = boiling("water", [293.15, 323.15, 353.15, 373.15])
    assert "temperature-unit" in found(rows.assign(**{"T [K]": rows["T [K]"] - 273.15}), "water")
    rows = boiling("n-Dodecane", [280, 290, 300, 310])
    assert found(rows, "dodecane") == {}
    assert "1,000 times" in found(rows.assign(**{"P [Pa]": rows["P [Pa]"] * 1000}), "dodecane")["pressure-unit"]


def test_sound_rows_pass_where_one_handbook_is_off_or_all_are_repeats():
    assert found(boiling("1-Butene", [200, 225, 250, 275, 300]), "1-butene") == {}
    repeats = pd.DataFrame(
        {"T [K]": [298.13, 298.14, 298.15, 298.16, 298.18], "P [Pa]": [3172, 3169, 3171, 3168, 3170]}
    )
    assert found(repeats, "water") == {}
