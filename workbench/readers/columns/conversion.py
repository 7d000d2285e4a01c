"""A block of cells to columns in SI, with a message for every cell or header that cannot be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, index_by_any_name, name_of, resolve_as_liquid, table_row
from workbench.phases import side_of
from workbench.quantities import MOLE_FRACTIONS, OF_LIQUID_MIXTURES, TWO_LIQUIDS, Array, Unit, Values
from workbench.readers import numbers
from workbench.readers.block import Block
from workbench.readers.columns.choosing import LETTERS, Chooser
from workbench.readers.grid import Cell, LayoutError
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import Column
from workbench.readers.layout import advice
from workbench.readers.measurement_names import take_measurements
from workbench.readers.units import parse_unit, plain, take_power_of_ten
from workbench.readers.units.vocabulary import assumptions_in

_AGREEMENT = 2e-3  # of two columns for one quantity: what rounding to three figures leaves


@dataclass
class _Source:
    """One column of a block."""

    file: str
    block: Block
    i: int
    column: Column

    @property
    def header(self) -> str:
        return self.block.headers[self.i]

    def where(self, row: int) -> str:
        if self.block.header_lines:
            return f"line {self.block.header_lines[self.i]}, value {row + 1} of {self.header}"
        return f"line {self.block.lines[row]}, column {self.header}"

    def place(self, row: int) -> str:
        return f"{self.file}, {self.where(row)}"

    def flag(self, meaning: str) -> str:
        return advice.flag(advice.key_of(self.block, self.i), meaning)


@dataclass
class Converter(Chooser):
    """Converts the blocks of one file, and collects what it understood."""

    fluids: Sequence[str | Fluid] = ()
    constants: Sequence[Fluid] = ()
    decimal: str | None = None
    units: dict[str, Unit] = field(default_factory=dict)
    readings: dict[str, tuple[str, str]] = field(default_factory=dict)  # header → column, unit
    headers: dict[tuple[str, str], tuple[str, Unit]] = field(default_factory=dict)  # by quantity and side, if any

    def convert(self, blocks: list[Block]) -> pd.DataFrame:
        everywhere = (row[i] for block in blocks for row in block.rows for i, used in enumerate(block.columns) if used)
        mark = self.decimal or numbers.decimal_mark(everywhere)
        frames = [self._block(block, mark, alone=len(blocks) == 1) for block in blocks]
        return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)

    def _block(self, block: Block, file_mark: str | None, alone: bool) -> pd.DataFrame:
        out: dict[str, Array] = {"line": np.array(block.lines, int)}
        givers: dict[str, _Source] = {}
        block, measurements = take_measurements(self.name, block)
        sources = [_Source(self.name, block, i, column) for i, column in self.choose(block).items()]
        for source in sorted(sources, key=lambda source: source.column.uncertainty):
            column, cells = source.column, block.cells(source.i)
            if column.is_label:
                out.setdefault(column.quantity, np.array([_label(cell) for cell in cells], object))
                self.readings[source.header] = column.key, ""
                continue
            mark = self.decimal or numbers.decimal_mark(cells) or file_mark
            mark = mark or numbers.presumed_mark(cells, block.separator, source.place)
            if column.uncertainty:
                found = self._uncertainty(source, mark, givers[column.quantity], out[column.quantity])
            else:
                found = self._values(source, mark)
            for key, values in found.items():
                if key in givers:
                    self._require_agreement(key, givers[key], out[key], source, values)
                out.setdefault(key, values)
                givers.setdefault(key, source)
        for key, source in givers.items():
            if source.column.unit:
                self.headers.setdefault((key, side_of(source.column.phase)), (source.header, source.column.unit))
        if measurements:
            out["measurement"] = np.array(measurements, object)
        if block.source:
            out.setdefault("source", np.full(len(block.lines), block.source, object))
        if block.phase:
            out.setdefault("phase", np.full(len(block.lines), block.phase, object))
        for quantity, (header, cell) in block.constants.items():
            if quantity not in out and (quantity == "T" or "vapour_pressure" not in out):
                out[quantity] = np.full(len(block.lines), self._constant(header, cell, block.lines[0], file_mark))
                if alone:
                    self.assumed[f"{quantity} is taken from the text above the rows"] = None
        return pd.DataFrame(out)

    def _constant(self, header: str, cell: str, line: int, file_mark: str | None) -> float:
        column, place = parse_header(header), f"{self.name}, {header} above line {line}"
        assert column and column.unit
        mark = self.decimal or numbers.decimal_mark([cell]) or file_mark
        mark = mark or numbers.presumed_mark([cell], "", lambda _: place)
        self._record(header, column, column.unit)
        return float(column.unit.to_si(numbers.read_one(cell, mark, place)))

    def _require_agreement(self, key: str, first: _Source, values: Array, second: _Source, others: Array) -> None:
        absolute = _AGREEMENT if key in MOLE_FRACTIONS else 0
        if np.allclose(values, others, rtol=_AGREEMENT, atol=absolute, equal_nan=True):
            return
        problem = f'{self.name}: columns "{first.header}" and "{second.header}" both give {key}, and they disagree.'
        if key in TWO_LIQUIDS and first.column.component != second.column.component:
            raise InputError(f"{problem} They do not add up to 1. Two liquids can be read only for two fluids.")
        if key in MOLE_FRACTIONS and self._is_second(first) != self._is_second(second):
            problem += " They do not add up to 1. If there is a third fluid, name all with --fluids A,B,C."
        if second.block.header_lines and first.header == second.header:  # no flag can tell these apart
            raise InputError(f"{problem} Put a # before one.")
        one, other = (f'"{advice.key_of(source.block, source.i)}=ignore"' for source in (first, second))
        raise LayoutError(
            f"{problem} If two tables stand side by side, put them below each other. If one of the columns does not "
            f"belong to the others, give --column as {one} or as {other}."
        )

    def _record(self, header: str, column: Column, unit: Unit) -> None:
        """Note how a column of values is read."""
        self.readings[header] = column.quantity, unit.symbol
        self.assumed |= dict.fromkeys(f'in "{header}", {remark}' for remark in assumptions_in(column.unit_text))
        if unit.offset and column.quantity != "T":
            self.assumed[f'"{header}" is a gauge pressure, taken over an atmosphere of 101.325 kPa'] = None
        if column.quantity not in MOLE_FRACTIONS:
            self.units.setdefault(column.quantity, unit)

    def _values(self, source: _Source, mark: str) -> dict[str, Array]:
        unit, name, cells = source.column.unit, source.column.quantity, source.block.cells(source.i)
        assert unit
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith(("±", "+/-")):
                raise InputError(
                    f"{source.place(row)}: an uncertainty with no value. Put a # before the row, and give --u."
                )
        cells, scales, offsets = _without_units(source, cells)
        read = numbers.read(cells, mark, source.place)
        if read.is_percent.any() and name not in MOLE_FRACTIONS:
            raise InputError(f"{source.place(int(read.is_percent.argmax()))}: a percentage is not a value of {name}.")
        scale = np.where(read.is_percent, 0.01, scales)
        values, uncertainties = read.values * scale + offsets, read.uncertainties * abs(scale)
        self._record(source.header, source.column, unit)
        if name in MOLE_FRACTIONS:
            _require_fraction(source, values, read)
            if self._is_second(source):
                values = 1 - values
                self.readings[source.header] = name, f"{unit.symbol} of fluid 2".strip()
            if unit.per_mass:
                values, uncertainties = self._by_mole(source.header, values, uncertainties)
        elif self.units[name].per_mass != unit.per_mass:
            raise InputError(f"{self.name} gives {name} per mass and per mole. Give {source.flag('ignore')}.")
        if np.isfinite(uncertainties).any():
            return {name: values, f"u({name})": uncertainties}
        return {name: values}

    def _is_second(self, source: _Source) -> bool:
        """Whether a column has the fraction of the second fluid."""
        column, problem = source.column, f'{self.name}: column "{source.header}"'
        assert column.unit
        names, component = list(map(name_of, self.fluids)), column.component
        if component not in names:
            self._require_no_initial(source, names)
            component = LETTERS.get(component.upper(), component)
        if component in ("1", "2"):
            return component == "2"
        if component == "0":
            raise InputError(
                f"{problem} counts the fluids from 0, and another column from 1. "
                f"Number them alike, or leave it out with {source.flag('ignore')}."
            )
        if component.isdigit():
            raise InputError(f"{problem} means three or more fluids. Name them all in order, with --fluids A,B,C.")
        if (index := index_by_any_name(component, self.fluids)) is None:
            unit = column.unit_text
            if column.unit.per_mass:
                unit = advice.fraction_unit(by_mass=True, in_percent=advice.is_in_percent(column))
            as_first = source.flag(advice.header_for(replace(column, component="1"), unit))
            cure = "Name both with --fluids A,B"
            if not table_row(component):  # then it is no other fluid that we know
                cure += f'; or, if it is the first fluid, give {as_first} (or "=ignore")'
            fluids = ", ".join(names) or "none named"
            raise InputError(
                f'{problem} is the fraction of "{component}", which is not among the fluids ({fluids}). {cure}.'
            )
        return index == 1

    def _require_no_initial(self, source: _Source, names: list[str]) -> None:
        """For benzene + toluene, xB may be of the second fluid, B, or of benzene."""
        letter, initials = source.column.component.upper(), "".join(name[:1].upper() for name in names)
        if letter in ("A", "B") and len(names) == 2 and initials.count(letter) == 1:
            by_letter, by_initial = names["AB".index(letter)], names[initials.index(letter)]
            if by_letter != by_initial and not _has_both_letters(source.block):
                key, column = advice.key_of(source.block, source.i), source.column
                assert column.unit
                unit = advice.fraction_unit(column.unit.per_mass, advice.is_in_percent(column))
                one, other = (advice.header_for(replace(column, component=number), unit) for number in "12")
                raise InputError(
                    f'{self.name}: "{source.header}" may be the fraction of {by_initial}, or that of fluid {letter}, '
                    f'{by_letter}. Say which with --column, as "{key}={one}" or as "{key}={other}".'
                )

    def _molar_masses(self, header: str) -> tuple[float, float]:
        if len(self.fluids) != 2:
            raise InputError(f'{self.name}: "{header}" is a mass fraction. Name the two fluids with --fluids A,B.')
        M1, M2 = (constant_of(resolve_as_liquid(fluid, self.constants), "M") for fluid in self.fluids)
        return M1, M2

    def _by_mole(self, header: str, w1: Array, uncertainties: Array) -> tuple[Array, Array]:
        M1, M2 = self._molar_masses(header)
        total = w1 * M2 + (1 - w1) * M1
        return w1 * M2 / total, uncertainties * M1 * M2 / total**2

    def _uncertainty(self, source: _Source, mark: str, owner: _Source, of: Array) -> dict[str, Array]:
        """The standard uncertainty of the values `of`. What cannot be used is dropped, with a remark."""
        column, header = source.column, source.header
        read, unusable = numbers.read_uncertainties(source.block.cells(source.i), mark)
        _refuse_shifted_rows(source, unusable)
        # Papers on mixtures print Δη for the difference from the average of the pure liquids.
        is_of_a_mixture = column.quantity in OF_LIQUID_MIXTURES and source.block.position("x1") is not None
        if column.maybe_deviation and (is_of_a_mixture or (read.values < 0).any()):
            self.leave(source.block, source.i)
            return {}
        if doubt := _doubt(source, owner.column):
            self.skipped[f'the uncertainty "{header}" is dropped: {doubt}'] = None
            return {}
        share = np.where(read.is_percent, 0.01, column.relative)
        size = self._sizes(source, read.values, unusable, may_be_negative=(share > 0) | (of < 0))
        if np.isnan(size).all():
            return {}
        unit = _unit_of_uncertainty(column, owner.column)
        uncertainties, base = size * abs(unit.scale), abs(of)
        if column.quantity in MOLE_FRACTIONS and owner.column.unit and owner.column.unit.per_mass:
            M1, M2 = self._molar_masses(header)
            uncertainties = uncertainties * (of * M1 + (1 - of) * M2) ** 2 / (M1 * M2)
        if column.quantity in MOLE_FRACTIONS and self._is_second(owner):
            base = 1 - of
        self.readings[header] = column.key, "relative" if share.any() else unit.symbol
        if column.maybe_deviation:
            cure = f"If it is a deviation from a model, give {source.flag('ignore')}"
            self.assumed[f'"{header}" is taken as an uncertainty. {cure}'] = None
        if column.coverage != 1:
            self.assumed[f'"{header}" is an expanded uncertainty, divided by k = {column.coverage:g}'] = None
        return {column.key: np.where(share > 0, size * share * base, uncertainties) / column.coverage}

    def _sizes(self, source: _Source, values: Array, unusable: list[int], may_be_negative: Array) -> Array:
        """Uncertainties without their signs. A percentage of a negative value has one; other negatives are dropped."""
        is_wrong = (values < 0) & ~may_be_negative
        if dropped := sorted([*unusable, *np.flatnonzero(is_wrong)]):
            cell = str(source.block.rows[dropped[0]][source.i])[:60]
            more = f", like {len(dropped) - 1} more in that column" if len(dropped) > 1 else ""
            remark = f'{source.where(dropped[0])}: the uncertainty "{cell}" is not one positive number'
            self.skipped[f"{remark}. It is dropped{more}, and the values are kept"] = None
        return np.where(is_wrong, np.nan, abs(values))


def _has_both_letters(block: Block) -> bool:
    return {"A", "B"} <= {column.component.upper() for column in block.columns if column}


def _without_units(source: _Source, cells: list[Cell]) -> tuple[list[Cell], Values, Values]:
    """The cells' numbers, and the scale and offset of each. If the first cell has a unit, any may have its own."""
    column = source.column
    assert column.unit
    if (
        not numbers.number_and_unit(next((cell for cell in cells if cell != ""), ""))[1]
        and not column.has_units_in_cells
    ):
        return cells, column.unit.scale, column.unit.offset

    bare, units = [], []
    for row, cell in enumerate(cells):
        number, text = numbers.number_and_unit(cell)
        unit = parse_unit(text, column.unit_of) if text else column.unit
        lacks_one = column.has_units_in_cells and not text and numbers.is_number(cell)
        if lacks_one or not unit or unit.per_mass != column.unit.per_mass or column.factor != 1:
            raise InputError(f'{source.place(row)}: "{cell}" needs a unit like {column.unit.symbol}. Correct it.')
        bare.append(number)
        units.append(unit)
    return bare, np.array([unit.scale for unit in units]), np.array([unit.offset for unit in units])


