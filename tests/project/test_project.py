"""A project file, and what a run of it redoes."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from support import ROOT, as_csv, codes, generated, refused

import workbench as wb

PROJECT = """
[[compare]]
name = "check"
data = "other.csv"
model = "fits/pair.json"
tolerance = 1

[[fit]]
name = "pair"
data = "rows/pair.csv"
fluids = ["R13", "R12"]
u = { x1 = 0.001 }

[[fit]]
data = "proust-1979"
"""


@pytest.fixture
def project(run):
    Path("rows").mkdir()
    Path("rows/pair.csv").write_text(as_csv(generated(noise=0.002)))
    Path("other.csv").write_text(as_csv(generated(temperatures=[270])))
    Path("workbench.toml").write_text(PROJECT)
    return run


def redone(done):
    return re.search(r"Redone: (.*)\. All", done.out)[1]


def written():
    return {path: path.stat().st_mtime_ns for path in Path().rglob("*") if path.is_file()}


def test_only_what_rests_on_a_change_is_redone(project):
    first = project("run")
    assert (first.status, redone(first)) == (0, "check, pair, proust-1979")
    assert re.search(r"R13 +pair \(srk\) +proust-1979 \(srk\)\nR12 +missing", first.out)
    before, old = written(), wb.read_result("fits/pair.json").parameters["k12"]
    assert redone(project("run")) == "nothing"
    assert written() == before

    Path("rows/pair.csv").write_text(as_csv(generated(noise=0.002, k12=0.06)))
    done, new = project("run", "--jobs", 1), wb.read_result("fits/pair.json").parameters["k12"]
    assert (done.status, redone(done)) == (1, "check, pair")
    assert f"{(new.value - old.value) / old.stderr:+.1f}" in done.out
    again = project("run")
    assert (again.status, redone(again)) == (1, "nothing")
    assert "tolerance exceeded" in again.out

    Path("workbench.toml").write_text(PROJECT.replace("tolerance = 1", "tolerance = 50"))
    Path("fits/proust-1979.json").unlink()
    done = project("run", "--jobs", 1)
    assert (done.status, redone(done)) == (0, "check, proust-1979")


def test_a_failed_entry_keeps_its_result_and_stops_no_other(project, monkeypatch):
    project("run", "--jobs", 1)
    earlier = Path("fits/pair.json").read_bytes()
    Path("rows/pair.csv").write_text("T [K],P [bar],x1\n250,oops,0.5\n")
    Path("workbench.toml").write_text(PROJECT + 'model = "pr"\n')
    done = project("run", "--jobs", 1)
    assert (done.status, redone(done)) == (1, "proust-1979")
    assert "check: It needs pair" in done.err
    assert Path("fits/pair.json").read_bytes() == earlier
    assert "pair (srk, stale)" in Path("reports/project/index.html").read_text("utf-8")

    monkeypatch.chdir("rows")
    with pytest.warns(UserWarning, match="is stale"):
        results = wb.run("..")
    assert {name: "stale" in codes(one) for name, one in results.items()} == {
        "check": True,
        "pair": True,
        "proust-1979": False,
    }


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ('[[fit]]\nname = "a"\ndata = "x.csv"\nmodle = "pr"', """fit "a": There is no option 'modle'. Did you mean"""),
        ('[[fit]]\ndata = "x.csv"\n[[fit]]\ndata = "y.csv"\nT_min = "cold"', "fit number 2: .*T_min"),
        ('[[compare]]\nname = "a"', 'compare "a": It needs the key data'),
        ('[[fit]]\ndata = "x.csv"\n[[compare]]\ndata = "X.csv"', 'the name "X" is taken'),
        ('[[fit]]\ndata = "x.csv"\nlike = "./fits/x.json"', "need each other's results: x → x"),
        ('[fit]\ndata = "x.csv"', r"Begin each entry with \[\[fit"),
        ("[[fit]]\ndata = x.csv", "not valid TOML.*line 2"),
        ("", "has no entry"),
    ],
)
def test_a_mistake_names_its_entry_and_key(file, text, refusal):
    with refused(refusal):
        wb.run(file(text, "workbench.toml"))


def test_a_results_own_entry_makes_it_again(project):
    shutil.copy("rows/pair.csv", 'our "best".csv')
    flags = [
        "--model",
        "pr",
        "--bounds",
        "k12=0:",
        "--exclude",
        5,
        "--u",
        "P=0.2%",
        "--T-max",
        "0degC",
        "--lines",
        "3:",
    ]
    assert project("fit", 'our "best".csv', *flags, "--name", "a", "--no-report").status == 0
    project("compare", "other.csv", "--model", "fits/a.json", "--name", "b", "--no-report")
    saved = {"a": "fits/a.json", "b": "reports/b/result.json"}
    earlier = {name: wb.read_result(path).to_json() for name, path in saved.items()}
    text = "".join(project("export", path, "--to", "project").out for path in saved.values())
    assert list(tomllib.loads(text)) == ["fit", "compare"]
    Path("workbench.toml").write_text(text)
    assert {name: result.to_json() for name, result in wb.run().items()} == earlier


def test_the_example_gives_the_same_on_dask(run):
    from distributed import LocalCluster

    for folder in ("here", "there"):
        shutil.copytree(ROOT / "examples" / "project", folder, ignore=shutil.ignore_patterns("fits", "reports", ".*"))
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        there = wb.run("there", scheduler=cluster.scheduler_address)
    assert {name: one.to_json() for name, one in wb.run("here").items()} == {
        name: one.to_json() for name, one in there.items()
    }


def test_an_odd_name_is_found_again(run):
    Path("workbench.toml").write_text('[[fit]]\nname = "<b>x/../y"\ndata = "proust-1979"')
    assert [redone(run("run")) for _ in range(2)] == ["b-x-y", "nothing"]


def test_an_entry_keeps_a_papers_tables_up_to_date(run):
    entry = '[[fit]]\nname = "a"\ndata = "proust-1979"\n'
    Path("workbench.toml").write_text(entry, "utf-8")
    run("run")
    Path("workbench.toml").write_text(entry + 'width = "single"\n', "utf-8")
    assert "Redone: a." in run("run").out
    assert Path("reports/a/parameters-table.tex").exists()
    Path("workbench.toml").write_text(entry, "utf-8")
    assert "LaTeX tables are out of date" in run("run").err
