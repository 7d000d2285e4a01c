"""The Gibbs-Duhem tests, and the figures against x. Generated rows come from a model, and so are consistent."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import codes, generated

import workbench as wb

NRTL = {"b12": -55.0, "b21": 670.0}
LIQUIDS = np.linspace(0.05, 0.95, 13)


def rows_of(x1=LIQUIDS, T=343.15, P=None, fluids=("ethanol", "water"), model="nrtl+tsonopoulos", values=NRTL):
    mixture = wb.Mixture(fluids, model, **values)
    state = mixture.bubble_temperature(P, x1) if P else mixture.bubble_pressure(T, x1)
    rows = pd.DataFrame({"T [K]": state.T, "P [Pa]": state.P, "x1": state.x1, "y1": state.y1})
    rows.attrs = {"fluids": ", ".join(fluid.name for fluid in mixture.fluids), "kind": "computed"}
    return rows


def shifted(rows, by=0.03):
    return rows.assign(y1=rows["y1"] + by)


def verdicts(rows, model="nrtl"):
    return [check.verdict for check in wb.fit(rows, model).checks if check.name in ("Van Ness's test", "Area test")]


def check_of(rows, name):
    return next(check for check in wb.fit(rows, "nrtl").checks if check.name.startswith(name))


@pytest.mark.parametrize("by", [0.03, -0.03])
def test_a_consistent_isotherm_passes_and_a_shifted_one_fails(by):
    sound, faulty = wb.fit(rows_of(), "nrtl"), wb.fit(shifted(rows_of(), by), "nrtl")
    assert [(one.name, one.verdict) for one in sound.checks[2:4]] == [
        ("Van Ness's test", "pass"),
        ("Area test", "pass"),
    ]
    assert [one.verdict for one in faulty.checks[2:4]] == ["fail", "fail"]
    assert (codes(sound).count("inconsistent"), codes(faulty).count("inconsistent")) == (0, 1)


def test_residuals_of_one_sign_are_named_and_drawn_although_they_are_within_the_limit():
    fit = wb.fit(shifted(rows_of(), 0.004), "nrtl")
    assert fit.checks[2].verdict == "pass"
    assert "every measured y is too high" in fit.checks[2].detail
    in_y, in_P = (axes.lines[1].get_ydata() for axes in wb.plot(fit, "van-ness").axes)
    assert (in_y.mean(), abs(in_P).max()) == (pytest.approx(-0.004, abs=1e-3), pytest.approx(0, abs=0.05))
    scattered = shifted(rows_of(), 0.004 * (-1) ** np.arange(len(LIQUIDS)))
    assert "systematic" not in check_of(scattered, "Van Ness").detail


def with_gammas(ln_gamma1, ln_gamma2, x1, T):
    """Rows from any activity coefficients, at so low a pressure that the vapour is ideal."""
    first, second = wb.Mixture(["ethanol", "water"], "nrtl", **NRTL).saturation_pressure(T)
    first, second = x1 * np.exp(ln_gamma1) * first, (1 - x1) * np.exp(ln_gamma2) * second
    rows = pd.DataFrame({"T [K]": T, "P [Pa]": first + second, "x1": x1, "y1": first / (first + second)})
    rows.attrs = {"fluids": "ethanol, water", "kind": "computed"}
    return rows


@pytest.mark.parametrize(("B", "verdict"), [(1.0, "pass"), (1.2, "pass"), (2.0, "fail")])
def test_the_infinite_dilution_test_finds_what_algebra_gives(B, verdict):
    """With ln γ₁ = x₂² and ln γ₂ = x₁² + (B − 1) x₁x₂, gE/(RT x₁x₂) is B at x₁ = 0, where ln(γ₁/γ₂) is 1."""
    x1 = np.linspace(0, 1, 21)
    rows = with_gammas((1 - x1) ** 2, (B - 1) * x1 * (1 - x1) + x1**2, x1, 280.0)
    check = check_of(rows, "Infinite")
    assert check.verdict == verdict
    assert float(check.detail.split(" ± ")[0].split()[-1]) == pytest.approx(100 * (B - 1), abs=1)


def test_heringtons_test_has_the_areas_and_the_range_of_boiling_points():
    rows = rows_of(np.linspace(0, 1, 41), P=101325.0, model="margules+tsonopoulos", values={"A12": 1.2, "A21": 1.2})
    T = rows["T [K]"]
    for shift, verdict in [(0.0, "pass"), (0.3, "fail")]:
        odds = np.exp(shift) * rows["y1"]  # ln(γ₁/γ₂) becomes A (1 − 2x₁) + shift
        check = check_of(rows.assign(y1=odds / (odds + 1 - rows["y1"])), "Herington")
        D, J = map(float, re.search(r"([\d.]+) − ([\d.]+) \(", check.detail).groups())
        assert pytest.approx((100 * shift / (0.6 + shift**2 / 2.4), 150 * np.ptp(T) / T.min()), abs=0.3) == (D, J)
        assert check.verdict == verdict
        assert "This test is weak" in check.detail


def test_an_isobar_has_no_area_test():
    rows = rows_of(P=101325.0)
    assert (verdicts(rows), verdicts(shifted(rows))) == (["pass"], ["fail"])


def test_the_area_is_the_integral_of_the_error_in_the_ratio_of_activity_coefficients():
    rows = rows_of(np.r_[0, LIQUIDS, 1])
    rows["y1"] = 1.2 * rows["y1"] / (1 + 0.2 * rows["y1"])  # y₁/y₂ is 1.2 times too large everywhere
    detail = wb.fit(rows, "nrtl").checks[3].detail
    assert float(detail.split(" ± ")[0].split()[-1]) == pytest.approx(np.log(1.2), abs=0.005)


def test_the_verdict_depends_on_neither_the_model_nor_the_order_of_rows():
    rows = rows_of(np.r_[0, LIQUIDS, 1])
    assert wb.fit(rows, "wilson").checks[2:] == wb.fit(rows[::-1], "pr").checks[2:]


@pytest.mark.parametrize("factor", [0.9, 0.97, 1.03, 1.1])
@pytest.mark.parametrize("which", [0, 1])
def test_an_error_in_a_vapour_pressure_is_no_fail(which, factor):
    fluids = list(wb.Mixture(["ethanol", "water"], "nrtl", **NRTL).fluids)
    curve = replace(fluids[which].vapour_pressure, factors=((343.15, factor),))
    fluids[which] = replace(fluids[which], vapour_pressure=curve)
    assert "fail" not in verdicts(rows_of(fluids=fluids))
    assert verdicts(rows_of(np.r_[0, LIQUIDS, 1], fluids=fluids)) == ["pass", "pass"]


def test_one_faulty_isotherm_among_many_rows_is_named():
    x1 = np.linspace(0.02, 0.98, 150)
    rows = pd.concat([rows_of(x1, 323.15), shifted(rows_of(x1), -0.03)], ignore_index=True)
    first, second = wb.fit(rows, "nrtl").checks[2].detail.split(";")
    assert "323.15 K" in first and "(pass)" in first
    assert "343.15 K" in second and "(fail)" in second


@pytest.mark.parametrize(
    "rows",
    [
        lambda: rows_of(np.linspace(0.1, 0.9, 5)),
        lambda: rows_of(np.linspace(0.3, 0.6, 12)),
        lambda: rows_of().assign(**{"P [Pa]": lambda rows: rows["P [Pa]"] * (1 + 0.03 * (-1) ** np.arange(13))}),
        lambda: rows_of(fluids=("water", "acetic acid"), values={"b12": 100.0, "b21": 50.0}),
    ],
    ids=["few", "narrow", "scattered pressures", "associating"],
)
def test_rows_that_cannot_tell_are_inconclusive(rows):
    assert verdicts(shifted(rows(), -0.03)) == ["inconclusive", "inconclusive"]


def test_the_tests_are_left_out_where_they_do_not_apply():
    assert verdicts(rows_of().drop(columns="y1")) == []
    assert verdicts(generated([290]), "srk") == []  # above 1 MPa
    assert verdicts(generated([310]), "srk") == []  # above the Tc of R13


@pytest.mark.parametrize("model", ["nrtl", "nrtl+tsonopoulos"])
def test_the_figure_shows_the_activity_coefficients_of_nrtl(model):
    def first_gamma(x1, b12, b21):
        (t12, t21), x2 = np.array([b12, b21]) / 343.15, 1 - x1
        G12, G21 = np.exp(-0.3 * t12), np.exp(-0.3 * t21)
        return np.exp(x2**2 * (t21 * (G21 / (x1 + x2 * G21)) ** 2 + t12 * G12 / (x2 + x1 * G12) ** 2))

    figure = wb.plot(wb.fit(rows_of(model=model), model), "activity-coefficients")
    curve_1, curve_2, points_1, points_2 = (np.array(line.get_data()) for line in figure.axes[0].lines[:4])
    for x1, gamma in (curve_1[:, 1:-1], points_1):
        assert gamma == pytest.approx(first_gamma(x1, NRTL["b12"], NRTL["b21"]), rel=1e-3)
    for x1, gamma in (curve_2[:, :-2], points_2):
        assert gamma == pytest.approx(first_gamma(1 - x1, NRTL["b21"], NRTL["b12"]), rel=1e-3)


def test_a_cubic_has_activity_coefficients_only_at_low_pressure():
    fit = wb.fit(generated([230, 310]))
    (axes,) = wb.plot(fit, "activity-coefficients").axes
    assert axes.get_title("left") == "230 K"
    x1, gamma = axes.lines[0].get_data()
    assert gamma[np.nanargmax(x1)] == pytest.approx(1, abs=1e-5)  # of a pure liquid
    with pytest.raises(wb.InputError):
        wb.plot(wb.fit(generated([310])), "activity-coefficients")


def test_the_x_y_diagram_follows_the_phase_diagram():
    rows = rows_of(P=101325.0)
    fit = wb.fit(rows, "nrtl+tsonopoulos")
    curve, _, points = wb.plot(fit, "x-y").axes[0].lines
    assert points.get_ydata() == pytest.approx(rows["y1"].to_numpy())
    assert np.interp(rows["x1"], *curve.get_data()) == pytest.approx(rows["y1"].to_numpy(), abs=1e-3)
    assert wb.plot(fit).axes[0].get_ylabel() == "T [K]"
