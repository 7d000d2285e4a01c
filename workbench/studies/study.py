"""What the studies share: their data, their claims, and the shape of their outcome."""

import os
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.figures.table import Table
from workbench.fluids import index_of
from workbench.measurements import subject_of
from workbench.readers.sources import TABLE_SUFFIXES, EmptyTable, Request, bundled, open_table
from workbench.report.page import Page
from workbench.results import FitResult


class Library:
    """The bundled datasets, with the files of a folder added, or put in place of those of the same name."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        if folder is not None and not os.path.isdir(folder):
            raise InputError(f"--data {folder} is not a folder. Put the files into one, and name that.")
        paths = sorted(Path(folder).iterdir()) if folder is not None else []
        self.own = [
            path
            for path in paths
            if path.suffix.casefold() in TABLE_SUFFIXES and not re.match(r"(?i)[.~]|readme", path.name)
        ]
        self.used: set[Path] = set()

    def path(self, name: str) -> Path:
        path = next((path for path in self.own if path.stem == name), bundled()[name])
        self.used.add(path)
        return path

    def get(self, name: str, fluids: list[str] | None = None) -> list[Dataset]:
        """The dataset in a list, which is empty if it has no rows. `fluids` serve for a file that names none."""
        path = self.path(name)
        try:
            return [wb.load(path, None if open_table(path, None, Request()).fluids else fluids)]
        except EmptyTable:
            return []

    @cached_property
    def _added(self) -> dict[Path, Dataset]:
        added = {path: wb.load(path) for path in self.own if path.stem not in bundled()}
        for path, data in added.items():
            if not data.fluids:
                raise InputError(f'{path.name} names no fluids. Add a first line like "# fluids: R125".')
        return added

    def added(self, fluids: list[str], properties: list[str] | None = None) -> list[Dataset]:
        """The folder's new tables of a mixture; or, with `properties`, those of any of these pure fluids."""
        found = []
        for path, data in self._added.items():
            known = [index_of(fluid, fluids) is not None for fluid in data.fluids]
            if set(data.rows["measurement"]) == {"vle"}:
                is_wanted = properties is None and all(known)
            elif subject_of(data) != "pure fluid":
                is_wanted = False
            else:
                is_wanted = any(known) and any(name in data.properties for name in properties or ())
            if is_wanted:
                self.used.add(path)
                found.append(data if properties is None or all(known) else wb.load(data, fluids))
        return found


@dataclass
class Claims:
    """A paper's statements, each with a verdict that is computed on every run. NaN or None means no data."""

    rows: list[tuple[str, str, str, str]] = field(default_factory=list)

    def add(self, claim: str, printed: str, computed: str, holds: bool | np.bool_ | None) -> None:
        self.rows.append((claim, printed, computed, "no data" if holds is None else "agrees" if holds else "differs"))

    def value(self, claim: str, printed: str, computed: float, digits: int = 4) -> None:
        """It agrees if it rounds to the printed number."""
        self._number(claim, printed, computed, digits, abs(computed - float(printed)) <= half_digit(printed))

    def at_most(self, claim: str, printed: str, computed: float) -> None:
        """It agrees if, rounded as the printed limit is, it does not exceed it."""
        self._number(claim, printed, computed, 3, computed < float(printed) + half_digit(printed), "at most ")

    def above(self, claim: str, printed: str, computed: float) -> None:
        self._number(claim, printed, computed, 4, computed > float(printed), "over ")

    def _number(self, claim: str, printed: str, computed: float, digits: int, holds: bool, prefix: str = "") -> None:
        is_known = not np.isnan(computed)
        self.add(claim, prefix + printed, f"{computed:.{digits}g}" if is_known else "", holds if is_known else None)

    @property
    def tally(self) -> str:
        verdicts = [row[3] for row in self.rows]
        return (
            f"{verdicts.count('agrees')} agree, {verdicts.count('differs')} differ, "
            f"{verdicts.count('no data')} lack data"
        )

    @property
    def table(self) -> Table:
        caption = (
            f"The paper's claims: {self.tally}. A number agrees if it rounds to the printed one, "
            "or within a printed limit."
        )
        return Table("claims", caption, pd.DataFrame(self.rows, columns=["claim", "printed", "computed", "verdict"]))


def half_digit(printed: str) -> float:
    """Half a unit of a printed number's last digit.

    >>> half_digit("0.02"), half_digit("4.9112e-5")
    (0.005, 5e-10)
    """
    return float(Decimal(5).scaleb(int(Decimal(printed).as_tuple().exponent) - 1))


@dataclass
class Outcome:
    page: Page
    claims: Claims
    finding: str  # the main one, in a sentence or two
    picture: str  # the name of the figure that shows it
    fits: list[FitResult] = field(default_factory=list)


def values(table: pd.DataFrame) -> np.ndarray:
    """The property column of a table of one property."""
    return table.drop(columns=["T [K]", "P [MPa]", "range"], errors="ignore").iloc[:, 0].to_numpy()
