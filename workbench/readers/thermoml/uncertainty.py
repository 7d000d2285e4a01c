"""Standard uncertainties from ThermoML's assessments.

A value may have several assessments, such as the author's and the compiler's. Each has a number, under which the
definition of the variable or property keeps its coverage factor.
"""

from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element

from workbench.readers.thermoml.document import Damaged, number_at

# Levels of confidence in percent that stand for a round factor.
_CUSTOMARY_FACTORS = {68: 1.0, 68.27: 1.0, 68.3: 1.0, 95: 2.0, 95.4: 2.0, 95.45: 2.0, 95.5: 2.0}
_USUAL_LEVEL = 95  # that of NIST's archive
_THREE_SIGMA_LEVEL = 99.7


class _Kind(NamedTuple):
    tag: str
    prefix: str  # in the names of its numbers, as in nCombStdUncertValue


# A combined uncertainty includes the property's own, so it comes first.
_KINDS = (
    _Kind("CombinedUncertainty", "Comb"),
    _Kind("PropUncertainty", ""),
    _Kind("VarUncertainty", ""),
    _Kind("ConstrUncertainty", ""),
)


def standard_uncertainty(value: Element, definition: Element) -> float | None:
    """The uncertainty of a PropertyValue or VariableValue; or of a Constraint, which is its own definition."""
    for tag, prefix in _KINDS:
        assessments = value.findall(tag)
        for assessment in assessments:
            if (standard := _size(assessment, f"{prefix}StdUncert")) is not None:
                return standard
        for assessment in assessments:
            if (expanded := _size(assessment, f"{prefix}ExpandUncert")) is not None:
                return expanded / _coverage_factor(_terms(assessment, definition, prefix), prefix)
    return None


def _size(assessment: Element, name: str) -> float | None:
    """A symmetric uncertainty, or else the larger side of an asymmetric one."""
    if (symmetric := number_at(assessment, f"n{name}Value")) is not None:
        return symmetric
    sides = [number_at(side, ".") for side in assessment.iterfind(f"Asym{name}/*")]
    return max((abs(side) for side in sides if side is not None), default=None)


def _terms(assessment: Element, definition: Element, prefix: str) -> Element:
    """The element that holds an assessment's coverage factor and level of confidence."""
    if assessment.tag == "ConstrUncertainty":
        return assessment
    key = f"n{prefix}UncertAssessNum"
    number = number_at(assessment, key)
    for terms in definition.iterfind(assessment.tag):
        if number is None or number_at(terms, key) == number:
            return terms
    return assessment


def _coverage_factor(terms: Element, prefix: str) -> float:
    stated = number_at(terms, f"n{prefix}CoverageFactor")
    level = number_at(terms, f"n{prefix}UncertLevOfConfid") or _USUAL_LEVEL
    factor = stated or _factor_at(max(level, 0))
    if factor <= 0:
        raise Damaged(terms, "a coverage factor or level of confidence must be positive")
    return factor


def _factor_at(level: float) -> float:
    """The coverage factor of a normal distribution, at a level in percent or as a fraction.

    >>> _factor_at(95), _factor_at(0.95), _factor_at(99)
    (2.0, 2.0, 2.576)
    """
    percent = round(100 * level, 6) if level <= 1 else level
    if percent >= _THREE_SIGMA_LEVEL:
        return 3.0
    return _CUSTOMARY_FACTORS.get(percent) or round(NormalDist().inv_cdf(0.5 + percent / 200), 3)
