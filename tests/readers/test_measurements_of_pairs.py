"""Tables of two liquids, azeotropes, critical points and γ. The numbers are made up: they are for reading."""

import pytest
from support import codes, refused

import workbench as wb

PAIR = "methanol,cyclohexane"
TIE_LINES = "280,0.06,0.89\n290,0.09,0.86\n300,0.13,0.82\n"
STATES = "T [K],P [kPa],x1\n300,32,0.55\n315,62,0.58\n327,101,0.60\n"


def load(file, text, fluids=PAIR, **options):
    return wb.load(file(text), fluids, **options)


def measurements(data):
    return data.rows["measurement"].tolist()


@pytest.mark.parametrize(
    "headers",
    [
        "x1_alpha,x1_beta",
        "x1_beta,x1_alpha",
        "x₁′,x₁″",
        "x1',x1''",
        "x_1^I,x_1^II",
        "x1 (I),x1 (II)",
        "x₁ᵅ,x₁ᵝ",
        "x′(methanol),x″(methanol)",
        "x1 (upper phase),x1 (lower phase)",
        "x1 cyclohexane-rich phase,x1 methanol-rich phase",
    ],
)
def test_two_liquids_are_known_by_their_marks_and_sorted_by_their_values(file, headers):
    rows = load(file, f"T [K],{headers}\n{TIE_LINES}").rows
    assert rows["x1_alpha"].tolist() == [0.06, 0.09, 0.13]
    assert rows["x1_beta"].tolist() == [0.89, 0.86, 0.82]
    assert set(rows["measurement"]) == {"lle"}


def test_each_liquid_may_be_given_by_its_solute_by_mass_and_with_an_uncertainty(file):
    (row,) = load(file, "T [K],100 w1′,w2″ [%],u(w2″) [wt%]\n290,10,20,0.5\n").rows.to_dict("records")
    assert row["x1_alpha"] == pytest.approx(10 / 32.042 / (10 / 32.042 + 90 / 84.16), rel=1e-4)
    assert row["x1_beta"] == pytest.approx(80 / 32.042 / (80 / 32.042 + 20 / 84.16), rel=1e-4)
    assert 0 < row["u(x1_beta)"] < 0.005


@pytest.mark.parametrize("fluid", ["CF3I", "α-pinene", "alpha-pinene"])
def test_a_fluids_own_name_is_no_mark(file, fluid):
    assert set(measurements(load(file, STATES.replace("x1", f"x({fluid})"), [fluid, "R32"]))) == {"vle"}


@pytest.mark.parametrize(
    "rows",
    ["320,50,0.02,0.3\n320,60,0.05,0.45\n320,70,0.1,0.55\n", "345,101,0.01,0.3\n341,101,0.02,0.4\n335,101,0.05,0.5\n"],
)
def test_primes_that_may_be_a_liquid_and_a_vapour_are_asked_about(file, rows):
    text = f"T [K],P [kPa],x′,x″\n{rows}"
    with refused("may be one of two liquids.*# measurement: lle.*--column"):
        load(file, text)
    assert set(measurements(load(file, text, columns={"x′": "x1", "x″": "y1"}))) == {"vle"}
    assert set(measurements(load(file, f"# measurement: lle\n{text}"))) == {"lle"}


def test_a_solubility_of_zero_is_left_out(file):
    data = load(file, f"T [K],x1_alpha,x1_beta\n270,0.000,0.9\n{TIE_LINES}")
    assert data.rows["x1_alpha"].isna().tolist() == [True, False, False, False]
    assert "incomplete-rows" in codes(data)


def test_the_liquids_of_three_fluids_are_refused(file):
    with refused("only for two fluids"):
        load(file, "T [K],x1′,x2′,x1″,x2″\n290,0.1,0.2,0.7,0.1\n")


def test_cloud_points_must_be_named(file):
    rows = "T [K],x1\n300,0.13\n315,0.3\n319,0.5\n300,0.82\n"
    with refused("cloud points.*# measurement: lle"):
        load(file, rows)
    for name in ("# measurement: LLE", "# measurement: cloud points", "Table 2. Cloud points of the mixture"):
        assert set(measurements(load(file, f"{name}\n{rows}"))) == {"lle"}


