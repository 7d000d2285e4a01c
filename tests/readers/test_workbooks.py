"""Workbooks: what is hidden, uncalculated, raised or merged in them, and sheets with several tables."""

import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from support import FAULTS, INPUTS, codes, refused

import workbench as wb
from workbench.readers import grid

SAVED = INPUTS / "workbooks"  # one workbook, as LibreOffice 7 saves it in three formats
VIRIAL = [["T [K]", "B [cm3/mol]"], [200, -104.7], [250, -65.4], [300, -41.9]]
B = [-104.7e-6, -65.4e-6, -41.9e-6]
ISOTHERM = [["T = 250 K"], ["P [bar]", "x1", "y1"], [2, 0.1, 0.3], [3, 0.2, 0.5]]
ISOBAR = [["P / bar =", 5], ["T [K]", "x1", "y1"], [260, 0.3, 0.6], [255, 0.4, 0.7]]
SMITH, JONES = "Smith, A., J. Chem. Eng. Data 24 (1979) 341", "Jones et al., 1990"


def book_of(rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    return book


@pytest.fixture
def load(tmp_path):
    """Reads rows or a workbook, with its sheet's XML edited as another program would have written it."""

    def load(book, edits=None, **options):
        (book_of(book) if isinstance(book, list) else book).save(buffer := io.BytesIO())
        with zipfile.ZipFile(buffer) as old, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as new:
            for part in old.namelist():
                text = old.read(part).decode()
                for pattern, replacement in (edits or {}).items():
                    text = re.sub(pattern, replacement, text)
                new.writestr(part, text)
        return wb.load(tmp_path / "book.xlsx", **options)

    return load


def said(data):
    return " ".join(notice.message for notice in data.warnings)


def column(data, name):
    return pytest.approx(data.rows[name].tolist())


def raised(before, text, after="", position="superscript"):
    return CellRichText([part for part in (before, TextBlock(InlineFont(vertAlign=position), text), after) if part])


# Hidden cells


def test_a_hidden_sheet_is_read_only_by_name_or_number():
    path = FAULTS / "hidden-sheet.xlsx"
    with pytest.raises(wb.InputError, match="Temperatur des Bades"):
        wb.load(path)
    for sheet in ("old", 1):
        assert column(wb.load(path, sheet=sheet), "B") == [-100e-6, -60e-6, -40e-6]
    data = wb.load(path, columns={"1": "T [K]", "2": "B [cm3/mol]"})
    assert column(data, "B") == [*B, -26.5e-6]
    assert "--sheet: 'old'" in said(data)


def test_a_workbook_with_only_hidden_cells_says_so(load):
    book = book_of(VIRIAL)
    book.active.sheet_state = "veryHidden"
    book.active = book.create_sheet("empty")
    with refused("give --sheet: 'Sheet'"):
        load(book)
    with refused(r"one of: Sheet \(hidden\), empty"):
        load(book, sheet="other")


def test_hidden_rows_are_named():
    data = wb.load(FAULTS / "hidden-row.xlsx")
    assert column(data, "T") == [200, 250, 300, 350]
    assert codes(data) == ["skipped"]
    assert "Hidden rows are read like the others: line 3." in said(data)


def test_hidden_columns_are_named_unless_they_are_empty(load):
    book = book_of([["T [K]", "B [cm3/mol]", "u(B)"], [200, -104.7, 0.3]])
    book.active.column_dimensions.group("C", "F", hidden=True)
    book.active.row_dimensions[7].hidden = True
    assert 'others: C. To leave out C, give --column "3=ignore"' in said(load(book))
    assert "Hidden rows" not in said(load(book))
    assert "u(B)" not in load(book, columns={"3": "ignore"}).rows


# Formulas


@pytest.mark.parametrize("name", ["formula-no-cache.xlsx", "formula-zero-cache.xlsx"])
def test_a_formula_without_a_value_is_refused(name):
    with pytest.raises(wb.InputError, match=r"formula in B3\. Open and save the workbook"):
        wb.load(FAULTS / name)


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([VIRIAL[0], ["=200", "=-104.7"], ["=250", "=-65.4"]], "A2, B2, A3, B3"),
        ([["T [K]", 200, 250], ["B [cm3/mol]", -104.7, "=-65.4"]], "C2"),
        ([["T / K =", "=250"], *ISOTHERM[1:]], "B1"),
        ([["Density [kg/m3]"], ["T [K]", "1 bar", "2 bar"], [300, 0.64, "=2*B3"]], "C3"),
    ],
)
def test_it_is_refused_in_every_layout(load, rows, cells):
    with pytest.raises(wb.InputError, match=rf"formula in {cells}\."):
        load(rows)


