"""LaTeX that can be pasted: it has real symbols, keeps the curve, and compiles."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import FIELD, ROOT, generated

import workbench as wb

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
NASTY = r"µ Δ°C m³ CO₂ ½ Kolasińska Ångström ą 温度 Вязкость \input{x} 5% $ & # ~ x^2 `T` k12_a. [b] 😀"


def compiled(file, folder):
    """The log."""
    done = subprocess.run(["pdflatex", "-halt-on-error", file], cwd=folder, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-800:]
    return log


def document_of(text, folder, packages=""):
    (folder / "a.tex").write_text(
        f"\\documentclass{{article}}{packages}\\begin{{document}}\n{text}\\end{{document}}", "utf-8"
    )
    return compiled("a.tex", folder)


def test_it_has_symbols_units_and_values_rounded_to_their_errors():
    fit = wb.fit("kamihama-2012", "nrtl")
    text, b21 = wb.export(fit, "latex"), fit.parameters["b21"]
    assert 1 <= b21.stderr < 10
    for part in (
        r"\toprule",
        f"$b_{{21}}$/K & {b21.value:.1f} & {b21.stderr:.1f} &",
        r"$\alpha_{12}$ & 0.3",
        r"$\gamma_{1}$",
    ):
        assert part in text
    assert not re.search(r"\\_|\bSI\b|textasciicircum|bundled", text)
    assert r"$\mu$Pa" in wb.export(wb.fit(FIELD / "micro-units.csv", formula="a*T**b"), "latex")


def test_correlated_coefficients_keep_the_digits_that_their_curve_needs():
    rows = wb.table("wagner-table", "R134a", T=range(250, 300, 5))
    fit = wb.fit(rows, "antoine")
    text, T = wb.export(fit, "latex").replace("$", ""), fit.points["T"]
    A, B, C = (float(re.search(rf"^{name}(?:/K)? & (\S+)", text, re.M)[1]) for name in "ABC")
    moved = np.log(10 ** (A - B / (T + C)) / fit.points["vapour_pressure_calculated"])
    assert 0 < abs(moved).max() < fit.statistics.deviations["vapour_pressure"].rms_percent / 100


@needs_latex
def test_the_short_paper_compiles_as_it_is_and_fits_its_columns(run):
    section = (ROOT / "docs" / "reports.md").read_text("utf-8").partition("## For a paper")[2]
    for line in re.findall(r"^workbench (.*)", section, re.M):
        assert run(*line.split()).status == 0
    assert "Overfull" not in compiled(ROOT / "examples" / "paper" / "paper.tex", Path.cwd())


@needs_latex
def test_every_kind_of_saved_fit_compiles_without_any_package(tmp_path):
    results = map(wb.read_result, sorted((ROOT / "tests" / "saved").glob("*.json")))
    fits = [result for result in results if result.type == "fit"]
    fits += [wb.fit("gonzalez-2007", property="density"), wb.fit("lladosa-2008")]
    document_of("\\clearpage".join(wb.export(fit, "latex") for fit in fits), tmp_path)


@needs_latex
def test_every_table_of_a_report_compiles_whatever_the_user_wrote(tmp_path):
    rows = generated([230, 240], n=50, noise=0.002).assign(source=[NASTY, "[1] * \\relax"] * 50)
    rows.attrs["title"] = NASTY
    fit = wb.fit(rows, ["srk", "nrtl"], name=NASTY)
    for result in (fit, wb.compare(rows, [fit, "pr"])):
        wb.write_report(result, tmp_path / result.type, pdf=True)
    texts = [path.read_text("utf-8") for path in tmp_path.glob("*/*.tex")]
    assert len(texts) > 10
    assert r"x\textasciicircum{}2 `T` k12\_a. [b]" in wb.export(fit, "latex")
    assert "Float too large" not in document_of("\\clearpage".join(texts), tmp_path, r"\usepackage{booktabs}")


def test_a_table_names_its_fluid_and_keeps_its_rounding_in_other_units():
    text = wb.export(wb.fit("crc-viscosity", fluids="CO"), "latex", units="uPa s")
    assert "Sutherland for carbon monoxide" in text
    assert re.search(r"& 1\.4\d{3} & 0\.00\d\d &", text)


def test_names_of_coefficients_and_of_pure_liquids_become_symbols():
    text = wb.export(wb.fit("janaf-heat-capacity", "polynomial", fluids="CO2", powers=[0, 1, -2]), "latex")
    assert (text.count("$c_{-2}$"), "cm" in text) == (2, False)
    for model in ("grunberg-nissan", "mcallister"):
        assert not re.search(r"\\_|(?<!\\)nu", wb.export(wb.fit("shukla-2008", model, property="viscosity"), "latex"))


@needs_latex
def test_the_coefficients_of_each_isotherm_make_one_table_that_fits_the_page(run):
    run("fit", "gonzalez-2007", "--per-isotherm", "--degree", "5", "--name", "ve", "--pdf")
    text = Path("reports/ve-isotherms/summary-table.tex").read_text("utf-8")
    assert r"$T$/K & $A_{0}$/(cm$^{3}$/mol)" in text
    assert "\n293.15 & $-4." in text
    assert "Overfull" not in document_of(text, Path.cwd(), r"\usepackage{booktabs,graphicx}")
