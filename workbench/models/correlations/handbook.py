"""Correlations in T with parameters to fit, as plain SI functions, and their starting values."""

from typing import Any

import numpy as np

from workbench.quantities import Array


def antoine(T: Array, A: float, B: float, C: float) -> Array:
    """Vapour pressure in Pa: log₁₀ P = A − B/(T + C). Antoine, C. R. Acad. Sci. 107 (1888) 681.

    >>> antoine(300.0, 9.0, 1000.0, -50.0)
    100000.0
    """
    return 10 ** (A - B / (T + C))


def antoine_guess(T: Array, P: Array) -> dict[str, Any]:
    slope, intercept = np.linalg.lstsq(np.column_stack([-1 / T, np.ones_like(T)]), np.log10(P))[0]
    return {"A": intercept, "B": slope, "C": 0.0}


def wagner(T: Array, a: float, b: float, c: float, d: float, Tc: float, Pc: float) -> Array:
    """Vapour pressure in Pa: ln(P/Pc) = (a τ + b τ^1.5 + c τ^2.5 + d τ⁵) Tc/T. Wagner, Cryogenics 13 (1973) 470.

    >>> float(wagner(300.0, -7.0, 1.5, -2.0, -3.0, Tc=300.0, Pc=4e6))
    4000000.0
    """
    tau = 1 - T / Tc
    return Pc * np.exp((a * tau + b * tau**1.5 + c * tau**2.5 + d * tau**5) * Tc / T)


def wagner_guess(T: Array, P: Array) -> dict[str, Any]:
    return {"a": np.linspace(-14, -3, 23), "b": 1.5, "c": -2.0, "d": -2.0}


def dippr101(T: Array, A: float, B: float, C: float, D: float, E: float) -> Array:
    """Vapour pressure, or a liquid's viscosity: exp(A + B/T + C ln T + D T^E). DIPPR equation 101.

    >>> float(dippr101(100.0, 2.0, -300.0, 0.0, 1e-4, 2.0))
    1.0
    """
    return np.exp(A + B / T + C * np.log(T) + D * T**E)


def dippr101_guess(T: Array, values: Array) -> dict[str, Any]:
    return {"E": [1.0, 2.0, 3.0, 4.0, 6.0, 10.0]}


def dippr107(T: Array, A: float, B: float, C: float, D: float, E: float) -> Array:
    """Ideal-gas Cp: A + B ((C/T)/sinh(C/T))² + D ((E/T)/cosh(E/T))². Aly and Lee, Fluid Phase Equilib. 6 (1981) 169.

    >>> round(float(dippr107(1e9, 30.0, 20.0, 1000.0, 10.0, 500.0)), 6)
    50.0
    """
    return A + B * (C / T / np.sinh(C / T)) ** 2 + D * (E / T / np.cosh(E / T)) ** 2


def dippr107_guess(T: Array, cp: Array) -> dict[str, Any]:
    scales = np.geomspace(0.4 * T.min(), 4 * T.max(), 16)
    return {"C": scales, "E": scales}


def sutherland(T: Array, A: float, S: float) -> Array:
    """Dilute-gas viscosity or conductivity: A T^1.5/(T + S). Sutherland, Phil. Mag. 36 (1893) 507.

    >>> sutherland(100.0, 2.0, 100.0)
    10.0
    """
    return A * T**1.5 / (T + S)


def sutherland_guess(T: Array, values: Array) -> dict[str, Any]:
    return {"S": T.mean() * np.geomspace(0.02, 10, 10)}


def dippr102(T: Array, A: float, B: float, C: float, D: float) -> Array:
    """Dilute-gas viscosity or conductivity: A T^B/(1 + C/T + D/T²). DIPPR equation 102.

    >>> dippr102(100.0, 3.0, 0.5, 100.0, 1e4)
    10.0
    """
    return A * T**B / (1 + C / T + D / T**2)


def dippr102_guess(T: Array, values: Array) -> dict[str, Any]:
    scale = np.sqrt(T.min() * T.max())
    return {
        "B": np.linspace(-1, 2, 13),
        "C": scale * np.array([-3, -1, -0.3, 0, 0.3, 1, 3]),
        "D": scale**2 * np.array([-0.1, 0, 0.2, 1, 3, 10, 50]),
    }


def chapman_enskog(T: Array, sigma: float, epsilon_k: float, M: float) -> Array:
    """Dilute-gas viscosity in Pa s of Lennard-Jones molecules, with σ in Å, ε/k in K and M in kg/mol.

    Hada (1993), eq. 2.3.1, with the collision integral of Neufeld, Janzen and Aziz, J. Chem. Phys. 57 (1972) 1100.

    >>> round(1e6 * float(chapman_enskog(300.0, 3.69, 91.7, 0.02801)), 1)
    17.7
    """
    reduced = T / epsilon_k
    collision = 1.16145 * reduced**-0.14874 + 0.52487 * np.exp(-0.7732 * reduced) + 2.16178 * np.exp(-2.43787 * reduced)
    return 2.6696e-6 * np.sqrt(1000 * M * T) / (sigma**2 * collision)


def chapman_enskog_guess(T: Array, viscosity: Array) -> dict[str, Any]:
    return {"sigma": np.linspace(2, 8, 19), "epsilon_k": np.geomspace(10, 1000, 15)}
