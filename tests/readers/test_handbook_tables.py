"""Handbooks' tables, read and compared whole. The files marked as computed hold CoolProp 8.1's values."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import INPUTS, as_csv, codes, refused

import workbench as wb

TABLES = INPUTS / "tables"
LIQUID, VAPOUR = "saturated liquid", "saturated vapour"


def scores(source, model="coolprop", **options):
    result = wb.compare(source, model, **options)
    return result, {(one.property, one.phase): one for one in result.comparisons}


def both(*properties):
    return {(name, phase) for name in properties for phase in (LIQUID, VAPOUR)}


def test_an_inch_pound_table_is_met_in_every_column_with_ashraes_zero(run):
    result, found = scores(TABLES / "saturation-inch-pound.txt", tolerance=0.005)
    assert set(found) == both("density", "enthalpy", "entropy", "cp") | {("vapour_pressure", None)}
    assert (result.passed, codes(result)) == (True, [])
    assert {one.zero for one in result.comparisons} == {"ASHRAE", None}
    out = run("compare", TABLES / "saturation-inch-pound.txt", "--no-report").out
    assert "ASHRAE" in out
    assert "coolprop uses its own constants" in " ".join(out.split())
    assert (out.count("coolprop"), out.count("Btu/lb")) == (1 + 9, 2)


@pytest.mark.parametrize("model", ["coolprop", "pr"])
def test_a_misprint_is_named_first_even_by_a_rough_model(model):
    result, found = scores(TABLES / "saturation-with-misprint.csv", model)
    (cell,) = result.suspects
    assert (cell.line, cell.column, cell.unit) == (10, "h_g [kJ/kg]", "kJ/kg")
    assert cell.too_high_by == pytest.approx(9, abs=0.1)
    assert 'line 10, "h_g [kJ/kg]" = 420.66, about 9 kJ/kg too high' in result.warnings[0].message
    assert found["enthalpy", LIQUID].zero == found["entropy", VAPOUR].zero == "IIR"
    assert np.isnan(found["enthalpy", LIQUID].statistics.aad_percent)
    assert found["latent_heat", None].statistics.max_percent < (0.003 if model == "coolprop" else 5)


def test_a_misprinted_volume_is_named_as_a_volume(file):
    text = (TABLES / "saturation-with-misprint.csv").read_text("utf-8").replace("0.047105", "0.049105")
    cell = next(one for one in wb.compare(file(text), "coolprop").suspects if one.property == "density")
    assert (cell.line, cell.column, cell.too_high_by) == (8, "v_g [m3/kg]", pytest.approx(0.002, rel=0.01))


@pytest.mark.parametrize("dataset", ["crc-viscosity", "janaf-heat-capacity", "coolprop-gases"])
def test_sound_tables_have_no_misprints(dataset):
    assert not wb.compare(dataset).suspects


@pytest.mark.parametrize(
    ("name", "fluid", "expected", "tolerance"),
    [
        ("saturation-webbook.txt", "propane", both("density", "viscosity") | {("vapour_pressure", None)}, 0.005),
        ("wordy-headers.txt", "N2", {("vapour_pressure", None), ("density", LIQUID)}, 1),
        ("compressibility.csv", None, {("density", None)}, 0.001),
        (
            "isobar-across-boiling.txt",
            "water",
            {(name, phase) for name in ("density", "cp", "viscosity") for phase in ("liquid", "vapour")},
            0.006,
        ),
        (
            "superheated-blocks.txt",
            None,
            {
                (name, phase)
                for name in ("density", "enthalpy", "entropy", "sound_speed")
                for phase in (VAPOUR, "vapour")
            },
            0.01,
        ),
        ("liquid-above-boiling.xml", None, {("density", "liquid")}, 0.2),
        ("gas-and-liquid-merged.xml", None, {("viscosity", "liquid"), ("viscosity", "vapour")}, 10),
    ],
)
def test_coolprop_meets_every_column(name, fluid, expected, tolerance):
    result, found = scores(TABLES / name, fluids=fluid, tolerance=tolerance)
    assert (set(found), result.passed, result.suspects) == (expected, True, [])


def test_superheated_blocks_have_ten_states():
    rows = wb.load(TABLES / "superheated-blocks.txt").rows
    assert (len(rows), rows["T"][rows["phase"] == VAPOUR].tolist()) == (10, pytest.approx([424.98, 453.03]))


@pytest.mark.parametrize("name", ["fluid-per-row.csv", "fluid-per-column.csv"])
def test_a_fluid_in_each_row_or_column(name):
    result = wb.compare(TABLES / name, "coolprop", tolerance=0.04)
    assert [(one.fluid, one.statistics.n) for one in result.comparisons] == [
        ("nitrogen", 4),
        ("argon", 4),
        ("methane", 4),
    ]
    assert result.passed


@pytest.mark.parametrize("model", ["coolprop", "pr+twu"])
@pytest.mark.parametrize(
    "name", ["water", "CO2", "ammonia", "R134a", "R32", "propane", "N2", "methane", "ethanol", "toluene"]
)
def test_a_saturation_table_reads_back_with_no_deviation(run, name, model):
    fluid = wb.Fluid.named(name)
    by_T = ["--T", ",".join(f"{Tr * fluid.Tc:.2f}" for Tr in (0.72, 0.8, 0.9, 0.97))]
    by_P = ["--P", ",".join(f"{Pr * fluid.Pc:.0f}" for Pr in (0.1, 0.4, 0.8))]
    for state in (by_T, by_P):
        assert (
            run("table", "--model", model, "--fluids", name, "--phase", "saturated", *state, "--out", "t.csv").status
            == 0
        )
        result, found = scores("t.csv", model, tolerance=1e-5)
        assert (result.passed, codes(result)) == (True, [])
        assert len(found) == len(pd.read_csv("t.csv", comment="#").columns) - 1 >= 16


def enthalpies(zero):
    """Of propane, in kJ/kg."""
    T = np.array([230, 260, 290, 320])
    h_f, h_g = (PropsSI("H", "T", T, "Q", quality, "propane") / 1e3 - zero for quality in (0, 1))
    return pd.DataFrame({"T [K]": T, "h' [kJ/kg]": h_f, "h'' [kJ/kg]": h_g})


@pytest.mark.parametrize(
    ("name", "zero"),
    [
        ("NBP", PropsSI("H", "P", 101325, "Q", 0, "propane") / 1e3),
        ("ASHRAE", PropsSI("H", "T", 233.15, "Q", 0, "propane") / 1e3),
        ("IIR", PropsSI("H", "T", 273.15, "Q", 0, "propane") / 1e3 - 200),
        ("constant", -77.7),
    ],
)
def test_the_zero_is_recognised_or_removed(name, zero):
    result = wb.compare(enthalpies(zero), ["coolprop", "srk"], fluids="propane")
    assert {one.zero for one in result.comparisons} == {name}
    assert max(one.statistics.max for one in result.comparisons if one.model == "coolprop") < 1e-3


def test_one_constant_serves_both_phases_so_a_wrong_latent_heat_shows():
    table = enthalpies(-77.7)
    table["h'' [kJ/kg]"] += 10
    _, found = scores(table, fluids="propane")
    assert found["enthalpy", LIQUID].statistics.bias - found["enthalpy", VAPOUR].statistics.bias == pytest.approx(1e4)


def test_a_lone_value_of_an_unknown_zero_is_not_met_by_a_constant():
    result, found = scores(enthalpies(-77.7).iloc[:1, :2], fluids="propane", tolerance=1)
    assert (result.passed, found["enthalpy", LIQUID].statistics.n_failed) == (False, 1)


def test_rows_too_near_saturation_are_named_and_not_scored():
    table = pd.read_csv(TABLES / "isobar-across-boiling.txt", sep="\t").drop(columns="Phase")
    table.iloc[3, 0] += 0.01  # or the two rows of one state would be taken as its two phases
    result, found = scores(table, fluids="water")
    assert "lines 4, 5: too near saturation" in result.warnings[codes(result).index("saturated")].message
    assert (found["density", None].statistics.n_failed, found["density", None].statistics.max_percent < 0.001) == (
        2,
        True,
    )
    with refused("--phase"):
        wb.compare(table[2:3], fluids="water")
    assert wb.compare(table[2:3], "coolprop", fluids="water", phase=LIQUID, tolerance=0.02).passed


def test_a_model_with_another_boiling_point_still_gives_the_real_phase():
    """Redlich and Kwong's water boils at about 340 K."""
    _, found = scores(pd.DataFrame({"T [K]": [360], "P [bar]": 1, "density [kg/m3]": 967.4}), "rk", fluids="water")
    assert found["density", None].points["calculated"][0] > 500


