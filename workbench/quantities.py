"""The physical quantities that the workbench knows, and the units that it shows them in."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import NDArray

from workbench.errors import InputError, did_you_mean

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Array | float

R = 8.31446261815324  # J/(mol K)
ATM = 101325.0  # Pa


@dataclass(frozen=True)
class Unit:
    """SI value = scale × value + offset. A unit per mass leads to SI per kilogram, any other to SI per mole."""

    symbol: str
    scale: float = 1.0
    offset: float = 0.0
    per_mass: bool = False

    def to_si(self, value: Any) -> Any:
        return value * self.scale + self.offset

    def from_si(self, value: Any) -> Any:
        return (value - self.offset) / self.scale


@dataclass(frozen=True)
class Quantity:
    """A quantity with its SI and customary units: one of each, or a second pair for values per mass."""

    name: str
    label: str
    si: tuple[str, ...]
    customary: tuple[Unit, ...]
    mass_power: int = 0  # value per mass = value per mole × M ** mass_power
    positive: bool = True
    needs_pressure: bool = False  # and so a phase too
    has_free_zero: bool = False  # each table and model chooses its own
    of_pair: bool = False  # a quantity of two fluids, which has a measurement of its own

    @property
    def symbol(self) -> str:
        """Its short name, for a narrow column."""
        return self.label if self.of_pair else self.name

    def unit(self, per_mass: bool = False) -> Unit:
        """The unit of figures and tables."""
        return self.customary[-1 if per_mass else 0]

    def si_unit(self, per_mass: bool = False) -> Unit:
        return Unit(self.si[-1 if per_mass else 0], per_mass=per_mass and self.mass_power != 0)

    def heading(self, per_mass: bool = False, name: str = "") -> str:
        """A column's header, as data files have it."""
        symbol = self.unit(per_mass).symbol
        return (name or self.name) + (f" [{symbol}]" if symbol else "")

    def axis(self, per_mass: bool = False) -> str:
        return self.heading(per_mass, self.label).replace("m3", "m³").replace("m2", "m²").replace("uPa", "µPa")


def _specific(name: str, label: str, si: tuple[str, str], **flags: bool) -> Quantity:
    return Quantity(name, label, si, (Unit(si[0]), Unit(si[1], per_mass=True)), -1, **flags)


_PRESSURE = ("Pa",), (Unit("MPa", 1e6),)
_NUMBER = ("",), (Unit(""),)
_CP = ("J/(mol K)", "J/(kg K)")
_ENERGY = ("J/mol", "J/kg")
_DENSITY = ("mol/m3", "kg/m3"), (Unit("mol/m3"), Unit("kg/m3", per_mass=True))
_VOLUME = ("m3/mol", "m3/kg"), (Unit("cm3/mol", 1e-6), Unit("cm3/g", 1e-3, per_mass=True))

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("T", "T", ("K",), (Unit("K"),)),
        Quantity("P", "P", *_PRESSURE),
        Quantity("x1", "x₁", *_NUMBER, positive=False),
        Quantity("y1", "y₁", *_NUMBER, positive=False),
        Quantity("density", "Density", *_DENSITY, mass_power=1, needs_pressure=True),
        _specific("cp", "Cp", _CP, needs_pressure=True),
        _specific("cp0", "Ideal-gas Cp", _CP),
        Quantity("viscosity", "Viscosity", ("Pa s",), (Unit("uPa s", 1e-6),), needs_pressure=True),
        Quantity("conductivity", "Conductivity", ("W/(m K)",), (Unit("mW/(m K)", 1e-3),), needs_pressure=True),
        Quantity("heat_capacity_ratio", "Cp/Cv", *_NUMBER, needs_pressure=True),
        Quantity("vapour_pressure", "Vapour pressure", *_PRESSURE),
        Quantity("B", "B", *_VOLUME, mass_power=-1, positive=False),
        _specific("enthalpy", "Enthalpy", _ENERGY, positive=False, needs_pressure=True, has_free_zero=True),
        _specific("entropy", "Entropy", _CP, positive=False, needs_pressure=True, has_free_zero=True),
        _specific("latent_heat", "Latent heat", _ENERGY),
        _specific("cv", "Cv", _CP, needs_pressure=True),
        Quantity("sound_speed", "Speed of sound", ("m/s",), (Unit("m/s"),), needs_pressure=True),
        Quantity("surface_tension", "Surface tension", ("N/m",), (Unit("mN/m", 1e-3),)),
        Quantity("bubble_pressure", "Bubble pressure", *_PRESSURE),
        Quantity("dew_pressure", "Dew pressure", *_PRESSURE),
        _specific("volume", "Volume", _VOLUME[0], needs_pressure=True),
        Quantity("Z", "Z", *_NUMBER, needs_pressure=True),
        _specific("excess_enthalpy", "hE", _ENERGY, positive=False, of_pair=True),
        _specific(
            "internal_energy", "Internal energy", _ENERGY, positive=False, needs_pressure=True, has_free_zero=True
        ),
        Quantity("kinematic_viscosity", "Kinematic viscosity", ("m2/s",), (Unit("mm2/s", 1e-6),), needs_pressure=True),
        _specific("excess_cp", "cpE", _CP, positive=False, of_pair=True),
        Quantity("x1_alpha", "x₁′", *_NUMBER, of_pair=True),
        Quantity("x1_beta", "x₁″", *_NUMBER, of_pair=True),
        Quantity("gamma1", "γ₁", *_NUMBER, of_pair=True),
        Quantity("gamma2", "γ₂", *_NUMBER, of_pair=True),
        Quantity("refractive_index", "Refractive index", *_NUMBER),
        Quantity("excess_volume", "VE", *_VOLUME, mass_power=-1, positive=False, of_pair=True),
    )
}

