"""A fit's tables for a paper, as one text of LaTeX."""

from workbench.figures.display import display_of
from workbench.measurements import split_result
from workbench.report.candidates import side_by_side
from workbench.report.latex.tables import as_latex
from workbench.report.paper_tables import paper_tables, users_words
from workbench.results import FitResult


def latex(fit: FitResult, T: float | None) -> str:
    """The data are printed only if they are of one source, since a paper does not reprint the literature's."""
    tables = paper_tables(fit)
    if len(fit.spec.model) > 1 or len(fit.spec.degree) > 1 or "auto" in fit.spec.model:
        tables += side_by_side(fit)
    for measurement, own in split_result(fit).items():
        if own.points["source"].nunique() == 1:
            tables += measurement.data_tables(own, display_of(fit))
    return as_latex(tables, users_words(fit))
