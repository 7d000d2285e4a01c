"""Figures of a fitted correlation: the curve with its band, and the deviations."""

import numpy as np

from workbench.evaluation import deviations
from workbench.evaluation.pure import curve, form_of
from workbench.evaluation.trust import student
from workbench.quantities import QUANTITIES
from workbench.report.charts import Chart, Panel, Series
from workbench.report.markers import row_markers
from workbench.report.wording import per_mass
from workbench.results import EQUILIBRIUM, FitResult


def is_absolute(fit: FitResult) -> bool:
    return fit.property != EQUILIBRIUM and deviations.is_absolute(fit.property, fit.points[fit.property].to_numpy())


def pure_charts(fit: FitResult) -> list[Chart]:
    points, quantity, basis = fit.points, QUANTITIES[fit.property], per_mass(fit.units, fit.property)
    scale, factor = quantity.unit(basis).scale, student(fit.statistics.degrees_of_freedom)
    T = points["T"].to_numpy()
    data, calculated, bars = (
        (points.reindex(columns=[fit.property, f"{fit.property}_calculated", f"u({fit.property})"]) / scale)
        .to_numpy()
        .T
    )
    inputs = form_of(fit).inputs
    is_curve = inputs.keys() == {"T"}
    states = (
        {"T": np.linspace(T.min(), T.max(), 300)}
        if is_curve
        else {name: points[name].to_numpy() for name in {"T", *inputs}}
    )
    line, band = np.array(curve(fit, states)) / scale * [[1], [factor]]
    has_band = bool(np.nan_to_num(band).any())

    divisor = np.ones_like(data) if is_absolute(fit) else np.where(data == 0, np.nan, abs(data) / 100)
    residuals = row_markers(points, T, (calculated - data) / divisor, bars=bars / divisor)
    if is_curve:
        model = [
            Series(states["T"], line, fit.model, "solid"),
            *[Series(states["T"], line, "95 % band", band=band)] * has_band,
        ]
        residuals += [
            Series(states["T"], 0 * line, "95 % band", band=band if is_absolute(fit) else 100 * band / abs(line))
        ] * has_band
    else:
        model = [Series(T, line, f"{fit.model}, with its 95 % interval", marker="_", bars=band)]
    is_steep = quantity.positive and np.nanmin(line) > 0 and data.max() > 30 * data.min()
    symbol = quantity.axis(basis).partition("[")[2].rstrip("]")
    ylabel = f"calculated − data [{symbol}]" if is_absolute(fit) else "100 (calculated − data)/|data| [%]"
    note = " Bars are the data's standard uncertainties." if np.isfinite(bars).any() else ""
    return [
        Chart(
            "fit",
            f"The data and the fitted {fit.model}.",
            [Panel("T [K]", quantity.axis(basis), model + row_markers(points, T, data), log=is_steep)],
        ),
        Chart(
            "deviations", f"Deviations of the fit from the data.{note}", [Panel("T [K]", ylabel, residuals, zero=True)]
        ),
    ]
