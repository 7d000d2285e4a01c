"""Fitting k12 to binary equilibrium rows."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.datasets.dataset import isotherm_labels, places
from workbench.equilibrium import newton, solver
from workbench.equilibrium.mixture import liquid_splits
from workbench.equilibrium.newton import P, X, Y, fraction, logit
from workbench.errors import InputError
from workbench.fitting.objectives import EquilibriumObjective
from workbench.fitting.trial import Description, Trial, run_trial
from workbench.fluids import Fluid
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import Notice, Options
from workbench.validation import consistency

_USUAL_K12 = 0.3
_SPLIT_SAMPLE = 300


def attempt(model: Model, fluids: list[Fluid], rows: pd.DataFrame, options: Options) -> tuple[Trial, str | None]:
    """Fit one cubic. With no objective, D is used unless it is ill-defined; the second value then says why."""
    cubic, T = models.cubic_named(model.name), rows["T"].to_numpy()
    if options.temperature_dependent:
        if np.ptp(T) < 2 and "dk12_dT" not in options.fix:
            raise InputError(
                f"{rows['file'].iloc[0]} has one temperature, and k12(T) needs several. Add another isotherm."
            )
        options = options.model_copy(update={"T_ref": options.T_ref or float(round(T.mean()))})
    T_ref = options.T_ref if options.temperature_dependent else None
    if options.objective == "likelihood":
        _require_uncertainties(rows)

    def run(name: str, start: dict[str, float]) -> Trial:
        objective = EquilibriumObjective(name, cubic, fluids, rows, T_ref)
        return run_trial(
            model, options.model_copy(update={"objective": name, "T_ref": T_ref}), rows, objective, [start]
        )

    # The bubble pressure is defined over the widest range of k12, so its optimum is the start for the other objectives.
    by_pressure = run("pressure", {"k12": 0.0, "dk12_dT": 0.0})
    if options.objective == "pressure":
        return by_pressure, None
    start = {name: float(value) for name, value in by_pressure.values.items()}
    if options.objective == "likelihood":
        return run("likelihood", start), None
    reason = _against_x(by_pressure)
    if reason and options.objective is None:
        return by_pressure, reason
    by_x = run("x", start)
    reason = reason or _unsolved(by_x.problem.plain(by_x.theta).ok)
    return by_pressure if reason and options.objective is None else by_x, reason


def _require_uncertainties(rows: pd.DataFrame) -> None:
    given = rows.reindex(columns=["P", "y1", "u(P)", "u(y1)"])
    for name, example in (("P", "0.1%"), ("y1", "0.002")):
        if (lacking := given[name].notna() & ~(given[f"u({name})"] > 0)).any():
            raise InputError(
                f"{places(rows[lacking])}: --objective likelihood needs the uncertainty of {name}. "
                f'Add a column "u({name})", or give --u {name}={example}.'
            )


def _unsolved(ok: Array) -> str | None:
    count = int((~ok).sum())
    return f"{count} row{'s have' if count > 1 else ' has'} no solution at the measured T and P" if count else None


def _against_x(trial: Trial) -> str | None:
    """Why D would be ill-defined, judged at the optimum of the pressure objective."""
    objective, rows = trial.problem.objective, trial.rows
    assert isinstance(objective, EquilibriumObjective)
    T, pressure, x1 = objective.data
    system = objective.system(trial.values, T.shape)
    u, ok = solver.solve(system, solver.BUBBLE_P, np.log(T), logit(x1), objective.states)
    enrichments = [(fraction(u[Y]) - x1)[ok], *([rows["y1"].to_numpy() - x1] if "y1" in rows else [])]
    if any((enrichment > 0).any() and (enrichment < 0).any() for enrichment in enrichments):
        return "the mixture has an azeotrope, where one pressure has two compositions"
    return _unsolved(
        solver.solve(system, solver.FLASH, np.log(T), np.log(pressure), np.where(ok, u, np.nan), logit(x1))[1]
    )


def is_isobaric(rows: pd.DataFrame) -> bool:
    on_isobars = isotherm_labels(200 * np.log(rows["P"].to_numpy())) is not None  # to within about 0.5 %
    return on_isobars and isotherm_labels(rows["T"].to_numpy()) is None


def describe(trial: Trial, fluids: list[Fluid], rows: pd.DataFrame) -> Description:
    """P is calculated at the measured T and x, and x at the measured T and P; y goes with the one that was fitted."""
    objective = trial.problem.objective
    assert isinstance(objective, EquilibriumObjective)
    T, pressure, x1 = (rows[name].to_numpy() for name in ("T", "P", "x1"))
    y1 = rows["y1"].to_numpy() if "y1" in rows else np.full(len(T), np.nan)
    fitted, mixed = rows["role"].to_numpy() == "fitted", x1 % 1 != 0
    system = objective.system(trial.values, T.shape)
    start = np.full((6, len(T)), np.nan)
    start[:, fitted] = np.nan if objective.name == "x" or objective.states is None else objective.states
    bubble, boils = solver.solve(system, solver.BUBBLE_P, np.log(T), logit(x1), start)
    bubble[:, ~boils] = np.nan
    flash = np.full_like(bubble, np.nan)
    found, ok = solver.solve(
        system.take(mixed), solver.FLASH, *np.log([T, pressure])[:, mixed], bubble[:, mixed], logit(x1[mixed])
    )
    flash[:, mixed] = np.where(ok, found, np.nan)

    own = flash if objective.name == "x" else bubble
    columns = {"P_calculated": np.exp(bubble[P]), "x1_calculated": fraction(flash[X])}
    columns["y1_calculated"] = np.where(mixed, fraction(own[Y]), np.nan)
    compared = ["x1", *["y1"] * bool(np.isfinite(y1).any()), "P"]
    if is_isobaric(rows):
        boiling, ok = solver.solve(system, solver.BUBBLE_T, np.log(pressure), logit(x1), bubble)
        columns["T_calculated"] = np.where(ok, np.exp(boiling[newton.T]), np.nan)
        compared.append("T")
    rule = f"k12 + dk12_dT (T - {objective.T_ref:g} K)" if objective.T_ref else "k12"
    equation = f"{trial.model.title}, quadratic mixing rule with {rule}"
    description = Description(
        equation, rows.assign(**columns, ok=np.where(mixed, np.isfinite(own[P]), boils)), compared
    )

    ends = consistency.pure_ends(fluids, T, pressure, x1)
    model_y = fraction(bubble[Y])
    description.checks = [
        ends,
        consistency.pressure_and_vapour(*(part[fitted] for part in (pressure, np.exp(bubble[P]), y1, model_y))),
    ]
    usable = np.flatnonzero(fitted & boils)
    sample = usable[np.linspace(0, len(usable) - 1, min(len(usable), _SPLIT_SAMPLE)).astype(int)]
    splits = sample[liquid_splits(system.take(sample), bubble[:, sample])]
    messages = {
        "pure-ends": ends.verdict == "fail" and f"The pure rows miss the known vapour pressure. {ends.detail}",
        "liquid-split": splits.size
        and f"With this k12 the model would split the liquid in two at {places(rows.iloc[splits])}. "
        "A simulator that tests stability will give other results there.",
        "unusual-k12": abs(trial.values["k12"]) > _USUAL_K12
        and "This k12 is unusually large. Check the fluids and units.",
    }
    if objective.name == "likelihood" and (exact := [name for name in ("T", "x1") if f"u({name})" not in rows]):
        messages["assumed"] = (
            f"No uncertainty is given for {' and '.join(exact)}, so none is counted. Give it with --u."
        )
    if usable.size and "k12" in trial.problem.space.free:
        errors = consistency.vapour_pressure_errors(
            objective.cubic, fluids, T[usable], (T[~mixed], pressure[~mixed], x1[~mixed])
        )
        slope = solver.slopes(system.take(usable), solver.BUBBLE_P, bubble[:, usable])[0][P]
        shift = -slope @ (model_y[usable] * errors[0] + (1 - model_y[usable]) * errors[1]) / (slope @ slope)
        if abs(shift) > max(trial.estimate.stderr[0], 1e-3):
            worst = ", ".join(
                f"{100 * row[abs(row).argmax()]:+.1f} % for {fluid.name}"
                for fluid, row in zip(fluids, errors, strict=True)
            )
            messages["pure-pressure-bias"] = (
                f"The model's vapour pressures are off (up to {worst}), which biases k12 by about {shift:+.3f}, "
                "more than its standard error. Use it only with this equation and these constants."
            )
    description.warnings = [
        Notice(code=code, message=message) for code, message in messages.items() if isinstance(message, str)
    ]
    return description
