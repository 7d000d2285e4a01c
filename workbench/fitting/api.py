"""`fit`: from data and options to a result."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from pydantic import ValidationError

from workbench import models
from workbench.datasets import Data, Fluids, load
from workbench.datasets.constants import Constants
from workbench.datasets.dataset import AnyData, BinaryData, fluid_of
from workbench.errors import InputError, did_you_mean
from workbench.files import safe_name
from workbench.fitting import binary, pure, selection
from workbench.fitting.outcome import conclude
from workbench.fitting.ranking import rank
from workbench.fitting.trial import TooFewRows, Trial
from workbench.fitting.uncertainty import Progress
from workbench.fluids import Fluid, index_of, name_of
from workbench.models.model import Model
from workbench.quantities import PROPERTIES, QUANTITIES, property_named
from workbench.results import EQUILIBRIUM, FitResult, Notice, Options, Previous, first_fault, read_fit
from workbench.validation.checks import pair_of, screen

_BINARY_OPTIONS = ("objective", "temperature_dependent", "T_ref")
_PURE_OPTIONS = ("formula", "degree", "powers", "boyle", "boyle_as_point")
_MODEL_OPTIONS = ("formula", "degree", "powers", "fix", "start", "bounds")


def fit(
    data: Data,
    model: str | Sequence[str] | None = None,
    *,
    fluids: Fluids = None,
    constants: Constants = None,
    property: str | None = None,
    degree: int | Iterable[int] | None = None,
    like: FitResult | str | os.PathLike[str] | None = None,
    name: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> FitResult:
    """Fit a model to data. Several models or degrees are ranked, and the recommended one is returned.

    data, fluids, constants: as for `load`.
    property: which one, of several in a table.
    like: an earlier fit, whose model, constants and options are the defaults.
    progress: called with (done, total) during a bootstrap.

    Options for binary rows:
        objective: "x", "pressure" or "likelihood".
        temperature_dependent, T_ref: fit k12 + dk12_dT (T − T_ref); T_ref defaults to the rows' mean.
    Options for a pure fluid:
        formula: arithmetic in T, P and density, in the units of the file's columns.
        powers: the powers of T in a polynomial, instead of `degree`.
        boyle, boyle_as_point: B = 0 at this temperature, exactly or as one more row.
    Options for both:
        fix, start: values by parameter. bounds: (low, high) by parameter, with None for no limit.
        T_min, T_max, exclude: the rows to fit. `exclude` lists lines, or "FILE:LINE".
        loss: "squares" or "huber".
        u: standard uncertainties for rows that lack them, in SI or as text: {"T": 0.02, "P": "0.1%"}.
        uncertainty: "covariance", "profile" or "bootstrap", the last with `samples` and `seed`.
        tolerance: the percentage within which rows are counted.
        force: go on although the checks refuse the data.
    """
    earlier = None if like is None else read_fit(like)
    data = load(data, fluids, constants=constants)
    names = [model] if isinstance(model, str) else list(model or ())
    degrees = [] if degree is None else list(degree) if isinstance(degree, Iterable) else [degree]
    options = {key: value for key, value in options.items() if value is not None} | (
        {"degree": degrees[0]} if degrees else {}
    )
    if earlier:
        data = _like(data, earlier)
        inherited = earlier.options.model_dump(exclude_defaults=True, exclude={"exclude", "force"})
        if (names and names != [earlier.model]) or "formula" in options:
            inherited = {key: value for key, value in inherited.items() if key not in _MODEL_OPTIONS}
        options, names = inherited | options, names or [earlier.model] * ("formula" not in options)
        property = property or (None if isinstance(data, BinaryData) else earlier.property)
    settings = _settings(options, data)
    quantity, rows = _rows(data, property)
    if earlier and earlier.property == quantity and "exclude" not in options:
        settings.exclude = selection.same_exclusions(rows, earlier)
    if quantity != "B" and (settings.boyle or settings.boyle_as_point):
        raise InputError(f"--boyle is for the second virial coefficient, and these data are {quantity}. Leave it out.")
    warnings = screen(data, settings.force)
    rows = selection.with_roles(selection.with_uncertainties(rows, data, settings), settings)
    rows = pure.with_boyle_row(rows, settings) if settings.boyle_as_point else rows
    fitted = rows[rows["role"].to_numpy() == "fitted"]

    chosen = [models.named(one) for one in names]
    if isinstance(data, BinaryData):
        resolved = pair_of(data)
        trials = _binary_trials(chosen or models.MODELS[:1], resolved, fitted, settings, warnings)
    else:
        resolved = _known_fluid(data)
        trials = _pure_trials(chosen, degrees, data, quantity, fitted, settings, warnings)
    ranking, best = rank(trials) if len(trials) > 1 else ([], trials[0])
    is_choice = len(chosen) > 1 or not settings.temperature_dependent
    if not is_choice and best is not trials[0]:
        warnings.insert(
            0, Notice(code="simpler-model", message="A constant k12 is not measurably worse than k12(T) here.")
        )
    best = best if is_choice else trials[0]
    asked = [f"--model={one}" for one in names] + [f"--degree={','.join(map(str, degrees))}"] * bool(degrees)
    return conclude(
        best,
        binary.describe(best, resolved, rows) if isinstance(data, BinaryData) else pure.describe(best, quantity, rows),
        warnings,
        progress,
        name=safe_name(name or data.name),
        title=data.title,
        property=quantity,
        fluids=resolved,
        inputs=data.inputs,
        read_with=list(data.read_with),
        units=data.units,
        ranking=ranking,
        ranked_with=asked if ranking else [],
        previous=earlier and Previous(name=earlier.name, parameters=earlier.parameters, statistics=earlier.statistics),
    )


def _settings(options: dict[str, Any], data: AnyData) -> Options:
    for key in options.keys() - Options.model_fields.keys():
        raise InputError(f"fit has no option {key!r}.{did_you_mean(key, list(Options.model_fields))}")
    exclude = options.get("exclude", [])
    tidied: dict[str, Any] = {
        "exclude": [str(place) for place in ([exclude] if isinstance(exclude, str | int) else exclude)],
        "u": {},
    }
    for key, size in options.get("u", {}).items():
        si = QUANTITIES[key].si_unit(key in data.units and data.units[key].per_mass).symbol if key in QUANTITIES else ""
        tidied["u"][key] = size if isinstance(size, str) else f"{size} {si}".strip()
    try:
        settings = Options(**options | tidied)
    except ValidationError as error:
        raise InputError(f"Cannot use the option {first_fault(error)}.") from None
    for key in _PURE_OPTIONS if isinstance(data, BinaryData) else _BINARY_OPTIONS:
        if getattr(settings, key) not in (None, False):
            kind = "a pure fluid" if isinstance(data, BinaryData) else "binary equilibrium rows"
            raise InputError(f"--{key.replace('_', '-')} is for {kind}, which {data.name} is not. Leave it out.")
    if settings.boyle_as_point and not settings.boyle:
        raise InputError("--boyle-as-point needs the temperature too, as in --boyle 764 --boyle-as-point.")
    return settings


def _like(data: AnyData, earlier: FitResult) -> AnyData:
    """The data with an earlier fit's fluids, constants and units."""
    if isinstance(data, BinaryData) != (earlier.property == EQUILIBRIUM):
        raise InputError(
            f"{earlier.name} is a fit of {earlier.property}, and {data.name} holds none. Leave --like out."
        )
    if not data.fluids or (len(data.fluids) > 1 and not isinstance(data, BinaryData)):
        data = load(data, earlier.fluids)
    if earlier.fluids and any(index_of(fluid, earlier.fluids) is None for fluid in data.fluids):
        old, new = (" + ".join(map(name_of, names)) for names in (earlier.fluids, data.fluids))
        raise InputError(f"{earlier.name} is a fit for {old}, but {data.name} holds {new}. Leave --like out.")
    data = replace(data, constants=data.constants + tuple(earlier.fluids))
    return data if isinstance(data, BinaryData) else data.on_basis(earlier.units)


