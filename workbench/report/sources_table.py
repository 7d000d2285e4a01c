"""One line for each source."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from workbench.data.set_scores import scored_sets
from workbench.data.sets import data_sets, is_mostly_isobaric
from workbench.figures.display import Display
from workbench.figures.table import Table, rounded
from workbench.measurements import named, points_of
from workbench.measurements.properties import PureProperties
from workbench.quantities import QUANTITIES
from workbench.report.measures import in_own_measure
from workbench.report.wording import per_mass, shortened
from workbench.results import FitResult, SetScore


def of_fit(fit: FitResult, shown: Display) -> Table:
    """A source's isobars are judged by T. A fit of an earlier release has its sets worked out from its points."""
    points = points_of(fit)
    pairs = {
        name: (points[f"{name}_calculated"].to_numpy(), points[name].to_numpy()) for name in fit.statistics.deviations
    }
    lines = []
    for score, data_set in zip(fit.sets or scored_sets(points, pairs, None, {}), data_sets(points), strict=True):
        own = points.iloc[data_set.positions]
        names = named(score.measurement).judged_by(own) or [fit.property]
        if "T" in score.deviations and is_mostly_isobaric(own):
            names = ["T"]
        for name in (name for name in names if name != "y1" or len(names) == 1):
            lines.append(line(score, name, points[name], per_mass(fit.units, name), shown))
    caption = "Sources. Deviations are calculated − data."
    return table("sources", caption, lines)


def line(score: SetScore, name: str, data: pd.Series, is_per_mass: bool, shown: Display) -> dict[str, object]:
    """`name` is the quantity that the source is judged by, and `data` are all sources' values of it."""
    found: dict[str, object] = {"source": score.source, "measurement": score.measurement, "n": score.n}
    for state, (low, high) in score.ranges.items():
        ends = np.array([low, high]) if state == "x1" else shown(state, np.array([low, high]))
        digits = 5 if state == "T" else 2 if state == "x1" else 3
        heading = state if state == "x1" else shown.axis(state, state)
        found[heading] = " to ".join(dict.fromkeys(f"{float(f'{end:.{digits}g}'):g}" for end in ends))
    if scores := score.deviations.get(name):
        unit, (aad, bias, _, _) = in_own_measure(name, scores, data, is_per_mass)
        symbol = QUANTITIES[name].symbol if name in QUANTITIES else "P"
        found["n"] = scores.n if score.measurement == PureProperties.name else score.n  # a row has one property
        found |= {"deviation": f"Δ{symbol.removesuffix('1')} [{unit}]", "AAD": aad, "bias": bias}
    if name != "y1" and "y1" in score.deviations:
        found["AAD of y"] = score.deviations["y1"].aad
    return found | {"weight": score.weight, "consistency": score.consistency}


def table(name: str, caption: str, lines: Sequence[Mapping[str, object]]) -> Table:
    frame = pd.DataFrame(lines)
    last = ["deviation", "AAD", "bias", "AAD of y", "weight", "consistency"]
    frame = frame[[*frame.columns.drop(last, errors="ignore"), *(column for column in last if column in frame)]]
    shown = frame.assign(source=frame["source"].map(shortened), weight=frame["weight"].map("{:g}".format))
    for column in frame.columns.intersection(["AAD", "bias", "AAD of y"]):
        shown[column] = frame[column].map(lambda value: rounded(value, 2))
    idle = ["measurement"] if frame["measurement"].nunique() == 1 else []
    idle += ["consistency"] if set(frame["consistency"]) == {"no data"} else []
    return Table(name, caption, frame, shown.drop(columns=idle).fillna(""))
