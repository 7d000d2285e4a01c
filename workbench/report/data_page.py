"""A dataset at a glance: its first rows, and a figure of them."""

from collections import Counter
from contextlib import suppress

import pandas as pd

from workbench.data.dataset import Dataset, fluid_of
from workbench.data.sets import data_sets
from workbench.errors import InputError
from workbench.figures.chart import Chart
from workbench.figures.display import Display
from workbench.figures.table import Table
from workbench.fluids import Fluid, name_of
from workbench.measurements import split
from workbench.quantities import QUANTITIES
from workbench.report.page import Page
from workbench.report.points import with_digits
from workbench.report.wording import shortened

_FIRST_ROWS = 10


def holds(data: Dataset) -> str:
    """How many rows, and of what. One line of a file may hold several, such as a liquid's and a vapour's."""
    counts = []
    for measurement, own in split(data).items():
        rows, lines = len(own.rows), len(own.rows.drop_duplicates(["file", "line"]))
        counts.append(
            f"{rows} rows{'' if lines == rows else f' (on {lines} lines)'} of {measurement.contents_in_words(own)}"
        )
    return " and ".join(counts)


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
    panels = [panel for measurement, own in split(data).items() for panel in measurement.data_panels(own, shown)]
    lead = [f"{holds(data)}{fluids}."]
    return Page(data.title, lead, [table], data.warnings, [Chart("data", "The data.", panels, 3)])


def sets_table(data: Dataset) -> Table:
    """A line for each data set."""
    lines = []
    for data_set in data_sets(data.rows):
        counts = Counter("isotherm" if curve.held == "T" else "isobar" for curve in data_set.curves)
        lie_on = ", ".join(f"{count} {kind}{'s' if count > 1 else ''}" for kind, count in counts.items()) or "scattered"
        lines.append(
            {
                "source": data_set.source,
                "measurement": data_set.measurement,
                "n": len(data_set.positions),
                "from T [K]": data_set.T.min(),
                "to T [K]": data_set.T.max(),
                "rows": lie_on,
            }
        )
    frame = pd.DataFrame(lines)
    return Table("sets", "Data sets.", frame, frame.assign(source=frame["source"].map(shortened)))
