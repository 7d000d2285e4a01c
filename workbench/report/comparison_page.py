"""The report of a comparison."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from workbench.data.rows import stated_as
from workbench.data.set_scores import scored_sets
from workbench.figures.chart import Chart, Panel, in_a_grid, source_label
from workbench.figures.display import Display, display_of
from workbench.figures.names import titles_of
from workbench.figures.table import SHOWN_ROWS, Table, rounded
from workbench.files import safe_name
from workbench.fluids import Fluid
from workbench.measurements import measurement_of_score
from workbench.measurements.pair_states import PairStates
from workbench.measurements.properties.reference_states import CONVENTIONS, in_words
from workbench.models import MODELS
from workbench.quantities import AS_DENSITY, QUANTITIES, Array, Quantity, Unit
from workbench.report import deviation_figure, rivals, sources_table
from workbench.report.page import Page
from workbench.report.points import as_deviations, first_rows, with_digits
from workbench.report.wording import command, fluid_credit, fluid_names, listed, origin_of_constants, title_of
from workbench.results import Comparison, ModelScore, Notice
from workbench.spec import path_of_saved_fit
from workbench.tasks.compare.ranking import is_absolute

_MOST_RANKINGS, _RUNNERS_UP = 4, 3
_MEASURES = {"aad": "AAD", "bias": "bias", "rms": "RMS", "max": "max"}


def _quantity(score: ModelScore) -> Quantity:
    return QUANTITIES.get(score.property, QUANTITIES["P"])


def _unit(score: ModelScore) -> Unit:
    return score.unit or _quantity(score).unit(score.per_mass)


def _title(score: ModelScore) -> str:
    """Of its measurement, where the property does not say which that is."""
    return measurement_of_score(score).title if isinstance(measurement_of_score(score), PairStates) else ""


def _heading(score: ModelScore) -> str:
    return ", ".join(filter(None, (score.fluid, _title(score), score.property.replace("_", " "), score.phase)))


def _chart(number: int, comparison: Comparison, scores: list[ModelScore], shown: Display) -> Chart:
    scores, of_hopeless = rivals.to_draw(comparison, scores)
    first, panels = scores[0], list[Panel]()
    unit, label = shown.unit(_quantity(first).name, first.per_mass), _quantity(first).label
    drawn: list[Array] = []
    for score in scores:
        points = score.points
        if is_absolute(score):
            miss = (points["calculated"] - points["data"]).to_numpy() / unit.scale
            ylabel = f"{label}: model − data [{shown.symbol(_quantity(first).name, first.per_mass)}]"
        else:
            miss, ylabel = points["deviation_percent"].to_numpy(), f"{label}: model − data [%]"
        twin = next((i for i, other in enumerate(drawn) if np.array_equal(other, miss, equal_nan=True)), None)
        if twin is None:
            panels.append(measurement_of_score(score).deviation_panel(score, miss, ylabel, shown))
            drawn.append(miss)
        else:
            panels[twin].title += f", {score.model}"
    name = safe_name("-".join(filter(None, (first.fluid, first.property, first.phase))))
    caption = f"{_heading(first)}: each model's deviations, the best first.{of_hopeless}"
    return in_a_grid(f"{number}-{name}", caption, panels)


def summary(comparison: Comparison) -> Page:
    """The ranking, without figures or points. Many columns get one line each."""
    page = Page(title_of(comparison), warnings=comparison.warnings)
    if comparison.fluids:
        page.lead += [fluid_names(comparison.fluids, ", "), _whose_constants(comparison)]
    page.lead += _zeros(comparison.comparisons)
    for name in sorted({stated_as(score.property, score.points) for score in comparison.comparisons} & {*AS_DENSITY}):
        page.lead.append(f"The table's {name} is scored as a density, so a positive bias means too small a {name}.")
    page.lead += _of_tolerance(comparison)
    groups = list(_groups(comparison))
    if len(groups) > _MOST_RANKINGS:
        page.answer.append(_overview([scores for _, scores in groups]))
    else:
        for number, scores in groups:
            page.answer += [_ranking(number, scores), *_sources_table(number, comparison, scores)]
    return page


def _of_tolerance(comparison: Comparison) -> list[str]:
    if comparison.passed is None:
        return []
    who = "Every named model" if comparison.models else "The best model"
    within = "is within" if comparison.passed else "should be, but is NOT, within"
    return [f"{who} {within} {comparison.tolerance:g} % of every row."]


def verdict(comparison: Comparison) -> list[str]:
    """Which model comes first, and whether the tolerance is met."""
    firsts = [scores[0] for _, scores in _groups(comparison)]
    if len(firsts) == 1:
        best, is_alone = firsts[0], len(comparison.comparisons) == 1
        miss = f"{rounded(_measure(best, 'aad'), 2)} {_unit(best).symbol if is_absolute(best) else '%'}"
        rank = "" if is_alone else f"ranks first of {len(comparison.comparisons)} models, and "
        has_values = best.statistics.n_failed < best.statistics.n
        sentence = f"{best.model} {rank}" + (
            f"misses the rows by {miss} on average." if has_values else "has no value."
        )
    else:
        ((model, count),) = Counter(score.model for score in firsts).most_common(1)
        sentence = f"{model} ranks first in {count} of the {len(firsts)} groups of rows."
    return [*_of_tolerance(comparison), sentence]


def _sources_table(number: int, comparison: Comparison, scores: list[ModelScore]) -> list[Table]:
    """Under the best model, if there are several."""
    best, points = scores[0], scores[0].points.assign(measurement=measurement_of_score(scores[0]).name)
    if points["source"].nunique() < 2:
        return []
    verdicts = {(one.source, one.measurement): one.consistency for one in comparison.sets}
    compared = {best.property: (points["calculated"].to_numpy(), points["data"].to_numpy())}
    lines = [
        sources_table.line(one, best.property, points["data"], best.per_mass, display_of(comparison))
        for one in scored_sets(points, compared, None, verdicts)
    ]
    return [sources_table.table(f"sources-{number}", f"{_heading(best)}: {best.model} − data, by source.", lines)]


def _deviation_name(number: int) -> str:
    return "deviations" if number == 1 else f"deviations-{number}"


def _deviation_figures(
    comparison: Comparison, shown: Display, everything: bool
) -> tuple[dict[str, Chart], list[Notice]]:
    """For each group where it is asked for, or has several sources to show."""
    wanted = {
        _deviation_name(number): scores
        for number, scores in _groups(comparison)
        if everything or shown.asks_for_deviations or scores[0].points["source"].nunique() > 1
    }
    draw = deviation_figure.of_comparison
    makers = {name: partial(draw, name, comparison, scores, shown) for name, scores in wanted.items()}
    return deviation_figure.those_that_apply(makers, is_asked=shown.asks_for_deviations)


def _with_own_constants(comparison: Comparison) -> list[str]:
    """The compared models that make no use of the constants of the data's fluids."""
    own = {model.name for model in MODELS if model.has_own_constants}
    if comparison.pairs:
        own.add(comparison.models[0])
    labels = dict.fromkeys(score.model for score in comparison.comparisons)
    return [label for label in labels if label in own or path_of_saved_fit(label)]


