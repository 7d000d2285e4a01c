"""What a fit was asked for, and the check of its options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from workbench import models
from workbench.errors import InputError
from workbench.models.model import Model
from workbench.predictors import find
from workbench.quantities import QUANTITIES, Unit
from workbench.regression.uncertainty import Progress
from workbench.results import FitResult
from workbench.spec import FitSpec, Options

AUTO = "auto"


@dataclass(frozen=True)
class Request:
    """A spec, and what a fit goes by. The two differ by what was carried over from an earlier fit."""

    spec: FitSpec
    options: Options
    model_names: list[str]  # none means the default
    property: str | None
    name: str | None
    progress: Progress | None = None
    earlier: FitResult | None = None  # the fit that `like` named
    #: The objective that the earlier fit chose. It takes the place of the default, and gives way as that does.
    preferred_objective: str | None = None


def named_models(request: Request) -> list[Model]:
    """Each once, however it was spelt. `auto` is not among them."""
    names = [name for name in request.model_names if name.casefold() != AUTO]
    return list({model.name: model for model in map(models.named, names)}.values())


def is_auto(request: Request) -> bool:
    return AUTO in map(str.casefold, request.model_names)


def request_of(arguments: Mapping[str, Any], units: Mapping[str, Unit]) -> Request:
    """From the arguments of `fit`. `units` are the data's, and say what is per mass."""
    if "per_isotherm" in arguments:
        raise InputError("`fit` gives one result. For one on each isotherm, fit each of `load(...).isotherms()`.")
    given = {**arguments, "name": None, "model": arguments.get("model") or None}
    given["property"] = arguments.get("property") or None
    if (sizes := arguments.get("u")) is not None:
        given["u"] = {key: _with_unit(key, size, units) for key, size in sizes.items()}
    spec = FitSpec.checked(given)
    if spec.baseline:
        find(spec.baseline)  # a slip in its name shows before the work is done
    return Request(spec, Options(**options_in(spec)), spec.model, spec.property, arguments.get("name"))


def options_in(spec: FitSpec) -> dict[str, Any]:
    """Those that it sets. Of several degrees, the first stands for all."""
    options = {name: value for name, value in spec.given().items() if name in Options.model_fields and name != "degree"}
    return options | {"degree": spec.degree[0]} if spec.degree else options


def _with_unit(quantity: str, size: float | str, units: Mapping[str, Unit]) -> str:
    """An uncertainty as text. A bare number is in SI."""
    if isinstance(size, str) or quantity not in QUANTITIES:
        return str(size)
    per_mass = quantity in units and units[quantity].per_mass
    return f"{size} {QUANTITIES[quantity].si_unit(per_mass).symbol}".strip()


def refuse_options(options: Options, keys: Sequence[str], meant_for: str, data_name: str) -> None:
    """An option for another kind of table would change nothing, silently."""
    for key in keys:
        if getattr(options, key) not in (None, False, []):
            flag = f"--{key.replace('_', '-')}"
            raise InputError(f"{flag} is for {meant_for}, which {data_name} is not. Leave it out.")


def require_objective(options: Options, allowed: Sequence[str], others_are_for: str, data_name: str) -> None:
    if options.objective and options.objective not in allowed:
        raise InputError(
            f"--objective {options.objective} is for {others_are_for}, which {data_name} is not. "
            f"Leave it out, or give one of: {', '.join(allowed)}."
        )
