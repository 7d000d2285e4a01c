"""A model of the registry, as a predictor: with no fit, and perhaps a k12 of the user's."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from workbench.equilibrium import mixture_model, no_mixture_parameters
from workbench.equilibrium.interface import uncorrected
from workbench.equilibrium.multicomponent import Blend
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.blends import Composition
from workbench.models.completion import completed, stated_shift
from workbench.models.correlations.correlation import PropertyFunction
from workbench.models.equations_of_state import coolprop, solutions
from workbench.models.model import Model
from workbench.phases import VAPOUR, is_saturated, side_of
from workbench.predictors import blend_properties
from workbench.predictors.derived import FOLLOWS_FROM, derive, with_derived
from workbench.predictors.pair import Pair
from workbench.predictors.predictor import Prediction, Predictor
from workbench.predictors.saturation import States, saturation
from workbench.predictors.states import Substance, from_molar
from workbench.quantities import ATM, QUANTITIES, Array
from workbench.results import Notice


class NamedModel(Predictor):
    def __init__(self, model: Model, k12: float | None = None) -> None:
        self.model, self.k12 = model, k12
        self.name = self.label = self.source = self.range_label = model.name
        self.is_for_gases, self.is_binary_model = bool(model.gas_mixtures), model.is_mixture_model
        self.k12_not_given = k12 is None and "k12" in model.main_parameters

    def with_k12(self, k12: float) -> Predictor:
        return NamedModel(self.model, k12) if self.k12_not_given else self

    def remarks(self, name: str, substance: Substance | None) -> Iterator[Notice]:
        if isinstance(substance, Fluid):
            yield from stated_shift(self.model, substance)
        elif isinstance(substance, Composition):
            yield from _remarks_on_mixture(self.model, name, substance)

    def remarks_on_pair(self) -> Iterator[Notice]:
        """Of the parameters that only a fit can give."""
        if names := [name for name in self.model.main_parameters if name != "k12"]:
            values = f"{' = '.join(names)} = {self.model.interactions[0].default:g}"
            message = f"{self.name} has {values} here. Fit it, and give the saved fit as --model."
            yield Notice(code="assumed", message=message)

    def properties(self, substance: Substance) -> list[str]:
        if not isinstance(substance, Composition):
            return list(self.model.predicts)
        if self.is_for_gases:
            return list(self.model.gas_mixtures)
        return [*blend_properties.THERMAL, *(blend_properties.TRANSPORT if self.model.has_own_pairs else ())]

    @np.errstate(all="ignore")
    def predict(
        self, name: str, substance: Substance, states: States, per_mass: bool, phase: str | None = None
    ) -> Prediction:
        phase = phase if QUANTITIES[name].needs_pressure else None
        if not isinstance(substance, Composition):
            molar = _of_pure_fluid(self.model, name, substance, states, phase)
        elif _is_from_solution(self.model, name, substance) and side_of(phase or "") != VAPOUR:
            molar = _of_solution(self, name, substance, states, phase)
        elif self.is_for_gases and name not in blend_properties.LINES:
            blend_properties.require_answerable(self, name, substance, states, phase)
            molar = _of_gas_mixture(self.model, name, substance, states, phase)
        else:
            molar = blend_properties.predict(self, name, substance, states, phase)
        return Prediction(from_molar(name, molar.values, substance, states, per_mass), molar.in_range)

    def vapour_pressure(self, fluid: Fluid) -> Callable[[Array], Array]:
        return super().vapour_pressure(completed(self.model, fluid))  # so that an α is fitted only once

    def pair(self, fluids: Sequence[Fluid]) -> Pair:
        """A parameter that nobody gave has its default, which means no correction."""
        if not self.model.is_mixture_model:
            raise NotApplicable(no_mixture_parameters(self.model))
        mixture = mixture_model(self.model, fluids)
        return Pair(mixture, uncorrected(mixture) | ({} if self.k12 is None else {"k12": self.k12}))

    def blend(self, fluids: Sequence[Fluid]) -> Blend:
        """Without a k12, only a model with parameters of its own gives one."""
        if self.k12 is None:
            return Blend(fluids, self.name)
        if len(fluids) != 2:
            raise InputError("--k12 is for two fluids. For more, give a saved fit of each pair with --pair.")
        return Blend(fluids, self.name, {(fluids[0], fluids[1]): {"k12": self.k12}})

    def blend_in_range(self, fluids: Sequence[Fluid], T: Array) -> Array:
        """For CoolProp's own pairs, the range in which the equation of at least one fluid holds."""
        if not self.model.has_own_pairs:
            return super().blend_in_range(fluids, T)
        return np.any([coolprop.in_range("density", fluid, T, np.zeros_like(T)) for fluid in fluids], axis=0)


