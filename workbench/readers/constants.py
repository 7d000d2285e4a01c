"""What the user gives for pure fluids: tables of constants, saved fits of vapour pressures, and `Fluid`s."""

import math
import os
import re
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from workbench.errors import InputError
from workbench.files import DATA
from workbench.fluids import Fluid, index_of, resolve_as_liquid
from workbench.fluids.equations import VapourPressure
from workbench.fluids.fluid import AlphaOrigin, bare_of, with_alpha_origins, without_its_pure_rows
from workbench.quantities import OF_LIQUID_MIXTURES, Unit
from workbench.readers import antoine, numbers, saft_constants, workbooks
from workbench.readers import grid as grids
from workbench.readers.sources import content_of
from workbench.readers.text import decode, lines_of, split_lines
from workbench.readers.units import parse_unit, plain
from workbench.results import FitResult, Result, fitted_rows, is_result, read_fit, values_of

Source = str | os.PathLike[str] | FitResult | Fluid
Constants = Source | Iterable[Source] | None

#: A header → the constant, and the quantity whose units it has. Those of x1 are a pure number's.
_COLUMNS = {
    "tc": ("Tc", "T"),
    "tb": ("Tb", "T"),
    "pc": ("Pc", "P"),
    "vc": ("Vc", "B"),
    "m": ("M", ""),
    "molarmass": ("M", ""),
    "omega": ("omega", "x1"),
    "volumeshift": ("volume_shift", "B"),
}
_COLUMNS |= {"ω": _COLUMNS["omega"], "w": _COLUMNS["omega"], "acentricfactor": _COLUMNS["omega"]}
#: Columns that go together, by what they give a fluid.
_SETS = {
    "twu": ("twu_L", "twu_M", "twu_N"),
    "mathias_copeman": ("mc_c1", "mc_c2", "mc_c3"),
    "sizes": ("uniquac_r", "uniquac_q"),
}
_COLUMNS |= {column.replace("_", "").casefold(): (column, "x1") for columns in _SETS.values() for column in columns}
_ANTOINE = {column.replace("_", "").casefold(): column for column in antoine.COLUMNS}
_OF_A_LIQUID = {"M", "r", "q"}  # what may be given of a fluid whose critical constants are not known
_MOLAR_MASS = {"kg/mol": Unit("kg/mol"), "g/mol": Unit("g/mol", 1e-3), "kg/kmol": Unit("kg/kmol", 1e-3)}
_FORM = 'Head the columns "name,Tc [K],Pc [MPa],omega"; "Tb [K]" may replace omega, and "M [g/mol]" may follow.'


class _Entry(NamedTuple):
    """What one source says of one fluid."""

    name: str
    place: str
    fluid: Fluid | None  # with its constants, if the source has them
    stated: dict[str, Any]  # the attributes that the source insists on
    notes: tuple[str, ...] = ()
    alphas: tuple[AlphaOrigin, ...] = ()


def sources_in(constants: Constants) -> list[Source]:
    return [constants] if isinstance(constants, str | os.PathLike | Result | Fluid) else list(constants or ())


def file_name(source: str | os.PathLike[str] | FitResult) -> str:
    return f"{source.name}.json" if isinstance(source, Result) else Path(source).name


def path_to_repeat(source: str | os.PathLike[str] | FitResult) -> str:
    """As the command takes it from this folder. Of a bundled file or one elsewhere, only the name is saved."""
    if isinstance(source, Result):
        return f"fits/{source.name}.json"
    path = Path(source)
    if not path.is_absolute():
        return path.as_posix()
    here, path = Path.cwd().resolve(), path.parent.resolve() / path.name
    is_here = path.is_relative_to(here) and path.parent != DATA.resolve()
    return path.relative_to(here).as_posix() if is_here else path.name


