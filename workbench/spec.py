"""The spec: what the user asked for, as one record. The command, Python and the page all make one, and results save it.

Its fields are the arguments of `load`, `fit` and `compare`. A new option is a field here, and a flag of the same name
in `cli/commands.py`. What a fit chooses by itself is never put in a spec, but in the result's `options`.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_serializer

from workbench.errors import InputError, did_you_mean
from workbench.flags import flags_of

#: What a fit can be asked to minimise: for vapour-liquid equilibrium, and for a pure fluid.
EquilibriumObjectiveName = Literal["x", "pressure", "pressure-vapour", "likelihood", "temperature"]
PureFluidObjectiveName = Literal["relative", "absolute", "logarithmic"]
EQUILIBRIUM_OBJECTIVES, PURE_FLUID_OBJECTIVES = get_args(EquilibriumObjectiveName), get_args(PureFluidObjectiveName)
Axis = Literal["T", "P", "density", "x1"]  # of a deviation figure


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


#: Lists, for which a single value may be given.
Texts = Annotated[list[str], BeforeValidator(lambda value: [str(item) for item in _as_list(value)])]
Degree = Annotated[int, Field(ge=0, le=12)]
Degrees = Annotated[list[Degree], BeforeValidator(_as_list)]


class Record(BaseModel):
    model_config = ConfigDict(arbitrary_types_allowed=True, extra="forbid", defer_build=True)


class Options(Record):
    """How to fit. `workbench.fit` documents each."""

    model_config = ConfigDict(allow_inf_nan=False)

    objective: Literal[EquilibriumObjectiveName, PureFluidObjectiveName] | None = None
    temperature_dependent: bool = False
    T_ref: float | None = Field(default=None, gt=0)
    formula: str | None = None
    degree: Degree | None = None
    powers: list[int] | None = None
    boyle: float | None = Field(default=None, gt=0)
    boyle_as_point: bool = False
    fix: dict[str, float] = {}
    start: dict[str, float] = {}
    bounds: dict[str, tuple[float | None, float | None]] = {}
    T_min: float | None = None
    T_max: float | None = None
    exclude: Texts = []
    loss: Literal["squares", "huber"] = "squares"
    u: dict[str, str] = {}
    uncertainty: Literal["covariance", "profile", "bootstrap", "sources"] = "covariance"
    samples: int = Field(default=1000, ge=100, le=1_000_000)
    seed: int = Field(default=0, ge=0)
    tolerance: float = Field(default=0.5, gt=0)
    force: bool = False
    vary: Texts = []
    units: str | None = None
    weights: dict[str, Annotated[float, Field(ge=0)]] = {}
    one_liquid: bool = False


class ReadOptions(Record):
    """How to read the files. `workbench.load` documents each."""

    T: str | None = None
    P: str | None = None
    sheet: Texts = []
    decimal: str | None = None
    phase: str | None = None
    columns: dict[str, str] = {}
    fluids: str | None = None
    constants: Texts = []
    lines: tuple[int | None, int | None] | None = None

    @classmethod
    def checked(cls, arguments: Mapping[str, Any]) -> Self:
        """From a caller's arguments. Those that are None count as not given."""
        for name in arguments:
            if name not in cls.model_fields:
                raise InputError(f"There is no option {name!r}.{did_you_mean(name, list(cls.model_fields))}")
        try:
            return cls(**{name: value for name, value in arguments.items() if value is not None})
        except ValidationError as error:
            raise InputError(f"Cannot use the option {first_fault(error)}.") from None

    def given(self) -> dict[str, Any]:
        """The fields that were set, in their order. Only these are saved."""
        return {name: value for name, value in self if name in self.model_fields_set}

    def changed(self, **fields: Any) -> Self:
        return self.model_validate(self.given() | fields)

    def without_defaults(self) -> Self:
        fields = type(self).model_fields
        return type(self)(**{name: value for name, value in self if value != fields[name].default})

    def flags(self, names: Iterable[str] | None = None) -> list[str]:
        """As the command takes these fields, or all that were set."""
        given = self.given()
        return [flag for name in (given if names is None else names) for flag in flags_of(name, given.get(name))]

    @model_serializer(mode="wrap")
    def _only_what_was_given(self, serialise: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        return {name: value for name, value in serialise(self).items() if name in self.model_fields_set}


class Spec(ReadOptions):
    """What fits and comparisons share. Files are named as the command takes them."""

    data: Texts = []
    model: Texts = []
    property: str | None = None
    name: str | None = None
    baseline: str | None = None
    against: Axis | None = None


class FitSpec(Options, Spec):
    degree: Degrees = []  # type: ignore[assignment]  # several are ranked, and the winner's options have one
    like: str | None = None
    per_isotherm: bool = False


class CompareSpec(Spec):
    pairs: Texts = []
    k12: float | None = None
    tolerance: float | None = None
    force: bool = False


def path_of_saved_fit(label: str) -> str | None:
    """The path of the saved fit that a comparison knows by this label; None for a model of the registry.

    >>> path_of_saved_fit("old.json"), path_of_saved_fit("last-year/old.json"), path_of_saved_fit("pr")
    ('fits/old.json', 'last-year/old.json', None)
    """
    if "/" in label:
        return label
    return f"fits/{label}" if label.endswith(".json") else None


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].lower()}"
