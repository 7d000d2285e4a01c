"""Handbooks put phases side by side, and a saturated state above a block. Here they are taken apart."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from workbench.phases import LIQUID, VAPOUR, is_saturated, saturated, side_of
from workbench.quantities import OF_LIQUID_MIXTURES, OPTIONAL
from workbench.readers.block import Block
from workbench.readers.headers.column import Column
from workbench.readers.headers.phase_marks import phase_of_cell, saturated_row


def split(block: Block, is_mixture: bool, has_fixed_P: bool) -> list[Block]:
    """Blocks of one phase, with one column for each quantity."""
    if is_mixture or block.position("x1", "y1") is not None:
        useless = {*OPTIONAL, "phase"}
        if block.position("y1") is None and block.position(*OF_LIQUID_MIXTURES, "volume") is not None:
            useless -= {*OF_LIQUID_MIXTURES, "volume", "phase"}
        return [block.without(_where(block, lambda column: column.quantity in useless))]
    block = _without_ideal_gas_functions(_without_other_states(block), has_fixed_P)
    return [part for group in _by_phase(block, has_fixed_P) for part in _by_saturated_rows(group)]


def _where(block: Block, test: Callable[[Column], bool]) -> list[int]:
    return [i for i, column in enumerate(block.columns) if column and test(column)]


def _without_other_states(block: Block) -> Block:
    """A column headed "state" or "phase" may be about something else."""
    labels = _where(block, lambda column: column.key == "phase")
    return block.without([i for i in labels if not any(phase_of_cell(str(cell)) for cell in set(block.cells(i)))])


def _without_ideal_gas_functions(block: Block, has_fixed_P: bool) -> Block:
    """Beside Cp° and no pressure, h and s are the ideal gas's too, and no real fluid's."""
    if block.position("cp0") is None or block.position("P") is not None or has_fixed_P:
        return block
    return block.without(
        _where(block, lambda column: column.quantity in ("enthalpy", "entropy", "internal_energy") and not column.phase)
    )


def _by_phase(block: Block, has_fixed_P: bool) -> list[Block]:
    """The first phase takes the columns that have none, such as the latent heat. All share T and P."""
    block = _with_vapour_enthalpy(block)
    phases = _column_phases(block)
    sides = list(dict.fromkeys(map(side_of, filter(None, phases))))
    if not sides:
        return [block]
    is_on_the_line = _is_saturation_table(block, sides, has_fixed_P)
    if len(sides) == 1:
        return [replace(block, phase=saturated(sides[0]) if is_on_the_line else sides[0])]
    shared = _where(block, lambda column: column.quantity in ("T", "P") or column.is_label)
    unmarked = _where(block, lambda column: column.needs_phase and not column.phase)
    block = block.without([i for i in unmarked if not phases[i]])  # whose they are is anyone's guess
    parts = []
    for side in sides:
        own = [i for i, phase in enumerate(phases) if side_of(phase or sides[0]) == side or i in shared]
        parts.append(replace(block.part(own), phase=saturated(side) if is_on_the_line else side))
    return parts


def _with_vapour_enthalpy(block: Block) -> Block:
    """h_vap is the latent heat; but beside h_liq, it is the vapour's enthalpy."""
    sides = {side_of(column.phase) for column in block.columns if column and column.key == "enthalpy"}
    i = block.position("latent_heat")
    if sides != {LIQUID} or i is None or not re.match(r"(?i)h[ _]?vap", block.headers[i]):
        return block
    liquid, latent = block.headers[block.position("enthalpy") or 0], block.columns[i]
    if not latent or not re.match(r"(?i)h[ _]?liq", liquid):
        return block
    columns = list(block.columns)
    columns[i] = replace(latent, quantity="enthalpy", phase=VAPOUR)
    return replace(block, columns=columns)


def _column_phases(block: Block) -> list[str]:
    """An uncertainty that names no phase has that of the column before it."""
    phases: list[str] = []
    for column in block.columns:
        phase = column.phase if column else ""
        if column and column.uncertainty and phases and (not column.quantity or column.needs_phase):
            phase = phase or phases[-1]
        phases.append(phase)
    return phases


def _is_saturation_table(block: Block, sides: list[str], has_fixed_P: bool) -> bool:
    columns = [column for column in block.columns if column]
    if any(is_saturated(column.phase) for column in columns):
        return True
    P = block.position("P")
    if P is None and (has_fixed_P or "P" in block.constants):
        return False
    if len(sides) > 1:  # two phases at one T and P coexist
        return P is None or 2 * len(set(block.cells(P))) > len(block.rows)
    is_steam_table = any(column.is_f_or_g for column in columns)
    return is_steam_table and (P is None or block.position("latent_heat") is not None)


def _by_saturated_rows(block: Block) -> list[Block]:
    """Rows with "Sat." in place of their T become blocks with that phase."""
    T = block.position("T")
    if T is None or not any(saturated_row(row[T]) for row in block.rows):
        return [block]
    every = range(len(block.columns))
    parts = []
    for mark, rows in groupby(range(len(block.rows)), lambda row: saturated_row(block.rows[row][T])):
        if mark is None:
            parts.append(block.part(every, list(rows)))
            continue
        phase, temperature = mark
        part = replace(block.part([i for i in every if i != T], list(rows)), phase=phase)
        if temperature:
            part.constants = part.constants | {"T": (block.headers[T], temperature)}
        parts.append(part)
    return parts
