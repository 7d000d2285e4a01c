"""A finished fit as a result: parameters, statistics, and what needs the user's attention."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.data import deviations
from workbench.data.dataset import Dataset, files_and_reading
from workbench.data.set_scores import scored_sets
from workbench.data.sets import data_sets
from workbench.errors import FitError
from workbench.files import safe_name
from workbench.flags import flags_of
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.quantities import QUANTITIES, Array
from workbench.regression import uncertainty
from workbench.regression.fit import Fit, parameters_of
from workbench.regression.stack import Stack
from workbench.regression.suspects import find_suspects
from workbench.results import Candidate, Deviations, FitResult, Notice, Previous, Statistics
from workbench.spec import FitSpec, ReadOptions
from workbench.tasks.fit.request import Request, is_auto
from workbench.tasks.fit.source_warnings import source_warnings
from workbench.tasks.fit.warnings import general_warnings, too_few_to_choose, why_undetermined, why_unrepresented

_FIRST = ("not-determined", "objective-changed", "objective-ill-defined")


def conclude(
    fit: Fit,
    calculated_rows: CalculatedRows,
    data: Dataset,
    request: Request,
    ranking: list[Candidate],
    warnings: list[Notice],
) -> FitResult:
    if not fit.converged and not why_undetermined(fit, calculated_rows):
        raise FitError(
            f"The fit of {fit.label} does not converge. Give --start or --bounds, or fix a parameter with --fix."
        )
    statistics = _statistics(fit, calculated_rows)
    tolerance = fit.options.tolerance
    suspects = find_suspects(fit) if fit.converged else []  # or a row is blamed for the fit's own fault
    estimate = _with_intervals(fit, request.progress)
    warnings = [*general_warnings(fit, calculated_rows, statistics, suspects), *calculated_rows.warnings, *warnings]
    warnings += source_warnings(fit)
    warnings += too_few_to_choose(fit, ranking) if is_auto(request) else []
    warnings.sort(key=lambda notice: notice.code not in _FIRST)
    if why_unrepresented(fit, calculated_rows, statistics):
        warnings.sort(key=lambda notice: notice.code != "poor-fit")
    spec = _saved_spec(request, data)
    return FitResult(
        name=safe_name(request.name or data.name),
        title=data.title,
        inputs=data.inputs,
        read_with=_reading_flags(spec),
        units=data.units,
        fluids=calculated_rows.fluids,
        property=calculated_rows.property,
        model=fit.model.name,
        objective=fit.problem.objective.name,
        equation=calculated_rows.equation,
        options=fit.options,
        parameters=parameters_of(fit, estimate),
        derived=calculated_rows.derived,
        errors=_basis_of_errors(fit),
        covariance=estimate.covariance.tolist(),
        statistics=statistics,
        points=_points(calculated_rows),
        suspects=suspects,
        checks=calculated_rows.checks,
        warnings=warnings,
        ranking=ranking,
        ranked_with=_ranking_flags(request, fit) if ranking else [],
        previous=_previous(request.earlier) if request.earlier else None,
        spec=spec,
        scales=_scales(fit),
        covariance_order=list(fit.values),
        remarks=calculated_rows.remarks,
        sets=scored_sets(calculated_rows.rows, calculated_rows.compared, tolerance, calculated_rows.verdicts),
    )


def _with_intervals(fit: Fit, progress: uncertainty.Progress | None) -> uncertainty.Estimate:
    """The errors by the method that was asked for. A fit itself has only the covariance."""
    estimate, method = fit.estimate, fit.options.uncertainty
    has_errors = len(fit.theta) > 0 and estimate.degrees_of_freedom > 0 and not estimate.is_singular
    if has_errors and method == "profile":
        return uncertainty.profiled(fit.problem, fit.theta, estimate)
    if has_errors and method == "bootstrap":
        return uncertainty.bootstrapped(fit.problem, fit.theta, estimate, fit.options, progress)
    return fit.reported


def _basis_of_errors(fit: Fit) -> Any:
    if fit.options.uncertainty == "sources":
        return "from refits without each source"
    return "scaled by the residuals" if fit.estimate.is_scaled else "from the given uncertainties"


def _points(calculated_rows: CalculatedRows) -> pd.DataFrame:
    columns = {name: column.array for name, column in calculated_rows.rows.items()}
    measurements, weights = columns.pop("measurement"), columns.pop("weight", None)
    for name, (calculated, data) in calculated_rows.compared.items():
        columns[f"{name}_calculated"] = calculated
        if not QUANTITIES[name].has_free_zero:
            columns[f"{name}_deviation_percent"] = deviations.percent(calculated, data)
    columns |= calculated_rows.extra
    if (measurements != measurements[0]).any():
        columns["measurement"] = measurements
    if weights is not None:
        columns["weight"] = weights
    return pd.DataFrame(columns, copy=True)


def _scales(fit: Fit) -> dict[str, float]:
    objective = fit.problem.objective
    return {name: block.scale for name, block in objective.blocks.items()} if isinstance(objective, Stack) else {}


def _saved_spec(request: Request, data: Dataset) -> FitSpec:
    """A default that was spelt out changes nothing, unless it overrides the option of an earlier fit."""
    spec = request.spec.changed(**files_and_reading(data))
    if data.is_one_isotherm:
        spec.per_isotherm = True
    return spec if spec.like else spec.without_defaults()


def _reading_flags(spec: FitSpec) -> list[str]:
    """The command that repeats one isotherm refits them all, so it needs the name and the excluded rows of all."""
    of_isotherms = ("per_isotherm", "exclude", "name") if spec.per_isotherm else ()
    return spec.flags([*ReadOptions.model_fields, *of_isotherms])


def _ranking_flags(request: Request, winner: Fit) -> list[str]:
    """The candidates, and the options that only the losers had."""
    flags = [*flags_of("model", request.model_names), *request.spec.flags(["degree"])]
    asked = request.options.model_dump(exclude_defaults=True)
    for name in ("temperature_dependent", "T_ref", "formula", "powers", "fix", "start", "bounds", "vary"):
        if name in asked and asked[name] != getattr(winner.options, name):
            flags += flags_of(name, asked[name])
    return flags


def _statistics(fit: Fit, calculated_rows: CalculatedRows) -> Statistics:
    points, pairs, tolerance = calculated_rows.rows, calculated_rows.compared, fit.options.tolerance

    def over(rows: Array) -> dict[str, Deviations]:
        return deviations.summarise_each(pairs, rows, tolerance)

    role = points["role"].to_numpy()
    fitted, left_out = role == "fitted", (role != "fitted") & (role != "pure")
    overall, rows_of_source = over(fitted), dict[str, Array]()
    for data_set in data_sets(points):
        own = data_set.positions[fitted[data_set.positions]]
        if own.size:
            rows_of_source[data_set.source] = np.r_[rows_of_source.get(data_set.source, own[:0]), own]
    is_one_source = len(rows_of_source) == 1
    residuals = fit.problem.unsoftened(fit.theta).residuals
    return Statistics(
        n=len(fit.rows),
        n_failed=int((~fit.is_solved).sum()),
        sum_of_squares=float(residuals @ residuals),
        degrees_of_freedom=fit.reported.degrees_of_freedom,
        deviations=overall,
        by_source={source: overall if is_one_source else over(rows) for source, rows in rows_of_source.items()},
        left_out=over(left_out) if left_out.any() else {},
    )


def _previous(earlier: FitResult) -> Previous:
    return Previous(name=earlier.name, parameters=earlier.parameters, statistics=earlier.statistics)
