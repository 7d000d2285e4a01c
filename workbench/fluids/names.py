"""Which substance a name means.

The chemicals library answers to almost anything: its LPG is alanine, its R125 a nitrile and its C2H5OH an ether. So an
answer of its is trusted only if the name is one of the substance's main ones. Any other comes with a doubt.
"""

import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from workbench.errors import InputError, did_you_mean
from workbench.fluids import bundled, vapour_pressures
from workbench.fluids.bundled import key_of
from workbench.fluids.coolprop_library import library
from workbench.fluids.fluid import is_registered

_BLEND = re.compile(
    r"r[45]\d\d[a-z]?|r729|ses36|(?:dry)?air|lpg|lng|cng|ngl|(?:liquefied)?(?:natural|petroleum|bio|syn|synthesis|flue"
    r"|town)gas|gasoline|petrol|diesel|keros[ei]ne|naphtha|ligroine?|petroleumether|(?:but|pent|hex|hept)anes|xylenes"
)
_CARBON_NUMBER = re.compile(r"i?c\d\d?")
_IDENTIFIER = re.compile(r"(?i)\d{2,7}-\d\d-\d|(?:inchi|inchikey|smiles|pubchem)=.+")
_INCHI_KEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
_ISOMER_PREFIX = re.compile(r"(?:[\d,]+|[omp]|cis|trans|\([ez]\))-(.+)")
_SEVERAL_SUBSTITUENTS = re.compile(
    r"(?:di|tri|tetra|penta)(?:chloro|fluoro|bromo|iodo|nitro|methyl|ethyl)[a-z]+[ae]ne$"
)
_WHICH_ISOMER = "the name does not say which isomer"
_RACEMIC = re.compile(r"(?i)^(?:\((?:\+/?-|±|\.\+-\.|rs)\)|rac|dl)-")  # it has the properties of the plain name
_MAIN_SYNONYMS = 10  # the library lists a substance's synonyms with the most used first
_CURE = "See `workbench list fluids`, or give its constants with --constants."


class Substance(NamedTuple):
    name: str
    cas: str
    doubt: str | None = None  # why the name may have meant another substance
    is_from_coolprop: bool = False


@cache
def identify(name: str) -> Substance:
    """From the bundled table, chemicals or CoolProp. A name that could well mean several substances is refused."""
    rows, key = bundled.rows_named(name), key_of(name)
    if len(rows) > 1:
        raise _one_of(name, [row["name"] for row in rows])
    if rows:
        return Substance(rows[0]["name"], rows[0]["cas"])
    if _BLEND.fullmatch(key):
        raise InputError(f"{name} is a blend, not a pure fluid. Name its components, as in --fluids R32,R125.")
    if alkane := re.fullmatch(r"nc([1-9]\d?)", key):
        return identify("smiles=" + "C" * int(alkane[1]))
    if _CARBON_NUMBER.fullmatch(key):
        raise InputError(f"{name} is a number of carbon atoms, not a substance. Name it, as in methane or hexane.")

    text = _RACEMIC.sub("", unicodedata.normalize("NFKC", name).strip())
    is_refrigerant_number = re.match(r"r[ce]?\d", key)
    found = _in_chemicals(text) if key and not is_refrigerant_number else None
    if found and not found.doubt and is_registered(found.cas):
        return found
    if found and not is_registered(found.cas) and (substance := _in_coolprop(key_of(found.name))):
        return substance
    if key and (substance := _in_coolprop(key)):
        if found and found.cas == substance.cas:  # two libraries agree, though that does not settle an isomer
            return found if found.doubt == _WHICH_ISOMER else found._replace(doubt=None)
        return substance
    if found and found.doubt and len(key) <= 2 and key.isalpha():
        raise InputError(f"{name} stands for several substances, such as {found.name}. Give a full name or CAS number.")
    if found:
        return found
    known = [spelling for row in bundled.table() for spelling in bundled.spellings(row)]
    raise InputError(f"Unknown fluid {name!r}.{did_you_mean(name, known)} {_CURE}")


def likely_cas(name: str) -> str | None:
    """That of a name or of a rare synonym; but None for what may mean another isomer."""
    try:
        substance = identify(name)
    except InputError:
        return None
    is_open = substance.doubt == _WHICH_ISOMER or (substance.doubt and _formula(name))
    return None if is_open else substance.cas


def _one_of(name: str, isomers: list[str]) -> InputError:
    return InputError(f"{name!r} could be {' or '.join(isomers)}. Name one of them.")


def search(text: str) -> Any:
    """chemicals' record, or None."""
    import chemicals

    try:
        return chemicals.search_chemical(text)
    except (ValueError, LookupError):
        return None


def _substance(record: Any, doubt: str | None = None) -> Substance:
    row = bundled.table_row(record.CASs)
    return Substance(row["name"] if row else record.common_name, record.CASs, doubt)


