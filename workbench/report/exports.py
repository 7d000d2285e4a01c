"""Fitted parameters in the forms that other programs read."""

import hashlib
import json
import os
import re
import textwrap
from collections.abc import Callable

import pandas as pd

from workbench import models
from workbench.errors import InputError
from workbench.evaluation.pure import form_of
from workbench.models.alpha import Soave
from workbench.models.cubic import PENG_ROBINSON, SRK
from workbench.models.mixing import QUADRATIC
from workbench.report.fit_page import parameter_table
from workbench.report.page import template, to_csv
from workbench.results import EQUILIBRIUM, FitResult, read_fit, values_of

_FAMILIES = {SRK: "SRK", PENG_ROBINSON: "PR"}
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "±": r"$\pm$",
    "Å": r"\AA{}",
    "\n": " ",
}


def export(result: FitResult | str | os.PathLike[str], to: str, *, T: float | None = None) -> str:
    """A fit as text for `coolprop`, `teqp`, `thermo`, `python`, `latex` or `csv`.

    The first three take a constant k12, so a k12(T) needs the temperature T, in K.
    """
    fit = read_fit(result)
    if to.casefold() not in TARGETS:
        raise InputError(f"Cannot export to {to!r}. Give --to one of: {', '.join(TARGETS)}.")
    if T is not None and not 0 < T < 1e5:
        raise InputError(f"--T {T:g} is not a temperature in K.")
    return TARGETS[to.casefold()](fit, T)


def _family(fit: FitResult) -> str:
    """Which cubic it is. A model with other parts is refused: without them, its numbers would be wrong."""
    model = models.named(fit.model)
    if fit.property != EQUILIBRIUM or model.cubic not in _FAMILIES or model.rule != QUADRATIC or model.excess:
        others = "latex or csv" if fit.property == EQUILIBRIUM else "python, latex or csv"
        raise InputError(f"{fit.name} is a fit of {fit.model}, and this export is for srk and pr. Give --to {others}.")
    return _FAMILIES[model.cubic]


def _k12(fit: FitResult, T: float | None) -> float:
    values = values_of(fit)
    if fit.options.T_ref is None:
        return values["k12"]
    if T is None:
        raise InputError(f"The k12 of {fit.name} depends on T, and the other program takes a constant. Give --T.")
    return values["k12"] + values["dk12_dT"] * (T - fit.options.T_ref)


def _soave_m(fit: FitResult) -> list[float]:
    cubic = models.named(fit.model).cubic
    assert cubic and isinstance(cubic.alpha, Soave)
    return [cubic.alpha.m(fluid.omega) for fluid in fit.fluids]


def _teqp(fit: FitResult, T: float | None) -> str:
    """With α spelt out, since teqp's own PR changes to the 1978 form at ω = 0.491."""
    family, k12 = _family(fit), _k12(fit, T)
    model = {
        "type": family,
        "Tcrit / K": [fluid.Tc for fluid in fit.fluids],
        "pcrit / Pa": [fluid.Pc for fluid in fit.fluids],
        "acentric": [fluid.omega for fluid in fit.fluids],
        "alpha": [{"type": "Mathias-Copeman", "c": [m, 0.0, 0.0]} for m in _soave_m(fit)],
        "kmat": [[0.0, k12], [k12, 0.0]],
    }
    return json.dumps({"kind": "cubic", "model": model}, indent=2) + "\n"


def _snippet(name: str) -> Callable[[FitResult, float | None], str]:
    def write(fit: FitResult, T: float | None) -> str:
        family, k12 = _family(fit), _k12(fit, T)
        # CoolProp keeps the first fluid of each name, so the name must change whenever the constants do.
        tags = [
            hashlib.sha256(repr((fluid.Tc, fluid.Pc, fluid.omega)).encode()).hexdigest()[:8] for fluid in fit.fluids
        ]
        aliases = [
            f"{re.sub('[^A-Za-z0-9]', '', fluid.name)}_{tag}".upper()
            for fluid, tag in zip(fit.fluids, tags, strict=True)
        ]
        return str(template(name).render(fit=fit, family=family, k12=k12, T=fit.options.T_ref and T, aliases=aliases))

    return write


def _python(fit: FitResult, T: float | None) -> str:
    fitted = fit.points["T"][fit.points["role"] == "fitted"]
    span = f"{fitted.min():g} to {fitted.max():g} K"
    if fit.property == EQUILIBRIUM:
        _family(fit)
        return str(
            template("mixture.py.jinja").render(
                fit=fit, span=span, cubic=models.named(fit.model).cubic, m=_soave_m(fit)
            )
        )
    form = form_of(fit)
    values, body = {**values_of(fit), **form.constants}, textwrap.indent(form.body(), "    ")
    return str(template("correlation.py.jinja").render(fit=fit, span=span, form=form, values=values, body=body))


def _latex(fit: FitResult, T: float | None) -> str:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    table = parameter_table(fit)
    header, *rows = (" & ".join(map(escaped, cells)) + r" \\" for cells in (table.headers, *table.cells))
    constants = "".join(
        f" {f.name}: Tc = {f.Tc:.8g} K, Pc = {f.Pc / 1e6:.8g} MPa, omega = {f.omega:.6g}." for f in fit.fluids
    )
    caption = f"{fit.title}. {fit.equation}. {fit.statistics.n} rows."
    if fit.property == EQUILIBRIUM:
        caption += constants
    start = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escaped(caption)}}}",
        rf"\begin{{tabular}}{{{'l' * len(table.headers)}}}",
    ]
    return "\n".join([*start, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", r"\end{table}", ""])


def _csv(fit: FitResult, T: float | None) -> str:
    """The parameters, then the constants that they hold with, each row with the equation."""
    if fit.property == EQUILIBRIUM:
        units = {"Tc": "K", "Pc": "Pa", "omega": ""}
        constants = [
            (f"{name}({fluid.name})", getattr(fluid, name), unit)
            for fluid in fit.fluids
            for name, unit in units.items()
        ]
        if fit.options.T_ref:
            constants.append(("T_ref", fit.options.T_ref, "K"))
    else:
        constants = [(name, value, "SI") for name, value in form_of(fit).constants.items()]
    rows = [{"parameter": name, "value": value, "unit": unit, "status": "constant"} for name, value, unit in constants]
    return to_csv(pd.DataFrame([*parameter_table(fit).frame.to_dict("records"), *rows]).assign(equation=fit.equation))


TARGETS = {
    "coolprop": _snippet("coolprop.py.jinja"),
    "teqp": _teqp,
    "thermo": _snippet("thermo.py.jinja"),
    "python": _python,
    "latex": _latex,
    "csv": _csv,
}
