"""The compounds of a ThermoML file: how data refer to them, what we call them, and which one a user means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element

from workbench.errors import InputError
from workbench.fluids import Fluid, cas_of, name_for_cas, name_of, same_fluid, split_names, table_row
from workbench.readers.thermoml.document import Damaged, text_at, texts_at

# The ways to refer to a compound. Each is a numbering of its own.
_KEYS = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")
# Materials that are no single substance, so that their names and numbers must not lead to one's constants.
_MATERIALS = {"polymer": "polymer", "MulticomponentSubstance": "mixture"}
# An InChIKey does not tell these from the normal gas.
_SPIN_ISOMER = re.compile(r"(?i)(para|ortho|p|o)\W*(hydrogen|deuterium)|(hydrogen|deuterium)\W*(para|ortho)\W*")
_SPECIAL_IN_QUOTES = re.compile(r'["$`\\!]')


@dataclass(eq=False)
class Compound:
    """One Compound element, as the file describes it."""

    position: int
    keys: dict[str, str]
    names: list[str]
    stated_cas: str
    inchikey: str
    material: str  # "polymer", "mixture", or "" for a single substance
    molar_mass: str  # of a polymer, in g/mol
    formula: str = ""

    @property
    def label(self) -> str:
        """A name that takes no search in the chemicals library."""
        if not self.material:
            for name in [self.stated_cas] if self.stated_cas else self.names:
                if row := table_row(name):
                    return row["name"]
        return self.names[0] if self.names else self.stated_cas or f"compound {self.position}"

    @cached_property
    def cas(self) -> str | None:
        """The known substance that the compound's own identifiers lead to."""
        if self.material:
            return None
        if self.stated_cas and (cas := cas_of(self.stated_cas)):
            return cas
        if self.inchikey and not any(_SPIN_ISOMER.fullmatch(name) for name in self.names):
            return cas_of(self.inchikey)
        return None


def read_compounds(root: Element) -> list[Compound]:
    return [_compound(element, position) for position, element in enumerate(root.iterfind("Compound"), 1)]


def _compound(element: Element, position: int) -> Compound:
    names = [name for tag in ("sIUPACName", "sCommonName", "sCASName") for name in texts_at(element, tag)]
    materials = [material for tag, material in _MATERIALS.items() if element.find(tag) is not None]
    masses = [text_at(child, ".") for child in element.iterfind("polymer/*") if child.tag.endswith("AvgMolMass")]
    return Compound(
        position,
        keys=_keys(element),
        names=names,
        stated_cas=_with_hyphens(text_at(element, "RegNum/nCASRNum")),
        inchikey=text_at(element, "sStandardInChIKey").removeprefix("InChIKey="),
        material=materials[0] if materials else "",
        molar_mass=masses[0] if masses else "",
        formula=text_at(element, "sFormulaMolec"),
    )


def _keys(element: Element) -> dict[str, str]:
    """The element's own numbers, without the sign and leading zeros that an XML integer may have."""
    return {key: text.lstrip("+0") or "0" for key in _KEYS if (text := text_at(element, key))}


def _with_hyphens(number: str) -> str:
    """A CAS number from the schema's integer; "" for a placeholder, which fails the check digit.

    >>> _with_hyphens("110543"), _with_hyphens("110544")
    ('110-54-3', '')
    """
    digits = number.replace("-", "").lstrip("0")
    if not re.fullmatch(r"[0-9]{5,10}", digits):
        return ""
    checksum = sum(weight * int(digit) for weight, digit in enumerate(reversed(digits[:-1]), 1))
    return f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}" if checksum % 10 == int(digits[-1]) else ""


def referred_to(element: Element, compounds: list[Compound]) -> Compound | None:
    """The compound that an element's own nCompIndex or RegNum means; None if it has neither."""
    keys = _keys(element)
    if not keys:
        return None
    found = [compound for compound in compounds if _agree(keys, compound.keys)]
    if len(found) != 1:
        numbers = " and ".join(f"{key.removeprefix('RegNum/')} {number}" for key, number in keys.items())
        raise Damaged(element, f"{'several compounds have' if found else 'no compound has'} {numbers}")
    return found[0]


def _agree(keys: dict[str, str], others: dict[str, str]) -> bool:
    shared = keys.keys() & others.keys()
    return bool(shared) and all(keys[key] == others[key] for key in shared)


