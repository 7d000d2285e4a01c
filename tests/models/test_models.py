import numpy as np
import pandas as pd
import pytest
from chemicals import virial, viscosity
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from support import REFERENCE
from thermo import eos

import workbench as wb
from workbench import models
from workbench.models.estimates import hada
from workbench.quantities import ATM

GAS_STATES = pd.read_csv(REFERENCE / "gas-properties.csv")


def value(model, fluid, name, T, P=None):
    return wb.table(model, fluid, T=T, P=P, property=name).drop(columns="range", errors="ignore").iloc[0, -1]


@pytest.mark.parametrize(
    ("column", "model", "name", "scale"),
    [
        ("density [kg/m3]", "hada", "density", 1),
        ("cp_pr [J/(kg K)]", "hada-pr", "cp", 1),
        ("cp_vdw [J/(kg K)]", "hada", "cp", 1),
        ("cp_vdw_as_printed [J/(kg K)]", "hada-as-printed", "cp", 1),
        ("viscosity [Pa s]", "hada", "viscosity", 1e-6),
        ("conductivity [W/(m K)]", "hada", "conductivity", 1e-3),
    ],
)
def test_hadas_package_meets_a_separate_implementation(column, model, name, scale):
    ours = [scale * value(model, fluid, name, T, 1e6 * P) for fluid, T, P in GAS_STATES.iloc[:, :3].to_numpy()]
    np.testing.assert_allclose(ours, GAS_STATES[column], rtol=5e-4)


def test_hadas_worked_examples_and_acentric_factors_as_recomputed_from_the_report():
    densities = [
        value("hada", *state)
        for state in (("H2", "density", 500, ATM), ("H2", "density", 400, 5e6), ("CH4", "density", 600, 5e6))
    ]
    assert densities == pytest.approx([4.9112e-2, 2.9571, 16.012], rel=1e-4)
    assert [value("hada", "CH4", "conductivity", 600, P) for P in (0, 5e6)] == pytest.approx([85.13, 87.27], abs=5e-3)
    assert [hada.riedel_omega(gas.fluid) for gas in hada.GASES] == pytest.approx(
        [-0.2224, 0.0504, 0.3986, 0.00789], abs=5e-5
    )


@given(
    st.sampled_from(["hada", "hada-pr", "hada-as-printed"]),
    st.sampled_from(hada.GASES),
    st.floats(320, 1400),
    st.floats(0, 8e6),
)
def test_the_slope_of_enthalpy_is_cp(model, gas, T, P):
    T += 0.1 * (abs(T - gas.cp_range[1]) < 0.02)  # Cp° has a step where its two cubics join
    predicts, states = models.named(model).predicts, (np.array([T - 0.01, T, T + 0.01]), np.full(3, P))
    h, cp = (predicts[name](gas.fluid, *states) for name in ("enthalpy", "cp"))
    assert (h[2] - h[0]) / 0.02 == pytest.approx(cp[1], rel=1e-6)


def test_enthalpy_is_zero_for_the_ideal_gas_at_298_k():
    assert value("hada-pr", "CO2", "enthalpy", 298.15, 0) == pytest.approx(0, abs=1e-6)


@given(st.sampled_from(["srk", "pr", "rk", "vdw"]), st.floats(0.3, 3))
def test_the_derivatives_of_alpha_agree_with_numerical_ones(model, Tr):
    cubic, fluid, step = models.named(model).cubic, wb.Fluid("any", Tc=300, Pc=4e6, omega=0.2), 1e-4
    values = cubic.alpha(Tr + step * np.array([-1, 0, 1]), fluid)
    first, second = np.array(cubic.q_with_slopes(fluid, 300 * Tr)[1:]) * Tr * cubic.omega_b / cubic.omega_a
    assert first == pytest.approx(Tr * (values[2] - values[0]) / (2 * step), abs=1e-6)
    assert second == pytest.approx(Tr**2 * np.diff(values, 2)[0] / step**2, abs=1e-5)


