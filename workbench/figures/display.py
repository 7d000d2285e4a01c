"""How a result is drawn and shown: in the file's units, and as its spec says, unless the user says otherwise."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

from workbench.errors import InputError
from workbench.figures.units import printed
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.readers.units.named import with_named_units
from workbench.results import Comparison, FitResult
from workbench.spec import Axis

_PRESSURES = ("P", "vapour_pressure", "bubble_pressure", "dew_pressure")


@dataclass(frozen=True)
class Display:
    """A quantity that `units` lacks has its customary unit. The others are for the deviation figure."""

    units: Mapping[str, Unit] = field(default_factory=dict)
    baseline: FitResult | str | os.PathLike[str] | None = None
    against: str | None = None

    @property
    def asks_for_deviations(self) -> bool:
        return self.baseline is not None or self.against is not None

    def unit(self, name: str, per_mass: bool | None = None) -> Unit:
        own = next((self.units[key] for key in (name, *_alike(name)) if key in self.units), None)
        per_mass = bool(own and own.per_mass) if per_mass is None else per_mass
        is_negated = own and own.scale < 0 and name == "excess_volume"
        return own if own and own.per_mass == per_mass and not is_negated else QUANTITIES[name].unit(per_mass)

    def counts_from_zero(self, name: str) -> bool:
        """A gauge pressure does not, and so suits no logarithmic axis."""
        return not self.unit(name).offset

    def __call__(self, name: str, values: Array) -> Array:
        """From SI."""
        return self.unit(name).from_si(values)

    def symbol(self, name: str, per_mass: bool | None = None) -> str:
        return printed(self.unit(name, per_mass), name)

    def axis(self, name: str, label: str = "") -> str:
        symbol = self.symbol(name)
        return (label or QUANTITIES[name].label) + (f" [{symbol}]" if symbol else "")

    def amount(self, name: str, value: float) -> str:
        """
        >>> Display({"T": Unit("°C", 1, 273.15)}).amount("T", 298.153), Display().amount("P", 101325)
        ('25 °C', '0.1013 MPa')
        """
        number = self.unit(name).from_si(value)
        short = round(number, 2) + 0.0 if name == "T" else float(f"{number:.4g}")  # adding zero turns -0 into 0
        return f"{short:g} {self.symbol(name)}"


def _alike(name: str) -> tuple[str, ...]:
    return _PRESSURES if name in _PRESSURES else ()


def display_of(
    result: FitResult | Comparison,
    units: str | None = None,
    baseline: FitResult | str | os.PathLike[str] | None = None,
    against: str | None = None,
) -> Display:
    """`units` is a text like "bar,degC". Each holds for every quantity that it suits."""
    text = units or (result.options.units if isinstance(result, FitResult) else None)
    if against not in (None, *get_args(Axis)):
        raise InputError(f"--against {against} is not known. Give one of: {', '.join(get_args(Axis))}.")
    zero_line = result.spec.baseline if baseline is None else baseline
    return Display(with_named_units(result.units, text), zero_line, against or result.spec.against)
