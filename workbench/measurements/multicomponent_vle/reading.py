"""The states of equilibrium rows of three or more fluids."""

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, places
from workbench.measurements.compositions import FILL_IN, fractions_in
from workbench.measurements.vle.reading import equilibrium_states
from workbench.readers.faults import Fault, leave_out
from workbench.readers.reading import ConvertedTable
from workbench.results import Notice


def blend_states(rows: pd.DataFrame, table: ConvertedTable) -> pd.DataFrame:
    """The same for three or more fluids. Wherever a row has y and no x, it is a dew point."""
    warnings = table.warnings
    rows = leave_out(rows, [Fault(_is_partly_blank(rows, "x"), "x is partly blank", FILL_IN)], warnings)
    if (is_partial := _is_partly_blank(rows, "y")).any():
        message = f"{places(rows[is_partial])}: y is partly blank, so it is left out. {FILL_IN}."
        warnings.append(Notice(code="incomplete-rows", message=message))
        rows = rows.assign(**{name: y.mask(is_partial) for name, y in fractions_in(rows, "y").items()})
    rows = rows.assign(x1=column_of(rows, "x1"), is_dew=np.isfinite(column_of(rows, "y1")))
    return equilibrium_states(rows, table)


def _is_partly_blank(rows: pd.DataFrame, letter: str) -> pd.Series:
    is_blank = fractions_in(rows, letter).isna()
    return is_blank.any(axis=1) & ~is_blank.all(axis=1)
