"""Where tables come from: a path, a bundled name, standard input or a DataFrame; and the blocks found in each."""

import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from workbench.errors import InputError, did_you_mean
from workbench.files import DATA
from workbench.fluids import Fluid, split_names
from workbench.readers import latex, workbooks
from workbench.readers.grid import COMMENT, MAX_BYTES, MAX_ROWS, Grid, LayoutError, Lines, as_cell, too_large
from workbench.readers.layout import Layout, advice, is_rectangle, layout_of, numbered_columns
from workbench.readers.layout.selection import measurement_under
from workbench.readers.layout.separators import best_separator, separator_of_rows
from workbench.readers.numbers import is_amount
from workbench.readers.raw_table import RawTable
from workbench.readers.text import decode, has_outer_bars, lines_of, split_lines
from workbench.readers.text_around import heed, keys_in

#: By which tables are found in a folder. A file that is named is read by its content.
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".tex", ".md")
_HEADER_LINES = 10  # above those of --lines, in which their header may be
Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


_NOT_MEASURED = ("fluids", "blends", "pc-saft")


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(DATA.glob("*.csv")) if path.stem not in _NOT_MEASURED}


def content_of(source: str | os.PathLike[str]) -> tuple[str, bytes]:
    """A source's name and bytes. A file of the user's wins over a bundled dataset of the same name."""
    path = Path(source)
    try:
        if str(source) == "-":
            name, content = "stdin", sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            path = path if path.is_file() else bundled().get(str(source).removesuffix(".csv"), path)
            if path.stat().st_size > MAX_BYTES:
                raise too_large(path.name)
            with path.open("rb") as file:
                name, content = path.name, file.read(MAX_BYTES + 1)
    except OSError as error:
        nearby = [str(other) for other in path.parent.glob("*.*")] if os.path.isdir(path.parent) else []
        hint = did_you_mean(str(source), [*bundled(), *nearby])
        raise InputError(
            f"Cannot read {source}: {error.strerror}.{hint} Give a file, or a name from `workbench list datasets`."
        ) from error
    if len(content) > MAX_BYTES:
        raise too_large(name)
    return name.encode(errors="replace").decode(), content


@dataclass(frozen=True)
class Request:
    """What the user says of where a file's data are, and of what its columns mean."""

    sheet: str | None = None
    meanings: Mapping[str, str] = field(default_factory=dict)
    lines: Lines | None = None


def open_table(source: Source, name: str | None, request: Request, fluids: Sequence[str | Fluid] = ()) -> RawTable:
    if isinstance(source, pd.DataFrame):
        cells = pd.util.hash_pandas_object(source.astype(str) if object in list(source.dtypes) else source)
        name, content = name or "data", repr(list(source.columns)).encode(errors="replace") + cells.to_numpy().tobytes()
    else:
        own_name, content = content_of(source)
        name = name or own_name
    table = RawTable(name, hashlib.sha256(content).hexdigest(), [], meanings=request.meanings)

    if isinstance(source, pd.DataFrame):
        grids = {"": _from_frame(source, name)}
    elif is_markup(content) and not request.lines:
        from workbench.readers import thermoml

        return thermoml.read(content, table, fluids)
    else:
        grids = grids_of(content, name, request)

    grid, layout = _only_table(name, grids, request)
    table.blocks, table.other_heading = layout.blocks, layout.other_heading
    comments = [text for _, text in grid.within(request.lines and Lines(1, request.lines.last)).comments]
    table.keys = keys_in(comments, layout.titles)
    for block in table.blocks if len(table.blocks) == 1 else ():
        quantities = frozenset(column.key for column in block.columns if column)
        block.measurement = block.measurement or measurement_under(table.key("title"), quantities)
    table.fluids = list(split_names(table.key("fluid")))
    table.remarks += layout.remarks + grid.remarks
    if quoted := [f'line {line}, "{text[:40]}"' for line, text in sorted(layout.passed_over.items())]:
        more = " and more" if len(quoted) > 5 else ""
        table.remarks.append(f"Taken for text and not for data: {'; '.join(quoted[:5])}{more}")
    if not is_rectangle(request.meanings, request.lines):
        heed(table, layout.titles, [*layout.notes, *layout.passed_over.values(), *comments])
    return table


