"""A dataset at a glance: its first rows, and a figure of them."""

from contextlib import suppress

import numpy as np
import pandas as pd

from workbench.data.curves import is_isobaric
from workbench.data.dataset import BinaryData, Dataset, PureData, fluid_of
from workbench.errors import InputError
from workbench.figures.chart import Chart, Panel
from workbench.figures.display import Display
from workbench.figures.markers import phase_keys, row_markers
from workbench.figures.table import Table
from workbench.fluids import Fluid, name_of
from workbench.quantities import QUANTITIES
from workbench.report.page import Page
from workbench.report.points import with_digits

_FIRST_ROWS, _MOST_PANELS = 10, 6


def holds(data: Dataset) -> str:
    """How many rows, and of what. One line of a file may hold several, such as a liquid's and a vapour's."""
    lines = len(data.rows.drop_duplicates(["file", "line"]))
    rows = f"{len(data.rows)} rows" if lines == len(data.rows) else f"{len(data.rows)} rows (on {lines} lines)"
    if isinstance(data, PureData):
        return f"{rows} of {', '.join(data.properties)}"
    return f"{rows} of binary equilibrium" if isinstance(data, BinaryData) else f"{rows} of equilibrium"


def known_fluids(data: Dataset) -> list[Fluid]:
    """Those whose constants are known. The checks name any other."""
    known = []
    for fluid in data.fluids:
        with suppress(InputError):
            known.append(fluid_of(data, fluid))
    return known


def data_page(data: Dataset) -> Page:
    shown, rows = Display(data.units), data.rows.head(_FIRST_ROWS)
    columns = {}
    for name, values in rows.drop(columns="file").items():
        if name in QUANTITIES:
            columns[shown.axis(name, name)] = with_digits(shown(name, values), is_given=True)
        elif not name.startswith("u(") and (data.rows[name].nunique() > 1 or pd.api.types.is_numeric_dtype(values)):
            columns[name] = values
    fluids = f", for {', '.join(map(name_of, data.fluids))}" if data.fluids else ""
    table = Table("rows", "The rows." if len(data.rows) <= _FIRST_ROWS else "The first rows.", pd.DataFrame(columns))
    lead = [f"{holds(data)}{fluids}."]
    return Page(data.title, lead, [table], data.warnings, [Chart("data", "The data.", _panels(data, shown), 3)])


def _panels(data: Dataset, shown: Display) -> list[Panel]:
    rows = data.rows.assign(role="fitted")
    if isinstance(data, PureData):
        rows = rows.assign(source=rows["fluid"]) if len(data.fluids) > 1 else rows
        T = shown("T", rows["T"].to_numpy())
        return [
            Panel(shown.axis("T"), shown.axis(name), row_markers(rows, T, shown(name, rows[name].to_numpy())))
            for name in data.properties[:_MOST_PANELS]
        ]
    upright = "T" if is_isobaric(rows["T"].to_numpy(), rows["P"].to_numpy()) else "P"
    height, (x1, y1) = shown(upright, rows[upright].to_numpy()), rows.reindex(columns=["x1", "y1"]).to_numpy().T
    series = row_markers(rows, x1, height) + row_markers(rows, y1, height, vapour=True)
    keys = phase_keys() if np.isfinite(y1).any() else []
    return [Panel("x₁, y₁ [mol/mol]", shown.axis(upright), series + keys, xlim=(0, 1))]
