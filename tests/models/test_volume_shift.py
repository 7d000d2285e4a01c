"""The part volume-shift, against the thermo library's translated Peng-Robinson and CoolProp's densities."""

import numpy as np
import pandas as pd
import pytest
from chemicals.dippr import EQ105
from CoolProp.CoolProp import PropsSI
from support import INPUTS
from thermo.eos import PRTranslated

import workbench as wb

MODEL, TOLUENE = "pr+volume-shift", wb.Fluid.named("toluene")


def translated(c, T, P):
    return PRTranslated(Tc=TOLUENE.Tc, Pc=TOLUENE.Pc, omega=TOLUENE.omega, c=c, T=T, P=P)


def saturated_density(model, fluid, T):
    table = wb.table(model, fluid, T=T, property="density", phase="saturated liquid")
    return table.filter(regex="^density").iloc[0, 0], " ".join(table.attrs["warnings"])


@pytest.mark.parametrize("model", [MODEL, "srk+twu+volume-shift"])
@pytest.mark.parametrize(("name", "reduced"), [("toluene", 0.7), ("water", 0.7), ("CO2", 0.75)])
def test_the_shift_gives_the_known_liquid_density_and_says_so(model, name, reduced):
    T = reduced * wb.Fluid.named(name).Tc
    density, said = saturated_density(model, name, T)
    assert density == pytest.approx(PropsSI("D", "T", T, "Q", 0, name), rel=1e-4)
    assert f"at {T:.1f} K by CoolProp" in said


def test_other_fluids_take_a_handbooks_density_or_else_an_estimate():
    fluid = wb.Fluid.named("formaldehyde")
    density, said = saturated_density(MODEL, fluid, 0.7 * fluid.Tc)
    assert density == pytest.approx(fluid.M * EQ105(0.7 * fluid.Tc, 1941.5, 0.22309, 408, 0.28571))
    assert "Perry" in said
    assert "an estimate" in saturated_density(MODEL, wb.Fluid("mine", Tc=500, Pc=3e6, omega=0.3), 350)[1]


def test_the_shifted_properties_are_thermos():
    boiling = 0.7 * TOLUENE.Tc
    plain = translated(0, boiling, 1e5)
    c = plain.V_l_sat(boiling) - 1 / PropsSI("Dmolar", "T", boiling, "Q", 0, "toluene")
    ours, unshifted = (wb.table(model, TOLUENE, T=320, P=20e6).iloc[0] for model in (MODEL, "pr"))
    shifted, plain = translated(c, 320, 20e6), translated(0, 320, 20e6)
    assert ours["density [kg/m3]"] == pytest.approx(TOLUENE.M / shifted.V_l, rel=1e-7)
    change = (ours["enthalpy [J/kg]"] - unshifted["enthalpy [J/kg]"]) * TOLUENE.M
    assert change == pytest.approx(shifted.H_dep_l - plain.H_dep_l, rel=1e-5)


def test_c_is_fitted_to_densities_and_the_saved_fit_gives_them(run, tmp_path):
    T, P = np.tile([280.0, 320, 360], 2), np.repeat([1e5, 1e7], 3)
    density = [1 / translated(2.5e-6, *state).V_l for state in zip(T, P, strict=True)]
    rows = pd.DataFrame({"T [K]": T, "P [Pa]": P, "density [mol/m3]": density})
    fit = wb.fit(rows, MODEL, fluids="toluene")
    assert fit.parameters["c"].value == pytest.approx(2.5, rel=1e-6)
    assert wb.compare(rows, fit.save(tmp_path / "c.json"), tolerance=1e-5).passed
    assert not run("report", "c.json").status
    assert "Give --to latex or csv" in run("export", "c.json", "--to", "python").err


def test_a_fit_on_the_saturation_line_keeps_the_alpha_that_it_rests_on():
    path = INPUTS / "tables" / "saturation-with-misprint.csv"
    fit = wb.fit(path, "pr+twu+volume-shift", property="density", phase="liquid")
    plain = wb.compare(path, "pr+twu", property="density", phase="liquid").comparisons[0]
    assert fit.fluids[0].twu
    assert fit.statistics.deviations["density"].rms_percent < plain.statistics.rms_percent


def test_equilibrium_is_unchanged():
    shifted, plain = (wb.fit("kleiber-1994", model) for model in ("pr+l12+volume-shift", "pr+l12"))
    assert shifted.parameters == plain.parameters
    pressures = (wb.table(model, "water", T=400, property="vapour_pressure").iloc[0, 1] for model in (MODEL, "pr"))
    assert len(set(pressures)) == 1
