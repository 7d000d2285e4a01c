"""A fit's parameters as tables."""

from dataclasses import replace

import pandas as pd

from workbench.data.deviations import is_zero_when_pure
from workbench.figures.numbers import with_error
from workbench.figures.table import Table, rounded
from workbench.models.activity.excess_gibbs import LN_T
from workbench.quantities import QUANTITIES
from workbench.report.digits import ALL_DIGITS, digits_needed
from workbench.results import (
    FitResult,
    Parameter,
    Previous,
    is_of_pair,
)


def has_ln_T(fit: FitResult) -> bool:
    return is_of_pair(fit) and not fit.parameters.keys().isdisjoint(LN_T.names)


def held_by_default(fit: FitResult) -> list[str]:
    return [name for name, one in fit.parameters.items() if one.status == "fixed" and name not in fit.options.fix]


def _digits(fit: FitResult, name: str) -> int:
    """A correlation's coefficients are there to be copied, and get all their digits. Others get what they need."""
    if name not in fit.parameters or len(fit.parameters) == 1:
        return 0
    if is_of_pair(fit) and not (has_ln_T(fit) or fit.options.degree):
        return digits_needed(fit)[name] if fit.parameters[name].stderr else 0
    return 0 if fit.model == "virial" and not fit.options.degree else ALL_DIGITS


def plus_minus(fit: FitResult, name: str, parameter: Parameter) -> str:
    value, error, _ = with_error(parameter, _digits(fit, name))
    return f"{value} ± {error}" if error else value


def parameter_table(fit: FitResult, with_held: bool = True) -> Table:
    """Without `with_held`, a pair's parameters that stay at their defaults are only named in the caption."""
    full, shown = [], []
    held = [] if with_held or not is_of_pair(fit) else held_by_default(fit)
    held = held if len(held) < len(fit.parameters) else []
    for name, parameter in (fit.parameters | fit.derived).items():
        low, high = parameter.interval or (None, None)
        full.append([name, parameter.value, parameter.stderr, low, high, parameter.unit, parameter.status])
        value, error, interval = with_error(parameter, _digits(fit, name))
        remark = "" if parameter.status == "free" else parameter.status
        if name not in held:
            shown.append([name, value, f"± {error}" if error else "", interval, parameter.unit, remark])
    caption = f"Parameters. Errors by {fit.options.uncertainty}, {fit.errors}."
    if held:
        caption += f" Held: {', '.join(f'{name} = {fit.parameters[name].value:g}' for name in held)}."
    frame = pd.DataFrame(shown, columns=["parameter", "value", "std. error", "95 % interval", "unit", " "])
    return Table(
        "parameters",
        caption,
        pd.DataFrame(full, columns=["parameter", "value", "stderr", "interval_low", "interval_high", "unit", "status"]),
        frame.loc[:, (frame != "").any()],
    )


def restated_table(fit: FitResult) -> list[Table]:
    if not fit.restated:
        return []
    table = parameter_table(fit.model_copy(update={"parameters": fit.restated.parameters, "derived": {}}))
    return [replace(table, name="restated", caption=f"The same, for {fit.restated.stated_for}.")]


def old_and_new(old: Previous | FitResult, fit: FitResult, headings: tuple[str, str]) -> Table:
    sides: dict[str, Previous | FitResult] = dict(zip(headings, (old, fit), strict=True))
    columns = {}
    for heading, side in sides.items():
        column = {name: plus_minus(fit, name, one) for name, one in side.parameters.items()}
        column["rows"] = str(side.statistics.n)
        for name, scores in side.statistics.deviations.items():
            quantity = QUANTITIES[name]
            if is_zero_when_pure(name):
                column[quantity.heading(name=f"AAD of {quantity.symbol}")] = rounded(scores.aad / quantity.unit().scale)
            else:
                column[f"AAD of {name} [%]"] = rounded(scores.aad_percent)
        columns[heading] = column
    return Table(
        "old-and-new", "The earlier fit beside this one.", pd.DataFrame(columns).rename_axis(" ").reset_index()
    )
