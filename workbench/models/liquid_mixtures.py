"""A property of a liquid of two fluids, from the pure liquids' and a few parameters.

Every function takes the mole fraction x₁, the temperature, the pure liquids' values, the parameters by name, and what
is `known` of the mixture: `T_ref`, and the molar masses `M`. It must take complex numbers, and use only NumPy.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.quantities import OF_LIQUID_MIXTURES

Values = Mapping[str, Any]


@dataclass(frozen=True)
class LiquidRule:
    function: Callable[[Any, Any, Sequence[Any], Values, Values], Any]
    #: (degree, number of terms in T) → each parameter's unit, in which {y} stands for the property's.
    parameters: Callable[[int, int], dict[str, str]]
    equation: str  # with {y} for the property
    in_T: Sequence[str] = ()  # how a parameter follows T, with one term and with more
    properties: Sequence[str] = ("viscosity", "kinematic_viscosity")
    degrees: range | None = None  # that are ranked
    is_additive: bool = False  # whether it is of molar volumes and molar heat capacities, whatever the table has
    is_kinematic: bool = False  # whether it is of the viscosity over the density


def series(x1: Any, T: Any, values: Values, T_ref: float) -> Any:
    """x₁ x₂ Σ (Aₖ + Bₖ ΔT + Cₖ ΔT² + Dₖ ΔT³)(x₁ − x₂)ᵏ, with ΔT = T − T_ref. Redlich and Kister (1948).

    >>> series(0.75, 310, {"A0": 1.0, "A1": 2.0, "B0": 0.2}, 300)
    0.75
    """
    total = 0.0
    for name, value in values.items():
        if name[0] in "ABCD":
            total = total + value * (T - T_ref) ** "ABCD".index(name[0]) * (2 * x1 - 1) ** int(name[1:])
    return x1 * (1 - x1) * total


def redlich_kister(x1: Any, T: Any, pure: Sequence[Any], values: Values, known: Values) -> Any:
    return x1 * pure[0] + (1 - x1) * pure[1] + series(x1, T, values, known["T_ref"])


def _geometric_mean(x1: Any, pure: Sequence[Any]) -> Any:
    return np.exp(x1 * np.log(pure[0]) + (1 - x1) * np.log(pure[1]))


def grunberg_nissan(x1: Any, T: Any, pure: Sequence[Any], values: Values, known: Values) -> Any:
    """Grunberg and Nissan (1949)."""
    G12 = values["G12"] + values.get("dG12_dT", 0.0) * (T - known["T_ref"])
    return _geometric_mean(x1, pure) * np.exp(x1 * (1 - x1) * G12)


def jouyban_acree(x1: Any, T: Any, pure: Sequence[Any], values: Values, known: Values) -> Any:
    """Jouyban, Khoubnasabjafari, Vaez-Gharamaleki, Fekari and Acree (2005)."""
    terms = sum(value * (2 * x1 - 1) ** int(name[1:]) for name, value in values.items() if name[0] == "J")
    return _geometric_mean(x1, pure) * np.exp(x1 * (1 - x1) / T * terms)


def mcallister(x1: Any, T: Any, pure: Sequence[Any], values: Values, known: Values) -> Any:
    """The three-body model of McAllister (1960): ln(νM) is a cubic in x."""
    (M1, M2), x2, colder = known["M"], 1 - x1, 1 / T - 1 / known["T_ref"]
    nu12 = values["nu12"] * np.exp(values.get("b12", 0.0) * colder)
    nu21 = values["nu21"] * np.exp(values.get("b21", 0.0) * colder)
    pure_terms = x1**3 * np.log(pure[0] * M1) + x2**3 * np.log(pure[1] * M2)
    mixed_terms = x1 * np.log(nu12 * (2 * M1 + M2) / 3) + x2 * np.log(nu21 * (M1 + 2 * M2) / 3)
    return np.exp(pure_terms + 3 * x1 * x2 * mixed_terms) / (x1 * M1 + x2 * M2)


def pure_liquid(T: Any, end: Values, values: Values, T_ref: float) -> Any:
    """A pure liquid's property: through each of its known values, or else from its parameters.

    Between known values, ln y follows their least-squares parabola, which is corrected linearly to meet each. A
    viscosity's is one in 1/T.
    """
    if not end["T"]:
        name = end["parameter"]
        slope = values.get(f"{name}_slope", 0.0) + values.get(f"{name}_curvature", 0.0) * (T - T_ref)
        return values[name] * np.exp(slope * (T - T_ref))
    power, known_T, ln_y = -1 if end["is_viscosity"] else 1, np.array(end["T"]), np.log(end["values"])
    parabola = np.polyfit((known_T / T_ref) ** power - 1, ln_y, min(2, len(known_T) - 1, int(np.ptp(known_T) // 2)))
    rest = ln_y - np.polyval(parabola, (known_T / T_ref) ** power - 1)
    return np.exp(np.polyval(parabola, (T / T_ref) ** power - 1) + np.interp(T, known_T, rest))


def _of_series(degree: int, terms_in_T: int) -> dict[str, str]:
    units = ["{y}", "{y}/K", "{y}/K2", "{y}/K3"][: 1 + terms_in_T]
    return {f"{letter}{k}": unit for letter, unit in zip("ABCD", units, strict=False) for k in range(degree + 1)}


REDLICH_KISTER = LiquidRule(
    redlich_kister,
    _of_series,
    "{y} = x1 {y}_1 + x2 {y}_2 + x1 x2 sum Ak (x1 - x2)^k",
    (
        "Ak + Bk (T - T_ref)",
        "Ak + Bk (T - T_ref) + Ck (T - T_ref)^2",
        "Ak + Bk (T - T_ref) + Ck (T - T_ref)^2 + Dk (T - T_ref)^3",
    ),
    OF_LIQUID_MIXTURES,
    range(8),
    is_additive=True,
)
GRUNBERG_NISSAN = LiquidRule(
    grunberg_nissan,
    lambda _, terms_in_T: {"G12": ""} | ({"dG12_dT": "1/K"} if terms_in_T else {}),
    "ln {y} = x1 ln {y}_1 + x2 ln {y}_2 + x1 x2 G12",
    ["G12 + dG12_dT (T - T_ref)"],
)
MCALLISTER = LiquidRule(
    mcallister,
    lambda _, terms_in_T: {"nu12": "m2/s", "nu21": "m2/s"} | ({"b12": "K", "b21": "K"} if terms_in_T else {}),
    "ln(nu M) = x1^3 ln(nu_1 M1) + 3 x1^2 x2 ln(nu12 M12) + 3 x1 x2^2 ln(nu21 M21) + x2^3 ln(nu_2 M2), "
    "with Mij = (2 Mi + Mj)/3 and nu the kinematic viscosity",
    ["nuij exp(bij (1/T - 1/T_ref))"],
    is_kinematic=True,
)
JOUYBAN_ACREE = LiquidRule(
    jouyban_acree,
    lambda degree, _: {f"J{k}": "K" for k in range(degree + 1)},
    "ln {y} = x1 ln {y}_1 + x2 ln {y}_2 + (x1 x2/T) sum Jk (x1 - x2)^k",
    properties=[name for name in OF_LIQUID_MIXTURES if name != "excess_volume"],
    degrees=range(3),
)


def mixture_property(x1: Any, T: Any, rule: Callable[..., Any], values: Values, known: Values) -> Any:
    """The property as the table has it, by a rule that may be of something else."""
    pure = [pure_liquid(T, end, values, known["T_ref"]) for end in known["ends"]] or [0.0, 0.0]
    if known["is_kinematic"]:
        pure = [one / _density(end_x1, T, known) for one, end_x1 in zip(pure, (1.0, 0.0), strict=True)]
        return rule(x1, T, pure, values, known) * _density(x1, T, known)
    if not known["is_additive"]:
        return rule(x1, T, pure, values, known)
    pure = [additive(one, end_x1, known) for one, end_x1 in zip(pure, (1.0, 0.0), strict=True)]
    return _from_additive(rule(x1, T, pure, values, known), x1, known)


def additive(y: Any, x1: Any, known: Values) -> Any:
    """The form of a property that adds up by mole in an ideal liquid: a density as a molar volume."""
    per_mole = y / _mass(x1, known) if known["is_density"] else y * _mass(x1, known)
    return 1 / per_mole if known["is_density"] else per_mole


def _from_additive(Y: Any, x1: Any, known: Values) -> Any:
    return _mass(x1, known) / Y if known["is_density"] else Y / _mass(x1, known)


def _mass(x1: Any, known: Values) -> Any:
    """Of a mole, for a property per mass; and else 1."""
    return x1 * known["M"][0] + (1 - x1) * known["M"][1] if known["per_mass"] else 1.0


def _density(x1: Any, T: Any, known: Values) -> Any:
    """In kg/m3, to convert a viscosity."""
    (M1, M2), T_ref = known["M"], known["T_ref"]
    first, second = (pure_liquid(T, end, {}, T_ref) for end in known["density_ends"])
    volume = x1 * M1 / first + (1 - x1) * M2 / second + series(x1, T, known["excess_volume"], T_ref)
    return (x1 * M1 + (1 - x1) * M2) / volume
