"""Results to figures, pages, tables and other programs' input. Everything is drawn from the result alone."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.errors import InputError, WorkbenchError
from workbench.files import write_folder
from workbench.report import comparison_page, fit_page
from workbench.report.charts import draw
from workbench.report.page import Page, page_files
from workbench.results import Comparison, FitResult, Result, read_result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyResult = FitResult | Comparison | str | os.PathLike[str]


def _opened(result: AnyResult) -> FitResult | Comparison:
    return result if isinstance(result, Result) else read_result(result)


def _page(result: FitResult | Comparison) -> Page:
    return fit_page.fit_page(result) if isinstance(result, FitResult) else comparison_page.comparison_page(result)


def summary(result: FitResult | Comparison) -> Page:
    return fit_page.summary(result) if isinstance(result, FitResult) else comparison_page.summary(result)


def report_files(result: FitResult | Comparison) -> dict[str, bytes]:
    try:
        return page_files(_page(result))
    except WorkbenchError:
        raise
    except Exception as error:  # fonts, backends and settings fail in ways of their own on other machines
        raise WorkbenchError(
            f"The report of {result.name} cannot be drawn: {error!r}. Check Matplotlib's installation and settings, "
            "and then draw it from the saved result with `workbench report`."
        ) from error


def plot(result: AnyResult, figure: str | None = None) -> "Figure":
    """One figure of a result's report, by its file's stem; by default the first."""
    charts = {chart.name: chart for chart in _page(_opened(result)).charts}
    if figure is not None and figure not in charts:
        raise InputError(f"This result has no figure {figure!r}. Choose from {', '.join(charts)}.")
    return draw(charts[figure or next(iter(charts))])


def write_report(result: AnyResult, folder: str | os.PathLike[str]) -> Path:
    """Write index.html with its figures and tables, and return its path. A comparison is saved beside it."""
    result = _opened(result)
    if isinstance(result, Comparison):  # first, so that a failure to draw does not lose it
        result.save(Path(folder) / "result.json")
    write_folder(Path(folder), report_files(result))
    return Path(folder) / "index.html"
