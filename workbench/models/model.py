"""What a model is: one record, which the registry lists and every command reads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from workbench.fluids import Fluid
from workbench.models.activity.excess_gibbs import ExcessGibbs
from workbench.models.activity.vapours import IDEAL, Vapour
from workbench.models.alpha import AlphaFunction
from workbench.models.correlations.correlation import CorrelationBuilder, GasMixtureFunction, PropertyFunction
from workbench.models.equations_of_state import multifluid
from workbench.models.equations_of_state.cubic import PENG_ROBINSON, Cubic
from workbench.models.equations_of_state.fluid_parameters import FluidParameters
from workbench.models.interactions import Interaction
from workbench.models.liquid_mixtures import LiquidRule
from workbench.models.mixing import QUADRATIC, MixingRule
from workbench.quantities import Array

#: (property, fluid, T, P) → whether each state lies in the range that the model's source states.
Range = Callable[[str, Fluid, Array, Array], Array]


@dataclass(frozen=True)
class Model:
    name: str
    title: str
    citation: str
    #: The properties that it predicts with no fit.
    predicts: Mapping[str, PropertyFunction] = field(default_factory=dict)
    in_range: Range | None = None
    #: (fluid, T, molar density) → P, for tables that give a state by its density.
    pressure: PropertyFunction = PENG_ROBINSON.pressure
    #: The properties that it can be fitted to, and the equation with free parameters.
    fits: tuple[str, ...] = ()
    form: CorrelationBuilder | None = None
    #: For a series: the degrees that are tried.
    degrees: range | None = None
    #: The phase that the form is meant for, liquid or vapour, if not for any; and whether its density takes P.
    phase: str | None = None
    needs_pressure: bool = False
    #: For binary equilibrium with parameters to fit: a cubic and its mixing rule.
    cubic: Cubic | None = None
    rule: MixingRule = QUADRATIC
    alpha: AlphaFunction | None = None  # the part that gave the cubic its α, if one did
    is_shifted: bool = False  # whether its volumes are, which no equilibrium shows
    #: Or else an activity model: the liquid's excess Gibbs energy, and its vapour.
    excess: ExcessGibbs | None = None
    vapour: Vapour = IDEAL
    #: Or else the multi-fluid model.
    is_multifluid: bool = False
    #: Or else PC-SAFT.
    is_pc_saft: bool = False
    #: For mixtures with nothing to fit: whether it is CoolProp's, with parameters of its own for each pair.
    has_own_pairs: bool = False
    #: Or else the properties of a gas mixture that it predicts, and where.
    gas_mixtures: Mapping[str, GasMixtureFunction] = field(default_factory=dict)
    gas_range: Callable[[str, Sequence[Fluid], Array, Array, Array], Array] | None = None
    #: A phase → `predicts` for that phase, with NaN where it does not exist. A model without this is for gases.
    in_phase: Callable[[str], Mapping[str, PropertyFunction]] | None = None
    #: Whether its values rest on constants of its own, and not on a fluid's Tc, Pc and ω.
    has_own_constants: bool = False
    #: For a property of a liquid of two fluids, against its composition.
    liquid_rule: LiquidRule | None = None
    #: What a journal calls it in a legend, if its title is too long for that.
    abbreviation: str = ""
    #: Of an equation of state, those that are fitted to several properties of a pure fluid at once.
    fluid_parameters: FluidParameters | None = None

    @property
    def base_name(self) -> str:
        """Its name without the parts: pr, for pr+twu+l12."""
        return self.name.partition("+")[0]

    @property
    def is_mixture_model(self) -> bool:
        return self.cubic is not None or self.excess is not None or self.is_multifluid or self.is_pc_saft

    @property
    def fits_mixtures(self) -> bool:
        return self.is_mixture_model and bool(self.interactions)

    @property
    def predicts_mixtures(self) -> bool:
        """Whether it needs no parameters of a pair from the user."""
        return self.has_own_pairs or (self.is_mixture_model and not self.interactions)

    @property
    def is_plain_cubic(self) -> bool:
        """Whether it is a cubic with its own α, and a mixing rule that has no excess Gibbs energy."""
        return bool(self.cubic) and not self.alpha and not any(one.starts for one in self.interactions)

    @property
    def is_activity_model(self) -> bool:
        """Whether it takes each fluid's vapour pressure as given, and so needs both to be below their Tc."""
        return self.excess is not None

    @property
    def is_series(self) -> bool:
        """Of a mixture model, whether --degree sets its number of terms."""
        return any(one.power is not None for one in self.interactions)

    @property
    def is_athermal(self) -> bool:
        """Whether it has no heat of mixing unless its parameters follow T."""
        return self.excess is not None and self.fits_mixtures and not self.excess.energy

    @property
    def can_split(self) -> bool:
        return self.excess.can_split if self.excess else True

    @property
    def main_parameters(self) -> list[str]:
        """Of a mixture model, those that every fit frees."""
        interactions = self.interactions if self.fits_mixtures else ()
        return [name for one in interactions if one.fitted == "always" and not one.is_optional for name in one.names]

    @property
    def interactions(self) -> Sequence[Interaction]:
        if self.is_multifluid:
            return multifluid.INTERACTIONS
        return self.excess.interactions if self.excess else self.rule.interactions
