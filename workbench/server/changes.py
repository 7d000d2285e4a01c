"""What the user can change on the page. The script sends one of these functions' names, with its arguments."""

from copy import deepcopy
from typing import Annotated

from pydantic import ConfigDict, Field, validate_call

from workbench.errors import InputError
from workbench.readers.grid import MAX_ROWS, SPARE_LINES
from workbench.readers.sources import content_of
from workbench.server import columns, fields, outcome, tables
from workbench.server.work import Step, Task, Typed, Work

Line = Annotated[int, Field(ge=1, le=MAX_ROWS + SPARE_LINES)]
Column = Annotated[int, Field(ge=0, le=16_000)]

#: One for each of the three jobs.
EXAMPLES: dict[str, tuple[str, Task, dict[str, dict[str, Typed]]]] = {
    "refit": ("proust-1979", "fit", {}),
    "deviations": ("methane-virial", "fit", {"fit": {"boyle": "509 K", "baseline": "coolprop"}}),
    "compare": ("handbook-conductivity", "compare", {"reading": {"fluids": "CO2"}}),
}


def choose_file(step: Step, work: Work, name: str) -> None:
    tables.add(step, work, *content_of(step.folder.table(name)))


def open_example(step: Step, work: Work, name: str) -> None:
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Reload the page.")
    dataset, work.task, work.typed = deepcopy(EXAMPLES[name])
    choose_file(step, work, dataset)


def paste(step: Step, work: Work, text: str, table: str = "", sheet: str = "") -> None:
    tables.paste(step, work, text, table, sheet)


def remove_table(step: Step, work: Work, name: str) -> None:
    tables.remove(work, name)


def switch_table(step: Step, work: Work, name: str, value: bool) -> None:
    tables.table_named(work, name).is_on = value


def edit_cells(step: Step, work: Work, table: str, sheet: str, cells: list[tuple[Line, Column, str]]) -> None:
    if cells:
        tables.type_into(step, work, table, sheet, {(line, column): text for line, column, text in cells})


def crop(
    step: Step, work: Work, table: str, sheet: str, lines: tuple[Line, Line], across: tuple[Column, Column]
) -> None:
    tables.crop(step, work, table, sheet, range(lines[0], lines[1] + 1), range(across[0], across[1] + 1))


def set_meaning(step: Step, work: Work, name: str, header: str, value: str) -> None:
    """`name` is the column's key. Without a value, its header says what it means."""
    if value:
        work.columns[name] = columns.with_meaning(work.columns.get(name, header), value)
    else:
        work.columns.pop(name, None)


def set_phase(step: Step, work: Work, name: str, header: str, value: str) -> None:
    work.columns[name] = columns.with_phase(work.columns.get(name, header), value)


def set_weight(step: Step, work: Work, name: str, value: str | bool) -> None:
    """A data set that is switched off has the weight 0."""
    if value in (True, "", "1"):
        work.weights.pop(name, None)
    else:
        work.weights[name] = value or "0"  # type: ignore[assignment]


def set_task(step: Step, work: Work, value: Task) -> None:
    work.task = value


def set_field(step: Step, work: Work, name: str, value: Typed) -> None:
    section = work.typed.setdefault(fields.section_of(fields.field_named(name, work.task), work.task), {})
    if value := value.strip() if isinstance(value, str) else value:
        section[name] = value
    else:
        section.pop(name, None)


def tick(step: Step, work: Work, name: str, choice: str, value: bool) -> None:
    chosen = fields.typed_in(work).get(name)
    others = [one for one in chosen if one != choice] if isinstance(chosen, list) else []
    set_field(step, work, name, [*others, choice.strip()] if value and choice.strip() else others)


def toggle_row(step: Step, work: Work, name: str) -> None:
    """Leave out FILE:LINE, or take it back."""
    if not name.rpartition(":")[2].isdecimal():
        raise InputError(f"{name} is no row. Reload the page.")
    left_out = outcome.rows_left_out(step, work)
    others = [row for row in left_out if row != name]
    if left_out == [name] != work.left_out:  # no flag says "none"
        raise InputError(f"--like leaves {name} out. To take it back, open that fit itself from the start.")
    work.excluded[work.selection] = others if name in left_out else [*others, name]


def set_name(step: Step, work: Work, value: str) -> None:
    work.name = value.strip()


_ALL = [choose_file, open_example, paste, remove_table, switch_table, edit_cells, crop, set_meaning, set_phase]
_ALL += [set_weight, set_task, set_field, tick, toggle_row, set_name]
CHANGES = {one.__name__: validate_call(one, config=ConfigDict(arbitrary_types_allowed=True)) for one in _ALL}  # type: ignore[call-overload]
