"""The models of a binary fit, each made ready for its fluids, rows and options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.curves import is_isobaric, isotherm_labels
from workbench.data.rows import places
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import MixtureModel
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.equations import OWN_PURE_ROWS
from workbench.models.completion import completed
from workbench.models.model import Model
from workbench.spec import Options
from workbench.tasks.fit import selection

_ONE_TEMPERATURE = 2.0  # K: rows that span less cannot show a slope
_FADING = 10.0  # K beyond the isotherms, over which a pure row's correction fades out
_MISTYPED = 0.25  # in ln P: a pure row that is further from the known vapour pressure does not replace it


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


def following_T(mixture: MixtureModel) -> list[str]:
    """The parameters that have a slope in T."""
    return [parameter.slope_of for parameter in mixture.parameters.values() if parameter.slope_of]


def candidates_for(model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options) -> list[PairCandidate]:
    """`rows` are all of them, with their roles. A model that follows T comes with its constant form, as a rival."""
    fitted = selection.fitted(rows)
    ready = [completed(model, fluid, fitted["T"].to_numpy()) for fluid in fluids]
    if model.excess:
        _require_liquids(model, fluids, fitted)
        ready = [_on_own_pure_rows(fluid, rows, end) for fluid, end in zip(ready, (1, 0), strict=True)]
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


def _require_temperatures(candidate: PairCandidate, rows: pd.DataFrame) -> None:
    with_T = [name for name, parameter in candidate.mixture.parameters.items() if parameter.fitted == "with T"]
    if not with_T:
        raise InputError(f"No parameter of {candidate.model.name} can follow T. Leave --temperature-dependent out.")
    if np.ptp(rows["T"]) < _ONE_TEMPERATURE and not set(with_T) <= set(candidate.options.fix):
        what = " and ".join(f"{name}(T)" for name in following_T(candidate.mixture)) or "--temperature-dependent"
        raise InputError(f"{rows['file'].iloc[0]} has one temperature, and {what} needs several. Add another isotherm.")


def _require_liquids(model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame) -> None:
    for fluid in fluids:
        if (hot := rows["T"] >= fluid.Tc).any():
            raise NotApplicable(
                f"{places(rows[hot])}: {fluid.name} is above its critical {fluid.Tc:g} K, where it has no vapour "
                f"pressure, and {model.name} needs one. Use a cubic, such as pr+twu+wong-sandler or "
                "pr+twu+huron-vidal; or give --T-max."
            )


def _on_own_pure_rows(fluid: Fluid, rows: pd.DataFrame, end: int) -> Fluid:
    """The fluid with its vapour pressure brought onto each isotherm's own pure row, where there is one."""
    rows = rows[rows["role"].to_numpy() != "excluded"]
    T, P, is_own = rows["T"].to_numpy(), rows["P"].to_numpy(), rows["x1"].to_numpy() == end
    labels = isotherm_labels(T)
    if labels is None or is_isobaric(T, P) or not is_own.any():
        return fluid
    assert fluid.vapour_pressure
    curve = replace(fluid.vapour_pressure, factors=())
    miss = np.log(P) - curve.ln_P(T)
    is_own &= abs(miss) < _MISTYPED
    factors: list[tuple[float, float]] = []
    for label in np.unique(labels):
        on_it = labels == label
        factor = float(np.exp(miss[on_it & is_own].mean())) if (on_it & is_own).any() else 1.0
        factors += [(float(edge), factor) for edge in np.unique([T[on_it].min(), T[on_it].max()])]
    if not is_own.any():
        return fluid
    factors = [(factors[0][0] - _FADING, 1.0), *factors, (factors[-1][0] + _FADING, 1.0)]
    return replace(
        fluid,
        vapour_pressure=replace(curve, factors=tuple(factors)),
        notes=(*dict.fromkeys([*fluid.notes, OWN_PURE_ROWS]),),
    )
