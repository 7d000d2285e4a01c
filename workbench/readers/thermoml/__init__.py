"""NIST ThermoML files: pure-fluid properties and the measurements of a pair, with the citation.

`document` parses the XML. `series` reads each data set, with `compounds`, `meanings` and `uncertainty`. Here the user's
fluids choose among the series, and `assembly` makes them fit together. Element names are those of ThermoML 4.0.
"""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from workbench.errors import InputError
from workbench.fluids import Fluid, name_of
from workbench.quantities import TWO_LIQUIDS
from workbench.readers.block import Block
from workbench.readers.headers import parse_header
from workbench.readers.messages import lines_in_words
from workbench.readers.raw_table import RawTable
from workbench.readers.thermoml import assembly, liquid_mixtures
from workbench.readers.thermoml.compounds import Compound, fluid_names, fluids_as_typed, meant_by, read_compounds
from workbench.readers.thermoml.document import Damaged, citation, parse, text_at
from workbench.readers.thermoml.series import Series, read_data_set

Names = dict[Compound, str]


def read(content: bytes, table: RawTable, wanted: Sequence[str | Fluid]) -> RawTable:
    """Fill in a table that so far has only its name and checksum."""
    root = parse(content, table.name)
    all_series, unsupported = _read_series(root, table.name)
    names = fluid_names(list(dict.fromkeys(compound for series in all_series for compound in series.components)))
    meant = [meant_by(fluid, names, table.name) for fluid in wanted]
    usable = _usable(all_series)
    flags = _flags_of_systems(usable, names)
    unsupported += _only_ends(all_series)
    if unsupported:
        table.remarks.append(f"Not supported, and skipped: {'; '.join(unsupported)}")

    chosen = [series for series in usable if not wanted or set(_system(series, names)) <= set(meant)]
    binaries = _binaries(chosen, names, is_pair_named=len(wanted) == 2)
    chosen = binaries or [series for series in chosen if len(series.components) == 1]
    if not chosen:
        raise _no_choice(table, f"no usable data for {' + '.join(map(name_of, wanted)) or 'any fluid'}", flags)
    if len(_flags_of_systems(binaries, names)) > 1:
        raise _no_choice(table, "several systems", flags)
    if len(flags) > 1:
        table.remarks.append(f"It has several systems, to choose with {'; '.join(flags)}")

    # Fluids keep the user's spelling, by which their rows are selected later.
    as_wanted = dict(zip(meant, wanted, strict=True))
    fluids = {compound: as_wanted.get(name, name) for compound, name in names.items()}
    left_out = [entry for series in chosen for entry in series.left_out]
    if binaries:
        pair = [name for name in meant if name] if len(wanted) == 2 else _system(binaries[0], names)
        chosen = _binary_series(binaries, pair, names, left_out)
        of_each = ([series for series in all_series if _system(series, names) == [name]] for name in pair)
        chosen = liquid_mixtures.in_one_unit(chosen, left_out)
        chosen += liquid_mixtures.pure_ends(chosen, *of_each)
        table.constants = liquid_mixtures.from_formulas({one: fluids[one] for one in binaries[0].components})
        table.fluids = [as_wanted.get(name, name) for name in pair]
    else:
        chosen = _pure_series(chosen, fluids, left_out, table.assumptions)
    table.remarks += _remarks_on(left_out)
    if not chosen:
        raise InputError(f"{table.name} has no complete row. {'. '.join(table.remarks)}.")

    kinds = {series.kind for series in chosen}
    table.blocks = [_block(series, fluids, with_kind=len(kinds) > 1) for series in chosen]
    table.keys = {"title": [text_at(root, "Citation/sTitle")], "source": [citation(root)], "kind": [chosen[0].kind]}
    return table


def systems(content: bytes, file: str) -> list[str]:
    """For each pure fluid and each pair that a file has data of, the `fluids` that choose it."""
    all_series, _ = _read_series(parse(content, file), file)
    names = fluid_names(list(dict.fromkeys(compound for series in all_series for compound in series.components)))
    return _systems_as_typed(_usable(all_series), names)


def _usable(all_series: list[Series]) -> list[Series]:
    return [series for series in all_series if len(series.components) == 2 or not series.measurement]


