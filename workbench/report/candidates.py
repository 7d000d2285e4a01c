"""The models that a fit ranked: their ranking, and their parameters and deviations side by side."""

import re

import numpy as np
import pandas as pd

from workbench.figures.chart import Chart
from workbench.figures.display import Display
from workbench.figures.numbers import with_error, with_unit
from workbench.figures.table import Table, rounded
from workbench.measurements import split_result
from workbench.quantities import QUANTITIES
from workbench.report.digits import digits_needed
from workbench.report.measures import in_own_measure
from workbench.report.wording import per_mass
from workbench.results import (
    Candidate,
    FitResult,
)
from workbench.tasks.fit.liquid_mixture.derived import in_customary_units

_NOT_IN_A_RANKING = {"aad", "model", "parameters", "deviations", "T_ref", "fluids", "covariance", "covariance_order"}
_MOST_DRAWN, _MOST_PRINTED = 4, 6  # models in one diagram, and in one table
_ABSURD = 1e12  # times the best error in cross-validation: some refit had no sensible value for a row left out


def ranking_table(fit: FitResult, first: int | None = None) -> Table:
    """With `first`, only so many are shown, and the recommended one. Those that were not tried go into the caption."""
    frame = pd.DataFrame([candidate.model_dump(exclude=_NOT_IN_A_RANKING) for candidate in fit.ranking])
    errors = frame["cross_validation"].astype(float)
    shown = {
        "model": frame["label"],
        "parameters": frame["n_parameters"].where((frame["n_parameters"] > 0) | frame["determined"]),
        "ΔAICc": (frame["aicc"] - frame["aicc"].min()).round(1),
        "cross-validation": errors.map(rounded).mask(errors > _ABSURD * errors.min(), "fails"),
    }
    for heading, column in (("ΔP [%]", "aad_P_percent"), ("Δy", "aad_y")):
        if frame[column].notna().any():
            shown[heading] = frame[column].map(rounded)
    for name in dict.fromkeys(name for candidate in fit.ranking for name in candidate.aad):
        quantity = QUANTITIES[name]
        heading = quantity.heading(name=f"Δ{quantity.symbol}")
        frame[heading] = [candidate.aad.get(name, np.nan) / quantity.unit().scale for candidate in fit.ranking]
        shown[heading] = frame[heading].map(rounded)
    shown[" "] = [_verdict(candidate) for candidate in fit.ranking]
    caption = "Ranking. Cross-validation is the RMS residual of rows left out in turn."
    if first is None:
        return Table("ranking", caption, frame, pd.DataFrame(shown))
    was_tried = shown["parameters"].notna()
    if skipped := [
        f"{one.label} ({one.remark})" for one, tried in zip(fit.ranking, was_tried, strict=True) if not tried
    ]:
        caption += f" Not tried: {'; '.join(skipped)}."
    is_shown = was_tried & ((frame.index < first) | frame["recommended"])
    if is_shown.sum() < was_tried.sum():
        caption += f" The report has all {was_tried.sum()}."
    return Table("ranking", caption, frame, pd.DataFrame(shown)[is_shown])


def _verdict(candidate: Candidate) -> str:
    words = ["recommended"] if candidate.recommended else []
    if candidate.remark:
        words.append(candidate.remark)
    elif not candidate.determined:
        words.append("not determined")
    return "; ".join(words)


def fitted_candidates(fit: FitResult) -> list[Candidate]:
    """The chosen one first. An earlier release saved no parameters of them."""
    return sorted((one for one in fit.ranking if one.parameters), key=lambda one: not one.recommended)


def as_fit(fit: FitResult, candidate: Candidate) -> FitResult:
    """Enough of a result to print a candidate's parameters, or to draw its curves."""
    options = fit.options.model_copy(update={"T_ref": candidate.T_ref})
    parameters = {name: candidate.parameters[name] for name in candidate.covariance_order}
    own = {"model": candidate.model, "parameters": parameters, "covariance": candidate.covariance, "derived": {}}
    return fit.model_copy(update=own | {"options": options, "fluids": candidate.fluids or fit.fluids})


def side_by_side(fit: FitResult) -> list[Table]:
    """A line for each parameter. A model's name and its mean deviations stand on its first."""
    candidates, full, shown = fitted_candidates(fit), [], []
    most = max(_MOST_PRINTED, len(fit.spec.model), len(fit.spec.degree))
    for number, candidate in enumerate(candidates):
        own, misses = as_fit(fit, candidate), _mean_deviations(fit, candidate)
        restated, digits = in_customary_units(own) if fit.liquid_mixture else None, digits_needed(own)
        first = {"model": candidate.label} | {heading: rounded(miss, 2) for heading, miss in misses.items()}
        for name, parameter in own.parameters.items():
            numbers = {"value": parameter.value, "stderr": parameter.stderr, "unit": parameter.unit}
            full.append({"model": candidate.label, "parameter": name, **numbers, "status": parameter.status, **misses})
            if number < most and (parameter.status != "fixed" or parameter.value or name in fit.options.fix):
                printed = restated.parameters.get(name, parameter) if restated else parameter
                value, error, _ = with_error(printed, digits[name])
                value += f" ± {error}" if error else " (fixed)" if parameter.status == "fixed" else ""
                shown.append(first | {"parameter": with_unit(name, printed), "value": value})
                first = {}
    if len(candidates) < 2:
        return []
    frame = pd.DataFrame(shown).fillna("")
    frame = frame[["model", "parameter", "value", *frame.columns.drop(["model", "parameter", "value"])]]
    caption = "The models side by side: parameters with standard errors by covariance, and mean absolute deviations."
    if len(candidates) > most:
        caption += f" These are the leading {most} of {len(candidates)}."
    if with_slopes := [one for one in candidates if _has_terms_in_T(one) and len(fit.fluids) == 2]:
        T_ref = fit.liquid_mixture.T_ref if fit.liquid_mixture else with_slopes[0].T_ref
        caption += f" Terms in T count from {T_ref:g} K."
    if len(fit.fluids) < 2 and not fit.fitted_constants:
        caption += " A logarithm is that of the value in SI."
    return [Table("models", caption, pd.DataFrame(full), frame)]


def _has_terms_in_T(candidate: Candidate) -> bool:
    """Such as need a reference temperature, which a + b/T does not."""
    return any(re.fullmatch(r"d\w+_dT|[B-D]\d", name) for name in candidate.parameters)


def _mean_deviations(fit: FitResult, candidate: Candidate) -> dict[str, float]:
    found = {}
    for name, scores in candidate.deviations.items():
        unit, (aad, *_) = in_own_measure(name, scores, fit.points[name], per_mass(fit.units, name))
        found[f"Δ{QUANTITIES[name].symbol.removesuffix('1')}" + ("" if unit == "mol/mol" else f" [{unit}]")] = aad
    return found


def overlays(fit: FitResult, shown: Display) -> list[Chart]:
    """The rows, with the best form of each of the leading models."""
    best_forms: dict[str, Candidate] = {}
    for candidate in fitted_candidates(fit):
        best_forms.setdefault(candidate.model, candidate)
    drawn = list(best_forms.values())[:_MOST_DRAWN]
    return [
        chart
        for measurement, own in (split_result(fit).items() if len(drawn) > 1 else ())
        for chart in measurement.overlays({one.label: as_fit(own, one) for one in drawn}, shown)
    ]
