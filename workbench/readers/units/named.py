"""The units that a user names with --units, as in "bar,degC": for figures, tables and coefficients alike."""

from collections.abc import Collection, Mapping

from workbench.errors import InputError
from workbench.quantities import QUANTITIES, Unit
from workbench.readers.units import parse_unit

FILE = "file"  # the units that the data came in


def meanings_of_words(text: str, quantities: Collection[str], present: Mapping[str, Unit]) -> list[dict[str, Unit]]:
    """Each word of the text as a unit of every quantity that it suits. A word that suits none is an error.

    `present` are the units that the values have now. They say which are per mass, and which per mole.
    """
    meanings = []
    for word in (word.strip() for word in text.split(",")):
        suited = {name: unit for name in quantities if word and (unit := parse_unit(word, name))}
        if not suited:
            raise InputError(
                f'Cannot read --units {text}: "{word}" is no unit of any quantity here. Give units as in bar,degC.'
            )
        if not (usable := on_same_basis(suited, present)):
            name = next(iter(suited))
            basis = "per mass" if present[name].per_mass else "per mole"
            raise InputError(f"--units {text}: this table has {name} {basis}. Give a unit like {present[name].symbol}.")
        meanings.append(usable)
    return meanings


def with_named_units(
    present: Mapping[str, Unit], text: str | None, quantities: Collection[str] = QUANTITIES
) -> dict[str, Unit]:
    """The present units, with those that the text names in their place."""
    chosen = dict(present)
    if text and text != FILE:
        for meanings in meanings_of_words(text, quantities, present):
            chosen |= meanings
    return chosen


def on_same_basis(wanted: Mapping[str, Unit], present: Mapping[str, Unit]) -> dict[str, Unit]:
    """Values per mole cannot be shown per mass, nor the reverse."""
    return {name: unit for name, unit in wanted.items() if unit.per_mass == present.get(name, unit).per_mass}