@pytest.mark.parametrize(
    ("above", "measurement"),
    [
        ("", "vle"),
        ("# measurement: azeotrope", "azeotrope"),
        ("# measurement: static cell", "vle"),
        ("Table 3. Azeotropic data", "azeotrope"),
        ("# title: Azeotropes of methanol + cyclohexane", "azeotrope"),
        ("Bubble points near the azeotrope", "vle"),
        ("An azeotropic mixture", "vle"),
        ("Critical points", "critical"),
        ("# measurement: critical", "critical"),
    ],
)
def test_azeotropes_and_critical_points_must_be_named(file, above, measurement):
    assert set(measurements(load(file, f"{above}\n{STATES}"))) == {measurement}


def test_a_curve_through_an_azeotrope_stays_one(file):
    text = "The azeotrope of methanol and benzene\nT [K],P [kPa],x1\n300,20,0.1\n300,27,0.5\n300,22,0.9\n"
    assert set(measurements(load(file, text))) == {"vle"}


def test_a_column_names_each_rows_measurement_unless_it_only_counts_them(file):
    text = "T [K],P [kPa],x1,measurement\n300,20,0.1,vle\n300,32,0.55,azeotrope\n500,6000,0.5,{}\n"
    assert measurements(load(file, text.format("critical"))) == ["vle", "azeotrope", "critical"]
    with refused('line 4: "crtical" is no measurement'):
        load(file, text.format("crtical"))
    assert set(measurements(load(file, "T [K],P [kPa],x1,measurement\n300,20,0.1,1\n300,32,0.55,2\n"))) == {"vle"}


def test_a_mistyped_measurement_is_pointed_out(file):
    assert "aseotrope" in load(file, f"# measurement: aseotrope\n{STATES}").warnings[0].message


def test_a_mistaken_unit_of_an_azeotropes_pressure_is_refused(file):
    with refused("no azeotropes at that T and P"):
        wb.fit(load(file, "# measurement: azeotrope\n" + STATES.replace("kPa", "MPa")))


@pytest.mark.parametrize(
    "text",
    [
        "T [K],P [kPa],x1,y1,γ1,γ2\n300,20,0.1,0.4,4.1,1.02\n300,27,0.5,0.55,—,1.5\n",
        "T [K],P [kPa],x1,γ1\n300,20,0.1,4.1\n300,27,0.5,1.5\n300,22,0.9,1.01\n",
        "P = 1 atm\nT [K],x1,γ1\n340,0.1,4.1\n331,0.5,1.5\n334,0.9,1.01\n",
    ],
)
def test_beside_an_equilibrium_gamma_is_not_fitted(file, text):
    rows = load(file, text).rows
    assert set(rows["measurement"]) == {"vle"}
    assert "gamma1" not in rows


def test_gamma_of_the_wrong_fluid_and_its_logarithm_are_refused(file):
    with refused("pure fluid is 1"):
        load(file, "T [K],x1,gamma2\n300,0,4.1\n")
    with refused("ln γ"):
        load(file, "T [K],x1,gamma1\n300,0,-0.4\n")


def test_tables_in_the_other_order_exchange_their_liquids_and_gammas(file):
    first = file(f"# fluids: {PAIR}\n{STATES}", "a.csv")
    liquids = file("# fluids: cyclohexane, methanol\nT [K],x1_alpha\n290,0.125\n", "b.csv")
    gamma = file("# fluids: cyclohexane, methanol\nT [K],γ∞\n290,20\n", "c.csv")
    rows = wb.load([first, liquids, gamma]).rows
    assert (rows["x1_beta"][3], rows["x1"][4], rows["gamma2"][4]) == (0.875, 1, 20)


def test_a_sheet_in_the_layout_of_jauberts_workbook_gives_every_measurement(file):
    sections = {
        "Isobaric phase equilibrium data": "P / bar = ;0.2\nT / K;x₁;y₁\n300;0.1;0.5",
        "Three-phase line": "T / K;P / bar;x₁ᵅ;x₁ᵝ;y₁\n300;0.32;0.13;0.82;0.55",
        "Azeotropic point": "T / K;P / bar;x₁\n327;1.01;0.6",
        "Enthalpy of mixing": "T / K = ;323\nP / bar = ;UNKNOWN (1.0132)\nhᴹ / J.mol⁻¹;x₁\n700;0.3",
        "Heat capacity of mixing": "T / K = ;323\nP / bar = ;1.5\ncₚᴹ / J.mol⁻¹.K⁻¹;x₁\n12;0.3",
        "Critical point": "T / K;P / bar;x₁\n505;60;0.5",
    }
    rule, citation = "-" * 44, "Roe, R. - Doe, J., A made-up paper, J. Chem. Eng. Data 47 (2002) 849-854."
    rows = load(
        file, "\n".join(f"{rule}\n{title}\n{rule}\n{citation}\n{table}\n" for title, table in sections.items())
    ).rows
    assert rows["measurement"].tolist() == ["vle", "vlle", "azeotrope", "excess_enthalpy", "excess_cp", "critical"]
    assert rows["P"].fillna(0).tolist() == pytest.approx([2e4, 3.2e4, 1.01e5, 0, 1.5e5, 6e6])


