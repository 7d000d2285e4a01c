"""Correlations for liquids, and the choice among them. Generated rows come from the chemicals library's equations."""

import numpy as np
import pandas as pd
import pytest
from chemicals import dippr
from chemicals.heat_capacity import Shomate, Shomate_integral, Shomate_integral_over_T
from CoolProp.CoolProp import PropsSI
from support import INPUTS, as_csv, codes

import workbench as wb

TABLES = INPUTS / "tables"
R = 8.31446261815324
TOLUENE = wb.Fluid.named("toluene")


def rows(heading, T, values, fluids="", **columns):
    frame = pd.DataFrame({"T [K]": T, heading: values, **columns})
    frame.attrs = {"fluids": fluids, "kind": "computed"} if fluids else {"kind": "computed"}
    return frame


def found(fit):
    return {name: one.value for name, one in fit.parameters.items() if one.status == "free"}


def nasa(T, a):
    return R * sum(a[n] * T**n for n in range(5))


WIDE, LIQUID = np.linspace(300, 1500, 25), np.linspace(220, 560, 25)
NASA = {"a1": 2.35677, "a2": 8.9846e-3, "a3": -7.12356e-6, "a4": 2.45919e-9, "a5": -1.437e-13}
SHOMATE = {"A": 24.99735, "B": 55.18696, "C": -33.69137, "D": 7.948387, "E": -0.136638}
IN_KELVIN = [SHOMATE[name] / 1000.0**power for name, power in zip("ABCDE", (0, 1, 2, 3, -2), strict=True)]
# fmt: off
KNOWN = [
    ("andrade", "viscosity [Pa s]", LIQUID, {"A": -11.2, "B": 1100.0},
     lambda T, A, B: dippr.EQ101(T, A, B)),
    ("vogel", "viscosity [Pa s]", LIQUID, {"A": -10.6, "B": 578.9, "T0": 137.5},
     lambda T, A, B, T0: dippr.EQ101(T - T0, A, B)),
    ("dippr101", "vapour_pressure [Pa]", LIQUID, {"A": 76.945, "B": -6729.8, "C": -8.179, "D": 5.3017e-6, "E": 2.0},
     dippr.EQ101),
    ("dippr101", "vapour_pressure [Pa]", LIQUID, {"A": 62.7, "B": -6200.0, "C": -5.9, "D": 1.6e-17, "E": 6.0},
     dippr.EQ101),
    ("dippr101", "viscosity [Pa s]", LIQUID, {"A": -52.8, "B": 3703.6, "C": 5.866, "D": -5.9e-29, "E": 10.0},
     dippr.EQ101),
    ("rackett", "density [mol/m3]", LIQUID, {"A": 850.0, "B": 0.265},
     lambda T, A, B: dippr.EQ105(T, A, B, TOLUENE.Tc, 2 / 7)),
    ("dippr105", "density [mol/m3]", LIQUID, {"A": 879.2, "B": 0.27136, "C": 595.0, "D": 0.29241},
     dippr.EQ105),
    ("dippr106", "latent_heat [J/mol]", LIQUID, {"A": 5.2e4, "B": 0.32, "C": -0.21, "D": 0.258},
     lambda T, **given: dippr.EQ106(T, TOLUENE.Tc, **given)),
    ("dippr106", "surface_tension [N/m]", LIQUID, {"A": 0.0669, "B": 1.243},
     lambda T, **given: dippr.EQ106(T, TOLUENE.Tc, **given)),
    ("shomate", "cp0 [J/(mol K)]", WIDE, SHOMATE,
     lambda T, **_: Shomate(T, *IN_KELVIN)),
    ("shomate", "enthalpy [J/mol]", WIDE, SHOMATE | {"F": -10.1},
     lambda T, F, **_: Shomate_integral(T, *IN_KELVIN) + 1000 * F),
    ("shomate", "entropy [J/(mol K)]", WIDE, SHOMATE | {"G": 228.2},
     lambda T, A, G, **_: Shomate_integral_over_T(T, *IN_KELVIN) + G - A * np.log(1000)),
    ("nasa7", "cp0 [J/(mol K)]", WIDE, NASA,
     lambda T, **a: nasa(T, list(a.values()))),
    ("nasa7", "enthalpy [J/mol]", WIDE, NASA | {"a6": -48372.0},
     lambda T, a6, **a: R * (dippr.EQ100(T, *a.values(), order=-1) + a6)),
    ("nasa7", "entropy [J/(mol K)]", WIDE, NASA | {"a7": 9.901},
     lambda T, a7, **a: R * (dippr.EQ100(T, *a.values(), order=-10) + a7)),
]
# fmt: on


