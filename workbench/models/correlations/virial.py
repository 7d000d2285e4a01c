"""The virial series: B(T) on its own, or B and C behind a gas's density."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import constant_of
from workbench.models.correlations.correlation import Correlation, Setting, statements_of
from workbench.models.correlations.formula import parse
from workbench.phases import LIQUID, is_saturated
from workbench.quantities import QUANTITIES, Array, R, Unit

_HIGHEST_DEGREE_OF_C = 2  # densities determine C far less well than B


def virial(setting: Setting) -> Correlation:
    if setting.property == "density":
        return _density(setting)
    return _series(_names("b", setting.options.degree or 0), QUANTITIES["B"].unit(setting.units["B"].per_mass))


def _names(letter: str, degree: int) -> list[str]:
    return [f"{letter}{i}" for i in range(degree + 1)]


def _text(names: list[str]) -> str:
    return " + ".join(f"{name}/(T/100)**{i}" if i else name for i, name in enumerate(names))


def _series(names: list[str], unit: Unit) -> Correlation:
    """B = Σ bᵢ (T/100 K)^−i, in cm³/mol or cm³/g. Mitropov and Kletskii, eq. 1."""
    return parse(_text(names), "B", unit, {"T": Unit("K")}).with_units(dict.fromkeys(names, "{y}"))


def gas_density(T: Array, P: Array, B: Any, C: Any, factor: float) -> Array:
    """`factor` times the ρ in mol/cm³ at which Z = 1 + Bρ + Cρ², with P in MPa; NaN if no gas has that P.

    >>> round(float(gas_density(300.0, 1e-3 * 8.31446261815324 * 300 * 0.902, -100.0, 2000.0, 1e6)), 6)
    1000.0
    """
    ideal = P / (8.31446261815324 * T)
    rho = ideal
    for _ in range(40):
        step = (rho * (1 + B * rho + C * rho**2) - ideal) / (1 + 2 * B * rho + 3 * C * rho**2)
        rho = rho - step
    discriminant = np.real(B**2 - 3 * C)
    is_past_spinodal = (discriminant > 0) & (np.real(rho) * (np.sqrt(abs(discriminant)) - np.real(B)) > 1)
    is_solved = (abs(step) <= 1e-10 * abs(rho)) & (np.real(rho) >= 0)
    return np.where(is_solved & ~is_past_spinodal, factor * rho, np.nan)


def _density(setting: Setting) -> Correlation:
    """Z = 1 + B(T)ρ + C(T)ρ², solved for ρ. On one isotherm, the parameters are B and C themselves."""
    if setting.phase == LIQUID or is_saturated(setting.phase):
        raise NotApplicable(
            f"The virial series is for a gas at given T and P, not for a {setting.phase}. Name another."
        )
    degree, unit = setting.options.degree or 0, setting.unit()
    b, c = (_names("b", degree), _names("c", min(degree, _HIGHEST_DEGREE_OF_C))) if degree else (["B"], ["C"])
    factor = 1e6 * (constant_of(setting.fluid(), "M") if unit.per_mass else 1.0)

    def summed(names: list[str], T: Array, values: Mapping[str, Any]) -> Any:
        return sum(values[name] / (T / 100) ** i for i, name in enumerate(names))

    def density(T: Array, P: Array, **values: Any) -> Array:
        return gas_density(T, P, summed(b, T, values), summed(c, T, values), factor)

    def body() -> str:
        return f"B = {_text(b)}\nC = {_text(c)}\nfactor = {factor!r}\n{statements_of(gas_density)}"

    def guess(T: Array, density: Array, P: Array) -> dict[str, float]:
        """With the measured ρ, Z − 1 is linear in all the parameters."""
        rho = density / factor
        columns = [rho**power / (T / 100) ** i for power, names in ((1, b), (2, c)) for i in range(len(names))]
        sizes = np.linalg.norm(columns, axis=1)
        found = np.linalg.lstsq(np.transpose(columns) / sizes, P / (1e6 * rho * R * T) - 1)[0] / sizes
        return dict(zip(b + c, found, strict=True))

    series = f", B = {_text(b)}, C = {_text(c)}".replace("**", "^") if degree else ""
    equation = f"Z = 1 + B rho + C rho^2{series}, rho in mol/cm3"
    parameters = dict.fromkeys(b, "cm3/mol") | dict.fromkeys(c, "cm6/mol2")
    form = Correlation(
        density, body, equation, unit, parameters, {"T": Unit("K"), "P": QUANTITIES["P"].unit()}, guess=guess
    )
    return replace(form, second_virial=_series(b, QUANTITIES["B"].unit()))
