"""Text above, among and below the rows is applied, or asked about. The tables are model-written."""

import pytest
from support import codes

import workbench as wb

NITROGEN = "T/K,η/μPa·s\n300,20.1\n350,21.9\n"
ALCOHOL = "T/K,x1,y1\n368.2,0.02,0.18\n359.6,0.10,0.44\n"
NOTEBOOK = "| Run | Bath (°C) | Reading (kPa) |\n|---|---|---|\n| 1 | 40 | 7.38 |\n| 2 | 50 | 12.35 |\n"


def question(path, fluids, **options):
    with pytest.raises(wb.InputError) as raised:
        wb.load(path, fluids, **options)
    return raised.value.message


def as_markdown(text):
    header, *rows = [f"| {' | '.join(line.split(','))} |" for line in text.splitlines()]
    return "\n".join([header, "|---|---|", *rows])


def as_latex(text):
    rows = [line.replace(",", " & ") + r" \\" for line in text.splitlines()]
    return "\n".join([r"\begin{tabular}{ll}", *rows, r"\end{tabular}"])


@pytest.mark.parametrize("written", [str, as_markdown, as_latex])
def test_a_subheading_gives_the_rows_below_it_their_phase(file, written):
    text = "T (K),ρ (kg/m3)\nSaturated liquid,\n300,996.5\n350,973.7\nSaturated vapour,\n300,0.0256\n350,0.26\n"
    rows = wb.load(file(written(text)), "water").rows
    assert list(rows["phase"]) == 2 * ["saturated liquid"] + 2 * ["saturated vapour"]
    assert list(rows["density"]) == [996.5, 973.7, 0.0256, 0.26]


def test_rows_under_dew_points_are_dew_points_also_where_only_their_lines_are_read(file):
    path = file("T/K,P/MPa,x1\nBubble points\n200,2.6,0.5\n220,3.9,0.5\nDew points\n220,1.05,0.4\n240,2.2,0.4\n")
    rows = wb.load(path, "methane,ethane").rows
    assert rows[["x1", "y1"]].fillna(-1).to_numpy().tolist() == 2 * [[0.5, -1]] + 2 * [[-1, 0.4]]
    assert list(wb.load(path, "methane,ethane", lines=(6, 7)).rows["y1"]) == [0.4, 0.4]


@pytest.mark.parametrize(
    ("first", "second"),
    [("This work", "NRTL"), ("without salt", "with 10 % CaCl2"), ("w(NaCl) = 0", "w(NaCl) = 0.10"), ("zork", "blip")],
)
def test_subheadings_that_are_not_understood_label_the_rows(file, first, second):
    text = f"T/K,P/kPa,x1\n{first}\n368.2,101.3,0.02\n359.6,101.3,0.1\n{second}\n366,101.3,0.02\n357,101.3,0.1\n"
    assert f'line 5: "{second}" among the rows' in question(file(text), "ethanol,water")
    numbered = text.replace(second, "Run 2").replace(first, "Run 1")
    assert len(wb.load(file(numbered), "ethanol,water").rows) == 4


def test_a_state_under_one_title_ends_at_the_next(file):
    def two_tables(first, second):
        return file(f"{first}\n{ALCOHOL}\n{second}\n{ALCOHOL}")

    for second in ("Table 2. Ethanol + water, in another still", "The same under vacuum"):
        path = two_tables("Table 1. Ethanol + water at 101.3 kPa", second)
        assert "has no pressure" in question(path, "ethanol,water", lines=(8, 9))
    path = two_tables("Table 1. Boiling points at 101.3 kPa", "Table 2. Boiling points of the same pair at 50 kPa")
    assert list(wb.load(path, "ethanol,water").rows["P"]) == pytest.approx([101300, 101300, 50000, 50000])
    for titles in (("P = 101.3 kPa\nTable 1. Monday", "Table 2. Tuesday"), ("Table 1. At 101.3 kPa", "Table 1, cont.")):
        assert list(wb.load(two_tables(*titles), "ethanol,water").rows["P"]) == pytest.approx(4 * [101300])


