"""Ordinary text files: what they lack must not cost the table, and what an error proposes must work."""

import re
import shlex
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FAULTS, codes, refused

import workbench as wb
from workbench.errors import WorkbenchError
from workbench.quantities import ATM, QUANTITIES, R
from workbench.readers import units
from workbench.readers.option_texts import meanings
from workbench.readers.units import parse_unit, vocabulary

OXYGEN_CP = [29.106, 29.385, 31.091, 32.981, 34.870, 36.544]
POUND, INCH, GRAVITY = 0.45359237, 0.0254, 9.80665


def said(data, code):
    return " ".join(notice.message for notice in data.warnings if notice.code == code)


def assert_columns(data, expected):
    for name, values in expected.items():
        np.testing.assert_allclose(data.rows[name], values, rtol=1e-9, err_msg=name)


def test_a_file_without_a_header_is_read_by_column_numbers():
    data = wb.load(FAULTS / "no-header.txt", columns={"1": "T [K]", "2": "cp0 [J/(mol K)]"})
    assert_columns(data, {"T": [100, 300, 500, 700, 1000, 1500], "cp0": OXYGEN_CP})
    assert '"column 3"' in said(data, "unused-columns")
    assert data.title == "no-header"


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "   "])
@pytest.mark.parametrize("title", ["", "Oxygen\n", "Oxygen data\n", "Heat capacity of our oxygen\n", "# a note\n"])
def test_column_numbers_work_under_any_separator_and_title(file, separator, title):
    path = file(title + "100 29.1 173.3\n300 29.4 205.3\n".replace(" ", separator))
    data = wb.load(path, columns={"1": "T [K]", "2": "cp0 [J/(mol K)]"})
    assert_columns(data, {"T": [100, 300], "cp0": [29.1, 29.4]})
    assert codes(data) == ["unused-columns"]


def test_a_row_at_zero_kelvin_is_left_out():
    data = wb.load(FAULTS / "zero-kelvin-row.txt", columns={"Cp": "cp0 [J/(mol K)]"})
    assert_columns(data, {"cp0": OXYGEN_CP})
    assert "line 3" in said(data, "incomplete-rows")


def test_a_pure_row_whose_pressure_is_rounded_to_zero_is_left_out(trial):
    data = wb.load(trial / "hard" / "kdb-3287.csv")
    assert data.rows["line"].tolist() == list(range(6, 27))
    assert "line 5" in said(data, "incomplete-rows")


@pytest.mark.parametrize("row", ["0,1,15", "-999,1,15", ",1,15", "250,,15", "250,-999,15", "250,1,0", "250,1,-15"])
def test_one_unusable_row_is_left_out_but_half_of_the_rows_are_an_error(file, row):
    top = f"T [K],P [bar],viscosity [uPa s]\n{row}\n300,1,18\n"
    data = wb.load(file(top + "350,2,20\n"))
    assert data.rows["line"].tolist() == [3, 4]
    assert codes(data) == ["incomplete-rows"]
    assert "line 2" in said(data, "incomplete-rows")
    with pytest.raises(wb.InputError, match="line 2"):
        wb.load(file(top))


