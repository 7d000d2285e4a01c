"""Fits and comparisons as they are saved: one JSON file each, in SI, with all that is needed to redraw them."""

import json
import math
import os
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import BeforeValidator, Field, PlainSerializer, ValidationError, model_validator

from workbench.errors import InputError
from workbench.files import require_ours, write_all
from workbench.fluids import Fluid
from workbench.fluids.fluid import Number
from workbench.hooks import INSPECTORS, RENDERERS
from workbench.migration import upgraded
from workbench.quantities import Unit
from workbench.spec import CompareSpec, FitSpec, Options, Record, first_fault

FORMAT = 1
EQUILIBRIUM = "bubble_pressure"  # the `property` of a result for binary rows
#: The warnings that must go wherever a fit's numbers go.
GRAVE = (
    "not-determined",
    "liquid-split",
    "poor-fit",
    "pole",
    "pressure-ignored",
    "two-phases",
    "no-equilibrium",
    "no-gap",
    "solubility-missed",
    "further-gap",
)


def _frame(rows: Any) -> pd.DataFrame:
    if isinstance(rows, pd.DataFrame):
        return rows
    frame = pd.DataFrame(rows)
    return frame.astype({column: float for column in frame if frame[column].isna().all()})


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


Points = Annotated[pd.DataFrame, BeforeValidator(_frame), PlainSerializer(_records)]


class Notice(Record):
    """A warning: `code` is for programs and `message` for people."""

    code: str
    message: str


class Input(Record):
    """One file that was read, with its credit."""

    name: str
    sha256: str
    title: str = ""
    source: str = ""
    notes: list[str] = []


class Parameter(Record):
    """A value with its standard error and 95 % interval, which are None where there is no estimate."""

    value: float
    stderr: float | None = None
    interval: tuple[float | None, float | None] | None = None
    unit: str = ""
    status: Literal["free", "fixed", "constrained", "derived"] = "free"


def estimated(value: float, stderr: float, interval: Any, unit: str, status: Any) -> Parameter:
    """A parameter from numbers in which NaN means no estimate."""
    error, low, high = (float(number) if math.isfinite(number) else None for number in (stderr, *interval))
    ends = None if low is None and high is None else (low, high)
    return Parameter(value=value, stderr=error, interval=ends, unit=unit, status=status)


class Restated(Record):
    """A correlation's coefficients in other units, which the equation names."""

    equation: str
    parameters: dict[str, Parameter]
    stated_for: str = ""  # those units, and any constants: the end of `equation`


class Deviations(Record):
    """Calculated minus data: in percent of |data|, and as it is (SI). `max` has no sign."""

    n: int
    n_failed: int
    n_within: int | None = None
    aad_percent: Number
    bias_percent: Number
    rms_percent: Number
    max_percent: Number
    aad: Number
    bias: Number
    rms: Number
    max: Number


class Statistics(Record):
    n: int
    n_failed: int
    sum_of_squares: float
    degrees_of_freedom: int
    deviations: dict[str, Deviations]
    by_source: dict[str, dict[str, Deviations]]
    left_out: dict[str, Deviations]


Verdict = Literal["pass", "fail", "inconclusive", "no data"]


class SetScore(Record):
    """One source's rows of one measurement. A set of which no row was fitted is scored on all, and has weight 0."""

    source: str
    measurement: str
    n: int
    weight: float
    deviations: dict[str, Deviations]
    ranges: dict[str, tuple[float, float]]  # of T, P and x1
    consistency: Verdict = "no data"  # by the Gibbs-Duhem equation


class Candidate(Record):
    """One model of a ranking."""

    label: str
    n_parameters: int
    aicc: Number
    cross_validation: Number
    determined: bool
    recommended: bool = False
    aad_P_percent: Number = math.nan
    aad_y: Number = math.nan
    remark: str = ""  # why it was left out, or passed over
    aad: dict[str, Number] = {}  # of any other fitted quantity than P and y, in SI
    #: The rest is empty for one that was left out. The errors are those of the covariance, whatever the fit's own are.
    model: str = ""
    parameters: dict[str, Parameter] = {}
    deviations: dict[str, Deviations] = {}
    T_ref: float | None = None
    fluids: list[Fluid] = []  # of a pair, with the pure-fluid data that its parameters hold with
    covariance: list[list[Number]] = []
    covariance_order: list[str] = []


