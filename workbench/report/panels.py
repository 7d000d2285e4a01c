"""Drawing one panel of a chart."""

import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from workbench.figures.chart import Panel, Series
from workbench.figures.units import raised

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Okabe and Ito's colours without the yellow, then three of Tol's: all told apart by the colour-blind.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255", "#999933"]
_MARKERS = "os^DvP<>ph"
_LINES = {"solid": "-", "dashed": (0, (5, 2.5)), "dotted": (0, (1, 1.6)), "dashdot": "-.", "faint": "-"}
_THINNEST_BAND = 0.008  # half its height, as a share of the panel's: a thinner one hides behind its line and markers
_PLAIN_POWERS = range(-4, 6)  # of ten: an axis of this size has its numbers written out


def wrapped(label: str) -> str:
    """At most three lines. The end, where the kind of data stands, is always kept."""
    text = "".join(letter if letter.isprintable() else " " for letter in label)
    return textwrap.fill(text if len(text) < 80 else f"{text[:50]}… {text[-26:]}", 34)


@np.errstate(all="ignore")
def _visible(panel: Panel) -> list[Series]:
    """Without its bands, if none could be seen. The legend would list them in vain."""
    bands = [series for series in panel.series if series.band is not None]
    if not bands:
        return panel.series
    heights = np.array(panel.ylim or np.concatenate([np.ravel(series.y) for series in panel.series]), float)
    halves = np.concatenate([np.divide(one.band, one.y if panel.log else 1) for one in bands])  # type: ignore[arg-type]
    heights = np.log(heights) if panel.log else heights
    heights = heights[np.isfinite(heights)]
    if not heights.size or (halves > _THINNEST_BAND * np.ptp(heights)).any():
        return panel.series
    return [series for series in panel.series if series.band is None]


def _power_of_ten_into_label(axis: "Axis") -> None:
    """Matplotlib would print it in a corner, where the title is."""
    power = math.floor(math.log10(np.abs(axis.get_view_interval()).max() or 1))
    if axis.get_scale() != "linear" or power in _PLAIN_POWERS:
        return
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value / 10**power, 9) + 0:.9g}".replace("-", "−")))
    label, factor = axis.get_label_text(), f"10{raised(str(power))}"
    name, _, unit = label.rpartition("[")
    axis.set_label_text(f"{name}[{factor} {unit}" if label.endswith("]") else f"{label} [{factor}]")


def draw_panel(axes: "Axes", panel: Panel) -> dict[str, Any]:
    """What its legend needs: a handle for each label."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb

    handles: dict[str, Any] = {}
    colours, size = rcParams["axes.prop_cycle"].by_key().get("color", COLOURS), rcParams["lines.markersize"]
    if panel.zero:
        axes.axhline(0, color="0.35", linewidth=0.7, zorder=1)
    for series in _visible(panel):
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
            handles.setdefault(wrapped(series.label), handle)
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
    for axis in (axes.xaxis, axes.yaxis):
        _power_of_ten_into_label(axis)
    if panel.note:
        axes.text(0.5, 0.62, textwrap.fill(panel.note, 48), transform=axes.transAxes, ha="center", color="0.3")
    for x_of_text, y_of_text, text in panel.labels:
        axes.text(x_of_text, y_of_text, wrapped(text), ha="center", va="center")
        axes.set(aspect="equal", frame_on=False)
    if panel.labels or not panel.series:
        axes.set(xticks=[], yticks=[])
    return handles
