"""Heats of mixing: read, fitted alone and with VLE, compared and tabulated. Generated rows come from thermo's NRTL."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares
from support import ROOT, as_csv, codes, generated, refused
from thermo.nrtl import NRTL

import workbench as wb
from workbench.figures.display import Display
from workbench.report.beside_coolprop import beside_coolprop
from workbench.report.fit_page import main_charts
from workbench.results import values_of

PAIR = ("ethanol", "water")
TRUE = {"b12": -150.0, "b21": 450.0, "a12": 0.5, "a21": 0.3}
HE = "excess_enthalpy"


def by_thermo(T, x1, b12, b21, a12, a21):
    constants = {"tau_as": [[0, a12], [a21, 0]], "tau_bs": [[0, b12], [b21, 0]], "alpha_cs": [[0, 0.3], [0.3, 0]]}
    return [NRTL(T=one_T, xs=[x, 1 - x], **constants) for one_T, x in zip(T, x1, strict=True)]


def heats(temperatures=(298.15, 323.15), n=8, noise=0.0, seed=1, values=TRUE):
    T, x1 = np.repeat(temperatures, n), np.tile(np.linspace(0.1, 0.9, n), len(temperatures))
    hE = [liquid.HE() for liquid in by_thermo(T, x1, **values)] + noise * np.random.default_rng(seed).normal(
        size=len(T)
    )
    rows = pd.DataFrame({"T [K]": T, "x1": x1, "hE [J/mol]": hE})
    rows.attrs = {"fluids": ", ".join(PAIR), "kind": "computed"}
    return rows


def bubble_points(temperatures=(313.15,), noise=0.0, seed=0):
    rows = generated(temperatures, 12, noise, seed, PAIR, model="nrtl", k12=None, **TRUE)
    return rows.drop(columns="y1")


def joint(*tables, **options):
    return wb.fit(list(tables), "nrtl", temperature_dependent=True, **options)


@pytest.fixture(scope="module")
def noisy():
    return bubble_points(noise=0.004), heats(noise=6.0)


@pytest.fixture(scope="module")
def fit(noisy):
    return joint(*noisy)


# Reading


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("hE [J/mol]", 1),
        ("HE/(J·mol-1)", 1),
        ("H_m^E (kJ/mol)", 1000),
        ("excess_enthalpy [J/mol]", 1),
        ("Excess molar enthalpy, J/mol", 1),
        ("heat of mixing [cal/mol]", 4.184),
        ("ΔmixH [J/mol]", 1),
        ("-HE [J/mol]", -1),
        ("hE [J/g]", 0.25 * 46.068 + 0.75 * 18.015),
    ],
)
def test_its_headers(file, header, factor):
    data = wb.load(file(f"T [K];x1;{header}\n298.15;0.25;-7\n298.15;0.5;-4\n"), PAIR)
    assert data.rows[HE][0] == pytest.approx(-7 * factor, rel=1e-4)
    assert set(data.rows["measurement"]) == {HE}


def test_helium_stays_a_fluid(file):
    data = wb.load(file("Viscosity [uPa s]\nT [K],HE,Ar\n300,19.9,22.7\n400,24.3,28.6\n"))
    assert data.properties == ["viscosity"]


def test_a_stated_pressure_is_a_condition_and_a_blank_makes_no_bubble_point(file):
    data = wb.load(file("T [K],P [kPa],x1,hE [J/mol]\n298,101,0.2,-700\n298,100,0.4,\n298,102,0.6,-300\n"), PAIR)
    assert data.rows["measurement"].tolist() == [HE, HE]
    assert codes(data) == ["incomplete-rows"]


@pytest.mark.parametrize("with_y", [True, False])
def test_beside_bubble_points_it_is_named_as_unused(with_y):
    rows = generated([313.15], 8, fluids=PAIR, model="nrtl", k12=None, **TRUE).assign(**{"hE [J/mol]": 100.0})
    data = wb.load(rows if with_y else rows.drop(columns="y1"))
    assert set(data.rows["measurement"]) == {"vle"}
    assert codes(data) == ["unused-columns"]


@pytest.mark.parametrize(
    ("table", "fluids", "problem"),
    [
        ("T [K],hE [J/mol]\n298,-700\n308,-600\n", PAIR, "hE but no composition"),
        ("T [K],P [bar],x1,hE [J/mol]\n298,1,0.2,\n298,1,0.4,\n", PAIR, "no complete row"),
        ("T [K],x1,hE\n298,0.2,-700\n298,0.4,-600\n", PAIR, '"hE" has no unit'),
        ("T [K],P [bar],x1,hE\n298,1,0.2,-700\n298,1,0.4,-600\n", PAIR, '"hE" has no unit'),
        ("T [K],P [bar],x1,x2,hE [J/mol]\n298,1,0.2,0.3,-700\n298,1,0.4,0.3,-600\n", (*PAIR, "methanol"), "three"),
        ("T [K],x1,hE [J/mol]\n25,0.2,-700\n25,0.4,-600\n25,0.6,-400\n", PAIR, "neither fluid is a liquid at 25 K"),
        ("T [K],P [bar],x1,hE [J/mol]\n400,1,0.2,7\n400,1,0.4,9\n400,1,0.6,8\n", PAIR, "pure ethanol is no liquid"),
    ],
)
def test_what_is_no_heat_of_two_liquids_is_refused(file, table, fluids, problem):
    with refused(problem):
        wb.fit(file(table), "nrtl", fluids=fluids)


def test_slips_are_warned_of():
    rows = heats()
    assert wb.check(rows) == []
    assert [notice.code for notice in wb.check(rows.assign(**{"hE [J/mol]": rows["hE [J/mol]"] / 1000}))] == [
        "unit-suspect"
    ]
    rows.loc[7, "x1"] = 1.0
    assert [notice.code for notice in wb.check(rows)] == ["implausible"]


@pytest.mark.parametrize(
    ("T", "P", "measurement"),
    [
        ([298.15] * 4, [13.3, 14.1, 14.4, 13.6], "vle"),
        ([352.6, 351.2, 350.8, 351.9], [101.3] * 4, "vle"),
        ([298.15] * 4, [100.9, 101.4, 100.2, 101.8], HE),
        ([298.15] * 4, [1810, 1650, 1920, 1740], HE),
        ([298.14, 298.16, 298.15, 298.17], [101.3] * 4, HE),
    ],
)
def test_a_changing_T_or_P_is_a_result_only_where_the_liquid_could_boil(T, P, measurement):
    rows = pd.DataFrame({"T [K]": T, "P [kPa]": P, "x1": [0.2, 0.4, 0.6, 0.8], "hE [J/mol]": 600.0})
    assert set(wb.load(rows, "benzene,cyclohexane").rows["measurement"]) == {measurement}


# Fitting


def test_heats_that_a_model_cannot_meet_do_not_cost_the_equilibrium():
    """NRTL without a12 and a21 cannot have both a positive gE and this negative hE."""
    both, alone = wb.fit(["kamihama-2012", "nagamachi-2006"], "nrtl"), wb.fit("kamihama-2012", "nrtl")
    assert both.statistics.deviations["P"].aad_percent < 1.2 * alone.statistics.deviations["P"].aad_percent
    assert "poor-fit" in codes(both)


def test_coolprops_own_parameters_are_scored_on_the_equilibrium_alone():
    pair, x1 = ("R32", "R125"), np.linspace(0.1, 0.9, 5)
    vle = wb.table("coolprop", pair, T=260, x1=x1)
    heat = pd.DataFrame({"T [K]": 260, "P [MPa]": 3, "x1": x1, "hE [J/mol]": 300 * x1 * (1 - x1)})
    table, _ = beside_coolprop(wb.fit([vle, heat], "multifluid", fluids=pair))
    assert table.frame["ΔP [%]"][1] < 1e-4


def test_pure_rows_are_no_equilibrium_to_draw(tmp_path):
    boiling = pd.DataFrame({"T [K]": [351.4, 373.1], "P [kPa]": 101.3, "x1": [1, 0]})
    found = wb.fit([boiling, heats()], "nrtl", fluids=PAIR)
    assert "no-equilibrium" in codes(found)
    assert wb.write_report(found, tmp_path).exists()


def test_a_refit_drops_the_options_of_a_measurement_that_it_lacks(noisy):
    earlier = joint(*noisy, objective="pressure", u={"hE": "6 J/mol"})
    assert wb.fit(noisy[1], like=earlier).objective == "weighted"
    assert wb.fit(bubble_points((300, 330)), like=earlier).objective == "pressure"


def test_one_isotherm_and_heats_give_the_change_with_T():
    found = joint(bubble_points(), heats([313.15]))
    assert values_of(found) == pytest.approx(TRUE | {"alpha12": 0.3}, rel=1e-4)
    assert found.statistics.n == 20


def test_heats_alone_are_fitted_with_a_warning_that_goes_with_the_numbers():
    values = {"b12": -150.0, "b21": 450.0, "a12": 0.0, "a21": 0.0}
    found = wb.fit(heats(values=values), "nrtl")
    assert values_of(found) == pytest.approx(values | {"alpha12": 0.3}, rel=1e-4)
    assert (found.property, codes(found)) == (HE, ["no-equilibrium"])
    assert "No phase equilibrium" in wb.table(found, T=300, property="bubble_pressure").attrs["warnings"][0]


@pytest.mark.parametrize(("model", "true"), [("pr", {"k12": 0.04}), ("multifluid", {"gammaT": 0.97, "betaT": 1.01})])
def test_an_equation_of_state_is_fitted_to_both(model, true):
    pair, x1 = ("R32", "R134a"), np.linspace(0.1, 0.9, 6)
    hE = wb.Mixture(pair, model, **true).excess_enthalpy(260, 2e6, x1)
    rows = pd.DataFrame({"T [K]": 260, "P [MPa]": 2, "x1": x1, "hE [J/mol]": hE})
    found = wb.fit([generated([260], fluids=pair, model=model, **{"k12": None} | true), rows], model, fluids=pair)
    assert values_of(found) == pytest.approx(true, abs=1e-5)


def test_the_optimum_its_scales_and_its_errors_are_those_of_scipy_over_thermo(noisy, fit):
    (T, P, x1), (heat_T, heat_x1, hE) = (table.to_numpy().T for table in noisy)
    boiling = [fluid.vapour_pressure(T) for fluid in fit.fluids]

    def residuals(theta):
        gammas = np.array([liquid.gammas() for liquid in by_thermo(T, x1, *theta)]).T
        of_P = (x1 * gammas[0] * boiling[0] + (1 - x1) * gammas[1] * boiling[1]) / P - 1
        of_hE = ([liquid.HE() for liquid in by_thermo(heat_T, heat_x1, *theta)] - hE) / abs(hE).mean()
        return np.r_[of_P / fit.scales["vle"], of_hE / fit.scales[HE]]

    best = least_squares(residuals, list(TRUE.values()), x_scale=[100, 100, 1, 1], jac="3-point", xtol=1e-12)
    covariance = np.linalg.inv(best.jac.T @ best.jac)
    errors = np.sqrt(np.diag(covariance))
    ours = [fit.parameters[name] for name in TRUE]
    assert ([one.value for one in ours] - best.x) / errors == pytest.approx(0, abs=0.02)
    assert [one.stderr for one in ours] == pytest.approx(errors, rel=0.01)
    spare = 1 - np.diag(best.jac @ covariance @ best.jac.T)
    for block in (slice(len(T)), slice(len(T), None)):
        assert (best.fun[block] ** 2).sum() == pytest.approx(spare[block].sum(), rel=0.01)


def test_neither_the_order_of_files_nor_of_fluids_nor_a_unit_matters(noisy, fit):
    vle, heat = noisy
    other = pd.DataFrame({"T [K]": heat["T [K]"], "x1": 1 - heat["x1"], "hE [kJ/mol]": heat["hE [J/mol]"] / 1000})
    other.attrs = {"fluids": "water, ethanol"}
    assert values_of(joint(vle, other)) == pytest.approx(values_of(fit), rel=1e-3)
    mirrored = joint(other, vle)
    assert mirrored.property == fit.property == "bubble_pressure"
    assert values_of(mirrored)["b12"] == pytest.approx(values_of(fit)["b21"], rel=1e-3)


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_the_three_intervals_agree_where_the_errors_are_normal(method):
    """That needs enough rows: of a dozen, a resample often lacks those that matter most."""
    tables = bubble_points((313.15, 323.15, 333.15), noise=0.004), heats(n=18, noise=6.0)
    fit, other = joint(*tables), joint(*tables, uncertainty=method, samples=200)
    for name in TRUE:
        ratio = np.ptp(other.parameters[name].interval) / np.ptp(fit.parameters[name].interval)
        assert 0.7 < ratio < 1.4
        assert other.parameters[name].interval != fit.parameters[name].interval


def test_stated_uncertainties_weigh_the_heats_unless_they_scatter_more(noisy):
    generous, tight = (joint(*noisy, u={"hE": size}) for size in ("30 J/mol", "1 J/mol"))
    assert generous.scales[HE] == 1
    assert 3 < tight.scales[HE] < 9
    assert "excess-scatter" in set(codes(tight)) - set(codes(generous))


def test_a_wild_heat_is_named_and_huber_resists_it(noisy, fit):
    vle, heat = noisy[0], noisy[1].copy()
    heat.loc[3, "hE [J/mol]"] += 300
    plain, robust = joint(vle, heat), joint(vle, heat, loss="huber")
    assert (plain.suspects[0].file, plain.suspects[0].line) == tuple(plain.points.loc[15, ["file", "line"]])
    moved = [abs(one.points[f"{HE}_calculated"] - fit.points[f"{HE}_calculated"]).max() for one in (plain, robust)]
    assert moved[1] < moved[0] / 5


def test_a_measurement_that_is_left_out_is_still_scored(tmp_path):
    vle, heat = bubble_points((330, 350)), heats([298.15])
    without_heats, without_vle = joint(vle, heat, T_min=300), joint(vle, heat, T_max=300, fix={"a12": 0.5, "a21": 0.3})
    assert without_heats.statistics.left_out[HE].aad < 0.5
    assert without_vle.statistics.left_out["P"].aad_percent < 0.01
    assert "not fitted to the excess" in wb.table(without_heats, T=340, property=HE).attrs["warnings"][0]
    assert without_heats.scales == without_vle.scales == {}
    assert wb.write_report(without_heats, tmp_path / "a").exists()
    assert wb.write_report(without_vle, tmp_path / "b").exists()


def test_a_property_chooses_one_measurement(noisy):
    assert wb.fit(list(noisy), "nrtl", property="hE").statistics.n == 16
    assert [score.property for score in wb.compare(list(noisy), "pr", property=HE).comparisons] == [HE]
    with refused("holds binary equilibrium and excess enthalpy, with no density"):
        wb.fit(list(noisy), property="density")
    with refused("--objective is for phase equilibrium"):
        wb.fit(noisy[1], objective="pressure")


def test_a_refit_keeps_an_excluded_heat_out(noisy):
    first = joint(*noisy, exclude="2/data:5")
    again = wb.fit([noisy[0], noisy[1].iloc[::-1].reset_index(drop=True)], like=first)
    assert again.statistics.n == first.statistics.n == 27
    assert values_of(again) == pytest.approx(values_of(first), rel=1e-3)


def test_each_isotherm_is_fitted_to_what_it_has(run, noisy):
    for name, table in (("vle.csv", noisy[0]), ("heat.csv", heats((313.15, 330.0)))):
        Path(name).write_text(as_csv(table))
    assert run("fit", "vle.csv", "heat.csv", "--model", "nrtl", "--per-isotherm", "--no-report").status == 0
    fitted = [list(wb.read_result(path).statistics.deviations)[-1] for path in sorted(Path("fits").iterdir())]
    assert fitted == [HE, HE]
    assert list(wb.read_result("fits/vle-313.1K.json").scales) == ["vle", HE]


def test_auto_frees_the_change_with_T_for_heats(noisy):
    found = wb.fit(list(noisy), "auto")
    assert found.options.temperature_dependent
    assert next(one for one in found.ranking if one.recommended).aad[HE] < 10


# Comparing, tables and the report


def test_compare_scores_both_in_either_order_of_the_fluids(noisy, fit):
    scores = {score.property: score.statistics for score in wb.compare(list(noisy), fit).comparisons}
    assert scores[HE].aad == pytest.approx(fit.statistics.deviations[HE].aad)
    assert scores["bubble_pressure"].aad_percent == pytest.approx(fit.statistics.deviations["P"].aad_percent)
    mirrored = noisy[1].assign(x1=1 - noisy[1]["x1"])
    (score,) = wb.compare(mirrored, fit, fluids=PAIR[::-1]).comparisons
    assert score.statistics.aad == pytest.approx(scores[HE].aad)


def test_a_table_has_the_heats_with_their_uncertainties_and_reads_back(fit):
    table = wb.table(fit, T=[300, 400], x1=[0, 0.3], property="hE")
    values = {name: values_of(fit)[name] for name in TRUE}
    expected = [liquid.HE() for liquid in by_thermo(table["T [K]"], table["x1"], **values)]
    assert table[f"{HE} [J/mol]"].to_numpy() == pytest.approx(expected, abs=1e-3)
    assert 0.5 < table[f"u({HE}) [J/mol]"][1] < 6
    assert table["range"].tolist() == ["outside", "inside", "outside", "outside"]
    assert wb.compare(table, fit, tolerance=1e-4).passed


def test_each_measurement_has_its_own_range(fit):
    assert "range" not in wb.table(fit, T=300, x1=0.5, property=HE)
    assert wb.table(fit, T=300, x1=0.5)["range"].tolist() == ["outside"]


def test_heats_from_a_fit_that_saw_none_come_with_a_warning(noisy):
    of_vle = wb.fit(noisy[0], "nrtl")
    assert "not fitted to the excess enthalpy" in wb.table(of_vle, T=313.15, property=HE).attrs["warnings"][0]
    assert "extrapolated" in codes(wb.compare(noisy[1], of_vle))


def test_the_command_makes_one_report_whose_points_read_back(run, noisy):
    for name, table in zip(("vle.csv", "heat.csv"), noisy, strict=True):
        Path(name).write_text(as_csv(table))
    done = run("fit", "vle.csv", "heat.csv", "--model", "nrtl", "--temperature-dependent")
    assert "ΔP [%]" in done.out
    assert "ΔhE [J/mol]" in done.out
    page = Path("reports/vle/index.html").read_text("utf-8")
    assert "P-x-y diagram" in page
    assert "The excess enthalpy of ethanol + water" in page
    again = wb.load("reports/vle/points.csv", PAIR)
    assert again.rows["measurement"].value_counts().to_dict() == {"vle": 12, HE: 16}
    printed = run("table", "--model", "fits/vle.json", "--T", 300, "--property", "hE", "--units", "kJ/mol").out
    assert len(pd.read_csv(io.StringIO(printed), comment="#")[f"{HE} [kJ/mol]"]) == 21
    assert run("export", "fits/vle.json", "--to", "thermo").status == 0


def test_measured_ethanol_and_heptane(trial):
    """The limits are 1.5 times what a separate program reached with fixed weights."""
    folder = trial / "systems" / "1102_17"
    found = joint(folder / "vle.csv", folder / "excess-enthalpy.csv", vary="alpha12")
    assert found.statistics.deviations["P"].aad_percent < 1.5 * 1.0
    assert 100 * found.statistics.deviations[HE].aad / found.points[HE].abs().mean() < 1.5 * 10.51


def test_only_its_module_names_it():
    """Besides its unit, its header's words, its place in the registry, and the thermodynamics behind `Mixture`."""
    naming = set()
    for path in [*(ROOT / "workbench").rglob("*.py"), *(ROOT / "workbench").rglob("*.toml")]:
        if re.search(r"\bhE\b|excess.enthalpy", path.read_text("utf-8")):
            naming.add(path.relative_to(ROOT / "workbench").as_posix())
    assert naming == {
        "measurements/excess_enthalpy.py",
        "measurements/__init__.py",
        "quantities.py",
        "readers/vocabulary.toml",
        "readers/thermoml/meanings.py",
        "readers/thermoml/assembly.py",
        "equilibrium/excess_properties.py",
        "equilibrium/mixture.py",
    }


def test_the_objective_figure_follows_a_narrow_valley_to_both_ends():
    fit = wb.fit(["kamihama-2012", "nagamachi-2006"], "nrtl", temperature_dependent=True)
    variance = fit.statistics.sum_of_squares / fit.statistics.degrees_of_freedom
    for axes in wb.plot(fit, "objective").axes:
        _, sums = axes.lines[0].get_data()
        assert (np.diff(sums, 2) > 0).all()  # a bowl
        assert (sums.max() - fit.statistics.sum_of_squares) / variance < 2 * 5**2  # 5² at five standard errors


def test_a_figure_says_what_its_bars_are():
    stated, unstated = (joint(bubble_points(), heats(noise=5), u=u) for u in ({"hE": "5 J/mol"}, None))
    for fit, count in ((stated, 2), (unstated, 0)):
        captions = [chart.caption for chart in main_charts(fit, Display()) if "enthalpy" in chart.name]
        assert len(captions) == 2
        assert sum("Bars are" in caption for caption in captions) == count
