"""Modified UNIFAC against the thermo library's own, and as a rival in comparisons."""

import numpy as np
import pytest
from support import codes, refused
from thermo import unifac

import workbench as wb


def thermos(names, T, x):
    groups = [unifac.UNIFAC_group_assignment_DDBST(wb.Fluid.named(name).cas, "MODIFIED_UNIFAC") for name in names]
    return unifac.UNIFAC.from_subgroups(T, list(x), groups, version=1)


@pytest.mark.parametrize(
    "pair", [("ethanol", "water"), ("acetone", "chloroform"), ("hexane", "decane"), ("tert-butanol", "toluene")]
)
def test_activity_coefficients_and_heats_of_mixing_are_thermos(pair):
    mixture = wb.Mixture(pair, "unifac")
    for T, x1 in [(290.0, 0.0), (320.0, 0.3), (370.0, 0.85), (300.0, 1.0)]:
        theirs = thermos(pair, T, [x1, 1 - x1])
        assert mixture.activity_coefficients(T, 1e5, x1) == pytest.approx(theirs.gammas(), rel=1e-8)
        assert mixture.excess_enthalpy(T, 1e5, x1) == pytest.approx(theirs.HE(), rel=1e-6, abs=1e-6)


def test_a_blend_needs_no_pairs():
    names, T, x = ["acetone", "methanol", "water"], 330.0, np.array([0.2, 0.3, 0.5])
    blend = wb.Blend(names, "unifac")
    boiling = np.array([np.exp(fluid.vapour_pressure.ln_P(T)) for fluid in blend.fluids])
    assert pytest.approx(x * thermos(names, T, x).gammas() @ boiling, rel=1e-8) == blend.bubble_pressure(T, x).P


def test_it_joins_the_default_rivals_only_where_it_has_the_groups():
    scores = {score.model: score.statistics.aad_percent for score in wb.compare("kamihama-2012").comparisons}
    assert scores["unifac"] < 2 < scores["pr"]
    assert "unifac" not in {score.model for score in wb.compare("proust-1979").comparisons}
    assert codes(wb.compare("kamihama-2012", "unifac+tsonopoulos")) == []


def test_a_missing_group_or_parameter_is_never_taken_for_zero():
    with refused("groups of mine are not known"):
        wb.Mixture([wb.Fluid("mine", Tc=500, Pc=4e6, omega=0.2), "water"], "unifac").bubble_pressure(300, 0.5)
    with refused("no published parameters between the groups"):
        wb.Mixture(["thiophene", "water"], "unifac").bubble_pressure(300, 0.5)


def test_it_has_nothing_to_fit():
    with refused("predicts, and has nothing to fit"):
        wb.fit("kamihama-2012", "unifac")
