"""Three or more fluids from their pairs: against a separate solver, the binary solver, and CoolProp."""

import json
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import REFERENCE, codes, generated, refused

import workbench as wb

NAMES = ["R32", "R125", "propane"]
POINTS = pd.read_csv(REFERENCE / "ternary-points.csv")
CONSTANTS = pd.read_csv(REFERENCE / "alpha-constants.csv", index_col="name")
METHODS = ["bubble_pressure", "dew_pressure", "bubble_temperature", "dew_temperature"]
#: Each model's parameters for the pairs 12, 13 and 23.
MODELS = {
    "srk": [{"k12": 0.0}, {"k12": 0.18, "dk12_dT": 2e-4, "T_ref": 280}, {"k12": 0.15}],
    "pr+l12": [{"k12": 0.0, "l12": 0.01}, {"k12": 0.18, "l12": -0.02}, {"k12": 0.15, "l12": 0.0}],
    "pr+twu+huron-vidal": [{"b12": 120, "b21": -90}, {"b12": 420, "b21": 260}, {"b12": 250, "b21": 220}],
    "nrtl+tsonopoulos": [{"b12": 60, "b21": -40}, {"b12": 320, "b21": 200, "alpha12": 0.4}, {"b12": 150, "b21": 170}],
    "wilson": [{"b12": -60, "b21": 40}, {"b12": -320, "b21": -200}, {"b12": -150, "b21": -170}],
    "multifluid": [{"betaT": 1.0, "gammaT": 1.0}, {"betaT": 0.997, "gammaT": 0.865}, {"betaT": 0.99, "gammaT": 0.9}],
}
KEYS = [("R32", "R125"), ("R32", "propane"), ("R125", "propane")]


def blend(model, order=NAMES):
    return wb.Blend(order, model, dict(zip(KEYS, MODELS[model], strict=True)))