class Suspect(Record):
    file: str
    line: int
    reason: Literal["outlier", "influential"]
    studentised_residual: float
    cooks_distance: float


class Check(Record):
    """One test of the data that does not rest on the fit's objective."""

    name: str
    verdict: Verdict
    detail: str


class PureLiquid(Record):
    """One end of a liquid mixture's property, as the table has that property. Without any T, it was fitted."""

    origin: str  # in words
    T: list[float] = []
    values: list[float] = []


class LiquidMixture(Record):
    """What the parameters of a liquid mixture's property hold with."""

    pure: list[PureLiquid]  # none, if only an excess quantity was fitted
    T_ref: float
    #: For a rule of the kinematic viscosity: the pure densities in kg/m3, and the coefficients of the excess volume.
    pure_densities: list[PureLiquid] = []
    excess_volume: dict[str, float] = {}


class Previous(Record):
    """The fit that `like` named."""

    name: str
    parameters: dict[str, Parameter]
    statistics: Statistics


@cache
def _versions() -> dict[str, str]:
    """Of every library that a number may rest on: the constants, reference values and units too."""
    names = "thermo-workbench", "numpy", "scipy", "pandas", "lmfit", "chemicals", "CoolProp", "pint"
    return {name: version(name) for name in names}


class Result(Record):
    format: int = FORMAT
    type: str
    name: str
    title: str
    warnings: list[Notice]
    fluids: list[Fluid]
    inputs: list[Input]
    read_with: list[str] = []
    versions: dict[str, str] = Field(default_factory=lambda: dict(_versions()))

    @model_validator(mode="before")
    @classmethod
    def _from_any_release(cls, saved: Any) -> Any:
        if not isinstance(saved, dict):
            return saved
        try:
            return upgraded(saved)
        except (LookupError, TypeError, AttributeError, ValueError):
            return saved  # it is damaged, and its validation says where

    def __repr__(self) -> str:
        """The summary that the command prints."""
        return RENDERERS["text"](self)

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return RENDERERS["html"](self)

    def to_json(self) -> str:
        return self.model_dump_json(indent=1) + "\n"

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the result as JSON. Only another saved result is ever replaced."""
        require_ours(Path(path), is_result)
        write_all({Path(path): self.to_json().encode()})
        return Path(path)


class FitResult(Result):
    """Fitted parameters, how sure they are, and every row with its calculated values."""

    type: Literal["fit"] = "fit"
    model: str
    property: str
    objective: str
    equation: str
    parameters: dict[str, Parameter]
    derived: dict[str, Parameter] = {}
    errors: Literal["scaled by the residuals", "from the given uncertainties", "from refits without each source"]
    covariance: list[list[Number]]
    statistics: Statistics
    options: Options
    units: dict[str, Unit]
    suspects: list[Suspect] = []
    checks: list[Check] = []
    ranking: list[Candidate] = []
    ranked_with: list[str] = []
    previous: Previous | None = None
    points: Points = Field(repr=False)
    phase: str | None = None  # of a pure fluid's rows, as stated or as their values show
    restated: Restated | None = None  # in the units of the file, or of the option `units`
    spec: FitSpec  # what was asked for. `options` are those that the fit went by, with its own choices
    #: Of a joint fit: by measurement, the standard deviation that its residuals were divided by.
    scales: dict[str, float] = {}
    #: The names of the covariance's rows. A program that rewrites JSON may change the order of the parameters' keys.
    covariance_order: list[str] = []
    sets: list[SetScore] = []
    #: Of a joint fit: by measurement and quantity, the deviations of the same model fitted to that measurement alone.
    alone: dict[str, dict[str, Deviations]] = {}
    remarks: list[Notice] = []  # findings about the model that are no cause for a warning
    liquid_mixture: LiquidMixture | None = None  # only in a fit of such a property
    #: Of an equation of state that was fitted to a pure fluid's properties together: the attributes of `fluids[0]` that
    #: hold its parameters. Each of the points then has one property, and `property` is the first of those.
    fitted_constants: list[str] = []

    @model_validator(mode="after")
    def _in_the_order_of_the_covariance(self) -> Self:
        if set(self.covariance_order) == set(self.parameters):
            self.parameters = {name: self.parameters[name] for name in self.covariance_order}
        return self


def is_of_pair(fit: FitResult) -> bool:
    """Whether it has a mixture model's parameters. Else it is a correlation of one property."""
    return len(fit.fluids) == 2 and fit.liquid_mixture is None


