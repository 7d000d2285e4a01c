import errno
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from support import INPUTS, ROOT, as_csv, generated

import workbench as wb
from workbench.report.wording import command

HEADER = "# fluids: R14, R13\nT [K],P [bar],x1\n"


def written(folder="."):
    return {str(path): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_json_is_alone_on_standard_output_and_is_what_was_saved(run):
    done = run("fit", "kleiber-1994", "--json", "--no-report")
    assert done.status == 0
    assert done.out == Path("fits/kleiber-1994.json").read_text("utf-8")
    assert "azeotrope" in done.err
    assert not Path("reports").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read bad.csv"),
        ("", "bad.csv is empty"),
        (HEADER, "bad.csv has no rows"),
        (HEADER + "199.8,5.3,0.24\n199.8,1.5,0\n", "bad.csv: too few rows"),
        (HEADER + "199.8,5.3,0.24\n199.8,6.9,-0.3\n", "bad.csv, line 4, column x1"),
        (HEADER + "199.8,5.3,0.24\n0,6.9,0.36\n", "bad.csv, line 4, column T"),
        (HEADER + "199.8,5.3,0.24\n199.8,0,0.36\n", "bad.csv, line 4: an equilibrium pressure must be positive"),
    ],
)
def test_bad_input_gets_a_clear_error_and_writes_nothing(run, file, content, message):
    if content is not None:
        file(content, "bad.csv")
    done = run("fit", "bad.csv")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert written().keys() <= {"bad.csv"}


@pytest.mark.parametrize(
    "arguments",
    [
        "fit proust-1979 --fix k12",
        "fit proust-1979 --objective y",
        "fit proust-1979 --like missing.json",
        "fit proust-1979 --model srq",
        "fit methane-virial --degree two",
        "table --model pr --fluids N2 --T 300 --P 5",
        "table --model pr --fluids N2 --T 400:300:10",
        "reproduce hata",
        f"report {ROOT / 'pyproject.toml'}",
        f"export {ROOT / 'tests/saved/virial.json'} --to teqp",
    ],
)
def test_a_mistake_in_the_options_exits_with_2(run, arguments):
    done = run(*arguments.split())
    assert (done.status, done.err[:6], written()) == (2, "Error:", {})


def test_a_report_is_redrawn_byte_for_byte_without_the_data(run, file):
    for name in ("methane-virial", "kleiber-1994"):
        path = file((ROOT / "data" / f"{name}.csv").read_bytes(), "mine.csv")
        run("fit", path, "--T-max", "280", "--out", name)
        path.unlink()
        first = written(f"{name}/reports")
        for old in first:
            Path(old).unlink()
        assert run("report", f"{name}/fits/mine.json", "--out", name).status == 0
        assert written(f"{name}/reports") == first
        assert str(path.parent) not in Path(name, "fits/mine.json").read_text("utf-8")


@pytest.mark.parametrize(
    "arguments",
    [
        "fit proust-1979 --model pr --bounds k12=0: --exclude 11 --u P=0.5%,y1=0.01 --objective likelihood --name x",
        "fit methane-virial --degree 3-5 --boyle 509 --T-min=-120degC",
        "fit janaf-heat-capacity --fluids CO2 --powers=-2,0,1",
        "compare crc-viscosity --fluids CO --model hada --model thodos --tolerance 9",
    ],
)
def test_the_command_in_a_report_repeats_the_result(run, file, arguments):
    first = run(*arguments.split(), "--json", "--no-report")
    again = shlex.split(command(wb.read_result(file(first.out, "first.json"))))
    assert run(*again[1:], "--json", "--no-report").out == first.out


def test_a_refit_shows_old_and_new_and_keeps_the_old_file(run, file):
    run("fit", file(as_csv(generated([255], noise=0.002))), "--model", "pr", "--no-report")
    old = Path("fits/table.json").read_bytes()
    done = run("fit", file(as_csv(generated(noise=0.002))), "--like", "fits/table.json", "--no-report")
    assert "old: table" in done.out
    assert Path("fits/table.json").read_bytes() == old
    assert wb.read_result("fits/table-refit.json").model == "pr"


def test_the_fit_of_another_fluid_from_the_same_file_is_kept(run):
    for fluid in ("CO", "CO2"):
        run("fit", "crc-viscosity", "--fluids", fluid, "--no-report")
    assert {wb.read_result(path).fluids[0].name for path in Path("fits").iterdir()} == {
        "carbon monoxide",
        "carbon dioxide",
    }


def test_a_table_is_replaced_only_until_the_user_edits_it(run):
    arguments = "table", "--model", "pr", "--fluids", "N2", "--T", 300, "--P", "1bar", "--out", "n2.csv"
    assert [run(*arguments).status for _ in range(2)] == [0, 0]
    Path("n2.csv").write_text(Path("n2.csv").read_text() + "400,0.1,0.84\n")
    assert run(*arguments).status == 2


def test_each_isotherm_is_a_file_of_its_own(run, file):
    rows = pd.concat([generated([T], k12=k12) for T, k12 in ((250, 0.02), (280, 0.04))])
    rows.attrs = {"fluids": "R13, R12"}
    assert run("fit", file(as_csv(rows)), "--per-isotherm", "--no-report").status == 0
    found = {path.stem: wb.read_result(path).parameters["k12"].value for path in Path("fits").iterdir()}
    assert found == pytest.approx({"table-250.0K": 0.02, "table-280.0K": 0.04})


