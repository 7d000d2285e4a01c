"""A fit's parameters as a paper prints them, and the constants that they hold with."""

import re
from collections.abc import Iterator, Sequence

import pandas as pd

from workbench import models
from workbench.figures.display import display_of
from workbench.figures.numbers import with_error, with_unit
from workbench.figures.table import Table
from workbench.fluids import Fluid, constant_of
from workbench.fluids.equations import FORMS, for_readers
from workbench.fluids.fluid import ANGSTROM
from workbench.models.completion import further_constants
from workbench.models.model import Model
from workbench.quantities import QUANTITIES
from workbench.report.conditions import conditions_of
from workbench.report.digits import digits_needed
from workbench.report.parameters import has_ln_T, held_by_default
from workbench.report.wording import listed, title_of
from workbench.results import FitResult, fitted_rows, is_of_pair

_SI_UNITS = {"Tc": "K", "Tb": "K", "Pc": "Pa", "M": "kg/mol", "Vc": "m³/mol", "omega": ""}
_IN_PAPERS = {"m": ("Å", ANGSTROM), "m3/mol": ("cm3/mol", 1e-6)}


def paper_tables(fit: FitResult) -> list[Table]:
    return [_parameters(fit), *_constants(fit)]


def _parameters(fit: FitResult) -> Table:
    every, needed = fit.parameters | fit.derived, digits_needed(fit)
    if (fit.liquid_mixture or fit.fitted_constants) and fit.restated:
        every, fit = every | fit.restated.parameters, fit.model_copy(update={"equation": fit.restated.equation})
    zeros = [name for name in held_by_default(fit) if every[name].value == 0]
    zeros = zeros if len(zeros) < len(fit.parameters) else []
    lines, has_more_digits = [], False
    for name, parameter in ((name, one) for name, one in every.items() if name not in zeros):
        value, error, interval = with_error(parameter)
        if digits := needed.get(name):
            has_more_digits |= with_error(parameter, digits)[0] != value
            value = with_error(parameter, digits)[0]
        if name == "sigma" and parameter.status == "derived":  # a standard deviation
            value = f"{parameter.value:.2g}"
        status = parameter.status if parameter.status in ("fixed", "constrained") else ""
        lines.append([with_unit(name, parameter), value, error, interval, status])
    frame = pd.DataFrame(lines, columns=["parameter", "value", "standard error", "95 % interval", " "])

    notes = [
        f"{title_of(fit)}: parameters of {models.in_print(fit.model)}{_subject(fit)}, from {fit.statistics.n} rows.",
        *_meaning(fit),
    ]
    notes += [f"{listed(zeros)} {'are' if zeros[1:] else 'is'} held at 0."] if zeros else []
    notes.append(f"Errors by {fit.options.uncertainty}, {fit.errors}.")
    notes += ["The values are correlated, and need all their digits to give the curve."] if has_more_digits else []
    return Table("parameters", " ".join([*notes, *conditions_of(fit)]), frame.loc[:, (frame != "").any()])


def _subject(fit: FitResult) -> str:
    """Its fluids, unless the title names them."""
    names = " + ".join(fluid.name for fluid in fit.fluids)
    return "" if names.casefold() in title_of(fit).casefold() else f" for {names}"


def isotherms_table(fits: Sequence[FitResult]) -> Table:
    """A line for each isotherm's fit."""
    lines, shown = [], display_of(fits[0])
    for fit in fits:
        every, needed = fit.parameters | (fit.restated.parameters if fit.restated else {}), digits_needed(fit)
        line = {shown.axis("T"): f"{shown('T', fitted_rows(fit)['T'].mean()):.2f}", "model": fit.model}
        for name in (name for name in fit.parameters if name not in held_by_default(fit) or every[name].value):
            line[with_unit(name, every[name])] = " ± ".join(filter(None, with_error(every[name], needed[name])[:2]))
        if sigma := (fit.derived | every).get("sigma") if fit.liquid_mixture else None:
            line[with_unit("sigma", sigma)] = f"{sigma.value:.2g}"
        lines.append(line)
    frame = pd.DataFrame(lines).fillna("")
    frame = frame.drop(columns="model") if frame["model"].nunique() == 1 else frame
    first = fits[0].model_copy(update={"equation": (fits[0].restated or fits[0]).equation})
    caption = (
        f"{' + '.join(fluid.name for fluid in first.fluids)}: the parameters of each isotherm, with standard errors."
    )
    return Table("summary", " ".join([caption, *_meaning(first)]), frame)


