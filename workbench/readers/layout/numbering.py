"""Columns whose numbers do not start at 1.

Release 0.2 counted a column before the first bar of a Markdown table, and commands that rely on that must keep working.
"""

from collections.abc import Mapping

from workbench.errors import InputError
from workbench.quantities import QUANTITIES
from workbench.readers.block import Block, stand_in
from workbench.readers.headers.unit_texts import unit_in


def from_one(meanings: Mapping[str, str], first: int) -> dict[str, str]:
    """The user's `--column` settings, as if the first column were number 1."""
    return {str(int(key) - first + 1) if key.isdecimal() else key: meaning for key, meaning in meanings.items()}


def renumber(name: str, blocks: list[Block], meanings: Mapping[str, str], first: int) -> list[str]:
    """Give the blocks' columns the user's numbers. Returns a remark, if the user names any by number."""
    shift, remark = first - 1, f"The first column counts as number {first}. With --lines, it is number 1"
    for block in blocks:
        old = [block.number(i) for i in range(len(block.headers))]
        block.numbers, block.ignored = [n + shift for n in old], frozenset(n + shift for n in block.ignored)
        for i, number in enumerate(block.numbers):
            if block.headers[i] == stand_in(old[i] - 1):
                block.headers[i] = stand_in(number - 1)
            if str(number) in meanings and _has_another_unit(block, i):
                raise InputError(f'{name}: column {number} is "{block.headers[i]}", which has another unit. {remark}.')
    return [remark] if any(key.isdecimal() for key in meanings) else []


def _has_another_unit(block: Block, i: int) -> bool:
    """Whether a header shows a unit that its column, as the user names it, cannot have."""
    column = block.columns[i]
    possible = [quantity for quantity in QUANTITIES if unit_in([block.headers[i]], quantity)]
    return bool(column and possible and column.quantity in QUANTITIES and column.quantity not in possible)