def _in_chemicals(text: str) -> Substance | None:
    if _INCHI_KEY.fullmatch(text):
        text = f"InChIKey={text}"
    if isotope := _isotope(text):
        return identify(isotope)
    if formula := _formula(text):
        return _by_formula(text, formula)
    if not (record := search(text)):
        return None
    if is_registered(text) and record.CASs != text:  # a number that was withdrawn, or an isomer's
        return _in_coolprop(key_of(text)) or _substance(
            record, "that is another CAS number, perhaps of a mixture of isomers"
        )
    return _substance(record, None if _IDENTIFIER.fullmatch(text) else _doubt(text, record))


def _isotope(text: str) -> str | None:
    """He-3 or 3He, spelt out."""
    from chemicals import periodic_table

    match = re.fullmatch(r"(?P<a>[A-Z][a-z]?)-(?P<m>\d{1,3})|(?P<n>\d{1,3})(?P<b>[A-Z][a-z]?)", text)
    if not match or (symbol := match["a"] or match["b"]) not in periodic_table:
        return None
    return f"{periodic_table[symbol].name.lower()}-{match['m'] or match['n']}"


def _formula(text: str) -> str | None:
    """The molecular formula, if the text is a formula at all. Capitals alone, as in DMF, are taken for letters."""
    from chemicals import elements

    symbols = re.findall(r"[A-Z][a-z]?", text)
    if not re.fullmatch(r"(?:\(?[A-Z][a-z]?\d*(?:\)\d*)?)+", text) or not re.search(r"\d", text):
        return None
    try:
        return elements.serialize_formula(text) if all(one in elements.periodic_table for one in symbols) else None
    except ValueError:
        return None


def _by_formula(text: str, formula: str) -> Substance | None:
    from chemicals import elements
    from chemicals.identifiers import pubchem_db

    symbols = re.findall(r"[A-Z][a-z]?", text)
    shows_structure = len(set(symbols)) < len(symbols)  # as C2H5OH does
    shows_structure |= "(" in text
    if shows_structure and (record := pubchem_db.search_name(text.lower(), False)) and record.formula == formula:
        return _substance(record)
    common = _common_substances().get(formula, [])
    if len(common) > 1 and shows_structure:
        isomers = " or ".join(sorted(one.name for one in common))
        raise InputError(f"The structure in {text!r} is not read, and {formula} could be {isomers}. Give its name.")
    if len(common) > 1:
        raise _one_of(text, sorted(one.name for one in common))
    if not (record := search(common[0].cas if common else text)) or record.formula != formula:
        return None
    atoms = elements.simple_formula_parser(formula)
    may_have_isomers = atoms.get("C", 0) > 2 or (atoms.get("C") == 2 and len(atoms) > 2)
    return _substance(record, "a formula does not say which isomer" if may_have_isomers else None)


@cache
def _common_substances() -> dict[str, list[Substance]]:
    """By formula: those that the handbooks give a vapour pressure for."""
    from chemicals.identifiers import pubchem_db

    found: dict[str, list[Substance]] = {}
    for cas in vapour_pressures.in_handbooks():
        if (record := pubchem_db.search_CAS(cas, False)) and record.CASs == cas:
            found.setdefault(record.formula, []).append(_substance(record))
    return found


def _doubt(text: str, record: Any) -> str | None:
    """Why a name that led to this record of chemicals' may have meant something else."""
    key = key_of(text)
    unbranched = key_of(re.sub("(?i)^n-", "", text))
    if {key, unbranched} & {key_of(record.common_name), key_of(record.iupac_name)}:
        return None
    if text == record.formula or (record.formula.isalpha() and sorted(key) == sorted(key_of(record.formula))):
        return None  # a formula that did not look like one, such as HCl or D2
    if _lacks_locants(text, record):
        return _WHICH_ISOMER
    if key in map(key_of, record.synonyms[:_MAIN_SYNONYMS]):
        return None
    return "that is not among its main names"


def _lacks_locants(text: str, record: Any) -> bool:
    """Whether a name leaves out the numbers that the substance's own has, as butanol and dichloroethylene do."""
    for own in (record.common_name.lower(), record.iupac_name.lower()):
        without_prefix = _ISOMER_PREFIX.fullmatch(own)
        if without_prefix and key_of(text) == key_of(without_prefix[1]):
            return True
        if without_prefix and _SEVERAL_SUBSTITUENTS.match(text.lower()):
            return True
    return False


def _in_coolprop(key: str) -> Substance | None:
    name = _coolprop_names().get(key)
    if name is None:
        return None
    CoolProp = library()
    cas = CoolProp.get_fluid_param_string(name, "CAS")
    row = bundled.table_row(cas)
    return Substance(row["name"] if row else name, cas, is_from_coolprop=True)


@cache
def _coolprop_names() -> dict[str, str]:
    """CoolProp's pure fluids by each of their names. Importing it takes seconds, so it is asked last."""
    CoolProp = library()
    names = {}
    for name in CoolProp.FluidsList():
        if CoolProp.get_fluid_param_string(name, "pure") == "true":
            aliases = [alias for alias in CoolProp.get_aliases(name) if len(alias) > 2]  # its PG is one of many
            for alias in (name, CoolProp.get_fluid_param_string(name, "CAS"), *aliases):
                names[key_of(alias)] = name
    return names
