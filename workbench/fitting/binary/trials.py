"""Fitting each mixture model that was asked for, all on one objective."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.equilibrium.interface import main_parameters
from workbench.errors import InputError
from workbench.fitting.binary.entrants import Entrant
from workbench.fitting.binary.objective import EquilibriumObjective
from workbench.fitting.binary.starts import best_minima, first_start, has_several_minima
from workbench.fitting.space import require_known
from workbench.fitting.trial import Trial, run_trial
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import Notice, Options

_MUCH_WORSE = 6.0  # times the sum of squares, or about 2.5 times the deviations
SPLIT_SAMPLE = 300  # rows that are tested for a split liquid


def run_trials(entrants: list[Entrant], rows: pd.DataFrame, options: Options) -> tuple[list[Trial], list[Notice]]:
    """The trials, and a warning if the objective in x is ill-defined.

    The bubble pressure is defined over the widest range of the parameters, so every fit starts on it.
    """
    require_known(list(dict.fromkeys(name for entrant in entrants for name in entrant.mixture.parameters)), options)
    objective = options.objective or default_objective([entrant.entry for entrant in entrants], rows)
    if objective in ("x", "likelihood") and (is_dew := rows["x1"].isna()).any():
        raise InputError(
            f"{places(rows[is_dew])}: --objective {objective} needs x1, which a dew point lacks. "
            "Give --objective pressure."
        )
    if objective == "likelihood":
        _require_uncertainties(rows)
    if objective in ("pressure", "pressure-vapour"):
        return [fit_bubble_points(entrant, objective, rows) for entrant in entrants], []
    by_pressure = [fit_bubble_points(entrant, "pressure", rows) for entrant in entrants]
    if objective == "likelihood":
        return _refitted("likelihood", entrants, by_pressure), []
    if options.objective == "x":
        return _in_x_regardless(entrants, by_pressure)
    return _in_x_if_defined(entrants, by_pressure)


def default_objective(entries: list[Model], rows: pd.DataFrame) -> str:
    """D suits Takaishi and Oguchi's kind of model. A richer one could spoil y, unless y is fitted too."""
    x1, y1 = column_of(rows, "x1"), column_of(rows, "y1")
    if any(entry.alpha or entry.is_multifluid or any(one.starts for one in entry.interactions) for entry in entries):
        return "pressure-vapour" if np.isfinite(x1 + y1).any() else "pressure"
    return "pressure" if np.isnan(x1).any() else "x"


def _refitted(objective: str, entrants: list[Entrant], trials: list[Trial]) -> list[Trial]:
    return [
        _fit(
            entrant,
            EquilibriumObjective(objective, entrant.mixture, trial.rows, entrant.held),
            trial.rows,
            [_optimum(trial)],
        )
        for entrant, trial in zip(entrants, trials, strict=True)
    ]


def _in_x_regardless(entrants: list[Entrant], by_pressure: list[Trial]) -> tuple[list[Trial], list[Notice]]:
    by_x = _refitted("x", entrants, by_pressure)
    if reason := _first_reason(_against_x, by_pressure) or _first_reason(_unsolved_in, by_x):
        message = f"D = Σ(Δx)² is ill-defined here: {reason}. Use --objective pressure."
        return by_x, [Notice(code="objective-ill-defined", message=message)]
    return by_x, []


def _in_x_if_defined(entrants: list[Entrant], by_pressure: list[Trial]) -> tuple[list[Trial], list[Notice]]:
    """The default: Takaishi and Oguchi's D = Σ(Δx)², unless it is ill-defined for any of the models."""
    reason = _first_reason(_against_x, by_pressure)
    if not reason:
        by_x = _refitted("x", entrants, by_pressure)
        reason = _first_reason(_unsolved_in, by_x) or _astray(by_x, by_pressure)
        if not reason:
            return by_x, []
    message = f"Fitted on pressure, since D = Σ(Δx)² is ill-defined: {reason}."
    return by_pressure, [Notice(code="objective-changed", message=message)]


def _first_reason(test: Callable[[Trial], str | None], trials: list[Trial]) -> str | None:
    for trial in trials:
        if reason := test(trial):
            return reason
    return None


def _unsolved_in(by_x: Trial) -> str | None:
    return _unsolved(by_x.problem.unsoftened(by_x.theta).ok)


