"""Drawing a chart with Matplotlib."""

import io
import textwrap
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.ticker import LogLocator

from workbench.figures.chart import Chart, Panel, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours without the yellow, then three of Tol's: all told apart by the colour-blind.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255", "#999933"]
_MARKERS = "os^DvP<>ph"
_LINES = {"solid": "-", "dashed": (0, (5, 2.5)), "dotted": (0, (1, 1.6)), "dashdot": "-.", "faint": "-"}
_CJK_FONTS = ("Noto Sans CJK JP", "Hiragino Sans", "Yu Gothic", "Meiryo", "IPAGothic")
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.95, 0.2, 0.55, 0.32, 0.185  # inches
_FONT, _LETTERS_PER_INCH, _NARROWEST = 9.0, 14, 1.9  # points; of that font; inches of a panel
_MOST_SPOTS = 3000
_WITHOUT_DATES = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None, "Creator": None}}
#: Users' text stays text, and the figure keeps the size that was asked for.
_UNTOUCHABLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "savefig.bbox": None,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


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


@dataclass(frozen=True)
class Look:
    """How figures are drawn. `width` is in inches, and `settings` are Matplotlib's, over ours."""

    width: float | None = None
    settings: Mapping[Any, Any] = field(default_factory=dict)
    formats: tuple[str, ...] = ("svg", "png")


class Spot(NamedTuple):
    """Where a row's marker lies, in percent of the figure from its top left."""

    left: float
    top: float
    row: Row


class Rendered(NamedTuple):
    files: dict[str, bytes]
    spots: list[Spot]


@cache
def _our_style() -> dict[Any, Any]:
    """Every setting, so that a user's matplotlibrc can neither garble the labels nor call for LaTeX."""
    from cycler import cycler
    from matplotlib import rcParamsDefault
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    defaults = {key: rcParamsDefault[key] for key in rcParamsDefault if key not in _NOT_OF_STYLE}
    return defaults | {
        "font.family": ["DejaVu Sans", *(font for font in _CJK_FONTS if font in installed), "sans-serif"],
        "font.size": _FONT,
        "axes.titlesize": "medium",
        "legend.fontsize": 8,
        "legend.frameon": False,
        "lines.linewidth": 1.1,
        "lines.markersize": 4.6,
        "axes.prop_cycle": cycler(color=_COLOURS),
        "axes.formatter.useoffset": False,
        "savefig.dpi": 150,
        "svg.fonttype": "none",
        "svg.hashsalt": "workbench",
        "pdf.fonttype": 42,  # which journals ask for
        "xtick.direction": "in",
        "ytick.direction": "in",
        "xtick.top": True,
        "ytick.right": True,
    }


def _style(look: Look) -> dict[Any, Any]:
    own = {key: value for key, value in look.settings.items() if key not in _NOT_OF_STYLE}
    return _our_style() | own | _UNTOUCHABLE


class _Layout(NamedTuple):
    """In inches. A legend that is not `beside` its panel is shared, below all, in this many columns."""

    columns: int
    wide: float
    tall: float
    width: float
    below: float
    legend_columns: int
    is_beside: bool


