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
from workbench.measurements.joint import pair_measurements, splits_as_fitted
from workbench.models.completion import completed, has_pc_saft
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.results import Notice
from workbench.spec import Options
from workbench.tasks.fit import selection
from workbench.tasks.fit.pair.candidates import PairCandidate, candidates_for
from workbench.tasks.fit.pair.change_with_T import why_no_change_with_T
from workbench.tasks.fit.pair.fitting import fit_candidates

_CUBICS = ["pr", "pr+twu", "pr+twu+l12", "pr+twu+huron-vidal", "pr+twu+wong-sandler"]
_ACTIVITY_MODELS = ["nrtl", "wilson", "uniquac"]
_SERIES, _DEGREES = "redlich-kister", (2, 3)
_ALPHA, _ALPHA_FOR_GAPS = "alpha12", 0.2  # Renon and Prausnitz's value for two liquids
_IDEAL_VAPOUR, _VIRIAL_VAPOUR = 0.3e5, 15e5  # Pa: up to where each describes the vapour
_WITH_T = "T-dependent forms"


def auto_fits(
    also: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options, degrees: Sequence[int]
) -> tuple[list[Fit], dict[str, str], list[Notice]]:
    """The fits; the reason for each model that has none; and warnings. `also` are further models to try."""
    fitted, named = selection.fitted(rows), [model.name for model in also]
    T, P, has_gap = fitted["T"].to_numpy(), vapour_pressures_of(fitted), splits_as_fitted(fitted, options)
    is_joint = len(pair_measurements(fitted)) > 1
    chosen = _usual(P, with_series=has_gap or is_joint or not _has_vapour(fitted))
    chosen += _with_known_parameters(fluids)
    chosen += [model for model in also if model.name not in [one.name for one in chosen]]
    candidates, left_out = [], {}
    if not (obstacle := why_no_change_with_T(fitted)):
        options = options.model_copy(update={"temperature_dependent": True})
    skipped = {_WITH_T: obstacle} if not options.temperature_dependent else {}

    for model in chosen:
        if model.name not in named and (reason := _why_not(model, fluids, fitted, has_gap)):
            left_out[model.name] = reason
            continue
        # The multi-fluid model has no parameter to follow T, and needs none.
        own_options = options.model_copy(update={"temperature_dependent": False}) if model.is_multifluid else options
        try:
            own = candidates_for(model, fluids, rows, own_options, degrees or _DEGREES)
        except NotApplicable as error:
            left_out[model.name] = _briefly(error, fluids, T) if model.is_activity_model else error.message
            continue
        if model.is_activity_model and P.max() > _VIRIAL_VAPOUR and model.name not in named:
            left_out[model.name] = f"P is above {_VIRIAL_VAPOUR / 1e6:g} MPa"
        else:
            candidates += own + _with_other_alpha(own[0], has_gap, is_joint)

    if not candidates:
        raise NotApplicable(next(iter(left_out.values())))
    fits, warnings = fit_candidates(candidates, fitted, options, left_out=left_out)
    fitted_labels = {fit.label for fit in fits}  # one may fail on an objective that is then given up
    return fits, {label: why for label, why in left_out.items() if label not in fitted_labels} | skipped, warnings


def _why_not(model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame, has_gap: bool) -> str:
    """Why a model does not go with these fluids or measurements; or ""."""
    if has_gap and not model.can_split:
        return "it cannot split a liquid"
    if model.is_activity_model:
        return ""
    if not all(fluid.has_critical_constants for fluid in fluids):
        return "a fluid has no critical constants"
    if model.is_multifluid and not all(map(may_be_in_coolprop, fluids)):
        return "CoolProp lacks a fluid"
    are_plain_liquids = rows["T"].max() < min(fluid.Tc for fluid in fluids)
    are_plain_liquids &= not (column_of(rows, "P") > _VIRIAL_VAPOUR).any()
    if not (has_gap and are_plain_liquids):
        return ""
    if not _has_vapour(rows):
        return "the rows are of liquids alone"
    return "" if any(one.starts for one in model.interactions) else "two liquids need an excess Gibbs energy"


def _has_vapour(rows: pd.DataFrame) -> bool:
    return any(measurement.is_equilibrium for measurement in pair_measurements(rows))


def with_alpha_for_gaps(options: Options) -> Options:
    """Unless the user has said what NRTL's α is."""
    if _ALPHA in (*options.fix, *options.vary):
        return options
    return options.model_copy(update={"fix": options.fix | {_ALPHA: _ALPHA_FOR_GAPS}})


def _with_other_alpha(candidate: PairCandidate, has_gap: bool, is_joint: bool) -> list[PairCandidate]:
    """For NRTL: with the usual α for two liquids; and with α fitted, since several measurements can determine it."""
    options, variants = candidate.options, []
    if not candidate.model.is_activity_model or _ALPHA not in candidate.held:
        return []
    if has_gap:
        variants.append(candidate._replace(options=with_alpha_for_gaps(options), variant=f"α = {_ALPHA_FOR_GAPS:g}"))
    if is_joint:
        with_alpha = options.model_copy(update={"vary": [*options.vary, _ALPHA]})
        variants.append(candidate._replace(options=with_alpha, variant="α fitted"))
    return variants


def vapour_pressures_of(rows: pd.DataFrame) -> Array:
    """P of the rows that have a vapour, which decides how the vapour is modelled. With none, an ideal one will do."""
    names = [measurement.name for measurement in pair_measurements(rows) if measurement.is_equilibrium]
    P = column_of(rows, "P")[rows["measurement"].isin(names)]
    return P if P.size else np.zeros(1)


def _usual(P: Array, with_series: bool) -> list[Model]:
    """Vapour-liquid equilibrium alone gains little from a series, which few simulators have."""
    liquids = [*_ACTIVITY_MODELS, _SERIES] if with_series else _ACTIVITY_MODELS
    vapour = "" if P.max() < _IDEAL_VAPOUR else "+tsonopoulos"
    return [models.named(name) for name in (*_CUBICS, *(name + vapour for name in liquids), "multifluid")]


def _with_known_parameters(fluids: Sequence[Fluid]) -> list[Model]:
    return [models.named("pc-saft")] if all(map(has_pc_saft, fluids)) else []


def within_reach(fluids: Sequence[Fluid], T: Array, P: Array) -> list[Model]:
    """The default and the models of `auto`, without those that these fluids or states rule out.

    Activity models are always offered with an ideal vapour too, since many simulators take it so.
    """
    has_liquids = not any(T.max() >= fluid.Tc for fluid in fluids) and P.max() <= _VIRIAL_VAPOUR

    def applies(model: Model) -> bool:
        if not model.is_activity_model and not all(fluid.has_critical_constants for fluid in fluids):
            return False
        if model.is_multifluid:
            return all(map(may_be_in_coolprop, fluids))
        with suppress(NotApplicable):
            return not model.is_activity_model or (has_liquids and all(completed(model, fluid, T) for fluid in fluids))
        return False

    names = dict.fromkeys(["srk", *(model.name for model in _usual(P, with_series=False)), *_ACTIVITY_MODELS, _SERIES])
    return list(filter(applies, [*map(models.named, names), *_with_known_parameters(fluids)]))


def _briefly(reason: WorkbenchError, fluids: Sequence[Fluid], T: Array) -> str:
    supercritical = [fluid.name for fluid in fluids if T.max() >= fluid.Tc]
    return (
        f"{supercritical[0]} is above its critical temperature" if supercritical else reason.message.partition(". ")[0]
    )