def fluid_names(compounds: list[Compound]) -> dict[Compound, str]:
    """Our name for each compound. Two compounds share one only if they are the same substance."""
    first_of: dict[str, Compound] = {}
    for compound in compounds:
        first_of.setdefault(_substance(compound), compound)
    names = {compound: _name(compound) for compound in first_of.values()}
    for distinct_name in (_by_cas_or_mass, _by_position):
        namesakes = [one for one in names if sum(same_fluid(names[one], name) for name in names.values()) > 1]
        for compound in namesakes:
            names[compound] = distinct_name(compound, names[compound])
    return {compound: names[first_of[_substance(compound)]] for compound in compounds}


def _substance(compound: Compound) -> str:
    """Equal for two compounds that are certainly the same."""
    if compound.cas:
        return compound.cas
    if not compound.material and (row := table_row(_name(compound))):
        return row["cas"]
    return f"compound {compound.position}"


def _name(compound: Compound) -> str:
    """The file's name, unless it would lead to other constants than the file's identifiers do."""
    label = compound.label
    if compound.material:
        return f"{label} ({compound.material})" if cas_of(label) else label
    if compound.cas:
        keeps_label = not table_row(compound.cas) and cas_of(label) == compound.cas
        return label if keeps_label else name_for_cas(compound.cas)
    if compound.stated_cas and cas_of(label):  # the name is known and the number is not, so they are two substances
        return compound.stated_cas
    return label


def _by_cas_or_mass(compound: Compound, name: str) -> str:
    if compound.molar_mass:
        return f"{name} ({compound.molar_mass} g/mol)"
    return compound.cas or name


def _by_position(compound: Compound, name: str) -> str:
    return name if compound.cas else f"{name} (compound {compound.position})"


def fluids_as_typed(system: Sequence[Compound], names: dict[Compound, str]) -> str:
    """The value of --fluids that chooses these compounds."""
    typed = [_as_typed(compound, names[compound]) for compound in system]
    separator = "," if split_names(",".join(typed)) == typed else ";"
    return separator.join(typed)


def _as_typed(compound: Compound, name: str) -> str:
    if split_names(name) == [name] and not _SPECIAL_IN_QUOTES.search(name):
        return name
    return compound.cas or " ".join(re.findall(r"\w+", name))  # `same_fluid` ignores punctuation


def meant_by(wanted: str | Fluid, names: dict[Compound, str], file: str) -> str | None:
    """Our name for the compound that the user means; None if the file has no data for it."""
    for fits in (_is_our_name, _is_in_the_file, _is_spelt_like_ours, _is_spelt_like_the_file, _is_same_substance):
        found = {name: compound for compound, name in names.items() if fits(wanted, compound, name)}
        flags = " or ".join(f'--fluids "{fluids_as_typed([compound], names)}"' for compound in found.values())
        if len(found) > 1:
            raise InputError(f'{file} has several compounds called "{name_of(wanted)}". Choose one: {flags}.')
        for name, compound in found.items():
            if _leads_elsewhere(wanted, compound, name):
                raise InputError(
                    f'{file}: what it calls "{wanted}" is {name}, and that name would lead to the constants of '
                    f"another substance. Give {flags}."
                )
            return name
    return None


def _spellings(compound: Compound) -> list[str]:
    return [name for name in (*compound.names, compound.stated_cas, compound.inchikey) if name]


def _is_our_name(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    return name_of(wanted).casefold() == name.casefold()


def _is_in_the_file(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    return name_of(wanted).casefold() in [spelling.casefold() for spelling in _spellings(compound)]


def _is_spelt_like_ours(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    return same_fluid(wanted, name)


def _is_spelt_like_the_file(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    return any(same_fluid(wanted, spelling) for spelling in _spellings(compound))


def _is_same_substance(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    if compound.material:
        return False
    cas = wanted.cas if isinstance(wanted, Fluid) and wanted.cas else cas_of(name_of(wanted))
    return cas is not None and cas == (compound.cas or cas_of(name))


def _leads_elsewhere(wanted: str | Fluid, compound: Compound, name: str) -> bool:
    """Constants are later found by the user's spelling, so it must not contradict the file's identifiers."""
    if isinstance(wanted, Fluid) or same_fluid(wanted, name) or not (compound.cas or compound.material):
        return False
    return cas_of(wanted) not in (None, compound.cas)
