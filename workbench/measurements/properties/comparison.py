"""The groups of a pure fluid's table."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset, fluid_of
from workbench.data.rows import column_of, has_state, phases_of, places, stated_as
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, resolve_as_liquid
from workbench.fluids.blends import Composition, named_blend
from workbench.measurements.measurement import LABELS, Evaluated, Group
from workbench.measurements.properties.reference_states import ReferenceState, ReferenceStates
from workbench.phases import SATURATED_VAPOUR, is_saturated
from workbench.predictors import blend_properties, find
from workbench.predictors.at_rows import Calculated, at_rows, stated_phases
from workbench.predictors.predictor import Predictor
from workbench.predictors.states import Substance, states_of
from workbench.quantities import QUANTITIES, Array
from workbench.results import Notice

_REFEREE = find("coolprop")
_ROUNDING_OF_TC = 0.05  # K


def pure_groups(data: Dataset, predictors: list[Predictor], only: str | None) -> tuple[list[Group], list[Notice]]:
    """A group for each fluid, property and phase; and what was left out."""
    if only and only not in data.properties:
        raise InputError(f"{data.name} has no {only}. Give --property one of: {', '.join(data.properties)}.")
    needs_constants = not all(predictor.fits for predictor in predictors)  # a fitted correlation needs none
    groups, warnings = list[Group](), list[Notice]()
    for name, rows in data.rows.groupby("fluid", sort=False):
        fluid = mixture_in(data, name) or _known_if_needed(data, name, needs_constants)
        if (is_critical := _is_critical_point(rows, fluid)).any():
            message = f"{places(rows[is_critical])}: the critical point is not scored."
            warnings.append(Notice(code="skipped", message=message))
            rows = rows[~is_critical]
        for quantity in [only] if only else data.properties:
            present = rows.dropna(subset=quantity)
            if quantity == "density":  # without a state of their own, densities are the state of other properties
                present = present[has_state(present)]
            if not present.empty:
                groups += _Property(data, fluid, quantity, present).groups()
    return groups, warnings


def mixture_in(data: Dataset, name: str) -> Composition | None:
    """What the rows of this name are of, if it is a mixture."""
    if "z1" in data.rows:
        return Composition(name, tuple(resolve_as_liquid(fluid, data.constants) for fluid in data.fluids))
    return named_blend(data.fluids[index_of(name, data.fluids) or 0], data.constants) if data.fluids else None


def with_bubble_pressures(data: Dataset) -> Dataset:
    """What was read as a vapour pressure is a mixture's bubble pressure; or, beside its vapour, its dew pressure."""
    old, rows = "vapour_pressure", data.rows
    mixtures = [name for name in rows["fluid"].unique() if old in rows and mixture_in(data, name)]
    if not mixtures:
        return data
    is_mixed, dew = rows["fluid"].isin(mixtures), rows.reindex(columns=["dew_pressure"])["dew_pressure"]
    is_vapour = pd.Series(phases_of(rows) == SATURATED_VAPOUR, rows.index) & dew.isna()
    is_dew = is_mixed & is_vapour.groupby([rows["file"], rows["line"]]).transform("all")
    rows = rows.assign(
        bubble_pressure=rows[old].where(is_mixed & ~is_dew),
        dew_pressure=dew.mask(is_dew, rows[old]),
        vapour_pressure=rows[old].mask(is_mixed),
    ).dropna(axis=1, how="all")
    lines = [line for line in blend_properties.LINES if line in rows]
    own = {key: header for key, header in data.headers.items() if key[1] == old}
    headers = {(file, line, side): header for (file, _, side), header in own.items() for line in lines}
    units = dict.fromkeys(lines, data.units[old]) | data.units
    return replace(data, rows=rows, units=units, headers=headers | data.headers)


def _is_critical_point(rows: pd.DataFrame, fluid: Substance) -> Array:
    """The row that ends a saturation table. Its T is rounded, and a millikelvin moves its values by percents."""
    is_on_the_line = np.array([is_saturated(phase) for phase in phases_of(rows)], bool)
    return is_on_the_line & (isinstance(fluid, Fluid) and abs(rows["T"].to_numpy() - fluid.Tc) <= _ROUNDING_OF_TC)


def _known_if_needed(data: Dataset, name: str, needs_constants: bool) -> Fluid | str:
    try:
        return fluid_of(data, name)
    except InputError as error:
        if name and needs_constants:
            cure = " Or leave it out with --fluids." if len(data.fluids) > 1 else ""
            raise InputError(f"{error.message}{cure}") from None
        return name


class _Property:
    """One property of one fluid. Its phases are calculated together, since they share one zero."""

    def __init__(self, data: Dataset, fluid: Substance, name: str, rows: pd.DataFrame) -> None:
        self.fluid, self.quantity, self.rows = fluid, QUANTITIES[name], rows
        self.unit, self.data = data.units[name], rows[name].to_numpy()
        self.states = states_of(rows, data.units, fluid)
        self.phases = stated_phases(rows, name)
        self._calculated: dict[int, Calculated] = {}
        self._zeros: dict[int, dict[str, ReferenceState]] = {}

    def groups(self) -> Iterator[Group]:
        has_free_zero = self.quantity.has_free_zero
        mixture = self.fluid if isinstance(self.fluid, Composition) else None
        for phase in dict.fromkeys(self.phases):
            yield Group(
                self.fluid.fluids if isinstance(self.fluid, Composition) else [self.fluid],
                self.quantity.name,
                self.unit.per_mass,
                self.data[self.phases == phase],
                partial(self._evaluate, phase),
                phase or None,
                self.unit if has_free_zero else None,
                float(self.rows.groupby("file")[self.quantity.name].agg(np.ptp).max()) if has_free_zero else None,
                mixture,
                column_of(self.rows, f"u({self.quantity.name})")[self.phases == phase],
            )

    def _calculate(self, model: Predictor) -> Calculated:
        key = id(model)
        if key not in self._calculated:
            name, per_mass = self.quantity.name, self.unit.per_mass
            self._calculated[key] = at_rows(model, name, self.fluid, self.states, self.phases, per_mass)
        return self._calculated[key]

    def _evaluate(self, phase: str, model: Predictor) -> Evaluated:
        values, inside, refusals = self._calculate(model)
        if phase in refusals:
            raise refusals[phase]
        own, zero = self.phases == phase, None
        if self.quantity.has_free_zero:
            zeros, files = self._zeros_of(model), self.rows["file"].to_numpy()
            values = values + [zeros[file].offset for file in files]
            zero = ", ".join(dict.fromkeys(zeros[file].name for file in dict.fromkeys(files[own])))
        points = self.rows[own].reindex(columns=[*LABELS, "T", "P", *(name for name in self.states if name[0] == "z")])
        if not self.quantity.needs_pressure and "phase" in self.rows:
            points["P"] = np.nan
        if (stated := stated_as(self.quantity.name, self.rows[own])) != self.quantity.name:
            points[stated] = self.rows[stated][own]
        return Evaluated(points, values[own], inside[own], zero)

    def _zeros_of(self, model: Predictor) -> dict[str, ReferenceState]:
        """Each file has a zero of its own."""

        def differences(own: Array, model: Predictor) -> Array:
            return (self.data - self._calculate(model).values)[own]

        if id(model) not in self._zeros:
            found = {}
            for file, own in self.rows.groupby("file").indices.items():
                zeros = ReferenceStates(self.quantity.name, self.fluid, self.unit.per_mass, partial(differences, own))
                found[file] = zeros.of(model, _REFEREE)
            self._zeros[id(model)] = found
        return self._zeros[id(model)]