def test_the_flag_selects_a_stated_phase(run):
    data = wb.load(TABLES / "saturation-webbook.txt", "propane")
    for source in (data, TABLES / "saturation-webbook.txt"):
        assert set(scores(source, fluids="propane", phase="gas")[1]) == {("density", VAPOUR), ("viscosity", VAPOUR)}
    done = run("check", TABLES / "liquid-above-boiling.xml", "--phase", "vapour")
    assert (done.status, '--phase "liquid"' in done.err) == (2, True)
    assert "is for properties" in run("fit", "proust-1979", "--phase", "liquid").err


def test_a_liquid_with_no_pressure_is_at_saturation_above_its_boiling_point():
    T = np.array([220, 300, 360])
    table = pd.DataFrame({"T [K]": T, "liquid viscosity [Pa s]": PropsSI("V", "T", T, "Q", 0, "R134a")})
    assert wb.compare(table, "coolprop", fluids="R134a", tolerance=0.2).passed
    unstated = wb.check(table[1:].rename(columns=lambda name: name.removeprefix("liquid ")), "R134a")
    assert '--phase "saturated liquid"' in unstated[0].message


@pytest.mark.parametrize(
    "header",
    [
        "T [K],ρ' [kg/m3],ρ'' [kg/m3]",
        "T/K,ρ′/(kg/m³),ρ″/(kg/m³)",
        "T [K],rho' (kg/m3),rho\" (kg/m3)",
        "T [K],density (l) [kg/m3],density (v) [kg/m3]",
        "T [K],rho_f [kg/m3],rho_g [kg/m3]",
        "T [K],rho_liq [kg/m3],rho_vap [kg/m3]",
        "T [K],Sat. liquid density (kg/m3),Density of the saturated vapor (kg/m3)",
        'T [K],"Density, liquid [kg/m3]","Density, gas [kg/m3]"',
        ",Density [kg/m3],\nT [K],Liquid,Vapour",
        ",Liquid,Vapour\nT,ρ,ρ\nK,kg/m3,kg/m3",
        'Temp.,"Density, kg/m3",\n,Sat.,Sat.\nT K,liquid,vapor',
        "T,ρ',ρ''\nK,kg/m3,kg/m3",
    ],
)
def test_notations_of_the_phases(file, header):
    data = wb.load(file(f"{header}\n200,615.42,0.54171\n300,489.45,21.63\n"), "propane")
    assert data.rows["phase"].tolist() == [LIQUID, LIQUID, VAPOUR, VAPOUR]
    assert (data.rows["density"].tolist(), data.warnings) == ([615.42, 489.45, 0.54171, 21.63], [])


