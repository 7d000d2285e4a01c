import json

import numpy as np
import pandas as pd
import pytest
from support import PAPER_CONSTANTS, ROOT, as_csv, generated

import workbench as wb
from workbench.readers.constants import read_constants
from workbench.studies import STUDIES, agree
from workbench.studies.study import Library


def outcome_of(study, folder=None):
    """A study's claims by their text, and its tables and charts by name."""
    outcome = STUDIES[study].run(Library(folder))
    return outcome.claims.table.frame.set_index("claim"), {part.name: part for part in outcome.page.body}, outcome.fits


def labels(chart):
    return {series.label for panel in chart.panels for series in panel.series}


def test_reproduce_writes_every_figure_and_fits_that_agree_with_the_committed_ones(run, tmp_path):
    done = run("reproduce")
    assert (done.status, done.out.strip()) == (0, str(tmp_path / "reports" / "index.html"))
    counts = {study: len(list((tmp_path / "reports" / study).glob("fig-*.svg"))) for study in STUDIES}
    assert counts == {"takaishi-oguchi": 7, "mitropov-kletskii": 1, "hada": 33}
    claims = pd.read_csv(tmp_path / "reports" / "hada" / "claims.csv")
    assert list(claims) == ["claim", "printed", "computed", "verdict"]
    assert set(claims["verdict"]) == {"agrees", "differs", "no data"}
    fresh = sorted((tmp_path / "fits").iterdir())
    assert [path.name for path in fresh] == sorted(
        path.name for study in STUDIES for path in (ROOT / "fits").glob(f"{study}-*")
    )
    for path in fresh:
        assert agree(json.loads((ROOT / "fits" / path.name).read_bytes()), json.loads(path.read_bytes())), path.name
    assert not agree({"k12": [0.02320]}, {"k12": [0.02321]})


def test_takaishi_and_oguchi_as_recomputed_from_the_paper():
    claims, parts, (fit,) = outcome_of("takaishi-oguchi")
    assert (fit.parameters["k12"].value, fit.statistics.deviations["x1"].aad_percent) == (
        pytest.approx(0.0232, abs=5e-5),
        pytest.approx(3.69, abs=5e-3),
    )
    table = parts["table-4"].frame
    assert len(table) == 34
    for name, bound in (("P [MPa]", 5e-4), ("x", 6e-4), ("y", 6e-4)):
        assert abs(table[f"{name} computed"] - table[f"{name} printed"]).max() < bound
    worst = {series.label: np.nanmax(series.y) for series in parts["fig-2"].panels[0].series}
    assert [worst[name] for name in ("R12", "R13", "R14")] == pytest.approx([1.7, 1.2, 1.4], abs=0.05)
    assert claims.loc["Table 2: ω of R13B1", "verdict"] == "differs"
    assert set(claims.filter(like="Table 3, R13 + R12", axis=0)["verdict"]) == {"no data"}
    assert all("missing" in panel.title for panel in parts["fig-3"].panels)


def test_once_mollerups_file_has_rows_both_isotherms_are_fitted_and_drawn(file):
    R12, R13 = read_constants(PAPER_CONSTANTS)[:2]
    path = file(as_csv(generated(fluids=(R12, R13), k12=0.031)), "mollerup-1976.csv")
    claims, parts, fits = outcome_of("takaishi-oguchi", path.parent)
    assert [fit.parameters["k12"].value for fit in fits[:2]] == pytest.approx([0.031, 0.031])
    assert claims.loc["Table 3, R13 + R12 at 290 K: k12", "verdict"] == "agrees"
    assert "mollerup-1976 (computed)" in labels(parts["fig-3"])
    assert "missing" not in parts["fig-3"].caption


