"""Tie lines, three phases, azeotropes, γ, cpE and critical points: known parameters come back from generated rows."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import codes, refused

import workbench as wb
from workbench import models
from workbench.equilibrium import mixture_model
from workbench.equilibrium.stable_mixture import stable
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.predictors.pair import pair_of
from workbench.quantities import R

PAIR, KNOWN, HELD = ["methanol", "cyclohexane"], {"b12": 380.0, "b21": 480.0}, {"alpha12": 0.3}
MIXTURE = wb.Mixture(PAIR, "nrtl", **KNOWN)
T, X1 = np.array([280.0, 290, 300, 310, 320]), np.array([0.01, 0.02, 0.04, 0.96, 0.98])


def tie_lines(mixture=MIXTURE, T=T):
    liquids = mixture.liquid_liquid(T, 101325)
    return pd.DataFrame({"T [K]": T, "x1_alpha": liquids.x1_alpha, "x1_beta": liquids.x1_beta})


def cloud_points():
    rows = tie_lines().melt("T [K]", value_name="x1")
    return rows.drop(columns="variable").assign(measurement="lle")


def three_phases():
    state = MIXTURE.three_phase(T=T)
    return tie_lines().assign(**{"P [Pa]": state.P, "y1": state.y1})


def azeotropes():
    def row(T):
        x1 = brentq(lambda x1: MIXTURE.bubble_pressure(T, x1).y1 - x1, 0.3, 0.9, xtol=1e-13)
        return {"T [K]": T, "P [Pa]": MIXTURE.bubble_pressure(T, x1).P, "x1": x1, "measurement": "azeotrope"}

    return pd.DataFrame([row(T) for T in (390.0, 400, 410)])


def gammas(x1=X1):
    return pd.DataFrame({"T [K]": T, "x1": x1, "gamma1": MIXTURE.activity_coefficients(T, 1e5, x1)[0]})


def at_infinite_dilution():
    first, second = (MIXTURE.activity_coefficients(T, 1e5, x1)[x1] for x1 in (0, 1))
    return pd.DataFrame({"T [K]": T, "γ₁∞": first, "γ₂∞": second})


def heat_capacities():
    cpE = (MIXTURE.excess_enthalpy(T + 0.5, 1e5, X1) - MIXTURE.excess_enthalpy(T - 0.5, 1e5, X1)) / 1.0
    return pd.DataFrame({"T [K]": T, "x1": X1, "cpE [J/(mol K)]": cpE})


def bubble_points():
    x1 = np.linspace(0.02, 0.98, 13)
    state, three = MIXTURE.bubble_pressure(300, x1), MIXTURE.three_phase(T=300)
    P, y1 = np.where(state.stable, state.P, three.P), np.where(state.stable, state.y1, three.y1)
    return pd.DataFrame({"T [K]": 300, "P [Pa]": P, "x1": x1, "y1": y1})


TABLES = {
    "tie lines": (tie_lines, "lle"),
    "one branch": (lambda: tie_lines().drop(columns="x1_alpha"), "lle"),
    "gaps in both": (lambda: tie_lines().mask(np.eye(5, 3, 1, dtype=bool)), "lle"),
    "cloud points": (cloud_points, "lle"),
    "three phases": (three_phases, "vlle"),
    "three phases without y": (lambda: three_phases().drop(columns="y1"), "vlle"),
    "azeotropes": (azeotropes, "azeotrope"),
    "γ": (gammas, "activity_coefficient"),
    "γ∞": (at_infinite_dilution, "activity_coefficient"),
    "cpE": (heat_capacities, "excess_cp"),
    "across the gap": (bubble_points, "vle"),
}


def free(fit):
    return {name: one.value for name, one in fit.parameters.items() if one.status == "free"}


@pytest.fixture(scope="module")
def joint():
    return wb.fit([table() for table, _ in TABLES.values()], "nrtl", fluids=PAIR)


@pytest.mark.parametrize("kind", TABLES)
def test_each_alone_recovers_the_parameters_and_is_drawn_compared_and_read_back(kind, tmp_path):
    table, measurement = TABLES[kind]
    data = wb.load(table(), PAIR)
    assert set(data.rows["measurement"]) == {measurement}
    fit = wb.read_result(wb.fit(data, "nrtl").save(tmp_path / "fit.json"))
    assert free(fit) == pytest.approx(KNOWN, rel=2e-3)
    assert not {"poor-fit", "no-gap", "further-gap", "unsolved-rows", "liquid-split"} & set(codes(fit))

    wb.write_report(fit, tmp_path / "report")
    again = wb.load(tmp_path / "report" / "points.csv", PAIR)
    assert again.rows["measurement"].tolist() == data.rows["measurement"].tolist()
    comparison = wb.compare(data.ordered_as(PAIR[::-1]), fit, tolerance=0.05)
    assert comparison.passed
    wb.write_report(comparison, tmp_path / "comparison", against="T")
    assert "<svg" in data._repr_html_() or "<img" in data._repr_html_()


def test_all_together_recover_them_too(joint, tmp_path):
    assert free(joint) == pytest.approx(KNOWN, rel=1e-4)
    assert list(joint.scales) == ["vle", "lle", "vlle", "azeotrope", "activity_coefficient", "excess_cp"]
    assert {"P", "x1_alpha", "x1_beta", "gamma1", "gamma2", "excess_cp"} <= set(joint.statistics.deviations)
    wb.write_report(joint, tmp_path, baseline="pr")
    again = wb.load(tmp_path / "points.csv", PAIR)
    assert again.rows["measurement"].value_counts().to_dict() == joint.points["measurement"].value_counts().to_dict()
    assert wb.compare(again, joint, tolerance=0.05).passed


@pytest.mark.parametrize(
    ("name", "table", "states"),
    [
        ("lle", tie_lines, {}),
        ("vlle", three_phases, {}),
        ("azeotrope", azeotropes, {}),
        ("activity_coefficient", lambda: gammas(0.0), {"x1": 0}),
    ],
)
def test_a_table_of_each_has_the_known_values_and_reads_back(joint, name, table, states):
    known = wb.load(table(), PAIR).rows
    found = wb.load(wb.table(joint, T=known["T"], property=name, **states)).rows
    assert set(found["measurement"]) == {name}
    for column in known.select_dtypes(float).dropna(axis=1):
        assert found[column].to_numpy() == pytest.approx(known[column].to_numpy(), rel=1e-3)


def test_three_phases_are_tabulated_at_a_pressure_too(joint):
    assert wb.table(joint, P=4e4, property="vlle")["T [K]"][0] == pytest.approx(MIXTURE.three_phase(P=4e4).T, abs=0.01)


def test_a_cubic_is_fitted_to_tie_lines():
    rows = tie_lines(wb.Mixture(PAIR, "pr", k12=0.12))
    assert free(wb.fit(rows, "pr", fluids=PAIR)) == pytest.approx({"k12": 0.12}, rel=1e-5)


def test_the_excess_heat_capacity_of_a_series_is_its_last_term():
    rows = pd.DataFrame({"T [K]": 300, "x1": X1, "cpE [J/(mol K)]": R * X1 * (1 - X1) * 6})
    assert free(wb.fit(rows, "redlich-kister", fluids=PAIR, degree=0)) == pytest.approx({"C0": -6}, rel=1e-5)


def test_the_consolute_temperature_and_its_error_are_those_of_the_symmetric_model():
    """With α = 0, only b12 + b21 counts, and the consolute temperature is half of it."""
    rows = tie_lines(wb.Mixture(PAIR, "nrtl", b12=330, b21=330, alpha12=0))
    rows["x1_alpha"] *= 1 + 0.01 * np.random.default_rng(0).standard_normal(5)
    fit = wb.fit(rows, "nrtl", fluids=PAIR, fix={"alpha12": 0, "b21": 330})
    ucst, b12 = fit.derived["UCST"], fit.parameters["b12"]
    assert (ucst.value, ucst.stderr) == pytest.approx(((b12.value + 330) / 2, b12.stderr / 2), rel=1e-4)
    assert f"two liquids up to {ucst.value:.1f} K" in repr(fit)


def test_a_model_that_splits_again_beyond_the_rows_says_so():
    """A0 has its least value at T_ref, and splits wherever it is above 2."""
    terms = {"A0": 1.9, "B0": 0.0, "C0": 40.0}
    rows = tie_lines(wb.Mixture(PAIR, "redlich-kister", T_ref=350, **terms))
    fit = wb.fit(rows, "redlich-kister", fluids=PAIR, degree=0, T_ref=350, fix={"B0": 0, "C0": 40})
    again = brentq(lambda T: 40 * (np.log(T / 350) + 350 / T - 1) - 0.1, 350, 450)
    assert f"and again above {again:.1f} K" in repr(fit)


@pytest.mark.parametrize(("model", "options"), [("nrtl", {"vary": "alpha12"}), ("redlich-kister", {})])
def test_methanol_and_cyclohexane_have_one_gap_at_every_row(model, options):
    """Equal activities alone give these two models two gaps."""
    fit = wb.fit("atik-2008", model, temperature_dependent=True, **options)
    pair, T = pair_of(fit), fit.points["T"].to_numpy()
    assert set(gaps_of(Liquids(pair.mixture, pair.values, T, 1e5 + 0 * T)).number) == {1}
    assert fit.statistics.deviations["x1_alpha"].aad < 0.01


def test_a_further_gap_is_a_grave_warning():
    fit = wb.fit("atik-2008", "nrtl", fix={"b12": 900, "b21": 900, "alpha12": 0.48})
    assert "further-gap" in codes(fit)


def test_with_no_option_tie_lines_take_nrtl_in_any_order():
    fit, data = wb.fit("atik-2008"), wb.load("atik-2008")
    assert (fit.model, fit.options.fix, fit.options.temperature_dependent) == ("nrtl", {"alpha12": 0.2}, True)
    rows = data.rows[::-1]
    turned = pd.DataFrame({"T [K]": rows["T"], "x₁′": 1 - rows["x1_alpha"], "x₁″": 1 - rows["x1_beta"]})
    other = wb.fit(turned, fluids=data.fluids[::-1])
    assert other.parameters["b21"].value == pytest.approx(fit.parameters["b12"].value, rel=1e-5)


def test_tie_lines_need_no_constants_of_the_fluids():
    fit = wb.fit(tie_lines(), "nrtl", fluids=["my ionic liquid", "my oil"])
    assert free(fit) == pytest.approx(KNOWN, rel=1e-4)
    assert wb.Mixture.from_fit(fit).liquid_liquid(300, 1e5).x1_alpha == pytest.approx(tie_lines()["x1_alpha"][2], 1e-4)
    assert {
        one.label.partition(",")[0]
        for one in wb.fit(tie_lines(), "auto", fluids=fit.fluids).ranking
        if one.n_parameters
    } == {"nrtl", "redlich-kister"}


def test_one_tie_line_gives_two_parameters_without_errors():
    fit = wb.fit(tie_lines()[:1], "nrtl", fluids=PAIR)
    assert free(fit) == pytest.approx(KNOWN, rel=1e-5)
    assert "not-determined" in codes(fit)


def test_wilson_cannot_take_tie_lines_and_is_warned_of_across_a_gap():
    with refused("cannot split a liquid.*--model nrtl"):
        wb.fit("atik-2008", "wilson")
    assert "no-gap" in codes(wb.fit("madhavan-1966", "wilson"))
    assert "no-gap" not in codes(wb.fit("madhavan-1966", "wilson", one_liquid=True))


def test_critical_points_are_scored_and_drawn_but_not_fitted(tmp_path):
    pair, x1 = ["methane", "propane"], np.linspace(0.05, 0.3, 6)
    mixture = wb.Mixture(pair, "pr", k12=0.03)
    vle = pd.DataFrame({"T [K]": 300, "P [Pa]": mixture.bubble_pressure(300, x1).P, "x1": x1})
    known = [mixture.isotherm(T).critical_points for T in (290, 320)]
    critical = pd.DataFrame([{"T [K]": one.T[0], "P [Pa]": 1.1 * one.P[0], "x1": one.x1[0]} for one in known])
    critical["measurement"] = "critical"
    fit = wb.fit([vle, critical], "pr", fluids=pair)
    assert free(fit) == pytest.approx({"k12": 0.03}, rel=1e-5)
    assert (fit.sets[1].weight, fit.sets[1].deviations["P"].bias_percent) == pytest.approx(
        (0, 100 / 1.1 - 100), abs=0.01
    )
    wb.write_report(fit, tmp_path)
    assert list(tmp_path.glob("critical.*"))
    scores = wb.compare(critical, fit, fluids=pair).comparisons
    assert [(one.measurement, one.property) for one in scores] == [("critical", "P"), ("critical", "x1")]
    with refused("scored only.*workbench compare"):
        wb.fit(critical, "pr", fluids=pair)


def test_a_joint_fit_shows_what_each_measurement_lost():
    both = wb.fit(["kamihama-2012", "nagamachi-2006"], "nrtl", temperature_dependent=True)
    alone = wb.fit("kamihama-2012", "nrtl", temperature_dependent=True).statistics.deviations["P"]
    assert both.alone["vle"]["P"].aad_percent == pytest.approx(alone.aad_percent, rel=0.05)
    assert both.alone["excess_enthalpy"]["excess_enthalpy"].rms < both.statistics.deviations["excess_enthalpy"].rms
    assert "What joining costs" in repr(both)


def test_one_series_meets_five_sources_of_ethanol_and_water():
    sources = ["kamihama-2012", "vu-2006", "nagamachi-2006", "brandt-2014", "vrbka-2005-ethanol"]
    fit = wb.fit(sources, "redlich-kister")
    scores, points = fit.statistics.deviations, fit.points
    assert scores["P"].aad_percent < 1
    assert scores["excess_enthalpy"].aad < 25
    assert np.log(points["gamma1_calculated"] / points["gamma1"]).abs().mean() < 0.03


def test_auto_sees_the_gap_of_water_and_butanol(trial):
    """The rows' own plateau is at 92.7 °C, with y1 = 0.754."""
    fit = wb.fit(trial / "collections" / "water-butanol.csv", "auto")
    three = wb.Mixture.from_fit(fit).three_phase(P=767 * 133.322)
    assert abs(three.T - 365.85) < 0.7
    assert abs(three.y1 - 0.754) < 0.02
    assert {one.remark for one in fit.ranking if one.label.startswith("wilson")} == {"it cannot split a liquid"}


