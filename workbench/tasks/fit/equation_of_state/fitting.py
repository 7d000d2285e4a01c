"""Fitting one equation of state to a pure fluid's rows, with no guess from the user."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.data.rows import column_of, places
from workbench.errors import FitError, InputError
from workbench.fluids import constant_of
from workbench.fluids.fluid import require_critical_constants
from workbench.fluids.vapour_pressures import best_curve
from workbench.measurements.properties.residuals import NO_VALUE, CorrelationObjective
from workbench.models.correlations.correlation import Correlation
from workbench.models.equations_of_state.fluid_parameters import Anchors, FluidParameters, as_correlation
from workbench.models.model import Model
from workbench.phases import LIQUID, side_of
from workbench.predictors.saved_correlation import inputs_of
from workbench.quantities import QUANTITIES, Array
from workbench.regression.fit import Fit, TooFewRows, optimum, run_fit
from workbench.regression.problem import Objective, is_weighted
from workbench.regression.space import require_known, with_default_bounds
from workbench.regression.stack import ResidualBlock, Stack, objectives_in
from workbench.spec import Options
from workbench.tasks.fit.correlation.twu import twu_fit
from workbench.tasks.fit.equation_of_state.rows import Block, FluidRows

_RELATIVE = ("logarithmic", "relative")
_USUAL_SCATTER, _LEAST_SCATTER = 1e-2, 1e-7  # of relative deviations
#: Left to their own scatter, the weights would run to whichever properties the model can meet, and give up the others.
#: So vapour pressure and liquid density each count with at least this share of the other's scatter. No further
#: property counts for more than the looser of those two.
_MAIN_SHARE = 1 / 3


def _correlation(model: Model, block: Block, measured: FluidRows) -> Correlation:
    assert model.fluid_parameters and model.in_phase
    unit = QUANTITIES[block.quantity].si_unit(measured.data.units[block.quantity].per_mass)
    return as_correlation(model.fluid_parameters, model.in_phase, measured.fluid, block.quantity, block.phase, unit)


def calculated(model: Model, values: Mapping[str, float], measured: FluidRows) -> dict[str, Array]:
    """Each property at the rows that have it."""
    found = {name: np.full(len(measured.rows), np.nan) for name in measured.properties}
    for block in measured.blocks():
        correlation = _correlation(model, block, measured)
        states = inputs_of(correlation, measured.rows.iloc[block.positions])
        found[block.quantity][block.positions] = correlation(states, values)
    return found


def fit_one(model: Model, measured: FluidRows, options: Options) -> Fit:
    assert model.fluid_parameters
    if model.cubic:
        require_critical_constants(measured.fluid, model.name)
    require_known(list(model.fluid_parameters.units), options)
    rows = measured.rows
    _require_in_range(model.fluid_parameters, measured, options)

    def objective_of(adapted: Callable[[Correlation], Correlation]) -> Objective:
        blocks: dict[str, ResidualBlock] = {}
        for block in measured.blocks():
            own, correlation = rows.iloc[block.positions], adapted(_correlation(model, block, measured))
            has_uncertainties = (column_of(own, f"u({block.quantity})") > 0).all()
            name = options.objective or ("weighted" if has_uncertainties else "logarithmic")
            objective = CorrelationObjective(correlation, block.quantity, own, name)
            usual, least = (1.0, 1.0) if is_weighted(objective) else (_USUAL_SCATTER, _LEAST_SCATTER)
            stacked = ResidualBlock(objective, block.positions, usual, least)
            if name in _RELATIVE:
                stacked = stacked._replace(least_share=_MAIN_SHARE if block.is_main else 1.0, is_main=block.is_main)
            blocks[block.name] = stacked
        return Stack(blocks) if len(blocks) > 1 else objective

    objective = objective_of(lambda correlation: correlation)
    starts = _starts(model, measured, objective, options)
    if model.alpha and model.alpha.name == "twu":
        fit = twu_fit(model, objective_of, rows, options, starts)
    else:
        bounded = with_default_bounds(options, model.fluid_parameters.bounds)
        fit = replace(run_fit(model, model.name, bounded, rows, objective, starts), options=options)
    if not fit.is_solved.all():
        raise FitError(
            f"{places(rows[~fit.is_solved])}: {model.name} has no such phase there. Check T, P and the phase, or leave "
            "the rows out with --exclude or --T-max."
        )
    return fit


def _require_in_range(parameters: FluidParameters, measured: FluidRows, options: Options) -> None:
    """A σ in Å would otherwise show only as a fit with no solution."""
    if given := options.start | options.fix:
        usual = parameters.starts(measured.fluid, _anchors(measured))[0][0]
        try:
            parameters.put_into(measured.fluid, usual | given)
        except InputError as error:
            raise InputError(f"--fix or --start: {error.message}") from None


def _starts(model: Model, measured: FluidRows, objective: Objective, options: Options) -> list[dict[str, float]]:
    """Further properties are slow to calculate, so they join a fit of the main ones."""
    assert model.fluid_parameters
    main = [block for block in measured.blocks() if block.is_main]
    if len({block.quantity for block in main}) == 2 and len(main) < len(objectives_in(objective)):
        rows = measured.rows.iloc[np.concatenate([block.positions for block in main])]
        with suppress(TooFewRows):
            return [optimum(fit_one(model, replace(measured, rows=rows), options))]

    def miss(start: dict[str, float]) -> float:
        return float(np.sum(np.nan_to_num(objectives_in(objective)[0].residuals(start), nan=NO_VALUE) ** 2))

    starts, given = [], options.start | options.fix
    for family in model.fluid_parameters.starts(measured.fluid, _anchors(measured)):
        in_order = sorted((start | given for start in family), key=miss)
        starts.append(next((one for one in in_order if np.isfinite(objective.residuals(one)).all()), in_order[0]))
    return starts


def _anchors(measured: FluidRows) -> Anchors:
    """Without vapour pressures of their own, the rows start from the known ones."""
    rows, fluid = measured.rows, measured.fluid
    T, P, density = (column_of(rows, name) for name in ("T", "vapour_pressure", "density"))
    is_liquid = np.isfinite(density) & (rows["phase"].map(side_of) == LIQUID).to_numpy()
    if np.isfinite(P).any():
        boiling, P = T[np.isfinite(P)], P[np.isfinite(P)]
    elif fluid.has_critical_constants:
        boiling = np.array([0.7 * fluid.Tc])
        P = np.exp(best_curve(fluid, boiling).ln_P(boiling))
    else:
        raise InputError(f"{measured.data.name} holds no vapour pressures, and the fit needs some. Add them.")
    if not is_liquid.any():
        return Anchors(boiling, P, None)
    nearest = density[is_liquid][np.argmin(abs(T[is_liquid] - np.median(boiling)))]
    return Anchors(boiling, P, nearest / (constant_of(fluid, "M") if measured.data.units["density"].per_mass else 1))
