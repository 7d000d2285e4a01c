"""Critical points of a binary mixture: T, P and x1. They are drawn and scored, but not fitted.

An analytic equation has the wrong shape near a critical point, so to meet it would spoil the rest of the diagram.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.dataset import Dataset
from workbench.data.rows import places
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel, Series
from workbench.figures.display import Display
from workbench.figures.markers import row_markers
from workbench.measurements.azeotrope import nearest, with_equal_phases
from workbench.measurements.pair_measurement import PairObjective
from workbench.measurements.pair_states import PairStates, Predicted, States, figures
from workbench.predictors.pair import pair_of
from workbench.readers.reading import ConvertedTable
from workbench.results import FitResult, Notice

_BEYOND, _DRAWN = 10.0, 50  # K beyond the rows, and isotherms, for the model's line
_LOWEST, _HIGHEST = 0.3, 300.0  # times the lower and the higher Pc. With hydrogen or helium, the line rises steeply


class CriticalPoint(PairStates):
    name = "critical"
    title = "critical points"
    properties, quantities = (name,), ("P", "x1")
    is_equilibrium, is_fitted = True, False

    def complete_states(self, table: ConvertedTable) -> pd.DataFrame:
        return with_equal_phases(table, self.title)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        low, high = sorted(fluid.Pc for fluid in data.pair())
        if (is_odd := ~data.rows["P"].between(_LOWEST * low, _HIGHEST * high)).any():
            message = f"{places(data.rows[is_odd])}: no critical point of these fluids has that P. Check its unit."
            yield Notice(code="implausible", message=message)

    def objective(
        self, name: str | None, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], thorough: bool
    ) -> PairObjective:
        raise InputError("Critical points are scored, but not fitted. Add rows of phase equilibrium.")

    def predict(
        self, mixture: MixtureModel, values: ParameterValues, states: States, by: Sequence[str] = ()
    ) -> dict[str, Predicted]:
        T = states["T"]
        found = nearest([curve.critical_points for curve in mixture.trace(values, "T", T)], states.get("x1", 0 * T))
        unknown = np.full((len(by), len(T)), np.nan)
        return {name: Predicted(one, unknown) for name, one in zip(self.quantities, found, strict=True)}

    def data_panels(self, data: Dataset, shown: Display) -> list[Panel]:
        return _against_x1(data.rows.assign(role="fitted"), shown, None, "")

    def main_figures(self, fit: FitResult, shown: Display) -> list[Chart]:
        panels = _against_x1(fit.points, shown, _critical_line(fit), models.in_print(fit.model))
        return [figures.rows_and_curves(self, fit, panels), figures.deviation_chart(self, fit, shown)]


def _critical_line(fit: FitResult) -> pd.DataFrame:
    """In the order of x1, since T may have an extremum. It is drawn only as far as the rows go."""
    pair, T = pair_of(fit), fit.points["T"]
    curves = pair.mixture.trace(pair.values, "T", np.linspace(T.min() - _BEYOND, T.max() + _BEYOND, _DRAWN))
    points = (curve.critical_points for curve in curves)
    states = [state for one in points for state in zip(one.T, one.P, one.x1, strict=True)]
    return pd.DataFrame(states, columns=["T", "P", "x1"], dtype=float).sort_values("x1")


def _against_x1(points: pd.DataFrame, shown: Display, line: pd.DataFrame | None, label: str) -> list[Panel]:
    panels = []
    for name in ("T", "P"):
        series = row_markers(points, points["x1"].to_numpy(), shown(name, points[name].to_numpy()))
        if line is not None:
            series.insert(0, Series(line["x1"].to_numpy(), shown(name, line[name].to_numpy()), label, "solid"))
        panels.append(Panel("x₁ [mol/mol]", shown.axis(name), series, xlim=(0, 1)))
    return panels
