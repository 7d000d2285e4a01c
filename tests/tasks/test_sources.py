"""Many sources: their curves, weights, scores and biases. All rows here are computed."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import codes, generated, refused

import workbench as wb
from workbench.data.sets import curves_of

PAIR = ["R13", "R12"]
LINE = {"formula": "a + b*(T - 300)", "objective": "absolute"}


def laboratories(biases, noise=0.01):
    """Each measures the line B = −40 + 0.3 (T − 300) cm³/mol at ten temperatures, with its own bias."""
    rng, T = np.random.default_rng(1), np.linspace(250, 350, 10)
    parts = [
        pd.DataFrame({"T [K]": T + i, "B [cm3/mol]": -40 + 0.3 * (T + i - 300) + bias + noise * rng.normal(size=10)})
        for i, bias in enumerate(biases)
    ]
    return pd.concat([part.assign(source=f"Lab {'ABCDEFGH'[i]}") for i, part in enumerate(parts)], ignore_index=True)


def straight_line(rows, weights=None):
    slope, at_300 = np.polyfit(rows["T [K]"] - 300, rows["B [cm3/mol]"], 1, w=weights and np.sqrt(weights))
    return np.array([at_300, slope])


def values(fit, field="value"):
    return [getattr(parameter, field) for parameter in fit.parameters.values()]


def isobar(P, k12=0.03, n=9):
    x1 = np.linspace(0.1, 0.9, n)
    state = wb.Mixture(PAIR, k12=k12).bubble_temperature(P, x1)
    return pd.DataFrame({"T [K]": state.T, "P [Pa]": P, "x1": x1, "y1": state.y1})


def test_each_source_has_its_own_curves_and_sources_on_one_curve_share_it():
    mixed = pd.concat([generated((255,)), isobar(5e5)]).assign(source="both")
    rows = pd.concat([mixed, generated((255.1, 290)).assign(source="isotherms"), isobar(5.002e5).assign(source="bar")])
    curves = curves_of(wb.load(rows, PAIR).rows)
    assert [(curve.held, len(curve.positions)) for curve in curves] == [("T", 18), ("T", 9), ("P", 18)]


def test_a_weight_multiplies_the_squared_residuals():
    rows = laboratories([0, 1, -2])
    fit = wb.fit(rows, fluids="methane", weights={"Lab B": 4, "lab c": 0.25}, **LINE)
    assert values(fit) == pytest.approx(straight_line(rows, 10 * [1] + 10 * [4] + 10 * [0.25]), rel=1e-7)
    assert [(one.source, one.n, one.weight) for one in fit.sets] == [
        ("Lab A", 10, 1),
        ("Lab B", 10, 4),
        ("Lab C", 10, 0.25),
    ]
    assert list(fit.points)[-1] == "weight"


def test_a_source_of_weight_0_is_scored_but_not_fitted():
    rows = laboratories([0, 0, 2], noise=0)
    fit = wb.fit(rows, fluids="methane", weights={"C": 0}, **LINE)
    assert (values(fit), fit.statistics.n) == (pytest.approx([-40, 0.3]), 20)
    last = fit.sets[-1]
    assert (last.n, last.weight, last.deviations["B"].bias) == (10, 0, pytest.approx(-2e-6))
    assert last.ranges["T"] == (252, 352)
    assert wb.fit(rows, like=fit).options.weights == {"C": 0}
    assert wb.fit(rows[:20], like=fit).options.weights == {}


def test_the_weight_of_a_measurement_is_not_undone_by_its_scale():
    def miss_of_heats(weights):
        fit = wb.fit(["kamihama-2012", "nagamachi-2006"], "nrtl", temperature_dependent=True, weights=weights)
        return fit.statistics.deviations["excess_enthalpy"].rms

    assert miss_of_heats({"hE": 10}) < miss_of_heats({}) < miss_of_heats({"nagamachi-2006": 0.1})


def test_a_weight_must_name_one_thing():
    rows = laboratories([0, 0, 0])
    for weights, message in (({"Lob A": 1}, "names no source"), ({"Lab": 2}, "may mean"), ({"Lab A": -1}, "weights")):
        with refused(message):
            wb.fit(rows, fluids="methane", weights=weights, **LINE)


def test_errors_by_sources_are_the_jackknife_of_whole_sources():
    rows = laboratories([0.3, -0.5, 0.1, 0.6, -0.2])
    refits = np.array([straight_line(rows[rows["source"] != source]) for source in rows["source"].unique()])
    expected = np.sqrt(4 / 5 * ((refits - refits.mean(0)) ** 2).sum(0))
    fit = wb.fit(rows, fluids="methane", uncertainty="sources", **LINE)
    assert values(fit, "stderr") == pytest.approx(expected, rel=1e-5)
    assert np.ptp(fit.parameters["a"].interval) == pytest.approx(2 * stats.t.ppf(0.975, 4) * expected[0], rel=1e-5)
    assert wb.table(fit, T=300)["u(B) [cm3/mol]"][0] == pytest.approx(expected[0], rel=1e-5)
    with refused("at least 3 sources"):
        wb.fit(rows[:20], fluids="methane", uncertainty="sources", **LINE)


def test_errors_that_the_sources_show_to_be_too_small_get_a_warning():
    def warned(biases, **options):
        fit = wb.fit(laboratories(biases, noise=0.1), fluids="methane", formula="a + 0.3*(T - 300)", **options)
        return "errors-too-small" in codes(fit)

    assert warned([0.3, -0.5, 0.1, 0.6])
    assert not warned([0.3, -0.5, 0.1, 0.6], uncertainty="sources")
    assert not warned([0, 0, 0, 0])
    assert not warned([0.3, -0.5, 0.6])
    assert "errors-too-small" not in codes(wb.fit("methane-virial"))  # its sources agree, but each has its own range


def test_a_source_that_disagrees_is_named_and_no_other():
    fit = wb.fit(laboratories([0, 0, 1, 0], noise=0.05), fluids="methane", **LINE)
    (notice,) = [notice for notice in fit.warnings if notice.code == "source-disagrees"]
    assert [letter for letter in "ABCD" if f"Lab {letter}" in notice.message] == ["C"]
    assert "source-disagrees" not in codes(wb.fit(laboratories([0, 0, 0, 0]), fluids="methane", **LINE))


def test_a_comparison_scores_each_source_and_names_one_that_disagrees():
    exact = wb.fit(laboratories([0], noise=0), fluids="methane", **LINE)
    comparison = wb.compare(laboratories([0, 0, 1], noise=0.05), exact, fluids="methane")
    assert [one.deviations["B"].bias for one in comparison.sets] == pytest.approx([0, 0, -1e-6], abs=5e-8)
    assert "Lab C" in next(notice.message for notice in comparison.warnings if notice.code == "source-disagrees")


def test_every_curve_is_tested_and_only_the_inconsistent_source_is_blamed():
    mixture, x1, parts = wb.Mixture(["ethanol", "water"], "nrtl", b12=-30, b21=620), np.linspace(0.05, 0.95, 12), []
    for i, T in enumerate(range(300, 372, 9)):
        state = mixture.bubble_pressure(T, x1)
        y1 = state.y1 + (i == 3) * 0.16 * state.y1 * (1 - state.y1)
        parts.append(pd.DataFrame({"T [K]": T, "P [Pa]": state.P, "x1": x1, "y1": y1, "source": f"Lab {i}"}))
    data, expected = wb.load(pd.concat(parts), "ethanol,water"), ["pass"] * 3 + ["fail"] + ["pass"] * 4
    fit = wb.fit(data, "nrtl")
    assert [one.consistency for one in fit.sets] == expected
    assert "1 of the 8 sources" in next(notice.message for notice in fit.warnings if notice.code == "inconsistent")
    without = wb.fit(data, "nrtl", weights={"Lab 3": 0})
    assert ([one.consistency for one in without.sets], "inconsistent" in codes(without)) == (expected, False)
    assert [one.consistency for one in wb.compare(data, without).sets] == expected


def test_the_objective_temperature_is_the_sum_of_squares_in_T():
    rows = isobar(5e5)
    rows["T [K]"] += 0.3 * np.random.default_rng(0).normal(size=len(rows))

    def squares(k12):
        return ((wb.Mixture(PAIR, k12=k12).bubble_temperature(5e5, rows["x1"].to_numpy()).T - rows["T [K]"]) ** 2).sum()

    best = optimize.minimize_scalar(squares, bounds=(0, 0.06), options={"xatol": 1e-9})
    fit = wb.fit(rows, fluids=PAIR, objective="temperature")
    assert (fit.parameters["k12"].value, fit.statistics.sum_of_squares) == pytest.approx((best.x, best.fun), rel=1e-5)
    assert fit.statistics.deviations["T"].rms == pytest.approx(np.sqrt(best.fun / len(rows)), rel=1e-5)
    at_T = wb.Mixture(PAIR, k12=best.x).bubble_pressure(rows["T [K]"].to_numpy(), rows["x1"].to_numpy())
    assert fit.points["P_calculated"].to_numpy() == pytest.approx(at_T.P, rel=1e-6)


def test_auto_tries_a_change_with_T_wherever_the_sets_show_one_and_else_says_why_not():
    several = wb.fit(pd.concat([isobar(2e5), isobar(1e6)]), "auto", fluids=PAIR)
    assert any("k12(T)" in candidate.label for candidate in several.ranking)
    one = wb.fit(isobar(2e5, n=16), "auto", fluids=PAIR)
    assert (one.ranking[-1].label, one.ranking[-1].remark) == ("T-dependent forms", "on one isobar, T only follows x")


def test_an_azeotrope_of_the_rows_is_set_beside_the_models():
    true, x1 = wb.Mixture(["ethanol", "water"], "nrtl", b12=-30, b21=620), np.linspace(0.04, 0.98, 25)
    state = true.bubble_pressure(350, x1)
    data = wb.load(pd.DataFrame({"T [K]": 350, "P [Pa]": state.P, "x1": x1, "y1": state.y1}), "ethanol,water")
    right, wrong = wb.fit(data, "nrtl"), wb.fit(data, "nrtl", fix={"b12": -30, "b21": 500})
    (remark,) = right.remarks
    assert float(remark.message.split("x1 = ")[1][:5]) == pytest.approx(true.isotherm(350).azeotropes.x1[0], abs=0.003)
    assert ("azeotrope" in codes(right), "azeotrope" in codes(wrong)) == (False, True)
    assert not wb.fit(generated(noise=0.01)).remarks


def test_a_trace_in_the_vapour_is_judged_relative_to_itself():
    x1 = np.linspace(0.5, 0.95, 8)
    state = wb.Mixture(["R14", "R12"], k12=0.05).bubble_pressure(190, x1)
    rows = pd.DataFrame({"T [K]": 190, "P [Pa]": state.P, "x1": x1, "y1": 1 - (1 - state.y1) / 2})
    fit = wb.fit(rows, fluids="R14,R12", objective="pressure")
    assert fit.statistics.deviations["y1"].aad < 0.01
    assert "trace-in-vapour" in codes(fit)
    assert "100 % in the vapour's small share of R12" in str(fit)


def test_a_vapour_that_associates_gets_a_warning():
    x1 = np.linspace(0.1, 0.9, 8)
    state = wb.Mixture(["water", "acetic acid"], "nrtl", b12=200, b21=50).bubble_pressure(350, x1)
    rows = pd.DataFrame({"T [K]": 350, "P [Pa]": state.P, "x1": x1})
    assert "associating-vapour" in codes(wb.fit(rows, "nrtl", fluids="water,acetic acid"))


def test_of_nearly_equal_candidates_auto_takes_the_safer_and_says_how_far_they_part():
    fluids, x1 = ["R32", "propane"], np.linspace(0.05, 0.95, 14)
    true = wb.Mixture(fluids, "pr+twu+huron-vidal", b12=500, b21=380)
    state, noise = true.bubble_pressure(260, x1), 0.004 * np.random.default_rng(0).normal(size=(2, 14))
    rows = pd.DataFrame({"T [K]": 260, "P [Pa]": state.P * (1 + noise[0]), "x1": x1, "y1": state.y1 + noise[1]})
    fit = wb.fit(rows, "auto", fluids=fluids)
    assert (fit.model, fit.ranking[0].label != "multifluid") == ("multifluid", True)
    (notice,) = [notice for notice in fit.remarks + fit.warnings if notice.code == "candidates-part"]
    label, T = re.search(r"\((\S+), at (\d+) K", notice.message).groups()
    own, other = (
        wb.Mixture.from_fit(one).bubble_pressure(float(T), [0.25, 0.5, 0.75]).P
        for one in (fit, wb.fit(rows, label, fluids=fluids))
    )
    assert f"up to {100 * abs(other / own - 1).max():.1f} % away" in notice.message


def test_a_refit_keeps_the_earlier_weights_that_it_does_not_name_itself():
    rows = laboratories([0, 1, -2])
    earlier = wb.fit(rows, fluids="methane", weights={"Lab B": 0, "Lab C": 4}, **LINE)
    refit = wb.fit(rows, like=earlier, weights={"C": 2})
    assert [one.weight for one in refit.sets] == [1, 0, 2]


def test_a_weight_names_whole_words_of_a_source():
    with refused("names no source"):
        wb.fit("methane-virial", weights={"B": 0})
    with refused("Give some rows a weight above 0"):
        wb.fit("methane-virial", weights={"methane-virial": 0})


def test_a_heavier_source_does_not_become_outliers():
    rows = laboratories([0] * 8, noise=0.1)
    fit = wb.fit(rows, fluids="methane", weights={"Lab B": 100}, **LINE)
    assert not [one for one in fit.suspects if one.reason == "outlier"]


def test_the_warning_of_small_errors_quotes_the_ratio_that_the_refits_give():
    rows = laboratories([0, 1, -2, 0.5, -0.5])
    plain, by_sources = (wb.fit(rows, fluids="methane", uncertainty=one, **LINE) for one in ("covariance", "sources"))
    ratio = np.max(np.divide(values(by_sources, "stderr"), values(plain, "stderr")))
    assert any(f"up to {ratio:.1f} times too small" in notice.message for notice in plain.warnings)


def test_sources_that_agree_by_chance_do_not_pass_for_exact():
    one = laboratories([0], noise=0.1)
    copies = pd.concat([one.assign(source=name, **{"T [K]": one["T [K]"] + i / 100}) for i, name in enumerate("ABC")])
    assert "errors-too-small" in codes(wb.fit(copies, fluids="methane", uncertainty="sources", **LINE))
