"""A fitted model at the rows of vapour-liquid equilibrium, with the checks and warnings that need it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.data.deviations import summarise
from workbench.data.rows import column_of, evenly, is_pure
from workbench.data.sets import curves_of, is_mostly_isobaric
from workbench.equilibrium.bubble_and_dew import saturation_points
from workbench.equilibrium.interface import Coordinates, MixtureModel, Solution, has_several_minima, main_parameters
from workbench.fluids import Fluid
from workbench.fluids.equations import VapourPressure
from workbench.fluids.vapour_pressures import nearest_known
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.pair_measurement import split_warning
from workbench.measurements.vapour_pressure_checks import tolerance
from workbench.measurements.vle import azeotropes, consistency, gibbs_duhem
from workbench.measurements.vle.objectives import SPLIT_SAMPLE, objective_of
from workbench.measurements.vle.residuals import AT_T_AND_X, EquilibriumObjective
from workbench.measurements.vle.vapour_checks import vapour_warnings
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.propagation import standard_uncertainty
from workbench.regression.steps import least_squares_step
from workbench.results import EQUILIBRIUM, Check, Deviations, Notice

_SURELY_DETERMINED = 0.003  # of a parameter's scale: with smaller errors, P is known to a few percent
_NEGLIGIBLE_BIAS = 1e-3  # of a parameter's scale


def calculate_rows(fit: Fit, mixture: MixtureModel, rows: pd.DataFrame) -> CalculatedRows:
    """P is calculated at the measured T and x, and x at the measured T and P; y goes with the one that was fitted."""
    measured = Coordinates(*(column_of(rows, name) for name in Coordinates._fields))
    is_fitted, is_mixed, is_dew = rows["role"].to_numpy() == "fitted", ~is_pure(measured.x1), np.isnan(measured.x1)
    bubble = _bubble_points(fit, mixture, measured, is_fitted)
    flash = _flashes(fit, mixture, measured, is_mixed & ~is_dew, bubble)
    own = flash if fit.options.objective == "x" else bubble

    pairs = {
        "x1": (np.where(is_dew, bubble.solved.x1, flash.solved.x1), measured.x1),
        "y1": (np.where(is_mixed & ~is_dew, own.solved.y1, np.nan), np.where(is_dew, np.nan, measured.y1)),
        "P": (bubble.solved.P, measured.P),
    }
    curves = curves_of(rows)
    if any(curve.held == "P" for curve in curves) or fit.options.objective == "temperature":
        boiling = saturation_points(mixture, fit.values, {"P": measured.P}, measured.x1, measured.y1, start=bubble)
        pairs["T"] = boiling.solved.T, measured.T
    compared = {name: pair for name, pair in pairs.items() if np.isfinite(pair[1]).any()}
    extra = {"ok": np.where(is_mixed, own.ok, bubble.ok)}
    extra |= {f"{name}_calculated": pair[0] for name, pair in pairs.items() if name not in compared}

    pure_ends = consistency.pure_ends(mixture.fluids, measured)
    both = consistency.pressure_and_vapour(measured, bubble.solved, is_fitted & ~is_dew)
    usable = np.flatnonzero(is_fitted & bubble.ok)
    warnings = [
        *_pure_ends_missed(pure_ends),
        *_liquid_split(fit, mixture, rows, bubble, usable),
        *doubtful_vapour_pressures(fit, mixture, measured.T[is_fitted]),
        *_idle_uncertainties(fit),
        *_missing_uncertainties(fit, rows),
        *_vapour_pressure_bias(fit, mixture, measured, bubble, usable),
    ]
    calculated_rows = CalculatedRows(
        EQUILIBRIUM, list(mixture.fluids), mixture.equation, rows, compared, ["P"], extra, warnings
    )
    tested = gibbs_duhem.consistency(mixture.fluids, rows)
    calculated_rows.checks, calculated_rows.verdicts = [pure_ends, both, *tested.checks], tested.verdicts
    calculated_rows.remarks, of_azeotropes = azeotropes.compared(mixture, fit.values, rows, curves)
    calculated_rows.warnings += [*tested.warnings, *of_azeotropes]
    calculated_rows.warnings += vapour_warnings(mixture.fluids, *(y1[is_fitted] for y1 in pairs["y1"]))
    calculated_rows.uncertainty = _uncertainty_of_pressure(fit, mixture, measured.T[usable], bubble.nearest.x1[usable])
    return calculated_rows


def mean_deviations(fit: Fit) -> dict[str, Deviations]:
    """Of P and of y, at the measured T and x; and for isobars of T, at the measured P and x."""
    measured = Coordinates(*(column_of(fit.rows, name) for name in Coordinates._fields))
    mixture = objective_of(fit).mixture
    bubble = _bubble_points(fit, mixture, measured, np.ones(len(measured.T), bool))
    y1 = np.where(np.isnan(measured.x1), np.nan, measured.y1)
    found = {"P": summarise(bubble.solved.P, measured.P), "y1": summarise(bubble.solved.y1, y1)}
    if not is_mostly_isobaric(fit.rows):
        return found
    boiling = saturation_points(mixture, fit.values, {"P": measured.P}, measured.x1, measured.y1, start=bubble)
    return {"T": summarise(boiling.solved.T, measured.T)} | found


def _uncertainty_of_pressure(fit: Fit, mixture: MixtureModel, T: Array, x1: Array) -> float:
    """The largest relative uncertainty of the bubble pressure: at some rows, and at an equimolar liquid.

    Rows of a nearly pure liquid are met by any parameters, and yet say little about the mixture.
    """
    scales = np.array([parameter.scale for parameter in mixture.parameters.values()])
    if not len(T) or not (fit.estimate.stderr > _SURELY_DETERMINED * scales).any():
        return 0.0
    some = evenly(len(T), 10)
    given = {"T": np.r_[T[some], T[some]], "x1": np.r_[x1[some], np.full(len(some), 0.5)]}
    solution = mixture.solve(fit.values, given, by=list(mixture.parameters), thorough=False)
    gradient = [derivative.P / solution.solved.P for derivative in solution.derivatives.values()]
    return float(np.nan_to_num(standard_uncertainty(fit.estimate.covariance, gradient)).max())


def _bubble_points(fit: Fit, mixture: MixtureModel, measured: Coordinates, is_fitted: Array) -> Solution:
    """For a dew point, its own solution."""
    objective, start = fit.problem.objective, None
    # The fit's own solutions are bubble points too.
    if isinstance(objective, EquilibriumObjective) and objective.name in AT_T_AND_X and objective.warm_start:
        objective(fit.values)  # which makes them those at the optimum, as they nearly always are already
        if is_fitted.all() and objective.name != "likelihood":
            return objective.warm_start
        start = objective.warm_start.placed(is_fitted)
    by = main_parameters(mixture)
    return saturation_points(mixture, fit.values, {"T": measured.T}, measured.x1, measured.y1, by, start)


def _flashes(fit: Fit, mixture: MixtureModel, measured: Coordinates, is_mixed: Array, bubble: Solution) -> Solution:
    given = {"T": measured.T[is_mixed], "P": measured.P[is_mixed]}
    return mixture.solve(fit.values, given, near_x1=measured.x1[is_mixed], start=bubble.take(is_mixed)).placed(is_mixed)


def _pure_ends_missed(check: Check) -> Iterator[Notice]:
    if check.verdict == "fail":
        yield Notice(code="pure-ends", message=f"The pure rows miss the known vapour pressure. {check.detail}")


def _liquid_split(
    fit: Fit, mixture: MixtureModel, rows: pd.DataFrame, bubble: Solution, usable: Array
) -> Iterator[Notice]:
    sample = usable[evenly(len(usable), SPLIT_SAMPLE)]
    split = sample[mixture.liquid_splits(fit.values, *bubble.take(sample).solved[:3])]
    if split.size:
        yield split_warning(mixture, rows.iloc[split])


def doubtful_vapour_pressures(fit: Fit, mixture: MixtureModel, T: Array) -> Iterator[Notice]:
    """An activity model is no better than its vapour pressures."""
    for fluid in mixture.fluids if fit.model.is_activity_model else ():
        curve, cure = fluid.vapour_pressure, "Fit your own, and give that fit with --constants."
        if not curve or curve.factors:
            continue
        if curve.origin == "user":
            yield from _against_handbooks(fluid, curve, T)
        if curve.origin == "estimate":
            yield Notice(code="assumed", message=f"The vapour pressure of {fluid.name} is only {curve.source}. {cure}")
        elif np.isnan(curve(T)).any():
            span = f"{curve.T_min:.0f} to {curve.T_max:.0f} K"
            message = f"The vapour pressure of {fluid.name} is known for {span}, and extrapolated beyond. {cure}"
            yield Notice(code="extrapolated", message=message)


def _against_handbooks(fluid: Fluid, curve: VapourPressure, T: Array) -> Iterator[Notice]:
    """A mistyped digit of the user's constants would pass into the activity coefficients unseen."""
    P = np.exp(curve.ln_P(T))
    misses = np.nan_to_num(np.log(P / nearest_known(fluid, T, P)))
    if (abs(misses) > tolerance(P)).any():
        worst = 100 * np.expm1(misses[abs(misses).argmax()])
        message = f"The vapour pressure of {fluid.name} from {curve.source} is up to {worst:+.0f} % off the handbooks'"
        yield Notice(code="doubtful-constants", message=f"{message} at these rows. Check it.")


