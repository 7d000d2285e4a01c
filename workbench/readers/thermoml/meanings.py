"""What the variables, constraints and properties of a ThermoML data set are in our terms."""

from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from workbench.phases import saturated
from workbench.quantities import GAMMAS, OF_LIQUID_MIXTURES, OPTIONAL, QUANTITIES
from workbench.readers.thermoml.compounds import Compound, referred_to
from workbench.readers.thermoml.document import Damaged, text_at, texts_at

LIQUID, GAS, IDEAL_GAS, AIR = "Liquid", "Gas", "Ideal gas", "Air at 1 atmosphere"
NORMAL_BOILING_POINT = "Normal boiling temperature"
TWO_LIQUID_PHASES = {"Liquid mixture 1": "x1_alpha", "Liquid mixture 2": "x1_beta"}

# ThermoML's names, without their units → our quantities
_STATES = {"Temperature": "T", "Pressure": "P"}
_AT_SATURATION = {
    "Boiling temperature at pressure P": "T",
    NORMAL_BOILING_POINT: "T",
    "Vapor or sublimation pressure": "P",
    "Phase boundary pressure": "P",
}
_PURE_PROPERTIES = {
    "Mass density": "density",
    "Amount density": "density",
    "Molar density": "density",
    "Viscosity": "viscosity",
    "Kinematic viscosity": "kinematic_viscosity",
    "Thermal conductivity": "conductivity",
    "Molar heat capacity at constant pressure": "cp",
    "Specific heat capacity at constant pressure": "cp",
    "Heat capacity ratio cp/cv": "heat_capacity_ratio",
    "2nd virial coefficient": "B",
    "Compressibility factor": "Z",
    "Molar heat capacity at constant volume": "cv",
    "Specific heat capacity at constant volume": "cv",
    "Molar enthalpy of vaporization or sublimation": "latent_heat",
    "Molar enthalpy": "enthalpy",
    "Molar entropy": "entropy",
    "Speed of sound": "sound_speed",
    "Surface tension liquid-gas": "surface_tension",
}
# Read only for a liquid of two fluids, and for its pure ends
_OF_MIXTURES_ONLY = {"Refractive index (Na D-line)": "refractive_index", "Excess molar volume": "excess_volume"}
LIQUID_MIXTURE = "liquid_mixture"
# ThermoML's names with their units → the quantity and unit of one over the value
_RECIPROCALS = {
    "Specific volume, m3/kg": ("density", "kg/m3"),
    "Molar volume, m3/mol": ("density", "mol/m3"),
    "Fluidity, 1/Pa/s": ("viscosity", "Pa*s"),
}
# Properties of a binary that say which measurement they are of → our quantity and measurement
_OF_A_PAIR = {
    "Excess molar enthalpy (molar enthalpy of mixing)": ("excess_enthalpy", "excess_enthalpy"),
    "Excess molar heat capacity": ("excess_cp", "excess_cp"),
    "Activity coefficient": ("gamma1", "activity_coefficient"),
    "Liquid-liquid equilibrium temperature": ("T", "lle"),
    "Azeotropic temperature": ("T", "azeotrope"),
    "Azeotropic pressure": ("P", "azeotrope"),
    "Azeotropic composition: mole fraction": ("x1", "azeotrope"),
    "Azeotropic composition: mass fraction": ("x1", "azeotrope"),
    "Critical temperature": ("T", "critical"),
    "Critical pressure": ("P", "critical"),
}
_FRACTION_UNITS = {"Mole fraction": "", "Mass fraction": "kg/kg"}
_SIDES = {LIQUID: "liquid", GAS: "vapour"}
_FRACTIONS = {LIQUID: "x1", GAS: "y1", **TWO_LIQUID_PHASES}


class Unsupported(Exception):
    """Data that the workbench has no use for, and what they are."""


@dataclass(frozen=True)
class System:
    """The one or two compounds of a data set, in the file's order, and its phases."""

    components: list[Compound]
    phases: set[str]  # without the air over an open vessel
    is_open_to_air: bool
    compounds: list[Compound]  # all of the file's

    @property
    def is_binary(self) -> bool:
        return len(self.components) == 2

    @property
    def has_two_liquids(self) -> bool:
        return self.is_binary and self.phases - {GAS} == TWO_LIQUID_PHASES.keys()

    @property
    def is_boiling_binary(self) -> bool:
        return self.is_binary and self.phases == {LIQUID, GAS} and not self.is_open_to_air


