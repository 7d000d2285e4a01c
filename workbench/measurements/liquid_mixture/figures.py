"""Figures of a liquid mixture's property and its excess against the composition; and each row's derived values."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.rows import column_of
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import bars_explained, by_curve, row_markers
from workbench.figures.table import Table, in_one_column
from workbench.figures.units import typeset
from workbench.measurements.binary_liquid.figures import isotherms_of
from workbench.predictors.liquid_mixture import PARTIAL_VOLUMES, excess_name, excess_unit, with_uncertainty
from workbench.quantities import QUANTITIES, Array, Unit
from workbench.regression.propagation import student
from workbench.results import FitResult

COMPRESSIBILITY = "isentropic_compressibility"

_X1 = np.linspace(0, 1, 101)
_SYMBOLS = {"viscosity": "η", "kinematic_viscosity": "ν", "sound_speed": "u", "refractive_index": "nD"}
_SYMBOLS |= {"surface_tension": "σ", "conductivity": "λ", "cp": "Cp"}


def derived_units(quantity: str) -> dict[str, Unit]:
    """Those of the values that a fit of this property derives."""
    volumes = dict.fromkeys(PARTIAL_VOLUMES, excess_unit("density"))
    return {excess_name(quantity): excess_unit(quantity), **volumes, COMPRESSIBILITY: Unit("1/TPa", 1e-12)}


def _excess_unit(quantity: str, shown: Display) -> tuple[str, float]:
    """An axis's label and its scale. It is the file's unit, if that is per mole."""
    name = "excess_volume" if quantity == "density" else quantity
    label, symbol = f"Δ{_SYMBOLS[name]}" if name in _SYMBOLS else "VE", shown.symbol(name, per_mass=False)
    return f"{label} [{symbol}]" if symbol else label, shown.unit(name, per_mass=False).scale


def _curves(
    fit: FitResult, name: str, scale: float, isotherms: list[tuple[str, Array]], with_band: bool
) -> list[Series]:
    curves = []
    for colour, (_, own) in enumerate(isotherms):
        values, uncertainty = with_uncertainty(fit, name, np.full(len(_X1), fit.points["T"][own].mean()), _X1)
        curves.append(Series(_X1, values / scale, line="solid", colour=colour))
        if with_band and np.nan_to_num(uncertainty).any():
            band = student(fit.statistics.degrees_of_freedom) * uncertainty / scale
            curves.append(Series(_X1, values / scale, "95 % band", band=band))
    return curves


def charts(fit: FitResult, shown: Display) -> list[Chart]:
    points, quantity, isotherms = fit.points, fit.property, isotherms_of(fit.points, shown)
    x1, xlabel = points["x1"].to_numpy(), f"x of {fit.fluids[0].name} [mol/mol]"
    subject = f"{quantity.replace('_', ' ')} of {' + '.join(fluid.name for fluid in fit.fluids)}"

    def chart(name: str, ylabel: str, scale: float, caption: str) -> Chart:
        is_excess, bars = name == excess_name(quantity), column_of(points, f"u({name})") / scale
        markers = by_curve(points, x1, points[name].to_numpy() / scale, isotherms, bars)
        panel = Panel(
            xlabel, ylabel, _curves(fit, name, scale, isotherms, is_excess) + markers, zero=is_excess, xlim=(0, 1)
        )
        return Chart(name.replace("_", "-"), caption + bars_explained(bars), [panel])

    lines = f"the rows, and the fitted {models.in_print(fit.model)} as lines."
    if not np.any([own for _, own in isotherms], axis=0).all():
        lines += " Rows at other temperatures are black."
    found = [chart(quantity, shown.axis(quantity), shown.unit(quantity).scale, f"The {subject}: {lines}")]
    if quantity != "excess_volume":
        what = "The excess molar volume" if quantity == "density" else "The difference from the mole-fraction average"
        found.append(chart(excess_name(quantity), *_excess_unit(quantity, shown), f"{what}: {lines}"))

    if QUANTITIES[quantity].positive:
        miss, ylabel = points[f"{quantity}_deviation_percent"].to_numpy(), "100 (fit − data)/data [%]"
    else:
        miss = (points[f"{quantity}_calculated"] - points[quantity]).to_numpy() / shown.unit(quantity).scale
        ylabel = shown.axis(quantity, "fit − data")
    markers = row_markers(points, x1, miss) if points["source"].nunique() > 1 else by_curve(points, x1, miss, isotherms)
    return [*found, Chart("deviations", f"Deviations of the {subject}.", [Panel(xlabel, ylabel, markers, zero=True)])]


def partial_volumes(fit: FitResult, shown: Display) -> list[Chart]:
    if fit.property != "density":
        return []
    isotherms, scale, panels = isotherms_of(fit.points, shown), excess_unit("density").scale, []
    keys = [Series([], [], label, "solid", colour=colour) for colour, (label, _) in enumerate(isotherms)]
    for name, fluid in zip(PARTIAL_VOLUMES, fit.fluids, strict=True):
        series = _curves(fit, name, scale, isotherms, with_band=True) + keys
        panels.append(Panel(f"x of {fit.fluids[0].name} [mol/mol]", "V [cm³/mol]", series, fluid.name, xlim=(0, 1)))
    caption = "Partial molar volumes, from the fit. Their ends rest on the most dilute rows."
    return [Chart("partial-volumes", caption, panels, 2)]


def derived_table(fit: FitResult, shown: Display) -> Table:
    """Its CSV file has the names of the result. People see symbols, and the uncertainties in the caption."""
    points, quantity = fit.points, fit.property
    columns = {"line": points["line"], shown.axis("T"): shown("T", points["T"]), "x1": points["x1"]}
    columns[shown.axis(quantity)] = shown(quantity, points[quantity])
    printed = {heading: in_one_column(values) for heading, values in columns.items() if heading != "line"}
    units, stated = derived_units(quantity), []
    symbols = {excess_name(quantity): f"Δ{_SYMBOLS[quantity]}" if quantity in _SYMBOLS else "VE", COMPRESSIBILITY: "κS"}
    symbols |= dict(zip(PARTIAL_VOLUMES, ("V1", "V2"), strict=True))
    if quantity != "density":  # so that the property and its excess have one unit
        units[excess_name(quantity)] = shown.unit(quantity, per_mass=False)
    for name, unit in units.items():
        for key in (name, f"u({name})"):
            if key in points and key != quantity:
                columns[f"{key} [{unit.symbol}]".removesuffix(" []")] = points[key] / unit.scale
        if name in points and name != quantity:
            heading = f"{symbols[name]} [{typeset(unit.symbol)}]".removesuffix(" []")
            printed[heading] = in_one_column(points[name] / unit.scale, digits=4)
        if (largest := pd.Series(column_of(points, f"u({name})")).max() / unit.scale) > 0:
            stated.append(f"u({symbols[name]}) = {largest:.2g} {typeset(unit.symbol)}".strip())
    first, second = (fluid.name for fluid in fit.fluids)
    caption = f"The {quantity.replace('_', ' ')} of {first} (1) + {second} (2), with the values that follow from it."
    caption += " The partial molar volumes V1 and V2 are the fit's." if quantity == "density" else ""
    caption += f" Standard uncertainties, at most: {', '.join(stated)}." if stated else ""
    return Table("derived", caption, pd.DataFrame(columns), pd.DataFrame(printed))