#: x₁ of the liquid that is poorer in fluid 1, and of the richer one.
TWO_LIQUIDS = ("x1_alpha", "x1_beta")
MOLE_FRACTIONS = ("x1", "y1", *TWO_LIQUIDS)
GAMMAS = ("gamma1", "gamma2")

#: Other ways to state a density. They are read as one, and `table` can print them.
AS_DENSITY = ("volume", "Z")
#: Pure-fluid properties that tables may hold.
PROPERTIES = [
    name for name, one in QUANTITIES.items() if not one.of_pair and name not in ("T", "P", "x1", "y1", *AS_DENSITY)
]
#: Columns that a table can do without. An unclear one is passed over, and a fit takes one if it has no other.
OPTIONAL = (
    *("enthalpy", "entropy", "internal_energy", "latent_heat", "cv", "sound_speed", "surface_tension"),
    *("kinematic_viscosity", "refractive_index", "dew_pressure", *AS_DENSITY),
)
#: The properties of a liquid of two fluids that can be fitted against its composition.
OF_LIQUID_MIXTURES = (
    *("density", "viscosity", "sound_speed", "refractive_index", "surface_tension", "conductivity", "cp"),
    *("kinematic_viscosity", "excess_volume"),
)
#: Properties that fall to zero at the critical point.
VANISHING = ("latent_heat", "surface_tension")
KINDS = ("measured", "handbook", "computed")


def quantities_of_pairs() -> list[str]:
    return [name for name, quantity in QUANTITIES.items() if quantity.of_pair]


def property_named(name: str) -> str:
    """The canonical name of a property, or of a quantity of a pair.

    >>> property_named("vapor-pressure")
    'vapour_pressure'
    """
    known = [*PROPERTIES, *AS_DENSITY, *quantities_of_pairs()]
    key = name.casefold().replace("-", "_").replace(" ", "_").replace("vapor", "vapour")
    key = key.replace("speed_of_sound", "sound_speed")
    for candidate in known:
        if key in (candidate.casefold(), QUANTITIES[candidate].symbol.casefold()):
            return candidate
    raise InputError(f"Unknown property {name!r}.{did_you_mean(name, known)} Choose from {', '.join(known)}.")


def property_read_as(name: str) -> str:
    """The property that data of this name have become.

    >>> property_read_as("volume")
    'density'
    """
    named = property_named(name)
    return "density" if named in AS_DENSITY else named
