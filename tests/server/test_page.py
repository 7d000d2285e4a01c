"""The page does all three jobs, in Chromium."""

import json
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from steps import (
    GERMAN,
    cell,
    edit,
    expect_german_choices,
    expect_the_bytes_of_its_command,
    fit_german_rows,
    marker,
    paste,
    save,
    settled,
    start,
    type_in,
)
from support import INPUTS, ROOT

import workbench as wb


def test_cells_are_pasted_mended_fitted_thinned_saved_and_reopened(page, server, run):
    fit_german_rows(page)
    expect(page.locator("#old-and-new-table")).to_contain_text("before: pr")
    edit(page, 2, 3, "0,38")
    start(page)
    expect_the_bytes_of_its_command(page, server, run)

    page.click("#start")
    page.locator("#saved").get_by_text("pasted-edited").click()
    expect_german_choices(page, "pasted-edited.txt")
    page.get_by_label("Take back pasted-edited.txt:4").press("Enter")
    expect(page.locator("#result")).to_contain_text("5 rows;")


def test_the_boyle_fit_is_that_of_its_command(page, server, run):
    page.select_option("#dataset", "methane-virial")
    type_in(page, "boyle", "236 °C")
    type_in(page, "degree", "3-5")
    page.select_option("#baseline", "tsonopoulos")
    start(page)
    type_in(page, "name", "My Boyle fit")
    expect(page.locator("#result-title")).to_contain_text("My Boyle fit")
    expect_the_bytes_of_its_command(page, server, run)
    assert wb.read_result("fits/My-Boyle-fit.json").derived["T_Boyle"].value == pytest.approx(509.15)


def test_a_joint_fit_with_a_weight_is_that_of_its_command(page, server, run):
    for name in ("kamihama-2012", "nagamachi-2006", "vu-2006"):
        page.select_option("#dataset", name)
        expect(page.locator("#tables")).to_contain_text(name)
    page.get_by_label("Fit Vu").uncheck()
    page.get_by_label("Weight of excess_enthalpy").fill("0.5")
    page.check("#model-nrtl")
    page.check("#temperature_dependent")
    start(page)
    expect(page.locator("#command")).to_contain_text("=0' --weight=excess_enthalpy=0.5")
    page.get_by_label("vu-2006.csv", exact=True).uncheck()
    start(page)
    expect(page.locator("#result")).to_contain_text("Fitted together")
    expect_the_bytes_of_its_command(page, server, run)
    assert [one.name for one in wb.read_result("fits/kamihama-2012.json").inputs] == [
        "kamihama-2012.csv",
        "nagamachi-2006.csv",
    ]


def test_a_comparison_of_a_table_without_units_is_that_of_its_command(page, server, run):
    columns = [
        "T [K]",
        "vapour_pressure [MPa]",
        "density (saturated liquid) [kg/m3]",
        "density (saturated vapour) [kg/m3]",
    ]
    table = wb.table("coolprop", "R134a", T=range(250, 340, 10), phase="saturated")[columns]
    paste(page, table.set_axis(["T", "P", "rho_f", "rho_g"], axis=1).round(4).to_csv(index=False, sep="\t"))
    expect(page.locator("#fault")).to_have_attribute("data-at", "--column")
    assert "--" not in page.inner_text("#fault")
    for header, meaning in (
        ("T", "T [K]"),
        ("P", "P [MPa]"),
        ("rho_f", "density [kg/m3]"),
        ("rho_g", "density [kg/m3]"),
    ):
        page.get_by_label(f"Meaning of {header}", exact=True).select_option(meaning)
    type_in(page, "fluids", "R134a")
    page.check("#task-compare")
    page.check("#model-coolprop")
    type_in(page, "units", "bar,degC")
    start(page)
    expect(page.get_by_label("Phase of rho_g")).to_have_value("vapour")
    expect(page.locator("#model-hada")).to_have_count(0)
    expect_the_bytes_of_its_command(page, server, run)
    scores = wb.read_result("reports/pasted/result.json").comparisons
    assert {score.phase for score in scores if score.property == "density"} == {"saturated liquid", "saturated vapour"}
    assert max(score.statistics.max_percent for score in scores) < 0.05

    page.click("#start")
    page.locator("#saved").get_by_text("pasted").click()
    expect(page.locator("#model-coolprop")).to_be_checked()
    expect(page.locator("#result:not(.stale)")).to_contain_text("saturated vapour")