def _idle_uncertainties(fit: Fit) -> Iterator[Notice]:
    if fit.options.u.keys() & {"T", "P", "x", "x1", "y", "y1"} and fit.options.objective != "likelihood":
        yield Notice(code="skipped", message="--u has no effect here: only --objective likelihood uses uncertainties.")


def _missing_uncertainties(fit: Fit, rows: pd.DataFrame) -> Iterator[Notice]:
    exact = [name for name in ("T", "x1") if f"u({name})" not in rows]
    if exact and fit.options.objective == "likelihood":
        message = f"No uncertainty is given for {' and '.join(exact)}, so none is counted. Give it with --u."
        yield Notice(code="assumed", message=message)


def _vapour_pressure_bias(
    fit: Fit, mixture: MixtureModel, measured: Coordinates, bubble: Solution, usable: Array
) -> Iterator[Notice]:
    """The parameters make up for the model's errors in the pure vapour pressures. By Raoult's law, how much?"""
    space = fit.problem.space
    names = [name for name in main_parameters(mixture) if name in space.free]
    # Parameters of an excess Gibbs energy are too entangled for a shift in one of them to mean anything.
    if not names or not usable.size or has_several_minima(mixture):
        return
    errors = consistency.vapour_pressure_errors(mixture, measured.T[usable], measured)
    P, y1 = bubble.nearest.P[usable], bubble.nearest.y1[usable]
    error_in_ln_P = y1 * errors[0] + (1 - y1) * errors[1]
    jacobian = np.stack([bubble.derivatives[name].P[usable] / P for name in names], -1)

    for name, shift in zip(names, least_squares_step(jacobian, error_in_ln_P), strict=True):
        stderr = fit.estimate.stderr[space.names.index(name)]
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