@dataclass(frozen=True, eq=False)
class Meaning:
    """The column that a variable, constraint or property fills."""

    definition: Element
    quantity: str
    unit: str
    is_reciprocal: bool = False
    is_of_second: bool = False  # a fraction of the second component
    phase: str = ""  # ours, for a pure fluid's property
    measurement: str = ""  # ours, for a binary's property

    @property
    def header(self) -> str:
        return f"{self.quantity} [{self.unit}]" if self.unit else self.quantity


def label_of(definition: Element) -> str:
    """ThermoML's name for a variable, constraint or property, with its unit."""
    path = ".//ePropName" if definition.tag == "Property" else f".//{definition.tag}Type/*"
    if label := text_at(definition, path):
        return label
    raise Damaged(definition, f"this {definition.tag} does not say what it is")


def name_in(definition: Element) -> str:
    return label_of(definition).partition(", ")[0]


def is_fluid(phase: str) -> bool:
    return phase in (LIQUID, GAS, IDEAL_GAS) or phase.startswith("Fluid")


def kind_of(prop: Element) -> str:
    """Whether a property is measured, computed, or a handbook's critical evaluation."""
    method = prop.find("Property-MethodID/PropertyGroup/*")
    if method is None:
        return "measured"
    if method.find("Prediction") is not None or method.find("CriticalEvaluation/EquationOfState") is not None:
        return "computed"
    if method.find("CriticalEvaluation") is not None:
        return "handbook"
    return "computed" if text_at(method, "eMethodName") == "Calculated by Gibbs-Duhem equation" else "measured"


def meaning_of(definition: Element, system: System) -> Meaning:
    """The meaning of a variable, constraint or property, from its name alone."""
    label = label_of(definition)
    name, _, unit = label.partition(", ")
    _require_no_other_solvent(definition, system)
    if quantity := _STATES.get(name) or _AT_SATURATION.get(name):
        return Meaning(definition, quantity, unit)
    if system.is_binary and name in _FRACTION_UNITS:
        return _fraction(definition, system)
    if not system.is_binary and (meaning := _of_one_phase(definition)):
        return meaning
    raise Unsupported(name.lower())


def _of_one_phase(definition: Element) -> Meaning | None:
    label = label_of(definition)
    name, _, unit = label.partition(", ")
    if label in _RECIPROCALS:
        return Meaning(definition, *_RECIPROCALS[label], is_reciprocal=True)
    return Meaning(definition, _PURE_PROPERTIES[name], unit) if name in _PURE_PROPERTIES else None


def _of_a_liquid_mixture(prop: Element, system: System) -> Meaning | None:
    """Also that of a pure liquid, if it is of use only as a mixture's end."""
    name, _, unit = label_of(prop).partition(", ")
    meaning = _of_one_phase(prop) if system.is_binary else None
    meaning = Meaning(prop, _OF_MIXTURES_ONLY[name], unit) if name in _OF_MIXTURES_ONLY else meaning
    if meaning is None or meaning.quantity not in OF_LIQUID_MIXTURES:
        return None
    is_liquid = system.phases == {LIQUID} or (meaning.quantity == "surface_tension" and system.phases == {LIQUID, GAS})
    return replace(meaning, measurement=LIQUID_MIXTURE) if is_liquid else None


def meaning_of_property(prop: Element, system: System) -> Meaning:
    """The same for a property, whose phase and presentation must suit its name."""
    name, of_its_name = name_in(prop).lower(), _of_a_pair if system.is_binary else meaning_of
    meaning = _of_a_liquid_mixture(prop, system) or of_its_name(prop, system)
    phases = set(texts_at(prop, "PropPhaseID/ePropPhase")) - {AIR} or system.phases
    if not all(map(is_fluid, phases)) and not system.has_two_liquids:
        raise Unsupported(f"{name} ({' and '.join(sorted(phases)).lower()})")
    presentation = text_at(prop, "ePresentation")
    if presentation and not presentation.startswith("Direct"):
        raise Unsupported(f"{name} as a {presentation.partition(',')[0].lower()}")
    if "solute" in text_at(prop, "eStandardState"):
        raise Unsupported(f"{name} as a solute")

    if meaning.measurement not in ("", "vle"):
        return meaning
    if meaning.quantity in ("T", "P"):
        _require_saturation(prop, system)
    elif meaning.quantity == "cp" and phases == {IDEAL_GAS}:
        return Meaning(prop, "cp0", meaning.unit)
    elif meaning.quantity in ("density", *OPTIONAL) and IDEAL_GAS in phases:
        raise Unsupported(f"{name} (ideal gas)")
    elif QUANTITIES[meaning.quantity].needs_pressure:
        return replace(meaning, phase=_phase(name, phases, system))
    return meaning


