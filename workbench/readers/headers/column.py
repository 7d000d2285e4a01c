"""The Column: what one header means."""

from dataclasses import dataclass

from workbench.quantities import QUANTITIES, TWO_LIQUIDS, Unit
from workbench.readers.headers.names import LABELS

FRACTIONS = ("x1", "y1")  # of the liquid and of the vapour
OVERALL = "z1"  # the fraction in one phase, or in both together


@dataclass(frozen=True)
class Column:
    """A header as understood. `unit` is None if it has none, or one (`unit_text`) that does not fit the quantity."""

    quantity: str  # a quantity or a label; "" for an uncertainty of the column before
    unit: Unit | None = None
    unit_text: str = ""
    component: str = "1"  # whose fraction: a number, a letter or a fluid's name
    uncertainty: bool = False
    relative: float = 0.0  # for an uncertainty as a share of the value, the share that 1 stands for
    coverage: float = 1.0
    maybe_deviation: bool = False  # Δ and δ also head deviations from a model, which have signs
    factor: float = 1.0  # the 1000 of "10^3 B". Where there is a `unit`, it is part of that already
    by_unit: bool = False  # the header is only a unit, like "K"
    has_units_in_cells: bool = False  # and none in its header
    is_dew: bool = False  # T or P at the dew point
    phase: str = ""
    is_f_or_g: bool = False  # how the phase is marked
    mark: str = ""  # of one of two liquids, as it is written
    says_which: bool = False  # whether that mark says which liquid is the richer in fluid 1
    names_no_fluid: bool = False  # a bare x or γ

    @property
    def key(self) -> str:
        return f"u({self.quantity})" if self.uncertainty else self.quantity

    @property
    def unit_of(self) -> str:
        """The quantity whose units it has."""
        return "x1" if self.quantity in (OVERALL, *TWO_LIQUIDS) else self.quantity

    @property
    def is_label(self) -> bool:
        return self.quantity in LABELS

    @property
    def needs_phase(self) -> bool:
        return self.quantity in QUANTITIES and QUANTITIES[self.quantity].needs_pressure

    @property
    def is_sound(self) -> bool:
        return self.is_label or self.unit is not None or (self.uncertainty and not self.unit_text)
