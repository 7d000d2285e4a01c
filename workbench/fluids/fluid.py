"""A pure fluid's constants."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator

from workbench.errors import InputError, NotApplicable
from workbench.fluids.equations import OWN_PURE_ROWS, VapourPressure
from workbench.quantities import ATM, R

#: NaN is saved as null, and read back as NaN.
Number = Annotated[float, BeforeValidator(lambda value: math.nan if value is None else value)]
#: The parameters of `Fluid.pc_saft`, each with its unit and its widest limits.
PC_SAFT = {
    "m": ("", 0.1, 1e5),
    "sigma": ("m", 1e-10, 2e-9),
    "epsilon_k": ("K", 1.0, 5e3),
    "kappa_ab": ("", 0.0, 100.0),
    "epsilon_k_ab": ("K", 0.0, 2e4),
}
ANGSTROM = 1e-10  # m, in which papers and FeOs give σ


def lee_kesler_omega(Tb: float, Tc: float, Pc: float) -> float:
    """The acentric factor from the normal boiling point (K, K, Pa). Lee and Kesler, AIChE J. 21 (1975) 510.

    >>> round(lee_kesler_omega(243.358, 385.0, 4.125e6), 5)
    0.17587
    """
    Tr = Tb / Tc
    simple = 5.92714 - 6.09648 / Tr - 1.28862 * math.log(Tr) + 0.169347 * Tr**6
    correction = 15.2518 - 15.6875 / Tr - 13.4721 * math.log(Tr) + 0.43577 * Tr**6
    return (math.log(ATM / Pc) - simple) / correction


@dataclass(frozen=True)
class AlphaOrigin:
    """What the parameters of one α function were fitted to. They hold only for that cubic."""

    attribute: str  # of the fluid: "twu" or "mathias_copeman"
    cubic: str
    #: The workbench fits α to a library's vapour-pressure equation, or to the user's. A user fits it to rows.
    fitted_to: Literal["library", "user's equation", "user's rows"]
    note: str  # the same for people, as it stands in the fluid's notes


@dataclass(frozen=True)
class Origins:
    """Where a fluid's constants came from, for programs. Its `source` and `notes` say so to people."""

    critical_constants: Literal["given", "estimate", "reference equation", "unknown"] = "given"
    alphas: tuple[AlphaOrigin, ...] = ()


@dataclass(frozen=True)
class Fluid:
    """A pure fluid in SI: Tc and Tb in K, Pc in Pa, M in kg/mol, Vc in m³/mol. Without `omega`, Tb gives it.

    Some models need more, and find it themselves unless it is given: `twu` is (L, M, N), `mathias_copeman` is
    (c1, c2, c3), and `r` and `q` are UNIQUAC's. `volume_shift` is a cubic's c in m³/mol. `pc_saft` is (m, σ in m, ε/k
    in K), and for an associating fluid also κ_AB and ε_AB/k. A fit records what it found here, and where it came from
    in `notes` and `origins`.
    """

    name: str
    _: KW_ONLY
    Tc: Number
    Pc: Number
    omega: Number = math.nan
    M: float | None = None
    Tb: float | None = None
    Vc: float | None = None
    cas: str | None = None
    source: str = "given by the user"
    twu: tuple[float, float, float] | None = None
    mathias_copeman: tuple[float, float, float] | None = None
    r: float | None = None
    q: float | None = None
    vapour_pressure: VapourPressure | None = None
    notes: tuple[str, ...] = ()
    origins: Origins = field(default_factory=Origins, repr=False, compare=False)
    volume_shift: float | None = None
    pc_saft: tuple[float, ...] | None = None
    #: Set by `workbench.fluids`, since the tables and libraries that it searches are built on this class.
    _look_up: ClassVar[Callable[[str], "Fluid"]]

    def __post_init__(self) -> None:
        limits = {"Tc": (1, 2e4, "K"), "Pc": (1e4, 1e10, "Pa"), "M": (1e-3, 1.5, "kg/mol"), "Tb": (1, self.Tc, "K")}
        if not self.has_critical_constants:
            limits = {"M": (1e-3, 1e4, "kg/mol")}
        for constant, (low, high, unit) in limits.items():
            value = getattr(self, constant)
            if value is not None and not low < value < high:
                raise InputError(
                    f"{self.name}: {constant} = {value:g} {unit} is not between {low:g} and {high:g}. Check its unit."
                )
        if math.isnan(self.omega) and self.has_critical_constants:
            if self.Tb is None:
                raise InputError(f"{self.name}: give omega, or the normal boiling point Tb.")
            object.__setattr__(self, "omega", lee_kesler_omega(self.Tb, self.Tc, self.Pc))
        if not -1 < self.omega < 3 and self.has_critical_constants:
            raise InputError(f"{self.name}: omega = {self.omega:g} is not between -1 and 3. Check the constants.")
        for name in ("twu", "mathias_copeman"):
            if (given := getattr(self, name)) is not None:
                if len(given) != 3 or not all(map(math.isfinite, given)):
                    raise InputError(f"{self.name}: {name} takes three numbers.")
                object.__setattr__(self, name, tuple(map(float, given)))
        sizes = [size for size in (self.r, self.q) if size is not None]
        if len(sizes) == 1 or not all(0 < size < 1e4 for size in sizes):
            raise InputError(f"{self.name}: give UNIQUAC's r and q together, as positive numbers.")
        if self.volume_shift is not None and not abs(self.volume_shift) < 1e-3:
            raise InputError(
                f"{self.name}: a volume shift of {self.volume_shift:g} m³/mol is too large. Check its unit."
            )
        if self.pc_saft is not None:
            object.__setattr__(self, "pc_saft", tuple(map(float, self.pc_saft)))
            _check_pc_saft(self.name, self.pc_saft)

    @property
    def has_critical_constants(self) -> bool:
        """If not, they are NaN. Only an activity model of the liquid alone can take such a fluid."""
        return self.origins.critical_constants != "unknown"

    @staticmethod
    def named(name: str) -> "Fluid":
        """The fluid with this refrigerant number, formula, name or CAS number."""
        return Fluid._look_up(name)