def grids_of(content: bytes, name: str, request: Request) -> dict[str, Grid]:
    """The cells of each sheet, by its title. A text file is one sheet."""
    meanings, lines = request.meanings, request.lines
    if workbooks.is_workbook(content):
        return workbooks.sheets(
            content, name, request.sheet, lambda grid: layout_of(name, grid, meanings, lines).blocks
        )

    text = decode(content, name)
    _refuse_records(text, name)
    all_lines, separators = lines_of(text, name)
    if latex.is_latex(text) and not (lines and "&" not in "".join(all_lines[lines.first - 1 : lines.last])):
        return {"": latex.grid_of(all_lines)}
    if lines is None:
        return {"": _whole_text(all_lines, separators, name, meanings)}

    own = all_lines[lines.first - 1 : lines.last]
    if is_rectangle(meanings, lines):
        separator = separator_of_rows(own, separators, numbered_columns(meanings))
        above = [line if COMMENT.match(line) else "" for line in all_lines[: lines.first - 1]]
    else:
        above = all_lines[: lines.first - 1]
        separator = best_separator(above[-_HEADER_LINES:] + own, separators, meanings)
    return {"": split_lines(above + own, separator, name)}


def _whole_text(lines: list[str], separators: tuple[str, ...], name: str, meanings: Mapping[str, str]) -> Grid:
    """Commands that were written for release 0.2 count a column before the first bar of Markdown."""
    grid = split_lines(lines, best_separator(lines, separators, meanings), name)
    if has_outer_bars(lines, grid.separator) and "1" not in meanings:
        grid.first_number = 2
    return grid


def _refuse_records(text: str, name: str) -> None:
    """Formats that hold no table of cells."""
    start = text[:5000].lstrip()
    if start.startswith("{") and re.search(r'"(?:nVersionMajor|PureOrMixtureData|Citation)"\s*:', start):
        raise InputError(f"{name} is ThermoML's JSON, which is not read. Give the XML file of the same record.")
    if start.startswith("<") and "DataReport" in start:
        raise InputError(f"{name} is ThermoML, which has no lines to choose. Leave --lines out.")


def _only_table(name: str, sheets: dict[str, Grid], request: Request) -> tuple[Grid, Layout]:
    """The one sheet that has a table with rows."""
    layouts = {title: layout_of(name, grid, request.meanings, request.lines) for title, grid in sheets.items()}
    filled = [title for title, layout in layouts.items() if layout.blocks and layout.blocks[0].rows]
    if len(filled) > 1:
        raise InputError(f"{name} has tables on the sheets {', '.join(map(repr, filled))}. Choose one with --sheet.")
    if not any(layout.blocks for layout in layouts.values()):
        raise _no_header(name, sheets, request)
    if not filled:
        raise EmptyTable(f"{name} has no rows. Type the values in under the header.")

    (title,) = filled
    if sum(len(block.rows) for block in layouts[title].blocks) > MAX_ROWS:
        raise too_large(name)
    return sheets[title], layouts[title]


def _no_header(name: str, sheets: dict[str, Grid], request: Request) -> InputError:
    grid = next((grid for grid in sheets.values() if grid.rows), None)
    if request.lines and not (
        grid and any(is_amount(cell) for _, row in grid.within(request.lines).rows for cell in row)
    ):
        return InputError(f"{name} has no numbers on the lines that --lines gives. They count from 1, as in an editor.")
    if grid is None:
        return InputError(f'{name} is empty. It needs a header like "T [K],P [MPa],x1,y1" with rows under it.')
    if is_rectangle(request.meanings, request.lines):
        return InputError(
            f"{name}: --column names no column of these lines.{advice.for_headers(grid, {}, request.lines)}"
        )
    return LayoutError(
        f"{name}: no header names two known quantities.{advice.for_headers(grid, request.meanings, request.lines)} "
        'Head the columns like "T [K],P [MPa],x1,y1".'
    )


def is_markup(content: bytes) -> bool:
    start = content[:200].replace(b"\0", b"").decode("ascii", "ignore")  # UTF-16 has a zero beside each letter
    return bool(re.match(r"\s*<(\?xml|!|\w*:?DataReport|html)", start))


class EmptyTable(InputError):
    """A header with no rows under it."""


def _from_frame(frame: pd.DataFrame, name: str) -> Grid:
    """Lines are numbered as in the CSV file that the frame would make."""
    if len(frame) > MAX_ROWS:
        raise too_large(name)
    frame = frame.reset_index() if any(frame.index.names) else frame
    grid = Grid(comments=[(0, f"# {key}: {value}") for key, value in frame.attrs.items() if isinstance(value, str)])
    grid.add(1, [" ".join(map(str, header)) if isinstance(header, tuple) else str(header) for header in frame.columns])
    for line, values in enumerate(frame.astype(object).where(frame.notna(), None).to_numpy().tolist(), 2):
        grid.add(line, list(map(as_cell, values)))
    return grid
