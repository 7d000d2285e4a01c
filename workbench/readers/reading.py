"""One Table to a Dataset, step by step."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import AnyData, BinaryData, BlendData, MixedData, PureData
from workbench.data.rows import column_of, phases_of
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of
from workbench.fluids.blends import named_blend
from workbench.phases import phase_named, side_of
from workbench.quantities import QUANTITIES
from workbench.readers import phase_rows
from workbench.readers import rows as finishing
from workbench.readers.block import Block, for_each_row
from workbench.readers.columns import blend_charts, dew_points, side_by_side
from workbench.readers.columns.compositions import Compositions, without_overall
from workbench.readers.columns.conversion import Converter
from workbench.readers.layout import advice
from workbench.readers.messages import lines_in_words
from workbench.readers.table import Table
from workbench.results import Input, Notice


class Choices(NamedTuple):
    """What the user says of every file."""

    fluids: list[str | Fluid]
    constants: tuple[Fluid, ...]
    fixed: dict[str, float]  # T and P
    decimal_mark: str | None
    phase: str | None


def no_phase_in_mixtures(name: str) -> InputError:
    return InputError(f"--phase is for properties, and {name} holds equilibrium of two phases. Leave it out.")


def read(table: Table, choices: Choices) -> AnyData:
    name, fluids = table.name, choices.fluids or table.fluids
    converter = Converter(name, choices.fixed, fluids=fluids, constants=choices.constants, decimal=choices.decimal_mark)
    rows, warnings = _converted(table, converter, choices)
    every_line, units = set(rows["line"]), converter.units

    kind = _kind(rows)
    if choices.phase and not issubclass(kind, PureData):
        raise no_phase_in_mixtures(name)
    rows = finishing.with_temperatures_from_above(rows, name, warnings)
    is_dew = for_each_row(table.blocks, lambda block: block.is_dew)
    if kind is BinaryData:
        rows = finishing.with_dew_points(rows, is_dew)
    elif kind is not BlendData:
        rows = blend_charts.with_stated_pressures(rows, units, is_dew)
        settler = phase_rows.Settler(name, units, warnings, fluids, choices.constants)
        rows = settler.settle(rows, table.blocks, choices.phase or _stated_phase(table))
    steps = finishing.STEPS[kind]
    finishing.require_temperatures(rows, name, converter.unused)
    rows = steps.complete_states(rows, units, name, converter.unused, warnings)
    unusable = frozenset((name, line) for line in every_line - set(rows["line"]))
    source = _short(table.key("source")) or re.sub(r"\.\w+(?=#|$)", "", name)
    rows = finishing.label(rows, name, source, table.key("kind") or "unstated")
    if len(fluids) == 2 and converter.unused and not {"x1", "z1", "fluid"} & set(rows):
        hint = advice.for_unused(converter.unused, ["x1"])
        raise InputError(f'{name} has two fluids but no composition. Add a column "x1".{hint}')
    rows, fluids = steps.name_fluids(rows, name, fluids, bool(choices.fluids))
    if "phase" in rows and units.get("P") is finishing.ASSUMED_PRESSURE:
        rows = phase_rows.with_possible_pressures(rows, choices.constants)

    warnings += _doubt_of_dew(table, rows, is_pure=kind is PureData and not _is_one_blend(fluids, choices.constants))
    title, source, notes = table.key("title"), table.key("source"), table.keys.get("note", [])
    return kind(
        name=Path(name).stem,
        title=title or Path(name).stem,
        fluids=tuple(fluids),
        rows=rows,
        units=units,
        inputs=[Input(name=name, sha256=table.sha256, title=title, source=source, notes=notes)],
        warnings=warnings,
        readings=_readings(converter, rows),
        constants=choices.constants,
        unusable=unusable,
        headers={(name, *key): header for key, header in converter.headers.items()},
        incidental=_incidental(converter, rows),
    )


def _kind(rows: pd.DataFrame) -> type[AnyData]:
    if "z1" in rows:
        return MixedData
    if "x3" in rows or "y3" in rows:
        return BlendData
    return BinaryData if "x1" in rows or "y1" in rows else PureData


def _converted(table: Table, converter: Converter, choices: Choices) -> tuple[pd.DataFrame, list[Notice]]:
    """The cells as numbers in SI, and what was assumed or passed over on the way."""
    named, fixed = choices.fluids, choices.fixed
    remarks = [("skipped", remark) for remark in table.remarks]
    if named and table.fluids and [index_of(fluid, table.fluids) for fluid in named] != list(range(len(table.fluids))):
        was, now = (" + ".join(map(name_of, names)) for names in (table.fluids, named))
        remarks.append(("fluids-overridden", f"The file names {was}, but it is read as {now}"))

    compositions = Compositions(table.name, converter.fluids, choices.constants, converter.decimal, converter.readings)
    lines = _lines_of(table.blocks)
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


def _lines_of(blocks: list[Block]) -> set[int]:
    return {line for block in blocks for line in block.lines}


def _simple_blocks(table: Table, compositions: Compositions, has_fixed_P: bool) -> list[Block]:
    """The blocks without the compositions of blends, and split until each has one column for each quantity."""
    blocks = [compositions.take(blend_charts.with_gas_states(block)) for block in table.blocks]
    fluids = compositions.fluids
    is_blend = compositions.has_overall or _is_one_blend(fluids, compositions.constants)
    blocks = [without_overall(part) for block in blocks for part in dew_points.split(block, table.name, is_blend)]
    has_fluid_column = any(block.position("fluid") is not None for block in blocks)
    is_binary = len(fluids) == 2 and not has_fluid_column and not compositions.frames
    return [part for block in blocks for part in side_by_side.split(block, is_binary, has_fixed_P)]


def _is_one_blend(fluids: Sequence[str | Fluid], constants: Iterable[Fluid]) -> bool:
    return len(fluids) == 1 and bool(named_blend(fluids[0], constants))


def _doubt_of_dew(table: Table, rows: pd.DataFrame, is_pure: bool) -> list[Notice]:
    """A title that speaks of dew points alone, over a mixture's rows that were all read as bubble points."""
    title = table.key("title")
    if is_pure or not re.search(r"(?i)\bdew", title) or re.search(r"(?i)\bbub", title):
        return []
    if "x1" in rows and not np.isfinite(column_of(rows, "y1")).any():
        cure = "head the composition y1 in place of x1"
    elif "vapour_pressure" in rows and "dew_pressure" not in rows:
        cure = 'head the pressure "dew pressure", with its unit'
    else:
        return []
    message = (
        f'{table.name}: the title says "{title[:60]}", but the rows are read as bubble points. '
        f"If they are dew points, {cure}."
    )
    return [Notice(code="assumed", message=message)]


