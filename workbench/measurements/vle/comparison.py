"""The groups of a table of two fluids in equilibrium."""

from collections.abc import Sequence

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import column_of, is_pure
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.measurements.measurement import LABELS, Evaluated, Group
from workbench.predictors.predictor import Predictor
from workbench.predictors.vle import bubble_or_dew_points
from workbench.results import EQUILIBRIUM


def binary_groups(data: Dataset, only: str | None) -> list[Group]:
    """The bubble pressures and the dew pressures, of the rows that are not pure."""
    fluids, rows = data.pair(), data.rows[~is_pure(data.rows["x1"])]
    if rows.empty:
        raise InputError(f"{data.name} has only pure rows. Compare them as vapour pressures, without x1.")

    is_dew = rows["x1"].isna()
    parts = ((EQUILIBRIUM, rows[~is_dew], "x1", "y1"), ("dew_pressure", rows[is_dew], "y1", "x1"))
    groups = [
        _binary_group(fluids, quantity, own, given, other)
        for quantity, own, given, other in parts
        if len(own) and only in (None, quantity)
    ]
    if not groups:
        raise InputError(f"{data.name} holds binary equilibrium, with no {only} to compare. Leave --property out.")
    return groups


def _binary_group(fluids: Sequence[Fluid], quantity: str, rows: pd.DataFrame, given: str, other: str) -> Group:
    def evaluate(predictor: Predictor) -> Evaluated:
        found, inside = bubble_or_dew_points(predictor, fluids, {name: rows[name].to_numpy() for name in ("T", given)})
        points = rows.reindex(columns=[*LABELS, "T", "x1", "y1"]).assign(**{f"{other}_calculated": found[other]})
        return Evaluated(points, found["P"], inside)

    return Group(fluids, quantity, False, rows["P"].to_numpy(), evaluate, uncertainty=column_of(rows, "u(P)"))
