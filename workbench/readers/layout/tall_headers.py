"""Headers of several lines, folded into one: names, units and phases in any order, some spanning columns."""

from collections.abc import Iterator, Mapping
from itertools import product

from workbench.phases import PHASES, VAPOUR, is_saturated, side_of
from workbench.quantities import MOLE_FRACTIONS
from workbench.readers.block import matches
from workbench.readers.grid import ALIGNED, Cell, Grid, Row
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.phase_marks import EVAPORATION, phase_of_cell
from workbench.readers.layout.header_rows import joined
from workbench.readers.layout.lines import as_text, has_open_bracket, is_unit_row, stated_constants, with_unit
from workbench.readers.numbers import is_missing, is_number
from workbench.readers.units import is_unit

Span = tuple[int, int]  # where a text starts and ends in its line

_TALLEST, _WIDEST = 5, 60
_HEAD = 3000  # rows in which to look for headers
#: A heading, and what a name below it may narrow it to.
_NARROWER = {
    ("enthalpy", "latent_heat"),
    ("viscosity", "kinematic_viscosity"),
    ("cp", "cv"),
    ("cp", "heat_capacity_ratio"),
    ("P", "vapour_pressure"),
}


def folded(grid: Grid, meanings: Mapping[str, str]) -> list[Row]:
    """The grid's rows, with each tall header as one row, wherever that lets more columns be read."""
    head, rows, run = grid.rows[:_HEAD], list[Row](), list[Row]()
    for position, (line, cells) in enumerate(head):
        if _may_head(grid, line, cells):
            run.append((line, cells))
            continue
        if run and (corner := _corner_above(run[-1][1], cells)):
            run, cells = run[:-1], [corner, *cells[1:]]
        elif len(run) > 1:
            data = next((row for row in head[position : position + 5] if sum(map(is_number, row[1])) > 1), None)
            run = _fold(grid, run, data, meanings) if data else run
        rows += [*run, (line, cells)]
        run = []
    return rows + run + grid.rows[_HEAD:]


def _corner_above(upper: list[Cell], cells: list[Cell]) -> str:
    """The corner of a grid whose two axes are named in the line above its top row."""
    if len(upper) != 2 or len(cells) < 3 or cells[0] != "" or not all(map(is_number, cells[1:])):
        return ""
    axes = {column.key for column in _columns(list(map(as_text, upper)))}
    return f"{upper[0]}\\{upper[1]}" if axes == {"T", "P"} else ""


def _may_head(grid: Grid, line: int, cells: list[Cell]) -> bool:
    if len(cells) > _WIDEST or any(map(is_number, cells)):
        return False
    is_indented = grid.separator in ALIGNED and grid.lines[line - 1].startswith("    ")
    return (len(cells) > 1 or is_indented) and not stated_constants(grid.text(line, cells))


def _fold(grid: Grid, run: list[Row], data: Row, meanings: Mapping[str, str]) -> list[Row]:
    """The run, with as many of its last rows folded as gives the most columns."""
    plain_ways = list(_plain_readings(grid, run))
    best, most = run, max(map(_count, plain_ways))
    for height in range(2, min(len(run), _TALLEST) + 1):
        headers = _headers(grid, run[-height:], data)
        if _count(headers) > most and not _hides_a_setting(run, headers, meanings):
            best, most = [*run[:-height], (0, list(headers))], _count(headers)
    return best


def _plain_readings(grid: Grid, run: list[Row]) -> Iterator[list[str]]:
    """Each row as a header, alone and with a row of units below it."""
    for i, (_, cells) in enumerate(run):
        names = list(map(as_text, joined(grid, cells)))
        yield names
        if i + 1 < len(run) and is_unit_row(run[i + 1][1]):
            units = [*map(as_text, joined(grid, run[i + 1][1])), *[""] * len(names)]
            yield [with_unit(name, unit) for name, unit in zip(names, units, strict=False)]


def _columns(headers: list[str]) -> list[Column]:
    return [column for column in map(parse_header, filter(None, headers)) if column and column.unit]


