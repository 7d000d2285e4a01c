"""No work is lost on the page, and no result passes for another. In Chromium."""

import re

import pytest
from playwright.sync_api import expect
from steps import (
    GERMAN,
    cell,
    edit,
    expect_german_choices,
    fit_german_rows,
    marker,
    paste,
    save,
    settled,
    start,
    type_in,
)
from support import ROOT

import workbench as wb


def test_it_outlasts_a_reload_going_back_and_a_restart(page, server):
    def expect_it_all(tab):
        expect_german_choices(tab)
        expect(cell(tab, 3, 1)).to_have_text("3,599")
        expect(tab.locator("#result:not(.stale)")).to_contain_text("4 rows (not fitted: 1 excluded)")

    fit_german_rows(page)
    page.reload()
    expect_it_all(page)
    page.go_back()
    page.locator("#under-way").get_by_text("pasted.txt").click()
    expect_it_all(page)
    page.goto("about:blank")
    page.go_back()
    expect_it_all(page)

    server.stop()
    page.click("#run")
    expect(page.locator("#trouble")).to_contain_text("your work is kept")
    server.start()
    page.reload()
    expect(page.locator("body")).to_contain_text("This tab is from an earlier start")
    new_tab = page.context.new_page()
    new_tab.goto(server.address)
    expect_it_all(new_tab)
    expect_it_all(page)


def test_mending_a_cell_or_the_fluids_keeps_every_other_choice(page, server):
    fit_german_rows(page)
    edit(page, 3, 1, "3,601")
    expect_german_choices(page, "pasted-edited.txt")
    type_in(page, "fluids", "CF4,R13")
    page.check("#task-compare")
    type_in(page, "fluids", "R14,R13")
    edit(page, 2, 1, "2,45")
    expect(page.locator("#task-compare")).to_be_checked()
    page.check("#task-fit")
    expect_german_choices(page, "pasted-edited.txt")
    start(page)
    save(page)
    points = wb.read_result(server.folder / "fits" / "pasted-edited.json").points
    assert points["P"][:2].tolist() == pytest.approx([2.45e5, 3.601e5])
    assert points["role"][2] == "excluded"
    assert (server.folder / "pasted.txt").read_text("utf-8") == GERMAN


