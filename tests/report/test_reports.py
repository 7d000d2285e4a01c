import html
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from support import ROOT, generated

import workbench as wb

NASTY = ["<script>alert(1)</script>", "=1+1", "$x^$", "../x", "_hidden \x1b[31m"]


@pytest.fixture
def nasty():
    rows = pd.read_csv(ROOT / "data" / "methane-virial.csv", comment="#")
    rows["source"] = rows["source"].map(dict(zip(rows["source"].unique(), NASTY, strict=True)))
    return f"# title: {NASTY[0]}\n# fluids: methane\n# source: {NASTY[0]}\n{rows.to_csv(index=False)}"


@pytest.mark.parametrize("arguments", [["fit"], ["compare", "--model", "tsonopoulos"]])
def test_users_text_stays_text(run, file, nasty, arguments):
    done = run(*arguments, file(nasty), "--name", "../x", "--out", "out")
    assert "\x1b" not in done.out + done.err
    assert {path.name for path in Path().iterdir()} == {"table.csv", "out"}
    page = Path("out/reports/x/index.html").read_text("utf-8")
    assert "<script" not in page
    assert html.escape(NASTY[0]) in page
    for table in Path("out/reports/x").glob("*.csv"):
        assert not pd.read_csv(table, dtype=str).stack().str.startswith("=").any()
    assert "'=1+1" in set(pd.read_csv("out/reports/x/points.csv")["source"])
    for figure in Path("out/reports/x").glob("*.svg"):
        texts = [element.text for element in ElementTree.parse(figure).iterfind(".//{*}text")]
        assert set(NASTY[:4]) <= set(texts)


def test_a_fits_points_read_back_as_its_data(tmp_path):
    fit = wb.fit("kleiber-1994")
    wb.write_report(fit, tmp_path)
    assert wb.fit(tmp_path / "points.csv", fluids=fit.fluids).parameters["k12"].value == pytest.approx(
        fit.parameters["k12"].value
    )


def test_legends_name_the_kind_and_cover_no_data():
    for figure, label in (
        (wb.plot(wb.fit("methane-virial")), "Roe 1972 (measured)"),
        (wb.plot(wb.fit(generated())), "data (computed)"),
    ):
        figure.draw_without_rendering()
        (legend,) = figure.legends or [figure.axes[0].get_legend()]
        box = legend.get_window_extent()
        assert label in [text.get_text() for text in legend.get_texts()]
        assert not any(box.overlaps(axes.bbox) for axes in figure.axes)
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)


def test_rows_left_out_are_drawn_hollow():
    lines = wb.plot(wb.fit("methane-virial", T_max=300), "deviations").axes[0].lines
    assert sum(len(line.get_xdata()) for line in lines if line.get_markerfacecolor() == "white") == 17


def test_not_determined_comes_before_the_parameters(tmp_path):
    page = wb.write_report(wb.fit(["tsvetkov-1995", "boyes-1995"], degree=4), tmp_path).read_text("utf-8")
    assert page.index("do not determine") < page.index("<table")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the path")
def test_the_page_loads_offline_with_every_figure_and_no_error(tmp_path):
    from playwright.sync_api import sync_playwright

    index, problems = wb.write_report(wb.fit("kleiber-1994"), tmp_path), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True, viewport={"width": 380, "height": 800}).new_page()
        page.on("console", lambda message: problems.append(message.text))
        page.on("requestfailed", lambda request: problems.append(request.url))
        page.goto(index.as_uri())
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == len(list(tmp_path.glob("*.svg"))) == 6
        assert min(widths) > 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert not problems


IN_BAR = "# fluids: R14, R13\nT [°C],P [bar],x1\n-73.35,2.448,0.054\n-73.35,5.323,0.2422\n-73.35,12.031,0.7783\n"


