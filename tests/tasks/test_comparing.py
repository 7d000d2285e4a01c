import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import INPUTS, PAPER_CONSTANTS, codes, generated, refused

import workbench as wb
from workbench.report.wording import command


def test_deviations_are_calculated_minus_data_in_percent_of_the_data():
    T = np.array([300.0, 400, 500])
    ideal = 1e5 / (8.31446261815324 * T)
    rows = pd.DataFrame({"T [K]": T, "P [bar]": 1, "density [mol/m3]": ideal / [1.01, 0.97, 1.02]})
    scores = wb.compare(rows, "ideal-gas", fluids="N2").comparisons[0].statistics
    assert (scores.aad_percent, scores.bias_percent, scores.rms_percent, scores.max_percent) == pytest.approx(
        (2, 0, np.sqrt(14 / 3), 3)
    )


def test_every_model_that_applies_is_ranked_and_the_tables_own_source_wins():
    comparison = wb.compare(INPUTS / "gas-webbook-layout.txt", fluids="methane")
    winners = {score.property: score.model for score in comparison.comparisons if score.rank == 1}
    properties = ["density", "cp", "viscosity", "conductivity", "enthalpy", "entropy", "cv", "sound_speed"]
    properties += ["internal_energy"]
    assert winners == dict.fromkeys(properties, "coolprop")
    density = [score for score in comparison.comparisons if score.property == "density"]
    assert {"bwr", "pr", "ideal-gas", "hada"} <= {score.model for score in density}
    assert np.diff([score.statistics.aad_percent for score in density]).min() >= 0


def test_a_state_may_be_given_by_its_density():
    rows = pd.DataFrame({"T [K]": [300, 400], "density [kg/m3]": [1, 200]})
    rows["viscosity [Pa s]"] = PropsSI(
        "V", "T", rows["T [K]"].to_numpy(), "D", rows["density [kg/m3]"].to_numpy(), "N2"
    )
    (score,) = wb.compare(rows, "coolprop", fluids="N2").comparisons
    assert (score.property, score.statistics.max_percent) == ("viscosity", pytest.approx(0, abs=1e-6))


def test_tables_per_mass_and_per_mole_are_overlaid():
    states = {"T [K]": [400, 500], "P [MPa]": 2}
    tables = [
        pd.DataFrame(states | {f"cp [{unit}]": PropsSI(key, "T", [400, 500], "P", 2e6, "CO2")})
        for unit, key in (("J/(kg K)", "Cpmass"), ("J/(mol K)", "Cpmolar"))
    ]
    scores = wb.compare(tables, "coolprop", fluids="CO2").comparisons[0].statistics
    assert (scores.n, scores.max_percent) == (4, pytest.approx(0, abs=1e-6))


def test_a_table_off_by_a_power_of_ten_gets_a_warning():
    wrong = {"viscosity [uPa s]": "viscosity [uP]"}
    assert "unit-suspect" in codes(wb.compare(wb.load("crc-viscosity", columns=wrong), "hada"))
    assert "unit-suspect" not in codes(wb.compare("crc-viscosity", "hada"))


def test_rows_on_the_saturation_line_get_a_warning():
    T = np.array([270.0, 290, 310])
    rows = pd.DataFrame(
        {
            "T [K]": T,
            **{
                header: PropsSI(key, "T", T, "Q", 0, "R134a") for header, key in (("P [Pa]", "P"), ("rho [kg/m3]", "D"))
            },
        }
    )
    assert "saturated" in codes(wb.compare(rows, "pr", fluids="R134a"))


def test_a_saved_fit_is_a_model_in_either_order_of_fluids():
    fit, rows = wb.fit(generated()), generated([270])
    swapped = rows.assign(x1=1 - rows.x1, y1=1 - rows.y1)
    swapped.attrs = {"fluids": "R12, R13"}
    comparison = wb.compare(swapped, [fit, "srk"], tolerance=1e-4)
    assert [score.statistics.max_percent < 1e-4 for score in comparison.comparisons] == [True, False]
    assert (comparison.passed, "k12-zero" in codes(comparison)) == (False, True)


