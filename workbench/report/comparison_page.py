"""The report of a comparison."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from workbench.comparison import is_absolute
from workbench.datasets.dataset import group_labels
from workbench.files import safe_name
from workbench.quantities import QUANTITIES, Array, Quantity
from workbench.report.charts import Chart, Panel, Series, source_label
from workbench.report.markers import crosses, sources_of
from workbench.report.page import Page, Table, rounded
from workbench.report.wording import command, fluid_line, fluid_names, origin_of_constants
from workbench.results import Comparison, ModelScore

_MOST_PRESSURES = 8
PERCENT_AXIS = "100 (model − data)/|data| [%]"


def _quantity(score: ModelScore) -> Quantity:
    return QUANTITIES.get(score.property, QUANTITIES["P"])


def _pressure_groups(P: Array) -> Iterator[tuple[str, Array, bool]]:
    """Each isobar's label and rows; or, for scattered pressures, a few ranges that no line is to join."""
    if np.isnan(P).any() or not len(P):
        yield "", np.ones(len(P), bool), not len(P) or bool(np.isnan(P).all())
        return
    labels = group_labels(np.log(np.maximum(P, 1e-9)), 0.02)
    are_isobars = labels.max() < _MOST_PRESSURES and all(
        np.ptp(P[labels == i]) <= 0.05 * P[labels == i].max() for i in set(labels)
    )
    labels = labels if are_isobars else np.searchsorted(np.quantile(P, [0.25, 0.5, 0.75]), P)
    for label in np.unique(labels):
        low, high = P[labels == label].min() / 1e6, P[labels == label].max() / 1e6
        text = (
            "dilute gas"
            if not high
            else f"{np.median(P[labels == label]) / 1e6:.3g} MPa"
            if are_isobars or low == high
            else f"{low:.3g} to {high:.3g} MPa"
        )
        yield text, labels == label, are_isobars


def deviation_series(points: pd.DataFrame, miss: Array, among: pd.DataFrame | None = None) -> list[Series]:
    """Deviations against T: a shape for each source, a curve for each pressure, hollow where out of range.

    Panels that show parts of `among` give each of its sources the same shape.
    """
    T, inside = points["T"].to_numpy(), points["in_range"].to_numpy()
    pressures = list(_pressure_groups(points["P"].to_numpy() if "P" in points else np.full(len(T), np.nan)))
    shapes = {source: number for number, source, _ in sources_of(points if among is None else among)}
    by_pressure, keys, series = len(pressures) > 1, [], []
    for number, source, own in sources_of(points):
        shape = shapes.get(source, number)
        keys += [Series([], [], source, marker=shape)] * by_pressure
        for level, (pressure, mask, is_isobar) in enumerate(pressures):
            if not (rows := np.flatnonzero(own & mask)[np.argsort(T[own & mask], kind="stable")]).size:
                continue
            line = "solid" if is_isobar and len(rows) > 1 and (np.diff(T[rows]) > 0.2).all() else None
            label = "" if by_pressure else ", ".join(filter(None, (source, pressure)))
            series.append(Series(T[rows], miss[rows], label, line, shape, level if by_pressure else shape))
            if (outside := rows[~inside[rows]]).size:
                series.append(replace(series[-1], x=T[outside], y=miss[outside], label="", line=None, fill="hollow"))
    keys += [Series([], [], group[0], "solid", colour=level) for level, group in enumerate(pressures) if by_pressure]
    if not inside.all():
        keys.append(Series([], [], "hollow: outside the model's range", marker=0, fill="hollow"))
    lost = points["calculated"].isna().to_numpy()
    return series + keys + crosses(T[lost], 0 * T[lost], "no value")


