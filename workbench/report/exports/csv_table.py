"""A fit as one CSV table: its parameters, and the constants that they hold with."""

from typing import NamedTuple

import pandas as pd

from workbench import models
from workbench.fluids import Fluid, constant_of
from workbench.fluids.equations import FORMS
from workbench.models.activity.excess_gibbs import LN_T
from workbench.models.completion import further_constants
from workbench.models.model import Model
from workbench.predictors.saved_correlation import correlation_of
from workbench.quantities import QUANTITIES
from workbench.report.conditions import conditions_of
from workbench.report.page import to_csv
from workbench.report.parameters import parameter_table
from workbench.results import FitResult, LiquidMixture, is_of_pair, values_of

#: What Aspen's aij, bij and cij mean in each model. Its further terms are zero.
_ASPEN = {
    "nrtl": "tau_ij = aij + bij/T, alpha_ij = cij",
    "wilson": "ln A_ij = aij + bij/T + cij ln T",
    "uniquac": "ln tau_ij = aij + bij/T + cij ln T",
}


class _Row(NamedTuple):
    parameter: str
    value: float
    unit: str = ""
    status: str = "constant"
    note: str | None = None


def csv(fit: FitResult, T: float | None) -> str:
    """The parameters, then the constants that they hold with, each row with the equation."""
    if models.named(fit.model).has_own_constants or fit.liquid_mixture:
        rows = []
    elif is_of_pair(fit) or fit.fitted_constants:
        units = {"Tc": "K", "Pc": "Pa", "omega": ""}
        rows = [
            _Row(f"{name}({fluid.name})", getattr(fluid, name), unit)
            for fluid in fit.fluids
            for name, unit in units.items()
            if fluid.has_critical_constants
        ]
        if fit.options.T_ref:
            rows.append(_Row("T_ref", fit.options.T_ref, "K"))
    else:
        rows = [_Row(name, value, "SI") for name, value in correlation_of(fit).constants.items()]
    further = _further_rows(fit)
    conditions = " ".join(conditions_of(fit))
    parameters = [row | {"note": conditions or None} for row in parameter_table(fit).frame.to_dict("records")]
    frame = pd.DataFrame([*parameters, *(row._asdict() for row in rows + further)])
    notes = frame.pop("note")
    if further:
        frame = frame.assign(note=notes, equation=fit.equation)
    else:
        frame = frame.assign(equation=fit.equation, **({"note": notes} if conditions else {}))
    return to_csv(frame)


def _further_rows(fit: FitResult) -> list[_Row]:
    """What a mixture model takes from its fluids beyond Tc, Pc and ω, and then its parameters as Aspen has them."""
    if fit.liquid_mixture:
        return _pure_liquids(fit, fit.liquid_mixture)
    if not is_of_pair(fit):
        return []
    model = models.named(fit.model)
    rows = []
    for fluid in fit.fluids:
        rows += _alpha_and_sizes(model, fluid)
        if model.excess and fluid.vapour_pressure:
            rows += _vapour_pressure(fluid)
    return rows + _aspen(fit, model)


def _pure_liquids(fit: FitResult, mixture: LiquidMixture) -> list[_Row]:
    rows = [_Row(f"M({fluid.name})", fluid.M, "kg/mol") for fluid in fit.fluids if fluid.M]
    unit = QUANTITIES[fit.property].si_unit(fit.units[fit.property].per_mass).symbol
    for fluid, end in zip(fit.fluids, mixture.pure, strict=False):
        note = f"Pure {fluid.name}: {end.origin}"
        rows += [
            _Row(f"{fit.property}({fluid.name}, {T:g} K)", value, unit, note=note)
            for T, value in zip(end.T, end.values, strict=True)
        ]
    return [*rows, _Row("T_ref", mixture.T_ref, "K")]


def _alpha_and_sizes(model: Model, fluid: Fluid) -> list[_Row]:
    named = {}
    if model.alpha and model.alpha.attribute:
        for name, value in zip(model.alpha.parameters, getattr(fluid, model.alpha.attribute), strict=True):
            named[f"{model.alpha.attribute}_{name}"] = value
    if model.excess and model.excess.needs_sizes:
        named |= {f"uniquac_{name}": constant_of(fluid, name) for name in ("r", "q")}
    note = f"{fluid.name}: {'; '.join(fluid.notes)}" if fluid.notes else None
    rows = [_Row(f"{name}({fluid.name})", value, note=note) for name, value in named.items()]
    return rows + [
        _Row(f"{name}({fluid.name})", *own, note=note) for name, own in further_constants(model, fluid).items()
    ]


def _vapour_pressure(fluid: Fluid) -> list[_Row]:
    curve = fluid.vapour_pressure
    assert curve
    equation, names = FORMS[curve.form]
    note = f"Vapour pressure of {fluid.name}, in Pa and K, from {curve.source}: {equation}"
    if curve.factors:
        note += "; times psat_factor, which is linear in T between the temperatures given, and constant beyond them"
    named = dict(zip(names, curve.coefficients, strict=True)) | {"T_min": curve.T_min, "T_max": curve.T_max}
    rows = [_Row(f"psat_{name}({fluid.name})", value, "SI", note=note) for name, value in named.items()]
    return rows + [_Row(f"psat_factor({fluid.name}, {T:.10g} K)", factor, note=note) for T, factor in curve.factors]


def _aspen(fit: FitResult, model: Model) -> list[_Row]:
    """Not for the NRTL inside a mixing rule: as an activity model, its parameters would give other pressures."""
    meaning = _ASPEN.get(model.name.split("+")[0])
    if meaning is None:
        return []
    values, (first, second) = values_of(fit), fit.fluids
    note = f"i = {first.name}, j = {second.name}, T in K: {meaning}"
    e12, e21 = (values.get(name, 0.0) for name in LN_T.names)
    of_ln_T = [_Row("cij", e12, "", "Aspen", note), _Row("cji", e21, "", "Aspen", note)][: 2 if e12 or e21 else 1]
    if "alpha12" in values:  # in Aspen's NRTL, c is α, and e is what multiplies ln T
        note = note.replace("bij/T", "bij/T + eij ln T") if e12 or e21 else note
        of_ln_T = [_Row("cij", values["alpha12"], "", "Aspen", note)]
        of_ln_T += [_Row("eij", e12, "", "Aspen", note), _Row("eji", e21, "", "Aspen", note)] if e12 or e21 else []
    return [
        _Row("aij", values["a12"], "", "Aspen", note),
        _Row("aji", values["a21"], "", "Aspen", note),
        _Row("bij", values["b12"], "K", "Aspen", note),
        _Row("bji", values["b21"], "K", "Aspen", note),
        *of_ln_T,
    ]