def test_an_impossible_value_does_not_cost_the_rest_of_its_row(file):
    data = wb.load(file("T/K,P/bar,eta/uPa s,k/(mW/m K)\n300,1,18,0\n350,1,20,30\n400,1,22,33\n"))
    assert_columns(data, {"viscosity": [18e-6, 20e-6, 22e-6], "conductivity": [np.nan, 0.03, 0.033]})
    assert "line 2: conductivity" in said(data, "incomplete-rows")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T [K],P [bar]\n-10,2\n0,3\n10,4\n20,6\n30,8\n40,10\n", "line 2.*°C"),
        ("T [K],P [bar]\n240,-0.3\n260,0.8\n280,2.7\n300,6\n", "line 2.*gauge"),
        ("T [K],P [bar]\n240,0.7\n260,1.B\n280,3.7\n300,7\n", "line 3.*not a number"),
        ("T [K],P [bar]\n0,0.7\n,1.8\n280,0\n300,7\n310,9\n", "line"),
        ("T [K],P [bar],x1\n200,1,0.1\n200,2,2\n200,3,0.3\n200,4,0.4\n", "line 3.*Correct the value"),
        ("T [K],P [bar],x1 [mol%]\n200,1,150\n200,2,250\n", "Correct the value"),
        ("T [K],P [bar],x[0],x[1],x[2]\n200,1,0.1,0.9,0\n", "--fluids A,B,C"),
        ("T [K],P [bar],xA,xB,xC\n200,1,0.1,0.2,0.7\n", "--fluids A,B,C"),
        ("T [K],P [bar],x0,y1\n200,1,0.1,0.3\n", "from 0, and another column from 1"),
        ("T [K],P (gauge reading) (kPa)\n200,1\n", "not a unit"),
        ("T [K],eta (calc) (uPa s)\n200,1\n", "not a unit"),
        ("T [K],eta (Pa s) (x10^6)\n200,1\n", "not a unit"),
        ("T [K],P (psi) (kPa)\n200,1\n", "not a unit"),
        ("T/K,u(T),P/kPa,x1,y1\n200,0.1;0.5,0.2,0.4\n200,0.1,0.7,0.3,0.5\n", "line 2.*the row is short"),
        ("Tc,Pc\nK,MPa\n190,4.6\n", "no header"),
    ],
)
def test_typos_and_signs_of_another_meaning_are_still_refused(file, content, message):
    with refused(message):
        wb.load(file(content))


def test_ranges_of_uncertainty_are_dropped_and_the_rows_kept(trial):
    data = wb.load(trial / "hard" / "kdb-4338.csv")
    assert len(data.rows) == 7
    assert not any(name.startswith("u(") for name in data.rows)
    assert '"0-0.1%"' in said(data, "skipped")
    data = wb.load(trial / "hard" / "kdb-3807.csv")
    assert "u(P)" not in data.rows
    assert data.rows["u(T)"].tolist() == [0.02] * len(data.rows)
    assert '"0+-2"' in said(data, "skipped")


@pytest.mark.parametrize("cell", ["0-0.1%", "0+-2", "<0.5", "-0.5", "see text", "0.O5"])
def test_an_unusable_uncertainty_is_dropped_alone(file, cell):
    data = wb.load(file(f"T [K],P [kPa],u(P)\n300,10,{cell}\n320,30,0.2\n"))
    assert_columns(data, {"vapour_pressure": [1e4, 3e4], "u(vapour_pressure)": [np.nan, 200]})
    assert f'line 2, column u(P): the uncertainty "{cell}"' in said(data, "skipped")


@pytest.mark.parametrize(
    ("value", "uncertainty"),
    [("B [cm3/mol]", "u(B) [furlong]"), ("B [cm3/mol]", "u(B) [cm3/g]"), ("B [10^-6 m3/mol]", "10^3 u(B)")],
)
def test_an_uncertainty_without_a_clear_unit_is_dropped(file, value, uncertainty):
    data = wb.load(file(f"T [K],{value},{uncertainty}\n300,-42,3\n"))
    assert_columns(data, {"B": [-42e-6]})
    assert "u(B)" not in data.rows
    assert uncertainty in said(data, "skipped")


def test_the_flags_in_a_warning_bring_a_dropped_uncertainty_back(file):
    path = file("T [K],P [bar],x1,U(x1) [%]\n200,2,0.4,1\n")
    relative, absolute = proposed(said(wb.load(path), "skipped"))
    assert_columns(load_with(path, [relative]), {"u(x1)": [0.002]})
    assert_columns(load_with(path, [absolute]), {"u(x1)": [0.005]})


def test_fluids_counted_from_zero_are_a_binary():
    expected = {"x1": [0.1, 0.2, 0.35, 0.5, 0.7], "y1": [0.9717, 0.9833, 0.9875, 0.9878, 0.9838]}
    assert_columns(wb.load(FAULTS / "zero-based.csv"), expected)


def test_a_header_that_is_only_a_unit_names_its_quantity():
    data = wb.load(FAULTS / "unit-only-header.txt", P="1bar")
    assert_columns(data, {"T": [364.26, 359.19, 353.90, 348.32, 342.39]})
    assert '"K"' in said(data, "assumed")


