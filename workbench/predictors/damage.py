"""Whether a saved fit, which may have been edited, still has all that its model needs."""

import math

from workbench import models
from workbench.equilibrium.parameters import parameters_of
from workbench.errors import InputError
from workbench.models.model import Model
from workbench.predictors.liquid_mixture import with_uncertainty
from workbench.predictors.saved_correlation import correlation_of
from workbench.results import FitResult, is_of_pair, values_of


def damage_in(fit: FitResult) -> str:
    """The first fault in words, or "". No model is evaluated, since some take seconds to start."""
    try:
        model = models.named(fit.model)
    except InputError:
        return f"its model {fit.model!r} is not known, unless another program has added it"
    if not all(map(math.isfinite, values_of(fit).values())):
        return "a parameter is not a number"
    if fit.liquid_mixture:
        return _of_liquid_mixture(fit, model)
    if is_of_pair(fit):
        return _of_pair(fit, model)
    if "x1" in fit.points or len(fit.fluids) > 2:
        return "a fit of a mixture needs two fluids"
    return _of_equation(fit, model) if fit.fitted_constants else _of_correlation(fit, model)


def _of_pair(fit: FitResult, model: Model) -> str:
    if not model.fits_mixtures or "x1" not in fit.points:
        return f"it has two fluids, but is no fit of a mixture with {model.name}"
    if difference := _other_parameters(fit, set(parameters_of(model.interactions, fit.options.T_ref, fit.parameters))):
        return difference
    for name in (name for one in model.interactions if one.is_factor for name in one.names):
        if fit.parameters[name].value <= 0:
            return f"{name} must be positive"

    needed = [model.alpha.attribute] if model.alpha and model.alpha.attribute else []
    needed += ["pc_saft"] if model.is_pc_saft else []
    if model.excess:
        needed += ["vapour_pressure"] if all(fluid.has_critical_constants for fluid in fit.fluids) else []
        needed += ["r"] if model.excess.needs_sizes else []
    lacking = (f"{fluid.name} lacks its {name}" for fluid in fit.fluids for name in needed if not getattr(fluid, name))
    return next(lacking, "")


def _of_liquid_mixture(fit: FitResult, model: Model) -> str:
    rule, columns = model.liquid_rule, {fit.property, "x1"}
    if not rule or fit.property not in {*rule.properties} & fit.units.keys() or not columns <= set(fit.points):
        return f"{model.name} is no rule for its rows of {fit.property}"
    names = {name for name in fit.parameters if not name.startswith("pure")}
    if not any(names == rule.parameters(fit.options.degree or 0, terms).keys() for terms in range(4)):
        return f"its parameters are not those of {model.name}"
    try:
        with_uncertainty(fit, fit.property, *fit.points[["T", "x1"]].to_numpy(float).T)
    except (LookupError, TypeError, ValueError):
        return f"it lacks a fluid or a pure liquid that {model.name} needs"
    return ""


def _of_equation(fit: FitResult, model: Model) -> str:
    parameters, names = model.fluid_parameters, fit.statistics.deviations.keys()
    if not parameters or not fit.fluids or not {fit.property, *names} <= fit.units.keys() & set(fit.points):
        return f"it is no fit of a fluid's parameters in {model.name}"
    if difference := _other_parameters(fit, set(parameters.units)):
        return difference
    attributes = parameters.as_attributes(values_of(fit))
    if fit.fitted_constants != list(attributes) or "phase" not in fit.points:
        return "it lacks its fitted constants, or the phases of its rows"
    if any(getattr(fit.fluids[0], name) != value for name, value in attributes.items()):
        return "its parameters differ from those in its fluid"
    return ""


def _of_correlation(fit: FitResult, model: Model) -> str:
    if not model.form or fit.property not in model.fits or not {fit.property} <= fit.units.keys() & set(fit.points):
        return f"{model.name} is no correlation of its rows of {fit.property}"
    try:
        return _other_parameters(fit, set(correlation_of(fit).parameters))
    except (InputError, LookupError):
        return f"it lacks a fluid, a unit or an option that {model.name} needs"


def _other_parameters(fit: FitResult, names: set[str]) -> str:
    return "" if names == fit.parameters.keys() else f"{fit.model} has the parameters {', '.join(sorted(names))}"
