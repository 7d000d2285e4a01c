"""Tables of a model's or a saved fit's values, in the form of a data file."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.data.columns import Columns
from workbench.equilibrium.multicomponent.pairs import each_once
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of, join_names, name_of, resolve, resolve_as_liquid
from workbench.fluids.blends import named_blend
from workbench.measurements import pair_measurement_for, pair_property_named
from workbench.measurements.pair_measurement import PairMeasurement
from workbench.phases import LIQUID, SATURATED, SATURATED_LIQUID, SATURATED_VAPOUR, is_saturated, phase_named
from workbench.predictors import ModelName, Saved, find, of_pairs
from workbench.predictors.liquid_mixture import SavedLiquidMixture
from workbench.predictors.predictor import Predictor
from workbench.predictors.validity import doubts_about
from workbench.quantities import QUANTITIES, Array, property_named
from workbench.readers.constants import Constants, read_constants
from workbench.results import EQUILIBRIUM, GRAVE
from workbench.tasks.load import Fluids, fluid_list
from workbench.tasks.table.blend import blend_columns, composition_of
from workbench.tasks.table.liquid_mixture import compositions, liquid_mixture_columns
from workbench.tasks.table.pure_fluid import pure_columns, saturation_columns
from workbench.tasks.table.units import in_named_units

_MOST_ROWS = 1_000_000
_BEYOND_ANY_T_OR_P = 1e12  # K or Pa


def table(
    model: ModelName | None = None,
    fluids: Fluids = None,
    *,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    x1: ArrayLike | None = None,
    property: str | None = None,
    k12: float | None = None,
    constants: Constants = None,
    phase: str | Sequence[str] | None = None,
    pairs: Saved | Iterable[Saved] | None = None,
    z: ArrayLike | None = None,
    w: ArrayLike | None = None,
    units: str | None = None,
) -> pd.DataFrame:
    """Evaluate a model or saved fit at every combination of T (K), P (Pa) and x1.

    The columns are headed as in a data file, so `fit` and `compare` read the frame back. Its `attrs` hold the
    fluids, kind, source and warnings. A mixture takes two of T, P and x1; T alone gives 21 compositions.

    phase: "liquid" or "vapour", in place of the stable one. "saturated" gives a saturation table, by T or by P, and
    "saturated liquid" or "saturated vapour" one half of it.

    A blend is named in `fluids`, or has its fractions by mole in `z` or by mass in `w`. T or P alone gives its bubble
    and dew lines. `pairs` are saved fits, one for each pair of its fluids, and take the place of `model`.

    units: of the columns, as in "bar,degC"; or "file", for those of a saved fit's data. The arguments are always in SI.
    """
    names, own = fluid_list(fluids), read_constants(constants)
    phases, only = _phases(phase), property and (pair_property_named(property) or property_named(property))
    is_blend = len(names) > 2 or (len(names) == 1 and named_blend(names[0], own))
    predictor = None if model is None else find(model)
    if isinstance(predictor, SavedLiquidMixture) and not pairs:
        fit, chosen = predictor.fit, _fluids(predictor, names, own, k12)
        if phases not in ([], [LIQUID]):
            raise InputError(f"{fit.name} is a fit of the liquid. Leave --phase out.")
        columns, inside = liquid_mixture_columns(fit, _grid(T, P, compositions(fit, x1, z, w)), only)
        doubts = [f"Of the fit: {notice.message}" for notice in fit.warnings if notice.code in GRAVE]
        frame = _frame(columns, inside, list(map(name_of, chosen)), predictor, doubts)
        return in_named_units(frame, units, fit.units) if units else frame
    if pairs or is_blend or z is not None or w is not None:
        if only and only not in QUANTITIES:
            raise InputError(f"--property {only} is of two fluids. Give their fit as --model, without --z or --w.")
        if x1 is not None:
            raise InputError("A blend has one composition. Give it with --z or --w, and leave --x1 out.")
        frame = _of_blend(_for_blends(model, pairs, k12), names, z, w, own, _grid(T, P, None), only, phases)
        return in_named_units(frame, units, None) if units else frame
    if predictor is None:
        raise InputError("Give --model, with a name from `workbench list models` or a saved fit.")
    chosen = _fluids(predictor, names, own, k12)
    predictor = _with_k12(predictor, k12, len(chosen))

    warnings = [*_doubts(predictor, names, chosen)]
    if len(chosen) == 1 and only and only not in QUANTITIES:
        raise InputError(f"--property {only} is of two fluids. Name both with --fluids A,B.")
    if len(chosen) == 2:
        measurement = _measurement_of_pair(predictor, only, phases)
        remarks = (notice for fit in predictor.fits for notice in fit.remarks if measurement.is_equilibrium)
        warnings += [f"Of the fit: {notice.message}" for notice in remarks if notice.code == "no-vapour"]
        if x1 is None and measurement.needs_x1(has_T_and_P=T is not None and P is not None):
            x1 = np.linspace(0, 1, 21)
        columns, inside = measurement.table_columns(
            predictor, list(map(resolve_as_liquid, chosen)), _grid(T, P, x1), warnings
        )
    else:
        columns, inside = _of_one_fluid(predictor, chosen[0], T, P, x1, only, phases, warnings)
    frame = _frame(columns, inside, list(map(name_of, chosen)), predictor, warnings)
    return in_named_units(frame, units, predictor.fits[0].units if predictor.fits else None) if units else frame


def _with_k12(predictor: Predictor, k12: float | None, fluids: int) -> Predictor:
    if k12 is None:
        return predictor
    if fluids == 1 or not predictor.k12_not_given:
        raise InputError("--k12 is for a cubic and two fluids, and would have no effect here. Leave it out.")
    return predictor.with_k12(k12)


def _doubts(predictor: Predictor, names: list[str | Fluid], fluids: list[Fluid | str]) -> Iterator[str]:
    """What holds for every row: warnings of the fluids that these names led to, and of a saved fit."""
    for name, fluid in zip(names or fluids, fluids, strict=False):
        if isinstance(fluid, Fluid):
            yield from (notice.message for notice in doubts_about(name, fluid))
    if len(fluids) == 1:
        yield from (notice.message for notice in predictor.remarks("density", fluids[0]))
    for fit in predictor.fits:
        yield from (f"Of the fit: {notice.message}" for notice in fit.warnings if notice.code in GRAVE)


def _measurement_of_pair(predictor: Predictor, only: str | None, phases: list[str]) -> PairMeasurement:
    """That which is asked for; or else that which led the fit, or vapour-liquid equilibrium."""
    if phases:
        raise InputError("--phase is for one fluid. A mixture's table has both phases, so leave it out.")
    measurement = pair_measurement_for(only or (predictor.fits[0].property if predictor.fits else EQUILIBRIUM))
    if measurement is None:
        raise InputError(f"Two fluids alone give their equilibrium. For the {only}, give their fractions with --z.")
    return measurement


def _of_one_fluid(
    model: Predictor,
    fluid: Fluid | str,
    T: ArrayLike | None,
    P: ArrayLike | None,
    x1: ArrayLike | None,
    only: str | None,
    phases: list[str],
    warnings: list[str],
) -> tuple[Columns, Array]:
    if model.phase and not phases and P is None and only != "B":
        phases = [model.phase]
    if any(map(is_saturated, phases)):
        if (T is None) == (P is None) or x1 is not None:
            raise InputError("A saturation table takes either --T or --P, as in --T 250:300:10, and no --x1.")
        return saturation_columns(model, fluid, _grid(T, P, None), only, phases, warnings)
    if T is None or x1 is not None:
        raise InputError(
            "A pure fluid's table needs --T, as in --T 300:600:50, and takes no --x1. "
            "For boiling points at --P, give --phase saturated."
        )
    return pure_columns(model, fluid, _grid(T, P, None), only, next(iter(phases), None), warnings)


def _frame(
    columns: Columns, inside: Array, fluids: list[str], predictor: Predictor, warnings: list[str]
) -> pd.DataFrame:
    frame = pd.DataFrame(columns)
    values = frame[[heading for heading in frame if not heading.startswith("u(")]]
    if gaps := int(values.isna().any(axis=1).sum()):
        warnings.append(f"{gaps} of {len(frame)} rows have empty cells, where the model has no solution.")
    if not inside.all():
        warnings.append(
            f"{(~inside).sum()} of {len(frame)} rows are outside the range of {predictor.range_label}: "
            "they are extrapolated."
        )
        frame["range"] = np.where(inside, "inside", "outside")
    frame.attrs = {
        "fluids": join_names(fluids, ", "),
        "kind": "computed",
        "source": predictor.source,
        "warnings": warnings,
    }
    return frame


def _for_blends(model: ModelName | None, pairs: Saved | Iterable[Saved] | None, k12: float | None) -> Predictor:
    named = None if model is None else find(model)
    if pairs or (named and named.fits):
        paired = of_pairs(pairs or (named.fits if named else ()))
        if k12 is not None or (pairs and named and named.name != paired.fits[0].model):
            raise InputError(f"The pairs bring their model, {paired.fits[0].model}. Leave --model and --k12 out.")
        return paired
    if named is None:
        raise InputError("Give --model coolprop, or a saved fit of each pair of fluids with --pair.")
    return _with_k12(named, k12, fluids=2)


def _of_blend(
    model: Predictor,
    names: list[str | Fluid],
    z: ArrayLike | None,
    w: ArrayLike | None,
    constants: tuple[Fluid, ...],
    states: dict[str, Array],
    only: str | None,
    phases: list[str],
) -> pd.DataFrame:
    if model.fits and constants:
        raise InputError("The pairs have their own constants. Leave --constants out.")
    if not states:
        raise InputError("Give --T, --P or both, as in --T 250:300:10.")
    names = names or list(each_once(model.fluids))
    mixture, warnings = composition_of(names, z, w, [*constants, *model.fluids]), list[str]()
    columns, inside = blend_columns(model, mixture, states, only, phases, warnings)
    fluids = [mixture.name] if len(names) == 1 else [fluid.name for fluid in mixture.fluids]
    return _frame(columns, inside, fluids, model, warnings)


def _phases(phase: str | Sequence[str] | None) -> list[str]:
    named = {phase_named(one) for one in ([phase] if isinstance(phase, str) else phase or ())}
    if SATURATED in named:
        named = named - {SATURATED} | {SATURATED_LIQUID, SATURATED_VAPOUR}
    if len(named) > 1 and not all(map(is_saturated, named)):
        raise InputError("Only saturated phases stand side by side. Give one --phase, or --phase saturated.")
    return sorted(named)


def _fluids(
    model: Predictor, names: list[str | Fluid], constants: tuple[Fluid, ...], k12: float | None
) -> list[Fluid | str]:
    named: list[Fluid | str] = [(resolve_as_liquid if model.fits else resolve)(name, constants) for name in names]
    if model.fits:
        names_its_own = [index_of(fluid, model.fluids) for fluid in named] == list(range(len(model.fluids)))
        if k12 is not None or constants or (named and not names_its_own):
            raise InputError(f"{model.name} has its own fluids, constants and parameters. Leave those options out.")
        return list(model.fluids) or [""]
    if len(named) not in (1, 2):
        raise InputError("Name one fluid, or the two of a mixture, with --fluids.")
    return named


def _grid(T: ArrayLike | None, P: ArrayLike | None, x1: ArrayLike | None) -> dict[str, Array]:
    """Every combination of the values that are given. P changes slowest, and x1 fastest."""
    given = {"P": P, "T": T, "x1": x1}
    axes = {name: np.ravel(values).astype(float) for name, values in given.items() if values is not None}
    if not 0 < math.prod(map(len, axes.values())) <= _MOST_ROWS:
        raise InputError(f"A table has from 1 to {_MOST_ROWS:,} rows. Change the ranges or their steps.")
    for name, values in axes.items():
        is_high_enough = values > 0 if name == "T" else values >= 0
        is_possible = is_high_enough & (values <= (1 if name == "x1" else _BEYOND_ANY_T_OR_P))
        if not is_possible.all():
            raise InputError(f"{name} = {values[~is_possible][0]:g} is not possible. Check the value and its unit.")
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
