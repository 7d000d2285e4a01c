"""The Dataset: rows in SI, with where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, index_of, name_of, resolve
from workbench.phases import SATURATED_LIQUID, SATURATED_VAPOUR
from workbench.quantities import PROPERTIES, QUANTITIES, Array, Unit
from workbench.results import Input, Notice

_ISOTHERM_GAP, _ISOTHERM_WIDTH = 0.5, 1.5  # K
_KELVIN_PER_LN_P = 200  # so that isobars are told apart as finely as isotherms


@dataclass(frozen=True, eq=False)
class Dataset:
    """Tables as `workbench.load` understood them.

    `rows` is in SI, per mass where `units` says so. Besides quantities and their standard uncertainties `u(...)`,
    it has the columns file, line, source and kind, and for pure fluids also fluid, and phase if any is stated.
    """

    name: str
    title: str
    fluids: tuple[str | Fluid, ...]
    rows: pd.DataFrame = field(repr=False)
    units: dict[str, Unit] = field(repr=False)
    inputs: list[Input] = field(repr=False)
    warnings: list[Notice] = field(repr=False)
    readings: list[tuple[str, str, str, str]] = field(repr=False)  # file, header, column, unit
    constants: tuple[Fluid, ...] = field(repr=False)
    read_with: tuple[str, ...] = field(default=(), repr=False)  # the reading options, as the command takes them
    unusable: frozenset[tuple[str, int]] = field(default=frozenset(), repr=False)  # file and line of rows left out
    #: (file, quantity, side or "") → the header that it was read from, and that column's own unit.
    headers: dict[tuple[str, str, str], tuple[str, Unit]] = field(default_factory=dict, repr=False)
    #: Properties that only come with the others, such as the P of a saturated liquid's density.
    incidental: frozenset[str] = field(default=frozenset(), repr=False)

    def _repr_html_(self) -> str:
        from workbench.report.inline import as_html

        return as_html(self)

    def isotherms(self) -> list[Self]:
        """One dataset for each temperature. Rows less than 0.5 K apart belong together."""
        labels = group_labels(self.rows["T"].to_numpy(), _ISOTHERM_GAP)
        parts = [self.rows[labels == label] for label in np.unique(labels)]
        if len(parts) == len(self.rows) > 1 or any(np.ptp(part["T"]) > _ISOTHERM_WIDTH for part in parts):
            raise InputError(f"The rows of {self.name} do not lie on isotherms. Fit them together.")
        isotherms = []
        for part in parts:
            T = part["T"].mean()
            isotherm = replace(
                self,
                name=f"{self.name}-{T:.1f}K",
                title=f"{self.title}: {T:.2f} K",
                rows=part.reset_index(drop=True),
                read_with=(*self.read_with, "--per-isotherm"),
            )
            isotherms.append(isotherm)
        return isotherms


class BinaryData(Dataset):
    """Vapour-liquid equilibrium of two fluids: T, P, x1 and perhaps y1. A dew point has y1, and NaN for x1."""

    def ordered_as(self, fluids: Sequence[str | Fluid]) -> "BinaryData":
        """The same data, with x1 and y1 those of the first of `fluids`."""
        if [index_of(fluid, fluids) for fluid in self.fluids] != [1, 0]:
            return self
        rows = self.rows.assign(**{name: 1 - self.rows[name] for name in ("x1", "y1") if name in self.rows})
        return replace(self, fluids=self.fluids[::-1], rows=rows)

    def pair(self) -> tuple[Fluid, Fluid]:
        """Both fluids with their constants."""
        if not self.fluids:
            raise InputError(
                f"{self.inputs[0].name} names no fluids. Give --fluids A,B, where x1 is A's, "
                'or add a line "# fluids: A, B".'
            )
        first, second = (fluid_of(self, fluid) for fluid in self.fluids)
        if first.cas and first.cas == second.cas:
            raise InputError(f"Both fluids of {self.name} are {first.name}. Give --fluids A,B with two different ones.")
        return first, second


class PureData(Dataset):
    """Properties of pure fluids. The column `fluid` says whose each row is."""

    @property
    def properties(self) -> list[str]:
        """What can be fitted or compared. Density is the state, not a property, beside others in a table without P."""
        present = [name for name in PROPERTIES if name in self.rows]
        if "density" in present and not has_state(self.rows)[self.rows["density"].notna()].any():
            present.remove("density")
        return present

    def on_basis(self, units: dict[str, Unit]) -> "PureData":
        """The same data per mass or per mole, as `units` are."""
        rows = self.rows
        for name, unit in self.units.items():
            if name in units and name in rows and units[name].per_mass != unit.per_mass:
                if not self.fluids:
                    raise InputError(
                        f"{self.name}: to convert {name} between mass and mole, name the fluid with --fluids."
                    )
                masses = {name_of(fluid): constant_of(fluid_of(self, fluid), "M") for fluid in self.fluids}
                factor = rows["fluid"].map(masses) ** (QUANTITIES[name].mass_power * (-1 if unit.per_mass else 1))
                rows = rows.assign(**{key: rows[key] * factor for key in (name, f"u({name})") if key in rows})
        return replace(self, rows=rows, units={name: units.get(name, unit) for name, unit in self.units.items()})


class MixedData(PureData):
    """Properties of one mixture, whose composition each row gives as z1, z2 and so on."""


class BlendData(Dataset):
    """Vapour-liquid equilibrium of three or more fluids: T, P, and x1, x2, … or y1, y2, … or both."""


#: The kinds of table. Reading decides which one a table is, and each has its own path from there on.
AnyData: TypeAlias = BinaryData | BlendData | PureData


def fluid_of(data: Dataset, fluid: str | Fluid) -> Fluid:
    """One of a dataset's fluids with its constants, the user's own first."""
    index = index_of(fluid, data.fluids)
    return resolve(fluid if index is None else data.fluids[index], data.constants)


def is_pure(fraction: ArrayLike) -> Array:
    """Whether each mole fraction is that of a pure fluid."""
    return np.equal(fraction, 0) | np.equal(fraction, 1)


def column_of(rows: pd.DataFrame, name: str) -> Array:
    """A column of numbers; all NaN where the table lacks it."""
    return rows[name].to_numpy() if name in rows else np.full(len(rows), np.nan)


def phases_of(rows: pd.DataFrame) -> Array:
    """Each row's phase; "" where none is stated."""
    return rows["phase"].fillna("").to_numpy(object) if "phase" in rows else np.full(len(rows), "", object)


