"""`compare`: ranking models against tables."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from workbench import models
from workbench.data import deviations
from workbench.data.dataset import Dataset, files_and_reading
from workbench.errors import InputError, NotApplicable
from workbench.files import safe_name
from workbench.fluids import Fluid, index_of
from workbench.hooks import announced
from workbench.measurements import (
    as_liquid_mixture,
    measurement_of,
    pair_property_named,
    properties_in,
    split,
    subject_of,
    with_property,
)
from workbench.measurements.measurement import Group
from workbench.predictors import ModelName, Saved, find, of_fit, of_pairs
from workbench.predictors.named_model import NamedModel
from workbench.predictors.predictor import Predictor
from workbench.quantities import property_read_as
from workbench.readers.constants import Constants
from workbench.results import Comparison, Misprint, ModelScore, Notice
from workbench.spec import CompareSpec, ReadOptions, path_of_saved_fit
from workbench.tasks.check import screen
from workbench.tasks.compare.labels import labelled
from workbench.tasks.compare.ranking import has_passed, ranked
from workbench.tasks.compare.sources import disagreeing, sets_of
from workbench.tasks.load import Data, Fluids, as_dataset

_MOST_LISTED = 8


def compare(
    data: Data,
    model: ModelName | Sequence[ModelName] | None = None,
    *,
    fluids: Fluids = None,
    constants: Constants = None,
    property: str | None = None,
    k12: float | None = None,
    tolerance: float | None = None,
    name: str | None = None,
    force: bool = False,
    phase: str | None = None,
    pairs: Saved | Iterable[Saved] | None = None,
    baseline: str | None = None,
    against: str | None = None,
    **reading: Any,
) -> Comparison:
    """Deviations of models from tables, ranked for each fluid, property and phase.

    model: names, saved fits or their paths. By default, every model that applies.
    k12: for cubics on binary rows.
    tolerance: in percent. `passed` says whether every named model, or else the best one, meets every row within it.
    force: go on although the checks refuse the data.
    phase: as for `load`, whose other arguments may be given too.
    pairs: for a blend, a saved fit of each pair of its fluids. Together they are one more model.
    baseline, against: for the deviation figure, as `write_report` takes them.
    """
    if tolerance is not None and not 0 <= tolerance < np.inf:
        raise InputError("--tolerance is a percentage, and cannot be negative.")
    of_figure = CompareSpec.checked({"baseline": baseline and os.fspath(baseline), "against": against}).given()
    if baseline:
        find(baseline)  # a slip in its name shows before the work is done
    pair_labels, by_label = _named(model, pairs)
    named = list(by_label.values())
    data = _with_fluids(as_dataset(data, fluids, constants, phase=phase, **reading), named)
    property = (pair_property_named(property) or property_read_as(property)) if property else None
    # Without a fit, only a model that predicts some property says anything.
    predictors = by_label or {
        one.name: NamedModel(one) for one in models.MODELS if one.predicts or one.predicts_mixtures
    }
    takes_k12 = any(predictor.k12_not_given for predictor in predictors.values())
    if k12 is not None:
        predictors = {label: predictor.with_k12(k12) for label, predictor in predictors.items()}
    offered = list(predictors.values())

    of_liquids = [fit.property for one in named for fit in one.fits if fit.liquid_mixture]
    is_of_liquid = not property and of_liquids and subject_of(data) == "pair" and properties_in(data.rows)
    data = measurement_of(data).for_comparison(data)
    data = as_liquid_mixture(data) if is_of_liquid else with_property(data, property)
    parts, groups, assumptions = split(data), list[Group](), list[Notice]()
    for measurement, own in parts.items():
        own_groups, assumed = measurement.comparison_groups(own, offered, property)
        groups += own_groups
        assumptions += [notice for notice in assumed if notice not in assumptions]
    if k12 is not None and not (takes_k12 and any(len(group.fluids) > 1 for group in groups)):
        raise InputError("--k12 is for a cubic on binary rows, and would have no effect here. Leave it out.")
    warnings = screen(data, force)

    scores, unscored, reasons = _rankings(groups, predictors, tolerance, are_named=bool(named))
    scored = {score.model for score in scores}
    if named and (idle := [label for label in predictors if label not in scored]):
        raise InputError(f"Nothing to compare in {data.name}. {reasons.get(idle[0], '')}")
    if not scores:
        raise InputError(f"Nothing to compare in {data.name}. {_why_none(groups, reasons, warnings)}")

    if unscored:
        warnings.append(Notice(code="not-compared", message=f"No model named here gives {'; '.join(unscored)}."))
    assumptions += _remarks(groups, [one for label, one in predictors.items() if label in scored])
    suspects: list[Misprint] = []
    for measurement, own in parts.items():
        misprints, doubts = measurement.suspect_rows(own, scores)
        suspects, warnings = [*suspects, *misprints], [*doubts, *warnings]
    judged = scores if named else [score for score in scores if score.rank == 1]
    spec = CompareSpec(
        **files_and_reading(data),
        model=[path_of_saved_fit(label) or label for label in list(by_label)[bool(pair_labels) :]],
        pairs=[path_of_saved_fit(label) or label for label in pair_labels],
        property=property,
        k12=k12,
        tolerance=tolerance,
        force=bool(force),
        **of_figure,
    )
    return Comparison(
        name=safe_name(name or data.name),
        title=data.title,
        warnings=[*warnings, *assumptions, *_row_warnings(judged), *disagreeing(scores)],
        fluids=_fluids_used(groups, offered),
        inputs=data.inputs,
        read_with=spec.flags([*ReadOptions.model_fields, "force"]),
        models=list(predictors) if named else [],
        property=property,
        k12=k12,
        tolerance=tolerance,
        passed=None if tolerance is None else has_passed(scores, tolerance, bool(named)),
        comparisons=scores,
        suspects=suspects,
        units=data.units,
        pairs=[label if "/" in label else label.removesuffix(".json") for label in pair_labels],
        spec=spec.without_defaults(),
        sets=sets_of(parts, scores, tolerance),
    )


def _named(
    model: ModelName | Sequence[ModelName] | None, pairs: Saved | Iterable[Saved] | None
) -> tuple[list[str], dict[str, Predictor]]:
    """The labels of the pairs; and by label, all that the user named, with the pairs first as one model."""
    named = labelled(model, find)
    fits = labelled(pairs, of_fit)
    if not fits:
        return [], named
    paired = of_pairs(one.fits[0] for one in fits.values())
    named.pop(paired.fits[0].model, None)  # naming the pairs' own model adds none
    return list(fits), {paired.name: paired} | named


def _rankings(
    groups: list[Group], predictors: dict[str, Predictor], tolerance: float | None, are_named: bool
) -> tuple[list[ModelScore], list[str], dict[str, str]]:
    """Each group's scores in order; the groups that have none; and by label, why a candidate does not apply."""
    scores: list[ModelScore] = []
    reasons: dict[str, str] = {}
    unscored = []
    for group in groups:
        own = _scores(group, predictors, tolerance, reasons)
        if not are_named:  # of all models, only those with some value here are worth showing
            own = [score for score in own if score.statistics.n_failed < score.statistics.n]
        if not own:
            unscored.append(subject(group.quantity, group.phase, group.title))
        scores += ranked(own)
    return scores, unscored, reasons