@pytest.mark.parametrize(
    ("model", "message"), [("lemmon-jacobsen", "for R125"), ("virial", "Fit it first"), ("eucken", "gives no B")]
)
def test_a_named_model_that_does_not_apply_is_refused(model, message):
    with pytest.raises(wb.InputError, match=message):
        wb.compare("methane-virial", ["tsonopoulos", model])


def test_a_table_of_a_saved_fit_has_uncertainties_and_warns_outside_the_data():
    fit = wb.fit("proust-1979")
    table = wb.table(fit, T=[199.8, 215], x1=0.5)
    assert table["range"].tolist() == ["inside", "outside"]
    assert "extrapolated" in table.attrs["warnings"][0]
    k12 = fit.parameters["k12"]
    low, high = (
        wb.Mixture(fit.fluids, k12=k12.value + sign * k12.stderr).bubble_pressure(199.8, 0.5).P for sign in (-1, 1)
    )
    assert table["u(P) [MPa]"][0] == pytest.approx((high - low) / 2e6, rel=1e-3)


def test_every_trial_gas_table_is_ranked_with_no_option(trial):
    comparisons = [wb.compare(path) for path in (trial / "gas").glob("*.csv")]
    assert len(comparisons) == 5
    for comparison in comparisons:
        assert max(score.rank for score in comparison.comparisons) >= 3
        assert all(score.statistics.aad_percent < 5 for score in comparison.comparisons if score.rank == 1)


@pytest.mark.parametrize(("only", "rows"), [("bubble_pressure", 2), ("dew_pressure", 1)])
def test_either_line_of_a_binary_can_be_compared_alone(file, only, rows):
    path = file("T [K],z1,P [bar],type\n255,0.3,5,bubble\n255,0.6,9,bubble\n255,0.6,3.6,dew")
    (score,) = wb.compare(path, "pr", fluids="R13,R12", property=only).comparisons
    assert (score.property, score.statistics.n) == (only, rows)


@pytest.mark.parametrize("only", ["viscosity", "dew_pressure"])
def test_a_binarys_bubble_pressures_do_not_pass_for_another_property(only):
    rows = generated().assign(**{"density [kg/m3]": 1300})
    with pytest.raises(wb.InputError, match=f"no {only}"):
        wb.compare(rows, "pr", property=only)


def test_a_model_that_is_named_twice_is_compared_once():
    comparison = wb.compare("proust-1979", ["pr", "Peng-Robinson"])
    assert command(comparison) == "workbench compare proust-1979.csv --model=pr"
    assert [score.model for score in comparison.comparisons] == ["pr"]


def test_the_command_repeats_a_comparison_of_two_fits_of_one_name(run, tmp_path):
    paths = [wb.fit("proust-1979", model, name="x").save(tmp_path / model / "x.json") for model in ("pr", "srk")]
    words = shlex.split(command(wb.compare("proust-1979", paths)))
    assert words[3:] == ["--model=pr/x.json", "--model=srk/x.json"]
    assert not run(*words[1:], "--no-report").status


def test_constants_are_stated_only_if_a_compared_model_used_them(tmp_path):
    """Takaishi and Oguchi have 227.489 K for R14, and the bundled table has 227.51 K."""
    fit = wb.fit("proust-1979", constants=PAPER_CONSTANTS, name="x")
    alone, beside = wb.compare("proust-1979", fit), wb.compare("proust-1979", [fit, "pr"])
    assert (alone.fluids[0].Tc, beside.fluids[0].Tc) == (227.489, 227.51)
    for comparison, is_used in ((alone, False), (beside, True)):
        page = wb.write_report(comparison, tmp_path / str(is_used)).read_text("utf-8")
        assert "x.json uses its own constants." in str(comparison)
        assert ("the bundled table" in str(comparison), "227.51 K" in page) == (is_used, is_used)


