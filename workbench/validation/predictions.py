"""Values of a model or of a saved fit at given states."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy.special import stdtrit

from workbench import models
from workbench.equilibrium import newton, solver
from workbench.equilibrium.mixture import Mixture
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, constant_of, index_of, name_of
from workbench.models.form import Form, Setting
from workbench.models.model import Model
from workbench.quantities import QUANTITIES, Array
from workbench.results import EQUILIBRIUM, FitResult, read_fit, values_of

ModelName = str | os.PathLike[str] | FitResult
States = Mapping[str, Array]  # T, and P or density, in SI


def find(model: ModelName) -> Model | FitResult:
    """A model of the registry, or a saved fit."""
    if isinstance(model, str) and not (model.casefold().endswith(".json") or Path(model).parent.name):
        return models.named(model)
    return read_fit(model)


def student(degrees_of_freedom: int) -> float:
    """The factor from a standard error to half a 95 % interval."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def form_of(fit: FitResult) -> Form:
    build = models.named(fit.model).form
    assert build
    return build(Setting(fit.property, fit.units, lambda: fit.fluids[0], fit.options))


def mixture_of(fit: FitResult) -> Mixture:
    return Mixture(fit.fluids, fit.model, **values_of(fit), T_ref=fit.options.T_ref)


def spread(fit: FitResult, gradient: list[Array]) -> Array:
    """The standard uncertainty of values with this gradient in the fit's parameters, to first order."""
    rows = np.array(gradient)
    return np.sqrt(np.maximum((rows * (np.array(fit.covariance) @ rows)).sum(0), 0))


def curve(fit: FitResult, states: States) -> tuple[Array, Array]:
    """A fitted correlation and its standard uncertainty."""
    form, values = form_of(fit), values_of(fit)
    if missing := form.inputs.keys() - states.keys():
        raise NotApplicable(f"The formula of {fit.name} needs {missing.pop()}, which is not given.")
    return form(states, values), spread(fit, [form.by_parameter(states, values, name) for name in values])


def k12_uncertainty(fit: FitResult, T: Array) -> Array:
    return spread(fit, [np.ones_like(T), T - (fit.options.T_ref or 0)][: len(fit.parameters)])


def equilibrium_spread(fit: FitResult, problem: solver.Problem, held: Array, target: Array) -> dict[int, Array]:
    """Standard uncertainties of the unknowns of a problem: relative for T and P, and of the logit for fractions."""
    system = mixture_of(fit)._system(len(held))
    coded = np.log(target) if problem == solver.FLASH else newton.logit(target)
    solution = solver.solve(system, problem, np.log(held), coded, by=(newton.K12,))
    size = k12_uncertainty(fit, np.exp(solution.solved[newton.T]))
    return {variable: abs(solution.slopes[0, variable]) * size for variable in problem.free}


def within_data(fit: FitResult, states: States) -> Array:
    """Whether each state lies in the range of the fitted rows, which for P only a formula with P is held to."""
    fitted = fit.points[fit.points["role"] == "fitted"]
    names = ["T", "x1"] if fit.property == EQUILIBRIUM else ["T", *form_of(fit).inputs]
    inside = np.ones(len(states["T"]), bool)
    for name in names:
        slack = 0.5 if name == "T" else 1e-9 * fitted[name].max()
        inside &= (states[name] >= fitted[name].min() - slack) & (states[name] <= fitted[name].max() + slack)
    if fit.property != EQUILIBRIUM and QUANTITIES[fit.property].needs_pressure and "P" in states and "P" not in names:
        highest = fitted["P"].max() if "P" in fitted else 0.0
        inside &= ~(states["P"] > max(1.5 * highest, 2e5))
    return inside


@np.errstate(all="ignore")
def predict(
    model: Model | FitResult, name: str, fluid: Fluid | str, states: States, per_mass: bool
) -> tuple[Array, Array]:
    """A pure-fluid property in SI, and whether each state is in the model's range. A density in `states` is molar."""
    if isinstance(model, FitResult):
        fitted = model.fluids[0] if model.fluids else model.points["fluid"].iloc[0]
        if name != model.property or (name_of(fitted) and name_of(fluid) and index_of(fluid, [fitted]) is None):
            raise NotApplicable(f"{model.name} is a fit of {model.property} for {name_of(fitted) or 'one fluid'}.")
        if "density" in states and (unit := model.units.get("density")) and unit.per_mass:
            states = {**states, "density": states["density"] * molar_mass(fluid)}
        values, inside, is_per_mass = curve(model, states)[0], within_data(model, states), model.units[name].per_mass
    else:
        if name not in model.predicts:
            cure = "Fit it first, and name the saved fit." if name in model.fits else "See `workbench list models`."
            raise NotApplicable(f"The model {model.name} gives no {name}. {cure}")
        if isinstance(fluid, str):
            raise NotApplicable(f"The model {model.name} needs a known fluid. Name it with --fluids.")
        T = states["T"]
        P = states.get("P", np.full_like(T, np.nan)) if QUANTITIES[name].needs_pressure else np.zeros_like(T)
        if (by_density := np.isnan(P)).any():
            P = P.copy()
            P[by_density] = model.pressure(fluid, T[by_density], states["density"][by_density])
        values, is_per_mass = model.predicts[name](fluid, T, P), False
        inside = model.in_range(name, fluid, T, P) if model.in_range else np.ones(len(T), bool)
    if power := QUANTITIES[name].mass_power * (per_mass - is_per_mass):
        values = values * molar_mass(fluid) ** power
    return np.where(np.isfinite(values), values, np.nan), inside


def molar_mass(fluid: Fluid | str) -> float:
    if isinstance(fluid, str):
        raise NotApplicable("To convert between mass and mole, name a known fluid with --fluids.")
    return constant_of(fluid, "M")


def predict_bubble(
    model: Model | FitResult, fluids: list[Fluid], T: Array, x1: Array, k12: float | None
) -> tuple[Array, Array, Array]:
    """Bubble pressure, y1, and whether each state is in the model's range."""
    inside = np.ones(len(T), bool)
    if isinstance(model, FitResult):
        order = [index_of(fluid, model.fluids) for fluid in fluids]
        if model.property != EQUILIBRIUM or order not in ([0, 1], [1, 0]):
            raise NotApplicable(
                f"{model.name} is a fit of {model.property} for {' + '.join(map(name_of, model.fluids))}."
            )
        x1 = 1 - x1 if order[0] else x1
        state = mixture_of(model).bubble_pressure(T, x1)
        return state.P, 1 - state.y1 if order[0] else state.y1, within_data(model, {"T": T, "x1": x1})
    if model.bubble:
        return *model.bubble(fluids, T, x1), inside
    if model.cubic is None:
        raise NotApplicable(f"The model {model.name} gives no phase equilibrium. See `workbench list models`.")
    state = Mixture(fluids, model.name, k12=k12 or 0.0).bubble_pressure(T, x1)
    return state.P, state.y1, inside
