"""NIST ThermoML files: pure-fluid properties and binary equilibrium, with the citation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from workbench.datasets.headers import parse_header
from workbench.datasets.layout import Block
from workbench.datasets.table import Table
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of, table_row

# ThermoML's name, without its unit → ours
_QUANTITIES = {
    "Temperature": "T",
    "Boiling temperature at pressure P": "T",
    "Pressure": "P",
    "Vapor or sublimation pressure": "P",
    "Mass density": "density",
    "Amount density": "density",
    "Molar density": "density",
    "Viscosity": "viscosity",
    "Thermal conductivity": "conductivity",
    "Molar heat capacity at constant pressure": "cp",
    "Specific heat capacity at constant pressure": "cp",
    "2nd virial coefficient": "B",
}
_FLUID_PHASES = re.compile(r"Liquid|Gas|Ideal gas|Fluid.*")


class _Unsupported(Exception):
    """A data set that the workbench has no use for, and why."""


@dataclass
class _Set:
    """One PureOrMixtureData element, with the headers of its independent variables."""

    fluids: list[str]
    frame: pd.DataFrame
    given: list[str]


def read(content: bytes, table: Table, wanted: Sequence[str | Fluid]) -> Table:
    """Fill in a table that so far has only its name and checksum."""
    name = table.name
    root = _parse(content, name)
    compounds = {_number(compound): _compound(compound) for compound in root.iterfind("Compound")}
    sets, skipped = [], {"reaction data": None} if root.find("ReactionData") is not None else {}
    for element in root.iterfind("PureOrMixtureData"):
        try:
            numbers = sorted(map(_number, element.iterfind("Component")), key=list(compounds).index)
            fluids = [compounds[number] for number in numbers]
            if [index_of(fluid, wanted) for fluid in fluids] == [1, 0]:
                fluids.reverse()
            try:
                sets.append(_read_set(element, fluids, compounds, skipped))
            except _Unsupported as reason:
                skipped[f"{reason} of {' + '.join(fluids)}"] = None
        except (LookupError, ValueError, TypeError) as error:
            raise InputError(
                f"{name}, line {element.get('line')}: this data set is incomplete. Fetch the file again."
            ) from error

    systems = list(dict.fromkeys(",".join(one.fluids) for one in sets))
    listing = "; ".join(f'--fluids "{system}"' for system in systems)
    remarks = [f"Not supported, and skipped: {'; '.join(skipped)}"] * bool(skipped)
    chosen = [one for one in sets if not wanted or all(index_of(fluid, wanted) is not None for fluid in one.fluids)]
    binaries = [one for one in chosen if len(one.fluids) == 2]
    if not chosen or len({tuple(one.fluids) for one in binaries}) > 1:
        what = "several systems" if chosen else f"no usable data for {' + '.join(map(name_of, wanted)) or 'any fluid'}"
        cure = f"Choose one: {listing}." if systems else "Pure-fluid properties and binary equilibrium can be read."
        raise InputError(f"{name} has {what}. {cure} {''.join(remarks)}".strip())
    if len(systems) > 1:
        remarks.append(f"It has several systems, to choose with {listing}")
    frames = _join(binaries) if binaries else [one.frame.assign(fluid=one.fluids[0]) for one in chosen]
    blocks = []
    for frame in frames:
        headers = [header for header in frame if header != "line"]
        rows = frame[headers].astype(object).to_numpy().tolist()
        blocks.append(Block(headers, list(map(parse_header, headers)), rows, frame["line"].astype(int).tolist()))
    pair = list(wanted if len(wanted) == 2 else binaries[0].fluids) if binaries else []
    table.keys = {"title": [root.findtext("Citation/sTitle") or ""], "source": [_citation(root)], "kind": ["measured"]}
    table.blocks, table.fluids, table.remarks = blocks, pair, remarks
    return table


def _parse(content: bytes, name: str) -> Element:
    class Builder(TreeBuilder):
        """Drops the namespace, and notes each element's line."""

        def start(self, tag: str, attributes: dict[str, str], /) -> Element:
            return super().start(tag.rpartition("}")[2], {"line": str(parser.parser.CurrentLineNumber)})

        def end(self, tag: str, /) -> Element:
            return super().end(tag.rpartition("}")[2])

    parser = XMLParser(target=Builder())
    try:
        declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", content)  # Expat knows no multi-byte code page
        parser.feed(content.decode(declared[1].decode()) if declared and b"16" not in declared[1] else content)
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise InputError(f"{name} declares XML entities, which ThermoML never needs. Remove its DOCTYPE.") from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name} is not well-formed XML: {error}. Fetch the file again.") from error
    if root.tag != "DataReport":
        raise InputError(f"{name} is XML or HTML, but not ThermoML. Save the table as CSV or xlsx.")
    return root


def _number(element: Element) -> str:
    return (
        element.findtext(".//nOrgNum") or element.findtext(".//nCompIndex") or element.findtext(".//nCASRNum") or ""
    ).strip()


def _compound(element: Element) -> str:
    names = [child.text.strip() for child in element if child.tag in ("sCommonName", "sIUPACName") and child.text]
    known = [row["name"] for row in map(table_row, names) if row]
    return [*known, *names, f"compound {_number(element)}"][0]


def _citation(root: Element) -> str:
    authors = "; ".join(re.sub(r"\[.*", "", author.text or "") for author in root.iterfind("Citation/sAuthor"))
    journal, volume, year, pages, doi = (
        root.findtext(f"Citation/{tag}") or "" for tag in ("sPubName", "sVol", "yrPubYr", "sPage", "sDOI")
    )
    return " ".join(f"{authors}, {journal} {volume} ({year}) {pages}".split()) + (f", doi:{doi}" if doi else "")


