"""The rules of reading, over tables of every kind: a table is read rightly, or ends in a question."""

import re
import shlex
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import codes, refused
from tables import KINDS, as_text, cells_of

import workbench as wb
from workbench.readers.option_texts import meanings

LABELS = ["file", "line", "source", "kind"]
UNKNOWN = st.sampled_from(["zork", "Qwerty", "signal", "cell_7", "Messwert", "значение"])
EVERY_COLUMN = [(name, i) for name, kind in KINDS.items() for i in range(len(kind.columns))]


def read(folder, text, fluids, **options):
    (path := folder / "table.txt").write_text(text, "utf-8")
    return wb.load(path, fluids, **options)


def true_rows(folder, kind):
    return read(folder, as_text(cells_of(kind.columns, kind.columns.values())), kind.fluids).rows


def with_unknown_header(kind, position, word, keeps_unit, order):
    headers, columns = list(kind.columns), list(kind.columns.values())
    unit = re.search(r" \[.*|$", headers[position])[0]
    headers[position] = word + (unit if keeps_unit else "")
    return as_text(cells_of([headers[i] for i in order], [columns[i] for i in order]))


def states(rows, names):
    """What the rows say of these quantities, in any order, and with no regard to how many rows say it."""
    rows = rows.reindex(columns=["measurement", "phase", "fluid", "T", *names]).astype(object)
    rounded = rows.map(lambda value: float(f"{value:.9g}") if isinstance(value, float) else value)
    return set(map(tuple, rounded.dropna(subset=names, how="all").astype(object).fillna("").to_numpy()))


def assert_no_other_meaning(rows, true):
    """Each value that was read is the true one of its quantity: at its T and P, in its phase and its measurement."""
    for name in rows.columns.drop([*LABELS, "measurement", "phase", "fluid", "T"], errors="ignore"):
        beside_P = [name, "P"] if name != "P" and "P" in rows else [name]
        own, expected = (states(one[one[name].notna()], beside_P) if name in one else set() for one in (rows, true))
        assert own <= expected, name


@pytest.mark.parametrize(("name", "position"), EVERY_COLUMN)
@settings(max_examples=4)
@given(word=UNKNOWN, order=st.randoms())
def test_an_unknown_header_changes_no_other_columns_meaning(tmp_path_factory, name, position, word, order):
    folder, kind = tmp_path_factory.getbasetemp(), KINDS[name]
    order = order.sample(range(len(kind.columns)), len(kind.columns))
    true = read(folder, with_unknown_header(kind, 0, next(iter(kind.columns)), False, order), kind.fluids).rows
    for keeps_unit in (True, False):
        try:
            rows = read(folder, with_unknown_header(kind, position, word, keeps_unit, order), kind.fluids).rows
        except wb.InputError:
            continue
        assert_no_other_meaning(rows, true)


@pytest.mark.parametrize(("name", "position"), EVERY_COLUMN)
@settings(max_examples=3)
@given(word=st.one_of(UNKNOWN, st.none()), keeps_unit=st.booleans())
def test_advice_as_printed_gives_true_values_or_a_further_question(tmp_path_factory, name, position, word, keeps_unit):
    folder, kind = tmp_path_factory.getbasetemp(), KINDS[name]
    word = word or list(kind.columns)[position].partition(" [")[0]  # its own name, perhaps without its unit
    text, flags = with_unknown_header(kind, position, word, keeps_unit, range(len(kind.columns))), []
    while True:
        try:
            rows = read(folder, text, kind.fluids, columns=meanings(flags)).rows
            break
        except wb.InputError as error:
            assert "--force" not in error.message
            advised = [shlex.split(flag)[0] for flag in re.findall(r'--column ("[^"]*")', error.message)]
        if not advised:
            return
        assert not set(advised) & set(flags)
        flags += advised
    assert_no_other_meaning(rows, true_rows(folder, kind))


AROUND = st.lists(
    st.sampled_from(
        [
            *("", "Table 3. Critical points, in wt%", "T [K],P [bar],x1", "T = 100 K; P = 9 bar (gauge)", "1,2,3"),
            *("7\t8\t9\t10\t11\t12", "1;5 2;5", 'an open " quote', "# T [K] P [MPa]", "| a | b |", "<html>", "Argon"),
        ]
    )
    | st.text(st.characters(codec="utf-8", exclude_categories=("C", "Z")), max_size=30),
    max_size=6,
)


@settings(max_examples=150)
@given(st.data())
def test_lines_and_numbered_columns_recover_a_table_from_any_surroundings(tmp_path_factory, data):
    folder, kind = tmp_path_factory.getbasetemp(), KINDS[data.draw(st.sampled_from(list(KINDS)))]
    above, below = data.draw(AROUND), data.draw(AROUND)
    left, right = (data.draw(st.lists(st.sampled_from(["a", "0.5", "17", "dew"]), max_size=2)) for _ in range(2))
    separator = data.draw(st.sampled_from([",", ";", "\t", " ", "   ", " | "]))
    rows = [[*left, *row, *right] for row in zip(*kind.columns.values(), strict=True)]
    lines = as_text(rows, separator).splitlines()
    if separator == " | ":
        lines = [f"| {line} |" for line in lines]

    columns = {str(len(left) + i): header for i, header in enumerate(kind.columns, 1)}
    text, own = "\n".join([*above, *lines, *below]), (len(above) + 1, len(above) + len(rows))
    found = read(folder, text, kind.fluids, columns=columns, lines=own).rows
    pd.testing.assert_frame_equal(found.drop(columns=LABELS), true_rows(folder, kind).drop(columns=LABELS))


