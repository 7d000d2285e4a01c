"""Rankings, defaults and checks on files from the field. Their values are computed or made up."""

import numpy as np
import pytest
from support import FIELD, codes, refused

import workbench as wb


def said(result):
    return " ".join(notice.message for notice in result.warnings)


def test_one_missing_row_does_not_cost_a_close_model_its_rank():
    result = wb.compare(FIELD / "water-from-zero.csv", fluids="water")
    assert (result.comparisons[0].model, result.comparisons[0].statistics.n_failed) == ("coolprop", 1)
    assert [cell.line for cell in result.suspects] == [8]


def test_a_tolerance_is_judged_on_the_best_model_that_has_every_row():
    assert wb.compare(FIELD / "water-from-zero.csv", fluids="water", tolerance=99).passed
    assert not wb.compare(FIELD / "water-from-zero.csv", fluids="water", tolerance=10).passed


def test_a_blends_gauge_pressures_get_the_warning_that_a_pure_fluids_do(file):
    assert "look like gauge pressures" in said(wb.compare(FIELD / "chart-gauge-as-absolute.csv"))
    as_gauge = (FIELD / "chart-gauge-as-absolute.csv").read_text("utf-8").replace("[bar]", "[barg]")
    assert "unit-suspect" not in codes(wb.compare(file(as_gauge), "coolprop"))


@pytest.mark.parametrize("blend", ["R404A", "R410A", "R507A", "R508B"])
def test_a_right_chart_gets_none(blend):
    assert "unit-suspect" not in [one.code for one in wb.check(wb.table("coolprop", blend, T=[230, 245, 260, 275]))]


def test_like_fluids_cannot_boil_above_both_critical_temperatures(file):
    with refused("cannot boil at 320 K"):
        wb.fit(FIELD / "above-both-critical.csv", "pr+twu+wong-sandler")
    gas_gas = file("T [K],P [MPa],x1,y1\n295,30,0.3,0.6\n295,50,0.25,0.7")
    assert "temperature-unit" not in [notice.code for notice in wb.check(gas_gas, "helium,xenon")]


def test_a_strong_negative_deviation_casts_no_doubt_on_the_unit():
    options = {"fluids": "hydrogen fluoride,water", "P": "1atm"}
    fit = wb.fit(FIELD / "strong-negative.csv", "nrtl", **options)
    assert "unit" not in said(fit)
    assert [fit.parameters[name].value for name in ("b12", "b21")] == pytest.approx([-477, -1103], abs=1)
    assert "unit" in " ".join(one.message for one in wb.check(FIELD / "strong-negative.csv", **options | {"P": "1psi"}))


def test_a_viscosity_that_falls_with_t_is_a_liquids_although_p_varies_a_little():
    fit = wb.fit(FIELD / "liquid-viscosity-unnamed.csv")
    assert (fit.model, fit.phase, fit.statistics.deviations["viscosity"].max_percent < 0.1) == ("vogel", "liquid", True)


def test_a_default_without_a_minimum_gives_way_to_a_form_that_has_one():
    fit = wb.fit(FIELD / "vapour-conductivity.csv", fluids="propane")
    assert (fit.model, fit.statistics.deviations["conductivity"].max_percent < 0.01) == ("dippr102", True)
    assert "sutherland has no minimum" in said(fit)
    assert wb.fit(FIELD / "vapour-conductivity.csv", "sutherland", fluids="propane").model == "sutherland"


@pytest.mark.parametrize("option", [{"fix": {"S": -250}}, {"start": {"S": -250}}, {"bounds": {"S": (-280, 0)}}])
def test_a_parameter_that_the_default_lacks_chooses_its_form(option):
    assert wb.fit(FIELD / "liquid-viscosity-unnamed.csv", **option).model == "sutherland"


def test_three_rows_cannot_choose_a_model():
    fit = wb.fit(FIELD / "three-rows.csv", "auto")
    assert (codes(fit)[0], "three rows cannot choose a model" in fit.warnings[0].message) == ("not-determined", True)


def test_one_candidates_error_does_not_stop_the_others():
    sizes = {"T": 0.02, "P": "0.5%", "x1": 0.005, "y1": 0.005}
    fit = wb.fit(FIELD / "three-rows.csv", "auto", objective="likelihood", u=sizes, exclude=np.int64(5))
    assert fit.points["role"].tolist() == ["fitted", "excluded", "fitted"]
    assert {one.label: one.remark for one in fit.ranking}["pr+twu+wong-sandler"] == "too few rows"
