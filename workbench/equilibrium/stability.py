"""Whether a binary liquid would split in two: the tangent-plane test, for every mixture model."""

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import fraction, logit, shares
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.quantities import Array

#: In RT, what a second liquid must gain. The first is for warnings, and spares rows that lie on the edge of a gap.
#: The second is only beyond the tolerance of the solvers.
_CLEAR_GAIN, _ANY_GAIN = 1e-4, 1e-9
_TRIAL_LIQUIDS = np.r_[-30, -20, np.linspace(-12, 12, 61), 20, 30][:, None]  # logits of x₁
_CHUNK = 2000  # states at a time


@np.errstate(all="ignore")
def second_liquid(
    model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array, is_exact: bool = True
) -> Array:
    """x₁ of a liquid that would separate from this one; NaN where it is stable.

    If the test `is_exact`, the trials include the liquids that coexist at T and P, so that no gap is too narrow for it.
    """
    shape = np.broadcast(T, P, x1, *values.values()).shape
    every, logits = Liquids.at(model, values, T, P, shape), logit(np.broadcast_to(x1, shape).ravel())
    found = np.full(len(logits), np.nan)
    for first in range(0, len(logits), _CHUNK):
        part = slice(first, first + _CHUNK)
        liquids, trials = every.take(part), _TRIAL_LIQUIDS
        if is_exact:
            trials = np.vstack([trials + np.zeros(len(liquids.T)), *gaps_of(liquids).ends])
        own_ln_f, gain = liquids.ln_fugacities(logits[part]), _ANY_GAIN if is_exact else _CLEAR_GAIN
        found[part] = furthest_below_tangent(own_ln_f, trials, liquids.ln_fugacities(trials), gain)
    return fraction(found).reshape(shape)


def is_stable(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    return np.isnan(second_liquid(model, values, T, P, x1))


def furthest_below_tangent(own_ln_f: Array, trials: Array, trial_ln_f: Array, gain: float = _CLEAR_GAIN) -> Array:
    """The logit of the trial liquid w with the lowest Σ wᵢ (ln fᵢ(w) − ln fᵢ(x)); NaN unless that is negative.

    The first axis of both ln f runs over the two fluids, and the last over the states. Between them, `trial_ln_f` has
    one entry for each trial. It is NaN for a trial that cannot be a liquid.
    """
    distance = np.nan_to_num((shares(trials) * (trial_ln_f - own_ln_f[:, None])).sum(0), nan=np.inf)
    lowest = np.take_along_axis(trials + np.zeros_like(distance), distance.argmin(0)[None], 0)[0]
    return np.where(distance.min(0) < -gain, lowest, np.nan)
