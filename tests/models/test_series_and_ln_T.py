"""Redlich-Kister, Margules, van Laar and the terms in ln T, against their textbook forms and against thermo."""

import numpy as np
import pandas as pd
import pytest
from support import refused

import workbench as wb
from workbench.quantities import R

PAIR, X1 = ["ethanol", "water"], np.linspace(0.05, 0.95, 10)
X2 = 1 - X1


def ln_gammas(model, T=330, x1=X1, **values):
    return np.log(wb.Mixture(PAIR, model, **values).activity_coefficients(T, 1e5, x1))


def bubble_rows(mixture, temperatures):
    states = [mixture.bubble_pressure(T, X1) for T in temperatures]
    return pd.concat(pd.DataFrame({"T [K]": one.T, "P [Pa]": one.P, "x1": X1, "y1": one.y1}) for one in states)


def values(fit):
    return {name: one.value for name, one in fit.parameters.items() if one.status == "free"}


def test_margules_and_van_laar_are_the_textbook_forms():
    a, b = 1.6, 0.9
    margules = [X2**2 * (a + 2 * (b - a) * X1), X1**2 * (b + 2 * (a - b) * X2)]
    van_laar = [a * (b * X2 / (a * X1 + b * X2)) ** 2, b * (a * X1 / (a * X1 + b * X2)) ** 2]
    assert ln_gammas("margules", A12=a, A21=b) == pytest.approx(np.array(margules))
    assert ln_gammas("van-laar", A12=a, A21=b) == pytest.approx(np.array(van_laar))


def test_the_terms_of_a_series_are_those_of_gE_hE_and_cpE():
    terms = {"A0": 1.2, "A1": -0.3, "A2": 0.1, "B0": -150.0, "B1": 80.0, "C0": -6.0}
    first, second = ln_gammas("redlich-kister", T=320, T_ref=320, **terms)
    assert X1 * first + X2 * second == pytest.approx(X1 * X2 * np.polyval([0.1, -0.3, 1.2], X1 - X2))
    hE = wb.Mixture(PAIR, "redlich-kister", T_ref=320, **terms).excess_enthalpy(350, 1e5, X1)
    assert hE == pytest.approx(R * X1 * X2 * (-150 + 80 * (X1 - X2) + 6 * 30), rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac"])
def test_terms_in_ln_T_are_recovered_and_exported(model):
    known = {"b12": -60.0, "b21": -300.0, "e12": 0.04, "e21": 0.06}
    mixture = wb.Mixture(PAIR, model, **known)
    fit = wb.fit(bubble_rows(mixture, [300, 330, 360]), model, fluids=PAIR, vary=["e12", "e21"])
    assert values(fit) == pytest.approx(known, rel=1e-3)
    assert "eij ln T" in repr(fit)
    assert f"{'eji' if model == 'nrtl' else 'cji'},0.0" in wb.export(fit, "csv")
    for target in ("python", "thermo"):
        exec(wb.export(fit, target), exported := {})
        P = exported["bubble_pressure"](345.0, 0.3)
        assert np.ravel(P)[0] == pytest.approx(wb.Mixture.from_fit(fit).bubble_pressure(345, 0.3).P, rel=1e-8)


def test_without_being_named_the_terms_in_ln_T_are_no_parameters():
    assert list(wb.fit("kamihama-2012", "nrtl").parameters) == ["b12", "b21", "a12", "a21", "alpha12"]


@pytest.mark.parametrize(
    ("model", "known", "options"),
    [
        ("margules", {"A12": 1.6, "A21": 0.9}, {}),
        ("van-laar", {"A12": 1.6, "A21": 0.9}, {}),
        ("redlich-kister", {"A0": 1.2, "A1": -0.3, "A2": 0.1}, {"degree": 2}),
    ],
)
def test_known_parameters_are_recovered_saved_and_exported(model, known, options, tmp_path):
    mixture = wb.Mixture(PAIR, model, **known)
    fit = wb.read_result(wb.fit(bubble_rows(mixture, [330]), model, fluids=PAIR, **options).save(tmp_path / "a.json"))
    assert values(fit) == pytest.approx(known, abs=1e-4)
    exec(wb.export(fit, "python"), exported := {})
    assert np.ravel(exported["bubble_pressure"](330.0, 0.3))[0] == pytest.approx(
        mixture.bubble_pressure(330, 0.3).P, rel=1e-4
    )


def test_the_degree_of_a_series_is_ranked():
    rows = bubble_rows(wb.Mixture(PAIR, "redlich-kister", A0=1.2, A1=-0.3, A2=0.15), [330, 331])
    rows["P [Pa]"] *= 1 + 5e-4 * np.random.default_rng(0).standard_normal(len(rows))
    fit = wb.fit(rows, "redlich-kister", fluids=PAIR)
    assert list(fit.parameters) == ["A0", "A1", "A2"]
    assert len(fit.ranking) == 4
    assert list(wb.fit(rows, fluids=PAIR, like=fit).parameters) == ["A0", "A1", "A2"]


def test_heats_alone_leave_the_constant_terms_of_a_series_out():
    hE = R * X1 * X2 * (300 - 120 * (X1 - X2))
    fit = wb.fit(pd.DataFrame({"T [K]": 300, "x1": X1, "hE [J/mol]": hE}), "redlich-kister", fluids=PAIR, degree=1)
    assert values(fit) == pytest.approx({"B0": 300, "B1": -120})


def test_heats_need_no_critical_constants(tmp_path):
    rows, pair = pd.DataFrame({"T [K]": 300, "x1": X1, "hE [J/mol]": 2000 * X1 * X2}), ["my ionic liquid", "water"]
    fit = wb.read_result(wb.fit(rows, "nrtl", fluids=pair).save(tmp_path / "a.json"))
    assert "no-constants" in [notice.code for notice in fit.warnings]
    assert wb.table(fit, T=300, x1=0.5).iloc[0, 2] == pytest.approx(500, rel=0.02)
    assert wb.compare(rows, fit, tolerance=10).passed
    wb.write_report(fit, tmp_path / "report")
    with refused("critical constants.*csv"):
        wb.export(fit, "python")
    with refused("critical constants.*--constants"):
        wb.table(fit, T=300, property="bubble_pressure")
    with refused("critical constants.*--constants"):
        wb.fit(rows, "pr", fluids=pair)

    (sizes := tmp_path / "sizes.csv").write_text("name,uniquac_r,uniquac_q\nmy ionic liquid,6.1,5.2\n")
    assert wb.fit(rows, "uniquac", fluids=pair, constants=sizes).fluids[0].q == 5.2