def _read_series(root: Element, file: str) -> tuple[list[Series], list[str]]:
    """Every usable series in the file, and a description of the rest."""
    compounds = read_compounds(root)
    all_series: list[Series] = []
    unsupported = [] if root.find("ReactionData") is None else ["reaction data"]
    for element in root.iterfind("PureOrMixtureData"):
        try:
            usable, others = read_data_set(element, compounds)
        except Damaged as error:
            raise InputError(f"{file}, {error}. Correct it, or fetch the file again.") from error
        all_series += usable
        unsupported += others
    return all_series, list(dict.fromkeys(unsupported))


def _only_ends(all_series: list[Series]) -> list[str]:
    """A description of the pure liquids' properties that are of use only beside a mixture's, and have none."""
    found = []
    for pure in (series for series in all_series if len(series.components) == 1 and series.measurement):
        mixtures = [one for one in all_series if len(one.components) == 2 and pure.components[0] in one.components]
        if not any(set(pure.found) & set(one.found) for one in mixtures):
            found.append(f"{pure.found[0].replace('_', ' ')} of {pure.components[0].label}")
    return list(dict.fromkeys(found))


def _binaries(chosen: list[Series], names: Names, is_pair_named: bool) -> list[Series]:
    """Unless the user names a pair, those that have vapour-liquid equilibrium come first, and then pure fluids."""
    binaries = [series for series in chosen if len(series.components) == 2]
    with_vle = [set(_system(series, names)) for series in binaries if series.measurement == "vle"]
    if is_pair_named or (not with_vle and len(binaries) == len(chosen)):
        return binaries
    return [series for series in binaries if set(_system(series, names)) in with_vle]


def _system(series: Series, names: Names) -> list[str]:
    return [names[compound] for compound in series.components]


def _flags_of_systems(all_series: list[Series], names: Names) -> list[str]:
    """One --fluids for each pure fluid and each binary."""
    return [f'--fluids "{typed}"' for typed in _systems_as_typed(all_series, names)]


def _systems_as_typed(all_series: list[Series], names: Names) -> list[str]:
    found: dict[frozenset[str], list[Compound]] = {}
    for series in all_series:
        found.setdefault(frozenset(_system(series, names)), series.components)
    return [fluids_as_typed(components, names) for components in found.values()]


def _no_choice(table: RawTable, problem: str, flags: list[str]) -> InputError:
    cure = (
        f"Choose one: {'; '.join(flags)}."
        if flags
        else "Pure-fluid properties can be read, and the equilibria, heats and liquid properties of two fluids."
    )
    return InputError(" ".join([f"{table.name} has {problem}.", cure, *table.remarks]))


def _binary_series(binaries: list[Series], pair: list[str], names: Names, left_out: assembly.LeftOut) -> list[Series]:
    ordered = [series if _system(series, names) == pair else assembly.reversed_binary(series) for series in binaries]
    return assembly.with_temperatures(assembly.as_measurements(assembly.join(ordered), left_out), left_out)


def _pure_series(
    chosen: list[Series], fluids: dict[Compound, str | Fluid], left_out: assembly.LeftOut, assumptions: list[str]
) -> list[Series]:
    chosen = [assembly.with_values(series) for series in chosen]
    chosen = assembly.with_temperatures(chosen, left_out)
    chosen = assembly.with_pressures(chosen, left_out, assumptions)
    return assembly.on_one_basis(chosen, fluids, left_out)


def _remarks_on(left_out: assembly.LeftOut) -> list[str]:
    lines: dict[str, list[int]] = {}
    for why, line in left_out:
        lines.setdefault(why, []).append(line)
    return [f"Skipped {why}: {lines_in_words(where)}" for why, where in lines.items()]


def _block(series: Series, fluids: dict[Compound, str | Fluid], with_kind: bool) -> Block:
    frame = series.frame.drop(columns="line")
    if len(series.components) == 1:
        frame["fluid"] = name_of(fluids[series.components[0]])
    if with_kind:
        frame["kind"] = series.kind
    headers = list(frame)
    rows = frame.astype(object).to_numpy().tolist()
    columns, lines = [parse_header(header) for header in headers], series.frame["line"].astype(int).tolist()
    columns = [replace(one, mark=one.quantity) if one and one.quantity in TWO_LIQUIDS else one for one in columns]
    return Block(headers, columns, rows, lines, phase=series.phase, measurement=series.measurement)
