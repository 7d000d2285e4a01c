"""`--weight`: which rows a name means, and how much each row then counts."""

import re
from collections.abc import Mapping
from pathlib import PurePath

import numpy as np
import pandas as pd

from workbench.errors import InputError, did_you_mean
from workbench.quantities import PROPERTIES, QUANTITIES, Array

_MOST_LISTED = 8


def row_weights(rows: pd.DataFrame, weights: Mapping[str, float]) -> Array:
    """Where several names mean one row, as its source and its measurement may, their weights multiply."""
    found = np.ones(len(rows))
    for name, weight in weights.items():
        found[rows_called(name, rows)] *= weight
    return found


def rows_called(name: str, rows: pd.DataFrame) -> Array:
    """The rows of a source, a file, a measurement or a pure fluid's property; or of the one source with these words."""
    wanted = name.strip().casefold()
    for column in ("source", "file", "measurement"):
        own = [label for label in rows[column].unique() if wanted in _spellings(label, column)]
        if own:
            return rows[column].isin(own).to_numpy()
    if "fluid" in rows and (column := wanted.replace("-", "_").replace(" ", "_")) in PROPERTIES and column in rows:
        return rows[column].notna().to_numpy()
    as_words = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    holding = [source for source in rows["source"].unique() if wanted and as_words.search(source.casefold())]
    if len(holding) > 1:
        raise InputError(f'--weight "{name}" may mean {_listed(holding)}. Give the whole name of one.')
    return rows["source"].isin(holding).to_numpy()


def _spellings(label: str, column: str) -> set[str]:
    spellings = {label}
    if column == "file":
        spellings |= {PurePath(label).name, PurePath(label).stem}
    if column == "measurement" and label in QUANTITIES:
        spellings.add(QUANTITIES[label].symbol)
    return {spelling.casefold() for spelling in spellings}


def require_known(weights: Mapping[str, float], rows: pd.DataFrame) -> None:
    """A weight for nothing would change nothing, silently."""
    for name in weights:
        if not rows_called(name, rows).any():
            sources = list(rows["source"].unique())
            hint = did_you_mean(name, [*sources, *rows["file"].unique(), *rows["measurement"].unique()])
            raise InputError(
                f'--weight "{name}" names no source, file or measurement.{hint} The sources are {_listed(sources)}.'
            )


def those_that_apply(weights: Mapping[str, float], rows: pd.DataFrame) -> dict[str, float]:
    return {name: weight for name, weight in weights.items() if rows_called(name, rows).any()}


def overridden(old: Mapping[str, float], new: Mapping[str, float], rows: pd.DataFrame) -> dict[str, float]:
    """Both sets of weights. A new one replaces an old one for the same rows, however the two are spelt."""
    renamed = [rows_called(name, rows) for name in new]
    kept = [name for name in old if not any(np.array_equal(rows_called(name, rows), own) for own in renamed)]
    return {name: old[name] for name in kept} | dict(new)


def _listed(sources: list[str]) -> str:
    more = f" and {len(sources) - _MOST_LISTED} more" if len(sources) > _MOST_LISTED else ""
    return ", ".join(f'"{source[:60]}"' for source in sources[:_MOST_LISTED]) + more
