"""`--model auto` for a mixture: the candidates that apply, and why any other was left out."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.curves import is_isobaric
from workbench.errors import NotApplicable, WorkbenchError
from workbench.fluids import Fluid
from workbench.fluids.libraries import may_be_in_coolprop
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit, TooFewRows
from workbench.regression.space import require_known
from workbench.results import Notice
from workbench.spec import Options
from workbench.tasks.fit import selection
from workbench.tasks.fit.pair.candidates import candidates_for
from workbench.tasks.fit.pair.fitting import default_objective, fit_bubble_points, fit_candidates

_CUBICS = ["pr", "pr+twu", "pr+twu+l12", "pr+twu+huron-vidal", "pr+twu+wong-sandler"]
_ACTIVITY_MODELS = ["nrtl", "wilson", "uniquac"]
_IDEAL_VAPOUR, _VIRIAL_VAPOUR = 0.3e5, 15e5  # Pa: up to where each describes the vapour
_WIDE_RANGE, _MANY_ROWS = 20.0, 15  # K and rows, from which parameters that follow T are tried


def auto_fits(
    also: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options
) -> tuple[list[Fit], dict[str, str], list[Notice]]:
    """The trials; the reason for each model that has none; and warnings. `also` are further models to try."""
    fitted = selection.fitted(rows)
    T, P = fitted["T"].to_numpy(), fitted["P"].to_numpy()
    chosen = _usual(P)
    chosen += [model for model in also if model.name not in [one.name for one in chosen]]
    if np.ptp(T) > _WIDE_RANGE and len(T) >= _MANY_ROWS and not is_isobaric(T, P):
        options = options.model_copy(update={"temperature_dependent": True})

    candidates, left_out = [], {}
    for model in chosen:
        if model.is_multifluid and not all(map(may_be_in_coolprop, fluids)):
            left_out[model.name] = "CoolProp lacks a fluid"
            continue
        # The multi-fluid model has no parameter to follow T, and needs none.
        own_options = options.model_copy(update={"temperature_dependent": False}) if model.is_multifluid else options
        try:
            own = candidates_for(model, fluids, rows, own_options)
        except NotApplicable as reason:
            left_out[model.name] = _briefly(reason, fluids, T) if model.excess else reason.message
            continue
        if model.excess and P.max() > _VIRIAL_VAPOUR and model.name not in [one.name for one in also]:
            left_out[model.name] = f"P is above {_VIRIAL_VAPOUR / 1e6:g} MPa"
        else:
            candidates += own

    objective = options.objective or default_objective(chosen, fitted)
    if objective not in ("pressure", "pressure-vapour"):
        fits, warnings = fit_candidates(candidates, fitted, options)
        return fits, left_out, warnings
    require_known(
        list(dict.fromkeys(name for candidate in candidates for name in candidate.mixture.parameters)), options
    )
    fits, errors = [], []
    for candidate in candidates:
        try:
            fits.append(fit_bubble_points(candidate, objective, fitted))
        except WorkbenchError as error:  # one model's failure must not cost the others
            left_out[candidate.label] = "too few rows" if isinstance(error, TooFewRows) else "it has no solution"
            errors.append(error)
    if not fits:
        raise errors[0]
    return fits, left_out, []


def _usual(P: Array) -> list[Model]:
    vapour = "" if P.max() < _IDEAL_VAPOUR else "+tsonopoulos"
    return [models.named(name) for name in (*_CUBICS, *(name + vapour for name in _ACTIVITY_MODELS), "multifluid")]


def within_reach(fluids: Sequence[Fluid], T: Array, P: Array) -> list[Model]:
    """The default and the models of `auto`, without those that these fluids or states rule out.

    Activity models are always offered with an ideal vapour too, since many simulators take it so.
    """
    has_liquids = T.max() < min(fluid.Tc for fluid in fluids) and P.max() <= _VIRIAL_VAPOUR

    def applies(model: Model) -> bool:
        if model.is_multifluid:
            return all(map(may_be_in_coolprop, fluids))
        with suppress(NotApplicable):
            return not model.excess or (has_liquids and all(completed(model, fluid, T) for fluid in fluids))
        return False

    names = dict.fromkeys(["srk", *(model.name for model in _usual(P)), *_ACTIVITY_MODELS])
    return list(filter(applies, map(models.named, names)))


def _briefly(reason: WorkbenchError, fluids: Sequence[Fluid], T: Array) -> str:
    supercritical = [fluid.name for fluid in fluids if T.max() >= fluid.Tc]
    return (
        f"{supercritical[0]} is above its critical temperature" if supercritical else reason.message.partition(". ")[0]
    )