@pytest.mark.parametrize(("model", "heading", "T", "known", "equation"), KNOWN)
def test_a_form_recovers_known_parameters_with_no_start(model, heading, T, known, equation):
    values = [equation(one, **known) for one in T]
    phase = "saturated liquid" if T is LIQUID else None
    fit = wb.fit(rows(heading, T, values, "toluene"), model, phase=phase, force=True)
    assert found(fit) == pytest.approx(known, rel=1e-5, abs=0)

    exported = {}
    exec(wb.export(fit, "python"), exported)
    assert exported[fit.property](T) == pytest.approx(values, rel=1e-7)


def test_taits_parameters_are_recovered_and_its_degree_is_found():
    T, P = (grid.ravel() for grid in np.meshgrid([280.0, 300, 320, 340, 360], [0.1, 10, 30, 60, 100]))
    known = {"a0": 1100.0, "a1": -68.0, "a2": -4.1, "b0": 430.0, "b1": -160.0, "b2": 15.5, "C": 0.0872}
    B = 430 - 1.6 * T + 15.5e-4 * T**2
    density = (1100 - 0.68 * T - 4.1e-4 * T**2) / (1 - 0.0872 * np.log((B + P) / (B + 0.1)))
    fit = wb.fit(rows("density [kg/m3]", T, density, **{"P [MPa]": P}))
    assert (fit.model, fit.options.degree, fit.phase, fit.parameters["P_ref"].value) == ("tait", 2, "liquid", 0.1)
    assert found(fit) == pytest.approx(known, rel=1e-6)


def test_a_liquids_viscosity_gets_andrades_form():
    fit = wb.fit(TABLES / "liquid-viscosity.csv")
    assert (fit.model, fit.phase) == ("andrade", "liquid")
    assert fit.parameters["A"].value + np.log(1000) == pytest.approx(-4.8734, abs=5e-5)
    assert fit.parameters["B"].value == pytest.approx(1274.29, abs=5e-3)
    assert fit.statistics.deviations["viscosity"].aad_percent == pytest.approx(0.37, abs=5e-3)


def test_a_gas_form_on_a_liquid_is_warned_of_and_prints_nothing_past_its_pole():
    fit = wb.fit(TABLES / "liquid-viscosity.csv", "sutherland")
    assert {"pole", "other-phase"} <= set(codes(fit))
    pole = -fit.parameters["S"].value
    assert f"{pole:.0f}." in next(notice.message for notice in fit.warnings if notice.code == "pole")
    table = wb.table(fit, T=[pole - 20, pole + 40])
    assert table["viscosity [uPa s]"].isna().tolist() == [True, False]


def test_a_compressed_liquid_gets_taits_form_which_holds_between_its_rows():
    fit = wb.fit(TABLES / "liquid-density-under-pressure.csv")
    assert fit.model == "tait"
    assert fit.statistics.deviations["density"].aad_percent < 0.05
    between = wb.table(fit, T=330, P=45e6)["density [kg/m3]"][0]
    assert between == pytest.approx(PropsSI("D", "T", 330, "P", 45e6, "toluene"), rel=5e-4)
    assert "--model tait" in wb.fit(TABLES / "liquid-density-under-pressure.csv", "polynomial").warnings[-1].message