def test_the_tie_lines_of_35_pairs_are_met_with_no_option(trial):
    misses = []
    for path in sorted((trial / "two-liquids").glob("*.csv")):
        fit = wb.fit(path)
        assert not {"no-gap", "further-gap", "unsolved-rows", "poor-fit"} & set(codes(fit)), path.name
        misses.append(np.mean([fit.statistics.deviations[name].aad for name in ("x1_alpha", "x1_beta")]))
    assert np.median(misses) <= 0.004


@pytest.mark.parametrize("name", ["vle", "lle", "vlle", "azeotrope", "activity_coefficient", "excess_cp"])
def test_any_measurement_can_be_scored_without_being_fitted(name, tmp_path):
    tables = [table() for table, measurement in TABLES.values() if measurement == name][:1]
    fit = wb.fit([*tables, gammas() if name == "lle" else tie_lines()], "nrtl", fluids=PAIR, weights={name: 0})
    assert (fit.sets[0].measurement, fit.sets[0].weight) == (name, 0)
    assert free(fit) == pytest.approx(KNOWN, rel=1e-4)
    wb.write_report(fit, tmp_path)


def test_pressures_from_a_fit_to_tie_lines_come_with_a_warning():
    fit = wb.fit("lladosa-2008")
    assert "No vapour was fitted" in " ".join(wb.table(fit, P=1e5, property="vlle").attrs["warnings"])
    assert wb.table(fit, T=330).attrs["warnings"] == []


