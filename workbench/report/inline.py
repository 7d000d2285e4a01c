"""How results and datasets show themselves: as text in Python, and as tables with a figure in a notebook."""

import base64

from workbench.data.dataset import Dataset
from workbench.errors import printable
from workbench.figures.chart import Chart
from workbench.report import main_charts, summary
from workbench.report.data_page import data_page
from workbench.report.drawing import Look, Rendered, render
from workbench.report.page import template
from workbench.report.text import answer_text
from workbench.results import Comparison, FitResult


def as_text(result: FitResult | Comparison) -> str:
    page = summary(result)
    return "\n".join([answer_text(page), *(f"Warning: {printable(notice.message)}" for notice in page.warnings)])


def as_html(thing: FitResult | Comparison | Dataset) -> str:
    page = data_page(thing) if isinstance(thing, Dataset) else summary(thing)
    chart = page.charts[0] if isinstance(thing, Dataset) else main_charts(thing)[0]
    return str(template("notebook.html").render(page=page, pictures=[(chart, embedded(chart)[0])]))


def embedded(chart: Chart, width: float | None = None) -> tuple[str, Rendered]:
    """A figure as an address that holds it."""
    image = render(chart, Look(width, formats=("svg",)))
    (content,) = image.files.values()
    return f"data:image/svg+xml;base64,{base64.b64encode(content).decode()}", image
