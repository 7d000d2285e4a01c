"""A pure fluid's parameters in an equation of state, from several of its properties at once."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.deviations import summarise_each
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.fluids.fluid import ANGSTROM
from workbench.hooks import announced
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.models.completion import unsound_twu, with_fitted_values
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit, optimum
from workbench.regression.ranking import rank, with_deviations
from workbench.results import Deviations, FitResult, Restated, estimated
from workbench.spec import PURE_FLUID_OBJECTIVES, Options
from workbench.tasks.check import screen
from workbench.tasks.fit import like, selection
from workbench.tasks.fit.correlation.calculated_rows import on_twu_limit
from workbench.tasks.fit.equation_of_state import findings
from workbench.tasks.fit.equation_of_state.fitting import calculated, fit_one
from workbench.tasks.fit.equation_of_state.rows import FluidRows, one_property_each, own_roles, the_fluid
from workbench.tasks.fit.outcome import conclude
from workbench.tasks.fit.request import Request, is_auto, named_models, refuse_options, require_objective

_FOR_MIXTURES = ("temperature_dependent", "T_ref", "vary", "one_liquid")
_FOR_CORRELATIONS = ("formula", "degree", "powers", "boyle", "boyle_as_point")


def is_asked_for(request: Request, data: Dataset) -> bool:
    """A cubic's α alone, or its shift alone, is a correlation of one property."""
    earlier, named = request.earlier, [model for model in named_models(request) if model.fluid_parameters]
    is_of_one_property = request.spec.property or (request.property and earlier and not earlier.fitted_constants)
    has_both = not is_of_one_property and {"vapour_pressure", "density"} <= set(data.properties)
    return any(has_both or not model.form for model in named)


def fit_equation_of_state(data: Dataset, request: Request) -> FitResult:
    earlier, options, models = request.earlier, request.options.model_copy(), named_models(request)
    if is_auto(request) or not all(model.fluid_parameters for model in models):
        name = next(model.name for model in models if model.fluid_parameters)
        raise InputError(
            f"{name} is fitted to several properties at once, and can be ranked only with others that are: pc-saft, "
            "pc-saft+2b, or a cubic such as pr+twu+volume-shift. Fit the other models in a run of their own."
        )
    if earlier:
        if len(earlier.fluids) > 1:
            raise like.of_another_kind(data, earlier)
        data = like.with_its_fluids(data, earlier, most=1)
    refuse_options(options, _FOR_MIXTURES, "binary equilibrium rows", data.name)
    refuse_options(options, _FOR_CORRELATIONS, "a correlation", models[0].name)
    require_objective(options, PURE_FLUID_OBJECTIVES, "binary equilibrium rows", data.name)
    warnings = [notice for notice in screen(data, options.force) if notice.code != "saturated"]  # no model is scored

    fluid = the_fluid(data)
    rows, skipped = one_property_each(selection.with_uncertainties(data.rows, data, options), data, fluid, request)
    if earlier and "exclude" not in request.spec.given():
        options.exclude, not_found = like.same_exclusions(
            rows, earlier, ["T", *FluidRows(data, fluid, rows).properties]
        )
        warnings += not_found
    rows = selection.with_roles(rows, data, options, own_roles(rows, fluid))
    measured = FluidRows(data, fluid, selection.fitted(rows))

    fits = [
        fit_one(model, measured, _for_model(options, model, models))
        for model in announced(models, lambda one: one.name)
    ]
    ranking, best = rank(fits)
    ranking = with_deviations(ranking, fits, lambda fit: _deviations(fit, measured))
    result = conclude(best, _calculated_rows(best, measured, rows), data, request, ranking, [*warnings, *skipped])
    return _with_its_fluid(result, best)


def _for_model(options: Options, model: Model, models: list[Model]) -> Options:
    """Without the parameters that only the other models have."""
    every = {one.name: set(one.fluid_parameters.units) for one in models if one.fluid_parameters}
    of_others = set().union(*every.values()) - every[model.name]
    given = {key: getattr(options, key) for key in ("fix", "start", "bounds")}
    own = {key: {name: one[name] for name in one if name not in of_others} for key, one in given.items()}
    return options.model_copy(update=own)


def _compared(fit: Fit, measured: FluidRows) -> dict[str, tuple[Array, Array]]:
    values = calculated(fit.model, optimum(fit), measured)
    return {name: (values[name], measured.rows[name].to_numpy()) for name in values}


def _deviations(fit: Fit, measured: FluidRows) -> dict[str, Deviations]:
    return summarise_each(_compared(fit, measured), np.arange(len(measured.rows)), None)


def _calculated_rows(fit: Fit, measured: FluidRows, rows: pd.DataFrame) -> CalculatedRows:
    fitted, compared = measured.properties, _compared(fit, replace(measured, rows=rows))
    equation = _in_words(fit, measured.fluid)
    found = CalculatedRows(fitted[0], [measured.fluid], equation, rows, compared, fitted)
    found.warnings = [*findings.not_determined(fit, measured), *findings.unweighted(fit, measured), *on_twu_limit(fit)]
    found.derived, found.remarks = findings.critical_point(fit, measured.fluid)
    found.remarks += findings.correlated(fit)
    return found


def _in_words(fit: Fit, fluid: Fluid) -> str:
    if fit.model.is_pc_saft:
        return "PC-SAFT" + (", with one donor and one acceptor site (2B)" if "kappa_ab" in fit.values else "")
    constants = f"Tc = {fluid.Tc:.8g} (SI), Pc = {fluid.Pc:.8g} (SI)"
    return f"{fit.model.title}, molar volume = v - c; {constants}"


def _with_its_fluid(result: FitResult, fit: Fit) -> FitResult:
    """The result with the parameters in its fluid, where --constants finds them; and with σ as papers print it."""
    assert fit.model.fluid_parameters
    result.fitted_constants = list(fit.model.fluid_parameters.as_attributes(optimum(fit)))
    result.fluids = [with_fitted_values(fit.model, result)]
    result.warnings += unsound_twu(result.fluids[0])
    if sigma := result.parameters.get("sigma"):
        value, stderr, *ends = (
            np.array([sigma.value, sigma.stderr, *(sigma.interval or (None, None))], float) / ANGSTROM
        )
        parameters = result.parameters | {"sigma": estimated(value, stderr, ends, "Å", sigma.status)}
        result.restated = Restated(equation=result.equation, parameters=parameters, stated_for="sigma in Å")
    return result