def _why_none(groups: list[Group], reasons: dict[str, str], warnings: list[Notice]) -> str:
    for notice in warnings:
        if notice.code == "saturated":
            return notice.message
    if any(len(group.fluids) > 1 for group in groups):
        return f"{reasons.get('coolprop', '')} Give a saved fit of each pair of its fluids with --pair.".strip()
    return "No model applies."


def _with_fluids(data: Dataset, named: list[Predictor]) -> Dataset:
    """A table that names no fluid is of the first saved fit's. A fluid that only a saved fit knows is that fit's."""
    if data.fluids:
        invented = tuple(fluid for predictor in named for fluid in predictor.fluids if not fluid.cas)
        return replace(data, constants=data.constants + invented)
    if not named:
        raise InputError(f'{data.inputs[0].name} names no fluid. Give --fluids NAME, or add a line "# fluids: NAME".')
    single_fits = [predictor for predictor in named if len(predictor.fits) == 1]
    return as_dataset(data, single_fits[0].fluids) if single_fits else data


def _remarks(groups: list[Group], predictors: list[Predictor]) -> list[Notice]:
    """What these models assume for the groups' fluids, each said once."""
    found = [
        notice
        for group, predictor in product(groups, predictors)
        for notice in predictor.remarks(group.quantity, group.substance)
    ]
    return list({notice.message: notice for notice in found}.values())


