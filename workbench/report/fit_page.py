"""The report of a fit."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.deviations import is_absolute_in, is_zero_when_pure
from workbench.figures.chart import Chart, source_label
from workbench.figures.display import Display, display_of
from workbench.figures.table import Table, rounded
from workbench.fluids import Fluid
from workbench.measurements import split_result, title_of_block
from workbench.predictors.saved_correlation import correlation_of
from workbench.quantities import MOLE_FRACTIONS, QUANTITIES
from workbench.report import deviation_figure, joined_table, sources_table
from workbench.report.beside_coolprop import beside_coolprop
from workbench.report.candidates import overlays, ranking_table, side_by_side
from workbench.report.finding import finding, judged_quantities, trace_of
from workbench.report.measures import in_percent, in_unit
from workbench.report.objective_figure import objective_chart
from workbench.report.page import Page
from workbench.report.paper_tables import paper_tables, users_words
from workbench.report.parameters import has_ln_T, held_by_default, old_and_new, parameter_table, restated_table
from workbench.report.points import points_table
from workbench.report.wording import (
    command,
    fluid_credit,
    fluid_names,
    listed,
    objective_in_words,
    origin_of_constants,
    per_mass,
    shortened,
    title_of,
)
from workbench.results import (
    Deviations,
    FitResult,
    Notice,
    by_property_and_phase,
    fitted_rows,
    is_of_pair,
)

_FIRST_FEW, _LONG_RANKING = 4, 20  # candidates in a summary
_MANY_SOURCES = 5


def summary(fit: FitResult) -> Page:
    """The answer, without figures or points."""
    statistics, options = fit.statistics, fit.options
    kinds = " and ".join(kind for kind in fit.points["kind"].unique() if kind != "unstated")
    subject = fluid_names(fit.fluids) or fit.points["fluid"].iloc[0] or "an unnamed fluid"
    if fit.phase:
        subject += f", {fit.phase}"
    others = ", ".join(
        f"{count} {role}" for role, count in fit.points["role"].value_counts().items() if role != "fitted"
    )
    rows = f"{statistics.n} {kinds} rows" if kinds else f"{statistics.n} rows"
    if others:
        rows += f" (not fitted: {others})"
    loss = ", with Huber's loss" if options.loss == "huber" else ""
    lead = [
        f"{subject}: {_with_fitted_names(fit)}.",
        f"{rows}; {objective_in_words(fit)} = {statistics.sum_of_squares:.4g}{loss}.",
    ]
    answer = [parameter_table(fit, with_held=False), *restated_table(fit)]
    answer.append(sources_table.of_fit(fit, display_of(fit)) if _has_several_sources(fit) else _deviation_table(fit))
    if not is_of_pair(fit) and not is_zero_when_pure(fit.property) and not fit.scales:
        scores = statistics.deviations[fit.property]
        of_what = " of their range" if QUANTITIES[fit.property].has_free_zero else ""
        lead[-1] += f" {scores.n_within} of {scores.n} within {options.tolerance:g} %{of_what}."
    parts = split_result(fit)
    if fit.scales:
        sizes = {measurement.title: len(fitted_rows(own)) for measurement, own in parts.items()}
        if fit.fitted_constants:
            sizes = dict(zip(map(title_of_block, fit.scales), _sizes_of_blocks(fit), strict=True))
        counts = [f"{title} ({size} {'row' if size == 1 else 'rows'})" for title, size in sizes.items() if size]
        lead.append(f"Fitted together, each weighted by its own scatter: {listed(counts)}.")
    lead += [remark for measurement, own in parts.items() for remark in measurement.remarks_on_fit(own)]
    lead += [notice.message for notice in fit.remarks]
    model = models.named(fit.model)
    if model.excess and model.excess.energy:
        terms = "aij + bij/T + eij ln T" if has_ln_T(fit) else "aij + bij/T"
        lead.append(f"The parameters mean {model.excess.energy} = {terms}, with {fit.fluids[0].name} as fluid 1.")
    if model.is_multifluid:
        answer += beside_coolprop(fit)
    if not _is_crowded(fit):
        lead += _origins(fit)
    answer += joined_table.of_fit(fit)
    if fit.ranking:
        answer.append(ranking_table(fit, _FIRST_FEW if _is_cut_short(fit) else None))
    if _names_its_rivals(fit):
        answer += side_by_side(fit)
    if fit.previous:
        answer.append(old_and_new(fit.previous, fit, (f"old: {fit.previous.name}", f"new: {fit.name}")))
    return Page(title_of(fit), lead, answer, fit.warnings, finding=finding(fit))


def _sizes_of_blocks(fit: FitResult) -> list[int]:
    return [len(part.points) for part in by_property_and_phase(fit.model_copy(update={"points": fitted_rows(fit)}))]


def _names_its_rivals(fit: FitResult) -> bool:
    """Whether the user asked for several models, and so wants to see them all at once."""
    return len(fit.spec.model) > 1 and "auto" not in fit.spec.model and not _is_crowded(fit)


def _has_several_sources(fit: FitResult) -> bool:
    """Then a line for each takes the place of the whole statistics, which only the report has."""
    return bool(fit.points["source"].nunique() > max(len(fit.scales), 1))


def _is_crowded(fit: FitResult) -> bool:
    """Whether the lines of its sources leave a summary no room for details."""
    return bool(fit.points["source"].nunique() > _MANY_SOURCES)


def _origins(fit: FitResult) -> list[str]:
    """Where the fluids' constants are from, if the model uses any."""
    model = models.named(fit.model)
    if fit.fitted_constants:
        return [origin_of_constants(fit.fluids)] if model.cubic else []
    if fit.liquid_mixture or not (model.fits_mixtures or correlation_of(fit).constants):
        return []
    notes = [f"{fluid.name}: {'; '.join(fluid.notes).rstrip('.')}." for fluid in fit.fluids if fluid.notes]
    return notes if model.has_own_constants else [origin_of_constants(fit.fluids), *notes]


