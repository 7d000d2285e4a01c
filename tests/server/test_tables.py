"""A change to a table alters no other value, and a row that was left out is never mistaken for another."""

import pytest
from steps import GERMAN

import workbench as wb
from workbench.server import changes, specs, tables
from workbench.server.folder import Folder
from workbench.server.work import Step, Work

ROWS = ["199.8,2.448,0.054,0.3805", "199.8,3.599,0.1248,0.6017", "199.8,5.323,0.2422,0.7534"]
TABLE = "\n".join(["T [K],P [bar],x1,y1", *ROWS, ""])


@pytest.fixture
def step(tmp_path):
    return Step.first(Folder(tmp_path.resolve()))


def pasted(step, text):
    tables.paste(step, work := Work(), text, "", "")
    return work


def type_into(step, work, *cells):
    changes.edit_cells(step, work, "pasted.txt", "", list(cells))


def pressures(step, work):
    return pytest.approx((specs.load(step, work).rows["P"] / 1e5).tolist())


@pytest.mark.parametrize("gap", [" ", "   "])
def test_in_lined_up_columns_a_cell_can_be_emptied_and_typed_again(step, gap):
    work = pasted(step, TABLE.replace(" [", "/").replace("]", "").replace(",", gap))
    type_into(step, work, (3, 2, ""))
    type_into(step, work, (3, 2, "0.125"))
    for column, text in [(1, "8.487"), (0, "199.8"), (2, "0.4942")]:
        type_into(step, work, (5, column, text))
    rows = specs.load(step, work).rows
    assert rows.loc[1, ["P", "x1", "y1"]].tolist() == pytest.approx([3.599e5, 0.125, 0.6017])
    assert rows.loc[3, ["T", "P", "x1"]].tolist() == pytest.approx([199.8, 8.487e5, 0.4942])


@pytest.mark.parametrize("typed", ["3.6", "3.600", "3,6", "3,600"])
@pytest.mark.parametrize("marks", [",", "."])
def test_a_typed_number_takes_the_tables_decimal_mark(step, typed, marks):
    work = pasted(step, GERMAN.replace("Zelle 2", "P [bar]").replace(",", marks))
    type_into(step, work, (3, 1, typed))
    assert pressures(step, work) == [2.448, 3.6, 5.323, 8.487, 12.031]


def test_thousands_are_kept_and_an_open_decimal_mark_is_not_settled_by_an_edit(step):
    work = pasted(step, "T [K]\tP [bar]\tx1\n300\t1,204.5\t0.1\n300\t1,300\t0.2\n")
    type_into(step, work, (3, 1, "1,350"))
    assert pressures(step, work) == [1204.5, 1350]
    work = pasted(step, "T [K]\tviscosity [mPa s]\n280\t1,434\n283\t1,306\n")
    with pytest.raises(wb.InputError, match=r"was not changed.*decimal mark or a thousands"):
        changes.edit_cells(step, work, work.tables[0].chosen_as, "", [(3, 1, "1.31")])


def test_pasted_rows_stay_under_their_own_header(step):
    work = pasted(step, f"{TABLE}\nT [K],P [MPa],x1,y1\n199.8,0.8487,0.4942,0.8772\n")
    tables.paste(step, work, "T [K],P [bar],x1,y1\n199.8,12.031,0.7783,0.9479\n", "pasted.txt", "")
    assert pressures(step, work) == [2.448, 3.599, 5.323, 8.487, 12.031]


def test_nothing_is_pasted_into_a_table_that_is_switched_off(step):
    work = pasted(step, TABLE)
    work.tables[0].is_on = False
    tables.paste(step, work, "T [K],P [bar],x1,y1\n199.8,12.031,0.7783,0.9479\n", "pasted.txt", "")
    assert pressures(step, work) == [12.031]


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        (ROWS[::-1], ["pasted-edited.txt:2"]),
        ([*ROWS[:2], "199.8,5.3,0.2422,0.7534"], ["pasted-edited.txt:4"]),
        ([*ROWS[:2], "199.8,8.487,0.4942,0.8772"], []),
    ],
    ids=["moved", "mended", "written over"],
)
def test_a_row_that_is_left_out_is_followed_through_an_edit(step, rows, left_out):
    work = pasted(step, TABLE)
    changes.toggle_row(step, work, "pasted.txt:4")
    type_into(step, work, *[(i, j, text) for i, row in enumerate(rows, 2) for j, text in enumerate(row.split(","))])
    assert work.left_out == left_out
    assert ("no longer there" in work.remark) == (not left_out)


def test_a_removed_table_takes_its_left_out_rows_with_it(step):
    work = pasted(step, TABLE)
    changes.toggle_row(step, work, "pasted.txt:4")
    changes.remove_table(step, work, "pasted.txt")
    assert work.left_out == []


@pytest.mark.parametrize(("on_top", "left_out"), [("", ["mine.csv:3"]), ("# a note\n", [])])
def test_a_reopened_fit_leaves_its_rows_out_only_of_the_very_file(step, file, on_top, left_out):
    path = file(TABLE, "elsewhere.csv")
    path = path.rename(path.with_name("mine.csv"))
    wb.fit(path, "pr", fluids="R14,R13", exclude=[3]).save(step.folder.root / "fits" / "mine.json")
    path.unlink()
    work = specs.reopened(step, "fits/mine.json")
    tables.add(step, work, "mine.csv", (on_top + TABLE).encode())
    assert work.left_out == left_out