def test_each_gives_the_same_numbers_on_one_job_on_two_and_on_dask(run):
    from distributed import LocalCluster

    files = ["proust-1979", INPUTS / "bad-typo-in-cell.csv", INPUTS / "bad-components-swapped.csv", "kleiber-1994"]
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        ways = {"one": ["--jobs", 1], "two": ["--jobs", 2], "dask": ["--scheduler", cluster.scheduler_address]}
        statuses = [run("fit", *files, "--each", "--no-report", "--out", out, *way).status for out, way in ways.items()]
    assert statuses == [1, 1, 1]
    assert sorted(written("one").values()) == sorted(written("two").values()) == sorted(written("dask").values())
    summary = pd.read_csv("one/reports/summary/summary.csv")
    assert summary["k12"].notna().tolist() == [True, False, False, True]
    assert "5.3Z3" in summary["error"][1]


def test_an_interrupted_run_keeps_what_it_finished(run, monkeypatch):
    fit = wb.fit

    def interrupted(data, **options):
        if data.name == "kleiber-1994":
            raise KeyboardInterrupt
        return fit(data, **options)

    monkeypatch.setattr(wb, "fit", interrupted, raising=False)
    assert run("fit", "proust-1979", "kleiber-1994", "--each", "--jobs", 1, "--no-report").status != 0
    assert wb.read_result("fits/proust-1979.json").statistics.n == 10
    assert "interrupted" in pd.read_csv("reports/summary/summary.csv")["error"][1]


def test_a_full_disk_leaves_earlier_results_whole(run, monkeypatch):
    run("fit", "methane-virial")
    before, write = written(), Path.write_bytes

    def fills_up(path, content):
        write(path, content[:100])
        if len(content) > 20_000:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    for extra in ([], ["--no-report"]):
        done = run("fit", "methane-virial", "--degree", 3, *extra)
        assert (done.status, written()) == (1, before)
        assert "No space left" in done.err


def test_a_run_killed_while_it_writes_leaves_earlier_results_whole(run):
    run("fit", "methane-virial", "--no-report")
    before = Path("fits/methane-virial.json").read_bytes()
    script = """
import os, pathlib
from workbench.cli import main
write = pathlib.Path.write_bytes
pathlib.Path.write_bytes = lambda path, content: (write(path, content[:100]), os._exit(9))
main()
"""
    killed = subprocess.run([sys.executable, "-c", script, "fit", "methane-virial", "--degree", "3", "--no-report"])
    assert (killed.returncode, Path("fits/methane-virial.json").read_bytes()) == (9, before)


@pytest.mark.parametrize("path", ["fits/methane-virial.json", "reports/methane-virial/index.html"])
def test_a_file_of_the_users_is_never_replaced(run, path):
    Path(path).parent.mkdir(parents=True)
    Path(path).write_text("mine")
    done = run("fit", "methane-virial")
    assert (done.status, written()) == (2, {path: b"mine"})


def test_a_rerun_removes_its_own_stale_files_and_no_others(run):
    run("compare", "methane-virial", "--model", "tsonopoulos")
    (folder := Path("reports/methane-virial")).joinpath("notes.txt").write_text("mine")
    run("fit", "methane-virial")
    names = {path.name for path in folder.iterdir()}
    assert {"notes.txt", "result.json"} <= names
    assert "ranking-1.csv" not in names


@pytest.mark.parametrize(("tolerance", "status"), [(1, 1), (10, 0)])
def test_a_tolerance_sets_the_exit_status(run, tolerance, status):
    assert run("compare", "crc-viscosity", "--model", "hada", "--tolerance", tolerance, "--no-report").status == status


def test_a_table_reads_back_as_computed_data(run, file):
    table = run("table", "--model", "pr", "--fluids", "R32,R125", "--k12", 0.01, "--T", "0,20°C", "--x1", "0.1:0.9:0.2")
    fit = wb.fit(file(table.out), "pr", objective="pressure")
    assert (fit.parameters["k12"].value, fit.statistics.n, set(fit.points["kind"])) == (
        pytest.approx(0.01),
        10,
        {"computed"},
    )


def test_check_shows_columns_and_fluids_and_ends_as_fit_would(run):
    good = run("check", INPUTS / "vle-other-component.csv", "--fluids", "CF4,R-13")
    assert good.status == 0
    assert all(text in good.out for text in ("x_R13", "of fluid 2", "R14 (CAS 75-73-0)", "1.5272"))
    bad = run("check", INPUTS / "bad-components-swapped.csv", "--json")
    assert (bad.status, json.loads(bad.out)["warnings"][0]["code"]) == (2, "fluids-swapped")


def test_list_shows_all_four_topics(run):
    assert all(name in run("list").out for name in ("hada-pr", "R1234ze(E)", "mollerup-1976", "takaishi-oguchi"))


def test_standard_input_is_read_and_help_imports_nothing_heavy():
    module = [sys.executable, "-X", "importtime", "-m", "workbench"]
    table = (ROOT / "data" / "proust-1979.csv").read_bytes()
    assert (
        json.loads(subprocess.run([*module, "check", "-", "--json"], input=table, capture_output=True).stdout)["rows"]
        == 12
    )
    usage = subprocess.run([*module, "--help"], capture_output=True, text=True)
    assert "reproduce" in usage.stdout
    assert "numpy" not in usage.stderr