def test_one_branch_does_not_fix_the_other():
    assert "one-branch" in codes(wb.fit(tie_lines().drop(columns="x1_beta"), fluids=PAIR, fix=HELD))
    assert "one-branch" not in codes(wb.fit(cloud_points(), fluids=PAIR, fix=HELD))


def test_an_uncertainty_of_x1_holds_for_both_liquids():
    fit = wb.fit(tie_lines(), fluids=PAIR, u={"x1": 0.002})
    assert set(fit.points["u(x1_alpha)"]) == set(fit.points["u(x1_beta)"]) == {0.002}
    assert fit.options.objective != "liquids"


def test_more_terms_do_not_make_two_liquids_worse():
    fit = wb.fit("atik-2008", model="redlich-kister", degree=2)
    misses = {one.label: one.aad["x1_alpha"] for one in fit.ranking if one.aad}
    assert misses["redlich-kister, degree 2 in 1/T and ln T"] < 1.5 * misses["redlich-kister, degree 2 in 1/T"]


@pytest.mark.parametrize(
    ("states", "warning"),
    [
        ({"property": "activity_coefficient", "T": 290, "x1": [0.01, 0.5]}, "In 1 rows the model would split"),
        ({"property": "lle", "T": [280, 320], "P": 30e3}, "In 1 rows P is below"),
    ],
)
def test_a_table_says_where_its_phases_are_not_the_models(states, warning):
    table = wb.table(model=wb.fit(tie_lines(), fluids=PAIR, fix=HELD), **states)
    assert any(warning in message for message in table.attrs["warnings"])


def test_tie_lines_are_drawn_against_their_own_composition():
    figure = wb.plot(wb.fit(tie_lines(), fluids=PAIR, fix=HELD), against="x1")
    assert figure.axes[0].get_xlabel().startswith("x of methanol")


def test_like_keeps_the_order_on_which_odd_terms_depend():
    earlier = wb.fit(tie_lines(), fluids=PAIR, model="redlich-kister", degree=1)
    turned = tie_lines().rename(columns={"x1_alpha": "x2_beta", "x1_beta": "x2_alpha"})
    again = wb.fit(turned, fluids=PAIR[::-1], like=earlier)
    assert again.parameters["A1"].value == pytest.approx(earlier.parameters["A1"].value, rel=1e-4)


def test_a_dew_curve_has_states_up_to_a_solubility_of_a_millionth():
    pair = wb.Mixture(["hexane", "water"], "margules", A12=13.0, A21=7.5)
    (curve,) = stable(mixture_model(models.named("margules"), pair.fluids)).trace(
        {"A12": 13.0, "A21": 7.5}, "T", np.array([298.15])
    )
    assert np.diff(np.unique(curve.states.y1[curve.states.ok])).max() < 0.1
