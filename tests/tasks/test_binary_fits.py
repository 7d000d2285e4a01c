import re

import numpy as np
import pandas as pd
import pytest
from support import INPUTS, PAPER_CONSTANTS, REFERENCE, ROOT, codes, generated, k12

import workbench as wb

FITS = pd.read_csv(REFERENCE / "k12-fits.csv")
PROUST = pd.read_csv(ROOT / "data" / "proust-1979.csv", comment="#")


@pytest.mark.parametrize("row", list(FITS.itertuples()), ids=lambda row: f"{row.file}-{row.model}")
def test_fits_meet_those_of_a_separate_solver(row, request):
    path = request.getfixturevalue("trial") / row.file if "/" in row.file else row.file
    fit = wb.fit(path, row.model, objective="pressure", constants=REFERENCE / "constants.csv")
    assert fit.statistics.n == row.n
    assert k12(fit).value == pytest.approx(row.k12, abs=1e-4)
    assert k12(fit).stderr == pytest.approx(row.stderr, rel=0.02)
    assert fit.statistics.deviations["P"].aad_percent == pytest.approx(row.aad_P_percent, abs=2e-3)


@pytest.mark.parametrize(
    ("fix", "value", "D", "dx", "dy"),
    [
        ({"k12": 0}, 0, 7.110e-3, 14.50, 2.45),
        ({"k12": 0.02}, 0.02, 9.211e-4, 4.90, 1.30),
        (None, 0.023205, 7.938e-4, 3.69, 1.29),
    ],
)
def test_table_3_as_recomputed_from_the_paper(fix, value, D, dx, dy):
    fit = wb.fit("proust-1979", constants=PAPER_CONSTANTS, fix=fix)
    assert (fit.model, fit.objective, fit.statistics.n) == ("srk", "x", 10)
    assert k12(fit).value == pytest.approx(value, abs=1e-6)
    assert fit.statistics.sum_of_squares == pytest.approx(D, rel=2e-4)
    assert [fit.statistics.deviations[name].aad_percent for name in ("x1", "y1")] == pytest.approx([dx, dy], abs=5e-3)


@pytest.mark.parametrize("objective", ["x", "pressure"])
def test_swapping_the_fluids_or_shuffling_the_rows_changes_nothing(objective):
    swapped = PROUST.assign(x1=1 - PROUST.x1, y1=1 - PROUST.y1)
    cases = (PROUST, "R14,R13"), (swapped, "R13,R14"), (PROUST.sample(frac=1, random_state=0), "R14,R13")
    fits = [wb.fit(rows, fluids=fluids, objective=objective) for rows, fluids in cases]
    numbers = [(k12(fit).value, k12(fit).stderr, fit.statistics.sum_of_squares) for fit in fits]
    np.testing.assert_allclose(numbers[1:], [numbers[0]] * 2, rtol=1e-7)


def test_files_with_opposite_orders_of_fluids_fit_together():
    first, second = PROUST[:6].copy(), PROUST[6:].assign(x1=1 - PROUST.x1, y1=1 - PROUST.y1)
    first.attrs, second.attrs = {"fluids": "R14, R13"}, {"fluids": "CClF3, CF4"}
    assert k12(wb.fit([first, second])).value == pytest.approx(k12(wb.fit("proust-1979")).value, rel=1e-7)


def test_an_azeotrope_is_fitted_on_pressure_and_says_why():
    fit = wb.fit("kleiber-1994")
    assert (fit.objective, fit.warnings[0].code) == ("pressure", "objective-changed")
    assert "azeotrope" in fit.warnings[0].message
    assert "objective-ill-defined" in codes(wb.fit("kleiber-1994", objective="x"))


