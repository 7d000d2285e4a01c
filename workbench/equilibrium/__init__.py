"""Phase equilibrium. Other layers know a model of two fluids only as the `MixtureModel` of `interface`."""

from collections.abc import Collection, Sequence
from functools import partial

from workbench import models
from workbench.equilibrium.binary.activity_mixture import ActivityMixture
from workbench.equilibrium.binary.cubic_system import CubicSystem
from workbench.equilibrium.binary.equation_mixture import EquationMixture
from workbench.equilibrium.binary.multifluid_system import MultifluidSystem
from workbench.equilibrium.binary.pc_saft_system import PcSaftSystem
from workbench.equilibrium.interface import MixtureModel
from workbench.equilibrium.parameters import in_words, parameters_of
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.models.completion import completed
from workbench.models.equations_of_state.multifluid import PureEquation
from workbench.models.model import Model


def mixture_model(
    model: Model, fluids: Sequence[Fluid], T_ref: float | None = None, named: Collection[str] = ()
) -> MixtureModel:
    """A model of the registry, for two fluids.

    With `T_ref`, parameters that may follow T get a slope about it. Optional ones must be `named`.
    """
    first, second = (completed(model, fluid) for fluid in fluids)
    if model.excess:
        parameters = parameters_of(model.interactions, T_ref, named)
        return ActivityMixture(model.title, model.excess, model.vapour, (first, second), parameters, T_ref)
    if model.is_multifluid:
        equation = (
            f"{model.title} on CoolProp's equations, with gammaT and betaT for {first.name} as the first fluid; "
            "betaV = gammaV = 1, and no departure function"
        )
        pure = PureEquation(first), PureEquation(second)
        parameters = parameters_of(model.interactions, None)
        return EquationMixture(equation, (first, second), parameters, partial(MultifluidSystem, pure))
    if model.is_pc_saft:
        parameters = parameters_of(model.interactions, T_ref)
        equation = f"PC-SAFT with {in_words(parameters, T_ref)}"
        return EquationMixture(equation, (first, second), parameters, partial(PcSaftSystem.of, (first, second), T_ref))
    if model.cubic:
        parameters = parameters_of(model.interactions, T_ref)
        equation = f"{model.title}, {model.rule.title} with {in_words(parameters, T_ref)}"
        system = partial(CubicSystem, model.cubic, model.rule, (first, second), T_ref)
        return EquationMixture(equation, (first, second), parameters, system)
    raise InputError(no_mixture_parameters(model))


def no_mixture_parameters(model: Model) -> str:
    choices = ", ".join(one.name for one in models.MODELS if one.fits_mixtures)
    if model.is_mixture_model:
        return f"{model.name} predicts, and has nothing to fit. Use `workbench compare`, or fit one of {choices}."
    return f"The model {model.name} has no k12 or the like for a mixture. Choose from {choices}."
