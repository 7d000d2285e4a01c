"""Valid data on which a fit can stop short, crawl or mislead."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from support import FAULTS, codes, generated, k12

import workbench as wb
from workbench.equilibrium.binary.equation_mixture import EquationMixture

DIPPR_101 = "exp(A+B/T+C*log(T)+D*T**E)"


def profile_of_exponent(T, P):
    """The least sum of squares in ln P, and its E: linear least squares at each E."""

    def cost(E):
        terms = np.column_stack([np.ones_like(T), 100 / T, np.log(T), (T / 300) ** E])
        return ((terms @ np.linalg.lstsq(terms, np.log(P))[0] - np.log(P)) ** 2).sum()

    best = minimize_scalar(cost, bounds=(1.1, 8), options={"xatol": 1e-8})
    return best.fun, best.x


def test_a_formula_that_is_nearly_linear_in_its_logarithm_reaches_its_minimum():
    fit = wb.fit(FAULTS / "five-parameter-formula.csv", formula=DIPPR_101)
    assert fit.statistics.sum_of_squares == pytest.approx(6.693e-8, rel=1e-3)
    assert fit.parameters["E"].value == pytest.approx(1.979, abs=2e-3)
    assert "outlier" not in codes(fit)


@pytest.mark.parametrize(("fluid", "n"), [("water", 12), ("R134a", 25), ("propane", 150)])
def test_it_does_so_for_other_fluids_and_for_many_rows(fluid, n):
    Tc = wb.Fluid.named(fluid).Tc
    rows = wb.table("wagner-table", fluid, T=np.linspace(0.5 * Tc, 0.98 * Tc, n))
    cost, E = profile_of_exponent(*rows.to_numpy().T)
    fit = wb.fit(rows, formula=DIPPR_101)
    assert fit.statistics.sum_of_squares == pytest.approx(cost, rel=5e-3)
    assert fit.parameters["E"].value == pytest.approx(E, abs=0.02)


def test_a_formula_that_is_linear_in_most_parameters_reaches_its_minimum():
    T = np.linspace(250, 900, 14)
    rows = pd.DataFrame({"T [K]": T, "cp0 [J/(mol K)]": 20 + 0.01 * T - 3e5 / T**2 + 4 * np.exp(-T / 180)})
    fit = wb.fit(rows, formula="a + b*T + c/T**2 + d*exp(-T/e)")
    assert fit.parameters["e"].value == pytest.approx(180, rel=1e-5)


def test_bounds_may_be_as_small_as_their_parameter():
    path = FAULTS / "tiny-bounds.csv"
    T, viscosity = wb.load(path).rows[["T", "viscosity"]].to_numpy().T
    expected = np.polyfit(T, viscosity, 3, w=1 / viscosity)[0]
    fit = wb.fit(path, "polynomial", degree=3, bounds={"c3": (0, 5e-14)})
    assert fit.parameters["c3"].value == pytest.approx(expected, rel=1e-3, abs=0)
    assert wb.fit(path, "polynomial", degree=3, bounds={"c3": (0, 1e-15)}).parameters["c3"].value == 1e-15


def test_an_isobar_that_bunches_near_an_azeotrope_is_one_isobar():
    fit = wb.fit(FAULTS / "isobar-near-azeotrope.tsv")
    assert "T" in fit.statistics.deviations
    assert [axes.get_ylabel() for axes in wb.plot(fit).axes] == ["T [K]"]


def test_a_k12_of_zero_can_be_well_determined():
    fit = wb.fit(generated(noise=0.002, seed=3, k12=0.0), objective="pressure")
    assert abs(k12(fit).value) < k12(fit).stderr < 0.002
    assert "not-determined" not in codes(fit)


def test_rows_of_a_nearly_pure_liquid_do_not_determine_k12_however_large_it_comes_out():
    x1 = np.linspace(0.998, 0.9995, 6)
    P = wb.Mixture(["R13", "R12"], k12=0.1).bubble_pressure(255, x1).P * (1 + 0.001 * np.array([1, -1, 1, 1, -1, -1]))
    fit = wb.fit(pd.DataFrame({"T [K]": 255, "P [Pa]": P, "x1": x1}), fluids="R13,R12", objective="pressure")
    assert "not-determined" in codes(fit)


def test_a_model_that_cannot_follow_the_rows_says_so_before_its_parameters(run):
    done = run("fit", "kleiber-1994", "--fluids", "R134a,methane", "--force", "--no-report", "--json")
    assert "cannot represent" in done.err.splitlines()[0]


def test_a_liquid_that_splits_is_fitted_on_pressure(trial):
    fit = wb.fit(trial / "hard" / "kdb-1287.csv")
    assert {"liquid-split", "objective-changed"} <= set(codes(fit))
    assert fit.statistics.n_failed == 0
    assert fit.statistics.sum_of_squares <= 0.099


def test_d_is_not_followed_to_an_absurd_k12(trial):
    fit = wb.fit(trial / "hard" / "kdb-1913.csv")
    assert (fit.statistics.n_failed, abs(k12(fit).value) < 0.3) == (0, True)
    assert fit.statistics.deviations["P"].aad_percent <= 1.5


def test_the_best_of_a_hopeless_fit_is_found_and_called_hopeless(trial):
    fit = wb.fit(trial / "hard" / "jaubert-2_1921.csv", "pr", objective="pressure")
    assert fit.statistics.sum_of_squares <= 33.6
    assert "cannot represent" in fit.warnings[0].message


@pytest.mark.parametrize("name", ["jaubert-2_2086", "jaubert-909_2082"])
def test_a_rough_objective_is_minimised_in_few_solutions(trial, name, monkeypatch):
    calls, solve = [], EquationMixture.solve
    monkeypatch.setattr(EquationMixture, "solve", lambda *given, **more: calls.append(1) or solve(*given, **more))
    fit = wb.fit(trial / "hard" / f"{name}.csv")
    assert len(calls) < 40
    for step in (-0.002, 0.002):
        beside = wb.fit(trial / "hard" / f"{name}.csv", objective=fit.objective, fix={"k12": k12(fit).value + step})
        assert beside.statistics.sum_of_squares > fit.statistics.sum_of_squares


def test_a_model_that_solves_no_row_is_soon_given_up(trial, monkeypatch):
    """Helium in nitrogen needs a gammaT of about 2.5, far beyond the usual values."""
    calls, solve = [], EquationMixture.solve
    monkeypatch.setattr(EquationMixture, "solve", lambda *given, **more: calls.append(1) or solve(*given, **more))
    with pytest.raises(wb.FitError, match="no value at any row"):
        wb.fit(trial / "bank" / "kdb-4108.csv", "multifluid")
    assert len(calls) < 12


def test_phenanthrene_fits(trial):
    assert wb.fit(trial / "hard" / "kdb-1135.csv").statistics.deviations["P"].aad_percent < 5


@pytest.mark.parametrize("folder", ["bank", "hard"])
def test_every_set_of_the_data_banks_has_a_default_fit(trial, folder):
    paths = sorted((trial / folder).glob("*.csv"))
    assert len(paths) > 10
    for path in paths:
        fit = wb.fit(path)
        is_believable = abs(k12(fit).value) < 1 and fit.statistics.deviations["P"].aad_percent < 10
        assert is_believable or "poor-fit" in codes(fit), path.name


@pytest.mark.parametrize("truth", [(75.0, 0.274, 513.9, 0.232), (240.0, 0.26, 647.1, 0.28), (60.0, 0.27, 507.6, 0.29)])
def test_a_formula_whose_logarithm_is_linear_in_logarithms_reaches_its_minimum(truth):
    A, B, C, D = truth
    T = np.linspace(0.5 * C, 0.93 * C, 12)
    rows = pd.DataFrame({"T [K]": T, "P [MPa]": 5, "density [kg/m3]": A / B ** (1 + (1 - T / C) ** D)})
    fit = wb.fit(rows, formula="A/B**(1+(1-T/C)**D)")
    assert [parameter.value for parameter in fit.parameters.values()] == pytest.approx(truth, rel=1e-4)
