"""Where tables come from: a path, a bundled name, standard input or a DataFrame; and the blocks found in each."""

import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from workbench.errors import InputError, did_you_mean
from workbench.files import DATA
from workbench.fluids import Fluid, split_names
from workbench.readers import workbooks
from workbench.readers.block import Block
from workbench.readers.columns import dew_points
from workbench.readers.grid import MAX_BYTES, MAX_ROWS, Grid, as_cell, too_large
from workbench.readers.headers.column import FRACTIONS, OVERALL, Column
from workbench.readers.layout import Layout, advice
from workbench.readers.layout.lines import BY_MASS, BY_VOLUME, first_data_row
from workbench.readers.raw_table import RawTable
from workbench.readers.text import decode, lines_of

#: By which tables are found in a folder. A file that is named is read by its content.
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".xml")
_GAUGE = re.compile(r"(?i)\bgauge pressure|\b(?:are|is|as) gauge|\(gauge\)|überdruck|ゲージ圧|избыточн")
_PURITY = re.compile(r"(?i)purit|(?<![\d.,])(?:9\d|0[.,]9)")
_NEAR = 20  # letters
Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(DATA.glob("*.csv")) if path.stem not in ("fluids", "blends")}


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


def open_table(
    source: Source, name: str | None, sheet: str | None, meanings: Mapping[str, str], fluids: Sequence[str | Fluid]
) -> RawTable:
    if isinstance(source, pd.DataFrame):
        cells = pd.util.hash_pandas_object(source.astype(str) if object in list(source.dtypes) else source)
        name, content = name or "data", repr(list(source.columns)).encode(errors="replace") + cells.to_numpy().tobytes()
    else:
        own_name, content = content_of(source)
        name = name or own_name
    table = RawTable(name, hashlib.sha256(content).hexdigest(), [])
    if isinstance(source, pd.DataFrame):
        candidates = {"": _from_frame(source, name)}
    elif workbooks.is_workbook(content):
        candidates = workbooks.sheets(content, name, sheet, meanings)
    elif _is_markup(content):
        from workbench.readers import thermoml

        return thermoml.read(content, table, fluids)
    else:
        candidates = {"": Layout(name, meanings).split(*lines_of(decode(content, name), name))}

    grid, layout, table.blocks = _only_table(name, candidates, meanings)
    comments = [text for _, text in grid.comments]
    table.keys = _keys(comments, layout.titles)
    table.fluids = list(split_names(table.key("fluid")))
    table.remarks += grid.remarks
    if quoted := [f'line {line}, "{text[:40]}"' for line, text in sorted(layout.passed_over.items())]:
        more = " and more" if len(quoted) > 5 else ""
        table.remarks.append(f"Taken for text and not for data: {'; '.join(quoted[:5])}{more}")
    _heed(table, layout.titles, [*layout.notes, *layout.passed_over.values(), *comments])
    return table


def _is_markup(content: bytes) -> bool:
    start = content[:200].replace(b"\0", b"").decode("ascii", "ignore")  # UTF-16 has a zero beside each letter
    return bool(re.match(r"\s*<(\?xml|!|\w*:?DataReport|html)", start))


def _only_table(name: str, sheets: dict[str, Grid], meanings: Mapping[str, str]) -> tuple[Grid, Layout, list[Block]]:
    """The one sheet that has a table with rows. A text file is one sheet."""
    layouts = {title: Layout(name, meanings) for title in sheets}
    found = {title: layouts[title].blocks(grid) for title, grid in sheets.items()}
    filled = [title for title, blocks in found.items() if blocks and blocks[0].rows]
    if len(filled) > 1:
        raise InputError(f"{name} has tables on the sheets {', '.join(map(repr, filled))}. Choose one with --sheet.")
    if not any(found.values()):
        raise _no_header(name, sheets, meanings)
    if not filled:
        raise EmptyTable(f"{name} has no rows. Type the values in under the header.")
    (title,) = filled
    if sum(len(block.rows) for block in found[title]) > MAX_ROWS:
        raise too_large(name)
    return sheets[title], layouts[title], found[title]


def _keys(comments: list[str], titles: list[str]) -> dict[str, list[str]]:
    """What lines like "# source: …" say. If none gives the title, it is the first line that sets nothing."""
    keys: dict[str, list[str]] = {}
    for text in comments + titles:
        if match := re.match(r"(?is)[#\s]*(title|fluid|kind|source|note|phase)s?\s*:[\s,;]*(.*)", text):
            keys.setdefault(match[1].casefold(), []).append(match[2].strip())
    plain_titles = [title for title in titles if not re.search(r":|^\w ?=", title)]
    keys.setdefault("title", plain_titles[:1])
    return keys


def _heed(table: RawTable, titles: list[str], notes: list[str]) -> None:
    """Text that speaks of mass, volume or gauge where the headers do not. In a title, it is refused."""
    block = dew_points.with_bare_z(table.blocks[0])
    columns = {i: column for i, column in enumerate(block.columns) if column}
    doubts = []
    if fractions := [i for i, column in columns.items() if _may_be_by_mass(column)]:
        doubts.append((fractions[0], BY_MASS, advice.for_basis(block)))  # one cure serves them all
        doubts.append((fractions[0], BY_VOLUME, f"Convert fractions by volume first. {advice.for_basis(block)}"))
    for i, column in columns.items():
        if _may_be_gauge(column):
            doubts.append((i, _GAUGE, advice.for_gauge(block, i, column)))
    for i, pattern, cure in doubts:
        for text in titles + notes:
            if all(_is_of_a_purity(text, mention) for mention in pattern.finditer(text)):
                continue
            message = f'"{text[:80]}" may bear on the column "{block.headers[i]}". {cure}'
            if text in titles and "purit" not in text.casefold():
                raise InputError(f"{table.name}: {message}.")
            table.remarks.append(message)


def _is_of_a_purity(text: str, mention: re.Match[str]) -> bool:
    """As in "purity 99.8 wt%", which says nothing of the rows."""
    around = text[max(mention.start() - _NEAR, 0) : mention.end() + _NEAR]
    return "pur" in text.casefold() and bool(_PURITY.search(around))


def _may_be_by_mass(column: Column) -> bool:
    if column.key not in (*FRACTIONS, OVERALL) or column.unit is None:
        return False
    return not column.unit.per_mass and "mol" not in column.unit_text


def _may_be_gauge(column: Column) -> bool:
    if column.key not in ("P", "vapour_pressure") or column.unit is None:
        return False
    says_absolute = re.search("(?i)(bar|psi|pa) ?a|abs", column.unit_text)
    return not column.unit.offset and not says_absolute


class EmptyTable(InputError):
    """A header with no rows under it."""


def _no_header(name: str, candidates: dict[str, Grid], meanings: Mapping[str, str]) -> InputError:
    grid = next((grid for grid in candidates.values() if grid.rows), None)
    if grid is None:
        return InputError(f'{name} is empty. It needs a header like "T [K],P [MPa],x1,y1" with rows under it.')
    first = first_data_row(grid.rows)
    header = grid.rows[first - 1 if first else 0]  # which a title may stand above
    return InputError(
        f"{name}: no header names two known quantities; line {header[0] or 1} has {grid.text(*header)[:80]!r}. "
        f'Head the columns like "T [K],P [MPa],x1,y1", or name them with --column.{advice.for_headers(grid, meanings)}'
    )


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