def test_two_phases_are_never_one_curve(run):
    path = TABLES / "gas-and-liquid-merged.xml"
    assert 'Give --phase "liquid" or --phase "vapour"' in run("fit", path).err
    assert wb.fit(path, phase="liquid").model in ("andrade", "vogel")
    gas = wb.fit(path, phase="gas")
    assert (gas.model, gas.phase) == ("sutherland", "vapour")
    assert wb.fit(path, like=gas).parameters == gas.parameters
    with pytest.raises(wb.InputError, match="is a fit of the vapour"):
        wb.fit(wb.load(path, phase="liquid"), like=gas)


def test_the_fit_of_one_phase_does_not_replace_that_of_the_other(run, tmp_path):
    for phase in ("liquid", "vapour"):
        assert not run("fit", TABLES / "gas-and-liquid-merged.xml", "--phase", phase, "--no-report").status
    assert {wb.read_result(path).phase for path in (tmp_path / "fits").iterdir()} == {"liquid", "vapour"}


def test_an_isobar_across_its_boiling_point_is_warned_of():
    T = np.array([300.0, 320, 340, 360, 400, 420])
    data = rows("viscosity [Pa s]", T, PropsSI("V", "T", T, "P", 1e5, "water"), "water", **{"P [Pa]": 1e5})
    assert "lines 6, 7" in next(one.message for one in wb.fit(data).warnings if one.code == "two-phases")
    assert wb.fit(data, T_max=370).model == "andrade"


@pytest.mark.parametrize("fluid", ["water", ""])
@pytest.mark.parametrize(
    ("heading", "key", "liquid", "gas"),
    [
        ("viscosity [Pa s]", "V", ("andrade", "vogel"), "sutherland"),
        ("density [kg/m3]", "D", ("rackett", "dippr105", "polynomial"), "polynomial"),
        ("density [mol/m3]", "Dmolar", ("rackett", "dippr105", "polynomial"), "polynomial"),
    ],
)
def test_with_no_pressure_the_values_tell_the_phase(fluid, heading, key, liquid, gas):
    T = np.linspace(290, 360, 8)
    of_liquid, of_gas = (wb.fit(rows(heading, T, PropsSI(key, "T", T, "P", P, "water"), fluid)) for P in (1e5, 1e3))
    assert (of_liquid.model in liquid, of_liquid.phase) == (True, "liquid")
    assert (of_gas.model, of_gas.phase) == (gas, None)


def test_a_liquid_whose_conductivity_rises_is_still_a_liquid():
    T = np.linspace(280, 360, 8)
    fit = wb.fit(rows("conductivity [W/(m K)]", T, PropsSI("L", "T", T, "P", 1e5, "water"), "water"))
    assert (fit.model, fit.phase) == ("polynomial", "liquid")


def test_a_saturation_tables_columns_each_get_their_form():
    data = wb.load(TABLES / "saturation-with-misprint.csv")
    plain = wb.fit(data)
    assert (plain.model, codes(plain)[-1]) == ("antoine", "skipped")
    assert wb.fit(data, property="latent_heat").model == "dippr106"
    density = wb.fit(data, property="volume", phase="liquid")
    assert (density.model in ("rackett", "dippr105"), density.phase) == (True, "saturated liquid")
    assert "pressure-ignored" not in codes(density)


def test_enthalpy_has_no_percentages(run):
    fit = wb.fit(TABLES / "saturation-with-misprint.csv", property="enthalpy", phase="vapour")
    assert np.isnan(fit.statistics.deviations["enthalpy"].aad_percent)
    assert "enthalpy_deviation_percent" not in fit.points
    assert fit.suspects[0].line == 10
    assert "Enthalpy" in wb.plot(fit).axes[0].get_ylabel()
    with pytest.raises(wb.InputError, match="zero of enthalpy is arbitrary"):
        wb.fit(TABLES / "saturation-with-misprint.csv", property="enthalpy", phase="vapour", objective="relative")


