"""A correlation's coefficients, from a table of one property of a pure fluid."""

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import stated_as
from workbench.errors import InputError
from workbench.models.completion import unsound_twu, with_fitted_values
from workbench.predictors.restating import coefficient_units, restated
from workbench.quantities import AS_DENSITY, PROPERTIES
from workbench.readers.units.named import FILE
from workbench.results import FitResult, Notice
from workbench.spec import PURE_FLUID_OBJECTIVES, Options
from workbench.tasks.check import screen
from workbench.tasks.fit import like, selection
from workbench.tasks.fit.correlation.calculated_rows import calculate_rows
from workbench.tasks.fit.correlation.fitting import ranked_fits
from workbench.tasks.fit.correlation.property_rows import PropertyRows, chosen_property, phase_of
from workbench.tasks.fit.outcome import conclude
from workbench.tasks.fit.request import Request, refuse_options, require_objective

_FOR_MIXTURES = ("temperature_dependent", "T_ref", "vary")


def fit_correlation(data: Dataset, request: Request) -> FitResult:
    earlier = request.earlier
    if earlier:
        if len(earlier.fluids) > 1:
            raise like.of_another_kind(data, earlier)
        data = like.in_its_phase(like.with_its_fluids(data, earlier, most=1), earlier)
        data = data.on_basis(like.units_to_keep(data, earlier))
    options = request.options.model_copy()
    refuse_options(options, _FOR_MIXTURES, "binary equilibrium rows", data.name)
    require_objective(options, PURE_FLUID_OBJECTIVES, "binary equilibrium rows", data.name)
    quantity, of_property = chosen_property(data, request.property)
    _check_boyle(options, quantity)
    if options.units and options.units != FILE:
        coefficient_units(options.units, quantity, data.units)  # a slip in them shows before the work is done
    of_data = [notice for notice in screen(data, options.force) if notice.code != "saturated"]  # no model is scored

    rows = _rows_with(data, quantity)
    if earlier and earlier.property == quantity and "exclude" not in request.spec.given():
        options.exclude, not_found = like.same_exclusions(rows, earlier, ["T", quantity])
        of_data += not_found
    rows = selection.with_roles(selection.with_uncertainties(rows, data, options), data, options)
    phase, of_phase = phase_of(data, quantity, selection.fitted(rows), options)
    if options.boyle_as_point:
        rows = _with_boyle_row(rows, options)

    measured = PropertyRows(data, quantity, phase, selection.fitted(rows))
    ranking, best, of_ranking = ranked_fits(request, measured, options)
    warnings = [*of_phase, *of_data, *of_property, *of_ranking]
    result = conclude(best, calculate_rows(best, measured, rows), data, request, ranking, warnings)
    result.phase = phase
    as_read = data.rows[data.rows[quantity].notna()]
    if (stated := stated_as(quantity, as_read)) != quantity:  # for the report, which shows what the table gave
        result.points[stated] = as_read[stated].to_numpy()
    if best.model.alpha and quantity == "vapour_pressure":
        result.fluids = [with_fitted_values(best.model, result)]
        result.warnings += unsound_twu(result.fluids[0])  # which only --fix or --bounds can bring about
    result.restated, refusal = restated(result, options.units or FILE)
    if refusal:
        result.warnings.append(Notice(code="skipped", message=refusal))
    return result


def _check_boyle(options: Options, quantity: str) -> None:
    if options.boyle_as_point and not options.boyle:
        raise InputError("--boyle-as-point needs the temperature too, as in --boyle 764 --boyle-as-point.")
    if options.boyle_as_point and quantity == "density":
        raise InputError("--boyle-as-point adds a row of B, and these rows are densities. Give --boyle alone.")
    if options.boyle and quantity not in ("B", "density"):
        raise InputError(f"--boyle is for the second virial coefficient, and these data are {quantity}. Leave it out.")


def _rows_with(data: Dataset, quantity: str) -> pd.DataFrame:
    """The rows that have the property, without other properties. Density stays, since it may be the state."""
    others = [name for name in (*PROPERTIES, *AS_DENSITY) if name not in (quantity, "density")]
    columns = [column for name in others for column in (name, f"u({name})")]
    rows = data.rows[data.rows[quantity].notna()].drop(columns=columns, errors="ignore")
    return rows.dropna(axis=1, how="all").reset_index(drop=True)


def _with_boyle_row(rows: pd.DataFrame, options: Options) -> pd.DataFrame:
    """B = 0 at the Boyle temperature as one more row, as uncertain as the median row."""
    row = {"file": "--boyle-as-point", "line": 0, "T": options.boyle, "B": 0.0, "role": "fitted"}
    row |= {"source": "Boyle point", "kind": "computed", **rows.iloc[0][["fluid", "measurement"]]}
    if "weight" in rows:
        row["weight"] = 1.0
    if "u(B)" in rows:
        row["u(B)"] = rows["u(B)"].median()
    return pd.concat([rows, pd.DataFrame([row])], ignore_index=True)
