"""Figures as plain data, and the one function that draws them."""

import io
import textwrap
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours without the yellow, then three of Tol's: all told apart by the colour-blind.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255", "#999933"]
_MARKERS = "os^DvP<>ph"
_LINES = {"solid": "-", "dashed": (0, (5, 2.5)), "dotted": (0, (1, 1.6)), "dashdot": "-.", "faint": "-"}
_CJK_FONTS = ("Noto Sans CJK JP", "Hiragino Sans", "Yu Gothic", "Meiryo", "IPAGothic")
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.85, 0.2, 0.55, 0.32, 0.185  # inches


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


def source_label(source: str, kind: str) -> str:
    return source if kind == "unstated" else f"{source} ({kind})"


def _wrapped(label: str) -> str:
    """At most three lines. The end, where the kind of data stands, is always kept."""
    text = "".join(letter if letter.isprintable() else " " for letter in label)
    return textwrap.fill(text if len(text) < 80 else f"{text[:50]}… {text[-26:]}", 34)


def _labels(panels: Iterable[Panel]) -> list[str]:
    return list(dict.fromkeys(_wrapped(series.label) for panel in panels for series in panel.series if series.label))


def _legend_width(labels: list[str]) -> float:
    lines = [line for label in labels for line in label.splitlines()]
    return 0.65 + 0.068 * max(sum(1 + (letter > "\u2e80") for letter in line) for line in lines) if lines else 0


def _legend_height(labels: list[str]) -> float:
    return _LEGEND_ROW * sum(1 + 0.75 * label.count("\n") for label in labels)


_NOT_OF_STYLE = ("backend", "backend_fallback", "interactive")


@cache
def _style() -> dict[Any, Any]:
    """Every setting, so that a user's matplotlibrc can neither garble the labels nor call for LaTeX."""
    from matplotlib import rcParamsDefault
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    defaults = {key: rcParamsDefault[key] for key in rcParamsDefault if key not in _NOT_OF_STYLE}
    return defaults | {
        "font.family": ["DejaVu Sans", *(font for font in _CJK_FONTS if font in installed), "sans-serif"],
        "font.size": 9,
        "axes.titlesize": 9,
        "legend.fontsize": 8,
        "legend.frameon": False,
        "text.parse_math": False,  # users' text stays text
        "axes.formatter.useoffset": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "workbench",
        "xtick.direction": "in",
        "ytick.direction": "in",
        "xtick.top": True,
        "ytick.right": True,
    }


def draw(chart: Chart) -> "Figure":
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    columns = min(chart.columns, len(chart.panels))
    rows, shared = -(-len(chart.panels) // columns), _labels(chart.panels)
    if columns == 1:
        wide, tall = 4.5, 3.1 if rows == 1 else 2.3
        tall = max(tall, *(_legend_height(_labels([panel])) for panel in chart.panels))
        width, below = _LEFT + wide + _RIGHT + _legend_width(shared), 0.0
    else:
        wide, tall = 2.9, 2.3
        width = columns * (_LEFT + wide) + _RIGHT
        across = max(1, min(int(width / max(_legend_width(shared), 1)), len(shared)))
        deep = -(-len(shared) // across)
        below = 0.15 + max((_legend_height(shared[i : i + deep]) for i in range(len(shared))), default=0)
    height = rows * (_ABOVE + tall + _BELOW) + below
    with rc_context(_style()):
        figure = Figure((width, height))
        handles: dict[str, Any] = {}
        for i, panel in enumerate(chart.panels):
            row, column = divmod(i, columns)
            left, top = _LEFT + column * (_LEFT + wide), height - _ABOVE - row * (_ABOVE + tall + _BELOW)
            axes = figure.add_axes((left / width, (top - tall) / height, wide / width, tall / height))
            own = _draw_panel(axes, panel)
            handles = own | handles
            if columns == 1 and own:
                axes.legend(own.values(), own.keys(), loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
        if columns > 1 and handles:
            figure.legend([handles[label] for label in shared], shared, loc="lower center", ncols=across)
    return figure


def _draw_panel(axes: "Axes", panel: Panel) -> dict[str, Any]:
    from matplotlib.colors import to_rgb
    from matplotlib.ticker import FuncFormatter, NullFormatter

    handles: dict[str, Any] = {}
    if panel.zero:
        axes.axhline(0, color="0.35", linewidth=0.7, zorder=1)
    for series in panel.series:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        colour = "black" if series.colour is None else _COLOURS[series.colour % len(_COLOURS)]
        handle: Any
        if series.band is not None:
            handle = axes.fill_between(x, y - series.band, y + series.band, color=colour, alpha=0.16, linewidth=0)
        else:
            if series.bars is not None and len(x) <= 2000:
                axes.vlines(x, y - series.bars, y + series.bars, color=colour, linewidth=0.6)
            faces = {"full": colour, "pale": tuple(0.3 * part + 0.7 for part in to_rgb(colour)), "hollow": "white"}
            (handle,) = axes.plot(
                x,
                y,
                color=colour,
                linestyle=_LINES[series.line] if series.line else "",
                linewidth=0.15 if series.line == "faint" else 1.1,
                marker=_MARKERS[series.marker % len(_MARKERS)] if isinstance(series.marker, int) else series.marker,
                markersize=8 if isinstance(series.marker, str) else 3.2 if series.line or len(x) > 300 else 4.6,
                markerfacecolor=faces[series.fill],
                markeredgewidth=0.8,
                zorder=2 if series.line else 3,
                rasterized=len(x) > 3000,
                clip_on=bool(series.line or panel.ylim),
            )
        if series.label:
            handles.setdefault(_wrapped(series.label), handle)
    axes.set(xlabel=panel.xlabel, ylabel=panel.ylabel)
    if panel.title:
        axes.set_title(textwrap.shorten(panel.title, 70), loc="left", y=1)
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    if panel.xlog:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(plain)
        axes.xaxis.set_minor_formatter(plain if np.diff(np.log10(axes.get_xlim())) < 1 else NullFormatter())
    if panel.log:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(plain)
        axes.yaxis.set_minor_formatter(plain if np.diff(np.log10(axes.get_ylim())) < 1 else NullFormatter())
    if panel.xlim:
        axes.set_xlim(panel.xlim)
    if panel.ylim:
        axes.set_ylim(panel.ylim)
    if panel.note:
        axes.text(0.5, 0.62, textwrap.fill(panel.note, 48), transform=axes.transAxes, ha="center", color="0.3")
    for x_of_text, y_of_text, text in panel.labels:
        axes.text(x_of_text, y_of_text, _wrapped(text), ha="center", va="center")
        axes.set(aspect="equal", frame_on=False)
    if panel.labels or not panel.series:
        axes.set(xticks=[], yticks=[])
    return handles


def render(chart: Chart) -> dict[str, bytes]:
    """The figure's SVG and PNG files, the same bytes on every run."""
    from matplotlib import rc_context

    figure, files = draw(chart), {}
    settings: dict[str, dict[str, Any]] = {"svg": {"metadata": {"Date": None, "Creator": None}}, "png": {}}
    with rc_context(_style()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the SVG keeps such text, for the browser's fonts
        for suffix, extra in settings.items():
            figure.savefig(buffer := io.BytesIO(), format=suffix, dpi=150, **extra)
            files[f"{chart.name}.{suffix}"] = buffer.getvalue()
    return files