def test_k_beside_a_stated_temperature_is_no_temperature(file):
    for title, options in (("T = 250 K\n", {}), ("", {"T": 250})):
        data = wb.load(file(f"{title}P [bar],x1,y1,K\n2,0.1,0.3,3\n"), **options)
        assert_columns(data, {"T": [250]})
        assert '"K"' in said(data, "unused-columns")


def test_a_remark_in_a_header_is_passed_over_with_a_warning():
    data = wb.load(FAULTS / "qualified-header.md", "H2")
    assert_columns(data, {"conductivity": [0.14765, 0.17924, 0.20969, 0.22956]})
    assert '"lab A"' in said(data, "assumed")


def test_a_heading_spans_the_bubble_and_dew_pressures_below_it():
    path = FAULTS / "unheaded-column.txt"
    assert wb.load(path).rows.loc[0, ["vapour_pressure", "dew_pressure"]].tolist() == pytest.approx([187100, 138700])
    dew = wb.load(path, columns={"2": "ignore", "3": "psat [MPa]"})
    assert dew.rows["vapour_pressure"][0] == pytest.approx(0.1387e6)


@pytest.mark.parametrize(
    ("content", "unused"),
    [
        ("T [K],psat [bar],\n300,1.5,1.2\n", "column 3"),
        ("T [K];;psat [bar]\n300;7;1,5\n", "column 2"),
        ("T [K]\tpsat [bar]\n300\t1.5\t\t7\n", "column 4"),
        ("T [K],300,310\npsat [bar],1.5,2\nS,7,8\n", "S"),
        (",T [K],P [bar]\n0,300,1.5\n1,310,2\n", None),
    ],
)
def test_no_numbers_vanish_but_a_count_of_the_rows(file, content, unused):
    data = wb.load(file(content), "R123")
    assert data.rows["vapour_pressure"][0] == 1.5e5
    assert re.findall('"(.*?)"', said(data, "unused-columns")) == ([unused] if unused else [])


def test_a_header_behind_a_hash_leaves_the_stem_as_the_title():
    data = wb.load(FAULTS / "hash-header.dat")
    assert (data.title, len(data.rows)) == ("hash-header", 5)


def test_a_ton_per_cubic_metre_is_a_tonne():
    data = wb.load(FAULTS / "ton-per-m3.csv")
    assert_columns(data, {"density": [998.8, 996.6, 993.4]})
    assert "1000 kg" in said(data, "assumed")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("T/K,Cp/R,u(Cp/R)\n300,3.5,0.01\n", {"cp": 3.5 * R, "u(cp)": 0.01 * R}),
        ("T/K Cp°/R\n300 3.5\n", {"cp0": 3.5 * R}),
        ("T,Cp0/R\nK,-\n300,3.5\n", {"cp0": 3.5 * R}),
        ("T/K,B [cm3/mol],10^3 u(B)\n300,-42,200\n", {"u(B)": 0.2e-6}),
        ("T/K B/(cm3/mol) 10^3 u(B)\n300 -42 200\n", {"u(B)": 0.2e-6}),
        ("T/K,10^6 B [m3/mol],10^9 u(B)\n300,-42,200\n", {"B": -42e-6, "u(B)": 0.2e-6}),
        ("T/K,B [cm3/mol],10³ U(B)\n300,-42,200\n", {"u(B)": 0.1e-6}),
        ("T/K,B [cm3/mol],10^3 U(B) [cm3/mol]\n300,-42,200\n", {"u(B)": 0.1e-6}),
        ("T/K,B [cm3/mol],10^3 unc\n300,-42,200\n", {"u(B)": 0.2e-6}),
        ("T/K,P/bar,xA,yA,u(xA)\n200,2,0.1,0.3,0.01\n", {"x1": 0.1, "y1": 0.3, "u(x1)": 0.01}),
        ("T/K P/bar xB y_B\n200 2 0.1 0.3\n", {"x1": 0.9, "y1": 0.7}),
        ("T/K,P/bar,x(2) [mol%]\n200,2,10\n", {"x1": 0.9}),
        ("T/K,P/bar,xA,xB\n200,2,0.1,0.9\n", {"x1": 0.1}),
        ("T/K,P/bar,x1,xb\n200,2,0.1,0.5\n", {"x1": 0.1}),
        ("T/K,P/bar,x_1,x_0,y0\n200,2,0.9,0.1,0.3\n", {"x1": 0.1, "y1": 0.3}),
        ("T/K,P/bar,x1,y1,K,gamma\n200,2,0.1,0.3,3,1.1\n", {"T": 200}),
        ("°C,kPa\n20,2.3\n", {"T": 293.15, "vapour_pressure": 2300}),
        ("K bar kg/m3\n300 2 1.3\n", {"T": 300, "P": 2e5, "density": 1.3}),
        ("T/K,P [kPa] (run 2)\n300,2\n", {"vapour_pressure": 2e3}),
        ("T/K;eta, this work (mPa s)\n300;2\n", {"viscosity": 2e-3}),
        ("T/K,Cp (ideal gas) (J/mol K)\n300,29\n", {"cp0": 29}),
        ("# T P\n# °C kPa\n# ------\n20 2.3\n", {"T": 293.15, "vapour_pressure": 2300}),
        ("T/K,P/bar,x1,T Err,P Err,X Err\n200,2,0.1,0-1%,0-1%,0-1%\n", {"x1": 0.1}),
    ],
)
def test_headers_are_read_as_a_person_would_read_them(file, content, expected):
    assert_columns(wb.load(file(content)), expected)


