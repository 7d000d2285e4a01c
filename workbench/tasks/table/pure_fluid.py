"""The columns of a pure fluid's table: at given T and P, or along the saturation line."""

from dataclasses import dataclass, field

import numpy as np

from workbench.data.columns import Columns, column
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.blends import Composition
from workbench.fluids.vapour_pressures import boiling_temperature
from workbench.phases import is_saturated
from workbench.predictors.predictor import Predictor
from workbench.predictors.saturation import States
from workbench.predictors.states import Substance, where_possible
from workbench.quantities import AS_DENSITY, ATM, QUANTITIES, Array, R

_PER_MOLE = ("cp0", "B")  # as handbooks have them; the others are per mass
_OF_SATURATION = ("vapour_pressure", "latent_heat", "surface_tension")


def pure_columns(
    model: Predictor,
    fluid: Substance,
    states: dict[str, Array],
    only: str | None,
    phase: str | None,
    warnings: list[str],
) -> tuple[Columns, Array]:
    """The columns, and whether each row is in the model's range."""
    names = _offered(model, fluid, only)
    by_pressure = [name for name in names if QUANTITIES[name].needs_pressure]
    if by_pressure and ("P" in states or phase):
        names = by_pressure
    if by_pressure and "P" not in states:
        states = states | {"P": np.full_like(states["T"], ATM)}
        warnings.append("No pressure was given, so 1 atm is assumed.")
    table = PropertyTable(model, fluid, states, keeps_empty=len(names) == 1)
    for name in names:
        table.add(name, phase)
    state = column("T", states["T"]) | (column("P", states["P"]) if by_pressure else {})
    label = {"phase": np.full(len(states["T"]), phase)} if phase and by_pressure else {}
    return state | table.finished(warnings) | label, table.inside


def saturation_columns(
    model: Predictor,
    fluid: Fluid | str,
    states: dict[str, Array],
    only: str | None,
    phases: list[str],
    warnings: list[str],
) -> tuple[Columns, Array]:
    """The same for saturated phases, side by side. A table by P starts with P, as in handbooks."""
    names = _offered(model, fluid, only)
    if "P" in states:
        T = _boiling_temperatures(model, fluid, states["P"])
        state = column("vapour_pressure", states["P"]) | column("T", T)
        names = [name for name in names if name != "vapour_pressure"]
    else:
        T = states["T"]
        state = column("T", T)
    table = PropertyTable(model, fluid, {"T": T}, keeps_empty=len(names) == 1)
    for name in sorted(names, key=lambda name: name != "vapour_pressure"):
        if QUANTITIES[name].needs_pressure:
            for phase in phases:
                table.add(name, phase)
        elif only or model.fits or name in _OF_SATURATION:
            table.add(name, None)
    return state | table.finished(warnings), table.inside


def _offered(model: Predictor, fluid: Substance, only: str | None) -> list[str]:
    offered = model.properties(fluid)
    if not only and not offered:
        raise InputError(f"The model {model.name} has no values until it is fitted. Name a saved fit instead.")
    return [only] if only else offered


def _boiling_temperatures(model: Predictor, fluid: Fluid | str, P: Array) -> Array:
    if isinstance(fluid, str):
        raise InputError("A saturation table by P needs a known fluid. Give --T instead.")
    return boiling_temperature(model.vapour_pressure(fluid), fluid, P)


@dataclass
class PropertyTable:
    """Collects the columns that a model gives, and why it gives no others."""

    model: Predictor
    fluid: Substance
    states: States
    keeps_empty: bool  # whether a column with no value at all is shown
    columns: Columns = field(default_factory=dict)
    faults: list[NotApplicable] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.inside = np.ones(len(self.states["T"]), bool)
        self.has_answered = False

    def add(self, name: str, phase: str | None) -> None:
        calculated = "density" if name in AS_DENSITY else name
        per_mass = name != "Z" and self._is_per_mass(calculated)
        try:
            values, inside = self.model.predict(calculated, self.fluid, self.states, per_mass, phase)
            shown = self._restated(name, values, phase)
        except NotApplicable as fault:
            self.faults.append(fault)
            return
        self.has_answered = True
        heading = f"{name} ({phase})" if is_saturated(phase) else name
        if np.isfinite(values).any() or self.keeps_empty:
            self.columns |= column(name, shown, per_mass, heading)
            self.inside &= inside
        uncertainty = self.model.uncertainty(calculated, self.fluid, self.states, per_mass, phase)
        if uncertainty is not None:
            if name in AS_DENSITY:
                uncertainty = uncertainty * shown / values
            self.columns |= column(name, np.where(np.isfinite(shown), uncertainty, np.nan), per_mass, f"u({heading})")
        if name == "B" and (slope := self.model.derivative_by_T("B", self.states)) is not None:
            unit = QUANTITIES["B"].unit(per_mass)
            self.columns[f"dB/dT [{unit.symbol}/K]"] = slope / unit.scale

    def _is_per_mass(self, name: str) -> bool:
        if (own := self.model.is_per_mass(name)) is not None:
            return own
        fluids = self.fluid.fluids if isinstance(self.fluid, Composition) else [self.fluid]
        return name not in _PER_MOLE and all(isinstance(fluid, Fluid) and fluid.M for fluid in fluids)

    @np.errstate(all="ignore")
    def _restated(self, name: str, values: Array, phase: str | None) -> Array:
        """A density as the volume or Z that was asked for."""
        if name == "volume":
            return where_possible(name, 1 / values)
        if name == "Z":
            return self._pressure(phase) / (values * R * self.states["T"])
        return values

    def _pressure(self, phase: str | None) -> Array:
        if not is_saturated(phase):
            return self.states["P"]
        if not isinstance(self.fluid, Fluid):
            raise NotApplicable("Z of a saturated phase needs a known, pure fluid.")
        return self.model.vapour_pressure(self.fluid)(self.states["T"])

    def finished(self, warnings: list[str]) -> Columns:
        if self.faults and not self.has_answered:
            raise self.faults[0]
        warnings += dict.fromkeys(fault.message for fault in self.faults)
        return self.columns
