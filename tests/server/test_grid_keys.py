"""The grid takes a spreadsheet's keys. In Chromium."""

import pytest
from playwright.sync_api import expect
from steps import GERMAN, cell, paste, settled


@pytest.fixture
def grid(page):
    paste(page, GERMAN)
    return page


def expect_line(page, line, *texts):
    settled(page)
    page.reload()  # to see what the server has
    expect(page.locator(f"#line-{line} td")).to_have_text(list(texts))


@pytest.mark.parametrize("end", ["\n", "\t"])
def test_rows_are_typed_with_tab_and_enter_also_past_the_last_line(grid, end):
    cell(grid, 6, 0).click()
    for row in ("1234", "5678", "9876"):
        for key in "\t".join(row) + end:
            grid.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))
    expect_line(grid, 6, *"1234")
    expect_line(grid, 7, *"5678")
    expect_line(grid, 8, *"9876")


def test_an_arrow_ends_an_edit_and_tab_stays_in_the_grid_until_escape(grid):
    cell(grid, 2, 1).click()
    for key in ("1", "ArrowDown", "Tab", "2", "ArrowRight", "Escape", "Tab"):
        grid.keyboard.press(key)
    expect(grid.locator("#grid :focus")).to_have_count(0)
    expect_line(grid, 2, "-73,35", "1", "0,054", "0,3805")
    expect_line(grid, 3, "-73,35", "3,599", "2", "0,6017")


def test_cells_are_copied_and_pasted_from_the_selections_top_left(grid):
    cell(grid, 2, 1).drag_to(cell(grid, 3, 2))
    grid.keyboard.press("Control+c")
    cell(grid, 5, 1).click()
    cell(grid, 6, 2).click(modifiers=["Shift"])
    grid.keyboard.press("Control+v")
    expect_line(grid, 5, "-73,35", "2,448", "0,054", "0,8772")
    expect_line(grid, 6, "-73,35", "3,599", "0,1248", "0,9479")


def test_a_new_table_comes_into_the_grid(grid):
    paste(grid, "T [K]\tP [MPa]\tx1\n199.8\t0.2448\t0.054\n")
    expect(cell(grid, 1, 1)).to_have_text("P [MPa]")