def write_xlsx(path, cells):
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(path)


def write_ods(path, cells):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in cells)
    with zipfile.ZipFile(path, "w") as archive:
        content = f'<office:document-content {spaces}><table:table table:name="a">{rows}</table:table>'
        archive.writestr("content.xml", content + "</office:document-content>")


def write_latex(path, cells):
    rows = "".join(" & ".join(str(cell).replace("%", r"\%") for cell in row) + " \\\\\n" for row in cells)
    path.write_text(f"\\begin{{tabular}}{{cc}}{rows}\\end{{tabular}}", "utf-8")


def writer_of_text(separator):
    return lambda path, cells: path.write_text(as_text(cells, separator), "utf-8")


OTHER_TABLES = [
    [],
    [["Sensor", "Offset", "Gain"], ["A", 0.1, 1.01], ["B", 0.2, 0.99]],
    [["References"], ["Number", "Source"], [1, "Roe (1972)"]],
]


@settings(max_examples=40)
@given(st.data())
def test_the_same_cells_give_the_same_data_in_every_format(tmp_path_factory, data):
    folder, kind = tmp_path_factory.getbasetemp(), KINDS[data.draw(st.sampled_from(list(KINDS)))]
    header, *rows = cells_of(kind.columns, kind.columns.values())
    tables = [[["Smith et al. 1990"], header, *rows[:2]], [["Jones et al. 1995"], header, *rows[2:]]]
    tables.insert(data.draw(st.integers(0, 2)), data.draw(st.sampled_from(OTHER_TABLES)))
    tables.append(
        data.draw(st.sampled_from([[], [["Critical end points"], ["T [K]", "P [bar]", "x1"], [400.5, 40.5, 0.5]]]))
    )
    cells = [["Our results"], [], *(row for table in tables for row in [*table, []])]

    found = []
    for write in (write_xlsx, write_ods, write_latex, *map(writer_of_text, ",;\t")):
        write(folder / "cells", cells)
        loaded = wb.load(folder / "cells", kind.fluids)
        found.append((loaded.rows.astype(str).to_dict("list"), codes(loaded), loaded.title))
    assert all(one == found[0] for one in found)
    assert set(loaded.rows["source"]) == {"Smith et al. 1990", "Jones et al. 1995"}
    assert_no_other_meaning(loaded.rows, true_rows(folder, kind))


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Run", [1, 1, 2, 2]),
        ("No.", [7, 9, 12, 13]),
        ("Date", ["2020-01-05"] * 2 + ["2020-01-07"] * 2),
        ("Remarks", ["new cell", "", "repeated", "new cell"]),
        ("Code", ["A1", "A2", "A3", "A4"]),
        ("Deviation [%]", [0.1, -0.2, 0.05, 0.3]),
        ("T calc [K]", [260.6, 270.4, 280.6, 290.4]),
    ],
)
def test_a_harmless_extra_costs_only_a_warning(tmp_path, name, header, cells):
    kind = KINDS[name]
    data = read(tmp_path, as_text(cells_of([*kind.columns, header], [*kind.columns.values(), cells])), kind.fluids)
    pd.testing.assert_frame_equal(data.rows, true_rows(tmp_path, kind))
    assert any(header in notice.message for notice in data.warnings if notice.code == "unused-columns")


@pytest.mark.parametrize(
    ("content", "fluids", "reason"),
    [
        ("T [K],P [bar],\n300,1.5,1.2\n", None, "P would be taken as the vapour pressure"),
        ("T [K],P [bar],rho calc [kg/m3]\n300,1.5,1.2\n", "N2", "P would be taken as the vapour pressure"),
        ("T [K],eta [mPa s],NaCl (mol/kg)\n300,0.9,0.5\n", "water", "one pure fluid"),
        ("T [K],P [bar],x1,Art\n280,5,0.2,Kondensation\n280,6,0.4,Kondensation\n", None, "bubble points"),
        ("T [K],P [bar],x1,y1,type\n280,5,0.2,0.4,VLE\n280,6,0.4,0.6,LLE\n", None, "labels the rows"),
        ("T [K],P [bar],rho [kg/m3],sample\n300,1,990,1\n300,1,950,2\n", "water", "tells rows of one state apart"),
        ("T = 280 K\nP [bar],x1,y1,bath [K]\n5,0.2,0.4,281\n", None, "T would be taken from the text"),
    ],
)
def test_a_column_that_matters_is_asked_for_and_can_be_ignored(file, content, fluids, reason):
    with refused(reason) as refusal:
        wb.load(file(content), fluids)
    number = re.search(r"column (\d)", refusal.value.message)[1]
    assert len(wb.load(file(content), fluids, columns={number: "ignore"}).rows) > 0


