"""Tables of several fluids: ternary equilibrium, named blends, air and gas mixtures."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from chemicals.viscosity import Lorentz_Bray_Clarke, Wilke
from CoolProp.CoolProp import AbstractState, PropsSI
from support import INPUTS, as_csv, codes, generated, refused
from thermo.eos_mix import PRMIX

import workbench as wb
from workbench.fluids.blends import blend_names
from workbench.models.estimates.gas_mixtures import wilke_weights
from workbench.models.estimates.hada import GASES
from workbench.models.estimates.transport import dilute_viscosity
from workbench.report.wording import command

TABLES = INPUTS / "tables"
NAMES = ["R32", "R125", "R134a"]
K12 = {("R32", "R125"): 0.004, ("R134a", "R32"): -0.003, ("R125", "R134a"): 0.01}


@pytest.fixture(scope="module")
def pairs():
    rows = [generated([250, 310], 4, fluids=key, model="pr", k12=k12) for key, k12 in K12.items()]
    return [wb.fit(one, "pr", objective="pressure", name=f"pair{i}") for i, one in enumerate(rows)]


def thermos(fluids, kijs, z, T, P):
    constants = ([getattr(fluid, name) for fluid in fluids] for name in ("Tc", "Pc", "omega"))
    return PRMIX(*constants, zs=list(z), kijs=kijs, T=T, P=P)


def ternary_rows():
    x = np.random.default_rng(0).dirichlet([2, 2, 2], 12).round(4)
    x[:, 2] = 1 - x[:, 0] - x[:, 1]
    state = wb.Blend(NAMES, "pr", {key: {"k12": k12} for key, k12 in K12.items()}).bubble_pressure(280, x)
    return state, pd.DataFrame({"T [K]": state.T, "P [Pa]": state.P})


@pytest.mark.parametrize("layout", ["numbers", "names", "mass percent", "dew"])
def test_ternary_rows_are_read_however_they_are_headed(pairs, layout):
    state, rows = ternary_rows()
    masses = state.x * [wb.Fluid.named(name).M for name in NAMES]
    columns = {
        "numbers": {"x1": state.x[:, 0], "x2": state.x[:, 1], "y1": state.y[:, 0], "y2": state.y[:, 1]},
        "names": {"x_R134a": state.x[:, 2], "x(R32)": state.x[:, 0]},
        "mass percent": {f"w{i + 1} [%]": 100 * masses[:, i] / masses.sum(1) for i in range(3)},
        "dew": {"y1": state.y[:, 0], "y3": state.y[:, 2]},
    }[layout]
    result = wb.compare(rows.assign(**columns), fluids=NAMES, pairs=pairs, tolerance=1e-5)
    assert (result.passed, codes(result)) == (True, [])
    assert result.comparisons[0].property == ("dew_pressure" if layout == "dew" else "bubble_pressure")


def test_a_ternary_gets_its_triangle_its_stray_row_and_a_command_that_repeats_it(pairs, run, file, tmp_path):
    state, rows = ternary_rows()
    rows = rows.assign(x1=state.x[:, 0], x2=state.x[:, 1])
    rows.loc[3, "P [Pa]"] *= 1.08
    rows.attrs = {"fluids": ", ".join(NAMES)}
    flags = [f"--pair=fits/{fit.save(tmp_path / 'fits' / f'{fit.name}.json').name}" for fit in pairs]
    done = run("compare", file(as_csv(rows)), *flags)
    assert (done.status, "line 6, by up to 7.4 %" in done.err) == (0, True)
    assert " ".join(flags) in (tmp_path / "reports" / "table" / "index.html").read_text("utf-8")
    figure = wb.plot(tmp_path / "reports" / "table" / "result.json", "1-triangle")
    assert [text.get_text() for text in figure.axes[0].texts] == NAMES
    assert "lacks the parameters of R125 + R134a" in run("compare", "table.csv", *flags[:2]).err
    assert "with --pair" in run("fit", "table.csv").err
    assert "12 rows of equilibrium" in run("check", "table.csv").out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T [K],P [bar],x1,x2\n280,9,60,30\n", "line 2: the fractions x must lie from 0 to 1"),
        ("T [K],P [bar],x1\n280,9,0.6\n", "gives no x of R125 and R134a"),
        ("T [K],P [bar],x1,x_R22\n280,9,0.6,0.1\n", "is of none of the fluids"),
        ("T [K],P [bar],x1,x2,x3\n280,9,0.6,0.3,0.3\n", "add up to 1.2"),
    ],
)
def test_faulty_compositions_are_refused(file, text, message):
    with pytest.raises(wb.InputError, match=message):
        wb.load(file(text), NAMES)


def as_advised(path, fluids):
    """The rows, read with the flags that the refusal proposes."""
    with pytest.raises(wb.InputError, match="may bear on") as refusal:
        wb.load(path, fluids)
    return wb.load(path, fluids, columns=dict(re.findall(r'--column "(.+?)=(.+?)"', refusal.value.message))).rows


HALF_BY_MASS = 16.043 / (2.016 + 16.043)  # the mole fraction of hydrogen in as much methane


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("T [K],P [bar],z1,density [kg/m3]\n300,1,0.5,0.14", "z1"),
        ("T [K],P [bar],z_CH4 [%],density [kg/m3]\n300,1,50,0.14", "z1"),
        ("T [K],z1,P bubble [bar],P dew [bar]\n100,0.5,900,2", "x1"),
        ("T [K],z,P bubble [bar],P dew [bar]\n100,0.5,900,2", "x1"),
        ("T [K],P [bar],z,type\n100,900,0.5,bubble", "x1"),
        ("T [K],P [bar],y1\n100,2,0.5", "y1"),
        ("T [K],P [bar],w1,y1\n100,2,0.001,0.5", "y1"),
    ],
)
def test_a_title_that_says_mass_fractions_bears_on_every_composition(file, table, column):
    rows = as_advised(file(f"Mass fractions\n{table}\n"), "H2,CH4")
    assert rows[column][0] == pytest.approx(HALF_BY_MASS, abs=1e-4)


@pytest.mark.parametrize(("header", "column"), [("dew pressure", "dew_pressure"), ("Psat", "vapour_pressure")])
def test_a_title_that_says_gauge_bears_on_either_line_of_a_chart(file, header, column):
    rows = as_advised(file(f"Pressures are gauge\nT [K],{header} [bar]\n280,5\n290,7\n"), "R407C")
    assert list(rows[column]) == pytest.approx([601325, 801325])


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        (",,,Mass fraction\nT [K],P [bar],density [kg/m3],z1\n300,1,0.14,0.5", {}),
        ("T [K],P [bar],density [kg/m3],share\n300,1,0.14,50", {"share": "z1 [wt%]"}),
        ("T [K],P [bar],density [kg/m3],z1 [wt%],z2\n300,1,0.14,50,7", {"z2": "ignore"}),
        ("z1 [wt%],50,50\nT [K],300,310\nP [bar],1,1\ndensity [kg/m3],0.14,0.13", {}),
    ],
)
def test_a_column_of_z_follows_headings_and_flags_as_others_do(file, table, columns):
    rows = wb.load(file(table), "H2,CH4", columns=columns).rows
    assert rows["z1"][0] == pytest.approx(HALF_BY_MASS, abs=1e-4)


@pytest.mark.parametrize(
    ("table", "fluids"),
    [
        ("P = 1 atm\nw1,w2,T bubble [K],T dew [K]\n0.23,0.25,229.52,236.52", NAMES),
        ("P = 1 atm\nw1,w2,T [K],type\n0.23,0.25,236.52,dew\n0.23,0.25,229.52,bubble", NAMES),
        ("w1,w2,T [K],P [atm],type\n0.23,0.25,229.52,1,bubble\n0.23,0.25,236.52,1,dew", NAMES),
        ("T [K],P [atm],phase\n229.52,1,bubble\n236.52,1,dew", "R407C"),
    ],
)
def test_a_blends_dew_points_are_not_taken_for_bubble_points(file, table, fluids):
    """R407C, which is 23, 25 and 52 % by mass, boils at −43.6 °C and condenses at −36.6 °C."""
    result = wb.compare(file(table), "coolprop", fluids=fluids, tolerance=0.1)
    assert (result.passed, [one.property for one in result.comparisons]) == (True, ["bubble_pressure", "dew_pressure"])


@pytest.mark.parametrize(
    "header",
    [
        "Gas temperature [K],Gas pressure [bar],density [kg/m3]",
        "Gas temperature [K],Gas pressure [bar],Gas density [kg/m3]",
        "Gas temperature [K],P [bar],density [kg/m3]",
        "T [K],Gas pressure [bar],density [kg/m3]",
    ],
)
def test_a_gas_temperature_or_pressure_is_no_dew_point(file, header):
    for table, fluids in ((f"{header}\n300,2,2.25", "N2"), (f"{header},z1\n300,2,2.25,0.5", "N2,CO")):
        data = wb.load(file(table), fluids)
        assert data.rows[["T", "P", "density", "phase"]].values.tolist() == [[300, 2e5, 2.25, "vapour"]]


def test_a_column_that_dew_points_cannot_use_is_named(file):
    data = wb.load(file("P [atm],dew T [K],density [kg/m3]\n1,236.52,4.6"), "R407C")
    assert 'not used: "density [kg/m3]"' in data.warnings[0].message


def test_two_columns_of_one_name_and_fluid_are_refused():
    rows = pd.DataFrame([[280, 9, 0.2, 0.3, 0.4, 0.5]], columns=["T [K]", "P [bar]", "x1", "x2", "x1", "x2"])
    with pytest.raises(wb.InputError, match="are of one fluid"):
        wb.load(rows, NAMES)


def test_mixtures_that_differ_only_in_their_last_fluids_are_no_liquid_and_vapour(file):
    table = "T [K],P [bar],z1,z2,z3,z4,density [kg/m3]\n300,1,.1,.1,.1,.1,0.79\n300,1,.1,.1,.1,.6,1.36"
    data = wb.load(file(table), "H2,CO,N2,CO2,CH4")
    assert (list(data.rows["P"]), "phase" in data.rows, data.warnings) == ([1e5, 1e5], False, [])


@pytest.mark.parametrize(("third", "rows", "expected"), [("propane", 37, 0.81), ("R134a", 42, 0.69)])
def test_measured_ternaries_are_predicted_from_their_binaries(trial, third, rows, expected):
    """The separate solver lacked lines 22 and 23 of the second, which CoolProp's model misses by 8 % too."""
    names = ("R32_R125", f"R32_{third}", f"R125_{third}")
    fits = [wb.fit(trial / "blends" / f"{name}.csv", "pr", objective="pressure") for name in names]
    result = wb.compare(trial / "blends" / f"R32_R125_{third}.csv", pairs=fits)
    (score,) = result.comparisons
    shared = score.points[~score.points["line"].isin([22, 23]) | (third == "propane")]
    assert (score.statistics.n_failed, len(shared)) == (0, rows)
    assert shared["deviation_percent"].abs().mean() == pytest.approx(expected, abs=0.005)
    assert ("lines 22, 23, 24" in result.warnings[0].message) == (third == "R134a")


