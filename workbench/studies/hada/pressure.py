"""The effect of pressure, from tables that run along isotherms. Most of their rows lie beyond the report's range."""

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import group_labels
from workbench.figures.chart import Panel, Series, source_label
from workbench.figures.markers import sources_of
from workbench.figures.table import Table
from workbench.studies.study import Claims

#: Where the report states its accuracy: 300 to 1200 K, and 0.1 to "about 5" MPa, which takes in 50 atm.
_T_RANGE, _P_RANGE = (300, 1200), (0.099e6, 5.1e6)
LOW_PRESSURE = 0.11e6  # Pa: 1 atm, with room for rounding
_FEW_ISOBARS = 6
_ALIKE = 12.0  # K: isotherms this close share a colour


def is_swept(points: pd.DataFrame) -> pd.Series:
    """Whether each row's table has so many pressures for that property that it is better drawn against P."""
    return points.groupby(["file", "fluid", "property"])["P"].transform("nunique") > _FEW_ISOBARS


def _within_range(rows: pd.DataFrame) -> pd.Series:
    return rows["T"].between(*_T_RANGE) & rows["P"].between(*_P_RANGE)


def panel(rows: pd.DataFrame, title: str, ylabel: str, among: pd.DataFrame) -> Panel:
    """A colour for each isotherm, and the shape that each source has `among` the figure's rows."""
    T, P, miss = (rows[name].to_numpy() for name in ("T", "P", "deviation_percent"))
    isotherms, is_within = group_labels(T, _ALIKE), _within_range(rows).to_numpy()
    shapes = {source: number for number, source, _ in sources_of(among)}
    series, keys = [], []
    for number, source, own in sources_of(rows):
        shape = shapes.get(source, number)
        keys.append(Series([], [], source, marker=shape))
        for colour in np.unique(isotherms[own]):
            for shown, fill in ((is_within, "full"), (~is_within, "hollow")):
                chosen = own & shown & (isotherms == colour) & (P > 0)
                series.append(Series(P[chosen] / 1e6, miss[chosen], marker=shape, colour=colour, fill=fill))
    for colour in np.unique(isotherms):
        ends = dict.fromkeys(f"{end:.0f}" for end in np.quantile(T[isotherms == colour], [0, 1]))
        keys.append(Series([], [], f"{' to '.join(ends)} K", "solid", colour=colour))
    if not is_within.all():
        keys.append(Series([], [], "outside the report's range", marker=0, fill="hollow"))
    return Panel("P [MPa]", ylabel, series + keys, title, zero=True, xlog=True)


def audit(points: pd.DataFrame, claims: Claims) -> Table:
    """The report's limits against the published tables, judged only within its range."""
    points = points[points["model"] == "hada"].assign(miss=lambda rows: rows["deviation_percent"].abs())
    judged = points[_within_range(points)]
    is_dense = judged["P"] > LOW_PRESSURE
    # fmt: off
    limits = [
        ("§3.2.1: density of H2, against Vargaftik", "hydrogen", "density", True, "0.1"),
        ("§3.2.3: viscosity of H2 at 0.1 MPa, against Golubev", "hydrogen", "viscosity", ~is_dense, "6"),
        ("§3.2.3: viscosity of H2 at 1 to 5 MPa, against Golubev and Barua", "hydrogen", "viscosity", is_dense, "5"),
        ("§3.2.3: viscosity of CH4 at 1 to 5 MPa, against Chuang, whose rows are below 300 K",
         "methane", "viscosity", is_dense, "5"),
    ]
    # fmt: on
    for claim, fluid, name, states, printed in limits:
        own = judged[(judged["fluid"] == fluid) & (judged["property"] == name) & states]
        claims.at_most(f"{claim}, deviation in %", printed, float(own["miss"].max()))

    lines = []
    for (source, kind, fluid, name), rows in points.groupby(["source", "kind", "fluid", "property"], sort=False):
        within, beyond = rows["miss"][_within_range(rows)], rows["miss"][~_within_range(rows)]
        lines.append([source_label(source, kind), fluid, name, len(within), within.max(), len(beyond), beyond.max()])
    columns = ["source", "fluid", "property", "rows within", "largest within [%]", "rows beyond", "largest beyond [%]"]
    frame = pd.DataFrame(lines, columns=columns)
    caption = (
        "The package's deviations from published tables under pressure: within the report's range, 300 to 1200 K and "
        "0.1 to 5 MPa, and beyond it, where it claims nothing."
    )
    return Table("under-pressure", caption, frame, frame.round(2))