def _count(headers: list[str]) -> float:
    """Of different columns. One that has a phase counts a little more than one that has lost it."""
    kinds = {(column.key, VAPOUR if column.is_dew else side_of(column.phase)) for column in _columns(headers)}
    return len(kinds) + 0.01 * sum(bool(side) for _, side in kinds)


def _hides_a_setting(run: list[Row], headers: list[str], meanings: Mapping[str, str]) -> bool:
    """Whether `--column` names a column by one line of its header."""
    lost = [key for key in meanings if not any(matches(key, header, 0) for header in headers)]
    return any(key.startswith(cell) for key in lost for _, cells in run for cell in map(as_text, cells) if cell)


def _headers(grid: Grid, rows: list[Row], data: Row) -> list[str]:
    own, spanned = _by_position(grid, rows, data) if grid.separator in ALIGNED else _by_cell(rows)
    headers = []
    for texts, wider in zip(zip(*own, strict=True), zip(*spanned, strict=True), strict=True):
        texts, wider = (tuple(text for text in stack if not is_missing(text)) for stack in (texts, wider))
        if not texts:
            headers.append("")
            continue
        header = _header(wider) or _alone(texts, wider) or _with_unit_of(headers[-1] if headers else "", wider)
        headers.append(header or " ".join(wider))
    return headers


def _alone(texts: tuple[str, ...], wider: tuple[str, ...]) -> str | None:
    """The header without the texts that may span it. Above a fraction, they must be headers of other columns."""
    header = _header(texts)
    if header and _is_fraction(header):
        spanning = [text for text in wider if text not in texts]
        if any(_is_fraction(text) or not (parse_header(text) or is_unit_row([text])) for text in spanning):
            return None
    return header


def _is_fraction(header: str) -> bool:
    return any(column.quantity in (*MOLE_FRACTIONS, OVERALL) for column in _columns([header]))


def _with_unit_of(before: str, texts: tuple[str, ...]) -> str | None:
    """A header with the unit of the column before, if that is the same quantity of the other phase."""
    for neighbour in _columns([before]):
        header = _header((*texts, neighbour.unit_text)) if neighbour.phase else None
        if header and all(one.key == neighbour.key and one.phase != neighbour.phase for one in _columns([header])):
            return header
    return None


def _by_cell(rows: list[Row]) -> tuple[list[list[str]], list[list[str]]]:
    """Each row's texts; and the same where a text spans the blanks after it, up to the next heading above it."""
    width = max(len(cells) for _, cells in rows)
    own = [[*map(as_text, cells), *[""] * (width - len(cells))] for _, cells in rows]
    own = [_over_whole_groups(texts, own[-1]) for texts in own[:-1]] + own[-1:]
    spanned = [list(texts) for texts in own]
    for level, i in product(range(len(own)), range(1, width)):
        if not any(texts[i] for texts in own[: level + 1]):
            spanned[level][i] = spanned[level][i - 1]
    return own, spanned


def _over_whole_groups(texts: list[str], lowest: list[str]) -> list[str]:
    """Two phases above two like runs of columns go to the start of each run, wherever they were centred."""
    places = [i for i, text in enumerate(texts) if text]
    if len(places) != 2 or not all(phase_of_cell(texts[i]) in PHASES for i in places):
        return texts
    length = places[1] - places[0]
    for start in range(max(places[0] - length + 1, 0), places[0] + 1):
        if lowest[start : start + length] == lowest[start + length : start + 2 * length]:
            moved = {start: texts[places[0]], start + length: texts[places[1]]}
            return [moved.get(i, "") for i in range(len(texts))]
    return texts


def _by_position(grid: Grid, rows: list[Row], data: Row) -> tuple[list[list[str]], list[list[str]]]:
    """The same for a table that is aligned with spaces: the texts above each number, and else the nearest."""
    columns = grid.spans(data[0])
    placed = [_whole_units(grid.spans(line), cells) for line, cells in rows]
    own = [[" ".join(text for span, text in row if _gap(span, column) < 0) for column in columns] for row in placed]
    groups = _groups(columns, own)

    def nearest(row: list[tuple[Span, str]], i: int) -> str:
        return min(row, key=lambda cell: (max(_gap(cell[0], groups[i]), 0), _gap(cell[0], columns[i])))[1]

    return own, [
        [text or nearest(row, i) for i, text in enumerate(texts)] for row, texts in zip(placed, own, strict=True)
    ]