def _chart(number: int, scores: list[ModelScore]) -> Chart:
    first, panels = scores[0], list[Panel]()
    unit = _quantity(first).unit(first.per_mass)
    drawn: list[Array] = []
    for score in scores:
        points = score.points
        miss = (
            (points["calculated"] - points["data"]) / unit.scale if is_absolute(score) else points["deviation_percent"]
        ).to_numpy()
        twin = next((i for i, other in enumerate(drawn) if np.array_equal(other, miss, equal_nan=True)), None)
        if twin is None:
            ylabel = f"B(model) − B(data) [{unit.symbol}]" if is_absolute(score) else PERCENT_AXIS
            panels.append(Panel("T [K]", ylabel, deviation_series(points, miss), score.model, zero=True))
            drawn.append(miss)
        else:
            panels[twin].title += f", {score.model}"
    caption = f"{first.fluid}, {first.property.replace('_', ' ')}: each model's deviations, the best first."
    return Chart(
        f"{number}-{safe_name(f'{first.fluid}-{first.property}')}", caption, panels, 2 if len(panels) in (2, 4) else 3
    )


def summary(comparison: Comparison) -> Page:
    """The ranking, without figures or points."""
    page = Page(comparison.title, warnings=comparison.warnings)
    if comparison.fluids:
        page.lead += [fluid_names(comparison.fluids, ", "), origin_of_constants(comparison.fluids)]
    if comparison.passed is not None:
        who = "Every named model" if comparison.models else "The best model"
        verdict = "is within" if comparison.passed else "should be, but is NOT, within"
        page.lead.append(f"{who} {verdict} {comparison.tolerance:g} % of every row.")
    for number, scores in _groups(comparison):
        first, absolute = scores[0], is_absolute(scores[0])
        unit = _quantity(first).unit(first.per_mass)
        frame = pd.DataFrame(
            {
                "rank": score.rank,
                "model": score.model,
                **score.statistics.model_dump(),
                "n_out_of_range": score.n_out_of_range,
            }
            for score in scores
        )
        frame[["aad", "bias", "rms", "max"]] /= unit.scale
        shown = frame[["rank", "model", "n"]].copy()
        for name, heading in (("aad", "AAD"), ("bias", "bias"), ("rms", "RMS"), ("max", "max")):
            shown[heading] = frame[name if absolute else f"{name}_percent"].map(rounded)
        for name, heading in (("n_failed", "no value"), ("n_out_of_range", "out of range")):
            shown = shown.assign(**{heading: frame[name]}) if frame[name].any() else shown
        frame = frame.rename(columns={name: f"{name} [{unit.symbol}]" for name in ("aad", "bias", "rms", "max")})
        sources = [
            source_label(*pair) for pair in first.points[["source", "kind"]].drop_duplicates().head(6).to_numpy()
        ]
        caption = (
            f"{first.fluid}, {first.property.replace('_', ' ')}: model − data in {unit.symbol if absolute else '%'}"
        )
        page.answer.append(Table(f"ranking-{number}", f"{caption}, against {'; '.join(sources)}.", frame, shown))
    return page


def _groups(comparison: Comparison) -> Iterator[tuple[int, list[ModelScore]]]:
    groups = groupby(comparison.comparisons, lambda score: (score.fluid, score.property))
    return ((number, list(scores)) for number, (_, scores) in enumerate(groups, 1))


def _points(score: ModelScore) -> pd.DataFrame:
    unit, points = _quantity(score).unit(score.per_mass), score.points
    state = {"T [K]": points["T"]} | ({"P [MPa]": points["P"] / 1e6} if "P" in points else {"x1": points["x1"]})
    values = {name: points[name] / unit.scale for name in ("data", "calculated")}
    rest = {
        name: points[name]
        for name in (
            "deviation_percent",
            "y1",
            "y1_calculated",
            "x1_calculated",
            "in_range",
            "source",
            "kind",
            "file",
            "line",
        )
        if name in points
    }
    return pd.DataFrame(
        {
            "fluid": score.fluid,
            "property": score.property,
            "model": score.model,
            **state,
            **values,
            "unit": unit.symbol,
            **rest,
        }
    )


def comparison_page(comparison: Comparison) -> Page:
    page = summary(comparison)
    points = pd.concat(map(_points, comparison.comparisons), ignore_index=True)
    page.body = [
        *(_chart(*group) for group in _groups(comparison)),
        Table("points", "Every row under every model.", points),
    ]
    page.inputs, page.command = comparison.inputs, command(comparison)
    page.credits = [f"{fluid_line(fluid)}; from {fluid.source}." for fluid in comparison.fluids]
    return page
