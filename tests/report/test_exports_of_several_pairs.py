"""Three pairs as one model: in the real thermo, and read back by the simulators' own formulas."""

import io
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from support import refused

import workbench as wb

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
        (fits, "dwsim", "no term in ln T. Give --to thermo or aspen"),
        (fits[:2], "aspen", "lacks the parameters of ethanol . water"),
        ([*fits[:2], fits_of("wilson")[2]], "aspen", "must share a model"),
        (fits, "teqp", "takes one fit"),
    ]:
        with refused(refusal):
            wb.export(given, target)


def test_a_name_stays_text_in_aspens_input():
    fit = fits_of("nrtl")[0].model_copy(update={"name": "a\nBPVAL X Y 1"})
    assert len(re.findall(r"(?m)^ *BPVAL", wb.export(fit, "aspen"))) == 2
