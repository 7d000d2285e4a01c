"""Pure fluids: their constants, and finding them by any of their names."""

from collections.abc import Iterable, Sequence
from functools import cache

from workbench.errors import InputError
from workbench.fluids import bundled, libraries
from workbench.fluids.bundled import key_of, table, table_row
from workbench.fluids.fluid import Fluid, constant_of, wilson_slope, without_critical_constants
from workbench.fluids.lists import join_names, split_names
from workbench.fluids.names import identify, likely_cas, search

__all__ = [
    "Fluid",
    "cas_of",
    "caveats",
    "constant_of",
    "index_of",
    "join_names",
    "name_for_cas",
    "name_of",
    "resolve",
    "resolve_as_liquid",
    "same_fluid",
    "split_names",
    "table",
    "table_row",
    "wilson_slope",
]


def resolve(fluid: str | Fluid, constants: Iterable[Fluid] = ()) -> Fluid:
    """A fluid by name, the user's own constants first."""
    found = _looked_up(fluid, constants)
    if not found.has_critical_constants:
        raise InputError(f"This needs the critical constants of {found.name}. Give Tc, Pc and omega with --constants.")
    return found


def _looked_up(fluid: str | Fluid, constants: Iterable[Fluid]) -> Fluid:
    if isinstance(fluid, Fluid):
        return fluid
    return next((own for own in constants if same_fluid(own, fluid)), None) or _named(fluid)


Fluid._look_up = resolve


def resolve_as_liquid(fluid: str | Fluid, constants: Iterable[Fluid] = ()) -> Fluid:
    """As `resolve`, for work that needs no critical constant. Of an unknown fluid, it has what little is known."""
    try:
        return _looked_up(fluid, constants)
    except InputError as error:
        name, note = name_of(fluid), error.message.removesuffix(" Give them with --constants.")
    cas = cas_of(name)
    record = search(cas) if cas else None
    return without_critical_constants(name, cas=cas, M=record.MW / 1000 if record else None, source=note)


@cache
def _named(name: str) -> Fluid:
    substance = identify(name)
    if row := table_row(substance.cas):
        return bundled.fluid_in(row)
    if fluid := libraries.fluid_of(substance):
        return fluid
    raise InputError(
        f"{name!r} is {substance.name} (CAS {substance.cas}), whose critical constants are not known. "
        "Give them with --constants."
    )


def caveats(named: str | Fluid, fluid: Fluid) -> dict[str, str]:
    """What a user should know of the fluid that a name led to: messages by their warning's code."""
    found = {}
    if isinstance(named, str) and key_of(named) != key_of(fluid.name) and (doubt := _doubt_of(named)):
        found["doubtful-name"] = (
            f'"{named}" is taken as {fluid.name} (CAS {fluid.cas}), but {doubt}. '
            "If you mean another substance, give its full name or CAS number."
        )
    if not fluid.has_critical_constants:
        found["no-constants"] = f"{fluid.source.rstrip('.')}. It is taken as a liquid, with no vapour pressure."
    if fluid.origins.critical_constants == "estimate":
        found["estimated-constants"] = (
            f"The critical constants of {fluid.name} are group-contribution estimates, not measurements. "
            "What rests on them may be far off: give better ones with --constants."
        )
    return found


def _doubt_of(name: str) -> str | None:
    try:
        return identify(name).doubt
    except InputError:  # then the user's own constants gave it a meaning
        return None


def name_of(fluid: str | Fluid) -> str:
    return fluid if isinstance(fluid, str) else fluid.name


def cas_of(identifier: str) -> str | None:
    """The CAS number behind a name, a CAS number or an InChIKey; None unless it surely leads to one substance."""
    try:
        substance = identify(identifier)
    except InputError:
        return None
    return None if substance.doubt else substance.cas


def name_for_cas(cas: str) -> str:
    """A name that leads back to this CAS number; failing that, the number itself."""
    try:
        name = identify(cas).name
    except InputError:
        return cas
    return name if cas_of(name) == cas else cas


def same_fluid(a: str | Fluid, b: str | Fluid) -> bool:
    """Whether two names or fluids mean one substance. Two bare names are compared by the bundled table alone."""
    if _identities(a) & _identities(b):
        return True
    name, fluid = (a, b) if isinstance(a, str) else (b, a)
    if not isinstance(name, str) or isinstance(fluid, str) or not fluid.cas or table_row(name) or table_row(fluid):
        return False
    try:
        return identify(name).cas == fluid.cas
    except InputError:
        return False


def _identities(fluid: str | Fluid) -> set[str]:
    names = [fluid] if isinstance(fluid, str) else [fluid.name, fluid.cas or ""]
    if row := table_row(fluid):
        names.append(row["cas"])
    return {key_of(name) for name in names if name}


def index_of(fluid: str | Fluid, among: Sequence[str | Fluid]) -> int | None:
    return next((i for i, other in enumerate(among) if same_fluid(fluid, other)), None)


def index_by_any_name(name: str, among: Sequence[str | Fluid]) -> int | None:
    """As `index_of`, but it also asks the libraries, which is slow, whether "EtOH" is "ethanol"."""
    if (index := index_of(name, among)) is not None or not (cas := likely_cas(name)):
        return index
    numbers = [cas_of(fluid) if isinstance(fluid, str) else fluid.cas for fluid in among]
    return numbers.index(cas) if numbers.count(cas) == 1 else None
