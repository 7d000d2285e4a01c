"""All that the page shows of one step, as plain data for the templates."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from workbench.errors import InputError, WorkbenchError
from workbench.flags import flag_of
from workbench.fluids import split_names
from workbench.readers import workbooks
from workbench.report.comparison_page import verdict
from workbench.report.page import Page
from workbench.report.parameters import old_and_new
from workbench.results import Comparison, FitResult, read_result
from workbench.server import fields, specs
from workbench.server.cells import cells_of
from workbench.server.messages import Place, field_to_mend, places_in
from workbench.server.outcome import Outcome, outcome_of, rows_left_out
from workbench.server.preview import Preview, preview_of
from workbench.server.tables import changed_originals
from workbench.server.work import Step, Work
from workbench.spec import Record

LINES_AT_A_TIME, _MOST_COLUMNS = 300, 60


class Looking(Record):
    """What a tab has in sight. It is no part of the work."""

    table: int = 0  # its place among the tables and sheets
    line: int = 1
    fault: str = ""  # of the last thing that it asked for


class Line(NamedTuple):
    number: int  # 0 or less for the header of a ThermoML data set, which is on no line
    cells: list[str]
    is_note: bool


@dataclass
class GridView:
    label: str  # as rows and messages name it
    table: str
    sheet: str
    can_be_edited: bool = False
    lines: list[Line] = field(default_factory=list)
    width: int = 0
    last_line: int = 0
    is_whole: bool = True  # all of its rows are in sight
    marks: dict[tuple[int, int | None], str] = field(default_factory=dict)  # by line and column, a message


class ResultView(NamedTuple):
    version: str  # changes whenever its figures do
    page: Page
    name: str
    command: str
    exports: list[str]
    is_current: bool
    is_one_fit: bool
    has_slopes: bool


@dataclass
class View:
    work: Work
    preview: Preview
    labels: list[str]  # of the tables and sheets that the grid can show
    grid: GridView | None
    result: ResultView | None
    fault: str
    fault_at: str  # a flag; or "reading" or "run"
    places: list[Place]
    left_out: list[str]
    changed_originals: list[str]


def view_of(step: Step, work: Work, looking: Looking) -> View:
    preview = preview_of(step, work) if work.tables else Preview()
    fault, otherwise = (preview.error, "reading") if preview.error else (looking.fault or _slip_in(work), "run")
    shown = [*(flag_of(one.name) for one in fields.fields_of(work.task)), "--column", "--weight"]
    outcome = outcome_of(step, work)
    result = _result_view(step, work, outcome) if outcome else None

    tabs = _tabs(step, work)
    messages = [fault, *preview.warnings]
    messages += [notice.message for notice in result.page.warnings] if result and result.is_current else []
    places = [place for place in _misprints(outcome) if place.file in tabs]
    places += [place for message in messages for place in places_in(message, tabs)]
    label = list(tabs)[min(looking.table, len(tabs) - 1)] if tabs else ""
    grid = _grid_view(step, work, GridView(label, *tabs[label]), looking.line, places) if label else None
    fault_at = field_to_mend(fault, shown) or otherwise
    left_out, changed = rows_left_out(step, work), changed_originals(step, work)
    return View(work, preview, list(tabs), grid, result, fault, fault_at, places, left_out, changed)


def _slip_in(work: Work) -> str:
    try:
        specs.spec_of(work)
    except InputError as error:
        return error.message
    return ""


def _tabs(step: Step, work: Work) -> dict[str, tuple[str, str]]:
    """By label, a table and a sheet."""
    tabs, chosen = dict[str, tuple[str, str]](), fields.typed_in(work).get("sheet")
    for table in work.tables:
        with step.path_of(table).open("rb") as file:
            sheets = chosen if isinstance(chosen, list) and workbooks.is_workbook(file.read(8)) else [""]
        tabs |= {f"{table.name}#{sheet}" if sheets[1:] else table.name: (table.chosen_as, sheet) for sheet in sheets}
    return tabs


def _misprints(outcome: Outcome | None) -> list[Place]:
    if not outcome or not outcome.is_current or not isinstance(outcome.single, Comparison):
        return []
    message = "This cell stands out from its neighbours, by {0.too_high_by:+.2g} {0.unit}."
    return [Place(one.file, one.line, one.column, message.format(one)) for one in outcome.single.suspects]


def _grid_view(step: Step, work: Work, view: GridView, near: int, places: list[Place]) -> GridView:
    """It has no lines if the file has no cells that can be read. The error of reading says why."""
    table = next(table for table in work.tables if table.chosen_as == view.table)
    try:
        fluids = tuple(split_names(str(fields.typed_in(work).get("fluids", ""))))
        cells = cells_of(step.path_of(table), view.sheet, work.columns, fluids)
    except WorkbenchError:
        return view
    rows, notes, first = cells.rows, cells.notes, (max(near, 1) - 1) // LINES_AT_A_TIME * LINES_AT_A_TIME + 1
    if cells.can_be_edited:  # with one empty line more, for a new row
        numbers = list(range(first, min(first + LINES_AT_A_TIME, cells.last_line + 2)))
    else:  # its rows are many lines apart
        position = next((i for i, line in enumerate(rows) if line >= near), 0) // LINES_AT_A_TIME * LINES_AT_A_TIME
        header = [line for line in list(rows)[: position + 1] if line <= 0][-1:]
        numbers = list(dict.fromkeys([*header, *list(rows)[position : position + LINES_AT_A_TIME]]))
    lines = [Line(n, [notes[n]] if n in notes else rows.get(n, [])[:_MOST_COLUMNS], n in notes) for n in numbers]
    width = max([1, *(len(line.cells) for line in lines)])
    own = (place for place in places if place.file == view.label)
    marks = {(place.line, _column_of(rows, place)): place.message for place in own}
    with_cell = {line for line, column in marks if column is not None}
    marks = {
        (line, column): text for (line, column), text in marks.items() if column is not None or line not in with_cell
    }
    last_line = max([cells.last_line, *rows])
    return replace(
        view,
        sheet=cells.sheet,
        can_be_edited=cells.can_be_edited,
        lines=lines,
        width=width,
        last_line=last_line,
        is_whole=last_line < LINES_AT_A_TIME or set(rows) <= set(numbers),
        marks=marks,
    )


def _column_of(rows: dict[int, list[str]], place: Place) -> int | None:
    """The one whose header stands nearest above the line. A header may be spread over two rows."""
    above = [row for line, row in rows.items() if line < place.line] if place.header else []
    for is_header in (place.header.__eq__, lambda cell: cell and place.header.startswith(f"{cell} ")):
        for row in reversed(above):
            if len(found := [column for column, cell in enumerate(row) if is_header(cell)]) == 1:
                return found[0]
    return None


def _result_view(step: Step, work: Work, outcome: Outcome) -> ResultView:
    page, fit = outcome.summary, outcome.single if isinstance(outcome.single, FitResult) else None
    if fit and outcome.is_current and work.earlier_result != outcome.key:
        with suppress(InputError, ValueError):
            (before,) = map(read_result, step.results(work.earlier_result))
            if isinstance(before, FitResult) and before.property == fit.property:
                beside = old_and_new(before, fit, (f"before: {before.model}", f"now: {fit.model}"))
                page = replace(page, answer=[page.answer[0], beside, *page.answer[1:]])
    if isinstance(outcome.single, Comparison):
        finding = verdict(outcome.single)
        page = replace(page, finding=finding, lead=[line for line in page.lead if line not in finding])
    has_slopes = bool(fit and ("dk12_dT" in fit.parameters or "mathias-copeman" in fit.model))
    version = f"{outcome.key} {outcome.units}"
    return ResultView(
        version,
        replace(page, body=[]),
        outcome.name,
        outcome.command,
        outcome.exports,
        outcome.is_current,
        bool(fit),
        has_slopes,
    )
