"""PC-SAFT's parameters as the user gives them: in a table of constants, or in a parameter file of FeOs."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from workbench.errors import InputError
from workbench.fluids.fluid import ANGSTROM, PC_SAFT
from workbench.readers import numbers
from workbench.readers.grid import Cell

_KEYS = {name.replace("_", ""): name for name in PC_SAFT} | {"σ": "sigma", "ε": "epsilon_k", "epsilon": "epsilon_k"}
_LENGTHS = {"m": 1.0, "nm": 1e-9, "pm": 1e-12} | dict.fromkeys(("å", "a", "angstrom", "ångström"), ANGSTROM)
_FORM = 'Head the columns "name,m,sigma [Å],epsilon_k [K]", and for association add "kappa_ab,epsilon_k_ab [K]".'
_NOT_OF_THE_EQUATION = {"identifier", "molarweight", "viscosity", "diffusion", "thermal_conductivity"}

Header = tuple[str, str]  # a name in lower case, without spaces or underscores; and its unit


def columns_in(headers: list[Header]) -> dict[int, str]:
    """By position, the parameter that a column holds. An m in g/mol is the molar mass."""
    found = {
        i: _KEYS[key] for i, (key, unit) in enumerate(headers) if key in _KEYS and not (key == "m" and "/" in unit)
    }
    return found if {"m", "sigma"} <= set(found.values()) else {}


def from_row(headers: list[Header], cells: list[Cell], place: str) -> tuple[float, ...] | None:
    given, mark = {}, numbers.decimal_mark(cells) or "."
    for i, name in columns_in(headers).items():
        unit = headers[i][1].casefold()
        if unit not in (_LENGTHS if name == "sigma" else ("", "-", PC_SAFT[name][0].casefold())):
            raise InputError(f"{place}: column {name} has no unit, or not one of its own. {_FORM}")
        if i < len(cells) and not numbers.is_missing(cells[i]):
            value = numbers.read_one(cells[i], mark, f"{place}, column {name}")
            given[name] = value * _LENGTHS[unit] if name == "sigma" else value
    return _in_order(given, place) if given else None


def _in_order(given: Mapping[str, float], place: str) -> tuple[float, ...]:
    """Tables often have zeros for a fluid that does not associate."""
    names = list(PC_SAFT)[: 5 if given.get("kappa_ab") or given.get("epsilon_k_ab") else 3]
    if missing := [name for name in names if name not in given]:
        raise InputError(f"{place} lacks {' and '.join(missing)}. {_FORM}")
    return tuple(float(given[name]) for name in names)


def is_of_feos(content: bytes) -> bool:
    return b'"identifier"' in content and b'"molarweight"' in content and b'"thermo-workbench"' not in content


def from_feos(content: bytes, file: str) -> Iterator[tuple[list[str], str, tuple[float, ...]]]:
    """Of each fluid: its CAS number and names, its place, and its parameters. A term that we lack is an error."""
    place = file
    try:
        records = json.loads(content)
        for number, record in enumerate(records["pure"] if isinstance(records, dict) else records, 1):
            place = f"{file}, record {number}"
            names = [str(name) for key in ("cas", "name", "iupac_name") if (name := record["identifier"].get(key))]
            given = _terms_of(record, place)
            yield names, place, _in_order(given | {"sigma": given["sigma"] * ANGSTROM}, place)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{place} is no PC-SAFT record in the form of FeOs 0.9 or later. Correct it.") from None


def _terms_of(record: dict[str, Any], place: str) -> dict[str, Any]:
    given = {key: value for key, value in record.items() if value and key not in _NOT_OF_THE_EQUATION}
    sites = given.pop("association_sites", [])
    if others := [key for key in given if key not in ("m", "sigma", "epsilon_k")]:
        raise InputError(f"{place} has {', '.join(others)}, which pc-saft here has not. Take that record out.")
    if sites and (len(sites) > 1 or [sites[0].get(key, 0) for key in ("na", "nb", "nc")] != [1, 1, 0]):
        raise InputError(f"{place} has other association sites than one donor and one acceptor. Take that record out.")
    return given | {key: site[key] for site in sites for key in ("kappa_ab", "epsilon_k_ab")}
