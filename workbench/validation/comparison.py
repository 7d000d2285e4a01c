"""Ranking models against tables."""

import os
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from workbench import models
from workbench.datasets import Data, Fluids, load
from workbench.datasets.constants import Constants
from workbench.datasets.dataset import AnyData, BinaryData, fluid_of
from workbench.errors import InputError, NotApplicable
from workbench.files import safe_name
from workbench.fluids import Fluid, name_of
from workbench.models.model import Model
from workbench.quantities import property_named
from workbench.results import EQUILIBRIUM, Comparison, FitResult, ModelScore, Notice
from workbench.validation import deviations
from workbench.validation.checks import pair_of, screen, states_of
from workbench.validation.predictions import ModelName, find, predict, predict_bubble

_LABELS = ["file", "line", "source", "kind"]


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
) -> Comparison:
    """Deviations of models from tables, ranked for each fluid and property.

    model: names, saved fits or their paths. By default, every model that applies.
    k12: for cubics on binary rows.
    tolerance: in percent. `passed` says whether every named model, or else the best one, meets every row within it.
    force: go on although the checks refuse the data.
    """
    named = [find(one) for one in ([model] if isinstance(model, str | os.PathLike | FitResult) else model or ())]
    data = load(data, fluids, constants=constants)
    if not data.fluids and (saved := next((one for one in named if isinstance(one, FitResult)), None)):
        data = load(data, saved.fluids)
    if tolerance is not None and not 0 <= tolerance < np.inf:
        raise InputError("--tolerance is a percentage, and cannot be negative.")
    if not data.fluids and not named:
        raise InputError(f'{data.inputs[0].name} names no fluid. Give --fluids NAME, or add a line "# fluids: NAME".')
    property = property and property_named(property)
    held = [] if isinstance(data, BinaryData) else data.properties
    if property and property not in held:
        raise InputError(f"{data.name} has no {property}. Give --property one of: {', '.join(held)}.")
    if k12 is not None and not (
        isinstance(data, BinaryData) and any(isinstance(one, Model) and one.cubic for one in named or models.MODELS)
    ):
        raise InputError("--k12 is for a cubic on binary rows, and would have no effect here. Leave it out.")
    warnings = screen(data, force)
    candidates = named or models.MODELS
    labels = [one.name if isinstance(one, Model) else f"{one.name}.json" for one in candidates]
    labels = [label if labels.count(label) == 1 else f"{label} ({i})" for i, label in enumerate(labels, 1)]
    only_fits = all(isinstance(one, FitResult) for one in candidates)

    scores: list[ModelScore] = []
    reasons: dict[str, str] = {}
    resolved: dict[str, Fluid] = {}
    unscored = []
    for group, quantity, rows in _groups(data, property, only_fits):
        resolved |= {fluid.name: fluid for fluid in group if isinstance(fluid, Fluid)}
        ranked = []
        for label, candidate in zip(labels, candidates, strict=True):
            try:
                ranked.append(_score(label, candidate, data, group, quantity, rows, k12, tolerance))
            except NotApplicable as reason:
                reasons.setdefault(label, str(reason))
        ranked = [score for score in ranked if named or score.statistics.n_failed < score.statistics.n]
        ranked.sort(key=lambda score: (score.statistics.n_failed, np.nan_to_num(_merit(score), nan=np.inf)))
        scores += [score.model_copy(update={"rank": rank}) for rank, score in enumerate(ranked, 1)]
        unscored += [f"{quantity} of {' + '.join(map(name_of, group))}"] * (not ranked)
    idle = [label for label in labels if label not in {score.model for score in scores}]
    if not scores or (named and idle):
        raise InputError(
            f"Nothing to compare in {data.name}. {reasons.get(idle[0], '') if named else 'No model applies.'}"
        )

    if unscored:
        warnings.append(Notice(code="not-compared", message=f"No model named here gives {'; '.join(unscored)}."))
    if isinstance(data, BinaryData) and k12 is None and any(isinstance(one, Model) and one.cubic for one in candidates):
        warnings.append(
            Notice(code="k12-zero", message="The cubics have k12 = 0. Give --k12, or a saved fit as --model.")
        )
    judged = [score for score in scores if named or score.rank == 1]
    warnings += _row_warnings(judged)
    passed = all(
        not score.statistics.n_failed and not score.statistics.max_percent > (tolerance or 0) for score in judged
    )
    return Comparison(
        name=safe_name(name or data.name),
        title=data.title,
        warnings=warnings,
        fluids=list(resolved.values()),
        inputs=data.inputs,
        read_with=[*data.read_with, *["--force"] * force],
        models=labels if named else [],
        property=property,
        k12=k12,
        tolerance=tolerance,
        passed=None if tolerance is None else passed,
        comparisons=scores,
    )


