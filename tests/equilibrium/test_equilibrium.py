import numpy as np
import pandas as pd
import pytest
import teqp
from hypothesis import given
from hypothesis import strategies as st
from support import REFERENCE

import workbench as wb
from workbench import models
from workbench.equilibrium import mixture_model
from workbench.quantities import R

STATES = pd.read_csv(REFERENCE / "bubble-points.csv")
MIXTURES = {" + ".join(pair): rows for pair, rows in STATES.groupby(["fluid1", "fluid2"])}
X = np.array([1e-6, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-6])


def mixture_of(rows):
    row = rows.iloc[0]
    pair = [wb.Fluid(row[f"fluid{i}"], Tc=row[f"Tc{i}_K"], Pc=row[f"Pc{i}_Pa"], omega=row[f"omega{i}"]) for i in "12"]
    return wb.Mixture(pair, model=row.eos, k12=row.k12)


@pytest.mark.parametrize("name", MIXTURES)
def test_every_state_traced_with_teqp_is_met_together_and_one_at_a_time(name):
    rows, mixture = MIXTURES[name], mixture_of(MIXTURES[name])
    together = mixture.bubble_pressure(rows.T_K, rows.x1)
    alone = [mixture.bubble_pressure(T, x) for T, x in zip(rows.T_K, rows.x1, strict=True)]
    for P, y1 in ((together.P, together.y1), np.array([(state.P, state.y1) for state in alone]).T):
        np.testing.assert_allclose(P, rows.P_Pa, rtol=1e-6)
        np.testing.assert_allclose(y1, rows.y1, rtol=0, atol=1e-6)


@pytest.mark.parametrize("name", MIXTURES)
def test_the_other_solvers_reach_the_same_states(name):
    rows, mixture = MIXTURES[name], mixture_of(MIXTURES[name])
    np.testing.assert_allclose(mixture.flash(rows.T_K, rows.P_Pa, rows.x1).x1, rows.x1, rtol=0, atol=1e-5)
    assert (rows.P_Pa * (1 + 1e-5) >= mixture.dew_pressure(rows.T_K, rows.y1).P).all()  # the lower of two
    assert mixture.bubble_temperature(rows.P_Pa, rows.x1).ok.all()
    assert mixture.dew_temperature(rows.P_Pa, rows.y1).ok.all()


def test_no_solution_is_nan_and_not_ok():
    mixture = mixture_of(MIXTURES["R13 + R12"])
    richest = STATES.query("fluid1 == 'R13' and T_K == 330").x1.max()
    state = mixture.bubble_pressure([330, 330, 390, np.nan], [richest + 0.03, 1.0, 0.5, 0.5])
    assert not state.ok.any()
    assert np.isnan([state.P, state.y1]).all()
    assert not mixture.flash(255, [1e4, 5e6]).ok.any()
    assert not mixture.dew_temperature(2e7, 0.5).ok


@pytest.mark.parametrize("arguments", [(-5, 0.5), (250, 1.2)])
def test_impossible_arguments_are_refused(arguments):
    with pytest.raises(wb.InputError, match="not possible"):
        wb.Mixture(["R13", "R12"], k12=0).bubble_pressure(*arguments)


def test_an_azeotrope_is_a_solution_and_the_highest_pressure():
    mixture = mixture_of(MIXTURES["R134a + Propane"])
    azeotrope = mixture.isotherm(275).azeotropes
    state = mixture.bubble_pressure(275, azeotrope.x1[0] + np.array([-1e-3, 0, 1e-3]))
    assert state.y1[1] == pytest.approx(state.x1[1], abs=1e-6)
    assert state.P.argmax() == 1
    sides = mixture.flash(275, 0.99999 * azeotrope.P[0], near_x1=[0.1, 0.9]).x1
    assert sides[0] < azeotrope.x1[0] < sides[1]