def _fluids_used(groups: list[Group], predictors: list[Predictor]) -> list[Fluid]:
    """The groups' fluids. Where only saved fits are compared, each is as the first fit that knows it has it."""
    known = {fluid.name: fluid for group in groups for fluid in group.fluids if isinstance(fluid, Fluid)}
    if not all(predictor.fits for predictor in predictors):
        return list(known.values())
    saved = [fluid for predictor in predictors for fluid in predictor.fluids]
    return [fluid if (i := index_of(fluid, saved)) is None else saved[i] for fluid in known.values()]


def _scores(
    group: Group, predictors: dict[str, Predictor], tolerance: float | None, reasons: dict[str, str]
) -> list[ModelScore]:
    """The score of each candidate that applies. Why another does not goes into `reasons`."""
    scores = []
    for label, predictor in announced(list(predictors.items()), lambda one: one[0]):
        try:
            points, calculated, inside, zero = group.evaluate(predictor)
        except NotApplicable as reason:
            reasons.setdefault(label, reason.message)
            continue
        if group.span is None:
            percent = deviations.percent(calculated, group.data)
            statistics = deviations.summarise(calculated, group.data, tolerance)
        else:
            percent = np.full(len(calculated), np.nan)
            statistics = deviations.without_percentages(calculated, group.data, tolerance, group.span)
        points = points.assign(data=group.data, calculated=calculated, deviation_percent=percent, in_range=inside)
        if group.uncertainty is not None and np.isfinite(group.uncertainty).any():
            points["uncertainty"] = group.uncertainty
        score = ModelScore(
            fluid=group.title,
            property=group.quantity,
            model=label,
            per_mass=group.per_mass,
            n_out_of_range=int((~inside).sum()),
            statistics=statistics,
            points=points.reset_index(drop=True),
            phase=group.phase,
            unit=group.unit,
            zero=zero,
            measurement=group.measurement,
            fitted_model=predictor.fits[0].model if predictor.fits else "",
        )
        scores.append(score)
    return scores


def _row_warnings(scores: list[ModelScore]) -> Iterator[Notice]:
    for code, what, count in (
        ("unsolved-rows", "Rows without a calculated value", lambda score: score.statistics.n_failed),
        ("out-of-range", "Rows outside the model's range, scored all the same", lambda score: score.n_out_of_range),
    ):
        found = [
            f"{count(score)} for {score.model}, {subject(score.property, score.phase, score.fluid)}"
            for score in scores
            if count(score)
        ]
        if found:
            more = f" and {len(found) - _MOST_LISTED} more" if len(found) > _MOST_LISTED else ""
            yield Notice(code=code, message=f"{what}: {'; '.join(found[:_MOST_LISTED])}{more}.")


def subject(quantity: str, phase: str | None, fluid: str) -> str:
    """
    >>> subject("density", "saturated liquid", "R22")
    'density of saturated liquid R22'
    """
    return " ".join(filter(None, (quantity, "of", phase, fluid)))
