"""PC-SAFT's states, against teqp's own PC-SAFT and against FeOs's solvers."""

import subprocess
import sys

import feos
import numpy as np
import pandas as pd
import pytest
import si_units as si
import teqp
from scipy.optimize import fsolve
from support import refused

import workbench as wb
from workbench.fluids.vapour_pressures import known_vapour_pressure
from workbench.models.equations_of_state.pc_saft.published import published
from workbench.quantities import R

GROSS = {"methane": (1.0, 3.7039, 150.03), "propane": (2.002, 3.6184, 208.11), "decane": (4.6627, 3.8384, 243.87)}


def in_teqp(names, kijs=None):
    keys = ("m", "sigma_Angstrom", "epsilon_over_k")
    coeffs = [{"name": name, "BibTeXKey": "", **dict(zip(keys, GROSS[name], strict=True))} for name in names]
    return teqp.make_model({"kind": "PCSAFT", "model": {"coeffs": coeffs, **({"kmat": kijs} if kijs else {})}})


def pressure(model, T, densities):
    return densities.sum() * R * T * (1 + model.get_Ar01(T, densities.sum(), densities / densities.sum()))


def bubble_point(model, T, x):
    """P and y from teqp's chemical potentials. It starts from a liquid at 1 bar, under an ideal vapour."""

    def ln_fugacities(densities):
        return np.log(densities) + model.build_Psir_gradient_autodiff(T, densities) / (R * T)

    def conditions(logarithms):
        liquid, vapour = np.exp(logarithms[0]) * x, np.exp(logarithms[1:])
        return [
            *(ln_fugacities(liquid) - ln_fugacities(vapour)),
            (pressure(model, T, liquid) - pressure(model, T, vapour)) / 1e7,
        ]

    (density,) = fsolve(lambda rho: pressure(model, T, rho * x) - 1e5, 0.42 / (x @ covolumes(model)))
    vapour = np.exp(fsolve(conditions, np.r_[np.log(density), ln_fugacities(density * x)], xtol=1e-12)[1:])
    return pressure(model, T, vapour), vapour / vapour.sum()


def covolumes(model):
    return np.pi / 6 * 6.022e-7 * np.array(model.get_m()) * np.array(model.get_sigma_Angstrom()) ** 3


def column(table, start):
    return table.filter(regex=f"^{start}").iloc[:, 0].to_numpy()


@pytest.mark.parametrize("name", GROSS)
def test_a_pure_fluids_pressures_are_teqps(name):
    model, fluid = in_teqp([name]), wb.Fluid.named(name)
    T = np.array([0.5, 0.7, 0.85]) * fluid.Tc
    boiling = column(wb.table("pc-saft", name, T=T, property="vapour_pressure"), "vapour") * 1e6
    assert boiling == pytest.approx([bubble_point(model, one, np.ones(1))[0] for one in T], rel=1e-6)

    table = wb.table("pc-saft", name, T=[*T, 1.1 * fluid.Tc], P=[1e5, 5e6, 1e8], property="density")
    states = zip(column(table, "T"), column(table, "density") / fluid.M, strict=True)
    assert [pressure(model, one, np.array([rho])) for one, rho in states] == pytest.approx(
        1e6 * column(table, "P"), rel=1e-6
    )


@pytest.mark.parametrize(
    ("pair", "T"), [(("propane", "decane"), 330.0), (("methane", "decane"), 400.0), (("methane", "propane"), 230.0)]
)
def test_bubble_points_are_teqps(pair, T):
    x1, model = np.array([0.001, 0.1, 0.3]), in_teqp(pair, [[0, 0.02], [0.02, 0]])
    ours, theirs = (
        wb.Mixture(pair, "pc-saft", k12=0.02).bubble_pressure(T, x1),
        [bubble_point(model, T, np.array([x, 1 - x])) for x in x1],
    )
    assert ours.P.tolist() == pytest.approx([P for P, _ in theirs], rel=1e-6)
    assert ours.y1 == pytest.approx([y[0] for _, y in theirs], rel=1e-6)


def test_a_blends_bubble_point_is_teqps_and_its_properties_follow_from_its_enthalpy():
    names, x = list(GROSS), np.array([0.1, 0.4, 0.5])
    pairs = {
        ("methane", "propane"): {"k12": 0.01},
        ("decane", "methane"): {"k12": 0.04},
        ("propane", "decane"): {"k12": -0.02},
    }
    P, y = bubble_point(in_teqp(names, [[0, 0.01, 0.04], [0.01, 0, -0.02], [0.04, -0.02, 0]]), 320.0, x)
    state = wb.Blend(names, "pc-saft", pairs).bubble_pressure(320, x)
    assert (state.P, *state.y) == pytest.approx((P, *y), rel=1e-6)

    table = wb.table("pc-saft", names[:2], z=[0.3, 0.7], k12=0.01, T=[249.99, 250, 250.01], P=1e7)
    enthalpy, entropy, cp = (column(table, name) for name in ("enthalpy", "entropy", "cp"))
    assert [np.ptp(enthalpy) / 0.02, 250 * np.ptp(entropy) / 0.02] == pytest.approx([cp[1]] * 2, rel=1e-5)


