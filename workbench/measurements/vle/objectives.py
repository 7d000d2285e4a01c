"""Which objective vapour-liquid equilibrium is fitted on, and whether D = Σ(Δx)² is well defined."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, evenly, is_pure, places
from workbench.errors import InputError
from workbench.measurements.pair_measurement import FitAll
from workbench.measurements.vle.residuals import EquilibriumObjective
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.regression.fit import Fit, optimum, part_of
from workbench.results import Notice

_MUCH_WORSE = 6.0  # times the sum of squares, or about 2.5 times the deviations
SPLIT_SAMPLE = 300  # rows that are tested for a split liquid


def fits_on(objective: str, is_asked: bool, rows: pd.DataFrame, fit_all: FitAll) -> tuple[list[Fit], list[Notice]]:
    """The fits, and a warning if the objective in x is ill-defined.

    The bubble pressure is defined over the widest range of the parameters, so every fit starts on it.
    """
    if objective in ("pressure", "pressure-vapour"):
        return fit_all(objective, None), []
    if objective == "temperature":
        return fit_all(objective, fit_all("pressure", None)), []
    if (is_dew := rows["x1"].isna()).any():
        raise InputError(
            f"{places(rows[is_dew])}: --objective {objective} needs x1, which a dew point lacks. "
            "Give --objective pressure."
        )
    if objective == "likelihood":
        _require_uncertainties(rows)
        return fit_all(objective, fit_all("pressure", None)), []
    by_pressure = fit_all("pressure", None)
    return _in_x_regardless(by_pressure, fit_all) if is_asked else _in_x_if_defined(by_pressure, fit_all)


def default_objective(chosen: list[Model], rows: pd.DataFrame, is_alone: bool, preferred: str | None) -> str:
    """D suits Takaishi and Oguchi's kind of model. A richer one could spoil y, unless y is fitted too."""
    x1, y1 = column_of(rows, "x1"), column_of(rows, "y1")
    suits_x = is_alone and not np.isnan(x1).any()
    if preferred and (preferred != "x" or suits_x):
        return preferred
    if not is_alone or not all(model.is_plain_cubic for model in chosen):
        return "pressure-vapour" if np.isfinite(x1 + y1).any() else "pressure"
    return "x" if suits_x else "pressure"


def _in_x_regardless(by_pressure: list[Fit], fit_all: FitAll) -> tuple[list[Fit], list[Notice]]:
    by_x = fit_all("x", by_pressure)
    if reason := _first_reason(_against_x, by_pressure) or _first_reason(_unsolved_in, by_x):
        message = f"D = Σ(Δx)² is ill-defined here: {reason}. Use --objective pressure."
        return by_x, [Notice(code="objective-ill-defined", message=message)]
    return by_x, []


def _in_x_if_defined(by_pressure: list[Fit], fit_all: FitAll) -> tuple[list[Fit], list[Notice]]:
    """The default: Takaishi and Oguchi's D = Σ(Δx)², unless it is ill-defined for any of the models."""
    reason = _first_reason(_against_x, by_pressure)
    if not reason:
        by_x = fit_all("x", by_pressure)
        reason = _first_reason(_unsolved_in, by_x) or _astray(by_x, by_pressure)
        if not reason:
            return by_x, []
    message = f"Fitted on pressure, since D = Σ(Δx)² is ill-defined: {reason}."
    return by_pressure, [Notice(code="objective-changed", message=message)]


def _first_reason(test: Callable[[Fit], str | None], fits: list[Fit]) -> str | None:
    for fit in fits:
        if reason := test(part_of(fit, "vle")):
            return reason
    return None


def _unsolved_in(by_x: Fit) -> str | None:
    return _unsolved(by_x.problem.unsoftened(by_x.theta).ok)


def _astray(by_x: list[Fit], by_pressure: list[Fit]) -> str | None:
    """D falls as the bubble line steepens, however wrong the pressures become. Its minimum may thus be far away."""
    by_label = {fit.label: fit for fit in by_pressure}
    for fit in by_x:
        other = by_label[fit.label]
        reach, here, there = objective_of(fit).reach, optimum(fit), optimum(other)
        if not fit.converged or any(abs(here[name] - there[name]) > reach[name] for name in reach):
            return "fitting x and fitting P give parameters that are far apart"
        if would_split(other) and _pressure_cost(other, here) > _MUCH_WORSE * _pressure_cost(other, there):
            return "the model would split the liquid, where one pressure has several compositions"
    return None


def would_split(fit: Fit) -> bool:
    """Whether the model would split the liquid of some fitted row."""
    objective = objective_of(fit)
    objective(fit.values)
    assert objective.warm_start
    sample = objective.warm_start.take(evenly(len(fit.rows), SPLIT_SAMPLE))
    return bool(objective.mixture.liquid_splits(fit.values, *sample.solved[:3]).any())


def _pressure_cost(by_pressure: Fit, values: dict[str, float]) -> float:
    return float((objective_of(by_pressure).residuals(values) ** 2).sum())


def _require_uncertainties(rows: pd.DataFrame) -> None:
    given = rows.reindex(columns=["P", "y1", "u(P)", "u(y1)"])
    for name, example in (("P", "0.1%"), ("y1", "0.002")):
        if (lacking := given[name].notna() & ~(given[f"u({name})"] > 0)).any():
            raise InputError(
                f"{places(rows[lacking])}: --objective likelihood needs the uncertainty of {name}. "
                f'Add a column "u({name})", or give --u {name}={example}.'
            )


def objective_of(fit: Fit) -> EquilibriumObjective:
    assert isinstance(fit.problem.objective, EquilibriumObjective)
    return fit.problem.objective


def _unsolved(ok: Array) -> str | None:
    count = int((~ok).sum())
    rows_have = "rows have" if count > 1 else "row has"
    return f"{count} {rows_have} no solution at the measured T and P" if count else None


def _against_x(by_pressure: Fit) -> str | None:
    """Why D would be ill-defined, judged at the optimum of the pressure objective."""
    objective, values = objective_of(by_pressure), by_pressure.values
    T, P, x1, y1 = (column_of(by_pressure.rows, name) for name in ("T", "P", "x1", "y1"))
    bubble = objective.mixture.solve(values, {"T": T, "x1": x1}, start=objective.warm_start)
    for enrichment in (bubble.solved.y1 - x1, (y1 - x1)[~is_pure(y1)]):  # the model's, and the measured
        if (enrichment > 0).any() and (enrichment < 0).any():
            return "the mixture has an azeotrope, where one pressure has two compositions"
    return _unsolved(objective.mixture.solve(values, {"T": T, "P": P}, near_x1=x1, start=bubble).ok)
