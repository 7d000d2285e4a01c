"""A fit of the multi-fluid model beside CoolProp's own parameters for the pair."""

import numpy as np
import pandas as pd

from workbench.data.deviations import summarise
from workbench.data.rows import column_of
from workbench.figures.table import Table, rounded
from workbench.measurements import named, split_result
from workbench.measurements.vle import VLE
from workbench.models.equations_of_state.coolprop import pair_parameters
from workbench.predictors import find, of_fit
from workbench.predictors.predictor import Predictor
from workbench.predictors.vle import bubble_or_dew_points
from workbench.results import EQUILIBRIUM, FitResult, fitted_rows, values_of


def beside_coolprop(fit: FitResult) -> list[Table]:
    """None, if CoolProp has no parameters for the pair, or no equilibrium was fitted."""
    if fit.property != EQUILIBRIUM or not (known := pair_parameters(*fit.fluids)):
        return []
    theirs, source = known
    ours = dict.fromkeys(theirs, 1.0) | {"Fij": 0.0} | values_of(fit)
    lines = [
        {"parameters": "this fit", **ours, **_score(of_fit(fit), fit)},
        {"parameters": f"CoolProp's ({source})", **theirs, **_score(find("coolprop"), fit)},
    ]
    frame = pd.DataFrame(lines)
    caption = (
        f"Beside CoolProp's own parameters, with {fit.fluids[0].name} as the first fluid, on the fitted rows. "
        "Fij scales a departure function. Theirs may rest on more data, such as densities."
    )
    return [Table("beside-coolprop", caption, frame, frame.assign(**{"ΔP [%]": frame["ΔP [%]"].map(rounded)}))]


def _score(predictor: Predictor, fit: FitResult) -> dict[str, float]:
    rows = fitted_rows(split_result(fit)[named(VLE.name)])
    T, x1, y1 = (column_of(rows, name) for name in ("T", "x1", "y1"))
    P = np.full(len(rows), np.nan)
    for name, fractions, own in (("x1", x1, np.isfinite(x1)), ("y1", y1, np.isnan(x1))):
        if own.any():
            P[own] = bubble_or_dew_points(predictor, fit.fluids, {"T": T[own], name: fractions[own]})[0]["P"]
    found = summarise(P, rows["P"].to_numpy())
    return {"ΔP [%]": found.aad_percent, "unsolved": found.n_failed}
