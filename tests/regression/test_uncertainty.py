import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import codes, generated, k12

import workbench as wb

T = np.linspace(200, 600, 21)
NOISE = np.random.default_rng(0).normal(size=len(T))
LINE = pd.DataFrame({"T [K]": T, "B [cm3/mol]": 40 - 250 / (T / 100) + 0.3 * NOISE})


def test_errors_intervals_and_bands_are_those_of_linear_regression():
    fit, expected = wb.fit(LINE, degree=1), stats.linregress(100 / T, LINE.iloc[:, 1])
    slope = fit.parameters["b1"]
    assert (slope.value, slope.stderr) == pytest.approx((expected.slope, expected.stderr))
    assert slope.interval == pytest.approx(stats.t.interval(0.95, 19, expected.slope, expected.stderr))
    assert fit.errors == "scaled by the residuals"
    at_the_mean = wb.table(fit, T=100 / np.mean(100 / T))["u(B) [cm3/mol]"][0]
    assert at_the_mean == pytest.approx(np.sqrt(fit.statistics.sum_of_squares / 19 / 21))


@pytest.mark.parametrize(
    ("u", "errors", "size"), [(3.0, "from the given uncertainties", 3.0), (0.03, "scaled by the residuals", None)]
)
def test_given_uncertainties_count_unless_the_rows_scatter_more(u, errors, size):
    fit = wb.fit(LINE, degree=1, u={"B": f"{u} cm3/mol"})
    expected = size / np.sqrt(21 * np.var(100 / T)) if size else stats.linregress(100 / T, LINE.iloc[:, 1]).stderr
    assert (fit.errors, fit.parameters["b1"].stderr) == (errors, pytest.approx(expected))


def test_the_profile_of_a_linear_model_is_its_covariance_interval():
    profile, covariance = (wb.fit(LINE, degree=2, uncertainty=method) for method in ("profile", "covariance"))
    for name, parameter in profile.parameters.items():
        assert parameter.interval == pytest.approx(covariance.parameters[name].interval, rel=1e-3)


def test_at_the_ends_of_a_profile_the_objective_has_risen_by_the_f_limit():
    fit = wb.fit("proust-1979", uncertainty="profile")
    limit = fit.statistics.sum_of_squares * (1 + stats.f.ppf(0.95, 1, 9) / 9)
    for end in k12(fit).interval:
        assert wb.fit("proust-1979", fix={"k12": end}).statistics.sum_of_squares == pytest.approx(limit, rel=1e-3)


def test_the_bootstrap_is_seeded_and_agrees_with_scipys():
    fits = [wb.fit(LINE, degree=1, uncertainty="bootstrap", samples=2000, seed=seed) for seed in (1, 1, 2)]
    assert fits[0].parameters == fits[1].parameters != fits[2].parameters
    data = 100 / T, LINE.iloc[:, 1].to_numpy()
    theirs = stats.bootstrap(data, lambda x, y: np.polyfit(x, y, 1)[0], paired=True, n_resamples=2000, random_state=0)
    assert fits[0].parameters["b1"].stderr == pytest.approx(theirs.standard_error, rel=0.08)


@pytest.mark.parametrize("method", ["covariance", "profile", "bootstrap"])
def test_intervals_hold_the_true_k12_about_95_times_in_100(method):
    fits = [
        wb.fit(generated(noise=0.005, seed=seed), objective="pressure", uncertainty=method, samples=300)
        for seed in range(60)
    ]
    low, high = np.array([k12(fit).interval for fit in fits]).T
    assert ((low <= 0.03) & (high >= 0.03)).sum() >= stats.binom.ppf(0.01, 60, 0.95)
    assert np.mean(high - low) / 2 < 3 * np.std([k12(fit).value for fit in fits])  # and are not merely wide


@pytest.mark.parametrize(("slope", "label"), [(0.0, "srk"), (3e-4, "srk, k12(T)")])
@pytest.mark.parametrize("seed", range(3))
def test_the_ranking_finds_whether_k12_varies_with_temperature(slope, label, seed):
    rows = generated((235, 255, 275, 295), noise=0.002, seed=seed, dk12_dT=slope, T_ref=265)
    fit = wb.fit(rows, ["srk", "vdw"], temperature_dependent=True, objective="pressure")
    assert [candidate.label for candidate in fit.ranking if candidate.recommended] == [label]
    assert ("dk12_dT" in fit.parameters) == bool(slope)