def teqp_model(mixture):
    constants = {"Tcrit / K": "Tc", "pcrit / Pa": "Pc", "acentric": "omega"}
    model = {key: [getattr(fluid, name) for fluid in mixture.fluids] for key, name in constants.items()}
    return teqp.make_model(
        {"kind": mixture.model.upper(), "model": model | {"kmat": [[0, mixture.k12], [mixture.k12, 0]]}}
    )


def densities(model, T, P, z):
    """The molar densities at which teqp's equation gives P, thinnest first."""
    a, b, (d1, d2) = model.get_a(T, z), model.get_b(T, z), (model.get_meta()[f"Delta{i}"] for i in "12")
    v = np.polynomial.Polynomial([0, 1])
    roots = ((P * b * (v - 1) - R * T) * (v + d1) * (v + d2) + a / b * (v - 1)).roots()
    return np.sort([1 / (b * root.real) for root in roots if abs(root.imag) < 1e-9 and root.real > 1])


def test_a_split_isotherm_closes_at_two_points_that_teqp_finds_critical():
    mixture = mixture_of(MIXTURES["CO2 + Ethane"])
    critical, model = mixture.isotherm(293).critical_points, teqp_model(mixture)
    assert len(critical.x1) == 2
    for P, x in zip(critical.P, critical.x1, strict=True):
        z = np.array([x, 1 - x])
        rho = densities(model, 293, P, z)[0] * z
        eigenvalues = np.linalg.eigvalsh(model.build_Psi_Hessian_autodiff(293.0, rho))
        assert abs(eigenvalues[0] / eigenvalues[1]) < 1e-3


@st.composite
def systems(draw):
    def fluid(name, low, high):
        Tc, Pc, omega = (draw(st.floats(*span)) for span in ((low, high), (3e6, 7e6), (0.0, 0.4)))
        return wb.Fluid(name, Tc=Tc, Pc=Pc, omega=omega)

    heavy = fluid("heavy", 300, 450)
    pair = [fluid("light", 0.55 * heavy.Tc, 0.95 * heavy.Tc), heavy]
    mixture = wb.Mixture(pair, draw(st.sampled_from(["srk", "pr"])), k12=draw(st.floats(-0.05, 0.08)))
    return mixture, heavy.Tc * draw(st.floats(0.62, 0.98))


@given(systems())
def test_every_solution_has_distinct_phases_of_equal_fugacity_by_teqp(system):
    mixture, T = system
    model, checked = teqp_model(mixture), 0
    for state in (mixture.bubble_pressure(T, X), mixture.dew_pressure(T, X), mixture.bubble_temperature(2e6, X)):
        for t, P, x, y in np.array([state.T, state.P, state.x1, state.y1]).T[state.ok]:
            liquid, vapour = np.array([x, 1 - x]), np.array([y, 1 - y])
            phases = densities(model, t, P, liquid)[-1] * liquid, densities(model, t, P, vapour)[0] * vapour
            potentials = [model.get_chempotVLE_autodiff(t, rho) / (R * t) for rho in phases]
            assert potentials[0] == pytest.approx(potentials[1], abs=1e-6)
            assert abs(phases[0] / phases[1] - 1).max() > 1e-4
            checked += 1
    assert checked >= 3


@given(systems())
def test_bubble_dew_and_flash_agree(system):
    mixture, T = system
    bubble = mixture.bubble_pressure(T, X)
    x, y, P = bubble.x1[bubble.ok], bubble.y1[bubble.ok], bubble.P[bubble.ok]
    flash, dew = mixture.flash(T, P, x), mixture.dew_pressure(T, y)
    np.testing.assert_allclose([flash.x1, flash.y1], [x, y], rtol=0, atol=1e-6)
    np.testing.assert_allclose(mixture.bubble_pressure(T, dew.x1).P, dew.P, rtol=1e-6)
    low = min(fluid.Pc for fluid in mixture.fluids) * 0.7 > P  # where there is only one solution
    np.testing.assert_allclose(dew.P[low], P[low], rtol=1e-6)
    np.testing.assert_allclose(mixture.bubble_temperature(P[low], x[low]).T, T, rtol=1e-7)
    np.testing.assert_allclose(mixture.dew_temperature(P[low], y[low]).T, T, rtol=1e-7)


