"""Rankings, defaults and checks on files from the field. Their values are computed or made up."""

from support import FIELD

import workbench as wb


def said(result):
    return " ".join(notice.message for notice in result.warnings)


def test_one_missing_row_does_not_cost_a_close_model_its_rank():
    result = wb.compare(FIELD / "water-from-zero.csv", fluids="water")
    assert (result.comparisons[0].model, result.comparisons[0].statistics.n_failed) == ("coolprop", 1)
    assert [cell.line for cell in result.suspects] == [8]


def test_a_tolerance_is_judged_on_the_best_model_that_has_every_row():
    assert wb.compare(FIELD / "water-from-zero.csv", fluids="water", tolerance=99).passed
    assert not wb.compare(FIELD / "water-from-zero.csv", fluids="water", tolerance=10).passed