@pytest.mark.parametrize(
    ("quantity", "spellings", "scale"),
    [
        ("P", ["mmH2O", "mm H₂O", "mmh2o"], GRAVITY),
        ("P", ["inH2O", "in. H2O", "inches H2O"], 1000 * GRAVITY * INCH),
        ("P", ["mTorr", "millitorr"], ATM / 760e3),
        ("P", ["lb/in2", "lbf/in²", "lb/sq in", "lbs/in^2"], POUND * GRAVITY / INCH**2),
        ("P", ["mbar", "MBAR", "millibars", "hectopascal"], 100),
        ("P", ["MN/m2", "N/mm2", "megapascals"], 1e6),
        ("viscosity", ["cps", "cPs", "centipoise", "mN s/m2", "g/ms"], 1e-3),
        ("density", ["t/m3", "tonne/m3", "tons/m³", "gr/cm3", "Mg/m3", "kilogram/liter"], 1000),
        ("density", ["lb/gal"], POUND / (231 * INCH**3)),
    ],
)
def test_units_have_their_defined_sizes(quantity, spellings, scale):
    assert [parse_unit(text, quantity).scale for text in spellings] == pytest.approx([scale] * len(spellings))


@pytest.mark.parametrize(
    "text", ["Mbar", "ton/ft3", "gr/ft3", "gr/gal", "kg/Nm3", "lb/bbl", "oz/pt", "ct/l", "Ba", "g/100 ml"]
)
def test_ambiguous_and_foreign_words_are_no_units(text):
    assert not any(parse_unit(text, quantity) for quantity in QUANTITIES)


def test_pint_knows_every_word_that_is_passed_to_it():
    prefixes = ["m", "u", "M", "n", "d", "da", "nano", "micro", "milli", "centi", "deci", "hecto", "kilo", "mega", ""]
    stems = "g m mol J N W cal bar Pa P poise l L t pascal torr gram meter metre liter litre mole joule calorie watt"
    words = [*vocabulary._IN_ANY_CASE, *(prefix + stem for prefix in prefixes for stem in stems.split())]
    for meaning in {meaning for word in words for meaning in vocabulary.meanings_of([word], "P")}:
        assert not units._pint().Quantity(1, meaning).dimensionless, meaning