def test_an_edit_can_be_undone_and_redone(page):
    fit_german_rows(page)
    edit(page, 3, 1, "9")
    expect(page.locator("#stale")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(cell(page, 3, 1)).to_have_text("3,599")
    expect(page.locator("#stale")).to_have_count(0)
    page.click("#redo")
    expect(cell(page, 3, 1)).to_have_text("9")


def test_compare_after_an_edit_gives_the_new_result(page, server):
    paste(page, GERMAN.replace("Zelle 2", "P [bar]"))
    type_in(page, "fluids", "R14,R13")
    page.check("#task-compare")
    page.check("#model-pr")
    start(page)
    cell(page, 2, 1).click()
    page.keyboard.type("2,9")  # and no Enter
    page.click("#run", delay=300)
    settled(page)
    save(page)
    saved = wb.read_result(server.folder / "reports" / "pasted-edited" / "result.json")
    assert saved.comparisons[0].points["data"][0] == pytest.approx(2.9e5)


def test_further_rows_and_files_are_added_and_a_corrected_file_is_read_again(page, file):
    header, *rows = GERMAN.replace("Zelle 2", "P [bar]").splitlines(keepends=True)
    paste(page, "".join([header, *rows[:2]]))
    paste(page, rows[2])
    paste(page, "".join([header, *rows[3:]]))
    expect(page.locator("#reading")).to_contain_text("5 rows of binary equilibrium")

    page.set_input_files("#files", file("".join([header, *rows[:3]]), "second.txt"))
    expect(page.locator("#reading")).to_contain_text("8 rows of binary equilibrium")
    type_in(page, "fluids", "R14,R13")
    start(page)
    marker(page, "second.txt:3").press("Enter")
    expect(page.get_by_label("Take back second.txt:3")).to_be_visible()

    page.set_input_files("#files", file("".join([header, rows[4], *rows[:3]]), "second.txt"))
    expect(page.locator("#reading")).to_contain_text("9 rows of binary equilibrium")
    expect(page.locator("#tables li")).to_have_count(2)
    expect(page.get_by_label("Take back second-2.txt:4")).to_be_visible()  # the same row, which has moved


def test_a_file_that_another_program_changes_is_read_again(page, server):
    paste(page, GERMAN.replace("Zelle 2", "P [bar]"))
    type_in(page, "fluids", "R14,R13")
    (server.folder / "pasted.txt").write_text(GERMAN.replace("Zelle 2", "P [bar]").rpartition("-73")[0], "utf-8")
    start(page)
    expect(page.locator("#result")).to_contain_text("misses the 4 rows")


@pytest.mark.parametrize(
    "change",
    [
        lambda page: type_in(page, "formula", "a + b/T + c/T**2"),
        lambda page: marker(page, "methane-virial.csv:12").press("Enter"),
        lambda page: type_in(page, "boyle", "509"),
        lambda page: page.check("#task-compare"),
    ],
    ids=["formula", "excluded rows", "Boyle", "comparison"],
)
def test_saving_under_a_used_name_asks_unless_the_spec_is_the_same(page, server, change, request):
    questions, is_comparison = [], "comparison" in request.node.name
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.select_option("#dataset", "methane-virial")
    if "formula" in request.node.name:
        type_in(page, "formula", "a + b/T")
    if is_comparison:
        change(page)
    start(page)
    save(page)
    save(page)
    path = server.folder / ("reports/methane-virial/result.json" if is_comparison else "fits/methane-virial.json")
    before = path.read_bytes()
    assert not questions

    page.check("#model-tsonopoulos") if is_comparison else change(page)
    start(page)
    page.click("#save")
    expect(page.locator("#kept")).to_contain_text("Not saved")
    assert (len(questions), path.read_bytes()) == (1, before)
    assert "holds another result" in questions[0]


def test_cancelling_in_one_tab_leaves_the_others_fit_alone(page, server):
    other = page.context.new_page()
    other.goto(server.address)
    for tab in (page, other):
        tab.select_option("#dataset", "kleiber-1994")
        tab.check("#model-auto")
        settled(tab)
    page.select_option("#uncertainty", "bootstrap")
    other.click("#run")
    page.click("#run")
    expect(other.locator("#doing")).to_have_text(re.compile(r"Fitting: \w.* \(\d+ of \d+\)"))
    page.keyboard.press("Escape")
    expect(page.locator("#fault")).to_contain_text("stopped")
    expect(other.locator("#result")).to_contain_text("was chosen")


def test_a_result_can_be_saved_after_thirty_refits_in_another_tab_of_the_same_work(page, server):
    fit_german_rows(page)
    other = page.context.new_page()
    other.goto(page.url)
    for i in range(1, 32):
        type_in(other, "fix", f"k12={i / 1000}")
        other.click("#run")
    expect(other.locator("#command")).to_contain_text("k12=0.031")
    page.reload()
    save(page)
    assert wb.read_result(server.folder / "fits" / "pasted.json").parameters["k12"].status == "free"


@pytest.mark.parametrize("model", ["auto", None])
def test_a_fit_reopens_as_it_was_asked_for(page, server, model):
    fit = wb.fit("kleiber-1994", model)
    fit.save(server.folder / "fits" / "kleiber-1994.json")
    page.reload()
    page.locator("#saved").get_by_text("kleiber-1994").click()
    expect(page.locator("#result:not(.stale)")).to_contain_text(f"the fitted {fit.model} misses")
    expect(page.locator("#objective")).to_have_value("")
    assert [box.get_attribute("id") for box in page.locator("#model :checked").all()] == ["model-auto"][: bool(model)]


def test_a_click_takes_the_nearest_marker_and_not_the_one_on_top(page):
    lines = (ROOT / "data" / "proust-1979.csv").read_text("utf-8").splitlines()
    T, P, x1, y1 = lines[-3].split(",")
    paste(page, "\n".join([*lines, f"{T},{P},{float(x1) + 0.008:.4f},{y1}"]))
    start(page)
    below, on_top = (marker(page, f"pasted.txt:{line}") for line in (len(lines) - 2, len(lines) + 1))
    below.scroll_into_view_if_needed()
    box = below.bounding_box()
    assert abs(on_top.bounding_box()["x"] - box["x"]) < box["width"] / 2
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#left-out button")).to_have_text([f"pasted.txt:{len(lines) - 2} ↩"])


def test_the_first_screen_lists_where_each_tab_was_left(page, server):
    paste(page, GERMAN)
    other = page.context.new_page()
    other.goto(page.url)
    edit(page, 3, 1, "3,6")
    edit(other, 3, 1, "3,7")
    edit(other, 3, 1, "999")
    other.keyboard.press("Control+z")
    settled(other)
    for name, text in [("pasted-edited.txt", "3,6"), ("pasted-edited-2.txt", "3,7")]:
        page.click("#start")
        expect(page.locator("#under-way li")).to_have_count(2)
        page.locator("#under-way").get_by_text(name).click()
        expect(cell(page, 3, 1)).to_have_text(text)


def test_changes_wait_in_their_tab_while_the_workbench_is_stopped(page, server):
    fit_german_rows(page)
    server.stop()
    edit(page, 3, 1, "3,6")
    expect(page.locator("#result.stale")).to_be_visible()
    server.start()
    type_in(page, "fix", "k12=0.1")  # with the old token
    expect(page.locator("#trouble")).to_contain_text("holds your last changes")
    page.context.new_page().goto(server.address)
    start(page)
    expect(page.locator("#command")).to_contain_text("k12=0.1")
    expect(cell(page, 3, 1)).to_have_text("3,6")


def test_a_change_to_the_original_of_an_edited_copy_is_told(page, server):
    paste(page, GERMAN)
    edit(page, 3, 1, "3,6")
    expect(page.locator(".changed-original")).to_have_count(0)
    (server.folder / "pasted.txt").write_text(GERMAN.rpartition("-73")[0], "utf-8")
    page.reload()
    expect(page.locator(".changed-original")).to_contain_text("pasted.txt has changed in the folder")


@pytest.mark.parametrize(("answer", "count"), [("accept", 1), ("dismiss", 2)])
def test_another_file_of_the_same_name_replaces_the_first_only_if_asked_to(page, file, answer, count):
    page.on("dialog", lambda dialog: getattr(dialog, answer)())
    for text in (GERMAN, GERMAN.replace("-73,35", "-60")):
        page.set_input_files("#files", file(text, "same.txt"))
        expect(cell(page, 2, 0)).to_have_text(text.splitlines()[1].split()[0])
    expect(page.locator("#tables li")).to_have_count(count)


def test_the_rows_that_a_starting_fit_left_out_are_listed_and_can_be_taken_back(page, server):
    lines = wb.load("proust-1979").rows["line"][[3, 4]].tolist()
    wb.fit("proust-1979", exclude=lines).save(server.folder / "fits" / "base.json")
    page.select_option("#dataset", "proust-1979")
    page.get_by_text("More options").click()
    page.select_option("#like", "fits/base.json")
    start(page)
    page.get_by_label(f"Take back proust-1979.csv:{lines[0]}").click()
    expect(page.locator("#left-out button")).to_have_text([f"proust-1979.csv:{lines[1]} ↩"])
    expect(page.locator("#result:not(.stale)")).to_contain_text("1 excluded")


def test_reloading_stops_a_fit_and_says_so(page):
    page.select_option("#dataset", "kleiber-1994")
    page.select_option("#uncertainty", "bootstrap")
    page.get_by_text("More options").click()
    type_in(page, "samples", "10000")
    page.click("#run")
    expect(page.locator("#doing")).to_contain_text("bootstrap")
    page.reload()
    expect(page.locator("#fault")).to_contain_text("stopped when the page was left")


def test_saving_asks_before_it_replaces_a_report_in_other_units(page, server, run):
    assert run("compare", "handbook-conductivity", "--fluids=CO2", "--units=degC", "--out", server.folder).status == 0
    page.reload()
    page.locator("#saved").get_by_text("handbook-conductivity").click()
    page.on("dialog", lambda dialog: dialog.dismiss())
    page.click("#save")
    expect(page.locator("#kept")).to_contain_text("Not saved")
    type_in(page, "units", "furlong")
    expect(page.locator("#fault")).to_contain_text("no unit")
    type_in(page, "units", "degC")
    save(page)