STEAM = """\
                     Specific volume       Internal energy              Enthalpy
                          m3/kg                 kJ/kg                    kJ/kg
Press.    Temp.      Sat.       Sat.       Sat.      Sat.       Sat.              Sat.
 kPa       °C       liquid     vapor      liquid    vapor      liquid    Evap.    vapor
{}
"""


def test_a_table_by_pressure_aligned_with_spaces_is_evaluated_at_its_pressures(file):
    lines = []
    for P in (1e4, 1e5, 1e6):
        (v_f, v_g), (u_f, u_g), (h_f, h_g) = (PropsSI(key, "P", P, "Q", [0, 1], "water") for key in "DUH")
        t, energies = PropsSI("T", "P", P, "Q", 0, "water") - 273.15, np.array([u_f, u_g, h_f, h_g - h_f, h_g]) / 1e3
        lines.append(
            "{:5.0f}  {:7.1f}   {:.7f}  {:8.5f}  {:8.2f}  {:8.2f}   {:8.2f}  {:7.2f}  {:7.2f}".format(
                P / 1e3, t, 1 / v_f, 1 / v_g, *energies
            )
        )
    _, found = scores(file(STEAM.format("\n".join(lines))), fluids="water")
    of_neither = {("vapour_pressure", None), ("latent_heat", None)}
    assert set(found) == both("density", "internal_energy", "enthalpy") | of_neither
    assert (
        found["density", VAPOUR].statistics.max_percent < 0.004 < found["vapour_pressure", None].statistics.max_percent
    )