def _is_cut_short(fit: FitResult) -> bool:
    return len(fit.ranking) > (_FIRST_FEW if _is_crowded(fit) or fit.liquid_mixture else _LONG_RANKING)


def _with_fitted_names(fit: FitResult) -> str:
    """The equation, without the parameters that only stay at their defaults."""
    every, held = list(fit.parameters), held_by_default(fit)
    if not is_of_pair(fit) or len(held) in (0, len(every)):
        return fit.equation
    return fit.equation.replace(f"with {listed(every)}", f"with {listed([one for one in every if one not in held])}")


def main_charts(fit: FitResult, shown: Display) -> list[Chart]:
    """The data with the model, and the deviations."""
    charts = [chart for measurement, own in split_result(fit).items() for chart in measurement.main_figures(own, shown)]
    return _with_deviation_figure(charts, fit, shown)[0]


def _with_deviation_figure(charts: list[Chart], fit: FitResult, shown: Display) -> tuple[list[Chart], list[Notice]]:
    """Given a baseline or an axis, it takes the place of the usual deviations."""
    if not shown.asks_for_deviations:
        return charts, []
    from_baseline, left_out = deviation_figure.of_fit(fit, shown)
    own = {chart.name: chart for chart in from_baseline}
    return [own.pop(chart.name, chart) for chart in charts] + list(own.values()), left_out


def _has_telling_objective(fit: FitResult) -> bool:
    """With one parameter it is the whole story. With more, it shows why an interval is lopsided or wide."""
    free = sum(parameter.status == "free" for parameter in fit.parameters.values())
    is_in_doubt = any(notice.code == "not-determined" for notice in fit.warnings)
    return free <= 1 or is_in_doubt or fit.options.uncertainty == "profile"


def fit_page(fit: FitResult, shown: Display, everything: bool = False) -> Page:
    page = summary(fit)
    of_each = [measurement.all_figures(own, shown) for measurement, own in split_result(fit).items()]
    parts = [part for own in of_each for part in own[:1]] + [part for own in of_each for part in own[1:]]
    charts, left_out = _with_deviation_figure([part for part in parts if isinstance(part, Chart)], fit, shown)
    page.body, page.warnings = [*page.body, *charts], [*page.warnings, *left_out]
    page.body += overlays(fit, shown)
    if not _names_its_rivals(fit):
        page.body += side_by_side(fit)
    if is_of_pair(fit) and (everything or _has_telling_objective(fit)):
        page.body.append(objective_chart(fit))
    if _has_several_sources(fit):
        page.body.append(_deviation_table(fit))
    if _is_crowded(fit):
        page.lead += _origins(fit)
    if _is_cut_short(fit):
        page.answer = [ranking_table(fit) if table.name == "ranking" else table for table in page.answer]
    page.body += [part for part in parts if isinstance(part, Table)]
    if fit.checks:
        page.body.append(Table("checks", "Checks of the data.", pd.DataFrame(map(dict, fit.checks))))
    page.body += _correlation_table(fit) + _suspect_table(fit)
    page.body.append(points_table(fit, shown))
    model = models.named(fit.model)
    page.inputs, page.command = fit.inputs, command(fit)
    page.for_papers, page.users_words = paper_tables(fit), users_words(fit)
    page.credits = [
        f"{model.title}: {model.citation}.",
        *map(_molar_mass if fit.liquid_mixture else fluid_credit, fit.fluids),
    ]
    page.credits.append(f"Computed with {', '.join(f'{name} {version}' for name, version in fit.versions.items())}.")
    return page


