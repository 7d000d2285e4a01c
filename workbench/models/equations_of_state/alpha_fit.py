"""A cubic's vapour pressure as a form, whose free parameters are those of its α function."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.models.alpha import AlphaFunction
from workbench.models.correlations.correlation import Correlation, Setting
from workbench.models.equations_of_state.cubic import Cubic
from workbench.quantities import Array

_CRITICAL = 1e-6  # in T/Tc: nearer to 1, liquid and vapour cannot be told apart
_CRITICAL_SLOPE = 7.0  # dln P/dln T there: that of most fluids, within 2

_EXPORTED = """\
def saturated(q):
    '''B = bP/RT where liquid and vapour have equal fugacity. q = a/(bRT), and eta = b/v.'''
    d1, d2, critical_eta = {cubic.delta1!r}, {cubic.delta2!r}, {cubic.critical_packing!r}
    if not q > {critical_q!r}:
        return np.nan
    eta = np.poly1d([1, 0])
    denominator = (1 + d1 * eta) * (1 + d2 * eta)
    above, below = eta * denominator - eta**2 * (1 - eta) * q, (1 - eta) * denominator
    B = max(above(critical_eta) / below(critical_eta), 1e-10)
    for _ in range(30):
        roots = (above - below * B).roots.real
        roots = roots[(roots > 0) & (roots < 1)]
        phases = np.array([roots.max(), roots.min()])
        Z = B / phases
        ln_phi = Z - 1 - np.log(Z - B) - q * {integral}
        B *= np.exp((ln_phi[0] - ln_phi[1]) / (Z[1] - Z[0]))
    return B

Tr = np.asarray(T) / Tc
alpha = {alpha}
q = np.where(Tr < 1 - {near!r}, {critical_q!r} * alpha / Tr, 0)
with np.errstate(invalid="ignore"):
    P = np.vectorize(saturated)(q) * Tr * Pc / {cubic.omega_b!r}
return np.where((q == 0) & (Tr <= 1), Pc * Tr**{slope!r}, P)[()]"""


def rough_alpha(cubic: Cubic, part: AlphaFunction, fluid: Fluid, T: Array, P: Array) -> dict[str, float]:
    """The parameters that come nearest to the α that each vapour pressure calls for."""
    wanted, slope = cubic.alpha_for(fluid, T, P)
    usable = np.isfinite(wanted)
    if not usable.any():
        raise NotApplicable(f"These vapour pressures do not suit Tc and Pc of {fluid.name}. Check --constants.")
    assert part.fit
    found = part.fit(T[usable] / fluid.Tc, wanted[usable], abs(slope[usable]))
    return dict(zip(part.parameters, found, strict=True))


def alpha_correlation(title: str, cubic: Cubic, part: AlphaFunction, setting: Setting) -> Correlation:
    fluid, critical_q = setting.fluid(), cubic.omega_a / cubic.omega_b

    def pressure(T: Array, Tc: float, Pc: float, **values: Any) -> Array:
        """Solved with the real part of α. An imaginary part, which is a tiny step, enters to first order."""
        Tr = T / Tc
        stand_in = SimpleNamespace(**{part.attribute: [values[name] for name in part.parameters]})
        alpha = part.function(Tr, cast(Fluid, stand_in))  # a real Fluid takes no arrays
        P, liquid, vapour = replace(cubic, alpha=lambda *_: alpha.real).saturation(fluid, T.real)
        q = critical_q * alpha / Tr
        slope = (cubic.integral(vapour) - cubic.integral(liquid)) / (cubic.Z(q.real, vapour) - cubic.Z(q.real, liquid))
        P = P * (1 + slope * (q - q.real)) * T / T.real  # the slope is dln(P/T)/dq
        return np.where((Tr.real >= 1 - _CRITICAL) & (Tr.real <= 1), Pc * Tr**_CRITICAL_SLOPE, P)

    def body() -> str:
        integral = "np.log((1 + d1 * phases) / (1 + d2 * phases)) / (d1 - d2)" if cubic.delta1 else "phases"
        numbers = {"critical_q": critical_q, "near": _CRITICAL, "slope": _CRITICAL_SLOPE}
        return _EXPORTED.format(cubic=cubic, integral=integral, alpha=part.equation, **numbers)

    equation = f"vapour_pressure of {title}, alpha = {part.equation.replace('np.', '').replace('**', '^')}, Tr = T/Tc"
    parameters, constants = dict.fromkeys(part.parameters, ""), {"Tc": fluid.Tc, "Pc": fluid.Pc}
    guess = partial(rough_alpha, cubic, part, fluid)
    return Correlation(pressure, body, equation, setting.unit(), parameters, constants=constants, guess=guess)