@pytest.mark.parametrize("failure", ["raise TypeError('frozen')", "def UnitRegistry(): raise TypeError('frozen')"])
def test_a_broken_pint_is_named_and_the_unit_is_not_blamed(file, monkeypatch, run, failure):
    monkeypatch.syspath_prepend(file(failure, "broken/pint.py").parent)
    units._pint()  # so that the real one is there to be put back
    monkeypatch.delitem(sys.modules, "pint")
    monkeypatch.setattr(units, "_pint", units._pint.__wrapped__)
    with pytest.raises(WorkbenchError, match=r"Pint.*TypeError: frozen.*pip install"):
        parse_unit.__wrapped__("degF", "T")
    result = run("check", file("T [deg. Fahrenheit],P [bar]\nT [degreesF],P [bar]\n70,1\n"))
    assert result.status == 1
    assert "Pint" in result.err
    assert "not a unit" not in result.err


def proposed(message):
    """The values of a message's --column flags, as a shell would pass them."""
    return [shlex.split(text)[0] for text in re.findall(r'--column ("[^"]*")', message)]


def load_with(path, flags):
    return wb.load(path, columns=meanings(flags))


def follow_advice(path):
    """Load a file, adding the flags that each error proposes. No error may come twice, or propose a flag again."""
    flags, errors = [], []
    while True:
        try:
            return load_with(path, flags)
        except wb.InputError as error:
            message, new = error.message, proposed(error.message)
        assert new and message not in errors and not set(new) & set(flags), (path.read_text("utf-8"), flags, message)
        flags, errors = flags + new, [*errors, message]


# Each quantity's symbol, a name that is not known, its values in SI, and its units with their scales and offsets.
COLUMNS = {
    "T": ("T", "bath", [251.5, 303.5, 352.5], {"K": (1, 0), "°C": (1, 273.15)}),
    "P": ("p", "cell", [1.5e5, 2.5e5, 4.5e5], {"kPa": (1e3, 0), "bar": (1e5, 0), "barg": (1e5, ATM), "Pa": (1, 0)}),
    "density": ("rho", "tube", [810.5, 790.5, 765.5], {"kg/m3": (1, 0), "g/cm3": (1e3, 0), "mol/l": (1e3, 0)}),
    "viscosity": ("eta", "wire", [1.5e-5, 1.7e-5, 2.1e-5], {"Pa s": (1, 0), "mPa s": (1e-3, 0), "cP": (1e-3, 0)}),
    "conductivity": ("lambda", "probe", [0.15, 0.18, 0.21], {"W/m/K": (1, 0), "mW/(m K)": (1e-3, 0)}),
    "cp": ("Cp", "heat", [2100.5, 2200.5, 2300.5], {"kJ/(kg K)": (1e3, 0), "J/(mol K)": (1, 0)}),
}
# Ways to head a column that leave its unit in the file, and the factor that its cells then have.
FORMS = {
    "{symbol} [{unit}]": 1,
    "{symbol} (lab A) ({unit})": 1,
    "{symbol} [{unit}] (fitted)": 1,
    "{symbol} ($ref) [{unit}]": 1,
    "{symbol} ({unit}) x 10^3": 1000,
    "{unknown} [{unit}]": 1,
    "{unknown}/({unit})": 1,
    "10^2 {unknown} [{unit}]": 100,
    "{symbol}": 1,
}


@settings(max_examples=200)
@given(st.data())
def test_the_flags_that_errors_propose_lead_to_the_right_values(tmp_path_factory, data):
    def choose(options):
        return data.draw(st.sampled_from(list(options)))

    quantity = choose(list(COLUMNS)[1:])
    notes, columns, expected = [], [], {}
    for name in data.draw(st.permutations(["T", quantity])):
        symbol, unknown, values, own_units = COLUMNS[name]
        unit, form = choose(own_units), choose(FORMS)
        scale, offset = own_units[unit]
        if "{unit}" not in form:
            notes.append(f"# {symbol} is in {unit}")
        cells = [f"{(value - offset) / scale * FORMS[form]:.10e}" for value in values]
        columns.append([form.format(symbol=symbol, unknown=unknown, unit=unit), *cells])
        expected["vapour_pressure" if name == "P" else name] = values
    separator = choose([",", ";", "\t", " | "])
    path = tmp_path_factory.getbasetemp() / "advice.csv"
    path.write_text("\n".join([*notes, *map(separator.join, zip(*columns, strict=True))]), "utf-8")
    assert_columns(follow_advice(path), expected)


