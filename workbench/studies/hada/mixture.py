"""Our extension of the package to mixtures, against measured viscosities. The report claims nothing of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

import workbench as wb
from workbench.data.dataset import Dataset
from workbench.figures.chart import Chart, Panel, Series, source_label
from workbench.figures.table import Table

_REFORMER_PRESSURE = 5.1e6  # Pa


def viscosity(data: Dataset) -> list[Chart | Table]:
    """With the effect of pressure, and without."""
    (score,) = wb.compare(data, "hada-pr", property="viscosity").comparisons
    dilute = wb.compare(replace(data, rows=data.rows.assign(P=0.0)), "hada-pr", property="viscosity").comparisons[0]
    T, P = score.points["T"].to_numpy(), score.points["P"].to_numpy()
    misses = {"with our pressure correction": score, "as the dilute gas": dilute}

    series, lines = [], []
    for shape, (label, own) in enumerate(misses.items()):
        miss = own.points["deviation_percent"].to_numpy()
        for colour, isotherm in enumerate(np.unique(T.round())):
            rows = T.round() == isotherm
            fill = "hollow" if shape else "full"
            series.append(Series(P[rows] / 1e6, miss[rows], f"{isotherm:.0f} K, {label}", None, shape, colour, fill))
        for name, rows in (("up to 5 MPa", P <= _REFORMER_PRESSURE), ("above", P > _REFORMER_PRESSURE)):
            if rows.any():
                lines.append([label, name, rows.sum(), abs(miss[rows]).mean(), abs(miss[rows]).max()])
    frame = pd.DataFrame(lines, columns=["hada-pr", "pressures", "rows", "AAD [%]", "largest [%]"])
    sources = "; ".join(source_label(*pair) for pair in score.points[["source", "kind"]].drop_duplicates().to_numpy())
    subject = f"Viscosity of {score.fluid}, by mixing rules that are ours and not Hada's. Reference: {sources}."
    panel = Panel("P [MPa]", "100 (hada-pr − ref.)/ref. [%]", series, zero=True, xlog=True)
    return [Chart("mixture", subject, [panel]), Table("mixture", subject, frame, frame.round(1))]