def _stated_phase(table: Table) -> str | None:
    """That of a line like "# phase: liquid". Any other text there is a mere note."""
    try:
        return phase_named(table.key("phase"))
    except InputError:
        return None


def _is_vapour_pressure(converter: Converter, rows: pd.DataFrame) -> bool:
    """Whether a column of P was read as one."""
    return "vapour_pressure" in rows and ("vapour_pressure", "") not in converter.headers


def _readings(converter: Converter, rows: pd.DataFrame) -> list[tuple[str, str, str, str]]:
    renamed = {"P": "vapour_pressure"} if _is_vapour_pressure(converter, rows) else {}
    return [(converter.name, header, renamed.get(key, key), unit) for header, (key, unit) in converter.readings.items()]


def _incidental(converter: Converter, rows: pd.DataFrame) -> frozenset[str]:
    headed = {quantity for quantity, _ in converter.headers}
    incidental = set()
    if "density" in rows and ("density" not in headed or converter.units.get("P") is finishing.ASSUMED_PRESSURE):
        incidental.add("density")
    if "phase" in rows and _is_vapour_pressure(converter, rows) and len(set(map(side_of, phases_of(rows)))) == 1:
        incidental.add("vapour_pressure")
    return frozenset(incidental)


def _short(text: str) -> str:
    """A citation as a legend's label: its start and its year.

    >>> _short("Proust and Stein, J. Chem. Eng. Data 24 (1979) 341")
    'Proust and Stein 1979'
    """
    if len(text) <= 32:
        return text
    start, year = re.split(r"[,;(]", text)[0].strip()[:32], re.search(r"\b(?:19|20)\d\d\b(?![./]\d)", text)
    return f"{start} {year[0]}" if year and year[0] not in start else start
