"""The models that a fit ranked: their ranking, and their parameters and deviations side by side."""


import numpy as np
import pandas as pd

from workbench.figures.table import Table, rounded
from workbench.quantities import QUANTITIES
from workbench.results import (
    Candidate,
    FitResult,
)

_ABSURD = 1e12  # times the best error in cross-validation: some refit had no sensible value for a row left out


def ranking_table(fit: FitResult, first: int | None = None) -> Table:
    """With `first`, only so many are shown, and the recommended one. Those that were not tried go into the caption."""
    frame = pd.DataFrame([candidate.model_dump(exclude={"aad"}) for candidate in fit.ranking])
    errors = frame["cross_validation"].astype(float)
    shown = {
        "model": frame["label"],
        "parameters": frame["n_parameters"].where((frame["n_parameters"] > 0) | frame["determined"]),
        "ΔAICc": (frame["aicc"] - frame["aicc"].min()).round(1),
        "cross-validation": errors.map(rounded).mask(errors > _ABSURD * errors.min(), "fails"),
    }
    for heading, column in (("ΔP [%]", "aad_P_percent"), ("Δy", "aad_y")):
        if frame[column].notna().any():
            shown[heading] = frame[column].map(rounded)
    for name in dict.fromkeys(name for candidate in fit.ranking for name in candidate.aad):
        quantity = QUANTITIES[name]
        heading = quantity.heading(name=f"Δ{quantity.symbol}")
        frame[heading] = [candidate.aad.get(name, np.nan) / quantity.unit().scale for candidate in fit.ranking]
        shown[heading] = frame[heading].map(rounded)
    shown[" "] = [_verdict(candidate) for candidate in fit.ranking]
    caption = "Ranking. Cross-validation is the RMS residual of rows left out in turn."
    if first is None:
        return Table("ranking", caption, frame, pd.DataFrame(shown))
    was_tried = shown["parameters"].notna()
    if skipped := [
        f"{one.label} ({one.remark})" for one, tried in zip(fit.ranking, was_tried, strict=True) if not tried
    ]:
        caption += f" Not tried: {'; '.join(skipped)}."
    is_shown = was_tried & ((frame.index < first) | frame["recommended"])
    if is_shown.sum() < was_tried.sum():
        caption += f" The report has all {was_tried.sum()}."
    return Table("ranking", caption, frame, pd.DataFrame(shown)[is_shown])


def _verdict(candidate: Candidate) -> str:
    words = ["recommended"] if candidate.recommended else []
    if candidate.remark:
        words.append(candidate.remark)
    elif not candidate.determined:
        words.append("not determined")
    return "; ".join(words)