def test_a_blends_chart_is_met_on_both_lines():
    scores = wb.compare(TABLES / "blend-chart.csv", "coolprop").comparisons
    assert [(one.fluid, one.property) for one in scores] == [("R407C", "bubble_pressure"), ("R407C", "dew_pressure")]
    assert max(one.statistics.max for one in scores) < 0.006e5


def test_air_has_its_own_transport_correlations():
    at_300 = {
        one.property: one.points.set_index("T")["deviation_percent"][300]
        for one in wb.compare(TABLES / "air.csv", "coolprop", fluids="air").comparisons
    }
    assert at_300 == pytest.approx({"conductivity": 0.32, "viscosity": 0.42}, abs=0.005)


def test_r407c_boils_and_condenses_with_its_glide(run):
    (row,) = json.loads(run("table", "--model", "coolprop", "--fluids", "R-407c", "--P", "1atm", "--json").out)
    assert [row["bubble T [K]"], row["dew T [K]"], row["glide [K]"]] == pytest.approx([229.52, 236.52, 7.0], abs=0.005)
    by_T = wb.table("coolprop", "R407C", T=row["bubble T [K]"]).iloc[0]
    assert (by_T["bubble_pressure [MPa]"], by_T["glide [K]"]) == pytest.approx((0.101325, row["glide [K]"]))
    by_mass = wb.table("coolprop", NAMES, w=[0.23, 0.25], P=101325).iloc[0]
    assert by_mass["dew T [K]"] == pytest.approx(row["dew T [K]"], abs=1e-4)