@pytest.mark.parametrize(("units", "label", "highest"), [(None, "[bar]", 12.031), ("kPa", "[kPa]", 1203.1)])
def test_figures_have_the_units_of_the_file_or_those_asked_for(file, units, label, highest):
    axes = wb.plot(wb.fit(file(IN_BAR)), units=units).axes[0]
    markers = [line for line in axes.lines if line.get_linestyle() == "None" and len(line.get_ydata())]
    assert label in axes.get_ylabel()
    assert max(max(line.get_ydata()) for line in markers) == pytest.approx(highest)


def test_a_figure_takes_a_width_and_a_style(file, run):
    style = file("font.size: 7", "mine.mplstyle")
    figure = wb.plot(wb.fit("proust-1979"), "deviations", width="127mm", style=style)
    assert figure.get_figwidth() == pytest.approx(5)
    assert figure.axes[0].xaxis.label.get_fontsize() == 7
    assert run("fit", "proust-1979", "--width=single").status == 0
    assert Path("reports/proust-1979/deviations.pdf").read_bytes().startswith(b"%PDF")
    assert run("fit", "proust-1979", "--width=wide").status == run("fit", "proust-1979", "--style=none.txt").status == 2


def test_a_marker_names_its_row(file, tmp_path):
    page = wb.write_report(wb.fit(file(IN_BAR)), tmp_path / "report").read_text("utf-8")
    assert set(re.findall(r'class="spot[^>]*aria-label="table.csv, line (\d)', page)) == {"3", "4", "5"}


def test_a_fit_and_a_comparison_of_one_name_keep_their_pages(run):
    run("fit", "proust-1979")
    fit_page = Path("reports/proust-1979/index.html").read_bytes()
    assert "proust-1979-fit" in run("compare", "proust-1979", "--model=pr").err
    assert Path("reports/proust-1979-fit/index.html").read_bytes() == fit_page
    assert Path("reports/proust-1979/index.html").read_bytes() != fit_page


def test_a_result_prints_as_the_command_does_and_shows_in_a_notebook(file, run):
    path = file("# title: <b>mine</b>\n" + IN_BAR)
    assert run("fit", path, "--no-report").out.startswith(repr(wb.fit(path)).partition("\nWarning")[0])
    for thing in (wb.load(path), wb.fit(path), wb.compare(path, "pr")):
        html = thing._repr_html_()
        assert "<table" in html and "data:image/svg+xml" in html and "&lt;b&gt;mine" in html and "<b>mine" not in html


def test_the_help_has_examples_first_and_every_flag_in_a_group(run):
    for command in ("fit", "compare"):
        text = run(command, "--help").out
        assert text.index("Examples:") < text.index("Reading the data:") < text.index("Output:")
        assert re.findall(r"^  --\S+", text.partition("Other:")[2], re.M) == ["  --help"]


def test_a_long_comparison_says_how_many_of_its_rows_are_shown(tmp_path):
    rows = wb.table("pr", "argon", T=range(200, 900), P=1e6, property="density")
    page = wb.write_report(wb.compare(rows, "srk"), tmp_path).read_text("utf-8")
    assert "The first 300 of 700 rows." in page


@pytest.mark.parametrize("command", ["fit", "check", "report", "export", "reproduce", "list"])
def test_the_help_shows_no_python_type(run, command):
    assert not re.search(r"<\w+|[{}]|\[\[", run(command, "--help").out)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the path")
def test_a_comparisons_figures_can_be_read_on_a_phone(tmp_path):
    from playwright.sync_api import sync_playwright

    index = wb.write_report(wb.compare("crc-viscosity", fluids="CO"), tmp_path)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_viewport_size({"width": 380, "height": 800})
        page.goto(index.as_uri())
        scale = page.evaluate("document.images[0].getBoundingClientRect().width / document.images[0].naturalWidth")
        assert 12 * scale > 10  # pixels, of letters of 9 points
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_name_heads_the_report_of_data_that_have_no_title(file):
    assert str(wb.fit(file(IN_BAR), name="run-7")).startswith("run-7\n")
    assert str(wb.fit(file("# title: Mine\n" + IN_BAR), name="run-7")).startswith("Mine\n")
