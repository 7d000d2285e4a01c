"""Two consistency tests that work on the measured activity coefficients: at infinite dilution, and Herington's."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from workbench import models
from workbench.data.rows import is_pure
from workbench.equilibrium import mixture_model
from workbench.fluids import Fluid
from workbench.fluids.fluid import vapour_pressure_of
from workbench.fluids.vapour_pressures import boiling_temperature
from workbench.measurements.vle.activity_figures import gammas_of
from workbench.measurements.vle.barker import with_vapour_pressure
from workbench.measurements.vle.tested_curves import LONGEST_GAP, Finding, TestedCurve, judged
from workbench.quantities import Array

DILUTE_LIMIT, HERINGTON_LIMIT = 30, 10  # Kojima's, and Herington's
_FARTHEST_FROM_END = 0.15  # in x₁: how far a curve may be carried to infinite dilution
_FEWEST_ROWS, _ROWS_FOR_FOUR_TERMS = 7, 10
_SMALL_AREA = 0.03  # a net area that measurements cannot tell from zero
#: The standard uncertainty of ln Psat: from the curve's own pure row, from a handbook or the user, and as an estimate.
_OF_OWN_ROW, _OF_HANDBOOK, _OF_ESTIMATE = 0.002, 0.01, 0.3


class Activities(NamedTuple):
    """Of one curve's mixtures, in the order of x₁."""

    x1: Array
    ln_gammas: Array  # a row for each fluid
    doubts: list[float]  # of each ln Psat
    T: Array  # of the rows; and on an isobar, of the boiling pure fluids too


def activities_of(fluids: Sequence[Fluid], curves: Sequence[TestedCurve]) -> Iterator[Activities]:
    """With a virial vapour. Where a curve has a row of a pure fluid, that gives its vapour pressure."""
    model, every_T = models.named("nrtl+tsonopoulos"), np.concatenate([curve.rows.T for curve in curves])
    mixture = mixture_model(model, [with_vapour_pressure(fluid, every_T) for fluid in fluids])
    for curve in curves:
        rows, doubts, T = curve.rows, [], curve.rows.T
        ln_gammas = np.log(gammas_of(rows, mixture, model.vapour))
        for i, (fluid, end) in enumerate(zip(mixture.fluids, (1, 0), strict=True)):
            equation = vapour_pressure_of(fluid)
            if (own := rows.x1 == end).any():
                ln_gammas[i] -= np.mean(np.log(rows.P[own]) - equation.ln_P(rows.T[own]))
            elif not curve.is_isotherm:
                T = np.r_[T, boiling_temperature(equation, fluid, np.array([rows.P.mean()]))]
            doubts.append(_OF_OWN_ROW if own.any() else _OF_ESTIMATE if equation.origin == "estimate" else _OF_HANDBOOK)
        usable = ~is_pure(rows.x1) & np.isfinite(ln_gammas).all(0)
        yield Activities(rows.x1[usable], ln_gammas[:, usable], doubts, T[np.isfinite(T)])


def infinite_dilution(curve: Activities) -> Finding:
    """gE/(RT x₁x₂) and ±ln(γ₁/γ₂) both tend to ln γ∞. I is by how much they differ, each carried to the end alone.

    Its uncertainty has the scatter of the rows, the vapour pressures, and the effect of one more term in the series.
    """
    x1, (first, second) = curve.x1, curve.ln_gammas
    if len(np.unique(x1)) < _FEWEST_ROWS or max(x1[0], 1 - x1[-1]) > _FARTHEST_FROM_END:
        return Finding("inconclusive", "too few rows near the ends")
    excess, ratio = x1 * first + (1 - x1) * second, first - second
    terms = 4 if len(x1) >= _ROWS_FOR_FOUR_TERMS else 3

    def mismatch(excess: Array, ratio: Array, terms: int) -> tuple[Array, Array, Array]:
        """At x₁ = 0 and 1: the difference, its standard error, and ln γ∞."""
        of_excess, first_error = _at_the_ends(x1, excess, terms, x1 * (1 - x1))
        of_ratio, second_error = _at_the_ends(x1, ratio, terms + 1, np.ones(len(x1)))
        return of_excess - of_ratio * [1, -1], np.hypot(first_error, second_error), of_ratio * [1, -1]

    difference, error, limiting = mismatch(excess, ratio, terms)
    causes = [error, mismatch(excess, ratio, terms + 1)[0] - difference]
    causes.append(curve.doubts[0] * mismatch(x1, np.ones(len(x1)), terms)[0])
    causes.append(curve.doubts[1] * mismatch(1 - x1, -np.ones(len(x1)), terms)[0])
    percent, doubt = 100 * abs(difference / limiting), 100 * np.linalg.norm(causes, axis=0) / abs(limiting)
    ends = [judged(percent[i], doubt[i], DILUTE_LIMIT, decimals=0) for i in np.argsort(-percent)]
    return min(ends, key=lambda end: ("fail", "inconclusive", "pass").index(end.verdict))


def _at_the_ends(x1: Array, values: Array, terms: int, factor: Array) -> tuple[Array, Array]:
    """values = factor × a polynomial. It returns the polynomial at x₁ = 0 and 1, and its standard errors there."""
    design = factor[:, None] * np.vander(2 * x1 - 1, terms)
    to_coefficients = np.linalg.pinv(design)
    to_ends = np.vander([-1.0, 1.0], terms) @ to_coefficients
    scatter = np.linalg.norm(values - design @ to_coefficients @ values) / np.sqrt(len(x1) - terms)
    return to_ends @ values, scatter * np.linalg.norm(to_ends, axis=1)


def herington(curve: Activities) -> Finding:
    """D = 100 |net area|/whole area under ln(γ₁/γ₂), and J = 150 (T_max − T_min)/T_min. Herington (1951)."""
    x1, ratio = curve.x1, curve.ln_gammas[0] - curve.ln_gammas[1]
    if len(np.unique(x1)) < _FEWEST_ROWS or np.diff(np.r_[0, x1, 1]).max() > LONGEST_GAP:
        return Finding("inconclusive", "too much of x has no rows")
    smooth = np.polynomial.Polynomial.fit(x1, ratio, 4 if len(x1) >= _ROWS_FOR_FOUR_TERMS else 3)
    heights = smooth(np.linspace(0.0005, 0.9995, 1000))
    D, J = 100 * abs(heights.mean()) / abs(heights).mean(), 150 * np.ptp(curve.T) / curve.T.min()
    text = f"{D:.1f} − {J:.1f}"
    if D - J < HERINGTON_LIMIT:
        return Finding("pass", text)
    if abs(heights.mean()) < max(_SMALL_AREA, 2 * math.hypot(*curve.doubts)):
        return Finding("inconclusive", f"{text}, but the net area is within the errors of a measurement")
    return Finding("fail", text)
