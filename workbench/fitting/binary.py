"""Fitting k12 to binary equilibrium rows."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.datasets.dataset import evenly, isobar_labels, isotherm_labels, places
from workbench.equilibrium import newton, solver
from workbench.equilibrium.newton import P, X, Y, fraction, logit
from workbench.equilibrium.stability import liquid_splits
from workbench.errors import InputError
from workbench.fitting.objectives import EquilibriumObjective
from workbench.fitting.trial import Description, Trial, run_trial
from workbench.fluids import Fluid
from workbench.models.cubic import Cubic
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

    def run(objective: EquilibriumObjective, start: dict[str, float]) -> Trial:
        settled = options.model_copy(update={"objective": objective.name, "T_ref": T_ref})
        return run_trial(model, settled, rows, objective, [start])

    # The bubble pressure is defined over the widest range of k12, so its optimum is the start for the other objectives.
    zero = {"k12": 0.0, "dk12_dT": 0.0}
    objective = EquilibriumObjective("pressure", cubic, fluids, rows, T_ref)
    by_pressure = run(objective, zero if objective.is_near(zero) else zero | {"k12": _scan(cubic, fluids, rows)})
    if options.objective == "pressure":
        return by_pressure, None
    start = {name: float(value) for name, value in by_pressure.values.items()}
    if options.objective == "likelihood":
        return run(EquilibriumObjective("likelihood", cubic, fluids, rows, T_ref), start), None
    reason = _against_x(by_pressure)
    if reason and options.objective is None:
        return by_pressure, reason
    by_x = run(EquilibriumObjective("x", cubic, fluids, rows, T_ref), start)
    reason = reason or _unsolved(by_x.problem.plain(by_x.theta).ok)
    return by_pressure if reason and options.objective is None else by_x, reason


def _scan(cubic: Cubic, fluids: list[Fluid], rows: pd.DataFrame) -> float:
    """The best k12 on a wide grid. A gas in water needs one far from zero, past false minima."""
    sample = rows.sort_values(["T", "x1", "P"])[["T", "P", "x1"]].to_numpy()[evenly(len(rows), 4)]
    trials = np.arange(-2.5, 0.95, 0.05)
    (T, pressure, x1), k12 = np.tile(sample.T, len(trials)), trials.repeat(len(sample))
    system = newton.System(cubic, (fluids[0], fluids[1]), k12, 0 * k12)
    u, ok, _ = solver.solve(system, solver.BUBBLE_P, np.log(T), logit(x1))
    return float(trials[np.where(ok, abs(u[P] - np.log(pressure)), 5).reshape(len(trials), -1).sum(1).argmin()])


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
    u = solver.solve(system, solver.BUBBLE_P, np.log(T), logit(x1), objective.expected(system.k12(T))).solved
    enrichments = [fraction(u[Y]) - x1, *([(rows["y1"] - x1)[rows["y1"] % 1 != 0]] if "y1" in rows else [])]
    if any((enrichment > 0).any() and (enrichment < 0).any() for enrichment in enrichments):
        return "the mixture has an azeotrope, where one pressure has two compositions"
    return _unsolved(solver.solve(system, solver.FLASH, np.log(T), np.log(pressure), u, logit(x1)).ok)


def is_isobaric(T: Array, pressure: Array) -> bool:
    return isotherm_labels(T) is None and isobar_labels(pressure) is not None


def describe(trial: Trial, fluids: list[Fluid], rows: pd.DataFrame) -> Description:
    """P is calculated at the measured T and x, and x at the measured T and P; y goes with the one that was fitted."""
    objective = trial.problem.objective
    assert isinstance(objective, EquilibriumObjective)
    T, pressure, x1 = (rows[name].to_numpy() for name in ("T", "P", "x1"))
    y1 = rows["y1"].to_numpy() if "y1" in rows else np.full(len(T), np.nan)
    fitted, mixed = rows["role"].to_numpy() == "fitted", x1 % 1 != 0
    system = objective.system(trial.values, T.shape)
    start, flash = np.full((2, 6, len(T)), np.nan)
    start[:, fitted] = np.nan if objective.name == "x" else objective.expected(system.k12(T)[fitted])
    solution = solver.solve(system, solver.BUBBLE_P, np.log(T), logit(x1), start, by=(newton.K12,))
    bubble = solution.solved
    given = np.log([T, pressure])[:, mixed]
    flash[:, mixed] = solver.solve(
        system.take(mixed), solver.FLASH, given[0], given[1], bubble[:, mixed], logit(x1[mixed])
    ).solved

    own = flash if objective.name == "x" else bubble
    compared = {
        "x1": (fraction(flash[X]), x1),
        "y1": (np.where(mixed, fraction(own[Y]), np.nan), y1),
        "P": (np.exp(bubble[P]), pressure),
    }
    extra = {"ok": np.where(mixed, np.isfinite(own[P]), solution.ok)}
    if np.isnan(y1).all():
        extra["y1_calculated"] = compared.pop("y1")[0]
    if is_isobaric(T, pressure):
        compared["T"] = (
            np.exp(solver.solve(system, solver.BUBBLE_T, np.log(pressure), logit(x1), bubble).solved[newton.T]),
            T,
        )
    checks = [
        consistency.pure_ends(fluids, T, pressure, x1),
        consistency.pressure_and_vapour(
            *(part[fitted] for part in (pressure, np.exp(bubble[P]), y1, fraction(bubble[Y])))
        ),
    ]

    usable = np.flatnonzero(fitted & solution.ok)
    sample = usable[evenly(len(usable), _SPLIT_SAMPLE)]
    messages = {}
    if checks[0].verdict == "fail":
        messages["pure-ends"] = f"The pure rows miss the known vapour pressure. {checks[0].detail}"
    if (splits := sample[liquid_splits(system.take(sample), bubble[:, sample])]).size:
        messages["liquid-split"] = (
            f"With this k12 the model would split the liquid in two at {places(rows.iloc[splits])}. "
            "A simulator that tests stability will give other results there."
        )
    if trial.options.u and objective.name != "likelihood":
        messages["skipped"] = "--u has no effect here: only --objective likelihood uses uncertainties."
    if abs(float(trial.values["k12"])) > _USUAL_K12:
        messages["unusual-k12"] = "This k12 is unusually large. Check the fluids and units."
    if objective.name == "likelihood" and (exact := [name for name in ("T", "x1") if f"u({name})" not in rows]):
        messages["assumed"] = (
            f"No uncertainty is given for {' and '.join(exact)}, so none is counted. Give it with --u."
        )
    if usable.size and "k12" in trial.problem.space.free:
        errors = consistency.vapour_pressure_errors(
            objective.cubic, fluids, T[usable], (T[~mixed], pressure[~mixed], x1[~mixed])
        )
        slope, y = solution.slopes[0, P, usable], fraction(bubble[Y, usable])
        shift = -slope @ (y * errors[0] + (1 - y) * errors[1]) / (slope @ slope)
        if abs(shift) > max(trial.estimate.stderr[0], 1e-3):
            worst = [
                f"{100 * row[abs(row).argmax()]:+.1f} % for {fluid.name}"
                for fluid, row in zip(fluids, errors, strict=True)
                if row.any()
            ]
            messages["pure-pressure-bias"] = (
                f"The model's vapour pressures are off (up to {', '.join(worst)}), which biases k12 by roughly "
                f"{shift:+.3f}, more than its standard error. Use it only with this equation and these constants."
            )
    rule = f"k12 + dk12_dT (T - {objective.T_ref:g} K)" if objective.T_ref else "k12"
    warnings = [Notice(code=code, message=message) for code, message in messages.items()]
    return Description(
        f"{trial.model.title}, quadratic mixing rule with {rule}", rows, compared, extra, warnings, checks=checks
    )