def test_a_formula_that_is_not_used_costs_only_a_warning(load):
    rows = [["T [K]", "B [cm3/mol]", "check"], [200, -104.7, "=B2*2"], [250, -65.4], ["mean", "=AVERAGE(B2:B3)"]]
    book = book_of(rows)
    book.create_sheet("notes").append(["=1+1"])
    assert column(load(book), "B") == B[:2]
    assert "formula in C2, B4" in said(load(book))
    with pytest.raises(wb.InputError, match="formula in C2"):
        load(book, columns={"check": "u(B)"})


def test_stored_values_are_read_and_a_true_zero_too(load):
    rows = [["T [K]", "P [bar]", "x1", "y1"], [250, "=2", "=0", '=""']]
    stored = {r"<f>(\d)</f><v ?(/>|></v>)": r"<f>\1</f><v>\1</v>", '<c r="D2">': '<c r="D2" t="str">'}
    saved_by_excel = load(rows, stored | {' fullCalcOnLoad="1"': ""})
    assert saved_by_excel.rows.loc[0, ["P", "x1"]].tolist() == [2e5, 0]
    assert not saved_by_excel.warnings
    assert "The 0 in C2 may stand for a formula" in said(load(rows, stored))


def test_constants_are_found_below_data_and_need_values_too(tmp_path):
    rows = [*VIRIAL, [], ["name", "Tc [K]", "Pc [MPa]", "omega", "Tb [K]"], ["methane", 190, 4.6, 0.01, 111.7]]
    book_of(rows).save(path := tmp_path / "constants.xlsx")
    assert wb.load("methane-virial", constants=path).constants[0].Tc == 190
    rows[-1][3] = "=0.01"
    book_of(rows).save(path)
    with pytest.raises(wb.InputError, match="formula in D7"):
        wb.load("methane-virial", constants=path)


# Superscripts and subscripts


def test_a_footnote_mark_is_no_digit():
    with pytest.raises(wb.InputError, match=r'line 3, column T \[K\]: "250¹" is not a number'):
        wb.load(FAULTS / "superscript-footnote.xlsx")


@pytest.mark.parametrize(
    "cell", [raised("250", "(1)"), raised("250.1", "2"), raised("", "1", "250"), raised("250", "1", "", "subscript")]
)
def test_nor_is_it_anywhere_else_in_a_number(load, cell):
    with pytest.raises(wb.InputError, match=r"line 3.*is not a number"):
        load([*VIRIAL[:2], [cell, -65.4]])


def test_a_raised_power_of_ten_is_one(load):
    assert column(wb.load(FAULTS / "superscript-header.xlsx"), "viscosity") == [11.2e-6, 12.8e-6, 14.2e-6]
    data = load([[raised("t [", "o", "C]"), raised("B [m", "3", "/mol]")], [25, raised("−4.3×10", "−5")]])
    assert data.rows.loc[0, ["T", "B"]].tolist() == pytest.approx([298.15, -4.3e-5])


def test_subscripts_name_components_and_uncertain_digits(load):
    headers = ["T [K]", "P [bar]", raised("x", "2", "", "subscript")]
    assert column(load([headers, [250, 2, raised("0.12", "5", "", "subscript")]]), "x1") == [0.875]


def test_phonetic_readings_are_no_part_of_a_header(load):
    reading = {"温度 \\[K\\]</t>": '温度 [K]</t><rPh sb="0" eb="2"><t>オンド</t></rPh>'}
    assert column(load([["温度 [K]", "B [cm3/mol]"], *VIRIAL[1:]], reading), "B") == B


def test_a_number_that_became_a_date_is_refused(load):
    book = book_of(VIRIAL)
    book.active["A3"] = 45413
    book.active["A3"].number_format = "d.m"
    with pytest.raises(wb.InputError, match="2024-05-01"):
        load(book)


# Merged cells


def test_a_merged_cell_holds_for_all_its_rows():
    data = wb.load(FAULTS / "merged-P.xlsx")
    assert column(data, "P") == [1e6] * 3 + [5e6] * 3
    assert column(data, "T") == [300, 350, 400] * 2