@pytest.mark.parametrize("states", [{"T": [240, 270, 300]}, {"P": [2e5, 6e5, 15e5]}])
def test_a_blends_saturation_table_reads_back_whole(pairs, states):
    for model, count in (({"model": "coolprop"}, 20), ({"pairs": pairs}, 16)):
        table = wb.table(**model, fluids="R407C", phase="saturated", **states)
        result = wb.compare(table, **model, tolerance=1e-5)
        assert (result.passed, len(result.comparisons)) == (True, count)


def test_a_data_sheet_with_liquid_and_vapour_pressures_and_iirs_zero(file):
    lines = ["Temp,Pressure,,Density,,Enthalpy,", "°C,kPa,,kg/m3,,kJ/kg,", ",Liquid,Vapor,Liquid,Vapor,Liquid,Vapor"]
    for t in range(-30, 31, 15):
        cells = (
            PropsSI(key, "T", t + 273.15, "Q", Q, "R407C") / by
            for key, by in (("P", 1e3), ("D", 1), ("H", 1e3))
            for Q in (0, 1)
        )
        lines.append(",".join([str(t), *(f"{cell:.5g}" for cell in cells)]))
    result = wb.compare(file("\n".join(lines)), "coolprop", fluids="R407C", tolerance=0.1)
    assert (result.passed, len(result.comparisons)) == (True, 6)
    assert {one.zero for one in result.comparisons} == {None, "IIR"}


