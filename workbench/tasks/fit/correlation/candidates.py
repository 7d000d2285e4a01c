"""Which correlations are tried for a property and phase, and at which degrees."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.isotherms_and_isobars import count_isotherms
from workbench.errors import InputError
from workbench.models.model import Model
from workbench.phases import LIQUID, is_saturated
from workbench.quantities import QUANTITIES, VANISHING, Array
from workbench.spec import Options
from workbench.tasks.fit.correlation.property_rows import PropertyRows
from workbench.tasks.fit.request import Request, is_auto, named_models

_COMPRESSION = 1e6  # Pa: a smaller change of pressure changes a liquid's density by less than about 0.1 %
_SAME_T = 0.5  # K
_ROWS_FOR_VOGEL = 6  # with fewer, no criterion can tell whether its third parameter is real


@dataclass(frozen=True)
class Candidates:
    models: list[Model]
    #: Whether they are ours rather than the user's. One that cannot be fitted is then left out, and is no error.
    are_offered: bool = False
    #: What serves if the rows determine none of them, as for a fluid of unknown Tc.
    fallback: Model | None = None
    #: What is tried in turn if the one default has no minimum for these rows.
    substitutes: tuple[Model, ...] = ()


def candidates(request: Request, measured: PropertyRows, options: Options) -> Candidates:
    """Those named, with the user's formula; or all that suit, for `auto`; or else the defaults."""
    own, polynomial = models.named("formula"), models.named("polynomial")
    chosen = named_models(request)
    if options.formula and own not in chosen:
        chosen.append(own)
    if is_auto(request):
        suited = [model for model in models.MODELS if suits(model, measured) and model is not own]
        return Candidates(list({one.name: one for one in (*suited, *chosen)}.values()), are_offered=True)

    if not chosen:
        if options.powers or (options.degree is not None and measured.quantity != "B" and not options.boyle):
            chosen = [polynomial]
        else:
            return _by_parameters(_defaults(measured, options), measured, options)
    degree_is_idle = options.degree is not None and not any(model.degrees for model in chosen)
    powers_are_idle = options.powers and (polynomial not in chosen or request.spec.degree)
    if degree_is_idle or powers_are_idle:
        series = ", ".join(model.name for model in models.MODELS if model.degrees and not model.fits_mixtures)
        raise InputError(f"--degree is for {series}; and --powers for polynomial, in place of --degree.")
    return Candidates(chosen)


def _defaults(measured: PropertyRows, options: Options) -> Candidates:
    quantity, is_liquid = measured.quantity, measured.is_liquid
    if quantity == "viscosity" and is_liquid:
        return _ranked(["andrade", "vogel"]) if len(measured.rows) >= _ROWS_FOR_VOGEL else _only("andrade")
    if quantity == "density" and is_liquid:
        return _ranked(["tait"] if is_compressed(measured.rows) else ["rackett", "dippr105"], "polynomial")
    if quantity == "density":
        is_isotherm = "P" in measured.rows and count_isotherms(measured.rows["T"].to_numpy()) == 1
        return _only("virial" if is_isotherm or options.boyle else "polynomial")
    if quantity in VANISHING:
        return _ranked(["dippr106"], "polynomial")
    first, *others = (model for model in models.MODELS if suits(model, measured))
    return Candidates([first], substitutes=tuple(others))


def _by_parameters(defaults: Candidates, measured: PropertyRows, options: Options) -> Candidates:
    """If options name parameters that no default has, the first form of the property that has them all."""
    named = {*options.fix, *options.start, *options.bounds}
    if not named or any(named <= _parameters_of(model, measured, options) for model in defaults.models):
        return defaults
    others = (model for model in models.MODELS if measured.quantity in model.fits)
    model = next((model for model in others if named <= _parameters_of(model, measured, options)), None)
    return Candidates([model]) if model else defaults


def _parameters_of(model: Model, measured: PropertyRows, options: Options) -> set[str]:
    """At its highest degree; none if it cannot be set up for these rows."""
    assert model.form
    if model.degrees and options.degree is None:
        options = options.model_copy(update={"degree": model.degrees[-1]})
    try:
        return set(model.form(measured.setting(model, options)).parameters)
    except InputError:
        return set()


def _only(name: str) -> Candidates:
    return Candidates([models.named(name)])


def _ranked(names: list[str], fallback: str = "") -> Candidates:
    return Candidates(list(map(models.named, names)), True, models.named(fallback) if fallback else None)


def suits(model: Model, measured: PropertyRows) -> bool:
    """A correlation of the other phase does not, and nor does one in P if the rows cannot show what P does."""
    if measured.quantity not in model.fits:
        return False
    if not QUANTITIES[measured.quantity].needs_pressure or model.phase is None:
        return True
    if (model.phase == LIQUID) != measured.is_liquid:
        return False
    if not model.needs_pressure:
        return True
    if measured.is_liquid:
        return is_compressed(measured.rows)
    return "P" in measured.rows and not is_saturated(measured.phase)


def is_compressed(rows: pd.DataFrame) -> bool:
    """Whether P varies at one temperature, enough to change a liquid's density."""
    if "P" not in rows or rows["P"].isna().any():
        return False
    in_order = rows.sort_values(["T", "P"])
    T, P = in_order["T"].to_numpy(), in_order["P"].to_numpy()
    is_one_line = (np.diff(P) >= 0).all() and (np.diff(T) > _SAME_T).any() and not _steps_at_one_T(T, P)
    return bool(np.ptp(P) > _COMPRESSION and not is_one_line)  # such as the saturation line


def _steps_at_one_T(T: Array, P: Array) -> bool:
    return bool(((np.diff(T) <= _SAME_T) & (np.diff(P) > _COMPRESSION)).any())


def degrees_of(model: Model, request: Request, chosen: Candidates, measured: PropertyRows) -> list[int]:
    """The degrees to rank. None for a plain series in T on its own, which gets the highest that the rows determine."""
    if not model.degrees:
        return []
    if request.spec.degree:
        return request.spec.degree
    all_but_the_lowest = list(model.degrees[1:])
    if model.name == "polynomial" or measured.quantity == "B":
        return all_but_the_lowest if chosen.are_offered and not request.options.powers else []
    if request.options.boyle:
        return all_but_the_lowest  # a constant B would be 0 at any T
    return list(model.degrees)