def _molar_mass(fluid: Fluid) -> str:
    return f"{fluid.name}: M = {1000 * fluid.M:.6g} g/mol." if fluid.M else f"{fluid.name}: no molar mass."


def _correlation_table(fit: FitResult) -> list[Table]:
    covariance = np.array(fit.covariance)
    stderr = np.sqrt(np.diag(covariance))
    varied = stderr > 0
    if varied.sum() < 2:
        return []
    names = [name for name, varies in zip(fit.parameters, varied, strict=True) if varies]
    frame = pd.DataFrame(covariance[varied][:, varied] / np.outer(stderr[varied], stderr[varied]), columns=names)
    frame.insert(0, "correlation of", names)
    return [Table("correlations", "Correlations between the parameters, from the covariance.", frame)]


def _suspect_table(fit: FitResult) -> list[Table]:
    if not fit.suspects:
        return []
    frame = pd.DataFrame([suspect.model_dump() for suspect in fit.suspects])
    frame = frame.rename(columns=lambda key: key.replace("_", " "))
    return [Table("suspects", "Suspect rows, the worst first. All were fitted.", frame)]


def _deviation_table(fit: FitResult) -> Table:
    kinds = fit.points.groupby("source")["kind"].agg(lambda column: ", ".join(column.unique()))
    groups: dict[str, Mapping[str, Deviations]] = {"fitted": fit.statistics.deviations}
    if len(fit.statistics.by_source) > 1:
        groups |= {
            f"· {source_label(source, kinds[source])}": scores for source, scores in fit.statistics.by_source.items()
        }
    leads_with_T = judged_quantities(fit)[:1] == ["T"]
    groups["left out"] = fit.statistics.left_out
    full, shown = [], []
    for rows, scores in groups.items():
        own = []
        for name, score in scores.items():
            for symbol, values in _measures(fit, name, score):
                full.append([rows.removeprefix("· "), name, symbol, score.n, score.n_failed, score.n_within, *values])
                heading = f"Δ{QUANTITIES[name].symbol.removesuffix('1')} [{symbol}]"
                own.append(_shown_line(rows, heading, score, values))
        if rows == "fitted" and (trace := trace_of(fit)):
            values = in_percent(trace.deviations)
            own.append(_shown_line(rows, f"Δy of {fit.fluids[trace.fluid].name} [%]", trace.deviations, values))
        if not rows.startswith("· "):  # only the CSV file has each source
            shown += sorted(own, key=lambda line: leads_with_T and not line[1].startswith("ΔT"))
    measures, within = ["AAD", "bias", "RMS", "max"], f"within {fit.options.tolerance:g} %"
    frame = pd.DataFrame(shown, columns=["rows", "deviation", "n", *measures, within])
    hidden = [within] if is_of_pair(fit) or is_zero_when_pure(fit.property) else []
    if frame["rows"].nunique() == 1:
        hidden.append("rows")
    columns = ["rows", "quantity", "unit", "n", "n_failed", "n_within", "aad", "bias", "rms", "max"]
    return Table(
        "statistics", "Deviations, calculated − data.", pd.DataFrame(full, columns=columns), frame.drop(columns=hidden)
    )


def _shown_line(rows: str, heading: str, score: Deviations, values: list[float]) -> list[Any]:
    count = f"{score.n - score.n_failed} of {score.n}" if score.n_failed else score.n
    return [shortened(rows), heading, count, *map(rounded, values), score.n_within]


def _measures(fit: FitResult, name: str, score: Deviations) -> Iterator[tuple[str, list[float]]]:
    """A unit, with AAD, bias, RMS and max in it. Mole fractions have them both in percent and as they are."""
    if not score.n:
        return
    if not is_absolute_in(fit, name) and name != "T":
        yield "%", in_percent(score)
    if is_absolute_in(fit, name) or name in ("T", *MOLE_FRACTIONS):
        yield in_unit(name, score, per_mass(fit.units, name))