def without_pure_liquids(constants: Constants) -> tuple[list[Source], tuple[FitResult, ...]]:
    """The sources of constants; and apart from them, the saved fits of a property that a liquid mixture has too."""
    rest, fits = list[Source](), list[FitResult]()
    for source in sources_in(constants):
        is_saved = isinstance(source, Result) or (not isinstance(source, Fluid) and is_result(content_of(source)[1]))
        fit = read_fit(source) if is_saved and not isinstance(source, Fluid) else None
        if fit and len(fit.fluids) < 2 and not fit.fitted_constants and fit.property in OF_LIQUID_MIXTURES:
            fits.append(fit)
        else:
            rest.append(source)
    return rest, tuple(fits)


def read_constants(constants: Constants) -> tuple[Fluid, ...]:
    """The user's fluids. What several sources give for one fluid is put together, and must not conflict."""
    sources = sources_in(constants)
    if all(isinstance(source, Fluid) for source in sources):
        return tuple(source for source in sources if isinstance(source, Fluid))
    groups: list[list[_Entry]] = []
    for source in sources:
        earlier = [group[0].fluid or group[0].name for group in groups]
        for entry in _entries(source):
            index = index_of(entry.fluid or entry.name, earlier) if earlier else None
            if index is None:
                groups.append([entry])
            else:
                groups[index].append(entry)
    return tuple(map(_merged, groups))


def _merged(entries: list[_Entry]) -> Fluid:
    name, stated, first_place = entries[0].name, dict[str, Any](), dict[str, str]()
    for entry in entries:
        for key, value in entry.stated.items():
            first, place = stated.setdefault(key, value), first_place.setdefault(key, entry.place)
            if not (math.isclose(first, value) if isinstance(value, float) else first == value):
                raise InputError(f"{place} and {entry.place} differ in {key} of {name}. Leave one of them out.")
    # A table's own constants come before those that a fit was merely made with.
    by_right = sorted(entries, key=lambda entry: ("omega" not in entry.stated, "Tc" not in entry.stated))
    fluid = next((entry.fluid for entry in by_right if entry.fluid), None) or resolve_as_liquid(name)
    if not fluid.has_critical_constants and stated.keys() - _OF_A_LIQUID:
        message = f"{entries[0].place}: {name} is not a known fluid, so it needs Tc, Pc, and omega or Tb too."
        raise InputError(f"{message} Give them in a table with --constants. {_FORM}")
    fluid = with_alpha_origins(fluid, (origin for entry in entries for origin in entry.alphas))
    try:
        return replace(fluid, **stated, notes=tuple(dict.fromkeys(note for entry in entries for note in entry.notes)))
    except InputError as error:
        raise InputError(
            f"{first_place.get('r') or first_place.get('pc_saft', entries[0].place)}: {error.message}"
        ) from None


def _entries(source: Source) -> list[_Entry]:
    if isinstance(source, Fluid):
        keys = "Tc", "Pc", "omega", "twu", "mathias_copeman", "r", "q", "vapour_pressure", "volume_shift", "pc_saft"
        stated = {key: getattr(source, key) for key in keys if getattr(source, key) is not None}
        if not source.has_critical_constants:
            stated = {key: value for key, value in stated.items() if key in _OF_A_LIQUID}
        return [_Entry(source.name, f"the Fluid {source.name}", source, stated, source.notes, source.origins.alphas)]
    if isinstance(source, Result):
        return _from_any_fit(read_fit(source), file_name(source))
    name, content = content_of(source)
    if saft_constants.is_of_feos(content):
        return _from_feos(name, content)
    if name.endswith(".json") or is_result(content):
        return _from_any_fit(read_fit(source), name)
    return _from_table(name, content)


def _from_feos(file: str, content: bytes) -> list[_Entry]:
    """Such a file may list hundreds of fluids. One that is not known has no Tc and Pc, and can be in no mixture."""
    entries = []
    for names, place, parameters in saft_constants.from_feos(content, file):
        if fluid := next((one for one in map(resolve_as_liquid, names) if one.has_critical_constants), None):
            entries.append(_Entry(fluid.name, place, fluid, {"pc_saft": parameters}, (f"PC-SAFT from {file}",)))
    if not entries:
        raise InputError(f"{file} has no record of a known fluid. Give Tc, Pc and omega too, in a table. {_FORM}")
    return entries


