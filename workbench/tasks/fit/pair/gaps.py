"""A fit to rows that show two liquids: whether the model has that one gap, and where it splits beyond the rows."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, places
from workbench.data.sets import is_mostly_isobaric
from workbench.equilibrium.consolute import ConsolutePoint, consolute_points
from workbench.equilibrium.logits import fraction
from workbench.equilibrium.stable_mixture import one_liquid
from workbench.equilibrium.three_phases import three_phases
from workbench.equilibrium.two_liquids import Liquids, gaps_of
from workbench.measurements.binary_liquid.states import pressures_in
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.joint import pair_measurements, with_two_liquids
from workbench.measurements.pair_measurement import leading_objective
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.propagation import standard_uncertainty, student
from workbench.results import Notice, estimated

_BELOW, _ABOVE, _STEP = 100.0, 200.0, 2.0  # K: how far beyond the rows a model is searched, and how closely
_BELOW_TC = 0.98  # of the lower critical temperature, where the search ends
_FAR = 15.0  # K from the rows. Further away, a model's consolute point is a guess that its error does not cover
_BETWEEN = 30  # temperatures between the rows, at which there must be no further gap either


def _rows_with_gap(fit: Fit) -> pd.DataFrame:
    return fit.rows[with_two_liquids(fit.rows) & (not fit.options.one_liquid)]


def _liquids_of(fit: Fit, rows: pd.DataFrame) -> Callable[[Array], Liquids]:
    """At any T; and at the rows' usual P, or at one that keeps both fluids liquid."""
    mixture = one_liquid(leading_objective(fit.problem.objective).mixture)
    usual = np.median(pressures_in(rows, mixture.fluids))
    return lambda T: Liquids(mixture, fit.values, T, np.fmax(usual, pressures_in({"T": T}, mixture.fluids)))


def _faults(fit: Fit, rows: pd.DataFrame) -> tuple[Array, Array]:
    """Whether each row lacks its gap; and the temperatures among all fitted rows at which there is a further one."""
    liquids, T = _liquids_of(fit, rows), rows["T"].to_numpy()
    at_rows = Liquids(liquids(T).model, fit.values, T, pressures_in(rows, liquids(T).model.fluids))
    numbers, between = gaps_of(at_rows).number, np.linspace(fit.rows["T"].min(), fit.rows["T"].max(), _BETWEEN)
    return numbers == 0, np.r_[T[numbers > 1], between[gaps_of(liquids(between)).number > 1]]


def flaw(fit: Fit) -> str | None:
    if (rows := _rows_with_gap(fit)).empty:
        return None
    lacks_gap, further = _faults(fit, rows)
    return "has a further gap" if further.size else "has no gap" if lacks_gap.mean() > 0.5 else None


def describe(fit: Fit, calculated_rows: CalculatedRows) -> None:
    """Add the warnings, the remarks and the consolute temperatures."""
    if (rows := _rows_with_gap(fit)).empty:
        return
    calculated_rows.warnings[:0] = _warnings(fit, rows)
    liquids, low, high = _liquids_of(fit, rows), rows["T"].min(), rows["T"].max()
    fluids, names = calculated_rows.fluids, list(fit.values)
    hottest = min([high + _ABOVE, *(_BELOW_TC * fluid.Tc for fluid in fluids if fluid.has_critical_constants)])
    T = np.arange(max(low - _BELOW, low / 2), max(hottest, high + _STEP), _STEP)
    points, numbers = consolute_points(liquids, T, names), gaps_of(liquids(T)).number
    if not numbers.any():
        return
    sentences = [_where_it_splits(T, numbers, points)]
    for name, is_upper, end in (("UCST", True, high), ("LCST", False, low)):
        own = [
            point for point in points if point.is_upper == is_upper and (low < point.T if is_upper else high > point.T)
        ]
        if point := min(own, key=lambda point: abs(point.T - end), default=None):
            error = float(standard_uncertainty(fit.reported.covariance, list(point.gradient[:, None]))[0])
            half = student(fit.reported.degrees_of_freedom) * error
            calculated_rows.derived[name] = estimated(point.T, error, (point.T - half, point.T + half), "K", "derived")
            if (distance := abs(point.T - end)) > _FAR:
                sentences.append(f"The {name} is {distance:.0f} K from the rows, so it may be far off.")
    calculated_rows.remarks.append(Notice(code="two-liquids", message=" ".join(sentences)))
    calculated_rows.remarks += _of_the_vapour(fit, rows, liquids(T))


def _warnings(fit: Fit, rows: pd.DataFrame) -> Iterator[Notice]:
    lacks_gap, further = _faults(fit, rows)
    if lacks_gap.mean() > 0.5:
        message = f"The rows show two liquids at {places(rows[lacks_gap])}, but the model has one. Try --model auto."
        yield Notice(code="no-gap", message=message)
    if further.size:
        message = f"From {further.min():.0f} to {further.max():.0f} K the model has a further gap, which no row shows."
        yield Notice(code="further-gap", message=f"{message} Fit fewer parameters, or try another model.")


def _where_it_splits(T: Array, numbers: Array, points: list[ConsolutePoint]) -> str:
    def end(i: int) -> str:
        near = [point.T for point in points if abs(point.T - T[i]) <= _STEP]
        return f"{near[0]:.1f} K" if near else f"{T[i]:.0f} K"

    def between(first: int, last: int) -> str:
        if first == 0:
            return "throughout" if last == len(T) - 1 else f"up to {end(last)}"
        return f"above {end(first)}" if last == len(T) - 1 else f"from {end(first)} to {end(last)}"

    def ranges(where: Array) -> str:
        edges = np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2)
        return ", and again ".join(between(first, after - 1) for first, after in edges)

    several = f" It has more than one gap {ranges(numbers > 1)}." if (numbers > 1).any() else ""
    return f"Between {T[0]:.0f} and {T[-1]:.0f} K, the model has two liquids {ranges(numbers > 0)}.{several}"


def _of_the_vapour(fit: Fit, rows: pd.DataFrame, liquids: Liquids) -> Iterator[Notice]:
    """The three phases at the rows that have a vapour."""
    with_vapour = [own for one, own in pair_measurements(rows).items() if one.is_equilibrium]
    if not any(measurement.is_equilibrium for measurement in pair_measurements(fit.rows)):
        message = "No vapour was fitted, so these parameters may give wrong pressures. For those, add rows of VLE."
        yield Notice(code="no-vapour", message=message)
    for own in (rows.iloc[positions] for positions in with_vapour[:1]):
        held = "P" if is_mostly_isobaric(own) or own["P"].nunique() == 1 else "T"
        level = np.quantile(column_of(own, held), [0.5], method="nearest")
        if (found := three_phases(liquids.model, fit.values, held, level)).ok[0]:
            alpha, beta = fraction(found.ends[:, 0])
            message = (
                f"Three phases: at {found.T[0]:.2f} K and {found.P[0] / 1e6:.4g} MPa the model has liquids with "
                f"x1 = {alpha:.4g} and {beta:.4g}, and a vapour with y1 = {found.y1[0]:.3f}."
            )
            yield Notice(code="three-phases", message=message)
