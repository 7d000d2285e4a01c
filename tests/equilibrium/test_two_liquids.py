"""Two liquids, three phases and Henry's constants, against a separate solver and against mathematics."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import REFERENCE, refused

import workbench as wb
from workbench import models
from workbench.equilibrium import mixture_model
from workbench.equilibrium.stability import second_liquid
from workbench.equilibrium.stable_mixture import stable
from workbench.readers.constants import read_constants

CONSTANTS = {fluid.name: fluid for fluid in read_constants(REFERENCE / "liquid-constants.csv")}
ROWS = list(pd.read_csv(REFERENCE / "two-liquids.csv", comment="#").itertuples())
PAIR, BUTANOL = ["water", "1-butanol"], {"b12": 1300, "b21": -250, "alpha12": 0.2}


def mixture_of(row):
    return wb.Mixture([CONSTANTS[row.fluid1], CONSTANTS[row.fluid2]], row.model, **json.loads(row.parameters))


def symmetric(b):
    """With α = 0, NRTL is gE/RT = A x₁ x₂ with A = 2b/T. It splits below T = b."""
    return wb.Mixture(PAIR, "nrtl", b12=b, b21=b, alpha12=0)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row.model}-{row.fluid1}-{row.T}")
def test_two_liquids_and_three_phases_are_those_of_a_separate_solver(row):
    mixture = mixture_of(row)
    liquids = mixture.liquid_liquid(row.T, row.P)
    assert liquids.ok == np.isfinite(row.x1_alpha)
    assert [liquids.x1_alpha, liquids.x1_beta] == pytest.approx([row.x1_alpha, row.x1_beta], rel=1e-7, nan_ok=True)
    if np.isfinite(row.P_three_phase):
        three = mixture.three_phase(T=row.T)
        assert [three.P, three.y1] == pytest.approx([row.P_three_phase, row.y1_three_phase], rel=1e-7)
    if liquids.ok:
        assert pytest.approx(row.T, rel=1e-8) == mixture.three_phase(P=mixture.three_phase(T=row.T).P).T
    else:
        assert not mixture.three_phase(T=row.T).ok


@pytest.mark.parametrize("A", [2.000001, 2.0001, 2.01, 2.05, 2.2, 3, 14, 30])
def test_from_a_consolute_point_to_the_least_solubilities(A):
    u = brentq(lambda u: u - A * np.tanh(u / 2), 1e-5, 50, xtol=1e-14)
    liquids = symmetric(300 * A / 2).liquid_liquid(300, 1e5)
    assert liquids.x1_alpha == pytest.approx(1 / (1 + np.exp(u)), rel=1e-6)
    assert liquids.x1_beta == pytest.approx(1 / (1 + np.exp(-u)), rel=1e-6)


def test_just_above_a_consolute_point_there_is_one_liquid():
    assert symmetric(300).liquid_liquid([299.999, 300.001, 400], 1e5).ok.tolist() == [True, False, False]


def test_a_state_says_whether_its_liquid_is_stable_and_keeps_its_values():
    mixture = wb.Mixture(PAIR, "nrtl", **BUTANOL)
    liquids = mixture.liquid_liquid(330, 1e5)
    x1 = [0, liquids.x1_alpha - 1e-5, liquids.x1_alpha + 1e-5, 0.8, liquids.x1_beta + 1e-5, 1]
    state = mixture.bubble_pressure(330, x1)
    mixture.b12 = 0
    assert pickle.loads(pickle.dumps(state)).stable.tolist() == [True, True, False, False, True, True]
    assert state.P[3] != pytest.approx(state.P[2], rel=1e-4)
    assert not wb.Mixture(PAIR, "nrtl", **BUTANOL).isotherm(330).azeotropes.stable.any()


def test_the_stability_test_returns_the_second_liquid():
    model = mixture_model(models.named("nrtl"), list(map(wb.Fluid.named, PAIR)))
    values = BUTANOL | {"a12": 0, "a21": 0}
    liquids = wb.Mixture(PAIR, "nrtl", **BUTANOL).liquid_liquid(330, 1e5)
    found = second_liquid(model, values, 330, 1e5, np.array([0.2, liquids.x1_alpha + 1e-6]))
    assert found == pytest.approx([np.nan, liquids.x1_beta], nan_ok=True)


@pytest.mark.parametrize(("name", "values"), [("nrtl", BUTANOL | {"a12": 0, "a21": 0}), ("pr", {"k12": -0.1})])
@pytest.mark.parametrize("given", [{"T": np.array([330.0])}, {"P": np.array([5e4])}])
def test_the_derivatives_of_three_phases_are_those_by_differences(name, values, given):
    model = stable(mixture_model(models.named(name), list(map(wb.Fluid.named, PAIR))))
    parameter, given = next(iter(values)), given | {"x1": np.array([0.8])}
    step = 1e-5 * values[parameter]
    below, above = (
        np.array(model.solve(values | {parameter: values[parameter] + shift}, given).solved) for shift in (-step, step)
    )
    found = model.solve(values, given, by=[parameter]).derivatives[parameter]
    assert np.array(found) == pytest.approx((above - below) / (2 * step), rel=1e-3, abs=1e-9)


def test_a_dense_gas_is_no_third_phase():
    mixture = wb.Mixture(["CO2", "water"], "pr", k12=0.0)
    three = mixture.three_phase(T=[290, 350])
    assert three.ok.tolist() == [True, False]
    assert three.P[0] == pytest.approx(mixture.saturation_pressure(290)[0], rel=0.02)
    with refused("either T or P"):
        mixture.three_phase()


@pytest.mark.parametrize(("model", "values"), [("pr", {"k12": 0.1}), ("nrtl", {"b12": 200, "b21": 100})])
def test_henrys_constant_is_the_limit_of_the_partial_pressure_in_a_thin_vapour(model, values):
    mixture = wb.Mixture(["benzene", "toluene"], model, **values)
    dilute = mixture.bubble_pressure(260, [1e-7, 1 - 1e-7])
    limits = [dilute.P[0] * dilute.y1[0] / 1e-7, dilute.P[1] * (1 - dilute.y1[1]) / 1e-7]
    assert mixture.henry(260) == pytest.approx(limits, rel=3e-3)


def test_henrys_constant_of_a_gas_is_that_of_thermo():
    from thermo import PRMIX

    mixture = wb.Mixture(["methane", "decane"], "pr", k12=0.04)
    P = mixture.saturation_pressure(400)[1]
    Tcs, Pcs, omegas = ([getattr(fluid, name) for fluid in mixture.fluids] for name in ("Tc", "Pc", "omega"))
    liquid = PRMIX(Tcs, Pcs, omegas, zs=[1e-12, 1 - 1e-12], kijs=[[0, 0.04], [0.04, 0]], T=400, P=P)
    assert mixture.henry(400) == pytest.approx([liquid.phis_l[0] * P, np.nan], rel=1e-5, nan_ok=True)
