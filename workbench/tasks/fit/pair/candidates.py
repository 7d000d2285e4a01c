"""The models of a fit to a pair, each made ready for its fluids, rows and options."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.dataset import part_of_rows
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import MixtureModel, following_T
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.joint import pair_measurements
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.spec import Options
from workbench.tasks.fit import selection

_ONE_TEMPERATURE = 2.0  # K: rows that span less cannot show a slope


class PairCandidate(NamedTuple):
    """One model to fit: its entry in the registry, the model for these fluids, and its own options."""

    model: Model
    mixture: MixtureModel
    options: Options

    @property
    def held(self) -> dict[str, float]:
        """The parameters that stay at their defaults, since no option frees or fixes them."""
        freed = ("always", "with T") if self.options.temperature_dependent else ("always",)
        return {
            name: parameter.default
            for name, parameter in self.mixture.parameters.items()
            if parameter.fitted not in freed and name not in self.options.vary and name not in self.options.fix
        }

    @property
    def label(self) -> str:
        if not self.options.temperature_dependent:
            return self.model.name
        sloped = following_T(self.mixture)
        return f"{self.model.name}, {' and '.join(f'{name}(T)' for name in sloped) or 'T-dependent'}"


def candidates_for(model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options) -> list[PairCandidate]:
    """`rows` are all of them, with their roles. A model that follows T comes with its constant form, as a rival."""
    fitted = selection.fitted(rows)
    ready = [completed(model, fluid, fitted["T"].to_numpy()) for fluid in fluids]
    for measurement, positions in pair_measurements(rows).items():
        ready = measurement.prepare_and_check_fluids(model, ready, part_of_rows(rows, positions))
    constant = _candidate(model, mixture_model(model, ready), options, None)
    if not options.temperature_dependent:
        return [constant]
    T_ref = options.T_ref or float(round(fitted["T"].mean()))
    varying = _candidate(model, mixture_model(model, ready, T_ref), options, T_ref)
    _require_temperatures(varying, fitted)
    return [varying, constant]


def _candidate(model: Model, mixture: MixtureModel, options: Options, T_ref: float | None) -> PairCandidate:
    """Its options leave out the parameters that only other models have."""
    own: dict[str, object] = {"T_ref": T_ref if following_T(mixture) else None, "temperature_dependent": bool(T_ref)}
    for key in ("fix", "start", "bounds"):
        own[key] = {name: value for name, value in getattr(options, key).items() if name in mixture.parameters}
    own["vary"] = [name for name in options.vary if name in mixture.parameters]
    candidate = PairCandidate(model, mixture, options.model_copy(update=own))
    for name in (*candidate.options.start, *candidate.options.bounds):
        if name in candidate.held and not options.temperature_dependent:
            raise InputError(
                f"{name} is held by default, so --start and --bounds mean nothing to it. Add --vary {name}."
            )
    return candidate


def shows_change_with_T(rows: pd.DataFrame) -> bool:
    """Whether some measurement does, even on one isotherm."""
    return any(measurement.shows_change_with_T for measurement in pair_measurements(rows))


def _require_temperatures(candidate: PairCandidate, rows: pd.DataFrame) -> None:
    with_T = [name for name, parameter in candidate.mixture.parameters.items() if parameter.fitted == "with T"]
    if not with_T:
        raise InputError(f"No parameter of {candidate.model.name} can follow T. Leave --temperature-dependent out.")
    is_one_temperature = np.ptp(rows["T"]) < _ONE_TEMPERATURE and not shows_change_with_T(rows)
    if is_one_temperature and not set(with_T) <= set(candidate.options.fix):
        what = " and ".join(f"{name}(T)" for name in following_T(candidate.mixture)) or "--temperature-dependent"
        raise InputError(f"{rows['file'].iloc[0]} has one temperature, and {what} needs several. Add another isotherm.")
