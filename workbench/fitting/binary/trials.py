"""Fitting each mixture model that was asked for, all on one objective."""

from collections.abc import Callable, Sequence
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
_WIDE, _USUAL = np.arange(-2.5, 0.95, 0.05), np.arange(-0.2, 0.41, 0.04)  # in units of a parameter's scale
_SCAN_ROWS = 50
_MUCH_WORSE = 6.0  # times the sum of squares, or about 2.5 times the deviations
_UNSOLVED_IN_SCAN = 5.0  # counts as a miss of this much in ln P
SPLIT_SAMPLE = 300  # rows that are tested for a split liquid


class Entrant(NamedTuple):
    """One model to fit: its entry in the registry, the model for these fluids, and its own options."""

    entry: Model
    mixture: MixtureModel
    options: Options


def run_trials(
    chosen: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options
) -> tuple[list[Trial], list[Notice]]:
    """The trials, and a warning if the objective in x is ill-defined.

    The bubble pressure is defined over the widest range of the parameters, so every fit starts on that objective.
    """
    entrants = _entrants(chosen, fluids, rows, options)
    if options.objective == "likelihood":
        _require_uncertainties(rows)
    by_pressure = [_fit_pressure(entrant, rows) for entrant in entrants]
    if options.objective == "pressure":
        return by_pressure, []
    if options.objective == "likelihood":
        return _refitted("likelihood", entrants, by_pressure), []
    if options.objective == "x":
        return _in_x_regardless(entrants, by_pressure)
    return _in_x_if_defined(entrants, by_pressure)


def _refitted(objective: str, entrants: list[Entrant], trials: list[Trial]) -> list[Trial]:
    return [
        _fit(entrant, EquilibriumObjective(objective, entrant.mixture, trial.rows), trial.rows, [_optimum(trial)])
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
        if _would_split(other) and _pressure_cost(other, here) > _MUCH_WORSE * _pressure_cost(other, there):
            return "the model would split the liquid, where one pressure has several compositions"
    return None


def _would_split(by_pressure: Trial) -> bool:
    objective = objective_of(by_pressure)
    assert objective.warm_start
    sample = objective.warm_start.take(evenly(len(by_pressure.rows), SPLIT_SAMPLE))
    return bool(objective.mixture.liquid_splits(by_pressure.values, sample).any())


def _pressure_cost(by_pressure: Trial, values: dict[str, float]) -> float:
    return float((objective_of(by_pressure).residuals(values) ** 2).sum())


def _entrants(chosen: list[Model], fluids: Sequence[Fluid], rows: pd.DataFrame, options: Options) -> list[Entrant]:
    """A model with slopes in T always comes with its constant form, to be ranked against it."""
    T = rows["T"].to_numpy()
    references: list[float | None] = [None]
    if options.temperature_dependent:
        references.insert(0, options.T_ref or float(round(T.mean())))
    entrants = []
    for entry in chosen:
        for T_ref in references:
            mixture = mixture_model(entry, fluids, T_ref)
            if T_ref is not None and not following_T(mixture):
                raise InputError(f"No parameter of {entry.name} can follow T. Leave --temperature-dependent out.")
            _require_temperatures(mixture, rows, options)
            own = {"T_ref": T_ref, "temperature_dependent": T_ref is not None} | _own_parameters(options, mixture)
            entrants.append(Entrant(entry, mixture, options.model_copy(update=own)))
    require_known(list(dict.fromkeys(name for entrant in entrants for name in entrant.mixture.parameters)), options)
    return entrants


def _own_parameters(options: Options, mixture: MixtureModel) -> dict[str, object]:
    """--fix, --start and --bounds, without the parameters that only other models have."""
    return {
        key: {name: value for name, value in getattr(options, key).items() if name in mixture.parameters}
        for key in ("fix", "start", "bounds")
    }


def _require_temperatures(mixture: MixtureModel, rows: pd.DataFrame, options: Options) -> None:
    for name, parameter in mixture.parameters.items():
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


def following_T(mixture: MixtureModel) -> list[str]:
    """The parameters that have a slope in T."""
    return [parameter.slope_of for parameter in mixture.parameters.values() if parameter.slope_of]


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
    if sloped := following_T(entrant.mixture):
        label += f", {slopes_label(sloped)}"
    options = entrant.options.model_copy(update={"objective": objective.name})
    return run_trial(entrant.entry, label, options, rows, objective, starts)


def _fit_pressure(entrant: Entrant, rows: pd.DataFrame) -> Trial:
    """A model with further parameters also starts from the best fit without them, so it is never worse than that."""
    objective = EquilibriumObjective("pressure", entrant.mixture, rows)
    starts = [_first_start(objective, rows)]
    further = main_parameters(entrant.mixture)[1:]
    if further:
        held = dict.fromkeys(further, 0.0) | entrant.options.fix
        without = _fit(entrant._replace(options=Options(fix=held)), objective, rows, starts)
        starts.insert(0, _optimum(without))
    return _fit(entrant, objective, rows, starts)


def _first_start(objective: EquilibriumObjective, rows: pd.DataFrame) -> dict[str, float]:
    """No correction, if every row then has a bubble pressure, and most within a factor of three. Else a scan's best."""
    start = uncorrected(objective.mixture)
    misses, _, ok = objective(start)
    is_near = (misses > 1 / 3 - 1) & (misses < 3 - 1)
    if ok.all() and is_near.mean() > 0.8:
        return start
    return start | _scan(objective.mixture, rows)


def _scan(mixture: MixtureModel, rows: pd.DataFrame) -> dict[str, float]:
    """The first parameter's best value on a grid, which has the usual values and a few that are far from them.

    A gas in water needs a k12 far from zero, past false minima. Those are found in ln P, on a few rows.
    """
    name = main_parameters(mixture)[0]
    scale, in_order = mixture.parameters[name].scale, rows.sort_values(["T", "x1", "P"])
    T, P, x1 = in_order[["T", "P", "x1"]].to_numpy()[evenly(len(rows), 4)].T
    solution = mixture.solve({**uncorrected(mixture), name: scale * _WIDE[:, None]}, {"T": T, "x1": x1})
    misses = np.nan_to_num(abs(np.log(solution.solved.P / P)), nan=_UNSOLVED_IN_SCAN).sum(1)

    grid = scale * np.r_[_WIDE[np.argsort(misses, kind="stable")[:3]], _USUAL]
    sample = EquilibriumObjective("pressure", mixture, in_order.iloc[evenly(len(rows), _SCAN_ROWS)])
    sums = (sample.residuals({**uncorrected(mixture), name: grid[:, None]}) ** 2).sum(1)
    return {name: float(grid[sums.argmin()])}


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
