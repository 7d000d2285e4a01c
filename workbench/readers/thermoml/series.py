"""One PureOrMixtureData element to series of rows."""

from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import pandas as pd

from workbench.phases import side_of
from workbench.quantities import ATM, QUANTITIES
from workbench.readers.thermoml.compounds import Compound, referred_to
from workbench.readers.thermoml.document import Damaged, line_of, number_at, text_at, texts_at
from workbench.readers.thermoml.meanings import (
    AIR,
    GAS,
    IDEAL_GAS,
    LIQUID,
    NORMAL_BOILING_POINT,
    Meaning,
    System,
    Unsupported,
    is_fluid,
    kind_of,
    meaning_of,
    meaning_of_property,
    name_in,
)
from workbench.readers.thermoml.uncertainty import standard_uncertainty

PRESSURE, ONE_ATMOSPHERE = "P [kPa]", ATM / 1000
_FRACTION_DIGITS = 14  # 1 − x is rounded, so that it equals the same fraction given for the other component

Row = dict[str, float]
Numbered = dict[float | None, Meaning]  # by nVarNumber or nPropNumber


@dataclass(frozen=True, eq=False)
class Series:
    """Rows with at most one value of each quantity. `frame` has our headers, and the column "line"."""

    components: list[Compound]
    phases: set[str]
    kind: str
    frame: pd.DataFrame
    given: list[str]  # the headers of the constraints and variables
    found: list[str]  # those of the properties
    left_out: list[tuple[str, int]]  # why, and the line
    phase: str = ""  # ours, of a pure fluid
    measurement: str = ""  # ours, of a binary


def quantity_of(header: str) -> str:
    return header.partition(" ")[0]


def uncertainty_header(header: str) -> str:
    """
    >>> uncertainty_header("P [kPa]")
    'u(P) [kPa]'
    """
    quantity, space, unit = header.partition(" ")
    return f"u({quantity}){space}{unit}"


def other_fraction(fraction: float) -> float:
    return round(1 - fraction, _FRACTION_DIGITS)


def read_data_set(element: Element, compounds: list[Compound]) -> tuple[list[Series], list[str]]:
    """The usable series, and a description of whatever else the data set holds."""
    system = _system(element, compounds)
    series: list[Series] = []
    reasons: list[str] = []
    try:
        _require_supported(element, system)
        constraints = [_condition(child, element, system) for child in element.iterfind("Constraint")]
        variables = [_condition(child, element, system) for child in element.iterfind("Variable")]
        properties, reasons = _properties(element, system, given=constraints + variables)
        for group in _compatible_groups(properties):
            one = _series(element, system, constraints, variables, group)
            if one.frame[one.found].notna().any(axis=None):
                series.append(one)
            else:
                names = ", ".join(name_in(meaning.definition).lower() for meaning in group)
                reasons.append(f"{names} with {'only limits or incomplete rows' if one.left_out else 'no values'}")
    except Unsupported as reason:
        reasons.append(str(reason))
    fluids = " + ".join(compound.label for compound in system.components)
    return series, [f"{reason} of {fluids}" for reason in reasons]


def _system(element: Element, compounds: list[Compound]) -> System:
    listed = [referred_to(component, compounds) for component in element.iterfind("Component")]
    if not listed or None in listed:
        raise Damaged(element, "this data set does not name its compounds")
    phases = set(texts_at(element, "PhaseID/ePhase"))
    components = [compound for compound in compounds if compound in listed]
    return System(components, phases - {AIR}, AIR in phases, compounds)


def _subject(element: Element) -> str:
    return ", ".join(name_in(prop).lower() for prop in element.iterfind("Property"))


def _require_supported(element: Element, system: System) -> None:
    is_pure_fluid = len(system.components) == 1 and all(map(is_fluid, system.phases))
    is_fluid_binary = system.has_two_liquids or (system.is_binary and all(map(is_fluid, system.phases)))
    if not (is_pure_fluid or is_fluid_binary):
        phases = " and ".join(sorted(set(texts_at(element, "PhaseID/ePhase"))))
        raise Unsupported(f"{_subject(element)} ({phases.lower()})")
    for auxiliary in element.iterfind("AuxiliarySubstance"):
        # A pure liquid's vapour pressure is often measured in a carrier gas, which leaves it as it is.
        is_carrier = text_at(auxiliary, "eFunction") == "Inert" and is_pure_fluid and system.phases == {LIQUID, GAS}
        if not is_carrier:
            substance = referred_to(auxiliary, system.compounds)
            raise Unsupported(f"{_subject(element)} with added {substance.label if substance else 'substances'}")


def _condition(definition: Element, element: Element, system: System) -> Meaning:
    """A constraint or variable. Without it, none of the data set's properties can be used."""
    try:
        return meaning_of(definition, system)
    except Unsupported as reason:
        raise Unsupported(f"{_subject(element)} against {reason}") from None


def _properties(element: Element, system: System, given: list[Meaning]) -> tuple[list[Meaning], list[str]]:
    """The usable properties, and what the others are."""
    usable, reasons = [], []
    for prop in element.iterfind("Property"):
        try:
            meaning = meaning_of_property(prop, system)
            if meaning.quantity in [condition.quantity for condition in given]:
                raise Unsupported(f"{name_in(prop).lower()} against the same quantity")
            if meaning.quantity == "Z" and "P" not in [condition.quantity for condition in given]:
                raise Unsupported("compressibility factor without a pressure")
            usable.append(meaning)
        except Unsupported as reason:
            reasons.append(str(reason))
    return usable, reasons