def test_blocks_side_by_side_with_no_boiling_point_stated(file):
    def cells(P, T):
        state = ("T", T + 273.15) if T else ("Q", 1)
        return f"{1 / PropsSI('D', 'P', P, *state, 'water'):.6g},{PropsSI('H', 'P', P, *state, 'water') / 1e3:.2f}"

    text = "t [°C],v [m3/kg],h [kJ/kg],v [m3/kg],h [kJ/kg]\n"
    for low, high in ((1e5, 2e5), (3e5, 4e5)):
        text += f",P = {low / 1e6} MPa,,P = {high / 1e6} MPa\n"
        text += "".join(f"{T or 'Sat.'},{cells(low, T)},{cells(high, T)}\n" for T in (None, 200, 300))
    result, found = scores(file(text), fluids="water", tolerance=0.002)
    assert (result.passed, found["density", VAPOUR].statistics.n, found["enthalpy", "vapour"].statistics.n) == (
        True,
        4,
        8,
    )
    assert "taken from the known vapour pressure" in result.warnings[0].message


def test_rows_of_solids_are_left_out_and_a_column_of_other_states_is_not_used(file):
    table = "T [K],P [bar],density [kg/m3],{}\n250,1,920,{}\n300,1,996.6,{}\n310,1,993.4,{}\n"
    data = wb.load(file(table.format("phase", "solid", "liquid", "L")))
    assert (data.rows["T"].tolist(), codes(data)) == ([300, 310], ["incomplete-rows"])
    assert codes(wb.load(file(table.format("state", "new", "old", "old")))) == ["unused-columns"]


def test_a_symbol_with_another_unit_is_another_column(file):
    data = wb.load(file("T [K],P [bar],density [kg/m3],h [mm],V [mL],c [mol/L],z\n300,1,996.6,1,2,3,4\n"))
    assert data.properties == ["density"]


def test_a_table_of_volumes_or_z_reads_back(file):
    for name in ("volume", "Z"):
        table = wb.table("pr", "methane", T=[250, 300], P=[1e6, 1e7], property=name)
        assert wb.compare(file(as_csv(table)), "pr", property=name, tolerance=1e-9).passed


def saturated_cells(*keys, temperatures=(240.0, 255, 270, 285, 300)):
    """A line of R134a's values for each T. A key is CoolProp's output, the quality and a divisor."""
    return [
        [f"{T:g}", *(f"{PropsSI(key, 'T', T, 'Q', Q, 'R134a') / by:.6g}" for key, Q, by in keys)] for T in temperatures
    ]


P_KPA, DENSITIES, ENTHALPIES = ("P", 0, 1e3), (("D", 0, 1), ("D", 1, 1)), (("H", 0, 1e3), ("H", 1, 1e3))


