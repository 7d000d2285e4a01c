"""A column that is not read, and what it may hold as far as its words, its unit and its values tell."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.errors import InputError
from workbench.fluids import table_row
from workbench.quantities import AS_DENSITY, MOLE_FRACTIONS, QUANTITIES, Array, Unit
from workbench.readers import numbers
from workbench.readers.block import Block, setting_for, stand_in
from workbench.readers.grid import Cell
from workbench.readers.headers import as_overall, parse_with_overall
from workbench.readers.headers.column import OVERALL, Column
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.headers.unit_texts import shows_a_unit, unit_in
from workbench.readers.units import parse_unit, plain, take_power_of_ten
from workbench.readers.vocabulary import whole_words, words_for

#: What a column may hold, besides the quantities that are known by name.
COMPOSITION, OTHER_PROPERTY, LABEL = "composition", "other property", "label"
#: Every property of a phase or of a mixture, known or not.
ANY_PROPERTY = frozenset(QUANTITIES) - {"T", "P", *MOLE_FRACTIONS} | {OTHER_PROPERTY}

_SAMPLE = 200  # cells that are looked at
_BOOKKEEPING = re.compile(rf"(?i){words_for('unread', 'bookkeeping')}\W*(?:[(\[].*[)\]])?|\d+ ?/ ?T\b.*|u\(.*")
_GROUPS = re.compile(rf"(?i){words_for('unread', 'groups')}\W*")
_CALCULATED = re.compile(
    rf"(?i)(?:(?<![a-z])|(?<=\b[tpxyb])){words_for('unread', 'calculated')}(?![a-z])|(?<![^\W\d])δ"
)
_DERIVED = re.compile(
    rf"(?i)(?:(?:total|liquid1?|vapou?r) )?{words_for('unread', 'derived')}(?:[ _^(]?\d.*|[ _(][^/]+)?"
)
_OTHER_PROPERTIES = whole_words(words_for("unread", "properties"))
_STATE = whole_words(words_for("unread", "state"))
_CONCENTRATION = whole_words(words_for("fractions", "concentration", "by_mole", "by_mass"))
_OF_A_PHASE = whole_words(f"(?:{words_for('phases', 'bubble', 'dew', 'liquid', 'vapour', 'saturated')}|V?LLE|SLE)")
_DATE_OR_TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\d\d?:\d\d")
#: In SI, and wide enough for any fluid. Other quantities need only be positive, if they must.
_PLAUSIBLE = {
    "T": (1, 1e4),
    "P": (0, 1e11),
    "density": (0, 2e5),
    "viscosity": (1e-7, 1e6),
    "conductivity": (1e-3, 200),
    "sound_speed": (10, 2e4),
    "surface_tension": (0, 3),
}


@dataclass(frozen=True, eq=False)
class UnreadColumn:
    block: Block  # whole, before any of its columns was dropped
    position: int
    meanings: Mapping[str, str]  # the user's --column settings

    @property
    def header(self) -> str:
        return self.block.headers[self.position]

    @property
    def number(self) -> int:
        return self.block.number(self.position)

    @property
    def setting(self) -> str | None:
        return setting_for(self.header, self.number, self.meanings)

    @cached_property
    def name(self) -> str:
        """Its header, or what the user says in its place; "" if it has neither."""
        return plain(self.setting or ("" if self.header == stand_in(self.number - 1) else self.header))

    @cached_property
    def cells(self) -> list[Cell]:
        """A sample of those that are filled."""
        filled = [cell for cell in self.block.cells(self.position) if not numbers.is_missing(cell)]
        return filled[:: len(filled) // _SAMPLE + 1]

    @cached_property
    def values(self) -> Array:
        """The numbers among its cells."""
        bare = [numbers.number_and_unit(cell)[0] for cell in self.cells]
        mark, found = numbers.decimal_mark(bare) or ".", []
        for cell in bare:
            with suppress(InputError):
                found.append(numbers.read_one(cell, mark, ""))
        return np.array(found)

    @cached_property
    def column(self) -> Column | None:
        """Its meaning, if its name is that of a quantity and it has no unit of another."""
        column = self.block.columns[self.position] or parse_with_overall(self.name)
        if column and column.key == "Z" and self.block.position("density", "volume") is None:
            column = as_overall(self.name) or column  # a Z that is not read stands in a mixture's table
        is_known = column and column.quantity and (column.is_sound or not column.unit_text)
        return column if is_known and not _DERIVED.fullmatch(self.name) else None

    @property
    def is_text(self) -> bool:
        return 2 * sum(str(cell).lstrip("-+−<>~≈. (")[:1].isdigit() for cell in self.cells) <= len(self.cells)

    @property
    def is_group(self) -> bool:
        """Whether its header says that it groups the rows, as "sample" does."""
        return bool(_GROUPS.fullmatch(self.name))

    @property
    def varies(self) -> bool:
        return len(set(self.cells)) > 1

    @cached_property
    def is_harmless(self) -> bool:
        """Whether it is known to say nothing of the rows' states, as run numbers and calculated values do."""
        return self.setting == "ignore" or not (self.may_hold or self.is_group or self.sets_the_state)

    @cached_property
    def may_hold(self) -> frozenset[str]:
        """Quantities, `COMPOSITION`, `OTHER_PROPERTY` or `LABEL`."""
        if self.setting == "ignore" or all(_DATE_OR_TIME.match(str(cell)) for cell in self.cells):
            return frozenset()
        if self.is_text:
            return frozenset([LABEL] if self._is_label else [])
        if _BOOKKEEPING.fullmatch(self.name) or self.is_group or self._counts_the_rows or self._is_derived:
            return frozenset()

        read = {one.key for i, one in enumerate(self.block.columns) if one and one.is_sound and i != self.position}
        if self.column and self.column.uncertainty:
            return frozenset(() if self.column.quantity in read or not self.unit_text else self._by_unit - read)
        if self.column and self.column.key in AS_DENSITY and self._is_beside_its_density:
            return frozenset()
        if self.column and not self.column.is_label:
            return frozenset([COMPOSITION if self.column.key in (*MOLE_FRACTIONS, OVERALL) else self.column.key])
        as_parsed = self.block.columns[self.position]
        if _CALCULATED.search(self.name) or (as_parsed and as_parsed.uncertainty):
            return self._in_place_of_a_measured_one(read)
        if _OTHER_PROPERTIES.search(self.name):
            return frozenset([OTHER_PROPERTY])
        return self._by_unit

    @property
    def sets_the_state(self) -> bool:
        """Whether its header names what fixes a state beside T and P, as a vapour quality does."""
        return self.setting != "ignore" and not self.is_text and bool(_STATE.search(self.name) and self.values.any())

    @property
    def _is_beside_its_density(self) -> bool:
        assert self.column
        return any(one and one.key == "density" and one.phase == self.column.phase for one in self.block.columns)

    @property
    def names_a_concentration(self) -> bool:
        is_a_fraction = self.column is not None and self.column.key in (*MOLE_FRACTIONS, OVERALL)
        return is_a_fraction or bool(_CONCENTRATION.search(self.name.replace("_", " ")))

    @cached_property
    def unit_text(self) -> str:
        """The unit in its header or in its cells, if it is one that is known."""
        in_header = next(filter(None, (unit_in([self.name], quantity) for quantity in QUANTITIES)), "")
        return in_header or (numbers.number_and_unit(self.cells[0])[1] if self.cells else "")

    @cached_property
    def factor(self) -> float:
        """The 100 of "10^2 name [unit]"."""
        return take_power_of_ten(self.name.replace(self.unit_text, "") if self.unit_text else self.name)[1]

    def is_plausible(self, quantity: str, unit: Unit) -> bool:
        """Whether most of its values can be of this quantity in this unit."""
        values = unit.to_si(self.values / self.factor)
        lowest, highest = _PLAUSIBLE.get(quantity, (0 if QUANTITIES[quantity].positive else -np.inf, np.inf))
        return bool(2 * ((lowest <= values) & (values <= highest)).sum() >= len(values))

    @cached_property
    def _by_unit(self) -> frozenset[str]:
        could_be_fractions = bool(((self.values >= 0) & (self.values <= 100 * self.factor)).all())
        is_concentration = self.names_a_concentration or bool(re.search(r"(?i)(?:mol|g) ?/ ?(?:k?g|l|dm)", self.name))
        if not self.unit_text:
            is_bare = not shows_a_unit(self.name)
            found = {*ANY_PROPERTY, "T", "P"} if is_bare and not is_concentration else {OTHER_PROPERTY}
            return frozenset(found | ({COMPOSITION} if is_concentration or (is_bare and could_be_fractions) else set()))

        units = {quantity: unit for quantity in QUANTITIES if (unit := parse_unit(self.unit_text, quantity))}
        found = {quantity for quantity, unit in units.items() if self.is_plausible(quantity, unit)} - set(
            MOLE_FRACTIONS
        )
        if is_concentration or "x1" in units:
            found.add(COMPOSITION)
        return frozenset(found if units.keys() & {"T", "P"} else found | {OTHER_PROPERTY})

    def _in_place_of_a_measured_one(self, read: set[str]) -> frozenset[str]:
        """A calculated column matters only where the table has no measured one of its quantity."""
        named = parse_with_overall(
            " ".join(_CALCULATED.sub(" ", self.name.replace("_", " ")).replace("()", "").split())
        )
        if named and named.is_sound and not named.uncertainty and not named.is_label:
            if named.key in read or (named.key == "y1" and "x1" in read):
                return frozenset()
            return frozenset([COMPOSITION if named.key in (*MOLE_FRACTIONS, OVERALL) else named.key])
        is_absolute = self.unit_text and not parse_unit(self.unit_text, "x1")
        return self._by_unit if is_absolute and not self._has_unit_of(read) else frozenset()

    def _has_unit_of(self, quantities: set[str]) -> bool:
        return any(parse_unit(self.unit_text, quantity) for quantity in quantities & QUANTITIES.keys())

    @property
    def _is_derived(self) -> bool:
        """As γ1 and K are from an equilibrium. Beside no composition, those letters are other things."""
        return self.block.position(*MOLE_FRACTIONS) is not None and bool(
            _DERIVED.fullmatch(self.name.removesuffix(" [-]"))
        )

    @property
    def _counts_the_rows(self) -> bool:
        """Whether it has no header, or stands first, and counts from 0 or 1."""
        counted = self.block.cells(self.position)
        if (self.name and (self.position or len(counted) < 3 or shows_a_unit(self.name))) or self.unit_text:
            return False
        texts = [f"{cell:g}" if isinstance(cell, float) else cell for cell in counted]
        return any(texts == [str(n) for n in range(start, start + len(texts))] for start in (0, 1))

    @property
    def _is_label(self) -> bool:
        """Whether its text may sort the rows. A few remarks do not, nor does a code like R7 that no two rows share."""
        texts = list(map(str, self.cells))
        if any(_OF_A_PHASE.search(text) for text in texts):
            return True
        if _BOOKKEEPING.fullmatch(self.name) or 2 * len(texts) < min(len(self.block.rows), _SAMPLE):
            return False
        are_codes = len(set(texts)) == len(texts) > 1 and all(re.search(r"\d", text) for text in texts)
        return not are_codes or self.holds_fluids

    @property
    def holds_fluids(self) -> bool:
        return all(table_row(str(cell)) for cell in set(self.cells))

    @property
    def holds_phases(self) -> bool:
        phases = [phase_of_cell(str(cell)) for cell in set(self.cells)]
        return None not in phases and any(phases)
