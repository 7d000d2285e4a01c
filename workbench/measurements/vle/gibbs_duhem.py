"""Whether measured vapours agree with measured pressures: Van Ness's test and the area test, whatever was fitted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import is_isobaric
from workbench.data.rows import column_of, is_pure
from workbench.equilibrium.interface import Coordinates
from workbench.flags import quoted
from workbench.fluids import Fluid
from workbench.measurements.vle import classical_tests
from workbench.measurements.vle.barker import Prediction, predictions
from workbench.measurements.vle.consistency import HIGHEST_PRESSURE
from workbench.measurements.vle.tested_curves import (
    LONGEST_GAP,
    Finding,
    TestedCurve,
    curves_to_test,
    judged,
    obstacle,
    sampled,
)
from workbench.quantities import Array
from workbench.results import Check, Notice, Verdict

_VAN_NESS, _AREA = "Van Ness's test", "Area test"
_DILUTE, _HERINGTON = "Infinite-dilution test", "Herington's test"
_POOR_FIT = 0.01  # scatter of ln P
_Y_LIMIT = 0.01
_UNSEEN_Y = 2e-4  # a mean residual that the rounding of a table would hide
_AREA_LIMIT = 0.05  # about what a y that is off by 0.01 throughout would give
_GOOD_Y = 0.002  # the error of a careful analysis. It counts for much in the area where the vapour is nearly pure
_HEADINGS = {
    _VAN_NESS: f"Mean |Δy| after a fit to P alone, against {_Y_LIMIT}",
    _AREA: f"Net area under ln(γ1/γ2), against {_AREA_LIMIT}",
    _DILUTE: f"Kojima's I at the worse end, in %, against {classical_tests.DILUTE_LIMIT}",
    _HERINGTON: f"D − J, against {classical_tests.HERINGTON_LIMIT}",
}
_CAVEATS = {
    _HERINGTON: " This test is weak: J only guesses the heat of mixing, and P cancels out of D. Go by Van Ness's test."
}
_MOST_NAMED = 4


class _Test(NamedTuple):
    name: str
    curve: TestedCurve
    finding: Finding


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
    lowest_Tc, curves = min(fluid.Tc for fluid in fluids), curves_to_test(fluids, rows)
    tests = [] if obstacle(fluids, curves) else list(_tests(fluids, curves))
    by_source = {curve.source: [test for test in tests if test.curve.source == curve.source] for curve in curves}
    verdicts = {(source, "vle"): _verdict(own) for source, own in by_source.items()}

    fitted_sources, is_judged = set(sources[role == "fitted"]), is_complete & (role == "fitted")
    curves = [curve for curve in curves if curve.source in fitted_sources]
    in_reach = (measured.P <= HIGHEST_PRESSURE) & (lowest_Tc > measured.T)
    if not curves and not (is_judged.any() and in_reach[is_judged].all()):
        return Consistency([], [], verdicts)
    if reason := obstacle(fluids, curves):
        has_isotherm = any(curve.is_isotherm for curve in curves) or not is_isobaric(measured.T, measured.P)
        names = [_VAN_NESS, _AREA] if has_isotherm else [_VAN_NESS]
        return Consistency([Check(name=name, verdict="inconclusive", detail=reason) for name in names], [], verdicts)

    tests = [test for test in tests if test.curve.source in fitted_sources]
    checks = _checks(tests)
    warnings = list(_warnings(checks, tests, len(fitted_sources)))
    return Consistency(checks + _checks(list(_for_journals(fluids, curves))), warnings, verdicts)


def _checks(tests: Sequence[_Test]) -> list[Check]:
    return [_combined(name, own) for name in _HEADINGS if (own := [test for test in tests if test.name == name])]


def _for_journals(fluids: Sequence[Fluid], curves: Sequence[TestedCurve]) -> Iterator[_Test]:
    """Referees ask for these. They are too rough to cause a warning, or to count in a source's verdict."""
    for curve, activities in zip(curves, classical_tests.activities_of(fluids, curves), strict=True):
        yield _Test(_DILUTE, curve, classical_tests.infinite_dilution(activities))
        if not curve.is_isotherm:
            yield _Test(_HERINGTON, curve, classical_tests.herington(activities))


def _tests(fluids: Sequence[Fluid], curves: Sequence[TestedCurve]) -> Iterator[_Test]:
    samples = [curve.rows for curve in sampled(curves)]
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


def _van_ness(rows: Coordinates, fit: Prediction) -> Finding:
    if not fit.scatter <= _POOR_FIT:
        return Finding("inconclusive", "P itself fits poorly")
    mixed = ~is_pure(rows.x1)
    doubt = np.linalg.norm(fit.y1_errors[mixed], axis=1).mean()
    residuals = (fit.y1 - rows.y1)[mixed]
    finding = judged(abs(residuals).mean(), doubt, _Y_LIMIT)
    return finding._replace(text=finding.text + of_one_sign(residuals))


def of_one_sign(residuals: Array) -> str:
    """Random errors scatter about zero, so one sign throughout shows a bias, even within the limit."""
    if abs(np.sign(residuals).sum()) < len(residuals) or abs(residuals).mean() < _UNSEEN_Y:
        return ""
    return f", and every measured y is too {'low' if residuals[0] > 0 else 'high'}, which points to a systematic error"


def _area(rows: Coordinates, fit: Prediction) -> Finding:
    """∫ ln(γ₁/γ₂) dx₁ from 0 to 1, which is zero on an isotherm.

    The fit's own integral is exactly zero, so only the rows' departure from the fit is summed. That carries the curve
    to the pure ends, and leaves out the errors of the vapour pressures.
    """
    if not fit.scatter <= _POOR_FIT:
        return Finding("inconclusive", "P itself fits poorly")
    usable = ~is_pure(rows.x1) & ~is_pure(rows.y1) & (fit.y1 > 0) & (fit.y1 < 1)
    x1, y1, predicted = rows.x1[usable], rows.y1[usable], fit.y1[usable]
    if np.diff(np.r_[0, x1, 1]).max() > LONGEST_GAP:
        return Finding("inconclusive", "too much of x has no rows")
    widths = np.diff(np.r_[0, (x1[1:] + x1[:-1]) / 2, 1])
    departure = np.log(y1 / (1 - y1)) - np.log(predicted / (1 - predicted))
    by_y1 = widths / (predicted * (1 - predicted))
    doubt = np.linalg.norm(np.r_[by_y1 @ fit.y1_errors[usable], by_y1 * _GOOD_Y])
    return judged(widths @ departure, float(doubt), _AREA_LIMIT)


def _verdict(tests: Sequence[_Test]) -> Verdict:
    """One that fails is enough. To pass, at least half of them must."""
    verdicts = [test.finding.verdict for test in tests]
    if "fail" in verdicts:
        return "fail"
    return "pass" if verdicts and 2 * verdicts.count("pass") >= len(verdicts) else "inconclusive"


def _combined(name: str, tests: Sequence[_Test]) -> Check:
    parts = [f"at {test.curve.title}, {test.finding.text} ({test.finding.verdict})" for test in tests]
    return Check(
        name=name, verdict=_verdict(tests), detail=f"{_HEADINGS[name]}: {'; '.join(parts)}.{_CAVEATS.get(name, '')}"
    )
