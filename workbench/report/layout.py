"""Where a chart's panels and legends go. All lengths are in inches, and `scale` is that of the letters."""

import re
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from workbench.figures.chart import Chart, Panel
from workbench.report.panels import draw_panel, wrapped

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.95, 0.2, 0.5, 0.28, 0.185
_LETTERS_PER_INCH, _NARROWEST, _LOWEST = 14, 1.9, 1.15  # the last two, of a panel
_PAGE = 7.6  # the height that a journal leaves for the panels of a figure
_MEASURED = " (measured)"
_COMPACT = {"handlelength": 1.6, "handletextpad": 0.5, "columnspacing": 1.0, "labelspacing": 0.3, "borderpad": 0.1}


def laid_out(chart: Chart, width: float | None, scale: float) -> "Figure":
    if width is None and min(chart.columns, len(chart.panels)) == 1:
        return _with_legends_beside(chart, scale)
    return _with_legend_below(chart, width, scale)


def _with_legends_beside(chart: Chart, scale: float) -> "Figure":
    from matplotlib.figure import Figure

    labels = [{wrapped(series.label) for series in panel.series if series.label} for panel in chart.panels]
    heights = [scale * _LEGEND_ROW * sum(1 + 0.75 * label.count("\n") for label in own) for own in labels]
    wide, tall = 4.5, max(3.1 if len(chart.panels) == 1 else 2.3, *heights)
    lines = [line for own in labels for label in own for line in label.splitlines()]
    letters = max((sum(1 + (letter > "\u2e80") for letter in line) for line in lines), default=0)  # CJK is wider
    figure = Figure((scale * (_LEFT + (0.65 + 0.068 * letters if letters else 0)) + wide + _RIGHT, 1))
    for panel in chart.panels:
        axes = figure.add_axes((0, 0, 1, 1))
        if handles := draw_panel(axes, _fitted_into(panel, wide / scale, tall / scale)):
            axes.legend(handles.values(), handles.keys(), loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
    _place_panels(figure, 1, scale * _LEFT, wide, tall, 0.05, scale)
    return figure


def _with_legend_below(chart: Chart, width: float | None, scale: float) -> "Figure":
    """At a given width the figure is for print, where room is short."""
    from matplotlib.figure import Figure

    columns, left, is_for_print = min(chart.columns, len(chart.panels)), scale * _LEFT, width is not None
    width = width or columns * (left + 2.9) + _RIGHT
    columns = max(1, min(columns, int(width / (left + _NARROWEST))))
    columns = 2 if (columns, len(chart.panels)) == (3, 4) else columns
    wide = (width - _RIGHT) / columns - left
    tall = min((0.9 if is_for_print else 0.8) * wide, 3.1)
    if is_for_print and not any(panel.labels for panel in chart.panels):
        rows = -(-len(chart.panels) // columns)
        tall = min(tall, max(_PAGE / rows - scale * (_ABOVE + _BELOW), _LOWEST))

    figure, handles = Figure((width, 1)), dict[str, Any]()
    for panel in chart.panels:
        axes = figure.add_axes((0, 0, wide / width, tall))
        for label, handle in draw_panel(axes, _fitted_into(panel, wide / scale, tall / scale)).items():
            handles.setdefault(label, handle)
    if is_for_print:
        left = max(_room_for_labels(axes) for axes in figure.axes) + (0.05 if columns == 1 else 0.15)
        wide = (width - _RIGHT) / columns - left
        handles = _without_plain_kind(handles)
    _place_panels(figure, columns, left, wide, tall, _add_legend(figure, handles), scale)
    return figure


def _room_for_labels(axes: Any) -> float:
    box = axes.yaxis.get_tightbbox()
    return float(axes.bbox.x0 - box.x0) / axes.figure.dpi if box else 0.0


def _without_plain_kind(handles: dict[str, Any]) -> dict[str, Any]:
    """In a paper, data are taken as measured. So that is said only beside data of another kind."""
    if any(re.search(r"\((computed|handbook)\)$", label) for label in handles):
        return handles
    return {wrapped(label.replace("\n", " ").removesuffix(_MEASURED)): handle for label, handle in handles.items()}


def _add_legend(figure: "Figure", handles: dict[str, Any]) -> float:
    """Below the panels, in as few rows as fit the figure's width. It returns the height that this takes."""
    for across in sorted({-(-len(handles) // rows) for rows in range(1, len(handles) + 1)}, reverse=True):
        legend = figure.legend(handles.values(), handles.keys(), loc="lower center", ncols=across, **_COMPACT)
        box = legend.get_window_extent()
        if across == 1 or box.width < 0.98 * figure.bbox.width:
            return float(box.height / figure.dpi) + 0.08
        legend.remove()
    return 0.0


def _place_panels(
    figure: "Figure", columns: int, left: float, wide: float, tall: float, bottom: float, scale: float
) -> None:
    """And give the figure the height that they need."""
    above = scale * (_ABOVE if any(axes.get_title("left") for axes in figure.axes) else _ABOVE / 2)
    pitch = above + tall + scale * _BELOW
    width, height = figure.get_figwidth(), -(-len(figure.axes) // columns) * pitch + bottom
    figure.set_figheight(height)
    for i, axes in enumerate(figure.axes):
        row, column = divmod(i, columns)
        corner = (left + column * (left + wide)) / width, (height - above - row * pitch - tall) / height
        axes.set_position((*corner, wide / width, tall / height))


def _fitted_into(panel: Panel, wide: float, tall: float) -> Panel:
    """With texts that end before the next panel begins."""
    title = textwrap.shorten(
        re.sub(r"(?<!\S)-(?=\d)", "−", panel.title), max(int(_LETTERS_PER_INCH * wide) + 1, 20), placeholder="…"
    )
    return replace(panel, ylabel=_broken(panel.ylabel, int(_LETTERS_PER_INCH * (tall + 0.3))), title=title)


def _broken(label: str, letters: int) -> str:
    """In lines of about so many letters, and never inside brackets.

    >>> _broken("Cp: model − data [J/(mol K)]", 22).splitlines()
    ['Cp: model − data', '[J/(mol K)]']
    """
    whole = re.sub(r"\[.*\]|\([^()]*\)", lambda brackets: brackets[0].replace(" ", "\0"), label)
    lines = textwrap.wrap(whole, max(letters, len(label) // 2 + 8), break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines).replace("\0", " ")
