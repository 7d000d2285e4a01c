"""A fit as Python that needs only NumPy."""

import ast
import re
import textwrap
from collections.abc import Callable
from typing import Any

from workbench import models
from workbench.equilibrium.parameters import matrices_at
from workbench.fluids.equations import VapourPressure
from workbench.models.alpha import Soave
from workbench.models.liquid_mixtures import mixture_property
from workbench.models.mixing import QUADRATIC
from workbench.models.model import Model
from workbench.predictors.liquid_mixture import equation_of
from workbench.predictors.saved_correlation import correlation_of
from workbench.quantities import QUANTITIES, R, Unit
from workbench.readers.units import parse_unit
from workbench.report.conditions import conditions_of
from workbench.report.exports.copying import NotExportable, record_of, source_of
from workbench.report.exports.fitted_system import FittedSystem
from workbench.report.page import template
from workbench.results import FitResult, fitted_rows, is_of_pair, values_of


def python(system: FittedSystem, T: float | None) -> str:
    if models.named(system.model).is_pc_saft:
        raise NotExportable("that is calculated by FeOs")
    if is_of_pair(fit := system.fits[0]):
        return _mixture(system, models.named(system.model))
    span = _span(fit)
    if fit.liquid_mixture:
        equation = equation_of(fit)
        functions, rule = source_of([mixture_property, equation.rule.function]), equation.rule.function.__name__
        own = {"known": equation.known, "values": values_of(fit), "functions": functions, "rule": rule}
        unit = QUANTITIES[fit.property].si_unit(equation.per_mass)
        return str(template("liquid_mixture.py.jinja").render(fit=fit, span=span, unit=unit.symbol, **own))
    form = correlation_of(fit)
    if form.body is None:
        raise NotExportable("that rests on a cubic equation of state")
    values, body = {**values_of(fit), **form.constants}, textwrap.indent(form.body(), "    ")
    return str(template("correlation.py.jinja").render(fit=fit, span=span, form=form, values=values, body=body))


def _span(fit: FitResult) -> str:
    T, unit = fitted_rows(fit)["T"], _unit_of_T(fit)
    return f"{unit.from_si(T.min()):g} to {unit.from_si(T.max()):g} {unit.symbol}"


def _unit_of_T(fit: FitResult) -> Unit:
    """The one that the exported function takes. The equation states it, also where it has been restated."""
    stated = re.search(r"\bT in ([^,]+)", fit.equation.rpartition("; ")[2])
    return (stated and parse_unit(stated[1], "T")) or QUANTITIES["T"].unit()


def _mixture(system: FittedSystem, model: Model) -> str:
    """Plain srk and pr of one pair are written out as in a textbook. All else is a copy of its parts' functions."""
    if model.is_multifluid:
        raise NotExportable("that needs the fluids' reference equations")
    fit, m = system.fits[0], None
    if model.cubic and isinstance(model.cubic.alpha, Soave):
        m = [model.cubic.alpha.m(fluid.omega) for fluid in system.fluids]
        if model.rule == QUADRATIC and len(system.fits) == 1:
            return str(template("mixture.py.jinja").render(fit=fit, span=_span(fit), cubic=model.cubic, m=m))

    functions: list[Callable[..., Any]] = [matrices_at]
    if model.excess:
        functions += [model.excess.function, model.vapour.function, VapourPressure.ln_P]
    elif model.cubic:
        functions += [model.rule.function] if m else [model.rule.function, model.cubic.alpha]
    code = template("activity.py.jinja" if model.excess else "cubic.py.jinja").render(
        fits=[(one, _span(one)) for one in system.fits],
        conditions=conditions_of(fit),
        model=model,
        m=m,
        gas_constant=R,
        pairs=[(i, j, values_of(one), one.options.T_ref) for i, j, one in system.pairs()],
        fluids=map(record_of, system.fluids),
        functions=source_of(functions),
    )
    _require_distinct_names(code)
    return str(code)


def _require_distinct_names(code: str) -> None:
    """A function of a user's own part must not take the place of one of the template's, or the reverse."""
    names = []
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.FunctionDef):
            names.append(statement.name)
        elif isinstance(statement, ast.Assign):
            names += [node.id for node in ast.walk(statement.targets[0]) if isinstance(node, ast.Name)]
    for name in names:
        if names.count(name) > 1:
            raise NotExportable(f"its code has two things named {name}")
