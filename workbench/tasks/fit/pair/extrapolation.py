"""Candidates that fit nearly equally: which is the safest beyond the rows, and how far they part there."""

import numpy as np

from workbench.equilibrium.stable_mixture import StableMixture
from workbench.measurements.joint import pair_measurements
from workbench.measurements.pair_measurement import leading_objective
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.stack import Stack
from workbench.results import Candidate, Notice

SAFER = "safer beyond the rows"
_NEARLY = 1.25  # times the error in cross-validation
#: A laboratory's bias may be 1 % in P, or 0.01 in y. A model that misses by only so much more is nearly equal too,
#: unless the rows are far more precise than that.
_BIAS, _AT_MOST = 0.01, 2.5
_BEYOND = 30.0  # K
_X1 = np.array([0.25, 0.5, 0.75])
_FAR = 3.0  # percent in P


def nearly_equal(ranking: list[Candidate], fits: list[Fit], best: Fit) -> list[Fit]:
    """The sound candidates that predict the rows about as well as the best, itself among them."""
    errors = {one.label: one.cross_validation for one in ranking if one.determined and not one.remark}
    own, objective = errors.get(best.label, np.nan), best.problem.objective
    limit = _NEARLY * own
    if objective.name in ("pressure", "pressure-vapour") and not isinstance(objective, Stack):
        limit = max(limit, min(np.hypot(own, _BIAS), _AT_MOST * own))
    return [fit for fit in fits if fit is best or errors.get(fit.label, np.inf) <= limit]


def safest(ranking: list[Candidate], equals: list[Fit], best: Fit) -> tuple[list[Candidate], Fit]:
    """The multi-fluid model, if it is among them. Its pure fluids are exact, and no term runs off with T.

    A cubic with one constant k12 is about as safe, and stays.
    """
    safer = next((fit for fit in equals if fit.model.is_multifluid), best)
    if safer is best or len(best.theta) < 2:
        return ranking, best
    changes: dict[str, dict[str, object]] = {
        safer.label: {"recommended": True, "remark": SAFER},
        best.label: {"recommended": False},
    }
    return [one.model_copy(update=changes.get(one.label, {})) for one in ranking], safer


@np.errstate(all="ignore")
def spread_beyond_rows(equals: list[Fit], best: Fit) -> tuple[list[Notice], list[Notice]]:
    """A remark or a warning: how far the others' bubble pressures are from the chosen one's, beyond the rows."""
    ends = np.array([best.rows["T"].min() - _BEYOND, best.rows["T"].max() + _BEYOND])
    T, x1 = np.repeat(ends, len(_X1)), np.tile(_X1, len(ends))
    others = [fit for fit in equals if fit is not best]
    if not others or not (T > 0).all() or not any(one.is_equilibrium for one in pair_measurements(best.rows)):
        return [], []
    own = _bubble_pressures(best, T, x1)
    misses = np.array([100 * abs(_bubble_pressures(fit, T, x1) / own - 1) for fit in others])
    if np.isnan(misses).all():
        return [], []

    worst, state = np.unravel_index(np.nanargmax(misses), misses.shape)
    miss, side = misses[worst, state], "below" if T[state] == ends[0] else "above"
    count = "the one other candidate that fits" if len(others) == 1 else f"the {len(others)} other candidates that fit"
    detail = (
        f"{count} nearly as well {'is' if len(others) == 1 else 'are'} up to {miss:.1f} % away in P "
        f"({others[worst].label}, at {T[state]:.0f} K, {_BEYOND:g} K {side} them)."
    )
    if miss <= _FAR:
        return [Notice(code="candidates-part", message=f"Beyond the rows, {detail}")], []
    message = f"The rows do not settle the model outside their range of T: {detail} Add rows where it will be used."
    return [], [Notice(code="candidates-part", message=message)]


def _bubble_pressures(fit: Fit, T: Array, x1: Array) -> Array:
    mixture = leading_objective(fit.problem.objective).mixture
    return mixture.solve(fit.values, {"T": T, "x1": x1}, thorough=isinstance(mixture, StableMixture)).solved.P