@pytest.mark.parametrize(
    ("header", "keys", "expected"),
    [
        ("T,ps,hf,hg\n[K],[kPa],[kJ/kg],", (P_KPA, *ENTHALPIES), both("enthalpy")),
        ("T,P,Density,\n,,kg/m3,\nK,kPa,Liquid,Vapor\n,,1/vf,1/vg", (P_KPA, *DENSITIES), both("density")),
        (
            ",,,Liquid,,Vapour\nT [K],P [kPa],ρ [kg/m3],h [kJ/kg],ρ [kg/m3],h [kJ/kg]",
            (P_KPA, DENSITIES[0], ENTHALPIES[0], DENSITIES[1], ENTHALPIES[1]),
            both("density", "enthalpy"),
        ),
        (
            "T [K],P [kPa],σf·10^3 (N/m),ρf (kg/m3),ρg (kg/m3)",
            (P_KPA, ("I", 0, 1e-3), *DENSITIES),
            {("surface_tension", None)},
        ),
    ],
)
def test_further_ways_to_head_a_saturation_table(file, header, keys, expected):
    text = "\n".join([header, *map(",".join, saturated_cells(*keys))])
    result, found = scores(file(text), fluids="R134a", tolerance=0.002)
    assert (expected <= set(found), result.passed, codes(result)) == (True, True, [])


def test_a_unit_with_a_space_in_an_aligned_header(file):
    header = ["               Entropy", "    Temp       kJ/(kg K)", "       K   Liquid    Vapor"]
    rows = ["".join(f"{cell:>9}" for cell in row)[1:] for row in saturated_cells(("S", 0, 1e3), ("S", 1, 1e3))]
    result, found = scores(file("\n".join(header + rows), "table.txt"), fluids="R134a", tolerance=0.002)
    assert (set(found), result.passed) == (both("entropy"), True)


