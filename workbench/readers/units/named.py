"""The units that a user names with --units, and a table in them."""

from collections.abc import Iterable, Mapping

import pandas as pd

from workbench.errors import InputError
from workbench.quantities import QUANTITIES, Unit
from workbench.readers.headers import parse_header
from workbench.readers.units import parse_unit

FILE = "file"  # the units that the data came in


def with_named_units(of_file: Mapping[str, Unit], text: str | None) -> dict[str, Unit]:
    chosen = dict(of_file)
    for word in text.split(",") if text and text != FILE else ():
        suited = _meanings(word, QUANTITIES)
        if not (usable := _usable(of_file, suited)):
            why = "is per mass where the data are per mole, or the reverse" if suited else "is no unit"
            raise InputError(f'--units {text}: "{word}" {why}. Give units as in bar,degC.')
        chosen |= usable
    return chosen


def in_named_units(table: pd.DataFrame, text: str, of_file: Mapping[str, Unit] | None) -> pd.DataFrame:
    """A table of a model's values. `of_file` are the units of a saved fit's data, which "file" stands for."""
    columns = {heading: parse_header(heading) for heading in table if heading.endswith("]")}
    own = {column.quantity: column.unit for column in columns.values() if column and column.unit}
    if text != FILE:
        wanted = own | _for_columns(own, text)
    elif of_file is not None:
        wanted = own | _usable(own, of_file)
    else:
        raise InputError("--units file needs a saved fit of one system. Name the units, as in --units bar,degC.")

    converted = {}
    for heading, values in table.items():
        column = columns.get(heading)
        if column is None or column.unit is None or wanted[column.quantity] == column.unit:
            converted[heading] = values
            continue
        unit, in_si = wanted[column.quantity], values * column.unit.scale
        name = heading.rpartition(" [")[0]
        converted[f"{name} [{unit.symbol}]"] = in_si / unit.scale if column.uncertainty else unit.from_si(in_si)
    frame = pd.DataFrame(converted)
    frame.attrs = table.attrs
    return frame


def _for_columns(own: Mapping[str, Unit], text: str) -> dict[str, Unit]:
    """Every word must change some column, so that none is passed over in silence."""
    chosen: dict[str, Unit] = {}
    for word in text.split(","):
        suited = _meanings(word, own)
        if not suited:
            raise InputError(f'--units {text}: no column of this table can be given in "{word}". Leave that out.')
        if not (usable := _usable(own, suited)):
            name = next(iter(suited))
            basis = "per mass" if own[name].per_mass else "per mole"
            raise InputError(f"--units {text}: this table has {name} {basis}. Give a unit like {own[name].symbol}.")
        chosen |= usable
    return chosen


def _meanings(word: str, quantities: Iterable[str]) -> dict[str, Unit]:
    """The word as a unit of each quantity that it suits."""
    return {name: unit for name in quantities if word.strip() and (unit := parse_unit(word, name))}


def _usable(present: Mapping[str, Unit], wanted: Mapping[str, Unit]) -> dict[str, Unit]:
    """Values per mole cannot be shown per mass, nor the reverse."""
    return {name: unit for name, unit in wanted.items() if unit.per_mass == present.get(name, unit).per_mass}