BY_MASS = 0.2 / 16.043 / (0.2 / 16.043 + 0.8 / 30.069)  # the mole fraction of 20 wt% methane in ethane


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("T/K,P/bar,x2,y2\n200,2,20,10\n", {"x1": 0.8, "y1": 0.9}),
        ("T/K,P/bar,x[0],x[1]\n200,2,20,80\n", {"x1": 0.2}),
        ("T/K,P/bar,x_ethane\n200,2,20\n", {"x1": 0.8}),
        ("T/K,P/bar,x_light [mol%]\n200,2,20\n", {"x1": 0.2}),
        ("T/K,P/bar,w_light [%]\n200,2,20\n", {"x1": BY_MASS}),
        ("T/K,P/bar,w1\n200,2,20\n", {"x1": BY_MASS}),
        ("T/K,P/bar,z [%]\n200,2,20\n", {"x1": 0.2}),
        ("Mass fractions\nT/K,P/bar,x2 [%],y1\n200,2,80,0.2\n", {"x1": BY_MASS, "y1": BY_MASS}),
        ("Gauge pressures\nT/K,P/kPa,x1\n200,2,0.2\n", {"P": ATM + 2e3}),
        ("Gauge pressures\nT/K,P/Torr,x1\n200,760,0.2\n", {"P": 2 * ATM}),
        ("T/K,P (lab A) [kPa],P (lab B) [kPa],x1\n200,2,3,0.2\n", {"P": 2e3}),
        ("T/K,P/bar,x1,y1 [furlong]\n200,2,0.2,1\n", {"x1": 0.2}),
    ],
)
def test_advice_on_mixtures_keeps_the_unit_the_basis_and_the_fluid(file, content, expected):
    row = follow_advice(file("# fluids: methane, ethane\n" + content)).rows.iloc[0]
    assert row[list(expected)].tolist() == pytest.approx(list(expected.values()), rel=1e-4)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Values in mPa s\nT/K,1 bar,2 bar\n300,2,3\n", {"viscosity": 2e-3}),
        ("bath,cell\n°C,kPa\n20,2\n", {"T": 293.15, "vapour_pressure": 2e3}),
        ("Some results of ours\nbath_degC cell_kPa\n20 2\n", {"T": 293.15, "vapour_pressure": 2e3}),
    ],
)
def test_advice_on_layouts_works(file, content, expected):
    row = follow_advice(file(content)).rows.iloc[0]
    assert row[list(expected)].tolist() == pytest.approx(list(expected.values()))


@pytest.mark.parametrize(
    "content",
    [
        "T,P/bar,x1\n-73.15,2,0.2\n",
        "Viscosity\nT/K,1 bar,2 bar\n300,2,3\n",
        "300 2\n310 3\n",
        "# cooled to -20 °C\nT,P/bar\n300,2\n",
        "T/K,zork [J/(mol K)]\n300,29\n",
        "T/K,room [kPa],eta [mPa s]\n300,101,1\n",
        "bath [K],cell [kPa]\n0.02,2\n",
    ],
)
def test_nothing_is_proposed_without_evidence(file, content):
    with pytest.raises(wb.InputError, match="columns=") as error:
        wb.load(file(content))
    assert not proposed(error.value.message)


@pytest.mark.parametrize("header", ["P [Mbar]", "eta [cSt]", "rho [ton/ft3]", "P (psi) (kPa)", "cell [furlong]"])
def test_no_unit_is_proposed_in_place_of_one_that_is_not_understood(file, header):
    with pytest.raises(wb.InputError) as error:
        wb.load(file(f"T [K],{header}\n300,2\n"))
    assert all(flag.endswith("=ignore") for flag in proposed(error.value.message))


def test_a_temperature_after_a_citation_starts_its_block(file):
    text = "T = 250 K\nP [MPa],x1\n1,0.1\n2,0.2\nJones, T = 270 K\nP [MPa],x1\n3,0.1\n4,0.2\n"
    assert wb.load(file(text)).rows["T"].tolist() == [250, 250, 270, 270]


ISOBAR = "T (°C),x1 (%),y1 (%)\n95,4.7,36.4\n90.3,11.9,55.5\n"