def _fluids_in_use(comparison: Comparison) -> list[Fluid]:
    """The data's fluids, if any compared model takes its constants from them."""
    own = _with_own_constants(comparison)
    return comparison.fluids if any(score.model not in own for score in comparison.comparisons) else []


def _whose_constants(comparison: Comparison) -> str:
    own, origin = _with_own_constants(comparison), origin_of_constants(_fluids_in_use(comparison))
    if not own:
        return origin
    verb = "uses its" if len(own) == 1 else "use their"
    return f"{origin} {listed(own)} {verb} own constants.".strip()


def _zeros(scores: list[ModelScore]) -> list[str]:
    """A sentence for each zero of h and s, with the models and fluids that it holds for unless it does for all."""
    by_zero: dict[str, list[ModelScore]] = {}
    for score in scores:
        for zero in score.zero.split(", ") if score.zero else ():
            by_zero.setdefault(zero, []).append(score)
    sentences: list[str] = []
    for zero, own in by_zero.items():
        quantities, models, fluids = (
            list(dict.fromkeys(getattr(score, key) for score in own)) for key in ("property", "model", "fluid")
        )
        whose = f" of {', '.join(fluids)}" if len({score.fluid for score in scores}) > 1 else ""
        is_general = not sentences and zero in CONVENTIONS
        start = "The" if is_general or len(by_zero) == 1 else f"For {', '.join(models)}, the"
        sentences.append(f"{start} table's zero of {' and '.join(quantities)}{whose} is {in_words(zero)}.")
    return sentences


