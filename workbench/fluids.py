"""Pure fluids: their constants, and finding them by any of their names."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache

from workbench.errors import InputError, NotApplicable, did_you_mean
from workbench.files import DATA
from workbench.quantities import ATM

_REFRIGERANT_PREFIX = re.compile(r"^(hcfc|hcfo|hfc|hfo|cfc|pfc|hc|freon|refrigerant|r)(?=[ce]?\d)")
_BLEND = re.compile(r"r[45]\d\d[a-z]?|r729|air")
_LOCANT_COMMA = re.compile(r"((?<![^\W_])\d{1,2}(?:,\d{1,2})+-(?=[A-Za-z]))")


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
class Fluid:
    """A pure fluid in SI: Tc and Tb in K, Pc in Pa, M in kg/mol, Vc in m³/mol. Without `omega`, Tb gives it."""

    name: str
    _: KW_ONLY
    Tc: float
    Pc: float
    omega: float = math.nan
    M: float | None = None
    Tb: float | None = None
    Vc: float | None = None
    cas: str | None = None
    source: str = "given by the user"

    def __post_init__(self) -> None:
        limits = {"Tc": (1, 2e4, "K"), "Pc": (1e4, 1e10, "Pa"), "M": (1e-3, 1.5, "kg/mol"), "Tb": (1, self.Tc, "K")}
        for constant, (low, high, unit) in limits.items():
            value = getattr(self, constant)
            if value is not None and not low < value < high:
                raise InputError(
                    f"{self.name}: {constant} = {value:g} {unit} is not between {low:g} and {high:g}. Check its unit."
                )
        if math.isnan(self.omega):
            if self.Tb is None:
                raise InputError(f"{self.name}: give omega, or the normal boiling point Tb.")
            object.__setattr__(self, "omega", lee_kesler_omega(self.Tb, self.Tc, self.Pc))
        if not -1 < self.omega < 3:
            raise InputError(f"{self.name}: omega = {self.omega:g} is not between -1 and 3. Check the constants.")

    @staticmethod
    def named(name: str) -> "Fluid":
        """The fluid with this refrigerant number, formula, name or CAS number."""
        return _in_table(name) or _from_chemicals(name)


def constant_of(fluid: Fluid, name: str) -> float:
    """A constant that a fluid may lack, such as M or Vc."""
    value: float | None = getattr(fluid, name)
    if value is None:
        raise NotApplicable(f"{name} of {fluid.name} is not known. Add it with --constants.")
    return value


def wilson_slope(fluid: Fluid) -> float:
    """The slope of Wilson's rough vapour pressure: ln(P/Pc) = slope × (1 − Tc/T)."""
    return 5.373 * (1 + fluid.omega)


def resolve(fluid: "str | Fluid", constants: Iterable[Fluid] = ()) -> Fluid:
    """A fluid by name, the user's own constants first."""
    if isinstance(fluid, Fluid):
        return fluid
    return next((own for own in constants if same_fluid(own, fluid)), None) or Fluid.named(fluid)


def name_of(fluid: "str | Fluid") -> str:
    return fluid if isinstance(fluid, str) else fluid.name


def same_fluid(a: "str | Fluid", b: "str | Fluid") -> bool:
    """Whether two names or fluids mean one substance, as far as the bundled table and their CAS numbers tell."""
    return bool(_identities(a) & _identities(b))


def index_of(fluid: "str | Fluid", among: Sequence["str | Fluid"]) -> int | None:
    return next((i for i, other in enumerate(among) if same_fluid(fluid, other)), None)


def split_names(text: str) -> list[str]:
    """The names in a list of fluids. Commas inside a chemical name stay.

    >>> split_names("R32,1,1-difluoroethane")
    ['R32', '1,1-difluoroethane']
    """
    guarded = _LOCANT_COMMA.sub(lambda match: match[1].replace(",", "\0"), text)
    return [name.strip().replace("\0", ",") for name in re.split(r"[,;+\t]", guarded) if name.strip()]


