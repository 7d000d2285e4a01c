"""`--model auto` for a mixture: the candidates that apply, and why any other was left out."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.rows import column_of
from workbench.errors import NotApplicable, WorkbenchError
from workbench.fluids import Fluid
from workbench.fluids.libraries import may_be_in_coolprop
from workbench.measurements.joint import pair_measurements
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.results import Notice
from workbench.spec import Options
from workbench.tasks.fit import selection
from workbench.tasks.fit.pair.candidates import candidates_for
from workbench.tasks.fit.pair.change_with_T import why_no_change_with_T
from workbench.tasks.fit.pair.fitting import fit_candidates

_CUBICS = ["pr", "pr+twu", "pr+twu+l12", "pr+twu+huron-vidal", "pr+twu+wong-sandler"]
_ACTIVITY_MODELS = ["nrtl", "wilson", "uniquac"]
_IDEAL_VAPOUR, _VIRIAL_VAPOUR = 0.3e5, 15e5  # Pa: up to where each describes the vapour
_WITH_T = "T-dependent forms"


def auto_fits(
    also: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options, degrees: Sequence[int]
) -> tuple[list[Fit], dict[str, str], list[Notice]]:
    """The fits; the reason for each model that has none; and warnings. `also` are further models to try."""
    fitted = selection.fitted(rows)
    T, P = fitted["T"].to_numpy(), vapour_pressures_of(fitted)
    chosen = _usual(P)
    chosen += [model for model in also if model.name not in [one.name for one in chosen]]
    candidates, left_out = [], {}
    if not (obstacle := why_no_change_with_T(fitted)):
        options = options.model_copy(update={"temperature_dependent": True})
    skipped = {_WITH_T: obstacle} if not options.temperature_dependent else {}

    for model in chosen:
        if model.is_multifluid and not all(map(may_be_in_coolprop, fluids)):
            left_out[model.name] = "CoolProp lacks a fluid"
            continue
        # The multi-fluid model has no parameter to follow T, and needs none.
        own_options = options.model_copy(update={"temperature_dependent": False}) if model.is_multifluid else options
        try:
            own = candidates_for(model, fluids, rows, own_options, degrees)
        except NotApplicable as reason:
            left_out[model.name] = _briefly(reason, fluids, T) if model.is_activity_model else reason.message
            continue
        if model.is_activity_model and P.max() > _VIRIAL_VAPOUR and model.name not in [one.name for one in also]:
            left_out[model.name] = f"P is above {_VIRIAL_VAPOUR / 1e6:g} MPa"
        else:
            candidates += own

    if not candidates:
        raise NotApplicable(next(iter(left_out.values())))
    fits, warnings = fit_candidates(candidates, fitted, options, left_out=left_out)
    fitted_labels = {fit.label for fit in fits}  # one may fail on an objective that is then given up
    return fits, {label: why for label, why in left_out.items() if label not in fitted_labels} | skipped, warnings


def vapour_pressures_of(rows: pd.DataFrame) -> Array:
    """P of the rows that have a vapour, which decides how the vapour is modelled. With none, an ideal one will do."""
    names = [measurement.name for measurement in pair_measurements(rows) if measurement.is_equilibrium]
    P = column_of(rows, "P")[rows["measurement"].isin(names)]
    return P if P.size else np.zeros(1)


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
            return not model.is_activity_model or (has_liquids and all(completed(model, fluid, T) for fluid in fluids))
        return False

    names = dict.fromkeys(["srk", *(model.name for model in _usual(P)), *_ACTIVITY_MODELS])
    return list(filter(applies, map(models.named, names)))


def _briefly(reason: WorkbenchError, fluids: Sequence[Fluid], T: Array) -> str:
    supercritical = [fluid.name for fluid in fluids if T.max() >= fluid.Tc]
    return (
        f"{supercritical[0]} is above its critical temperature" if supercritical else reason.message.partition(". ")[0]
    )