def test_a_workbook_with_merged_tall_headers(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in (["Temp.", "Pressure", "Density", None], ["K", "kPa", "kg/m3", None], [None, None, "Liquid", "Vapor"]):
        sheet.append(row)
    for cells in ("C1:D1", "C2:D2", "A2:A3", "B2:B3"):
        sheet.merge_cells(cells)
    for row in saturated_cells(P_KPA, *DENSITIES):
        sheet.append(list(map(float, row)))
    book.save(tmp_path / "table.xlsx")
    result, found = scores(tmp_path / "table.xlsx", fluids="R134a", tolerance=0.002)
    assert (set(found), result.passed) == (both("density") | {("vapour_pressure", None)}, True)


@pytest.mark.parametrize("repeats_the_state", [True, False])
def test_two_rows_of_one_state_are_its_two_phases(file, repeats_the_state):
    lines = ["T [K],P [kPa],density [kg/m3]"]
    for T, P, liquid, vapour in saturated_cells(P_KPA, *DENSITIES):
        lines += [f"{T},{P},{liquid}", f"{T},{P},{vapour}" if repeats_the_state else f",,{vapour}"]
    result, found = scores(file("\n".join(lines)), fluids="R134a", tolerance=0.002)
    assert (both("density") <= set(found), result.passed) == (True, True)


def test_pressures_side_by_side_above_the_header_or_over_a_line_of_boiling_points(file):
    def volumes(T):
        return ",".join(f"{1 / PropsSI('D', 'T', T + 273.15, 'P', P, 'water'):.6g}" for P in (2e5, 5e5))

    pressures, header, rows = (
        ",P = 0.2 MPa,P = 0.5 MPa",
        "T [°C],v [m3/kg],v [m3/kg]",
        [f"{T},{volumes(T)}" for T in (200, 300)],
    )
    boiling = [",(Tsat = 120.21°C),(Tsat = 151.83°C)", "Sat.,0.88568,0.37481", "150,0.95986,"]
    for lines, count in (([pressures, header, *rows], 4), ([header, pressures, *boiling, *rows], 7)):
        result = wb.compare(file("\n".join(lines)), "coolprop", fluids="water", tolerance=0.005)
        assert (sum(one.statistics.n for one in result.comparisons), result.passed) == (count, True)


def test_a_liquids_density_is_never_its_state():
    T = np.linspace(280, 340, 7)
    viscosity, density = (PropsSI(key, "T", T, "P", 101325, "toluene") for key in "VD")
    rows = pd.DataFrame({"T [K]": T, "density [kg/m3]": 1.003 * density, "viscosity [Pa s]": viscosity})
    found = scores(rows, fluids="toluene")[1]
    assert found["viscosity", "liquid"].statistics.max_percent < 1e-6
    assert found["density", "liquid"].statistics.aad_percent == pytest.approx(0.3, abs=0.002)


def test_the_critical_row_that_ends_a_steam_table_decides_no_ranking(file):
    rows = [f"{t},{PropsSI('H', 'T', t + 273.15, 'Q', 1, 'water') / 1e3:.1f}" for t in (0.01, 100, 200, 300)]
    result = wb.compare(file("\n".join(["t [°C],h_g [kJ/kg]", *rows, "373.95,2084.3"])), fluids="water", tolerance=0.1)
    assert (result.comparisons[0].model, result.passed, codes(result)) == ("coolprop", True, ["skipped"])


def test_a_model_that_lacks_the_tables_zero_ranks_after_those_that_have_it():
    ranked = wb.compare(TABLES / "saturation-with-misprint.csv", property="entropy", phase="vapour").comparisons
    zeros = [one.zero for one in ranked]
    assert {"IIR", "constant"} <= set(zeros)
    assert zeros == sorted(zeros, key="constant".__eq__)


def test_a_fit_of_one_phase_is_not_tabulated_for_the_other():
    data = wb.load(TABLES / "saturation-with-misprint.csv")
    liquid, vapour = (wb.fit(data, property="density", phase=phase) for phase in ("liquid", "vapour"))
    assert "density (saturated vapour) [kg/m3]" in wb.table(vapour, T=280)
    assert wb.table(vapour, T=280, P=1e5)["range"].tolist() == ["outside"]
    assert wb.table(liquid, T=280, P=[1e5, 7e5])["density [kg/m3]"].isna().tolist() == [True, False]
    poor = wb.fit(wb.table("coolprop", "CO2", T=[300, 350], P=[1e6, 2e6, 4e6], property="density"))
    assert any("depends on T alone" in warning for warning in wb.table(poor, T=300, P=1e6).attrs["warnings"])


def test_one_isotherm_is_drawn_against_pressure():
    rows = wb.table("coolprop", "CO2", T=350, P=[1e6, 2e6, 4e6], property="density")
    assert wb.plot(wb.compare(rows, "pr")).axes[0].get_xlabel() == "P [MPa]"


def test_two_isotherms_whose_t_is_printed_once_are_no_liquid_and_vapour(file):
    table = "T [K],P [bar],density [kg/m3]\n300,1,1.123\n,2,2.247\n,5,5.62\n400,1,0.842\n,2,1.684\n,5,4.206"
    rows = wb.load(file(table), "N2").rows
    assert (rows["T"].tolist(), "phase" in rows) == ([300] * 3 + [400] * 3, False)


def test_rows_without_a_t_are_no_liquid_and_vapour(file):
    table = "T [K],P [bar],density [kg/m3]\n300,1,1.123\n,2,2.247\n400,1,0.842\n,2,1.684\n500,1,0.674"
    data = wb.load(file(table), "N2")
    assert (data.rows["T"].tolist(), codes(data)) == ([300, 400, 500], ["incomplete-rows"])


@pytest.mark.parametrize("unit", ["m3/kg", "(m3/kg)"])
def test_a_header_may_mark_its_phase_twice(file, unit):
    table = (
        f"Temp,Sat. press.,Specific volume {unit},\nT °C,Psat kPa,Sat. liquid vf,Sat. vapor vg\n-40,51.2,0.0007,0.36"
    )
    data = wb.load(file(table), "R134a")
    assert dict(zip(data.rows["phase"], data.rows["density"], strict=True)) == pytest.approx(
        {LIQUID: 1 / 0.0007, VAPOUR: 1 / 0.36}
    )
    assert codes(data) == []