def _header(element: Element, label: str, fluids: list[str], compounds: dict[str, str]) -> tuple[str, bool]:
    """Our header for a variable, constraint or property; and whether it is the fraction of fluid 2."""
    what, _, unit = label.partition(", ")
    phase = next(
        (child.text or "" for child in element.iter() if re.fullmatch(r"e(Var|Prop|Constraint)Phase", child.tag)), ""
    )
    if what in ("Mole fraction", "Mass fraction") and len(fluids) == 2 and phase in ("Liquid", "Gas"):
        basis = " [kg/kg]" if what == "Mass fraction" else ""
        return f"{'x' if phase == 'Liquid' else 'y'}1{basis}", compounds[_number(element)] == fluids[1]
    quantity = _QUANTITIES.get(what)
    if quantity is None or (len(fluids) == 2 and quantity not in ("T", "P")):
        raise _Unsupported(what.lower())
    if len(fluids) == 1 and what.startswith("Vapor"):
        quantity = "vapour_pressure"
    return f"{'cp0' if quantity == 'cp' and phase == 'Ideal gas' else quantity} [{unit}]", False


def _standard_uncertainty(value: Element, definition: Element) -> float | None:
    """Expanded uncertainties are divided by their coverage factor, or by 2 (95 %) where none is stated."""
    for kind in ("Comb", ""):
        if text := value.findtext(f".//n{kind}StdUncertValue"):
            return float(text)
        if text := value.findtext(f".//n{kind}ExpandUncertValue"):
            level = float(definition.findtext(f".//n{kind}UncertLevOfConfid") or 95)
            usual = (
                1.0 if level < 70 else 1.645 if level < 92 else 2.0 if level < 98 else 2.576 if level < 99.5 else 3.0
            )
            return float(text) / (float(definition.findtext(f".//n{kind}CoverageFactor") or usual) or usual)
    return None


def _read_set(element: Element, fluids: list[str], compounds: dict[str, str], skipped: dict[str, None]) -> _Set:
    phases = {phase.text or "" for phase in element.iterfind("PhaseID/ePhase")}
    labels = {prop: prop.findtext(".//ePropName") or "" for prop in element.iterfind("Property")}
    what = ", ".join(label.partition(", ")[0].lower() for label in labels.values())
    two_phases = phases == {"Liquid", "Gas"}
    if len(fluids) > 2 or (len(fluids) == 2 and not two_phases) or not all(map(_FLUID_PHASES.fullmatch, phases)):
        raise _Unsupported(f"{what} ({' and '.join(sorted(phases)).lower()})")

    slots: dict[tuple[str, str | None], tuple[str, bool, Element]] = {}
    fixed: dict[str, Any] = {}
    for child in (*element.iterfind("Variable"), *element.iterfind("Constraint")):
        label = child.findtext(f".//{child.tag}Type/*") or ""
        try:
            header, second = _header(child, label, fluids, compounds)
        except _Unsupported as reason:
            raise _Unsupported(f"{what} against {reason}") from None
        if child.tag == "Variable":
            slots["Var", child.findtext("nVarNumber")] = header, second, child
        else:
            number = float(child.findtext("nConstraintValue") or "")
            fixed[header] = 1 - number if second else number
    given = [*fixed, *(header for header, _, _ in slots.values())]
    for prop, label in labels.items():
        try:
            header, second = _header(prop, label, fluids, compounds)
            if not (prop.findtext("ePresentation") or "Direct").startswith("Direct"):
                raise _Unsupported(f"{what} relative to a reference state")
            if len(fluids) == 1 and (header[:2] in ("T ", "P ") or two_phases != header.startswith("vapour")):
                raise _Unsupported(f"{label.partition(', ')[0].lower()} at saturation")
            slots["Prop", prop.findtext("nPropNumber")] = header, second, prop
        except _Unsupported as reason:
            if len(labels) == 1:
                raise
            skipped[f"{reason} of {' + '.join(fluids)}"] = None
    if not any(kind == "Prop" for kind, _ in slots):
        raise _Unsupported(what)

    records = []
    for values in element.iterfind("NumValues"):
        record = fixed | {"line": int(values.get("line", 0))}
        for value in values:
            kind = "Var" if value.tag == "VariableValue" else "Prop"
            slot, text = slots.get((kind, value.findtext(f"n{kind}Number"))), value.findtext(f"n{kind}Value")
            if slot and text:
                header, second, definition = slot
                record[header] = round(1 - float(text), 12) if second else float(text)
                if (uncertainty := _standard_uncertainty(value, definition)) is not None:
                    record[re.sub(r"^\S+", r"u(\g<0>)", header)] = uncertainty
        records.append(record)
    if not records:
        raise _Unsupported(f"{what} with no values")
    return _Set(fluids, pd.DataFrame(records), given)


def _join(sets: list[_Set]) -> list[pd.DataFrame]:
    """Pressure and vapour composition come in separate sets. Join them on their variables, repeats in their order."""
    frames = []
    for given in dict.fromkeys(tuple(sorted(one.given)) for one in sets):
        alike: dict[tuple[str, ...], list[pd.DataFrame]] = {}
        for one in sets:
            if tuple(sorted(one.given)) == given:
                measured = tuple(sorted(header for header in one.frame if not header.startswith("u(")))
                alike.setdefault(measured, []).append(one.frame)
        stacks = [pd.concat(parts) for parts in alike.values()]
        keyed = [
            stack.assign(repeat=stack.groupby(list(given)).cumcount()).set_index([*given, "repeat"]) for stack in stacks
        ]
        joined = keyed[0]
        for other in keyed[1:]:
            joined = joined.combine_first(other)
        frames.append(joined.reset_index().drop(columns="repeat").sort_values("line"))
    return frames