def _from_any_fit(fit: FitResult, file: str) -> list[_Entry]:
    """A fit of a pair gives both its fluids as it had them, so that a further pair can share them."""
    if fit.fitted_constants:
        fluid = fit.fluids[0]
        keys = [*fit.fitted_constants, *(["Tc", "Pc"] if fluid.origins.alphas else [])]  # an α holds only with those
        stated = {key: getattr(fluid, key) for key in keys}
        return [_Entry(fluid.name, file, bare_of(fluid), stated, fluid.notes, fluid.origins.alphas)]
    if len(fit.fluids) < 2:
        return [_from_fit(fit, file)]
    return [entry._replace(place=file) for fluid in fit.fluids for entry in _entries(without_its_pure_rows(fluid))]


def _from_fit(fit: FitResult, file: str) -> _Entry:
    """A fit of α gives that, with the Tc and Pc that it holds for. A correlation gives the vapour pressure."""
    cure = "Give a fit of vapour pressures with antoine, wagner, dippr101, or a cubic and an α, such as pr+twu."
    if fit.property != "vapour_pressure":
        raise InputError(f"{file} is a fit of {fit.property}, which --constants cannot use. {cure}")
    fluid = fit.fluids[0] if fit.fluids else None
    name = fluid.name if fluid else fit.points["fluid"].iloc[0]
    if not name:
        raise InputError(f"{file} names no fluid. Make that fit again with --fluids.")
    values = tuple(values_of(fit).values())
    part = fit.model.partition("+")[2].partition("+")[0].replace("-", "_")  # an α function comes first
    bare = fluid and bare_of(fluid)
    if fluid and part in _SETS:
        return _Entry(
            name, file, bare, {"Tc": fluid.Tc, "Pc": fluid.Pc, part: values}, fluid.notes, fluid.origins.alphas
        )

    T, miss = fitted_rows(fit)["T"], fit.statistics.deviations[fit.property].aad_percent
    about = float(T.min()), float(T.max()), f"the saved fit {fit.name} ({fit.model}, AAD {miss:.2f} %)"
    if fit.model == "antoine":
        curve = VapourPressure("antoine", values, *about, origin="user")
    elif fit.model == "dippr101":
        curve = VapourPressure("dippr101", values, *about, origin="user")
    elif fit.model == "wagner" and fluid:
        curve = VapourPressure("wagner", (*values, fluid.Tc, fluid.Pc), *about, origin="user")
    else:
        raise InputError(f"{file} is a fit of {fit.model}, which --constants cannot use. {cure}")
    return _Entry(name, file, bare, {"vapour_pressure": curve}, (f"vapour pressure from {curve.source}",))


def _from_table(name: str, content: bytes) -> list[_Entry]:
    if workbooks.is_workbook(content):
        candidates = list(workbooks.sheets(content, name, None).values())
    else:
        lines, separators = lines_of(decode(content, name), name)
        candidates = [split_lines(lines, separator, name) for separator in separators]
    for grid in candidates:
        for start, (_, headers) in enumerate(grid.rows[:20]):
            parts = [re.fullmatch(r"(.*?)(?:\s*[\[(/,]\s*(.*?)[\])]?)?", plain(str(header))) for header in headers]
            keys = [(_key_of(part[1]), part[2] or "") for part in parts if part]
            found = {_COLUMNS[key][0] for key, _ in keys if key in _COLUMNS}
            if len(keys) > 1 and (
                {"Tc", "Pc"} <= found
                or found == {"M"}
                or "volume_shift" in found
                or saft_constants.columns_in(keys)
                or any(key in _ANTOINE for key, _ in keys)
                or any(found.intersection(columns) for columns in _SETS.values())
            ):
                rows = [row for row in grid.rows[start + 1 :] if any(map(numbers.is_number, row[1]))]
                if not rows:
                    raise InputError(f"{name} has no row of constants under its headers. Add one for each fluid.")
                return [_from_row(name, line, keys, cells) for line, cells in rows]
    raise InputError(f"{name} has no columns Tc and Pc. {_FORM}")


