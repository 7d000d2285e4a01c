"""Figures of a fitted correlation: the curve with its band, and the deviations."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.datasets.dataset import isotherm_labels
from workbench.evaluation import deviations
from workbench.evaluation.pure import curve, form_of
from workbench.evaluation.trust import student
from workbench.quantities import QUANTITIES, Array
from workbench.report.charts import Chart, Panel, Series
from workbench.report.markers import row_markers
from workbench.report.wording import per_mass
from workbench.results import EQUILIBRIUM, FitResult

_MOST_ISOTHERMS = 9  # as many as there are colours


def is_absolute(fit: FitResult) -> bool:
    return fit.property != EQUILIBRIUM and deviations.is_absolute(fit.property, fit.points[fit.property].to_numpy())


@dataclass
class _Drawn:
    """The two panels' common abscissa, and their series."""

    xlabel: str
    values: list[Series]
    misses: list[Series]


class _Rows:
    """A fit's rows in the units of its figures."""

    def __init__(self, fit: FitResult) -> None:
        self.fit, self.points, self.T = fit, fit.points, fit.points["T"].to_numpy()
        self.scale = QUANTITIES[fit.property].unit(per_mass(fit.units, fit.property)).scale
        columns = [fit.property, f"{fit.property}_calculated", f"u({fit.property})"]
        self.data, calculated, bars = (fit.points.reindex(columns=columns) / self.scale).to_numpy().T
        divisor = 1.0 if is_absolute(fit) else np.where(self.data == 0, np.nan, abs(self.data) / 100)
        self.misses, self.bars = (calculated - self.data) / divisor, bars / divisor

    def line(self, states: dict[str, Array]) -> tuple[Array, Array]:
        """The fitted values, and half their 95 % band."""
        values, spread = curve(self.fit, states)
        return values / self.scale, student(self.fit.statistics.degrees_of_freedom) * spread / self.scale


def pure_charts(fit: FitResult) -> list[Chart]:
    rows, form, quantity = _Rows(fit), form_of(fit), QUANTITIES[fit.property]
    isotherms = isotherm_labels(rows.T)
    if form.inputs.keys() == {"T"}:
        drawn = _along_T(rows)
    elif form.inputs.keys() <= {"T", "P"} and isotherms is not None and isotherms.max() < _MOST_ISOTHERMS:
        drawn = _along_isotherms(rows, isotherms)
    else:
        drawn = _row_by_row(rows, list(form.inputs))

    axis = quantity.axis(per_mass(fit.units, fit.property))
    is_steep = quantity.positive and drawn.xlabel == "T [K]" and rows.data.max() > 30 * rows.data.min()
    ylabel = (
        f"calculated − data [{axis.partition('[')[2]}" if is_absolute(fit) else "100 (calculated − data)/|data| [%]"
    )
    note = " Bars are the data's standard uncertainties." if np.isfinite(rows.bars).any() else ""
    charts = [
        Chart("fit", f"The data and the fitted {fit.model}.", [Panel(drawn.xlabel, axis, drawn.values, log=is_steep)]),
        Chart(
            "deviations",
            f"Deviations of the fit from the data.{note}",
            [Panel(drawn.xlabel, ylabel, drawn.misses, zero=True)],
        ),
    ]
    if form.second_virial and fit.options.degree:
        charts.append(_second_virial(fit, rows.T))
    return charts


def _along_T(rows: _Rows) -> _Drawn:
    T = np.linspace(rows.T.min(), rows.T.max(), 300)
    line, band = rows.line({"T": T})
    model = [Series(T, line, rows.fit.model, "solid")]
    misses = row_markers(rows.points, rows.T, rows.misses, bars=rows.bars)
    if np.nan_to_num(band).any():
        model.append(Series(T, line, "95 % band", band=band))
        misses.append(Series(T, 0 * line, "95 % band", band=band if is_absolute(rows.fit) else 100 * band / abs(line)))
    return _Drawn("T [K]", model + row_markers(rows.points, rows.T, rows.data), misses)


def _along_isotherms(rows: _Rows, isotherms: Array) -> _Drawn:
    """Against P, with a colour for each isotherm and a shape for each source."""
    P, drawn = rows.points["P"].to_numpy(), _Drawn(QUANTITIES["P"].axis(), [], [])
    for colour in np.unique(isotherms):
        own = isotherms == colour
        T, grid = rows.T[own].mean(), np.linspace(P[own].min(), P[own].max(), 100)
        line = rows.line({"T": np.full_like(grid, T), "P": grid})[0]
        drawn.values.append(Series(grid / 1e6, line, f"{T:.1f} K", "solid", colour=colour))
        drawn.misses.append(Series([], [], f"{T:.1f} K", "solid", colour=colour))
        for series, y, bars in ((drawn.values, rows.data, None), (drawn.misses, rows.misses, rows.bars)):
            markers = row_markers(rows.points, P / 1e6, y, own, bars)
            series += [replace(one, label="", colour=colour) for one in markers]
    keys = [replace(one, x=[], y=[], colour=None) for one in row_markers(rows.points, P, rows.data)]
    return _Drawn(drawn.xlabel, drawn.values + keys, drawn.misses + keys)


def _row_by_row(rows: _Rows, inputs: list[str]) -> _Drawn:
    """Where no line passes through the rows."""
    values, band = rows.line({name: rows.points[name].to_numpy() for name in {"T", *inputs}})
    model = Series(rows.T, values, f"{rows.fit.model}, with its 95 % interval", marker="_", bars=band)
    misses = row_markers(rows.points, rows.T, rows.misses, bars=rows.bars)
    return _Drawn("T [K]", [model, *row_markers(rows.points, rows.T, rows.data)], misses)


def _second_virial(fit: FitResult, of_rows: Array) -> Chart:
    T, quantity = np.linspace(of_rows.min(), of_rows.max(), 200), QUANTITIES["B"]
    B, spread = np.array(curve(fit, {"T": T}, "B")) / quantity.unit().scale
    band = Series(T, B, "95 % band", band=student(fit.statistics.degrees_of_freedom) * spread)
    panel = Panel("T [K]", quantity.axis(), [Series(T, B, "from the densities", "solid"), band])
    return Chart("B", "The second virial coefficient that the densities give.", [panel])
