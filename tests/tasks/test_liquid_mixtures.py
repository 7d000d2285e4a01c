"""Properties of a liquid of two fluids. Generated rows follow equations that are written out here."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from support import codes, generated, k12, refused

import workbench as wb
from workbench.fluids import resolve

PAIR = ["ethanol", "water"]
M1, M2 = (resolve(name).M for name in PAIR)
X1 = np.linspace(0, 1, 11)
A = (-4.3e-6, 1.1e-6, -0.9e-6)


def excess_volume(x1, T=298.15):
    return x1 * (1 - x1) * (A[0] + 1e-8 * (T - 298.15) + A[1] * (2 * x1 - 1) + A[2] * (2 * x1 - 1) ** 2)


def density(x1, T=298.15, masses=(M1, M2)):
    first, second = 785.0 - 0.85 * (T - 298.15), 997.0 - 0.26 * (T - 298.15)
    volume = x1 * masses[0] / first + (1 - x1) * masses[1] / second + excess_volume(x1, T)
    return (x1 * masses[0] + (1 - x1) * masses[1]) / volume


def densities(temperatures=(298.15,), x1=X1, noise=0.0, seed=0):
    T, x1 = np.repeat(temperatures, len(x1)), np.tile(x1, len(temperatures))
    scatter = noise * np.random.default_rng(seed).normal(size=len(T))
    return pd.DataFrame({"T [K]": T, "x1": x1, "density [kg/m3]": density(x1, T) + scatter})


def coefficients(fit):
    return [one.value for name, one in fit.parameters.items() if name[0] == "A"]


def test_the_degree_and_the_coefficients_are_recovered():
    fit = wb.fit(densities((288.15, 298.15, 308.15), noise=0.002), fluids=PAIR)
    assert (fit.model, fit.options.degree) == ("redlich-kister", 2)
    assert coefficients(fit) == pytest.approx(A, abs=5e-9)
    assert fit.parameters["B0"].value == pytest.approx(1e-8, rel=0.02)
    assert fit.restated.parameters["A0"].value == pytest.approx(-4.3, abs=0.005)


def test_the_coefficients_and_errors_are_those_of_linear_least_squares():
    rows = densities(noise=0.05)
    fit, (x1, rho) = wb.fit(rows, fluids=PAIR, degree=3), rows[["x1", "density [kg/m3]"]].to_numpy().T
    VE = ((x1 * M1 + (1 - x1) * M2) / rho - x1 * M1 / rho[-1] - (1 - x1) * M2 / rho[0])[1:-1]
    terms = (x1 * (1 - x1) * (2 * x1 - 1) ** np.arange(4)[:, None]).T[1:-1]
    expected, (squares,), *_ = np.linalg.lstsq(terms, VE, rcond=None)
    assert coefficients(fit) == pytest.approx(expected, rel=1e-6)
    assert fit.derived["sigma"].value == pytest.approx(np.sqrt(squares / 5), rel=1e-6)
    errors = np.sqrt(np.diag(np.linalg.inv(terms.T @ terms)) * squares / 5)
    assert [one.stderr for one in fit.parameters.values()] == pytest.approx(errors, rel=1e-4)
    assert fit.points["excess_volume"][1:-1].tolist() == pytest.approx(VE, rel=1e-9)


def test_ethanol_and_water_contract_as_is_known():
    table = wb.table(wb.fit("gonzalez-2007"), T=298.15, x1=np.linspace(0, 1, 101))
    assert table["excess_volume [cm3/mol]"].min() == pytest.approx(-1.08, abs=0.02)
    assert 0.04 < table["x1"][table["partial_volume1 [cm3/mol]"].idxmin()] < 0.1


def test_the_order_of_the_fluids_changes_only_the_odd_signs_and_mass_fractions_nothing():
    rows = wb.load("gonzalez-2007").rows
    by_mole = pd.DataFrame({"T [K]": rows["T"], "x1": rows["x1"], "density [kg/m3]": rows["density"]})
    w1 = rows["x1"] * M1 / (rows["x1"] * M1 + (1 - rows["x1"]) * M2)
    usual = np.array(coefficients(wb.fit(by_mole, fluids=PAIR)))
    turned = wb.fit(by_mole.assign(x1=1 - rows["x1"]), fluids=PAIR[::-1])
    assert coefficients(turned) == pytest.approx(usual * (-1) ** np.arange(len(usual)), rel=1e-5)
    assert coefficients(wb.fit(by_mole.drop(columns="x1").assign(w1=w1), fluids=PAIR)) == pytest.approx(usual, rel=1e-5)


def test_fluids_in_the_wrong_order_are_refused():
    with refused("densities of the pure liquids"):
        wb.fit(densities(), fluids=PAIR[::-1])


def test_partial_volumes_at_infinite_dilution_are_the_slopes_at_the_ends():
    fit = wb.fit(densities(), fluids=PAIR, degree=2)
    assert fit.derived["V1_infinity"].value == pytest.approx(M1 / 785 + A[0] - A[1] + A[2], rel=1e-6)
    assert fit.derived["V2_infinity"].value == pytest.approx(M2 / 997 + sum(A), rel=1e-6)
    assert fit.derived["V1_infinity"].stderr > 0.5 * abs(A[2])  # the last term, although the rows are exact


def test_excess_volumes_alone():
    rows = pd.DataFrame({"x1": X1[1:-1], "VE [cm3/mol]": 1e6 * excess_volume(X1[1:-1])})
    assert coefficients(wb.fit(rows, fluids=PAIR, T=298.15, degree=2)) == pytest.approx(A, rel=1e-6)


def test_the_compressibility_needs_both_properties():
    rows = densities(noise=0.01).assign(**{"speed of sound [m/s]": 1497 - 350 * X1})
    with refused("several properties. Give --property one of: density, sound_speed"):
        wb.fit(rows, fluids=PAIR)
    points = wb.fit(rows, fluids=PAIR, property="density").points
    expected = 1 / (rows["density [kg/m3]"] * rows["speed of sound [m/s]"] ** 2)
    assert points["isentropic_compressibility"].tolist() == pytest.approx(expected.tolist())


def test_a_missing_end_comes_from_a_saved_fit_or_a_library_or_is_fitted(file):
    rows = densities(x1=X1[:-1])
    T = np.linspace(280, 320, 9)
    pure = wb.fit(
        pd.DataFrame({"T [K]": T, "density [kg/m3]": density(1.0, T)}),
        fluids="ethanol",
        phase="liquid",
        model="polynomial",
        degree=1,
    )
    from_fit = wb.fit(rows, fluids=PAIR, constants=pure, degree=2)
    assert "saved fit" in from_fit.liquid_mixture.pure[0].origin
    assert coefficients(from_fit) == pytest.approx(A, rel=1e-5)

    assert coefficients(wb.fit(rows, like=from_fit, fluids=PAIR)) == pytest.approx(A, rel=1e-5)

    from_library = wb.fit(rows, fluids=PAIR, degree=2)
    assert from_library.liquid_mixture.pure[0].origin == "from CoolProp"
    assert "pure-liquid" in codes(from_library)

    constants = file(f"name,M [g/mol]\nmy salt,{1000 * M1}\n")
    fitted = wb.fit(rows, fluids=["my salt", "water"], constants=constants, degree=2)
    assert fitted.parameters["pure1"].value == pytest.approx(785.0, rel=1e-6)
    assert "pure-liquid" in codes(fitted)


def viscosities(model):
    T, x1 = np.repeat([290.0, 310.0], 11), np.tile(X1, 2)
    first, second, x2 = 1.1e-3 * np.exp(1700 * (1 / T - 1 / 300)), 0.85e-3 * np.exp(1900 * (1 / T - 1 / 300)), 1 - x1
    mean = first**x1 * second**x2
    if model == "grunberg-nissan":
        return T, x1, "viscosity [Pa s]", mean * np.exp(x1 * x2 * 1.5)
    if model == "jouyban-acree":
        return T, x1, "viscosity [Pa s]", mean * np.exp(x1 * x2 / T * (900 - 600 * (x1 - x2)))
    ratio = M2 / M1  # as McAllister writes it
    ln_nu = x1**3 * np.log(first / 800) + 3 * x1**2 * x2 * np.log(1.5e-6) + 3 * x1 * x2**2 * np.log(4e-6)
    ln_nu += x2**3 * np.log(second / 1000) - np.log(x1 + x2 * ratio) + 3 * x1**2 * x2 * np.log((2 + ratio) / 3)
    ln_nu += 3 * x1 * x2**2 * np.log((1 + 2 * ratio) / 3) + x2**3 * np.log(ratio)
    return T, x1, "kinematic viscosity [m2/s]", np.exp(ln_nu)


@pytest.mark.parametrize(
    ("model", "known"),
    [
        ("grunberg-nissan", {"G12": 1.5}),
        ("jouyban-acree", {"J0": 900, "J1": -600}),
        ("mcallister", {"nu12": 1.5e-6, "nu21": 4e-6}),
    ],
)
def test_auto_finds_the_rule_that_viscosities_follow(model, known):
    T, x1, header, values = viscosities(model)
    scatter = 1e-4 * np.random.default_rng(1).normal(size=len(T)) * (x1 * (1 - x1) > 0)
    fit = wb.fit(pd.DataFrame({"T [K]": T, "x1": x1, header: values * (1 + scatter)}), fluids=PAIR, model="auto")
    assert fit.model == model
    assert {name: fit.parameters[name].value for name in known} == pytest.approx(known, rel=2e-3)


@pytest.mark.parametrize("model", ["redlich-kister", "grunberg-nissan", "mcallister", "jouyban-acree"])
def test_a_saved_fit_and_its_exported_function_give_the_fitted_values(model, tmp_path):
    fit = wb.fit("shukla-2008", property="viscosity", model=model)
    fit.save(tmp_path / "fit.json")
    expected, points = fit.points["viscosity_calculated"].tolist(), fit.points
    (score,) = wb.compare("shukla-2008", tmp_path / "fit.json", property="viscosity").comparisons
    assert score.points["calculated"].tolist() == pytest.approx(expected, rel=1e-9)
    exported = {}
    exec(wb.export(tmp_path / "fit.json", "python"), exported)
    assert exported["viscosity"](points["T"].to_numpy(), points["x1"].to_numpy()) == pytest.approx(expected, rel=1e-9)


def test_sources_weights_and_outliers():
    good, bad = densities(noise=0.02).assign(source="good"), densities(x1=X1[1:-1] + 0.03).assign(source="biased")
    bad["density [kg/m3]"] += 2
    fit = wb.fit(pd.concat([good, bad]), fluids=PAIR, degree=2, weights={"biased": 0})
    assert coefficients(fit) == pytest.approx(A, abs=3e-8)
    rows = densities(x1=np.linspace(0, 1, 21), noise=0.02)
    rows.loc[7, "density [kg/m3]"] += 1
    assert "outlier" in codes(wb.fit(rows, fluids=PAIR, degree=2))


def test_like_keeps_the_order_and_the_reference_temperature():
    earlier = wb.fit(densities((288.15, 298.15, 308.15), noise=0.002), fluids=PAIR)
    rows = densities((308.15, 318.15, 328.15), noise=0.002)
    again = wb.fit(rows.assign(x1=1 - rows["x1"]), fluids=PAIR[::-1], like=earlier)
    assert coefficients(again) == pytest.approx(A, abs=2e-8)


def test_a_pure_liquid_at_further_temperatures_makes_no_isotherm():
    rows = pd.concat([densities((298.15, 303.15)), densities(np.arange(298.65, 303, 0.5), x1=X1[:1])])
    assert [len(one.rows) for one in wb.load(rows, PAIR).isotherms()] == [11, 11]
    figure = wb.plot(wb.fit(rows, fluids=PAIR, degree=2))
    assert {"298.15 K", "303.15 K"} <= {text.get_text() for text in figure.findobj(Text)}


@pytest.mark.parametrize("headers", ["w1=0.2,w1=0.5", "20 wt%,50 wt%"])
def test_a_grid_by_mass_against_coolprops_solution(file, headers):
    from CoolProp.CoolProp import PropsSI

    def row(T):
        return ",".join(str(PropsSI("D", "T", T, "P", 101325, f"INCOMP::MEG[{w}]")) for w in (0.2, 0.5))

    text = f"Density [kg/m3]\nT [K],{headers}\n280,{row(280)}\n300,{row(300)}\n320,{row(320)}\n"
    (score,) = wb.compare(file(text), fluids="ethylene glycol,water").comparisons
    assert score.statistics.n == 6
    assert score.statistics.max_percent < 1e-6


@pytest.mark.parametrize(
    ("fluids", "text", "refusal"),
    [
        ("ethanol,water,methanol", "T/K,x1,x2,density [kg/m3]\n298,0.5,0.2,820\n", "only those of a liquid of two"),
        ("sodium chloride,water", "T/K,m/(mol/kg),density [kg/m3]\n298,0.5,1017\n298,1,1036\n", "by molality"),
        (PAIR, "T/K,P/MPa,x1,density [kg/m3]\n" + "298,0.1,0.5,858\n298,10,0.5,864\n" * 2, "several pressures"),
        (PAIR, "T/K,φ1,density [kg/m3]\n298,0.5,925\n298,0.6,905\n", "by volume"),
        (PAIR, "T/K,x1,Δη [mPa s]\n298,0.5,1\n298,0.6,0.7\n298,0.7,0.5\n", "give the property itself"),
    ],
)
def test_what_cannot_be_fitted_is_refused(file, fluids, text, refusal):
    with refused(refusal):
        wb.fit(file(text), fluids=fluids)


def test_viscosities_beside_a_pressure_are_no_equilibrium():
    T, x1, header, values = viscosities("grunberg-nissan")
    fit = wb.fit(pd.DataFrame({"T [K]": T, "P [kPa]": 101.3, "x1": x1, header: values}), fluids=PAIR)
    assert fit.property == "viscosity"


def test_bubble_pressures_at_repeated_compositions_stay_an_equilibrium():
    rows = generated(temperatures=(250, 260, 270, 280), n=3).drop(columns="y1")
    rows["density [kg/m3]"] = 1300.0
    assert k12(wb.fit(rows, fluids="R13,R12")).value == pytest.approx(0.03)
    (score,) = wb.compare(rows, "coolprop", fluids="R13,R12", property="density").comparisons
    assert score.property == "density"


def test_a_pure_liquid_at_another_pressure_is_no_end():
    compressed = pd.DataFrame({"T [K]": 298.15, "P [MPa]": [10, 20], "x1": 1, "density [kg/m3]": [794, 801]})
    rows = pd.concat([densities().assign(**{"P [MPa]": 0.1}), compressed])
    assert coefficients(wb.fit(rows, fluids=PAIR, degree=2)) == pytest.approx(A, rel=1e-6)


def test_the_ends_of_several_sources_count_by_their_weights():
    good, bad = densities().assign(source="good"), densities((298.2,)).assign(source="biased")
    bad["density [kg/m3]"] *= 1.003
    fit = wb.fit(pd.concat([good, bad]), fluids=PAIR, degree=2, weights={"biased": 0.001})
    assert coefficients(fit) == pytest.approx(A, abs=2e-9)
    assert "pure-liquid" in codes(fit)


def test_a_misprint_in_a_pure_liquid_and_a_wrong_fluid_are_named():
    rows = densities((293.15, 298.15, 303.15))
    assert "implausible" not in codes(wb.fit(rows, fluids=PAIR, degree=2))
    assert "implausible" in codes(wb.fit(rows, fluids=["toluene", "water"], degree=2))
    rows.loc[21, "density [kg/m3]"] -= 10
    assert any("smoothly" in notice.message for notice in wb.fit(rows, fluids=PAIR, degree=2).warnings)


def test_negated_excess_volumes_keep_their_sign():
    rows = pd.DataFrame({"x1": X1[1:-1], "-VE [cm3/mol]": -1e6 * excess_volume(X1[1:-1])})
    fit = wb.fit(rows, fluids=PAIR, T=298.15, degree=1)
    assert fit.restated.parameters["A0"].value < -4
    assert wb.plot(fit).axes[0].get_ylim()[0] < -1


def test_an_isotherm_interpolates_the_pure_liquids_that_it_lacks(run, file):
    rows = densities((293.15, 298.15, 303.15))
    path = file(rows.drop(index=[11, 21]).to_csv(index=False), "a.csv")
    assert run("fit", path, "--fluids", "ethanol,water", "--per-isotherm", "--degree", 2, "--no-report").status == 0
    (middle,) = Path("fits").glob("a-298*")
    assert coefficients(wb.read_result(middle)) == pytest.approx(A, abs=5e-9)


def test_gases_are_no_liquid(file):
    with refused("both fluids are gases"):
        wb.fit(file("T [K],x1,viscosity [uPa s]\n300,0.2,16\n300,0.5,14\n300,0.8,12\n"), fluids="methane,nitrogen")


def test_an_excess_is_printed_in_its_propertys_unit_and_is_zero_when_pure(tmp_path):
    wb.write_report(wb.fit("shukla-2008", property="viscosity", degree=1), tmp_path)
    excess = pd.read_csv(tmp_path / "derived.csv")["viscosity_excess [mPa s]"]
    assert excess[0] == 0
    assert excess[1] == pytest.approx(0.8312 - 0.2808 * 0.591 - 0.7192 * 0.8432)
