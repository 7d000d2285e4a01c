"""Tables, comparisons and figures across a gap. Two liquids that hardly mix boil at the sum of their pressures."""

import pickle

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.figures.display import display_of
from workbench.measurements.vle import figures
from workbench.measurements.vle.sections import sections

PAIR, T = ["hexane", "water"], 298.15
KNOWN = {"b12": 1800.0, "b21": 3300.0, "alpha12": 0.2}
MIXTURE = wb.Mixture(PAIR, "nrtl", **KNOWN)
HEXANE, WATER = MIXTURE.bubble_pressure(T, [1, 0]).P


@pytest.fixture(scope="module")
def dilute():
    """A fit to rows on both sides of the gap, none of which shows it."""
    gap = MIXTURE.liquid_liquid(T, 1e5)
    shares = np.array([0.1, 0.2, 0.35, 0.5])
    state = MIXTURE.bubble_pressure(T, np.r_[shares * gap.x1_alpha, 1 - shares * (1 - gap.x1_beta)])
    rows = pd.DataFrame({"T [K]": T, "P [Pa]": state.P, "x1": state.x1, "y1": state.y1})
    return wb.fit(rows, "nrtl", fluids=PAIR, fix={"alpha12": 0.2}, start=KNOWN, force=True)


def test_a_table_has_three_phases_across_the_gap(dilute):
    table = wb.table(dilute, T=T, x1=[0, 0.01, 0.5, 1])
    assert 1e6 * table["P [MPa]"].to_numpy() == pytest.approx([WATER, *[HEXANE + WATER] * 2, HEXANE], rel=2e-3)
    assert table["y1"][1] == pytest.approx(HEXANE / (HEXANE + WATER), abs=1e-3)
    assert table["liquids"].tolist() == [1, 2, 2, 1]
    assert "In 2 rows the model splits the liquid" in " ".join(table.attrs["warnings"])
    assert wb.compare(table, dilute, tolerance=1e-4, force=True).passed


def test_a_table_with_one_liquid_has_no_column_for_two():
    assert "liquids" not in wb.table("pr", ["R32", "R125"], T=280, k12=0.0)


def test_a_diagram_has_the_heteroazeotrope_and_no_false_one(dilute):
    (section,) = sections(dilute, display_of(dilute))
    assert np.nanmax(section.curve.states.P) == pytest.approx(HEXANE + WATER, rel=2e-3)
    assert section.curve.azeotropes.x1 == pytest.approx([HEXANE / (HEXANE + WATER)], abs=1e-3)
    labels = {series.label for series in figures.phase_diagrams(dilute, [section]).panels[0].series}
    assert {"three phases", "two liquids"} <= labels
    assert figures.special_points([section], section.shown)["point"].tolist() == ["azeotrope", "three phases"]


@pytest.mark.parametrize(
    ("model", "pair"), [("nrtl", {"b12": 1300, "b21": -250, "alpha12": 0.2}), ("pr", {"k12": -0.1})]
)
def test_a_blend_of_two_is_stable_where_the_binary_is(model, pair):
    fluids, x1 = ["water", "1-butanol"], np.array([0.1, 0.3, 0.7, 0.85, 0.95, 0.99999])
    binary = wb.Mixture(fluids, model, **pair).bubble_pressure(330, x1)
    blend = wb.Blend(fluids, model, {tuple(fluids): pair}).bubble_pressure(330, np.c_[x1, 1 - x1])
    assert pickle.loads(pickle.dumps(blend)).stable.tolist() == binary.stable.tolist()
    assert 0 < binary.stable.sum() < len(x1)


def test_a_blends_table_marks_a_liquid_that_would_split(dilute):
    table = wb.table(pairs=[dilute], T=[T], z=[0.5, 0.5])
    assert table["liquids"].tolist() == [2]
    assert "not the true equilibrium" in " ".join(table.attrs["warnings"])
    assert "liquids" not in wb.table("coolprop", "R407C", T=[220, 280, 340])
