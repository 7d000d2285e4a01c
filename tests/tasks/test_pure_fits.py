import numpy as np
import pandas as pd
import pytest
from chemicals import dippr, lennard_jones, vapor_pressure
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, codes

import workbench as wb

R125 = ["tsvetkov-1995", "boyes-1995"]
T = np.linspace(220, 360, 15)
HOT = np.linspace(200, 1500, 27)
PROPANE = wb.Fluid.named("propane")


def values(fit):
    return [parameter.value for parameter in fit.parameters.values()]


def B_at(fit, T):
    return wb.table(fit, T=T).iloc[0, 1]


def lennard_jones_viscosity(T, sigma, depth):
    collision = lennard_jones.collision_integral_Neufeld_Janzen_Aziz(T / depth, 2, 2)
    return 2.6696e-6 * np.sqrt(1000 * PROPANE.M * T) / sigma**2 / collision


# model, quantity, temperatures, an independent function, its parameters, and units with their size in SI
FORMS = [
    ("antoine", "P", T, vapor_pressure.Antoine, [8.93, 803.0, -26.1], {"Pa": 1, "mmHg": 133.322387415, "bar": 1e5}),
    (
        "wagner",
        "P",
        T,
        lambda t, *p: vapor_pressure.Wagner(t, PROPANE.Tc, PROPANE.Pc, *p),
        [-6.76, 1.55, -1.59, -2.02],
        {"kPa": 1e3},
    ),
    ("dippr107", "cp0", HOT, dippr.EQ107, [51.9, 192.4, 1626.5, 116.8, 723.6], {"J/(mol K)": 1, "cal/(mol K)": 4.184}),
    ("dippr102", "viscosity", HOT, dippr.EQ102, [4.9e-7, 0.62, 160.0, 4000.0], {"Pa s": 1, "cP": 1e-3, "µP": 1e-7}),
    ("dippr102", "conductivity", HOT, dippr.EQ102, [2e-3, 0.7, 900.0, 3e5], {"mW/(m K)": 1e-3}),
    (
        "sutherland",
        "viscosity",
        HOT,
        lambda t, A, S: A * t**1.5 / (t + S),
        [9e-7, 280.0],
        {"uPa s": 1e-6, "mPa s": 1e-3},
    ),
    ("dippr102", "conductivity", HOT, dippr.EQ102, [12.248, -0.5611, -1067, 2715200], {"W/(m K)": 1}),
    ("polynomial", "cp0", HOT, dippr.EQ100, [-4.2, 0.306, -1.59e-4, 3.2e-8], {"kJ/(kmol K)": 1}),
]


@pytest.mark.parametrize(
    ("model", "quantity", "T", "function", "parameters", "units"), FORMS, ids=[form[0] for form in FORMS]
)
def test_every_form_recovers_known_parameters_in_any_unit(model, quantity, T, function, parameters, units):
    data = np.array([function(t, *parameters) for t in T])
    for unit, size in units.items():
        rows = pd.DataFrame({"t [°C]": T - 273.15, f"{quantity} [{unit}]": data / size})
        assert values(wb.fit(rows, model, fluids="propane")) == pytest.approx(parameters, rel=1e-6)


def test_chapman_enskog_recovers_the_potential_behind_chemicals_collision_integral():
    rows = pd.DataFrame({"T [K]": HOT, "viscosity [Pa s]": [lennard_jones_viscosity(t, 5.1, 237.0) for t in HOT]})
    # chemicals keeps a small sine term of the integral that the usual short form drops.
    assert values(wb.fit(rows, "chapman-enskog", fluids="propane")) == pytest.approx([5.1, 237.0], rel=0.01)


@pytest.mark.parametrize(("unit", "factor"), [("cm3/mol", 1), ("m3/kmol", 1e-3), ("cm3/g", 1), ("m3/kg", 1e-3)])
def test_virial_coefficients_come_in_cubic_centimetres_on_the_datas_basis(unit, factor):
    rows = pd.DataFrame({"T [K]": HOT, f"B [{unit}]": factor * (40 - 120 / (HOT / 100) - 500 / (HOT / 100) ** 2)})
    fit = wb.fit(rows, degree=2)
    assert values(fit) == pytest.approx([40, -120, -500])
    assert fit.parameters["b0"].unit == ("cm3/mol" if "mol" in unit else "cm3/g")
    assert fit.derived["T_Boyle"].value == pytest.approx(100 * max(np.roots([40, -120, -500])))


