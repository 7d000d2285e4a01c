"""Fitting each mixture model that was asked for, all on one objective."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.datasets.dataset import column_of, evenly, is_pure, places
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import MixtureModel, main_parameters, uncorrected
from workbench.errors import InputError
from workbench.fitting.binary.objective import EquilibriumObjective
from workbench.fitting.space import require_known
from workbench.fitting.trial import Trial, run_trial
from workbench.fluids import Fluid
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import Notice, Options

_ONE_TEMPERATURE = 2.0  # K: rows that span less cannot show a slope
_SCAN = np.arange(-2.5, 0.95, 0.05)  # in units of a parameter's scale
_UNSOLVED_IN_SCAN = 5.0  # counts as a miss of this much in ln P


class Entrant(NamedTuple):
    """One model to fit: its entry in the registry, the model for these fluids, and its own options."""

    entry: Model
    model: MixtureModel
    options: Options


def run_trials(
    chosen: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options
) -> tuple[list[Trial], list[Notice]]:
    """The trials, and a warning if D is ill-defined. With no objective named, D is used unless it is.

    The bubble pressure is defined over the widest range of the parameters, so every fit starts on that objective.
    """
    entrants = _entrants(chosen, fluids, rows, options)
    if options.objective == "likelihood":
        _require_uncertainties(rows)
    by_pressure = [_fit_pressure(entrant, rows) for entrant in entrants]
    if options.objective == "pressure":
        return by_pressure, []

    def refitted(objective: str) -> list[Trial]:
        return [
            _fit(entrant, EquilibriumObjective(objective, entrant.model, rows), rows, [_optimum(trial)])
            for entrant, trial in zip(entrants, by_pressure, strict=True)
        ]

    if options.objective == "likelihood":
        return refitted("likelihood"), []
    reason = next(filter(None, map(_against_x, by_pressure)), None)
    if options.objective == "x" or not reason:
        by_x = refitted("x")
        reason = reason or next(filter(None, (_unsolved(one.problem.plain(one.theta).ok) for one in by_x)), None)
        if not reason:
            return by_x, []
        if options.objective == "x":
            message = f"D is ill-defined here: {reason}. Use --objective pressure."
            return by_x, [Notice(code="objective-ill-defined", message=message)]
    message = f"Fitted on pressure, since D is ill-defined: {reason}."
    return by_pressure, [Notice(code="objective-changed", message=message)]


def _entrants(chosen: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options) -> list[Entrant]:
    """A model with slopes in T always comes with its constant form, to be ranked against it."""
    T = rows["T"].to_numpy()
    references: list[float | None] = [None]
    if options.temperature_dependent:
        references.insert(0, options.T_ref or float(round(T.mean())))
    entrants = []
    for entry in chosen:
        for T_ref in references:
            model = mixture_model(entry, fluids, T_ref)
            _require_temperatures(model, rows, options)
            own = {"T_ref": T_ref, "temperature_dependent": T_ref is not None} | _own_parameters(options, model)
            entrants.append(Entrant(entry, model, options.model_copy(update=own)))
    require_known(list(dict.fromkeys(name for entrant in entrants for name in entrant.model.parameters)), options)
    return entrants


def _own_parameters(options: Options, model: MixtureModel) -> dict[str, object]:
    """--fix, --start and --bounds, without the parameters that only other models have."""
    return {
        key: {name: value for name, value in getattr(options, key).items() if name in model.parameters}
        for key in ("fix", "start", "bounds")
    }


def _require_temperatures(model: MixtureModel, rows: pd.DataFrame, options: Options) -> None:
    for name, parameter in model.parameters.items():
        if parameter.slope_of and name not in options.fix and np.ptp(rows["T"]) < _ONE_TEMPERATURE:
            raise InputError(
                f"{rows['file'].iloc[0]} has one temperature, and {parameter.slope_of}(T) needs several. "
                "Add another isotherm."
            )


def _require_uncertainties(rows: pd.DataFrame) -> None:
    given = rows.reindex(columns=["P", "y1", "u(P)", "u(y1)"])
    for name, example in (("P", "0.1%"), ("y1", "0.002")):
        if (lacking := given[name].notna() & ~(given[f"u({name})"] > 0)).any():
            raise InputError(
                f"{places(rows[lacking])}: --objective likelihood needs the uncertainty of {name}. "
                f'Add a column "u({name})", or give --u {name}={example}.'
            )


def following_T(model: MixtureModel) -> list[str]:
    """The parameters that have a slope in T."""
    return [parameter.slope_of for parameter in model.parameters.values() if parameter.slope_of]


def slopes_label(names: list[str]) -> str:
    return " and ".join(f"{name}(T)" for name in names)


def objective_of(trial: Trial) -> EquilibriumObjective:
    assert isinstance(trial.problem.objective, EquilibriumObjective)
    return trial.problem.objective


def _optimum(trial: Trial) -> dict[str, float]:
    return {name: float(value) for name, value in trial.values.items()}


def _fit(
    entrant: Entrant, objective: EquilibriumObjective, rows: pd.DataFrame, starts: list[dict[str, float]]
) -> Trial:
    label = entrant.entry.name
    if sloped := following_T(entrant.model):
        label += f", {slopes_label(sloped)}"
    options = entrant.options.model_copy(update={"objective": objective.name})
    return run_trial(entrant.entry, label, options, rows, objective, starts)


def _fit_pressure(entrant: Entrant, rows: pd.DataFrame) -> Trial:
    """Further parameters are freed only once the first has been fitted alone, so they cannot make the fit worse."""
    objective = EquilibriumObjective("pressure", entrant.model, rows)
    start = _first_start(objective, rows)
    _, *further = main_parameters(entrant.model)
    if further:
        held = dict.fromkeys(further, 0.0) | entrant.options.fix
        alone = entrant._replace(options=Options(fix=held))
        start = _optimum(_fit(alone, objective, rows, [start]))
    return _fit(entrant, objective, rows, [start])


def _first_start(objective: EquilibriumObjective, rows: pd.DataFrame) -> dict[str, float]:
    """No correction, if most rows then have a bubble pressure within a factor of three; else the best of a scan."""
    model, measured, start = objective.model, objective.rows, uncorrected(objective.model)
    objective.last = model.solve(start, {"T": measured["T"], "x1": measured["x1"]}, by=list(start))
    is_near = abs(np.log(objective.last.solved.P / measured["P"])) < np.log(3)
    return start if is_near.mean() > 0.8 else start | _scan(model, rows)


def _scan(model: MixtureModel, rows: pd.DataFrame) -> dict[str, float]:
    """The first parameter's best value on a wide grid. A gas in water needs a k12 far from zero, past false minima."""
    name = main_parameters(model)[0]
    grid = _SCAN * model.parameters[name].scale
    T, P, x1 = rows.sort_values(["T", "x1", "P"])[["T", "P", "x1"]].to_numpy()[evenly(len(rows), 4)].T
    solution = model.solve({**uncorrected(model), name: grid[:, None]}, {"T": T, "x1": x1})
    misses = np.nan_to_num(abs(np.log(solution.solved.P / P)), nan=_UNSOLVED_IN_SCAN)
    return {name: float(grid[misses.sum(1).argmin()])}


def _unsolved(ok: Array) -> str | None:
    count = int((~ok).sum())
    rows_have = "rows have" if count > 1 else "row has"
    return f"{count} {rows_have} no solution at the measured T and P" if count else None


def _against_x(by_pressure: Trial) -> str | None:
    """Why D would be ill-defined, judged at the optimum of the pressure objective."""
    objective, values = objective_of(by_pressure), by_pressure.values
    T, P, x1, y1 = (column_of(by_pressure.rows, name) for name in ("T", "P", "x1", "y1"))
    bubble = objective.model.solve(values, {"T": T, "x1": x1}, start=objective.last)
    for enrichment in (bubble.solved.y1 - x1, (y1 - x1)[~is_pure(y1)]):  # the model's, and the measured
        if (enrichment > 0).any() and (enrichment < 0).any():
            return "the mixture has an azeotrope, where one pressure has two compositions"
    return _unsolved(objective.model.solve(values, {"T": T, "P": P}, near_x1=x1, start=bubble).ok)
