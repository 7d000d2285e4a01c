"""The table of a mixture of one composition: its bubble and dew lines with their glide, or its properties."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from workbench.data.columns import Columns, column
from workbench.equilibrium.multicomponent import ROUNDING, liquid_splits
from workbench.equilibrium.multicomponent.pairs import each_once
from workbench.errors import InputError
from workbench.fluids import Fluid, name_of, resolve
from workbench.fluids.blends import Composition, by_mole, columns_of, named_blend
from workbench.phases import SATURATED_LIQUID, is_saturated
from workbench.predictors import blend_properties
from workbench.predictors.derived import with_derived
from workbench.predictors.predictor import Predictor
from workbench.quantities import Array
from workbench.tasks.table.pure_fluid import PropertyTable, pure_columns


def composition_of(
    names: Sequence[str | Fluid], z: ArrayLike | None, w: ArrayLike | None, constants: Sequence[Fluid]
) -> Composition:
    """A named blend; or fluids with their fractions by mole or by mass, of which the last may be left out."""
    if len(names) == 1 and (blend := named_blend(names[0], constants)):
        if z is not None or w is not None:
            raise InputError(f"{blend.name} has its own composition. Leave --z and --w out, or name its fluids.")
        return blend
    if len(names) < 2 or (z is None) == (w is None):
        raise InputError(
            "Name a blend with --fluids, such as R410A. Or name its fluids, and give their fractions by mole with --z, "
            "or by mass with --w, as in --fluids R32,R125,R134a --w 0.23,0.25,0.52."
        )
    fluids = [resolve(name, constants) for name in names]
    given = np.ravel(z if w is None else w).astype(float)  # type: ignore[arg-type]
    fractions = np.r_[given, round(1 - given.sum(), 12)] if len(given) == len(fluids) - 1 else given
    if len(fractions) != len(fluids) or not (fractions >= 0).all() or abs(fractions.sum() - 1) > ROUNDING:
        order = ", ".join(fluid.name for fluid in fluids)
        raise InputError(f"Give one fraction for each of {order}, in that order. They must add up to 1, not to 100.")
    if each_once(fluids) != fluids:
        raise InputError("A fluid is named twice. Give each once with --fluids.")
    fractions = fractions / fractions.sum() if w is None else by_mole(fractions, fluids)
    return Composition(" + ".join(map(name_of, fluids)), tuple(fluids), tuple(fractions))


def blend_columns(
    model: Predictor,
    mixture: Composition,
    states: dict[str, Array],
    only: str | None,
    phases: list[str],
    warnings: list[str],
) -> tuple[Columns, Array]:
    """The columns, and whether each row is in the model's range."""
    if any(map(is_saturated, phases)) and len(states) != 1:
        raise InputError("A saturation table takes either --T or --P, as in --T 250:300:10.")
    if _wants_lines(model, mixture, states, only, phases):
        columns, inside = _lines(model, mixture, states, only, phases, warnings)
    elif "T" not in states:
        raise InputError("The properties of one phase need --T, as in --T 300:600:50.")
    else:
        columns, inside = pure_columns(model, mixture, states, only, next(iter(phases), None), warnings)
    shown = [
        name
        for name in with_derived(model.properties(mixture))
        if any(heading.startswith(f"{name} ") for heading in columns)
    ]
    remarks = (notice.message for name in shown or blend_properties.LINES for notice in model.remarks(name, mixture))
    warnings += dict.fromkeys(remarks)
    if {"enthalpy", "entropy", "internal_energy"} & set(shown):
        warnings.append(
            "A blend's enthalpy and entropy follow from the zeros of its fluids. They are not those of a data sheet, "
            "such as 200 kJ/kg at 0 °C: take differences, or use `workbench compare`, which matches the zero."
        )
    if not named_blend(mixture.name):  # the table must say what it is of
        columns |= dict(zip(columns_of("z", len(mixture.fluids)), mixture.rows_of(states), strict=True))
    return columns, inside


def _wants_lines(
    model: Predictor, mixture: Composition, states: dict[str, Array], only: str | None, phases: list[str]
) -> bool:
    """T or P alone asks for them, unless the model or the mixture is a gas whatever the pressure."""
    if only in blend_properties.LINES or any(map(is_saturated, phases)):
        if len(states) != 1:
            raise InputError("Bubble and dew lines take either --T or --P.")
        return True
    if len(states) > 1 or only or phases or model.is_for_gases:
        return False
    return "P" in states or states["T"].min() < max(fluid.Tc for fluid in mixture.fluids)


def _lines(
    model: Predictor,
    mixture: Composition,
    states: dict[str, Array],
    only: str | None,
    phases: list[str],
    warnings: list[str],
) -> tuple[Columns, Array]:
    """By T, the glide is that at the bubble pressure."""
    blend, z, ((held, level),) = model.blend(mixture.fluids), mixture.rows_of(states), states.items()
    (bubble_T, bubble_P, _), (dew_T, dew_P, _) = (
        blend_properties.line(blend, held, level, z, own) for own in (True, False)
    )
    if held == "T":
        columns = column("T", level) | column("bubble_pressure", bubble_P) | column("dew_pressure", dew_P)
        columns["glide [K]"] = blend_properties.line(blend, "P", bubble_P, z, is_bubble=False)[0] - level
        bubble_T = dew_T = level
    else:
        columns = column("P", level) | column("T", bubble_T, heading="bubble T") | column("T", dew_T, heading="dew T")
        columns["glide [K]"] = dew_T - bubble_T

    names = [] if only in blend_properties.LINES else [only] if only else model.properties(mixture)
    tables = {
        phase: PropertyTable(model, mixture, {"T": bubble_T if phase == SATURATED_LIQUID else dew_T}, len(names) == 1)
        for phase in phases
    }
    for name in names:
        for phase, table in tables.items():
            table.add(name, phase)
            columns |= table.columns
    for table in tables.values():
        table.finished(warnings)
    if (splits := liquid_splits(blend, bubble_T, bubble_P, z)).any():
        warnings.append(
            f"In {splits.sum()} rows the model would split the liquid in two. Their values are those of one liquid, "
            "and are not the true equilibrium."
        )
        columns["liquids"] = 1 + splits
    return columns, model.blend_in_range(mixture.fluids, bubble_T) | np.isnan(bubble_T)