def test_between_dew_and_bubble_point_a_blend_has_no_single_phase():
    table = wb.table("coolprop", "R407C", T=280, P=[3e5, 6.5e5, 10e5], property="density")
    expected = [PropsSI("D", "T", 280, "P", P, "R407C.mix") for P in (3e5, 10e5)]
    np.testing.assert_allclose(table["density [kg/m3]"], [expected[0], np.nan, expected[1]], rtol=1e-7)


def test_a_cubics_mixture_properties_are_thermos(pairs):
    z, fluids = [0.4, 0.2, 0.4], [wb.Fluid.named(name) for name in NAMES]
    theirs = thermos(fluids, [[0, 0.004, -0.003], [0.004, 0, 0.01], [-0.003, 0.01, 0]], z, 280.0, 2e6)
    M = np.dot(z, [fluid.M for fluid in fluids])
    dense, dilute = (wb.table(pairs=pairs, fluids=NAMES, z=z, T=280, P=P).iloc[0] for P in (2e6, 1e-3))
    assert dense["density [kg/m3]"] == pytest.approx(M / theirs.V_l, rel=1e-7)
    for heading, departure in (
        ("cp [J/(kg K)]", theirs.Cp_dep_l),
        ("cv [J/(kg K)]", theirs.Cv_dep_l),
        ("enthalpy [J/kg]", theirs.H_dep_l),
        ("entropy [J/(kg K)]", theirs.S_dep_l - 8.31446261815324 * np.log(2e9)),
    ):
        assert M * (dense[heading] - dilute[heading]) == pytest.approx(departure, rel=1e-6)


def test_the_multifluid_models_properties_are_coolprops_at_the_same_parameters():
    fit = wb.fit(generated(fluids=("R32", "R125")), "multifluid", fix={"betaT": 1.01, "gammaT": 0.98})
    ours, exported = wb.table(fit, "R410A", T=280, P=2e6).iloc[0], {}
    exec(wb.export(fit, "coolprop"), exported)
    state = exported["new_state"]()
    state.set_mole_fractions(AbstractState("HEOS", "R410A.mix").get_mole_fractions())
    state.specify_phase(exported["CP"].iphase_liquid)
    state.update(exported["CP"].PT_INPUTS, 2e6, 280)
    found = ours[["density [kg/m3]", "cp [J/(kg K)]", "sound_speed [m/s]"]].tolist()
    assert found == pytest.approx([state.rhomass(), state.cpmass(), state.speed_sound()], rel=2e-5)


def test_a_blend_is_never_silently_ideal_nor_half_of_a_binary(run):
    assert "lacks the parameters of R32 + R125" in run("table", "--model", "pr", "--fluids", "R410A", "--T", 280).err
    assert not run("table", "--model", "pr", "--k12", 0.003, "--fluids", "R410A", "--T", 280).status
    assert "is a blend" in run("fit", "kleiber-1994", "--fluids", "R410A,propane").err
    assert "is a blend" in run("table", "--model", "pr", "--fluids", "R410A,propane", "--T", 280).err
    listing = run("list", "blends").out
    assert all(share in listing for share in ("50/50", "23/25/52", "68.9/31.1"))


def test_a_blends_pressures_can_still_be_fitted_with_a_correlation():
    fit = wb.fit(TABLES / "blend-chart.csv")
    assert (fit.model, "unknown-fluid" in codes(fit)) == ("antoine", False)
    assert wb.compare(TABLES / "blend-chart.csv", fit, property="bubble_pressure", tolerance=0.3).passed


