import contextlib
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import INPUTS, ROOT, codes, k12, refused

import workbench as wb
from workbench.quantities import QUANTITIES
from workbench.readers import grid, workbooks
from workbench.readers.units import parse_unit

BINARY = ["T", "P", "x1", "y1"]


@pytest.mark.parametrize("path", sorted(INPUTS.glob("vle-*")), ids=lambda path: path.name)
def test_every_copy_of_prousts_table_gives_its_rows_and_its_k12(path):
    data, expected = wb.load(path, "R14,R13"), wb.load("proust-1979").rows[BINARY]
    if "pasted" in path.name:
        expected.loc[4, "y1"] = np.nan
    np.testing.assert_allclose(data.rows[BINARY], expected, rtol=5e-5, atol=1e-6)
    assert k12(wb.fit(data)).value == pytest.approx(k12(wb.fit("proust-1979")).value, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "n", "expected"),
    [
        ("virial-russian-transposed.csv", 4, {"T": [348.13], "B": [-2.089e-3]}),
        ("virial-plus-minus.csv", 5, {"u(B)": [0.3e-6, 0.3e-6, 0.25e-6, 0.2e-6, 0.1e-6]}),
        ("gas-scaled-headers.csv", 4, {"viscosity": [17.8e-6], "conductivity": [0.025], "P": [101325]}),
        ("gas-grid.csv", 12, {"density": [0.64425, 0.4826, 0.38591, 0.32153, 6.5415], "P": [1e5] * 4 + [1e6]}),
        ("gas-webbook-layout.txt", 4, {"cp": [2570.3], "density": [34.972], "viscosity": [12.054e-6]}),
    ],
)
def test_pure_fluid_files_give_their_values(name, n, expected):
    rows = wb.load(INPUTS / name).rows
    assert len(rows) == n
    for column, values in expected.items():
        assert rows[column][: len(values)].tolist() == pytest.approx(values, rel=1e-9, abs=0)


def test_what_is_assumed_or_unused_is_said_once():
    assert codes(wb.load(INPUTS / "gas-scaled-headers.csv")) == ["pressure-assumed"]
    assert codes(wb.load(INPUTS / "gas-webbook-layout.txt")) == ["unused-columns"]


@pytest.mark.parametrize(
    ("name", "message", "cure"),
    [
        ("bad-no-units.csv", r'"T" and "P" have no unit.*in the header.*--column', {"T": "T [K]", "2": "P [bar]"}),
        ("bad-percent-as-fraction.csv", "exceeds 1 and looks like a percentage", {"x1": "x1 [mol%]", "y1": "y1 [%]"}),
        ("bad-typo-in-cell.csv", r'line 7, column P \[bar\]: "5.3Z3" is not a number', None),
    ],
)
def test_bad_files_are_refused_and_the_cure_works(name, message, cure):
    with refused(message):
        wb.load(INPUTS / name, "R14,R13")
    if cure:
        np.testing.assert_allclose(
            wb.load(INPUTS / name, "R14,R13", columns=cure).rows[BINARY], wb.load("proust-1979").rows[BINARY]
        )


