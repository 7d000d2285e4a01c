"""α functions, mixing rules on an excess Gibbs energy, activity models, dew points and `auto`."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import thermo
from CoolProp.CoolProp import PropsSI
from support import FAULTS, REFERENCE, codes, refused

import workbench as wb
from workbench import models
from workbench.equilibrium import mixture_model
from workbench.report.wording import command

PAIR = "ethanol", "water"
MODELS = {
    "pr+twu": {"k12": -0.08},
    "srk+mathias-copeman+l12": {"k12": -0.1, "l12": -0.02},
    "pr+twu+huron-vidal": {"b12": 100.0, "b21": 600.0},
    "pr+twu+wong-sandler": {"k12": 0.26, "b12": -30.0, "b21": 700.0},
    "nrtl": {"b12": -50.0, "b21": 650.0},
    "wilson+tsonopoulos": {"b12": -600.0, "b21": -50.0},
    "uniquac": {"b12": -30.0, "b21": -90.0},
}
X = np.linspace(0.04, 0.8, 12)


def rows_of(state, columns=("x1", "y1"), noise=0.0):
    """Computed rows. No row here is a measurement."""
    P = state.P * (1 + noise * np.random.default_rng(0).normal(size=len(state.P)))
    return pd.DataFrame({"T [K]": state.T, "P [Pa]": P} | {name: getattr(state, name) for name in columns})


def free_values(fit):
    return {name: one.value for name, one in fit.parameters.items() if one.status == "free"}


def test_every_reference_bubble_point_is_met():
    table = pd.read_csv(REFERENCE / "alpha-constants.csv").to_numpy()
    fluids = {r[0]: wb.Fluid(r[0], Tc=r[1], Pc=r[2], omega=r[3], twu=r[4:7], mathias_copeman=r[7:10]) for r in table}
    states = pd.read_csv(REFERENCE / "mixture-models.csv")
    assert len(states) == 315
    for (model, first, second, parameters), rows in states.groupby(["model", "fluid1", "fluid2", "parameters"]):
        mixture = wb.Mixture([fluids[first], fluids[second]], model, **json.loads(parameters))
        state = mixture.bubble_pressure(rows["T"], rows["x1"])
        np.testing.assert_allclose(state.P, rows["P"], rtol=1e-6)
        np.testing.assert_allclose(state.y1, rows["y1"], rtol=0, atol=1e-6)


@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac"])
@pytest.mark.parametrize("x1", [1e-9, 0.3, 0.9])
def test_activity_coefficients_are_thermos(model, x1):
    T, a, b = 340.0, [[0, 0.3], [-0.2, 0]], [[0, -120.0], [260.0, 0]]
    values = {"a12": a[0][1], "a21": a[1][0], "b12": b[0][1], "b21": b[1][0]}
    mixture = wb.Mixture(PAIR, model, **values | ({"alpha12": 0.4} if model == "nrtl" else {}))
    state, sizes = {"T": T, "xs": [x1, 1 - x1]}, {f"{one}s": [getattr(f, one) for f in mixture.fluids] for one in "rq"}
    theirs = {
        "nrtl": lambda: thermo.NRTL(**state, tau_as=a, tau_bs=b, alpha_cs=[[0, 0.4], [0.4, 0]]),
        "wilson": lambda: thermo.Wilson(**state, lambda_as=a, lambda_bs=b),
        "uniquac": lambda: thermo.UNIQUAC(**state, **sizes, tau_as=a, tau_bs=b),
    }[model]()
    found = mixture.bubble_pressure(T, x1)
    partial = found.P * np.array([found.y1, 1 - found.y1])
    assert partial / state["xs"] / mixture.saturation_pressure(T) == pytest.approx(theirs.gammas(), rel=1e-10)


def test_the_virial_vapour_is_that_of_the_textbook_with_thermos_coefficients():
    from chemicals.virial import BVirial_Tsonopoulos

    mixture, T = wb.Mixture(["butane", "pentane"], "nrtl+tsonopoulos", b12=0, b21=0), 360.0
    found, boiling = mixture.bubble_pressure(T, 1e-9), mixture.saturation_pressure(T)
    assert pytest.approx(boiling[1], rel=1e-7) == found.P
    fluid = mixture.fluids[0]
    B, volume = BVirial_Tsonopoulos(T, fluid.Tc, fluid.Pc, fluid.omega), 1 / PropsSI("Dmolar", "T", T, "Q", 0, "butane")
    without_cross_term = np.exp((B - volume) * (found.P - boiling[0]) / (8.314462618 * T))
    assert 1e-9 * boiling[0] / (found.y1 * found.P) == pytest.approx(without_cross_term, rel=0.01)


@pytest.mark.parametrize("model", ["nrtl", "wilson+tsonopoulos", "pr+twu+wong-sandler"])
def test_all_five_problems_reach_the_same_states_with_the_right_derivatives(model):
    mixture, x1 = wb.Mixture(PAIR, model, **MODELS[model]), np.r_[1e-6, X]
    bubble = mixture.bubble_pressure(350, x1)
    for state in (
        mixture.bubble_temperature(bubble.P, x1),
        mixture.dew_pressure(350, bubble.y1),
        mixture.dew_temperature(bubble.P, bubble.y1),
        mixture.flash(350, bubble.P, x1),
    ):
        np.testing.assert_allclose([state.T, state.P, state.x1], [bubble.T, bubble.P, x1], rtol=1e-6)
    built = mixture_model(models.named(model), mixture.fluids)
    values = {name: one.default for name, one in built.parameters.items()} | MODELS[model]
    given = {"P": bubble.P, "x1": x1}
    for name, derivative in built.solve(values, given, by=list(values)).derivatives.items():
        step = 1e-6 * built.parameters[name].scale
        above, below = (built.solve(values | {name: values[name] + one}, given).solved.T for one in (step, -step))
        np.testing.assert_allclose(derivative.T * step, (above - below) / 2, rtol=1e-4, atol=1e-9)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", ["isotherm", "isobar", "dew"])
def test_every_model_recovers_its_parameters(model, kind):
    mixture = wb.Mixture(PAIR, model, **MODELS[model])
    state = mixture.bubble_temperature(1e5, X) if kind == "isobar" else mixture.bubble_pressure(350, X)
    fit = wb.fit(rows_of(state, ["y1"] if kind == "dew" else ["x1", "y1"]), model, fluids=mixture.fluids)
    assert fit.objective == ("pressure" if kind == "dew" else "pressure-vapour")
    assert free_values(fit) == pytest.approx(MODELS[model], rel=1e-4)


@pytest.mark.parametrize("part", ["twu", "mathias-copeman"])
def test_an_alpha_that_nobody_gave_follows_the_vapour_pressure_and_says_so(part):
    mixture, T = wb.Mixture(["R134a", "water"], f"pr+{part}", k12=0), np.array([290.0, 330, 360])
    for found, fluid in zip(mixture.saturation_pressure(T), mixture.fluids, strict=True):
        assert found == pytest.approx(PropsSI("P", "T", T, "Q", 0, fluid.name), rel=0.01)
        assert "AAD" in fluid.notes[0]


@pytest.mark.parametrize("name", ["ethanol", "water", "methane", "hydrogen", "1-butanol", "acetic acid"])
def test_a_fitted_twu_alpha_is_positive_falling_and_convex(name):
    fluid = wb.Mixture([name, "argon"], "pr+twu", k12=0).fluids[0]
    alpha = models.named("pr+twu").cubic.alpha(np.linspace(0.2, 6, 300), fluid)
    assert (alpha.min() > 0, np.diff(alpha).max() < 0, np.diff(alpha, 2).min() > -1e-12) == (True, True, True)


def test_an_isotherms_own_pure_rows_set_the_vapour_pressures():
    state = wb.Mixture(PAIR, "nrtl", **MODELS["nrtl"]).bubble_pressure(350, np.r_[0, X, 1])
    fit = wb.fit(rows_of(replace(state, P=1.02 * state.P)), "nrtl", fluids=PAIR)
    assert free_values(fit) == pytest.approx(MODELS["nrtl"], rel=1e-5)
    assert "pure row" in fit.fluids[0].notes[-1]


def test_an_activity_model_above_a_critical_temperature_names_the_models_that_apply():
    state = wb.Mixture(["CO2", "propane"], "pr", k12=0.1).bubble_pressure(320, X / 2)
    with pytest.raises(wb.InputError, match=r"carbon dioxide is above its critical .* pr\+twu\+wong-sandler"):
        wb.fit(rows_of(state), "nrtl", fluids="CO2,propane")


def test_held_parameters_are_freed_by_their_options():
    truth = {"b12": 150.0, "b21": 300.0, "a12": -0.5, "a21": 1.0, "alpha12": 0.42}
    mixture = wb.Mixture(PAIR, "nrtl", **truth)
    rows = rows_of(mixture.bubble_pressure(np.repeat([310.0, 350, 390], len(X)), np.tile(X, 3)))
    assert list(free_values(wb.fit(rows, "nrtl", fluids=mixture.fluids))) == ["b12", "b21"]
    fit = wb.fit(rows, "nrtl", fluids=mixture.fluids, temperature_dependent=True, vary="alpha12")
    assert free_values(fit) == pytest.approx(truth, rel=1e-4)
    with refused("--vary alpha12"):
        wb.fit(rows, "nrtl", fluids=PAIR, bounds={"alpha12": (0.1, 0.5)})


@pytest.mark.parametrize("model", ["nrtl", "pr+twu+wong-sandler"])
def test_the_answer_depends_on_no_order_of_rows_or_fluids(model):
    data = wb.load("kleiber-1994").isotherms()[1]
    other = replace(data.ordered_as(data.fluids[::-1]))
    one, two = wb.fit(data, model), wb.fit(replace(other, rows=other.rows[::-1]), model)
    assert one.statistics.sum_of_squares == pytest.approx(two.statistics.sum_of_squares, rel=1e-4)
    assert one.parameters["b12"].value == pytest.approx(
        two.parameters["b21"].value, abs=0.05 * one.parameters["b12"].stderr
    )


def test_a_liquid_that_nrtl_would_split_is_warned_of():
    state = wb.Mixture(PAIR, "nrtl", b12=600, b21=700).bubble_pressure(330, X)
    assert "liquid-split" in codes(wb.fit(rows_of(state), "nrtl", fluids=PAIR))
    assert "liquid-split" not in codes(wb.fit(rows_of(state), "wilson", fluids=PAIR))  # which cannot split


@pytest.mark.parametrize("model", ["nrtl+tsonopoulos", "pr+twu+wong-sandler"])
def test_a_saved_fit_holds_all_that_repeats_it(model, tmp_path):
    rows = rows_of(wb.Mixture(PAIR, "nrtl", **MODELS["nrtl"]).bubble_pressure(350, np.r_[0, X, 1]), noise=0.002)
    fit = wb.fit(rows, model, fluids=PAIR)
    saved = wb.read_result(fit.save(tmp_path / "fit.json"))
    assert saved.fluids == fit.fluids
    assert wb.compare(rows, saved).comparisons[0].statistics.aad == pytest.approx(fit.statistics.deviations["P"].aad)
    assert free_values(wb.fit(rows, like=saved)) == pytest.approx(free_values(fit), rel=1e-3)
    assert (wb.table(saved, T=350, x1=[0.2, 0.5])["u(P) [MPa]"] > 0).all()
    assert wb.write_report(saved, tmp_path / "report").exists()
    for method in ("profile", "bootstrap"):
        other = wb.fit(rows, model, fluids=PAIR, uncertainty=method, samples=100).parameters["b21"]
        assert 0.4 < np.ptp(other.interval) / np.ptp(fit.parameters["b21"].interval) < 3


def test_dew_rows_with_a_column_that_says_so(tmp_path):
    fit = wb.fit(FAULTS / "dew-rows.csv", "pr", fluids="CO2,H2")
    assert fit.parameters["k12"].value == pytest.approx(0.1, abs=0.01)
    (score,) = wb.compare(FAULTS / "dew-rows.csv", fit, tolerance=0.1).comparisons
    assert (score.property, score.statistics.max_percent < 0.1, score.n_out_of_range) == ("dew_pressure", True, 0)
    assert wb.write_report(fit, tmp_path).exists()


@pytest.mark.parametrize("layout", ["side by side", "by kind", "temperatures"])
def test_one_composition_with_bubble_and_dew_points(layout, tmp_path):
    mixture = wb.Mixture(["R32", "R134a"], "srk", k12=0.02)
    bubble, dew = mixture.bubble_pressure(280, X).P, mixture.dew_pressure(280, X).P
    tables = {
        "side by side": {"T [K]": 280, "z1": X, "P_bub [Pa]": bubble, "dew pressure [Pa]": dew},
        "by kind": {"T [K]": 280, "x1": np.r_[X, X], "P [Pa]": np.r_[bubble, dew], "": ["bubble"] * 12 + ["Dew"] * 12},
        "temperatures": {
            "P [bar]": 5,
            "z_R32": X,
            "T bubble [K]": mixture.bubble_temperature(5e5, X).T,
            "T dew [K]": mixture.dew_temperature(5e5, X).T,
        },
    }
    rows = pd.DataFrame(tables[layout]).rename(columns={"": "point"})
    fit = wb.fit(rows, fluids="R32,R134a", uncertainty="bootstrap", samples=100)
    assert (fit.statistics.n, fit.parameters["k12"].value) == (24, pytest.approx(0.02, abs=1e-7))
    assert "unused-columns" not in codes(fit)
    comparison = wb.compare(rows, fit, fluids="R32,R134a")
    assert [score.property for score in comparison.comparisons] == ["bubble_pressure", "dew_pressure"]
    assert wb.write_report(fit, tmp_path / "a").exists() and wb.write_report(comparison, tmp_path / "b").exists()
    with pytest.raises(wb.InputError, match="dew point lacks"):
        wb.fit(rows, fluids="R32,R134a", objective="x")


def test_a_data_banks_dew_points_fit(trial):
    assert wb.fit(trial / "hard" / "kdb-30.csv").statistics.n_failed == 0


def test_auto_takes_a_simple_model_where_that_will_do_and_says_why_others_were_left_out():
    state = wb.Mixture(["CO2", "propane"], "pr", k12=0.12).bubble_pressure(320, X / 2)
    fit = wb.fit(rows_of(state, noise=0.002), "auto", fluids="CO2,propane")
    assert len(free_values(fit)) == 1
    remarks = {one.label: one.remark for one in fit.ranking}
    assert "critical temperature" in remarks["nrtl+tsonopoulos"]
    assert all(one.aad_P_percent > 0 and one.aad_y > 0 for one in fit.ranking if one.n_parameters)


def test_auto_finds_the_model_that_the_default_suggests_looking_for():
    rows = rows_of(wb.Mixture(PAIR, "nrtl", **MODELS["nrtl"]).bubble_pressure(320, X), noise=0.001)
    assert "try-auto" in codes(wb.fit(rows, fluids=PAIR))
    assert wb.fit(rows, "auto", fluids=PAIR).statistics.deviations["P"].aad_percent < 0.15


def test_auto_passes_over_a_false_split_where_it_can():
    state = wb.Mixture(PAIR, "wilson", b12=-900, b21=-500).bubble_pressure(320, X)
    fit = wb.fit(rows_of(state, noise=0.01), "auto", fluids=PAIR)
    assert "liquid-split" not in codes(fit)
    assert any("split" in one.remark for one in fit.ranking)


def test_auto_ranks_the_forms_of_a_pure_property():
    rows = wb.table("coolprop", "R134a", T=np.linspace(200, 370, 15), property="vapour_pressure")
    fit = wb.fit(rows, "auto")
    assert fit.model == "wagner"
    assert {"antoine", "polynomial, degree 3"} <= {one.label for one in fit.ranking}


def test_a_bubble_temperature_beside_the_measured_one_is_not_read():
    rows = pd.DataFrame({"T [K]": [280, 281], "P [bar]": [5, 6], "x1": [0.2, 0.4], "T bubble [K]": [279, 283]})
    assert wb.load(rows).rows["T"].tolist() == [280, 281]


def test_an_activity_models_bubble_and_dew_lines_are_not_joined():
    states = wb.Mixture(PAIR, "nrtl", **MODELS["nrtl"]).isobar(1e5).states
    assert (states.ok[:-1].all(), states.ok[-1]) == (True, False)


def test_a_flash_with_a_real_vapour_keeps_to_its_side_of_an_azeotrope():
    mixture = wb.Mixture(PAIR, "wilson+tsonopoulos", **MODELS["wilson+tsonopoulos"])
    x1 = mixture.isotherm(370).azeotropes.x1[0] + np.array([-0.1, -0.02, -0.005, 0.005, 0.02, 0.05])
    assert mixture.flash(370, mixture.bubble_pressure(370, x1).P, x1).x1 == pytest.approx(x1, abs=1e-5)


def test_a_pure_row_corrects_the_vapour_pressure_only_near_its_isotherm():
    plain = wb.Mixture(PAIR, "nrtl", **MODELS["nrtl"])
    state = plain.bubble_pressure(330, np.r_[0, X, 1])
    fit = wb.fit(rows_of(replace(state, P=1.1 * state.P)), "nrtl", fluids=plain.fluids)
    corrected = wb.Mixture(fit.fluids, "nrtl", **MODELS["nrtl"])
    ratios = corrected.saturation_pressure([330, 370])[0] / plain.saturation_pressure([330, 370])[0]
    assert ratios == pytest.approx([1.1, 1.0])
    assert not any(
        "pure row" in note for note in wb.fit(rows_of(plain.bubble_pressure(330, X)), like=fit).fluids[0].notes
    )


def test_a_saved_fit_of_fluids_that_no_library_knows_can_be_compared():
    fluids = [wb.Fluid("foo", Tc=300, Pc=4e6, omega=0.1), wb.Fluid("bar", Tc=380, Pc=4e6, omega=0.2)]
    rows = rows_of(wb.Mixture(fluids, k12=0.03).bubble_pressure(260, X))
    assert wb.compare(rows, wb.fit(rows, fluids=fluids), fluids="foo,bar", tolerance=1e-4).passed


def test_each_isotherms_command_has_the_exclusions_of_all(run):
    assert run("fit", "kleiber-1994", "--per-isotherm", "--exclude", 32, "--name", "own", "--no-report").status == 0
    commands = [command(wb.read_result(path)) for path in Path("fits").iterdir()]
    assert len(commands) == 3
    assert all("--exclude=kleiber-1994.csv:32" in one and "--name=own" in one for one in commands)