def test_merged_labels_hold_too_and_titles_stay_single(load):
    rows = [["Virial coefficients"], [*VIRIAL[0], "source"], [200, -104.7, "Roe"], [250, -65.4], [300, -41.9]]
    data = load(book_of(rows, ["A1:C1", "C3:C4"]))
    assert data.title == "Virial coefficients"
    assert data.rows["source"].tolist() == ["Roe", "Roe", "book"]


def test_what_a_merged_cell_covers_is_not_read(load):
    merge = {"</sheetData>": '</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells>'}
    assert column(load(VIRIAL, merge), "T") == [200, 200, 300]


def test_tall_rows_are_not_doubled(load):
    rows = [VIRIAL[0], VIRIAL[1], [], VIRIAL[2], []]
    assert column(load(book_of(rows, ["A2:A3", "B2:B3", "A4:A5", "B4:B5"])), "B") == B[:2]


@pytest.mark.parametrize(
    ("header", "merges"),
    [
        ([["T [K]", "P [bar]", "Mole fractions"], [None, None, "x1", "y1"]], ["A1:A2", "B1:B2", "C1:D1"]),
        ([["T", "P", "x1", "y1"], ["K", "bar"]], ["C1:C2", "D1:D2"]),
        ([["T [K]", "P [bar]", "x1", "y1"], []], ["A1:A2", "B1:B2", "C1:C2", "D1:D2"]),
    ],
)
def test_headers_of_two_rows(load, header, merges):
    data = load(book_of([*header, [250, 2, 0.1, 0.3]], merges))
    assert data.rows.loc[0, ["T", "P", "x1", "y1"]].tolist() == [250, 2e5, 0.1, 0.3]


def test_a_grid_under_a_merged_axis(load):
    rows = [["Density [kg/m3]"], ["T [K]", "P [bar]"], [None, 1, 2], [300, 0.64, 1.29]]
    data = load(book_of(rows, ["A2:A3", "B2:C2"]))
    assert data.rows[["T", "P", "density"]].to_numpy().tolist() == [[300, 1e5, 0.64], [300, 2e5, 1.29]]


# ods and xls


@pytest.mark.parametrize("name", ["calc.ods", "old.xls"])
def test_ods_and_xls_are_read(name):
    data = wb.load(FAULTS / name)
    assert column(data, "T") == [200, 250, 300, 350]
    assert column(data, "B") == [*B, -26.5e-6]


@pytest.mark.parametrize("name", ["libreoffice.ods", "libreoffice.xlsx", "libreoffice.xls"])
def test_formats_are_heeded_as_libreoffice_writes_them(name):
    data = wb.load(SAVED / name)
    assert column(data, "P") == [1e6, 1e6, 5e6]
    assert column(data, "viscosity") == [11.3e-6, 12.8e-6, 12.1e-6]
    assert column(data, "u(viscosity)") == [0.113e-6, 0.128e-6, 0.121e-6]
    for place in ("others: line 5.", "others: E.", "--sheet: 'old'"):
        assert place in said(data)
    with pytest.raises(wb.InputError, match='"250¹" is not a number'):
        wb.load(SAVED / name, sheet="old")


def test_xls_warns_that_its_formulas_are_not_seen():
    assert "Only the values of an xls file are read" in said(wb.load(SAVED / "libreoffice.xls"))


def edited_ods(old, new):
    with zipfile.ZipFile(FAULTS / "calc.ods") as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", source.read("content.xml").decode().replace(old, new))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('table:formula="of:=-65.4">', "formula in B3"),
        ('table:formula="of:=1/0" office:value-type="string" office:string-value=""><text:p>#DIV/0!</text:p>', "DIV/0"),
        ('office:value-type="date" office:date-value="2024-05-01"><text:p>1.5</text:p>', "2024-05-01"),
    ],
)
def test_ods_cells_that_are_not_numbers(file, cell, message):
    number = 'office:value-type="float" office:value="-65.4"><text:p>-65.4</text:p>'
    with pytest.raises(wb.InputError, match=message):
        wb.load(file(edited_ods(number, cell)))


def test_repeated_rows_count_towards_the_limit(file, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 1000)
    with pytest.raises(wb.InputError, match="past the limits"):
        wb.load(file(edited_ods("<table:table-row>", '<table:table-row table:number-rows-repeated="999999999">')))