def test_a_title_below_its_table_does_not_give_the_next_its_state(file):
    text = f"{ALCOHOL}Table 1: VLE at 101.3 kPa\n\n{ALCOHOL}Table 2: VLE at 50 kPa\n"
    assert "has no pressure" in question(file(text), "ethanol,water")


@pytest.mark.parametrize(
    "line",
    [
        "Critical temperature: 304.13 K",
        "Boiling point of nitrogen: 77 K",
        "Room temperature: 22 °C",
        "Calibrated at 25 °C",
    ],
)
def test_a_temperature_of_something_else_is_not_that_of_the_rows(file, line):
    assert "has no temperature" in question(file(f"{line}\nP/MPa,η/μPa·s\n1,18.0\n5,18.9\n"), "nitrogen")


@pytest.mark.parametrize(
    "line", ["Critical pressure: 3.4 MPa", "Critical pressure,3.4,MPa", "Vapor pressure of N2: 1 MPa"]
)
def test_a_pressure_of_something_else_is_not_that_of_the_rows(file, line):
    data = wb.load(file(f"{line}\n{NITROGEN}"), "nitrogen")
    assert set(data.rows["P"]) == {101325}
    assert "pressure-assumed" in codes(data)


@pytest.mark.parametrize("written", [str, lambda text: text.replace(",", "\t"), as_latex])
def test_a_name_a_value_and_a_unit_in_three_cells_state_a_constant(file, written):
    rows = wb.load(file(written(f"Pressure,101.325,kPa\n{ALCOHOL}")), "ethanol,water").rows
    assert set(rows["P"]) == {101325}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (f"{NITROGEN}P = 5 MPa\n", None),
        (f"{NITROGEN}\nAll values were measured at a pressure of 5 MPa.\n", None),
        (NITROGEN.replace("η/μPa·s", "Viscosity at 5 MPa (uPa s)"), {"2": "viscosity [uPa s]"}),
    ],
)
def test_one_atmosphere_is_not_assumed_where_a_note_or_header_gives_another_pressure(file, text, columns):
    assert '--P "5 MPa"' in question(file(text), "nitrogen", columns=columns)
    assert set(wb.load(file(text), "nitrogen", columns=columns, P="5 MPa").rows["P"]) == {5e6}
    assert set(wb.load(file(text.replace("5 MPa", "0.1 MPa")), "nitrogen", columns=columns).rows["P"]) == {101325}


def test_rows_under_a_composition_are_not_those_of_a_pure_fluid(file):
    table = "T/K,P/MPa,ρ/kg m-3\n300,1,10.9\n320,1,10.1\n"
    assert 'says "x1 = 0.30"' in question(file(f"x1 = 0.30 in ethane\n{table}"), "methane")
    assert len(wb.load(file(f"Purity: x = 0.9995\n{table}"), "methane").rows) == 2


def test_a_title_that_numbers_the_fluids_otherwise_gets_a_warning(file):
    path = file(f"Ethanol (1) + water (2) at 101.3 kPa\n{ALCOHOL}")
    assert "fluids-overridden" in codes(wb.load(path, "water,ethanol"))
    assert "fluids-overridden" not in codes(wb.load(path, "ethanol,water"))


def test_a_letter_that_may_be_a_fluids_initial_is_asked_about(file):
    path = file("T/K,P/kPa,xB\n378,101.3,0.13\n368,101.3,0.40\n")
    assert "may be the fraction of benzene" in question(path, "benzene,toluene")
    assert list(wb.load(path, "toluene,benzene").rows["x1"]) == pytest.approx([0.87, 0.6])


@pytest.mark.parametrize("header", ["Density at 100 bar (kg/m3)", "ρ (100 bar) [kg/m3]"])
def test_a_state_in_a_header_is_never_proposed_as_a_factor_or_a_unit(file, header):
    assert '--column "' not in question(file(f"T/K,{header}\n300,111.7\n350,93.4\n"), "nitrogen")


