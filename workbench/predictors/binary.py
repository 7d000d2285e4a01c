"""A binary mixture's equilibrium, from a model or a saved fit."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench import models
from workbench.data.rows import is_pure
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates, MixtureModel, uncorrected
from workbench.equilibrium.mixture import as_given
from workbench.equilibrium.multicomponent import saturated
from workbench.errors import NotApplicable
from workbench.fluids import Fluid, index_of, name_of
from workbench.models.model import Model
from workbench.predictors.paired import Paired, blend_for, is_covered
from workbench.predictors.trust import within_fitted_rows
from workbench.quantities import Array
from workbench.regression.propagation import standard_uncertainty
from workbench.results import EQUILIBRIUM, FitResult, values_of


def mixture_of(fit: FitResult) -> MixtureModel:
    return mixture_model(models.named(fit.model), fit.fluids, fit.options.T_ref)


def with_values(
    model: Model | FitResult, fluids: Sequence[Fluid], k12: float | None
) -> tuple[MixtureModel, dict[str, float]]:
    """A saved fit with its values; or a model with the user's k12, and zero for what nobody gave."""
    if isinstance(model, FitResult):
        return mixture_of(model), values_of(model)
    mixture = mixture_model(model, fluids)
    given = {"k12": k12} if k12 is not None and "k12" in mixture.parameters else {}
    return mixture, uncorrected(mixture) | given


def takes_k12(model: object) -> bool:
    return isinstance(model, Model) and model.fits_mixtures and any(one.symbol == "k" for one in model.interactions)


def left_at_zero(model: Model) -> str | None:
    """A warning of the parameters that only a fit can give, if the model has any."""
    names = [name for one in model.interactions if one.fitted == "always" for name in one.names if name != "k12"]
    if not names:
        return None
    default = model.interactions[0].default
    return f"{model.name} has {' = '.join(names)} = {default:g} here. Fit it, and give the saved fit as --model."


def uncertainties(fit: FitResult, given: Mapping[str, Array]) -> Coordinates:
    """The standard uncertainties that a fit's covariance gives to its solutions."""
    values = values_of(fit)
    solution = mixture_of(fit).solve(values, given, by=list(values))
    gradients = zip(*solution.derivatives.values(), strict=True)  # by all parameters: that of T, that of P, and so on
    return Coordinates(
        *(np.where(solution.ok, standard_uncertainty(fit.covariance, list(one)), np.nan) for one in gradients)
    )


def predict_pressure(
    model: Model | FitResult | Paired, fluids: Sequence[Fluid], given: dict[str, Array], k12: float | None
) -> tuple[dict[str, Array], Array]:
    """At the `given` T and x1, or T and y1: P and the other fraction; and whether each is in the model's range."""
    if isinstance(model, FitResult):
        return _from_fit(model, fluids, given)
    everywhere = np.ones(len(given["T"]), bool)
    if isinstance(model, Paired) or not model.fits_mixtures:
        return from_own_pairs(model, fluids, given), is_covered(model, fluids, given["T"])
    mixture, values = with_values(model, fluids, k12)
    return as_given(mixture.solve(values, given), given), everywhere


def from_own_pairs(model: Model | Paired, fluids: Sequence[Fluid], given: dict[str, Array]) -> dict[str, Array]:
    """T, P, x1 and y1 from a model with nothing to fit, at a given T or P, and x1 or y1."""
    held, is_bubble = "T" if "T" in given else "P", "x1" in given
    first = given["x1" if is_bubble else "y1"]
    T, P, x, y, _ = saturated(blend_for(model, fluids), held, given[held], np.array([first, 1 - first]), is_bubble)
    other = np.where(is_pure(first) & np.isfinite(T), first, (y if is_bubble else x)[0])
    return {"T": T, "P": P, "x1": other, "y1": other} | given


def _from_fit(fit: FitResult, fluids: Sequence[Fluid], given: dict[str, Array]) -> tuple[dict[str, Array], Array]:
    order = [index_of(fluid, fit.fluids) for fluid in fluids]
    if fit.property != EQUILIBRIUM or order not in ([0, 1], [1, 0]):
        raise NotApplicable(f"{fit.name} is a fit of {fit.property} for {' + '.join(map(name_of, fit.fluids))}.")

    def reordered(states: dict[str, Array]) -> dict[str, Array]:
        is_reversed = order == [1, 0]
        return {name: 1 - one if is_reversed and name in ("x1", "y1") else one for name, one in states.items()}

    own = reordered(given)
    found = as_given(mixture_of(fit).solve(values_of(fit), own), own)
    return reordered(found), within_fitted_rows(fit, found, ["T", "x1"]) | np.isnan(found["x1"])
