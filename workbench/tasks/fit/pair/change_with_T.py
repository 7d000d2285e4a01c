"""Whether the rows of a fit can show how a mixture's parameters change with T."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.data.sets import data_sets
from workbench.measurements.joint import pair_measurements
from workbench.measurements.pair_measurement import PairMeasurement
from workbench.spec import Options

ONE_TEMPERATURE = 2.0  # K: rows that span less cannot show a slope
_WIDE_RANGE, _MANY_ROWS = 20.0, 15  # K and rows, from which parameters that follow T are tried
_APART = 1.5  # the highest P over the lowest, from which isobars differ in T at the same composition


def shows_change_with_T(rows: pd.DataFrame) -> bool:
    """Whether some measurement does, even with a few rows."""
    return bool(_telling(rows))


def _telling(rows: pd.DataFrame) -> list[PairMeasurement]:
    return [one for one, positions in pair_measurements(rows).items() if one.shows_change_with_T(rows.iloc[positions])]


def why_no_change_with_T(rows: pd.DataFrame) -> str:
    """Why forms that follow T are not worth trying; or "". Along one isobar, T only follows x."""
    telling = _telling(rows)
    if any(measurement.order_in_T == 0 for measurement in telling):
        return ""
    if len(rows) < _MANY_ROWS:
        return f"fewer than {_MANY_ROWS} rows"
    if len(pair_measurements(rows)) > 1 and telling:
        return ""
    if np.ptp(rows["T"]) <= _WIDE_RANGE:
        return f"the rows span {_WIDE_RANGE:g} K or less"
    P = column_of(rows, "P")
    is_one_isobar = all(data_set.is_isobaric for data_set in data_sets(rows)) and P.max() < _APART * P.min()
    return "on one isobar, T only follows x" if is_one_isobar and not telling else ""


def terms_in_T(rows: pd.DataFrame, options: Options) -> list[int]:
    """How many terms in T a series is tried with: none, that in 1/T, or that in ln T too.

    Its constant form has no heat of mixing and no gap that changes, so rows that show either need no option.
    """
    if not options.temperature_dependent and not shows_change_with_T(rows):
        return [0]
    needed = max(measurement.order_in_T for measurement in pair_measurements(rows))
    return list(range(needed, 3 if needed == 2 or np.ptp(rows["T"]) > _WIDE_RANGE else 2))
