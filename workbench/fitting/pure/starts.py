"""Starting values for any correlation, from the data alone."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.datasets.dataset import evenly
from workbench.fitting.optimiser import least_squares_step
from workbench.fitting.pure.objective import CurveObjective
from workbench.models.form import Form
from workbench.quantities import Array

_ROWS, _DRAWS, _POLISHED, _BEST = 40, 3000, 80, 3


@np.errstate(all="ignore")
def starting_values(
    form: Form, quantity: str, rows: pd.DataFrame, fixed: Mapping[str, float]
) -> list[dict[str, float]]:
    """The most promising starts, best first.

    The form's own guesses are tried in every combination. Of the other parameters, those that enter linearly are solved
    for, and the rest are drawn, with a fixed seed, over many orders of magnitude. The best are improved a little, all
    at once, before they are compared.
    """
    rows = rows.sort_values(["T", quantity]).iloc[evenly(len(rows), _ROWS)]
    objective, rng = CurveObjective(form, quantity, rows), np.random.default_rng(0)
    guessed = {**(form.guess(rows["T"].to_numpy(), rows[quantity].to_numpy()) if form.guess else {}), **fixed}
    grids = np.meshgrid(*map(np.atleast_1d, guessed.values()))
    trial = {name: grid.reshape(-1, 1).astype(float) for name, grid in zip(guessed, grids, strict=True)}
    others = [name for name in form.parameters if name not in guessed]
    linear = _linear_parameters(objective, others, rng)
    count = grids[0].size if grids else 1
    if drawn := [name for name in others if name not in linear]:
        trial = {name: np.resize(values, (_DRAWS, 1)) for name, values in trial.items()}
        count = _DRAWS
        ends = [unit.from_si(end) for name, unit in form.inputs.items() for end in (rows[name].min(), rows[name].max())]
        for name in drawn:
            wide = rng.choice([-1, 1, 1], (count, 1)) * 10 ** rng.uniform(-6, 6, (count, 1))
            trial[name] = np.where(rng.random((count, 1)) < 0.4, rng.normal(0.5, 1.5, (count, 1)), wide)
            beside = rng.choice(ends, (count, 1)) * (
                1 + rng.choice([-1, 1], (count, 1)) * 10 ** rng.uniform(-3, 0, (count, 1))
            )
            trial[name] = np.where(rng.random((count, 1)) < 0.2, beside, trial[name])  # as Tc in (1 − T/Tc)**n
            trial[name][0] = 1.0
    trial |= {name: np.zeros((count, 1)) for name in linear}
    if linear:
        offset, jacobian, _ = objective(trial)
        columns = jacobian[..., [list(form.parameters).index(name) for name in linear]]
        solved = least_squares_step(columns, offset)
        trial |= {name: solved[:, i, None] for i, name in enumerate(linear)}
    names = list(form.parameters)
    points = np.hstack([trial[name] for name in names])
    cost = np.nan_to_num((objective.residuals(trial) ** 2).sum(-1), nan=np.inf, posinf=np.inf)
    points = points[np.argsort(cost, kind="stable")[:_POLISHED]]
    if len(points) > 1:
        points = _polished(objective, points, np.array([name not in fixed for name in names]))
    return [dict(zip(names, map(float, point), strict=True)) for point in points[:_BEST]]


def _polished(objective: CurveObjective, points: Array, free: Array) -> Array:
    """The points after some Levenberg-Marquardt steps, best first."""

    def at(points: Array) -> tuple[Array, Array, Array]:
        residuals, jacobian, _ = objective(dict(zip(objective.parameters, points.T[..., None], strict=True)))
        return residuals, jacobian * free, (residuals**2).sum(1)

    (residuals, jacobian, cost), damping = at(points), np.full((len(points), 1), 1e-4)
    for _ in range(40):
        trial = points + least_squares_step(jacobian, residuals, damping)
        there = at(trial)
        better = there[2] < cost
        for old, new in zip((points, residuals, jacobian, cost), (trial, *there), strict=True):
            old[better] = new[better]
        damping *= np.where(better, 0.1, 10)[:, None]
    return points[np.argsort(cost, kind="stable")]


def _linear_parameters(objective: CurveObjective, names: list[str], rng: np.random.Generator) -> list[str]:
    """A set of parameters in which the form is jointly linear: its slopes by them do not depend on them."""
    every, linear = list(objective.parameters), list[str]()
    probe = {
        name: rng.uniform(0.5, 1.5, (6, 1)) * 10.0 ** np.array([[0], [-3], [2], [-1], [1], [-6]]) for name in every
    }
    before = objective(probe)
    for name in names:
        together = [*linear, name]
        after = objective(probe | {other: probe[other] * rng.uniform(1.3, 2) for other in together})
        columns, usable = [every.index(other) for other in together], (before.ok & after.ok).all(-1)
        if usable.any() and np.allclose(
            before.jacobian[usable][..., columns], after.jacobian[usable][..., columns], 1e-9, 0
        ):
            linear = together
    return linear
