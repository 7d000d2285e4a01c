"""`--model auto` for a mixture: the candidates that apply, and why any other was left out."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.curves import is_isobaric
from workbench.errors import NotApplicable, WorkbenchError
from workbench.fitting import selection
from workbench.fitting.binary.entrants import entrants_of
from workbench.fitting.binary.trials import default_objective, fit_bubble_points, run_trials
from workbench.fitting.space import require_known
from workbench.fitting.trial import TooFewRows, Trial
from workbench.fluids import Fluid
from workbench.fluids.libraries import may_be_in_coolprop
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import Notice, Options

_CUBICS = ["pr", "pr+twu", "pr+twu+l12", "pr+twu+huron-vidal", "pr+twu+wong-sandler"]
_ACTIVITY_MODELS = ["nrtl", "wilson", "uniquac"]
_IDEAL_VAPOUR, _VIRIAL_VAPOUR = 0.3e5, 15e5  # Pa: up to where each describes the vapour
_WIDE_RANGE, _MANY_ROWS = 20.0, 15  # K and rows, from which parameters that follow T are tried


def auto_trials(
    also: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options
) -> tuple[list[Trial], dict[str, str], list[Notice]]:
    """The trials; the reason for each model that has none; and warnings. `also` are further models to try."""
    fitted = selection.fitted(rows)
    T, P = fitted["T"].to_numpy(), fitted["P"].to_numpy()
    entries = _usual(P)
    entries += [entry for entry in also if entry.name not in [one.name for one in entries]]
    if np.ptp(T) > _WIDE_RANGE and len(T) >= _MANY_ROWS and not is_isobaric(T, P):
        options = options.model_copy(update={"temperature_dependent": True})

    entrants, left_out = [], {}
    for entry in entries:
        if entry.is_multifluid and not all(map(may_be_in_coolprop, fluids)):
            left_out[entry.name] = "CoolProp lacks a fluid"
            continue
        # The multi-fluid model has no parameter to follow T, and needs none.
        own_options = options.model_copy(update={"temperature_dependent": False}) if entry.is_multifluid else options
        try:
            own = entrants_of(entry, fluids, rows, own_options)
        except NotApplicable as reason:
            left_out[entry.name] = _briefly(reason, fluids, T) if entry.excess else str(reason)
            continue
        if entry.excess and P.max() > _VIRIAL_VAPOUR and entry.name not in [one.name for one in also]:
            left_out[entry.name] = f"P is above {_VIRIAL_VAPOUR / 1e6:g} MPa"
        else:
            entrants += own

    objective = options.objective or default_objective(entries, fitted)
    if objective not in ("pressure", "pressure-vapour"):
        trials, warnings = run_trials(entrants, fitted, options)
        return trials, left_out, warnings
    require_known(list(dict.fromkeys(name for entrant in entrants for name in entrant.mixture.parameters)), options)
    trials, errors = [], []
    for entrant in entrants:
        try:
            trials.append(fit_bubble_points(entrant, objective, fitted))
        except WorkbenchError as error:  # one model's failure must not cost the others
            left_out[entrant.label] = "too few rows" if isinstance(error, TooFewRows) else "it has no solution"
            errors.append(error)
    if not trials:
        raise errors[0]
    return trials, left_out, []


def _usual(P: Array) -> list[Model]:
    vapour = "" if P.max() < _IDEAL_VAPOUR else "+tsonopoulos"
    return [models.named(name) for name in (*_CUBICS, *(name + vapour for name in _ACTIVITY_MODELS), "multifluid")]


def within_reach(fluids: Sequence[Fluid], T: Array, P: Array) -> list[Model]:
    """The default and the models of `auto`, without those that these fluids or states rule out.

    Activity models are always offered with an ideal vapour too, since many simulators take it so.
    """
    has_liquids = T.max() < min(fluid.Tc for fluid in fluids) and P.max() <= _VIRIAL_VAPOUR

    def applies(entry: Model) -> bool:
        if entry.is_multifluid:
            return all(map(may_be_in_coolprop, fluids))
        with suppress(NotApplicable):
            return not entry.excess or (has_liquids and all(completed(entry, fluid, T) for fluid in fluids))
        return False

    names = dict.fromkeys(["srk", *(entry.name for entry in _usual(P)), *_ACTIVITY_MODELS])
    return list(filter(applies, map(models.named, names)))


def _briefly(reason: Exception, fluids: Sequence[Fluid], T: Array) -> str:
    supercritical = [fluid.name for fluid in fluids if T.max() >= fluid.Tc]
    return f"{supercritical[0]} is above its critical temperature" if supercritical else str(reason).partition(". ")[0]
