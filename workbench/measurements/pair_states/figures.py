"""Figures of a pair's states against the temperature."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.rows import column_of
from workbench.figures.chart import Chart, Panel, Series, in_a_grid
from workbench.figures.display import Display
from workbench.figures.markers import crosses, row_markers
from workbench.measurements.measurement import Measurement
from workbench.quantities import MOLE_FRACTIONS, QUANTITIES, Array
from workbench.results import FitResult


def _axis(name: str, shown: Display) -> str:
    return f"{QUANTITIES[name].label} [mol/mol]" if name in MOLE_FRACTIONS else shown.axis(name)


def against_T(name: str, points: pd.DataFrame, shown: Display, curve: tuple[Array, Array, str] | None = None) -> Panel:
    """`curve` is the model's: its T, its values and its label."""
    bars = column_of(points, f"u({name})") / shown.unit(name).scale
    series = row_markers(points, shown("T", points["T"].to_numpy()), shown(name, points[name].to_numpy()), bars=bars)
    if curve:
        series.insert(0, Series(shown("T", curve[0]), shown(name, curve[1]), curve[2], "solid"))
    return Panel(shown.axis("T"), _axis(name, shown), series)


def rows_and_curves(measurement: Measurement, fit: FitResult, panels: list[Panel]) -> Chart:
    names = " + ".join(fluid.name for fluid in fit.fluids)
    caption = f"The {measurement.title} of {names}: the rows, and the fitted {models.in_print(fit.model)} as lines."
    return in_a_grid(measurement.name.replace("_", "-"), caption, panels)


def misses_against_T(points: pd.DataFrame, miss: Array, ylabel: str, shown: Display, title: str = "") -> Panel:
    T = shown("T", points["T"].to_numpy())
    series = row_markers(points, T, miss) + crosses(T[np.isnan(miss)], 0 * T[np.isnan(miss)], "no solution")
    return Panel(shown.axis("T"), ylabel, series, title, zero=True)


def deviation_chart(measurement: Measurement, fit: FitResult, shown: Display) -> Chart:
    panels = []
    for name in measurement.judged_by(fit.points):
        points, label = fit.points, QUANTITIES[name].label
        if name in MOLE_FRACTIONS:
            miss, ylabel = points[f"{name}_calculated"] - points[name], f"{label}(fit) − {label} [mol/mol]"
        else:
            miss, ylabel = points[f"{name}_deviation_percent"], f"100 ({label}(fit) − {label})/{label} [%]"
        T, is_lost = shown("T", points["T"].to_numpy()), (miss.isna() & points[name].notna()).to_numpy()
        series = row_markers(points, T, miss.to_numpy()) + crosses(T[is_lost], 0 * T[is_lost], "no solution")
        panels.append(Panel(shown.axis("T"), ylabel, series, zero=True))
    caption = f"Deviations of the {measurement.title}, at the measured T."
    return in_a_grid(f"{measurement.name.replace('_', '-')}-deviations", caption, panels)
