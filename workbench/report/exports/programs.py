"""A fit for CoolProp, teqp or thermo, where that program has the whole model."""

import hashlib
import json
import math
import re
from typing import Any

from workbench import models
from workbench.errors import InputError
from workbench.fluids import Fluid
from workbench.fluids.equations import VapourPressure
from workbench.models.alpha import Soave
from workbench.models.equations_of_state.coolprop import definition_of
from workbench.quantities import R
from workbench.report.exports.conditions import conditions_of
from workbench.report.exports.copying import NotExportable, record_of, source_of
from workbench.report.exports.fitted_system import FittedSystem
from workbench.report.page import template
from workbench.results import FitResult, fitted_rows, is_of_pair, values_of

_Alpha = dict[str, Any]
_CUBICS = [f"{base}{alpha}" for base in ("srk", "pr") for alpha in ("", "+twu", "+mathias-copeman")]
#: thermo's class for each activity model, and how its arguments begin.
_THERMO_LIQUIDS = {"nrtl": ("NRTL", "tau"), "wilson": ("Wilson", "lambda"), "uniquac": ("UNIQUAC", "tau")}


def teqp(fit: FitResult, T: float | None) -> str:
    """With α spelt out, since teqp's own PR changes to the 1978 form at ω = 0.491."""
    if models.named(fit.model).is_multifluid:
        return _multifluid_for_teqp(fit)
    family, k12 = _family(fit, "teqp"), _k12(fit, T)
    alphas, limits = _uncut_alphas(fit, T)
    model = {
        "type": family,
        "Tcrit / K": [fluid.Tc for fluid in fit.fluids],
        "pcrit / Pa": [fluid.Pc for fluid in fit.fluids],
        "acentric": [fluid.omega for fluid in fit.fluids],
        "alpha": alphas,
        "kmat": [[0.0, k12], [k12, 0.0]],
    }
    note = {"note": f"These alpha functions hold only from {limits[0]:g} to {limits[1]:g} K."} if limits else {}
    return json.dumps({"kind": "cubic", "model": model, **note}, indent=2) + "\n"


def _multifluid_for_teqp(fit: FitResult) -> str:
    """With CoolProp's pure equations written out, since teqp's own copies may be older."""
    components = [definition_of(fluid) for fluid in fit.fluids]
    for component in components:  # teqp would mix each equation's own R, where we and CoolProp take one for both
        component["EOS"][0]["gas_constant"] = R
    pair: dict[str, Any] = {}
    for i, component in enumerate(components, 1):
        pair |= {f"Name{i}": component["INFO"]["NAME"], f"CAS{i}": component["INFO"]["CAS"]}
    pair |= values_of(fit) | {"betaV": 1.0, "gammaV": 1.0, "F": 0.0}
    model = {"BIP": [pair], "departure": "[]", "root": "", "components": components}
    return json.dumps({"kind": "multifluid", "model": model}, indent=1) + "\n"


def coolprop(fit: FitResult, T: float | None) -> str:
    if models.named(fit.model).is_multifluid:
        identities = [definition_of(fluid)["INFO"] for fluid in fit.fluids]
        values = values_of(fit) | {"betaV": 1.0, "gammaV": 1.0, "Fij": 0.0}
        return str(template("coolprop_multifluid.py.jinja").render(fit=fit, identities=identities, values=values))
    family = _family(fit, "CoolProp")
    alphas, limits = _uncut_alphas(fit, T)
    aliases = [_alias(fluid) for fluid in fit.fluids]
    return _snippet("coolprop.py.jinja", fit, T, family=family, alphas=alphas, limits=limits, aliases=aliases)


