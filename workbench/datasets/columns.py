"""A block of cells to columns in SI, with a message for every cell or header that cannot be trusted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from workbench.datasets import numbers
from workbench.datasets.grid import Cell
from workbench.datasets.headers import Column, parse_header
from workbench.datasets.layout import Block
from workbench.datasets.units import parse_unit
from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, index_of, name_of, resolve
from workbench.quantities import QUANTITIES, Array, Unit


@dataclass
class Converter:
    """Converts the blocks of one file, and collects what it understood."""

    name: str
    fluids: Sequence[str | Fluid]
    constants: Sequence[Fluid]
    decimal: str | None
    units: dict[str, Unit] = field(default_factory=dict)
    readings: dict[str, tuple[str, str]] = field(default_factory=dict)  # header → column, unit
    unused: dict[str, None] = field(default_factory=dict)
    assumed: dict[str, None] = field(default_factory=dict)

    def convert(self, blocks: list[Block]) -> pd.DataFrame:
        everywhere = (row[i] for block in blocks for row in block.rows for i, used in enumerate(block.columns) if used)
        mark = self.decimal or numbers.decimal_mark(everywhere)
        frames = [self._block(block, mark, alone=len(blocks) == 1) for block in blocks]
        return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)

    def _place(self, block: Block, i: int, row: int) -> str:
        if block.header_lines:
            return f"{self.name}, line {block.header_lines[i]}, value {row + 1} of {block.headers[i]}"
        return f"{self.name}, line {block.lines[row]}, column {block.headers[i]}"

    def _block(self, block: Block, file_mark: str | None, alone: bool) -> pd.DataFrame:
        out: dict[str, Array | Sequence[str]] = {"line": np.array(block.lines, int)}
        sources: dict[str, str] = {}
        chosen = self._choose(block)
        for i, column in sorted(chosen.items(), key=lambda item: item[1].uncertainty):
            header, cells, place = block.headers[i], [row[i] for row in block.rows], partial(self._place, block, i)
            if column.is_label:
                out.setdefault(column.quantity, [_label(cell) for cell in cells])
                self.readings[header] = column.key, ""
                continue
            bare = (row for row, cell in enumerate(cells) if isinstance(cell, str) and cell.startswith(("±", "+/-")))
            if not column.uncertainty and (row := next(bare, None)) is not None:
                raise InputError(f"{place(row)}: an uncertainty with no value. Put a # before the row, and give --u.")
            mark = self.decimal or numbers.decimal_mark(cells) or file_mark
            read = numbers.read(cells, mark or numbers.presumed_mark(cells, block.separator, place), place)
            if column.uncertainty:
                owner = next(j for j, other in chosen.items() if other.key == column.quantity)
                found = self._uncertainty(header, column, chosen[owner], read, np.asarray(out[column.quantity]), place)
            else:
                found = self._values(header, column, read, place)
            for key, values in found.items():
                if key in sources and not np.allclose(
                    out[key], values, rtol=2e-3, atol=2e-3 * (key[0] in "xy"), equal_nan=True
                ):
                    raise InputError(
                        f'{self.name}: columns "{sources[key]}" and "{header}" both give {key}, and they disagree. '
                        f'Leave one out with --column "{i + 1}=ignore", or put the tables below each other.'
                    )
                out.setdefault(key, values)
                sources.setdefault(key, header)
        for quantity, (header, cell) in block.constants.items():
            if (
                quantity not in out
                and (quantity == "T" or "vapour_pressure" not in out)
                and (meaning := parse_header(header))
            ):
                where = partial(str.format, "{}, {} above line {}", self.name, header, block.lines[0])
                mark = (
                    self.decimal
                    or numbers.decimal_mark([cell])
                    or file_mark
                    or numbers.presumed_mark([cell], "", where)
                )
                constant = self._values(header, meaning, numbers.read([cell], mark, where), where)[quantity]
                out[quantity] = constant.repeat(len(block.lines))
                self.assumed |= {f"{quantity} is taken from the text above the rows": None} if alone else {}
        return pd.DataFrame(out)

    def _choose(self, block: Block) -> dict[int, Column]:
        """The columns to read. One with a bad unit is an error, unless another column gives its quantity."""
        sound = {column.key for column in block.columns if column and column.is_sound}
        row = " ".join(block.headers)
        recased = row in (row.upper(), row.title()) or re.search(r"[\[(/](?:CM3|MOL|[KM]?PA|BAR|KG)\b", row)
        chosen: dict[int, Column] = {}
        faults = []
        for i, (header, column) in enumerate(zip(block.headers, block.columns, strict=True)):
            if column and not column.quantity and i - 1 in chosen and not chosen[i - 1].is_label:
                quantity = chosen[i - 1].quantity
                unit = parse_unit(column.unit_text, quantity) if column.unit_text else None
                column = replace(column, quantity=quantity, unit=unit)
                if quantity in ("T", "P") and "±" not in header:
                    self.assumed[f'"{header}" is taken as the uncertainty of {quantity}, the column before it'] = None
            if column and column.uncertainty and recased and "=" not in header:  # then U was u
                column = replace(column, coverage=1.0)
            is_empty = bool(block.rows) and all(numbers.is_missing(row[i]) for row in block.rows)
            if not column or is_empty or (column.quantity not in sound if column.uncertainty else not column.quantity):
                self.unused |= {header: None} if header and not is_empty else {}
            elif column.is_sound:
                chosen[i] = column
            elif column.key in sound or column.maybe_deviation or header.casefold() == "d":
                self.unused[header] = None
            else:
                faults.append((header, column))
        if faults:
            raise InputError(self._unit_message(faults))
        values = {column.key for column in chosen.values()}
        return {i: column for i, column in chosen.items() if column.quantity in values}

    def _unit_message(self, faults: list[tuple[str, Column]]) -> str:
        bare = [f'"{header}"' for header, column in faults if not column.unit_text]
        problems = [f"column{'s' * (len(bare) > 1)} {' and '.join(bare)} {'have' if len(bare) > 1 else 'has'} no unit"]
        problems = problems * bool(bare) + [
            f'in column "{header}", "{column.unit_text}" is not a unit of {column.quantity}'
            for header, column in faults
            if column.unit_text
        ]
        examples = [(header, QUANTITIES[column.quantity].heading(name=column.key)) for header, column in faults]
        return (
            f"{self.name}: {'; '.join(problems)}. A unit is never guessed. Write the right one in the header, as in "
            + ", ".join(f'"{example}"' for _, example in examples)
            + ", or give it with "
            + " ".join(f'--column "{header}={example}"' for header, example in examples)
            + '. To leave a column out, give "=ignore".'
        )

    def _values(
        self, header: str, column: Column, read: numbers.Numbers, place: Callable[[int], str]
    ) -> dict[str, Array]:
        assert column.unit
        unit, name = column.unit, column.quantity
        is_fraction = name in ("x1", "y1")
        if read.is_percent.any() and not is_fraction:
            raise InputError(f"{place(int(read.is_percent.argmax()))}: a percentage is not a value of {name}.")
        scale = np.where(read.is_percent, 0.01, unit.scale)
        values, spread = read.values * scale + unit.offset, read.uncertainties * abs(scale)
        self.readings[header] = name, unit.symbol
        if unit.offset and name != "T":
            self.assumed[f'"{header}" is a gauge pressure, taken over an atmosphere of 101.325 kPa'] = None
        if is_fraction:
            self._require_fraction(header, name, values, read, place)
            if self._is_second(header, column):
                values = 1 - values
                self.readings[header] = name, f"{unit.symbol} of fluid 2".strip()
            if unit.per_mass:
                values, spread = self._by_mole(header, values, spread)
        else:
            zero_allowed = name == "P"
            if (bad := (values < 0) | ((values == 0) & (not zero_allowed))).any() and QUANTITIES[name].positive:
                row, si = int(bad.argmax()), QUANTITIES[name].si_unit(unit.per_mass).symbol
                raise InputError(
                    f"{place(row)}: {name} = {values[row]:g} {si} is not positive. Check the value and unit."
                )
            if self.units.setdefault(name, unit).per_mass != unit.per_mass:
                raise InputError(f'{self.name} gives {name} per mass and per mole. Give --column "{header}=ignore".')
        return {name: values} | ({f"u({name})": spread} if np.isfinite(spread).any() else {})

    def _require_fraction(
        self, header: str, name: str, values: Array, read: numbers.Numbers, place: Callable[[int], str]
    ) -> None:
        if (bad := (values < 0) | (values > 1 + 1e-12)).any():
            row, cure = int(bad.argmax()), "Correct the value."
            if np.nanmax(values) <= 100 and (values > 1).sum() > (len(values) > 3):
                cure = f'It exceeds 1 and looks like a percentage. If so, give --column "{header}={name} [mol%]".'
            raise InputError(f"{place(row)}: {name} = {read.values[row]:g} is not a fraction between 0 and 1. {cure}")

    def _is_second(self, header: str, column: Column) -> bool:
        if column.component in ("1", "2"):
            return column.component == "2"
        if column.component.isdigit():
            raise InputError(f'{self.name}: column "{header}" means three or more fluids. Only binaries are supported.')
        if (index := index_of(column.component, self.fluids)) is None:
            raise InputError(
                f'{self.name}: column "{header}" is the fraction of "{column.component}", '
                "which is not among the fluids "
                f"({', '.join(map(name_of, self.fluids)) or 'none named'}). Name both with --fluids A,B, or give "
                f'--column "{header}={column.quantity}" (or "=ignore").'
            )
        return index == 1

    def _by_mole(self, header: str, w1: Array, spread: Array) -> tuple[Array, Array]:
        if len(self.fluids) != 2:
            raise InputError(f'{self.name}: "{header}" is a mass fraction. Name the two fluids with --fluids A,B.')
        M1, M2 = (constant_of(resolve(fluid, self.constants), "M") for fluid in self.fluids)
        total = w1 * M2 + (1 - w1) * M1
        return w1 * M2 / total, spread * M1 * M2 / total**2

    def _uncertainty(
        self, header: str, column: Column, owner: Column, read: numbers.Numbers, of: Array, place: Callable[[int], str]
    ) -> dict[str, Array]:
        assert owner.unit
        if (negative := read.values < 0).any():
            if column.maybe_deviation:
                self.unused[header] = None
                return {}
            if not column.relative and not read.is_percent.any() and not (of[negative] < 0).all():
                raise InputError(f"{place(int(negative.argmax()))}: an uncertainty cannot be negative. Correct it.")
        unit, size = column.unit or owner.unit, abs(read.values)
        is_fraction = column.quantity in ("x1", "y1")
        if not is_fraction and unit.per_mass != owner.unit.per_mass:
            raise InputError(f'{self.name}: "{header}" and its value must both be per mass, or both per mole.')
        if is_fraction and unit.symbol == "%" and owner.unit.scale == 1:
            raise InputError(
                f'{self.name}: "{header}" may be percent of the value or mole percent. Say which with '
                f'--column "{header}=u_r({column.quantity}) [%]" or --column "{header}={column.key} [mol%]".'
            )
        spread = size * abs(unit.scale)
        if is_fraction and owner.unit.per_mass:
            M1, M2 = (constant_of(resolve(fluid, self.constants), "M") for fluid in self.fluids)
            spread = spread * (of * M1 + (1 - of) * M2) ** 2 / (M1 * M2)
        share = np.where(read.is_percent, 0.01, column.relative)
        base = 1 - of if is_fraction and self._is_second(header, owner) else abs(of)
        self.readings[header] = column.key, "relative" if share.any() else unit.symbol
        if column.maybe_deviation:
            cure = f'If it is a deviation from a model, give --column "{header}=ignore"'
            self.assumed[f'"{header}" is taken as an uncertainty. {cure}'] = None
        if column.coverage != 1:
            self.assumed[f'"{header}" is an expanded uncertainty, divided by k = {column.coverage:g}'] = None
        return {column.key: np.where(share > 0, size * share * base, spread) / column.coverage}


def _label(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:g}"
    return cell[1:] if cell[:1] == "'" and cell[1:2] in tuple("=+-@") else cell  # as our own CSV files guard text
