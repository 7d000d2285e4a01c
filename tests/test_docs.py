"""Every `sh` and `python` block of the README and docs runs, in order, in an empty folder.

A block headed `csv NAME` is saved first, and one headed `text output` must be what the last command printed.
"""

import re
import shlex
from pathlib import Path

import pytest
from support import ROOT

from workbench import models

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = {page.name: re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S) for page in PAGES}


@pytest.mark.parametrize("page", [name for name, blocks in BLOCKS.items() if blocks])
def test_the_commands_and_code_run(page, run, monkeypatch):
    monkeypatch.setattr(models, "MODELS", list(models.MODELS))
    monkeypatch.setattr(models, "PARTS", list(models.PARTS))
    namespace, done = {}, None
    for language, name, text in BLOCKS[page]:
        if language == "csv":
            Path(name).write_text(text, "utf-8")
        elif language == "python":
            Path(script := f"block{len(namespace)}.py").write_text(text, "utf-8")
            exec(compile(text, str(Path(script).resolve()), "exec"), namespace)
        elif name == "output":
            assert done.out == text
        for line in text.splitlines() if language == "sh" else ():
            done = run(*shlex.split(line.partition(" > ")[0])[1:])
            assert done.status == 0, (line, done.err)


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
