"""A report as plain data, and as files: one HTML page, with each figure and table beside it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from workbench.figures.chart import Chart
from workbench.figures.table import NUMBER, Table
from workbench.report.drawing import Look, Rendered
from workbench.report.latex.tables import as_latex
from workbench.report.painters import render_all
from workbench.results import Input, Notice

TEMPLATES = Path(__file__).parent / "templates"


class Card(NamedTuple):
    """Another page in short. Addresses are relative."""

    title: str
    address: str
    finding: str
    picture: str


@dataclass
class Page:
    """The terminal shows the `finding`, the `lead` lines, the `answer` tables and the warnings. The `body` follows.

    In a report, a finding is followed by the first table and the first figure, and all else comes after those.
    """

    title: str
    lead: list[str] = field(default_factory=list)
    answer: list[Table] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    body: list[Chart | Table] = field(default_factory=list)
    links: dict[str, str] = field(default_factory=dict)  # text → relative address
    inputs: list[Input] = field(default_factory=list)
    credits: list[str] = field(default_factory=list)
    command: str = ""
    cards: list[Card] = field(default_factory=list)
    has_contents: bool = False  # whether a table of contents precedes the body
    finding: list[str] = field(default_factory=list)  # one or two sentences
    for_papers: list[Table] = field(default_factory=list)  # only as LaTeX, where each replaces the table of its name
    users_words: list[str] = field(default_factory=list)  # which LaTeX must not take for symbols

    @property
    def charts(self) -> list[Chart]:
        return [part for part in self.body if isinstance(part, Chart)]

    @property
    def alarms(self) -> list[Notice]:
        """The warnings that must be read before the answer."""
        is_hopeless = self.warnings and self.warnings[0].code == "poor-fit"
        codes = ("poor-fit", "not-determined") if is_hopeless else ("not-determined",)
        return [notice for notice in self.warnings if notice.code in codes]


def heading_of(caption: str) -> str:
    """A caption's first clause, for a table of contents.

    >>> heading_of("Fig. 3.1. Density of hydrogen: the deviations."), heading_of("Checks. See below.")
    ('Fig. 3.1. Density of hydrogen', 'Checks')
    """
    return re.split(r": |(?<!Fig)(?<!eq)(?<!\d)\. ", caption)[0].rstrip(".")


def to_csv(frame: pd.DataFrame) -> str:
    """CSV in which no text cell can act as a spreadsheet formula."""

    def guard(cell: Any) -> Any:
        is_risky = isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@") and not NUMBER.fullmatch(cell)
        return f"'{cell}" if is_risky else cell

    texts = {name: frame[name].map(guard) for name in frame if not pd.api.types.is_numeric_dtype(frame[name])}
    return frame.assign(**texts).rename(columns=guard).to_csv(index=False, float_format="%.12g", lineterminator="\n")


@cache
def template(name: str) -> Any:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader, is_page = FileSystemLoader(TEMPLATES), name.endswith(".html")
    environment = Environment(
        loader=loader,
        autoescape=is_page,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
        keep_trailing_newline=True,
    )
    environment.filters |= {"literal": ascii, "heading": heading_of}
    return environment.get_template(name)


def page_files(page: Page, look: Look | None = None, images: Iterable[Rendered] | None = None) -> dict[str, bytes]:
    """The report's files by name. `images` are its figures, if they have been rendered elsewhere."""
    tables = [part for part in (*page.answer, *page.body) if isinstance(part, Table)]
    files, spots = {f"{table.name}.csv": to_csv(table.frame).encode() for table in tables}, {}
    rendered = render_all(page.charts, look) if images is None else images
    for chart, image in zip(page.charts, rendered, strict=True):
        files |= image.files
        spots[chart.name] = image.spots
    formats = (look or Look()).formats
    if "pdf" in formats:  # then the report is for a paper
        for table in [*tables, *page.for_papers]:
            files[f"{table.name}-table.tex"] = as_latex([table], [page.title, *page.users_words]).encode()
    html = template("report.html").render(page=page, spots=spots, formats=formats)
    return files | {"index.html": html.encode()}
