"""One file as a Dataset: its rows go to the measurements that claim them, and each completes its own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, places, stacked
from workbench.errors import InputError
from workbench.measurements import MEASUREMENTS, VLE, LiquidMixtureProperties, VapourComposition, named
from workbench.measurements.measurement import Measurement
from workbench.phases import LIQUID
from workbench.quantities import KINDS, OF_LIQUID_MIXTURES, QUANTITIES, quantities_of_pairs
from workbench.readers.layout import advice
from workbench.readers.measurement_names import NAMES, measurement_named
from workbench.readers.raw_table import RawTable
from workbench.readers.reading import Choices, ConvertedTable, convert, incidental_properties, is_one_blend, readings_of
from workbench.readers.unread import COMPOSITION
from workbench.results import Input, Notice
from workbench.tasks.load.unread_columns import require_independence

_BY_VOLUME = re.compile(r"(?i)^(?:[φϕ]|phi)\W?[12]?\b|vol\w*\.?[ -]?(?:%|frac)|v/v")
_MOLALITY = re.compile(r"(?i)molal|mol\W{0,3}kg")


def dataset_of(table: RawTable, choices: Choices) -> Dataset:
    choices = choices._replace(constants=(*choices.constants, *table.constants))
    converted, name = _with_named_measurements(convert(table, choices), table), table.name
    source = _short(table.key("source")) or re.sub(r"\.\w+(?=#|$)", "", name)
    parts, fluids, usable_lines = [], converted.fluids, set[int]()
    for measurement, claimed in _usable(_claimed_rows(converted), converted).items():
        is_as_stated = choices.phase == LIQUID and isinstance(measurement, LiquidMixtureProperties)
        if choices.phase and not is_as_stated and measurement.subject in ("pair", "multicomponent equilibrium"):
            raise no_phase_in_mixtures(name)
        rows = measurement.complete_states(replace(converted, rows=_without_others(claimed, measurement, converted)))
        usable_lines |= set(rows["line"])
        rows = _labelled(rows, name, source, table.key("kind") or "unstated")
        _require_composition(rows, converted)
        require_independence(measurement, rows, converted)
        rows, fluids = measurement.name_fluids(rows, name, converted.fluids, bool(choices.fluids))
        rows = measurement.finish_with_fluids(rows, converted)
        is_pure = measurement.subject == "pure fluid" and not is_one_blend(fluids, choices.constants)
        converted.warnings.extend(_doubt_of_dew(table, rows, is_pure))
        parts.append(rows.drop(columns="measurement", errors="ignore").assign(measurement=measurement.name))

    converted.warnings.extend(_doubt_of_heading(table))
    rows, title = stacked(parts), table.key("title")
    file = Input(
        name=name, sha256=table.sha256, title=title, source=table.key("source"), notes=table.keys.get("note", [])
    )
    return Dataset(
        name=Path(name).stem,
        title=title or Path(name).stem,
        fluids=tuple(fluids),
        rows=rows,
        units=converted.units,
        inputs=[file],
        warnings=converted.warnings,
        readings=readings_of(converted.converter, rows),
        constants=choices.constants,
        unusable=frozenset((name, line) for line in set(converted.rows["line"]) - usable_lines),
        headers={(name, *key): header for key, header in converted.converter.headers.items()},
        incidental=incidental_properties(converted.converter, rows),
        open_questions=tuple(_open_questions(converted)),
    )


def _with_named_measurements(converted: ConvertedTable, table: RawTable) -> ConvertedTable:
    """With a column `measurement`, if any row's is named: in its own cell, a # line, or else its table's title."""
    rows, stated = converted.rows, table.key("measurement")
    of_file = measurement_named(stated) or ""
    if stated and not of_file and len(stated.split()) == 1:
        message = f'{table.name}: "# measurement: {stated[:40]}" is not used. The names are {", ".join(NAMES)}.'
        converted.warnings.append(Notice(code="skipped", message=message))
    names = rows["measurement"].fillna("").to_numpy(object) if "measurement" in rows else np.full(len(rows), "", object)
    names = np.where(names == "", of_file, names)

    for number, block in enumerate(converted.blocks):
        own, name = (converted.block_numbers == number) & (names == ""), block.measurement
        if name and own.any() and named(name).may_be(rows[own]):
            names[own] = name
    return replace(converted, rows=rows.assign(measurement=names)) if names.any() else converted


def _claimed_rows(table: ConvertedTable) -> dict[Measurement, pd.DataFrame]:
    """Each row goes to the measurement that is named for it, or else to the last in the registry that claims it."""
    owners = np.zeros(len(table.rows), int)
    for number, measurement in enumerate(MEASUREMENTS):
        owners = np.where(measurement.claims(table), number, owners)
    for number, measurement in enumerate(MEASUREMENTS) if "measurement" in table.rows else ():
        if measurement.name != VapourComposition.name:  # once its T has been calculated, it is VLE like any other
            owners[table.rows["measurement"].to_numpy() == measurement.name] = number
    return {MEASUREMENTS[number]: table.rows[owners == number] for number in np.unique(owners)}


def _usable(claims: dict[Measurement, pd.DataFrame], table: ConvertedTable) -> dict[Measurement, pd.DataFrame]:
    """A table that only its title makes one of a pair's measurements must not cost the file its other tables."""
    by_title = {block.measurement for block in table.blocks} - {VLE.name}
    others = [measurement for measurement in claims if measurement.name not in by_title]
    kept = dict(claims)
    for measurement, rows in claims.items():
        if others and measurement not in others:
            try:
                if others[0].subject != measurement.subject:
                    raise InputError("The other tables are not of two fluids.")
                measurement.complete_states(replace(table, rows=rows, units=dict(table.units), warnings=[]))
            except InputError as error:
                message = f"The {measurement.title} at {places(rows)} are left out. {error.message}"
                table.warnings.append(Notice(code="skipped", message=message))
                del kept[measurement]
    return kept


