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
from workbench.models.equations_of_state.volume_shift import shift_of
from workbench.quantities import R
from workbench.report.beside_coolprop import cost_of_replacing
from workbench.report.conditions import conditions_of
from workbench.report.exports.copying import NotExportable, record_of, source_of
from workbench.report.exports.fitted_system import FittedSystem
from workbench.report.page import template
from workbench.results import FitResult, fitted_rows, is_of_pair, values_of

_Alpha = dict[str, Any]
_SHIFT = "+volume-shift"
_CUBICS = [f"{base}{alpha}" for base in ("srk", "pr") for alpha in ("", "+twu", "+mathias-copeman")]
#: thermo's class for each activity model, and how its arguments begin.
_THERMO_LIQUIDS = {"nrtl": ("NRTL", "tau"), "wilson": ("Wilson", "lambda"), "uniquac": ("UNIQUAC", "tau")}


def teqp(system: FittedSystem, T: float | None) -> str:
    """With α spelt out, since teqp's own PR changes to the 1978 form at ω = 0.491."""
    if models.named(system.model).is_multifluid:
        return _multifluid_for_teqp(system)
    family, kijs = _family(system, "teqp"), _kijs(system, T)
    alphas, limits = _uncut_alphas(system, T)
    model = {
        "type": family,
        "Tcrit / K": [fluid.Tc for fluid in system.fluids],
        "pcrit / Pa": [fluid.Pc for fluid in system.fluids],
        "acentric": [fluid.omega for fluid in system.fluids],
        "alpha": alphas,
        "kmat": kijs,
    }
    note = {"note": f"These alpha functions hold only from {limits[0]:g} to {limits[1]:g} K."} if limits else {}
    order = {"fluids": [fluid.name for fluid in system.fluids]} if len(system.fits) > 1 else {}
    return json.dumps({"kind": "cubic", "model": model, **note, **order}, indent=2) + "\n"


def _multifluid_for_teqp(system: FittedSystem) -> str:
    """With CoolProp's pure equations written out, since teqp's own copies may be older."""
    components = [definition_of(fluid) for fluid in system.fluids]
    for component in components:  # teqp would mix each equation's own R, where we and CoolProp take one for both
        component["EOS"][0]["gas_constant"] = R
    pairs = []
    for i, j, fit in system.pairs():
        first, second = components[i]["INFO"], components[j]["INFO"]
        pair = {"Name1": first["NAME"], "CAS1": first["CAS"], "Name2": second["NAME"], "CAS2": second["CAS"]}
        pairs.append(pair | values_of(fit) | {"betaV": 1.0, "gammaV": 1.0, "F": 0.0})
    model = {"BIP": pairs, "departure": "[]", "root": "", "components": components}
    note = {"note": " ".join(costs)} if (costs := _costs(system)) else {}
    return json.dumps({"kind": "multifluid", **note, "model": model}, indent=1) + "\n"


def _costs(system: FittedSystem) -> list[str]:
    return [f"{fit.name!a}: {notice.message}" for fit in system.fits for notice in cost_of_replacing(fit)]


def coolprop(system: FittedSystem, T: float | None) -> str:
    if models.named(system.model).is_multifluid:
        identities = [definition_of(fluid)["INFO"] for fluid in system.fluids]
        pairs = [(i, j, values_of(fit) | {"betaV": 1.0, "gammaV": 1.0, "Fij": 0.0}) for i, j, fit in system.pairs()]
        return _code("coolprop_multifluid.py.jinja", system, identities=identities, pairs=pairs, costs=_costs(system))
    family, kijs = _family(system, "CoolProp"), _kijs(system, T)
    alphas, limits = _uncut_alphas(system, T)
    return _code(
        "coolprop.py.jinja",
        system,
        family=family,
        kijs=kijs,
        T=_T_of_slopes(system, T),
        alphas=alphas if models.named(system.model).alpha else [],  # Soave's is CoolProp's own
        limits=limits,
        aliases=[_alias(fluid) for fluid in system.fluids],
    )