def test_a_polynomial_takes_negative_powers():
    rows = pd.DataFrame({"T [K]": HOT, "cp [J/(kg K)]": 900 + 0.3 * HOT - 2e6 / HOT**2})
    fit = wb.fit(rows, powers=[0, 1, -2])
    assert dict(zip(fit.parameters, values(fit), strict=True)) == pytest.approx({"c0": 900, "c1": 0.3, "cm2": -2e6})


@pytest.mark.parametrize(
    ("formula", "function", "parameters"),
    [
        ("a*T**b/(1 + c/T)", lambda T, a, b, c: a * T**b / (1 + c / T), [0.9, 0.56, 80]),
        ("r + a*(1 - T/Tc)**n", lambda T, r, a, Tc, n: r + a * (1 - T / Tc) ** n, [512, 1200, 1520, 0.4]),
        ("a*exp(b/T)", lambda T, a, b: a * np.exp(b / T), [2e-3, 1800]),
        ("exp(A - B/(T + C))", lambda T, A, B, C: np.exp(A - B / (T + C)), [9.1, 2100, -30]),
        ("e + gamma*sqrt(T)", lambda T, e, gamma: e + gamma * np.sqrt(T), [-3, 1.2]),
    ],
)
def test_a_formula_is_fitted_in_the_files_units_with_no_start(formula, function, parameters):
    rows = pd.DataFrame({"T [°R]": HOT, "viscosity [µP]": function(HOT, *parameters)})
    assert values(wb.fit(rows, formula=formula)) == pytest.approx(parameters, rel=1e-6)


@pytest.mark.parametrize(
    "formula",
    [
        "open('x', 'w')",
        "__import__('os')",
        "T.real*a",
        "a*[T][0]",
        "(lambda: a)()*T",
        "a if T else b",
        "'a'*T",
        "a*T;1",
        "-" * 400 + "T",
    ],
)
def test_a_formula_that_is_not_arithmetic_is_refused(formula):
    with pytest.raises(wb.InputError, match="formula"):
        wb.fit("methane-virial", formula=formula)


def test_a_formula_that_overflows_ends_at_once():
    with pytest.raises(wb.FitError):
        wb.fit("methane-virial", formula="a*T + 9**9**9**9")


def test_methane_as_recomputed_independently():
    fit = wb.fit("methane-virial")
    assert values(fit) == pytest.approx([42.1865, -143.4606, -427.572, 388.777, -268.635], rel=2e-6)
    assert fit.statistics.sum_of_squares == pytest.approx(15.18, abs=5e-3)
    assert fit.derived["T_Boyle"].value == pytest.approx(508.56, abs=5e-3)
    assert {name: scores["B"].n for name, scores in fit.statistics.by_source.items()}["Roe 1972"] == 10


@pytest.mark.parametrize(("boyle", "miss"), [(None, -4.63), (509, -0.37)])
def test_methane_up_to_300_k_misses_the_hottest_row_as_recomputed(boyle, miss):
    fit = wb.fit("methane-virial", T_max=300, boyle=boyle)
    assert (fit.statistics.n, fit.statistics.left_out["B"].n) == (44, 17)
    assert B_at(fit, 623.15) - 9.66 == pytest.approx(miss, abs=5e-3)


def test_table_2_refitted_with_the_exact_constraint():
    fit = wb.fit("mitropov-kletskii-table-2", boyle=764)
    assert values(fit) == pytest.approx([-0.13639, 12.9170, -119.583, 256.829, -277.759], rel=2e-5)
    assert fit.statistics.deviations["B"].max_percent < 0.04
    assert B_at(fit, 764) == pytest.approx(0, abs=1e-13)


def test_the_boyle_point_as_a_row_is_ordinary_least_squares():
    fit = wb.fit("mitropov-kletskii-table-2", boyle=764, boyle_as_point=True)
    rows = wb.load("mitropov-kletskii-table-2").rows
    assert values(fit) == pytest.approx(np.polyfit(100 / np.r_[rows["T"], 764], np.r_[1000 * rows["B"], 0], 4)[::-1])