def _is_from_solution(model: Model, name: str, mixture: Composition) -> bool:
    """Where CoolProp has a correlation for the solution, and no better equation."""
    if not model.has_own_pairs or name not in solutions.OUTPUTS or not solutions.solution_of(mixture.fluids):
        return False
    with suppress(NotApplicable):
        return name in blend_properties.TRANSPORT or coolprop.pair_parameters(*mixture.fluids) is None
    return True


def _of_solution(
    predictor: Predictor, name: str, mixture: Composition, states: States, phase: str | None
) -> Prediction:
    """Per mole. A state that is no such solution, as a steam is not, is left to the mixture's own equation."""
    solution, z = solutions.solution_of(mixture.fluids), mixture.rows_of(states)
    assert solution
    masses = mixture.masses[:, None] * z
    per_mass = solutions.of_solution(solution[0], name, states["T"], masses[solution[1]] / masses.sum(0))
    values = np.where(states.get("P", ATM) < ATM / 2, np.nan, per_mass / masses.sum(0) ** QUANTITIES[name].mass_power)
    if np.isnan(values).any():
        with suppress(NotApplicable):
            values = np.where(
                np.isnan(values), blend_properties.predict(predictor, name, mixture, states, phase)[0], values
            )
    return Prediction(values, np.ones(len(values), bool))


def _remarks_on_mixture(model: Model, name: str, mixture: Composition) -> Iterator[Notice]:
    if model.name == "hada-pr":
        yield Notice(code="assumed", message="For a mixture, hada-pr uses mixing rules that are ours, not Hada's.")
    if _is_from_solution(model, name, mixture):
        message = f"The {name} of liquid {mixture.name} is from CoolProp's correlation for that solution (Melinder)."
        yield Notice(code="assumed", message=message)
        return
    is_transport = model.has_own_pairs and FOLLOWS_FROM.get(name, name) in blend_properties.TRANSPORT
    if (
        is_transport
        and coolprop.transport_of_blend(mixture.name, FOLLOWS_FROM.get(name, name), *np.empty((2, 0))) is None
    ):
        message = (
            f"CoolProp has only a rough rule for the {name} of {mixture.name}. It can be off by tens of percent, and "
            "most liquids get no value."
        )
        yield Notice(code="assumed", message=message)


def _of_gas_mixture(model: Model, name: str, mixture: Composition, states: States, phase: str | None) -> Prediction:
    assert model.gas_range
    if phase not in (None, VAPOUR):
        raise NotApplicable(f"The model {model.name} is for gases, and gives no {phase}.")
    T, z = states["T"], mixture.rows_of(states)
    if name in FOLLOWS_FROM:
        other, density = (
            _of_gas_mixture(model, one, mixture, states, phase) for one in (FOLLOWS_FROM[name], "density")
        )
        return other._replace(values=derive(name, other.values, density.values, T, states["P"], mixture.masses @ z))
    P = states["P"] if QUANTITIES[name].needs_pressure else np.zeros_like(T)
    return Prediction(model.gas_mixtures[name](mixture.fluids, z, T, P), model.gas_range(name, mixture.fluids, z, T, P))


def _of_pure_fluid(model: Model, name: str, fluid: Fluid | str, states: States, phase: str | None) -> Prediction:
    if name not in with_derived(model.predicts):
        cure = "Fit it first, and name the saved fit." if name in model.fits else "See `workbench list models`."
        raise NotApplicable(f"The model {model.name} gives no {name}. {cure}")
    if isinstance(fluid, str):
        raise NotApplicable(f"The model {model.name} needs a known fluid. Name it with --fluids.")
    function = _function_for(model, name, phase)
    fluid = completed(model, fluid)
    T = states["T"]
    if not QUANTITIES[name].needs_pressure:
        P = np.zeros_like(T)
    elif is_saturated(phase):
        T, P = saturation(model, fluid, states)
    else:
        P = states.get("P", np.full_like(T, np.nan)).copy()
        if (by_density := np.isnan(P)).any():
            P[by_density] = model.pressure(fluid, T[by_density], states["density"][by_density])
    inside = model.in_range(FOLLOWS_FROM.get(name, name), fluid, T, P) if model.in_range else np.ones(len(T), bool)
    return Prediction(np.where(np.isnan(P), np.nan, function(fluid, T, P)), inside)  # an ideal gas would need no P


def _function_for(model: Model, name: str, phase: str | None) -> PropertyFunction:
    if name in FOLLOWS_FROM:
        other, density = (_function_for(model, one, phase) for one in (FOLLOWS_FROM[name], "density"))
        return lambda fluid, T, P: derive(name, other(fluid, T, P), density(fluid, T, P), T, P, fluid.M or np.nan)
    if phase is None:
        return model.predicts[name]
    if model.in_phase:
        offered = model.in_phase(phase)
    elif side_of(phase) == VAPOUR:
        offered = model.predicts
    else:
        offered = {}
    if name not in offered:
        raise NotApplicable(f"The model {model.name} is for gases, and gives no {phase}.")
    return offered[name]
