"""Whether measured vapours agree with measured pressures: Van Ness's test and the area test, whatever was fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import group_labels, is_isobaric
from workbench.data.rows import column_of, evenly, is_pure
from workbench.equilibrium.interface import Coordinates
from workbench.flags import quoted
from workbench.fluids import Fluid
from workbench.measurements.vle.barker import Prediction, predictions
from workbench.measurements.vle.consistency import HIGHEST_PRESSURE, associates
from workbench.quantities import Array
from workbench.results import Check, Notice, Verdict

_VAN_NESS, _AREA = "Van Ness's test", "Area test"
_MOST_ROWS, _ENOUGH_ROWS = 100, 16  # on all curves together, unless one would have fewer than enough
_FEWEST_LIQUIDS = 6  # different mixtures on a curve: with fewer, any pressures can be fitted
_NARROWEST = 0.5  # range of x₁
_LONGEST_GAP = 0.25  # in x₁, between rows or to a pure end, over which an area may be carried
_SAME_T, _SAME_LN_P = 0.05, 0.002  # between neighbours on an isotherm, in K, or on an isobar
_POOR_FIT = 0.01  # scatter of ln P
_Y_LIMIT = 0.01
_AREA_LIMIT = 0.05  # about what a y that is off by 0.01 throughout would give
_PLAIN_FAULT = 3  # times a limit: a test that could overlook this much gives no pass
_GOOD_Y = 0.002  # the error of a careful analysis. It counts for much in the area where the vapour is nearly pure
_HEADINGS = {
    _VAN_NESS: f"Mean |Δy| after a fit to P alone, against {_Y_LIMIT}",
    _AREA: f"Net area under ln(γ1/γ2), against {_AREA_LIMIT}",
}
_MOST_NAMED = 4


@dataclass(frozen=True)
class _Curve:
    """One source's isotherm or isobar, in the order of x₁."""

    source: str
    title: str
    is_isotherm: bool
    rows: Coordinates


class _Finding(NamedTuple):
    verdict: Literal["pass", "fail", "inconclusive"]
    text: str


class _Test(NamedTuple):
    name: str
    curve: _Curve
    finding: _Finding


class Consistency(NamedTuple):
    """The checks and warnings speak of the fitted rows. A source of weight 0 has a verdict too."""

    checks: list[Check]
    warnings: list[Notice]
    verdicts: dict[tuple[str, str], Verdict]


def consistency(fluids: Sequence[Fluid], rows: pd.DataFrame) -> Consistency:
    """The tests that apply: to rows with both x and y, at low pressure, below both critical temperatures."""
    measured = Coordinates(*(column_of(rows, name) for name in Coordinates._fields))
    role, sources = rows["role"].to_numpy(), rows["source"].to_numpy()
    is_complete = np.isfinite(measured.x1 + measured.y1) & ~is_pure(measured.x1)
    is_usable = (is_complete | is_pure(measured.x1)) & np.isin(role, ("fitted", "pure", "weight 0"))
    lowest_Tc = min(fluid.Tc for fluid in fluids)
    curves = [
        curve
        for curve in _curves(measured, sources, is_usable)
        if curve.rows.P.max() <= HIGHEST_PRESSURE and curve.rows.T.max() < lowest_Tc
    ]
    tests = [] if _obstacle(fluids, curves) else list(_tests(fluids, curves))
    by_source = {curve.source: [test for test in tests if test.curve.source == curve.source] for curve in curves}
    verdicts = {(source, "vle"): _verdict(own) for source, own in by_source.items()}

    fitted_sources, is_judged = set(sources[role == "fitted"]), is_complete & (role == "fitted")
    curves = [curve for curve in curves if curve.source in fitted_sources]
    in_reach = (measured.P <= HIGHEST_PRESSURE) & (lowest_Tc > measured.T)
    if not curves and not (is_judged.any() and in_reach[is_judged].all()):
        return Consistency([], [], verdicts)
    if reason := _obstacle(fluids, curves):
        has_isotherm = any(curve.is_isotherm for curve in curves) or not is_isobaric(measured.T, measured.P)
        names = [_VAN_NESS, _AREA] if has_isotherm else [_VAN_NESS]
        return Consistency([Check(name=name, verdict="inconclusive", detail=reason) for name in names], [], verdicts)

    tests = [test for test in tests if test.curve.source in fitted_sources]
    checks = [_combined(name, own) for name in _HEADINGS if (own := [test for test in tests if test.name == name])]
    return Consistency(checks, list(_warnings(checks, tests, len(fitted_sources))), verdicts)


