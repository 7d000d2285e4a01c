"""What a user does on the page."""

import shlex
import shutil
from pathlib import Path

from playwright.sync_api import expect

# Proust and Stein's (1979) R14 + R13, as a German spreadsheet hands them over.
GERMAN = """Temperatur [°C]\tZelle 2\tx1\ty1
-73,35\t2,448\t0,054\t0,3805
-73,35\t3,599\t0,1248\t0,6017
-73,35\t5,323\t0,2422\t0,7534
-73,35\t8,487\t0,4942\t0,8772
-73,35\t12,031\t0,7783\t0,9479
"""


def settled(page):
    expect(page.locator("#busy")).to_be_hidden()


def paste(page, cells):
    page.fill("#cells", cells)
    page.click("#read")
    settled(page)


def type_in(page, field, text):
    page.fill(f"#{field}", text)
    page.press(f"#{field}", "Enter")


def cell(page, line, column):
    return page.locator(f"#grid td[data-line='{line}'][data-column='{column}']")


def edit(page, line, column, text):
    cell(page, line, column).click()
    page.keyboard.type(f"{text}\n")
    settled(page)


def start(page):
    page.click("#run")
    settled(page)


def marker(page, row, figure=1):
    return page.locator(f"#figures figure:nth-child({figure}):not(.old) [data-row='{row}']").first


def fit_german_rows(page):
    """With a corrected column, named fluids, a model, and line 4 left out."""
    paste(page, GERMAN)
    page.get_by_label("Meaning of Zelle 2").select_option("P [bar]")
    type_in(page, "fluids", "R14,R13")
    page.check("#model-pr")
    start(page)
    marker(page, "pasted.txt:4").click()
    expect(page.locator("#result")).to_contain_text("4 rows (not fitted: 1 excluded)")


def expect_german_choices(page, file="pasted.txt"):
    expect(page.get_by_label(f"Take back {file}:4")).to_be_visible()
    expect(page.get_by_label("Meaning of Zelle 2")).to_have_value("P [bar]")
    expect(page.locator("#fluids")).to_have_value("R14,R13")
    expect(page.locator("#model-pr")).to_be_checked()


def save(page):
    page.click("#save")
    settled(page)
    expect(page.locator("#kept")).to_contain_text("Wrote")


def expect_the_bytes_of_its_command(page, server, run):
    """It saves, and runs the command that the page shows in another folder."""
    save(page)
    for table in (path for path in server.folder.iterdir() if path.is_file()):
        shutil.copy(table, ".")
    assert run(*shlex.split(page.inner_text("#command"))[1:]).status == 0
    ours, theirs = (
        {path.relative_to(folder): path.read_bytes() for path in folder.glob("[fr]*/**/*") if path.is_file()}
        for folder in (server.folder, Path.cwd())
    )
    assert len(ours) > 3
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []
