"""`Mixture`: a mixture model with values for its parameters, as users call it."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench import models
from workbench.data.rows import is_pure
from workbench.equilibrium import excess_properties, mixture_model
from workbench.equilibrium.binary.cubic_system import CubicSystem
from workbench.equilibrium.interface import (
    Curve,
    MixtureModel,
    Solution,
    State,
    ThreePhaseState,
    TwoLiquidState,
    main_parameters,
)
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.stability import is_stable
from workbench.equilibrium.three_phases import three_phases
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.errors import InputError
from workbench.fluids import Fluid, cas_of, resolve, resolve_as_liquid
from workbench.quantities import Array, R
from workbench.results import FitResult, is_of_pair, read_fit, values_of


class Mixture:
    """Two fluids, a model such as `srk`, `pr+twu+wong-sandler` or `nrtl`, and a value for each of its parameters.

    k12 may follow the temperature, as k12 + dk12_dT (T − T_ref). Every method takes scalars or arrays, in SI, and needs
    no starting guess. Bubble and dew points are those of one liquid: `stable` says whether that would split.

    >>> state = Mixture(["R13", "R12"], model="srk", k12=0.03).bubble_pressure(255.0, 0.5)
    >>> bool(state.ok and state.y1 > state.x1)
    True
    """

    def __init__(
        self,
        fluids: Sequence[str | Fluid],
        model: str = "srk",
        *,
        k12: float | None = None,
        dk12_dT: float = 0.0,
        T_ref: float | None = None,
        **parameters: float,
    ) -> None:
        if isinstance(fluids, str) or len(fluids) != 2:
            raise InputError(
                "A mixture takes a list of two fluids, as in Mixture(['R32', 'R125'], k12=0.0). See Blend."
            )
        if dk12_dT and T_ref is None:
            raise InputError("With dk12_dT, give T_ref: the temperature at which k12 holds.")
        self._entry = models.named(model)
        built = mixture_model(self._entry, [_fluid(fluid) for fluid in fluids], T_ref, parameters)
        self.fluids, self._name, self.k12, self.dk12_dT, self.T_ref = built.fluids, model, k12, dk12_dT, T_ref
        given = list(parameters)
        if k12 is not None:
            given.append("k12")
        if dk12_dT:
            given.append("dk12_dT")
        require_parameters(model, built, given)
        for name, value in parameters.items():
            setattr(self, name, value)

    @property
    def model(self) -> str:
        return self._name

    @model.setter
    def model(self, name: str) -> None:
        if models.named(name).name != self._entry.name:
            raise InputError(
                f"The parameters of {self._name} do not hold for {name}. Make a new Mixture for that model."
            )

    @classmethod
    def from_fit(cls, fit: FitResult | str | os.PathLike[str]) -> "Mixture":
        """The mixture of a fit, or of a saved one: with its fluids' constants, its model and its parameters."""
        saved = read_fit(fit)
        if not is_of_pair(saved):
            raise InputError(f"{saved.name} is a fit of {saved.property}, and not of a mixture. See `table`.")
        return cls(saved.fluids, saved.model, T_ref=saved.options.T_ref, **values_of(saved))

    def saturation_pressure(self, T: ArrayLike) -> tuple[Any, Any]:
        """The vapour pressures of the two pure fluids; NaN from a fluid's Tc up."""
        model, _ = self._model_and_values()
        first, second = (model.saturation_pressure(i, np.asarray(T, float))[()] for i in (0, 1))
        return first, second

    def attraction(self, T: ArrayLike, x1: ArrayLike) -> Any:
        """The mixture's attraction parameter a, in Pa m⁶/mol²."""
        model, values = self._model_and_values()
        if not self._entry.cubic:
            raise InputError(f"The model {self.model} is no cubic, and has no attraction parameter.")
        T, x1 = np.asarray(T, float), np.asarray(x1, float)
        mixed = CubicSystem(self._entry.cubic, self._entry.rule, model.fluids, self.T_ref, values).mixed(T, x1, 1 - x1)
        return mixed.q * mixed.b * R * T

    def bubble_pressure(self, T: ArrayLike, x1: ArrayLike) -> State:
        """P and y1 at which the liquid boils. Of two solutions, the lower pressure."""
        return self._solve(T=T, x1=x1)

    def dew_pressure(self, T: ArrayLike, y1: ArrayLike) -> State:
        """P and x1 at which the vapour condenses. Of two solutions, the lower pressure."""
        return self._solve(T=T, y1=y1)

    def bubble_temperature(self, P: ArrayLike, x1: ArrayLike) -> State:
        """T and y1 at which the liquid boils."""
        return self._solve(P=P, x1=x1)

    def dew_temperature(self, P: ArrayLike, y1: ArrayLike) -> State:
        """T and x1 at which the vapour condenses."""
        return self._solve(P=P, y1=y1)

    def flash(self, T: ArrayLike, P: ArrayLike, near_x1: ArrayLike | None = None) -> State:
        """x1 and y1 of the coexisting phases. An azeotrope has a solution on each side, and `near_x1` chooses."""
        return self._solve(T=T, P=P, near_x1=near_x1)

    def isotherm(self, T: float) -> Curve:
        """The P-x-y diagram at T, closed at its critical points."""
        return self._curve("T", T)

    def isobar(self, P: float) -> Curve:
        """The T-x-y diagram at P, closed at its critical points."""
        return self._curve("P", P)

    def liquid_liquid(self, T: ArrayLike, P: ArrayLike) -> TwoLiquidState:
        """The two liquids that coexist; of several gaps, the widest. Whether they would boil at P is not tested."""
        T, P = np.broadcast_arrays(possible("T", T), possible("P", P))
        ends = gaps_of(Liquids.at(*self._model_and_values(), T, P, T.shape)).one()
        x1_alpha, x1_beta = fraction(ends).reshape(2, *T.shape)
        return TwoLiquidState(T.copy()[()], P.copy()[()], x1_alpha, x1_beta, np.isfinite(x1_alpha))

    def three_phase(self, T: ArrayLike | None = None, P: ArrayLike | None = None) -> ThreePhaseState:
        """Two liquids and their vapour, at a given T or a given P."""
        if (T is None) == (P is None):
            raise InputError("Three phases of two fluids have one degree of freedom. Give either T or P.")
        held = "P" if T is None else "T"
        level = possible(held, P if T is None else T)  # type: ignore[arg-type]
        found = three_phases(*self._model_and_values(), held, level.flatten())
        fields = found.T, found.P, *fraction(found.ends), found.y1, found.ok
        return ThreePhaseState(*(field.reshape(level.shape)[()] for field in fields))

    @np.errstate(all="ignore")
    def henry(self, T: ArrayLike) -> tuple[Any, Any]:
        """Henry's constants in Pa: of fluid 1 in fluid 2, and of 2 in 1. Each is at its solvent's vapour pressure.

        It is NaN above the solvent's Tc; and for an activity model, above the solute's too.
        """
        (model, values), T, constants = self._model_and_values(), possible("T", T), []
        for solute, solvent in ((0, 1), (1, 0)):
            P, x1 = model.saturation_pressure(solvent, T), np.full(T.shape, float(solute))
            ln_f_over_x = model.ln_liquid_fugacities(values, T, P, x1) + model.ln_fugacity_units(T, P)
            constants.append(np.where(np.isnan(P), np.nan, np.exp(ln_f_over_x[solute]))[()])
        return constants[0], constants[1]

    def activity_coefficients(self, T: ArrayLike, P: ArrayLike, x1: ArrayLike) -> tuple[Any, Any]:
        """γ₁ and γ₂ of the liquid, relative to the pure liquids at T and P.

        An equation of state gives NaN where the mixture or that pure fluid cannot be a liquid.
        """
        first, second = np.exp(self._of_liquid(excess_properties.ln_activity_coefficients, T, P, x1))
        return first, second

    def excess_enthalpy(self, T: ArrayLike, P: ArrayLike, x1: ArrayLike) -> Any:
        """The heat of mixing of the two liquids, in J/mol. It is that of one liquid, even where it would split."""
        return self._of_liquid(excess_properties.excess_enthalpy, T, P, x1)[()]

    def _of_liquid(self, function: Callable[..., Array], T: ArrayLike, P: ArrayLike, x1: ArrayLike) -> Array:
        model, values = self._model_and_values()
        return np.asarray(function(model, values, possible("T", T), possible("P", P), possible("x1", x1)))

    def _model_and_values(self) -> tuple[MixtureModel, dict[str, float]]:
        """As the attributes are now, since a program may change k12 between calls."""
        model = mixture_model(self._entry, self.fluids, self.T_ref, vars(self))
        return model, {name: getattr(self, name, one.default) for name, one in model.parameters.items()}

    def _solve(self, near_x1: ArrayLike | None = None, **arguments: ArrayLike) -> State:
        given = {name: possible(name, value) for name, value in arguments.items()}
        model, values = self._model_and_values()
        solution = model.solve(values, given, near_x1=None if near_x1 is None else possible("near_x1", near_x1))
        fields = as_given(solution, given)
        return self._with_test(State(**{name: field[()] for name, field in fields.items()}, ok=solution.ok[()]))

    def _curve(self, held: Literal["T", "P"], level: float) -> Curve:
        model, values = self._model_and_values()
        (curve,) = model.trace(values, held, np.array([level], float))
        return Curve(*map(self._with_test, (curve.states, curve.azeotropes, curve.critical_points)))

    def _with_test(self, state: State) -> State:
        return state.tested_by(partial(_is_stable, self._name, self.fluids, self.T_ref, self._model_and_values()[1]))


