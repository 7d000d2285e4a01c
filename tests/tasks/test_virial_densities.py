"""B and C from gas densities."""

import json

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import as_csv, codes, refused

import workbench as wb

R = 8.31446261815324
KNOWN = {"b0": 45.0, "b1": -180.0, "b2": -230.0, "c0": 900.0, "c1": 2000.0, "c2": 7000.0}


def coefficients(T):
    t = 100 / T
    return 45 - 180 * t - 230 * t**2, 900 + 2000 * t + 7000 * t**2


def generated(noise=0.0, seed=0, temperatures=(250.0, 300, 350, 400, 550)):
    """P follows from each density, so no solver is needed."""
    T, rho = (grid.ravel() for grid in np.meshgrid(temperatures, np.linspace(2e-4, 3e-3, 8), indexing="ij"))
    B, C = coefficients(T)
    measured = 1e6 * rho * (1 + noise * np.random.default_rng(seed).normal(size=len(T)))
    rows = pd.DataFrame({"T [K]": T, "P [MPa]": rho * R * T * (1 + B * rho + C * rho**2), "density [mol/m3]": measured})
    rows.attrs = {"kind": "computed"}
    return rows


def reference_B(fluid, T):
    return 1e6 * PropsSI("Bvirial", "T", T, "Dmolar", 1e-6, fluid)


def test_both_series_are_recovered_with_no_start_and_the_fit_gives_b():
    rows = generated()
    fit, exported = wb.fit(rows, "virial"), {}
    assert {name: one.value for name, one in fit.parameters.items()} == pytest.approx(KNOWN, rel=1e-6)
    assert fit.derived["T_Boyle"].value == pytest.approx(100 / max(np.roots([-230, -180, 45])))
    assert wb.table(fit, T=320, property="B")["B [cm3/mol]"][0] == pytest.approx(coefficients(320)[0])
    exec(wb.export(fit, "python"), exported)
    assert exported["density"](rows["T [K]"], rows["P [MPa]"]) == pytest.approx(rows["density [mol/m3]"])


def test_a_table_of_z_gives_the_same():
    rows = generated()
    rows["Z"] = 1e6 * rows["P [MPa]"] / (rows.pop("density [mol/m3]") * R * rows["T [K]"])
    assert wb.fit(rows, "virial", degree=2).parameters["b1"].value == pytest.approx(-180)


def test_the_boyle_point_holds_exactly():
    fit = wb.fit(generated(noise=1e-4), boyle=520)
    assert (fit.model, fit.derived["T_Boyle"].value) == ("virial", pytest.approx(520))
    assert wb.table(fit, T=520, property="B")["B [cm3/mol]"][0] == pytest.approx(0, abs=1e-9)
    with refused("Give --model virial"):
        wb.fit(generated(), "polynomial", boyle=520)


def test_each_isotherm_gives_b_and_c_and_may_lose_a_row(run, file):
    done = run("fit", file(as_csv(generated())), "--per-isotherm", "--exclude", 4, "--no-report", "--json")
    fits = json.loads(done.out)
    assert [fit["statistics"]["n"] for fit in fits] == [7, 8, 8, 8, 8]
    for fit in fits:
        found = [fit["parameters"][name]["value"] for name in "BC"]
        assert found == pytest.approx(coefficients(fit["points"][0]["T"]), rel=1e-6)


def test_the_error_of_an_isotherms_b_is_its_scatter():
    fits = [wb.fit(generated(1e-4, seed, [300.0])).parameters["B"] for seed in range(180)]
    covered = [low < coefficients(300)[0] < high for low, high in (one.interval for one in fits)]
    assert np.mean(covered) > 0.9  # three binomial standard deviations below 95 %
    assert np.std([one.value for one in fits]) == pytest.approx(np.mean([one.stderr for one in fits]), rel=0.16)


def test_no_density_is_printed_where_the_series_has_no_gas():
    fit = wb.fit(generated(temperatures=[150.0]).iloc[:6])
    assert wb.table(fit, T=150, P=[1e6, 50e6])["density [mol/m3]"].isna().tolist() == [False, True]


def test_dense_rows_are_warned_of_and_a_liquid_is_refused():
    def isotherm(T, P):
        return pd.DataFrame({"T [K]": T, "P [Pa]": P, "density [kg/m3]": PropsSI("D", "T", T, "P", P, "CO2")})

    assert "out-of-range" in codes(wb.fit(isotherm(330, np.linspace(1e6, 12e6, 10)), fluids="CO2"))
    assert "out-of-range" not in codes(wb.fit(isotherm(330, np.linspace(1e6, 7e6, 10)), fluids="CO2"))
    with pytest.raises(wb.InputError, match="not for a liquid"):
        wb.fit(isotherm(260, np.linspace(5e6, 20e6, 10)), "virial", fluids="CO2")


def test_measured_densities_of_r125_give_coolprops_b(trial, run):
    fits = json.loads(run("fit", trial / "pvt" / "rho_R125.csv", "--per-isotherm", "--json", "--no-report").out)
    assert len(fits) == 5
    for fit in fits:
        assert fit["parameters"]["B"]["value"] == pytest.approx(reference_B("R125", fit["points"][0]["T"]), abs=2)


def test_densities_join_the_r125_study(file, tmp_path):
    gas = wb.table("coolprop", "R125", T=[320, 360], P=np.linspace(1e5, 8e5, 8), property="density")
    liquid = wb.table("coolprop", "R125", T=250, P=np.linspace(1e6, 8e6, 8), property="density")
    file(as_csv(gas), "own/gas.csv"), file(as_csv(liquid), "own/liquid.csv")
    wb.reproduce(["mitropov-kletskii"], data=tmp_path / "own", out=tmp_path)
    points = wb.read_result(tmp_path / "fits" / "mitropov-kletskii-measured.json").points.query("file == 'gas.csv'")
    expected = [reference_B("R125", T) for T in (320, 360)]
    assert 1e6 * wb.Fluid.named("R125").M * points["B"].to_numpy() == pytest.approx(expected, abs=0.3)
    assert set(points["kind"]) == {"computed"}
    assert "liquid-250.0K gives no B" in (tmp_path / "reports" / "mitropov-kletskii" / "index.html").read_text("utf-8")
