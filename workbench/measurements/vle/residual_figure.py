"""The figure of Van Ness's test: what is left of y and P, after a fit to the pressures alone."""

import numpy as np

from workbench.data.rows import is_pure
from workbench.figures.chart import Chart, Panel, in_a_grid
from workbench.figures.display import Display
from workbench.figures.markers import MOST_CURVES, by_curve, row_markers
from workbench.measurements.vle.barker import predictions
from workbench.measurements.vle.gibbs_duhem import of_one_sign
from workbench.measurements.vle.tested_curves import curves_to_test, obstacle, sampled
from workbench.results import FitResult


def van_ness_residuals(fit: FitResult, shown: Display) -> list[Chart]:
    """No figure unless the test applies."""
    points, curves = fit.points, curves_to_test(fit.fluids, fit.points)
    if obstacle(fit.fluids, curves):
        return []
    curves, biased = sampled(curves), []
    in_y, in_P = np.full((2, len(points)), np.nan)
    levels: dict[str, np.ndarray] = {}
    for curve, found in zip(curves, predictions(fit.fluids, [curve.rows for curve in curves]), strict=True):
        if np.isnan(found.scatter):
            continue
        mixed = ~is_pure(curve.rows.x1)
        in_y[curve.positions[mixed]], in_P[curve.positions] = (found.y1 - curve.rows.y1)[mixed], 100 * found.ln_P_misses
        level = shown.amount("T", curve.rows.T.mean()) if curve.is_isotherm else shown.amount("P", curve.rows.P.mean())
        levels.setdefault(level, np.zeros(len(points), bool))[curve.positions] = True
        if of_one_sign(in_y[curve.positions[mixed]]):
            biased.append(level + (f" of {curve.source}" if points["source"].nunique() > 1 else ""))
    if not levels:
        return []

    x1, panels = points["x1"].to_numpy(), []
    for label, misses in (("y(test) − y [mol/mol]", in_y), ("100 (P(test) − P)/P [%]", in_P)):
        if 1 < len(levels) <= MOST_CURVES:
            series = by_curve(points, x1, misses, list(levels.items()))
        else:
            series = row_markers(points, x1, misses, np.isfinite(misses))
        panels.append(Panel(f"x of {fit.fluids[0].name} [mol/mol]", label, series, zero=True, xlim=(0, 1)))
    caption = "Van Ness's test: the residuals after a fit to the pressures alone. Sound rows scatter about zero."
    if biased:
        caption += f" At {'; '.join(biased)}, those of y all have one sign, which points to a systematic error."
    return [in_a_grid("van-ness", caption, panels)]
