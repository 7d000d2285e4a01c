"""The page of `workbench serve`, used in Chromium."""

import json
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT

import workbench as wb

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the path")

# Proust and Stein's (1979) R14 + R13, as a German spreadsheet hands them over.
GERMAN = """Temperatur [°C]\tZelle 2\tx1\ty1
-73,35\t2,448\t0,054\t0,3805
-73,35\t3,599\t0,1248\t0,6017
-73,35\t5,323\t0,2422\t0,7534
-73,35\t8,487\t0,4942\t0,8772
-73,35\t12,031\t0,7783\t0,9479
"""


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, server):
    page, problems = browser.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda sent: sent.url.startswith((server.origin, "data:", "blob:")) or problems.append(sent.url))
    page.goto(server.address)
    yield page
    page.close()
    assert not problems


def paste(page, cells):
    page.fill("#cells", cells)
    page.click("#read")


def test_cells_are_pasted_mended_fitted_thinned_and_saved(page, server, run):
    paste(page, GERMAN)
    expect(page.locator("#error-column")).to_contain_text("Zelle 2")
    page.get_by_label("Meaning of Zelle 2").select_option("P [bar]")
    expect(page.locator("#error-fluids")).to_contain_text("names no fluids")
    page.fill("#fluids", "R14,R13")
    page.press("#fluids", "Enter")
    page.check("#models-pr")
    page.click("#run")
    page.locator("#figure-1 [data-row='pasted.txt:4']").first.click()
    expect(page.locator("#result")).to_contain_text("4 rows (not fitted: 1 excluded)")
    expect(page.locator("#old-and-new-table")).to_contain_text("before: pr")
    page.click("#save")
    expect(page.locator("#kept")).to_contain_text("Wrote fits/pasted.json and reports/pasted/index.html")

    shutil.copy(server.folder / "pasted.txt", ".")
    assert run(*shlex.split(page.inner_text("#command"))[1:]).status == 0
    for path in ("fits/pasted.json", "reports/pasted/index.html"):
        assert (server.folder / path).read_bytes() == Path(path).read_bytes()
    assert wb.read_result("fits/pasted.json").points["P"][0] == pytest.approx(2.448e5)

    page.reload()
    page.select_option("#saved", "pasted.json")
    expect(page.get_by_label("Meaning of Zelle 2")).to_have_value("P [bar]")
    page.get_by_label("Take back pasted.txt:4").press("Enter")
    expect(page.locator("#result")).to_contain_text("5 rows;")


def test_a_saturation_table_is_compared_and_its_report_downloaded(page, run):
    run("table", "--model=coolprop", "--fluids=R134a", "--T=250:330:20", "--phase=saturated", "--out=r134a.csv")
    page.set_input_files("#files", "r134a.csv")
    page.check("#task-compare")
    page.check("#models-coolprop")
    expect(page.locator("#models-hada")).to_have_count(0)
    page.click("#run")
    expect(page.locator("#result")).to_contain_text("saturated vapour")
    with page.expect_download() as download:
        page.get_by_text("Download the report").click()
    assert download.value.suggested_filename == "r134a.zip"
    scores = json.loads(zipfile.ZipFile(download.value.path()).read("result.json"))["comparisons"]
    assert max(one["statistics"]["max_percent"] for one in scores if one["property"] == "density") < 1e-6


def test_markup_stays_text(page):
    markup = "<img src=x onerror=alert(1)><i>mine</i>"
    paste(
        page, f"# title: {markup}\nT [K]\tP [bar]\t{markup}\n" + "".join(f"{T}\t{T / 99}\t{markup}\n" for T in (3, 4))
    )
    expect(page.locator("#columns td").nth(8)).to_have_text(markup)
    paste(
        page,
        f"# title: {markup}\nT [K]\tcp [J/(mol K)]\tsource\n" + "".join(f"{T}\t{T}\t{markup}\n" for T in (3, 4, 6)),
    )
    expect(page.locator("#reading")).to_contain_text("3 rows of cp")
    page.click("#run")
    expect(page.locator("#result-title")).to_contain_text(markup)
    expect(page.locator("main i, main img[src=x]")).to_have_count(0)


def test_long_work_is_cancelled_and_the_page_goes_on(page):
    page.select_option("#dataset", "kleiber-1994")
    page.check("#models-auto")
    page.click("#more-options summary")
    page.select_option("#uncertainty", "bootstrap")
    with page.expect_response("**/progress"):
        page.click("#run")
    page.keyboard.press("Escape")
    expect(page.locator("#error-run")).to_contain_text("stopped")
    page.uncheck("#models-auto")
    page.select_option("#uncertainty", "")
    page.click("#run")
    with page.expect_download() as download:
        page.click("[data-download=latex]")
    assert Path(download.value.path()).read_text("utf-8") == wb.export(wb.fit("kleiber-1994"), "latex")


def test_left_out_rows_do_not_pass_to_another_property(page):
    paste(page, "T [K]\tWert\tWert\n" + "".join(f"{T}\t{T % 7 + 90}\t{T % 5 + 90}\n" for T in range(300, 307)))
    page.select_option("#column-2", "cp [J/(mol K)]")
    expect(page.locator("#reading")).to_contain_text('column 3 "Wert" (90, 91, 92, …) is not understood')
    page.select_option("#column-3", "sound_speed [m/s]")
    expect(page.locator("#columns td:nth-child(2)")).to_have_text(["T [K]", "cp [J/(mol K)]", "sound_speed [m/s]"])
    page.select_option("#property", "cp")
    page.check("#models-polynomial")
    page.click("#run")
    page.locator("#figure-1 [data-row]").first.press("Enter")
    expect(page.locator("#command")).to_contain_text("--exclude")
    page.select_option("#property", "sound_speed")
    page.click("#run", delay=300)  # the fields are redrawn during this click
    expect(page.locator("#command")).to_contain_text("--property=sound_speed")
    assert "--exclude" not in page.inner_text("#command")


def test_a_joint_fit_is_reopened_as_it_was_asked_for(page, server):
    fit = wb.fit(["kamihama-2012", "nagamachi-2006"], ["nrtl", "wilson"], temperature_dependent=True, name="joint")
    fit.save(server.folder / "fits" / "joint.json")
    page.reload()
    page.select_option("#saved", "joint.json")
    expect(page.locator("#reading")).to_contain_text("21 rows of binary equilibrium and 27 rows of excess enthalpy")
    expect(page.locator("#models-wilson")).to_be_checked()
    expect(page.locator("#objective")).to_have_value("")
    page.locator("#figure-3 [data-row='nagamachi-2006.csv:12']").first.click()
    expect(page.locator("#result")).to_contain_text("excess enthalpy (26 rows)")


def test_a_liquid_mixture_is_pasted_fitted_and_thinned(page):
    paste(page, (ROOT / "data" / "gonzalez-2007.csv").read_text("utf-8"))
    expect(page.locator("#reading")).to_contain_text("37 rows of density")
    page.click("#run")
    expect(page.locator("#result")).to_contain_text("redlich-kister misses the 31 rows")
    page.locator("#figure-1 [data-row$=':13']").first.click()
    expect(page.locator("#result")).to_contain_text("1 excluded")
