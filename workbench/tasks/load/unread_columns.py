"""The rule that a column which is not understood never changes the meaning of the rest.

A table goes on without such a column only if nothing was inferred from its absence, it does not label the rows, and it
is not what tells rows of one state apart. Otherwise the user is asked what it is.
"""

import re
from collections.abc import Iterator

import pandas as pd

from workbench.errors import InputError
from workbench.measurements.measurement import Inference, Measurement
from workbench.readers.layout import advice
from workbench.readers.reading import ConvertedTable
from workbench.readers.unread import LABEL, UnreadColumn
from workbench.results import Notice


def require_independence(measurement: Measurement, rows: pd.DataFrame, table: ConvertedTable) -> None:
    """Ask about the first unread column on which these rows depend. Beside the user's own rectangle, only warn."""
    for unread in table.unread:
        own = rows[rows["line"].isin(unread.block.lines)].dropna(axis=1, how="all")
        if unread.is_harmless or own.empty:
            continue
        if not (reason := next(_reasons(unread, measurement, own, table), None)):
            continue
        problem = f"{table.name}: {advice.described(unread)} {advice.why_unread(unread)}, and {reason}."
        if not unread.block.is_rectangle:
            raise InputError(f"{problem} {advice.for_unread(unread, table.may_be_a_blend)}")
        table.warnings.append(Notice(code="unused-columns", message=problem))


def _reasons(
    unread: UnreadColumn, measurement: Measurement, rows: pd.DataFrame, table: ConvertedTable
) -> Iterator[str]:
    for inference in (*measurement.inferred_from_absence(unread, rows, table), *_from_text_above(unread, table)):
        if not unread.may_hold.isdisjoint(inference.absent):
            yield f"without it {inference.consequence}"
    if (
        LABEL in unread.may_hold
        and not unread.is_group
        and (unread.varies or unread.holds_fluids or unread.holds_phases)
    ):
        yield "it labels the rows"
    if unread.sets_the_state and "x1" not in rows:
        yield "it may set the state of the rows"
    if _tells_rows_apart(unread, rows):
        yield "it tells rows of one state apart"


def _from_text_above(unread: UnreadColumn, table: ConvertedTable) -> Iterator[Inference]:
    """A column would come before a title's T or P. But not every column of bare numbers is taken for one."""
    for quantity in unread.block.constants:
        is_a_lone_symbol = unread.name == unread.unit_text  # as K is for y/x
        if unread.block.position(quantity) is None and unread.unit_text and not is_a_lone_symbol:
            yield Inference({quantity}, f"{quantity} would be taken from the text above the rows")


def _tells_rows_apart(unread: UnreadColumn, rows: pd.DataFrame) -> bool:
    """Whether rows of one state differ in this column. One that is known by its name sets no state."""
    if unread.column and not unread.column.is_label and not unread.names_a_concentration:
        return False
    state = [name for name in rows if re.fullmatch(r"T|P|[xyz]\d+|fluid|phase", name)]
    if "P" not in rows and "density" in rows and "phase" not in rows:
        state.append("density")
    cells = pd.Series(list(map(str, unread.block.cells(unread.position))), unread.block.lines)
    of_each_row = rows["line"].map(cells[~cells.index.duplicated()])
    return bool((of_each_row.groupby([rows[name] for name in state], dropna=False).nunique() > 1).any())
