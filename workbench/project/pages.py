"""A project's index page, and what a run changed."""

from collections.abc import Mapping

import pandas as pd

from workbench.figures.numbers import with_error, with_unit
from workbench.figures.table import Table
from workbench.fluids import Fluid, index_of
from workbench.project.updating import Outcome
from workbench.report import summary
from workbench.report.page import Page
from workbench.results import Comparison, FitResult, Notice, Parameter, is_of_pair


def index_page(title: str, outcomes: Mapping[str, Outcome]) -> Page:
    rows = [_row(name, outcome) for name, outcome in outcomes.items()]
    page = Page(title, answer=[Table("results", "The results.", pd.DataFrame(rows)), *_matrix(outcomes)])
    page.links = {name: f"../{name}/index.html" for name, outcome in outcomes.items() if outcome.result}
    page.warnings = [failure_of(name, outcome) for name, outcome in outcomes.items() if outcome.failure]
    return page


def failure_of(name: str, outcome: Outcome) -> Notice:
    kept = " Its earlier result is kept, and is stale." if outcome.result else ""
    return Notice(code="stale", message=f"{name}: {outcome.failure}{kept}")


def _row(name: str, outcome: Outcome) -> dict[str, str]:
    result = outcome.result
    if result is None:
        return {"name": name, "state": "failed", "fluids": "", "model": "", "attention": ""}
    state = "stale" if outcome.failure else "up to date" if outcome.is_good else "tolerance exceeded"
    models = ", ".join(result.models) if isinstance(result, Comparison) else result.model
    return {
        "name": name,
        "state": state,
        "fluids": " + ".join(fluid.name for fluid in result.fluids),
        "model": f"compared: {models}" if isinstance(result, Comparison) else models,
        "attention": " ".join(dict.fromkeys(notice.code for notice in result.warnings)),
    }


def _matrix(outcomes: Mapping[str, Outcome]) -> list[Table]:
    """Which pairs of the project's fluids have a mixture model."""
    fluids, cells = list[Fluid](), dict[frozenset[int | None], list[str]]()
    for name, outcome in outcomes.items():
        if isinstance(fit := outcome.result, FitResult) and is_of_pair(fit):
            fluids += [fluid for fluid in fit.fluids if index_of(fluid, fluids) is None]
            text = f"{name} ({fit.model}{', stale' if outcome.failure else ''})"
            cells.setdefault(frozenset(index_of(fluid, fluids) for fluid in fit.fluids), []).append(text)
    if len(fluids) < 3:
        return []
    rows = [
        [
            fluid.name,
            *("; ".join(cells.get(frozenset((i, j)), ["missing"])) if j > i else "" for j in range(1, len(fluids))),
        ]
        for i, fluid in enumerate(fluids[:-1])
    ]
    return [Table("pairs", "The pairs.", pd.DataFrame(rows, columns=[" ", *(fluid.name for fluid in fluids[1:])]))]


def what_changed(name: str, outcome: Outcome) -> Page:
    """A new result's finding; and for a refit, each parameter before and after."""
    assert outcome.result
    own, old, new = summary(outcome.result), outcome.before, outcome.result
    page = Page(name, finding=own.finding[:1], warnings=own.warnings)
    if isinstance(new, Comparison):
        page.answer = own.answer
    elif isinstance(old, FitResult):
        page.answer = [_before_and_after(old, new)]
    return page


def _before_and_after(old: FitResult, new: FitResult) -> Table:
    """Parameters of another model, order of the fluids, reference temperature or set of terms mean something else."""
    is_alike = (old.model, old.equation, _free(old)) == (new.model, new.equation, _free(new))
    is_alike &= [index_of(fluid, new.fluids) for fluid in old.fluids] == list(range(len(new.fluids)))
    is_alike &= old.options.T_ref == new.options.T_ref
    rows = []
    for name, either in (old.parameters | new.parameters).items():
        before, after = old.parameters.get(name), new.parameters.get(name)
        if before and after and not (before.stderr or after.stderr) and before.value == after.value:
            continue
        moved = ""
        if is_alike and before and after and (error := before.stderr or after.stderr):
            moved = f"{(after.value - before.value) / error:+.1f}"
        rows.append([with_unit(name, either), _printed(before), _printed(after), moved])
    caption = "Before and after." if is_alike else f"Before ({old.model}) and after. The equations differ."
    return Table(
        "changes", caption, pd.DataFrame(rows, columns=["parameter", "before", "after", "standard errors moved"])
    )


def _free(fit: FitResult) -> list[str]:
    return [name for name, parameter in fit.parameters.items() if parameter.status != "fixed"]


def _printed(parameter: Parameter | None) -> str:
    return " ± ".join(filter(None, with_error(parameter)[:2])) if parameter else ""
