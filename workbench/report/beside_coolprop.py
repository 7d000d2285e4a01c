"""A fit of the multi-fluid model beside CoolProp's own parameters for the pair."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.deviations import summarise
from workbench.data.rows import column_of, evenly
from workbench.figures.table import Table, rounded
from workbench.fluids.blends import Composition
from workbench.measurements import named, split_result
from workbench.measurements.vle import VLE
from workbench.models.equations_of_state.coolprop import pair_parameters
from workbench.phases import SATURATED_LIQUID
from workbench.predictors import find, of_fit
from workbench.predictors.predictor import Predictor
from workbench.predictors.vle import bubble_or_dew_points
from workbench.report.wording import listed
from workbench.results import EQUILIBRIUM, FitResult, Notice, fitted_rows, values_of

_OF_THE_LIQUID = {"density": "density", "sound_speed": "speed of sound", "cp": "heat capacity"}
_MOST_STATES = 12  # each takes the slower solver, which has the properties of a phase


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
    shown = frame.assign(**{"ΔP [%]": frame["ΔP [%]"].map(rounded)})
    return [Table("beside-coolprop", caption, frame, shown), *_table_of_effects(fit)]


def _table_of_effects(fit: FitResult) -> list[Table]:
    if not (effects := _effects(fit)):
        return []
    frame = pd.DataFrame([[name, *ends] for name, ends in effects.items()], columns=["property", "from [%]", "to [%]"])
    caption = (
        "What else moves, if this fit replaces CoolProp's pair with its betaV, gammaV and departure function: the "
        "saturated liquid's properties at the fitted rows. The fit saw none of these."
    )
    shown = frame.assign(**{name: frame[name].map("{:+.2f}".format) for name in frame.columns[1:]})
    return [Table("replacing-coolprop", caption, frame, shown)]


def cost_of_replacing(fit: FitResult) -> list[Notice]:
    """For whoever takes a fit of the multi-fluid model into another program. It is in plain ASCII."""
    if not models.named(fit.model).is_multifluid or not _has_rival(fit):
        return []
    ours, theirs = (_score(one, fit)["ΔP [%]"] for one in (of_fit(fit), find("coolprop")))
    moves = [f"{name} by {low:+.2f} to {high:+.2f} %" for name, (low, high) in _effects(fit).items()]
    message = (
        "This pair replaces CoolProp's own, and drops its betaV, gammaV and any departure function. On the fitted "
        f"rows, the mean deviation in P goes from {rounded(theirs, 2) or 'no value'} to {rounded(ours, 2)} %."
    )
    message += f" It also moves the liquid's {listed(moves)}, which the fit never saw." if moves else ""
    return [Notice(code="assumed", message=message)]


def _has_rival(fit: FitResult) -> bool:
    return fit.property == EQUILIBRIUM and bool(pair_parameters(*fit.fluids))


def _effects(fit: FitResult) -> dict[str, tuple[float, float]]:
    """By property of the saturated liquid, the range of 100 (ours/CoolProp's − 1) over some of the fitted rows."""
    rows = fitted_rows(split_result(fit)[named(VLE.name)]).dropna(subset="x1").sort_values(["T", "x1"])
    if rows.empty:
        return {}
    T, x1 = rows[["T", "x1"]].iloc[evenly(len(rows), _MOST_STATES)].to_numpy().T
    liquid, states = Composition("the pair", tuple(fit.fluids)), {"T": T, "z1": x1, "z2": 1 - x1}
    predictors, effects = (of_fit(fit), find("coolprop")), {}
    for name, words in _OF_THE_LIQUID.items():
        ours, theirs = (one.predict(name, liquid, states, False, SATURATED_LIQUID).values for one in predictors)
        if np.isfinite(changes := 100 * (ours / theirs - 1)).any():
            effects[words] = float(np.nanmin(changes)), float(np.nanmax(changes))
    return effects


def _score(predictor: Predictor, fit: FitResult) -> dict[str, float]:
    rows = fitted_rows(split_result(fit)[named(VLE.name)])
    T, x1, y1 = (column_of(rows, name) for name in ("T", "x1", "y1"))
    P = np.full(len(rows), np.nan)
    for name, fractions, own in (("x1", x1, np.isfinite(x1)), ("y1", y1, np.isnan(x1))):
        if own.any():
            P[own] = bubble_or_dew_points(predictor, fit.fluids, {"T": T[own], name: fractions[own]})[0]["P"]
    found = summarise(P, rows["P"].to_numpy())
    return {"ΔP [%]": found.aad_percent, "unsolved": found.n_failed}