def _of_a_pair(prop: Element, system: System) -> Meaning:
    """A binary's property, with the measurement that its name or else the phases tell."""
    name, _, unit = label_of(prop).partition(", ")
    phases = f"{name.lower()} ({' and '.join(sorted(system.phases)).lower()})"
    if name not in _OF_A_PAIR:
        if not (system.has_two_liquids or system.is_boiling_binary):
            raise Unsupported(phases)
        return replace(meaning_of(prop, system), measurement="lle" if system.has_two_liquids else "vle")

    _require_no_other_solvent(prop, system)
    quantity, measurement = _OF_A_PAIR[name]
    if system.has_two_liquids != (measurement == "lle") and measurement != "azeotrope":
        raise Unsupported(phases)
    if quantity not in ("x1", "gamma1"):
        return Meaning(prop, quantity, unit, measurement=measurement)
    if (compound := _compound_of(prop, system)) not in system.components:
        raise Unsupported(f"{name.lower()} that is neither component's")
    is_of_second = compound is system.components[1]
    if quantity == "gamma1":
        return Meaning(prop, GAMMAS[is_of_second], "", measurement=measurement)
    return Meaning(
        prop, quantity, "kg/kg" if "mass" in name else "", is_of_second=is_of_second, measurement=measurement
    )


def _phase(name: str, phases: set[str], system: System) -> str:
    """Of a property that ThermoML gives for `phases`. In a system of liquid and gas, it is saturated."""
    side = _SIDES.get(next(iter(phases)), "") if len(phases) == 1 else ""
    if len(system.phases) < 2:
        return side
    if not side or system.phases != {LIQUID, GAS}:
        raise Unsupported(f"{name} at saturation, of no one phase")
    return saturated(side)


def _require_saturation(prop: Element, system: System) -> None:
    name = name_in(prop)
    # Other phase boundaries have pressures too, so that name alone does not imply a vapour.
    phases = system.phases if name == "Phase boundary pressure" else system.phases | {GAS}
    if phases != {LIQUID, GAS}:
        raise Unsupported(f"{name.lower()} ({' and '.join(sorted(system.phases)).lower()})")
    if system.is_binary and _compound_of(prop, system):
        raise Unsupported(f"one component's {name.lower()}")


def _fraction(definition: Element, system: System) -> Meaning:
    name = name_in(definition)
    paths = ("PropPhaseID/ePropPhase", "VarPhaseID/eVarPhase", "ConstraintPhaseID/eConstraintPhase")
    phases = [phase for path in paths for phase in texts_at(definition, path)]
    if phases[:1] and phases[0].startswith("Fluid") and len(system.phases) == 1:  # as at a critical point
        phases = [LIQUID]
    if len(set(phases)) != 1 or phases[0] not in _FRACTIONS:
        raise Unsupported(f"{name.lower()} that is not the liquid's or the vapour's")
    compound = _compound_of(definition, system)
    if compound not in system.components:
        raise Unsupported(f"{name.lower()} that is neither component's")
    is_of_second = compound is system.components[1]
    return Meaning(definition, _FRACTIONS[phases[0]], _FRACTION_UNITS[name], is_of_second=is_of_second)


def _compound_of(definition: Element, system: System) -> Compound | None:
    """Whose quantity it is. The phase and the solvent may refer to other compounds."""
    identity = definition.find("Property-MethodID" if definition.tag == "Property" else f"{definition.tag}ID")
    return None if identity is None else referred_to(identity, system.compounds)


def _require_no_other_solvent(definition: Element, system: System) -> None:
    for reference in definition.iterfind("Solvent/*"):
        alone = Element("Solvent", reference.attrib)
        alone.append(reference)
        solvent = referred_to(alone, system.compounds)
        if solvent and solvent not in system.components:
            raise Unsupported(f"{name_in(definition).lower()} in {solvent.label}")