def test_a_fluid_of_unknown_tc_falls_back_on_a_polynomial():
    T = np.linspace(280, 340, 7)
    fit = wb.fit(rows("surface_tension [mN/m]", T, 60 - 0.11 * T))
    assert (fit.model, fit.options.degree) == ("polynomial", 1)
    assert "needs the fluid's constants" in fit.ranking[-1].remark


def test_each_objective_is_the_least_squares_that_it_names():
    rng, T = np.random.default_rng(0), np.linspace(250, 400, 12)
    viscosity = np.exp(-12 + 1500 / T + 0.05 * rng.normal(size=12))
    data = rows("viscosity [Pa s]", T, viscosity)
    B, A = np.polyfit(1 / T, np.log(viscosity), 1)
    assert found(wb.fit(data, "andrade", objective="logarithmic")) == pytest.approx({"A": A, "B": B})
    for objective, weights in (("absolute", None), ("relative", 1 / viscosity)):
        fit = wb.fit(data, "polynomial", degree=2, objective=objective)
        assert list(found(fit).values()) == pytest.approx(np.polyfit(T, viscosity, 2, w=weights)[::-1], rel=1e-6)
    assert "not-weighted" in codes(wb.fit(data, "andrade", objective="absolute", u={"viscosity": "1%"}))
    with pytest.raises(wb.InputError, match="is for a pure fluid"):
        wb.fit("kleiber-1994", objective="relative")


def test_a_negative_viscosity_is_never_a_calculated_value():
    T = np.linspace(200, 400, 9)
    fit = wb.fit(rows("viscosity [Pa s]", T, np.exp(-14 + 2000 / T)), "polynomial", degree=1, objective="absolute")
    assert not (fit.points["viscosity_calculated"] < 0).any()
    assert any("gives a negative viscosity" in notice.message for notice in fit.warnings)


def test_auto_tries_only_the_forms_of_the_phase():
    def tried(path):
        return {one.label.partition(",")[0] for one in wb.fit(TABLES / path, "auto").ranking}

    assert tried("liquid-viscosity.csv") == {"andrade", "vogel", "dippr101", "polynomial"}
    assert tried("liquid-density-under-pressure.csv") == {"tait", "rackett", "dippr105", "polynomial"}


def test_a_fit_of_dippr_101_serves_as_a_fluids_vapour_pressure(file):
    T = np.linspace(300, 400, 12)
    data = file(as_csv(rows("vapour_pressure [Pa]", T, 1.01 * PropsSI("P", "T", T, "Q", 0, "water"), "water")))
    water = wb.load(data, constants=wb.fit(data, "dippr101")).constants[0]
    boiling = wb.Mixture([water, "ethanol"], "nrtl", b12=0, b21=0).bubble_pressure(350, 1.0).P
    assert boiling == pytest.approx(1.01 * PropsSI("P", "T", 350, "Q", 0, "water"), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "fluid", "quantity", "suited"),
    [
        *(
            ("je8006138", fluid, quantity, suited)
            for fluid in ("cyclohexane", "hexane", "tris(2-ethylhexyl) phosphate")
            for quantity, suited in (("density", "rackett"), ("viscosity", "andrade"))
        ),
        ("s10765-006-0088-4", "propane", "density", "tait"),
        ("s10765-006-0088-4", "propane", "vapour_pressure", "antoine"),
        ("s10765-011-0999-6", "nitrogen", "viscosity", "sutherland"),
        ("s10765-011-0999-6", "hydrogen", "viscosity", "sutherland"),
        ("j.fluid.2006.10.021", "R124", "vapour_pressure", "antoine"),
    ],
)
def test_measured_sets_get_a_form_for_their_phase(trial, name, fluid, quantity, suited):
    assert wb.fit(trial / "thermoml" / f"{name}.xml", fluids=[fluid], property=quantity).model == suited
