"""The Dataset: rows in SI, with where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, name_of, resolve
from workbench.quantities import PROPERTIES, QUANTITIES, Array, Unit
from workbench.results import Input, Notice

_ISOTHERM_GAP, _ISOTHERM_WIDTH = 0.5, 1.5  # K


@dataclass(frozen=True, eq=False)
class Dataset:
    """Tables as `workbench.load` understood them.

    `rows` is in SI, per mass where `units` says so. Besides quantities and their standard uncertainties `u(...)`,
    it has the columns file, line, source and kind, and for pure fluids also fluid.
    """

    name: str
    title: str
    fluids: tuple[str | Fluid, ...]
    rows: pd.DataFrame = field(repr=False)
    units: dict[str, Unit] = field(repr=False)
    inputs: list[Input] = field(repr=False)
    warnings: list[Notice] = field(repr=False)
    _readings: list[tuple[str, str, str, str]] = field(repr=False)  # file, header, column, unit
    _constants: tuple[Fluid, ...] = field(repr=False)
    _read_with: tuple[str, ...] = field(default=(), repr=False)  # the reading options, as the command takes them

    def isotherms(self) -> list["Dataset"]:
        """One dataset for each temperature. Rows less than 0.5 K apart belong together."""
        labels = group_labels(self.rows["T"].to_numpy(), _ISOTHERM_GAP)
        parts = [self.rows[labels == label] for label in np.unique(labels)]
        if len(parts) == len(self.rows) > 1 or any(np.ptp(part["T"]) > _ISOTHERM_WIDTH for part in parts):
            raise InputError(f"The rows of {self.name} do not lie on isotherms. Fit them together.")
        whole = replace(self, _read_with=(*self._read_with, "--per-isotherm"))
        return [
            replace(
                whole, name=f"{self.name}-{T:.1f}K", title=f"{self.title}: {T:.2f} K", rows=part.reset_index(drop=True)
            )
            for part in parts
            for T in [part["T"].mean()]
        ]

    @property
    def _is_binary(self) -> bool:
        return "x1" in self.rows

    @property
    def _properties(self) -> list[str]:
        """What can be fitted or compared. Density is the state, not a property, beside others in a table without P."""
        present = [name for name in PROPERTIES if name in self.rows]
        has_pressure = (
            "P" in self.rows and "density" in present and self.rows["P"][self.rows["density"].notna()].notna().any()
        )
        return [name for name in present if name != "density" or has_pressure]

    def _fluid(self, fluid: str | Fluid) -> Fluid:
        index = index_of(fluid, self.fluids)
        return resolve(fluid if index is None else self.fluids[index], self._constants)

    def _ordered_as(self, fluids: Sequence[str | Fluid]) -> "Dataset":
        """The same binary data, with x1 and y1 those of the first of `fluids`."""
        if [index_of(fluid, fluids) for fluid in self.fluids] != [1, 0]:
            return self
        rows = self.rows.assign(**{name: 1 - self.rows[name] for name in ("x1", "y1") if name in self.rows})
        return replace(self, fluids=self.fluids[::-1], rows=rows)

    def _on_basis(self, units: dict[str, Unit]) -> "Dataset":
        """The same data per mass or per mole, as `units` are."""
        rows = self.rows
        for name, unit in self.units.items():
            if name in units and units[name].per_mass != unit.per_mass:
                if not self.fluids:
                    raise InputError(
                        f"{self.name}: to convert {name} between mass and mole, name the fluid with --fluids."
                    )
                M = rows["fluid"].map({name_of(fluid): self._fluid(fluid)._need("M") for fluid in self.fluids})
                factor = M ** (QUANTITIES[name].mass_power * (-1 if unit.per_mass else 1))
                rows = rows.assign(**{key: rows[key] * factor for key in (name, f"u({name})") if key in rows})
        return replace(self, rows=rows, units={name: units.get(name, unit) for name, unit in self.units.items()})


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


def isobar_labels(P: Array) -> Array | None:
    """Each row's isobar, to within about 0.5 %, or None if the rows do not lie on isobars."""
    return isotherm_labels(200 * np.log(P))


def evenly(n: int, most: int) -> Array:
    """The positions of at most `most` of n items, spread evenly."""
    return np.linspace(0, n - 1, min(n, most)).round().astype(int)


def combine(parts: Sequence[Dataset]) -> Dataset:
    """Several datasets as one, with the first one's order of fluids and its basis."""
    first = parts[0]
    if len(parts) == 1:
        return first
    fluids = list(next((part.fluids for part in parts if part.fluids), ()))
    units = {name: unit for part in reversed(parts) for name, unit in part.units.items()}
    frames, seen = [], dict[str, str]()
    for part in parts:
        files = f"{first.inputs[0].name} and {part.inputs[0].name}"
        if part._is_binary != first._is_binary:
            raise InputError(f"{files} hold a mixture and a pure fluid. Give them in separate runs.")
        if bool(part.fluids) != bool(first.fluids):
            raise InputError(f"Of {files}, only one names its fluids. Name them for both with --fluids.")
        for one in part.inputs:
            if (key := one.sha256 + one.name.partition("#")[2]) in seen:  # a workbook's sheets follow a #
                raise InputError(f"{seen[key]} and {one.name} are the same table. Give it once.")
            seen[key] = one.name
        rows, order = part._on_basis(units).rows, [index_of(fluid, fluids) for fluid in part.fluids]
        if not part._is_binary:
            fluids += [fluid for fluid, index in zip(part.fluids, order, strict=True) if index is None]
            spelling = {name_of(fluid): name_of(fluids[index_of(fluid, fluids) or 0]) for fluid in part.fluids}
            rows = rows.assign(fluid=rows["fluid"].replace(spelling))
        elif order == [1, 0]:
            rows = part._ordered_as(fluids).rows
        elif order and order != [0, 1]:
            raise InputError(f"{files} hold different mixtures. Fit each on its own with --each.")
        frames.append(rows)
    return replace(
        first,
        title=f"{first.title} and {len(parts) - 1} more",
        fluids=tuple(fluids),
        rows=pd.concat(frames, ignore_index=True),
        units=units,
        inputs=[one for part in parts for one in part.inputs],
        warnings=[warning for part in parts for warning in part.warnings],
        _readings=[reading for part in parts for reading in part._readings],
    )


def places(rows: pd.DataFrame, most: int = 5) -> str:
    """Rows by file and line, for a message."""
    text = "; ".join(
        f"{file}, line{'s' * (len(part) > 1)} {', '.join(map(str, part['line']))}"
        for file, part in rows.head(most).groupby("file", sort=False)
    )
    return text + (f" and {len(rows) - most} more" if len(rows) > most else "")
