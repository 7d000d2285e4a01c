"""A fit's rows as a table: whole in its CSV file, and on the page only what tells one row from another."""

import math

import numpy as np
import pandas as pd

from workbench.data.rows import stated_as
from workbench.figures.display import Display
from workbench.figures.table import SHOWN_ROWS, Table
from workbench.measurements import pair_measurement_for
from workbench.measurements.liquid_mixture.figures import derived_units
from workbench.measurements.pair_states import PairStates
from workbench.quantities import AS_DENSITY, QUANTITIES
from workbench.report.wording import in_customary_units
from workbench.results import FitResult, is_of_pair

_LABELS = ["role", "source", "kind", "file"]
_DIGITS = 5


def points_table(fit: FitResult, shown: Display) -> Table:
    derived = derived_units(fit.property).keys() - {fit.property} if fit.liquid_mixture else set()  # they have a table
    apart = [column for name in derived for column in (name, f"u({name})", f"{name}_calculated")]
    points = fit.points.drop(columns=["fluid", *apart], errors="ignore")
    whole, points = (
        in_customary_units(points.drop(columns=list(AS_DENSITY), errors="ignore"), fit.units),
        points.head(SHOWN_ROWS),
    )
    columns, calculated = {"line": points["line"]}, list(fit.statistics.deviations)
    if (stated := stated_as(fit.property, fit.points)) != fit.property:  # it is inversely proportional to the density
        ratio = points["density"] / points["density_calculated"]
        own = {f"{stated}_calculated": ratio * points[stated], f"{stated}_deviation_percent": 100 * (ratio - 1)}
        points, calculated = points.drop(columns="density").assign(**own), [*calculated, stated]
    for name in (name for name in points if name in QUANTITIES and fit.points[name].notna().any()):
        columns[shown.axis(name, QUANTITIES[name].symbol)] = with_digits(shown(name, points[name]), is_given=True)
        if name in calculated:
            columns[f"{QUANTITIES[name].symbol} calc"] = with_digits(shown(name, points[f"{name}_calculated"]))
        is_judged = fit.fitted_constants or name == ("P" if is_of_pair(fit) else stated)
        if is_judged and f"{name}_deviation_percent" in points:
            columns[f"Δ{name} [%]"] = as_deviations(points[f"{name}_deviation_percent"])
    columns |= {name: points[name] for name in _LABELS if points[name].nunique() > 1}
    if "measurement" not in whole and isinstance(measurement := pair_measurement_for(fit.property), PairStates):
        whole["measurement"] = measurement.name  # which its columns alone do not tell
    caption = "Every row, with its calculated values." + first_rows(len(whole))
    labels = [name for name in (*_LABELS, "measurement", "weight") if name in whole]
    return Table("points", caption, whole[[*whole.columns.drop(labels), *labels]], pd.DataFrame(columns))


def first_rows(count: int) -> str:
    return f" The first {SHOWN_ROWS} of {count} rows." if count > SHOWN_ROWS else ""


def with_digits(values: pd.Series, is_given: bool = False) -> pd.Series:
    """A given value keeps the digits that were typed.

    >>> with_digits(pd.Series([1.23456789, 123456.7])).tolist(), with_digits(pd.Series([0.1 + 0.2]), True).tolist()
    (['1.2346', '123460'], ['0.3'])
    """

    def text(value: float) -> str:
        is_typed = is_given and math.isclose(float(f"{value:.7g}"), value, rel_tol=1e-11)
        return f"{float(f'{value:.{7 if is_typed else _DIGITS}g}'):.12g}" if math.isfinite(value) else ""

    return values.astype(float).map(text)


def as_deviations(values: pd.Series) -> pd.Series:
    """With as many decimals as give the typical one two digits.

    >>> as_deviations(pd.Series([0.0123, -0.0456, 1e-9])).tolist()
    ['0.012', '-0.046', '0.000']
    """
    typical = np.nan_to_num(values.abs().mean())
    decimals = int(np.clip(1 - np.floor(np.log10(typical)), 1, 5)) if typical else 2
    return values.astype(float).map(
        lambda value: f"{round(value, decimals) + 0.0:.{decimals}f}" if math.isfinite(value) else ""
    )
