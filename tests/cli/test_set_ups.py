"""Other people's machines: their Matplotlib settings, their libraries' versions, and Windows."""

import json
import os
import subprocess
import sys
from pathlib import Path

import CoolProp
import matplotlib
import numpy as np
import pytest

import workbench as wb
from workbench import flags, parallel, report
from workbench.models.equations_of_state import coolprop


@pytest.mark.parametrize("setting", ["axes.formatter.use_mathtext", "text.usetex", "axes.grid"])
def test_a_users_matplotlib_settings_change_no_figure(setting):
    fit = wb.fit("crc-viscosity", fluids="CO")
    expected = report.report_files(fit)
    with matplotlib.rc_context({setting: True}):
        assert report.report_files(fit) == expected


@pytest.mark.parametrize(
    ("arguments", "saved"),
    [
        ("fit proust-1979", "fits/proust-1979.json"),
        ("fit proust-1979 --each --jobs 1", "fits/proust-1979.json"),
        ("compare proust-1979 --model pr", "reports/proust-1979/result.json"),
    ],
)
def test_a_failure_to_draw_does_not_lose_the_result(run, monkeypatch, arguments, saved):
    def fail(chart, look):
        raise RuntimeError("no fonts")

    monkeypatch.setattr("workbench.report.painters.render", fail)
    done = run(*arguments.split())
    assert (done.status, "no fonts" in done.err) == (1, True)
    assert wb.read_result(saved).name == "proust-1979"


def test_a_negative_viscosity_is_no_value(monkeypatch):
    assert not (wb.table("coolprop", "toluene", T=220, P=300e6, property="viscosity").iloc[:, 2] < 0).any()
    monkeypatch.setitem(coolprop.PREDICTS, "viscosity", lambda fluid, T, P: 1e-5 * (T - 250))
    table = wb.table("coolprop", "toluene", T=[220, 300], P=1e5, property="viscosity")
    assert np.isnan(table.iloc[:, 2]).tolist() == [True, False]


def test_a_result_records_the_libraries_behind_its_numbers():
    versions = wb.compare("crc-viscosity", "coolprop", fluids="CO2").versions
    assert versions["CoolProp"] == CoolProp.__version__
    assert {"chemicals", "pint"} <= versions.keys()


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path):
    command = [sys.executable, "-m", "workbench", "fit", "proust-1979", "--no-report"]
    out = subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Δx" in out.decode("utf-8")


def test_a_command_is_quoted_for_the_systems_shell(monkeypatch):
    words = ["workbench", "fit", "my data.csv", "--column=p=P [bar]", "--fluids=R32,R125", "--degree=2"]
    assert flags.command_line(words) == "workbench fit 'my data.csv' '--column=p=P [bar]' --fluids=R32,R125 --degree=2"
    monkeypatch.setattr(sys, "platform", "win32")
    assert (
        flags.command_line(words) == 'workbench fit "my data.csv" "--column=p=P [bar]" "--fluids=R32,R125" --degree=2'
    )


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    assert parallel._workers(128, 200) == 128
    monkeypatch.setattr(sys, "platform", "win32")
    assert parallel._workers(128, 200) == 61


@pytest.mark.parametrize(("name", "stem"), [("con", "con_"), ("NUL.2", "NUL_.2"), ("com1", "com1_"), ("cone", "cone")])
def test_no_result_is_named_after_a_device_of_windows(run, name, stem):
    assert run("fit", "proust-1979", "--name", name, "--no-report").status == 0
    assert [path.stem for path in Path("fits").iterdir()] == [stem]


def test_a_plain_fit_starts_no_slow_library():
    script = (
        "import sys, workbench as wb; wb.fit('proust-1979'); print(*{'pint', 'CoolProp', 'flask'} & {*sys.modules})"
    )
    assert not subprocess.check_output([sys.executable, "-c", script]).strip()


def test_a_run_that_uses_coolprop_ends_in_silence(tmp_path):
    """CoolProp's bindings complain at exit of any object that outlives the interpreter."""
    command = [sys.executable, "-m", "workbench", "fit", "kleiber-1994", "--model=multifluid", "--no-report"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stderr == ""


def test_the_commands_quick_start_of_coolprop_changes_no_value_and_prints_nothing(run):
    """R13's viscosity rests on another fluid's equation, and 301.9 K is just below its critical point."""
    arguments = [
        "table",
        "--model",
        "coolprop",
        "--fluids",
        "R13",
        "--T",
        "150,301.9",
        "--phase",
        "saturated",
        "--json",
    ]
    quick = subprocess.run([sys.executable, "-m", "workbench", *arguments], capture_output=True, text=True, check=True)
    assert json.loads(quick.stdout) == json.loads(run(*arguments).out)


def test_a_users_program_keeps_the_whole_of_coolprop():
    script = """
import workbench as wb
wb.table("coolprop", "R13", T=250, phase="saturated")
from CoolProp.CoolProp import AbstractState
AbstractState("HEOS", "Water").update_QT_pure_superanc(0, 300)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b""


def test_the_commands_painters_draw_the_same_bytes_after_the_numbers_are_out(run):
    command = [sys.executable, "-m", "workbench", "fit", "proust-1979", "--out", "apart"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()  # as `| head` does
    run("fit", "proust-1979", "--out", "inside")
    apart, inside = ({path.name: path.read_bytes() for path in Path(one).rglob("*.*")} for one in ("apart", "inside"))
    assert "phase-diagram.png" in apart
    assert apart == inside