def test_a_fit_of_each_isotherm_is_that_of_its_command(page, server, run):
    page.select_option("#dataset", "gonzalez-2007")
    page.check("#per_isotherm")
    type_in(page, "degree", "2")
    start(page)
    expect_the_bytes_of_its_command(page, server, run)
    assert len(list(Path("fits").iterdir())) == 3


@pytest.mark.parametrize(
    ("job", "shown"),
    [
        ("Refit parameters", "k12"),
        ("Draw a deviation figure", "deviations from CoolProp"),
        ("Compare models", "coolprop ranks first of 7 models"),
    ],
)
def test_the_first_screen_has_an_example_of_each_job(page, job, shown):
    page.locator("#examples").get_by_text(job).click()
    expect(page.locator("#result")).to_contain_text(shown)


def test_figures_the_report_and_only_the_exports_that_work_are_downloaded(page):
    def downloaded(selector):
        with page.expect_download() as download:
            page.click(selector)
        return download.value.suggested_filename, Path(download.value.path())

    page.select_option("#dataset", "kamihama-2012")
    type_in(page, "another-model", "wilson")
    expect(page.locator("#model-wilson")).to_be_checked()
    start(page)
    type_in(page, "name", "Über")
    expect(page.locator("#exports button")).to_have_text(["thermo", "python", "latex", "csv", "aspen", "project"])
    name, path = downloaded("[data-figure=van-ness] [data-to=single]")
    assert name == "Über-van-ness.pdf"
    assert b"/MediaBox [ 0 0 240.9" in path.read_bytes()  # 85 mm
    assert downloaded("[data-to=latex]")[1].read_text("utf-8") == wb.export(wb.fit("kamihama-2012", "wilson"), "latex")
    name, path = downloaded("[data-to=report]")
    assert (name, json.loads(zipfile.ZipFile(path).read("result.json"))["name"]) == ("Über.zip", "Über")


def test_an_error_and_a_misprint_point_at_their_cells(page):
    paste(page, GERMAN.replace("Zelle 2", "P [bar]").replace("5,323", "5,3z3"))
    page.get_by_text("Show the cell").click()
    expect(cell(page, 4, 1)).to_be_focused()
    expect(page.locator("#grid .marked")).to_have_text(["5,3z3"])

    page.click("#start")
    page.set_input_files("#files", table := INPUTS / "tables" / "saturation-with-misprint.csv")
    page.check("#task-compare")
    page.check("#model-coolprop")
    start(page)
    (misprint,) = wb.compare(table, "coolprop").suspects
    assert misprint.value in [float(text) for text in page.locator(f"#line-{misprint.line} .marked").all_inner_texts()]
    expect(page.locator("#grid .marked")).to_have_count(1)


def test_dragging_over_cells_says_where_the_table_is(page):
    rows = GERMAN.replace("Zelle 2", "P [bar]").splitlines()
    beside = ["T [K]", "1", "2", "3", "4", "5"]
    paste(page, "".join(f"{other}\t{row}\t7\n" for other, row in zip(beside, rows, strict=True)) + "9\t9\t9\t9\t9\t9\n")
    cell(page, 2, 1).drag_to(cell(page, 5, 4))
    page.click("#crop")
    expect(page.locator("#reading")).to_contain_text("4 rows of binary equilibrium")
    expect(page.locator("#fault")).to_contain_text("names no fluids")


