"""A fitted mixture model's values at the rows, the checks of the data that need it, and its own warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.checks import consistency, gibbs_duhem
from workbench.data.curves import is_isobaric
from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.equilibrium.bubble_and_dew import saturation_points
from workbench.equilibrium.interface import Coordinates, Solution, main_parameters
from workbench.evaluation.deviations import summarise
from workbench.evaluation.trust import spread
from workbench.fitting.binary.starts import has_several_minima
from workbench.fitting.binary.trials import SPLIT_SAMPLE, objective_of
from workbench.fitting.steps import least_squares_step
from workbench.fitting.trial import Description, Trial
from workbench.fluids.vapour_pressures import ESTIMATE
from workbench.quantities import Array
from workbench.results import EQUILIBRIUM, Check, Notice

_SURELY_DETERMINED = 0.003  # of a parameter's scale: with smaller errors, P is known to a few percent
_NEGLIGIBLE_BIAS = 1e-3  # of a parameter's scale


def describe(trial: Trial, rows: pd.DataFrame) -> Description:
    """P is calculated at the measured T and x, and x at the measured T and P; y goes with the one that was fitted."""
    objective = objective_of(trial)
    mixture = objective.mixture
    measured = Coordinates(*(column_of(rows, name) for name in Coordinates._fields))
    is_fitted, is_mixed, is_dew = rows["role"].to_numpy() == "fitted", ~is_pure(measured.x1), np.isnan(measured.x1)
    bubble = _bubble_points(trial, measured, is_fitted)
    flash = _flashes(trial, measured, is_mixed & ~is_dew, bubble)
    own = flash if objective.name == "x" else bubble

    pairs = {
        "x1": (np.where(is_dew, bubble.solved.x1, flash.solved.x1), measured.x1),
        "y1": (np.where(is_mixed & ~is_dew, own.solved.y1, np.nan), np.where(is_dew, np.nan, measured.y1)),
        "P": (bubble.solved.P, measured.P),
    }
    if is_isobaric(measured.T, measured.P):
        boiling = saturation_points(mixture, trial.values, {"P": measured.P}, measured.x1, measured.y1, start=bubble)
        pairs["T"] = boiling.solved.T, measured.T
    compared = {name: pair for name, pair in pairs.items() if np.isfinite(pair[1]).any()}
    extra = {"ok": np.where(is_mixed, own.ok, bubble.ok)}
    extra |= {f"{name}_calculated": pair[0] for name, pair in pairs.items() if name not in compared}

    pure_ends = consistency.pure_ends(mixture.fluids, measured)
    both = consistency.pressure_and_vapour(measured, bubble.solved, is_fitted & ~is_dew)
    usable = np.flatnonzero(is_fitted & bubble.ok)
    warnings = [
        *_pure_ends_missed(pure_ends),
        *_liquid_split(trial, rows, bubble, usable),
        *_doubtful_vapour_pressures(trial, measured.T[is_fitted]),
        *_idle_uncertainties(trial),
        *_unusual_values(trial),
        *_missing_uncertainties(trial, rows),
        *_vapour_pressure_bias(trial, measured, bubble, usable),
    ]
    description = Description(EQUILIBRIUM, list(mixture.fluids), mixture.equation, rows, compared, extra, warnings)
    description.checks = [pure_ends, both, *gibbs_duhem.checks(mixture.fluids, rows, measured)]
    description.warnings += gibbs_duhem.warnings(description.checks)
    description.spread = _spread_of_pressure(trial, measured.T[usable], bubble.nearest.x1[usable])
    return description


def mean_deviations(trial: Trial) -> dict[str, float]:
    """Of P in percent and of y, at the measured T and x, as a ranking shows them."""
    measured = Coordinates(*(column_of(trial.rows, name) for name in Coordinates._fields))
    found = _bubble_points(trial, measured, np.ones(len(measured.T), bool)).solved
    y1 = np.where(np.isnan(measured.x1), np.nan, measured.y1)
    return {"aad_P_percent": summarise(found.P, measured.P).aad_percent, "aad_y": summarise(found.y1, y1).aad}


def _spread_of_pressure(trial: Trial, T: Array, x1: Array) -> float:
    """The largest relative uncertainty of the bubble pressure: at some rows, and at an equimolar liquid.

    Rows of a nearly pure liquid are met by any parameters, and yet say little about the mixture.
    """
    mixture = objective_of(trial).mixture
    scales = np.array([parameter.scale for parameter in mixture.parameters.values()])
    if not len(T) or not (trial.estimate.stderr > _SURELY_DETERMINED * scales).any():
        return 0.0
    some = evenly(len(T), 10)
    given = {"T": np.r_[T[some], T[some]], "x1": np.r_[x1[some], np.full(len(some), 0.5)]}
    solution = mixture.solve(trial.values, given, by=list(mixture.parameters), thorough=False)
    gradient = [derivative.P / solution.solved.P for derivative in solution.derivatives.values()]
    return float(np.nan_to_num(spread(trial.estimate.covariance, gradient)).max())


def _bubble_points(trial: Trial, measured: Coordinates, is_fitted: Array) -> Solution:
    """For a dew point, its own solution."""
    objective, start = objective_of(trial), None
    if objective.name != "x" and objective.warm_start:  # the fit's own solutions are bubble points too
        objective(trial.values)  # which makes them those at the optimum, as they nearly always are already
        if is_fitted.all() and objective.name != "likelihood":
            return objective.warm_start
        start = objective.warm_start.placed(is_fitted)
    by = main_parameters(objective.mixture)
    return saturation_points(objective.mixture, trial.values, {"T": measured.T}, measured.x1, measured.y1, by, start)


def _flashes(trial: Trial, measured: Coordinates, is_mixed: Array, bubble: Solution) -> Solution:
    given = {"T": measured.T[is_mixed], "P": measured.P[is_mixed]}
    mixture = objective_of(trial).mixture
    return mixture.solve(trial.values, given, near_x1=measured.x1[is_mixed], start=bubble.take(is_mixed)).placed(
        is_mixed
    )


def _pure_ends_missed(check: Check) -> Iterator[Notice]:
    if check.verdict == "fail":
        yield Notice(code="pure-ends", message=f"The pure rows miss the known vapour pressure. {check.detail}")


def _liquid_split(trial: Trial, rows: pd.DataFrame, bubble: Solution, usable: Array) -> Iterator[Notice]:
    mixture, sample = objective_of(trial).mixture, usable[evenly(len(usable), SPLIT_SAMPLE)]
    split = sample[mixture.liquid_splits(trial.values, bubble.take(sample))]
    if split.size:
        message = (
            f"With this {' and '.join(main_parameters(mixture))} the model would split the liquid in two at "
            f"{places(rows.iloc[split])}. A simulator that tests stability will give other results there."
        )
        yield Notice(code="liquid-split", message=message)


def _doubtful_vapour_pressures(trial: Trial, T: Array) -> Iterator[Notice]:
    """An activity model is no better than its vapour pressures."""
    for fluid in objective_of(trial).mixture.fluids if trial.entry.excess else ():
        curve, cure = fluid.vapour_pressure, "Fit your own, and give that fit with --constants."
        if not curve or curve.factors:
            continue
        if curve.source == ESTIMATE:
            yield Notice(code="assumed", message=f"The vapour pressure of {fluid.name} is only {ESTIMATE}. {cure}")
        elif np.isnan(curve(T)).any():
            span = f"{curve.T_min:.0f} to {curve.T_max:.0f} K"
            message = f"The vapour pressure of {fluid.name} is known for {span}, and extrapolated beyond. {cure}"
            yield Notice(code="extrapolated", message=message)


def _idle_uncertainties(trial: Trial) -> Iterator[Notice]:
    if trial.options.u and trial.options.objective != "likelihood":
        yield Notice(code="skipped", message="--u has no effect here: only --objective likelihood uses uncertainties.")


def _missing_uncertainties(trial: Trial, rows: pd.DataFrame) -> Iterator[Notice]:
    exact = [name for name in ("T", "x1") if f"u({name})" not in rows]
    if exact and trial.options.objective == "likelihood":
        message = f"No uncertainty is given for {' and '.join(exact)}, so none is counted. Give it with --u."
        yield Notice(code="assumed", message=message)


def _unusual_values(trial: Trial) -> Iterator[Notice]:
    for name, parameter in objective_of(trial).mixture.parameters.items():
        if abs(float(trial.values[name]) - parameter.centre) > parameter.usual:
            how = f"far from {parameter.centre:g}" if parameter.centre else "large"
            yield Notice(code=f"unusual-{name}", message=f"This {name} is unusually {how}. Check the fluids and units.")


def _vapour_pressure_bias(trial: Trial, measured: Coordinates, bubble: Solution, usable: Array) -> Iterator[Notice]:
    """The parameters make up for the model's errors in the pure vapour pressures. By Raoult's law, how much?"""
    mixture, space = objective_of(trial).mixture, trial.problem.space
    names = [name for name in main_parameters(mixture) if name in space.free]
    # Parameters of an excess Gibbs energy are too entangled for a shift in one of them to mean anything.
    if not names or not usable.size or has_several_minima(mixture):
        return
    errors = consistency.vapour_pressure_errors(mixture, measured.T[usable], measured)
    P, y1 = bubble.nearest.P[usable], bubble.nearest.y1[usable]
    error_in_ln_P = y1 * errors[0] + (1 - y1) * errors[1]
    jacobian = np.stack([bubble.derivatives[name].P[usable] / P for name in names], -1)

    for name, shift in zip(names, least_squares_step(jacobian, error_in_ln_P), strict=True):
        stderr = trial.estimate.stderr[space.names.index(name)]
        if abs(shift) > stderr and abs(shift) > _NEGLIGIBLE_BIAS * mixture.parameters[name].scale:
            worst = [
                f"{100 * own[abs(own).argmax()]:+.1f} % for {fluid.name}"
                for fluid, own in zip(mixture.fluids, errors, strict=True)
                if own.any()
            ]
            message = (
                f"The model's vapour pressures are off (up to {', '.join(worst)}), which biases {name} by roughly "
                f"{shift:+.3f}, more than its standard error. Use it only with this equation and these constants."
            )
            yield Notice(code="pure-pressure-bias", message=message)
            return
