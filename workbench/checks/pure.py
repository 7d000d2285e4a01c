"""Checks of a pure fluid's table: units that are off, and values that cannot be."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.checks import vapour_pressure
from workbench.checks.wording import times
from workbench.datasets.dataset import PureData, evenly, fluid_of
from workbench.errors import InputError, NotApplicable
from workbench.evaluation.pure import predict, states_of
from workbench.fluids import Fluid
from workbench.models.cubic import SRK
from workbench.quantities import QUANTITIES
from workbench.results import Notice

_SAMPLE = 40  # rows of each file and fluid
_ESTIMATORS = ("pr", "thodos", "ideal-gas")
_FAR_OFF = 0.6  # decades: a factor of 4, which is more than a rough model misses by


def findings(data: PureData) -> Iterator[Notice]:
    for (file, name), rows in data.rows.groupby(["file", "fluid"], sort=False):
        boiling = rows.dropna(subset="vapour_pressure") if "vapour_pressure" in rows else rows.iloc[:0]
        if len(boiling):
            yield from vapour_pressure.course(file, boiling)
        try:
            fluid = fluid_of(data, name)
        except InputError as error:
            if name:
                yield Notice(code="unknown-fluid", message=f"{file}: no check of magnitudes. {error}")
            continue
        if _is_saturated(rows, data, fluid):
            message = f"{file}: rows lie on the saturation line, where T and P do not tell liquid from vapour."
            yield Notice(
                code="saturated", message=f"{message} A fit in T is sound, but a model may take the other phase."
            )
        if len(boiling):
            P, unit = boiling["vapour_pressure"].to_numpy(), data.units["vapour_pressure"]
            yield from vapour_pressure.against_known(file, boiling, P, fluid, unit)
            yield from vapour_pressure.against_estimate(file, boiling, fluid)
        for quantity in data.properties:
            if quantity != "vapour_pressure":
                present = rows[rows[quantity].notna()]
                ratio = _ratio_to_estimate(present.iloc[evenly(len(present), _SAMPLE)], data, fluid, quantity)
                yield from _wrong_magnitude(file, fluid, quantity, ratio)


def _wrong_magnitude(file: str, fluid: Fluid, quantity: str, ratio: float) -> Iterator[Notice]:
    decades = np.log10(abs(ratio))
    if ratio < 0:
        yield Notice(code="implausible", message=f"{file}: {quantity} of {fluid.name} seems to have the wrong sign.")
    elif abs(decades) > _FAR_OFF:
        is_power = abs(decades - round(decades)) < 0.2
        ratio = 10.0 ** round(decades) if is_power else ratio
        message = f"{file}: {quantity} of {fluid.name} is {times(ratio)} what is expected. Check its unit"
        message += ", and that of P." if quantity == "density" else "."
        yield Notice(code="unit-suspect" if is_power else "implausible", message=message)


def _is_saturated(rows: pd.DataFrame, data: PureData, fluid: Fluid) -> bool:
    """Whether most rows of a property that needs a phase are at the vapour pressure, or stand beside it."""
    rows = rows.dropna(subset=[name for name in data.properties if QUANTITIES[name].needs_pressure], how="all")
    if rows.empty or "P" not in rows:
        return False
    if "vapour_pressure" in rows and rows["vapour_pressure"].notna().all() and data.units["P"].symbol == "atm":
        return True
    boiling = SRK.saturation(fluid, rows["T"].to_numpy()[sample := evenly(len(rows), _SAMPLE)])[0]
    return bool((abs(rows["P"].to_numpy()[sample] / boiling - 1) < 0.03).mean() > 0.7)


def _ratio_to_estimate(rows: pd.DataFrame, data: PureData, fluid: Fluid, quantity: str) -> float:
    """The median ratio of the data to a rough model; NaN where none applies."""
    for name in _ESTIMATORS if len(rows) else ():
        with suppress(NotApplicable):
            states, per_mass = states_of(rows, data.units, fluid), data.units[quantity].per_mass
            values, inside = predict(models.named(name), quantity, fluid, states, per_mass)
            usable = inside & (abs(values) > 0) & (rows[quantity].to_numpy() != 0)
            if quantity == "B":  # cubics are poor near and above the Boyle temperature
                usable &= states["T"] < 1.6 * fluid.Tc
            if usable.any():
                return float(np.median(rows[quantity].to_numpy()[usable] / values[usable]))
    return np.nan