def _rows(data: AnyData, property: str | None) -> tuple[str, pd.DataFrame]:
    if isinstance(data, BinaryData):
        return EQUILIBRIUM, data.rows
    if len(data.fluids) > 1:
        raise InputError(
            f"{data.name} holds several fluids. Give --fluids one of: {', '.join(map(name_of, data.fluids))}."
        )
    present = [name for name in data.properties if data.rows[name].notna().any()]
    quantity = property_named(property) if property else present[0] if len(present) == 1 else None
    if quantity is None or quantity not in present:
        what = f"no {quantity}" if quantity else "several properties"
        raise InputError(f"{data.name} holds {what}. Give --property one of: {', '.join(present)}.")
    others = [column for name in PROPERTIES if name not in (quantity, "density") for column in (name, f"u({name})")]
    rows = data.rows[data.rows[quantity].notna()].drop(columns=others, errors="ignore").dropna(axis=1, how="all")
    return quantity, rows.reset_index(drop=True)


def _known_fluid(data: AnyData) -> list[Fluid]:
    try:
        return [fluid_of(data, fluid) for fluid in data.fluids]
    except InputError:  # most correlations need no constants, and the checks have said that the name is unknown
        return []


def _binary_trials(
    chosen: list[Model], fluids: list[Fluid], rows: pd.DataFrame, options: Options, warnings: list[Notice]
) -> list[Trial]:
    """Each model on one objective. k12(T) always comes with the constant k12, to be ranked against it."""
    variants = [options]
    if options.temperature_dependent:
        kept = {
            key: {name: value for name, value in getattr(options, key).items() if name == "k12"}
            for key in ("fix", "start", "bounds")
        }
        variants.append(options.model_copy(update={"temperature_dependent": False, **kept}))
    unique = {model.name: model for model in chosen}.values()
    attempts = [binary.attempt(model, fluids, rows, variant) for model in unique for variant in variants]
    if not (reason := next((reason for _, reason in attempts if reason), None)):
        return [trial for trial, _ in attempts]
    if options.objective == "x":
        warnings.insert(
            0,
            Notice(code="objective-ill-defined", message=f"D is ill-defined here: {reason}. Use --objective pressure."),
        )
        return [trial for trial, _ in attempts]
    warnings.insert(
        0, Notice(code="objective-changed", message=f"Fitted on pressure, since D is ill-defined: {reason}.")
    )
    return [
        trial
        if own
        else binary.attempt(trial.model, fluids, rows, trial.options.model_copy(update={"objective": "pressure"}))[0]
        for trial, own in attempts
    ]


