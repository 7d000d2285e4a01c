"""`load`: files, names and DataFrames to one Dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from workbench.data.dataset import Dataset
from workbench.data.rows import phases_of
from workbench.errors import InputError
from workbench.fluids import Fluid, join_names, name_of, split_names
from workbench.measurements import measurement_of, properties_in, subject_of
from workbench.measurements.properties.phases import selected, stated_as
from workbench.phases import is_saturated, phase_named
from workbench.readers.block import matches
from workbench.readers.columns.choosing import MissingUnits
from workbench.readers.constants import Constants, path_to_repeat, read_constants, sources_in, without_pure_liquids
from workbench.readers.grid import line_range
from workbench.readers.headers import parse_with_overall
from workbench.readers.raw_table import RawTable
from workbench.readers.reading import Choices
from workbench.readers.sources import Request, Source, open_table
from workbench.readers.units import parse_amount
from workbench.results import Notice
from workbench.spec import ReadOptions
from workbench.tasks.load.assign_measurements import dataset_of, no_phase_in_mixtures
from workbench.tasks.load.combining import combine
from workbench.tasks.load.missing_units import with_likely_units

Data: TypeAlias = Source | Dataset | Sequence[Source | Dataset]
Fluids = str | Fluid | Sequence[str | Fluid] | None

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


def load(
    data: Data,
    fluids: Fluids = None,
    *,
    constants: Constants = None,
    columns: Mapping[str, str] | None = None,
    T: float | str | None = None,
    P: float | str | None = None,
    sheet: str | int | Sequence[str | int] | None = None,
    decimal: str | None = None,
    phase: str | None = None,
    lines: tuple[int | None, int | None] | None = None,
) -> Dataset:
    """Read a path, a bundled dataset's name, "-" for standard input, a DataFrame, or a list of these.

    fluids: their names or `Fluid`s, component 1 first. In a table of several fluids, the ones to keep.
    constants: a file of constants, a fit of vapour pressures or a `Fluid`, or a list of these, in place of the known.
    columns: what headers mean, as in {"p_cell": "P [bar]"}. A key may be a column's number, and a value "ignore".
    T, P: a constant value for tables without that column, in K and Pa or as text with a unit.
    sheet: a workbook's sheet, by name or number; or several.
    decimal: "point" or "comma", for numbers that could be read both ways.
    phase: "liquid", "vapour", "saturated liquid" or "saturated vapour". Rows that state another are left out.
    lines: the first and last line that hold the data. If `columns` names two or more by number, only those are read.
    """
    sources: list[Source | Dataset] = list(data) if isinstance(data, list | tuple) else [data]
    if not sources:
        raise InputError("No data were given. Name a file, or a dataset from `workbench list datasets`.")
    if decimal not in _DECIMAL_MARKS:
        raise InputError(f"--decimal {decimal} is not known. Give point or comma.")
    meanings = _meanings(columns or {})
    named, own = fluid_list(fluids), read_constants(without_pure_liquids(constants)[0])
    phase = phase_named(phase) if phase else None
    choices = Choices(named, own, _fixed_state(T, P), _DECIMAL_MARKS[decimal], phase)
    sheets = [str(one) for one in ([sheet] if isinstance(sheet, str | int) else sheet or ())]

    request = Request(meanings=meanings, lines=line_range(lines))
    tables = _open_all(sources, sheets, request, named)
    unused = _unused_meanings(meanings, [table for table in tables if isinstance(table, RawTable)])
    parts = []
    for table in tables:
        if isinstance(table, RawTable):
            parts.append(_read(table, choices))
        else:
            parts.append(_in_phase(_renamed(table, named, own), phase))
    combined = combine(parts)
    combined = replace(combined, warnings=[*combined.warnings, *unused])

    # A pressure below 1000 needs its unit, so that the command can repeat it.
    state = {"T": T if T is None else str(T), "P": P if P is None or isinstance(P, str) else f"{P} Pa"}
    return _with_reading(
        combined, named, constants, **state, sheet=sheets, decimal=decimal, phase=phase, columns=meanings, lines=lines
    )


def as_dataset(data: Data, fluids: Fluids = None, constants: Constants = None, **reading: Any) -> Dataset:
    """The data, read only if they have not been yet. `reading` are further arguments of `load`."""
    ReadOptions.checked(dict.fromkeys(reading))
    if any(value is not None for value in reading.values()) or not isinstance(data, Dataset):
        return load(data, fluids, constants=constants, **reading)
    named = fluid_list(fluids)
    return _with_reading(_renamed(data, named, read_constants(without_pure_liquids(constants)[0])), named, constants)


def fluid_list(fluids: Fluids) -> list[str | Fluid]:
    if isinstance(fluids, str):
        return [*split_names(fluids)]
    if isinstance(fluids, Fluid):
        return [fluids]
    return list(fluids or ())


def _meanings(columns: Mapping[str, str]) -> dict[str, str]:
    meanings = {str(key).strip(): meaning for key, meaning in columns.items()}
    for key, meaning in meanings.items():
        column = parse_with_overall(meaning)
        if meaning != "ignore" and not (column and column.is_sound):
            raise InputError(
                f'Cannot read --column "{key}={meaning}". Give a quantity and its unit, as in "P [bar]", or "ignore".'
            )
    return meanings


def _fixed_state(T: float | str | None, P: float | str | None) -> dict[str, float]:
    fixed = {name: parse_amount(value, name) for name, value in (("T", T), ("P", P)) if value is not None}
    if not (0 < fixed.get("T", 1) < np.inf and 0 <= fixed.get("P", 0) < np.inf):
        raise InputError("--T must be above 0 K, and --P must not be negative.")
    return fixed


def _open_all(
    sources: list[Source | Dataset], sheets: list[str], request: Request, fluids: list[str | Fluid]
) -> list[RawTable | Dataset]:
    """Each source's table, or one for each sheet. Files of one name are told apart by their folders."""
    paths = [Path(source) if isinstance(source, str | Path) else Path("data") for source in sources]
    tables: list[RawTable | Dataset] = []
    for i, (source, path) in enumerate(zip(sources, paths, strict=True), 1):
        if isinstance(source, Dataset):
            tables.append(source)
            continue
        has_namesake = sum(path.name == other.name for other in paths) > 1
        name = f"{path.parent.name or i}/{path.name}" if has_namesake else None
        for sheet in sheets or [""]:
            own_name = f"{name or path.name}#{sheet}" if len(sheets) > 1 else name
            tables.append(open_table(source, own_name, replace(request, sheet=sheet or None), fluids))
    return tables


