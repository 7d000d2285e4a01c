"""The Dataset: rows in SI, with where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, ISOTHERM_WIDTH, group_labels
from workbench.data.rows import for_other_order, has_state, is_pure
from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, index_of, name_of, resolve, resolve_as_liquid
from workbench.hooks import RENDERERS
from workbench.quantities import PROPERTIES, QUANTITIES, Array, Unit
from workbench.results import FitResult, Input, Notice
from workbench.spec import ReadOptions


@dataclass(frozen=True, eq=False)
class Dataset:
    """Tables as `workbench.load` understood them.

    `rows` is in SI, per mass where `units` says so. Besides quantities and their standard uncertainties `u(...)`,
    it has the columns file, line, source, kind and measurement. Rows of properties also have fluid, and phase if any is
    stated. The rows of one source and one measurement are a data set: see `data.sets`.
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
    reading: ReadOptions = field(default_factory=ReadOptions, repr=False)  # the options that it was read with
    unusable: frozenset[tuple[str, int]] = field(default=frozenset(), repr=False)  # file and line of rows left out
    #: (file, quantity, side or "") → the header that it was read from, and that column's own unit.
    headers: dict[tuple[str, str, str], tuple[str, Unit]] = field(default_factory=dict, repr=False)
    #: Properties that only come with the others, such as the P of a saturated liquid's density.
    incidental: frozenset[str] = field(default=frozenset(), repr=False)
    is_one_isotherm: bool = field(default=False, repr=False)  # of a larger dataset, as `isotherms` gives them
    #: What to ask of the columns that were not understood, should the rows look wrong without them.
    open_questions: tuple[str, ...] = field(default=(), repr=False)
    pure_fits: tuple[FitResult, ...] = field(default=(), repr=False)  # of the pure liquids' properties, for a mixture's

    @property
    def read_with(self) -> tuple[str, ...]:
        """The reading options, as the command takes them."""
        return tuple(self.reading.flags())

    def _repr_html_(self) -> str:
        return RENDERERS["html"](self)

    def isotherms(self) -> list[Self]:
        """One dataset for each temperature. Rows less than 0.5 K apart belong together."""
        rows = _without_lone_ends(self.rows)
        labels = group_labels(rows["T"].to_numpy(), ISOTHERM_GAP)
        parts = [rows[labels == label] for label in np.unique(labels)]
        if len(parts) == len(rows) > 1 or any(np.ptp(part["T"]) > ISOTHERM_WIDTH for part in parts):
            raise InputError(f"The rows of {self.name} do not lie on isotherms. Fit them together.")
        isotherms = []
        for part in parts:
            T = part["T"].mean()
            isotherm = replace(
                self,
                name=f"{self.name}-{T:.1f}K",
                title=f"{self.title}: {T:.2f} K",
                rows=part.reset_index(drop=True),
                is_one_isotherm=True,
            )
            isotherms.append(isotherm)
        return isotherms

    def ordered_as(self, fluids: Sequence[str | Fluid]) -> Self:
        """The same data of two fluids, with x1 and y1 those of the first of `fluids`."""
        if [index_of(fluid, fluids) for fluid in self.fluids] != [1, 0]:
            return self
        rows = pd.DataFrame(for_other_order(dict(self.rows.items())))
        return replace(self, fluids=self.fluids[::-1], rows=rows)

    def pair(self, as_liquids: bool = False) -> tuple[Fluid, Fluid]:
        """Both fluids with their constants. `as_liquids`, they may lack the critical ones."""
        if not self.fluids:
            raise InputError(
                f"{self.inputs[0].name} names no fluids. Give --fluids A,B, where x1 is A's, "
                'or add a line "# fluids: A, B".'
            )
        first, second = ((resolve_as_liquid if as_liquids else resolve)(fluid, self.constants) for fluid in self.fluids)
        if first.cas and first.cas == second.cas:
            raise InputError(f"Both fluids of {self.name} are {first.name}. Give --fluids A,B with two different ones.")
        return first, second

    @property
    def properties(self) -> list[str]:
        """Those of one phase or fluid. Beside others in a table without P, density is the state, and no property."""
        present = [name for name in PROPERTIES if name in self.rows]
        if "density" in present and not has_state(self.rows)[self.rows["density"].notna()].any():
            present.remove("density")
        return present

    def on_basis(self, units: dict[str, Unit]) -> Self:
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


def fluid_of(data: Dataset, fluid: str | Fluid) -> Fluid:
    """One of a dataset's fluids with its constants, the user's own first."""
    index = index_of(fluid, data.fluids)
    return resolve(fluid if index is None else data.fluids[index], data.constants)


def files_and_reading(data: Dataset) -> dict[str, Any]:
    """The fields of a spec that give these data again."""
    return {"data": [file.name for file in data.inputs], **data.reading.given()}


def part_of_rows(rows: pd.DataFrame, positions: Array) -> pd.DataFrame:
    """One measurement's rows, without the columns that only the others fill. A dew point keeps its empty x1."""
    if len(positions) == len(rows):
        return rows
    part = rows.iloc[positions].reset_index(drop=True)
    return part[[name for name in part if name == "x1" or part[name].notna().any()]]


def both_files(first: Dataset, other: Dataset) -> str:
    return f"{first.inputs[0].name} and {other.inputs[0].name}"


def _without_lone_ends(rows: pd.DataFrame) -> pd.DataFrame:
    """Pure liquids are often measured at more temperatures than their mixtures."""
    if not (rows["measurement"] == "liquid_mixture").all() or (is_end := is_pure(rows["x1"].to_numpy())).all():
        return rows
    distances = abs(rows["T"].to_numpy()[:, None] - np.unique(rows["T"][~is_end]))
    return rows[distances.min(axis=1) < ISOTHERM_GAP / 2]