def test_pressures_that_are_the_known_vapour_pressures_stand_by_themselves(file):
    data = wb.load(file("t [°C],P [kPa],zork\n100,101.4,3.5\n120,198.7,2.5\n"), "water")
    assert ("vapour_pressure" in data.rows, codes(data)) == (True, ["unused-columns"])


def test_force_is_offered_only_for_a_table_that_was_understood(file):
    table = "T [K],psat [bar]{}\n300,1{}\n310,1{}\n"
    with refused("--force"):
        wb.fit(file(table.format("", "", "")), fluids="toluene")
    with refused('"zork".*--column') as refusal:
        wb.fit(file(table.format(",zork", ",862", ",853")), fluids="toluene")
    assert "--force" not in refusal.value.message


TWO_BLOCKS = "Nitrogen\nT/K,eta/uPa s\n300,17.9\n400,22.2\nArgon\n300,22.7\n400,28.6\nsee the notes\n"


def test_a_refusal_about_a_layout_names_the_way_out_and_it_works(run, file):
    path = file(TWO_BLOCKS)
    assert "--lines FIRST:LAST" in run("check", path).err
    with pytest.raises(wb.InputError, match=r"lines=\(FIRST, LAST\)"):
        wb.load(path)
    assert wb.load(path, lines=(6, 7)).rows["viscosity"].tolist() == pytest.approx([22.7e-6, 28.6e-6])
    assert wb.load(path, lines=(None, 4)).rows["line"].tolist() == [3, 4]


def test_lines_are_saved_and_repeated(run, file):
    file(TWO_BLOCKS, "two.csv")
    assert run("fit", "two.csv", "--lines", "6:7", "--formula", "a*T", "--no-report").status == 0
    saved = wb.read_result("fits/two.json")
    assert (saved.spec.lines, "--lines=6:7" in saved.read_with) == ((6, 7), True)


@pytest.mark.parametrize("lines", [(0, 3), (5, 2), (1.5, 3), "2:3", (50, 60), (1, 2, 3)])
def test_lines_that_cannot_be_are_refused(file, lines):
    with refused("--lines"):
        wb.load(file(TWO_BLOCKS), lines=lines)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("| T [K] | P [bar] |\n|:--:|--:|\n| 300 | 2 |\n", {"vapour_pressure": [2e5]}),
        ("# T [K], P [bar]\n# 290, 1.5\n300, 2\n", {"vapour_pressure": [2e5]}),
        ("# T P\n# K bar\n# 290 1.5\n# second run\n300 2\n", {"vapour_pressure": [2e5]}),
        ("T,K,280,290\nP,kPa,5,6\nx1,-,0.2,0.4\n", {"T": [280, 290], "x1": [0.2, 0.4]}),
        ("T,P\n20 °C,500 kPa\n300 K,1.5 MPa\n", {"T": [293.15, 300], "vapour_pressure": [5e5, 15e5]}),
        ("Density [kg/m3]\nT [K],P [bar]\n,1,2\n300,0.64,1.29\n", {"P": [1e5, 2e5], "density": [0.64, 1.29]}),
        (",T = 280 K,,T = 290 K\nx1,P/bar,y1,P/bar,y1\n0.2,5,0.4,6,0.3\n", {"T": [280, 290], "y1": [0.4, 0.3]}),
        ("T = 280 K;;T = 290 K\nx1;P/bar;x1;P/bar\n0.2;5;0.3;6\n0.4;7\n", {"T": [280, 280, 290], "P": [5e5, 7e5, 6e5]}),
        (
            "\\begin{table}\\begin{tabular}{S[table-format=3.1]cc}\\hline\n"
            "{$T$/K} & \\multicolumn{1}{c}{$p$/\\si{\\kilo\\pascal}} & $x_1$ \\\\ \\hline\n"
            "\\multirow{2}{*}{280} & 1\\,250.5 & 0.2 \\\\[2pt] % checked\n & $1300 \\pm 2$ & 0.4 \\\\\n"
            "\\end{tabular}\\caption{Run 7}\\end{table}",
            {"T": [280, 280], "P": [1250.5e3, 1300e3], "u(P)": [np.nan, 2e3], "line": [3, 4]},
        ),
    ],
)
def test_further_layouts(file, content, expected):
    rows = wb.load(file(content)).rows
    for name, values in expected.items():
        np.testing.assert_allclose(rows[name], values)


@pytest.mark.parametrize("header", ["P/bar,x1,y1,zork,x1,y1", "zork,x1,y1,P/bar,x1,y1", "P/bar,x1,y1,a,b,c"])
def test_blocks_side_by_side_must_be_headed_alike(file, header):
    with pytest.raises(wb.InputError):
        wb.load(file(f"T = 280 K,,,T = 290 K\n{header}\n5,0.2,0.4,6,0.3,0.5\n"))
