"""The report of a fit, and the summary of many."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.deviations import is_absolute_in, is_zero_when_pure, mean_percent
from workbench.figures.chart import Chart, Panel, Series, source_label
from workbench.figures.display import Display, display_of
from workbench.figures.numbers import with_error, with_unit
from workbench.figures.table import Table, rounded
from workbench.fluids import Fluid
from workbench.measurements import pair_measurement_for, split_result
from workbench.models.activity.excess_gibbs import LN_T
from workbench.predictors.saved_correlation import correlation_of
from workbench.quantities import MOLE_FRACTIONS, QUANTITIES
from workbench.report import deviation_figure, joined_table, sources_table
from workbench.report.beside_coolprop import beside_coolprop
from workbench.report.finding import finding, judged_quantities, trace_of
from workbench.report.measures import in_percent, in_unit
from workbench.report.objective_figure import objective_chart
from workbench.report.page import Page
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
)
from workbench.results import (
    EQUILIBRIUM,
    Candidate,
    Deviations,
    FitResult,
    Notice,
    Parameter,
    Previous,
    fitted_rows,
    is_of_pair,
)

_FIRST_FEW, _LONG_RANKING = 4, 20  # candidates in a summary
_MANY_SOURCES = 5
_ABSURD = 1e12  # times the best error in cross-validation: some refit had no sensible value for a row left out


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
    answer = [parameter_table(fit, with_held=False), *_restated_table(fit)]
    answer.append(sources_table.of_fit(fit, display_of(fit)) if _has_several_sources(fit) else _deviation_table(fit))
    if not is_of_pair(fit) and not is_zero_when_pure(fit.property):
        scores = statistics.deviations[fit.property]
        of_what = " of their range" if QUANTITIES[fit.property].has_free_zero else ""
        lead[-1] += f" {scores.n_within} of {scores.n} within {options.tolerance:g} %{of_what}."
    parts = split_result(fit)
    if fit.scales:
        sizes = {measurement.title: len(fitted_rows(own)) for measurement, own in parts.items()}
        counts = [f"{title} ({size} {'row' if size == 1 else 'rows'})" for title, size in sizes.items() if size]
        lead.append(f"Fitted together, each weighted by its own scatter: {listed(counts)}.")
    lead += [remark for measurement, own in parts.items() for remark in measurement.remarks_on_fit(own)]
    lead += [notice.message for notice in fit.remarks]
    model = models.named(fit.model)
    if model.excess and model.excess.energy:
        terms = "aij + bij/T + eij ln T" if _has_ln_T(fit) else "aij + bij/T"
        lead.append(f"The parameters mean {model.excess.energy} = {terms}, with {fit.fluids[0].name} as fluid 1.")
    if model.is_multifluid:
        answer += beside_coolprop(fit)
    if not _is_crowded(fit):
        lead += _origins(fit)
    answer += joined_table.of_fit(fit)
    if fit.ranking:
        answer.append(_ranking_table(fit, _FIRST_FEW if _is_cut_short(fit) else None))
    if fit.previous:
        answer.append(old_and_new(fit.previous, fit, (f"old: {fit.previous.name}", f"new: {fit.name}")))
    return Page(fit.title, lead, answer, fit.warnings, finding=finding(fit))


def _has_ln_T(fit: FitResult) -> bool:
    return is_of_pair(fit) and not fit.parameters.keys().isdisjoint(LN_T.names)


def _has_several_sources(fit: FitResult) -> bool:
    """Then a line for each takes the place of the whole statistics, which only the report has."""
    return bool(fit.points["source"].nunique() > max(len(fit.scales), 1))


def _is_crowded(fit: FitResult) -> bool:
    """Whether the lines of its sources leave a summary no room for details."""
    return bool(fit.points["source"].nunique() > _MANY_SOURCES)


def _origins(fit: FitResult) -> list[str]:
    """Where the fluids' constants are from, if the model uses any."""
    model = models.named(fit.model)
    if fit.liquid_mixture or not (model.fits_mixtures or correlation_of(fit).constants):
        return []
    notes = [f"{fluid.name}: {'; '.join(fluid.notes).rstrip('.')}." for fluid in fit.fluids if fluid.notes]
    return notes if model.is_multifluid else [origin_of_constants(fit.fluids), *notes]


def _is_cut_short(fit: FitResult) -> bool:
    return len(fit.ranking) > (_FIRST_FEW if _is_crowded(fit) or fit.liquid_mixture else _LONG_RANKING)


def _held_by_default(fit: FitResult) -> list[str]:
    return [name for name, one in fit.parameters.items() if one.status == "fixed" and name not in fit.options.fix]