ROW = {"T": 200, "P": 2e5, "x1": 0.1, "y1": 0.3}
GAS = {"T": 293.15, "P": 1e5, "density": 0.66, "viscosity": 11e-6, "conductivity": 0.033}
LAYOUTS = [
    ("T [K] P [MPa] x1 y1\n200 0.2 0.1 0.3\n", ROW),
    ("T P x1 y1\nK bar\n200 2 0.1 0.3\n", ROW),
    ("T, K  P, kPa  X  Y\n200,0  200  0,1  0,3\n", ROW),
    ("sep=;\nTEMPERATURE [K];PRESSURE [MPA];X1;Y1\n200;0.2;0.1;0.3\n", ROW),
    ("| T [K] | P [bar] | x1 | y1 |\n|---|---|---|---|\n| 200 | 2 | 0.1 | 0.3 |\n", ROW),
    ("# T[K] P[bar] x1 y1\n2.0e+02 2.0e+00 1e-1 3e-1\n", ROW),
    ("#,T [K],P [bar],x1,y1\n1,200,2,0.1,0.3\n", ROW),
    ('T,P,x2,y2\ndeg.F,Pa,mol%,mol %\n-99.67,"200,000.0",90,70\n', ROW),
    ("T [K];P [Pa];x1;y1\n200;200.000;0,1;0,3\n", ROW),
    ("T [K];P [Pa];x1;y1\n200;200\u00a0000;0,1;0,3\n", ROW),
    ("T [K],P exp [bar],P calc [bar],x_CF4,y1 exp,y1 calc\n200,2,2.1,0.1,0.3,0.31\n", ROW),
    ("Temperature (K),Pressure (bar),Liquid mole fraction R13,Vapor mole fraction R13\n200,2,0.9,0.7\n", ROW),
    ("Measured T, P, x, y\nLab 3, 2020\n\nT [K],P [bar],x1,y1\n200,2,0.1,0.3\nNote: 1 point, 2 bar\n", ROW),
    ("run,T [K],P [bar],x1,y1\na,200,2,0.1,0.3\nMean,210,2,0.1,0.3\n", ROW),
    ("T = 250 K\nP/MPa x1 y1\n0.3 0.2 0.5\nt = −73.15 °C\n0.2 0.1 0.3\na Uncertainties are u(T) = 0.01 K\n", ROW),
    ("T [K],250,200\nP [bar],3,2\nx1,0.2,0.1\ny1,0.5,0.3\n", ROW),
    ("T/K   P/MPa   y1    x1\n250   0.3     0.5   0.2\n200   0.2           0.1\n", ROW | {"y1": np.nan}),
    ("T/K,u(T)/K,p/kPa,U(p)/kPa,x1,u_x\n200,0.01,200,2,0.1,0.001\n", {"u(T)": 0.01, "u(P)": 1e3, "u(x1)": 0.001}),
    ("T (K),B (cm3/mol),±\n200,-100,±0.3\n250,-60,2%\n", {"u(B)": 1.2e-6}),
    ("t [k],B [CM3/MOL],U(B) [CM3/MOL]\n200,-100,0.3\n", {"u(B)": 0.3e-6}),
    ("T_K,k_mW_per_mK,uncertainty (%)\n200,20,1\n", {"conductivity": 0.02, "u(conductivity)": 2e-4}),
    (
        "T/K,10^6 η/(Pa s),λ/(10^-3 W m-1 K-1),Cp/(J K-1 mol-1)\n300,11,33,35\n",
        {"viscosity": 11e-6, "conductivity": 0.033, "cp": 35},
    ),
    ("T (°R),Cp (Btu/lb-°F),rho (lb/ft3)\n540,1,1\n", {"T": 300, "cp": 4186.8, "density": 16.018463}),
    (
        "Температура, °С;Давление, МПа;Плотность, кг/м3;Вязкость, мкПа·с;k, Вт/(м·К)\n20;0,1;0,66;11;0,033\n".encode(
            "cp1251"
        ),
        GAS,
    ),
    (
        "Temperatur in °C;Druck in bar;Dichte in kg/m³;Viskosität [µPa s];k [W/(m·K)]\n20;1;0,66;11;0,033\n".encode(
            "cp1252"
        ),
        GAS,
    ),
    (
        "温度（℃）,圧力（ＭＰａ）,密度 [kg/m3],粘性係数 [μPa・s],熱伝導率 [mW/(m・K)]\n20,0.1,0.66,11,33\n".encode(
            "cp932"
        ),
        GAS,
    ),
    ("Viscosity, µPa·s\nT/K\\P/MPa\t0.1\t5\n300\t11\t12\n400\t-\t14.7\n", {"T": 400, "P": 5e6, "viscosity": 14.7e-6}),
    ("cp [kJ/(kg K)]\nP [MPa],300 K,400 K\n0.1,2.2,2.5\n1,2.3,2.6\n", {"T": 400, "P": 1e6, "cp": 2600}),
    ("Density [kg/m3]\n,P [MPa],\nT [K],0.1,1\n300,0.6,6\n400,0.5,5\n", {"T": 400, "P": 1e6, "density": 5}),
    ("T,P,viscosity\nK,bar,uPa s\n300,1,17.9\n\nK,MPa,uPa s\n400,10,23.4\n", {"P": 1e7}),
    (
        "Density [kg/m3]\nT/K,1 bar,9 bar\n300,1,9\n\nViscosity [uPa s]\nT/K,1 bar,9 bar\n300,17,18\n",
        {"viscosity": 18e-6},
    ),
    (",,Mole fraction R13,,calculated\nT/K,P/bar,x,y,y\n200,2,0.9,0.7,0.6\n", ROW),
    ("T/K,-B [cm3/mol],U95(B)\n1,2,3\n200,100,1\n", {"B": -1e-4, "u(B)": 5e-7}),
    ("T/K,Gauge pressure [kPa],Liquid density (kg/m3)\n200,0,900\n", {"P": 101325, "density": 900}),
    ("Density [kg/m3]\nT [K], 0.1 MPa, 1 MPa, Remarks\n300, 0.6, 6, checked\n", {"P": 1e6, "density": 6}),
    ("t/°C,p/Torr\n100,760\n", {"T": 373.15, "vapour_pressure": 101325}),
]


