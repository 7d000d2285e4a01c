"""Passing from one version of a table to the next, with the rows that were left out."""

from collections.abc import Callable
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

from workbench.errors import InputError
from workbench.readers.numbers import is_missing
from workbench.server.cells import cells_of
from workbench.server.work import Step, Table, Work

_MOST_COMPARED = 20_000  # rows


def replace_table(work: Work, old: Table, new: Table, line_now: Callable[[str, int], int | None]) -> None:
    """The weights pass on to the new version; and the rows that were left out, at the line that each is found on."""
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
            elif now := line_now(sheet or _sheet_in(selection), int(line)):
                kept.append(f"{new.name}{mark}{sheet}:{now}")
            else:
                work.remark += f" Line {line}, which was left out, is no longer there as it was."
        work.excluded[selection] = kept


def _sheet_in(selection: str) -> str:
    return selection.split("|", 2)[2]


def line_after_edit(step: Step, old: Table, new: Table, sheet: str, line: int) -> int | None:
    """A row is still the same after one of its cells is mended, or some are emptied. Else it was written over."""
    before, after = (cells_of(step.path_of(table), sheet, {}).rows for table in (old, new))
    was, now = before.get(line, []), after.get(line, [])
    if was == now:  # also in a transposed table, whose rows are no lines
        return line
    if moved_to := [other for other, row in after.items() if row == was != before.get(other)]:
        return moved_to[0]
    return line if now and sum(cell not in was and not is_missing(cell) for cell in now) <= 1 else None


def line_in_new_file(step: Step, old: Table, new: Table, sheet: str, line: int) -> int | None:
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


def forget_left_out(work: Work, name: str) -> bool:
    """It returns whether this table had any such rows."""
    before = work.excluded
    work.excluded = {
        selection: [place for place in places if not place.startswith((f"{name}:", f"{name}#"))]
        for selection, places in before.items()
    }
    return work.excluded != before
