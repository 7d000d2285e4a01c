"""What a fit was asked for, and the check of its options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from workbench import models
from workbench.errors import InputError, did_you_mean
from workbench.models.model import Model
from workbench.quantities import QUANTITIES, Unit
from workbench.regression.uncertainty import Progress
from workbench.results import FitResult, Options, first_fault

AUTO = "auto"


@dataclass(frozen=True)
class Request:
    names: list[str]  # of the models; none means the default
    degrees: list[int]
    property: str | None
    options: dict[str, Any]  # as the user gave them, unchecked
    name: str | None
    progress: Progress | None
    earlier: FitResult | None = None  # the fit that `like` named


def named_models(request: Request) -> list[Model]:
    """Each once, however it was spelt. `auto` is not among them."""
    names = [name for name in request.names if name.casefold() != AUTO]
    return list({model.name: model for model in map(models.named, names)}.values())


def is_auto(request: Request) -> bool:
    return AUTO in map(str.casefold, request.names)


def checked_options(options: Mapping[str, Any], units: Mapping[str, Unit]) -> Options:
    """The options as they are saved. `units` are the data's, and say what is per mass."""
    for key in options:
        if key not in Options.model_fields:
            raise InputError(f"fit has no option {key!r}.{did_you_mean(key, list(Options.model_fields))}")
    exclude = options.get("exclude", [])
    places = [str(place) for place in ([exclude] if isinstance(exclude, str | int) else exclude)]
    sizes = {key: _with_unit(key, size, units) for key, size in options.get("u", {}).items()}
    vary = options.get("vary", [])
    try:
        return Options(**{**options, "exclude": places, "u": sizes, "vary": [vary] if isinstance(vary, str) else vary})
    except ValidationError as error:
        raise InputError(f"Cannot use the option {first_fault(error)}.") from None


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