def test_isobaric_rows_without_y_give_back_their_k12():
    state = wb.Mixture(["R32", "R134a"], "pr", k12=0.02).bubble_temperature(1e6, np.linspace(0.1, 0.9, 9))
    fit = wb.fit(pd.DataFrame({"T [K]": state.T, "x1": state.x1, "P [MPa]": 1.0}), "pr", fluids="R32,R134a")
    assert k12(fit).value == pytest.approx(0.02, abs=1e-8)
    assert fit.statistics.deviations["T"].max < 1e-5
    assert wb.plot(fit).axes[0].get_ylabel() == "T [K]"


@pytest.mark.parametrize("start", [-0.3, 1e-12, 0.25, 0.6])
def test_the_answer_does_not_depend_on_the_start(start):
    assert k12(wb.fit(generated(), start={"k12": start})).value == pytest.approx(0.03, abs=1e-8)


def test_a_row_with_no_solution_is_counted_and_listed():
    rows = generated()
    rows.loc[len(rows)] = [400, 4e6, 0.5, 0.5]
    fit = wb.fit(rows)
    assert (fit.objective, fit.statistics.n, fit.statistics.n_failed) == ("pressure", 19, 1)
    assert k12(fit).value == pytest.approx(0.03, abs=1e-7)
    assert "line 20" in fit.warnings[codes(fit).index("unsolved-rows")].message


def test_the_objective_rises_on_as_a_row_loses_its_solution():
    mixture = wb.Mixture(["R13", "R12"], k12=0.03)
    state = mixture.bubble_pressure(330, [0.2, 0.4, mixture.isotherm(330).critical_points.x1[0] - 0.01])
    rows = pd.DataFrame({"T [K]": 330, "P [Pa]": state.P, "x1": state.x1})
    fits = [
        wb.fit(rows, fluids="R13,R12", objective="pressure", fix={"k12": value}) for value in np.linspace(0.03, 0.09, 7)
    ]
    assert (fits[0].statistics.n_failed, fits[-1].statistics.n_failed) == (0, 1)
    others = [((fit.points["P_calculated"] / fit.points["P"] - 1)[:2] ** 2).sum() for fit in fits]
    share = np.array([fit.statistics.sum_of_squares for fit in fits]) - others
    assert (np.diff(share) > 0).all()


def test_a_model_that_would_split_the_liquid_gets_a_warning():
    pair = ("R32", "propane")
    assert "liquid-split" in codes(wb.fit(generated([220], fluids=pair, k12=0.2)))
    assert "liquid-split" not in codes(wb.fit(generated([300], fluids=pair, k12=0.15)))


def test_k12_linear_in_temperature_is_recovered():
    fit = wb.fit(generated((240, 265, 290), dk12_dT=3e-4, T_ref=265), temperature_dependent=True)
    assert [one.value for one in fit.parameters.values()] == pytest.approx([0.03, 3e-4], rel=1e-6)
    with pytest.raises(wb.InputError, match="one temperature"):
        wb.fit("proust-1979", temperature_dependent=True)


def test_the_likelihood_is_the_minimum_over_the_true_temperatures_and_compositions():
    from scipy.optimize import least_squares

    u = {"T": 0.05, "P": 1500.0, "x1": 0.002, "y1": 0.003}
    rows = generated([260])
    rows += np.random.default_rng(1).normal(size=rows.shape) * list(u.values())
    data = rows.to_numpy().T

    def residuals(unknowns):
        state = wb.Mixture(["R13", "R12"], k12=unknowns[0]).bubble_pressure(unknowns[1:10], unknowns[10:])
        return ((np.array([state.T, state.P, state.x1, state.y1]) - data).T / list(u.values())).ravel()

    exact = least_squares(residuals, np.r_[0.03, data[0], data[2]], x_scale="jac")
    fit = wb.fit(rows, objective="likelihood", u=u)
    assert k12(fit).value == pytest.approx(exact.x[0], abs=0.02 * k12(fit).stderr)
    assert fit.statistics.sum_of_squares == pytest.approx(2 * exact.cost, rel=0.02)
    with pytest.raises(wb.InputError, match="needs the uncertainty of P"):
        wb.fit(rows, objective="likelihood")


