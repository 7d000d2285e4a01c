"""What `workbench serve` refuses, and what it offers."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from http.client import HTTPConnection
from urllib.request import urlopen

import pytest
from support import PAPER_CONSTANTS, as_csv

import workbench as wb
from workbench.readers.grid import MAX_BYTES
from workbench.readers.headers import parse_with_overall
from workbench.server import fields
from workbench.server.columns import MENU, with_meaning, with_phase
from workbench.spec import CompareSpec, FitSpec


def ask(server, path, body=None, **headers):
    connection = HTTPConnection(server.origin.removeprefix("http://"))
    kind = "application/octet-stream" if isinstance(body, bytes) else "application/json"
    content = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request(
        "GET" if body is None else "POST", path, content, {"X-Token": server.token, "Content-Type": kind} | headers
    )
    response = connection.getresponse()
    return response.status, response.read().decode()


def answer(server, path, body):
    status, text = ask(server, path, body)
    assert status == 200, text
    return json.loads(text)


def changed(server, at, change, **arguments):
    return answer(server, "/change", {"at": at, "change": change, "arguments": arguments})["at"]


@pytest.mark.parametrize(("path", "body"), [("/?at=", None), ("/static/page.js", None), ("/progress", {})])
def test_only_the_owner_is_served(server, path, body):
    assert server.origin.startswith("http://127.0.0.1:")
    assert ask(server, path, body, Origin=server.origin)[0] == 200
    for headers in ({"X-Token": ""}, {"X-Token": "é"}, {"Origin": "http://example.org"}, {"Host": "example.org"}):
        status, text = ask(server, path, body, **headers)
        assert (status, server.token in text) == (403, False)


def test_nothing_outside_the_folder_is_read(server, tmp_path):
    outside = wb.fit("proust-1979").save(tmp_path / "outside.json")
    (server.folder / "link.csv").symlink_to(outside)
    fit = changed(server, "", "choose_file", name="proust-1979")
    comparison = changed(server, fit, "set_task", value="compare")
    for name in (str(outside), f"../{tmp_path.name}/outside.json", f"fits/../../{tmp_path.name}/outside.json"):
        assert ask(server, "/change", {"change": "choose_file", "arguments": {"name": name}})[0] == 403
        assert ask(server, "/reopen", {"name": name})[0] == 403
        for at, field in (
            (fit, "constants"),
            (fit, "like"),
            (fit, "baseline"),
            (comparison, "model"),
            (comparison, "pairs"),
        ):
            value = name if field in ("like", "baseline") else [name]
            assert ask(server, "/run", {"at": changed(server, at, "set_field", name=field, value=value)})[0] == 403
    assert ask(server, "/change", {"change": "choose_file", "arguments": {"name": "link.csv"}})[0] == 403
    assert ask(server, "/view", {"at": "../x-1"})[0] == ask(server, "/discard", {"name": ".."})[0] == 422
    assert "link.csv" not in answer(server, "/view", {})["html"]


def test_nothing_is_written_outside_the_folder(server, tmp_path):
    for cells in (b"1", b"2", b"1"):
        answer(server, "/upload?name=../up.csv", cells)
    assert {path.name: path.read_bytes() for path in server.folder.glob("*.csv")} == {"up.csv": b"1", "up-2.csv": b"2"}
    (server.folder / "reports").mkdir()
    (server.folder / "reports" / "proust-1979").symlink_to(tmp_path)
    answer(server, "/run", work := {"at": changed(server, "", "choose_file", name="proust-1979")})
    assert ask(server, "/save", work)[0] == 403
    assert not list(tmp_path.iterdir())


def test_too_large_an_upload_is_refused_before_it_is_sent(server):
    assert ask(server, "/upload", b"", **{"Content-Length": str(MAX_BYTES + 1)})[0] == 413


@pytest.mark.skipif(sys.platform == "win32", reason="it needs the command sleep")
def test_scripts_are_javascript_whatever_the_system_says_and_a_browser_is_not_waited_for(tmp_path):
    code = "import mimetypes, workbench.cli; mimetypes.add_type('text/plain', '.js'); workbench.cli.main()"
    with subprocess.Popen(
        [sys.executable, "-c", code, "serve"],
        cwd=tmp_path,
        env=os.environ | {"BROWSER": "sh -c 'sleep 40' %s"},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            origin, _, token = process.stdout.readline().strip().partition("/?token=")
            with urlopen(f"{origin}/scripts/{token}/page.js", timeout=30) as response:
                assert response.headers.get_content_type() == "text/javascript"
        finally:
            process.terminate()


@pytest.mark.parametrize(
    ("cells", "offered", "not_offered"),
    [
        ("# fluids: ethanol, water\nT [K],P [kPa],x1\n330,30,0.3\n330,35,0.6", "nrtl+tsonopoulos", "antoine"),
        ("# fluids: ethanol, water\nT [K],P [kPa],x1\n330,30,0.3\n330,35,0.6", "nrtl", "unifac"),
        ("# fluids: R134a, propane\nT [K],P [bar],x1\n255,3,0.2\n255,3.2,0.4", "wilson+tsonopoulos", "uniquac"),
        ("# fluids: methane, propane\nT [K],P [bar],x1\n250,30,0.2\n250,50,0.4", "multifluid", "nrtl"),
        ("# fluids: water\nT [K],P [bar],viscosity [mPa s]\n300,1,0.85\n320,1,0.58", "andrade", "sutherland"),
    ],
)
def test_only_models_that_apply_are_offered(server, cells, offered, not_offered):
    html = answer(server, "/view", answer(server, "/upload", cells.encode()))["html"]
    names = re.findall(r'id="model-([^"]+)"', html)
    assert offered in names
    assert not [name for name in names if name.startswith(not_offered)]


@pytest.mark.parametrize(("task", "spec"), [("fit", FitSpec), ("compare", CompareSpec)])
def test_every_field_of_the_spec_is_on_the_page(server, task, spec):
    at = changed(server, changed(server, "", "choose_file", name="proust-1979"), "set_task", value=task)
    names = set(re.findall(r'data-name="(\w+)"', answer(server, "/view", {"at": at})["html"]))
    without_choices_here = {"sheet", "constants", "pairs"}
    assert spec.model_fields.keys() - names <= {*fields.ELSEWHERE, *without_choices_here}


def test_a_saved_fits_options_come_back_as_they_were_given(server):
    options = {
        "fix": {"b4": 0.0},
        "bounds": {"b0": (0.0, None), "b1": (-500.0, 0.0)},
        "degree": [4, 5],
        "u": {"B": "1%"},
    }
    fit = wb.fit("methane-virial", "virial", **options, T_max=500.5, exclude=["12-13"], loss="huber", lines=(1, 60))
    work = reopened(server, fit)
    answer(server, "/run", work)
    answer(server, "/save", work | {"replace": True})
    again = wb.read_result(server.folder / "fits" / "methane-virial.json")
    assert again.spec == fit.spec.changed(exclude=["methane-virial.csv:12", "methane-virial.csv:13"])
    assert again.parameters == fit.parameters


def test_every_meaning_in_the_menu_can_be_read_and_keeps_or_takes_a_phase():
    for meaning in (meaning for meanings in MENU.values() for meaning in meanings):
        column, chosen = parse_with_overall(meaning), parse_with_overall(with_meaning("rho liq", meaning))
        assert (column.is_sound, chosen.key, chosen.unit) == (True, column.key, column.unit), meaning
        if column.needs_phase and not column.uncertainty:
            assert chosen.phase == "liquid"
            assert parse_with_overall(with_phase(meaning, "saturated vapour")).phase == "saturated vapour"


def reopened(server, fit):
    fit.save(server.folder / "fits" / "reopened.json")
    return answer(server, "/reopen", {"name": "fits/reopened.json"})


def is_current_when_reopened(server, fit):
    html = answer(server, "/view", reopened(server, fit))["html"]
    assert 'id="result"' in html
    return 'id="stale"' not in html


def test_a_reopened_fit_never_passes_for_one_with_other_constants(server):
    constants = server.folder / "constants.csv"
    constants.write_text(PAPER_CONSTANTS.read_text("utf-8"), "utf-8")
    fit = wb.fit("proust-1979", "srk", constants=constants)
    assert is_current_when_reopened(server, fit)

    with_own_alpha = [replace(wb.Fluid.named(name), twu=(0.15, 0.88, 1.9)) for name in ("R14", "R13")]
    constants.write_text(PAPER_CONSTANTS.read_text("utf-8").replace("227.489", "228.489"), "utf-8")
    for other in (
        fit,
        wb.fit("proust-1979", like=fit),
        wb.fit("proust-1979", "srk", constants=fit.fluids),
        wb.fit("proust-1979", "pr+twu", constants=with_own_alpha),
    ):
        assert not is_current_when_reopened(server, other)


@pytest.mark.parametrize("model", ["pr+twu", "nrtl", "multifluid"])
def test_what_a_fit_found_for_its_fluids_does_not_keep_it_from_being_reopened(server, model):
    assert is_current_when_reopened(server, wb.fit("proust-1979", model))


@pytest.mark.parametrize("model", ["wagner", "pr+twu"])
def test_a_correlation_is_reopened_only_with_its_own_constants(server, model):
    path = server.folder / "boiling.csv"
    path.write_text(as_csv(wb.table("srk", "R22", T=range(230, 350, 10), property="vapour_pressure")), "utf-8")
    assert is_current_when_reopened(server, wb.fit(path, model))
    assert not is_current_when_reopened(server, wb.fit(path, model, constants=replace(wb.Fluid.named("R22"), Tc=370.0)))