@pytest.mark.parametrize(("model", "pairs"), POINTS[["model", "pairs"]].drop_duplicates().to_numpy().tolist())
def test_the_reference_points_are_met(model, pairs):
    rows = POINTS[POINTS["model"] == model]
    fluids = [
        wb.Fluid(name, Tc=Tc, Pc=Pc, omega=omega, twu=twu[:3])
        for name, (Tc, Pc, omega, *twu) in zip(NAMES, CONSTANTS.loc[NAMES].to_numpy(), strict=True)
    ]
    pairs = {tuple(key.split(",")): values for key, values in json.loads(pairs).items()}
    x = np.column_stack([rows["x1"], rows["x2"], 1 - rows["x1"] - rows["x2"]])
    state = wb.Blend(fluids, model, pairs=pairs).bubble_pressure(rows["T"], x)
    np.testing.assert_allclose(state.P, rows["P"], rtol=1e-8)
    np.testing.assert_allclose(state.y[:, :2], rows[["y1", "y2"]], atol=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_with_one_fraction_of_zero_it_is_the_binary(model):
    first, ternary = np.array([0.0, 0.2, 0.7, 1.0]), blend(model)
    binary = wb.Mixture(["R32", "propane"], model, **MODELS[model][1])
    for method, level in zip(METHODS, (285.0, 285.0, 9e5, 9e5), strict=True):
        expected = getattr(binary, method)(level, first)
        found = getattr(ternary, method)(level, np.column_stack([first, 0 * first, 1 - first]))
        assert found.ok.all()
        np.testing.assert_allclose([found.T, found.P], [expected.T, expected.P], rtol=1e-8)
        np.testing.assert_allclose([found.x[:, 0], found.y[:, 0]], [expected.x1, expected.y1], atol=1e-8)
        assert not (found.x[:, 1] + found.y[:, 1]).any()


@pytest.mark.parametrize("model", ["pr+twu+huron-vidal", "wilson", "multifluid"])
def test_the_order_of_the_fluids_changes_nothing(model):
    x = np.array([0.5, 0.2, 0.3])
    expected = blend(model).bubble_pressure(280, x)
    for order in map(list, permutations(range(3))):
        state = blend(model, [NAMES[i] for i in order]).dew_temperature(expected.P, expected.y[order])
        assert (state.T, *state.x) == pytest.approx((280, *x[order]), rel=1e-8)


def test_the_hard_binary_points_are_right_or_unsolved_and_only_the_hardest_unsolved():
    """teqp traced them, from infinite dilution to near the critical point."""
    points, unsolved = pd.read_csv(REFERENCE / "bubble-points.csv"), 0
    for (model, *names, k12), rows in points.groupby(["eos", "fluid1", "fluid2", "k12"]):
        row = rows.iloc[0]
        fluids = [
            wb.Fluid(name, Tc=row[f"Tc{i}_K"], Pc=row[f"Pc{i}_Pa"], omega=row[f"omega{i}"])
            for i, name in enumerate(names, 1)
        ]
        pair = wb.Blend(fluids, model, {tuple(names): {"k12": k12}})
        state = pair.bubble_pressure(rows["T_K"], np.column_stack([rows["x1"], 1 - rows["x1"]]))
        np.testing.assert_allclose(state.P[state.ok], rows["P_Pa"][state.ok], rtol=1e-6)
        unsolved += (~state.ok).sum()
    assert unsolved < 0.02 * len(points)


def test_past_the_critical_point_there_is_no_solution_and_the_first_dew_is_the_lower():
    binary, pair = wb.Mixture(["methane", "butane"], "pr", k12=0.02), {("methane", "butane"): {"k12": 0.02}}
    first = np.linspace(0.05, 0.95, 19)
    for method in METHODS[:2]:
        expected = getattr(binary, method)(344.0, first)
        found = getattr(wb.Blend(binary.fluids, "pr", pair), method)(344.0, np.column_stack([first, 1 - first]))
        assert 0 < expected.ok.sum() < len(first)
        np.testing.assert_allclose(found.P, expected.P, rtol=1e-7)


def test_a_vapour_condenses_into_the_liquid_that_forms_first():
    parameters, first = {"b12": 1300.0, "b21": 450.0}, np.linspace(0.05, 0.95, 10)
    expected = wb.Mixture(["water", "1-butanol"], "nrtl", **parameters).dew_pressure(360.0, first)
    pair = wb.Blend(["water", "1-butanol"], "nrtl", {("water", "1-butanol"): parameters})
    np.testing.assert_allclose(pair.dew_pressure(360.0, np.column_stack([first, 1 - first])).P, expected.P, rtol=1e-8)


def test_coolprops_model_gives_what_its_own_solver_gives():
    x, T = [0.38, 0.18, 0.44], np.array([230.0, 280.0, 300.0])
    ours, name = wb.Blend(["R32", "R125", "R134a"], "coolprop"), "R32[0.38]&R125[0.18]&R134a[0.44]"
    np.testing.assert_allclose(ours.bubble_pressure(T, x).P, PropsSI("P", "T", T, "Q", 0, name), rtol=1e-6)
    np.testing.assert_allclose(ours.dew_pressure(T, x).P, PropsSI("P", "T", T, "Q", 1, name), rtol=1e-6)


def test_nothing_is_silently_ideal():
    pairs = dict(zip(KEYS, MODELS["pr+l12"], strict=True))
    for faulty, message in (
        ({key: pairs[key] for key in KEYS[:2]}, r"lacks the parameters of R125 \+ propane"),
        (pairs | {KEYS[0]: {"k12": 0.0}}, r"R32 \+ R125 needs a value for l12"),
        (pairs | {KEYS[0][::-1]: pairs[KEYS[0]]}, "given twice"),
        (pairs | {("R32", "R22"): pairs[KEYS[0]]}, "no pair of the blend's fluids"),
    ):
        with pytest.raises(wb.InputError, match=message):
            wb.Blend(NAMES, "pr+l12", faulty)
    with pytest.raises(wb.InputError, match="must add up to 1"):
        blend("srk").bubble_pressure(280, [0.5, 0.2, 0.2])


def pair_fits(model, **options):
    ranges, k12s = ([250, 270], [290, 310], [260, 300]), (0.0, 0.12, 0.1)
    rows = [generated(T, 6, fluids=key, k12=k12, model="pr") for key, T, k12 in zip(KEYS, ranges, k12s, strict=True)]
    return rows, [wb.fit(one, model, objective="pressure", **options) for one in rows]


def test_saved_fits_make_a_blend_that_has_each_of_them_on_its_edge(tmp_path):
    _, fits = pair_fits("pr", temperature_dependent=True)
    ternary = wb.Blend.from_fits([fit.save(tmp_path / f"{i}.json") for i, fit in enumerate(fits)])
    assert [fluid.name for fluid in ternary.fluids] == NAMES
    expected = 1e6 * wb.table(fits[2], T=275, x1=0.4)["P [MPa]"][0]
    assert pytest.approx(expected, rel=1e-9) == ternary.bubble_pressure(275, [0, 0.4, 0.6]).P
    assert pytest.approx(expected) == wb.Blend.from_fits(fits, ["propane", "R125"]).bubble_pressure(275, [0.6, 0.4]).P


def test_pairs_must_share_their_model_and_constants_and_the_cure_works():
    rows, fits = pair_fits("pr")
    with refused("must share a model"):
        wb.Blend.from_fits([*fits[:2], wb.fit(rows[2], "srk")])
    other = wb.fit(rows[2], "pr", constants=wb.Fluid("propane", Tc=370.5, Pc=4.25e6, omega=0.152))
    with refused(r"differ in Tc of propane.*--constants"):
        wb.Blend.from_fits([*fits[:2], other])
    assert not wb.Blend.from_fits([fits[0], wb.fit(rows[1], "pr", constants=other), other]).warnings


def test_alphas_that_each_fit_found_for_itself_are_reconciled_aloud():
    rows, fits = pair_fits("pr+twu")
    assert "assumed" in codes(wb.Blend.from_fits(fits))
    second = wb.fit(rows[1], "pr+twu", constants=fits[0])
    assert not wb.Blend.from_fits([fits[0], second, wb.fit(rows[2], "pr+twu", constants=[fits[0], second])]).warnings


def test_a_wet_vapour_has_the_dew_point_of_the_binary_solver():
    fluids, y1 = ("water", "hexane"), np.linspace(0.05, 0.95, 7)
    blend, binary = wb.Blend(fluids, "pr", {fluids: {"k12": 0.5}}), wb.Mixture(fluids, "pr", k12=0.5)
    assert pytest.approx(binary.dew_temperature(1e5, y1).T) == blend.dew_temperature(1e5, np.c_[y1, 1 - y1]).T
    assert pytest.approx(binary.dew_pressure(330, y1).P) == blend.dew_pressure(330, np.c_[y1, 1 - y1]).P


def test_a_liquid_with_hydrogen_boils_at_the_temperature_of_its_bubble_pressure():
    fluids, x = ("hydrogen", "methane", "propane"), [0.06, 0.22, 0.72]
    blend = wb.Blend(fluids, "srk", {pair: {"k12": 0.05} for pair in combinations(fluids, 2)})
    assert pytest.approx(300) == blend.bubble_temperature(blend.bubble_pressure(300, x).P, x).T


def test_an_absent_fluid_may_be_above_its_critical_temperature():
    fluids, values = ("R32", "R125", "R134a"), {"b12": 20.0, "b21": 10.0}
    state = wb.Blend(fluids, "nrtl", dict.fromkeys(combinations(fluids, 2), values)).bubble_pressure(
        345, [[0.5, 0, 0.5], [0.5, 0.1, 0.4]]
    )
    assert list(state.ok) == [True, False]
    assert state.P[0] == pytest.approx(wb.Mixture(["R32", "R134a"], "nrtl", **values).bubble_pressure(345, 0.5).P)


def test_a_gas_above_its_second_dew_point_is_one_phase():
    from CoolProp.CoolProp import PropsSI

    density = wb.table("coolprop", "CH4,propane", z=0.9, T=250, P=[5e6, 20e6], property="density")["density [kg/m3]"]
    assert np.isnan(density[0])
    assert density[1] == pytest.approx(PropsSI("D", "T", 250, "P", 20e6, "Methane[0.9]&Propane[0.1]"))


def test_coolprop_says_where_it_has_nothing_for_a_blend():
    assert list(wb.table("coolprop", "R410A", T=[300, 900], P=1e6, property="density")["range"]) == [
        "inside",
        "outside",
    ]
    with refused(r"lacks the parameters of R32 \+ isopentane.*--pair"):
        wb.table("coolprop", "R438A", T=300, P=1e5)
    viscosities = wb.table("coolprop", "R454B", T=312, phase="saturated", property="viscosity").filter(like="visc")
    assert list(viscosities.iloc[0].isna()) == [True, False]  # its rule for the liquid falls by a fifth in 1 K
    assert "data sheet" in str(wb.table("coolprop", "R407C", T=300, P=1e5, property="enthalpy").attrs["warnings"])


@pytest.mark.parametrize(
    "layout",
    [
        "T (K),Dew (Pa),Bubble (Pa)\n280,{dew},{bubble}",
        "T (K),Liquid (Pa),Vapor (Pa)\n280,{bubble},{dew}",
        "P [Pa],Bubble point [K],Dew point [K]\n{bubble},280,{dew_T}",
        "T [K],P [Pa],phase\n280,{dew},saturated vapour\n280,{bubble},saturated liquid",
    ],
)
def test_a_chart_tells_its_bubble_line_from_its_dew_line(layout, tmp_path):
    from CoolProp.CoolProp import PropsSI

    bubble, dew = (PropsSI("P", "T", 280, "Q", quality, "R407C.mix") for quality in (0, 1))
    dew_T = PropsSI("T", "P", bubble, "Q", 1, "R407C.mix")
    (path := tmp_path / "chart.csv").write_text(layout.format(bubble=bubble, dew=dew, dew_T=dew_T))
    misses = {one.property: one.statistics.max_percent for one in wb.compare(path, fluids="R407C").comparisons}
    assert misses == pytest.approx({"bubble_pressure": 0, "dew_pressure": 0}, abs=1e-3)
