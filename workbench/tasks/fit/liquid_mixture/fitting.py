"""Each rule for a liquid mixture's property, at each degree and with each number of terms in T; and their ranking."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.deviations import summarise
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP
from workbench.data.rows import column_of, is_pure
from workbench.errors import InputError, NotApplicable, WorkbenchError
from workbench.fluids import Fluid
from workbench.hooks import announced
from workbench.measurements.two_fluids import on_basis
from workbench.models.liquid_mixtures import REDLICH_KISTER, LiquidRule, series
from workbench.models.model import Model
from workbench.predictors.liquid_mixture import LiquidEquation
from workbench.quantities import QUANTITIES
from workbench.regression.fit import Fit, TooFewRows, run_fit
from workbench.regression.ranking import rank, unranked, with_deviations
from workbench.regression.space import require_known
from workbench.results import Candidate, Deviations, LiquidMixture, PureLiquid
from workbench.spec import Options
from workbench.tasks.fit.liquid_mixture.pure_ends import pure_liquids
from workbench.tasks.fit.liquid_mixture.residuals import RuleObjective
from workbench.tasks.fit.request import Request, is_auto, named_models

_DEFAULT = "redlich-kister"
_SPAN = 4.0  # K, for each term in T
_SPARE_COMPOSITIONS = 2  # beyond its terms, that a series needs on an isotherm if we choose its degree
_TERMS_OF_VE = 4  # of the series that converts a viscosity


class Form(NamedTuple):
    model: Model
    label: str
    options: Options
    objective: RuleObjective


@dataclass(frozen=True)
class MixtureRows:
    data: Dataset
    fluids: Sequence[Fluid]
    quantity: str
    rows: pd.DataFrame  # those to fit
    ends: list[PureLiquid]

    @cached_property
    def most_terms_in_T(self) -> int:
        T = self.rows["T"].to_numpy()
        return int(min(len(np.unique((T / ISOTHERM_GAP / 2).round())) - 1, np.ptp(T) // _SPAN))

    @cached_property
    def middle_T(self) -> float:
        """The measured one that is nearest to the mean."""
        T = np.sort(self.rows["T"].to_numpy())
        return round(float(T[abs(T - T.mean()).round(6).argmin()]), 2)

    @cached_property
    def compositions(self) -> int:
        return int(self.rows["x1"].round(3).nunique())


def equation_in(fit: Fit) -> LiquidEquation:
    return cast(RuleObjective, fit.problem.objective).equation


def ranked_fits(request: Request, measured: MixtureRows, options: Options) -> tuple[list[Candidate], Fit]:
    chosen = _models(request, measured.quantity)
    if options.degree is not None and not any(model.liquid_rule and model.liquid_rule.degrees for model in chosen):
        raise InputError(f"--degree is for {_DEFAULT} and jouyban-acree. Leave it out.")
    if options.temperature_dependent and not measured.most_terms_in_T and request.spec.temperature_dependent:
        raise InputError(f"{measured.data.name} has one temperature. Leave --temperature-dependent out.")
    is_series_alone = [model.name for model in chosen] == [_DEFAULT]
    objective = options.objective or ("likelihood" if options.u else "excess" if is_series_alone else "relative")
    degrees = request.spec.degree or ([] if options.degree is None else [options.degree])

    forms, fits, errors = list[Form](), list[Fit](), dict[str, WorkbenchError]()
    for model in chosen:
        try:
            forms += _forms(model, measured, options, degrees, objective)
        except NotApplicable as error:
            if not is_auto(request):
                raise
            errors[model.name] = error
    require_known(list(dict.fromkeys(name for *_, own in forms for name in own.parameters)), options)
    for model, label, own_options, own in announced(forms, lambda form: form.label):
        try:
            fits.append(_fit(model, label, own_options, measured, own))
        except WorkbenchError as error:
            errors[label] = error
    if not fits:
        raise next(iter(errors.values()))
    flaws = {fit.label: "does not converge" for fit in fits if not fit.converged}
    ranking, best = rank(fits, flaws=flaws or None, linearised=True)
    reasons = {
        label: "too few rows" if isinstance(error, TooFewRows) else error.message.partition(". ")[0]
        for label, error in errors.items()
    }
    return with_deviations(ranking, fits, _deviations) + unranked(reasons) if ranking else [], best


def _deviations(fit: Fit) -> dict[str, Deviations]:
    own = fit.problem.objective
    assert isinstance(own, RuleObjective)
    return {own.equation.quantity: summarise(own.equation(fit.values, own.T, own.x1), own.data)}


def _models(request: Request, quantity: str) -> list[Model]:
    suited = [model for model in models.MODELS if model.liquid_rule and quantity in model.liquid_rule.properties]
    for model in named_models(request):
        if model not in suited:
            raise InputError(
                f"The model {model.name} cannot be fitted to a liquid mixture's {quantity}. "
                f"Choose from {', '.join(one.name for one in suited)}, or use `compare`."
            )
    return suited if is_auto(request) else named_models(request) or [models.named(_DEFAULT)]


def _forms(
    model: Model, measured: MixtureRows, options: Options, degrees: Sequence[int], objective: str
) -> Iterator[Form]:
    """Only those that have every parameter of this model that the options name."""
    rule = model.liquid_rule
    assert rule
    equation = _equation(model, rule, measured, options.T_ref or measured.middle_T)
    of_ends = _parameters_of_ends(measured, equation)
    room = max(measured.compositions - _SPARE_COMPOSITIONS - sum(not end.T for end in measured.ends), 1)
    own_degrees: Sequence[int | None] = degrees or rule.degrees[:room] if rule.degrees else [None]
    most_terms = min(measured.most_terms_in_T, len(rule.in_T))
    unit = QUANTITIES["excess_volume" if equation.quantity == "density" else equation.quantity].si[0]
    named = {*options.fix, *options.start, *options.bounds} & rule.parameters(12, most_terms).keys()

    for terms in range(int(options.temperature_dependent and most_terms > 0), most_terms + 1):
        for degree in own_degrees:
            units = {name: text.format(y=unit) for name, text in rule.parameters(degree or 0, terms).items()}
            units = {name: f"1{text}" if text.startswith("/") else text for name, text in units.items()} | of_ends
            if named <= units.keys():
                label = model.name + ("" if degree is None else f", degree {degree}")
                label += f", {terms} term{'s' * (terms > 1)} in T" if terms else ""
                own = {
                    key: {name: one for name, one in getattr(options, key).items() if name in units}
                    for key in ("fix", "start", "bounds")
                }
                own_options = options.model_copy(update={**own, "degree": degree, "temperature_dependent": terms > 0})
                yield Form(model, label, own_options, RuleObjective(objective, equation, units, measured.rows, terms))


def _equation(model: Model, rule: LiquidRule, measured: MixtureRows, T_ref: float) -> LiquidEquation:
    per_mass, mixture = measured.data.units[measured.quantity].per_mass, LiquidMixture(pure=measured.ends, T_ref=T_ref)
    for fluid in measured.fluids if per_mass or rule.is_kinematic else ():
        if fluid.M is None:
            raise NotApplicable(
                f"The molar mass of {fluid.name} is not known. Give it with --constants, in a table headed "
                '"name,M [g/mol]".'
            )
    if rule.is_kinematic and measured.quantity == "viscosity":
        mixture = _with_densities(model, mixture, measured)
    return LiquidEquation(rule, measured.quantity, per_mass, measured.fluids, mixture)


def _with_densities(model: Model, mixture: LiquidMixture, measured: MixtureRows) -> LiquidMixture:
    """The table's densities, as a series. Without any, the volumes of the pure liquids are added up."""
    by_mass = {"density": QUANTITIES["density"].unit(per_mass=True)}
    data = on_basis(replace(measured.data, units=by_mass | measured.data.units), by_mass)
    own = data.rows.assign(density=column_of(data.rows, "density")).dropna(subset="density")
    pure = own[is_pure(own["x1"])].assign(role="pure")
    ends = pure_liquids(data, measured.fluids, "density", pd.concat([measured.rows.assign(density=np.nan), pure]))
    if not all(end.T for end in ends):
        raise NotApplicable(
            f"{model.name} needs the densities of both pure liquids. Add a column of densities, or give a fit of each "
            "with --constants."
        )
    equation = LiquidEquation(
        REDLICH_KISTER, "density", True, measured.fluids, LiquidMixture(pure=ends, T_ref=mixture.T_ref)
    )
    mixed = own[~is_pure(own["x1"]) & own["T"].between(measured.rows["T"].min() - 1, measured.rows["T"].max() + 1)]
    T, x1, density = (mixed[name].to_numpy(float) for name in ("T", "x1", "density"))
    degree = min(_TERMS_OF_VE, len(set(x1.round(3)))) - 1
    names = list(REDLICH_KISTER.parameters(degree, int(len(T) > 0 and np.ptp(T) > _SPAN)))
    terms = np.array([series(x1, T, {name: 1.0}, mixture.T_ref) for name in names]).T
    coefficients = np.linalg.lstsq(terms, equation.excess_of(density, {}, T, x1), rcond=None)[0] if names else []
    return mixture.model_copy(
        update={"pure_densities": ends, "excess_volume": dict(zip(names, map(float, coefficients), strict=True))}
    )


def _parameters_of_ends(measured: MixtureRows, equation: LiquidEquation) -> dict[str, str]:
    """Of each end that is fitted: its value at T_ref, and the slope and curvature of its logarithm."""
    unit = QUANTITIES[equation.quantity].si_unit(equation.per_mass).symbol
    terms = [("", unit), ("_slope", "1/K"), ("_curvature", "1/K2")][: 1 + measured.most_terms_in_T]
    return {f"pure{i}{suffix}": own for i, end in enumerate(measured.ends, 1) if not end.T for suffix, own in terms}


def _fit(model: Model, label: str, options: Options, measured: MixtureRows, objective: RuleObjective) -> Fit:
    return run_fit(model, label, options, measured.rows, objective, [objective.start()])