def test_tables_that_name_their_fluids_in_other_ways_go_together(file):
    by_number = file("# fluids: 110-82-7, 67-56-1\nT [K],x1_alpha\n290,0.125\n")
    assert wb.load(["atik-2008", by_number]).rows["x1_beta"].iloc[-1] == 0.875


@pytest.mark.parametrize(
    ("main", "fluids", "measurement"),
    [
        ("T [K],P [kPa],x1,y1\n300,20,0.1,0.4\n", PAIR, "vle"),
        ("T [K],P [kPa],x1,x2\n300,20,0.1,0.4\n", f"{PAIR},hexane", "multicomponent_vle"),
        ("T [K],P [kPa]\n300,18.7\n310,30.8\n", "methanol", "properties"),
    ],
)
def test_critical_points_that_cannot_be_used_do_not_cost_a_file_its_other_table(file, main, fluids, measurement):
    beside = "T [K],x1\n500,0.5\n" if measurement == "vle" else "T [K],P [bar],x1\n500,50,0.5\n"
    data = load(file, f"{main}\nCritical points\n{beside}", fluids)
    assert len(set(measurements(data))) == 1
    assert measurements(data)[0] != "critical"
    assert "skipped" in codes(data)


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("x1 (1-butanol-rich phase)", "x1_beta"),
        ("x1 (butanol-rich phase)", "x1_beta"),
        ("x1 (organic phase)", "x1_beta"),
        ("x1 (water-rich phase)", "x1_alpha"),
        ("x1 (aqueous phase)", "x1_alpha"),
    ],
)
def test_a_lone_liquid_is_on_the_branch_that_its_words_name(file, header, column):
    data = load(file, f"T/K,{header}\n298,0.48\n323,0.45\n343,0.41\n", "1-butanol,water")
    assert data.rows[column].tolist() == [0.48, 0.45, 0.41]


@pytest.mark.parametrize("headers", ["x (water-rich phase),x (hexane-rich phase)", "x1 (hexane-rich),x1 (water-rich)"])
def test_mutual_solubilities_are_not_taken_for_a_tie_line(file, headers):
    text = f"T [K],{headers}\n298,2e-6,5e-4\n313,3e-6,1e-3\n"
    with refused("do not look like one fluid's fractions"):
        load(file, text, "hexane,water")
    first, second = headers.split(",")
    data = load(file, text, "hexane,water", columns={first: "x1_alpha", second: "x2_beta"})
    assert data.rows["x1_beta"].tolist() == pytest.approx([0.9995, 0.999])


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        ("# title: Limiting activity coefficients of water in ethanol\nT [K],γ∞\n298,2.6\n", "gamma2", 2.6),
        ("# title: Limiting activity coefficients of ethanol in water\nT [K],γ∞\n298,2.6\n", "gamma1", 2.6),
        ("T [K],γ∞ (water)\n298,2.6\n", "gamma2", 2.6),
        ("T [K],γ∞ (water),γ∞ (ethanol)\n298,2.6,3.9\n", "gamma1", 3.9),
        ("T [K],x_water,gamma_water\n298,0.1,2.2\n", "gamma2", 2.2),
        ("# title: Solubility of water in ethanol\n# measurement: lle\nT [K],x\n298,0.2\n", "x1", 0.8),
        ("# title: Solubility of water in ethanol\n# measurement: lle\nT [K],x1\n298,0.2\n", "x1", 0.2),
    ],
)
def test_a_column_is_of_the_fluid_that_its_header_or_title_names(file, text, column, value):
    assert load(file, text, "ethanol,water").rows[column].dropna().tolist() == [value]