def thermo(system: FittedSystem, T: float | None) -> str:
    if (liquid := system.model.removesuffix("+tsonopoulos")) != system.model:
        raise NotExportable(f"the export to thermo has an ideal vapour, so it needs a fit with --model {liquid}")
    fit, fluids = system.fits[0], system.fluids
    shared = {"fluids": fluids, "names": [one.name for one in system.fits]}
    if system.model in _THERMO_LIQUIDS:
        liquid, prefix = _THERMO_LIQUIDS[system.model]
        code = template("thermo_activity.py.jinja").render(
            **shared,
            conditions=conditions_of(fit),
            liquid=liquid,
            prefix=prefix,
            matrix=system.matrix,
            has_ln_T=any(map(any, system.matrix("e"))),
            curves=[record_of(fluid.vapour_pressure) for fluid in fluids],
            functions=source_of([VapourPressure.ln_P]),
        )
        return str(code)
    family, kijs = _family(fit, "thermo"), system.matrix("k")
    for one in system.fits:
        i, j = system.places(one)
        kijs[i][j] = kijs[j][i] = _k12(one, T)
    alphas = [_alpha(fit, fluid) for fluid in fluids] if models.named(fit.model).alpha else []
    at_T = T if any(one.options.T_ref for one in system.fits) else None
    return str(template("thermo.py.jinja").render(**shared, family=family, alphas=alphas, kijs=kijs, T=at_T))


def _snippet(name: str, fit: FitResult, T: float | None, alphas: list[_Alpha], **more: Any) -> str:
    """Soave's α is the programs' own, and needs no mention."""
    alphas = alphas if models.named(fit.model).alpha else []
    return str(template(name).render(fit=fit, k12=_k12(fit, T), T=fit.options.T_ref and T, alphas=alphas, **more))


def _family(fit: FitResult, program: str) -> str:
    """Which cubic it is. None of the three has l12, or our gE mixing rules on NRTL."""
    if not is_of_pair(fit):
        raise NotExportable("this export is for mixtures" + (" in equilibrium" if fit.liquid_mixture else ""))
    if fit.model not in _CUBICS:
        raise NotExportable(f"there is no export of that model to {program}")
    return fit.model.split("+")[0].upper()


def _k12(fit: FitResult, T: float | None) -> float:
    values = values_of(fit)
    if fit.options.T_ref is None:
        return values["k12"]
    if T is None:
        raise InputError(f"The k12 of {fit.name} depends on T, and the other program takes a constant. Give --T.")
    return values["k12"] + values["dk12_dT"] * (T - fit.options.T_ref)


def _alpha(fit: FitResult, fluid: Fluid) -> _Alpha:
    """As teqp and CoolProp name it. Soave's α is Mathias and Copeman's with one term."""
    model = models.named(fit.model)
    if model.alpha:
        return {"type": model.alpha.name.title(), "c": list(getattr(fluid, model.alpha.attribute))}
    assert model.cubic and isinstance(model.cubic.alpha, Soave)
    return {"type": "Mathias-Copeman", "c": [model.cubic.alpha.m(fluid.omega), 0.0, 0.0]}


def _uncut_alphas(fit: FitResult, T: float | None) -> tuple[list[_Alpha], tuple[float, float] | None]:
    """Each α for teqp or CoolProp, and the limits in T of that set, if it has any.

    Both programs keep Mathias and Copeman's c2 and c3 above Tc, where we drop them. So they get the coefficients for
    one side of each Tc: that of T, or else that of the fitted rows.
    """
    alphas = [_alpha(fit, fluid) for fluid in fit.fluids]
    if not fit.model.endswith("+mathias-copeman"):
        return alphas, None
    served = fitted_rows(fit)["T"] if T is None else [T]
    low, high = 0.0, math.inf
    for fluid, alpha in zip(fit.fluids, alphas, strict=True):
        if max(served) <= fluid.Tc:
            high = min(high, fluid.Tc)
        elif min(served) >= fluid.Tc:
            low, alpha["c"] = max(low, fluid.Tc), [alpha["c"][0], 0.0, 0.0]
        else:
            raise InputError(
                f"The rows of {fit.name} lie on both sides of the critical temperature of {fluid.name}, "
                f"{fluid.Tc:g} K, and the other program's Mathias-Copeman α can match only one side. Give --T."
            )
    return alphas, (low, high)


def _alias(fluid: Fluid) -> str:
    """CoolProp keeps the first fluid of each name, so the name must change whenever the constants do."""
    tag = hashlib.sha256(repr((fluid.Tc, fluid.Pc, fluid.omega)).encode()).hexdigest()[:8]
    return f"{re.sub('[^A-Za-z0-9]', '', fluid.name)}_{tag}".upper()
