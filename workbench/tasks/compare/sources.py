"""The sources of a comparison, each under the best model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of
from workbench.data.set_scores import FAR, scored_sets, times_the_others
from workbench.measurements.measurement import Measurement
from workbench.results import ModelScore, Notice, SetScore, Verdict
from workbench.tasks.compare.ranking import is_absolute

_MOST_SOURCES = 200  # beyond which they are hardly laboratories


def sets_of(parts: dict[Measurement, Dataset], scores: list[ModelScore], tolerance: float | None) -> list[SetScore]:
    """A row that has several properties counts once for each."""
    winners = [score for score in scores if score.rank == 1]
    best = [score.points.assign(property=score.property) for score in winners]
    labels = pd.concat([data.rows[["file", "line", "measurement"]] for data in parts.values()])
    if len(parts) > 1:  # one line of a file may hold both, so the property decides where it can
        best = [
            points.assign(measurement=score.measurement or _measurement_of(points, labels))
            for score, points in zip(winners, best, strict=True)
        ]
    rows = pd.concat(best, ignore_index=True)
    if len(parts) == 1:
        rows["measurement"] = next(iter(parts)).name

    calculated, measured = rows["calculated"].to_numpy(), rows["data"].to_numpy()
    compared = {
        name: (calculated, np.where(rows["property"] == name, measured, np.nan)) for name in rows["property"].unique()
    }
    verdicts: dict[tuple[str, str], Verdict] = {}
    for measurement, data in parts.items():
        verdicts |= measurement.consistency_of_sets(data)
    return scored_sets(rows, compared, tolerance, verdicts)


def _measurement_of(points: pd.DataFrame, labels: pd.DataFrame) -> str:
    names = list(labels.merge(points[["file", "line"]])["measurement"].unique())
    return str(next((name for name in names if name == points["property"].iloc[0]), names[0]))


def disagreeing(scores: list[ModelScore]) -> Iterator[Notice]:
    for score in (one for one in scores if one.rank == 1 and 2 < one.points["source"].nunique() <= _MOST_SOURCES):
        points = score.points
        is_stated = (column_of(points, "uncertainty") > 0).all()  # then a source within its own is not at fault
        size = points["data"].abs().max() if is_absolute(score) else points["data"].abs()
        misses = (points["calculated"] - points["data"]) / (points["uncertainty"] if is_stated else size)
        columns = misses.to_numpy(), points["source"].to_numpy(), points["T"].to_numpy()
        ratios = {source: times_the_others(*columns, source, float(is_stated)) for source in points["source"].unique()}
        if far := [f"{source} ({ratio:.1f} times theirs)" for source, ratio in ratios.items() if ratio > FAR]:
            message = f"{score.model} misses the {score.property.replace('_', ' ')} of {score.fluid} by far more in"
            yield Notice(
                code="source-disagrees", message=f"{message} some sources than in the others: {'; '.join(far)}."
            )