def _with_fitted_names(fit: FitResult) -> str:
    """The equation, without the parameters that only stay at their defaults."""
    every, held = list(fit.parameters), _held_by_default(fit)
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
    if is_of_pair(fit) and (everything or _has_telling_objective(fit)):
        page.body.append(objective_chart(fit))
    if _has_several_sources(fit):
        page.body.append(_deviation_table(fit))
    if _is_crowded(fit):
        page.lead += _origins(fit)
    if _is_cut_short(fit):
        page.answer = [_ranking_table(fit) if table.name == "ranking" else table for table in page.answer]
    page.body += [part for part in parts if isinstance(part, Table)]
    if fit.checks:
        page.body.append(Table("checks", "Checks of the data.", pd.DataFrame(map(dict, fit.checks))))
    page.body += _correlation_table(fit) + _suspect_table(fit)
    page.body.append(points_table(fit, shown))
    model = models.named(fit.model)
    page.inputs, page.command = fit.inputs, command(fit)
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


def _digits(fit: FitResult, parameter: Parameter) -> int:
    """Correlated coefficients, rounded each to its own error, would no longer give the curve."""
    are_properties = (is_of_pair(fit) and not (_has_ln_T(fit) or fit.options.degree)) or (
        fit.model == "virial" and not fit.options.degree
    )
    return 0 if are_properties or len(fit.parameters) == 1 or parameter.status == "derived" else 8


def _plus_minus(fit: FitResult, parameter: Parameter) -> str:
    value, error, _ = with_error(parameter, _digits(fit, parameter))
    return f"{value} ± {error}" if error else value


def parameter_table(fit: FitResult, with_held: bool = True) -> Table:
    """Without `with_held`, a pair's parameters that stay at their defaults are only named in the caption."""
    full, shown = [], []
    held = [] if with_held or not is_of_pair(fit) else _held_by_default(fit)
    held = held if len(held) < len(fit.parameters) else []
    for name, parameter in (fit.parameters | fit.derived).items():
        low, high = parameter.interval or (None, None)
        full.append([name, parameter.value, parameter.stderr, low, high, parameter.unit, parameter.status])
        value, error, interval = with_error(parameter, _digits(fit, parameter))
        remark = "" if parameter.status == "free" else parameter.status
        if name not in held:
            shown.append([name, value, f"± {error}" if error else "", interval, parameter.unit, remark])
    caption = f"Parameters. Errors by {fit.options.uncertainty}, {fit.errors}."
    if held:
        caption += f" Held: {', '.join(f'{name} = {fit.parameters[name].value:g}' for name in held)}."
    frame = pd.DataFrame(shown, columns=["parameter", "value", "std. error", "95 % interval", "unit", " "])
    return Table(
        "parameters",
        caption,
        pd.DataFrame(full, columns=["parameter", "value", "stderr", "interval_low", "interval_high", "unit", "status"]),
        frame.loc[:, (frame != "").any()],
    )


def _restated_table(fit: FitResult) -> list[Table]:
    if not fit.restated:
        return []
    table = parameter_table(fit.model_copy(update={"parameters": fit.restated.parameters, "derived": {}}))
    return [replace(table, name="restated", caption=f"The same, for {fit.restated.stated_for}.")]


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


def _ranking_table(fit: FitResult, first: int | None = None) -> Table:
    """With `first`, only so many are shown, and the recommended one. Those that were not tried go into the caption."""
    frame = pd.DataFrame([candidate.model_dump(exclude={"aad"}) for candidate in fit.ranking])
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


def old_and_new(old: Previous | FitResult, fit: FitResult, headings: tuple[str, str]) -> Table:
    sides: dict[str, Previous | FitResult] = dict(zip(headings, (old, fit), strict=True))
    columns = {}
    for heading, side in sides.items():
        column = {name: _plus_minus(fit, one) for name, one in side.parameters.items()}
        column["rows"] = str(side.statistics.n)
        for name, scores in side.statistics.deviations.items():
            quantity = QUANTITIES[name]
            if is_zero_when_pure(name):
                column[quantity.heading(name=f"AAD of {quantity.symbol}")] = rounded(scores.aad / quantity.unit().scale)
            else:
                column[f"AAD of {name} [%]"] = rounded(scores.aad_percent)
        columns[heading] = column
    return Table(
        "old-and-new", "The earlier fit beside this one.", pd.DataFrame(columns).rename_axis(" ").reset_index()
    )


