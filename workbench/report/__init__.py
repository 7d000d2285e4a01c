"""Results to figures, pages, tables and other programs' input. Everything is drawn from the result alone."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.errors import InputError, WorkbenchError
from workbench.figures.chart import Chart
from workbench.figures.display import Display, display_of
from workbench.report import comparison_page, fit_page
from workbench.report.drawing import Look, draw
from workbench.report.looks import look_of
from workbench.report.page import Page, page_files
from workbench.report.saving import Report, write_page
from workbench.results import Comparison, FitResult, Result, read_result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyFit = FitResult | str | os.PathLike[str]
AnyResult = AnyFit | Comparison


def _opened(result: AnyResult) -> FitResult | Comparison:
    return result if isinstance(result, Result) else read_result(result)


def _page(result: FitResult | Comparison, shown: Display, everything: bool = False) -> Page:
    """With `everything`, it also has the figures that would teach a report's reader little."""
    if isinstance(result, FitResult):
        return fit_page.fit_page(result, shown, everything)
    return comparison_page.comparison_page(result, shown, everything)


def whole_page(result: FitResult | Comparison, units: str | None = None) -> Page:
    """All that its report has."""
    return _page(result, display_of(result, units))


def summary(result: FitResult | Comparison) -> Page:
    return fit_page.summary(result) if isinstance(result, FitResult) else comparison_page.summary(result)


def main_charts(result: FitResult | Comparison) -> list[Chart]:
    """Those to see first, which are quick to make."""
    if isinstance(result, FitResult):
        return fit_page.main_charts(result, display_of(result))
    return comparison_page.main_charts(result, display_of(result))


def report_files(
    result: FitResult | Comparison, look: Look | None = None, units: str | None = None, **deviations: Any
) -> dict[str, bytes]:
    """`deviations` are the baseline and the axis of the deviation figure."""
    try:
        return page_files(_page(result, display_of(result, units, **deviations)), look)
    except WorkbenchError:
        raise
    except Exception as error:  # fonts, backends and settings fail in ways of their own on other machines
        raise WorkbenchError(
            f"The report of {result.name} cannot be drawn: {error!r}. Check Matplotlib's installation and settings, "
            "and then draw it from the saved result with `workbench report`."
        ) from error


def drawn(result: FitResult | Comparison, look: Look | None, units: str | None = None) -> Report:
    """With no `look`, no report is wanted. One that cannot be drawn must not cost the result."""
    try:
        return report_files(result, look, units) if look else {}
    except WorkbenchError as error:
        return error


def plot(
    result: AnyResult,
    figure: str | None = None,
    *,
    units: str | None = None,
    width: str | None = None,
    style: str | os.PathLike[str] | None = None,
    baseline: AnyFit | None = None,
    against: str | None = None,
) -> "Figure":
    """One figure of a result, by its file's stem. See `write_report` for the other arguments.

    By default it is the first; or "deviations", if `baseline` or `against` is given.
    """
    result = _opened(result)
    page = _page(result, display_of(result, units, baseline, against), everything=True)
    charts = {chart.name: chart for chart in page.charts}
    if figure is None and (baseline is not None or against):
        figure = "deviations"
    if figure is not None and figure not in charts:
        raise InputError(f"This result has no figure {figure!r}. Choose from {', '.join(charts)}.")
    return draw(charts[figure or next(iter(charts))], look_of(width, style))


def write_report(
    result: AnyResult,
    folder: str | os.PathLike[str],
    *,
    units: str | None = None,
    width: str | None = None,
    style: str | os.PathLike[str] | None = None,
    pdf: bool = False,
    baseline: AnyFit | None = None,
    against: str | None = None,
) -> Path:
    """Write index.html with its figures and tables, and return its path. A comparison is saved beside it.

    units: for the figures, as in "bar,degC"; by default the file's.
    width: "single" or "double" for a journal's columns, or a length such as "120mm".
    style: a Matplotlib style sheet.
    pdf: write each figure as PDF and each table as LaTeX too, as `width` and `style` do.
    baseline: a model or saved fit, as the zero line of the deviation figure.
    against: "T", "P", "density" or "x1", as its horizontal axis.
    """
    result, look = _opened(result), look_of(width, style, pdf)
    if isinstance(result, Comparison):  # first, so that a failure to draw does not lose it
        result.save(Path(folder) / "result.json")
    return write_page(Path(folder), report_files(result, look, units, baseline=baseline, against=against))[0]