def test_the_ranking_finds_the_degree_and_its_cross_validation_is_that_of_plain_refits():
    rows = LINE.assign(**{"B [cm3/mol]": LINE.iloc[:, 1] - 400 / (T / 100) ** 2, "source": np.resize(list("abc"), 21)})
    fit = wb.fit(rows, degree=range(1, 6))
    assert fit.options.degree == 2
    x, B = 100 / T, rows.iloc[:, 1].to_numpy()
    misses = [
        np.polyval(np.polyfit(x[keep], B[keep], 2), x[~keep]) - B[~keep]
        for keep in (rows.source != name for name in "abc")
    ]
    best = next(candidate for candidate in fit.ranking if candidate.recommended)
    assert best.cross_validation == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-4)
    assert best.aicc == pytest.approx(
        21 * np.log(fit.statistics.sum_of_squares / 21) + 2 * 4 + 2 * 4 * 5 / (21 - 4 - 1)
    )


def test_an_outlier_is_named_and_kept_and_both_remedies_work():
    rows = generated(noise=0.001)
    clean = k12(wb.fit(rows, objective="pressure"))
    rows.loc[4, "P [Pa]"] *= 1.1
    plain, excluded, robust = (
        wb.fit(rows, objective="pressure", **more) for more in ({}, {"exclude": [6]}, {"loss": "huber"})
    )
    assert (plain.suspects[0].line, plain.statistics.n, codes(plain)[0]) == (6, 18, "outlier")
    assert abs(k12(plain).value - clean.value) > 5 * clean.stderr
    assert [k12(excluded).value, k12(robust).value] == pytest.approx([clean.value] * 2, abs=1.5 * clean.stderr)
    assert (excluded.options.exclude, excluded.statistics.left_out["P"].n, robust.options.loss) == (["6"], 1, "huber")


def test_hubers_estimate_is_scipys_at_the_same_threshold():
    rows = LINE.copy()
    rows.iloc[3, 1] += 5
    fit = wb.fit(rows, degree=1, loss="huber")
    threshold = 1.345 * np.median(np.sort(abs(fit.points["B_calculated"] - fit.points["B"]))[2:]) * 1e6 / 0.6745
    theirs = optimize.least_squares(
        lambda b: b[0] + b[1] * 100 / T - rows.iloc[:, 1], [0, 0], loss="huber", f_scale=threshold
    )
    assert [one.value for one in fit.parameters.values()] == pytest.approx(theirs.x, rel=1e-4)


def test_a_refit_keeps_the_model_the_constants_and_the_excluded_row():
    rows, mine = generated(noise=0.002), wb.Fluid("R12", Tc=385.0, Pc=4.125e6, omega=0.176)
    old = wb.fit(rows[:12], "pr", objective="pressure", constants=[mine], exclude=[5])
    new = wb.fit(rows[::-1], like=old)
    assert (new.model, new.objective, new.fluids, new.previous.parameters) == (
        "pr",
        "pressure",
        old.fluids,
        old.parameters,
    )
    assert new.points.query("role == 'excluded'")["P"].tolist() == [rows["P [Pa]"][3]]
    with pytest.raises(wb.InputError, match="is a fit for R13"):
        wb.fit("kleiber-1994", like=old)


def test_a_k12_of_zero_does_not_cost_the_right_model_its_rank():
    assert wb.fit(generated(noise=0.001, k12=0.0), ["pr", "srk"], objective="pressure").model == "srk"


def test_with_hubers_loss_outliers_do_not_hide_a_curvature():
    cp = (30 + 0.02 * T + 3e-5 * (T - 400) ** 2) * (1 + 0.001 * NOISE)
    cp[[7, 15]] *= [1.2, 0.85]
    rows = pd.DataFrame({"T [K]": T, "cp0 [J/(mol K)]": cp})
    assert wb.fit(rows, degree=range(1, 4), loss="huber").options.degree == 2
