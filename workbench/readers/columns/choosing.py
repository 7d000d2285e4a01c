"""Which of a block's columns are read, and as what, now that its headers and cells are seen together."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from workbench.errors import InputError
from workbench.quantities import AS_DENSITY, GAMMAS, OF_LIQUID_MIXTURES, OPTIONAL, TWO_LIQUIDS, quantities_of_pairs
from workbench.readers.block import Block, stand_in
from workbench.readers.grid import Cell
from workbench.readers.headers.column import FRACTIONS, Column
from workbench.readers.layout import advice
from workbench.readers.layout.header_remarks import is_harmless, without_remark
from workbench.readers.layout.lines import as_text
from workbench.readers.numbers import is_missing, number_and_unit
from workbench.readers.units import parse_unit

LETTERS = {"A": "1", "B": "2", "C": "3"}  # of xA and xB


class MissingUnits(InputError):
    """Columns whose headers have no unit."""

    problem: str  # the message without its advice
    columns: dict[str, tuple[str, Column]]  # by header: what names it in a flag, and its meaning


@dataclass
class Chooser:
    """Chooses in the blocks of one file. Its dictionaries of remarks are ordered sets."""

    name: str
    fixed: Collection[str]  # T or P, if the user gives them
    unused: dict[str, None] = field(default_factory=dict)  # headers
    assumed: dict[str, None] = field(default_factory=dict)
    skipped: dict[str, None] = field(default_factory=dict)

    def choose(self, block: Block) -> dict[int, Column]:
        """The columns to read, by position. A value with a bad unit is an error, unless the table can do without it."""
        filled = [i for i in range(len(block.headers)) if not all(is_missing(row[i]) for row in block.rows)]
        columns = {i: column for i in filled if (column := block.columns[i])}
        columns = {i: _with_unit_of_cells(column, block.cells(i)) for i, column in columns.items()}
        columns = self._settle_lone_units(block, columns)
        columns = self._settle_remarks(block, columns)
        columns = _counted_from_one(_without_stray_letters(columns))
        columns = _with_both_liquids(_without_derived(block, columns))
        columns = self._settle_uncertainties(block, _without_doubles(block, columns))
        if faults := {i: column for i, column in columns.items() if _is_fault(block, i, columns)}:
            problem = f"{self.name}: {_unit_problems(block, faults)}."
            error = MissingUnits(f"{problem} {advice.for_units(block, faults)}")
            error.problem = problem
            error.columns = {block.headers[i]: (advice.key_of(block, i), column) for i, column in faults.items()}
            raise error if not any(column.unit_text for column in faults.values()) else InputError(error.message)
        values = {column.key for column in columns.values() if column.is_sound}
        chosen = {i: column for i, column in columns.items() if column.is_sound and column.quantity in values}
        for i in filled:
            if i not in chosen and not _is_row_count(block, i):
                self.leave(block, i)
        return chosen

    def leave(self, block: Block, i: int) -> None:
        self.unused[block.headers[i] or stand_in(i)] = None

    def _settle_lone_units(self, block: Block, columns: dict[int, Column]) -> dict[int, Column]:
        """A header that is only a unit yields to a stated T or P: beside those, K is rather y/x."""
        stated = {*self.fixed, *block.constants}
        columns = {i: column for i, column in columns.items() if not (column.by_unit and column.key in stated)}
        for i, column in columns.items():
            if column.by_unit:
                self.assumed[f'"{block.headers[i]}" is only a unit, and is taken as {column.key} in that unit'] = None
        return columns

    def _settle_remarks(self, block: Block, columns: dict[int, Column]) -> dict[int, Column]:
        """Read a header past its remark, where no other column has that quantity."""
        keys = [column.key for column in columns.values()]
        settled = dict(columns)
        for i, column in columns.items():
            if column.is_sound or keys.count(column.key) > 1:
                continue
            if (found := without_remark(block.headers[i], column)) and is_harmless(found[1]):
                settled[i] = found[0]
                self.assumed[f'in "{block.headers[i]}", "{found[1]}" is taken as a mere remark'] = None
        return settled

    def _settle_uncertainties(self, block: Block, columns: dict[int, Column]) -> dict[int, Column]:
        """Give each ± to the column before it, and take no U for expanded in a row that is all in capitals."""
        row = " ".join(block.headers)
        is_recased = row in (row.upper(), row.title()) or re.search(r"[\[(/](?:CM3|MOL|[KM]?PA|BAR|KG)\b", row)
        settled = dict(columns)
        for i, column in columns.items():
            header, before = block.headers[i], settled.get(i - 1)
            if not column.quantity and before and before.quantity and before.is_sound and not before.is_label:
                column = _uncertainty_of(before.quantity, column)
                if column.quantity in ("T", "P") and "±" not in header:
                    remark = f'"{header}" is taken as the uncertainty of {column.quantity}, the column before it'
                    self.assumed[remark] = None
            if column.uncertainty and is_recased and "=" not in header:
                column = replace(column, coverage=1.0)
            if column.uncertainty and column.quantity and not column.is_sound and not column.maybe_deviation:
                self.skipped[f'the uncertainty "{header}" is dropped: "{column.unit_text}" is not its unit'] = None
            settled[i] = column
        return settled


def _with_unit_of_cells(column: Column, cells: list[Cell]) -> Column:
    """A header that has no unit takes that of its first cell, as in "0.806 mPa s"."""
    if column.is_sound or column.unit_text or column.factor != 1:
        return column
    _, unit_text = number_and_unit(next(cell for cell in cells if not is_missing(cell)))
    unit = parse_unit(unit_text, column.unit_of) if unit_text else None
    return replace(column, unit=unit, unit_text=unit_text, has_units_in_cells=True) if unit else column


def _uncertainty_of(quantity: str, column: Column) -> Column:
    column = replace(column, quantity=quantity)
    unit = parse_unit(column.unit_text, column.unit_of) if column.unit_text else None
    return replace(column, unit=unit and replace(unit, scale=unit.scale / column.factor))


def _without_stray_letters(columns: dict[int, Column]) -> dict[int, Column]:
    """Beside x1, an xb is something else than the fraction of fluid B."""
    numbered = {column.key for column in columns.values() if column.component.isdigit()}
    return {
        i: column
        for i, column in columns.items()
        if not (column.component.upper() in LETTERS and column.key in numbered)
    }


def _without_derived(block: Block, columns: dict[int, Column]) -> dict[int, Column]:
    """Beside a vapour's composition or a bubble pressure, γ has been worked out from those."""
    position = {column.key: i for i, column in columns.items()}

    def is_derived(i: int) -> bool:
        rows = [row for row in block.rows if not is_missing(row[i])]
        beside = {name: {row[position[name]] for row in rows} for name in ("x1", "y1", "P") if name in position}
        has_bubble_pressures = all(2 * len(beside.get(name, ())) > max(len(rows), 2) for name in ("x1", "P"))
        return has_bubble_pressures or not all(map(is_missing, beside.get("y1", ())))

    return {i: one for i, one in columns.items() if one.quantity not in GAMMAS or (one.is_sound and not is_derived(i))}