@pytest.mark.parametrize(("degree", "B", "digit"), [(2, -7.52, 5e-3), (3, -7.95, 5e-3), (4, 10.7, 0.05)])
def test_five_points_of_r125_extrapolate_as_recomputed(degree, B, digit):
    assert B_at(wb.fit(R125, degree=degree, boyle=764), 200) == pytest.approx(B, abs=digit)


@pytest.mark.parametrize("boyle", [None, 764])
def test_five_points_do_not_determine_degree_4_and_the_default_is_one_that_they_do(boyle):
    assert codes(wb.fit(R125, degree=4, boyle=boyle))[0] == "not-determined"
    assert "not-determined" not in codes(wb.fit(R125, boyle=boyle))


def test_parameters_that_cannot_be_told_apart_have_no_errors():
    fit = wb.fit("crc-viscosity", fluids="CO", formula="a*b*sqrt(T)")
    assert codes(fit)[0] == "not-determined"
    assert fit.parameters["a"].stderr is None


@pytest.mark.parametrize("start", [{}, {"b0": 30}])
def test_a_parameter_on_its_bound_is_as_if_fixed_there(start):
    bounded, fixed = (
        wb.fit("methane-virial", bounds={"b0": (None, 30)}, start=start),
        wb.fit("methane-virial", fix={"b0": 30}),
    )
    assert values(bounded) == pytest.approx(values(fixed), rel=1e-4)
    assert "on-bound" in codes(bounded)
    assert bounded.parameters["b0"].stderr is None


def test_a_start_on_a_bound_is_left():
    fit = wb.fit("methane-virial", bounds={"b0": (0, 100)}, start={"b0": 0})
    assert fit.parameters["b0"].value == pytest.approx(42.1865, rel=1e-4)


@given(st.floats(150, 900))
def test_the_slope_of_b_agrees_with_a_numerical_one(T):
    fit = wb.read_result(ROOT / "tests" / "saved" / "virial.json")
    table = wb.table(fit, T=[T - 0.01, T, T + 0.01])
    assert table["dB/dT [cm3/mol/K]"][1] == pytest.approx((table.iloc[2, 1] - table.iloc[0, 1]) / 0.02, rel=1e-5)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("crc-viscosity", {}, "several fluids"),
        ("coolprop-gases", {"fluids": "H2"}, "several properties"),
        ("methane-virial", {"model": "antoine"}, "cannot be fitted to B"),
        ("methane-virial", {"fix": {"b9": 1}}, "no such parameter"),
        ("methane-virial", {"objective": "x"}, "is for binary"),
        ("methane-virial", {"bounds": {"b0": (3, 1)}}, "LOW below HIGH"),
        ("methane-virial", {"T_min": 900}, "too few rows"),
        ("methane-virial", {"uncertainity": "profile"}, "Did you mean uncertainty"),
        ("tsvetkov-1995", {"degree": 4}, "too few rows"),
        ("proust-1979", {"degree": 2}, "degree.*needs.*redlich-kister"),
        ("proust-1979", {"exclude": [99]}, "names no row"),
    ],
)
def test_options_that_do_not_suit_the_data_are_refused(data, options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.fit(data, **options)


def test_the_trial_files_fit_with_no_start(trial):
    fits = [wb.fit(path) for path in (trial / "virial").glob("*.csv")]
    assert len(fits) == 6
    assert all(fit.statistics.deviations["B"].aad < 1e-6 for fit in fits)
    for model in ("sutherland", "dippr102", "chapman-enskog"):
        assert wb.fit(trial / "gas" / "mu_CO_Vogel2012.csv", model).statistics.deviations["viscosity"].max_percent < 0.5


def test_the_wrong_sign_of_michels_is_flagged_first(trial):
    fit = wb.fit(trial / "virial" / "B_H2_Michels1959.csv")
    assert fit.points.set_index("line").loc[fit.suspects[0].line, "T"] == 113.15


@pytest.mark.parametrize("size", [0.02, 3.0, 150.0, 4000.0])
def test_a_parameter_whose_sign_makes_no_difference_is_positive(size):
    rows = pd.DataFrame({"T [K]": HOT, "cp [J/(mol K)]": 30 + size**2 / HOT})
    assert values(wb.fit(rows, formula="a + b**2/T")) == pytest.approx([30, size], rel=1e-6)
