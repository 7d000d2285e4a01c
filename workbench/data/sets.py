"""The data sets of a job. A data set is one source's rows of one measurement, on its own isotherms or isobars."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import is_isobaric, isobar_labels, isotherm_labels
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

    @property
    def curves(self) -> tuple[Literal["T", "P"], Array] | None:
        """What is held on its curves, and the number of each row's curve. None if the rows are scattered."""
        if (self.P > 0).all() and is_isobaric(self.T, self.P) and (isobars := isobar_labels(self.P)) is not None:
            return "P", isobars
        isotherms = isotherm_labels(self.T)
        return None if isotherms is None else ("T", isotherms)


def data_sets(rows: pd.DataFrame) -> list[DataSeries]:
    """In the order of their first rows."""
    T, P = rows["T"].to_numpy(), column_of(rows, "P")
    source_numbers, sources = pd.factorize(rows["source"].to_numpy())
    measurement_numbers, measurements = pd.factorize(rows["measurement"].to_numpy())
    set_numbers = pd.factorize(source_numbers * len(measurements) + measurement_numbers)[0]
    in_order = np.argsort(set_numbers, kind="stable")
    return [
        DataSeries(sources[source_numbers[own[0]]], measurements[measurement_numbers[own[0]]], own, T[own], P[own])
        for own in np.split(in_order, np.cumsum(np.bincount(set_numbers))[:-1])
    ]