@pytest.mark.parametrize(("content", "expected"), LAYOUTS, ids=range(len(LAYOUTS)))
def test_a_tables_last_row_is_read_as_a_person_would_read_it(file, content, expected):
    row = wb.load(file(content), "R14,R13" if {"x1", "u(x1)"} & expected.keys() else None).rows.iloc[-1]
    assert row[list(expected)].tolist() == pytest.approx(list(expected.values()), rel=1e-6, abs=0, nan_ok=True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T [K]\tB [cm3/mol]\n200\t-1,544\n", "line 2.*--decimal"),
        ("T [K],B [cm3/mol]\n200,5,-104,7\n", "line 2: 4 cells under 2 headers"),
        ("T [K] P [bar] x1 y1\n200 2 0.1 0.3\n3 0.2 0.5\n", "line 3: 3 cells under 4 headers"),
        ("P [bar],x1\nT = 200 K\n2,0.1\nT = 250\n3,0.2\n", "line 4.*new block"),
        ("T [K],B [cm3/mol]\n#DIV/0!,-100\n", "line 2.*not a number"),
        ("T [K],B [cm3/mol]\n200,-100\nabc,-90\n", "line 3.*not a number"),
        ("T [K],B [cm3/mol]\n200,-100\n,-90\n", "line 3: the temperature is missing"),
        ("Compositions in mass fraction\nT/K,P/bar,x1\n200,2,0.1\n", "may bear on the column"),
        ("T/K,eta/uPa s\nNitrogen\n300,17.9\nArgon\n300,22.7\n", 'line 4: "Argon"'),
        ("T/K,eta/uPa s\n# kind: measured\n300,17.9\n# kind: computed\n400,22.2\n", "holds for the whole file"),
        ('T/K,eta/uPa s\n300,17.9\n",22.7\n', "line 3: a quotation mark"),
        ("T/K,eta/uPa s\n300,17.9\n±0.01,±0.1\n", "line 3.*an uncertainty with no value"),
        ("T/K,η (Pa s) x 10^6\n300,17.9\n", "not a unit of viscosity"),
        ("T [K],B [furlong]\n200,-100\n", '"furlong" is not a unit of B'),
        ("T [K],P [bar],x1,x2\n200,2,0.1,0.6\n", "disagree"),
        ("T [K],P [bar],x3\n200,2,0.1\n", "--fluids A,B,C"),
        ("T [K],P [bar],x_R22\n200,2,0.1\n", "not among the fluids"),
        ("T [K],1 bar,2 bar\n200,2,4\n", "no title names its property"),
        ("# kind: guessed\nT [K],B [cm3/mol]\n200,-100\n", "not a kind"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>', "entities"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
    ],
)
def test_what_could_be_misread_is_refused(file, content, message):
    with refused(message):
        wb.load(file(content))