@pytest.mark.parametrize(
    "words",
    [
        *("compositions in % by weight", "% by mass", "% w/w", "mass basis", "Gew.-%", "Massenbruch", "% масс."),
        *("vol %", "% v/v", "% by volume", "with purified water, wt%", "重量%"),
    ],
)
def test_a_title_that_gives_another_basis_than_moles_is_heeded(file, words):
    with pytest.raises(wb.InputError, match="may bear on the column"):
        wb.load(file(f"Ethanol + water at 1 atm, {words}\n{ISOBAR}"), "ethanol,water")


@pytest.mark.parametrize(
    ("words", "is_doubted"),
    [
        ("purity 99.8 wt%", False),
        ("ethanol 99.8 % w/w pure", False),
        ("mixtures prepared by mass", False),
        ("purity 99.8 wt%, and all the compositions are in wt%", True),
    ],
)
def test_a_purity_says_nothing_of_the_rows(file, words, is_doubted):
    data = wb.load(file(f"Ethanol + water at 1 atm, {words}\n{ISOBAR}"), "ethanol,water")
    assert any("may bear on" in one.message for one in data.warnings) == is_doubted


@pytest.mark.parametrize(
    ("headers", "x1"),
    [
        ("Liquid (wt% ethanol),Vapor (wt% ethanol)", (20 / 46.068) / (20 / 46.068 + 80 / 18.015)),
        ("mol% water in liquid,mol% water in vapour", 0.8),
        ("x (mol % EtOH),y (mol % EtOH)", 0.2),
        ("Liquid (mol%),Vapour (mol%)", 0.2),
        ("x_EtOH [%],y_EtOH [%]", 0.2),
    ],
)
def test_a_header_may_name_its_fluid_after_the_unit_and_by_any_name(file, headers, x1):
    data = wb.load(file(f"Boiling point (°C),{headers}\n85,20,50"), "ethanol,water", P=101325)
    assert data.rows["x1"].tolist() == pytest.approx([x1], rel=1e-4)


def test_a_header_that_leaves_the_isomer_open_is_neither_fluid(file):
    with pytest.raises(wb.InputError, match="not among the fluids"):
        wb.load(file("T [K],P [bar],x_xylene\n400,0.7,0.2"), "o-xylene,p-xylene")


BY_MASS_AS_MOLES = (0.2 / 46.068) / (0.2 / 46.068 + 0.8 / 18.015)


@pytest.mark.parametrize(
    ("words", "value", "x1"),
    [
        ("mass fraction ethanol", 0.2, BY_MASS_AS_MOLES),
        ("wt% ethanol", 20, BY_MASS_AS_MOLES),
        ("% by weight", 20, BY_MASS_AS_MOLES),
        ("by mass", 0.2, BY_MASS_AS_MOLES),
        ("mole fraction of water", 0.2, 0.8),
        ("mol% water", 20, 0.8),
        ("water", 0.2, 0.8),
    ],
)
@pytest.mark.parametrize("top", ["T [°C],x,y\n", "T,x,y\n°C"])
def test_a_headers_second_line_may_say_of_what_the_fractions_are(file, top, words, value, x1):
    data = wb.load(file(f"{top},{words},{words}\n85,{value},{value}"), "ethanol,water", P=101325)
    assert data.rows[["x1", "y1"]].iloc[0].tolist() == pytest.approx([x1, x1], rel=1e-4)
    assert not data.warnings


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ("vol%", "convert to one like mol%, or"),
        ("% by volume", "not a unit of x1"),
        ("kg ethanol/kg", r"=x1 \[kg/kg\]"),
    ],
)
def test_no_cure_takes_a_fraction_by_volume_or_mass_for_one_by_moles(file, words, cure):
    with refused(cure):
        wb.load(file(f"T,x,y\n°C,{words},{words}\n85,0.2,0.5"), "ethanol,water", P=101325)


def test_text_that_is_passed_over_may_still_speak_of_mass(file):
    data = wb.load(file("T [°C],x1,y1\nas mass fractions\n85,0.2,0.5"), "ethanol,water", P=101325)
    assert any("may bear on" in one.message for one in data.warnings)
