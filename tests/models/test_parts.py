"""Models composed of parts. `l12` has no code above its mixing rule, so it shows that the rest is general."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import teqp
from support import REFERENCE, as_csv, codes, generated, refused

import workbench as wb
from workbench import models
from workbench.models.alpha import AlphaFunction, Soave
from workbench.models.interactions import Interaction, double_sum, single_sum
from workbench.models.mixing import MixingRule, Pure, quadratic_in_both
from workbench.quantities import R
from workbench.report.wording import command

TRUTH = {"k12": 0.06, "l12": 0.04}


def rows_with_l12(noise=0.0, **more):
    return generated((255, 290, 310), n=7, noise=noise, fluids=("R22", "R12"), model="pr+l12", **TRUTH | more)


def test_the_reference_bubble_points_are_met():
    states = pd.read_csv(REFERENCE / "mixture-models.csv").query("model == 'pr+l12'")
    constants = pd.read_csv(REFERENCE / "alpha-constants.csv").itertuples(index=False)
    fluids = {name: wb.Fluid(name, Tc=Tc, Pc=Pc, omega=omega) for name, Tc, Pc, omega, *_ in constants}
    assert len(states) == 21
    for (first, second, parameters), rows in states.groupby(["fluid1", "fluid2", "parameters"]):
        mixture = wb.Mixture([fluids[first], fluids[second]], "pr+l12", **json.loads(parameters))
        state = mixture.bubble_pressure(rows["T"], rows["x1"])
        np.testing.assert_allclose(state.P, rows["P"], rtol=1e-6)
        np.testing.assert_allclose(state.y1, rows["y1"], rtol=0, atol=1e-6)


def test_a_rule_holds_for_any_number_of_fluids():
    k, l_ij = np.array([[0, 0.1, 0.2], [0.1, 0, 0.3], [0.2, 0.3, 0]]), 0.05 * (1 - np.eye(3))
    x, a, b = np.array([0.2, 0.3, 0.5]), np.array([1.0, 2.0, 3.0]), np.array([4.0, 5.0, 7.0])
    expected = x @ ((1 - k) * np.sqrt(np.outer(a, a))) @ x, x @ ((1 - l_ij) * np.add.outer(b, b) / 2) @ x
    assert quadratic_in_both(list(x), Pure(300, a, b), k, l_ij) == pytest.approx(expected, rel=1e-14)


def test_a_registered_alpha_function_works_with_any_rule_and_agrees_with_teqp(monkeypatch):
    other = Soave(0.4, 1.4, -0.1)
    monkeypatch.setattr(models, "PARTS", [*models.PARTS, AlphaFunction("other", "another α", "a test", other)])
    assert models.named("PR + l12 + Other").name == "pr+other+l12"
    mixture = wb.Mixture(["R32", "R125"], "pr+other+l12", k12=0.01, l12=0.0)
    spec = {"type": "PR", "kmat": [[0, 0.01], [0.01, 0]]}
    for key, name in {"Tcrit / K": "Tc", "pcrit / Pa": "Pc", "acentric": "omega"}.items():
        spec[key] = [getattr(fluid, name) for fluid in mixture.fluids]
    spec["alpha"] = [{"type": "Mathias-Copeman", "c": [other.m(fluid.omega), 0, 0]} for fluid in mixture.fluids]
    theirs = teqp.make_model({"kind": "cubic", "model": spec})
    assert mixture.attraction(280, 0.4) == pytest.approx(theirs.get_a(280.0, np.array([0.4, 0.6])), rel=1e-9)
    liquid, vapour = theirs.superanc_rhoLV(280.0, 0)
    pressure = vapour * R * 280 * (1 + theirs.get_Ar01(280.0, vapour, np.array([1.0, 0.0])))
    assert wb.table("pr+other", "R32", T=280, property="vapour_pressure").iloc[0, 1] == pytest.approx(pressure / 1e6)
    assert liquid > vapour


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("l12", r"pr\+l12"),
        ("pr+l21", "parts are: l12"),
        ("antoine+l12", "srk, pr"),
        ("pr+tsonopoulos", "nrtl"),
        ("pr+l12+l12", "one of them"),
    ],
)
def test_a_wrong_composition_is_refused_with_the_cure(name, cure):
    with pytest.raises(wb.InputError, match=cure):
        wb.fit("proust-1979", name)


@pytest.mark.parametrize(("model", "given", "fault"), [("pr+l12", {}, "needs"), ("pr", {"l12": 0.1}, "has no")])
def test_no_parameter_is_silently_zero_or_ignored(model, given, fault):
    with pytest.raises(wb.InputError, match=f"{fault} .* l12"):
        wb.Mixture(["R13", "R12"], model, k12=0.0, **given)


def test_a_mixture_follows_its_attributes():
    changed, fresh = (wb.Mixture(["R13", "R12"], "pr+l12", k12=k, l12=k) for k in (0.0, 0.02))
    changed.k12 = changed.l12 = 0.02
    assert changed.bubble_pressure(255, 0.5) == fresh.bubble_pressure(255, 0.5)


@pytest.mark.parametrize("objective", ["x", "pressure", "likelihood"])
def test_each_objective_recovers_both_parameters_and_a_slope(objective):
    rows = generated((250, 270, 290), model="pr+l12", **TRUTH, dk12_dT=2e-4, T_ref=270)
    u = {"T": 0.02, "P": "0.1%", "x1": 0.001, "y1": 0.001} if objective == "likelihood" else None
    fit = wb.fit(rows, "pr+l12", objective=objective, temperature_dependent=True, u=u)
    found = {name: parameter.value for name, parameter in fit.parameters.items()}
    assert found == pytest.approx(TRUTH | {"dk12_dT": 2e-4}, rel=1e-5)


def test_the_three_intervals_agree_and_hold_the_truth():
    rows, widths = rows_with_l12(noise=0.001), []
    for method in ("covariance", "profile", "bootstrap"):
        fit = wb.fit(rows, "pr+l12", objective="pressure", uncertainty=method, samples=300)
        assert all(one.interval[0] < TRUTH[name] < one.interval[1] for name, one in fit.parameters.items())
        widths.append([np.ptp(one.interval) for one in fit.parameters.values()])
    assert widths[1] == pytest.approx(widths[0], rel=0.05)
    assert widths[2] == pytest.approx(widths[0], rel=0.35)


@pytest.mark.parametrize(("l12", "winner"), [(0.0, "pr"), (0.04, "pr+l12")])
def test_the_ranking_takes_l12_only_where_the_data_show_it(l12, winner):
    fit = wb.fit(rows_with_l12(noise=0.0005, l12=l12), ["pr", "pr+l12"])
    assert fit.model == winner
    assert {one.label: one.n_parameters for one in fit.ranking} == {"pr": 1, "pr+l12": 2}


def test_an_option_goes_to_the_models_that_have_its_parameter():
    fit = wb.fit(rows_with_l12(), ["pr", "pr+l12"], fix={"l12": 0.04})
    assert (fit.model, fit.parameters["k12"].value) == ("pr+l12", pytest.approx(0.06))
    with pytest.raises(wb.InputError, match="no such parameter"):
        wb.fit(rows_with_l12(), ["pr", "srk"], fix={"l12": 0.04})


def test_a_tables_uncertainty_is_that_of_both_correlated_parameters():
    fit = wb.fit(rows_with_l12(noise=0.002), "pr+l12", objective="pressure")
    values = {name: parameter.value for name, parameter in fit.parameters.items()}

    def pressure(name, step):
        return wb.Mixture(fit.fluids, "pr+l12", **values | {name: values[name] + step}).bubble_pressure(280, 0.3).P

    gradient = np.array([(pressure(name, 1e-6) - pressure(name, -1e-6)) / 2e-6 for name in values])
    expected = np.sqrt(gradient @ np.array(fit.covariance) @ gradient)
    assert wb.table(fit, T=280, x1=0.3)["u(P) [MPa]"][0] == pytest.approx(expected / 1e6, rel=1e-4)


def test_a_saved_fit_is_compared_and_an_unfitted_model_says_what_is_zero():
    rows = rows_with_l12()
    assert wb.compare(rows, wb.fit(rows, "pr+l12"), tolerance=1e-4).passed
    assert "assumed" in codes(wb.compare(rows, "pr+l12", k12=0.06))
    assert any("l12 = 0" in text for text in wb.table("pr+l12", "R22,R12", T=280, k12=0.06).attrs["warnings"])


def test_the_figures_show_both_parameters():
    fit = wb.fit(rows_with_l12(noise=0.002), "pr+l12", objective="pressure")
    assert wb.plot(wb.fit(rows_with_l12(noise=0.05), "pr+l12", objective="pressure")).axes[0].collections  # the band
    for axes, (name, parameter) in zip(wb.plot(fit, "objective").axes, fit.parameters.items(), strict=True):
        grid, sums = axes.lines[0].get_data()
        rise = np.interp(parameter.value + parameter.stderr, grid, sums) / fit.statistics.sum_of_squares - 1
        assert axes.get_xlabel() == name.replace("12", "₁₂")
        assert rise == pytest.approx(1 / fit.statistics.degrees_of_freedom, rel=0.05)  # by one variance


@pytest.mark.parametrize("target", ["coolprop", "teqp", "thermo"])
def test_an_export_that_would_drop_l12_is_refused(target):
    fit = wb.fit(rows_with_l12(), "pr+l12")
    with refused("Give --to python, latex or csv"):
        wb.export(fit, target)
    assert "l12" in wb.export(fit, "csv")


def test_the_command_ranks_both_and_draws_each_isotherm(run, file):
    done = run("fit", "kleiber-1994", "--model", "pr", "--model", "pr+l12")
    assert done.status == 0
    assert {one.label for one in wb.read_result("fits/kleiber-1994.json").ranking} == {"pr", "pr+l12"}
    assert run("fit", file(as_csv(rows_with_l12(0.001))), "--model", "pr+l12", "--per-isotherm").status == 0
    assert "k12 and l12 of each isotherm" in Path("reports/table-isotherms/index.html").read_text("utf-8")


@pytest.mark.parametrize("flags", [["--model", "pr+l12", "--fix", "l12=0.05"], ["--temperature-dependent"]])
def test_the_command_in_a_report_repeats_a_ranking_with_the_losers_options(run, flags):
    run("fit", "kleiber-1994", "--model", "srk", "--model", "pr", *flags, "--no-report")
    first = wb.read_result("fits/kleiber-1994.json")
    assert run(*shlex.split(command(first))[1:], "--no-report", "--out", "again").status == 0
    assert wb.read_result("again/fits/kleiber-1994.json").ranking == first.ranking


def test_like_keeps_its_options_however_the_model_is_spelt():
    earlier = wb.fit("kleiber-1994", "pr+l12", fix={"k12": 0.15})
    assert wb.fit("kleiber-1994", "PR + L12", like=earlier).parameters["k12"].value == 0.15


@pytest.fixture
def lopsided(monkeypatch):
    def rule(x, pure, k):
        a = double_sum(x, lambda i, j: (1 - k[i][j] * x[j] - k[j][i] * x[i]) * np.sqrt(pure.a[i] * pure.a[j]))
        return a, single_sum(x, pure.b)

    part = MixingRule("lopsided", "a rule", "a test", rule, [Interaction("k", is_symmetric=False)])
    monkeypatch.setattr(models, "PARTS", [*models.PARTS, part])


def test_like_keeps_an_asymmetric_parameter_with_its_fluid(lopsided):
    data = wb.load("kleiber-1994")
    earlier = wb.fit(data, "pr+lopsided", fix={"k12": 0.15})
    again = wb.fit(data.ordered_as(data.fluids[::-1]), like=earlier)
    assert again.statistics.sum_of_squares == pytest.approx(earlier.statistics.sum_of_squares)


def test_a_slope_that_a_rule_cannot_have_is_refused(lopsided):
    with pytest.raises(wb.InputError, match="can follow T"):
        wb.fit("kleiber-1994", "pr+lopsided", temperature_dependent=True)