def _groups(data: AnyData, only: str | None, only_fits: bool) -> Iterator[tuple[list[Fluid | str], str, pd.DataFrame]]:
    if isinstance(data, BinaryData):
        if (mixed := data.rows[data.rows["x1"] % 1 != 0]).empty:
            raise InputError(f"{data.name} has only pure rows. Compare them as vapour pressures, without x1.")
        yield list(pair_of(data)), EQUILIBRIUM, mixed
        return
    for name, rows in data.rows.groupby("fluid", sort=False):
        try:
            fluid: Fluid | str = fluid_of(data, name)
        except InputError as error:
            if name and not only_fits:  # a fitted correlation needs no constants
                raise InputError(f"{error}{' Or leave it out with --fluids.' * (len(data.fluids) > 1)}") from None
            fluid = name
        for quantity in [only] if only else data.properties:
            present = rows[quantity].notna() & (rows["P"].notna() if quantity == "density" else True)
            if present.any():
                yield [fluid], quantity, rows[present]


def _score(
    label: str,
    model: Model | FitResult,
    data: AnyData,
    fluids: list[Fluid | str],
    quantity: str,
    rows: pd.DataFrame,
    k12: float | None,
    tolerance: float | None,
) -> ModelScore:
    if quantity == EQUILIBRIUM:
        per_mass, given = False, rows["P"].to_numpy()
        calculated, y1, inside = predict_bubble(model, pair_of(data), rows["T"].to_numpy(), rows["x1"].to_numpy(), k12)
        points = rows.reindex(columns=[*_LABELS, "T", "x1", "y1"]).assign(y1_calculated=y1)
    else:
        per_mass, given = data.units[quantity].per_mass, rows[quantity].to_numpy()
        calculated, inside = predict(model, quantity, fluids[0], states_of(rows, data, fluids[0]), per_mass)
        points = rows.reindex(columns=[*_LABELS, "T", "P"])
    points = points.assign(
        data=given, calculated=calculated, deviation_percent=deviations.percent(calculated, given), in_range=inside
    )
    return ModelScore(
        fluid=" + ".join(map(name_of, fluids)),
        property=quantity,
        model=label,
        per_mass=per_mass,
        n_out_of_range=int((~inside).sum()),
        statistics=deviations.summarise(calculated, given, tolerance),
        points=points.reset_index(drop=True),
    )


def is_absolute(score: ModelScore) -> bool:
    """Whether a score is ranked and drawn by absolute deviations."""
    return score.property == "B" and deviations.comes_near_zero(score.points["data"].to_numpy())


def _merit(score: ModelScore) -> float:
    return score.statistics.aad if is_absolute(score) else score.statistics.aad_percent


def _row_warnings(scores: list[ModelScore]) -> Iterator[Notice]:
    for code, what, count in (
        ("unsolved-rows", "Rows without a calculated value", lambda score: score.statistics.n_failed),
        ("out-of-range", "Rows outside the model's range, scored all the same", lambda score: score.n_out_of_range),
    ):
        found = [
            f"{count(score)} for {score.model}, {score.property} of {score.fluid}" for score in scores if count(score)
        ]
        if found:
            yield Notice(code=code, message=f"{what}: {'; '.join(found)}.")