def test_of_two_columns_that_disagree_none_is_chosen_for_the_user(file):
    message = question(file("T (°C),ρ (kg/m3),T (°C),η (mPa s)\n20,998.2,25,0.890\n40,992.2,45,0.596\n"), "water")
    assert 'as "1=ignore" or as "3=ignore"' in message
    transposed = file("T/K,200,210\nP/bar,2,3\nP/kPa,5,6\nx1,0.2,0.3\n")
    assert 'as "P/bar=ignore" or as "P/kPa=ignore"' in question(transposed, "methane,ethane")
    assert list(wb.load(transposed, "methane,ethane", columns={"P/bar": "ignore"}).rows["P"]) == [5e3, 6e3]


@pytest.mark.parametrize("header", ["Quality", "Superheat (K)"])
def test_a_column_that_sets_the_state_is_asked_about(file, header):
    text = f"T (°C),P (bar),{header},h (kJ/kg)\n100,1.014,0.5,1547\n120,1.987,0.9,2486\n"
    assert "may set the state" in question(file(text), "water")


@pytest.mark.parametrize("header", ["Bulk modulus (GPa)", "Internal pressure (MPa)", "Flow time (s)", "v (m3/kg)"])
def test_a_property_that_is_known_by_name_is_no_pressure(file, header):
    rows = wb.load(file(f"T (°C),ρ (kg/m3),{header}\n20,998.2,2.18\n40,992.2,2.28\n"), "water").rows
    assert (list(rows["density"]), set(rows["P"])) == ([998.2, 992.2], {101325})


@pytest.mark.parametrize(
    "header",
    [
        "x1,T/K,y1_NRTL,y1_exp",
        "*x*₁,*T*/K,y1 (Wilson),*y*<sub>1</sub>",
        "LIQUID1 MOLEFRAC ETHANOL,TEMP (K),LIQUID1 GAMMA ETHANOL,VAPOR MOLEFRAC ETHANOL",
    ],
)
def test_calculated_columns_give_way_to_the_measured_ones(file, header):
    rows = wb.load(file(f"{header}\n0.02,368.2,0.19,0.18\n0.1,359.6,0.45,0.44\n"), "ethanol,water", P="1 atm").rows
    assert rows[["x1", "T", "y1"]].to_numpy().tolist() == [[0.02, 368.2, 0.18], [0.1, 359.6, 0.44]]


def test_a_latex_header_of_two_lines_is_one_cell(file):
    cell = r"\begin{tabular}[c]{@{}c@{}}%s\\ (%s)\end{tabular}"
    text = as_latex(f"{cell % ('Temperature', 'K')},{cell % ('Pressure', 'kPa')}\n300,3.54\n320,10.55")
    assert list(wb.load(file(text), "water").rows["vapour_pressure"]) == pytest.approx([3540, 10550])


def test_a_rectangle_between_spaces_keeps_a_row_whose_left_cells_are_empty(file):
    text = "300    3.54     400    245.8\n320    10.55    420    437.3\n                450    932.2\n"
    rows = wb.load(file(text), "water", lines=(1, 3), columns={"3": "T [K]", "4": "psat [kPa]"}).rows
    assert list(rows["T"]) == [400, 420, 450]


def test_markdown_columns_count_from_one_with_lines_and_as_released_without(file):
    path, meanings = file(NOTEBOOK), ["T [°C]", "psat [kPa]"]
    assert "To name them by these numbers, also give --lines 3:4" in question(path, "water")
    as_shown, as_released = dict(zip("23", meanings, strict=True)), dict(zip("34", meanings, strict=True))
    for options in ({"columns": as_shown, "lines": (3, 4)}, {"columns": as_released}):
        assert list(wb.load(path, "water", **options).rows["T"]) == [313.15, 323.15]
    assert "first column counts as number 2" in question(path, "water", columns=as_shown)
