"""The residuals of two liquids: each measured composition against the model's own at that T and P.

The model's liquids are those of its common tangent, and not merely two with equal activities. A deviation is taken in
u = ln(x₁/x₂), so a solubility of 1e-5 counts as much as one of 0.1, and the order of the fluids changes nothing.

Where the model has no gap, a residual is taken to its least stable liquid, and grows with the stability there. So it
leads towards a gap, and has no step at the consolute point. A further gap is a step that a fit does not climb.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.rows import column_of
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.equilibrium.logits import logit
from workbench.equilibrium.two_liquids import Gaps, Liquids, changes_of_ends, changes_of_stability, gaps_of, steps_for
from workbench.measurements.binary_liquid.states import pressures_in
from workbench.measurements.pair_measurement import PairObjective
from workbench.quantities import TWO_LIQUIDS, Array
from workbench.regression.problem import Evaluation

COMPOSITIONS = (*TWO_LIQUIDS, "x1")  # the last is on either branch, as a cloud point is
_MARGIN = 2.0  # K
_PUSH, _FURTHER_GAP, _NO_LIQUID = 10.0, 2.0, 30.0  # in u; the first for each unit of stability


class Branches(NamedTuple):
    """The first axis of both arrays runs over `COMPOSITIONS`, and the last over the states."""

    logits: Array
    gradient: Array  # by each parameter, along a second axis
    gaps: Gaps


def measured_logits(states: Mapping[str, Array]) -> Array:
    return logit(np.array([states.get(name, np.nan * states["T"]) for name in COMPOSITIONS]))


@np.errstate(all="ignore")
def branches(liquids: Liquids, measured: Array, by: Sequence[str]) -> Branches:
    """Those of the gap that is nearest to the measured liquids."""
    gaps = gaps_of(liquids)
    ends = gaps.one(np.nansum(measured, 0) / np.isfinite(measured).sum(0))
    changes = changes_of_ends(liquids, ends, steps_for(liquids.model, by))
    gradient = np.stack(list(changes.values()), 1) if by else np.empty((2, 0, len(liquids.T)))
    is_poorer = measured[-1] < ends.mean(0)
    nearer, its_gradient = np.where(is_poorer, *ends), np.where(is_poorer, *gradient)
    return Branches(np.array([*ends, nearer]), np.array([*gradient, its_gradient]), gaps)


class TwoLiquidObjective(PairObjective):
    """Each deviation is over its uncertainty, if every composition has one and `may_weigh`."""

    is_logarithmic = True

    def __init__(
        self, mixture: MixtureModel, rows: pd.DataFrame, held: Collection[str], may_weigh: bool = True
    ) -> None:
        x1, stated = (np.array([column_of(rows, form % name) for name in COMPOSITIONS]) for form in ("%s", "u(%s)"))
        self.branch, self.row_of_residual = np.nonzero(np.isfinite(x1))
        self.point_of_residual = np.arange(len(self.branch))
        uncertainties = (stated / (x1 * (1 - x1)))[np.isfinite(x1)]
        has_uncertainties = may_weigh and bool((uncertainties > 0).all())
        super().__init__("weighted" if has_uncertainties else "liquids", mixture, held)
        T, P = rows["T"].to_numpy(), pressures_in(rows, mixture.fluids)
        # Two more states, just beyond the rows, keep a further gap away from them.
        self.T, self.P = np.r_[T, T.min() - _MARGIN, T.max() + _MARGIN], np.r_[P, P[T.argmin()], P[T.argmax()]]
        self.measured = np.pad(logit(x1), [(0, 0), (0, 2)], constant_values=np.nan)
        self.divisor = uncertainties if has_uncertainties else 1.0

    def __call__(self, values: ParameterValues) -> Evaluation:
        residuals, gradient, ok = self._evaluated(values, self.varied)
        return Evaluation(residuals, self.jacobian_of(gradient), ok)

    def residuals(self, values: ParameterValues) -> Array:
        return self._evaluated(values, [])[0]

    @np.errstate(all="ignore")
    def _evaluated(self, values: ParameterValues, by: Sequence[str]) -> tuple[Array, Array, Array]:
        shape = np.broadcast(self.T, *values.values()).shape
        liquids = Liquids.at(self.mixture, values, self.T, self.P, shape)
        measured = np.array([np.broadcast_to(one, shape).ravel() for one in self.measured])
        calculated, gradient, gaps = branches(liquids, measured, by)
        has_further = np.broadcast_to((gaps.number > 1).reshape(shape).any(-1, keepdims=True), shape).ravel()
        misses = calculated - measured + np.sign(calculated - measured) * _FURTHER_GAP * has_further

        if (has_none := gaps.number == 0).any():
            middle, stability = gaps.least_stable[has_none], gaps.least_stability[has_none]
            side = np.where(middle > measured[:, has_none], 1, -1)
            misses[:, has_none] = middle - measured[:, has_none] + side * _PUSH * abs(stability)
            changes = changes_of_stability(liquids.take(has_none), middle, steps_for(self.mixture, by))
            for i, change in enumerate(changes.values()):
                gradient[:, i, has_none] = side * _PUSH * np.sign(stability) * change

        def of_residuals(every: Array) -> Array:
            by_row = np.moveaxis(every.reshape(*every.shape[:-1], *shape), 0, -2)
            return np.asarray(by_row[..., self.branch, self.row_of_residual])

        residuals = of_residuals(np.where(np.isfinite(misses), misses, _NO_LIQUID)) / self.divisor
        ok = of_residuals(np.broadcast_to(gaps.number > 0, misses.shape))
        return residuals, of_residuals(gradient) / self.divisor, ok