def _layout(chart: Chart, width: float | None, scale: float) -> _Layout:
    """`scale` is that of the letters."""
    columns, shared = min(chart.columns, len(chart.panels)), _labels(chart.panels)
    left, legend = scale * _LEFT, scale * _legend_width(shared)
    if width is None and columns == 1:
        tall = 3.1 if len(chart.panels) == 1 else 2.3
        tall = max(tall, *(scale * _legend_height(_labels([panel])) for panel in chart.panels))
        return _Layout(1, 4.5, tall, left + 4.5 + _RIGHT + legend, 0.0, 1, is_beside=True)
    if width is None:
        width = columns * (left + 2.9) + _RIGHT
    columns = max(1, min(columns, int(width / (left + _NARROWEST))))
    columns = 2 if (columns, len(chart.panels)) == (3, 4) else columns
    wide = (width - _RIGHT) / columns - left
    across = max(1, min(int(width / max(legend, 1)), len(shared)))
    deep = -(-len(shared) // across)
    below = 0.15 + scale * max((_legend_height(shared[i : i + deep]) for i in range(len(shared))), default=0)
    return _Layout(columns, wide, min(0.8 * wide, 3.1), width, below, across, is_beside=False)


def draw(chart: Chart, look: Look | None = None) -> "Figure":
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    style = _style(look := look or Look())
    scale = float(style["font.size"]) / _FONT
    columns, wide, tall, width, below, across, is_beside = _layout(chart, look.width, scale)
    left, above, pitch = scale * _LEFT, scale * _ABOVE, scale * (_ABOVE + _BELOW) + tall
    height = -(-len(chart.panels) // columns) * pitch + below
    with rc_context(style):
        figure = Figure((width, height))
        handles: dict[str, Any] = {}
        for i, panel in enumerate(chart.panels):
            row, column = divmod(i, columns)
            corner = (left + column * (left + wide)) / width, (height - above - row * pitch - tall) / height
            axes = figure.add_axes((*corner, wide / width, tall / height))
            own = _draw_panel(axes, _fitted_into(panel, wide / scale, tall / scale))
            handles = own | handles
            if is_beside and own:
                axes.legend(own.values(), own.keys(), loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
        if not is_beside and handles:
            shared = _labels(chart.panels)
            figure.legend([handles[label] for label in shared], shared, loc="lower center", ncols=across)
    return figure


def _fitted_into(panel: Panel, wide: float, tall: float) -> Panel:
    """With texts that end before the next panel begins."""
    ylabel = textwrap.fill(panel.ylabel, max(int(_LETTERS_PER_INCH * tall), len(panel.ylabel) // 2 + 8))
    title = textwrap.shorten(panel.title, max(int(_LETTERS_PER_INCH * wide) + 6, 20), placeholder="…")
    return replace(panel, ylabel=ylabel, title=title)


def _draw_panel(axes: "Axes", panel: Panel) -> dict[str, Any]:
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb
    from matplotlib.ticker import FuncFormatter, NullFormatter

    handles: dict[str, Any] = {}
    colours, size = rcParams["axes.prop_cycle"].by_key().get("color", _COLOURS), rcParams["lines.markersize"]
    if panel.zero:
        axes.axhline(0, color="0.35", linewidth=0.7, zorder=1)
    for series in panel.series:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        colour = "black" if series.colour is None else colours[series.colour % len(colours)]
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
                linewidth=0.15 if series.line == "faint" else rcParams["lines.linewidth"],
                marker=_MARKERS[series.marker % len(_MARKERS)] if isinstance(series.marker, int) else series.marker,
                markersize=size
                * (1.75 if isinstance(series.marker, str) else 0.7 if series.line or len(x) > 300 else 1),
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
        axes.set_title(panel.title, loc="left", y=1)
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    if panel.xlog:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(plain)
        decades = np.diff(np.log10(axes.get_xlim()))
        if decades < 2.5:  # or there may be only one number on the axis
            axes.xaxis.set_minor_locator(LogLocator(subs=(2, 3, 5, 7) if decades < 1 else (3,)))
        axes.xaxis.set_minor_formatter(plain if decades < 2.5 else NullFormatter())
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


def _spots(chart: Chart, figure: "Figure") -> list[Spot]:
    """None, if there are too many to point at."""
    spots = []
    for panel, axes in zip(chart.panels, figure.axes, strict=True):
        for series in (one for one in panel.series if len(one.rows)):
            pixels = axes.transData.transform(np.column_stack([series.x, series.y]))
            places = 100 * figure.transFigure.inverted().transform(pixels)
            is_shown = (abs(axes.transAxes.inverted().transform(pixels) - 0.5) < 0.501).all(1)
            spots += [
                Spot(x, 100 - y, row) for (x, y), row, shown in zip(places, series.rows, is_shown, strict=True) if shown
            ]
    return spots if len(spots) <= _MOST_SPOTS else []


def render(chart: Chart, look: Look | None = None) -> Rendered:
    """The figure's files, the same bytes on every run; and where its rows lie."""
    from matplotlib import rc_context

    figure, files = draw(chart, look := look or Look()), {}
    with rc_context(_style(look)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the SVG keeps such text, for the browser's fonts
        for suffix in look.formats:
            figure.savefig(buffer := io.BytesIO(), format=suffix, metadata=_WITHOUT_DATES.get(suffix))
            files[f"{chart.name}.{suffix}"] = buffer.getvalue()
    return Rendered(files, _spots(chart, figure))
