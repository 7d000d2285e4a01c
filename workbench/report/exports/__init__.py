"""Fitted parameters in the forms that other programs read."""

import os
from typing import cast

from workbench.errors import InputError
from workbench.predictors.restating import restated
from workbench.report.exports import latex_and_csv, programs, standalone
from workbench.report.exports.copying import NotExportable
from workbench.report.exports.project_entry import project_entry
from workbench.results import Comparison, FitResult, Restated, is_of_pair, read_fit, read_result

TARGETS = {
    "coolprop": programs.coolprop,
    "teqp": programs.teqp,
    "thermo": programs.thermo,
    "python": standalone.python,
    "latex": latex_and_csv.latex,
    "csv": latex_and_csv.csv,
}
_TABLES = ("latex", "csv")


def export(
    result: FitResult | Comparison | str | os.PathLike[str],
    to: str,
    *,
    T: float | None = None,
    units: str | None = None,
) -> str:
    """A fit as text for `coolprop`, `teqp`, `thermo`, `python`, `latex` or `csv`; or any result as a `project` entry.

    The first three take a constant k12, so a k12(T) needs the temperature T, in K. For `coolprop` and `teqp`, T also
    chooses the side of each critical temperature on which Mathias and Copeman's α is to hold.

    units: for a correlation's coefficients, as in "mmHg,degC", or "file". By default SI, or those that `fit` was given.
    """
    if (target := to.casefold()) == "project":
        return project_entry(result if isinstance(result, FitResult | Comparison) else read_result(result))
    fit = read_fit(cast(FitResult, result))  # which refuses a comparison
    if target not in TARGETS:
        raise InputError(f"Cannot export to {to!r}. Give --to one of: {', '.join(TARGETS)}, project.")
    if T is not None and not 0 < T < 1e5:
        raise InputError(f"--T {T:g} is not a temperature in K.")
    if units:
        fit = _in_units(fit, units)
    elif fit.options.units and fit.restated and not fit.liquid_mixture:
        fit = _with_coefficients(fit, fit.restated)
    try:
        return _exported(fit, target, T)
    except NotExportable as reason:
        *others, last = (name for name in TARGETS if _works(fit, name))
        raise InputError(
            f"{fit.name} is a fit of {fit.model}, and {reason}. Give --to {', '.join(others)} or {last}."
        ) from None


def _exported(fit: FitResult, target: str, T: float | None) -> str:
    for fluid in fit.fluids if target not in _TABLES and is_of_pair(fit) else ():
        if not fluid.has_critical_constants:
            raise NotExportable(f"the code for {target} needs the critical constants of {fluid.name}")
    return TARGETS[target](fit, T)


def _in_units(fit: FitResult, units: str) -> FitResult:
    """With another equation and its coefficients, which is all that an export reads of them."""
    if len(fit.fluids) > 1:
        raise InputError(f"--units is for a pure fluid's correlation, which {fit.name} is not. Leave it out.")
    other, refusal = restated(fit, units)
    if refusal:
        raise InputError(f"{refusal} Leave that out of --units.")
    return _with_coefficients(fit, other) if other else fit


def _with_coefficients(fit: FitResult, restated: Restated) -> FitResult:
    return fit.model_copy(update={"equation": restated.equation, "parameters": restated.parameters})


def _works(fit: FitResult, target: str) -> bool:
    try:
        _exported(fit, target, fit.points["T"].mean())
    except NotExportable:
        return False
    return True
