"""Three pairs as one model: in the real thermo, teqp and CoolProp, and read back by the simulators' own formulas."""

import io
import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import teqp
from scipy.optimize import newton
from support import generated, refused

import workbench as wb
from workbench import models

FLUIDS, T, X = ["methanol", "ethanol", "water"], 340.0, np.array([0.2, 0.3, 0.5])


def fits_of(model, **options):
    """Each with parameters of its own, and the last in the other order."""
    pairs, fits = [list(pair) for pair in combinations(FLUIDS, 2)], []
    pairs[-1].reverse()
    for n, pair in enumerate(pairs, 1):
        values = {"k12": -0.02 * n}
        if not model.startswith("pr"):
            values = {"b12": 40.0 * n, "b21": -70.0 + 10 * n, "a12": 0.1 * n, "a21": -0.05} | options
            values |= {"alpha12": 0.2 + 0.05 * n} if model == "nrtl" else {}
        x1 = np.linspace(0.1, 0.9, 5)
        P = wb.Mixture(pair, model, **values).bubble_pressure(T, x1).P
        rows = pd.DataFrame({"T [K]": T, "P [Pa]": P, "x1": x1})
        fits.append(wb.fit(rows, model, fluids=pair, fix=values, name=f"pair{n}", force=True))
    return fits


def pressure_with(blend, gammas):
    boiling = np.array([np.exp(fluid.vapour_pressure.ln_P(T)) for fluid in blend.fluids])
    return X @ (gammas * boiling)


def nrtl(tau, alpha):
    G = np.exp(-alpha * tau)
    sums = X @ G
    means = X @ (tau * G) / sums
    return np.exp(means + (G * (tau - means)) @ (X / sums))


@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac", "pr", "pr+twu"])
def test_thermo_gives_the_blends_bubble_pressure(model):
    fits, exported = fits_of(model), {}
    exec(wb.export(fits, "thermo"), exported)
    expected = wb.Blend.from_fits(fits).bubble_pressure(T, X).P
    assert exported["bubble_pressure"](T, X) == pytest.approx(expected, rel=1e-6)


REFRIGERANTS = {
    ("R32", "R125"): {"k12": 0.01, "betaT": 0.99, "gammaT": 1.02, "b12": 30.0, "b21": -10.0},
    ("R134a", "R32"): {"k12": -0.02, "betaT": 1.03, "gammaT": 0.98, "b12": -60.0, "b21": 90.0},
    ("R134a", "R125"): {"k12": 0.03, "betaT": 0.96, "gammaT": 1.01, "b12": 110.0, "b21": 20.0},
}


def refrigerant_fits(model):
    """The second pair's k12 follows T, if the model has one."""
    fits, names = [], models.named(model).main_parameters
    for pair, known in REFRIGERANTS.items():
        values = {name: known[name] for name in names}
        slope = {"dk12_dT": 2e-4} if len(fits) == 1 and names == ["k12"] else {}
        options = {"T_ref": 250.0} if slope else {}
        rows = generated([260, 270, 280], 3, fluids=pair, model=model, **{"k12": None} | values | slope | options)
        fits.append(wb.fit(rows, model, fix=values | slope, temperature_dependent=bool(slope), **options))
    return fits


@pytest.mark.parametrize(
    ("model", "programs"),
    [
        ("srk", ["coolprop", "python", "thermo"]),
        ("pr+twu", ["coolprop", "python"]),
        ("pr+mathias-copeman", ["coolprop", "python"]),
        ("multifluid", ["coolprop"]),
        ("pr+wong-sandler", ["python"]),
        ("uniquac+tsonopoulos", ["python"]),
    ],
)
def test_exported_code_gives_the_blends_bubble_pressure(model, programs):
    fits = refrigerant_fits(model) if "uniquac" not in model else fits_of(model)
    T = 340.0 if "uniquac" in model else 275.0
    expected = wb.Blend.from_fits(fits).bubble_pressure(T, X).P
    for program in programs:
        exec(wb.export(fits, program, T=T), exported := {})
        assert exported["bubble_pressure"](T, X) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("model", ["srk", "pr+twu", "multifluid"])
def test_teqp_finds_the_blends_bubble_point_in_equilibrium(model):
    fits = refrigerant_fits(model)
    theirs, state = (
        teqp.make_model(json.loads(wb.export(fits, "teqp", T=275))),
        wb.Blend.from_fits(fits).bubble_pressure(275, X),
    )

    def fugacities(z, start):
        def excess_pressure(density):
            return density * theirs.get_R(z) * 275 + theirs.get_pr(275, density * z) - state.P

        return z * theirs.get_fugacity_coefficients(275, newton(excess_pressure, start) * z)

    assert fugacities(X, 15000.0) == pytest.approx(fugacities(state.y, 100.0), rel=1e-6)


@pytest.mark.parametrize("model", ["nrtl", "wilson"])
def test_aspens_formulas_give_it_too(model):
    fits = fits_of(model, e12=0.01, e21=-0.02)
    text, blend = wb.export(fits, "aspen"), wb.Blend.from_fits(fits)
    assert max(map(len, text.splitlines())) <= 80
    ids, numbers = [name.upper() for name in FLUIDS], np.zeros((8, 3, 3))
    for first, second, rest in re.findall(r"BPVAL (\w+) (\w+) (.*)", text.replace("&\n", " ")):
        numbers[: len(rest.split()), ids.index(first), ids.index(second)] = list(map(float, rest.split()))
    a, b, c, d, e, f = numbers[:6]
    if model == "nrtl":
        gammas = nrtl(a + b / T + e * np.log(T) + f * T, c + d * (T - 273.15))
    else:
        A = np.exp(a + b / T + c * np.log(T) + d * T)
        gammas = np.exp(1 - np.log(A @ X) - (X / (A @ X)) @ A)
    assert pressure_with(blend, gammas) == pytest.approx(blend.bubble_pressure(T, X).P, rel=1e-6)


def test_dwsims_formula_gives_it_too():
    fits, tau, alpha = fits_of("nrtl"), np.zeros((3, 3)), np.zeros((3, 3))
    for _, row in pd.read_csv(io.StringIO(wb.export(fits, "dwsim")), comment="#").iterrows():
        i, j = FLUIDS.index(row["compound 1"]), FLUIDS.index(row["compound 2"])
        for place, order in (((i, j), "12"), ((j, i), "21")):
            tau[place] = (row[f"A{order}"] + row[f"B{order}"] * T + row[f"C{order}"] * T**2) / (1.98721 * T)
            alpha[place] = row["alpha12"]
    blend = wb.Blend.from_fits(fits)
    assert pressure_with(blend, nrtl(tau, alpha)) == pytest.approx(blend.bubble_pressure(T, X).P, rel=1e-6)


def test_what_would_not_be_the_whole_model_is_refused():
    fits = fits_of("nrtl", e12=0.01)
    for given, target, refusal in [
        (fits, "dwsim", "no term in ln T. Give --to thermo, python or aspen"),
        (fits[:2], "aspen", "lacks the parameters of ethanol . water"),
        ([*fits[:2], fits_of("wilson")[2]], "aspen", "must share a model"),
        (fits, "csv", "takes one fit"),
    ]:
        with refused(refusal):
            wb.export(given, target)


def test_a_name_stays_text_in_aspens_input():
    fit = fits_of("nrtl")[0].model_copy(update={"name": "a\nBPVAL X Y 1"})
    assert len(re.findall(r"(?m)^ *BPVAL", wb.export(fit, "aspen"))) == 2
