"""Tables that give one composition, with bubble and dew points side by side or with a column that says which.

They become blocks of the usual kind: a bubble point's composition is its x1, and a dew point's is its y1.
"""

import re
from dataclasses import replace

from workbench.errors import InputError
from workbench.phases import LIQUID, VAPOUR, side_of
from workbench.readers.block import Block
from workbench.readers.columns import blend_charts
from workbench.readers.grid import Cell
from workbench.readers.headers import as_overall
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.numbers import is_missing
from workbench.readers.units import plain
from workbench.readers.vocabulary import words_for

_BUBBLE = re.compile("(?i)" + words_for("phases", "bubble", "bubble_cell"))
_DEW = re.compile("(?i)" + words_for("phases", "dew", "dew_cell"))


def split(block: Block, file: str, is_blend: bool) -> list[Block]:
    """The block's bubble points and its dew points; or the block itself, if it is not such a table.

    A blend's composition is known by its name, or has been taken out of the block.
    """
    block = _without_second_temperature(block)
    dew_columns = [i for i, column in enumerate(block.columns) if column and column.is_dew]
    composition = _composition(block)
    if composition is None:
        if _has(block, "y1") and not _has(block, "x1"):
            return [block]  # dew points alone
        if _has(block, "x1"):
            return [block.without(dew_columns)]
        if is_blend and not dew_columns and lists_dew_points(block):
            return _blend_by_kind(block, file)
        return blend_charts.split(block)
    if dew_columns:
        return _side_by_side(block, composition, dew_columns)
    if (kind := _kind_column(block)) is None:
        return [block]
    return [_part(block, composition, is_dew, own, [kind]) for is_dew, own in _rows_by_kind(block, kind, file).items()]


def lists_dew_points(block: Block) -> bool:
    """Whether a column says "dew" of some rows, in a table of T and P. Beside a property, P is that phase's state."""
    kind = _kind_column(block)
    if kind is None or any(column and column.needs_phase for column in block.columns):
        return False
    return any(_is_dew(cell, block) for cell in set(block.cells(kind)))


def with_bare_z(block: Block) -> Block:
    """Beside bubble and dew points, a bare z is the composition and not the compressibility factor."""
    i = block.position("Z")
    if i is None or not (overall := as_overall(block.headers[i])):
        return block
    if not any(column and column.is_dew for column in block.columns) and _kind_column(block) is None:
        return block
    return replace(block, columns=[*block.columns[:i], overall, *block.columns[i + 1 :]])


def _kind_column(block: Block) -> int | None:
    """The position of a column that says "bubble" or "dew"."""
    free = [i for i, column in enumerate(block.columns) if column is None or column.key == "phase"]
    return next((i for i in free if block.number(i) not in block.ignored and _says_which(block, i)), None)


def _is_dew(cell: Cell, block: Block) -> bool | None:
    """What one cell says; None if it is neither. Beside no property, the one composition is that of the phase named."""
    text = plain(str(cell))
    if _BUBBLE.fullmatch(text) or _DEW.fullmatch(text):
        return bool(_DEW.fullmatch(text))
    if any(column and column.needs_phase for column in block.columns):
        return None
    return {LIQUID: False, VAPOUR: True}.get(side_of(phase_of_cell(text) or ""))


def _without_second_temperature(block: Block) -> Block:
    """Beside a plain T, a bubble or dew temperature is a remark, such as a model's value."""
    temperatures = [i for i, column in enumerate(block.columns) if column and column.key == "T"]
    special = [i for i in temperatures if re.search("(?i)bub|dew", block.headers[i])]
    return block.without(special) if len(special) < len(temperatures) else block


def _has(block: Block, key: str) -> bool:
    return block.position(key) is not None


def _composition(block: Block) -> tuple[int, Column] | None:
    """The one column of composition, headed z or x, read as x1."""
    if _has(block, "y1"):
        return None
    for i, column in enumerate(with_bare_z(block).columns):
        if column and column.key in ("x1", OVERALL):
            return i, replace(column, quantity="x1")
    return None


def _says_which(block: Block, i: int) -> bool:
    """Whether most of a column is words for bubble and dew. Under an unknown header, one letter is not enough."""
    cells = [str(cell) for cell in block.cells(i) if not is_missing(cell)]
    known = {cell.casefold() for cell in set(cells) if _is_dew(cell, block) is not None}
    is_clear = len(known) > 1 or any(len(word) > 1 for word in known) or block.columns[i] is not None
    return is_clear and 2 * sum(cell.casefold() in known for cell in cells) > len(cells)


def _part(block: Block, composition: tuple[int, Column], is_dew: bool, rows: list[int], dropped: list[int]) -> Block:
    position, as_x = composition
    columns = list(block.columns)
    columns[position] = replace(as_x, quantity="y1") if is_dew else as_x
    columns = [replace(one, quantity="y1") if is_dew and one and one.key == "u(x1)" else one for one in columns]
    kept = [i for i in range(len(columns)) if i not in dropped]
    return replace(block, columns=columns, is_dew=is_dew).part(kept, rows)


def _side_by_side(block: Block, composition: tuple[int, Column], dew_columns: list[int]) -> list[Block]:
    keys = {column.key for column in block.columns if column and column.is_dew}
    bubble_columns = [i for i, one in enumerate(block.columns) if one and one.key in keys and not one.is_dew]
    parts = []
    for is_dew, own, other in ((False, bubble_columns, dew_columns), (True, dew_columns, bubble_columns)):
        rows = [row for row, cells in enumerate(block.rows) if own and not is_missing(cells[own[0]])]
        if rows:
            parts.append(_part(block, composition, is_dew, rows, other))
    return parts or [block]


def _blend_by_kind(block: Block, file: str) -> list[Block]:
    kind = _kind_column(block)
    assert kind is not None
    others = [i for i in range(len(block.columns)) if i != kind]
    by_kind = _rows_by_kind(block, kind, file)
    return [blend_charts.on_one_line(block.part(others, own), is_dew) for is_dew, own in by_kind.items()]


def _rows_by_kind(block: Block, kind: int, file: str) -> dict[bool, list[int]]:
    """The rows of bubble points under False, and those of dew points under True, where there are any."""
    rows: dict[bool, list[int]] = {False: [], True: []}
    for row, cell in enumerate(map(str, block.cells(kind))):
        if (is_dew := _is_dew(cell, block)) is None:
            raise InputError(
                f'{file}, line {block.lines[row]}, column {block.headers[kind]}: "{cell[:40]}" is neither bubble nor '
                "dew. Write one of them, or put a # before the row."
            )
        rows[is_dew].append(row)
    return {is_dew: own for is_dew, own in rows.items() if own}
