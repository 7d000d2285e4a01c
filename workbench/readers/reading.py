"""One file's tables to rows in SI, step by step."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, phases_of
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.fluids.blends import named_blend
from workbench.phases import is_saturated, phase_named, side_of
from workbench.quantities import ATM, QUANTITIES, Array, Unit
from workbench.readers.block import Block, for_each_row
from workbench.readers.columns import blend_charts, dew_points, saturation_tables
from workbench.readers.columns.compositions import Compositions, without_overall
from workbench.readers.columns.conversion import Converter
from workbench.readers.columns.named_fluids import NamedFluids
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.layout import advice
from workbench.readers.messages import lines_in_words
from workbench.readers.raw_table import RawTable
from workbench.readers.unread import UnreadColumn
from workbench.results import Notice

ASSUMED_PRESSURE = Unit("atm", ATM)


class Choices(NamedTuple):
    """What the user says of every file."""

    fluids: list[str | Fluid]
    constants: tuple[Fluid, ...]
    fixed: dict[str, float]  # T and P
    decimal_mark: str | None
    phase: str | None


@dataclass(frozen=True)
class ConvertedTable:
    """One file's rows in SI, before it is known what they are measurements of. Later steps add units and warnings."""

    name: str
    rows: pd.DataFrame
    blocks: list[Block]  # that the rows came from, in their order
    units: dict[str, Unit]
    unread: list[UnreadColumn]
    warnings: list[Notice]
    fluids: list[str | Fluid]
    constants: tuple[Fluid, ...]
    phase: str | None  # as the user or the file states it for all rows
    converter: Converter

    @property
    def block_numbers(self) -> Array:
        """Which table of the file each row is from."""
        return np.repeat(np.arange(len(self.blocks)), [len(block.rows) for block in self.blocks])[self.rows.index]

    @property
    def may_be_a_blend(self) -> bool:
        """Whether nothing says that its one substance is a pure fluid."""
        is_unnamed = not self.fluids and "fluid" not in self.rows
        return is_unnamed or "z1" in self.rows or is_one_blend(self.fluids, self.constants)

    def hint_for(self, *wanted: str) -> str:
        """A sentence on the unread column that may hold one of these, or nothing."""
        return advice.for_missing(self.unread, wanted, self.may_be_a_blend)

    @property
    def is_dew(self) -> Array:
        """Whether each row is stated to be a dew point."""
        return for_each_row(self.blocks, lambda block: block.is_dew)[self.rows.index]


def convert(table: RawTable, choices: Choices) -> ConvertedTable:
    name, fluids = table.name, choices.fluids or table.fluids
    converter = Converter(name, choices.fixed, fluids=fluids, constants=choices.constants, decimal=choices.decimal_mark)
    whole_blocks = table.blocks
    rows, warnings = _converted(table, converter, choices)
    return ConvertedTable(
        name=name,
        rows=with_temperatures_from_above(rows, name, warnings),
        blocks=table.blocks,
        units=converter.units,
        unread=list(_unread(whole_blocks, converter, table.meanings)),
        warnings=warnings,
        fluids=fluids,
        constants=choices.constants,
        phase=choices.phase or _stated_phase(table),
        converter=converter,
    )


def _converted(table: RawTable, converter: Converter, choices: Choices) -> tuple[pd.DataFrame, list[Notice]]:
    """The cells as numbers in SI, and what was assumed or passed over on the way."""
    named, fixed = choices.fluids, choices.fixed
    remarks = [("skipped", remark) for remark in table.remarks]
    if named and table.fluids and [index_of(fluid, table.fluids) for fluid in named] != list(range(len(table.fluids))):
        was, now = (" + ".join(map(name_of, names)) for names in (table.fluids, named))
        remarks.append(("fluids-overridden", f"The file names {was}, but it is read as {now}"))

    remarks += [("fluids-overridden", remark) for remark in _other_order_in_titles(table, converter.fluids)]
    compositions = Compositions(table.name, converter.fluids, choices.constants, converter.decimal, converter.readings)
    of_a_pair = [block for block in table.blocks if block.measurement]
    if len(converter.fluids) > 2 and 0 < len(of_a_pair) < len(table.blocks):
        table.blocks = [block for block in table.blocks if not block.measurement]
        remarks.append(
            ("skipped", f"Left out, as it can be used only for two fluids: {lines_in_words(_lines_of(of_a_pair))}")
        )
    lines = _lines_of(table.blocks)
    if len(converter.fluids) == 2:
        named_fluids = NamedFluids(converter.fluids, table.key("title"), table.meanings, converter.assumed)
        table.blocks = [named_fluids.settle(block) for block in table.blocks]
    table.blocks = _simple_blocks(table, compositions, has_fixed_P="P" in fixed)
    if lost := lines - _lines_of(table.blocks):
        remarks.append(("incomplete-rows", f"Left out, for want of a bubble or dew point: {lines_in_words(lost)}"))
    for block in table.blocks:
        block.constants = {quantity: pair for quantity, pair in block.constants.items() if quantity not in fixed}
    with np.errstate(all="ignore"):
        rows = compositions.joined_to(converter.convert(table.blocks))
    rows.insert(0, "file", table.name)

    for quantity, value in fixed.items():
        if quantity in rows:
            remarks.append(("skipped", f"--{quantity} is not used, since the table gives {quantity}"))
        else:
            rows[quantity], converter.units[quantity] = value, QUANTITIES[quantity].unit()
    if unused := ", ".join(f'"{header}"' for header in converter.unused):
        remarks.append(("unused-columns", f"Columns not used: {unused}"))
    remarks += [("skipped", remark) for remark in converter.skipped]
    remarks += [("assumed", assumption) for assumption in (*table.assumptions, *converter.assumed)]
    return rows, [Notice(code=code, message=f"{table.name}: {text}.") for code, text in remarks]