def values_of(fit: FitResult) -> dict[str, float]:
    return {name: parameter.value for name, parameter in fit.parameters.items()}


def fitted_rows(fit: FitResult) -> pd.DataFrame:
    return fit.points[fit.points["role"] == "fitted"]


def properties_of(points: pd.DataFrame) -> list[str]:
    """Those that a pure fluid's fit has calculated, and that these points have."""
    calculated = [name.removesuffix("_calculated") for name in points if name.endswith("_calculated")]
    return [name for name in calculated if name in points and points[name].notna().any()]


def by_property_and_phase(fit: FitResult) -> list[FitResult]:
    """A pure fluid's fit, as one for each property and phase that it has points of."""
    if not fit.fitted_constants:
        return [fit]
    parts = []
    for name in properties_of(fit.points):
        for phase, own in fit.points.dropna(subset=name).groupby("phase", sort=False):
            points = own.reset_index(drop=True)
            parts.append(fit.model_copy(update={"property": name, "phase": phase or None, "points": points}))
    return parts


class ModelScore(Record):
    """One model against the rows of one fluid, property and phase."""

    fluid: str
    property: str
    model: str
    rank: int = 0
    per_mass: bool
    n_out_of_range: int
    statistics: Deviations
    points: Points = Field(repr=False)
    phase: str | None = None  # as the table states it
    #: For enthalpy and entropy, which have no percentages: the table's unit; and its zero, to which `calculated` is
    #: brought. That is IIR, ASHRAE, NBP, the model's own, or one constant.
    unit: Unit | None = None
    zero: str | None = None
    measurement: str = ""  # where the property does not say which it is of, as for the P of an azeotrope
    fitted_model: str = ""  # if `model` is a saved fit or a set of pairs, the model that was fitted


class Misprint(Record):
    """A cell whose deviation stands out from its neighbours'. `value` and `too_high_by` are in the cell's `unit`."""

    file: str
    line: int
    column: str
    fluid: str
    property: str
    phase: str | None
    T: float
    value: float
    too_high_by: float
    unit: str
    times_the_scatter: float


class Comparison(Result):
    """Models against tables, best first for each fluid, property and phase."""

    type: Literal["comparison"] = "comparison"
    models: list[str]
    property: str | None
    k12: float | None
    tolerance: float | None
    passed: bool | None
    comparisons: list[ModelScore]
    suspects: list[Misprint] = []
    pairs: list[str] = []  # of the fits that the first of `models` is made of: names, or paths for namesakes
    units: dict[str, Unit] = {}  # the file's
    spec: CompareSpec  # what was asked for
    sets: list[SetScore] = []  # under the best model of each fluid, property and phase


def is_result(content: bytes) -> bool:
    try:
        return "thermo-workbench" in json.loads(content)["versions"]
    except (ValueError, LookupError, TypeError):
        return False


def read_result(path: str | os.PathLike[str]) -> FitResult | Comparison:
    """Open a saved fit or comparison."""
    cure = "Name a file that `workbench fit` or `workbench compare` wrote."
    try:
        saved = json.loads(Path(path).read_bytes())
        if saved["format"] > FORMAT:
            raise InputError(f"{path} has format {saved['format']}, from a later release. Upgrade the workbench.")
        if "comparisons" in saved:
            return Comparison.model_validate(saved)
        fit = FitResult.model_validate(saved)
        is_square = {len(fit.covariance), *map(len, fit.covariance)} == {len(fit.parameters)}
        if (
            not is_square
            or fit.covariance_order != list(fit.parameters)
            or not {"T", "role", "source", "kind"} <= set(fit.points)
        ):
            raise InputError(f"{path} is damaged: its parameters or points are incomplete. Fit the data again.")
        if damage := INSPECTORS["fit"](fit):
            raise InputError(f"{path} is damaged: {damage}. Fit the data again.")
        return fit
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. {cure}") from error
    except ValidationError as error:
        raise InputError(f"{path} is damaged at {first_fault(error)}. {cure}") from error
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path} is not a saved result. {cure}") from error


def read_fit(fit: "FitResult | str | os.PathLike[str]") -> FitResult:
    result = fit if isinstance(fit, Result) else read_result(fit)
    if not isinstance(result, FitResult):
        raise InputError(f"{result.name} is a comparison, not a fit. Name a file that `workbench fit` wrote.")
    return result
