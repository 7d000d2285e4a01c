"""Changes to the tables of a piece of work: adding them, editing their cells, and keeping them in step with the folder.

Each function changes the `Work` that it is given.
"""

import hashlib
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

from workbench.errors import InputError
from workbench.readers.numbers import is_amount, is_missing
from workbench.readers.sources import Request, grids_of
from workbench.server.cells import Cells, Changes, cells_of, edited, holds_numbers
from workbench.server.work import Step, Table, Work

_PASTED = "pasted.txt"
_HEADER_LINES = 3  # above the dragged cells, which are kept if those have no header
_MOST_COMPARED = 20_000  # rows


def table_named(work: Work, name: str) -> Table:
    """By the name that the user gave it, which outlasts any edit."""
    for table in work.tables:
        if table.chosen_as == name:
            return table
    raise InputError(f"{name} is no longer among the tables. Reload the page.")


def add(step: Step, work: Work, chosen_as: str, content: bytes) -> None:
    """A file that is given again takes the place of its earlier version."""
    old = next((table for table in work.tables if table.chosen_as == chosen_as), None)
    name = step.folder.free_name(chosen_as, content, [table.name for table in work.tables if table is not old])
    step.folder.add(name, content)
    new = step.keep_table(name, content, chosen_as=chosen_as)
    if old is None:
        work.tables.append(new)
    else:
        work.remark = f"{chosen_as} was read again" + (", in place of your edits." if old.is_edited else ".")
        _replace(step, work, old, new, have_rows_moved=True)


def paste(step: Step, work: Work, text: str, into: str, sheet: str) -> None:
    """Rows without a header, or with the header of the table `into`, are added to that. Any others are a new table."""
    content = text.encode(errors="replace")
    grid = grids_of(content, _PASTED, Request(meanings=work.columns))[""]
    rows = list(Cells(_PASTED, content, "", grid).rows.values())
    cells = cells_of(step.path_of(table_named(work, into)), sheet, work.columns) if into and rows else None
    if cells and cells.can_be_edited and not grid.comments:
        rows = rows[1:] if rows[0] in cells.rows.values() and not holds_numbers(rows[0]) else rows
        last = next((row for row in reversed(cells.rows.values()) if holds_numbers(row)), [])
        indent = next((column for column, cell in enumerate(last) if cell), 0) if rows and rows[0][0] else 0
        if rows and last and all(_has_numbers_as(row, last[indent:]) for row in rows):
            first = cells.last_line + 1
            changes = {(first + i, indent + j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}
            edit(step, work, into, cells.sheet, changes)
            work.remark = f"The rows were added from line {first} on. Check that they have the same columns."
            return
    name = step.folder.free_name(
        _PASTED, content, [one for table in work.tables for one in (table.name, table.chosen_as)]
    )
    add(step, work, name, content)


def _has_numbers_as(row: list[str], model: list[str]) -> bool:
    """Whether it has no word in a column where the model row has a number."""
    pairs = zip(row, model, strict=False)
    return holds_numbers(row) and all(is_amount(cell) or is_missing(cell) for cell, above in pairs if is_amount(above))


def edit(step: Step, work: Work, name: str, sheet: str, changes: Changes) -> None:
    old = table_named(work, name)
    content, suffix = edited(cells_of(step.path_of(old), sheet, work.columns), changes)
    wanted = f"{Path(old.chosen_as).stem}-edited{suffix}"
    name = step.folder.free_name(wanted, content, [table.name for table in work.tables if table is not old])
    _replace(step, work, old, step.keep_table(name, content, chosen_as=old.chosen_as, is_edited=True))


def crop(step: Step, work: Work, name: str, sheet: str, lines: range, columns: range) -> None:
    """Empty every cell but these. Their header stays, and so do the # lines."""
    rows = cells_of(step.path_of(table_named(work, name)), sheet, work.columns).rows
    first = lines.start

    def is_data(line: int) -> bool:
        return holds_numbers(rows.get(line, [])[columns.start : columns.stop])

    while is_data(lines.start) and first - 1 in rows and not is_data(first - 1) and lines.start - first < _HEADER_LINES:
        first -= 1
    kept = set(range(first, lines.stop))
    if first == lines.start and is_data(first):  # the header is further up, above other rows
        kept.add(next((line for line in reversed(rows) if line < first and not is_data(line)), first))
    outside = [(line, column) for line, row in rows.items() for column in range(len(row))]
    if outside := [(line, column) for line, column in outside if line not in kept or column not in columns]:
        edit(step, work, name, sheet, dict.fromkeys(outside, ""))


def in_step_with_the_folder(step: Step, work: Work) -> None:
    """A file that was changed by another program is read again. An edited copy gives up a name that is now taken."""
    for old in list(work.tables):
        there = step.folder.content_of(old.name)
        if there is None or hashlib.sha256(there).hexdigest() == old.sha256:
            continue
        if old.is_edited:
            content = step.path_of(old).read_bytes()
            name = step.folder.free_name(old.name, content, [table.name for table in work.tables])
            _replace(step, work, old, step.keep_table(name, content, chosen_as=old.chosen_as, is_edited=True))
        else:
            work.remark = f"{old.name} has changed in the folder, and was read again."
            _replace(step, work, old, step.keep_table(old.name, there, chosen_as=old.chosen_as), have_rows_moved=True)


def _replace(step: Step, work: Work, old: Table, new: Table, have_rows_moved: bool = False) -> None:
    """The rows that were left out, and the weights, pass on to the new version."""
    work.tables[work.tables.index(old)] = new.model_copy(update={"is_on": old.is_on})
    renamed = {old.name: new.name, Path(old.name).stem: Path(new.name).stem}  # a source is named after its file
    work.weights = {renamed.get(name, name): weight for name, weight in work.weights.items()}
    for selection, places in work.excluded.items():
        kept = []
        for place in places:
            file, _, line = place.rpartition(":")
            name, mark, sheet = file.partition("#") if file != old.name else (file, "", "")
            if name != old.name:
                kept.append(place)
            elif (
                now := _line_now(step, old, new, sheet or _sheet_in(selection), int(line)) if have_rows_moved else line
            ):
                kept.append(f"{new.name}{mark}{sheet}:{now}")
            else:
                work.remark += f" Line {line}, which was left out, is no longer there as it was."
        work.excluded[selection] = kept


def _sheet_in(selection: str) -> str:
    return selection.split("|", 2)[2]


def _line_now(step: Step, old: Table, new: Table, sheet: str, line: int) -> int | None:
    """Where a row stands in the new version. One that was corrected is the user's to leave out again."""
    with suppress(InputError, ValueError):
        before, after = (cells_of(step.path_of(table), sheet, {}).rows for table in (old, new))
        if line in before and before[line] == after.get(line):
            return line
        if max(len(before), len(after)) <= _MOST_COMPARED:
            position = list(before).index(line)
            old_rows, new_rows = ([tuple(row) for row in rows.values()] for rows in (before, after))
            matcher = SequenceMatcher(None, old_rows, new_rows, autojunk=False)
            for start, new_start, size in matcher.get_matching_blocks():
                if start <= position < start + size:
                    return list(after)[new_start + position - start]
    return None