def _whole_units(spans: list[Span], cells: list[Cell]) -> list[tuple[Span, str]]:
    """Each text with its place. A space within brackets, as in kJ/(kg K), does not end one."""
    placed: list[tuple[Span, str]] = []
    for span, text in zip(spans, map(as_text, cells), strict=True):
        if placed and has_open_bracket(placed[-1][1]):
            (start, _), opened = placed.pop()
            span, text = (start, span[1]), f"{opened} {text}"
        placed.append((span, text))
    return placed


def _gap(one: Span, other: Span) -> int:
    """Negative where they overlap."""
    return max(one[0] - other[1], other[0] - one[1])


def _groups(columns: list[Span], own: list[list[str]]) -> list[Span]:
    """The extent of the group that each column is in. A new group starts where the fullest row repeats itself."""
    fullest = max(reversed(own), key=lambda texts: sum(map(bool, texts)))
    groups: list[list[int]] = [[]]
    for i, text in enumerate(fullest):
        if text and text in [fullest[other] for other in groups[-1]]:
            groups.append([])
        groups[-1].append(i)
    return [(columns[group[0]][0], columns[group[-1]][1]) for group in groups for _ in group]


def _header(texts: tuple[str, ...]) -> str | None:
    """One header from a column's texts, if every one of them is understood. A name may run over several lines."""
    for cuts in product((True, False), repeat=len(texts) - 1):
        parts = [texts[0]]
        for text, is_cut in zip(texts[1:], cuts, strict=True):
            parts = [*parts, text] if is_cut else [*parts[:-1], f"{parts[-1]} {text}"]
        parts = [part.strip(" ,") for part in parts]
        phases = [part for part in parts if phase_of_cell(part) in (*PHASES, EVAPORATION) and len(parts) > 1]
        others = [part for part in parts if part not in phases]
        for unit in ("", *others[1:]):
            if len(phases) < 2 and (header := _of_parts([one for one in others if one != unit], unit, phases)):
                return header
    return None


def _of_parts(names: list[str], unit: str, phases: list[str]) -> str | None:
    """Several names must agree. The lowest is the most exact, unless another has a power of ten."""
    if unit and any(map(_has_unit, names)):
        return None
    unit = unit or next((column.unit_text for column in _columns(names) if column.unit_text), "")
    whole = [name if _has_unit(name) else with_unit(name, unit) for name in names]
    columns = _columns(whole)
    if not names or len(columns) < len(names):
        return None
    if any(map(_is_fraction, whole)):  # each word may change its meaning, so they must read as one name
        has_true_unit = not unit or is_unit(unit.strip("()[]"))
        return whole[0] if len(whole) == 1 and not phases and has_true_unit else None

    lowest = columns[-1]
    if any(one.key != lowest.key and (one.key, lowest.key) not in _NARROWER for one in columns):
        return None
    chosen = next((i for i, one in enumerate(columns) if one.factor != 1 and one.key == lowest.key), len(names) - 1)
    if any(one.factor not in (1, columns[chosen].factor) for one in columns):
        return None
    if any(one.is_dew for one in columns) and not columns[chosen].is_dew:
        return f"Dew {whole[chosen]}"

    stated = [*filter(None, map(phase_of_cell, phases)), *(one.phase for one in columns if one.phase)]
    if len(set(map(side_of, stated))) > 1:
        return None
    is_of_a_phase = lowest.needs_phase or (lowest.key in ("T", "P") and bool(phases))  # a blend has two of each
    if not stated or not is_of_a_phase or columns[chosen].phase:
        return whole[chosen]
    header = f"{max(stated, key=is_saturated).capitalize()} {whole[chosen]}"
    return header if _columns([header]) else None


def _has_unit(name: str) -> bool:
    return any(column.unit_text for column in _columns([name]))
