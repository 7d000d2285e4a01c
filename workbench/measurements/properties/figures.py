"""Figures of a fitted correlation: the curve with its band, and the deviations."""

from dataclasses import dataclass

import numpy as np

from workbench import models
from workbench.data.deviations import is_absolute_in
from workbench.data.isotherms_and_isobars import isotherm_labels
from workbench.data.rows import stated_as
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import MOST_CURVES, bars_explained, by_curve, row_markers
from workbench.predictors.saved_correlation import correlation_of, curve, inputs_of
from workbench.quantities import QUANTITIES, Array
from workbench.regression.propagation import student
from workbench.results import FitResult


@dataclass
class _Drawn:
    """The two panels' common abscissa, and their series."""

    xlabel: str
    values: list[Series]
    misses: list[Series]


class _Rows:
    """A fit's rows in the units of its figures. Densities that the table gave as volumes are drawn as volumes."""

    def __init__(self, fit: FitResult, shown: Display) -> None:
        self.fit, self.points, self.shown, self.T = fit, fit.points, shown, fit.points["T"].to_numpy()
        self.quantity = "volume" if stated_as(fit.property, fit.points) == "volume" else fit.property
        columns = [fit.property, f"{fit.property}_calculated", f"u({fit.property})"]
        data, calculated, bars = fit.points.reindex(columns=columns).to_numpy().T
        self.data = self.heights(data)
        self.misses, self.bars = self.as_deviation(calculated - data, data), self.as_deviation(bars, data)

    def heights(self, values: Array) -> Array:
        return self.shown(self.quantity, values if self.quantity == self.fit.property else 1 / values)

    def as_deviation(self, differences: Array, values: Array) -> Array:
        if is_absolute_in(self.fit, self.fit.property):
            return differences / self.shown.unit(self.fit.property).scale
        return 100 * differences / np.where(values == 0, np.nan, abs(values))

    def line(self, states: dict[str, Array]) -> tuple[Array, Array, Array]:
        """The fitted values, and half their 95 % band: beside them, and as a deviation."""
        values, uncertainty = curve(self.fit, states)
        band = student(self.fit.statistics.degrees_of_freedom) * uncertainty
        beside = band if self.quantity == self.fit.property else band / values**2
        return self.heights(values), beside / self.shown.unit(self.quantity).scale, self.as_deviation(band, values)


def pure_charts(fit: FitResult, shown: Display) -> list[Chart]:
    rows, correlation, quantity = _Rows(fit, shown), correlation_of(fit), QUANTITIES[fit.property]
    isotherms = isotherm_labels(rows.T)
    if correlation.inputs.keys() == {"T"}:
        drawn = _along_T(rows)
    elif correlation.inputs.keys() <= {"T", "P"} and isotherms is not None and isotherms.max() < MOST_CURVES:
        drawn = _along_isotherms(rows, isotherms)
    else:
        drawn = _row_by_row(rows, inputs_of(correlation, fit.points))

    axis = shown.axis(rows.quantity)
    is_steep = quantity.positive and drawn.xlabel == shown.axis("T") and rows.data.max() > 30 * rows.data.min()
    is_steep = is_steep and shown.counts_from_zero(rows.quantity)
    ylabel = (
        f"calculated − data [{axis.partition('[')[2]}"
        if is_absolute_in(fit, fit.property)
        else "100 (calculated − data)/|data| [%]"
    )
    names = " + ".join(fluid.name for fluid in fit.fluids) or fit.points["fluid"].iloc[0]
    ylabel = f"{' of '.join(filter(None, (quantity.label, names)))}: {ylabel}"
    charts = [
        Chart(
            "fit",
            f"The data and the fitted {models.in_print(fit.model)}.",
            [Panel(drawn.xlabel, axis, drawn.values, log=is_steep)],
        ),
        Chart(
            "deviations",
            f"Deviations of the fit from the data.{bars_explained(rows.bars)}",
            [Panel(drawn.xlabel, ylabel, drawn.misses, zero=True)],
        ),
    ]
    if correlation.second_virial and fit.options.degree:
        charts.append(_second_virial(fit, rows.T, shown))
    return charts


def _along_T(rows: _Rows) -> _Drawn:
    T = np.linspace(rows.T.min(), rows.T.max(), 300)
    (line, band, of_misses), along, of_rows = rows.line({"T": T}), rows.shown("T", T), rows.shown("T", rows.T)
    model = [Series(along, line, models.in_print(rows.fit.model), "solid")]
    misses = row_markers(rows.points, of_rows, rows.misses, bars=rows.bars)
    if np.nan_to_num(band).any():
        model.append(Series(along, line, "95 % band", band=band))
        misses.append(Series(along, 0 * line, "95 % band", band=of_misses))
    return _Drawn(rows.shown.axis("T"), model + row_markers(rows.points, of_rows, rows.data), misses)


def _along_isotherms(rows: _Rows, isotherms: Array) -> _Drawn:
    """Against P, with a colour for each isotherm."""
    P, shown, lines, curves = rows.points["P"].to_numpy(), rows.shown, [], []
    for colour in np.unique(isotherms):
        own = isotherms == colour
        T, grid = rows.T[own].mean(), np.linspace(P[own].min(), P[own].max(), 100)
        line = rows.line({"T": np.full_like(grid, T), "P": grid})[0]
        lines.append(Series(shown("P", grid), line, line="solid", colour=colour))
        curves.append((shown.amount("T", T), own))
    values = by_curve(rows.points, shown("P", P), rows.data, curves)
    return _Drawn(shown.axis("P"), lines + values, by_curve(rows.points, shown("P", P), rows.misses, curves, rows.bars))


def _row_by_row(rows: _Rows, states: dict[str, Array]) -> _Drawn:
    """Where no line passes through the rows."""
    values, band, _ = rows.line(states)
    T = rows.shown("T", rows.T)
    model = Series(T, values, f"{models.in_print(rows.fit.model)}, with its 95 % interval", marker="_", bars=band)
    misses = row_markers(rows.points, T, rows.misses, bars=rows.bars)
    return _Drawn(rows.shown.axis("T"), [model, *row_markers(rows.points, T, rows.data)], misses)


def _second_virial(fit: FitResult, of_rows: Array, shown: Display) -> Chart:
    T, quantity = np.linspace(of_rows.min(), of_rows.max(), 200), QUANTITIES["B"]
    B, uncertainty = np.array(curve(fit, {"T": T}, "B")) / quantity.unit().scale
    band = Series(shown("T", T), B, "95 % band", band=student(fit.statistics.degrees_of_freedom) * uncertainty)
    panel = Panel(shown.axis("T"), quantity.axis(), [Series(band.x, B, "from the densities", "solid"), band])
    return Chart("B", "The second virial coefficient that the densities give.", [panel])