@given(systems())
def test_the_order_of_the_fluids_does_not_matter(system):
    mixture, T = system
    swapped = wb.Mixture(mixture.fluids[::-1], mixture.model, k12=mixture.k12)
    for method in ("bubble_pressure", "dew_pressure"):
        one, other = getattr(mixture, method)(T, X), getattr(swapped, method)(T, 1 - X)
        np.testing.assert_allclose(one.P, other.P, rtol=1e-7)
        np.testing.assert_allclose([one.x1, one.y1], [1 - other.x1, 1 - other.y1], rtol=0, atol=1e-7)
        assert one.ok.tolist() == other.ok.tolist()


@given(systems(), st.sampled_from(["bubble P", "bubble T", "dew P", "flash"]))
def test_analytic_derivatives_agree_with_numerical_ones(system, problem):
    mixture, T = system
    model = mixture_model(models.named(f"{mixture.model}+l12"), mixture.fluids, T_ref=T - 10)
    values = {"k12": mixture.k12, "l12": 0.03, "dk12_dT": 2e-4}
    at = model.solve(values, {"T": np.array([T]), "x1": np.array([0.02])})
    names = {"bubble P": ("T", "x1"), "bubble T": ("P", "x1"), "dew P": ("T", "y1"), "flash": ("T", "P")}[problem]
    given = {name: getattr(at.solved, name) for name in names}
    solution = model.solve(values, given, by=[*values, *given], start=at)
    assert solution.ok.all()

    def moved(name, step):
        changed = values | given
        changed[name] = changed[name] + step
        own, fixed = ({key: changed[key] for key in keys} for keys in (values, given))
        return np.array(model.solve(own, fixed, start=at).solved)

    sizes = np.array(at.solved)
    for name, slopes in solution.derivatives.items():
        scale = given[name] if name in given else model.parameters[name].scale
        numerical = (moved(name, 1e-6 * scale) - moved(name, -1e-6 * scale)) / 2e-6
        np.testing.assert_allclose(np.array(slopes) * scale / sizes, numerical / sizes, rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize("model", ["srk", "pr"])
def test_saturation_agrees_with_teqps_superancillary_up_to_the_critical_point(model):
    fluid = wb.Fluid.named("R32")
    pure = teqp.make_model(
        {"kind": model.upper(), "model": {"Tcrit / K": [fluid.Tc], "pcrit / Pa": [fluid.Pc], "acentric": [fluid.omega]}}
    )
    T = fluid.Tc * np.array([0.3, 0.5, 0.8, 0.95, 0.9999])
    vapour = [pure.superanc_rhoLV(t)[1] for t in T]
    expected = [rho * R * t * (1 + pure.get_Ar01(t, rho, np.ones(1))) for t, rho in zip(T, vapour, strict=True)]
    mixture = wb.Mixture([fluid, "R125"], model, k12=0)
    np.testing.assert_allclose(mixture.saturation_pressure(T)[0], expected, rtol=1e-7)
    np.testing.assert_allclose(mixture.bubble_pressure(T, 1).P, expected, rtol=1e-7)


def test_a_flash_finds_the_near_side_where_a_branch_passes_an_azeotrope_and_ends():
    mixture = wb.Mixture(["CO2", "ethane"], "pr", k12=0.13)
    assert mixture.flash(291, mixture.bubble_pressure(291, 0.66).P, 0.66).x1 == pytest.approx(0.66, abs=1e-6)


def test_dew_points_and_flashes_pass_over_liquids_that_would_split():
    # The expected values are from a convex hull of the Gibbs energy, computed separately.
    assert wb.Mixture(["H2S", "water"], "pr", k12=0.04).flash(291.19, 1.5e6).x1 == pytest.approx(0.00625, abs=2e-5)
    assert (
        pytest.approx(0.376e6, rel=5e-3) == wb.Mixture(["CO2", "water"], "pr", k12=0.1).dew_pressure(301.087, 0.99108).P
    )