def _require_fraction(source: _Source, values: Array, read: numbers.Numbers) -> None:
    column = source.column
    assert column.unit
    if not (bad := (values < 0) | (values > 1 + 1e-12)).any():
        return
    row, cure = int(bad.argmax()), "Correct the value."
    is_lone_typo = bad.sum() == 1 and len(values) > 3
    could_be_percent = column.unit.scale == 1 and not read.is_percent.any() and not (values < 0).any()
    if could_be_percent and np.nanmax(values) <= 100 and not is_lone_typo:
        unit = advice.fraction_unit(column.unit.per_mass, in_percent=True)
        as_headed = source.block.columns[source.i] or column  # x[0] keeps its number, since the others do
        meaning = advice.header_for(replace(column, component=as_headed.component), unit)
        cure = f"It exceeds 1 and looks like a percentage. If so, give {source.flag(meaning)}."
    raise InputError(
        f"{source.place(row)}: {column.key} = {read.values[row]:g} is not a fraction between 0 and 1. {cure}"
    )


def _refuse_shifted_rows(source: _Source, unusable: list[int]) -> None:
    """A mistyped separator joins two cells, and moves those after them under the wrong headers."""
    rows = source.block.rows
    if not unusable or 2 * sum(row[-1] == "" for row in rows) > len(rows):
        return  # a short row is nothing special in this table
    for row in unusable:
        if rows[row][-1] == "" and 2 * len(unusable) <= len(rows):
            cell = str(rows[row][source.i])[:60]
            raise InputError(f'{source.place(row)}: "{cell}" is not a number, and the row is short. Correct it.')