def _fluid(fluid: str | Fluid) -> Fluid:
    """A substance that is known, but whose critical constants are not, can still be a liquid."""
    return resolve_as_liquid(fluid) if isinstance(fluid, Fluid) or cas_of(fluid) else resolve(fluid)


def _is_stable(
    name: str, fluids: Sequence[Fluid], T_ref: float | None, values: dict[str, float], state: State
) -> Array:
    """It takes plain values, so that a state can be pickled, and is not changed with its mixture's attributes."""
    return is_stable(mixture_model(models.named(name), fluids, T_ref, values), values, state.T, state.P, state.x1)


def as_given(solution: Solution, given: dict[str, Array]) -> dict[str, Array]:
    """T, P, x1 and y1 for users: what they gave is returned exactly, solved or not, and a pure fluid stays pure."""
    fields = {name: np.asarray(values) for name, values in solution.solved._asdict().items()}
    for name, values in given.items():
        fields[name] = values + np.zeros(solution.ok.shape)
    for name, other in (("x1", "y1"), ("y1", "x1")):
        if name in given:
            fields[other] = np.where(solution.ok & is_pure(given[name]), given[name], fields[other])
    return fields


def possible(name: str, argument: ArrayLike) -> Array:
    """A temperature, pressure or mole fraction as an array, if it can be one."""
    values = np.asarray(argument, float)
    if name in ("T", "P"):
        bad, rule = values <= 0, "above 0, in K and Pa"
    else:
        bad, rule = (values < 0) | (values > 1), "a mole fraction from 0 to 1"
    if bad.any():
        raise InputError(f"{name} = {values[bad].flat[0]:g} is not possible: it must be {rule}.")
    return values


def require_parameters(name: str, model: MixtureModel, given: list[str]) -> None:
    """Only what fits hold by default may be left out. No other parameter is silently zero."""
    needed = main_parameters(model)
    for parameter in given:
        if parameter not in model.parameters:
            hint = " A term in T also needs T_ref." if re.fullmatch(r"[BC]\d+|d\w+_dT", parameter) else ""
            known = ", ".join(model.parameters) or "none"
            raise InputError(f"The model {name} has no parameter {parameter}. It has {known}.{hint}")
    for parameter in needed:
        if parameter not in given:
            raise InputError(f"The model {name} needs a value for {parameter}, as in {parameter}=0.0.")
