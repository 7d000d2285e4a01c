"""The summary of many fits: one for each file, or for each isotherm."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench.data.deviations import mean_percent
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.names import symbol_of
from workbench.figures.numbers import with_error, with_unit
from workbench.figures.table import Table, rounded
from workbench.figures.units import typeset
from workbench.measurements import pair_measurement_for
from workbench.report.page import Page
from workbench.report.paper_tables import isotherms_table, users_words
from workbench.report.parameters import plus_minus
from workbench.report.wording import (
    command,
)
from workbench.results import (
    EQUILIBRIUM,
    FitResult,
    fitted_rows,
    is_of_pair,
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
        page.for_papers, page.users_words = [isotherms_table(fits)], users_words(fits[0])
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
        else {with_unit(key, one): plus_minus(fit, key, one) for key, one in fit.parameters.items()}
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
        T, found = (
            [fit.points["T"].mean() for fit in own],
            [(fit.restated or fit).parameters.get(name, fit.parameters[name]) for fit in own],
        )
        values, bars = np.array([[one.value, one.stderr] for one in found], float).T
        label = with_unit(symbol_of(name), found[0].model_copy(update={"unit": typeset(found[0].unit)}))
        panels.append(Panel("T [K]", label, [Series(T, values, marker=0, colour=0, bars=bars)]))
    return Chart(names[0], f"{' and '.join(names)} of each isotherm, with its standard error.", panels, 2)