@pytest.mark.parametrize("gas", [gas.name for gas in GASES])
def test_a_gas_mixture_of_one_gas_is_hadas_package(gas):
    names, state = [one.name for one in GASES], {"T": [400, 900], "P": [1e5, 5e6]}
    mixed, pure = wb.table("hada-pr", names, z=np.equal(names, gas), **state), wb.table("hada-pr", gas, **state)
    for heading in mixed.columns[2:7]:  # per mass, where the report's molar masses differ from today's
        np.testing.assert_allclose(mixed[heading], pure[heading], rtol=1e-12)


def test_the_gas_mixtures_rules_are_those_of_the_libraries():
    gases, z, T, P = GASES[1:], [0.2, 0.3, 0.5], 500.0, 8e6
    names, fluids, masses = [gas.name for gas in gases], [gas.fluid for gas in gases], [gas.M for gas in gases]
    dilute, dense = (wb.table("hada-pr", names, z=z, T=T, P=own).iloc[0] for own in (0.0, P))
    pure = np.array([dilute_viscosity(fluid, np.array([T])) for fluid in fluids])
    weights = wilke_weights(np.c_[z], pure, np.array(masses))
    assert (weights * pure).sum() == pytest.approx(Wilke(z, pure.ravel().tolist(), masses), rel=1e-12)

    theirs = thermos(fluids, None, z, T, P)  # with unrounded Ωa and Ωb
    M = np.dot(z, [wb.Fluid.named(name).M for name in names])
    assert dense["density [kg/m3]"] == pytest.approx(M / theirs.V_g, rel=1e-5)
    assert M * (dense["cp [J/(kg K)]"] - dilute["cp [J/(kg K)]"]) == pytest.approx(theirs.Cp_dep_g, rel=1e-4)
    constants = (
        masses,
        [one.Tc for one in fluids],
        [one.Pc for one in fluids],
        [1e-6 * gas.M / gas.rho_c for gas in gases],
    )
    with_pressure, without = (Lorentz_Bray_Clarke(T, P, volume, z, *constants) for volume in (theirs.V_g, 1e9))
    increase = dense["viscosity [uPa s]"] - dilute["viscosity [uPa s]"]
    assert increase == pytest.approx(1e6 * (with_pressure - without), rel=1e-3)


def test_a_gas_mixtures_table_reads_back_and_says_whose_rules_they_are():
    table = wb.table("hada-pr", "H2,CO,CO2,CH4", z=[0.5, 0.1, 0.1], T=[600, 900], P=[1e6, 3e6])
    result = wb.compare(table, "hada-pr", tolerance=1e-6)
    assert (result.passed, len(result.comparisons)) == (True, 5)
    assert "ours, not Hada's" in table.attrs["warnings"][0] and "ours, not Hada's" in result.warnings[0].message
    assert wb.compare(table, "coolprop", property="density").comparisons[0].statistics.max_percent < 0.5


def test_the_measured_viscosity_of_hydrogen_and_methane_is_met_up_to_5_mpa(trial):
    points = wb.compare(trial / "blends" / "mu_H2_CH4_Chuang1976.csv", "hada-pr").comparisons[0].points
    assert points.query("P <= 5e6")["deviation_percent"].abs().mean() < 3


def test_a_binary_table_says_where_coolprop_is_extrapolated():
    below_both_triple_points = min(PropsSI("Ttriple", name) for name in ("R32", "R125")) - 10
    table = wb.table("coolprop", "R32,R125", T=[below_both_triple_points, 280], x1=0.5)
    assert table["range"].tolist() == ["outside", "inside"]
    assert "extrapolated" in table.attrs["warnings"][0]


def test_a_property_of_two_fluids_is_not_answered_with_their_equilibrium():
    with refused("--z"):
        wb.table("pr", "R32,R125", T=280, x1=0.5, k12=0.0, property="density")


def test_the_command_names_each_of_several_pairs_of_one_name(pairs, run, tmp_path):
    paths = [fit.model_copy(update={"name": "x"}).save(tmp_path / fit.name / "x.json") for fit in pairs]
    words = command(wb.compare(TABLES / "blend-chart.csv", pairs=paths)).split()
    assert words[3:] == ["--pair=pair0/x.json", "--pair=pair1/x.json", "--pair=pair2/x.json"]