def _pure_trials(
    chosen: list[Model],
    degrees: list[int],
    data: AnyData,
    quantity: str,
    rows: pd.DataFrame,
    options: Options,
    warnings: list[Notice],
) -> list[Trial]:
    own, series = models.named("formula"), models.named("polynomial")
    wants_series = options.degree is not None or bool(options.powers)
    chosen = [*chosen, *[own] * bool(options.formula)]
    if not chosen:
        default = pure.default_model(quantity)
        chosen = [series if options.powers or (wants_series and not default.degrees) else default]
    if (wants_series and not any(model.degrees for model in chosen)) or (
        options.powers and (series not in chosen or degrees)
    ):
        raise InputError("--degree is for virial and polynomial, and --powers for polynomial in place of --degree.")
    wanted: list[int | None] = [*degrees] if degrees else [options.degree]
    trials, short = [], []
    for model in {model.name: model for model in chosen}.values():
        for degree in wanted if model.degrees else [None]:
            update = {
                "degree": degree,
                "formula": options.formula if model is own else None,
                "powers": options.powers if model is series else None,
            }
            try:
                trials.append(pure.attempt(model, data, quantity, rows, _settings(options.model_dump() | update, data)))
            except TooFewRows as error:
                short.append((model.name if degree is None else f"{model.name} of degree {degree}", error))
    if not trials:
        raise short[0][1]
    if short:
        warnings.append(
            Notice(code="not-ranked", message=f"Too few rows for {', '.join(label for label, _ in short)}.")
        )
    return trials
