"""Every `sh` and `python` block of the README and docs runs, in order, in a folder that has only the examples.

A block headed `csv NAME` is saved first. One headed `text output` must be what the last command or code printed, or
parts of that with a line of ⋮ wherever something is left out.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from support import ROOT

from workbench import models
from workbench.measurements import MEASUREMENTS
from workbench.quantities import QUANTITIES
from workbench.readers.headers import parse_header

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RELEASED = sorted((ROOT / "tests" / "saved").glob("*.md"))  # tutorials of earlier releases, which must still run
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)
BLOCKS = {page.name: BLOCK.findall(page.read_text("utf-8")) for page in [*PAGES, *RELEASED]}


def to_six_digits(text):
    """Later digits may differ between machines."""
    return re.sub(r"\d+\.\d{5,}", lambda number: f"{float(number[0]):.6g}", text)


def assert_shows(text, out, err=""):
    text, out, err = map(to_six_digits, (text, out, err))
    if "⋮" not in text:
        assert (text, "") == (out, err)
    for part in text.split("⋮\n"):
        assert f"\n{part}" in f"\n{out}\n{err}"


@pytest.fixture
def registries(monkeypatch):
    """What the worked examples add is taken out again."""
    monkeypatch.setattr(models, "MODELS", list(models.MODELS))
    monkeypatch.setattr(models, "PARTS", list(models.PARTS))
    measurements, quantities = list(MEASUREMENTS), set(QUANTITIES)
    yield
    MEASUREMENTS[:] = measurements
    for name in QUANTITIES.keys() - quantities:
        del QUANTITIES[name]
        parse_header.cache_clear()


@pytest.mark.parametrize("page", [name for name, blocks in BLOCKS.items() if blocks])
def test_the_commands_and_code_run(page, run, monkeypatch, capsys, registries):
    monkeypatch.syspath_prepend(Path.cwd())
    shutil.copytree(ROOT / "examples", "examples", ignore=shutil.ignore_patterns("fits", "reports", ".*"))
    namespace, printed = {}, ()
    for language, name, text in BLOCKS[page]:
        if language == "csv":
            Path(name).write_text(text, "utf-8")
        elif language == "python":
            Path(script := f"block{len(namespace)}.py").write_text(text, "utf-8")
            exec(compile(text, str(Path(script).resolve()), "exec"), namespace)
            printed = capsys.readouterr()
        elif name == "output":
            assert_shows(text, *printed)
        for line in text.splitlines() if language == "sh" else ():
            command, _, target = line.partition(" > ")
            done = run(*shlex.split(command)[1:])
            assert done.status == 0, (line, done.err)
            printed = done.out, done.err
            if target:
                Path(target).write_text(done.out, "utf-8")


@pytest.mark.parametrize("page", [*PAGES, ROOT / "reports" / "README.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        content = (page.parent / (target or page.name)).read_bytes()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n".encode() in content.lower()


def test_every_model_dataset_and_warning_is_documented():
    docs = "".join(page.read_text("utf-8") for page in PAGES)
    source = "".join(path.read_text("utf-8") for path in (ROOT / "workbench").rglob("*.py"))
    names = {model.name for model in [*models.MODELS, *models.PARTS]} | set(
        re.findall(r'(?:code=|messages\[)"([\w-]+)"', source)
    )
    names |= {path.stem for path in (ROOT / "data").glob("*.csv")} - {"fluids", "blends"}
    assert {name for name in names if f"`{name}`" not in docs} == set()
