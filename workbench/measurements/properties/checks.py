"""Checks of a pure fluid's table: units that are off, and values that cannot be."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset, fluid_of
from workbench.data.rows import evenly, phases_of, places
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.blends import Composition, named_blend
from workbench.measurements import vapour_pressure_checks
from workbench.measurements.check_messages import times
from workbench.phases import SATURATED_LIQUID, SATURATED_VAPOUR, side_of
from workbench.predictors import find
from workbench.predictors.at_rows import at_rows, stated_phases
from workbench.predictors.saturation import TOO_NEAR, known_saturation, sides
from workbench.predictors.states import states_of
from workbench.quantities import ATM, QUANTITIES, Array
from workbench.results import Notice

_SAMPLE = 40  # rows of each file and fluid
_ESTIMATORS = ("pr", "thodos", "ideal-gas")
_FAR_OFF = 0.6  # decades: a factor of 4, which is more than a rough model misses by
_CLOSE = 0.15  # decades


def findings(data: Dataset) -> Iterator[Notice]:
    for (file, name), rows in data.rows.groupby(["file", "fluid"], sort=False):
        boiling = rows.dropna(subset="vapour_pressure") if "vapour_pressure" in rows else rows.iloc[:0]
        if len(boiling):
            yield from vapour_pressure_checks.course(file, boiling)
        if blend := named_blend(name, data.constants):
            yield from _gauge_in_chart(file, rows, data, blend)
        try:
            fluid = fluid_of(data, name)
        except InputError as error:
            if name and not named_blend(name):
                yield Notice(code="unknown-fluid", message=f"{file}: no check of magnitudes. {error.message}")
            continue
        yield from _too_near_saturation(rows, data, fluid)
        if len(boiling):
            P, unit = boiling["vapour_pressure"].to_numpy(), data.units["vapour_pressure"]
            yield from vapour_pressure_checks.against_known(file, boiling, P, fluid, unit)
            yield from vapour_pressure_checks.against_estimate(file, boiling, fluid)
        for quantity in data.properties:
            if quantity != "vapour_pressure" and not QUANTITIES[quantity].has_free_zero:
                yield from _magnitude(file, rows[rows[quantity].notna()], data, fluid, quantity)


def _gauge_in_chart(file: str, rows: pd.DataFrame, data: Dataset, blend: Composition) -> Iterator[Notice]:
    """A blend's pressures against CoolProp's. That is slow to start, so Raoult's law must raise the doubt first."""
    lines = {"vapour_pressure": "bubble_pressure", "bubble_pressure": "bubble_pressure", "dew_pressure": "dew_pressure"}
    for column in [name for name in lines if name in rows and rows[name].notna().any()]:
        own = rows.dropna(subset=column)
        own, line, unit = own.iloc[evenly(len(own), _SAMPLE)], lines[column], data.units[column]
        T, P = own["T"].to_numpy(), own[column].to_numpy()
        known = _by_raoults_law(blend, T, is_bubble=line == "bubble_pressure")
        lowest = np.argmin(np.nan_to_num(known, nan=np.inf))
        if not abs(P - known)[lowest] > ATM / 2:
            continue
        with suppress(NotApplicable):
            known = find("coolprop").predict(line, blend, {"T": T}, per_mass=False).values
        if shifted := vapour_pressure_checks.of_gauge(file, P[np.isfinite(known)], known[np.isfinite(known)], unit):
            yield shifted
            return


def _by_raoults_law(blend: Composition, T: Array, is_bubble: bool) -> Array:
    z, boiling = blend.rows_of({"T": T}), np.array([known_saturation(fluid, {"T": T}) for fluid in blend.fluids])
    return np.asarray((z * boiling).sum(0) if is_bubble else 1 / (z / boiling).sum(0))