def test_options_settle_what_the_file_leaves_open(file):
    path = file("p\tx\n1,544\t0\n")
    options = {"columns": {"p": "P [bar]"}, "T": "-73.15 °C"}
    assert wb.load(path, **options, decimal="comma").rows.loc[0, ["T", "P"]].tolist() == pytest.approx([200, 1.544e5])
    assert wb.load(path, **options, decimal="point").rows["P"][0] == 1544e5
    with pytest.raises(wb.InputError, match="names no column"):
        wb.load("proust-1979", columns={"pressure": "P [kPa]"})


@pytest.mark.parametrize(
    ("headers", "key", "is_used"),
    [
        ("T [K],P [kPa],x1", "P", False),
        ("T [K],P [kPa],x1", "P [kPa]", True),
        ("T [K],P [kPa],x1", "2", True),
        ("T,P,x1\nK,kPa,-", "P", True),
    ],
)
def test_a_column_setting_is_used_or_warned_of(file, headers, key, is_used):
    data = wb.load(file(f"{headers}\n280,5,0.2\n280,6,0.6\n"), columns={key: "P [bar]"})
    assert data.rows["P"][0] == (5e5 if is_used else 5e3)
    assert any('--column "P [kPa]=P [bar]"' in warning.message for warning in data.warnings) != is_used
    assert any("is not used" in warning.message for warning in data.warnings) != is_used


def test_a_workbook_with_two_tables_needs_a_sheet_and_percent_cells_are_fractions(file):
    book = openpyxl.Workbook()
    for sheet, P in ((book.active, 2), (book.create_sheet("second"), 3)):
        sheet.append(["T [K]", "P [bar]", "x1 [mol%]"])
        sheet.append([200, P, 0.25])
        sheet["C2"].number_format = "0.0%"
    book.save(path := file("", "book.xlsx"))
    with refused("--sheet"):
        wb.load(path)
    assert wb.load(path, sheet="second").rows.loc[0, ["P", "x1"]].tolist() == [3e5, 0.25]
    assert wb.load(path, sheet=[1, "second"]).rows["P"].tolist() == [2e5, 3e5]


def test_files_past_the_limits_are_refused(file, monkeypatch):
    with pytest.raises(wb.InputError, match="1,000,000 rows"):
        wb.load(file("T [K],B [cm3/mol]\n" + "200,1\n" * 1_002_000))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    for module in (grid, workbooks):
        monkeypatch.setattr(module, "MAX_BYTES", 1_000_000, raising=False)
    with pytest.raises(wb.InputError, match="past the limits"):
        wb.load(file(buffer.getvalue()))


def test_the_units_that_skip_pint_agree_with_it():
    for quantity in QUANTITIES.values():
        for unit in quantity.customary:
            if unit.symbol:
                through_pint = parse_unit(f"({unit.symbol})", quantity.name)
                assert (through_pint.scale, through_pint.per_mass) == (pytest.approx(unit.scale), unit.per_mass)


UNITS = {
    "T": {"K": (1, 0), "°C": (1, 273.15), "degF": (5 / 9, 459.67 * 5 / 9)},
    "P": {
        "Pa": (1, 0),
        "kPa": (1e3, 0),
        "bar": (1e5, 0),
        "psia": (6894.757293, 0),
        "barg": (1e5, 101325),
        "atm": (101325, 0),
    },
    "density": {"kg/m3": (1, 0), "g/cm³": (1e3, 0)},
    "viscosity": {"µPa s": (1e-6, 0), "cP": (1e-3, 0), "Pa·s": (1, 0)},
}