def test_thermal_properties_agree_with_each_other():
    M, table = wb.Fluid.named("ethanol").M, wb.table("pc-saft", "ethanol", T=[349.99, 350, 350.01], P=[1e6, 1.001e6])
    grid = {
        name: column(table.sort_values(["T [K]", "P [MPa]"]), name).reshape(3, 2)
        for name in ("enthalpy", "entropy", "cp", "cv", "density", "sound")
    }
    cp = grid["cp"][1, 0]
    assert [np.ptp(grid["enthalpy"][:, 0]) / 0.02, 350 * np.ptp(grid["entropy"][:, 0]) / 0.02] == pytest.approx(
        [cp] * 2, rel=1e-5
    )
    assert grid["sound"][1, 0] ** 2 == pytest.approx(cp / grid["cv"][1, 0] * 1e3 / np.ptp(grid["density"][1]), rel=1e-4)

    line = wb.table("pc-saft", "ethanol", T=[349.99, 350, 350.01], phase="saturated")
    swelling = np.ptp(1 / line.filter(regex="^density").iloc[1].to_numpy())
    by_clapeyron = 350 * swelling * 1e6 * np.ptp(column(line, "vapour_pressure")) / 0.02
    assert column(line, "latent_heat")[1] == pytest.approx(by_clapeyron, rel=1e-6)
    dilute = column(wb.table("pc-saft", "ethanol", T=400, P=1.0, property="density"), "density")[0] / M
    B = column(wb.table("pc-saft", "ethanol", T=400, property="B"), "B")[0] * 1e-6
    assert (1 / (dilute * R * 400) - 1) / dilute == pytest.approx(B, rel=1e-4)


def test_two_associating_fluids_have_the_bubble_points_of_feos(trial):
    parameters = feos.Parameters.from_json(["ethanol", "water"], str(trial / "formats" / "feos-gross2002.json"))
    equation = feos.EquationOfState.pcsaft(parameters)
    theirs = [
        feos.PhaseEquilibrium.bubble_point(equation, 350 * si.KELVIN, x).vapor.pressure() / si.PASCAL
        for x in (0.6, 0.9)
    ]
    assert wb.Mixture(["ethanol", "water"], "pc-saft", k12=0).bubble_pressure(
        350, [0.6, 0.9]
    ).P.tolist() == pytest.approx(theirs, rel=1e-7)


def test_a_cold_liquid_is_never_the_false_one():
    """At 50 K, propane's isotherm has a second loop beyond η = 0.6, and a second liquid from η = 0.82 on."""
    model, table = (
        in_teqp(["propane"]),
        wb.table("pc-saft", "propane", T=50, P=[1e5, 1e7, 1e9, 5e9], property="density"),
    )
    eta = column(table, "density") / wb.Fluid.named("propane").M * covolumes(model)[0]
    false = fsolve(lambda own: pressure(model, 50, own / covolumes(model)) - 1e5, 0.88)[0]
    assert false > 0.8
    assert ((eta[:2] > 0.5) & (eta[:2] < 0.55)).all()
    assert np.isnan(eta[2:]).all()  # only the false liquid reaches these pressures


def test_a_phase_that_does_not_exist_has_no_value():
    assert np.isnan(
        column(wb.table("pc-saft", "propane", T=370, P=1e5, property="density", phase="liquid"), "density")[0]
    )
    assert np.isnan(
        column(wb.table("pc-saft", "propane", T=250, P=5e6, property="density", phase="vapour"), "density")[0]
    )


def test_each_published_set_gives_its_fluids_known_vapour_pressure():
    """It would show a slip in copying them."""
    misses = {}
    for cas in published():
        fluid = wb.Fluid.named(cas)
        T = np.array([0.65, 0.75, 0.85]) * fluid.Tc
        ours = 1e6 * column(wb.table("pc-saft", fluid, T=T, property="vapour_pressure"), "vapour")
        misses[fluid.name] = np.mean(abs(ours / known_vapour_pressure(fluid, T) - 1))
    assert pd.Series(misses).count() > 85
    assert pd.Series(misses).max() < 0.05


def test_a_fluid_without_parameters_is_told_how_to_get_them():
    with refused(r"parameters of R32 are not known.*workbench fit vapour-pressure.csv density.csv"):
        wb.Mixture(["R32", "propane"], "pc-saft")


def test_a_command_without_pc_saft_does_not_import_its_library():
    script = "import sys, workbench as wb; wb.fit('proust-1979', 'auto'); sys.exit('feos' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
