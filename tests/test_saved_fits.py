"""Saved fits that were rewritten or edited, what a refit takes from one, and the files that a run leaves."""

import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT, as_csv, codes, generated, refused

import workbench as wb
from workbench.report.wording import command


@pytest.fixture(scope="module")
def fits():
    return {
        "nrtl": wb.fit("kleiber-1994", "nrtl", temperature_dependent=True),
        "multifluid": wb.fit("kleiber-1994", "multifluid"),
        "formula": wb.fit("crc-viscosity", fluids="CH4", formula="c*T**b/(1 + a/T)"),
        "bootstrap": wb.fit("kleiber-1994", "pr", temperature_dependent=True, uncertainty="bootstrap", samples=100),
    }


@pytest.mark.parametrize("name", ["nrtl", "multifluid", "formula", "bootstrap"])
@pytest.mark.parametrize("is_old", [False, True])
def test_sorting_the_keys_changes_no_error_bar(fits, file, name, is_old):
    saved = json.loads(fits[name].to_json())
    if is_old:
        del saved["covariance_order"]
    path = file(json.dumps(saved, sort_keys=True), "sorted.json")
    before, after = (wb.table(fit, T=270).filter(like="u(") for fit in (fits[name], path))
    assert before.gt(0).any(axis=None)
    np.testing.assert_allclose(after, before, rtol=1e-9)


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "saved").glob("*.json")), ids=lambda path: path.name)
def test_an_old_file_that_was_not_rewritten_keeps_its_order(path):
    opened = wb.read_result(path)
    assert list(getattr(opened, "parameters", ())) == list(json.loads(path.read_bytes()).get("parameters", ()))


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("nrtl", lambda saved: saved.update(model="nrtl2")),
        ("nrtl", lambda saved: saved.update(model="pr")),
        ("nrtl", lambda saved: saved.update(model="antoine")),
        ("nrtl", lambda saved: saved["fluids"].pop()),
        ("nrtl", lambda saved: saved["fluids"][1].update(vapour_pressure=None)),
        ("nrtl", lambda saved: saved["covariance"][0].pop()),
        ("multifluid", lambda saved: saved["parameters"]["betaT"].update(value=0)),
        ("formula", lambda saved: saved["options"].update(formula=None)),
        ("formula", lambda saved: saved.update(property="cp")),
    ],
)
def test_an_edited_fit_is_damaged_when_it_is_opened(fits, file, run, name, edit):
    saved = json.loads(fits[name].to_json())
    edit(saved)
    path = file(json.dumps(saved), "edited.json")
    with refused("edited.json is damaged"):
        wb.read_result(path)
    assert run("export", path, "--to", "csv").status == run("table", "--model", path, "--T", "270").status == 2


def test_like_keeps_its_excluded_rows_with_the_fluids_in_the_other_order():
    rows = generated(noise=0.002)
    earlier = wb.fit(rows, exclude=[3, 5])
    turned = rows.assign(x1=1 - rows["x1"], y1=1 - rows["y1"]).drop(index=3)
    refit = wb.fit(turned, like=earlier, fluids="R12,R13")
    assert refit.points["line"][refit.points["role"] == "excluded"].tolist() == [3]
    assert any("excluded data, line 5, but no row" in notice.message for notice in refit.warnings)
    assert "skipped" not in codes(wb.fit(rows, like=earlier))


def test_the_command_that_repeats_a_fit_finds_its_constants(run, file):
    file(as_csv(wb.table("coolprop", "propane", T=range(240, 320, 10), property="vapour_pressure")), "psat.csv")
    assert run("fit", "psat.csv", "--no-report").status == 0
    assert run("fit", "kleiber-1994", "--model", "nrtl", "--constants", "fits/psat.json", "--no-report").status == 0
    first = wb.read_result("fits/kleiber-1994.json")
    assert run(*shlex.split(command(first))[1:], "--no-report").status == 0
    assert wb.read_result("fits/kleiber-1994.json").parameters == first.parameters


def test_a_property_that_a_pair_lacks_is_refused():
    with refused("no density"):
        wb.fit(ROOT / "tests" / "inputs" / "thermoml.xml", property="density")


def test_a_mixtures_model_cannot_be_changed():
    mixture = wb.Mixture(["R32", "R125"], "pr", k12=0.0)
    with refused("new Mixture"):
        mixture.model = "srk"
    assert mixture.model == "pr"


@pytest.mark.skipif(sys.platform == "win32", reason="there they stay for ten minutes")
def test_the_next_run_removes_the_temporary_files_of_a_killed_one(fits, tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    names = [f".old.json.{ended.pid}.tmp", f".busy.json.{os.getpid()}.tmp", f".notes.{ended.pid}.tmp"]
    for name in names:
        (tmp_path / name).touch()
    fits["formula"].save(tmp_path / "new.json")
    assert sorted(path.name for path in tmp_path.iterdir()) == [*names[1:], "new.json"]