def _astray(by_x: list[Trial], by_pressure: list[Trial]) -> str | None:
    """D falls as the bubble line steepens, however wrong the pressures become. Its minimum may thus be far away."""
    for trial, other in zip(by_x, by_pressure, strict=True):
        reach, here, there = objective_of(trial).reach, _optimum(trial), _optimum(other)
        if not trial.converged or any(abs(here[name] - there[name]) > reach[name] for name in reach):
            return "it has no minimum near that of the pressures"
        if would_split(other) and _pressure_cost(other, here) > _MUCH_WORSE * _pressure_cost(other, there):
            return "the model would split the liquid, where one pressure has several compositions"
    return None


def would_split(trial: Trial) -> bool:
    """Whether the model would split the liquid of some fitted row."""
    objective = objective_of(trial)
    objective(trial.values)
    assert objective.warm_start
    sample = objective.warm_start.take(evenly(len(trial.rows), SPLIT_SAMPLE))
    return bool(objective.mixture.liquid_splits(trial.values, sample).any())


def _pressure_cost(by_pressure: Trial, values: dict[str, float]) -> float:
    return float((objective_of(by_pressure).residuals(values) ** 2).sum())


def _require_uncertainties(rows: pd.DataFrame) -> None:
    given = rows.reindex(columns=["P", "y1", "u(P)", "u(y1)"])
    for name, example in (("P", "0.1%"), ("y1", "0.002")):
        if (lacking := given[name].notna() & ~(given[f"u({name})"] > 0)).any():
            raise InputError(
                f"{places(rows[lacking])}: --objective likelihood needs the uncertainty of {name}. "
                f'Add a column "u({name})", or give --u {name}={example}.'
            )


def objective_of(trial: Trial) -> EquilibriumObjective:
    assert isinstance(trial.problem.objective, EquilibriumObjective)
    return trial.problem.objective


def _optimum(trial: Trial) -> dict[str, float]:
    return {name: float(value) for name, value in trial.values.items()}


def _fit(
    entrant: Entrant, objective: EquilibriumObjective, rows: pd.DataFrame, starts: list[dict[str, float]]
) -> Trial:
    options = entrant.options.model_copy(update={"objective": objective.name})
    return run_trial(entrant.entry, entrant.label, options, rows, objective, starts, held=entrant.held)


def fit_bubble_points(entrant: Entrant, name: str, rows: pd.DataFrame) -> Trial:
    """On `pressure` or `pressure-vapour`."""
    objective = EquilibriumObjective(name, entrant.mixture, rows, entrant.held)
    if has_several_minima(entrant.mixture):
        return _fit(entrant, objective, rows, best_minima(entrant, name, rows))
    starts = [first_start(objective, rows)]
    further = main_parameters(entrant.mixture)[1:]
    if further:  # the best fit without them is a start too, so that they cannot make it worse
        held = {name: entrant.mixture.parameters[name].default for name in further} | entrant.options.fix
        without = entrant._replace(
            options=Options(fix=held, temperature_dependent=entrant.options.temperature_dependent)
        )
        starts.insert(0, _optimum(_fit(without, objective, rows, starts)))
    return _fit(entrant, objective, rows, starts)


def _unsolved(ok: Array) -> str | None:
    count = int((~ok).sum())
    rows_have = "rows have" if count > 1 else "row has"
    return f"{count} {rows_have} no solution at the measured T and P" if count else None


def _against_x(by_pressure: Trial) -> str | None:
    """Why D would be ill-defined, judged at the optimum of the pressure objective."""
    objective, values = objective_of(by_pressure), by_pressure.values
    T, P, x1, y1 = (column_of(by_pressure.rows, name) for name in ("T", "P", "x1", "y1"))
    bubble = objective.mixture.solve(values, {"T": T, "x1": x1}, start=objective.warm_start)
    for enrichment in (bubble.solved.y1 - x1, (y1 - x1)[~is_pure(y1)]):  # the model's, and the measured
        if (enrichment > 0).any() and (enrichment < 0).any():
            return "the mixture has an azeotrope, where one pressure has two compositions"
    return _unsolved(objective.mixture.solve(values, {"T": T, "P": P}, near_x1=x1, start=bubble).ok)