def _with_both_liquids(columns: dict[int, Column]) -> dict[int, Column]:
    """Of two liquids that are named in words, the second is taken as the richer, until their values are seen."""
    first, second = TWO_LIQUIDS
    marks = list(dict.fromkeys(column.mark for column in columns.values() if column.key == first))
    if len(marks) != 2 or any(column.key == second for column in columns.values()):
        return columns
    return {i: replace(one, quantity=second) if one.mark == marks[1] else one for i, one in columns.items()}


def _without_doubles(block: Block, columns: dict[int, Column]) -> dict[int, Column]:
    """Optional columns give way: a volume or Z to a density, and two of one kind to each other.

    Right after a speed of sound or a surface tension, u and σ are its uncertainty.
    """
    columns = dict(columns)
    for i, column in columns.items():
        before = columns.get(i - 1)
        is_second = column.key in OPTIONAL and before and before.key == column.key
        if is_second and re.match(r"(?i)(?:u|σ|sigma)\b", block.headers[i]):
            columns[i] = replace(column, uncertainty=True)
    for i in [i for i in columns if _may_be_uncertainty_of_energy(block, i)]:
        del columns[i]
    keys = [column.key for column in columns.values() if column.is_sound]
    densities = [key for key in ("density", *AS_DENSITY) if key in keys]
    doubles = {key for key in OPTIONAL if keys.count(key) > 1} | set(densities[1:])
    return {i: column for i, column in columns.items() if column.quantity not in doubles}


def _may_be_uncertainty_of_energy(block: Block, i: int) -> bool:
    """A bare u right after an enthalpy. Steam tables print the internal energy before it."""
    column, before = block.columns[i], block.columns[i - 1] if i else None
    if not column or column.key != "internal_energy" or column.phase or not before or not before.unit:
        return False
    return bool(re.match(r"(?i)u\b", block.headers[i]) and parse_unit(before.unit_text, "enthalpy"))


def _counted_from_one(columns: dict[int, Column]) -> dict[int, Column]:
    """Programs count fluids from 0. They did so here if each phase has a fraction 0."""
    fractions = {i: column for i, column in columns.items() if column.key in FRACTIONS and column.component.isdecimal()}
    phases = {column.key for column in fractions.values()}
    if phases != {column.key for column in fractions.values() if column.component == "0"}:
        return columns
    return columns | {i: replace(column, component=str(int(column.component) + 1)) for i, column in fractions.items()}


def _is_fault(block: Block, i: int, columns: dict[int, Column]) -> bool:
    column, sound = columns[i], {other.key for other in columns.values() if other.is_sound}
    if column.key in sound or column.uncertainty or block.headers[i].casefold() == "d":
        return False
    if column.quantity in OPTIONAL:  # unless the table has nothing else
        return (sound <= {"T", "P"} or sound <= {"T", "x1"}) and not column.unit_text
    if column.quantity in TWO_LIQUIDS:
        return True
    if column.quantity in quantities_of_pairs():  # without it, the rows would be taken for bubble points
        return "x1" in sound and "y1" not in sound
    is_binary = not sound.isdisjoint(("x1", *TWO_LIQUIDS))
    if column.quantity in OF_LIQUID_MIXTURES and sound <= {"T", "x1"}:  # it is all that the table has
        return True
    return not is_binary or column.key in ("T", "P", "y1") or (column.key == "vapour_pressure" and "P" not in sound)


def _is_row_count(block: Block, i: int) -> bool:
    """Whether a column without a header only counts the rows, as pandas writes it."""
    if block.headers[i] not in ("", stand_in(block.number(i) - 1)):
        return False
    cells = list(map(as_text, block.cells(i)))
    return any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))


def _unit_problems(block: Block, faults: dict[int, Column]) -> str:
    bare = [f'"{block.headers[i]}"' for i, column in faults.items() if not column.unit_text]
    problems = []
    if len(bare) == 1:
        problems.append(f"column {bare[0]} has no unit")
    elif bare:
        problems.append(f"columns {' and '.join(bare)} have no unit")
    for i, column in faults.items():
        if column.unit_text:
            problems.append(f'in column "{block.headers[i]}", "{column.unit_text}" is not a unit of {column.quantity}')
    return "; ".join(problems)
