"""Columns of composition that no binary table has: those of three or more fluids, and z of a single phase."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.fluids import Fluid, index_by_any_name, index_of, name_of, resolve
from workbench.fluids.blends import by_mole, columns_of
from workbench.quantities import Array
from workbench.readers import numbers
from workbench.readers.block import Block
from workbench.readers.columns import dew_points
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, OVERALL, Column

_ROUNDING = 5e-3  # by which printed fractions may miss a sum of 1


@dataclass
class Compositions:
    """Takes such columns out of a file's blocks, and keeps their mole fractions by line."""

    name: str
    fluids: Sequence[str | Fluid]
    constants: Sequence[Fluid]
    decimal: str | None
    readings: dict[str, tuple[str, str]]  # header → column, unit
    frames: list[pd.DataFrame] = field(default_factory=list)

    def take(self, block: Block) -> Block:
        found = self._columns(block)
        if not found:
            return block
        if len(self.fluids) < 2:
            raise InputError(f"{self.name} gives compositions. Name their fluids in order, with --fluids A,B.")
        fractions: dict[str, Array] = {}
        for letter in dict.fromkeys(letter for letter, _ in found.values()):
            own = {i: column for i, (its, column) in found.items() if its == letter}
            table = self._fractions(block, letter, own)
            fractions |= dict(zip(columns_of(letter, len(self.fluids)), table.T, strict=True))
        self.frames.append(pd.DataFrame(fractions, block.lines))
        return block.part([i for i in range(len(block.headers)) if i not in found])

    @property
    def has_overall(self) -> bool:
        return any(OVERALL in frame for frame in self.frames)

    def joined_to(self, rows: pd.DataFrame) -> pd.DataFrame:
        if not self.frames:
            return rows
        by_line = pd.concat(self.frames)
        return rows.join(by_line[~by_line.index.duplicated()], on="line")

    def _columns(self, block: Block) -> dict[int, tuple[str, Column]]:
        """By position: the letter x, y or z, and the column."""
        sound = {i: column for i, column in enumerate(block.columns) if column and column.is_sound}
        found = {i: (column.key[0], column) for i, column in sound.items() if column.key in (*FRACTIONS, OVERALL)}
        letters = {letter for letter, _ in found.values()}
        has_properties = any(map(_is_of_a_phase, sound.values()))
        has_dew_points = any(column and column.is_dew for column in block.columns)
        if len(self.fluids) < 3:  # x and y, and z with bubble and dew points, make a binary table
            is_binary = not has_properties or has_dew_points
            return found if letters == {"z"} and not is_binary else {}
        if len(letters) == 1 and (has_properties or has_dew_points or dew_points.lists_dew_points(block)):
            return {i: ("z", column) for i, (_, column) in found.items()}
        return {i: pair for i, pair in found.items() if pair[0] != "z" or letters == {"z"}}

    def _fractions(self, block: Block, letter: str, columns: dict[int, Column]) -> Array:
        """One column for each fluid. One of them may be left out. A row with gaps stays as it is, to be named later."""
        counts_from = 0 if any(column.component == "0" for column in columns.values()) else 1
        table, given = np.zeros((len(block.rows), len(self.fluids))), dict[int, str]()
        for i, column in columns.items():
            header, place = block.headers[i], self._place(block.headers[i], column, counts_from)
            if place in given:
                raise InputError(f'{self.name}: "{given[place]}" and "{header}" are of one fluid. Leave one out.')
            given[place] = header
            assert column.unit
            cells, where = block.cells(i), partial(_where, self.name, block, i)
            mark = self.decimal or numbers.decimal_mark(cells) or numbers.presumed_mark(cells, block.separator, where)
            read = numbers.read(cells, mark, where)
            table[:, place] = read.values * np.where(read.is_percent, 0.01, column.unit.scale)
            self.readings[header] = f"{letter}{place + 1}", column.unit.symbol

        lacking = [place for place in range(len(self.fluids)) if place not in given]
        if len(lacking) > 1:
            names = " and ".join(name_of(self.fluids[place]) for place in lacking)
            raise InputError(f"{self.name} gives no {letter} of {names}. Add a column; only one may be left out.")
        table[:, lacking] = np.maximum(1 - table.sum(1, keepdims=True), 0).round(12)
        if (is_wrong := (abs(table.sum(1) - 1) > _ROUNDING) | (table < 0).any(1)).any():
            row = int(is_wrong.argmax())
            raise InputError(
                f"{self.name}, line {block.lines[row]}: the fractions {letter} must lie from 0 to 1 and add up to 1, "
                f"but add up to {table[row].sum():g}. Correct them; or if they are percentages, "
                f'head them "{letter}1 [mol%]".'
            )
        by_mass = {bool(column.unit and column.unit.per_mass) for column in columns.values()}
        if len(by_mass) > 1:
            raise InputError(f"{self.name} gives some {letter} by mass and some by mole. Give all alike.")
        if by_mass == {True}:
            fractions = by_mole(table, [resolve(fluid, self.constants) for fluid in self.fluids])
        else:
            fractions = table / table.sum(1, keepdims=True)
        return np.where(np.isnan(table).any(1, keepdims=True), table, fractions)

    def _place(self, header: str, column: Column, counts_from: int) -> int:
        """Of the column's fluid, among the fluids."""
        component, place = column.component, index_of(column.component, self.fluids)
        if component.isdecimal():
            place = int(component) - counts_from
        elif place is None and len(component) == 1:
            place = ord(component.upper()) - ord("A")
        elif place is None:
            place = index_by_any_name(component, self.fluids)
        if place is None or not 0 <= place < len(self.fluids):
            names = ", ".join(map(name_of, self.fluids))
            raise InputError(
                f'{self.name}: column "{header}" is of none of the fluids ({names}). Name them all in order with '
                f'--fluids, or give --column as "{header}=ignore".'
            )
        return place


def without_overall(block: Block) -> Block:
    """A column of z that is no composition of this table is unused, or is a Z with a remark, like "Z (lab A)"."""
    columns = list(block.columns)
    for i, column in enumerate(columns):
        if column and column.key == OVERALL:
            own = parse_header(block.headers[i])
            columns[i] = own if own and own.key == "Z" else None
    return replace(block, columns=columns)


def _is_of_a_phase(column: Column) -> bool:
    return not column.uncertainty and (column.needs_phase or column.key == "cp0")


def _where(file: str, block: Block, i: int, row: int) -> str:
    return f"{file}, line {block.lines[row]}, column {block.headers[i]}"