def test_a_workbook_that_declares_entities_is_refused(load):
    with pytest.raises(wb.InputError, match="not a readable"):
        load(VIRIAL, {"<worksheet": '<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet'})


@pytest.mark.parametrize("name", ["calc.ods", "old.xls", "merged-P.xlsx"])
@pytest.mark.parametrize("size", [8, 600, 1100])
def test_a_workbook_cut_short_is_refused(file, name, size):
    with pytest.raises(wb.InputError, match="not a readable xlsx, ods or xls workbook"):
        wb.load(file((FAULTS / name).read_bytes()[:size]))


# Sheets with several tables


def test_a_data_bank_sheet_gives_its_measurements_with_their_citations(trial):
    data = wb.load(trial / "hard" / "jaubert-sheet.xlsx", "acetone,hexane")
    authors = data.rows["source"].str.split(",").str[0]
    assert data.rows.groupby(["measurement", authors]).size().to_dict() == {
        **{("vle", name): n for name, n in {"Rall": 11, "Kudryavtseva": 27, "Kolasińska": 23, "Acosta": 23}.items()},
        ("excess_enthalpy", "Schaefer"): 67,
        ("excess_enthalpy", "Singh"): 15,
        ("critical", "Kay"): 6,
    }
    assert set(data.rows["T"][authors == "Kudryavtseva"]) == {308.15, 318.15, 328.15}
    assert data.rows["P"][authors == "Acosta"].tolist() == pytest.approx([101320] * 23)
    assert data.rows["P"][authors == "Schaefer"].isna().all()


OTHER_TABLES = [
    [["Excess volumes"], ["T = 298 K"], ["x1", "VE [cm3/mol]"], [0.5, 0.4]],
    [["Critical end points"], [JONES], ["T [K]", "P [bar]", "x1"], [400, 40, 0.5], ["Roe 1972"], [410, 41, 0.6]],
    [["Solid-liquid equilibria"], ["T [K]", "P [bar]", "x1"], [200, 1, 0.1]],
    [["T [K]", "P [bar]", "x1", "density [kg/m3]"], [300, 50, 0.5, 700]],
    [["T", "P", "x1", "w"], ["K", "bar", "-", "m/s"], [300, 50, 0.5, 1100]],
    [["T / K", "x1", "σ / (mN/m)"], [300, 0.5, 21]],
    [["Vapour pressures"], ["T [K]", "P [bar]"], [250, 1.5]],
    [["Sensor", "Offset", "Gain"], ["A", 0.1, 1.01], ["B", 0.2, 0.99]],
    [["time [s]", "bath", "room"], [0, 250.1, 293], [60, 250.2, 293]],
]


@pytest.mark.parametrize("other", OTHER_TABLES)
@pytest.mark.parametrize("position", [0, 1, 2])
def test_another_table_is_left_out_wherever_it_stands(load, other, position):
    tables = [[[SMITH], *ISOTHERM], [[JONES], *ISOBAR]]
    tables.insert(position, other)
    data = load([row for table in tables for row in [*table, []]])
    assert column(data, "T") == [250, 250, 260, 255]
    assert column(data, "P") == [2e5, 3e5, 5e5, 5e5]
    assert data.rows["source"].tolist() == [SMITH, SMITH, JONES, JONES]
    assert "Tables of other data are left out" in said(data)


def test_another_property_is_not_read_under_the_header_before(load):
    data = load([*VIRIAL, [], ["T [K]", "C [cm6/mol2]"], [200, 4000]])
    assert column(data, "B") == B
    assert '"T [K], C [cm6/mol2]" (lines 7-7)' in said(data)


@pytest.mark.parametrize("header", [[], ["Constant", "first", "second"]])
def test_the_files_own_keys_outlast_a_table_of_constants(load, header):
    data = load([["Source:", "Roe"], ["Fluids:", "R13", "R12"], header, ["Tc", 302, 385], [], *ISOTHERM])
    assert data.fluids == ("R13", "R12")
    assert data.rows[["T", "source"]].to_numpy().tolist() == [[250, "Roe"]] * 2


def test_column_settings_make_a_table_usable(load):
    rows = [*VIRIAL, [], ["Bad", "Messwert"], [350, -26.5]]
    assert column(load(rows, columns={"Bad": "T [K]", "Messwert": "B [cm3/mol]"}), "B") == [*B, -26.5e-6]