@cache
def table() -> list[dict[str, str]]:
    """The rows of the bundled table of fluids."""
    lines = (DATA / "fluids.csv").read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def table_row(fluid: "str | Fluid") -> dict[str, str] | None:
    name = fluid if isinstance(fluid, str) else fluid.cas or fluid.name
    rows = _index().get(_key(name), [])
    return rows[0] if len(rows) == 1 else None


@cache
def _key(name: str) -> str:
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())
    return _REFRIGERANT_PREFIX.sub("r", bare)


def _identities(fluid: "str | Fluid") -> set[str]:
    row = table_row(fluid)
    cas = row["cas"] if row else None if isinstance(fluid, str) else fluid.cas
    return {_key(name) for name in (name_of(fluid), cas) if name}


def _spellings(row: dict[str, str]) -> list[str]:
    return [name for name in (row["name"], row["cas"], *row["formulas"].split(";"), *row["aliases"].split(";")) if name]


@cache
def _index() -> dict[str, list[dict[str, str]]]:
    index: dict[str, list[dict[str, str]]] = {}
    for row in table():
        for key in {_key(name) for name in _spellings(row)}:
            index.setdefault(key, []).append(row)
    return index


def _in_table(name: str) -> Fluid | None:
    rows = _index().get(_key(name), [])
    if len(rows) > 1:
        raise InputError(f"{name!r} could be {' or '.join(row['name'] for row in rows)}. Name one of them.")
    if not rows:
        return None
    (row,) = rows
    numbers = {column.split()[0]: float(cell) for column, cell in row.items() if "[" in column and cell}
    return Fluid(row["name"], omega=float(row["omega"]), cas=row["cas"], source=row["source"], **numbers)


def _from_chemicals(name: str) -> Fluid:
    key = _key(name)
    if _BLEND.fullmatch(key):
        raise InputError(f"{name} is a blend, not a pure fluid. Name its components, as in --fluids R32,R125.")
    spellings = [spelling for row in table() for spelling in _spellings(row)]
    cure = "See `workbench list fluids`, or give its constants with --constants."
    unknown = InputError(f"Unknown fluid {name!r}.{did_you_mean(name, spellings)} {cure}")
    # chemicals takes refrigerant numbers for other substances: its R125 is a nitrile.
    if not key or re.match(r"r[ce]?\d", key):
        raise unknown
    import chemicals

    try:
        found = chemicals.search_chemical(name)
    except (ValueError, LookupError):
        raise unknown from None
    cas = found.CASs
    if bundled := _in_table(cas):
        return bundled
    Tc, Pc, omega, Tb = (lookup(cas) for lookup in (chemicals.Tc, chemicals.Pc, chemicals.omega, chemicals.Tb))
    if None in (Tc, Pc, omega):
        raise InputError(f"{name!r} is {found.common_name} (CAS {cas}), whose critical constants are not known. {cure}")
    return Fluid(
        found.common_name,
        Tc=Tc,
        Pc=Pc,
        omega=omega,
        M=found.MW / 1000,
        Tb=Tb if Tb and Tb < Tc else None,
        Vc=chemicals.Vc(cas),
        cas=cas,
        source="the chemicals library (Bell and contributors)",
    )


def cas_of(identifier: str) -> str | None:
    """The CAS number behind a name, a CAS number or an InChIKey; None if it is unknown or leads to no one substance."""
    if row := table_row(identifier):
        return row["cas"]
    import chemicals

    is_key = re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", identifier)
    try:
        return str(chemicals.search_chemical(f"InChIKey={identifier}" if is_key else identifier).CASs)
    except (ValueError, LookupError):
        return None


def name_for_cas(cas: str) -> str:
    """A name that leads back to this CAS number; failing that, the number itself."""
    if row := table_row(cas):
        return row["name"]
    import chemicals

    try:
        name = str(chemicals.search_chemical(cas).common_name)
    except (ValueError, LookupError):
        return cas
    return name if cas_of(name) == cas else cas
