"""The unit of a property whose header has none, if its values bear one out. It is proposed, and never assumed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.data.dataset import Dataset, fluid_of
from workbench.errors import InputError
from workbench.predictors import find
from workbench.predictors.at_rows import at_rows, stated_phases
from workbench.predictors.states import states_of
from workbench.quantities import QUANTITIES, property_read_as
from workbench.readers.columns.choosing import MissingUnits
from workbench.readers.headers import parse_header
from workbench.readers.layout import advice
from workbench.readers.raw_table import RawTable
from workbench.readers.reading import Choices
from workbench.readers.vocabulary import usual_units
from workbench.tasks.load.assign_measurements import dataset_of

_MOST_ROWS = 40  # of each block, that are tried
_ALIKE = 0.05  # how near CoolProp's values must be. The usual units of one quantity are further apart


def with_likely_units(error: MissingUnits, table: RawTable, choices: Choices) -> InputError:
    """The error with flags for its columns, if for each of them just one usual unit gives the fluid's known values."""
    flags = []
    for header, (key, column) in error.columns.items():
        meanings = [advice.header_for(column, unit) for unit in usual_units(column.quantity)]
        fitting = [one for one in meanings if _gives_known_values(table, choices, error, header, one)]
        if len(fitting) != 1:
            return error
        flags.append(advice.flag(key, fitting[0]))
    return InputError(
        f"{error.problem} A unit is never guessed. Write it in the header, or give {' '.join(flags)}, "
        "with which the values agree with CoolProp's."
    )


def _gives_known_values(table: RawTable, choices: Choices, error: MissingUnits, header: str, meaning: str) -> bool:
    """Whether they do with this meaning for one column, and with the others that lack a unit left out."""
    column = parse_header(meaning)
    if not column or column.quantity in ("T", "P") or len(choices.fluids or table.fluids) != 1:
        return False

    blocks = []
    for block in table.blocks:
        pairs = zip(block.headers, block.columns, strict=True)
        columns = [column if own == header else None if own in error.columns else old for own, old in pairs]
        blocks.append(replace(block, columns=columns, rows=block.rows[:_MOST_ROWS], lines=block.lines[:_MOST_ROWS]))
    trial = replace(table, blocks=blocks, meanings={**dict.fromkeys(error.columns, "ignore"), **table.meanings})
    with suppress(InputError):
        return abs(_ratio_to_coolprop(dataset_of(trial, choices), property_read_as(column.quantity)) - 1) < _ALIKE
    return False


def _ratio_to_coolprop(data: Dataset, name: str) -> float:
    """Of the values; or of their ranges, where each table has its own zero."""
    if name not in data.rows:
        return np.nan
    rows, fluid = data.rows.dropna(subset=name), fluid_of(data, data.fluids[0])
    states, per_mass = states_of(rows, data.units, fluid), data.units[name].per_mass
    known = at_rows(find("coolprop"), name, fluid, states, stated_phases(rows, name), per_mass).values
    stated, known = rows[name].to_numpy()[np.isfinite(known)], known[np.isfinite(known)]
    if len(known) < 2 or not np.ptp(known):
        return np.nan
    return float(np.ptp(stated) / np.ptp(known) if QUANTITIES[name].has_free_zero else np.median(stated / known))