def test_other_objectives_ignore_uncertainty_columns():
    weighted = PROUST.assign(**{"u(P) [bar]": np.linspace(0.001, 0.1, 12), "u(x1)": np.linspace(0.01, 0.001, 12)})
    assert k12(wb.fit(weighted, fluids="R14,R13")) == k12(wb.fit("proust-1979"))


def test_isotherms_allow_for_scatter_in_temperature():
    assert [len(part.rows) for part in wb.load("kleiber-1994").isotherms()] == [9, 9, 11]


def test_the_checks_of_equilibrium_data():
    assert [check.verdict for check in wb.fit(generated()).checks] == ["no data", "pass"]
    shifted = generated().assign(y1=lambda rows: rows.y1 - 0.02)
    shifted.loc[len(shifted)] = [255, 1.05 * 160_000, 0, 0]  # R12 boils at 0.160 MPa
    assert [check.verdict for check in wb.fit(shifted).checks] == ["fail", "inconclusive"]


def test_wrong_pure_pressures_are_named_with_the_direction_in_which_they_move_k12():
    true = wb.Fluid.named("R12")
    for factor in (0.95, 1.05):
        wrong = wb.Fluid("R12", Tc=true.Tc, Pc=factor * true.Pc, omega=true.omega)
        fit = wb.fit(generated(noise=0.001), objective="pressure", constants=[wrong])
        message = fit.warnings[codes(fit).index("pure-pressure-bias")].message
        assert "for R12" in message
        assert float(re.search(r"by roughly (\S+),", message)[1]) * (k12(fit).value - 0.03) > 0


@pytest.mark.parametrize(
    ("name", "fluids", "message"),
    [("bad-bar-labelled-mpa.csv", "R14,R13", "about 10 times"), ("bad-components-swapped.csv", None, "opposite order")],
)
def test_implausible_data_are_refused_unless_forced(name, fluids, message):
    for function in (wb.fit, wb.compare):
        with pytest.raises(wb.InputError, match=message):
            function(INPUTS / name, "srk", fluids=fluids)
    assert any(message in notice.message for notice in wb.fit(INPUTS / name, fluids=fluids, force=True).warnings)


@pytest.mark.parametrize("model", ["srk", "pr"])
def test_every_trial_file_fits_with_no_option(trial, model):
    fits = [wb.fit(path, model) for path in sorted((trial / "vle").glob("*.csv"))]
    assert len(fits) == 18
    assert all(fit.statistics.deviations["P"].aad_percent < 6 and fit.statistics.n_failed <= 3 for fit in fits)


def test_the_mistyped_row_of_wei_is_flagged_first(trial):
    fit = wb.fit(trial / "vle" / "CH4_CO2_Wei1995.csv", objective="pressure")
    assert fit.points.set_index("line").loc[fit.suspects[0].line, ["T", "P"]].tolist() == pytest.approx([230, 1.15e6])


@pytest.mark.parametrize(("gas", "true", "richest"), [("CO2", -0.12, 0.02), ("nitrogen", -0.8, 4e-4)])
def test_a_gas_in_water_is_fitted_with_no_start(gas, true, richest):
    state = wb.Mixture([gas, "water"], k12=true).bubble_pressure(310, np.linspace(0.1, 1, 5) * richest)
    rows = pd.DataFrame({"T [K]": state.T, "P [Pa]": state.P, "x1": state.x1})
    assert k12(wb.fit(rows, fluids=[gas, "water"], objective="pressure")).value == pytest.approx(true)


def test_an_azeotrope_of_fluids_that_boil_alike_is_not_refused_as_swapped():
    P = [63868, 71782, 74254, 75168, 75364, 74977, 73810, 71291, 66169, 55701]  # computed with Dortmund UNIFAC
    rows = pd.DataFrame({"T [K]": 333.15, "x1": np.linspace(0.05, 0.95, 10), "P [Pa]": P})
    assert "fluids-swapped" not in [notice.code for notice in wb.check(rows, "ethanol,benzene")]
