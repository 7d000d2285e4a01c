"""What `workbench serve` refuses, and what it offers."""

import json
import re
from dataclasses import replace
from http.client import HTTPConnection

import pytest
from support import PAPER_CONSTANTS, as_csv

import workbench as wb
from workbench.readers.grid import MAX_BYTES
from workbench.readers.headers import parse_with_overall
from workbench.server.columns import MENU


def ask(server, path, body=None, **headers):
    connection = HTTPConnection(server.origin.removeprefix("http://"))
    headers = {"X-Token": server.token, "Content-Type": "application/json"} | headers
    content = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request("GET" if body is None else "POST", path, content, headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


@pytest.mark.parametrize(("path", "body"), [("/", None), ("/static/page.js", None), ("/progress", {})])
def test_only_the_owner_is_served(server, path, body):
    assert server.origin.startswith("http://127.0.0.1:")
    assert ask(server, path, body, Origin=server.origin)[0] == 200
    for headers in ({"X-Token": ""}, {"X-Token": "é"}, {"Origin": "http://example.org"}, {"Host": "example.org"}):
        assert ask(server, path, body, **headers)[0] == 403


def test_nothing_outside_the_folder_is_read(server, tmp_path):
    outside = wb.fit("proust-1979").save(tmp_path / "outside.json")
    (server.folder / "link.csv").symlink_to(outside)
    for name in (str(outside), f"../{tmp_path.name}/outside.json", "link.csv"):
        for spec in ({"data": [name]}, {"data": ["proust-1979"], "constants": name}):
            assert ask(server, "/run", {"spec": spec})[0] == 403
    for key in ("model", "pairs"):
        assert (
            ask(server, "/run", {"spec": {"data": ["proust-1979"], "task": "compare", key: [str(outside)]}})[0] == 403
        )
    assert ask(server, "/reopen", {"name": str(outside)})[0] == 403
    assert ask(server, "/run", {"spec": {"data": ["proust-1979"], "like": str(outside)}})[0] == 422
    assert "link.csv" not in ask(server, "/")[1]


def test_nothing_is_written_outside_the_folder(server, tmp_path):
    names = [json.loads(ask(server, "/upload?name=../up.csv", cells)[1])["name"] for cells in (b"1", b"2", b"1")]
    assert names == ["up.csv", "up-2.csv", "up.csv"]
    assert (server.folder / "up.csv").read_bytes() == b"1"
    (server.folder / "reports").mkdir(exist_ok=True)
    (server.folder / "reports" / "proust-1979").symlink_to(tmp_path)
    result = json.loads(ask(server, "/run", {"spec": {"data": ["proust-1979"]}})[1])["result"]
    assert ask(server, "/save", {"result": result})[0] == 403
    assert not list(tmp_path.iterdir())


def test_too_large_an_upload_is_refused_before_it_is_sent(server):
    assert ask(server, "/upload", b"", **{"Content-Length": str(MAX_BYTES + 1)})[0] == 413


@pytest.mark.parametrize(
    ("cells", "offered", "not_offered"),
    [
        ("# fluids: ethanol, water\nT [K],P [kPa],x1\n330,30,0.3\n330,35,0.6", "nrtl+tsonopoulos", "antoine"),
        ("# fluids: ethanol, water\nT [K],P [kPa],x1\n330,30,0.3\n330,35,0.6", "nrtl", "antoine"),
        ("# fluids: R134a, propane\nT [K],P [bar],x1\n255,3,0.2\n255,3.2,0.4", "wilson+tsonopoulos", "uniquac"),
        ("# fluids: methane, propane\nT [K],P [bar],x1\n250,30,0.2\n250,50,0.4", "multifluid", "nrtl"),
        ("# fluids: water\nT [K],P [bar],viscosity [mPa s]\n300,1,0.85\n320,1,0.58", "andrade", "sutherland"),
    ],
)
def test_only_models_that_apply_are_offered(server, cells, offered, not_offered):
    name = json.loads(ask(server, "/upload", cells.encode())[1])["name"]
    html = json.loads(ask(server, "/read", {"spec": {"data": [name]}})[1])["html"]
    names = re.findall(r'id="models-([^"]+)"', html)
    assert offered in names
    assert not [name for name in names if name.startswith(not_offered)]


def test_every_meaning_in_the_menu_can_be_read():
    for quantity, meanings in MENU.items():
        assert {(column.key, column.is_sound) for column in map(parse_with_overall, meanings)} == {(quantity, True)}
    assert {"x1", "y1", "z1"} <= MENU.keys()


def test_another_fit_of_one_name_is_replaced_only_on_request(server):
    def save(model, **more):
        result = json.loads(ask(server, "/run", {"spec": {"data": ["proust-1979"], "model": [model]}})[1])["result"]
        return json.loads(ask(server, "/save", {"result": result, "name": "mine", **more})[1])

    assert save("srk")["command"].endswith("--name=mine")
    assert "holds a fit of srk" in save("pr")["question"]
    assert wb.read_result(server.folder / "fits" / "mine.json").model == "srk"
    save("pr", replace=True)
    assert wb.read_result(server.folder / "fits" / "mine.json").model == "pr"


def reopened(server, fit):
    fit.save(server.folder / "fits" / "reopened.json")
    return json.loads(ask(server, "/reopen", {"name": "reopened.json"})[1])


def test_a_reopened_fit_is_never_repeated_with_other_constants(server):
    constants = server.folder / "constants.csv"
    constants.write_text(PAPER_CONSTANTS.read_text("utf-8"), "utf-8")
    fit = wb.fit("proust-1979", "srk", constants=constants)
    assert reopened(server, fit)["spec"]["constants"] == ["constants.csv"]

    with_own_alpha = [replace(wb.Fluid.named(name), twu=(0.15, 0.88, 1.9)) for name in ("R14", "R13")]
    constants.write_text(PAPER_CONSTANTS.read_text("utf-8").replace("227.489", "228.489"), "utf-8")
    for other in (
        fit,
        wb.fit("proust-1979", like=fit),
        wb.fit("proust-1979", "srk", constants=fit.fluids),
        wb.fit("proust-1979", "pr+twu", constants=with_own_alpha),
    ):
        answer = reopened(server, other)
        assert answer["spec"] is None
        assert "not changed here" in answer["html"]


@pytest.mark.parametrize("model", ["pr+twu", "nrtl", "multifluid"])
def test_what_a_fit_found_for_its_fluids_does_not_keep_it_from_being_reopened(server, model):
    assert reopened(server, wb.fit("proust-1979", model))["spec"]["model"] == [model]


@pytest.mark.parametrize("model", ["wagner", "pr+twu"])
def test_a_correlation_is_reopened_only_with_its_own_constants(server, model):
    path = server.folder / "boiling.csv"
    path.write_text(as_csv(wb.table("srk", "R22", T=range(230, 350, 10), property="vapour_pressure")), "utf-8")
    assert reopened(server, wb.fit(path, model))["spec"]
    assert not reopened(server, wb.fit(path, model, constants=replace(wb.Fluid.named("R22"), Tc=370.0)))["spec"]
