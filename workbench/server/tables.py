"""Changes to the tables of a piece of work: adding them, editing their cells, and keeping them in step with the folder.

Each function changes the `Work` that it is given.
"""

import hashlib
from functools import partial
from itertools import dropwhile, filterfalse
from pathlib import Path

from workbench.errors import InputError
from workbench.readers.numbers import is_amount, is_missing
from workbench.readers.sources import Request, grids_of
from workbench.server.cells import (
    Cells,
    Changes,
    cells_of,
    edited,
    holds_numbers,
    with_dashes_for_gaps,
    with_its_decimal_mark,
)
from workbench.server.versions import forget_left_out, line_after_edit, line_in_new_file, replace_table
from workbench.server.work import Step, Table, Work, last_steps

_PASTED = "pasted.txt"
_HEADER_LINES = 3  # above the dragged cells, which are kept if those have no header


def table_named(work: Work, name: str) -> Table:
    """By the name that the user gave it, which outlasts any edit."""
    for table in work.tables:
        if table.chosen_as == name:
            return table
    raise InputError(f"{name} is no longer among the tables. Reload the page.")


def add(step: Step, work: Work, chosen_as: str, content: bytes, beside: bool = False) -> None:
    """A file that is given again takes the place of its earlier version, unless it is to stand `beside` it."""
    if beside:
        chosen_as = step.folder.free_name(chosen_as, content, _names_in(work))
    old = next((table for table in work.tables if table.chosen_as == chosen_as), None)
    name = step.folder.free_name(chosen_as, content, [table.name for table in work.tables if table is not old])
    step.folder.add(name, content)
    new = step.keep_table(name, content, chosen_as=chosen_as)
    if old is None:
        work.tables.append(new)
        if new.sha256 not in work.awaited and forget_left_out(work, name):
            work.remark = f"{name} is not as it was. The rows that were left out are in again, as they may have moved."
    else:
        work.remark = f"{chosen_as} was read again" + (", in place of your edits." if old.is_edited else ".")
        replace_table(work, old, new, partial(line_in_new_file, step, old, new))


def _names_in(work: Work) -> list[str]:
    return [one for table in work.tables for one in (table.name, table.chosen_as)]


def is_another_of_that_name(step: Step, work: Work, chosen_as: str, content: bytes) -> bool:
    """Whether a table has this name, and too few of these lines to be plainly an earlier version."""
    old = next((table for table in work.tables if table.chosen_as == chosen_as), None)
    if old is None:
        return False
    before = set(step.path_of(old).read_bytes().splitlines())
    return 2 * len(before.intersection(content.splitlines())) <= len(before)


def remove(work: Work, name: str) -> None:
    work.tables.remove(table := table_named(work, name))
    forget_left_out(work, table.name)