@pytest.mark.parametrize(
    ("data", "model"), [("crc-viscosity", "hada"), ("methane-virial", "coolprop"), (generated(), "multifluid")]
)
def test_a_model_that_ignores_the_fluids_constants_is_not_said_to_use_them(data, model):
    usual = wb.compare(data, model)
    other = wb.compare(data, model, constants=[replace(fluid, Pc=1.02 * fluid.Pc) for fluid in usual.fluids])
    assert other.comparisons[0].statistics.aad == pytest.approx(usual.comparisons[0].statistics.aad)
    assert (f"{model} uses its own constants." in str(other), "Constants of" in str(other)) == (True, False)


def test_a_table_in_other_units_reads_back_the_same():
    fit = wb.fit("proust-1979")
    plain, other = (wb.table(fit, P=5e5, x1=[0, 0.3, 0.6], units=units) for units in (None, "degF,psig"))
    assert other["T [degF]"].tolist() == pytest.approx((1.8 * plain["T [K]"] - 459.67).tolist())
    assert other["u(T) [degF]"].tolist() == pytest.approx([0, *(1.8 * plain["u(T) [K]"][1:])], rel=1e-14, abs=0)
    numbers = ["T", "P", "x1", "u(T)"]
    pd.testing.assert_frame_equal(wb.load(other).rows[numbers], wb.load(plain).rows[numbers])
    assert wb.table(fit, P=5e5, x1=0.3, units="file")["P [bar]"].tolist() == pytest.approx([5])


@pytest.mark.parametrize("units", ["wt%", "cP", "furlong", "file"])
def test_a_unit_that_no_column_of_a_table_can_take_is_refused(units):
    with refused("--units"):
        wb.table("pr", "R32,R125", T=280, k12=0.0, units=units)


@pytest.mark.parametrize(("units", "cure"), [("J/(mol K)", "cp per mass"), ("bar,mol/L", "density per mass")])
def test_a_table_per_mass_refuses_a_unit_per_mole(units, cure):
    with pytest.raises(wb.InputError, match=cure):
        wb.table("coolprop", "methane", T=300, P=1e5, units=units)


@pytest.mark.parametrize(("model", "follows_T"), [("srk", True), ("nrtl", False), ("pr+twu+wong-sandler", True)])
def test_a_saved_fit_is_a_mixture_that_gives_its_own_pressures(model, follows_T, tmp_path):
    fit = wb.fit("kleiber-1994", model, temperature_dependent=follows_T)
    rows = fit.points[fit.points["role"] == "fitted"]
    state = wb.Mixture.from_fit(fit.save(tmp_path / "fit.json")).bubble_pressure(rows["T"], rows["x1"])
    assert state.P.tolist() == pytest.approx(rows["P_calculated"].tolist(), rel=1e-9)


def test_a_pure_fluids_fit_is_no_mixture():
    with pytest.raises(wb.InputError, match="not of a mixture"):
        wb.Mixture.from_fit(wb.fit("crc-viscosity", fluids="CO"))


def test_an_export_states_its_range_in_the_unit_that_its_function_takes():
    fit = wb.fit(
        wb.table("coolprop", "ethanol", T=[293.15, 303.15, 323.15, 333.15, 353.15], property="vapour_pressure")
    )
    assert "at 20 to 80 degC." in wb.export(fit, "python", units="mmHg,degC")
    assert "at 293.15 to 353.15 K." in wb.export(fit, "python")


@pytest.mark.parametrize(("model", "meaning"), [("nrtl", "tau_ij"), ("wilson", "ln Lambda_ij")])
def test_a_summary_says_what_an_activity_models_parameters_mean(model, meaning):
    assert f"mean {meaning} = aij + bij/T, with R14 as fluid 1" in str(wb.fit("proust-1979", model))


@pytest.mark.parametrize(
    ("spread", "objective", "is_said"), [(0.01, "pressure", True), (0.01, "likelihood", False), (None, "x", False)]
)
def test_a_summary_says_when_the_datas_uncertainties_are_not_used(spread, objective, is_said):
    rows = wb.load("proust-1979").rows[["T", "P", "x1"]].rename(columns={"T": "T [K]", "P": "P [Pa]"})
    if spread:
        rows["u(P) [Pa]"] = spread * rows["P [Pa]"]
    fit = wb.fit(rows, fluids="R14,R13", objective=objective)
    assert ("uncertainties are not used" in str(fit)) == is_said
