"""What a pure fluid's fit is of: one property, in one phase."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset, fluid_of
from workbench.data.rows import column_of, phases_of, places
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid, name_of
from workbench.models.correlations.correlation import Setting
from workbench.models.model import Model
from workbench.phases import LIQUID, LIQUID_DENSITY, VAPOUR, is_saturated, side_of
from workbench.predictors import find
from workbench.predictors.saturation import sides
from workbench.predictors.states import states_of
from workbench.quantities import OPTIONAL, QUANTITIES, R, property_read_as
from workbench.readers.reading import ASSUMED_PRESSURE
from workbench.results import Notice
from workbench.spec import Options

_LIQUID_Z = 0.1  # no gas has so low a compressibility factor
_SLIGHT_CHANGE = 1e6  # Pa: over such a range of P, a gas still conducts and drags more as it warms
_OVER_THE_GAS = 4.0  # times the viscosity or conductivity of the dilute gas, which no vapour reaches


@dataclass(frozen=True)
class PropertyRows:
    data: Dataset
    quantity: str
    phase: str | None
    rows: pd.DataFrame  # those to fit

    @property
    def is_liquid(self) -> bool:
        return side_of(self.phase or "") == LIQUID

    def fluid(self, needed_by: str) -> Fluid:
        if not self.data.fluids:
            raise InputError(f"The model {needed_by} needs the fluid's constants. Name it with --fluids.")
        return fluid_of(self.data, self.data.fluids[0])

    def setting(self, model: Model, options: Options) -> Setting:
        """What a model's form is built from."""
        return Setting(self.quantity, self.data.units, lambda: self.fluid(model.name), options, self.phase)


def chosen_property(data: Dataset, asked: str | None) -> tuple[str, list[Notice]]:
    """Unless one is asked for: the table's only property, or its main one, with a notice of the others."""
    if len(data.fluids) > 1:
        raise InputError(
            f"{data.name} holds several fluids. Give --fluids one of: {', '.join(map(name_of, data.fluids))}."
        )
    present = [name for name in data.properties if data.rows[name].notna().any()]
    cure = f"Give --property one of: {', '.join(present)}."
    if asked:
        quantity = property_read_as(asked)
        if quantity not in present:
            raise InputError(f"{data.name} holds no {quantity}. {cure}")
        return quantity, []

    ranks = {name: _rank(data, name) for name in present}
    main = [name for name in present if ranks[name] == min(ranks.values())]
    if len(main) != 1:
        if {"vapour_pressure", "density"} <= set(present):
            cure += " Or fit them together, with --model pc-saft or pr+twu+volume-shift."
        raise InputError(f"{data.name} holds several properties. {cure}")
    if others := [name for name in present if name != main[0]]:
        message = f"{main[0]} is fitted. For another, give --property one of: {', '.join(others)}."
        return main[0], [Notice(code="skipped", message=message)]
    return main[0], []


def _rank(data: Dataset, name: str) -> tuple[bool, bool]:
    """Lowest for what a table is mainly about. That of a saturation table is its vapour pressure."""
    phases = phases_of(data.rows.dropna(subset=name))
    is_of_saturated_phases = QUANTITIES[name].needs_pressure and all(map(is_saturated, phases))
    return name in OPTIONAL or name in data.incidental, is_of_saturated_phases


def known_fluid(data: Dataset) -> Fluid | None:
    """Most correlations need no constants, and the checks say if a name is unknown."""
    with suppress(InputError):
        return fluid_of(data, data.fluids[0]) if data.fluids else None
    return None


def phase_of(data: Dataset, quantity: str, rows: pd.DataFrame, options: Options) -> tuple[str | None, list[Notice]]:
    """The rows' one phase: as they state it, as their T and P imply, or as their values show. Else None."""
    if not QUANTITIES[quantity].needs_pressure:
        return None, []
    spans_phases = bool(re.search(r"\b(P|density)\b", options.formula or ""))  # a user's own equation of state may
    if stated := [phase for phase in dict.fromkeys(phases_of(rows)) if phase]:
        if len(set(map(side_of, stated))) == 1:
            return stated[0] if (phases_of(rows) == stated[0]).all() else side_of(stated[0]), []
        if spans_phases:
            return None, []
        flags = " or ".join(f'--phase "{phase}"' for phase in sorted(stated))
        raise InputError(f"{data.name} has {quantity} of both liquid and vapour, and one curve fits one. Give {flags}.")

    fluid = known_fluid(data)
    if fluid is None or data.units.get("P") in (None, ASSUMED_PRESSURE) or _is_saturation_pressure(data):
        return LIQUID if _looks_liquid(data, quantity, rows, fluid) else None, []
    found = sides(fluid, states_of(rows, data.units, fluid))
    is_liquid, is_vapour = found == LIQUID, found == VAPOUR
    if is_liquid.any() and is_vapour.any():
        return None, [] if spans_phases else [_both_sides(rows, is_liquid, is_vapour)]
    if is_liquid.any() or is_vapour.any():
        return LIQUID if is_liquid.any() else VAPOUR, []
    return LIQUID if _looks_liquid(data, quantity, rows, fluid) else None, []


def _is_saturation_pressure(data: Dataset) -> bool:
    return "vapour_pressure" in data.rows and data.rows["vapour_pressure"].equals(data.rows["P"])


def _both_sides(rows: pd.DataFrame, is_liquid: np.ndarray, is_vapour: np.ndarray) -> Notice:
    fewer, phase = (is_liquid, LIQUID) if is_liquid.sum() <= is_vapour.sum() else (is_vapour, VAPOUR)
    message = (
        f"By their T and P, some rows are {phase} and others are not: {places(rows[fewer])}. One curve fits one "
        "phase. Leave some out with --T-min, --T-max or --exclude; or, if all are of one phase, give --phase."
    )
    return Notice(code="two-phases", message=message)


@np.errstate(all="ignore")
def _looks_liquid(data: Dataset, quantity: str, rows: pd.DataFrame, fluid: Fluid | None) -> bool:
    """By the values alone. Only density, viscosity and conductivity tell."""
    T, values = rows["T"].to_numpy(), rows[quantity].to_numpy()
    if fluid and T.min() >= fluid.Tc:
        return False
    if quantity == "density":
        if data.units[quantity].per_mass:
            return bool(np.median(values) > LIQUID_DENSITY)
        return bool((column_of(rows, "P") / (values * R * T) < _LIQUID_Z).any())
    if quantity not in ("viscosity", "conductivity"):
        return False
    if fluid:
        with suppress(NotApplicable):
            dilute = find("thodos").predict(quantity, fluid, {"T": T, "P": np.zeros_like(T)}, False, VAPOUR)[0]
            if np.isfinite(dilute).all():
                return bool(np.median(values / dilute) > _OVER_THE_GAS)
    is_isobar = "P" not in rows or not rows["P"].max() - rows["P"].min() > _SLIGHT_CHANGE
    return is_isobar and np.ptp(T) > 0 and bool(np.cov(T, values)[0, 1] < 0)  # a gas's rise with T