def _magnitude(file: str, rows: pd.DataFrame, data: Dataset, fluid: Fluid, quantity: str) -> Iterator[Notice]:
    """Of each phase on its own, since one column may have a wrong unit. Values that are off may be the other's."""
    needs_phase = QUANTITIES[quantity].needs_pressure
    phases = stated_phases(rows, quantity)
    for phase in dict.fromkeys(phases):
        own = rows[phases == phase]
        sample = own.iloc[evenly(len(own), _SAMPLE)]
        ratio = _ratio_to_estimate(sample, data, fluid, quantity, phase)
        is_far_off = needs_phase and ratio > 0 and abs(np.log10(ratio)) > _FAR_OFF
        if is_far_off and (other := _suited_phase(sample, data, fluid, quantity)):
            message = f"{file}: {quantity} of {fluid.name} is {times(ratio)} what is expected, but suits the"
            is_open = not phase or phase == side_of(other)
            cure = f'If it is that, give --phase "{other}"' if is_open else "Check the phase and unit"
            yield Notice(code="implausible", message=f"{message} {other}. {cure}.")
            continue
        yield from _wrong_magnitude(file, fluid, f"{phase} {quantity}".strip(), ratio)


def _suited_phase(rows: pd.DataFrame, data: Dataset, fluid: Fluid, quantity: str) -> str | None:
    for phase in (SATURATED_LIQUID, SATURATED_VAPOUR):
        ratio = _ratio_to_estimate(rows.assign(P=np.nan), data, fluid, quantity, phase, is_exact=True)
        if abs(np.log10(ratio)) < _CLOSE:
            return phase
    return None


def _wrong_magnitude(file: str, fluid: Fluid, quantity: str, ratio: float) -> Iterator[Notice]:
    decades = np.log10(abs(ratio))
    if ratio < 0:
        yield Notice(code="implausible", message=f"{file}: {quantity} of {fluid.name} seems to have the wrong sign.")
    elif abs(decades) > _FAR_OFF:
        is_power = abs(decades - round(decades)) < 0.2
        ratio = 10.0 ** round(decades) if is_power else ratio
        message = f"{file}: {quantity} of {fluid.name} is {times(ratio)} what is expected. Check its unit"
        message += ", and that of P." if quantity.endswith("density") else "."
        yield Notice(code="unit-suspect" if is_power else "implausible", message=message)


def _too_near_saturation(rows: pd.DataFrame, data: Dataset, fluid: Fluid) -> Iterator[Notice]:
    by_phase = [name for name in data.properties if QUANTITIES[name].needs_pressure]
    rows = rows[phases_of(rows) == ""].dropna(subset=by_phase, how="all")
    if by_phase and len(rows) and (is_near := sides(fluid, states_of(rows, data.units, fluid)) == TOO_NEAR).any():
        flags = '--phase "saturated liquid" or "saturated vapour"' if is_near.all() else 'a column "phase"'
        message = (
            f"{places(rows[is_near])}: too near saturation for T and P to tell liquid from vapour, so no model is "
            f"scored there. State the phase with {flags}."
        )
        yield Notice(code="saturated", message=message)


def _ratio_to_estimate(
    rows: pd.DataFrame, data: Dataset, fluid: Fluid, quantity: str, phase: str, is_exact: bool = False
) -> float:
    """The median ratio of the data to a model; NaN where none applies. CoolProp is exact, but slow to start."""
    for name in ("coolprop", *_ESTIMATORS) if is_exact or quantity == "surface_tension" else _ESTIMATORS:
        with suppress(NotApplicable):
            states, per_mass = states_of(rows, data.units, fluid), data.units[quantity].per_mass
            phases = np.full(len(rows), phase, object)
            values, inside, _ = at_rows(find(name), quantity, fluid, states, phases, per_mass)
            usable = inside & (abs(values) > 0) & (rows[quantity].to_numpy() != 0)
            if quantity == "B":  # cubics are poor near and above the Boyle temperature
                usable &= states["T"] < 1.6 * fluid.Tc
            if usable.any():
                return float(np.median(rows[quantity].to_numpy()[usable] / values[usable]))
    return np.nan