def thermo(system: FittedSystem, T: float | None) -> str:
    if (liquid := system.model.removesuffix("+tsonopoulos")) != system.model:
        raise NotExportable(f"the export to thermo has an ideal vapour, so it needs a fit with --model {liquid}")
    if system.model in _THERMO_LIQUIDS:
        liquid, prefix = _THERMO_LIQUIDS[system.model]
        return _code(
            "thermo_activity.py.jinja",
            system,
            conditions=conditions_of(system.fits[0]),
            liquid=liquid,
            prefix=prefix,
            matrix=system.matrix,
            has_ln_T=any(map(any, system.matrix("e"))),
            curves=[record_of(fluid.vapour_pressure) for fluid in system.fluids],
            functions=source_of([VapourPressure.ln_P]),
        )
    model = models.named(system.model)
    shifts = [shift_of(model.cubic, fluid)[0] for fluid in system.fluids] if model.cubic and model.is_shifted else []
    if system.fits[0].fitted_constants and system.model.removesuffix(_SHIFT) in ("srk+twu", "pr+twu"):
        return _code("thermo_pure.py.jinja", system, family=model.base_name.upper(), shift=shifts[0])
    family, kijs = _family(system, "thermo", has_shift=True), _kijs(system, T)
    alphas = [_alpha(system, fluid) for fluid in system.fluids] if model.alpha or shifts else []
    own = {"family": family, "alphas": alphas, "kijs": kijs, "shifts": shifts}
    return _code("thermo.py.jinja", system, **own, T=_T_of_slopes(system, T))


def _code(name: str, system: FittedSystem, **variables: Any) -> str:
    return str(template(name).render(fluids=system.fluids, names=system.names, **variables))


def _family(system: FittedSystem, program: str, has_shift: bool = False) -> str:
    """Which cubic it is. None of the three has l12, or our gE mixing rules on NRTL."""
    if not is_of_pair(fit := system.fits[0]):
        raise NotExportable("this export is for mixtures" + (" in equilibrium" if fit.liquid_mixture else ""))
    if system.model.removesuffix(_SHIFT if has_shift else "") not in _CUBICS:
        raise NotExportable(f"there is no export of that model to {program}")
    return system.model.split("+")[0].upper()


def _kijs(system: FittedSystem, T: float | None) -> list[list[float]]:
    kijs = [[0.0] * len(system.fluids) for _ in system.fluids]
    for i, j, fit in system.pairs():
        kijs[i][j] = kijs[j][i] = k12_at(fit, T)
    return kijs


def _T_of_slopes(system: FittedSystem, T: float | None) -> float | None:
    """T, if some k12 depends on it."""
    return T if any(fit.options.T_ref for fit in system.fits) else None


def k12_at(fit: FitResult, T: float | None) -> float:
    values = values_of(fit)
    if fit.options.T_ref is None:
        return values["k12"]
    if T is None:
        raise InputError(f"The k12 of {fit.name} depends on T, and the other program takes a constant. Give --T.")
    return values["k12"] + values["dk12_dT"] * (T - fit.options.T_ref)


def _alpha(system: FittedSystem, fluid: Fluid) -> _Alpha:
    """As teqp and CoolProp name it. Soave's α is Mathias and Copeman's with one term."""
    model = models.named(system.model)
    if model.alpha:
        return {"type": model.alpha.name.title(), "c": list(getattr(fluid, model.alpha.attribute))}
    assert model.cubic and isinstance(model.cubic.alpha, Soave)
    return {"type": "Mathias-Copeman", "c": [model.cubic.alpha.m(fluid.omega), 0.0, 0.0]}


def _uncut_alphas(system: FittedSystem, T: float | None) -> tuple[list[_Alpha], tuple[float, float] | None]:
    """Each α for teqp or CoolProp, and the limits in T of that set, if it has any.

    Both programs keep Mathias and Copeman's c2 and c3 above Tc, where we drop them. So they get the coefficients for
    one side of each Tc: that of T, or else that of the fitted rows.
    """
    alphas = [_alpha(system, fluid) for fluid in system.fluids]
    if not system.model.endswith("+mathias-copeman"):
        return alphas, None
    served = [one for fit in system.fits for one in fitted_rows(fit)["T"]] if T is None else [T]
    low, high = 0.0, math.inf
    for fluid, alpha in zip(system.fluids, alphas, strict=True):
        if max(served) <= fluid.Tc:
            high = min(high, fluid.Tc)
        elif min(served) >= fluid.Tc:
            low, alpha["c"] = max(low, fluid.Tc), [alpha["c"][0], 0.0, 0.0]
        else:
            raise InputError(
                f"The rows of {', '.join(system.names)} lie on both sides of the critical temperature of "
                f"{fluid.name}, {fluid.Tc:g} K, and the other program's Mathias-Copeman α can match only one side. "
                "Give --T."
            )
    return alphas, (low, high)


def _alias(fluid: Fluid) -> str:
    """CoolProp keeps the first fluid of each name, so the name must change whenever the constants do."""
    tag = hashlib.sha256(repr((fluid.Tc, fluid.Pc, fluid.omega)).encode()).hexdigest()[:8]
    return f"{re.sub('[^A-Za-z0-9]', '', fluid.name)}_{tag}".upper()
