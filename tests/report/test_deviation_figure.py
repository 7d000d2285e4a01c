"""The figures and summaries of many sources."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import generated, refused

import workbench as wb

PAIR = ["R13", "R12"]
HYDROGEN = ["barua-1964", "golubev-1970", "crc-viscosity"]


def drawn(axes, has_markers):
    """The points of the markers, or of the lines; but not the zero line."""
    lines = [line for line in axes.lines[1:] if (line.get_marker() not in ("None", None, "")) == has_markers]
    return np.concatenate([line.get_xydata() for line in lines])


def in_order(points):
    return points[np.lexsort(points.round(6).T)]


def test_a_fit_is_drawn_against_another_model_as_the_zero_line():
    T = np.linspace(280, 400, 7)
    true = PropsSI("V", "T", T, "P", 1e5, "Argon")
    rows = pd.DataFrame(
        {"T [K]": T, "P [bar]": 1, "viscosity [Pa s]": 1.02 * true, "u(viscosity) [Pa s]": 0.005 * true}
    )
    fit = wb.fit(rows, fluids="argon")
    (axes,) = wb.plot(fit, baseline="coolprop").axes
    assert drawn(axes, has_markers=True) == pytest.approx(np.c_[T, np.full(7, 2.0)])
    assert drawn(axes, has_markers=False)[:, 1] == pytest.approx(2, abs=0.05)
    assert axes.collections[0].get_segments()[0][:, 1] == pytest.approx([1.5, 2.5])
    assert axes.get_ylabel().startswith("Viscosity of argon")

    (by_density,) = wb.plot(fit, against="density").axes
    assert drawn(by_density, has_markers=True)[:, 0] == pytest.approx(PropsSI("D", "T", T, "P", 1e5, "Argon"))
    with refused("--against x1: the rows of Viscosity of argon have none"):
        wb.plot(fit, against="x1")
    with refused("--baseline tsonopoulos gives no Viscosity"):
        wb.plot(fit, baseline="tsonopoulos")


def test_a_comparison_takes_a_baseline_that_it_holds_or_one_that_it_lacks():
    both, one = (
        wb.compare(HYDROGEN, names, fluids="H2", property="viscosity") for names in (["hada", "coolprop"], "hada")
    )
    points = next(score.points for score in both.comparisons if score.model == "coolprop")
    expected = np.c_[points["P"] / 1e6, 100 * (points["data"] / points["calculated"] - 1)]
    for comparison in (both, one):
        (axes,) = wb.plot(comparison, baseline="coolprop", against="P", units="MPa").axes
        assert in_order(drawn(axes, has_markers=True)) == pytest.approx(in_order(expected))
        assert "Hada" in [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_mixture_is_drawn_against_a_saved_fit():
    rows, other = generated(k12=0.03), wb.fit(generated(k12=0.05))
    (axes,) = wb.plot(wb.fit(rows), baseline=other).axes
    expected = np.c_[rows["x1"], 100 * (rows["P [Pa]"] / generated(k12=0.05)["P [Pa]"] - 1)]
    assert in_order(drawn(axes, has_markers=True)) == pytest.approx(in_order(expected), abs=1e-5)


def test_the_flags_are_saved_and_a_report_can_change_them(run, tmp_path):
    assert run("fit", "methane-virial", "--baseline", "tsonopoulos").status == 0
    folder = tmp_path / "reports" / "methane-virial"
    assert "Zero line: Tsonopoulos" in (folder / "deviations.svg").read_text("utf-8")
    assert "--baseline=tsonopoulos" in (folder / "index.html").read_text("utf-8")
    assert run("report", "fits/methane-virial.json", "--baseline", "coolprop").status == 0
    assert "Zero line: CoolProp" in (folder / "deviations.svg").read_text("utf-8")
    assert run("fit", "methane-virial", "--baseline", "nonesuch").status == 2


def test_every_row_is_in_a_panel_however_many_curves_there_are():
    x1 = np.linspace(0.1, 0.9, 5)
    mixture = wb.Mixture(PAIR, k12=0.03)
    states = {"isobar": mixture.bubble_temperature(5e5, x1), "strays": mixture.bubble_pressure(231 + 9 * x1, x1)}
    others = [pd.DataFrame({"T [K]": one.T, "P [Pa]": one.P, "x1": x1, "source": name}) for name, one in states.items()]
    rows = pd.concat([generated(range(240, 290, 3), n=4).drop(columns="y1").assign(source="isotherms"), *others])
    figure = wb.plot(wb.fit(rows, fluids=PAIR), "phase-diagram")
    markers = [line for axes in figure.axes for line in axes.lines if line.get_marker() in tuple("os^")]
    assert sum(len(line.get_xdata()) for line in markers) == len(rows)
    assert len(figure.axes) <= 12


def test_a_report_leads_with_its_answer_and_names_only_what_was_fitted(tmp_path):
    fit = wb.fit("kamihama-2012", "nrtl")
    page = wb.write_report(fit, tmp_path).read_text("utf-8")
    places = [page.index(text) for text in ("K in T", 'id="parameters-table"', 'id="phase-diagram"', "Details")]
    assert places == sorted(places)
    assert "NRTL with b12 and b21," in str(fit)
    assert not (tmp_path / "objective.svg").exists()
    assert len(wb.plot(fit, "objective").axes) == 2


def test_a_baseline_that_is_calculated_later_is_the_one_that_a_comparison_would_give():
    """Of an enthalpy, whose zero is one constant for both phases; and of a mixture's property."""
    T = np.linspace(250, 330, 5)
    enthalpies = {f"h_{side} [J/kg]": PropsSI("H", "T", T, "Q", q, "R134a") + 7e4 for q, side in enumerate("fg")}
    for data, fluids, first, other in (
        (pd.DataFrame({"T [K]": T, **enthalpies}), "R134a", "coolprop", "pr"),
        ("chuang-1976-mixture", None, "coolprop", "hada-pr"),
    ):
        later, at_once = (
            wb.plot(wb.compare(data, models, fluids=fluids), baseline=other).axes[0]
            for models in (first, [first, other])
        )
        assert in_order(drawn(later, has_markers=True)) == pytest.approx(in_order(drawn(at_once, has_markers=True)))


def test_a_comparison_of_an_earlier_release_takes_a_baseline():
    saved = Path(__file__).parents[1] / "saved" / "comparison.json"
    assert wb.plot(saved, baseline="reichenberg").axes[0].get_title("left") == "Zero line: Reichenberg, non-polar"


def test_a_baseline_that_suits_one_measurement_of_two_does_not_cost_the_report(tmp_path):
    fit = wb.fit(["kamihama-2012", "nagamachi-2006"], "nrtl")
    page = wb.write_report(fit, tmp_path, baseline="coolprop")
    assert "A deviation figure is left out" in page.read_text()
    assert (tmp_path / "deviations.png").exists()


def test_a_cubic_as_the_baseline_of_a_mixture_says_that_it_has_no_k12():
    assert wb.plot(wb.fit(generated((255,)), fluids=PAIR), baseline="pr").axes[0].get_title("left").endswith("k₁₂ = 0")


def test_rivals_are_in_view_where_the_rows_lie_on_the_zero_line():
    rows = wb.table("coolprop", "argon", T=range(280, 360, 20), P=5e6, property="density")
    (axes,) = wb.plot(wb.compare(rows, ["coolprop", "pr"]), baseline="coolprop").axes
    heights, (low, high) = drawn(axes, has_markers=False)[:, 1], axes.get_ylim()
    assert low < heights.min() < heights.max() < high
