"""A property of a liquid of two fluids, fitted against its composition."""

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.deviations import percent
from workbench.data.rows import column_of, is_pure
from workbench.errors import InputError
from workbench.measurements.liquid_mixture import properties_in
from workbench.measurements.liquid_mixture.checks import why_no_liquid
from workbench.measurements.pair_states.reading import without
from workbench.predictors.liquid_mixture import COMPRESSED
from workbench.quantities import OF_LIQUID_MIXTURES, QUANTITIES, property_read_as
from workbench.results import FitResult, Notice
from workbench.spec import PURE_FLUID_OBJECTIVES
from workbench.tasks.check import screen
from workbench.tasks.fit import like, selection
from workbench.tasks.fit.liquid_mixture.derived import calculate_rows, in_customary_units
from workbench.tasks.fit.liquid_mixture.fitting import MixtureRows, equation_in, ranked_fits
from workbench.tasks.fit.liquid_mixture.pure_ends import disagreements, is_at_another_pressure, pure_liquids
from workbench.tasks.fit.outcome import conclude
from workbench.tasks.fit.request import Request, refuse_options, require_objective

_OF_CRITICAL_CONSTANTS = ("no-constants", "estimated-constants", "doubtful-constants")  # of which none is used
_WORTH_TRYING_OTHERS = 3.0  # percent, on average
_NOT_FOR_THESE = ("formula", "powers", "boyle", "boyle_as_point", "vary", "one_liquid")


def fit_liquid_mixture(data: Dataset, request: Request) -> FitResult:
    earlier, options = request.earlier, request.options.model_copy()
    if earlier:
        if not earlier.liquid_mixture:
            raise like.of_another_kind(data, earlier)
        data = like.with_its_fluids(data, earlier, most=2).ordered_as(earlier.fluids)
        if earlier.options.temperature_dependent:  # so that the parameters can be set side by side
            options.T_ref = request.spec.T_ref or earlier.liquid_mixture.T_ref
    refuse_options(options, _NOT_FOR_THESE, "a pure fluid or an equilibrium", data.name)
    require_objective(options, (*PURE_FLUID_OBJECTIVES, "likelihood"), "phase equilibrium", data.name)
    if reason := why_no_liquid(data):
        raise InputError(reason)
    quantity, warnings = chosen_property(data, request.property)
    warnings += [notice for notice in screen(data, options.force) if notice.code not in _OF_CRITICAL_CONSTANTS]

    every_row, fluids = data.rows[data.rows[quantity].notna()].reset_index(drop=True), data.pair(as_liquids=True)
    rows = without(every_row, *(name for name in OF_LIQUID_MIXTURES if name != quantity)).dropna(axis=1, how="all")
    if earlier and earlier.property == quantity and "exclude" not in request.spec.given():
        options.exclude, not_found = like.same_exclusions(rows, earlier, ["T", "x1", quantity])
        warnings += not_found
    rows = selection.with_uncertainties(rows, data, options)
    rows = selection.with_roles(rows, data, options, np.where(is_pure(rows["x1"]), "pure", ""))
    _require_one_pressure(selection.fitted(rows))

    rows.loc[(rows["role"] == "pure") & is_at_another_pressure(rows), "role"] = "out of range"
    ends = pure_liquids(data, fluids, quantity, rows, earlier)
    for end, x1 in zip(ends, (1, 0), strict=False):  # the pure rows of an end that is fitted count like any other
        rows.loc[(rows["x1"] == x1) & (rows["role"] == "pure") & (not end.T), "role"] = "fitted"
    measured = MixtureRows(data, fluids, quantity, selection.fitted(rows), ends)
    ranking, best = ranked_fits(request, measured, options)
    calculated_rows = calculate_rows(best, rows, every_row, data.units)
    calculated, measured_values = calculated_rows.compared[quantity]
    if QUANTITIES[quantity].positive:
        miss = float(np.nanmean(abs(percent(calculated, measured_values))[rows["role"] == "fitted"]))
        warnings += disagreements(fluids, quantity, rows, scatter=miss)
        if miss > _WORTH_TRYING_OTHERS and not request.model_names:
            message = f"This model misses the {quantity} by {miss:.3g} %. --model auto may find a better one."
            warnings.append(Notice(code="try-auto", message=message))
    result = conclude(best, calculated_rows, data, request, ranking, warnings)
    return result.model_copy(
        update={"liquid_mixture": equation_in(best).mixture, "restated": in_customary_units(result)}
    )


def chosen_property(data: Dataset, asked: str | None) -> tuple[str, list[Notice]]:
    """Unless one is asked for, the table's only one. Beside the densities, VE is derived from them."""
    present = properties_in(data.rows)
    cure = f"Give --property one of: {', '.join(present)}."
    if asked:
        if (quantity := property_read_as(asked)) not in present:
            raise InputError(f"{data.name} holds no {quantity}. {cure}")
        return quantity, []
    if present == ["density", "excess_volume"]:
        message = "The density is fitted. For the table's own excess volumes, give --property excess_volume."
        return "density", [Notice(code="skipped", message=message)]
    if len(present) > 1:
        raise InputError(f"{data.name} holds several properties. {cure}")
    return present[0], []


def _require_one_pressure(rows: pd.DataFrame) -> None:
    P = pd.Series(column_of(rows, "P"))
    if P.max() - P.min() > COMPRESSED:
        raise InputError(
            f"{rows['file'].iloc[0]} has a mixture at several pressures, from {P.min() / 1e6:.3g} to "
            f"{P.max() / 1e6:.3g} MPa, and only one can be fitted. Give the rows of each in a file of their own, or "
            "score a model on all with `workbench compare`."
        )