def _other_order_in_titles(table: RawTable, fluids: Sequence[str | Fluid]) -> Iterator[str]:
    """Papers number their fluids, as in "water (1) + ethanol (2)"."""
    for title in table.blocks[0].titles if len(fluids) == 2 else ():
        words = title.partition("(1)")[0].split() if "(1)" in title else []
        if any(index_of(" ".join(words[-count:]), fluids) == 1 for count in (1, 2) if words):
            first, second = map(name_of, fluids)
            yield f"The title numbers {second} as fluid 1, but that is read as {first}. Check --fluids"


def _unread(blocks: list[Block], converter: Converter, meanings: Mapping[str, str]) -> Iterator[UnreadColumn]:
    for block in blocks:
        for i, (header, column) in enumerate(zip(block.headers, block.columns, strict=True)):
            is_read_namesake = header in converter.readings and column is not None
            if (
                header in converter.unused
                and not is_read_namesake
                and (unread := UnreadColumn(block, i, meanings)).cells
            ):
                yield unread


def _lines_of(blocks: list[Block]) -> set[int]:
    return {line for block in blocks for line in block.lines}


def _simple_blocks(table: RawTable, compositions: Compositions, has_fixed_P: bool) -> list[Block]:
    """The blocks without the compositions of blends, and split until each has one column for each quantity."""
    blocks = [compositions.take(blend_charts.with_gas_states(block)) for block in table.blocks]
    fluids = compositions.fluids
    is_blend = compositions.has_overall or is_one_blend(fluids, compositions.constants)
    blocks = [without_overall(part) for block in blocks for part in dew_points.split(block, table.name, is_blend)]
    has_fluid_column = any(block.position("fluid") is not None for block in blocks)
    is_binary = len(fluids) == 2 and not has_fluid_column and not compositions.frames
    return [part for block in blocks for part in saturation_tables.split(block, is_binary, has_fixed_P)]


def is_one_blend(fluids: Sequence[str | Fluid], constants: Iterable[Fluid]) -> bool:
    return len(fluids) == 1 and bool(named_blend(fluids[0], constants))


def _stated_phase(table: RawTable) -> str | None:
    """That of a line like "# phase: liquid". Any other text there is a mere note."""
    try:
        return phase_named(table.key("phase"))
    except InputError:
        return None


def _is_vapour_pressure(converter: Converter, rows: pd.DataFrame) -> bool:
    """Whether a column of P was read as one."""
    return "vapour_pressure" in rows and ("vapour_pressure", "") not in converter.headers


def readings_of(converter: Converter, rows: pd.DataFrame) -> list[tuple[str, str, str, str]]:
    renamed = {"P": "vapour_pressure"} if _is_vapour_pressure(converter, rows) else {}
    return [(converter.name, header, renamed.get(key, key), unit) for header, (key, unit) in converter.readings.items()]


def incidental_properties(converter: Converter, rows: pd.DataFrame) -> frozenset[str]:
    headed = {quantity for quantity, _ in converter.headers}
    incidental = set()
    if "density" in rows and ("density" not in headed or converter.units.get("P") is ASSUMED_PRESSURE):
        incidental.add("density")
    if "phase" in rows and _is_vapour_pressure(converter, rows) and len(set(map(side_of, phases_of(rows)))) == 1:
        incidental.add("vapour_pressure")
    return frozenset(incidental)


def with_temperatures_from_above(rows: pd.DataFrame, name: str, warnings: list[Notice]) -> pd.DataFrame:
    """Journals print an isotherm's T only once. But a saturated row that has a P needs no T."""
    if "T" not in rows or not rows["T"].isna().any():
        return rows
    has_P = np.isfinite(column_of(rows, "P")) | np.isfinite(column_of(rows, "vapour_pressure"))
    on_line = np.array([is_saturated(phase_of_cell(word)) for word in phases_of(rows)])
    blank = rows["T"].isna() & ~(on_line & has_P)
    if blank.mean() > 0.5 and not blank.iloc[0]:
        rows = rows.assign(T=rows["T"].mask(blank, rows["T"].ffill()))
        warnings.append(Notice(code="assumed", message=f"{name}: where T is blank, it is taken from the row above."))
    return rows