def _measure(score: ModelScore, name: str) -> float:
    """A statistic as it is shown: in percent, or in the unit."""
    if is_absolute(score):
        return float(getattr(score.statistics, name) / _unit(score).scale)
    return float(getattr(score.statistics, f"{name}_percent"))


def _overview(groups: list[list[ModelScore]]) -> Table:
    rows = []
    for best, *others in groups:
        runners_up = (f"{one.model} {rounded(_measure(one, 'aad'), 2) or 'no value'}" for one in others[:_RUNNERS_UP])
        rows.append(
            {
                "fluid": best.fluid,
                "property": f"{_title(best)} {best.property.replace('_', ' ')}".strip(),
                "phase": best.phase or "",
                "n": best.statistics.n,
                "no value": best.statistics.n_failed or "",
                "best model": best.model,
                **{heading: _measure(best, name) for name, heading in _MEASURES.items() if name != "rms"},
                "in": _unit(best).symbol if is_absolute(best) else "%",
                "next, with AAD": ", ".join(runners_up),
            }
        )
    frame = pd.DataFrame(rows)
    shown = frame.assign(**{name: frame[name].map(partial(rounded, digits=2)) for name in ("AAD", "bias", "max")})
    shown = shown.loc[:, (shown != "").any()]
    if frame["fluid"].nunique() == 1:
        shown = shown.drop(columns="fluid", errors="ignore")
    sources = _sources(pd.concat([scores[0].points for scores in groups]))
    return Table("overview", f"Model − data, against {sources}.", frame, shown)


def _sources(points: pd.DataFrame) -> str:
    return "; ".join(source_label(*pair) for pair in points[["source", "kind"]].drop_duplicates().head(6).to_numpy())


def _ranking(number: int, scores: list[ModelScore]) -> Table:
    first, unit = scores[0], _unit(scores[0])
    frame = pd.DataFrame(
        {"rank": one.rank, "model": one.model, **one.statistics.model_dump(), "n_out_of_range": one.n_out_of_range}
        for one in scores
    )
    frame[list(_MEASURES)] /= unit.scale
    shown = frame[["rank", "model", "n"]].copy()
    for name, heading in _MEASURES.items():
        shown[heading] = [rounded(_measure(score, name)) for score in scores]
    for name, heading in (("n_failed", "no value"), ("n_out_of_range", "out of range")):
        shown = shown.assign(**{heading: frame[name]}) if frame[name].any() else shown
    frame = frame.rename(columns={name: f"{name} [{unit.symbol}]" for name in _MEASURES})
    caption = f"{_heading(first)}: model − data in {unit.symbol if is_absolute(first) else '%'}"
    return Table(f"ranking-{number}", f"{caption}, against {_sources(first.points)}.", frame, shown)


def _ranking_by_titles(number: int, scores: list[ModelScore]) -> Table:
    titles = titles_of(scores)
    return _ranking(number, [score.model_copy(update={"model": titles[score.model]}) for score in scores])


def _groups(comparison: Comparison) -> Iterator[tuple[int, list[ModelScore]]]:
    groups = groupby(
        comparison.comparisons, lambda score: (score.fluid, score.property, score.phase, score.measurement)
    )
    return ((number, list(scores)) for number, (_, scores) in enumerate(groups, 1))


def _points(score: ModelScore) -> pd.DataFrame:
    unit, points = _unit(score), score.points
    state = {"T [K]": points["T"]} | ({"P [MPa]": points["P"] / 1e6} if "P" in points else {})
    state |= dict(points.filter(regex=r"^[xz]\d+$").items())
    values = {name: points[name] / unit.scale for name in ("data", "calculated")}
    fractions = points.filter(regex=r"^y\d|_calculated$").columns
    rest = dict(points[["deviation_percent", *fractions, "in_range", "source", "kind", "file", "line"]].items())
    return pd.DataFrame(
        {
            "fluid": score.fluid,
            "property": score.property,
            **({"phase": score.phase} if score.phase else {}),
            "model": score.model,
            **state,
            **values,
            "unit": unit.symbol,
            **rest,
        }
    )