def _doubt(source: _Source, owner: Column) -> str:
    """Why the unit of an uncertainty is not clear, or nothing."""
    column = source.column
    assert owner.unit
    if column.relative:
        return ""
    if not column.unit:
        has_two_powers = column.factor != 1 and take_power_of_ten(plain(owner.unit_text))[1] != 1
        return "its power of ten may or may not include its value's. Give it a unit" if has_two_powers else ""
    if column.quantity not in MOLE_FRACTIONS:
        is_alike = column.unit.per_mass == owner.unit.per_mass
        return "" if is_alike else "it and its value must both be per mass, or both per mole"
    if column.unit.symbol == "%" and owner.unit.scale == 1:
        letter = "u" if column.coverage == 1 else "U"
        relative, absolute = f"{letter}_r({column.quantity}) [%]", f"{letter}({column.quantity}) [mol%]"
        return f"for percent of the value give {source.flag(relative)}, and for mole percent {source.flag(absolute)}"
    return ""


def _unit_of_uncertainty(column: Column, owner: Column) -> Unit:
    """Its own unit, or else its value's. A power of ten before it takes the place of one before the value."""
    assert owner.unit
    if column.unit or column.factor == 1:
        return column.unit or owner.unit
    scale = owner.unit.scale * owner.factor / column.factor
    return replace(owner.unit, symbol=f"{1 / column.factor:g} {owner.unit_text}".strip(), scale=scale)


def _label(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:g}"
    return cell[1:] if cell[:1] == "'" and cell[1:2] in tuple("=+-@") else cell  # as our own CSV files guard text