def _key_of(name: str) -> str:
    """A capital M is never PC-SAFT's m."""
    return "molarmass" if name == "M" else re.sub("[_ ]", "", name).casefold()


def _from_row(file: str, line: int, keys: list[tuple[str, str]], cells: list[grids.Cell]) -> _Entry:
    place = f"{file}, line {line}"
    if len(cells) > len(keys):
        raise InputError(
            f"{place}: {len(cells)} cells under {len(keys)} headers. Put quotation marks round a name with commas."
        )
    of_saft = saft_constants.columns_in(keys)
    headed = [one for i, one in enumerate(zip(keys, cells, strict=False)) if i not in of_saft]
    names = [cell for (key, _), cell in headed if key in ("name", "fluid")]
    name = str(names[0] if names else cells[0])
    given: dict[str, Any] = {}
    for (key, unit_text), cell in headed:
        if key in _COLUMNS and not numbers.is_missing(cell):
            constant, quantity = _COLUMNS[key]
            unit = parse_unit(unit_text, quantity) if quantity else _MOLAR_MASS.get(unit_text.casefold())
            if unit is None or unit.per_mass:
                raise InputError(f"{file}: column {constant} has no unit, or not one of its own. {_FORM}")
            mark = numbers.decimal_mark([cell, *cells]) or "."
            given[constant] = unit.to_si(numbers.read_one(cell, mark, f"{place}, column {constant}"))
    stated = _take_sets(given, f"{place}: {name}")
    if "volume_shift" in given:
        stated["volume_shift"] = given.pop("volume_shift")
    if pc_saft := saft_constants.from_row(keys, cells, place):
        stated["pc_saft"] = pc_saft
    of_antoine = {_ANTOINE[key]: cell for (key, _), cell in headed if key in _ANTOINE and not numbers.is_missing(cell)}
    if (stated or given or of_antoine) and given.keys() <= {"M"}:
        stated |= given
        entry = _Entry(name, place, None, stated, (f"{', '.join(stated)} from {file}",) if stated else ())
    else:
        fluid = _fluid(name, given, file, place)
        entry = _Entry(name, place, fluid, {"Tc": fluid.Tc, "Pc": fluid.Pc, "omega": fluid.omega} | stated)
    if not of_antoine:
        return entry
    if any(unit_text for key, unit_text in keys if key in _ANTOINE):
        raise InputError(
            f"{file}: an Antoine column has a unit in its header. Give the units in antoine_P and antoine_T."
        )
    curve = antoine.typed_curve(of_antoine, numbers.decimal_mark(cells) or ".", file, place)
    antoine.require_plausible(curve, entry.fluid or resolve_as_liquid(name), place)
    notes = (*entry.notes, f"vapour pressure from {curve.source}")
    return entry._replace(stated=entry.stated | {"vapour_pressure": curve}, notes=notes)


def _take_sets(given: dict[str, Any], whose: str) -> dict[str, Any]:
    """Move the columns that go together out of `given`, into attributes of a fluid."""
    stated: dict[str, Any] = {}
    for attribute, columns in _SETS.items():
        if missing := [column for column in columns if column not in given]:
            if len(missing) < len(columns):
                raise InputError(f"{whose} lacks {' and '.join(missing)}. Give all of {', '.join(columns)}, or none.")
        elif attribute == "sizes":
            stated["r"], stated["q"] = map(given.pop, columns)
        else:
            stated[attribute] = tuple(map(given.pop, columns))
    return stated


def _fluid(name: str, given: dict[str, Any], file: str, place: str) -> Fluid:
    """What a row leaves out, other than Tc, Pc and ω, comes from the known fluid of that name."""
    if not {"Tc", "Pc"} <= given.keys() or not {"omega", "Tb"} & given.keys():
        raise InputError(f"{place}: {name} needs Tc, Pc, and omega or Tb. {_FORM}")
    try:
        known = {key: value for key, value in asdict(Fluid.named(name)).items() if key in ("M", "Vc", "cas")}
    except InputError:
        known = {}
    try:
        return Fluid(name, **(known | given), source=file)
    except InputError as error:
        raise InputError(f"{place}: {error.message}") from None
