"""The models of a fit to a pair, each made ready for its fluids, rows and options."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import part_of_rows
from workbench.equilibrium import mixture_model, no_mixture_parameters
from workbench.equilibrium.interface import MixtureModel, following_T
from workbench.equilibrium.parameters import series_terms
from workbench.equilibrium.stable_mixture import stable
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.joint import pair_measurements, splits_as_fitted
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.spec import Options
from workbench.tasks.fit import selection
from workbench.tasks.fit.pair.change_with_T import ONE_TEMPERATURE, shows_change_with_T, terms_in_T

_IN_T = {"B": "in 1/T", "C": "in 1/T and ln T"}  # a series, by the letter of its last terms


class PairCandidate(NamedTuple):
    """One model to fit: its entry in the registry, the model for these fluids, and its own options."""

    model: Model
    mixture: MixtureModel
    options: Options
    without_effect: Sequence[str] = ()  # parameters on which no row depends
    variant: str = ""  # what tells it from another candidate of the same model

    @property
    def held(self) -> dict[str, float]:
        """The parameters that stay at their defaults, since no option frees or fixes them."""
        freed = ("always", "with T") if self.options.temperature_dependent else ("always",)
        return {
            name: parameter.default
            for name, parameter in self.mixture.parameters.items()
            if (parameter.fitted not in freed or name in self.without_effect)
            and name not in (*self.options.vary, *self.options.fix)
        }

    @property
    def label(self) -> str:
        name = f"{self.model.name}, degree {self.options.degree}" if self.model.is_series else self.model.name
        name += f", {self.variant}" if self.variant else ""
        if not self.options.temperature_dependent:
            return name
        if self.model.is_series:
            return f"{name} {_IN_T[max(self.mixture.parameters)[0]]}"
        sloped = following_T(self.mixture)
        return f"{name}, {' and '.join(f'{one}(T)' for one in sloped) or 'T-dependent'}"


def candidates_for(
    model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options, degrees: Sequence[int] = ()
) -> list[PairCandidate]:
    """`rows` are all of them, with their roles. A model that follows T comes with its constant form, as a rival.

    A series comes at each of these `degrees`, or else of its usual ones.
    """
    if not model.fits_mixtures:
        raise InputError(no_mixture_parameters(model))
    fitted = selection.fitted(rows)
    ready = [completed(model, fluid, fitted["T"].to_numpy()) for fluid in fluids]
    for measurement, positions in pair_measurements(rows).items():
        ready = measurement.prepare_and_check_fluids(model, ready, part_of_rows(rows, positions))
    T_ref = options.T_ref or float(round(fitted["T"].mean()))
    if model.is_series:
        forms = _series(model, ready, fitted, options, degrees or model.degrees or (), T_ref)
    else:
        forms = _forms(model, ready, fitted, options, T_ref)
    if splits_as_fitted(fitted, options):
        return [form._replace(mixture=stable(form.mixture)) for form in forms]
    return forms


def _forms(
    model: Model, fluids: list[Fluid], rows: pd.DataFrame, options: Options, T_ref: float
) -> list[PairCandidate]:
    constant = _candidate(model, fluids, options, None)
    if not options.temperature_dependent and not (model.is_athermal and shows_change_with_T(rows)):
        return [constant]
    varying = _candidate(model, fluids, options, T_ref)
    _require_temperatures(varying, rows)
    return [varying, constant]


def _series(
    model: Model, fluids: list[Fluid], rows: pd.DataFrame, options: Options, degrees: Sequence[int], T_ref: float
) -> list[PairCandidate]:
    """Heats of mixing alone say nothing of the terms that are constant, and heat capacities nothing of those in 1/T."""
    lowest_order = min(measurement.order_in_T for measurement in pair_measurements(rows))
    least_terms = max(["ABC".find(name[0]) for name in _named(options)], default=0)
    candidates = []
    for degree in degrees:
        idle = series_terms(degree, lowest_order - 1)
        for terms in sorted({max(terms, least_terms) for terms in terms_in_T(rows, options)}, reverse=True):
            own = options.model_copy(update={"degree": degree})
            candidate = _candidate(model, fluids, own, T_ref if terms else None, series_terms(degree, terms))
            if terms:
                _require_temperatures(candidate, rows)
            candidates.append(candidate._replace(without_effect=idle))
    return candidates


def _named(options: Options) -> list[str]:
    return [*options.fix, *options.start, *options.bounds, *options.vary]


def _candidate(
    model: Model, fluids: list[Fluid], options: Options, T_ref: float | None, terms: Sequence[str] = ()
) -> PairCandidate:
    """Its options leave out the parameters that only other models have."""
    mixture = mixture_model(model, fluids, T_ref, [*terms, *_named(options)])
    own: dict[str, object] = {"T_ref": T_ref if following_T(mixture) else None, "temperature_dependent": bool(T_ref)}
    for key in ("fix", "start", "bounds"):
        own[key] = {name: value for name, value in getattr(options, key).items() if name in mixture.parameters}
    own["vary"] = [name for name in options.vary if name in mixture.parameters]
    own["degree"] = options.degree if model.is_series else None
    candidate = PairCandidate(model, mixture, options.model_copy(update=own))
    for name in (*candidate.options.start, *candidate.options.bounds):
        if name in candidate.held and not options.temperature_dependent:
            raise InputError(
                f"{name} is held by default, so --start and --bounds mean nothing to it. Add --vary {name}."
            )
    return candidate


def _require_temperatures(candidate: PairCandidate, rows: pd.DataFrame) -> None:
    with_T = [name for name, parameter in candidate.mixture.parameters.items() if parameter.fitted == "with T"]
    if not with_T:
        raise InputError(f"No parameter of {candidate.model.name} can follow T. Leave --temperature-dependent out.")
    is_one_temperature = np.ptp(rows["T"]) < ONE_TEMPERATURE and not shows_change_with_T(rows)
    if is_one_temperature and not set(with_T) <= set(candidate.options.fix):
        what = " and ".join(f"{name}(T)" for name in following_T(candidate.mixture)) or "--temperature-dependent"
        raise InputError(f"{rows['file'].iloc[0]} has one temperature, and {what} needs several. Add another isotherm.")
