"""Which rows are fitted, and the uncertainties that options give them."""

import re

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.quantities import QUANTITIES, TWO_LIQUIDS, Array
from workbench.readers.units import parse_amount, parse_unit
from workbench.regression.fit import TooFewRows
from workbench.spec import Options
from workbench.tasks.fit import weighing

_ROUNDING = 1e-9  # K: a limit in °C must keep the row that has that value


def fitted(rows: pd.DataFrame) -> pd.DataFrame:
    is_fitted = rows["role"].to_numpy() == "fitted"
    return rows if is_fitted.all() else rows[is_fitted]


def with_roles(rows: pd.DataFrame, data: Dataset, options: Options, own_roles: Array | None = None) -> pd.DataFrame:
    """The rows, each marked `fitted`, `out of range`, `weight 0` or `excluded`.

    `own_roles` are those that their measurement gives some, such as `pure`.
    If any weight is given, they also get the column `weight`.
    """
    T, role = rows["T"].to_numpy(), np.full(len(rows), "fitted", object)
    if options.T_min is not None:
        role[options.T_min - _ROUNDING > T] = "out of range"
    if options.T_max is not None:
        role[options.T_max + _ROUNDING < T] = "out of range"
    if own_roles is not None:
        role = np.where(own_roles == "", role, own_roles)
    if options.weights:
        weighing.require_known(options.weights, data.rows)
        rows = rows.assign(weight=weighing.row_weights(rows, options.weights))
        role[rows["weight"].to_numpy() == 0] = "weight 0"
    for place in options.exclude:
        role[named_rows(rows, place, data.unusable)] = "excluded"
    if not (role == "fitted").any():
        reasons = " or ".join(dict.fromkeys(role))
        cure = "Give some rows a weight above 0." if "weight 0" in role else "Add rows."
        if "scored only" in role:
            cure = "Add rows of phase equilibrium, or score a model on these with `workbench compare`."
        raise TooFewRows(
            f"{rows['file'].iloc[0]}: too few rows. Every row is {reasons}, so none is left to fit. {cure}"
        )
    return rows.assign(role=role)


def named_rows(rows: pd.DataFrame, place: str, unusable: frozenset[tuple[str, int]]) -> pd.Series:
    """The rows that `LINE`, `FIRST-LAST` or `FILE:LINE` names. It may name one that reading has left out already."""
    match = re.fullmatch(r"(?:(.+):)?\s*(\d+)(?:-(\d+))?", place.strip())
    files = rows["file"].unique()
    if not match or (not match[1] and len(files) > 1):
        raise InputError(
            f"Cannot read --exclude {place}. Give a line, as in --exclude {files[0]}:{rows['line'].iloc[0]}."
        )
    own = [
        file for file in files if not match[1] or f"/{match[1]}".endswith((f"/{file}", f"/{file.rpartition('.')[0]}"))
    ]
    first, last = int(match[2]), int(match[3] or match[2])
    named = rows["file"].isin(own) & rows["line"].between(first, last)
    if not named.any() and not any(file in own and first <= line <= last for file, line in unusable):
        raise InputError(f"--exclude {place} names no row of {', '.join(files)}. Lines count from the top of the file.")
    return named


def column_named(key: str) -> str:
    """The column that --u means by its name or its symbol."""
    return {"x": "x1", "y": "y1", **{one.symbol: one.name for one in QUANTITIES.values()}}.get(key, key)


def with_uncertainties(rows: pd.DataFrame, data: Dataset, options: Options) -> pd.DataFrame:
    """Fill in the standard uncertainties that the table lacks. That of x1 holds for each of two liquids too."""
    stated = [(column_named(key), key, text) for key, text in options.u.items()]
    stated += [
        (liquid, key, text) for name, key, text in stated if name == "x1" for liquid in TWO_LIQUIDS if liquid in rows
    ]
    for name, key, text in stated:
        if name not in QUANTITIES or (name not in rows and name != "y1"):
            raise InputError(
                f"--u {key}: the data have no such column. There are {', '.join(q for q in QUANTITIES if q in rows)}."
            )
        if name not in rows:
            continue
        unit = parse_unit(re.sub(r"^[\d.]+(?:[eE][-+]?\d+)?", "", text.strip()), name)
        if re.fullmatch(r"[\d.eE+-]+\s*%", text.strip()):
            size = parse_amount(text, "x1") * rows[name].abs()
        elif unit and name in data.units and unit.per_mass != data.units[name].per_mass:
            raise InputError(
                f"--u {key}={text}: give it per mass or per mole as the data are, in {data.units[name].symbol}."
            )
        else:
            size = pd.Series(parse_amount(text, name, difference=True), rows.index)
        if (size < 0).any():
            raise InputError(f"--u {key}={text}: an uncertainty cannot be negative.")
        column = f"u({name})"
        rows = rows.assign(**{column: rows[column].fillna(size) if column in rows else size})
    return rows