def has_state(rows: pd.DataFrame) -> Array:
    """Whether each row's state is known without its density: by its P, or as saturated."""
    return np.isfinite(column_of(rows, "P")) | np.isin(phases_of(rows), (SATURATED_LIQUID, SATURATED_VAPOUR))


def group_labels(values: Array, gap: float) -> Array:
    """Number the runs of values that lie within `gap` of their neighbours, lowest first.

    >>> group_labels(np.array([275.01, 255.0, 274.99, 255.01]), 0.5).tolist()
    [1, 0, 1, 0]
    """
    order, labels = np.argsort(values), np.zeros(len(values), int)
    labels[order[1:]] = np.cumsum(np.diff(values[order]) > gap)
    return labels


def isotherm_labels(T: Array) -> Array | None:
    """Each row's isotherm, or None if the rows do not lie on isotherms."""
    labels = group_labels(T, _ISOTHERM_GAP)
    ordered = np.sort(T)
    edges = np.cumsum(np.bincount(labels))
    widths = ordered[edges - 1] - ordered[np.r_[0, edges[:-1]]]
    return labels if widths.max() <= _ISOTHERM_WIDTH and 2 * len(edges) <= max(len(T), 2) else None


def count_isotherms(T: Array) -> int:
    """How many temperatures can be told apart.

    >>> count_isotherms(np.array([275.01, 255.0, 274.99, 255.01]))
    2
    """
    labels = group_labels(T, _ISOTHERM_GAP)
    return sum(1 + int(np.ptp(T[labels == label]) // _ISOTHERM_WIDTH) for label in np.unique(labels))


def isobar_labels(P: Array) -> Array | None:
    """Each row's isobar, to within about 0.5 %, or None if the rows do not lie on isobars."""
    return isotherm_labels(_KELVIN_PER_LN_P * np.log(P))


def is_isobaric(T: Array, P: Array) -> bool:
    """Near an azeotrope, rows may seem to lie on both. The fewer curves win, and then the narrower ones."""
    isotherms, isobars = isotherm_labels(T), isobar_labels(P)
    if isotherms is None or isobars is None:
        return isobars is not None
    if isotherms.max() != isobars.max():
        return bool(isobars.max() < isotherms.max())
    return _scatter(_KELVIN_PER_LN_P * np.log(P), isobars) < _scatter(T, isotherms)


def _scatter(values: Array, labels: Array) -> float:
    """The widest range within one group."""
    return max(float(np.ptp(values[labels == label])) for label in np.unique(labels))


def evenly(n: int, most: int) -> Array:
    """The positions of at most `most` of n items, spread evenly."""
    return np.linspace(0, n - 1, min(n, most)).round().astype(int)


def places(rows: pd.DataFrame, most: int = 5) -> str:
    """Rows by file and line, for a message."""
    rows, parts = rows.drop_duplicates(["file", "line"]), []
    for file, part in rows.head(most).groupby("file", sort=False):
        word = "lines" if len(part) > 1 else "line"
        parts.append(f"{file}, {word} {', '.join(map(str, part['line']))}")
    return "; ".join(parts) + (f" and {len(rows) - most} more" if len(rows) > most else "")