def test_mitropov_and_kletskii_as_recomputed_from_the_paper():
    claims, parts, _ = outcome_of("mitropov-kletskii")
    assert parts["table-1"].frame["from eq. 1 [%]"].tolist() == [0.37, 0.62, 0.36, -0.14, 0.0]
    assert set(claims.filter(like="Table 2", axis=0)["verdict"]) == {"agrees"}
    assert claims.loc["Points within 0.5 % of eq. 1", "verdict"] == "no data"
    boyle, apart = (claims.filter(like=text, axis=0).iloc[0] for text in ("Boyle temperature", "Eqs. 1 and 2"))
    assert ("770.75" in boyle.name, boyle.computed, boyle.verdict) == (True, "765.09", "differs")
    assert (float(apart.computed), apart.verdict) == (pytest.approx(0.87, abs=5e-3), "differs")


def test_added_files_join_the_fit_and_the_figures(file):
    def add(name, table):
        table.attrs = {"fluids": table.attrs["fluids"], "kind": "computed", "source": name}
        return file(as_csv(table), f"{name}.csv").parent

    add("more", wb.table("lemmon-jacobsen", "R125", T=[250, 280, 310]))
    folder = add("dense", wb.table("reichenberg", "CO", T=[300, 400], P=5e6))
    _, parts, fits = outcome_of("mitropov-kletskii", folder)
    assert fits[1].statistics.n == 8
    assert "more (computed)" in labels(parts["fig-1"])
    figure = outcome_of("hada", folder)[1]["fig-3.10"]
    assert "dense (computed)" in figure.caption
    assert figure.panels[2].series and not figure.panels[2].note


def test_hadas_heat_capacities_and_examples_as_recomputed_from_the_report():
    claims, parts, _ = outcome_of("hada")
    expected = [[1.8, 11.9, 57.7, 18.2], [0.5, 4.1, 48.6, 8.3], [0.4, 0.9, 2.1, 1.5], [np.nan, np.nan, 11.4, np.nan]]
    np.testing.assert_allclose(parts["heat-capacity"].frame.iloc[:, 1:].astype(float), expected, atol=0.05)
    examples = claims.filter(like="Appendix 1, case", axis=0)
    assert examples["verdict"].tolist() == ["agrees", "differs", "differs", *["agrees"] * 4]
    np.testing.assert_allclose(
        examples["computed"].astype(float),
        [4.9112e-5, 1.02483, 2.9571e-3, 1.00421, 0.016012, 8.513e-2, 8.727e-2],
        rtol=6e-5,
    )
    assert "No reference" in parts["fig-3.10"].panels[2].note


def test_published_rows_under_pressure_are_all_drawn_and_judged_only_within_hadas_range():
    claims, parts, _ = outcome_of("hada")
    for figure, rows in (("fig-3.1", 52), ("fig-3.9", 58 + 25), ("fig-3.12", 21)):
        assert sum(len(series.x) for series in parts[figure].panels[-1].series) == rows
    # Counted in the files: from 300 K up, and up to 50 atm.
    assert parts["under-pressure"].frame["rows within"].tolist() == [28, 10, 4, 0]
    assert claims.filter(regex="against [VGC]", axis=0)["verdict"].tolist() == ["agrees"] * 3 + ["no data"]


def test_our_mixing_rules_are_shown_as_ours_beside_hadas_package():
    page = STUDIES["hada"].run(Library(None)).page
    chart, table = (part for part in page.body if part.name == "mixture")
    assert "ours and not Hada's" in chart.caption
    corrected, alone = table.frame["AAD [%]"].to_numpy().reshape(2, 2)
    assert corrected[0] < 3
    assert corrected[1] < alone[1] / 3


def test_a_workbook_with_macros_is_among_the_added_files(tmp_path):
    generated().to_excel(tmp_path / "mine.xlsx", index=False)
    path = (tmp_path / "mine.xlsx").rename(tmp_path / "mollerup-1976.xlsm")
    (data,) = Library(tmp_path).get("mollerup-1976", ["R13", "R12"])
    assert (data.inputs[0].name, len(data.rows)) == (path.name, 18)