def paste(step: Step, work: Work, text: str, into: str, sheet: str) -> None:
    """Rows go under the last ones of the table `into`, if they have no header or the same. Else they are a table."""
    content = text.encode(errors="replace")
    grid = grids_of(content, _PASTED, Request(meanings=work.columns))[""]
    rows = list(Cells(_PASTED, content, "", grid).rows.values())
    is_open = into and rows and not grid.comments and table_named(work, into).is_on
    cells = cells_of(step.path_of(table_named(work, into)), sheet, work.columns) if is_open else None
    if cells and cells.can_be_edited:
        upwards = list(dropwhile(lambda row: not holds_numbers(row), reversed(cells.rows.values())))
        last, header = next(iter(upwards), []), next(filterfalse(holds_numbers, upwards), [])
        rows = rows[1:] if rows[0] == header else rows
        indent = next((column for column, cell in enumerate(last) if cell), 0) if rows and rows[0][0] else 0
        if rows and last and all(_has_numbers_as(row, last[indent:]) for row in rows):
            first = cells.last_line + 1
            changes = {(first + i, indent + j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}
            type_into(step, work, into, cells.sheet, changes)
            under = f", under {', '.join(filter(None, header))}" if header else ""
            work.remark = f"The rows were added from line {first} on{under}. Check that they have these columns."
            return
    add(step, work, _PASTED, content, beside=True)


def _has_numbers_as(row: list[str], model: list[str]) -> bool:
    """Whether it has no word in a column where the model row has a number."""
    pairs = zip(row, model, strict=False)
    return holds_numbers(row) and all(is_amount(cell) or is_missing(cell) for cell, above in pairs if is_amount(above))


def type_into(step: Step, work: Work, name: str, sheet: str, changes: Changes) -> None:
    """What is typed or pasted into cells must not change how any other cell is read."""
    cells = cells_of(step.path_of(table_named(work, name)), sheet, work.columns)
    chosen = {"point": ".", "comma": ","}.get(str(work.typed.get("reading", {}).get("decimal")))
    written = with_its_decimal_mark(cells, changes, chosen)
    if written != changes:
        work.remark = "Your numbers were written with this table's decimal mark."
    _edit(step, work, name, cells, with_dashes_for_gaps(cells, written))


def _edit(step: Step, work: Work, name: str, cells: Cells, changes: Changes) -> None:
    old = table_named(work, name)
    content, suffix = edited(cells, changes)
    new = _edited_copy(step, work, old, f"{Path(old.chosen_as).stem}-edited{suffix}", content)
    replace_table(work, old, new, partial(line_after_edit, step, old, new))


def _edited_copy(step: Step, work: Work, old: Table, wanted: str, content: bytes) -> Table:
    """Its name is none that a file has, or that another tab means to save other cells under."""
    taken = [table.name for table in work.tables if table is not old]
    taken += [table.name for other, its in last_steps(step.folder) if other != step for table in its.tables]
    name = step.folder.free_name(wanted, content, taken)
    original = old.original or (old.name, old.sha256)
    return step.keep_table(name, content, chosen_as=old.chosen_as, is_edited=True, original=original)


def crop(step: Step, work: Work, name: str, sheet: str, lines: range, columns: range) -> None:
    """Empty every cell but these. Their header stays, and so do the # lines."""
    cells = cells_of(step.path_of(table_named(work, name)), sheet, work.columns)
    rows, first = cells.rows, lines.start

    def is_data(line: int) -> bool:
        return holds_numbers(rows.get(line, [])[columns.start : columns.stop])

    while is_data(lines.start) and first - 1 in rows and not is_data(first - 1) and lines.start - first < _HEADER_LINES:
        first -= 1
    kept = set(range(first, lines.stop))
    if first == lines.start and is_data(first):  # the header is further up, above other rows
        kept.add(next((line for line in reversed(rows) if line < first and not is_data(line)), first))
    outside = [(line, column) for line, row in rows.items() for column in range(len(row))]
    if outside := [(line, column) for line, column in outside if line not in kept or column not in columns]:
        _edit(step, work, name, cells, dict.fromkeys(outside, ""))


def in_step_with_the_folder(step: Step, work: Work) -> None:
    """A file that was changed by another program is read again. An edited copy gives up a name that is now taken."""
    for old in list(work.tables):
        there = step.folder.content_of(old.name)
        if there is None or hashlib.sha256(there).hexdigest() == old.sha256:
            continue
        if old.is_edited:
            new = _edited_copy(step, work, old, old.name, step.path_of(old).read_bytes())
            work.remark = f"Another file is now called {old.name}, so your edited copy is {new.name}."
            replace_table(work, old, new, lambda sheet, line: line)
        else:
            work.remark = f"{old.name} has changed in the folder, and was read again."
            new = step.keep_table(old.name, there, chosen_as=old.chosen_as)
            replace_table(work, old, new, partial(line_in_new_file, step, old, new))


def changed_originals(step: Step, work: Work) -> list[str]:
    """The files that have changed in the folder since a copy of them was edited."""
    originals = [table.original for table in work.tables_in_use if table.original]
    contents = [(name, step.folder.content_of(name), sha256) for name, sha256 in originals]
    return [name for name, now, sha256 in contents if now is not None and hashlib.sha256(now).hexdigest() != sha256]
