"""The data sets of a job. A data set is one source's rows of one measurement, on its own isotherms or isobars."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import RowsOnCurve, curves_among, shared
from workbench.data.rows import column_of
from workbench.quantities import Array


@dataclass(frozen=True)
class DataSeries:
    """One data set. The public `Dataset` is all the data of a job, and holds several of these."""

    source: str
    measurement: str
    positions: Array  # of its rows, among all of the job's
    T: Array
    P: Array  # NaN where it is not given

    @cached_property
    def curves(self) -> list[RowsOnCurve]:
        """Its isotherms and isobars, with positions among its own rows. Scattered rows are on none."""
        return curves_among(self.T, self.P)

    @property
    def is_isobaric(self) -> bool:
        """Whether most of its rows lie on isobars."""
        return 2 * sum(len(curve.positions) for curve in self.curves if curve.held == "P") > len(self.T)


def data_sets(rows: pd.DataFrame) -> list[DataSeries]:
    """In the order of their first rows."""
    T, P = rows["T"].to_numpy(), column_of(rows, "P")
    source_numbers, sources = pd.factorize(rows["source"].to_numpy())
    names = rows["measurement"].to_numpy() if "measurement" in rows else np.full(len(rows), "")
    measurement_numbers, measurements = pd.factorize(names)
    set_numbers = pd.factorize(source_numbers * len(measurements) + measurement_numbers)[0]
    in_order = np.argsort(set_numbers, kind="stable")
    return [
        DataSeries(sources[source_numbers[own[0]]], measurements[measurement_numbers[own[0]]], own, T[own], P[own])
        for own in np.split(in_order, np.cumsum(np.bincount(set_numbers))[:-1])
    ]


def curves_of(rows: pd.DataFrame) -> list[RowsOnCurve]:
    """The curves of all data sets. Sources on the same isotherm or isobar share it."""
    return shared(list(_own_curves(rows)), rows["T"].to_numpy(), column_of(rows, "P"))


def _own_curves(rows: pd.DataFrame) -> Iterator[RowsOnCurve]:
    for data_set in data_sets(rows):
        for curve in data_set.curves:
            yield curve._replace(positions=data_set.positions[curve.positions])


def is_mostly_isobaric(rows: pd.DataFrame) -> bool:
    """Then T is what was measured, and what the rows are best judged by."""
    return 2 * sum(len(curve.positions) for curve in _own_curves(rows) if curve.held == "P") > len(rows)