def _suspects(comparison: Comparison) -> Table:
    frame = pd.DataFrame([one.model_dump() for one in comparison.suspects])
    frame = frame.rename(columns={"T": "T [K]"}).rename(columns=lambda key: key.replace("_", " "))
    shown = frame.assign(**{name: frame[name].map(rounded) for name in ("too high by", "times the scatter")})
    caption = "Cells that stand out from their neighbours, the clearest first. All were scored."
    return Table("suspects", caption, frame, shown.drop(columns=["property", "phase"]))


def _shown_points(scores: list[ModelScore], shown: Display) -> pd.DataFrame:
    """The first rows of each, in the units of the figures."""
    frames = []
    for score in scores:
        points, name = score.points.head(SHOWN_ROWS), stated_as(_quantity(score).name, score.points)
        if name in AS_DENSITY:  # each is inversely proportional to the density
            calculated = points[name] * points["data"] / points["calculated"]
            percent = 100 * (calculated / points[name] - 1)
            points = points.assign(data=points[name], calculated=calculated, deviation_percent=percent)
        unit = shown.unit(name, score.per_mass)
        columns: dict[str, Any] = {
            "fluid": score.fluid,
            "property": name if name in AS_DENSITY else score.property,
            "phase": score.phase or "",
            "model": score.model,
        }
        columns |= {"file": points["file"], "line": points["line"]}
        for key in points.filter(regex=r"^(T|P|[xz]\d)$").dropna(axis=1, how="all"):
            is_state = key in ("T", "P")
            heading, values = (shown.axis(key), shown(key, points[key])) if is_state else (key, points[key])
            columns[heading] = with_digits(values, is_given=True)
        columns["data"] = with_digits(unit.from_si(points["data"]), is_given=True)
        columns["calculated"] = with_digits(unit.from_si(points["calculated"]))
        columns |= {"unit": shown.symbol(name, score.per_mass), "Δ [%]": as_deviations(points["deviation_percent"])}
        frames.append(pd.DataFrame(columns))
    frame = pd.concat(frames, ignore_index=True).fillna("")
    return frame.drop(
        columns=[key for key in ("fluid", "property", "phase", "model", "file") if frame[key].nunique() == 1]
    )


def main_charts(comparison: Comparison, shown: Display) -> list[Chart]:
    """The deviations of each group."""
    asked = _deviation_figures(comparison, shown, everything=False)[0] if shown.asks_for_deviations else {}
    return [
        asked.get(_deviation_name(number)) or _chart(number, comparison, scores, shown)
        for number, scores in _groups(comparison)
    ]


def comparison_page(comparison: Comparison, shown: Display, everything: bool = False) -> Page:
    page = summary(comparison)
    points = pd.concat(map(_points, comparison.comparisons), ignore_index=True)
    if comparison.suspects:
        page.body.append(_suspects(comparison))
    has_overview = page.has_contents = page.answer[0].name == "overview"
    from_baseline, left_out = _deviation_figures(comparison, shown, everything)
    page.warnings = [*page.warnings, *left_out]
    for number, scores in _groups(comparison):
        if has_overview:
            page.body += [_ranking(number, scores), *_sources_table(number, comparison, scores)]
        further = measurement_of_score(scores[0]).comparison_figures(number, rivals.to_draw(comparison, scores)[0])
        usual = [*further, _chart(number, comparison, scores, shown)]
        page.for_papers.append(_ranking_by_titles(number, scores))
        own = [chart for name, chart in from_baseline.items() if name == _deviation_name(number)]
        page.body += [*own, *usual] if shown.asks_for_deviations else [*usual, *own]
    best = [score for score in comparison.comparisons if score.rank == 1]
    count = sum(len(score.points) for score in best)
    caption = f"Every row under the best model; the CSV file has all models.{first_rows(count)}"
    page.body.append(Table("points", caption, points, _shown_points(best, shown)))
    page.inputs, page.command = comparison.inputs, command(comparison)
    page.users_words = [*(fluid.name for fluid in comparison.fluids), *points["source"].unique()]
    page.credits = list(map(fluid_credit, _fluids_in_use(comparison)))
    return page
