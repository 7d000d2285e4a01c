"""A figure as plain data: panels of series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike


class Row(NamedTuple):
    """What a marker stands for."""

    file: str
    line: int
    words: str


@dataclass
class Series:
    """A line, markers or both. `colour` and `marker` count through the palettes; no colour is black."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    line: str | None = None
    marker: int | str | None = None
    colour: int | None = None
    fill: str = "full"  # or "pale", or "hollow"
    bars: ArrayLike | None = None
    band: ArrayLike | None = None  # half its height
    rows: Sequence[Row] = ()  # one for each marker, if they are rows of data


@dataclass
class Panel:
    xlabel: str
    ylabel: str
    series: list[Series]
    title: str = ""
    zero: bool = False
    log: bool = False
    note: str = ""
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    xlog: bool = False
    labels: list[tuple[float, float, str]] = field(default_factory=list)  # texts that take the place of the axes


@dataclass
class Chart:
    """Panels in one column have a legend each, beside them. In more columns they share one, below."""

    name: str
    caption: str
    panels: list[Panel] = field(default_factory=list)
    columns: int = 1


def in_a_grid(name: str, caption: str, panels: list[Panel]) -> Chart:
    """Three across; or two, if that fills every row."""
    return Chart(name, caption, panels, 2 if len(panels) in (2, 4) else 3)


def source_label(source: str, kind: str) -> str:
    return source if kind == "unstated" else f"{source} ({kind})"
