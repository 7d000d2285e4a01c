"""Fitted parameters in the forms that other programs read."""

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.predictors.restating import restated
from workbench.report.exports import csv_table, feos, paper, programs, simulators, standalone
from workbench.report.exports.copying import NotExportable
from workbench.report.exports.fitted_system import FittedSystem, system_of
from workbench.report.exports.project_entry import project_entry
from workbench.results import Comparison, FitResult, Restated, is_of_pair, read_fit, read_result

Saved = FitResult | Comparison | str | os.PathLike[str]

_OF_ONE_FIT = {"latex": paper.latex, "csv": csv_table.csv}
_OF_A_SYSTEM: dict[str, Callable[[FittedSystem, float | None], str]] = {
    "coolprop": programs.coolprop,
    "teqp": programs.teqp,
    "thermo": programs.thermo,
    "python": standalone.python,
    "aspen": lambda system, _: simulators.aspen(system),
    "dwsim": lambda system, _: simulators.dwsim(system),
    "feos": feos.feos,
}
TARGETS = ("coolprop", "teqp", "thermo", "python", "latex", "csv", "aspen", "dwsim", "feos")
_CODE = ("coolprop", "teqp", "thermo", "python")


def export(result: Saved | Sequence[Saved], to: str, *, T: float | None = None, units: str | None = None) -> str:
    """A fit as text for `coolprop`, `teqp`, `thermo`, `python`, `latex`, `csv`, `aspen`, `dwsim` or `feos`.

    For any of those programs, a fit of each pair of several fluids gives one model of them all. With `project`, any
    results give their entries for a project file.

    The first three take a constant k12, so a k12(T) needs the temperature T, in K. For `coolprop` and `teqp`, T also
    chooses the side of each critical temperature on which Mathias and Copeman's α is to hold.

    units: for a correlation's coefficients, as in "mmHg,degC", or "file". By default SI, or those that `fit` was given.
    """
    given: list[Any] = list(result) if isinstance(result, list | tuple) else [result]
    if (target := to.casefold()) == "project":
        return "".join(
            project_entry(one if isinstance(one, FitResult | Comparison) else read_result(one)) for one in given
        )
    fits = list(map(read_fit, given))
    if target not in TARGETS:
        raise InputError(f"Cannot export to {to!r}. Give --to one of: {', '.join(TARGETS)}, project.")
    if T is not None and not 0 < T < 1e5:
        raise InputError(f"--T {T:g} is not a temperature in K.")
    if len(fits) > 1 and target not in _OF_A_SYSTEM:
        raise InputError(f"--to {target} takes one fit. For several, give --to one of: {', '.join(_OF_A_SYSTEM)}.")
    system = system_of([_restated(fit, units) for fit in fits])
    try:
        return _exported(system, target, T)
    except NotExportable as reason:
        fit, working = fits[0], [name for name in TARGETS if _works(system, name)]
        choices = " or ".join(filter(None, [", ".join(working[:-1]), *working[-1:]]))
        cure = f"Give --to {choices}." if choices else "Export each pair alone."
        raise InputError(f"{fit.name} is a fit of {fit.model}, and {reason}. {cure}") from None


def _exported(system: FittedSystem, target: str, T: float | None) -> str:
    fit = system.fits[0]
    for fluid in system.fluids if target in _CODE and is_of_pair(fit) else ():
        if not fluid.has_critical_constants:
            raise NotExportable(f"the code for {target} needs the critical constants of {fluid.name}")
    if len(system.fits) > 1 and not is_of_pair(fit) and target != "feos":
        raise NotExportable(f"the export to {target} takes one fit of a pure fluid")
    if target in _OF_A_SYSTEM:
        return _OF_A_SYSTEM[target](system, T)
    if len(system.fits) > 1:
        raise NotExportable(f"the export to {target} takes one fit")
    return _OF_ONE_FIT[target](fit, T)


def _restated(fit: FitResult, units: str | None) -> FitResult:
    if units:
        return _in_units(fit, units)
    is_asked_for = fit.options.units and not fit.liquid_mixture and not fit.fitted_constants
    return _with_coefficients(fit, fit.restated) if is_asked_for and fit.restated else fit


def _in_units(fit: FitResult, units: str) -> FitResult:
    """With another equation and its coefficients, which is all that an export reads of them."""
    if len(fit.fluids) > 1 or fit.fitted_constants:
        raise InputError(f"--units is for a pure fluid's correlation, which {fit.name} is not. Leave it out.")
    other, refusal = restated(fit, units)
    if refusal:
        raise InputError(f"{refusal} Leave that out of --units.")
    return _with_coefficients(fit, other) if other else fit


def _with_coefficients(fit: FitResult, restated: Restated) -> FitResult:
    """The covariance says how many digits they need. It still holds if each is only scaled or shifted."""
    changes: dict[str, Any] = {"equation": restated.equation, "parameters": restated.parameters}
    old, new = (
        np.array([[one.value, one.stderr or 0] for one in own.parameters.values()]).T for own in (fit, restated)
    )
    factors = np.divide(new[1], old[1], out=np.ones(len(old[1])), where=old[1] > 0)
    if (np.isclose(new[0], factors * old[0], atol=0) | np.isclose(factors, 1)).all():
        changes["covariance"] = (np.array(fit.covariance) * np.outer(factors, factors)).tolist()
    return fit.model_copy(update=changes)


def targets_for(fit: FitResult) -> list[str]:
    """The exports that can hold this fit."""
    system = system_of([_restated(fit, None)])
    return [target for target in TARGETS if _works(system, target)]


def _works(system: FittedSystem, target: str) -> bool:
    try:
        _exported(system, target, system.fits[0].points["T"].mean())
    except NotExportable:
        return False
    return True