def test_a_sheet_and_a_thermoml_system_are_chosen_from_lists(page, tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for sheet, count in ((book.active, 3), (book.create_sheet("later"), 5)):
        sheet.append(["T [K]", "cp [J/(mol K)]"])
        for T in range(300, 300 + count):
            sheet.append([T, T / 10])
    book.save(tmp_path / "two.xlsx")
    page.set_input_files("#files", tmp_path / "two.xlsx")
    page.check("#sheet-later")
    edit(page, 7, 0, "305")
    edit(page, 7, 1, "30.5")
    expect(page.locator("#reading")).to_contain_text("6 rows of cp")

    page.click("#start")
    page.set_input_files("#files", INPUTS / "faults" / "same-name-two-compounds.xml")
    page.select_option("#system", index=2)
    expect(page.locator("#grid tbody tr").nth(1)).to_be_visible()
    expect(page.locator("#fluids")).to_have_value(page.input_value("#system"))


def test_a_slip_in_a_field_is_shown_there_and_costs_no_other(page):
    paste(page, "T [°C]\tviscosity [cP]\n" + "".join(f"{T}\t{100 / T:.3f}\n" for T in range(20, 70, 10)))
    expect(page.locator("label[for=formula]")).to_contain_text("T in °C, P in atm, viscosity in cP")
    type_in(page, "formula", "a/T")
    type_in(page, "fix", "a is 100")
    expect(page.locator("#fault")).to_have_attribute("data-at", "--fix")
    expect(page.locator("#fault")).to_contain_text("“Fixed parameters”")
    type_in(page, "fix", "")
    start(page)
    expect(page.locator("#parameters-table")).to_contain_text("100.0")


def test_markup_stays_text(page):
    markup = "<img src=x onerror=alert(1)><i>mine</i>"
    rows = "".join(f"{T}\t{T}\t{markup}{T % 2}\n" for T in (3, 4, 6, 7))
    paste(page, f"# title: {markup}\nT [K]\tcp [J/(mol K)]\tsource\n{rows}")
    start(page)
    expect(page.locator("#result-title")).to_contain_text(markup)
    expect(page.locator("#sets")).to_contain_text(markup)
    type_in(page, "name", f'">{markup}')
    settled(page)
    expect(page.locator("main i, main img[src=x]")).to_have_count(0)
    page.click("#start")
    expect(page.locator("#under-way")).to_contain_text(markup)


def test_left_out_rows_do_not_pass_to_another_property(page):
    paste(page, "T [K]\tWert\tWert\n" + "".join(f"{T}\t{T % 7 + 90}\t{T % 5 + 90}\n" for T in range(300, 307)))
    page.select_option("#column-2", "cp [J/(mol K)]")
    page.select_option("#column-3", "sound_speed [m/s]")
    expect(page.locator("#columns td:nth-child(2)")).to_have_text(["T [K]", "cp [J/(mol K)]", "sound_speed [m/s]"])
    page.select_option("#property", "cp")
    page.check("#model-polynomial")
    start(page)
    marker(page, "pasted.txt:2").press("Enter")
    expect(page.locator("#command")).to_contain_text("--exclude")
    page.select_option("#property", "sound_speed")
    page.click("#run", delay=300)  # the fields are redrawn during this click
    expect(page.locator("#command")).to_contain_text("--property=sound_speed")
    assert "--exclude" not in page.inner_text("#command")


def test_a_liquid_mixture_is_pasted_fitted_and_thinned(page, server):
    paste(page, (ROOT / "data" / "gonzalez-2007.csv").read_text("utf-8"))
    start(page)
    expect(page.locator("#result")).to_contain_text("redlich-kister misses the 31 rows")
    marker(page, "pasted.txt:13").press("Enter")
    expect(page.locator("#result")).to_contain_text("1 excluded")
    save(page)
    assert wb.read_result(server.folder / "fits" / "pasted.json").statistics.n == 30
