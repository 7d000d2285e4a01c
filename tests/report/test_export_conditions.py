"""What an export says of the conditions under which its parameters hold, and whether its LaTeX compiles."""

import shutil
import subprocess

import pytest
from support import FIELD

import workbench as wb


@pytest.mark.parametrize(
    ("model", "targets", "words"),
    [
        (
            "uniquac",
            ["python", "thermo", "latex", "csv"],
            "the r and q, the vapour pressures and the vapour model belong",
        ),
        ("nrtl+tsonopoulos", ["python", "latex", "csv"], "the vapour pressures and the vapour model belong"),
        ("pr+huron-vidal", ["python", "latex", "csv"], "weight NRTL by the covolumes"),
    ],
)
def test_every_export_states_the_conditions(model, targets, words):
    fit = wb.fit("kamihama-2012", model)
    assert [target for target in targets if words not in wb.export(fit, target)] == []


@pytest.fixture(scope="module")
def micro_units():
    return wb.fit(FIELD / "micro-units.csv", formula="a*T**b")


def test_a_units_greek_letter_becomes_a_macro(micro_units):
    text = wb.export(micro_units, "latex")
    assert (text.isascii(), r"$\mu$Pa" in text) == (True, True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_compiles_any_title(micro_units, tmp_path):
    title = r"µ Δ°C m³ CO₂ ½ Kolasińska Ångström ą 温度 Вязкость \input{x} 5% $ & # ~ ^ 😀"
    text = wb.export(micro_units.model_copy(update={"title": title}), "latex")
    (tmp_path / "a.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{text}\end{{document}}", "utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-500:]
