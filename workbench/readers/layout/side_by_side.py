"""Blocks that stand side by side, under a line that states the T or P of each."""

from dataclasses import replace

from workbench.readers.block import Block
from workbench.readers.grid import LayoutError
from workbench.readers.headers import parse_with_overall
from workbench.readers.numbers import is_missing


def split(name: str, block: Block) -> list[Block]:
    """One block for each stated T or P. Columns left of the first that repeats belong to them all."""
    if not block.across or all(block.position(quantity) is not None for quantity in block.across[0]):
        return [block]

    kinds = [_kind(block, i) for i in range(len(block.headers))]
    first = next((i for i, kind in enumerate(kinds) if block.headers[i] and kinds.count(kind) > 1), len(kinds))
    starts = [i for i in range(first, len(kinds)) if kinds[i] == kinds[first]]
    groups = [list(range(start, end)) for start, end in zip(starts, [*starts[1:], len(kinds)], strict=False)]
    surplus = [i for group in groups[len(block.across) :] for i in group]
    if len(groups) < len(block.across) or _filled(block, surplus) or not _are_alike(block, groups, kinds):
        stated = " and ".join(f"{header} = {cell}" for one in block.across for header, cell in one.values())
        raise LayoutError(
            f"{name}, line {block.lines[0]}: the text above states {stated}, but the headers do not repeat alike for "
            "each. Head every block's columns in the same way, or put the blocks below each other."
        )

    parts = []
    for group, constants in zip(groups, block.across, strict=False):
        own = [i for i in _filled(block, group) if block.columns[i]]
        rows = [row for row, cells in enumerate(block.rows) if not all(is_missing(cells[i]) for i in own)]
        part = block.part([*range(first), *group], rows)
        parts.append(replace(part, constants=block.constants | constants, across=()))
    return [part for part in parts if part.rows] or [block]


def _kind(block: Block, i: int) -> object:
    """What a column has in common with its counterparts in the other blocks, even if the user leaves it out."""
    column = block.columns[i] or parse_with_overall(block.headers[i])
    return (column.key, column.phase, column.component, column.is_dew) if column else block.headers[i]


def _filled(block: Block, columns: list[int]) -> list[int]:
    return [i for i in columns if not all(map(is_missing, block.cells(i)))]


def _are_alike(block: Block, groups: list[list[int]], kinds: list[object]) -> bool:
    """Where the blocks differ, a column that is not known may be where one of them really starts."""
    filled = _filled(block, list(range(len(kinds))))
    unknown = [i for i in filled if isinstance(kinds[i], str) and kinds.count(kinds[i]) == 1]
    known = {tuple(kinds[i] for i in group if not isinstance(kinds[i], str)) for group in groups}
    is_between = any(groups[0][0] <= i < groups[-1][-1] for i in unknown)
    return not unknown or (len(known) == 1 and not is_between)