def many_fits(title: str, outcomes: Mapping[str, FitResult | str], linked: bool) -> Page:
    """One row for each fit, or for the error that took its place."""
    rows = [_summary_row(name, fit) for name, fit in outcomes.items()]
    full, shown = pd.DataFrame([row[0] for row in rows]), pd.DataFrame([row[1] for row in rows])
    fits = [fit for fit in outcomes.values() if isinstance(fit, FitResult)]
    last = ("sigma", "AAD", "attention") if any(fit.liquid_mixture for fit in fits) else ("attention",)
    shown = shown[sorted(shown.columns, key=lambda heading: heading.startswith(last))]
    caption = "All fits, with standard errors."
    caption += "" if all(fit.liquid_mixture for fit in fits) else " For mixtures, AAD is that of the pressure."
    if any(is_of_pair(fit) and fit.property != EQUILIBRIUM for fit in fits):
        caption += " Where none was fitted, it is in % of the fitted quantity's mean magnitude"
        caption += "; and for two liquids, in mol%." if any(fit.property == "lle" for fit in fits) else "."
    page = Page(title, answer=[Table("summary", caption, full, shown)])
    page.links = {fit.name: f"../{fit.name}/index.html" for fit in fits if linked}
    if fits and all(fit.spec.per_isotherm for fit in fits):
        page.body = [_against_temperature(fits)]
        page.inputs, page.command = fits[0].inputs, command(fits[0])
    return page


def _summary_row(name: str, fit: FitResult | str) -> tuple[dict[str, Any], dict[str, Any]]:
    """As the CSV file has it, and as it is shown."""
    if isinstance(fit, str):
        return {"name": name, "error": fit}, {"name": name, "attention": fit}
    aad = _aad_percent(fit)
    codes = " ".join(dict.fromkeys(notice.code for notice in fit.warnings))
    full: dict[str, Any] = {"name": name, "fluids": " + ".join(fluid.name for fluid in fit.fluids), "model": fit.model}
    full |= {"objective": fit.objective, "n": str(fit.statistics.n)}
    shown = dict(full)
    for key, parameter in fit.parameters.items():
        full |= {key: parameter.value, f"{key}_stderr": parameter.stderr}
    shown |= (
        _as_journals_print(fit)
        if fit.liquid_mixture
        else {with_unit(key, one): _plus_minus(fit, one) for key, one in fit.parameters.items()}
    )
    full |= {"n_failed": str(fit.statistics.n_failed), "aad_percent": aad, "warnings": codes, "error": ""}
    if fit.spec.per_isotherm:
        full["T [K]"] = (fitted_rows(fit) if fit.liquid_mixture else fit.points)["T"].mean()
    full |= {"sigma": fit.derived["sigma"].value} if fit.liquid_mixture and "sigma" in fit.derived else {}
    return full, shown | {"AAD [%]": rounded(aad), "attention": codes}


def _as_journals_print(fit: FitResult) -> dict[str, str]:
    """A liquid mixture's coefficients with their errors, and the standard deviation."""
    every = fit.parameters | fit.derived | (fit.restated.parameters if fit.restated else {})
    cells = {with_unit(key, every[key]): " ± ".join(filter(None, with_error(every[key])[:2])) for key in fit.parameters}
    return cells | ({with_unit("sigma", every["sigma"]): f"{every['sigma'].value:.2g}"} if "sigma" in every else {})


def _aad_percent(fit: FitResult) -> float:
    """Of the quantity that a fit is judged by."""
    lead = pair_measurement_for(fit.property) if is_of_pair(fit) else None
    if lead is None:
        scores = fit.statistics.deviations[fit.property]
        return (
            mean_percent(fit.property, scores, fitted_rows(fit)[fit.property])
            if fit.liquid_mixture
            else scores.aad_percent
        )
    name = lead.judged_by(fitted_rows(fit))[0]
    return mean_percent(name, fit.statistics.deviations[name], fitted_rows(fit)[name])


def _against_temperature(fits: list[FitResult]) -> Chart:
    """A panel for each parameter. Isotherms may differ in the model that won, and so in their parameters."""
    names = list(dict.fromkeys(name for fit in fits for name in fit.parameters))
    panels = []
    for name in names:
        own = [fit for fit in fits if name in fit.parameters]
        T, values = [fit.points["T"].mean() for fit in own], [fit.parameters[name].value for fit in own]
        bars = np.array([fit.parameters[name].stderr for fit in own], float)
        panels.append(
            Panel("T [K]", with_unit(name, own[0].parameters[name]), [Series(T, values, marker=0, colour=0, bars=bars)])
        )
    return Chart(names[0], f"{' and '.join(names)} of each isotherm, with its standard error.", panels, 2)
