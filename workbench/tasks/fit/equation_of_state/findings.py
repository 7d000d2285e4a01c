"""What a user must know of a pure fluid's fitted parameters: how well they are determined, and their critical point."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from workbench.data.rows import column_of
from workbench.fluids import Fluid
from workbench.regression.fit import Fit, optimum
from workbench.regression.problem import is_weighted
from workbench.regression.propagation import standard_uncertainty, student
from workbench.regression.stack import objectives_in
from workbench.results import Notice, Parameter, estimated
from workbench.tasks.fit.equation_of_state.rows import FluidRows

_STRONG, _MOST_NAMED = 0.95, 3  # a correlation; and pairs of parameters
_CURE = "Add rows over a wider range, hold a parameter with --fix, or take a simpler model."


def not_determined(fit: Fit, measured: FluidRows) -> Iterator[Notice]:
    """One kind of rows may give small errors, since the model bends to them. Its other properties are then far off."""
    assert fit.model.fluid_parameters
    free, kinds = fit.problem.space.free, {one.quantity for one in measured.blocks() if one.is_main}
    needed = {"vapour pressures": "vapour_pressure", "liquid densities": "density"}
    lacking = [words for words, name in needed.items() if name not in kinds]
    if fit.why_too_many:  # which the general warning says
        return
    if lacking and len(free) > 2:
        message = (
            f"The data do not determine the parameters: they have no {' and no '.join(lacking)}. Quite other values "
            f"fit nearly as well, and the errors do not show that. Add {lacking[0]}, or hold a parameter with --fix."
        )
        yield Notice(code="not-determined", message=message)
    elif fit.model.fluid_parameters.are_positive:
        lowest = dict(zip(fit.values, fit.reported.intervals[:, 0], strict=True))
        has_run_off = {name: name not in fit.options.bounds and np.isnan(lowest[name]) for name in free}
        if vague := [name for name in free if lowest[name] < fit.values[name] / 2 or has_run_off[name]]:
            why = "it has run to its limit" if any(has_run_off.values()) else "the 95 % interval is wider than ±50 %"
            message = f"The data do not determine {' and '.join(vague)}: {why}. {_CURE}"
            yield Notice(code="not-determined", message=message)


def unweighted(fit: Fit, measured: FluidRows) -> Iterator[Notice]:
    for block, objective in zip(measured.blocks(), objectives_in(fit.problem.objective), strict=True):
        if not is_weighted(objective) and (column_of(measured.rows, f"u({block.quantity})")[block.positions] > 0).any():
            cure = "Leave --objective out." if fit.options.objective else "Some rows have none: give them one with --u."
            yield Notice(code="not-weighted", message=f"The uncertainties of {block.name} are not used. {cure}")


def correlated(fit: Fit) -> Iterator[Notice]:
    covariance, names = fit.reported.covariance, list(fit.values)
    sizes = np.sqrt(np.where(np.diag(covariance) > 0, np.diag(covariance), np.nan))
    correlations = covariance / np.outer(sizes, sizes)
    free = [names.index(name) for name in fit.problem.space.free]
    strong = [pair for pair in combinations(free, 2) if abs(correlations[pair]) > _STRONG]
    if strong:
        strong.sort(key=lambda pair: -abs(correlations[pair]))
        listing = "; ".join(f"{names[i]} with {names[j]}, {correlations[i, j]:+.4f}" for i, j in strong[:_MOST_NAMED])
        more = f"; and {len(strong) - _MOST_NAMED} more pairs" if len(strong) > _MOST_NAMED else ""
        message = f"The parameters are strongly correlated ({listing}{more}). Use them as a set, with all their digits."
        yield Notice(code="correlated", message=message)


def critical_point(fit: Fit, fluid: Fluid) -> tuple[dict[str, Parameter], list[Notice]]:
    """The model's own, with its errors; and a remark that sets it beside the known one."""
    parameters, values = fit.model.fluid_parameters, optimum(fit)
    if not parameters or not parameters.critical_point:
        return {}, []
    Tc, Pc = parameters.critical_point(parameters.put_into(fluid, values))
    if np.isnan(Tc):
        return {}, [Notice(code="critical-point", message="With these parameters, no critical point was found.")]
    gradient = parameters.gradient(parameters.critical_point, fluid, values)
    errors = standard_uncertainty(fit.reported.covariance, gradient)
    ends = student(fit.reported.degrees_of_freedom) * np.array([-1, 1])
    derived = {
        name: estimated(value, error or np.nan, value + (error or np.nan) * ends, unit, "derived")
        for name, value, error, unit in zip(("Tc", "Pc"), (Tc, Pc), errors, ("K", "Pa"), strict=True)
    }
    message = f"The model's critical point is at {Tc:.1f} K and {Pc / 1e6:.3g} MPa. "
    if fluid.has_critical_constants and fluid.origins.critical_constants != "estimate":
        message += f"The known one is at {fluid.Tc:.1f} K and {fluid.Pc / 1e6:.3g} MPa."
    else:
        message += "No measured one is known."
    return derived, [Notice(code="critical-point", message=message)]
