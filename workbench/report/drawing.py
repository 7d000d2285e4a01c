"""Drawing a chart with Matplotlib."""

import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from workbench.figures.chart import Chart, Row
from workbench.report.layout import laid_out
from workbench.report.panels import COLOURS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CJK_FONTS = ("Noto Sans CJK JP", "Hiragino Sans", "Yu Gothic", "Meiryo", "IPAGothic")
_FONT = 9.0  # points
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
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-99, 99),  # a power of ten goes into the label instead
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


def draw(chart: Chart, look: Look | None = None) -> "Figure":
    from matplotlib import rc_context

    style = _style(look := look or Look())
    with rc_context(style), _without_warnings_of_glyphs():
        return laid_out(chart, look.width, float(style["font.size"]) / _FONT)


@contextmanager
def _without_warnings_of_glyphs() -> Iterator[None]:
    """The SVG keeps a text that our fonts lack, for the browser's fonts."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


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
    with rc_context(_style(look)), _without_warnings_of_glyphs():
        for suffix in look.formats:
            figure.savefig(buffer := io.BytesIO(), format=suffix, metadata=_WITHOUT_DATES.get(suffix))
            files[f"{chart.name}.{suffix}"] = buffer.getvalue()
    return Rendered(files, _spots(chart, figure))
