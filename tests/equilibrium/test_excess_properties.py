"""Activity coefficients and heats of mixing, against other programs."""

import json

import numpy as np
import pandas as pd
import pytest
from support import REFERENCE

import workbench as wb
from workbench.readers.constants import read_constants

FLUIDS = {fluid.name: fluid for fluid in read_constants(REFERENCE / "liquid-constants.csv")}
CASES = pd.read_csv(REFERENCE / "excess-properties.csv").groupby(["model", "fluid1", "fluid2", "parameters"])


@pytest.mark.parametrize("case", list(CASES.groups), ids=lambda case: "-".join(case[:3]))
def test_the_reference_values_are_met(case):
    (model, first, second, parameters), rows = case, CASES.get_group(case)
    mixture = wb.Mixture([FLUIDS[first], FLUIDS[second]], model, **json.loads(parameters))
    states = rows["T"], rows["P"], rows["x1"]
    expected = rows[["ln_gamma1", "ln_gamma2"]].to_numpy().T
    assert np.log(mixture.activity_coefficients(*states)) == pytest.approx(expected, abs=1e-8, rel=0)
    assert mixture.excess_enthalpy(*states) == pytest.approx(rows["excess_enthalpy"].to_numpy(), abs=0.01, rel=0)


def test_the_multifluid_model_agrees_with_coolprop():
    """CoolProp has no departure function for this pair, so its model is ours with its βT and γT."""
    from CoolProp import CoolProp

    def liquid(names, fractions):
        state = CoolProp.AbstractState("HEOS", names)
        if len(fractions) == 2:
            for name, value in {"betaT": 1.02, "gammaT": 0.95, "betaV": 1.0, "gammaV": 1.0, "Fij": 0.0}.items():
                state.set_binary_interaction_double(0, 1, name, value)
        state.set_mole_fractions(fractions)
        state.specify_phase(CoolProp.iphase_liquid)
        state.update(CoolProp.PT_INPUTS, 3e6, 260)
        return state

    mixed, first, second = liquid("R32&Propane", [0.3, 0.7]), liquid("R32", [1.0]), liquid("Propane", [1.0])
    ours = wb.Mixture(["R32", "propane"], "multifluid", betaT=1.02, gammaT=0.95)
    gammas = [mixed.fugacity_coefficient(i) / pure.fugacity_coefficient(0) for i, pure in enumerate((first, second))]
    heat = mixed.hmolar_residual() - 0.3 * first.hmolar_residual() - 0.7 * second.hmolar_residual()
    # Each of CoolProp's pure equations has its own gas constant, which differs from ours in the sixth digit.
    assert ours.activity_coefficients(260, 3e6, 0.3) == pytest.approx(gammas, rel=1e-4)
    assert ours.excess_enthalpy(260, 3e6, 0.3) == pytest.approx(heat, abs=0.1)


@pytest.mark.parametrize(("model", "parameters"), [("pr", {"k12": 0.05}), ("nrtl", {"b12": 300, "b21": 200})])
def test_scalars_give_scalars_and_arrays_broadcast(model, parameters):
    mixture = wb.Mixture(["ethanol", "heptane"], model, **parameters)
    one, gammas = mixture.excess_enthalpy(300, 1e5, 0.4), mixture.activity_coefficients(300, 1e5, 0.4)
    assert all(isinstance(value, float) for value in (one, *gammas))
    many = mixture.excess_enthalpy([[300], [320]], [[1e5], [2e5]], [0, 0.4, 1])
    assert many[0] == pytest.approx([0, one, 0])
    assert mixture.excess_enthalpy(300, [1e5, 2e5], 0.4).shape == (2,)


def test_a_fluid_that_cannot_be_a_liquid_gives_no_value():
    mixture = wb.Mixture(["methane", "decane"], "pr", k12=0.04)
    of_methane, of_decane = mixture.activity_coefficients(300, 1e6, 0.02)
    assert np.isnan([of_methane, mixture.excess_enthalpy(300, 1e6, 0.02)]).all()
    assert of_decane == pytest.approx(1, abs=1e-3)


def test_an_impossible_state_is_refused():
    with pytest.raises(wb.InputError, match="mole fraction"):
        wb.Mixture(["R32", "R125"], k12=0).excess_enthalpy(250, 1e6, 40)