@pytest.mark.parametrize(("model", "theirs"), [("srk", eos.SRK), ("pr", eos.PR), ("rk", eos.RK), ("vdw", eos.VDW)])
@pytest.mark.parametrize(("T", "P", "phase"), [(250, 5e6, "l"), (300, 2e5, "g"), (450, 8e6, "g")])
def test_cubics_take_the_stable_root_as_thermo_does(model, theirs, T, P, phase):
    fluid = wb.Fluid.named("propane")
    state = theirs(Tc=fluid.Tc, Pc=fluid.Pc, omega=fluid.omega, T=T, P=P)
    phase = phase if hasattr(state, f"V_{phase}") else state.phase
    assert value(model, fluid, "density", T, P) == pytest.approx(fluid.M / getattr(state, f"V_{phase}"), rel=1e-9)
    residual = (value(model, fluid, "cp", T, P) - value("ideal-gas", fluid, "cp", T, P)) * fluid.M
    assert residual == pytest.approx(getattr(state, f"Cp_dep_{phase}"), rel=1e-7)


@pytest.mark.parametrize(
    ("model", "fluid", "name", "key", "scale", "state", "tolerance"),
    [
        ("bwr", "methane", "density", "D", 1, (400, 5e6), 1e-3),
        ("berthelot", "nitrogen", "density", "D", 1, (300, ATM), 2e-4),
        ("berthelot", "nitrogen", "cp", "C", 1, (300, ATM), 3e-4),
        ("ideal-gas", "argon", "heat_capacity_ratio", "isentropic_expansion_coefficient", 1, (500, 100), 1e-5),
        ("thodos", "nitrogen", "viscosity", "V", 1e6, (300, 2e7), 0.03),
        ("reichenberg", "nitrogen", "viscosity", "V", 1e6, (300, 2e7), 0.03),
        ("thodos", "CO2", "conductivity", "L", 1e3, (700, 1e7), 0.05),
        ("eucken", "argon", "conductivity", "L", 1e3, (300, ATM), 0.03),
        ("modified-eucken", "nitrogen", "conductivity", "L", 1e3, (300, ATM), 0.06),
    ],
)
def test_the_rivals_are_near_coolprop_where_they_apply(model, fluid, name, key, scale, state, tolerance):
    expected = scale * PropsSI(key, "T", state[0], "P", state[1], fluid)
    assert value(model, fluid, name, *state) == pytest.approx(expected, rel=tolerance)


def test_correlations_agree_with_chemicals():
    fluid = wb.Fluid.named("ethane")
    constants = fluid.Tc, fluid.Pc
    expected = 1e6 * virial.BVirial_Tsonopoulos(250, *constants, fluid.omega)
    assert value("tsonopoulos", fluid, "B", 250) == pytest.approx(expected, rel=1e-9)
    dilute = 1e6 * viscosity.Stiel_Thodos(500, *constants, 1000 * fluid.M)
    assert value("reichenberg", fluid, "viscosity", 500, 0) == pytest.approx(dilute, rel=1e-9)


def test_riedel_passes_through_the_boiling_and_critical_points():
    fluid = wb.Fluid.named("R134a")
    assert [value("riedel", fluid, "vapour_pressure", T) for T in (fluid.Tb, fluid.Tc)] == pytest.approx(
        [ATM / 1e6, fluid.Pc / 1e6], rel=1e-3
    )


def test_eq_2_of_mitropov_and_kletskii_is_coolprops_virial_coefficient():
    expected = 1e6 * PropsSI("Bvirial", "T", 300, "Dmolar", 1e-8, "R125")
    assert value("lemmon-jacobsen", "R125", "B", 300) == pytest.approx(expected, rel=1e-6)


def test_rows_outside_a_stated_range_are_marked():
    table = wb.table("hada", "H2", T=[900, 1100], P=ATM, property="viscosity")
    assert table["range"].tolist() == ["inside", "outside"]  # eq. 2.3.19 ends at 1000 K


def test_a_model_for_one_fluid_refuses_another():
    with pytest.raises(wb.InputError, match="for methane, not for ethane"):
        wb.table("bwr", "ethane", T=300, P=1e5)
