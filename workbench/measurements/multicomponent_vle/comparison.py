"""The groups of a table of three or more fluids in equilibrium."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset, fluid_of
from workbench.data.rows import places
from workbench.equilibrium.multicomponent import liquid_splits
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.fluids.blends import columns_of
from workbench.measurements.measurement import LABELS, Evaluated, Group
from workbench.predictors.predictor import Predictor
from workbench.regression.optimiser import MEDIAN_PER_SCATTER
from workbench.results import ModelScore, Notice

_STANDS_OUT, _SLIGHT, _ENOUGH_ROWS = 6.0, 1.0, 10  # times the scatter; percent; rows


def blend_groups(data: Dataset, only: str | None) -> list[Group]:
    """The bubble pressures, and the dew pressures of rows that have only y. Pure rows are left out."""
    fluids, groups = [fluid_of(data, fluid) for fluid in data.fluids], []
    is_dew = data.rows["x1"].isna()
    for quantity, letter, rows in (
        ("bubble_pressure", "x", data.rows[~is_dew]),
        ("dew_pressure", "y", data.rows[is_dew]),
    ):
        rows = rows[rows.reindex(columns=columns_of(letter, len(fluids))).max(axis=1) < 1]
        if len(rows) and only in (None, quantity):
            groups.append(
                Group(fluids, quantity, False, rows["P"].to_numpy(), partial(_evaluate, fluids, rows, letter))
            )
    if not groups:
        raise InputError(f"{data.name} holds no {only or 'row of a mixture'}. Check the table and --property.")
    return groups


def _evaluate(fluids: list[Fluid], rows: pd.DataFrame, letter: str, model: Predictor) -> Evaluated:
    x, y, T = columns_of("x", len(fluids)), columns_of("y", len(fluids)), rows["T"].to_numpy()
    blend = model.blend(fluids)
    state = blend.bubble_pressure(T, rows[x]) if letter == "x" else blend.dew_pressure(T, rows[y])
    names, found = (y, state.y) if letter == "x" else (x, state.x)
    calculated = {
        f"{name}_calculated": np.where(state.ok, one, np.nan) for name, one in zip(names, found.T, strict=True)
    }
    points = rows.reindex(columns=[*LABELS, "T", *x, *y]).assign(**calculated)
    if (splits := liquid_splits(blend, T, state.P, state.x.T)).any():
        points["liquids"] = 1 + splits
    return Evaluated(points, state.P, model.blend_in_range(fluids, T))


def stray_rows(scores: list[ModelScore]) -> Iterator[Notice]:
    """Rows whose liquid would split; and those that the best model misses by far more than the others."""
    for score in scores:
        if "liquids" in score.points:
            message = (
                f"{score.model} would split the liquid in two at {places(score.points.query('liquids == 2'))}. "
                "Its values there are those of one liquid."
            )
            yield Notice(code="liquid-split", message=message)
        miss = score.points["deviation_percent"]
        scatter = (miss - miss.median()).abs().median() / MEDIAN_PER_SCATTER
        is_stray = (miss - miss.median()).abs() > max(_STANDS_OUT * scatter, _SLIGHT)
        if score.rank == 1 and len(miss) >= _ENOUGH_ROWS and is_stray.any():
            worst, others = miss[is_stray].abs().max(), miss[~is_stray].abs().mean()
            message = (
                f"Far from the other rows: {places(score.points[is_stray])}, by up to {worst:.1f} %. Check their T, P "
                f"and composition. Without them, the AAD of {score.model} is {others:.2f} %."
            )
            yield Notice(code="outlier", message=message)