@settings(max_examples=150)
@given(st.data())
def test_random_tables_in_random_dialects_read_back(tmp_path_factory, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    separator, names = choose(",", ";", "\t", "   "), data.draw(st.permutations(list(UNITS)))
    mark = "." if separator == "," else choose(".", ",")
    style, recase = choose("{} [{}]", "{} ({})", "{}/({})", "{} in {}"), choose(str, str.lower)
    units = {name: choose(*UNITS[name]) for name in names}
    spans = {"T": (100, 900), "P": (2e5, 1e7), "density": (0.1, 900), "viscosity": (5e-6, 1e-3)}
    true = np.array([[data.draw(st.floats(*spans[name])) for name in names] for _ in range(choose(1, 2, 5))])
    scales, offsets = np.array([UNITS[name][units[name]] for name in names]).T
    form = choose("{:.12f}", "{:.9e}")
    lines = [separator.join(recase(style.format(name, units[name])) for name in names)]
    lines += [
        separator.join(form.format(value).replace(".", mark) for value in row) for row in (true - offsets) / scales
    ]
    lines = [*choose((), ("Table 3. Results", "")), *lines, *choose((), ("", "Measured in 2020 by the second group."))]
    path = tmp_path_factory.getbasetemp() / "random.csv"
    path.write_bytes(
        choose("\n", "\r\n", "\r").join(lines).encode(choose("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    )
    np.testing.assert_allclose(wb.load(path).rows[names], true, rtol=1e-6)


SAMPLES = [path.read_bytes() for path in sorted(INPUTS.glob("*.*"))]


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        patch = draw(st.binary(max_size=4) | st.text(',;\t\n"#=()[]-±%eE01 .TPKx', max_size=6).map(str.encode))
        content = content[:start] + patch + content[start + draw(st.integers(0, 12)) :]
    return content


@settings(max_examples=600)
@given(st.binary(max_size=200) | damaged())
def test_arbitrary_bytes_give_a_dataset_or_our_own_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "bytes.csv"
    path.write_bytes(content)
    with contextlib.suppress(wb.InputError):
        assert (wb.load(path).rows["T"] > 0).all()


def test_a_dataframe_is_read_like_its_csv():
    frame = pd.read_csv(ROOT / "data" / "methane-virial.csv", comment="#")
    columns = ["T", "B", "u(B)", "source"]
    pd.testing.assert_frame_equal(
        wb.load(frame.set_index("T [K]")).rows[columns], wb.load("methane-virial").rows[columns]
    )


def test_thermoml_blocks_are_joined_whichever_compound_their_fractions_belong_to():
    data = wb.load(INPUTS / "thermoml.xml", "R13,R14")
    assert data.rows[[*BINARY, "u(P)"]].to_numpy().tolist() == [
        pytest.approx([199.8, 344_700, 1 - 0.1192, 1 - 0.5811, 1000]),
        pytest.approx([199.8, 689_500, 1 - 0.3617, 1 - 0.8283, 2000]),
    ]
    assert "Proust" in data.inputs[0].source


def test_the_trial_thermoml_files(trial):
    folder = trial / "thermoml"
    with pytest.raises(wb.InputError, match=r"several systems.*R123.*R124"):
        wb.load(folder / "j.fluid.2006.10.021.xml")
    for other, n in (("R123", 18), ("R124", 22)):
        fit = wb.fit(folder / "j.fluid.2006.10.021.xml", fluids=["CO2", other])
        assert fit.points["y1"].notna().sum() == len(fit.points) == n
        assert fit.statistics.deviations["P"].aad_percent < 5
    for name in ("s10765-006-0088-4.xml", "s10765-011-0999-6.xml"):
        assert all(score.statistics.aad_percent < 2 for score in wb.compare(folder / name, "coolprop").comparisons)
    assert "skipped" in codes(wb.load(folder / "je8006138.xml"))
    with pytest.raises(wb.InputError, match=r"Not supported.*compressibility factor"):
        wb.load(folder / "s10765-006-0082-x.xml")