def _meaning(fit: FitResult) -> Iterator[str]:
    """Sentences, with each equation between backticks."""
    model = models.named(fit.model)
    if not is_of_pair(fit):
        yield "".join(map(_clause, re.split(r"([;,] | and )", fit.equation))) + "."
        return
    first, second = fit.fluids
    yield f"{fit.equation}. Fluid 1 is {first.name}, and fluid 2 is {second.name}."
    if model.excess and model.excess.energy:
        terms = "aij + bij/T + eij ln T" if has_ln_T(fit) else "aij + bij/T"
        yield f"`{model.excess.energy} = {terms}`, with T in K, as in Aspen Plus."


def _clause(text: str) -> str:
    """
    >>> _clause("Tc = 374.21 (SI)"), _clause("t = 1 - T/Tc"), _clause("T in K")
    ('`Tc` = 374.21 K', '`t = 1 - T/Tc`', 'T in K')
    """
    if constant := re.fullmatch(r"(\w+) = (\S+) (\(SI\)|K)", text):
        return f"`{constant[1]}` = {constant[2]} {_SI_UNITS.get(constant[1], constant[3])}".rstrip()
    return f"`{text}`" if re.search(r" = |^each as", text) else text


def _constants(fit: FitResult) -> list[Table]:
    model, lines, notes = models.named(fit.model), [], list[str]()
    for i, fluid in enumerate(fit.fluids if len(fit.fluids) == 2 else ()):
        own = dict(_of_pure_liquid(fit, i) if fit.liquid_mixture else _of_fluid(model, fluid))
        lines += [["" if n else fluid.name, name, f"{value:.10g}"] for n, (name, value) in enumerate(own.items())]
        notes += _origins(fit, i)
    if not lines:
        return []
    caption = " ".join(["The constants that the parameters hold with.", *notes])
    return [Table("constants", caption, pd.DataFrame(lines, columns=["fluid", "constant", "value"]))]


def _of_fluid(model: Model, fluid: Fluid) -> Iterator[tuple[str, float]]:
    is_ideal_vapour = model.excess and not model.vapour.name
    if fluid.has_critical_constants and not model.has_own_constants and not is_ideal_vapour:
        yield from {"Tc [K]": fluid.Tc, "Pc [MPa]": fluid.Pc / 1e6, "omega": fluid.omega}.items()
    if model.alpha and model.alpha.attribute:
        yield from zip(model.alpha.parameters, getattr(fluid, model.alpha.attribute), strict=True)
    for name, (value, unit) in further_constants(model, fluid).items():
        unit, scale = _IN_PAPERS.get(unit, (unit, 1))
        yield f"{name} [{unit}]" if unit else name, value / scale
    if model.excess and model.excess.needs_sizes:
        yield from ((name, constant_of(fluid, name)) for name in "rq")
    if model.excess and (curve := fluid.vapour_pressure):
        for (name, unit), value in zip(FORMS[curve.form][1].items(), curve.coefficients, strict=True):
            yield f"{name} [{unit}]" if unit else name, value


def _of_pure_liquid(fit: FitResult, i: int) -> Iterator[tuple[str, float]]:
    assert fit.liquid_mixture
    if M := fit.fluids[i].M:
        yield "M [g/mol]", 1000 * M
    quantity = QUANTITIES[fit.property]
    for end in fit.liquid_mixture.pure[i : i + 1]:
        unit = quantity.si_unit(fit.units[fit.property].per_mass).symbol
        for T, value in zip(end.T, end.values, strict=True):
            yield f"{quantity.label} at {T:g} K" + (f" [{unit}]" if unit else ""), value


def _origins(fit: FitResult, i: int) -> Iterator[str]:
    fluid, model = fit.fluids[i], models.named(fit.model)
    if fit.liquid_mixture:
        yield from (f"Pure {fluid.name}: {end.origin}." for end in fit.liquid_mixture.pure[i : i + 1])
        return
    curve, notes = fluid.vapour_pressure, "; ".join(fluid.notes).rstrip(".")
    if notes:
        yield f"For {fluid.name}: {for_readers(notes)}."
    if model.excess and curve:
        yield f"`{FORMS[curve.form][0]}`, in Pa and K, for {curve.T_min:.0f} to {curve.T_max:.0f} K."
        if curve.factors:
            factors = ", ".join(f"{factor:.6g} at {T:.6g} K" for T, factor in curve.factors)
            yield f"It is multiplied by a factor, which is linear in T between {factors}."


def users_words(fit: FitResult) -> list[str]:
    """What must stay text, whatever it looks like."""
    curves = [fluid.vapour_pressure.source for fluid in fit.fluids if fluid.vapour_pressure]
    return [title_of(fit), *(fluid.name for fluid in fit.fluids), *fit.points["source"].unique(), *curves]