def _tests(fluids: Sequence[Fluid], curves: Sequence[_Curve]) -> Iterator[_Test]:
    most = max(_MOST_ROWS // len(curves), _ENOUGH_ROWS)
    samples = [Coordinates(*np.array(curve.rows)[:, evenly(len(curve.rows.T), most)]) for curve in curves]
    for curve, rows, fit in zip(curves, samples, predictions(fluids, samples), strict=True):
        yield _Test(_VAN_NESS, curve, _van_ness(rows, fit))
        if curve.is_isotherm:
            yield _Test(_AREA, curve, _area(rows, fit))


def _warnings(checks: Sequence[Check], tests: Sequence[_Test], sources: int) -> Iterator[Notice]:
    """One warning, however many of the tests failed. Of several sources, it names only those that fail."""
    if not (failed := [test for test in tests if test.finding.verdict == "fail"]):
        return
    problem, blamed = "disagree with the Gibbs-Duhem equation", list(dict.fromkeys(one.curve.source for one in failed))
    if len(blamed) < sources:
        details = "; ".join(f"{test.name} at {test.curve.title}, {test.finding.text}" for test in failed[:_MOST_NAMED])
        cure = f"--weight {quoted(f'{blamed[0]}=0')} scores a source without fitting it."
        message = f"P, x and y of {len(blamed)} of the {sources} sources {problem}: {details}. {cure}"
    else:
        details = " ".join(f"{check.name} fails. {check.detail}" for check in checks if check.verdict == "fail")
        cure = "Check the fluids, and that x and y are by mole. If only y is in doubt, fit with --objective pressure."
        message = f"P, x and y {problem}, so no model can meet them all. {details} {cure}"
    yield Notice(code="inconsistent", message=message)


def _curves(measured: Coordinates, sources: Array, is_usable: Array) -> Iterator[_Curve]:
    """The isotherms and isobars that have rows enough. Each source has its own errors, and so its own curves."""
    names = pd.unique(sources[is_usable])
    for source in names:
        is_left = is_usable & (sources == source)
        for is_isotherm, level, gap in ((True, measured.T, _SAME_T), (False, np.log(measured.P), _SAME_LN_P)):
            for own in _runs(level, np.flatnonzero(is_left), gap):
                rows = Coordinates(*np.array(measured)[:, own[np.lexsort((measured.P[own], measured.x1[own]))]])
                liquids = np.unique(rows.x1[~is_pure(rows.x1)])
                if len(liquids) >= _FEWEST_LIQUIDS and np.ptp(liquids) >= _NARROWEST:
                    is_left[own] = False
                    title = f"{rows.T.mean():.2f} K" if is_isotherm else f"{rows.P.mean() / 1e6:.4g} MPa"
                    yield _Curve(source, f"{title} of {source}" if len(names) > 1 else title, is_isotherm, rows)


def _runs(level: Array, among: Array, gap: float) -> Iterator[Array]:
    """The positions of each group of rows at one level. Rows that only creep from level to level are no group."""
    if len(among) < _FEWEST_LIQUIDS:
        return
    labels = group_labels(level[among], gap)
    for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_LIQUIDS):
        own = among[labels == label]
        if np.ptp(level[own]) <= 10 * gap:
            yield own


def _obstacle(fluids: Sequence[Fluid], curves: Sequence[_Curve]) -> str | None:
    for fluid in fluids:
        if associates(fluid):
            return f"The vapour of {fluid.name} associates, which the virial equation cannot describe."
    if not curves:
        return f"No isotherm or isobar has {_FEWEST_LIQUIDS} points with y and 0 < x < 1 that span {_NARROWEST} in x."
    return None


def _van_ness(rows: Coordinates, fit: Prediction) -> _Finding:
    if not fit.scatter <= _POOR_FIT:
        return _Finding("inconclusive", "P itself fits poorly")
    mixed = ~is_pure(rows.x1)
    doubt = np.linalg.norm(fit.y1_errors[mixed], axis=1).mean()
    return _judged(abs(rows.y1 - fit.y1)[mixed].mean(), doubt, _Y_LIMIT)


def _area(rows: Coordinates, fit: Prediction) -> _Finding:
    """∫ ln(γ₁/γ₂) dx₁ from 0 to 1, which is zero on an isotherm.

    The fit's own integral is exactly zero, so only the rows' departure from the fit is summed. That carries the curve
    to the pure ends, and leaves out the errors of the vapour pressures.
    """
    if not fit.scatter <= _POOR_FIT:
        return _Finding("inconclusive", "P itself fits poorly")
    usable = ~is_pure(rows.x1) & ~is_pure(rows.y1) & (fit.y1 > 0) & (fit.y1 < 1)
    x1, y1, predicted = rows.x1[usable], rows.y1[usable], fit.y1[usable]
    if np.diff(np.r_[0, x1, 1]).max() > _LONGEST_GAP:
        return _Finding("inconclusive", "too much of x has no rows")
    widths = np.diff(np.r_[0, (x1[1:] + x1[:-1]) / 2, 1])
    departure = np.log(y1 / (1 - y1)) - np.log(predicted / (1 - predicted))
    by_y1 = widths / (predicted * (1 - predicted))
    doubt = np.linalg.norm(np.r_[by_y1 @ fit.y1_errors[usable], by_y1 * _GOOD_Y])
    return _judged(widths @ departure, float(doubt), _AREA_LIMIT)


def _judged(value: float, doubt: float, limit: float) -> _Finding:
    """A fail is beyond the limit by two standard errors. A pass needs a test sharp enough to have seen a fault."""
    text = f"{value:.3f} ± {doubt:.3f}"
    if abs(value) > limit + 2 * doubt:
        return _Finding("fail", text)
    if abs(value) <= limit and 2 * doubt <= _PLAIN_FAULT * limit:
        return _Finding("pass", text)
    return _Finding("inconclusive", text)


def _verdict(tests: Sequence[_Test]) -> Verdict:
    """One that fails is enough. To pass, at least half of them must."""
    verdicts = [test.finding.verdict for test in tests]
    if "fail" in verdicts:
        return "fail"
    return "pass" if verdicts and 2 * verdicts.count("pass") >= len(verdicts) else "inconclusive"


def _combined(name: str, tests: Sequence[_Test]) -> Check:
    parts = [f"at {test.curve.title}, {test.finding.text} ({test.finding.verdict})" for test in tests]
    return Check(name=name, verdict=_verdict(tests), detail=f"{_HEADINGS[name]}: {'; '.join(parts)}.")