def test_a_density_beside_x1_gets_a_cure_that_works(file):
    path = file("T [K],P [bar],x1,density [mol/m3]\n280,1,0.5,42.954")  # P/RT
    assert any("head their composition z1" in one.message for one in wb.check(wb.load(path, "R32,R125")))
    assert wb.compare(wb.load(path, "R32,R125", columns={"x1": "z1 [mol/mol]"}), "ideal-gas", tolerance=0.01).passed


def test_the_list_marks_the_blends_that_coolprop_cannot_open(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    marked = {line.split()[0] for line in run("list", "blends").out.splitlines() if line.endswith("--pair")}
    refused = set()
    for name in blend_names():
        try:
            AbstractState("HEOS", f"{name.replace('air', 'Air')}.mix")
        except ValueError:
            refused.add(name)
    assert marked == refused


@pytest.mark.parametrize("unit", ["mol/mol", "kg/kg"])
def test_partly_blank_fractions_are_named_and_make_no_dew_point(file, unit):
    header = ",".join(f"{name} [{unit}]" for name in ("x1", "x2", "y1", "y2"))
    cells = [".3,.3,.4,.3", ".3,,.4,.3", ".3,.3,.4,", ",,.4,.3", ".3,.3,,"]
    data = wb.load(file("\n".join([f"T [K],P [bar],{header}", *(f"280,9,{row}" for row in cells)])), NAMES)
    rows = data.rows.set_index("line")
    assert (list(rows["x1"].dropna().index), list(rows["y1"].dropna().index)) == ([2, 4, 6], [2, 5])
    of_x, of_y = (one.message for one in data.warnings)
    assert "x is partly blank: table.csv, line 3" in of_x and "table.csv, line 4: y is partly blank" in of_y


@pytest.mark.parametrize(
    ("table", "fluids"),
    [
        ("T [K],P bubble [bar],P dew [bar]\n280,7,6\n285,,\n290,9,", "R407C"),
        ("P [bar],T bubble [K],T dew [K]\n7,280,286\n,285,290\n9,290,296", "R407C"),
        ("T [K],P [bar],type\n280,7,bubble\n285,,dew\n290,8,dew", "R407C"),
        ("T [K],z1,P bubble [bar],P dew [bar]\n280,.5,7,6\n285,.5,,\n290,.5,9,", "R32,R134a"),
        ("T [K],P [bar]\n280,3.7\n285,\n290,5.2", "R134a"),
        ("T [K],P [bar],z1,z2,density [kg/m3]\n280,1,.3,.3,3\n285,1,.3,,3\n290,1,.3,.3,3", NAMES),
    ],
)
def test_a_row_with_nothing_to_compare_is_named(file, table, fluids):
    data = wb.load(file(table), fluids)
    (warning,) = data.warnings
    assert (set(data.rows["line"]), warning.code) == ({2, 4}, "incomplete-rows")
    assert "table.csv" in warning.message and "line 3." in warning.message


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (",Dew point\nT [K],P [bar]\n280,5.8\n290,8", {"dew_pressure": 5.8e5}),
        (",Bubble,Dew\nT [K],P [bar],P [bar]\n280,7,5.8\n290,9.4,8", {"vapour_pressure": 7e5, "dew_pressure": 5.8e5}),
        (",Dew point,Bubble point\nP [bar],T [K],T [K]\n7,286,280\n9.4,296,290", {"T": 280, "vapour_pressure": 7e5}),
    ],
)
def test_bubble_and_dew_may_stand_in_a_line_above_the_headers(file, table, expected):
    rows = wb.load(file(table), "R407C").rows
    first = rows[rows["T"] == 280].iloc[0]
    assert first[list(expected)].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("table", "fluids", "is_doubted"),
    [
        ("Dew points\nT [K],P [bar]\n280,5.8\n290,8", "R407C", True),
        ("Dew points\nT [K],P [bar],x1\n280,5.8,0.4\n290,8,0.4", "R32,R134a", True),
        ("Dew points\nT [K],P [bar],y1\n280,5.8,0.4\n290,8,0.4", "R32,R134a", False),
        ("Dew points\nT [K],dew pressure [bar]\n280,5.8\n290,8", "R407C", False),
        ("Dew points\nT [K],P [bar]\n280,3.7\n290,5.2", "R134a", False),
    ],
)
def test_rows_titled_as_dew_points_are_not_silently_read_as_bubble_points(file, table, fluids, is_doubted):
    messages = [one.message for one in wb.load(file(table), fluids).warnings]
    assert any("read as bubble points" in message for message in messages) == is_doubted