def _without_others(rows: pd.DataFrame, measurement: Measurement, table: ConvertedTable) -> pd.DataFrame:
    """The rows without the quantities of other measurements, which stand beside theirs and were not claimed."""
    for name in quantities_of_pairs():
        if name in rows and name not in (*getattr(measurement, "quantities", ()), *OF_LIQUID_MIXTURES):
            if (has_value := rows[name].notna()).any():
                message = (
                    f"{places(rows[has_value])}: the rows are read as {measurement.title}, so their "
                    f"{QUANTITIES[name].symbol} is not used. To use it, give it as a table of its own, with T and x1."
                )
                table.warnings.append(Notice(code="unused-columns", message=message))
            rows = rows.drop(columns=[name, f"u({name})"], errors="ignore")
    return rows


def _require_composition(rows: pd.DataFrame, table: ConvertedTable) -> None:
    if len(table.fluids) == 2 and table.unread and not {"x1", "z1", "fluid"} & set(rows):
        hint = table.hint_for(COMPOSITION)
        if any(_MOLALITY.search(unread.name) for unread in table.unread):
            raise InputError(
                f"{table.name} gives a solution by molality. Only two liquids can be used, by mole or mass fraction. "
                "If both are liquids, convert that column."
            )
        if any(_BY_VOLUME.search(unread.name) for unread in table.unread):
            raise InputError(f"{table.name} gives the composition by volume. Convert it to mole or mass fractions.")
        raise InputError(f'{table.name} has two fluids but no composition. Add a column "x1".{hint}')


def no_phase_in_mixtures(name: str) -> InputError:
    return InputError(f"--phase is for properties, and {name} holds none of one phase or fluid. Leave it out.")


def _labelled(rows: pd.DataFrame, name: str, source: str, kind: str) -> pd.DataFrame:
    """Fill in the file's own source and kind where a row has none."""
    labels = {}
    for column, default in (("source", source), ("kind", kind)):
        labels[column] = rows[column].fillna("").replace("", default) if column in rows else default
    rows = rows.assign(**labels)
    rows["kind"] = rows["kind"].str.casefold()
    if unknown := set(rows["kind"].unique()) - {*KINDS, "unstated"}:
        raise InputError(f"{name}: {unknown.pop()!r} is not a kind. Write one of {', '.join(KINDS)}.")
    return rows


def _open_questions(table: ConvertedTable) -> Iterator[str]:
    for unread in table.unread:
        if not unread.is_harmless and not unread.block.is_rectangle:
            problem = (
                f"In {table.name}, {advice.described(unread)} {advice.why_unread(unread)}, which may be the cause."
            )
            yield f"{problem} {advice.for_unread(unread, table.may_be_a_blend)}"


def _doubt_of_heading(table: RawTable) -> list[Notice]:
    if not table.other_heading:
        return []
    message = (
        f'{table.name}: The rows under "{table.other_heading[:50]}" may not be vapour-liquid equilibria, and cannot be '
        "used as anything else. If they are, give their lines as --lines FIRST:LAST."
    )
    return [Notice(code="other-data", message=message)]


def _doubt_of_dew(table: RawTable, rows: pd.DataFrame, is_pure: bool) -> list[Notice]:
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


def _short(text: str) -> str:
    """A citation as a legend's label: its start and its year.

    >>> _short("Proust and Stein, J. Chem. Eng. Data 24 (1979) 341")
    'Proust and Stein 1979'
    """
    if len(text) <= 32:
        return text
    start, year = re.split(r"[,;(]", text)[0].strip()[:32], re.search(r"\b(?:19|20)\d\d\b(?![./]\d)", text)
    return f"{start} {year[0]}" if year and year[0] not in start else start
