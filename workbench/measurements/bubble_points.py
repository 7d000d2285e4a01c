"""Whether rows of T, P and x1 show by themselves that they are bubble points."""

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import ISOTHERM_WIDTH
from workbench.errors import InputError
from workbench.fluids import resolve
from workbench.predictors.saturation import known_saturation
from workbench.quantities import ATM
from workbench.readers.reading import ConvertedTable

_BAROMETER = (0.8 * ATM, 1.06 * ATM)  # Pa: what a laboratory's barometer reads
_DRIFT = 0.03  # of P: how far its readings differ within one table
_REPLICATES = 0.2  # of the rows
_COMPRESSED = 3.0  # times the sum of the vapour pressures: no liquid boils at such a P


def are_bubble_points(rows: pd.DataFrame, table: ConvertedTable, x1_may_repeat: bool = False) -> bool:
    """Whether P, or T at a given P, changes from row to row with x1. It is then a result, and not a condition.

    If `x1_may_repeat`, it is enough that each composition has one P at each T, and one T at each P.
    """
    states = rows.reindex(columns=["T", "P", "x1"]).dropna()
    changes = states.nunique() > len(states) / 2
    if len(states) < 3:
        return False
    T, P = states["T"].to_numpy(), states["P"].to_numpy()
    is_barometer = _BAROMETER[0] < P.min() and P.max() < min(_BAROMETER[1], (1 + _DRIFT) * P.min())
    are_tied = all(states.duplicated([name, "x1"]).mean() < _REPLICATES for name in "TP") and not is_barometer
    if not (changes["x1"] or (x1_may_repeat and are_tied)):
        return False
    if not ((changes["P"] and not is_barometer) or (changes["T"] and np.ptp(T) > ISOTHERM_WIDTH)):
        return False
    try:
        boiling = [known_saturation(resolve(fluid, table.constants), {"T": T}) for fluid in table.fluids]
    except InputError:
        return True
    return not (len(boiling) == 2 and (_COMPRESSED * sum(boiling) < P).all())