def _compatible_groups(properties: list[Meaning]) -> list[list[Meaning]]:
    """Properties that can share rows. A second viscosity, or a predicted value, gets rows of its own."""
    groups: list[list[Meaning]] = []
    for meaning in properties:
        for group in groups:
            if all(_can_share_rows(meaning, other) for other in group):
                group.append(meaning)
                break
        else:
            groups.append([meaning])
    return groups


def _can_share_rows(one: Meaning, other: Meaning) -> bool:
    if (one.phase and other.phase and one.phase != other.phase) or one.measurement != other.measurement:
        return False
    return one.quantity != other.quantity and kind_of(one.definition) == kind_of(other.definition)


def _series(
    element: Element, system: System, constraints: list[Meaning], variables: list[Meaning], properties: list[Meaning]
) -> Series:
    fixed = _implied_pressure(system, constraints + variables, properties)
    given = [*fixed, *(meaning.header for meaning in constraints + variables)]
    for meaning in constraints:
        if not (cells := _cells(meaning.definition, "nConstraintValue", meaning)):
            raise Damaged(meaning.definition, "this Constraint has no value")
        fixed |= cells
    variables_by_number = _numbered(variables, "nVarNumber")
    properties_by_number = _numbered(properties, "nPropNumber")
    declared = {number_at(prop, "nPropNumber") for prop in element.iterfind("Property")}

    rows: list[Row] = []
    left_out: list[tuple[str, int]] = []
    for values in element.iterfind("NumValues"):
        state = _state(values, variables_by_number)
        if all(meaning.header in state for meaning in variables):
            found = _found(values, properties_by_number, declared, left_out)
            rows.append(fixed | {"line": line_of(values)} | state | found)
        else:
            left_out.append(("rows that lack a variable", line_of(values)))

    headers = [meaning.header for meaning in properties]
    frame = pd.DataFrame(rows)
    frame = frame.reindex(columns=list(dict.fromkeys([*frame, *headers])))
    kind = kind_of(properties[0].definition)
    series = Series(system.components, system.phases, kind, frame, list(dict.fromkeys(given)), headers, left_out)
    series = replace(series, measurement=properties[0].measurement)
    phase = next((meaning.phase for meaning in properties if meaning.phase), "")
    if "density" not in map(quantity_of, given):  # or else that says all
        has_pressure = "P" in map(quantity_of, given)  # as a liquid under some gas has
        series = replace(series, phase=side_of(phase) if has_pressure else phase)
    is_saturated = any(meaning.quantity in ("T", "P") for meaning in properties)
    return _as_vapour_pressure(series) if is_saturated and not system.is_binary else series


def _implied_pressure(system: System, given: list[Meaning], properties: list[Meaning]) -> Row:
    """The pressure that a name or a phase stands for, where the data set states none."""
    if any(meaning.quantity == "P" for meaning in given + properties):
        return {}
    if any(name_in(meaning.definition) == NORMAL_BOILING_POINT for meaning in properties):
        return {PRESSURE: ONE_ATMOSPHERE}
    if any(QUANTITIES[meaning.quantity].needs_pressure for meaning in properties):
        if system.is_open_to_air:
            return {PRESSURE: ONE_ATMOSPHERE}
        if system.phases == {IDEAL_GAS}:
            return {PRESSURE: 0.0}
    return {}


def _numbered(meanings: list[Meaning], tag: str) -> Numbered:
    numbered: Numbered = {}
    for meaning in meanings:
        if numbered.setdefault(number_at(meaning.definition, tag), meaning) is not meaning:
            raise Damaged(meaning.definition, f"this {tag} is used twice")
    return numbered


def _state(values: Element, variables: Numbered) -> Row:
    state: Row = {}
    for value in values.iterfind("VariableValue"):
        if meaning := variables.get(number_at(value, "nVarNumber")):
            state |= _cells(value, "nVarValue", meaning)
    return state


def _found(values: Element, properties: Numbered, declared: set[float | None], left_out: list[tuple[str, int]]) -> Row:
    """One row's properties. Those that have no value are added to `left_out`."""
    found: Row = {}
    for value in values.iterfind("PropertyValue"):
        number = number_at(value, "nPropNumber")
        if number not in declared:
            raise Damaged(value, "this value belongs to no Property")
        if meaning := properties.get(number):
            if meaning.header in found:
                raise Damaged(value, "this row gives a Property twice")
            found |= _cells(value, "nPropValue", meaning)
            if meaning.header not in found:
                what = "has no value" if value.find("PropLimit") is None else "is only an upper or lower limit"
                left_out.append((f"{name_in(meaning.definition).lower()} that {what}", line_of(values)))
    return found


def _cells(value: Element, tag: str, meaning: Meaning) -> Row:
    """A value and its standard uncertainty, by header; nothing if there is no value."""
    number = number_at(value, tag)
    if number is None:
        return {}
    uncertainty = standard_uncertainty(value, meaning.definition)
    if meaning.is_of_second:
        number = other_fraction(number)
    if meaning.is_reciprocal:
        if number <= 0:
            raise Damaged(value, f"{name_in(meaning.definition).lower()} must be positive")
        number = 1 / number
        if uncertainty is not None:
            uncertainty = uncertainty * number * number
    if uncertainty is None:
        return {meaning.header: number}
    return {meaning.header: number, uncertainty_header(meaning.header): uncertainty}


def _as_vapour_pressure(series: Series) -> Series:
    """A boiling pure fluid's P is its vapour pressure, whether P or T was the one measured."""

    def renamed(header: str) -> str:
        return header.replace("P [", "vapour_pressure [").replace("u(P)", "u(vapour_pressure)")

    return replace(
        series,
        frame=series.frame.rename(columns=renamed),
        given=[renamed(header) for header in series.given],
        found=[renamed(header) for header in series.found],
    )
