"""An edit changes its own cell of a table, and no other value, in every format."""

import pandas as pd
import pytest
from support import INPUTS

import workbench as wb
from workbench.server.cells import cells_of, edited, holds_numbers

SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".md", ".tex", ".xlsx", ".xls", ".ods")


def test_writing_cells_again_as_they_were_gives_the_same_rows(tmp_path):
    tried = set()
    for path in (path for path in sorted(INPUTS.rglob("*")) if path.suffix in SUFFIXES):
        try:
            before = wb.load(path).rows
        except wb.InputError:  # it needs further options
            continue
        cells = cells_of(path, "", {})
        content, suffix = edited(cells, {(line, 0): row[0] for line, row in cells.rows.items() if holds_numbers(row)})
        (copy := (tmp_path / path.name).with_suffix(suffix)).write_bytes(content)
        pd.testing.assert_frame_equal(
            wb.load(copy).rows.drop(columns="file"), before.drop(columns="file"), obj=path.name
        )
        tried.add(path.suffix)
    assert tried >= {".csv", ".txt", ".tex", ".xlsx", ".xls", ".ods"}


@pytest.mark.parametrize(
    "text",
    [
        'T [K],P [bar],x1,source\r\n200,2,0.1,"a,\nb"\r\n200,3,0.2,c\r\n',
        "sep=;\nT [K];P [bar];x1\n200;2;0.1\n200;3;0.2\n",
        "| T [K] | P [bar] | x1 |\n|--|--|--|\n| 200 | 2 | 0.1 |\n| 200 | 3 | 0.2 |\n",
        "T/K    P/bar   x1\n200    2       0.1\n200    3       0.2\n",
    ],
)
def test_a_cell_is_changed_and_a_row_is_added(file, text):
    cells = cells_of(file(text), "", {})
    first = next(line for line, row in cells.rows.items() if holds_numbers(row))
    added = {(cells.last_line + 1, column): value for column, value in enumerate(["200", "4", "0.3"])}
    rows = wb.load(file(edited(cells, {(first, 1): "2.123456789"} | added)[0], "copy.txt")).rows
    assert (rows["P"] / 1e5).tolist() == pytest.approx([2.123456789, 3, 4], rel=1e-12)
    assert rows["line"][:2].tolist() == wb.load(file(text)).rows["line"].tolist()
