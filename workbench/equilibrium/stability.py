"""Whether a binary liquid would split in two: the tangent-plane test on a grid, for every mixture model."""

import numpy as np

from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import shares
from workbench.quantities import Array

_LOWER_GIBBS = 1e-4  # in RT: a second liquid must gain this much to count
_TRIAL_LIQUIDS = np.linspace(-12, 12, 61)[:, None]  # logits of x₁


@np.errstate(all="ignore")
def would_split(model: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
    """For liquids that are given by T, P and x₁, and not by a solution of their equilibrium with a vapour."""
    own = model.ln_liquid_fugacities(values, T, P, x1) + np.log([x1, 1 - x1])
    trials = shares(_TRIAL_LIQUIDS)
    return is_below_tangent(own, _TRIAL_LIQUIDS, model.ln_liquid_fugacities(values, T, P, trials[0]) + np.log(trials))


def is_below_tangent(own_ln_f: Array, trial_logits: Array, trial_ln_f: Array) -> Array:
    """Whether some trial liquid w has Σ wᵢ (ln fᵢ(w) − ln fᵢ(x)) < 0, and so would separate from the liquid x.

    The first axis of both ln f runs over the two fluids, and the last over the states. Between them, `trial_ln_f` has
    one entry for each trial. It is NaN for a trial that cannot be a liquid.
    """
    distance = (shares(trial_logits) * (trial_ln_f - own_ln_f[:, None])).sum(0)
    return np.asarray((distance < -_LOWER_GIBBS).any(0))