def _read(table: RawTable, choices: Choices) -> Dataset:
    try:
        return dataset_of(replace(table), choices)
    except MissingUnits as error:
        raise with_likely_units(error, table, choices) from None


def _with_reading(data: Dataset, fluids: list[str | Fluid], constants: Constants, **others: Any) -> Dataset:
    """The data with a record of these options, besides any that they were read with before."""
    files = [path_to_repeat(source) for source in sources_in(constants) if not isinstance(source, Fluid)]
    options = others | {
        "fluids": join_names(map(name_of, fluids)),
        "constants": list(dict.fromkeys([*data.reading.constants, *files])),
    }
    given = {name: value for name, value in options.items() if value not in (None, "", [], {})}
    pure_fits = without_pure_liquids(constants)[1]
    if pure_fits and not (properties_in(data.rows) and {"x1", "z1"} & set(data.rows)):
        read_constants(pure_fits)  # which says that they are of no use
    return replace(data, reading=data.reading.changed(**given), pure_fits=(*data.pure_fits, *pure_fits))


def _unused_meanings(meanings: Mapping[str, str], tables: list[RawTable]) -> list[Notice]:
    """A `--column` that names no column changes nothing. Warn if it is the start of a header, and else refuse it."""
    headers = [
        (header, block.number(i))
        for table in tables
        for block in table.blocks
        for i, header in enumerate(block.headers)
    ]
    warnings = []
    for key, meaning in meanings.items():
        if key == "values" or any(matches(key, header, i) for header, i in headers):
            continue
        whole = next((header for header, _ in headers if header.startswith(f"{key} ")), None)
        if whole is None:
            known = ", ".join(dict.fromkeys(f'"{header}"' for header, _ in headers))
            raise InputError(f'--column "{key}=..." names no column. The headers are {known}.')
        message = f'--column "{key}={meaning}" is not used. Give the whole header: --column "{whole}={meaning}".'
        warnings.append(Notice(code="skipped", message=message))
    return warnings


def _renamed(data: Dataset, fluids: list[str | Fluid], constants: tuple[Fluid, ...]) -> Dataset:
    """Data that were read before, with other fluids or constants."""
    data = replace(data, constants=constants + data.constants)
    if not fluids:
        return data
    rows = data.rows if data.fluids else data.rows.drop(columns="fluid", errors="ignore")
    rows, fluids = measurement_of(data).name_fluids(rows, data.name, fluids, True)
    return replace(data, rows=rows, fluids=tuple(fluids))


def _in_phase(data: Dataset, phase: str | None) -> Dataset:
    """Data that were read before, in the phase that is asked for."""
    if not phase:
        return data
    if subject_of(data) in ("pair", "multicomponent equilibrium"):
        raise no_phase_in_mixtures(data.name)
    rows = stated_as(data.rows, phase)
    if "P" in rows:  # the state of a row that is saturated only now is its T
        rows["P"] = rows["P"].mask(rows["phase"].map(is_saturated) & (rows["phase"] != phases_of(data.rows)))
    return replace(data, rows=selected(rows, phase, data.name))