def _check_pc_saft(name: str, values: tuple[float, ...]) -> None:
    if len(values) not in (3, 5):
        raise InputError(f"{name}: pc_saft takes m, sigma and epsilon_k; and perhaps kappa_ab and epsilon_k_ab.")
    for (parameter, (unit, low, high)), value in zip(PC_SAFT.items(), values, strict=False):
        if not low <= value <= high:
            amount = f"{value:g} {unit}".strip()
            raise InputError(f"{name}: {parameter} = {amount} is not between {low:g} and {high:g}. Check its unit.")


def is_registered(cas: str | None) -> bool:
    """Whether it is a real CAS number. Libraries make them up for what has none, such as parahydrogen."""
    return bool(re.fullmatch(r"\d{2,7}-\d\d-\d", cas or ""))


def constant_of(fluid: Fluid, name: str) -> float:
    """A constant that a fluid may lack, such as M or Vc."""
    value: float | None = getattr(fluid, name)
    if value is None:
        raise NotApplicable(f"{name} of {fluid.name} is not known. Add it with --constants.")
    return value


def without_critical_constants(name: str, **known: Any) -> Fluid:
    return Fluid(name, Tc=math.nan, Pc=math.nan, origins=Origins("unknown"), **known)


def require_critical_constants(fluid: Fluid, needed_by: str) -> None:
    if not fluid.has_critical_constants:
        raise NotApplicable(
            f"The critical constants of {fluid.name} are not known, and {needed_by} needs them. "
            "Give them with --constants."
        )


def vapour_pressure_of(fluid: Fluid) -> VapourPressure:
    """Of a fluid that has been completed for an activity model."""
    require_critical_constants(fluid, "a vapour")
    assert fluid.vapour_pressure
    return fluid.vapour_pressure


def wilson_slope(fluid: Fluid) -> float:
    """The slope of Wilson's rough vapour pressure: ln(P/Pc) = slope × (1 − Tc/T)."""
    return 5.373 * (1 + fluid.omega)


def critical_volume(fluid: Fluid) -> float:
    """In m³/mol. Where it is not known, a critical compressibility factor of 0.27 gives it roughly."""
    return fluid.Vc or 0.27 * R * fluid.Tc / fluid.Pc


def without_its_pure_rows(fluid: Fluid) -> Fluid:
    """A vapour pressure that was brought onto one table's pure rows does not hold for another's isotherms."""
    curve = fluid.vapour_pressure
    if not curve:
        return fluid
    notes = tuple(note for note in fluid.notes if note != OWN_PURE_ROWS)
    return replace(fluid, vapour_pressure=replace(curve, factors=()), notes=notes)


def bare_of(fluid: Fluid) -> Fluid:
    """Without anything that a fit of its vapour pressures may give it."""
    return replace(fluid, twu=None, mathias_copeman=None, vapour_pressure=None, volume_shift=None, pc_saft=None)


def with_alpha_origins(fluid: Fluid, alphas: Iterable[AlphaOrigin]) -> Fluid:
    return replace(fluid, origins=replace(fluid.origins, alphas=tuple(dict.fromkeys(alphas))))
