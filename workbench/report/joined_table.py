"""What each measurement of a joint fit lost by being joined."""

import pandas as pd

from workbench.data.deviations import summarise
from workbench.figures.table import Table, rounded
from workbench.measurements import split_result
from workbench.quantities import QUANTITIES
from workbench.report.measures import in_own_measure
from workbench.results import FitResult, fitted_rows


def of_fit(fit: FitResult) -> list[Table]:
    lines = []
    for measurement, own in split_result(fit).items() if fit.alone else ():
        rows = fitted_rows(own)
        for name, alone in fit.alone.get(measurement.name, {}).items():
            if alone.n and f"{name}_calculated" in rows:
                joined = summarise(rows[f"{name}_calculated"].to_numpy(), rows[name].to_numpy())
                (unit, before), (_, after) = (in_own_measure(name, one, rows[name], False) for one in (alone, joined))
                deviation = f"Δ{QUANTITIES[name].symbol.removesuffix('1')} [{unit}]"
                lines.append([measurement.name, deviation, before[0], after[0]])
    if not lines:
        return []
    frame = pd.DataFrame(lines, columns=["measurement", "deviation", "AAD alone", "AAD joined"])
    shown = frame.assign(**{name: frame[name].map(lambda value: rounded(value, 2)) for name in frame.columns[2:]})
    return [Table("joined", "What joining costs: the same model, refitted to each measurement alone.", frame, shown)]
