"""Every model gives the phase that is asked for, or no value; and the properties of both phases."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import refused
from thermo import PR

import workbench as wb


def value(model, fluid, name, T, P=None, phase=None):
    table = wb.table(model, fluid, T=T, P=P, property=name, phase=phase)
    return table[next(heading for heading in table if heading.startswith(name))].to_numpy()


@pytest.mark.parametrize(("phase", "root"), [("liquid", "l"), ("vapour", "g")])
def test_a_cubics_phases_agree_with_thermo(phase, root):
    """At 1 MPa, propane's vapour is the stable phase at 305 K, and its liquid is superheated."""
    fluid = wb.Fluid.named("propane")
    other = PR(Tc=fluid.Tc, Pc=fluid.Pc, omega=fluid.omega, T=305, P=1e6)

    def ours(name, model="pr"):
        return value(model, fluid, name, 305, 1e6, phase if model == "pr" else None)[0]

    def theirs(name):
        return getattr(other, f"{name}_{root}")

    assert ours("volume") * fluid.M == pytest.approx(theirs("V"), rel=1e-9)
    assert ours("Z") == pytest.approx(theirs("Z"), rel=1e-9)
    for name, departure in (("enthalpy", "H_dep"), ("entropy", "S_dep"), ("cv", "Cv_dep"), ("cp", "Cp_dep")):
        assert (ours(name) - ours(name, "ideal-gas")) * fluid.M == pytest.approx(theirs(departure), rel=1e-7)
    speed = np.sqrt(-ours("heat_capacity_ratio") * theirs("V") ** 2 * theirs("dP_dV") / fluid.M)
    assert ours("sound_speed") == pytest.approx(speed, rel=1e-8)


def test_a_cubics_latent_heat_agrees_with_thermo():
    fluid = wb.Fluid.named("propane")
    other = PR(Tc=fluid.Tc, Pc=fluid.Pc, omega=fluid.omega, T=280, P=1e5)
    assert value("pr", fluid, "latent_heat", 280)[0] * fluid.M == pytest.approx(other.Hvap(280), rel=1e-7)


@pytest.mark.parametrize(("name", "key"), [("enthalpy", "H"), ("entropy", "S")])
def test_the_ideal_gas_integrates_coolprops_heat_capacity(name, key):
    T = np.array([200, 298.15, 900])
    theirs = PropsSI(key, "T", T, "P", 1e-3, "methane")
    assert value("ideal-gas", "methane", name, T, 101325) == pytest.approx(theirs - theirs[1], rel=2e-5, abs=1e-6)


def test_coolprop_gives_a_superheated_liquid_but_no_vapour_past_its_spinodal():
    liquid = PropsSI("D", "T", 380, "P|liquid", 1e5, "water")
    assert value("coolprop", "water", "density", 380, 1e5, "liquid") == pytest.approx([liquid])
    assert value("coolprop", "water", "density", 380, 1e5)[0] < 1
    assert np.isnan(value("coolprop", "water", "density", [300, 400, 500], 2e7, "vapour")).all()
    assert np.isnan(value("coolprop", "water", "density", [640, 700], 1e5, "liquid")).all()


@pytest.mark.parametrize("model", ["pr", "hada-pr", "thodos"])
def test_a_vapour_that_cannot_exist_has_no_value(model):
    name = "viscosity" if model == "thodos" else "density"
    assert np.isnan(value(model, "CO2", name, 230, 1e7, "vapour")).all()


@pytest.mark.parametrize("model", ["hada-pr", "ideal-gas", "berthelot"])
def test_a_model_of_gases_refuses_the_liquid(model):
    with pytest.raises(wb.InputError, match="is for gases"):
        wb.table(model, "CO2", T=250, P=5e6, phase="liquid")


def test_a_saturation_table_by_pressure_is_coolprops():
    table = wb.table("coolprop", "R134a", P=[1e5, 3e6], phase="saturated")
    assert table["T [K]"].to_numpy() == pytest.approx(PropsSI("T", "P", [1e5, 3e6], "Q", 0, "R134a"))
    for quality, phase in enumerate(("saturated liquid", "saturated vapour")):
        speeds = PropsSI("A", "P", [1e5, 3e6], "Q", quality, "R134a")
        assert table[f"sound_speed ({phase}) [m/s]"].to_numpy() == pytest.approx(speeds)
    assert table["surface_tension [mN/m]"][0] == pytest.approx(1e3 * PropsSI("I", "P", 1e5, "Q", 0, "R134a"))


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"phase": "solid", "T": 300}, "saturated liquid"),
        ({"phase": "saturated", "T": 300, "P": 1e5}, "either --T or --P"),
        ({"phase": ["liquid", "vapour"], "T": 300}, "Give one --phase"),
    ],
)
def test_a_table_of_impossible_phases_is_refused(options, cure):
    with refused(cure):
        wb.table("pr", "propane", **options)
