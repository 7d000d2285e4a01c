"""A model of two fluids with values for its parameters, and the fit that they came from, if any."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench import models
from workbench.data.rows import for_other_order
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates, MixtureModel
from workbench.equilibrium.stable_mixture import stable
from workbench.predictors.validity import within_fitted_rows
from workbench.quantities import Array
from workbench.regression.propagation import standard_uncertainty
from workbench.results import FitResult, values_of


@dataclass(frozen=True)
class Pair:
    mixture: MixtureModel
    values: dict[str, float]
    fit: FitResult | None = None
    is_reversed: bool = False  # whether the caller's first fluid is the mixture's second

    def reordered(self, states: Mapping[str, Array]) -> dict[str, Array]:
        """From the caller's order of the fluids to the mixture's, or back."""
        return for_other_order(states) if self.is_reversed else dict(states)

    def covers(self, states: Mapping[str, Array], measurement: str = "vle") -> Array:
        """Whether each T and x1, in the mixture's order, lies within the fitted rows. An unsolved state counts so."""
        if self.fit is None:
            return np.ones(len(states["T"]), bool)
        return within_fitted_rows(self.fit, states, ["T", "x1"], measurement) | np.isnan(states["T"] + states["x1"])


def pair_of(fit: FitResult) -> Pair:
    return Pair(mixture_of(fit), values_of(fit), fit)


def mixture_of(fit: FitResult) -> MixtureModel:
    return mixture_model(models.named(fit.model), fit.fluids, fit.options.T_ref, fit.parameters)


def equilibrium_uncertainties(fit: FitResult, given: Mapping[str, Array]) -> Coordinates:
    """The standard uncertainties that a fit's covariance gives to its solutions."""
    values = values_of(fit)
    solution = stable(mixture_of(fit)).solve(values, given, by=list(values))
    gradients = zip(*solution.derivatives.values(), strict=True)  # by all parameters: that of T, that of P, and so on
    return Coordinates(
        *(np.where(solution.ok, standard_uncertainty(fit.covariance, list(one)), np.nan) for one in gradients)
    )