@pytest.mark.parametrize(
    "text", [["new cell", "recalibrated"], ["Near the critical point"], ["Run 2010"], ["n/a", "n/a"]]
)
def test_a_remark_among_the_rows_starts_no_other_table(load, text):
    data = load([*VIRIAL[:2], text, *VIRIAL[2:]])
    assert column(data, "B") == B
    assert set(data.rows["source"]) == {"book"}


def test_equilibria_are_kept_under_a_title_about_more(load):
    with_u = [["T = 260 K"], ["P [bar]", "x1", "y1", "u(P)"], [4, 0.3, 0.6, 0.1]]
    assert column(load([["Excess Gibbs energies"], *ISOTHERM, [], *with_u]), "P") == [2e5, 3e5, 4e5]


def test_bubble_points_are_kept_beside_a_models_pressures(load):
    bubble_points = [["T = 260 K"], ["P [bar]", "x1", "Pcalc [bar]"], [4, 0.3, 4.1]]
    assert column(load([*bubble_points, [], *ISOTHERM]), "P") == [4e5, 2e5, 3e5]


@pytest.mark.parametrize(
    ("rows", "sources"),
    [
        ([VIRIAL[0], [SMITH], VIRIAL[1], [JONES], *VIRIAL[2:]], [SMITH, JONES, JONES]),
        ([*VIRIAL[:2], [f"Source: {SMITH}"], [], VIRIAL[0], *VIRIAL[2:], ["Source: Roe"]], [SMITH, "Roe", "Roe"]),
        ([[SMITH], *ISOTHERM, [JONES], *ISOBAR, *ISOTHERM], [SMITH] * 2 + [JONES] * 4),
        ([[SMITH], *ISOTHERM, [JONES], *ISOBAR, ["This work"], *ISOTHERM], [SMITH] * 2 + [JONES] * 2 + ["book"] * 2),
    ],
)
def test_each_row_has_the_citation_of_its_own_table(load, rows, sources):
    assert load(rows).rows["source"].tolist() == sources


@pytest.mark.parametrize("citation", ["Jones et al. 1990, calculated", "Roe, Ethane, J. Chem. Phys. 12 (1972) 33"])
def test_a_citation_of_another_fluid_or_kind_is_still_refused(load, citation):
    with pytest.raises(wb.InputError, match="may start a new block"):
        load([["Methane"], [SMITH], *VIRIAL, [], [citation], *VIRIAL])


def test_a_citation_may_state_the_temperature(load):
    data = load([[SMITH], *ISOTHERM, [], [f"{JONES}; T = 270 K"], *ISOTHERM[1:]])
    assert column(data, "T") == [250, 250, 270, 270]


def test_one_sources_temperature_does_not_pass_silently_to_the_next(load):
    with pytest.raises(wb.InputError, match="may start a new block"):
        load([[SMITH], *ISOTHERM, [JONES], *ISOTHERM[2:]])
    data = load([ISOTHERM[0], [SMITH], *ISOTHERM[1:], [JONES], *ISOTHERM[2:]])
    assert data.rows[["T", "source"]].to_numpy().tolist() == [[250, SMITH]] * 2 + [[250, JONES]] * 2


def test_a_temperature_from_above_a_table_that_is_left_out_is_named(load):
    data = load([*ISOTHERM, [], *OTHER_TABLES[0], [], *ISOTHERM[1:]])
    assert "From line 12 on, T is the one stated above a table that is left out" in said(data)


def test_critical_points_alone_are_not_silently_taken_for_equilibria(load):
    data = load([*OTHER_TABLES[-1], [], *OTHER_TABLES[1][:4]])
    assert 'The rows under "Critical end points" may not be vapour-liquid equilibria' in said(data)
    with refused("Critical end points.*--lines") as refusal:
        wb.fit(data, fluids="propane,butane")
    assert "--force" not in refusal.value.message


def test_a_citation_that_brings_in_a_fluid_does_not_join_its_table_to_the_one_above(tmp_path):
    book, header = openpyxl.Workbook(), ["T [K]", "B [cm3/mol]"]
    citation = ["Smith et al., J. Chem. Eng. Data 12 (1990) 33, for ethane"]
    for row in (header, [200, -104.7], [250, -65.4], [], citation, header, [200, -410], [250, -261]):
        book.active.append(row)
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(wb.InputError, match="new block"):
        wb.load(tmp_path / "two.xlsx", "methane")
