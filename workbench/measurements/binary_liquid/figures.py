"""Figures of one quantity of a binary liquid: against the composition, with a colour for each temperature."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, ISOTHERM_WIDTH, group_labels
from workbench.data.rows import column_of, evenly, is_pure
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import MOST_CURVES, bars_explained, by_curve, crosses
from workbench.quantities import QUANTITIES, Array
from workbench.regression.propagation import student
from workbench.results import FitResult, ModelScore

#: States → a fit's values there, and their standard uncertainties.
Line = Callable[[dict[str, Array]], tuple[Array, Array | None]]

_X1 = np.linspace(0, 1, 201)


def isotherms_of(points: pd.DataFrame, shown: Display) -> list[tuple[str, Array]]:
    """The label and rows of each; or of as many as there are colours, spread over the range.

    Pure liquids make no isotherm of their own. Rows that scan T in small steps are cut into whole kelvins.
    """
    T, is_end = points["T"].to_numpy(), is_pure(points["x1"].to_numpy())
    mixed = T if is_end.all() else T[~is_end]
    labels = group_labels(mixed, ISOTHERM_GAP)
    if any(np.ptp(mixed[labels == label]) > ISOTHERM_WIDTH for label in np.unique(labels)):
        labels = np.unique(mixed.round(), return_inverse=True)[1]
    groups, margin = (
        [mixed[labels == label] for label in evenly(labels.max() + 1, MOST_CURVES)],
        is_end * ISOTHERM_GAP / 2,
    )
    return [(shown.amount("T", own.mean()), (own.min() - margin <= T) & (own.max() + margin >= T)) for own in groups]


def rows_alone(quantity: str, data: Dataset, shown: Display) -> Panel:
    rows = data.rows.assign(role="fitted")
    values = shown(quantity, rows[quantity].to_numpy())
    series = by_curve(rows, rows["x1"].to_numpy(), values, isotherms_of(rows, shown))
    return Panel("x₁ [mol/mol]", shown.axis(quantity), series, xlim=(0, 1))


def fit_charts(quantity: str, title: str, fit: FitResult, line: Line, shown: Display) -> list[Chart]:
    """The rows with the fitted curves, and the deviations."""
    points, scale, symbol = fit.points, shown.unit(quantity).scale, QUANTITIES[quantity].symbol
    x1, isotherms = points["x1"].to_numpy(), isotherms_of(points, shown)
    data, calculated, bars = (
        column_of(points, name) / scale for name in (quantity, f"{quantity}_calculated", f"u({quantity})")
    )

    curves = []
    for colour, (_, own) in enumerate(isotherms):
        conditions = points[own].reindex(columns=["T", "P"]).median()
        values, uncertainty = line({"x1": _X1} | {name: np.full(len(_X1), one) for name, one in conditions.items()})
        curves.append(Series(_X1, values / scale, line="solid", colour=colour))
        if uncertainty is not None and np.nan_to_num(uncertainty).any():
            band = student(fit.statistics.degrees_of_freedom) * uncertainty / scale
            curves.append(Series(_X1, values / scale, "95 % band", band=band))

    xlabel, lost = f"x of {fit.fluids[0].name} [mol/mol]", np.isnan(calculated)
    rows = Panel(xlabel, shown.axis(quantity), curves + by_curve(points, x1, data, isotherms, bars), xlim=(0, 1))
    series = by_curve(points, x1, calculated - data, isotherms, bars) + crosses(x1[lost], 0 * x1[lost], "no solution")
    misses = Panel(xlabel, shown.axis(quantity, f"{symbol}(fit) − {symbol}"), series, zero=True, xlim=(0, 1))
    stem, names = quantity.replace("_", "-"), " + ".join(fluid.name for fluid in fit.fluids)
    note = bars_explained(bars)
    return [
        Chart(
            stem,
            f"The {title} of {names}: the rows, and the fitted {models.in_print(fit.model)} as lines.{note}",
            [rows],
        ),
        Chart(f"{stem}-deviations", f"Deviations of the {title}, at the measured T and x.{note}", [misses]),
    ]


def comparison_panel(score: ModelScore, miss: Array, ylabel: str, shown: Display) -> Panel:
    """One model's deviations in a comparison."""
    points, x1, lost = score.points.assign(role="fitted"), score.points["x1"].to_numpy(), np.isnan(miss)
    series = by_curve(points, x1, miss, isotherms_of(points, shown)) + crosses(x1[lost], 0 * x1[lost], "no value")
    return Panel("x₁ [mol/mol]", ylabel, series, score.model, zero=True, xlim=(0, 1))
